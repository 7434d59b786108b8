//! What several views show in the same way.

use std::collections::BTreeMap;
use std::sync::Arc;

use egui::{Color32, CursorIcon, Label, Sense, Ui};
use oxrdfio::{RdfFormat, RdfParser, RdfSerializer};

use crate::gui::store::{Attempt, Command, Finding, Subject, Words};
use crate::gui::theme::{Palette, Tone};
use crate::gui::views::{Cx, Destination};
use crate::gui::widgets::{
    Standing, choice_ui, code_job, empty_ui, faint, focus_ring, graph_ui, marked_ui, note_ui,
    number, sentence,
};
use crate::logic::TEST_NAMESPACE;
use crate::results::{AxiomIndex, Node, Outcome, Term, Triple};

/// A pane lists so many things, and counts the rest.
pub(in crate::gui::views) const MAX_LISTED: usize = 40;

pub(in crate::gui::views) fn subject_choices(cx: &Cx<'_>) -> Vec<(Subject, String)> {
    cx.document
        .subjects()
        .into_iter()
        .map(|subject| (subject.clone(), subject.title().to_owned()))
        .collect()
}

/// For a layout that runs from right to left.
pub(in crate::gui::views) fn subject_ui(ui: &mut Ui, cx: &mut Cx<'_>) {
    let choices = subject_choices(cx);
    choice_ui(ui, "Query", cx.subject, &choices, 220.0);
    ui.weak("Query");
}

/// The result of the chosen query. If there is none, says so.
pub(in crate::gui::views) fn finding_ui(ui: &mut Ui, cx: &mut Cx<'_>) -> Option<Arc<Finding>> {
    let finding = cx.document.finding(cx.subject);
    if finding.is_none() {
        if cx.document.is_busy() {
            empty_ui(ui, "Not there yet", "Lacuna is still at work.", None);
        } else if empty_ui(
            ui,
            "No result yet",
            "This query has not been checked.",
            Some("Check it"),
        ) {
            cx.ask(Command::Check(vec![cx.subject.clone()]));
        }
    }
    finding
}

/// Stands in for something that is made on request. Returns whether it was asked for.
pub(in crate::gui::views) fn pending_ui(
    ui: &mut Ui,
    cx: &Cx<'_>,
    title: &str,
    text: &str,
    button: &str,
) -> bool {
    if cx.document.is_busy() {
        empty_ui(ui, "Lacuna is at work", text, None)
    } else {
        empty_ui(ui, title, text, Some(button))
    }
}

/// A value from another thread. If it is not there, says why.
pub(in crate::gui::views) fn ready_ui<T>(
    ui: &mut Ui,
    value: Option<Attempt<T>>,
    waiting: &str,
) -> Option<T> {
    match value {
        Some(Ok(value)) => return Some(value),
        Some(Err(error)) => note_ui(ui, Tone::Error, &sentence(&error)),
        None => _ = ui.label(faint(waiting)),
    }
    None
}

pub(in crate::gui::views) fn more_ui(ui: &mut Ui, total: usize) {
    if total > MAX_LISTED {
        ui.label(faint(format!("and {} more", number(total - MAX_LISTED))));
    }
}

/// Each leads to its place in the ontology.
pub(in crate::gui::views) fn axioms_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    axioms: &[AxiomIndex],
    are_known: bool,
) {
    if !are_known {
        ui.weak("This result is out of date. Run again to see the axioms.");
        return;
    }
    if axioms.is_empty() {
        ui.weak("No axiom is needed.");
    }
    for &index in axioms.iter().take(MAX_LISTED) {
        axiom_ui(ui, cx, index, "•");
    }
    more_ui(ui, axioms.len());
}

pub(in crate::gui::views) fn axiom_ui(ui: &mut Ui, cx: &mut Cx<'_>, index: AxiomIndex, mark: &str) {
    let (palette, ontology) = (Palette::of(ui), cx.words.loaded.ontology());
    let Some(file) = ontology
        .tbox
        .get(index)
        .map(|sourced| cx.words.file(sourced.file))
    else {
        return;
    };
    let mut job = code_job(palette, &cx.words.axiom(index));
    if ontology.files.len() > 1 {
        job.append(
            &file,
            10.0,
            egui::TextFormat::simple(crate::gui::theme::regular(12.0), palette.weak),
        );
    }
    let row = |ui: &mut Ui| {
        ui.add_sized([12.0, 16.0], Label::new(faint(mark)));
        ui.add(
            Label::new(job)
                .wrap()
                .selectable(false)
                .sense(Sense::click()),
        )
    };
    let layout = egui::Layout::left_to_right(egui::Align::Min);
    let response = ui
        .allocate_ui_with_layout(egui::vec2(ui.available_width(), 16.0), layout, row)
        .inner;
    focus_ring(ui, &response);
    if response
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text(format!("From {file}. Click to see it in the ontology."))
        .clicked()
    {
        cx.go(Destination::Axiom(index));
    }
}

