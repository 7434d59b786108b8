//! Processes, faults and the cache, with adapters that misbehave.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Instant;

use tempfile::TempDir;

use super::adapters::faulty;
use super::*;
use crate::engine::runner::FAILURES_IN_A_ROW;

const QUERY: &str = "SELECT ?x WHERE { ?x a :A }";

struct Bench {
    home: TempDir,
    options: EngineOptions,
}

impl Bench {
    fn new() -> Self {
        let home = TempDir::new().unwrap();
        Self {
            options: options_in(home.path()),
            home,
        }
    }

    fn name(&self, mode: &str) -> String {
        faulty(&[mode, self.home.path().join("starts").to_str().unwrap()])
    }

    fn start(&self, mode: &str) -> Box<dyn Engine> {
        start(&self.name(mode), "", &self.options)
    }

    fn starts(&self) -> usize {
        fs::read_to_string(self.home.path().join("starts"))
            .unwrap_or_default()
            .lines()
            .count()
    }

    fn all_ended(&self) -> bool {
        File::open(self.home.path().join("starts.lock"))
            .unwrap()
            .try_lock()
            .is_ok()
    }
}

fn eventually(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(
            start.elapsed() < Duration::from_secs(30),
            "it never happened"
        );
        thread::sleep(Duration::from_millis(10));
    }
}

fn fault(mode: &str) -> String {
    format!("<urn:fault:{mode}> a :A .")
}

#[test]
fn a_crash_or_noise_costs_one_test_and_shows_the_cause() {
    let bench = Bench::new();
    let engine = bench.start("obey");
    assert_eq!(engine.version(), "Faulty 1");
    for (mode, cause) in [
        ("crash", "out of cheese"),
        ("noise", "INFO reasoning has begun"),
    ] {
        let error = ask(&*engine, &fault(mode), QUERY).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert_eq!(ask(&*engine, "", QUERY).unwrap(), rows(&[]));
    }
    assert_eq!(bench.starts(), 3);
}

#[test]
fn a_hang_times_out_and_the_process_is_replaced() {
    let bench = Bench::new();
    let engine = bench.start("obey");
    let abox = ntriples(&fault("hang"));
    let request = Request {
        abox: &abox,
        sparql: None,
        timeout: Duration::from_secs(1),
    };
    let error = engine
        .ask(request, &Cancel::default())
        .unwrap_err()
        .to_string();
    assert_eq!(
        error,
        "timed out after 1 s; its error output ends:\nstill thinking"
    );
    eventually(|| bench.all_ended());
    assert_eq!(ask(&*engine, "", "").unwrap(), Reply::Consistent);
}

#[test]
fn repeated_failure_stops_the_engine_but_refusals_do_not() {
    let bench = Bench::new();
    let engine = bench.start("obey");
    for _ in 0..2 * FAILURES_IN_A_ROW {
        assert_eq!(
            ask(&*engine, &fault("refuse"), QUERY)
                .unwrap_err()
                .to_string(),
            "not today"
        );
    }
    assert_eq!(bench.starts(), 1);
    for _ in 0..FAILURES_IN_A_ROW {
        assert!(
            ask(&*engine, &fault("crash"), QUERY)
                .unwrap_err()
                .to_string()
                .starts_with("crashed")
        );
    }
    let error = ask(&*engine, "", QUERY).unwrap_err().to_string();
    assert!(
        error.starts_with("stopped after") && error.contains("out of cheese"),
        "{error}"
    );
    assert_eq!(bench.starts(), FAILURES_IN_A_ROW);
}

#[test]
fn an_adapter_that_does_not_start_is_an_error() {
    let mut bench = Bench::new();
    assert!(
        refusal("cmd:no-such-program-here", &bench.options)
            .contains("cannot run no-such-program-here")
    );
    bench.options.start_timeout = Duration::from_millis(200);
    // More than a pipe holds, to a process that does not read.
    let tbox = "#\n".repeat(1 << 20);
    let error = open(
        &bench.name("deaf"),
        &tbox,
        &bench.options,
        &Cancel::default(),
    )
    .err()
    .unwrap();
    assert_eq!(error.to_string(), "did not start: timed out after 0.2 s");
}

