//! Why a file was refused.

use std::path::{Path, PathBuf};

/// A file that could not be read: which one, where and why.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map(|line| format!(", line {line}")).unwrap_or_default())]
pub struct LoadError {
    pub(crate) path: PathBuf,
    /// From 1.
    pub(crate) line: Option<usize>,
    pub(crate) cause: String,
}

/// A [`LoadError`] that has yet to be given its file.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub line: Option<usize>,
    pub cause: String,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self {
            line: None,
            cause: cause.into(),
        }
    }

    /// A fault at a byte offset of the text.
    pub fn at(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        let before = &text.as_bytes()[..offset.min(text.len())];
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        Self {
            line: Some(line),
            cause: cause.into(),
        }
    }

    pub fn in_file(self, path: &Path) -> LoadError {
        LoadError {
            path: path.to_owned(),
            line: self.line,
            cause: visible(self.cause.trim(), 400),
        }
    }
}

/// The start of a text that may be long, on one line, for a message.
pub(super) fn excerpt(text: &str) -> String {
    visible(
        text.trim_ascii_start().lines().next().unwrap_or_default(),
        60,
    )
}

/// Messages quote the file, which may hold anything: escape what cannot be seen, and keep it short.
fn visible(text: &str, length: usize) -> String {
    let mut shown = String::new();
    for (count, c) in text.chars().enumerate() {
        match c {
            _ if count == length => return shown + "…",
            ' ' | '\t' | '\n' => shown.push(' '),
            _ if c.is_control() || c.is_whitespace() => shown.extend(c.escape_unicode()),
            _ => shown.push(c),
        }
    }
    shown
}
