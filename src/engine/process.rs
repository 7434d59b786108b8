//! One adapter process that holds the TBox.

use std::ffi::OsString;
use std::process::Command;
use std::time::Duration;

use super::child::Child;
use super::{Failure, wait, wire};
use crate::cancel::Cancel;

/// How to start an adapter.
#[derive(Debug, Default)]
pub(super) struct Launch {
    pub program: OsString,
    pub arguments: Vec<OsString>,
    pub environment: Vec<(&'static str, OsString)>,
}

impl Launch {
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command
            .args(&self.arguments)
            .envs(self.environment.iter().cloned());
        command
    }
}

pub(super) struct Process {
    child: Child,
    pub version: String,
}

impl Process {
    pub fn start(
        launch: &Launch,
        load_line: &str,
        timeout: Duration,
        cancel: &Cancel,
    ) -> Result<Self, Failure> {
        let child = Child::spawn(launch.command())?;
        let mut process = Self {
            child,
            version: String::new(),
        };
        match process.exchange(load_line.into(), timeout, cancel, wire::read_version) {
            Ok(version) => Ok(Self { version, ..process }),
            Err(Failure::Refused(cause) | Failure::Broken(cause)) => {
                Err(Failure::Broken(format!("did not start: {cause}")))
            }
            Err(Failure::Cancelled) => Err(Failure::Cancelled),
        }
    }

    /// After anything but a reply or a refusal, the process is out of step and must be dropped.
    pub fn exchange<T>(
        &mut self,
        line: String,
        timeout: Duration,
        cancel: &Cancel,
        read: impl FnOnce(&str) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let outcome = if let Ok(unasked) = self.child.lines.try_recv() {
            Err(wire::unreadable(&unasked, "nothing was asked"))
        } else {
            self.child.send_line(line);
            wait::receive(&self.child.lines, timeout, cancel).and_then(|reply| match reply {
                Some(reply) => read(&reply),
                None => Err(Failure::Broken(self.child.ending())),
            })
        };
        outcome.map_err(|failure| match failure {
            Failure::Broken(cause) => Failure::Broken(self.child.post_mortem(&cause)),
            other => other,
        })
    }
}
