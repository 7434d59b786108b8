"""A whole adapter: RDFLib with no reasoning. Put your engine's calls in its place."""

import json
import sys

import rdflib


def reply(request: dict[str, str], tbox: rdflib.Graph) -> dict[str, object]:
    if request["op"] == "load":
        tbox.parse(data=request["tbox"], format="nt")
        return {"name": "RDFLib", "version": rdflib.__version__}
    # A new graph each time: nothing of one ABox may reach the next.
    graph = tbox + rdflib.Graph().parse(data=request["abox"], format="nt")
    if request["op"] == "consistent":
        return {"consistent": True}
    result = graph.query(request["sparql"])
    if result.type == "ASK":
        return {"rows": [[]] if result.askAnswer else []}
    variables = result.vars or []
    return {"rows": [[row[name].n3() for name in variables] for row in result.bindings]}


tbox = rdflib.Graph()
for line in sys.stdin.buffer:
    try:
        message = reply(json.loads(line), tbox)
    except Exception as error:
        message = {"error": str(error)}
    print(json.dumps(message), flush=True)
