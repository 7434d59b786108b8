//! Reasons are written for the command line. This puts them in the window's words, with a way to
//! each thing that they advise.

use egui::{Color32, Frame, Margin, Ui, WidgetText};

use super::knob::Knob;
use super::{Cx, Place, View};
use crate::gui::store::Words;
use crate::gui::theme::Palette;
use crate::gui::widgets::{Token, faint, marked_ui, tokens};

pub(super) struct Reason {
    pub text: String,
    leads: Vec<Lead>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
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
        let pieces = text.split_inclusive(['“', '”', '{', '}']);
        let text: String = pieces
            .map(|piece| match piece.ends_with(['”', '}']) {
                true => restyled(piece, words),
                false => piece.to_owned(),
            })
            .collect();
        Self::without_commands(text)
    }

    fn without_commands(mut text: String) -> Self {
        let mut leads = Vec::new();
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
        leads.dedup();
        Self { text, leads }
    }

    /// `indent` lines them up with the text above.
    pub fn leads_ui(&self, ui: &mut Ui, cx: &mut Cx<'_>, indent: i8) {
        let margin = Margin {
            left: indent,
            ..Margin::ZERO
        };
        for lead in &self.leads {
            let (title, place) = match *lead {
                Lead::Option(knob) => (format!("Options › {}", knob.title()), Place::Option(knob)),
                Lead::Unread => ("Ontology › Not read".to_owned(), Place::Unread),
                Lead::Reasoners => (
                    "Reasoners › Real engines".to_owned(),
                    Place::View(View::Reasoners),
                ),
            };
            let link = Frame::new()
                .inner_margin(margin)
                .show(ui, |ui| ui.link(title));
            if link.inner.clicked() {
                cx.go(place);
            }
        }
    }
}

pub(super) fn reason_ui(ui: &mut Ui, cx: &mut Cx<'_>, text: &str) {
    let reason = Reason::new(text, &cx.words);
    ui.label(&reason.text);
    reason.leads_ui(ui, cx, 0);
}

/// Beside a symbol, in the look that `style` gives.
pub(super) fn marked_reason_ui<T: Into<WidgetText>>(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    (mark, colour): (&str, Color32),
    text: &str,
    style: impl FnOnce(String) -> T,
) {
    let reason = Reason::new(text, &cx.words);
    marked_ui(ui, mark, colour, style(reason.text.clone()));
    reason.leads_ui(ui, cx, 20);
}

pub(super) fn reason_bullet_ui(ui: &mut Ui, cx: &mut Cx<'_>, text: &str) {
    marked_reason_ui(ui, cx, ("•", Palette::of(ui).weak), text, faint);
}

/// An axiom, a rule or facts, with names or labels as the user has chosen.
pub(super) fn restyled(code: &str, words: &Words) -> String {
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
            let reason = Reason::without_commands(given.to_owned());
            assert_eq!((reason.text.as_str(), reason.leads), (text, vec![lead]));
        }
    }
}
