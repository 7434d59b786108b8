use super::*;

const STUDENTS: &str = "SubClassOf(:Graduate ObjectSomeValuesFrom(:takes :Course)) \
    SubClassOf(ObjectSomeValuesFrom(:takes :Course) :Student) DisjointClasses(:Student :Course)";

fn counts(query: &DataQuery) -> (usize, Vec<usize>) {
    (
        query.certain,
        query
            .cells
            .iter()
            .map(|cell| cell.returned.clone().unwrap())
            .collect(),
    )
}

#[test]
fn small_and_large_data_are_counted_alike() {
    let bench = Bench::new(STUDENTS);
    for size in [2, 300] {
        let people = (0..size).map(|n| format!(":g{n} a :Graduate . :u{n} :takes :c . "));
        let data = bench.data(&format!(":c a :Course . {}", people.collect::<String>()));
        let queries = [
            "Q(?x) <- Student(?x)",
            "Q(?x,?y) <- takes(?x,?y)",
            "ASK { ?x a <urn:x:Student> }",
        ];
        let check = bench.check_data(
            &data,
            &queries,
            &["rdf", "rl", "reasonable", "classify", "exact"],
        );
        assert_eq!(check.is_consistent, Some(true));
        assert!(
            check
                .queries
                .iter()
                .all(|query| query.lower_bound.is_none())
        );
        assert_eq!(
            counts(&check.queries[0]),
            (2 * size, vec![0, size, size, 2 * size, 2 * size])
        );
        assert_eq!(counts(&check.queries[1]), (size, vec![size; 5]));
        assert_eq!(counts(&check.queries[2]), (1, vec![0, 1, 1, 1, 1]));
        let [group] = &check.queries[0].cells[1].missed[..] else {
            panic!("one group")
        };
        assert_eq!((group.rows.len(), group.example.abox.len()), (size, 1));
        assert_eq!(
            group
                .explanation
                .as_ref()
                .unwrap()
                .missed
                .as_ref()
                .unwrap()
                .kind,
            StepKind::Unnamed
        );
    }
}

#[test]
fn a_blank_node_joins_and_is_no_answer() {
    let bench = Bench::new(STUDENTS);
    let data = bench.data(":ann :takes [ a :Course ] . [] a :Student .");
    let check = bench.check_data(
        &data,
        &["Q(?x) <- Student(?x)"],
        &["rdf", "rl", "reasonable"],
    );
    assert_eq!(counts(&check.queries[0]), (1, vec![0, 1, 1]));
    assert!(check.queries[0].cells[0].missed[0].explanation.is_some());
}

#[test]
fn answers_that_need_cases_are_counted_exactly() {
    let bench = Bench::new(
        "SubClassOf(:T ObjectUnionOf(:F :V)) SubClassOf(:F :B) SubClassOf(:V :B) SubClassOf(:T :U)",
    );
    let check = bench.check_data(
        &bench.data(":t a :T ."),
        &["Q(?x) <- B(?x)", "Q(?x) <- U(?x)"],
        &["rl"],
    );
    let bounds: Vec<_> = check
        .queries
        .iter()
        .map(|query| (query.certain, query.lower_bound.is_some()))
        .collect();
    assert_eq!(bounds, [(1, false), (1, false)]);
    assert!(check.queries[0].cells[0].missed[0].explanation.is_some());
}

#[test]
fn an_endless_chain_of_unnamed_individuals_is_still_counted_exactly() {
    let bench = Bench::new("SubClassOf(:P ObjectSomeValuesFrom(:parent :P))");
    let query =
        "Q(?x) <- parent(?x,?a), parent(?a,?b), parent(?b,?c), parent(?c,?d), parent(?d,?e)";
    let check = bench.check_data(
        &bench.data(":ann a :P . :bob :parent :cy ."),
        &[query],
        &["rl"],
    );
    assert_eq!(
        (counts(&check.queries[0]), &check.queries[0].lower_bound),
        ((1, vec![0]), &None)
    );
}

#[test]
fn data_that_was_left_out_makes_a_lower_bound() {
    let bench = Bench::new(&format!("{STUDENTS} ClassAssertion(:Graduate :own)"));
    let data = bench.data(":Tutor <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Student .");
    let check = bench.check_data(&data, &["Q(?x) <- Student(?x)"], &["rl"]);
    assert_eq!((check.queries[0].certain, check.is_consistent), (1, None));
    assert!(check.queries[0].lower_bound.is_some());
}

#[test]
fn inconsistent_data_is_explained_and_not_counted() {
    let bench = Bench::new(STUDENTS);
    let check = bench.check_data(
        &bench.data(":x a :Graduate, :Course ."),
        &["Q(?x) <- Student(?x)"],
        &["rl", "classify"],
    );
    assert_eq!((check.is_consistent, check.queries.len()), (Some(false), 0));
    let misses: Vec<bool> = check
        .contradictions
        .iter()
        .map(|(_, why)| why.missed.is_some())
        .collect();
    assert_eq!(misses, [true, false]);
    let nothing = bench.data(":x a <http://www.w3.org/2002/07/owl#Nothing> .");
    assert_eq!(
        bench.check_data(&nothing, &[], &[]).is_consistent,
        Some(false)
    );
}

#[test]
fn the_missed_facts_are_those_that_follow_and_that_a_reasoner_lacks() {
    let bench = Bench::new(&format!(
        "{STUDENTS} SubClassOf(:Guest ObjectUnionOf(:Student :Graduate))"
    ));
    let missed = |data: &str, reasoner: &str| {
        let found = bench
            .analysis
            .missed_facts(&bench.data(data), &owned(&[reasoner]), &bench.run())
            .unwrap();
        assert_eq!(found.lower_bound, None);
        (bench.words().facts(&found.triples), found.of_blank_nodes)
    };
    let data = ":ann a :Graduate . :bo a :Guest . :cy :takes :c . :c a :Course . [] a :Graduate .";
    assert_eq!(missed(data, "rl"), ("Student(ann), Student(bo)".into(), 1));
    assert_eq!(
        missed(data, "rdfs").0,
        "Student(ann), Student(bo), Student(cy)"
    );
    assert_eq!(missed(data, "exact"), ("(no facts)".into(), 0));
}

#[test]
fn a_count_of_values_that_an_axiom_leaves_no_choice_of_is_not_exact_without_them() {
    let bench = Bench::new(
        "SubClassOf(:E DataMinCardinality(2 :e <http://www.w3.org/2001/XMLSchema#boolean>))",
    );
    let check = bench.check_data(
        &bench.data(":g a :E ."),
        &["Q(?x, ?v) <- e(?x, ?v)"],
        &["rl"],
    );
    assert!(check.queries[0].certain == 2 || check.queries[0].lower_bound.is_some());
}
