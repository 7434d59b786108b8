//! Keeps the user's text from being taken for anything else.

use std::fmt::Write;

/// Spells out the characters that would steer a terminal, reorder a line, or make XML ill-formed.
pub(crate) fn visible(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.replace("\r\n", "\n").chars() {
        let steers = c.is_control() && !matches!(c, '\n' | '\t');
        if steers
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
        {
            let _ = write!(out, "\\u{:04X}", u32::from(c));
        } else {
            out.push(c);
        }
    }
    out
}

/// Text for one line, or one table cell, of GitHub-flavoured Markdown.
pub(super) fn markdown(text: &str) -> String {
    let text = visible(text);
    let text = text.trim();
    let first_after_number = text.find(|c: char| !c.is_ascii_digit());
    let mut out = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let is_markup = match c {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '&' | '~' | '#' | '$' | '@' => {
                true
            }
            '-' | '+' | '=' => at == 0,
            ':' => after.starts_with("//"),
            '.' if before.ends_with("www") => true,
            '.' | ')' => {
                at > 0 && first_after_number == Some(at) && after.starts_with(char::is_whitespace)
            }
            _ => false,
        };
        if is_markup {
            out.push('\\');
        }
        out.push(if c == '\n' { ' ' } else { c });
    }
    out
}

/// A Markdown code block whose fence is longer than any that `text` holds.
pub(super) fn fenced(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}\n{}\n{fence}", visible(text.trim_end()))
}

/// A spreadsheet cell that is never run as a formula.
pub(super) fn cell(text: &str) -> String {
    let text = visible(text);
    let is_formula = text
        .trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{text}") } else { text }
}
