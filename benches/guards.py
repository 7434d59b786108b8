"""Prints the figures of docs/guards.md.

It needs .ci/install-engines, GNU time, and `reasonable` and `pyshacl` from PyPI.
"""

from __future__ import annotations

import argparse
import json
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

TAKES = "#takesCourse>"
ASSISTANT = "#ResearchAssistant> ."
GRADUATE = "#GraduateStudent> ."

VIRTUOSO = """[Database]
DatabaseFile=v.db
ErrorLogFile=v.log
TransactionFile=v.trx
[TempDatabase]
DatabaseFile=t.db
TransactionFile=t.trx
[Parameters]
ServerPort=127.0.0.1:{sql}
DisableUnixSocket=1
DirsAllowed=.,{folder}
NumberOfBuffers=170000
MaxDirtyBuffers=130000
[HTTPServer]
ServerPort=127.0.0.1:{http}
ServerThreads=8
"""

# Reads the files, and writes them as N-Triples with all that OWL 2 RL infers.
MATERIALISE = """import sys, rdflib, reasonable
graph = rdflib.Graph()
for file in sys.argv[2:]:
    graph.parse(file)
reasoner = reasonable.PyReasoner()
reasoner.from_graph(graph)
for triple in reasoner.reason():
    if not isinstance(triple[0], rdflib.Literal):
        graph.add(triple)
graph.serialize(sys.argv[1], format="nt", encoding="utf-8")
"""


def run(*words: object, folder: Path | None = None) -> str:
    command = [str(word) for word in words]
    return subprocess.run(
        command, cwd=folder, stdout=subprocess.PIPE, text=True, check=False
    ).stdout


def free_port() -> int:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        port: int = listener.getsockname()[1]
        return port


@contextmanager
def server(words: list[str], folder: Path, is_ready: str) -> Iterator[None]:
    log = folder / "server.log"
    with log.open("w") as out:
        process = subprocess.Popen(words, cwd=folder, stdout=out, stderr=out)
    try:
        while is_ready not in log.read_text():
            if process.poll() is not None:
                sys.exit(log.read_text())
            time.sleep(0.2)
        yield
    finally:
        process.kill()
        process.wait()


