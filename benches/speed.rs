//! Rewriting, making suites and running them: `cargo bench --bench speed`.
//!
//! It prints each figure beside its target. It fails only on a wrong result.

mod process;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use lacuna::{Analysis, Ontology};

const AX_Q5: &str = "Q(?0) <- Device(?0), assistsWith(?0,?1), PhysicalAbility(?1), affects(?2,?1), Quadriplegia(?2)";
const ON_TRIMMED_GALEN: [&str; 4] = [
    "HaemoglobinConcentrationProcedure",
    "PlateletCountProcedure",
    "LymphocyteCountProcedure",
    "HollowStructure",
];
const ON_FULL_GALEN: [&str; 4] = [
    "WestergrenESRProcedure",
    "ArthroscopicProcedure",
    "TrueCavity",
    "BacterialCellWall",
];

#[derive(serde::Deserialize)]
struct Expected {
    ontology: String,
    name: String,
    ucq_size: usize,
    rapid_seconds: f64,
    query: String,
}

fn corpus(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared/corpus")
        .join(path)
}

fn members(class: &str) -> String {
    format!("--query=Q(?x) <- {class}(?x)")
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    in_process()?;
    whole_processes(folder.path())?;
    growth(folder.path())
}

/// The first run of each query on a loaded ontology, as Rapid was timed.
fn in_process() -> Result<()> {
    let mut table = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_path(corpus("rewriting/expected.tsv"))?;
    let rows = table.deserialize().collect::<Result<Vec<Expected>, _>>()?;
    let mut missed = 0;
    for rows in rows.chunk_by(|a, b| a.ontology == b.ontology) {
        let analysis = Analysis::of(Ontology::load(&[
            corpus("rewriting").join(&rows[0].ontology)
        ])?);
        for row in rows {
            let query = analysis.query(&row.query)?;
            let start = Instant::now();
            let size = analysis.ucq_size(&query)?;
            let (ours, rapid) = (
                1000.0 * start.elapsed().as_secs_f64(),
                1000.0 * row.rapid_seconds,
            );
            ensure!(
                size == Some(row.ucq_size),
                "{} {} has {size:?} rules",
                row.ontology,
                row.name
            );
            let is_met = ours <= if rapid >= 20.0 { rapid / 5.0 } else { rapid };
            missed += usize::from(!is_met);
            let mark = if is_met { "" } else { "  MISSED" };
            println!(
                "{} {}: {} rules, {ours:.2} ms, Rapid {rapid:.0} ms, {:.1} times{mark}",
                row.ontology,
                row.name,
                row.ucq_size,
                rapid / ours
            );
        }
    }
    println!(
        "{} of {} queries meet the target",
        rows.len() - missed,
        rows.len()
    );
    Ok(())
}

fn time(
    folder: &Path,
    what: &str,
    subcommand: &str,
    ontology: &Path,
    arguments: &[String],
) -> Result<()> {
    let mut command = process::lacuna();
    command
        .arg(subcommand)
        .arg(ontology)
        .args(arguments)
        .args(["--format", "json"]);
    let usage = process::median(&mut command, &folder.join("output.json"))?;
    println!("{what}: {usage}");
    Ok(())
}

fn whole_processes(folder: &Path) -> Result<()> {
    let run = |what: &str, subcommand, ontology, arguments: &[String]| {
        time(folder, what, subcommand, &corpus(ontology), arguments)
    };
    run(
        "rewrite AX q5 (target 0.3 s, 100 MB)",
        "rewrite",
        "rewriting/AX.owl",
        &[format!("--query={AX_Q5}")],
    )?;
    run(
        "rewrite G q2 (target 1.5 s, 350 MB)",
        "rewrite",
        "rewriting/G.owl",
        &[members("BodyProcess")],
    )?;
    run(
        "rewrite trimmed GALEN (target 0.2 s)",
        "rewrite",
        "galen/trimmed.ofn",
        &ON_TRIMMED_GALEN.map(members),
    )?;
    let lubm: Vec<String> = (1..=15)
        .map(|n| {
            format!(
                "--query={}",
                corpus(&format!("lubm/queries/q{n:02}.rq")).display()
            )
        })
        .collect();
    run(
        "check LUBM (target 0.5 s)",
        "check",
        "lubm/univ-bench.owl",
        &lubm,
    )?;
    let rl = || "--reasoner=rl".to_owned();
    for class in ON_FULL_GALEN {
        run(
            &format!("check full GALEN, {class} (target 10 s)"),
            "check",
            "galen/full.owl",
            &[members(class), rl()],
        )?;
    }
    run(
        "check Brick, no query (target 5 s)",
        "check",
        "ontologies/brick.ttl",
        &[rl()],
    )?;
    run(
        "check RO, no query (target 5 s)",
        "check",
        "ontologies/ro.owl",
        &[rl()],
    )
}

fn growth(folder: &Path) -> Result<()> {
    let path = folder.join("growth.ofn");
    let write = |axioms: String| {
        fs::write(
            &path,
            format!("Prefix(:=<http://e/#>) Ontology(\n{axioms})"),
        )
        .context("writing the ontology")
    };
    for irrelevant in [5_000, 50_000] {
        let others = (0..irrelevant)
            .map(|n| format!("SubClassOf(:C{n} ObjectSomeValuesFrom(:r :C{}))\n", n / 2));
        write(others.chain(["SubClassOf(:B :A)".to_owned()]).collect())?;
        let start = Instant::now();
        let analysis = Analysis::of(Ontology::load(&[&path])?);
        let loading = start.elapsed().as_secs_f64();
        analysis.judge(
            &analysis.query("Q(?x) <- A(?x)")?,
            "rl",
            &lacuna::Options::default(),
        )?;
        println!(
            "{irrelevant} irrelevant axioms: loading {loading:.3} s, checking {:.3} s",
            start.elapsed().as_secs_f64() - loading
        );
    }
    for second in [100, 1_000] {
        let below = |class: &'static str, count| {
            (1..count).map(move |n| format!("SubClassOf(:{class}{n} :{class})\n"))
        };
        write(below("A", 90).chain(below("B", second)).collect())?;
        let arguments = [
            "--query=Q(?x) <- A(?x), B(?x)".to_owned(),
            "--reasoner=rl".to_owned(),
        ];
        time(
            folder,
            &format!("{} tests", 90 * second),
            "check",
            &path,
            &arguments,
        )?;
    }
    Ok(())
}
