//! `sparql:` against scripted servers, for what the real ones that can be had here do not show.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use oxrdf::{GraphName, NamedNode};

use super::scripted::{Habits, Reasons, ScriptedStore, serve};
use super::*;
use crate::results::{Configuration, Placement};

const TBOX: &str =
    ":A rdfs:subClassOf :B, [ owl:onProperty :p ] . rdfs:label a owl:AnnotationProperty .";
const OF_B: &str = "SELECT ?x { ?x a :B }";

fn reasoning(reasons: Reasons) -> Habits {
    Habits {
        reasons,
        ..Habits::default()
    }
}

fn in_default_graph() -> Habits {
    reasoning(Reasons::In(GraphName::DefaultGraph))
}

fn beside_other_data() -> EngineOptions {
    EngineOptions {
        allow_other_data: true,
        ..installed()
    }
}

/// It finds the answers, keeps tests apart and leaves the store as it was. Returns its configuration.
fn works(store: &ScriptedStore, name: &str, options: &EngineOptions) -> Vec<Configuration> {
    let before = store.state().quads.clone();
    let engine = start(&name.replace("URL", &store.url), TBOX, options);
    let reply = ask(&*engine, ":Zoë a :A . :Müşteri a :A . [] a :C .", OF_B);
    assert_eq!(reply.unwrap(), rows(&[":Zoë", ":Müşteri"]), "{name}");
    assert_eq!(ask(&*engine, ":b a :A .", OF_B).unwrap(), rows(&[":b"]));
    let configuration = engine.configuration();
    drop(engine);
    assert_eq!(store.state().quads, before);
    configuration
}

#[test]
fn a_fuseki_that_gives_no_name_is_tested_where_it_reasons() {
    let fixed = Reasons::In(NamedNode::new_unchecked("urn:lacuna:inference").into());
    for (habits, placement) in [
        (reasoning(fixed), Placement::InferenceGraph),
        (in_default_graph(), Placement::DefaultGraph),
    ] {
        for name in ["sparql:URL/ds", "sparql:fuseki+URL/ds"] {
            let store = ScriptedStore::start(habits.clone());
            assert_eq!(
                works(&store, name, &installed()),
                [Configuration::Store(placement)]
            );
        }
    }
}

#[test]
fn a_default_graph_keeps_what_its_user_put_there() {
    // A statement of the vocabulary, which the TBox makes too, and data in another graph.
    let store = ScriptedStore::start(in_default_graph());
    store.run(
        "INSERT DATA { rdfs:label a owl:AnnotationProperty . GRAPH :g { :A rdfs:subClassOf :B } }",
    );
    works(&store, "sparql:URL/ds", &beside_other_data());

    let store = ScriptedStore::start(in_default_graph());
    let name = format!("sparql:{}/ds", store.url);
    let engine = start(&name, TBOX, &installed());
    let Ok(Reply::Rows(found)) = ask(&*engine, "", "SELECT ?r { ?r owl:onProperty :p }") else {
        panic!("no rows");
    };
    assert!(
        found.len() == 1 && found[0][0].starts_with("_:"),
        "{found:?}"
    );
    store.run("INSERT DATA { :A rdfs:subClassOf :B }");
    let error = ask(&*engine, "", OF_B).unwrap_err().to_string();
    assert!(error.contains("only in its default graph"), "{error}");
    drop(engine);
    for options in [installed(), beside_other_data()] {
        assert!(refusal(&name, &options).contains("only in its default graph"));
        assert_eq!(store.state().quads.len(), 1);
    }
}

#[test]
fn what_a_killed_run_left_in_the_default_graph_is_for_the_user_to_remove() {
    let store = ScriptedStore::start(in_default_graph());
    store.run("INSERT DATA { :a a :B . GRAPH <urn:lacuna:0-0:journal> { :a a :B } }");
    let error = refusal(&format!("sparql:{}/ds", store.url), &beside_other_data());
    assert_eq!(store.state().quads.len(), 2);
    store.run(&error[error.find("DELETE").unwrap()..]);
    assert!(store.state().quads.is_empty());
    works(&store, "sparql:URL/ds", &installed());
}

#[test]
fn a_servlet_gets_utf_8_directly_and_a_large_tbox_in_pieces() {
    for preset in ["", "graphdb+"] {
        let store = ScriptedStore::start(Habits {
            update_path: "/repositories/r/statements",
            ..reasoning(Reasons::Everywhere)
        });
        let name = format!("sparql:{preset}{}/repositories/r", store.url);
        assert_eq!(
            works(&store, &name, &installed()),
            [Configuration::Store(Placement::OwnGraphs)]
        );
        let forms = store
            .state()
            .log
            .iter()
            .filter(|it| it[1].contains("form"))
            .count();
        assert_eq!(forms, 1, "only the first, empty query");

        let comment = "x".repeat(30_000);
        let classes =
            (0..80).map(|n| format!(":C{n} rdfs:subClassOf :B ; rdfs:comment \"{comment}\" ."));
        let engine = start(&name, &String::from_iter(classes), &installed());
        assert_eq!(ask(&*engine, ":a a :C79 .", OF_B).unwrap(), rows(&[":a"]));
        assert_eq!(
            ask(&*engine, "<urn:clash> a :A .", "").unwrap(),
            Reply::Inconsistent
        );
    }
}

