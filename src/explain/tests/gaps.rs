use super::*;

const SCHOOL: &str = "SubClassOf(:Graduate ObjectSomeValuesFrom(:takes :Course)) \
    SubClassOf(ObjectSomeValuesFrom(:takes :Course) :Student) SubClassOf(:Pupil :Student) \
    SubClassOf(:Seminar :Course) DisjointClasses(:Student :Course)";

impl Bench {
    fn gaps(&self, queries: &[&str], reasoners: &[&str]) -> (Vec<KindOfGap>, Causes) {
        let results = self.check(queries, reasoners);
        let named = Vec::from_iter(results.iter().map(|it| (it.name.as_str(), it)));
        let causes = self.causes(&results);
        (
            kinds_of_gap(&named, &causes, self.analysis.ontology()),
            causes,
        )
    }

    fn need(&self, queries: &[&str], reasoners: &[&str], repair: Option<&Repair>) -> Option<Need> {
        Need::of(
            &Vec::from_iter(&self.check(queries, reasoners)),
            &owned(reasoners),
            repair,
        )
    }
}

#[test]
fn a_kind_of_gap_is_told_once_and_only_of_the_queries_that_lose_answers_by_it() {
    let bench = Bench::new(SCHOOL);
    let (gaps, causes) = bench.gaps(
        &["Q(?x) <- Student(?x)", "Q(?x) <- Course(?x)"],
        &["rdf", "rl"],
    );
    let of = |construct| gaps.iter().find(|it| it.construct == construct).unwrap();
    assert_eq!(
        [gaps[0].construct, gaps[1].construct],
        [Construct::Unnamed, Construct::Subclass]
    );
    assert_eq!(
        (
            &gaps[1].reasoners,
            gaps[1].queries.len(),
            gaps[1].axioms.len()
        ),
        (&owned(&["rdf"]), 2, 2)
    );
    let unnamed = of(Construct::Unnamed);
    assert_eq!(
        (&unnamed.reasoners, Vec::from_iter(unnamed.queries.clone())),
        (&owned(&["rdf", "rl"]), owned(&["q01"]))
    );
    let example = bench.words().instance(&causes.causes[unnamed.causes[0]]);
    assert!(
        example.starts_with("From Graduate(a), rl misses Student(a)"),
        "{example}"
    );
    let last = gaps.last().unwrap();
    assert!(last.construct == Construct::Contradiction && last.queries.is_empty());
}

#[test]
fn an_axiom_that_equates_names_is_a_gap_of_equality() {
    let (gaps, _) = Bench::new("FunctionalObjectProperty(:mother) SubClassOf(:Nurse :Person)")
        .gaps(&[], &["rdfs"]);
    assert_eq!(
        Vec::from_iter(gaps.iter().map(|it| (it.construct, it.entities.len()))),
        [(Construct::Equality, 3)]
    );
}

#[test]
fn the_weakest_reasoner_that_is_enough_is_named() {
    let (bench, all) = (Bench::new(SCHOOL), ["classify", "rl", "rdfs", "rdf"]);
    let enough = |query| bench.need(&[query], &all, None).unwrap().enough;
    assert_eq!(enough("Q(?x) <- Course(?x)").as_deref(), Some("rdfs"));
    assert_eq!(enough("Q(?x) <- Student(?x)").as_deref(), Some("classify"));

    let (query, weak) = (["Q(?x) <- Student(?x)"], ["rdf", "rl"]);
    let need = bench
        .need(&query, &weak, Some(&bench.repair(&query, &weak)))
        .unwrap();
    assert_eq!(
        (
            need.enough,
            need.are_all_refuted,
            need.with_repair.as_deref()
        ),
        (None, true, Some("rl"))
    );
    assert_eq!(bench.need(&query, &["rl"], None), None);

    let keyed = Bench::new("FunctionalObjectProperty(:mother) SubClassOf(:Nurse :Person)");
    let (_, text) = keyed
        .need(&["Q(?x) <- Person(?x)"], &["rdf", "rdfs", "rl"], None)
        .unwrap()
        .headline();
    assert!(
        text.contains("rl is the weakest") && text.ends_with("no two names equal, rdfs is enough."),
        "{text}"
    );
}
