//! The time that one frame of the window takes, rendering aside: `cargo bench --bench frame`.
//!
//! It reads `AX.owl` and `G.owl` from `../shared/corpus/rewriting`, or from the folder that is given.
//! It fails if one frame in twenty takes 8 ms or more in any scene.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use egui::{Event, Key, Modifiers, Vec2};
use lacuna::HeadlessWindow;

const SIZE: Vec2 = Vec2::new(1920.0, 1080.0);
const FRAMES: usize = 300;
const BUDGET: Duration = Duration::from_millis(8);
const AX_Q5: &str = "Q(?0) <- Device(?0), assistsWith(?0,?1), PhysicalAbility(?1), affects(?2,?1), Quadriplegia(?2)";

fn main() -> Result<()> {
    let argument = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with("--"));
    let default = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/rewriting");
    let corpus = argument
        .map_or_else(default, PathBuf::from)
        .canonicalize()?;
    let home = tempfile::tempdir()?;
    let open = |ontology: &str, query: &str| -> Result<HeadlessWindow> {
        let (project, ontology) = (
            home.path().join(format!("{ontology}.ron")),
            corpus.join(ontology),
        );
        let text = format!(
            "(version: 1, ontologies: [{ontology:?}], queries: [(name: \"q\", text: {query:?})])"
        );
        std::fs::write(&project, text)?;
        Ok(HeadlessWindow::open(&project, home.path()))
    };
    println!(
        "{:<44} {:>6} {:>9} {:>9} {:>9}",
        "Scene", "frames", "median", "95%", "slowest"
    );
    let mut worst = Duration::ZERO;

    let mut window = open("AX.owl", AX_Q5)?;
    go_to(&mut window, "Rewriting", "32,921")?;
    worst = worst.max(measure(
        &mut window,
        "AX q5: 32,921 rules, during the run",
        true,
    )?);
    for (view, sign) in [
        ("Rewriting", "32,921"),
        ("Tests", "Failures only"),
        ("Counterexamples", "examples"),
        ("Overview", "Share of tests"),
    ] {
        go_to(&mut window, view, sign)?;
        worst = worst.max(measure(&mut window, &format!("AX q5: {view}"), false)?);
    }

    let mut window = open("G.owl", "Q(?0) <- Heme(?0)")?;
    go_to(&mut window, "Ontology", " classes")?;
    worst = worst.max(measure(&mut window, "G.owl: the class tree", false)?);
    window.frame(
        SIZE,
        vec![key(Modifiers::COMMAND | Modifiers::SHIFT, Key::R)],
    );
    worst = worst.max(measure(
        &mut window,
        "G.owl: the class tree, during a run",
        true,
    )?);

    ensure!(worst < BUDGET, "over 8 ms");
    Ok(())
}

fn key(modifiers: Modifiers, key: Key) -> Event {
    Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    }
}

/// Draws until the view is open and shows `sign`, so that no empty scene is measured.
fn go_to(window: &mut HeadlessWindow, view: &str, sign: &str) -> Result<()> {
    let (started, mut events) = (Instant::now(), Vec::new());
    loop {
        let texts = window.frame(SIZE, std::mem::take(&mut events));
        // Once in the side bar, and once as the title.
        match texts.iter().filter(|text| *text == view).count() {
            2.. if texts.iter().any(|text| text.contains(sign)) => return Ok(()),
            1 => events.push(key(Modifiers::COMMAND, Key::PageDown)),
            _ => {}
        }
        ensure!(
            started.elapsed().as_secs() < 300,
            "{view} never showed {sign:?}: {texts:?}"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Pages down in every frame, so that no row's text has been laid out before. Returns the 95th percentile.
fn measure(window: &mut HeadlessWindow, scene: &str, during_work: bool) -> Result<Duration> {
    while !during_work && window.is_working() {
        window.frame(SIZE, Vec::new());
        std::thread::sleep(Duration::from_millis(50));
    }
    let mut times = Vec::new();
    while times.len() < FRAMES && (!during_work || window.is_working()) {
        std::thread::sleep(Duration::from_millis(16));
        let (before, started) = (time_on_processor(), Instant::now());
        window.frame(SIZE, vec![key(Modifiers::NONE, Key::PageDown)]);
        let elapsed = started.elapsed();
        times.push(
            time_on_processor()
                .zip(before)
                .map_or(elapsed, |(after, before)| after - before),
        );
    }
    ensure!(
        times.len() >= 10,
        "{scene}: the run ended too soon to be measured"
    );
    times.sort();
    let [median, high, slowest] =
        [50, 95, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
    println!(
        "{scene:<44} {:>6} {median:>9.2?} {high:>9.2?} {slowest:>9.2?}",
        times.len()
    );
    Ok(high)
}

/// Of this thread, where the system tells it. Elsewhere, waiting for a core counts too.
fn time_on_processor() -> Option<Duration> {
    // Linux brings the count up to date only when the thread gives way.
    std::thread::yield_now();
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    statistics
        .split(' ')
        .next()?
        .parse()
        .ok()
        .filter(|&nanoseconds| nanoseconds > 0)
        .map(Duration::from_nanos)
}