#[test]
fn updates_go_where_and_how_the_store_takes_them() {
    for (update_path, takes_only_forms, name) in [
        ("/ds/update", false, "sparql:URL/ds/sparql"),
        ("/write", false, "sparql:URL/read,update=URL/write"),
        ("", true, "sparql:URL/sparql"),
    ] {
        let habits = Habits {
            update_path,
            takes_only_forms,
            ..reasoning(Reasons::Everywhere)
        };
        works(&ScriptedStore::start(habits), name, &installed());
    }
    let store = ScriptedStore::start(Habits {
        update_path: "/write",
        ..Habits::default()
    });
    assert!(refusal(&format!("sparql:{}/read", store.url), &installed()).contains(",update=URL"));
}

#[test]
fn a_request_that_meets_a_closed_connection_is_sent_again() {
    let habits = Habits {
        hangs_up: true,
        ..reasoning(Reasons::Everywhere)
    };
    works(&ScriptedStore::start(habits), "sparql:URL", &installed());
}

#[test]
fn a_store_that_infers_nothing_comes_with_a_warning() {
    let store = ScriptedStore::start(Habits::default());
    let name = format!("sparql:{}", store.url);
    let engine = start(&name, TBOX, &installed());
    assert_eq!(
        engine.configuration()[1],
        Configuration::InfersNothing(true)
    );
    assert_eq!(
        ask(&*engine, ":a a :A . :b a :B .", OF_B).unwrap(),
        rows(&[":b"])
    );
    drop(engine);

    store.run("INSERT DATA { :z a :B }");
    store.state().log.clear();
    assert!(refusal(&name, &installed()).contains("other data, in the default graph"));
    assert!(store.state().log.iter().all(|it| !it[1].contains("update")));
    let engine = start(&name, TBOX, &beside_other_data());
    assert_eq!(
        engine.configuration()[1],
        Configuration::InfersNothing(false)
    );
    assert_eq!(ask(&*engine, "", OF_B).unwrap(), rows(&[]));
}

#[test]
fn a_store_that_cannot_be_trusted_is_refused() {
    let plain = Habits::default;
    for (habits, cause) in [
        (
            Habits {
                never_forgets: true,
                ..plain()
            },
            "one test would reach the next",
        ),
        (
            Habits {
                ignores_charset: true,
                ..plain()
            },
            "changes text outside ASCII",
        ),
        (
            Habits {
                loses: Some("#onProperty"),
                ..plain()
            },
            "was sent 4 triples of the ontology, and holds 3",
        ),
        (
            Habits {
                loses: Some("#type"),
                ..plain()
            },
            "does not show what was just written",
        ),
    ] {
        let name = format!("sparql:{}", ScriptedStore::start(habits).url);
        let error = open(&name, &ntriples(TBOX), &installed(), &Cancel::default()).err();
        let error = error.unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }

    let url = serve(|_| (200, "<html>Please log in</html>".into()));
    assert!(refusal(&format!("sparql:{url}"), &installed()).contains("unreadable"));

    static REQUESTS: AtomicUsize = AtomicUsize::new(0);
    let url = serve(|_| {
        REQUESTS.fetch_add(1, Ordering::SeqCst);
        (307, String::new())
    });
    assert!(refusal(&format!("sparql:{url}"), &installed()).contains("307"));
    assert_eq!(REQUESTS.load(Ordering::SeqCst), 1);
}

#[test]
fn a_reply_is_read_only_if_it_fits_the_query() {
    let store = ScriptedStore::start(reasoning(Reasons::Everywhere));
    let engine = start(&format!("sparql:{}", store.url), TBOX, &installed());
    let optional = "SELECT ?y ?x { ?x a :B OPTIONAL { ?x :p ?y } }";
    let expected = vec![vec![UNBOUND.to_owned(), sparql(":a")]];
    assert_eq!(
        ask(&*engine, ":a a :A .", optional).unwrap(),
        Reply::Rows(expected)
    );

    // A table is no reply to the first request, which is an ASK.
    let table = r#"{"head": {"vars": ["x"]}, "results": {"bindings": [{"x": {"type": "bnode", "value": "nodeID://1"}}]}}"#;
    let url = serve(|_| (200, table.into()));
    assert!(
        refusal(&format!("sparql:{url}"), &installed()).contains("not the result of this query")
    );
}

#[test]
fn a_cancelled_run_leaves_nothing() {
    for reasons in [Reasons::Everywhere, Reasons::In(GraphName::DefaultGraph)] {
        let cancel = Cancel::default();
        let raise = cancel.clone();
        let listener = move |text: &str| {
            if text.contains("urn:slow") {
                raise.cancel();
                thread::sleep(Duration::from_millis(100));
            }
        };
        let store = ScriptedStore::start(Habits {
            listener: Some(Arc::new(listener)),
            ..reasoning(reasons)
        });
        let engine = start(&format!("sparql:{}", store.url), TBOX, &installed());
        let request = Request {
            abox: "<urn:slow> <urn:p> <urn:o> .",
            sparql: None,
            timeout: Duration::MAX,
        };
        let _ = engine.ask(request, &cancel);
        drop(engine);
        assert!(cancel.is_cancelled() && store.state().quads.is_empty());
    }
}
