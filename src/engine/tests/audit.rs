//! Audits of scripted and real stores.

use std::sync::Arc;

use super::adapters::servers::Server;
use super::adapters::virtuoso::Virtuoso;
use super::scripted::{Habits, Reasons, ScriptedStore, serve};
use super::*;
use crate::check::{Analysis, CheckError, LiveStore, Run};
use crate::load::{LoadOptions, load_bytes};
use crate::options::Options;
use crate::results::{Alarm, Audit, Safety};

const TBOX: &str = ":Graduate rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :takes ; owl:someValuesFrom :Course ] .
    :takes a owl:ObjectProperty ; rdfs:domain :Student . :Pupil rdfs:subClassOf :Student .";

const NO_ROWS: &str = r#"{"head": {"vars": ["x"]}, "results": {"bindings": []}}"#;

fn try_audit(reasoner: &str, store: &LiveStore) -> Result<Audit, CheckError> {
    let ontology = load_bytes(
        Path::new("o.nt"),
        ntriples(TBOX).as_bytes(),
        &LoadOptions::default(),
    );
    let analysis = Analysis::new(Arc::new(ontology.unwrap()));
    let query = analysis.parse_query("q", "Q(?x) <- Student(?x)").unwrap();
    let run = Run {
        options: &Options::default(),
        engines: &installed(),
        cancel: &Cancel::default(),
        on_event: &|_| {},
    };
    analysis.audit(&[query], reasoner, store, &run)
}

fn audit(reasoner: &str, url: &str) -> Audit {
    try_audit(reasoner, &LiveStore::at(url)).unwrap()
}

fn found(audit: &Audit) -> Vec<String> {
    let mut terms = Vec::from_iter(
        audit
            .findings
            .iter()
            .flat_map(|it| &it.rows)
            .flatten()
            .map(ToString::to_string),
    );
    terms.sort();
    terms
        .iter()
        .map(|it| it.replace("http://example.org/", ""))
        .collect()
}

fn holding(data: &str, reasons: Reasons) -> ScriptedStore {
    let store = ScriptedStore::start(Habits {
        reasons,
        ..Habits::default()
    });
    store.run(&format!(
        "INSERT DATA {{ {} }}",
        ntriples(&format!("{TBOX} {data}"))
    ));
    store
}

#[test]
fn it_finds_the_gaps_and_sends_nothing_but_queries() {
    let store = holding(
        ":ann a :Graduate . :bo a :Graduate, :Student . :cy a :Pupil .",
        Reasons::Nowhere,
    );
    let before = store.state().quads.clone();
    let audit = audit("rdf", &store.url);
    assert_eq!(
        (audit.safety(), found(&audit)),
        (Safety::Alarm, vec!["<ann>".into(), "<cy>".into()])
    );
    let state = store.state();
    assert!(state.quads == before && state.log.len() > 2);
    for [_, media_type, text] in &state.log {
        let is_query = spargebra::SparqlParser::new().parse_query(text).is_ok();
        assert!(is_query && !media_type.contains("update"), "{text}");
    }
}

#[test]
fn a_store_without_a_gap_is_safe_and_an_empty_one_is_told_as_empty() {
    let full = audit(
        "rdf",
        &holding(":bo a :Graduate, :Student .", Reasons::Nowhere).url,
    );
    assert_eq!((full.safety(), full.is_empty), (Safety::Safe, false));
    assert!(audit("rdf", &holding("", Reasons::Nowhere).url).is_empty);
}

#[test]
fn a_store_that_reasons_less_than_was_said_is_not_safe() {
    let data = ":cy a :Pupil .";
    assert_eq!(
        audit("rdfs", &holding(data, Reasons::Everywhere).url).safety(),
        Safety::Safe
    );
    let audit = audit("rdfs", &holding(data, Reasons::Nowhere).url);
    assert_eq!(audit.findings[0].clause.alarm, Alarm::OtherReasoning);
}

#[test]
fn rows_beyond_the_limit_are_counted() {
    let data = String::from_iter((0..30).map(|it| format!(":g{it} a :Graduate . ")));
    let store = holding(&data, Reasons::Nowhere);
    let audit = try_audit(
        "rdf",
        &LiveStore {
            max_rows: 4,
            ..LiveStore::at(&store.url)
        },
    )
    .unwrap();
    assert_eq!(
        (audit.findings[0].rows.len(), audit.findings[0].total),
        (4, Some(30))
    );
}

#[test]
fn a_reply_that_is_late_cut_short_or_an_error_is_never_safe() {
    let late = || {
        std::thread::sleep(Duration::from_millis(1500));
        (200, NO_ROWS.to_owned())
    };
    let faults: [fn() -> (u16, String); 5] = [
        late,
        || (200, NO_ROWS[..NO_ROWS.len() - 3].to_owned()),
        || (200, String::new()),
        || (503, NO_ROWS.to_owned()),
        || (0, String::new()),
    ];
    for fault in faults {
        let url = serve(move |request| {
            let text = String::from_utf8_lossy(&request.body);
            match (
                text.contains("Graduate") && text.contains("EXISTS"),
                text.contains("ASK"),
            ) {
                (true, _) => fault(),
                (_, true) => (200, r#"{"head": {}, "boolean": true}"#.to_owned()),
                _ => (200, NO_ROWS.to_owned()),
            }
        });
        let audit = try_audit(
            "rdf",
            &LiveStore {
                timeout: Duration::from_secs(1),
                ..LiveStore::at(&url)
            },
        )
        .unwrap();
        assert_eq!(audit.safety(), Safety::Unknown, "{:?}", fault());
    }
}

#[test]
fn the_audited_store_is_never_tested_as_the_reasoner() {
    let store = holding(":ann a :Graduate .", Reasons::Nowhere);
    assert!(try_audit(&format!("sparql:{}", store.url), &LiveStore::at(&store.url)).is_err());
    assert!(store.state().log.is_empty());
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn real_stores_run_the_guard() {
    let data = ntriples(&format!(
        "{TBOX} :ann a :Graduate . :bo a :Graduate, :Student . :cy a :Pupil ."
    ));
    let oxigraph = Server::oxigraph(&installed().folders.data);
    let post = ureq::post(format!("{}/store?default", oxigraph.url))
        .config()
        .proxy(None)
        .build();
    post.content_type("application/n-triples")
        .send(&data)
        .unwrap();
    assert_eq!(
        found(&audit("rdf", &format!("{}/query", oxigraph.url))),
        ["<ann>", "<cy>"]
    );

    let (virtuoso, twin) = (Virtuoso::start(), Virtuoso::start());
    virtuoso.sql(&format!(
        "DB.DBA.TTLP('{}', '', 'urn:data'); rdfs_rule_set('rules', 'urn:data');",
        data.replace('\n', " ")
    ));
    assert_eq!(found(&audit("rdf", &virtuoso.url)), ["<ann>", "<cy>"]);
    let store = LiveStore {
        rule_set: Some("rules".into()),
        ..LiveStore::at(&virtuoso.url)
    };
    assert_eq!(
        found(&try_audit(&format!("sparql:{}", twin.url), &store).unwrap()),
        ["<ann>"]
    );
}
