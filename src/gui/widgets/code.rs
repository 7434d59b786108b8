//! Colours for rules, SPARQL, Turtle and axioms. One loose tokeniser serves them all.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{Color32, Frame, Galley, Label, Margin, Response, TextFormat, Ui};

use crate::gui::theme::{self, Palette, RADIUS};

const KEYWORDS: [&str; 44] = [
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
    "DisjointUnionOf",
    "DisjointClasses",
    "DisjointProperties",
    "EquivalentClasses",
    "EquivalentProperties",
    "Functional",
    "InverseFunctional",
    "Reflexive",
    "Irreflexive",
    "Symmetric",
    "Asymmetric",
    "Transitive",
];

#[derive(Clone, Copy, PartialEq)]
pub(in crate::gui) enum Token {
    /// Punctuation, space and comments.
    Filler,
    Variable,
    Literal,
    Iri,
    Name,
    Keyword,
}

impl Token {
    pub(super) fn colour(self, palette: &Palette) -> Color32 {
        match self {
            Self::Filler => palette.weak,
            Self::Variable => palette.unnamed,
            Self::Literal | Self::Iri => palette.series[3],
            Self::Name => palette.text,
            Self::Keyword => palette.accent,
        }
    }
}

pub(in crate::gui) fn code_job(palette: &Palette, text: &str) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (token, kind) in tokens(text) {
        job.append(
            token,
            0.0,
            TextFormat {
                valign: egui::Align::Center,
                ..TextFormat::simple(theme::mono(), kind.colour(palette))
            },
        );
    }
    job
}

/// Colours one line that was laid out in a single colour. Shaping each token by itself, as a job
/// with many sections does, takes several times as long.
pub(super) fn coloured(palette: &Palette, plain: &Galley) -> Galley {
    let mut galley = plain.clone();
    let mut colours = tokens(plain.text())
        .flat_map(|(token, kind)| token.chars().map(move |_| kind.colour(palette)));
    for placed in &mut galley.rows {
        let row = Arc::make_mut(&mut placed.row);
        for (glyph, colour) in row.glyphs.iter().zip(&mut colours) {
            let corners = if glyph.uv_rect.is_nothing() { 0 } else { 4 };
            let own = row.visuals.mesh.vertices.iter_mut();
            for vertex in own.skip(glyph.first_vertex as usize).take(corners) {
                vertex.color = colour;
            }
        }
    }
    galley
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
pub(in crate::gui) fn tokens(mut rest: &str) -> impl Iterator<Item = (&str, Token)> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let after = &rest[first.len_utf8()..];
        let run = |is_in: &dyn Fn(char) -> bool| {
            first.len_utf8() + after.find(|c| !is_in(c)).unwrap_or(after.len())
        };
        let (length, kind) = match first {
            '#' => (run(&|c| c != '\n'), Token::Filler),
            '?' | '$' => (run(&is_word), Token::Variable),
            '"' => (quoted(rest, first), Token::Literal),
            '\'' => (quoted(rest, first), Token::Name),
            '<' if after.starts_with('-') => (2, Token::Keyword),
            '<' => match run(&|c| !c.is_whitespace() && c != '>') {
                end if rest[end..].starts_with('>') => (end + 1, Token::Iri),
                _ => (1, Token::Filler),
            },
            '⊑' | '≡' | '⊓' | '⊔' | '∃' | '∀' | '¬' | '⊥' | '⊤' | '∘' | '⇒' | '|' => {
                (first.len_utf8(), Token::Keyword)
            }
            _ if first == '@' || is_word(first) => {
                let end = run(&is_word);
                (
                    end,
                    if KEYWORDS.contains(&rest[..end].trim_end_matches(':')) {
                        Token::Keyword
                    } else {
                        Token::Name
                    },
                )
            }
            _ => (first.len_utf8(), Token::Filler),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some((token, kind))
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
            let pieces: String = tokens(&text).map(|(token, _)| token).collect();
            prop_assert_eq!(pieces, text);
        }
    }
}
