use super::repairs::hermit_entails;
use super::*;

const LUBM: &str = "../shared/corpus/lubm";

fn lubm() -> (Bench, Vec<String>) {
    let query =
        |n| std::fs::read_to_string(project(&format!("{LUBM}/queries/q{n:02}.rq"))).unwrap();
    (
        Bench::file(&format!("{LUBM}/univ-bench.owl")),
        (1..=15).map(query).collect(),
    )
}

fn borrowed(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}

#[test]
#[ignore = "needs ../shared, Jena and HermiT"]
fn one_entailed_axiom_repairs_lubm() {
    let (bench, queries) = lubm();
    for reasoner in ["rl", "reasonable", "jena-micro"] {
        let repair = bench.repair(&borrowed(&queries), &[reasoner]);
        assert_eq!(
            bench.texts(&repair.axioms),
            ["GraduateStudent SubClassOf Student"],
            "{reasoner}"
        );
        let verdicts = repair.reasoners[0]
            .queries
            .iter()
            .map(|query| query.with_axioms.verdict);
        assert_eq!(
            verdicts.collect::<Vec<_>>(),
            [Verdict::Complete; 15],
            "{reasoner}"
        );
        assert!(hermit_entails(&bench, &repair.axioms[0]));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn rl_has_one_cause_on_lubm_and_every_proof_replays() {
    let (bench, queries) = lubm();
    let results = bench.check(&borrowed(&queries), &["rl", "rdfs"]);
    let causes = bench.causes(&results);
    let of_rl: Vec<&Cause> = causes
        .causes
        .iter()
        .filter(|cause| cause.reasoner == "rl")
        .collect();
    assert_eq!((of_rl.len(), causes.untraced), (1, 0));
    assert_eq!(of_rl[0].queries, ["q06", "q08", "q10"]);
    for cell in results.iter().flat_map(|result| &result.cells) {
        for example in cell.counterexamples() {
            assert!(bench.explain(example, &cell.reasoner).is_minimal);
        }
    }
}

#[test]
#[ignore = "needs ../shared and HermiT"]
fn a_repair_makes_rl_complete_for_hollow_structures() {
    let bench = Bench::file("../shared/corpus/galen/trimmed.ofn");
    let repair = bench.repair(&["Q(?x) <- HollowStructure(?x)"], &["rl"]);
    let outcome = &repair.reasoners[0].queries[0];
    assert_eq!(
        [outcome.before.verdict, outcome.with_axioms.verdict],
        [Verdict::Incomplete, Verdict::Complete]
    );
    assert!(
        repair
            .axioms
            .iter()
            .all(|axiom| hermit_entails(&bench, axiom))
    );
}

#[test]
#[ignore = "needs ../shared"]
fn the_counts_on_lubm_1_are_the_reference_counts() {
    let (bench, queries) = lubm();
    let files = std::fs::read_dir(project(&format!("{LUBM}/data"))).unwrap();
    let files: Vec<PathBuf> = files.map(|file| file.unwrap().path()).collect();
    let data = load_data(&files, bench.analysis.ontology()).unwrap();
    let check = bench.check_data(&data, &borrowed(&queries), &["rdf", "rl"]);
    let table = std::fs::read_to_string(project(&format!("{LUBM}/expected.tsv"))).unwrap();
    assert_eq!(
        (check.assertions, check.queries.len(), table.lines().count()),
        (100_543, 15, 16)
    );
    for (line, query) in table.lines().skip(1).zip(&check.queries) {
        let (certain, returned) = counts_of(query);
        assert!(
            line.ends_with(&format!("\t{certain}\t{returned}")),
            "{line}: {certain}, {returned}"
        );
        assert_eq!(query.lower_bound, None);
    }
}

fn counts_of(query: &DataQuery) -> (usize, usize) {
    (query.certain, query.cells[0].returned.clone().unwrap())
}
