//! What Lacuna adds to an engine's own time: `cargo bench --bench engines [-- REASONER...]`.
//!
//! It gets verdicts on the 15 LUBM queries, then puts the same requests to the bare adapter, with one
//! process for each core. It fails if the check is over its limit, or takes 10% longer than that.
//! It needs the engines of `.ci/install-engines`, and `LACUNA_HOME` set to where they are.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::time::Instant;
use std::{env, thread};

use anyhow::{Context, Result, ensure};

/// Name, the folder of its jars among the installed engines, and the seconds allowed.
const ENGINES: [(&str, &str, f64); 2] = [
    ("rdf4j", "rdf4j/share/pycorese", 5.0),
    ("jena-micro", "jena/twa/resources/JpsBaseLib/lib", 30.0),
];
/// For `rl-rdf`, which has no adapter.
const MAX_RULE_SECONDS: f64 = 2.0;
const MAX_OVERHEAD: f64 = 0.10;
const ROUNDS: usize = 7;

/// Set to a folder, it makes this program a stand-in for `java` that keeps its requests there.
const RECORDINGS: &str = "LACUNA_BENCH_RECORDINGS";

fn main() -> Result<()> {
    if let Some(folder) = env::var_os(RECORDINGS) {
        return record(Path::new(&folder));
    }
    let chosen: Vec<String> = env::args().skip(1).filter(|a| a != "--bench").collect();
    let mut misses = Vec::new();
    if (chosen.is_empty() || chosen.iter().any(|choice| choice == "rl-rdf"))
        && measure_rules()? > MAX_RULE_SECONDS
    {
        misses.push(format!("rl-rdf takes over {MAX_RULE_SECONDS} s"));
    }
    for (name, jars, limit) in ENGINES {
        if chosen.is_empty() || chosen.iter().any(|choice| choice == name) {
            let (seconds, overhead) = measure(name, jars)?;
            if seconds > limit {
                misses.push(format!("{name} takes over {limit} s"));
            }
            if overhead > MAX_OVERHEAD {
                misses.push(format!("Lacuna adds over 10% to {name}"));
            }
        }
    }
    ensure!(misses.is_empty(), misses.join("; "));
    Ok(())
}

fn lubm_check() -> Command {
    let lubm = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/lubm");
    let mut command = Command::new(env!("CARGO_BIN_EXE_lacuna"));
    command.arg("check").arg(lubm.join("univ-bench.owl"));
    for number in 1..=15 {
        command
            .arg("--query")
            .arg(lubm.join(format!("queries/q{number:02}.rq")));
    }
    command
}

/// The median seconds of a check on `rl-rdf`.
fn measure_rules() -> Result<f64> {
    let check = || {
        let output = lubm_check().args(["--reasoner", "rl-rdf"]).output()?;
        ensure!(output.status.success(), "rl-rdf is not complete");
        Ok(())
    };
    let mut times = (0..ROUNDS)
        .map(|_| timed(check))
        .collect::<Result<Vec<_>>>()?;
    times.sort_by(|left, right| left.wall.total_cmp(&right.wall));
    println!("rl-rdf\n  check: {:.2} s", times[ROUNDS / 2].wall);
    Ok(times[ROUNDS / 2].wall)
}