@dataclass
class Bench:
    lacuna: Path
    lubm: Path
    oxigraph: Path
    folder: Path

    def question(self, reasoner: str) -> list[object]:
        queries = self.lubm / "queries"
        return [self.lubm / "univ-bench.owl", "-q", queries, "-r", reasoner]

    def measured(self, *words: object) -> tuple[Json, str]:
        """Lacuna's JSON, with its time and peak memory."""
        usage = self.folder / "usage"
        timed = ["time", "-q", "-f", "%e %M", "-o", usage, self.lacuna]
        output: Json = json.loads(run(*timed, *words, "--format", "json"))
        seconds, kilobytes = usage.read_text().split()
        return output, f"{float(seconds):.1f} s, {int(kilobytes) // 1024} MB"

    @contextmanager
    def oxigraph_with(self, data: Path) -> Iterator[str]:
        store, address = tempfile.mkdtemp(dir=self.folder), f"127.0.0.1:{free_port()}"
        run(self.oxigraph, "load", "-l", store, "-f", data)
        words = [str(self.oxigraph), "serve-read-only", "-l", store, "-b", address]
        with server(words, self.folder, "Listening"):
            yield f"http://{address}/query"

    @contextmanager
    def virtuoso_with(self, data: Path) -> Iterator[str]:
        store, sql, http = Path(tempfile.mkdtemp(dir=self.folder)), free_port(), free_port()
        (store / "v.ini").write_text(VIRTUOSO.format(sql=sql, http=http, folder=self.folder))
        with server(["virtuoso-t", "-f", "-c", "v.ini"], store, "Server online at"):
            load = f"ld_dir('{self.folder}', '{data.name}', 'urn:data'); rdf_loader_run();"
            run("isql-vt", f"127.0.0.1:{sql}", "dba", "dba", f"exec={load}")
            yield f"http://127.0.0.1:{http}/sparql"

    def on_lubm(self) -> None:
        """`reasonable` stands for a store with OWL 2 RL, and Oxigraph runs the query."""
        query, shapes = self.folder / "guard.rq", self.folder / "guard.ttl"
        for file in (query, shapes):
            output, _ = self.measured("guard", *self.question("rl"), "--out", file)
        print(f"The guard for rl has {len(output['guard']['clauses'])} clauses")
        convert = [self.oxigraph, "convert", "--from-format", "rdf", "--to-format", "nt"]
        files = sorted((self.lubm / "data").glob("*.owl"))
        texts = (run(*convert, "-f", file, "--from-base", file.as_uri()) for file in files)
        lines = [line for text in texts for line in text.splitlines(keepends=True)]
        # A research assistant is a student by another axiom, so nothing is lost there.
        assistants = {line.split()[0] for line in lines if ASSISTANT in line}
        student = min({line.split()[0] for line in lines if GRADUATE in line} - assistants)
        fewer = [line for line in lines if not (line.startswith(student) and TAKES in line)]
        data, closure = self.folder / "lubm.nt", self.folder / "closure.nt"
        for title, triples in (("LUBM(1)", lines), (f"Without the courses of {student}", fewer)):
            data.write_text("".join(triples))
            run(sys.executable, "-c", MATERIALISE, closure, self.lubm / "univ-bench.owl", data)
            store = tempfile.mkdtemp(dir=self.folder)
            run(self.oxigraph, "load", "-l", store, "-f", closure)
            ask = ["query", "-l", store, "--query-file", query, "--results-format", "tsv"]
            rows = run(self.oxigraph, *ask).splitlines()[1:]
            print(title, "\n  SPARQL:", sorted({row.split("\t")[0] for row in rows}), flush=True)
            report = run(sys.executable, "-m", "pyshacl", "-s", shapes, closure)
            nodes = sorted(set(re.findall(r"Focus Node: (.*)", report)))
            print("  pySHACL:", re.findall(r"Conforms: \w+", report), nodes, flush=True)

    def on_generated(self, size: int) -> None:
        """The stores infer nothing, so every step of reasoning is a gap."""
        data, question = self.folder / "generated.nt", self.question("rdf")
        order = ["--size", size, "--plant", 20, "--out", data]
        manifest, usage = self.measured("generate", *question, *order)
        gaps = manifest["gaps"]
        planted = {f"{it['prefix']}{copy + 1}" for it in gaps for copy in range(it["times"])}
        print(f"{manifest['triples']} triples, {len(gaps)} gaps, {len(planted)} copies: {usage}")
        for name, start in (("Oxigraph", self.oxigraph_with), ("Virtuoso", self.virtuoso_with)):
            with start(data) as url:
                output, usage = self.measured("audit", *question, "--store", url)
            audit, clauses = output["audit"], len(output["guard"]["clauses"])
            cells = (cell for it in audit["findings"] for row in it["rows"] for cell in row)
            seen = {cell[1:].rsplit("-", 1)[0] for cell in cells if cell and cell[0] == "<"}
            others = sum("/block" in it for it in seen)
            print(
                f"{name}: {len(planted & seen)} copies found, {others} blocks without a gap,",
                f"{len(audit['unanswered']) + audit['unsent']} of {clauses} clauses unanswered,",
                usage,
                flush=True,
            )


def main() -> None:
    root = Path(__file__).resolve().parent.parent
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("part", choices=["lubm", "generated"])
    parser.add_argument("--lacuna", type=Path, default=root / "target/release/lacuna")
    parser.add_argument("--size", type=int, default=5_000_000)
    arguments = parser.parse_args()
    oxigraph = root / "target/lacuna-home/data/engines/oxigraph/bin/oxigraph"
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.lacuna, arguments.corpus.resolve() / "lubm", oxigraph, Path(folder))
        if arguments.part == "lubm":
            bench.on_lubm()
        else:
            bench.on_generated(arguments.size)


if __name__ == "__main__":
    main()
