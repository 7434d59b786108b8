//! One adapter process that holds the TBox.

use std::ffi::OsString;
use std::process::Command;
use std::time::Duration;

use super::child::Child;
use super::{Greeting, wait, wire};
use crate::cancel::Cancel;
use crate::results::{EngineError, ProcessError, ReplyFlaw, TimeLimit};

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
    pub greeting: Greeting,
}

impl Process {
    pub fn start(
        launch: &Launch,
        load_line: &str,
        timeout: Duration,
        cancel: &Cancel,
    ) -> Result<Self, EngineError> {
        let child = Child::spawn(launch.command())?;
        let mut process = Self {
            child,
            greeting: Greeting::default(),
        };
        let greeting = process
            .exchange(
                load_line.into(),
                TimeLimit::Start(timeout),
                cancel,
                wire::read_greeting,
            )
            .map_err(|error| error.causing(ProcessError::NotStarted))?;
        Ok(Self {
            greeting,
            ..process
        })
    }

    /// After anything but a reply or a refusal, the process is out of step and must be dropped.
    pub fn exchange<T>(
        &mut self,
        line: String,
        limit: TimeLimit,
        cancel: &Cancel,
        read: impl FnOnce(&str) -> Result<T, EngineError>,
    ) -> Result<T, EngineError> {
        let outcome = if let Ok(unasked) = self.child.lines.try_recv() {
            Err(wire::unreadable(&unasked, ReplyFlaw::Unasked))
        } else {
            self.child.send_line(line);
            wait::receive(&self.child.lines, limit, cancel).and_then(|reply| match reply {
                Some(reply) => read(&reply),
                None => Err(self.child.ending().into()),
            })
        };
        outcome.map_err(|error| {
            if error.is_breakdown() {
                self.child.post_mortem(error)
            } else {
                error
            }
        })
    }
}