#[test]
fn a_reply_that_is_not_exactly_right_is_an_error() {
    let bench = Bench::new();
    let said = |line: &str, query| {
        ask(
            &*start(&faulty(&["say", line]), "", &bench.options),
            "",
            query,
        )
    };
    for line in [
        "{}",
        "[null, null, null, null, []]",
        r#"{"consistent": true}"#,
        r#"{"consistent": "false"}"#,
        r#"{"rows": null}"#,
        r#"{"rows": [[]]}"#,
        r#"{"rows": [["<urn:a>", "<urn:b>"]]}"#,
        r#"{"rows": [["urn:a"]]}"#,
        r#"{"rows": [["7"]]}"#,
        r#"{"rows": [["<relative>"]]}"#,
        r#"{"rows": [["<urn:a> x"]]}"#,
        r#"{"rows": []} {"rows": []}"#,
    ] {
        let reply = said(line, QUERY);
        assert!(
            reply
                .as_ref()
                .is_err_and(|error| error.to_string().contains("unreadable")),
            "{line}: {reply:?}"
        );
    }
    assert!(said(r#"{"rows": []}"#, "").is_err());
    assert!(said(r#"{"rows": [["<urn:a>"]]}"#, "ASK { ?x a :A }").is_err());
    assert!(said(r#"{"rows": [], "error": "half done"}"#, QUERY).is_err());
    assert_eq!(
        said(r#"{"consistent": false}"#, QUERY).unwrap(),
        Reply::Inconsistent
    );
    assert_eq!(
        said(r#"{"rows": [[null]]}"#, QUERY).unwrap(),
        Reply::Rows(vec![vec![String::new()]])
    );
    let spelt = r#"{"rows": [["\"\\u0041\"^^<http://www.w3.org/2001/XMLSchema#string>"], ["\"A\""], ["\"b\"@EN"]]}"#;
    assert_eq!(said(spelt, QUERY).unwrap(), rows(&["\"A\"", "\"b\"@en"]));
}

#[test]
fn there_are_no_more_processes_than_cores() {
    let bench = Bench::new();
    let engine = bench.start("obey");
    let cores = thread::available_parallelism().unwrap().get();
    thread::scope(|scope| {
        for _ in 0..3 * cores {
            scope
                .spawn(|| (0..3).for_each(|_| drop(ask(&*engine, &fault("slow"), QUERY).unwrap())));
        }
    });
    assert!(
        (cores.min(2)..=cores).contains(&bench.starts()),
        "{}",
        bench.starts()
    );
    assert!(!bench.all_ended());
    drop(engine);
    eventually(|| bench.all_ended());
}

#[test]
fn cancelling_ends_the_wait_the_child_and_its_children() {
    let bench = Bench::new();
    let (engine, cancel) = (bench.start("parent"), Cancel::default());
    thread::scope(|scope| {
        let request = Request {
            abox: "",
            sparql: None,
            timeout: Duration::MAX,
        };
        let (engine, cancel) = (&engine, &cancel);
        let asking = scope.spawn(move || engine.ask(request, cancel));
        eventually(|| bench.starts() == 2);
        cancel.cancel();
        assert_eq!(asking.join().unwrap().unwrap_err().to_string(), "cancelled");
    });
    eventually(|| bench.all_ended());
}

#[test]
fn no_child_outlives_a_killed_lacuna() {
    // This test runs itself again as the process to be killed.
    if let Ok(name) = std::env::var("LACUNA_TEST_VICTIM") {
        let _ = ask(&*start(&name, "", &installed()), "", "");
        return;
    }
    let bench = Bench::new();
    let mut victim = Command::new(std::env::current_exe().unwrap())
        .arg("no_child_outlives_a_killed_lacuna")
        .env("LACUNA_TEST_VICTIM", bench.name("parent"))
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    eventually(|| bench.starts() == 2);
    assert!(!bench.all_ended());
    victim.kill().unwrap();
    victim.wait().unwrap();
    eventually(|| bench.all_ended());
}

#[test]
fn commands_are_cached_only_on_request_and_by_tbox() {
    let mut bench = Bench::new();
    let replies = bench.options.folders.cache.join("replies");
    let stored = || fs::read_dir(&replies).map_or(0, Iterator::count);
    ask(&*bench.start("obey"), ":a a :A .", QUERY).unwrap();
    assert_eq!(stored(), 0);

    bench.options.cache = CachePolicy::All;
    ask(&*bench.start("obey"), ":a a :A .", QUERY).unwrap();
    // A doctored reply shows when the cache is read. The torn line after it must not matter.
    let file = fs::read_dir(&replies)
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    let doctored = fs::read_to_string(&file)
        .unwrap()
        .replace(r#"{"Rows":[]}"#, r#""Inconsistent""#);
    fs::write(&file, doctored + "\n{\"Reply\":[\"ab").unwrap();

    let engine = bench.start("obey");
    assert_eq!(
        ask(&*engine, ":a a :A .", QUERY).unwrap(),
        Reply::Inconsistent
    );
    assert_eq!(ask(&*engine, ":b a :A .", QUERY).unwrap(), rows(&[]));
    assert_eq!(ask(&*engine, ":a a :A .", "").unwrap(), Reply::Consistent);
    let other_tbox = start(&bench.name("obey"), ":A a owl:Class .", &bench.options);
    assert_eq!(ask(&*other_tbox, ":a a :A .", QUERY).unwrap(), rows(&[]));
    assert_eq!(
        ask(&*bench.start("empty"), ":a a :A .", QUERY).unwrap(),
        rows(&[])
    );
    bench.options.cache = CachePolicy::Off;
    assert_eq!(
        ask(&*bench.start("obey"), ":a a :A .", QUERY).unwrap(),
        rows(&[])
    );

    assert_eq!(stored(), 3);
    crate::engine::cache::prune(&replies, 0);
    assert_eq!(stored(), 0);
}
