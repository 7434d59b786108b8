//! `sparql:` against a real Virtuoso, and against scripted servers for what it cannot show.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::thread;

use super::adapters::virtuoso::Virtuoso;
use super::*;

const NO_GRAPHS: &str = r#"{"head": {"vars": ["g"]}, "results": {"bindings": []}}"#;

const GRAPHS: &str =
    "SPARQL SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }; SELECT rs_name FROM sys_rdf_schema;";
const OF_B: &str = "SELECT ?x { ?x a :B }";

#[test]
#[ignore = "needs .ci/install-engines"]
fn virtuoso_reasons_and_is_left_as_it_was() {
    let virtuoso = Virtuoso::start();
    let (name, options) = (format!("sparql:{}", virtuoso.url), installed());
    let engine = conforms(&name, &options);
    assert!(engine.version().starts_with("Virtuoso/07"));
    assert!(virtuoso.sql(GRAPHS).contains("urn:lacuna:"));

    // Two TBoxes take turns, and a long one arrives whole.
    let chain: String = (0..1500)
        .map(|n| format!(":C{n} rdfs:subClassOf :B, [ owl:onProperty :p ] ."))
        .collect();
    let second = start(
        &format!("sparql:virtuoso+{}", virtuoso.url),
        &chain,
        &options,
    );
    for _ in 0..2 {
        assert_eq!(ask(&*second, ":a a :C1499 .", OF_B).unwrap(), rows(&[":a"]));
        assert_eq!(ask(&*engine, ":a a :C1499 .", OF_B).unwrap(), rows(&[]));
    }
    drop((engine, second));
    assert!(!virtuoso.sql(GRAPHS).contains("urn:lacuna:"));

    // A run that never cleans up, and learns from the next that the store is no longer its own.
    let crashed = start(
        &format!("{name}?run=1"),
        ":A rdfs:subClassOf :B .",
        &options,
    );
    let next = start(&name, "", &options);
    assert!(ask(&*crashed, ":a a :B .", OF_B).is_err());
    assert_eq!(ask(&*next, ":a a :A .", OF_B).unwrap(), rows(&[]));
    std::mem::forget(crashed);
    drop(next);
    assert!(!virtuoso.sql(GRAPHS).contains("urn:lacuna:"));

    virtuoso.sql("SPARQL INSERT INTO <urn:theirs> { <urn:z> a <http://example.org/B> };");
    assert!(refusal(&name, &options).contains("other data, in the graph <urn:theirs>"));
    let sharing = start(
        &name,
        "",
        &EngineOptions {
            allow_other_data: true,
            ..options
        },
    );
    assert_eq!(ask(&*sharing, ":a a :B .", OF_B).unwrap(), rows(&[":a"]));
    drop(sharing);
    let left = virtuoso.sql(GRAPHS);
    assert!(
        left.contains("urn:theirs") && !left.contains("urn:lacuna:"),
        "{left}"
    );
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn virtuoso_takes_a_password_from_the_environment() {
    // The test runs itself again, since it cannot safely change its own environment.
    if let Ok(name) = std::env::var("LACUNA_TEST_STORE") {
        conforms(&name, &installed());
        return;
    }
    let virtuoso = Virtuoso::start();
    virtuoso
        .sql("DB.DBA.USER_CREATE('tester', 'right-secret'); GRANT SPARQL_UPDATE TO \"tester\";");
    for password in ["right-secret", "wrong-secret"] {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["virtuoso_takes_a_password", "--ignored"])
            .env("LACUNA_TEST_STORE", format!("sparql:{}-auth", virtuoso.url))
            .envs([
                ("LACUNA_SPARQL_USER", "tester"),
                ("LACUNA_SPARQL_PASSWORD", password),
            ])
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        assert_eq!(
            output.status.success(),
            password == "right-secret",
            "{said}"
        );
        assert!(
            !said.contains(password) && (output.status.success() || said.contains("401")),
            "{said}"
        );
    }
}

type Log = Arc<Mutex<Vec<String>>>;

/// Serves on loopback. The script gets "PATH FORM", decoded, and gives a status and a body.
fn serve(mut script: impl FnMut(&str) -> (u16, String) + Send + 'static) -> (String, Log) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (url, log) = (
        format!("http://{}", listener.local_addr().unwrap()),
        Log::default(),
    );
    let requests = Arc::clone(&log);
    thread::spawn(move || {
        for stream in listener.incoming().take(200) {
            let mut stream = BufReader::new(stream.unwrap());
            let head: Vec<_> = (&mut stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|l| !l.is_empty())
                .collect();
            let length = head.iter().find_map(|l| {
                l.to_lowercase()
                    .strip_prefix("content-length: ")?
                    .parse()
                    .ok()
            });
            let mut form = String::new();
            (&mut stream)
                .take(length.unwrap_or(0))
                .read_to_string(&mut form)
                .unwrap();
            let request = format!("{} {}", head[0].split(' ').nth(1).unwrap(), decode(&form));
            requests.lock().unwrap().push(request.clone());
            let (status, body) = script(&request);
            let head = format!("HTTP/1.1 {status} X\r\nLocation: /moved\r\nConnection: close");
            let _ = write!(
                stream.get_mut(),
                "{head}\r\nContent-Length: {}\r\n\r\n{body}",
                body.len()
            );
        }
    });
    (url, log)
}