/// Symbol, colour and word.
pub(in crate::gui::views) fn outcome_look(
    palette: &Palette,
    outcome: &Outcome,
) -> (&'static str, Color32, &'static str) {
    let (mark, colour) = match outcome {
        Outcome::Passed => ("✔", palette.good),
        Outcome::Missed(_) | Outcome::Wrong { .. } => ("✘", palette.bad),
        Outcome::Error(_) => ("⚠", palette.doubt),
        Outcome::NotRun => ("–", palette.weak),
    };
    (mark, colour, outcome.word())
}

pub(in crate::gui::views) fn outcome_ui(
    ui: &mut Ui,
    words: &Words,
    reasoner: &str,
    outcome: &Outcome,
    is_consistency: bool,
) {
    let (mark, colour, _) = outcome_look(Palette::of(ui), outcome);
    let what = words.outcome(outcome, is_consistency).in_window();
    marked_ui(ui, mark, colour, format!("{reasoner} {what}"));
}

pub(in crate::gui::views) fn asserted(abox: &[Triple]) -> Vec<(Triple, Standing)> {
    abox.iter()
        .map(|fact| (fact.clone(), Standing::Asserted))
        .collect()
}

/// A graph among the other things in a pane. `answer` holds the terms to mark.
pub(in crate::gui::views) fn facts_ui(
    ui: &mut Ui,
    words: &Words,
    facts: &[(Triple, Standing)],
    answer: &[Term],
) {
    graph_ui(ui, 170.0..=460.0, facts, answer, &|term| words.term(term));
}

pub(in crate::gui::views) fn copy(ui: &Ui, cx: &mut Cx<'_>, what: &str, text: String) {
    ui.copy_text(text);
    cx.messages.status = format!("Copied {what}.");
    ui.request_repaint();
}

/// The facts as a Turtle document, under those of the ontology's prefixes that they use.
pub(in crate::gui::views) fn turtle(abox: &[Triple], words: &Words) -> String {
    let mut by_subject = abox.to_vec();
    by_subject.sort_by(|a, b| a.0.cmp(&b.0));
    let ntriples = Triple::ntriples(&by_subject);
    let known = &words.loaded.ontology().prefixes;
    let mut prefixes = BTreeMap::<&str, String>::new();
    let terms = abox.iter().flat_map(|fact| {
        [
            &fact.0,
            if fact.is_class_assertion() {
                &fact.2
            } else {
                &fact.1
            },
            &fact.2,
        ]
    });
    for iri in terms.filter_map(|term| match term.node() {
        Node::Literal(literal) => (literal.language().is_none()
            && literal.datatype() != oxrdf::vocab::xsd::STRING)
            .then(|| literal.datatype().as_str()),
        _ => term.as_iri(),
    }) {
        let Some(namespace) = iri.rfind(['#', '/']).map(|end| &iri[..=end]) else {
            continue;
        };
        let own = known
            .iter()
            .filter(|prefix| prefix.1 == namespace)
            .map(|prefix| prefix.0.clone());
        let wished = (namespace == TEST_NAMESPACE).then(|| "ex".to_owned());
        let mut names = own
            .chain(wished)
            .chain((1..).map(|number| format!("ns{number}")));
        if !prefixes.contains_key(namespace) {
            let name = names.find(|name| !prefixes.values().any(|taken| taken == name));
            prefixes.extend(name.map(|name| (namespace, name)));
        }
    }
    let write = || -> Result<String, Box<dyn std::error::Error>> {
        let mut serializer = RdfSerializer::from_format(RdfFormat::Turtle);
        for (namespace, name) in &prefixes {
            serializer = serializer.with_prefix(name, *namespace)?;
        }
        let mut writer = serializer.for_writer(Vec::new());
        for quad in RdfParser::from_format(RdfFormat::NTriples).for_slice(ntriples.as_bytes()) {
            writer.serialize_quad(&quad?)?;
        }
        Ok(String::from_utf8(writer.finish()?)?.replace('\t', "    "))
    };
    // N-Triples is Turtle too.
    write().unwrap_or(ntriples)
}
