//! An adapter that misbehaves on request. `mod.rs` compiles it, and lists its modes.

use std::fs::File;
use std::io::{BufRead, Write};
use std::time::Duration;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let (mode, detail) = (arguments[1].as_str(), arguments.get(2));
    // While any such process lives the file is locked, and each one adds a line to it.
    let _witness = detail.filter(|_| !["say", "record"].contains(&mode)).map(|path| {
        let mut file = File::options()
            .append(true)
            .create(true)
            .open(path)
            .unwrap();
        file.write_all(b"started\n").unwrap();
        let lock = File::create(format!("{path}.lock")).unwrap();
        lock.lock_shared().unwrap();
        lock
    });
    if mode == "deaf" {
        hang();
    }
    for line in std::io::stdin().lock().lines().map_while(Result::ok) {
        if line.contains(r#""op":"load""#) {
            let supports = arguments.get(3).map(|it| format!(r#", "supports": {it}"#));
            let supports = supports.unwrap_or_default();
            println!(r#"{{"name": "Faulty", "version": "1"{supports}}}"#);
            continue;
        }
        if mode == "record" {
            std::fs::write(detail.unwrap(), &line).unwrap();
        }
        let named = ["hang", "crash", "noise", "refuse", "slow"]
            .into_iter()
            .find(|fault| line.contains(&format!("<urn:fault:{fault}>")));
        match named.filter(|_| mode == "obey").unwrap_or(mode) {
            "hang" => {
                eprintln!("still thinking");
                hang();
            }
            "crash" => {
                eprintln!("out of cheese");
                std::process::exit(7);
            }
            "noise" => println!("INFO reasoning has begun"),
            "refuse" => println!(r#"{{"error": "not today"}}"#),
            "inconsistent" => println!(r#"{{"consistent": false}}"#),
            "yes" => println!("{}", yes(&line)),
            "say" => println!("{}", detail.unwrap()),
            "parent" => {
                let mut child = std::process::Command::new(&arguments[0]);
                child.args(["deaf", detail.unwrap()]).status().unwrap();
            }
            other => {
                if other == "slow" {
                    std::thread::sleep(Duration::from_millis(100));
                }
                println!(r#"{{"consistent": true, "rows": []}}"#);
            }
        }
    }
}

fn yes(request: &str) -> String {
    let field = |name: &str| {
        let (_, rest) = request.split_once(&format!(r#""{name}":""#))?;
        rest.split('"').next()
    };
    let (Some(abox), Some(sparql)) = (field("abox"), field("sparql")) else {
        return r#"{"consistent": false}"#.into();
    };
    let mut terms = Vec::new();
    for triple in abox.split_terminator("\\n") {
        let words: Vec<&str> = triple.split(' ').collect();
        terms.push(words[0]);
        terms.extend((!words[1].ends_with("#type>")).then_some(words[2]));
    }
    let mut rows = vec![Vec::new()];
    for _ in sparql.split('{').next().unwrap().matches('?') {
        let longer = |row: &Vec<_>| -> Vec<_> {
            terms
                .iter()
                .map(|term| [&row[..], &[*term]].concat())
                .collect()
        };
        rows = rows.iter().flat_map(longer).collect();
    }
    format!(r#"{{"rows": {rows:?}}}"#)
}

/// For a minute only, in case the test that started it fails.
fn hang() -> ! {
    std::thread::sleep(Duration::from_secs(60));
    std::process::exit(1)
}
