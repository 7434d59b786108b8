//! One class or property: its verdicts, their evidence, and its axioms.

use std::collections::BTreeMap;

use egui::Ui;

use super::hierarchy::Node;
use super::unsatisfiable::Proofs;
use crate::gui::store::{Command, Finding, Subject};
use crate::gui::theme::{self, BODY, GAP, Palette, symbol};
use crate::gui::views::parts::argument::{Suite, argument_ui};
use crate::gui::views::parts::reason::{marked_reason_ui, reason_ui};
use crate::gui::views::parts::shared::axioms_ui;
use crate::gui::views::{Cx, Destination};
use crate::gui::widgets::{code_ui, faint, indented_ui, section_ui, strong};
use crate::owl::NameStyle;
use crate::project::QuerySource;
use crate::verdict::{Cell, EntityVerdict, Proof, Verdict};
use crate::words::{Goal, Prose};

pub(super) struct Chosen<'a> {
    pub node: &'a Node,
    pub is_class: bool,
    pub finding: Option<&'a Finding>,
    /// Of each reasoner.
    pub verdicts: Vec<(&'a Cell, &'a EntityVerdict)>,
}

pub(super) fn entity_ui(ui: &mut Ui, cx: &mut Cx<'_>, chosen: &Chosen<'_>, proofs: &mut Proofs) {
    let (
        Node {
            iri, name, axioms, ..
        },
        words,
    ) = (chosen.node, cx.words.clone());
    ui.label(egui::RichText::new(name).font(theme::bold(BODY + 1.0)));
    ui.add_space(-GAP / 2.0);
    let label = words
        .loaded
        .ontology()
        .entities
        .get(iri)
        .and_then(|entity| entity.labels.first())
        .filter(|_| words.style == NameStyle::Names);
    ui.label(faint(
        label.map_or(iri.clone(), |label| format!("“{label}”\n{iri}")),
    ));
    if ui
        .button("Check it as a query")
        .on_hover_text("Adds a query for its members, and runs it")
        .clicked()
    {
        let variables = if chosen.is_class { "?x" } else { "?x, ?y" };
        let text = format!("Q({variables}) <- {name}({variables})");
        let subject = cx.document.add_query(
            name.trim_matches(['\'', '<', '>']),
            "",
            QuerySource::Text(text),
        );
        cx.ask(Command::Check(vec![subject.clone()]));
        cx.go(Destination::Query(subject));
    }
    let Some(finding) = chosen.finding else {
        return;
    };
    let told = cx.words.about(&finding.basis);
    if let Some(empty) = finding
        .result
        .unsatisfiable
        .iter()
        .find(|it| it.iri == *iri)
    {
        proofs.ui(ui, cx, finding, empty);
    }
    section_ui(ui, "Asking for its members");
    let is_stale = cx
        .document
        .staleness(&Subject::Ground, &finding.basis)
        .is_some();
    let mut first_with = BTreeMap::new();
    for &(cell, entity) in &chosen.verdicts {
        let what: Prose = match entity.verdict() {
            Verdict::Complete => "finds them all".into(),
            Verdict::Incomplete => "misses one on this data:".into(),
            Verdict::Undecided => {
                let reason = told.prose(entity.reasons());
                match *first_with
                    .entry(reason.to_string())
                    .or_insert(&cell.reasoner)
                {
                    first if *first == cell.reasoner => Prose::from("is undecided. ").then(reason),
                    first => format!("is undecided, for the same reason as {first}.").into(),
                }
            }
        };
        let colour = match is_stale {
            true => Palette::of(ui).weak,
            false => Palette::of(ui).verdict(entity.verdict()),
        };
        let mark = (symbol(entity.verdict()), colour);
        let text = Prose::from(format!("{} ", cell.reasoner)).then(what);
        marked_reason_ui(ui, cx, mark, &text, egui::RichText::new);
        example_ui(ui, cx, cell, entity.counterexample());
        let Some(conditional) = entity.conditional() else {
            continue;
        };
        // The data above already meets the conditions.
        if conditional.finding == entity.finding {
            continue;
        }
        if let Some(prose) = conditional.beside(entity.verdict(), &told) {
            indented_ui(ui, 20, |ui| reason_ui(ui, cx, &prose));
            example_ui(ui, cx, cell, conditional.finding.counterexample());
        }
    }
    arguments_ui(ui, cx, chosen, finding);
    section_ui(ui, "Axioms that mention it");
    if axioms.is_empty() {
        ui.weak("None.");
    } else if words.loaded.ontology().entities.contains_key(iri) {
        axioms_ui(ui, cx, axioms, true);
    }
}

fn example_ui(ui: &mut Ui, cx: &mut Cx<'_>, cell: &Cell, index: Option<usize>) {
    let Some((index, example)) = index.and_then(|at| Some((at, cell.counterexamples().get(at)?)))
    else {
        return;
    };
    ui.add_space(-GAP / 2.0);
    indented_ui(ui, 20, |ui| {
        ui.horizontal_wrapped(|ui| {
            code_ui(ui, &cx.words.facts(&example.abox));
            let name = format!("Why {} misses it", cell.reasoner);
            if ui.link("Why?").accessible_name(name).clicked() {
                cx.go(Destination::Example {
                    subject: Subject::Ground,
                    reasoner: cell.reasoner.clone(),
                    index,
                });
            }
        });
    });
}

/// Reasoners with the same proof share it.
fn arguments_ui(ui: &mut Ui, cx: &mut Cx<'_>, chosen: &Chosen<'_>, finding: &Finding) {
    let mut groups: Vec<(Option<&Proof>, Vec<&str>)> = Vec::new();
    for &(cell, entity) in &chosen.verdicts {
        let proof = match entity.conditional().and_then(|it| it.finding.proof()) {
            None if entity.verdict() == Verdict::Complete => entity.proof(),
            None => continue,
            conditional => conditional,
        };
        match groups.iter_mut().find(|group| group.0 == proof) {
            Some(group) => group.1.push(&cell.reasoner),
            None => groups.push((proof, vec![&cell.reasoner])),
        }
    }
    if !groups.is_empty() {
        section_ui(ui, Goal::Members.heading());
    }
    for (proof, reasoners) in groups {
        let is_plain = chosen
            .verdicts
            .iter()
            .any(|it| it.0.reasoner == reasoners[0] && it.1.verdict() == Verdict::Complete);
        let aside = if is_plain { "" } else { ", under conditions" };
        ui.label(strong(format!("{}{aside}", reasoners.join(", "))));
        let suite = Suite::of(&Subject::Ground, &finding.result);
        ui.push_id(reasoners[0], |ui| {
            argument_ui(ui, cx, proof, Goal::Members, Some(suite))
        });
    }
}
