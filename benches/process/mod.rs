//! Times the `lacuna` binary as a whole process.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

pub struct Usage {
    pub seconds: f64,
    /// The most that was resident, where the system says.
    pub megabytes: Option<f64>,
}

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.megabytes {
            Some(megabytes) => write!(f, "{:.2} s, {megabytes:.0} MB", self.seconds),
            None => write!(f, "{:.2} s, memory not measured", self.seconds),
        }
    }
}

pub fn lacuna() -> Command {
    Command::new(env!("CARGO_BIN_EXE_lacuna"))
}

/// The median of three runs. The last one's standard output is left in `output`.
pub fn median(command: &mut Command, output: &Path) -> Result<Usage> {
    let mut runs = (0..3)
        .map(|_| once(command, output))
        .collect::<Result<Vec<_>>>()?;
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(1))
}

fn once(command: &mut Command, output: &Path) -> Result<Usage> {
    let start = Instant::now();
    let mut child = command
        .stdout(fs::File::create(output)?)
        .stderr(Stdio::null())
        .spawn()?;
    let mut megabytes = None;
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        megabytes = peak_megabytes(child.id()).or(megabytes);
        std::thread::sleep(Duration::from_millis(2));
    };
    ensure!(
        matches!(status.code(), Some(0 | 1 | 3)),
        "{command:?} ended with {status}"
    );
    Ok(Usage {
        seconds: start.elapsed().as_secs_f64(),
        megabytes,
    })
}

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}
