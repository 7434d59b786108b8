//! Reasons are written for the command line. This puts them in the window's words, with a way to
//! each thing that they advise.

use egui::{Color32, Label, Order, RichText, Ui};
use indexmap::IndexSet;

use super::knob::Knob;
use super::{Cx, Place, View};
use crate::gui::store::Words;
use crate::gui::theme::Palette;
use crate::gui::widgets::{Token, beside_mark_ui, code_block_ui, code_job, faint, tokens};

pub(super) struct Reason {
    pieces: Vec<Piece>,
    leads: IndexSet<Lead>,
}

enum Piece {
    Prose(String),
    /// An axiom or a rule, which the text has in quotation marks.
    Code(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Lead {
    Option(Knob),
    Unread,
    Reasoners,
}

const PHRASES: [(&str, &str, Lead); 4] = [
    ("; inspect lists them", "", Lead::Unread),
    (
        "was not read, and could",
        "was not read, and could",
        Lead::Unread,
    ),
    ("; `lacuna reasoners` lists them", "", Lead::Reasoners),
    (
        "timed out after",
        "timed out after",
        Lead::Option(Knob::Timeout),
    ),
];

impl Reason {
    pub fn new(text: &str, words: &Words) -> Self {
        Self::read(text, &|code| restyled(code, words))
    }

    fn read(text: &str, restyle: &dyn Fn(&str) -> String) -> Self {
        let (mut pieces, mut leads) = (Vec::new(), Vec::new());
        for piece in text.split_inclusive(['“', '”']) {
            pieces.push(match piece.strip_suffix('”') {
                Some(code) => Piece::Code(restyle(code)),
                None => {
                    // Data stands in braces.
                    let parts = piece.trim_end_matches('“').split_inclusive(['{', '}']);
                    let prose = parts.map(|part| match part.ends_with('}') {
                        true => restyle(part),
                        false => part.to_owned(),
                    });
                    Piece::Prose(without_commands(prose.collect(), &mut leads))
                }
            });
        }
        let leads: IndexSet<Lead> = leads.into_iter().collect();
        Self { pieces, leads }
    }

    /// For places that have room for a sentence only.
    pub fn text(&self) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Prose(text) => text.clone(),
            Piece::Code(text) => format!("“{text}”"),
        };
        self.pieces.iter().map(text).collect()
    }

    fn ui(&self, ui: &mut Ui, cx: &mut Cx<'_>, style: fn(String) -> RichText) {
        // A tooltip has to fit on the screen, and a link would keep it open.
        let is_brief = ui.layer_id().order == Order::Tooltip;
        for piece in &self.pieces {
            match piece {
                Piece::Code(text) if is_brief => {
                    ui.add(Label::new(code_job(Palette::of(ui), text)).truncate());
                }
                Piece::Code(text) => code_block_ui(ui, text),
                Piece::Prose(text) => match text.trim_start_matches(['.', ';', ' ']) {
                    "" => {}
                    text => _ = ui.label(style(text.to_owned())),
                },
            }
        }
        for lead in self.leads.iter().filter(|_| !is_brief) {
            let (title, place) = match *lead {
                Lead::Option(knob) => (format!("Options › {}", knob.title()), Place::Option(knob)),
                Lead::Unread => ("Ontology › Not read".to_owned(), Place::Unread),
                Lead::Reasoners => (
                    "Reasoners › Real engines".to_owned(),
                    Place::View(View::Reasoners),
                ),
            };
            if ui.link(title).clicked() {
                cx.go(place);
            }
        }
    }
}

fn without_commands(mut text: String, leads: &mut Vec<Lead>) -> String {
    for (phrase, instead, lead) in PHRASES {
        if text.contains(phrase) {
            text = text.replace(phrase, instead);
            leads.push(lead);
        }
    }
    if let Some((before, rest)) = text.split_once("run `lacuna reasoners install ")
        && let Some((name, after)) = rest.split_once('`')
    {
        text = format!("{before}install {name} under Reasoners{after}");
        leads.push(Lead::Reasoners);
    }
    for knob in Knob::ALL {
        let flag = knob.flag();
        if text.contains(flag) {
            text = text
                .replace(&format!("pass {flag}"), &format!("switch on {flag}"))
                .replace(flag, &format!("the option “{}”", knob.title()));
            leads.push(Lead::Option(knob));
        }
    }
    text
}

pub(super) fn reason_ui(ui: &mut Ui, cx: &mut Cx<'_>, text: &str) {
    Reason::new(text, &cx.words).ui(ui, cx, RichText::new);
}

/// Beside a symbol, in the look that `style` gives.
pub(super) fn marked_reason_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    (mark, colour): (&str, Color32),
    text: &str,
    style: fn(String) -> RichText,
) {
    let reason = Reason::new(text, &cx.words);
    beside_mark_ui(ui, mark, colour, |ui| {
        ui.vertical(|ui| reason.ui(ui, cx, style))
    });
}

pub(super) fn reason_bullet_ui(ui: &mut Ui, cx: &mut Cx<'_>, text: &str) {
    marked_reason_ui(ui, cx, ("•", Palette::of(ui).weak), text, faint);
}

/// An axiom, a rule or facts, with names or labels as the user has chosen.
fn restyled(code: &str, words: &Words) -> String {
    let restyle = |(token, kind)| match kind {
        Token::Name | Token::Iri => words.restyled(token),
        _ => token,
    };
    tokens(code).map(restyle).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_and_flags_become_places_in_the_window() {
        for (given, text, lead) in [
            (
                "use an empty store, or pass --allow-other-data",
                "use an empty store, or switch on the option “Test a store although it holds other data”",
                Lead::Option(Knob::OtherData),
            ),
            (
                "not installed: run `lacuna reasoners install owlrl`, or set it up",
                "not installed: install owlrl under Reasoners, or set it up",
                Lead::Reasoners,
            ),
            (
                "Part of a.ttl was not read, and could matter. The same goes for 2 other parts; inspect lists them.",
                "Part of a.ttl was not read, and could matter. The same goes for 2 other parts.",
                Lead::Unread,
            ),
        ] {
            let reason = Reason::read(given, &str::to_owned);
            assert_eq!(reason.text(), text);
            assert_eq!(Vec::from_iter(reason.leads), [lead]);
        }
    }
}
