//! Colours for rules, SPARQL, Turtle and axioms. One loose tokeniser serves them all.

use egui::text::LayoutJob;
use egui::{Color32, Frame, Label, Margin, Response, TextFormat, Ui};

use crate::gui::theme::{self, Palette, RADIUS};

const KEYWORDS: [&str; 32] = [
    "SELECT",
    "ASK",
    "WHERE",
    "UNION",
    "PREFIX",
    "BASE",
    "DISTINCT",
    "INSERT",
    "select",
    "ask",
    "where",
    "union",
    "prefix",
    "@prefix",
    "and",
    "or",
    "not",
    "some",
    "only",
    "value",
    "min",
    "max",
    "exactly",
    "inverse",
    "Self",
    "SubClassOf",
    "EquivalentTo",
    "DisjointWith",
    "SubPropertyOf",
    "InverseOf",
    "Domain",
    "Range",
];

pub(in crate::gui) fn code_job(palette: &Palette, text: &str) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (token, colour) in tokens(palette, text) {
        job.append(
            token,
            0.0,
            TextFormat {
                valign: egui::Align::Center,
                ..TextFormat::simple(theme::mono(), colour)
            },
        );
    }
    job
}

pub(in crate::gui) fn code_ui(ui: &mut Ui, text: &str) -> Response {
    ui.add(Label::new(code_job(Palette::of(ui), text)).wrap())
}

pub(in crate::gui) fn code_block_ui(ui: &mut Ui, text: &str) {
    Frame::new()
        .fill(Palette::of(ui).page)
        .corner_radius(RADIUS)
        .inner_margin(Margin::symmetric(10, 7))
        .show(ui, |ui| {
            ui.take_available_width();
            code_ui(ui, text.trim_end());
        });
}

pub(super) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-' | ':')
}

/// The pieces add up to the text.
pub(super) fn tokens<'a>(
    palette: &'a Palette,
    mut rest: &'a str,
) -> impl Iterator<Item = (&'a str, Color32)> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let after = &rest[first.len_utf8()..];
        let run = |is_in: &dyn Fn(char) -> bool| {
            first.len_utf8() + after.find(|c| !is_in(c)).unwrap_or(after.len())
        };
        let (length, colour) = match first {
            '#' => (run(&|c| c != '\n'), palette.weak),
            '?' | '$' => (run(&is_word), palette.unnamed),
            '"' => (quoted(rest, first), palette.series[3]),
            '\'' => (quoted(rest, first), palette.text),
            '<' if after.starts_with('-') => (2, palette.accent),
            '<' => match run(&|c| !c.is_whitespace() && c != '>') {
                end if rest[end..].starts_with('>') => (end + 1, palette.series[3]),
                _ => (1, palette.weak),
            },
            '⊑' | '≡' | '⊓' | '⊔' | '∃' | '∀' | '¬' | '⊥' | '⊤' | '∘' | '|' => {
                (first.len_utf8(), palette.accent)
            }
            _ if first == '@' || is_word(first) => {
                let end = run(&is_word);
                (
                    end,
                    if KEYWORDS.contains(&&rest[..end]) {
                        palette.accent
                    } else {
                        palette.text
                    },
                )
            }
            _ => (first.len_utf8(), palette.weak),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some((token, colour))
    })
}

/// The length of the quoted text at the start. An unclosed one ends with its line.
fn quoted(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        match c {
            '\n' => return at,
            _ if c == quote && !is_escaped => return at + 1,
            _ => is_escaped = c == '\\' && !is_escaped,
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        /// The editor shows the tokens in place of the text, so a lost character would move the cursor.
        #[test]
        fn tokens_add_up_to_the_text(text in "[a-c?<>'\"\\\\#@⊑é漢 \n-]{0,24}") {
            let pieces: String = tokens(&theme::DARK, &text).map(|(token, _)| token).collect();
            prop_assert_eq!(pieces, text);
        }
    }
}
