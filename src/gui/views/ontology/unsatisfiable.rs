//! Classes and properties that can have no members, and why.

use egui::Ui;

use crate::explain::Explanation;
use crate::gui::store::{Derived, Finding};
use crate::gui::theme::Tone;
use crate::gui::views::parts::proof::proof_ui;
use crate::gui::views::parts::reason::reason_ui;
use crate::gui::views::{Cx, Destination};
use crate::gui::widgets::{banner_ui, faint, note_ui, some_of};
use crate::results::Unsatisfiable;
use crate::words::no_members;

/// A banner names so many, and counts the rest.
const NAMED: usize = 4;

/// The proof of the one that is shown, by the ontology and the IRI.
#[derive(Default)]
pub(super) struct Proofs(Derived<(u64, String), Option<Explanation>>);

/// Its button leads to the one after `shown`.
pub(in crate::gui::views) fn unsatisfiable_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    finding: &Finding,
    shown: Option<&str>,
) {
    let all = finding.result.roots_first();
    if all.is_empty() {
        return;
    }
    let names = some_of(all.iter().map(|it| cx.words.short(&it.iri)), NAMED);
    let at = all.iter().position(|it| Some(it.iri.as_str()) == shown);
    banner_ui(ui, Tone::Warning, &no_members(&names), |ui| {
        let title = match at {
            None => "See why",
            Some(_) if all.len() > 1 => "See the next",
            Some(_) => return,
        };
        if ui.button(title).clicked() {
            let iri = all[at.map_or(0, |at| (at + 1) % all.len())].iri.clone();
            let mut entities = finding.result.cells.iter().flat_map(|it| it.entities());
            let is_class = entities
                .find(|it| it.iri == iri)
                .is_none_or(|it| it.is_class);
            cx.go(Destination::Entity { iri, is_class });
        }
    });
}

impl Proofs {
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, finding: &Finding, empty: &Unsatisfiable) {
        let proof = if cx.document.has_axioms_of(&finding.basis) {
            self.0
                .get(cx.workers, (cx.words.loaded.id, empty.iri.clone()), || {
                    let (setting, empty) =
                        (cx.document.setting(&cx.engines.options), empty.clone());
                    move |cancel: &_| {
                        let analysis = &setting.loaded.analysis;
                        Ok(setting
                            .quietly(cancel, |run| analysis.explain_unsatisfiable(&empty, run)))
                    }
                })
        } else {
            Some(Ok(None.into()))
        };
        match proof.as_ref().map(Result::as_deref) {
            None => _ = ui.label(faint("Finding out why it can have no members…")),
            Some(Ok(Some(proof))) => {
                note_ui(ui, Tone::Warning, &no_members(&cx.words.short(&empty.iri)));
                proof_ui(ui, cx, proof);
            }
            Some(_) => reason_ui(ui, cx, &cx.words.about(&finding.basis).prose(empty)),
        }
    }
}
