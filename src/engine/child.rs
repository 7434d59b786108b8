//! A child process that ends, with all that it started, when it is dropped or Lacuna dies.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{self, Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::store::CREDENTIAL_VARIABLES;
use super::wait;
use crate::cancel::Cancel;
use crate::results::{EngineError, ProcessError, TimeLimit};

const ERROR_TAIL_BYTES: usize = 1500;

/// A longer line arrives in pieces, so that endless output cannot fill the memory.
const LINE_BYTES: u64 = 256 << 20;

/// How long a process that has closed its output gets to exit and finish its error output.
const LAST_WORDS: Duration = Duration::from_millis(300);

/// Threads serve the pipes, so a child that neither reads nor writes blocks nobody.
pub(super) struct Child {
    process: process::Child,
    tether: Option<Tether>,
    input: Sender<String>,
    pub lines: Receiver<String>,
    error_tail: Arc<Mutex<VecDeque<u8>>>,
    error_reader: JoinHandle<()>,
}

impl Child {
    pub fn spawn(mut command: Command) -> Result<Self, EngineError> {
        for variable in CREDENTIAL_VARIABLES {
            command.env_remove(variable);
        }
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let (mut process, tether) =
            Tether::spawn(&mut command).map_err(|error| ProcessError::CannotRun {
                program: command.get_program().display().to_string(),
                cause: error.to_string(),
            })?;
        let mut stdin = process.stdin.take().expect("piped above");
        let mut stdout = BufReader::new(process.stdout.take().expect("piped above"));
        let mut stderr = process.stderr.take().expect("piped above");

        let (input, to_write) = mpsc::channel::<String>();
        thread::spawn(move || {
            to_write
                .iter()
                .try_for_each(|text| stdin.write_all(text.as_bytes()))
        });

        let (read, lines) = mpsc::sync_channel(1);
        thread::spawn(move || {
            let mut line = Vec::new();
            while let Ok(1..) = stdout
                .by_ref()
                .take(LINE_BYTES)
                .read_until(b'\n', &mut line)
            {
                let text = String::from_utf8_lossy(line.trim_ascii());
                if !text.is_empty() && read.send(text.into_owned()).is_err() {
                    break;
                }
                line.clear();
            }
        });

        let error_tail = Arc::new(Mutex::new(VecDeque::new()));
        let tail = Arc::clone(&error_tail);
        let error_reader = thread::spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(length @ 1..) = stderr.read(&mut chunk) {
                let mut tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
                tail.extend(&chunk[..length]);
                let excess = tail.len().saturating_sub(ERROR_TAIL_BYTES);
                tail.drain(..excess);
            }
        });

        Ok(Self {
            process,
            tether: Some(tether),
            input,
            lines,
            error_tail,
            error_reader,
        })
    }

    /// A child that no longer reads shows by giving no reply.
    pub fn send_line(&self, line: String) {
        let _ = self.input.send(line + "\n");
    }

    /// How the process ended, if it does so soon.
    pub fn exit_status(&mut self, patience: Duration) -> Option<process::ExitStatus> {
        let start = Instant::now();
        loop {
            match self.process.try_wait() {
                Ok(None) if start.elapsed() < patience => thread::sleep(Duration::from_millis(2)),
                status => return status.ok().flatten(),
            }
        }
    }

    /// What became of a process that closed its output.
    pub fn ending(&mut self) -> ProcessError {
        match self.exit_status(LAST_WORDS) {
            Some(status) => ProcessError::Crashed(Some(status.to_string())),
            None => ProcessError::ClosedOutput,
        }
    }

    /// Ends the process, and adds the last of its error output to the cause.
    pub fn post_mortem(&mut self, cause: EngineError) -> EngineError {
        self.kill();
        let start = Instant::now();
        while !self.error_reader.is_finished() && start.elapsed() < LAST_WORDS {
            thread::sleep(Duration::from_millis(1));
        }
        let mut tail = self
            .error_tail
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let mut text = String::from_utf8_lossy(tail.make_contiguous()).into_owned();
        text.retain(|c| !c.is_control() || c == '\n' || c == '\t');
        match text.trim() {
            "" => cause,
            text => cause.causing(|cause| ProcessError::WithErrorOutput {
                cause,
                output: text.into(),
            }),
        }
    }

    fn kill(&mut self) {
        self.tether = None;
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.kill();
    }
}

/// Runs a tool to its end. `silence` is the longest that it may go without printing a line.
pub(super) fn run(
    command: Command,
    silence: Duration,
    cancel: &Cancel,
    on_line: &mut dyn FnMut(&str),
) -> Result<(), EngineError> {
    let program = command.get_program().display().to_string();
    let mut child = Child::spawn(command)?;
    let cause = loop {
        match wait::receive(&child.lines, TimeLimit::Silence(silence), cancel) {
            Ok(Some(line)) => on_line(&line),
            Ok(None) => match child.exit_status(Duration::from_secs(10)) {
                Some(status) if status.success() => return Ok(()),
                Some(status) => break ProcessError::Failed(status.to_string()).into(),
                None => break ProcessError::DidNotEnd.into(),
            },
            Err(EngineError::Cancelled) => return Err(EngineError::Cancelled),
            Err(cause) => break cause,
        }
    };
    Err(child.post_mortem(cause.causing(|cause| ProcessError::Tool { program, cause })))
}

/// A shell that leads the child's process group and kills the group when its input closes. The
/// kernel closes that pipe however Lacuna ends, and no signal handler could promise as much.
#[cfg(unix)]
struct Tether(process::Child);

#[cfg(unix)]
impl Tether {
    fn spawn(command: &mut Command) -> io::Result<(process::Child, Self)> {
        use std::os::unix::process::CommandExt;

        let leader = Command::new("/bin/sh")
            .args(["-c", "read -r line; kill -s KILL 0"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .map(Self)?;
        let child = command.process_group(leader.0.id().cast_signed()).spawn()?;
        Ok((child, leader))
    }
}

#[cfg(unix)]
impl Drop for Tether {
    fn drop(&mut self) {
        // `wait` closes the input first.
        let _ = self.0.wait();
    }
}

/// A job object, whose processes Windows ends when its last handle closes.
#[cfg(windows)]
struct Tether {
    _job: win32job::Job,
}

#[cfg(windows)]
impl Tether {
    fn spawn(command: &mut Command) -> io::Result<(process::Child, Self)> {
        use std::os::windows::io::AsRawHandle;
        use std::os::windows::process::CommandExt;

        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        let mut limits = win32job::ExtendedLimitInfo::new();
        limits.limit_kill_on_job_close();
        let job = win32job::Job::create_with_limit_info(&limits).map_err(io::Error::other)?;
        let mut child = command.creation_flags(CREATE_NO_WINDOW).spawn()?;
        if let Err(error) = job.assign_process(child.as_raw_handle() as isize) {
            let _ = child.kill();
            return Err(io::Error::other(error));
        }
        Ok((child, Self { _job: job }))
    }
}
