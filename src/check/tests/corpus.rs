//! Public ontologies, read in place from a folder `shared/corpus` beside the checkout.

use super::*;
use crate::results::RewritingKind;

pub(super) fn corpus(path: &str) -> Bench {
    Bench::file(&format!("../shared/corpus/{path}"))
}

fn text(path: &str) -> String {
    std::fs::read_to_string(in_package(&format!("../shared/corpus/{path}"))).unwrap()
}

pub(super) fn table(path: &str) -> Vec<std::collections::BTreeMap<String, String>> {
    let text = text(path);
    csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

pub(super) fn lubm_query(name: &str) -> String {
    text(&format!("lubm/queries/{name}.rq"))
}

fn ucq_size(bench: &Bench, query: &str) -> String {
    let rewriting = bench.rewrite(query);
    assert!(rewriting.exact, "{query}: {:?}", rewriting.notes);
    if rewriting.kind == RewritingKind::Ucq {
        rewriting.query_rules.len().to_string()
    } else {
        "none".to_owned()
    }
}

fn members(class: &str) -> String {
    format!("Q(?x) <- {class}(?x)")
}

#[test]
#[ignore = "needs the corpus"]
fn lubm_has_the_published_sizes_and_verdicts() {
    let (trimmed, whole) = (corpus("lubm/trimmed.ofn"), corpus("lubm/univ-bench.owl"));
    let rows = table("lubm/expected.tsv");
    assert_eq!(rows.len(), 15);
    for row in rows {
        let (name, query) = (&row["query"], lubm_query(&row["query"]));
        assert_eq!(
            ucq_size(&trimmed, &query),
            row["ucq_size_trimmed"],
            "{name}"
        );
        assert_eq!(ucq_size(&whole, &query), row["ucq_size"], "{name}");
        for cell in whole
            .check(&query, &["rdf", "rdfs", "rl", "classify", "exact"])
            .cells
        {
            assert_eq!(
                cell.verdict().to_string(),
                row[&cell.reasoner],
                "{name} {} {:?}",
                cell.reasoner,
                cell.reasons()
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn lubm_has_the_known_counterexamples() {
    let lubm = corpus("lubm/univ-bench.owl");
    let result = lubm.check(&lubm_query("q06"), &["rl"]);
    assert_eq!(answer_tests(&result), (188, 189));
    assert_eq!(
        result.cells[0]
            .counterexamples()
            .iter()
            .map(data)
            .collect::<Vec<_>>(),
        ["GraduateStudent(a)"]
    );
    let two_steps = data(&lubm.cell(&lubm_query("q11"), "rdfs").counterexamples()[0]);
    assert_eq!(
        two_steps.matches("subOrganizationOf").count(),
        2,
        "{two_steps}"
    );
    let cut_off = lubm.suite(SuiteChoice::Injective);
    // A model is known to apply its rules everywhere, so it gets a proof by rules. An engine is not.
    for name in ["q02", "q11", "q12"] {
        let verdicts = ["exact", "reasonable"].map(|it| cut_off.answers(&lubm_query(name), it));
        assert_eq!(verdicts, [Verdict::Complete, Verdict::Undecided], "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_full_suites_of_lubm_have_no_isomorphic_copies() {
    let lubm = corpus("lubm/trimmed.ofn").suite(SuiteChoice::Full);
    for (name, size) in [("q02", 20), ("q06", 1186), ("q09", 5), ("q15", 35)] {
        assert_eq!(
            lubm.check(&lubm_query(name), &[]).tests.len(),
            size,
            "{name}"
        );
    }
}

const GALEN_QUERIES: [(&str, &str); 4] = [
    ("HaemoglobinConcentrationProcedure", "79"),
    ("PlateletCountProcedure", "151"),
    ("LymphocyteCountProcedure", "151"),
    ("HollowStructure", "25"),
];

#[test]
#[ignore = "needs the corpus"]
fn trimmed_galen_has_the_published_sizes() {
    let galen = corpus("galen/trimmed.ofn");
    for (class, size) in GALEN_QUERIES {
        assert_eq!(ucq_size(&galen, &members(class)), size, "{class}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_rewriting_benchmark_has_its_minimal_sizes() {
    let rows = table("rewriting/expected.tsv");
    assert_eq!(rows.len(), 50);
    for rows in rows.chunk_by(|a, b| a["ontology"] == b["ontology"]) {
        let bench = corpus(&format!("rewriting/{}", rows[0]["ontology"]))
            .with(|options| options.assume_consistent = true);
        for row in rows {
            assert_eq!(
                ucq_size(&bench, &row["query"]),
                row["ucq_size"],
                "{} {}",
                row["ontology"],
                row["name"]
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn nine_in_ten_verdicts_on_real_ontologies_are_decided() {
    let on_module = GALEN_QUERIES
        .iter()
        .map(|(class, _)| *class)
        .chain(["WestergrenESRProcedure"]);
    let on_full = [
        "WestergrenESRProcedure",
        "ArthroscopicProcedure",
        "TrueCavity",
        "BacterialCellWall",
    ];
    let mut runs: Vec<(String, String)> = on_module
        .map(|class| ("galen/module.owl".into(), members(class)))
        .collect();
    runs.extend(on_full.map(|class| ("galen/full.owl".into(), members(class))));
    let files = std::fs::read_dir(in_package("../shared/corpus/ontologies")).unwrap();
    let files: std::collections::BTreeSet<String> = files
        .map(|file| file.unwrap().file_name().into_string().unwrap())
        .collect();
    runs.extend(
        files
            .iter()
            .filter(|name| !name.ends_with(".owlapi.ofn"))
            .map(|name| (format!("ontologies/{name}"), String::new())),
    );
    let mut verdicts = Vec::new();
    for (file, query) in &runs {
        for cell in corpus(file).check(query, &["rdfs", "rl"]).cells {
            println!(
                "{file} {query} {}: {} {:?}",
                cell.reasoner,
                cell.verdict(),
                cell.reasons()
            );
            verdicts.push(cell.verdict());
        }
    }
    assert_eq!(verdicts.len(), 42);
    assert!(
        verdicts
            .iter()
            .filter(|&&verdict| verdict == Verdict::Undecided)
            .count()
            * 10
            <= verdicts.len()
    );
}

#[test]
#[ignore = "needs the corpus"]
fn a_comparison_sees_what_only_a_search_finds() {
    let (bench, query) = (
        corpus("galen/module.owl"),
        members("HaemoglobinConcentrationProcedure"),
    );
    let pair = &bench.compare(&query, &["rl", "exact"]).pairs[0];
    assert_eq!(pair.relation(), crate::verdict::Relation::Less);
}
