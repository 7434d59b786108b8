//! SWRL's comparisons, and counts that are too high to spell out.

use super::*;
use Verdict::{Complete, Incomplete, Undecided};

fn heavy_if(built_in: &str, arguments: &str) -> Bench {
    Bench::of(&format!(
        "DLSafeRule(Body(DataPropertyAtom(:kg Variable(:x) Variable(:w)) \
         BuiltInAtom(<http://www.w3.org/2003/11/swrlb#{built_in}> {arguments})) Head(ClassAtom(:Heavy Variable(:x))))"
    ))
}

#[test]
fn a_comparison_with_a_constant_is_a_data_range() {
    let day = |day: u8| format!("\"2020-01-0{day}\"^^xsd:date");
    for (built_in, arguments, holding, failing) in [
        (
            "greaterThan",
            "? \"30\"^^xsd:integer",
            "31, 30.5, 3.1e1, '31'^^xsd:float",
            "30, 3e1, '31', true",
        ),
        ("greaterThan", "\"30\"^^xsd:integer ?", "29, -1e0", "30, 31"),
        (
            "lessThanOrEqual",
            "? \"0.1\"^^xsd:double",
            "0.1, 1e-1, 0",
            "'0.1'^^xsd:float, 1",
        ),
        ("equal", "? \"2\"^^xsd:int", "2, 2.0, 2e0", "3, '2'"),
        (
            "notEqual",
            "? \"2\"^^xsd:int",
            "1, 3e0, 'NaN'^^xsd:double",
            "2, 2e0",
        ),
        ("notEqual", "? \"a\"", "'b'", "'a'"),
        (
            "greaterThanOrEqual",
            &format!("? {}", day(5)),
            &day(5),
            &day(1),
        ),
    ] {
        let bench = heavy_if(built_in, &arguments.replace('?', "Variable(:w)"));
        let theory = bench.analysis.theory();
        assert!(theory.untranslated.is_empty());
        let test = theory.rules[0]
            .body_preds()
            .find(|it| it.kind() == crate::logic::Kind::Range);
        for (values, expected) in [(holding, true), (failing, false)] {
            let text = format!(
                "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . <a:a> <a:d> {values} ."
            );
            for quad in oxrdfio::RdfParser::from_format(oxrdfio::RdfFormat::Turtle).for_slice(&text)
            {
                let oxrdf::Term::Literal(value) = quad.unwrap().object else {
                    panic!()
                };
                let atom = crate::logic::Atom::unary(test.unwrap(), theory.symbols.literal(&value));
                assert_eq!(
                    theory.symbols.holds(atom),
                    Some(expected),
                    "{built_in} {arguments} {value}"
                );
            }
        }
        assert_eq!(
            bench.answers("Q(?x) <- Heavy(?x)", "rl"),
            Incomplete,
            "{built_in} {arguments}"
        );
    }
}

#[test]
fn another_comparison_stays_untranslated() {
    for arguments in [
        "Variable(:w) \"m\"",
        "Variable(:w) Variable(:w)",
        "Variable(:other) \"1\"^^xsd:integer",
    ] {
        let bench = heavy_if("lessThan", arguments);
        assert_eq!(bench.answers("Q(?x) <- Heavy(?x)", "rl"), Undecided);
    }
}

#[test]
fn a_high_count_blocks_only_what_it_could_affect() {
    let hub = "EquivalentClasses(:Hub ObjectMinCardinality(20 :r))";
    for (axioms, expected) in [
        ("SubClassOf(:Team DataMaxCardinality(20 :d))", Complete),
        ("SubClassOf(:Team ObjectMinCardinality(20 :r))", Complete),
        ("SubClassOf(DataMinCardinality(20 :d) :Team)", Complete),
        (hub, Complete),
        (&format!("{hub} SubClassOf(:Hub :Place)"), Complete),
        (&format!("{hub} SubClassOf(:Hub :Tree)"), Undecided),
        ("SubClassOf(DataMinCardinality(20 :d) :Oak)", Undecided),
        // Each of these can make two names equal.
        ("SubClassOf(:Team ObjectMaxCardinality(20 :r))", Undecided),
        (&format!("{hub} DisjointClasses(:Hub :Place)"), Undecided),
        (
            &format!("{hub} SubClassOf(:Hub ObjectMaxCardinality(30 :s))"),
            Undecided,
        ),
    ] {
        let bench = Bench::of(&format!("SubClassOf(:Oak :Tree) {axioms}"))
            .with(|it| it.assume_consistent = true);
        assert_eq!(
            bench.answers("Q(?x) <- Tree(?x)", "rl"),
            expected,
            "{axioms}"
        );
    }
}