/// The seconds of a check, and the share that they add to those of the bare adapter.
fn measure(name: &str, jars: &str) -> Result<(f64, f64)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let installed =
        env::var_os("LACUNA_HOME").map_or(root.join("target/lacuna-home"), PathBuf::from);
    let jars = std::path::absolute(installed.join("data/engines").join(jars))?;
    let home = tempfile::tempdir()?;
    let [settings, recordings] = ["settings", "recordings"].map(|name| home.path().join(name));
    fs::create_dir(&settings)?;
    fs::create_dir(&recordings)?;
    let set_up = format!("reasoner: {name:?}, classpath: [{jars:?}]");
    fs::write(
        settings.join("reasoners.ron"),
        format!(
            r#"(version: 1, reasoners: [(name: "plain", {set_up}), (name: "recorded", {set_up}, runtime: {:?})])"#,
            env::current_exe()?
        ),
    )?;
    let check = |flags: &[&str]| -> Result<()> {
        let mut command = lubm_check();
        command
            .env("LACUNA_HOME", home.path())
            .env(RECORDINGS, &recordings);
        let output = command
            .args(["--causes", "0", "--format", "json"])
            .args(flags)
            .output()?;
        ensure!(
            output.status.code() == Some(1)
                && !String::from_utf8(output.stdout)?.contains("\"undecided\""),
            "the check gave no verdicts: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(())
    };

    check(&["--reasoner", "recorded", "--no-cache"])?;
    let session = Session::read(&recordings)?;
    // This compiles the adapter and fills the cache.
    check(&["--reasoner", "plain"])?;
    let mut rounds = [const { Vec::new() }; 3];
    for _ in 0..ROUNDS {
        rounds[0].push(timed(|| check(&["--reasoner", "plain", "--no-cache"]))?);
        rounds[1].push(timed(|| session.replay())?);
        rounds[2].push(timed(|| check(&["--reasoner", "plain"]))?);
    }
    // A machine's speed drifts, so each check is compared with the replay that followed it.
    let pairs = rounds[0].iter().zip(&rounds[1]);
    let mut overheads: Vec<f64> = pairs
        .map(|(check, bare)| check.wall / bare.wall - 1.0)
        .collect();
    overheads.sort_by(f64::total_cmp);
    let overhead = overheads[ROUNDS / 2];
    let medians = rounds.map(|mut times| {
        times.sort_by(|left, right| left.wall.total_cmp(&right.wall));
        times[ROUNDS / 2]
    });
    println!("{name}, {} requests", session.requests.len());
    for (label, time) in ["check", "bare adapter", "check, cached"]
        .iter()
        .zip(medians)
    {
        let cpu = time
            .cpu
            .map_or(String::new(), |cpu| format!(", {cpu:.2} s of CPU"));
        println!("  {label}: {:.2} s{cpu}", time.wall);
    }
    let [least, median, most] =
        [overheads[0], overhead, overheads[ROUNDS - 1]].map(|share| 100.0 * share);
    println!("  Lacuna adds {median:.0}% ({least:.0}% to {most:.0}% in single rounds)");
    if let Ok(load) = fs::read_to_string("/proc/loadavg") {
        println!("  load average: {}", load.split(' ').next().unwrap_or(""));
    }
    Ok((medians[0].wall, overhead))
}

/// Writes its arguments and then each request to a file, and passes them on to `java`.
fn record(folder: &Path) -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let mut file = File::create(folder.join(std::process::id().to_string()))?;
    writeln!(file, "{}", serde_json::to_string(&arguments)?)?;
    let mut java = Command::new("java")
        .args(arguments)
        .stdin(Stdio::piped())
        .spawn()?;
    let mut input = java.stdin.take().context("no pipe")?;
    for line in io::stdin().lines() {
        let line = line? + "\n";
        file.write_all(line.as_bytes())?;
        input.write_all(line.as_bytes())?;
    }
    drop(input);
    java.wait()?;
    Ok(())
}

/// All that one check asked of an adapter.
#[derive(Default)]
struct Session {
    arguments: Vec<String>,
    load: String,
    requests: Vec<String>,
}

impl Session {
    fn read(folder: &Path) -> Result<Self> {
        let mut session = Self::default();
        for entry in fs::read_dir(folder)? {
            let text = fs::read_to_string(entry?.path())?;
            let mut lines = text.split_inclusive('\n').map(String::from);
            session.arguments = serde_json::from_str(&lines.next().context("no arguments")?)?;
            session.load = lines.next().context("no TBox")?;
            session.requests.extend(lines);
        }
        Ok(session)
    }

    fn replay(&self) -> Result<()> {
        let queue = Mutex::new(self.requests.iter());
        let next = || queue.lock().ok()?.next();
        let serve = || -> Result<()> {
            let mut java = Command::new("java")
                .args(&self.arguments)
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()?;
            let mut input = java.stdin.take().context("no pipe")?;
            let mut replies = BufReader::new(java.stdout.take().context("no pipe")?).lines();
            for request in [&self.load].into_iter().chain(std::iter::from_fn(next)) {
                input.write_all(request.as_bytes())?;
                let reply = replies.next().context("the adapter ended")??;
                ensure!(!reply.starts_with("{\"error\""), reply);
            }
            drop(input);
            java.wait()?;
            Ok(())
        };
        let cores = thread::available_parallelism()?.get();
        thread::scope(|scope| {
            let threads: Vec<_> = (0..cores).map(|_| scope.spawn(serve)).collect();
            threads
                .into_iter()
                .try_for_each(|thread| thread.join().expect("no thread panics"))
        })
    }
}

/// In seconds.
#[derive(Clone, Copy)]
struct Time {
    wall: f64,
    cpu: Option<f64>,
}

fn timed(work: impl FnOnce() -> Result<()>) -> Result<Time> {
    let (start, before) = (Instant::now(), cpu_of_children());
    work()?;
    Ok(Time {
        wall: start.elapsed().as_secs_f64(),
        cpu: cpu_of_children()
            .zip(before)
            .map(|(after, before)| after - before),
    })
}

/// Where the system says. These are `cutime` and `cstime` of proc(5), in hundredths of a second.
fn cpu_of_children() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let fields = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    fields
        .map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0))
        .sum()
}
