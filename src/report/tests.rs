use quick_xml::events::Event as Xml;

use super::graph::Graph;
use super::*;
use crate::load::{LoadOptions, load_bytes};
use crate::results::*;
use crate::verdict::*;
use crate::words::Words;

const MARKUP: &str = "=1+1 <script>alert(1)</script> ]]> & \"x\" | [a](http://b) ``` \u{1b}[31m";

const WITHOUT_ENTITIES: &str = "r";

fn individual(name: &str) -> Term {
    Term::iri(format!("{}{name}", crate::logic::TEST_NAMESPACE))
}

fn link(from: &str, property: &str, to: &str) -> Triple {
    Triple(
        individual(from),
        Term::iri(format!("urn:x:{property}")),
        individual(to),
    )
}

/// Only a check can make a proof.
fn proved() -> Conclusion {
    let text = b"Ontology(<urn:x> SubClassOf(<urn:x:A> <urn:x:B>))";
    let analysis =
        Analysis::of(load_bytes(Path::new("a.ofn"), text, &LoadOptions::default()).unwrap());
    let options = crate::options::Options {
        data_vocabulary: Some(vec!["<urn:x:A>".into()]),
        ..Default::default()
    };
    let run = crate::check::Run {
        options: &options,
        engines: &Default::default(),
        cancel: &Default::default(),
        on_event: &|_| {},
    };
    let results = analysis.check(&[], &["rl".into()], &run).unwrap();
    let Finding::Unrefuted(conclusion) = &results[0].cells[0].entities()[0].finding else {
        panic!("rl misses a subclass")
    };
    conclusion.clone()
}

fn failure() -> Failure {
    Failure::Untranslated(Untranslated::BuiltIn(MARKUP.into()))
}

fn scope() -> Vec<ScopeNote> {
    vec![ScopeNote::Vocabulary(vec![MARKUP.into()])]
}

