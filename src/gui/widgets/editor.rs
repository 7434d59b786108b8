//! A text editor with colours, completion from the ontology, and an error underlined in place.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{
    Color32, CompletionPopup, CompletionQuery, Id, Margin, RectAlign, Response, Stroke, Suggestion,
    TextEdit, TextFormat, Ui,
};

use super::code::{is_word, tokens};
use crate::gui::theme::{self, Palette};
use crate::owl::vocab::is_reserved;
use crate::owl::{Kind, Names, Ontology, local_name};

const SUGGESTIONS: usize = 8;

/// The classes and properties that can be completed.
pub(in crate::gui) struct Vocabulary(Vec<Word>);

struct Word {
    iri: String,
    short: String,
    /// The local name and the label, in lower case.
    keys: [String; 2],
    kind: Kind,
}

pub(in crate::gui) struct Editor<'a> {
    pub name: &'a str,
    pub id: Id,
    pub hint: &'a str,
    pub rows: usize,
    pub vocabulary: Option<&'a Vocabulary>,
    /// Whether the text is SPARQL or Turtle, where a name needs a prefix. Otherwise the text tells.
    pub is_rdf: bool,
    /// Line and column, from 1.
    pub error: Option<(usize, usize)>,
    /// Bytes to underline, each in its colour. The first that fits counts.
    pub marks: &'a [(Range<usize>, Color32)],
}

impl Vocabulary {
    pub fn new(ontology: &Ontology, names: &Names) -> Self {
        let words = ontology
            .entities
            .iter()
            .filter(|(iri, _)| !is_reserved(iri))
            .filter_map(|(iri, entity)| {
                let kind = [Kind::Class, Kind::ObjectProperty, Kind::DataProperty]
                    .into_iter()
                    .find(|&kind| entity.is(kind))?;
                let keys = [
                    local_name(iri),
                    entity.labels.first().map_or("", String::as_str),
                ]
                .map(str::to_lowercase);
                Some(Word {
                    iri: iri.clone(),
                    short: names.short(iri),
                    keys,
                    kind,
                })
            });
        let mut words: Vec<Word> = words.collect();
        words.sort_by(|a, b| (a.short.len(), &a.short).cmp(&(b.short.len(), &b.short)));
        Self(words)
    }

    fn suggest(&self, query: &CompletionQuery<'_>, is_rdf: bool) -> Vec<Suggestion> {
        let typed = query
            .word
            .rsplit([':', '\''])
            .next()
            .unwrap_or_default()
            .to_lowercase();
        let is_inside_word = query
            .text
            .chars()
            .nth(query.word_range.end.0)
            .is_some_and(is_word);
        if typed.chars().count() < 2
            || is_inside_word
            || query.word.starts_with(['?', '$', '<', '"', '#'])
        {
            return Vec::new();
        }
        let is_rdf =
            is_rdf || query.text.contains('{') || query.text.to_uppercase().contains("SELECT ");
        let starts = |word: &&Word| word.keys.iter().any(|key| key.starts_with(&typed));
        let holds = |word: &&Word| {
            typed.len() > 2 && !starts(word) && word.keys.iter().any(|key| key.contains(&typed))
        };
        let found = self
            .0
            .iter()
            .filter(starts)
            .chain(self.0.iter().filter(holds))
            .take(SUGGESTIONS);
        let suggestions: Vec<Suggestion> = found
            .map(|word| {
                let text = if is_rdf {
                    prefixed(&word.iri, query.text)
                } else {
                    word.short.clone()
                };
                Suggestion::new(text)
                    .content(word.short.clone())
                    .description(word.kind.to_string())
            })
            .collect();
        // A finished name must leave Enter to the text.
        if suggestions
            .iter()
            .any(|suggestion| suggestion.insert == query.word)
        {
            Vec::new()
        } else {
            suggestions
        }
    }
}

/// Under a prefix that the text declares, or else in full.
fn prefixed(iri: &str, text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    let shortened = words.windows(3).find_map(|window| {
        let is_declaration = window[0]
            .trim_start_matches('@')
            .eq_ignore_ascii_case("prefix");
        let local = iri.strip_prefix(window[2].strip_prefix('<')?.split_once('>')?.0)?;
        (is_declaration && local.chars().all(is_word)).then(|| format!("{}{local}", window[1]))
    });
    shortened.unwrap_or_else(|| format!("<{iri}>"))
}

impl Editor<'_> {
    pub fn ui(&self, ui: &mut Ui, text: &mut dyn egui::TextBuffer) -> Response {
        let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
            let mut job = self.job(Palette::of(ui), text.as_str());
            job.wrap.max_width = width;
            ui.painter().layout_job(job)
        };
        let edit = TextEdit::multiline(text)
            .font(theme::mono())
            .hint_text(self.hint.to_owned())
            .margin(Margin::symmetric(10, 8))
            .desired_rows(self.rows)
            .desired_width(f32::INFINITY)
            .layouter(&mut layouter);
        let has_focus = ui.memory(|memory| memory.has_focus(self.id));
        let vocabulary = self.vocabulary.filter(|_| has_focus);
        let mut offered = 0;
        let output = CompletionPopup::new(self.id)
            .word_boundary(|c| c.is_whitespace() || "(),;{}".contains(c))
            .align(RectAlign::BOTTOM_START)
            .max_height(260.0)
            .show(ui, edit, |query| {
                let suggestions = vocabulary
                    .map(|words| words.suggest(query, self.is_rdf))
                    .unwrap_or_default();
                offered = suggestions.len();
                suggestions
            });
        // egui keeps a popup as short as it last was, unless it is measured anew.
        if ui.data_mut(|data| {
            std::mem::replace(data.get_temp_mut_or_default::<usize>(self.id), offered)
        }) < offered
        {
            ui.memory_mut(egui::Memory::reset_areas);
        }
        output
            .text_edit
            .response
            .response
            .accessible_name(self.name)
    }

    fn job(&self, palette: &Palette, text: &str) -> LayoutJob {
        let wrong = self
            .error
            .map_or(0..0, |(line, column)| place(text, line, column));
        let mut job = LayoutJob::default();
        for (token, kind) in tokens(text) {
            let mut format = TextFormat {
                line_height: Some(19.0),
                ..TextFormat::simple(theme::mono(), kind.colour(palette))
            };
            let covers = |span: &Range<usize>| {
                job.text.len() < span.end && span.start < job.text.len() + token.len()
            };
            let marked = self.marks.iter().find(|it| covers(&it.0)).map(|it| it.1);
            if let Some(colour) = covers(&wrong).then_some(palette.bad).or(marked) {
                (format.underline, format.background) =
                    (Stroke::new(1.5, colour), palette.tint(colour));
            }
            job.append(token, 0.0, format);
        }
        if text.is_empty() {
            job.append(
                "",
                0.0,
                TextFormat {
                    line_height: Some(19.0),
                    ..TextFormat::simple(theme::mono(), palette.text)
                },
            );
        }
        job
    }
}

/// The bytes of the character at that place. An error at the very end marks the last one that shows.
fn place(text: &str, line: usize, column: usize) -> Range<usize> {
    let start: usize = text
        .split_inclusive('\n')
        .take(line.saturating_sub(1))
        .map(str::len)
        .sum();
    let at = text[start..]
        .char_indices()
        .nth(column.saturating_sub(1))
        .map_or(text.len(), |(at, _)| start + at);
    let at = at.min(text.trim_end().len().saturating_sub(1));
    at..at + 1
}
