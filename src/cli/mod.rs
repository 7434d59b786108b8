//! The command line: flags in, text out. It has no logic of its own.

mod args;
mod check;
mod compare;
mod explained;
mod inquiries;
mod inspect;
mod matrix;
mod progress;
mod reasoners;
mod repair;
mod rewrite;
mod summary;
mod task;
mod terminal;
mod verdicts;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::{CommandFactory, Parser};

use args::{Cli, Command};

/// How the process ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    Incomplete = 1,
    BadInput = 2,
    Undecided = 3,
    /// What a shell reports after Ctrl-C.
    Cancelled = 130,
}

/// Runs the `lacuna` program on the arguments of this process.
pub fn run_command_line() -> ExitCode {
    let exit = run(Cli::parse()).unwrap_or_else(|error| {
        terminal::error(&error.to_string());
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

fn run(cli: Cli) -> Result<Exit> {
    match cli.command {
        None => window(cli.file),
        Some(Command::Check(args)) => check::run(&args),
        Some(Command::Rewrite(args)) => rewrite::run(&args),
        Some(Command::Suite(args)) => rewrite::suite(&args),
        Some(Command::Compare(args)) => compare::run(&args),
        Some(Command::Repair(args)) => repair::run(&args),
        Some(Command::Why(args)) => inquiries::why(&args),
        Some(Command::Guard(args)) => inquiries::guard(&args),
        Some(Command::Audit(args)) => inquiries::audit(&args),
        Some(Command::Generate(args)) => inquiries::generate(&args),
        Some(Command::Suggest(args)) => repair::suggest(&args),
        Some(Command::Inspect(args)) => inspect::run(&args),
        Some(Command::Reasoners(args)) => reasoners::run(&args),
        Some(Command::Completions { shell }) => {
            // Into memory, since the generator panics on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "lacuna", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))?;
            Ok(Exit::Success)
        }
    }
}

fn window(file: Option<PathBuf>) -> Result<Exit> {
    let name = file
        .as_ref()
        .map_or("FILE".into(), |file| file.to_string_lossy());
    if file.as_ref().is_some_and(|file| !file.exists()) && !name.starts_with("sample:") {
        bail!(
            "{name}: there is no such file, and no such command. `lacuna --help` lists the commands"
        );
    }
    let instead = format!("`lacuna check {name}` gives the verdicts in the terminal");
    if !cfg!(feature = "gui") {
        bail!("this Lacuna was built without its window (the `gui` feature). {instead}");
    }
    if !has_display() {
        bail!("there is no display to open the window on. {instead}");
    }
    #[cfg(feature = "gui")]
    if let Err(cause) = crate::gui::run(file) {
        bail!("the window could not be opened: {cause}. {instead}");
    }
    Ok(Exit::Success)
}

fn has_display() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
            .into_iter()
            .any(is_set)
}
