//! Counting answers on data: `cargo bench --bench data`.
//!
//! It runs `lacuna check --data` with the 15 LUBM queries and `rl`, on LUBM(1) and on ten renamed
//! copies of it. It fails over 3 s, or if ten times the data takes over 12 times the time or memory.

mod process;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

const COPIES: usize = 10;
const MAX_GROWTH: f64 = 12.0;

struct Measure {
    usage: process::Usage,
    assertions: u64,
    students: u64,
}

fn main() -> Result<()> {
    let lubm = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/lubm");
    let folder = tempfile::tempdir()?;
    let originals = files(&lubm.join("data"))?;
    let mut all = originals.clone();
    for copy in 1..COPIES {
        for original in &originals {
            let path = folder.path().join(format!("{}.owl", all.len()));
            let text = fs::read_to_string(original)?;
            fs::write(&path, text.replace(".University", &format!(".U{copy}-")))?;
            all.push(path);
        }
    }
    let report = folder.path().join("report.json");
    let (one, ten) = (
        measure(&lubm, &originals, &report)?,
        measure(&lubm, &all, &report)?,
    );
    for each in [&one, &ten] {
        println!("{} assertions: {}", each.assertions, each.usage);
    }
    ensure!(
        ten.students == COPIES as u64 * one.students,
        "the copies are not apart"
    );
    let (one, ten) = (one.usage, ten.usage);
    ensure!(one.seconds < 3.0, "over 3 s");
    ensure!(
        ten.seconds < MAX_GROWTH * one.seconds,
        "time grows faster than the data"
    );
    if let (Some(one), Some(ten)) = (one.megabytes, ten.megabytes) {
        ensure!(ten < MAX_GROWTH * one, "memory grows faster than the data");
    }
    Ok(())
}

fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let mut paths = entries
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn measure(lubm: &Path, data: &[PathBuf], report: &Path) -> Result<Measure> {
    let mut command = process::lacuna();
    command.arg("check").arg(lubm.join("univ-bench.owl"));
    command.args(["--reasoner", "rl", "--format", "json"]);
    for query in files(&lubm.join("queries"))? {
        command.arg("--query").arg(query);
    }
    for file in data {
        command.arg("--data").arg(file);
    }
    let usage = process::median(&mut command, report)?;
    let output: Value = serde_json::from_slice(&fs::read(report)?)?;
    let number = |value: &Value| value.as_u64().context("a count is missing");
    Ok(Measure {
        usage,
        assertions: number(&output["data"]["assertions"])?,
        students: number(&output["results"][5]["data"]["certain"])?,
    })
}
