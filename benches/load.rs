//! Loading time and memory: `cargo bench --bench load [-- FILE]`.
//!
//! It fails if the file takes over 2 s or 400 MB, or if time grows much faster than size.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use lacuna::Ontology;

const SIZES: [usize; 2] = [25_000, 200_000];
const TURTLE: &str = "@prefix : <http://e/#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

fn main() -> Result<()> {
    let argument = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with("--"));
    let default = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/rewriting/G.owl");
    let path = argument.map_or_else(default, PathBuf::from);
    let seconds = median_seconds(&path)?;
    let megabytes = peak_megabytes();
    let memory = megabytes.map_or("memory not measured".into(), |megabytes| {
        format!("{megabytes} MB")
    });
    println!("{}: {seconds:.2} s, {memory}", path.display());
    ensure!(
        seconds < 2.0 && megabytes.is_none_or(|megabytes| megabytes < 400),
        "over 2 s or 400 MB"
    );

    growth(
        "one list, Turtle",
        &format!("{TURTLE}:A owl:unionOf ("),
        ") .",
        |n| format!(":C{n}\n"),
    )?;
    growth(
        "one list, functional",
        "Prefix(:=<http://e/#>) Ontology(DisjointClasses(",
        "))",
        |n| format!(":C{n}\n"),
    )?;
    growth(
        "one list, Manchester",
        "Ontology: <http://e/> Class: A EquivalentTo: B",
        "",
        |n| format!(" or C{n}\n"),
    )?;
    growth("subclasses, Turtle", TURTLE, "", |n| {
        format!(":C{n} a owl:Class; rdfs:subClassOf :C{} .\n", n / 2)
    })?;
    growth("restrictions, Turtle", TURTLE, "", |n| {
        format!(":A rdfs:subClassOf [owl:onProperty :p{n}; owl:someValuesFrom :C{n}] .\n")
    })?;
    growth(
        "subclasses, OWL/XML",
        "<Ontology xmlns='http://www.w3.org/2002/07/owl#'>",
        "</Ontology>",
        |n| {
            format!(
                "<SubClassOf><Class IRI='#C{n}'/><Class IRI='#C{}'/></SubClassOf>\n",
                n / 2
            )
        },
    )
}

fn growth(name: &str, start: &str, end: &str, item: fn(usize) -> String) -> Result<()> {
    let file = tempfile::NamedTempFile::new()?;
    let seconds = |size: usize| {
        std::fs::write(
            &file,
            format!("{start}{}{end}", (0..size).map(item).collect::<String>()),
        )?;
        median_seconds(file.path())
    };
    let [few, many] = SIZES;
    let (short, long) = (seconds(few)?, seconds(many)?);
    println!(
        "{name}: {few} in {short:.2} s, {many} in {long:.2} s, {:.1} times as long",
        long / short
    );
    ensure!(
        long / short < 2.5 * (many / few) as f64,
        "time grows faster than size"
    );
    Ok(())
}

fn median_seconds(path: &Path) -> Result<f64> {
    let mut times = [0.0; 3];
    for time in &mut times {
        let start = Instant::now();
        let ontology = Ontology::load(&[path])?;
        *time = start.elapsed().as_secs_f64();
        drop(ontology);
    }
    times.sort_by(f64::total_cmp);
    Ok(times[1])
}

/// The most that the process has had resident, where the system says.
fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: u64 = status
        .split_once("VmHWM:")?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    Some(kilobytes / 1024)
}