/// The user's text is `MARKUP` wherever it can be.
fn ontology() -> Arc<Ontology> {
    let label = MARKUP.replace('"', "\\\"");
    let text = format!(
        "Ontology(<urn:x> SubClassOf(<urn:x:A> <urn:x:B>)
         AnnotationAssertion(<http://www.w3.org/2000/01/rdf-schema#label> <urn:x:A> \"{label}\"))"
    );
    let mut ontology = load_bytes(
        Path::new("<b>.ofn"),
        text.as_bytes(),
        &LoadOptions::default(),
    )
    .unwrap();
    ontology.unread.push(crate::owl::Unread {
        file: 0,
        what: MARKUP.into(),
        extent: crate::owl::Extent::Anything,
        why: crate::results::WhyUnread::NotALiteral {
            term: MARKUP.into(),
        },
    });
    ontology.into()
}

fn counterexample() -> Counterexample {
    let literal = Term::from(Node::Literal(MARKUP.into()));
    Counterexample {
        kind: CounterexampleKind::Answer,
        abox: vec![
            Triple(individual("a"), Term::rdf_type(), Term::iri("urn:x:A")),
            Triple(individual("a"), Term::iri("urn:x:p"), literal.clone()),
        ],
        sparql: Some(format!("SELECT ?x {{ ?x <urn:x:p> {literal} }}")),
        missing: vec![vec![individual("a")], vec![literal]],
        extra: Vec::new(),
        returned: Vec::new(),
        lacks: Vec::new(),
        axioms: vec![0],
        test: Some(0),
        notes: vec![Caveat::NeedsUnnamed],
    }
}

fn cell(reasoner: &str, answers: Verdict, outcomes: [Outcome; 2]) -> Cell {
    let conclusion = match answers {
        Verdict::Complete => proved(),
        _ => Conclusion::Open(vec![Reason::NoResult(failure())]),
    };
    let finding = match answers {
        Verdict::Incomplete => Finding::Refuted(0),
        _ => Finding::Unrefuted(conclusion.clone()),
    };
    let entity = EntityVerdict {
        iri: "urn:x:A".into(),
        is_class: true,
        conditional: None,
        finding,
    };
    let found = Vec::from_iter((answers == Verdict::Incomplete).then(counterexample));
    Cell {
        reasoner: reasoner.into(),
        version: Some(MARKUP.into()),
        configuration: Vec::new(),
        assumes: Assumption::StronglyFaithful,
        outcomes: outcomes.into(),
        probes: 3,
        lossy: Vec::new(),
        evidence: Evidence::new(
            [conclusion, proved()],
            false,
            found,
            Vec::from_iter((reasoner != WITHOUT_ENTITIES).then_some(entity)),
        ),
    }
}

fn result(name: &str, cells: Vec<Cell>) -> QueryResult {
    let Counterexample {
        abox,
        sparql,
        missing: expected,
        ..
    } = counterexample();
    let test = Test {
        kind: TestKind::Answer,
        abox,
        sparql: sparql.clone().map(Into::into),
        expected,
        rule: (Part::Query, 0),
        for_consistency: false,
    };
    let rewriting = Rewriting {
        kind: RewritingKind::Ucq,
        exact: true,
        notes: vec![RewritingNote {
            for_consistency: false,
            shortfall: Shortfall::Omission(Omission::Unread),
        }],
        query_rules: Vec::new(),
        program_rules: Vec::new(),
        bottom_rules: Vec::new(),
    };
    QueryResult {
        name: name.into(),
        sparql,
        rewriting,
        scope: scope(),
        tests: vec![test; 2],
        inconsistency: None,
        unsatisfiable: Vec::new(),
        cells,
    }
}

fn missed() -> Outcome {
    Outcome::Missed(Vec::new())
}

fn render(results: &[QueryResult], format: Format) -> String {
    let mut input = Input::open(&["<b>.ofn".into()]).unwrap();
    (input.project.name, input.project.description) = (MARKUP.into(), MARKUP.into());
    let share = Share {
        found: 1,
        certain: 2,
    };
    let comparisons = [QueryComparison {
        name: MARKUP.into(),
        representative_aboxes: 2,
        representatives: None,
        scope: scope(),
        shares: vec![ReasonerShares {
            version: None,
            configuration: Vec::new(),
            reasoner: MARKUP.into(),
            suite: share,
            representative: share,
        }],
        pairs: vec![Comparison {
            left: MARKUP.into(),
            right: "good".into(),
            conclusion: Conclusion::Open(vec![Reason::About(
                MARKUP.into(),
                Reason::NotCompact.into(),
            )]),
            left_misses: Some(counterexample()),
            right_misses: None,
        }],
    }];
    let ontology = ontology();
    let report = Report {
        results,
        comparisons: &comparisons,
        names: NameStyle::Labels,
        ..Report::new(&input, &ontology)
    };
    report
        .render(format)
        .unwrap_or_else(|error| panic!("{error:#?}"))
}

fn with_markup(format: Format) -> String {
    let cells = vec![
        cell(MARKUP, Verdict::Incomplete, [missed(), Outcome::Passed]),
        cell(
            "good",
            Verdict::Complete,
            [Outcome::Passed, Outcome::Passed],
        ),
        cell(
            "slow",
            Verdict::Undecided,
            [Outcome::Error(failure()), Outcome::NotRun],
        ),
    ];
    let ground = QueryResult {
        sparql: None,
        ..result("ground", cells.clone())
    };
    render(&[result(MARKUP, cells), ground], format)
}

#[test]
fn markup_stays_text_in_html() {
    let page = with_markup(Format::Html);
    assert!(page.starts_with("<!DOCTYPE html>"));
    assert!(!page.contains("<script") && !page.contains("<b>.ofn") && !page.contains('\u{1b}'));
    assert!(page.contains("&lt;script&gt;alert(1)"));
    assert!(!page.contains("&amp;lt;"), "something was escaped twice");
}

#[test]
fn markup_stays_text_in_markdown() {
    let page = with_markup(Format::Markdown);
    let mut fence = None;
    for line in page.lines() {
        match fence {
            None if line.starts_with("```") => fence = Some(line),
            Some(open) if line == open => fence = None,
            Some(open) => assert!(!line.contains(open), "{line}"),
            None => {
                let unescaped = line
                    .replace("\\\\", "")
                    .replace("\\<", "")
                    .replace("\\[", "")
                    .replace("\\`", "");
                assert!(!unescaped.contains(['<', '[', '`', '\u{1b}']), "{line}");
            }
        }
    }
    assert_eq!(fence, None);
    assert!(page.contains(r#"\<script\>alert(1)\</script\> \]\]\> \& "x" \| \[a\](http\://b)"#));
    assert!(!page.contains(r"\\\<"), "something was escaped twice");
}

#[test]
fn junit_is_well_formed_and_fails_what_is_not_complete() {
    let text = with_markup(Format::Junit);
    assert!(text.starts_with("<?xml") && !text.contains('\u{1b}'));
    let mut reader = quick_xml::Reader::from_str(&text);
    let mut elements = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Xml::Start(tag) | Xml::Empty(tag) => {
                assert!(
                    tag.attributes()
                        .all(|attribute| attribute.unwrap().unescape_value().is_ok())
                );
                elements.push(String::from_utf8_lossy(tag.name().as_ref()).into_owned());
            }
            Xml::Eof => break,
            _ => {}
        }
    }
    let count = |name: &str| elements.iter().filter(|element| *element == name).count();
    assert_eq!(
        ["testsuite", "testcase", "failure", "error", "script"].map(count),
        [2, 12, 2, 2, 0]
    );
    assert!(text.contains(r#"tests="6" failures="1" errors="1""#));
}

#[test]
fn no_spreadsheet_cell_is_a_formula() {
    for text in [with_markup(Format::Csv), render(&[], Format::Csv)] {
        let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes())
            .into_records()
            .map(Result::unwrap)
            .collect();
        assert!(rows[0][0].starts_with("'=1+1 <script>"));
        assert!(
            rows.iter()
                .flatten()
                .all(|cell| !cell.trim_start().starts_with(['=', '+', '-', '@']))
        );
    }
}

#[test]
fn json_keeps_text_exactly() {
    let json: serde_json::Value = serde_json::from_str(&with_markup(Format::Json)).unwrap();
    assert_eq!(json["results"][0]["query"], MARKUP);
    assert_eq!(
        json["results"][0]["counterexamples"][0]["abox"],
        Triple::ntriples(&counterexample().abox)
    );
    assert_eq!(json["results"][3]["entities"][0]["entity"], "<urn:x:A>");
    assert_eq!(json["comparisons"][0]["relation"], "less");
}

#[test]
fn a_baseline_reports_only_what_got_worse() {
    let passed = || Outcome::Passed;
    let error = || Outcome::Error(failure());
    let run = |verdict, outcomes| [result("q", vec![cell(WITHOUT_ENTITIES, verdict, outcomes)])];
    let runs = [
        run(Verdict::Complete, [passed(), passed()]),
        run(Verdict::Undecided, [passed(), error()]),
        run(Verdict::Incomplete, [passed(), missed()]),
        run(Verdict::Incomplete, [missed(), missed()]),
    ];
    let (same, undecided, incomplete) = (None, Some(Verdict::Undecided), Some(Verdict::Incomplete));
    let expected = [
        [same, undecided, incomplete, incomplete],
        [same, same, incomplete, incomplete],
        [same, undecided, same, incomplete],
        [same, undecided, same, same],
    ];
    for (old, expected) in runs.iter().zip(expected) {
        let baseline = Baseline::parse(&render(old, Format::Json)).unwrap();
        let found = runs.each_ref().map(|new| {
            baseline
                .regressions(new)
                .first()
                .map(|regression| regression.verdict)
        });
        assert_eq!(found, expected);
    }
}

#[test]
fn a_baseline_does_not_excuse_a_new_query() {
    let cells = || vec![cell("r", Verdict::Incomplete, [missed(), missed()])];
    let baseline = Baseline::parse(&render(&[result("old", cells())], Format::Json)).unwrap();
    let new = [result("new", cells())];
    assert_eq!(
        baseline.regressions(&new)[0].change,
        "incomplete, and not in the baseline"
    );
    assert_eq!(baseline.unchecked(&new), ["old on r"]);
}

#[test]
fn the_boxes_of_a_graph_are_inside_it_and_apart() {
    let abox = [
        ("a", "b"),
        ("b", "a"),
        ("a", "c"),
        ("b", "c"),
        ("c", "c"),
        ("d", "c"),
        ("e", "f"),
    ];
    let abox = abox.map(|(from, to)| link(from, "aRatherLongProperty", to));
    let graph = Graph::new(
        &abox,
        &[individual("a")],
        &Words::new(&ontology(), NameStyle::Names),
    )
    .unwrap();
    assert_eq!((graph.nodes.len(), graph.edges.len()), (6, 6));
    for (index, node) in graph.nodes.iter().enumerate() {
        assert!(node.x >= node.width / 2.0 && node.x + node.width / 2.0 <= graph.width as f32);
        assert!(node.y + node.height <= graph.height as f32);
        for other in &graph.nodes[..index] {
            assert!(
                node.y != other.y || (node.x - other.x).abs() > (node.width + other.width) / 2.0
            );
        }
    }
}
