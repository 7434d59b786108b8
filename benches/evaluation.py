"""Prints the tables of docs/evaluation.md as Markdown. Each command that it runs goes to stderr."""

from __future__ import annotations

import argparse
import json
import shlex
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

LUBM = [f"q{number:02}" for number in range(1, 15)]
GALEN = {
    "g1": "HaemoglobinConcentrationProcedure",
    "g2": "PlateletCountProcedure",
    "g3": "LymphocyteCountProcedure",
    "g4": "HollowStructure",
    "g5": "WestergrenESRProcedure",
    "g6": "ArthroscopicProcedure",
    "g7": "TrueCavity",
    "g8": "BacterialCellWall",
}
MARKS = {"complete": "✓", "incomplete": "✗", "undecided": "?"}
NOT_RUN = "·"

FAST = ["rdf4j", "jena-rdfs", "reasonable", "jena-micro", "classify+jena-micro", "pellet", "hermit"]
EYE = f"eye:{Path(__file__).with_name('rl-part.n3')}"
# These are only in Table 6.
FURTHER = ["rl-rdf", "jena-micro-bind-schema", "elk", "hermit-owlapi", "openllet", "jfact"]
# The queries that the slow engines are given without --all.
SLOW = {
    "jena-mini": LUBM,
    "owlrl": LUBM,
    "jena-full": ["q06", "q10"],
    EYE: ["q01", "q03", "q05", "q11", "q12", "q13", "q14"],
}
ON_DATA = {"reasonable": LUBM, "rdf4j": LUBM, "jena-micro": ["q06", "q10"]}


@dataclass
class Evaluation:
    lacuna: str
    corpus: Path
    stores: list[str]
    everything: bool

    def run(
        self, command: str, ontology: str, queries: Sequence[str], flags: Iterable[str]
    ) -> Json:
        words = [self.lacuna, command, str(self.corpus / ontology), *flags]
        for query in queries:
            file = self.corpus / "lubm" / "queries" / f"{query}.rq"
            words += ["-q", f"Q(?x) <- {GALEN[query]}(?x)" if query in GALEN else str(file)]
        words += ["--assume-consistent", "--timeout", "300", "--format", "json"]
        words += ["--causes", "0"] if command == "check" else []
        print(shlex.join(words), file=sys.stderr)
        ran = subprocess.run(words, stdout=subprocess.PIPE, check=False)
        if ran.returncode not in (0, 1, 3):
            sys.exit(ran.returncode)
        document: Json = json.loads(ran.stdout)
        return document

    def verdicts(self, ontology: str, queries: Sequence[str], reasoner: str) -> list[str]:
        given = queries if self.everything else SLOW.get(reasoner, queries)
        asked = [query for query in queries if query in given]
        results = self.run("check", ontology, asked, ["-r", reasoner])["results"] if asked else []
        marks = {query: MARKS[result["answers"]] for query, result in zip(asked, results)}
        return [marks.get(query, NOT_RUN) for query in queries]

    def shares(self, ontology: str, queries: Sequence[str], reasoner: str) -> list[Json]:
        # A comparison needs two reasoners. The model of no reasoning costs nothing.
        shares = self.run("compare", ontology, queries, ["-r", reasoner, "-r", "rdf"])["shares"]
        return [entry for entry in shares if entry["reasoner"] == reasoner]

    def table_6(self) -> None:
        heading("Guaranteed", LUBM)
        for reasoner in [*self.stores, *FAST, *FURTHER, *SLOW]:
            row(label(reasoner), self.verdicts("lubm/univ-bench.owl", LUBM, reasoner))

    def table_data(self) -> None:
        files = sorted((self.corpus / "lubm" / "data").glob("*.owl"))
        data = [f"--data={file}" for file in files]
        heading("On LUBM(1)", LUBM)
        for place, (reasoner, given) in enumerate(ON_DATA.items()):
            asked = LUBM if self.everything else given
            results = self.run("check", "lubm/univ-bench.owl", asked, ["-r", reasoner, *data])
            counts = {result["query"]: result["data"] for result in results["results"]}
            if place == 0:
                row("certain answers", (str(counts[query]["certain"]) for query in LUBM))
            cells = {query: share_of_data(count) for query, count in counts.items()}
            row(label(reasoner), (cells.get(query, NOT_RUN) for query in LUBM))

    def table_7(self) -> None:
        on_full = ["g6", "g7", "g8"]
        heading("", ["q15", "g5", *on_full])
        for reasoner in [*self.stores, *FAST, *(SLOW if self.everything else []), "rl"]:
            cells = self.verdicts("lubm/univ-bench.owl", ["q15"], reasoner)
            cells += self.verdicts("galen/module.owl", ["g5"], reasoner)
            if self.everything or reasoner == "rl":
                cells += self.verdicts("galen/full.owl", on_full, reasoner)
            else:
                cells += [NOT_RUN] * len(on_full)
            row(label(reasoner), cells)

    def table_9(self) -> None:
        heading("", LUBM)
        for reasoner in [*self.stores, "rdf4j", "reasonable", "jena-micro"]:
            marks = self.verdicts("lubm/trimmed.ofn", LUBM, reasoner)
            open_queries = [query for query, mark in zip(LUBM, marks) if mark != "✓"]
            # The representative set of q09 has over 10,000 ABoxes.
            asked = [
                query
                for query in open_queries
                if self.everything or query != "q09" or reasoner not in self.stores
            ]
            shares = dict(zip(asked, self.shares("lubm/trimmed.ofn", asked, reasoner)))
            for letter, field in [("S", "suite"), ("R", "representative")]:
                cells = {query: NOT_RUN for query in open_queries}
                cells.update({query: ratio(share[field]) for query, share in shares.items()})
                row(f"{label(reasoner)} **{letter}**", (cells.get(query, "✓") for query in LUBM))

    def table_11(self) -> None:
        queries = ["g1", "g2", "g3", "g4"]
        heading("", [f"{query} **{letter}**" for query in queries for letter in "SR"])
        for reasoner in ["rdf4j", "reasonable", "jena-micro", "classify+jena-micro", "hermit"]:
            shares = self.shares("galen/trimmed.ofn", queries, reasoner)
            fields = ("suite", "representative")
            row(label(reasoner), (ratio(share[field]) for share in shares for field in fields))