fn decode(form: &str) -> String {
    let form = form.replace('+', " ");
    let mut pieces = form.split('%');
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| {
        format!(
            "{text}{}{}",
            char::from(u8::from_str_radix(&piece[..2], 16).unwrap()),
            &piece[2..]
        )
    })
}

/// An empty store that finds no answers. If `forgets` is false, it keeps the isolation check's fact.
fn empty_store(forgets: bool) -> impl FnMut(&str) -> (u16, String) {
    let mut holds_probe = false;
    move |request| {
        if request.contains("urn:clash") {
            return (500, "Consistency check cax_dw failed".into());
        }
        if request.contains("update=") {
            holds_probe = request.contains(":A>") || (holds_probe && !forgets);
            return (204, String::new());
        }
        if request.contains("SELECT") {
            return (200, NO_GRAPHS.into());
        }
        let holds = if request.contains(":a>") {
            holds_probe
        } else {
            request.contains(":lease>")
        };
        (200, format!(r#"{{"boolean": {holds}}}"#))
    }
}

#[test]
fn presets_write_only_own_graphs_at_the_documented_urls() {
    for (preset, path, update_path, with_query) in [
        (
            "graphdb+",
            "/repositories/r",
            "/repositories/r/statements",
            "}",
        ),
        ("", "/repositories/r", "/repositories/r/statements", "}"),
        (
            "fuseki+",
            "/ds",
            "/ds",
            "&default-graph-uri=urn:lacuna:inference",
        ),
    ] {
        let (url, log) = serve(empty_store(true));
        let engine = start(
            &format!("sparql:{preset}{url}{path}"),
            ":A rdfs:subClassOf :B .",
            &installed(),
        );
        assert_eq!(ask(&*engine, ":a a :A .", OF_B).unwrap(), rows(&[]));
        assert_eq!(
            ask(&*engine, "<urn:clash> a :A .", "").unwrap(),
            Reply::Inconsistent
        );
        drop(engine);
        let log = log.lock().unwrap();
        for update in log.iter().filter(|request| request.contains(" update=")) {
            assert!(
                update.starts_with(&format!("{update_path} "))
                    && update.contains("GRAPH <urn:lacuna:")
            );
        }
        assert!(
            log.iter()
                .any(|request| request.contains("?x a") && request.ends_with(with_query))
        );
        assert!(log.last().unwrap().contains("DROP"));
    }
}

#[test]
fn a_store_that_cannot_be_trusted_is_refused() {
    let (url, _) = serve(empty_store(false));
    assert!(
        refusal(&format!("sparql:{url}"), &installed()).contains("one test would reach the next")
    );

    let (url, _) = serve(|_| (200, "<html>Please log in</html>".into()));
    assert!(refusal(&format!("sparql:{url}"), &installed()).contains("unreadable"));

    let (url, log) = serve(|_| (307, String::new()));
    assert!(refusal(&format!("sparql:{url}"), &installed()).contains("307"));
    assert_eq!(log.lock().unwrap().len(), 1);

    let (url, log) = serve(|request| match request.contains("SELECT") {
        true => (200, NO_GRAPHS.into()),
        false => (200, r#"{"head": {}, "boolean": true}"#.into()),
    });
    assert!(refusal(&format!("sparql:{url}"), &installed()).contains("in the default graph"));
    assert!(
        log.lock()
            .unwrap()
            .iter()
            .all(|request| !request.contains("update="))
    );
}

#[test]
fn a_cancelled_run_removes_its_graphs() {
    let (cancel, mut store) = (Cancel::default(), empty_store(true));
    let raise = cancel.clone();
    let (url, log) = serve(move |request| {
        if request.contains("urn:slow") {
            raise.cancel();
            thread::sleep(Duration::from_millis(100));
        }
        store(request)
    });
    let engine = start(
        &format!("sparql:{url}"),
        ":A rdfs:subClassOf :B .",
        &installed(),
    );
    let request = Request {
        abox: "<urn:slow> <urn:p> <urn:o> .",
        sparql: None,
        timeout: Duration::MAX,
    };
    let _ = engine.ask(request, &cancel);
    drop(engine);
    for graph in [":abox>", ":tbox>", ":lease>"] {
        let log = log.lock().unwrap();
        assert!(
            log.iter()
                .rfind(|request| request.contains(graph))
                .unwrap()
                .contains("DROP"),
            "{graph}"
        );
    }
}
