"""The owlrl package behind Lacuna's adapter protocol. The last argument chooses the closure."""

from __future__ import annotations

import json
import sys
from importlib.metadata import version

import owlrl
import rdflib
from rdflib import BNode, Graph, Literal, URIRef

ERROR = URIRef("http://www.daml.org/2002/03/agents/agent-ont#error")
CLOSURES = {
    "owlrl": owlrl.OWLRL_Semantics,
    "rdfs": owlrl.RDFS_Semantics,
    "combined": owlrl.RDFS_OWLRL_Semantics,
}


def read(triples: str) -> Graph:
    return Graph().parse(data=triples, format="nt")


def term(node: object) -> str | None:
    if isinstance(node, Literal):
        # A JSON string is an N-Triples string too.
        text = json.dumps(str(node), ensure_ascii=False)
        if node.language:
            return f"{text}@{node.language}"
        return f"{text}^^<{node.datatype}>" if node.datatype else text
    if isinstance(node, BNode):
        return f"_:b{node.encode().hex()}"
    if isinstance(node, URIRef):
        return f"<{node}>"
    return None


def reply(request: dict[str, str], tbox: Graph) -> dict[str, object]:
    if request["op"] == "load":
        tbox += read(request["tbox"])
        both = f"{version('owlrl')} (RDFLib {version('rdflib')})"
        return {"name": "owlrl", "version": both, "supports": ["sparql"]}
    graph = read(request["abox"])
    graph += tbox
    owlrl.DeductiveClosure(CLOSURES[sys.argv[-1]]).expand(graph)
    consistent = (None, ERROR, None) not in graph
    if request["op"] == "consistent" or not consistent:
        return {"consistent": consistent}
    result = graph.query(request["sparql"])
    if result.type == "ASK":
        return {"rows": [[]] if result.askAnswer else []}
    variables = result.vars or []
    return {"rows": [[term(row.get(name)) for name in variables] for row in result.bindings]}


def main() -> None:
    # An answer must come back spelt as it went in.
    rdflib.NORMALIZE_LITERALS = False
    replies, sys.stdout = sys.stdout, sys.stderr
    tbox = Graph()
    for line in sys.stdin.buffer:
        try:
            message = reply(json.loads(line), tbox)
        except Exception as error:
            message = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(message), file=replies, flush=True)


if __name__ == "__main__":
    main()