def label(reasoner: str) -> str:
    """A store goes by its preset, and an engine with a rule file by its scheme."""
    scheme, _, target = reasoner.partition(":")
    return f"`{target.split('+')[0] if scheme == 'sparql' else scheme}`"


def ratio(share: Json) -> str:
    """Rounded, but never up to 1 or down to 0."""
    found, certain = share["found"], share["certain"]
    if found in (0, certain):
        return "1" if found == certain else "0"
    value = found / certain
    return f"{value:.1g}" if value < 0.01 else f"{min(value, 0.99):.2f}"


def share_of_data(count: Json) -> str:
    if count["missed"] is None:
        return "?"
    return ratio({"found": count["certain"] - count["missed"], "certain": count["certain"]})


def row(first: str, cells: Iterable[str]) -> None:
    print(f"| {' | '.join([first, *cells])} |", flush=True)


def heading(corner: str, columns: Sequence[str]) -> None:
    print()
    row(corner, columns)
    row("---", ["---"] * len(columns))


def main() -> None:
    tables = ["6", "data", "7", "9", "11"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder that holds lubm/ and galen/")
    parser.add_argument("--lacuna", default="lacuna", help="the program to run")
    parser.add_argument("--table", action="append", choices=tables, help="only this one")
    parser.add_argument("--store", action="append", default=[], help="sparql:PRESET+URL")
    parser.add_argument("--all", action="store_true", help="the slow cells too; it may not end")
    arguments = parser.parse_args()
    evaluation = Evaluation(arguments.lacuna, arguments.corpus, arguments.store, arguments.all)
    for table in arguments.table or tables:
        getattr(evaluation, f"table_{table}")()


if __name__ == "__main__":
    main()
