//! Text for a terminal. Colour and wrapping come and go with the terminal; the words stay the same.

use std::io::{self, Write};

use anyhow::{Result, anyhow};
use console::{Style, Term, measure_text_width};

use crate::report::visible;
use crate::verdict::Verdict;

/// A reader that stops early, such as `head`, is no error.
pub(super) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(anyhow!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}

pub(super) fn error(message: &str) {
    tell("error: ", &Style::new().red(), message);
}

pub(super) fn warn(message: &str) {
    tell("warning: ", &Style::new().yellow(), message);
}

pub(super) fn note(message: &str) {
    tell("", &Style::new(), message);
}

fn tell(label: &str, style: &Style, message: &str) {
    // With standard error closed, there is nobody left to tell.
    let _ = writeln!(
        io::stderr(),
        "{}{}",
        style.clone().for_stderr().bold().apply_to(label),
        visible(message)
    );
}

/// Text that is safe to print: the user's control characters are spelt out, and ours are colours.
#[derive(Clone, Debug, Default)]
pub(super) struct Span(String);

impl Span {
    pub fn plain(text: impl AsRef<str>) -> Self {
        Self(visible(text.as_ref()).replace(['\n', '\t'], " "))
    }

    pub fn bold(text: impl AsRef<str>) -> Self {
        Self::plain(text).styled(&Style::new().bold())
    }

    pub fn dim(text: impl AsRef<str>) -> Self {
        Self::plain(text).styled(&Style::new().dim())
    }

    /// `text` after the mark of the verdict, in its colour.
    pub fn marked(verdict: Verdict, text: impl std::fmt::Display) -> Self {
        let (mark, style) = match verdict {
            Verdict::Complete => ('✓', Style::new().green()),
            Verdict::Incomplete => ('✗', Style::new().red()),
            Verdict::Undecided => ('?', Style::new().yellow()),
        };
        Self::plain(format!("{mark} {text}")).styled(&style)
    }

    pub fn then(self, next: &Self) -> Self {
        Self(self.0 + &next.0)
    }

    pub fn width(&self) -> usize {
        measure_text_width(&self.0)
    }

    fn styled(self, style: &Style) -> Self {
        if self.0.is_empty() {
            self
        } else {
            Self(style.apply_to(self.0).to_string())
        }
    }
}

/// Standard output, put together line by line.
pub(super) struct Page {
    text: String,
    /// `None` in a file or a pipe, where a line stays whole for `grep`.
    width: Option<usize>,
}

impl Page {
    pub fn new() -> Self {
        let width = Term::stdout()
            .size_checked()
            .map(|(_, columns)| usize::from(columns).max(40));
        Self {
            text: String::new(),
            width,
        }
    }

    pub fn lines(&self) -> usize {
        self.text.lines().count()
    }

    pub fn width(&self) -> Option<usize> {
        self.width
    }

    pub fn line(&mut self, indent: usize, span: &Span) {
        self.text += format!("{:indent$}{}", "", span.0).trim_end();
        self.text.push('\n');
    }

    /// One empty line, however often it is asked for.
    pub fn gap(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    pub fn heading(&mut self, text: &str) {
        self.gap();
        self.line(0, &Span::bold(text));
    }

    /// `text` after `label`, with further lines hanging under its start.
    pub fn labelled(&mut self, indent: usize, label: &Span, text: &str) {
        let hang = indent + label.width();
        let room = self.width.map_or(usize::MAX, |width| {
            width.min(110).saturating_sub(hang).max(20)
        });
        let (mut start, mut line) = ((indent, label.clone()), String::new());
        for word in Span::plain(text).0.split(' ') {
            if self.width.is_some()
                && !line.is_empty()
                && measure_text_width(&line) + measure_text_width(word) >= room
            {
                self.line(start.0, &start.1.then(&Span(std::mem::take(&mut line))));
                start = (hang, Span::default());
            }
            line += word;
            line.push(' ');
        }
        self.line(start.0, &start.1.then(&Span(line)));
    }

    pub fn paragraph(&mut self, indent: usize, text: &str) {
        self.labelled(indent, &Span::default(), text);
    }

    pub fn bullet(&mut self, indent: usize, text: &str) {
        self.labelled(indent, &Span::plain("- "), text);
    }

    /// Aligned columns. A row may be shorter than the others.
    pub fn table(&mut self, indent: usize, rows: &[Vec<Span>]) {
        let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
        let widest = |column| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(Span::width)
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..columns).map(widest).collect();
        for row in rows {
            let padded = row
                .iter()
                .zip(&widths)
                .map(|(cell, width)| cell.0.clone() + &" ".repeat(width + 3 - cell.width()));
            self.line(indent, &Span(padded.collect()));
        }
    }

    pub fn print(self) -> Result<()> {
        print(&self.text)
    }
}
