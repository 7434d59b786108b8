//! Both halves of one verdict, in brief or with their proofs.

use egui::Ui;

use super::argument::{Suite, argument_ui};
use super::reason::reason_ui;
use crate::gui::store::{Finding, Totals};
use crate::gui::views::Cx;
use crate::gui::widgets::{bullet_ui, faint, indented_ui, section_ui, strong, verdict_line_ui};
use crate::registry::Name;
use crate::results::{Caveat, CounterexampleKind};
use crate::verdict::{Cell, Conditional, Counts, Proof, Verdict};
use crate::words::Goal;

/// With its assumption or its reason. It fits in a tooltip.
pub(in crate::gui::views) fn verdict_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    finding: &Finding,
    cell: &Cell,
    totals: Totals,
) {
    halves_ui(ui, cx, finding, (cell, totals), |_, _, _, _| {});
    if cell.answers() == Verdict::Complete
        || cell.conditional().is_some_and(Conditional::is_complete)
        || (cell.consistency() == Verdict::Complete && totals.consistency.tests > 0)
    {
        ui.weak(cell.assumes.sentence(cell.probes));
    }
}

/// With the proof of each half that is complete. `finding` is that of the chosen query.
pub(in crate::gui::views) fn evidence_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    finding: &Finding,
    cell: &Cell,
    totals: Totals,
) {
    let subject = cx.subject.clone();
    halves_ui(ui, cx, finding, (cell, totals), |ui, cx, half, proof| {
        let goal = Goal::from(half);
        ui.push_id((&cell.reasoner, goal), |ui| {
            indented_ui(ui, 20, |ui| {
                ui.add_space(-crate::gui::theme::GAP);
                section_ui(ui, goal.heading());
                let suite = Suite::of(&subject, &finding.result);
                argument_ui(ui, cx, proof, goal, Some(suite));
            });
        });
    });
}

fn halves_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    finding: &Finding,
    (cell, totals): (&Cell, Totals),
    mut complete_ui: impl FnMut(&mut Ui, &mut Cx<'_>, CounterexampleKind, Option<&Proof>),
) {
    ui.label(strong(&cell.reasoner));
    ui.add_space(-4.0);
    ui.label(faint(match &cell.version {
        Some(version) => version,
        None if Name::parse(&cell.reasoner).is_simulated() => {
            "A model built into Lacuna, not a product"
        }
        None => "It could not be started",
    }));
    crate::gui::views::reasoners::configuration_ui(ui, &cell.configuration);
    let mut half_ui = |ui: &mut Ui, half, name: &str, verdict: Verdict, counts: Counts| {
        verdict_line_ui(
            ui,
            verdict,
            format!("{name}: {verdict}, {}", counts.in_words()),
        );
        match verdict {
            Verdict::Complete => complete_ui(ui, cx, half, cell.proof(half)),
            Verdict::Incomplete if counts.missed == 0 => _ = ui.label(elsewhere(cell, half)),
            _ => {}
        }
        if let Some(conditional) = cell
            .conditional()
            .filter(|_| half == CounterexampleKind::Answer)
        {
            let told = conditional.beside(verdict, &cx.words.about(&finding.basis));
            indented_ui(ui, 20, |ui| reason_ui(ui, cx, &told.unwrap_or_default()));
            if let proof @ Some(_) = conditional.finding.proof() {
                complete_ui(ui, cx, half, proof);
            }
        }
    };
    let name = "Answers on consistent data";
    half_ui(
        ui,
        CounterexampleKind::Answer,
        name,
        cell.answers(),
        totals.answers,
    );
    if finding.basis.options.assume_consistent {
        bullet_ui(ui, "Inconsistent data: not checked, as the options say");
    } else {
        let (half, name) = (
            CounterexampleKind::Inconsistency,
            "Noticing inconsistent data",
        );
        half_ui(ui, half, name, cell.consistency(), totals.consistency);
    }
    let reasons = cx.words.about(&finding.basis).prose(&cell.reasons());
    reason_ui(ui, cx, &reasons);
}

/// Where a reasoner that failed no test was seen to miss something.
fn elsewhere(cell: &Cell, half: CounterexampleKind) -> &'static str {
    let first = cell.counterexamples().iter().find(|it| it.kind == half);
    if first.is_some_and(|it| it.notes.contains(&Caveat::FromGivenData)) {
        "It failed no test, but missed something on your own data."
    } else {
        "It failed no test, but missed something on a variation of one."
    }
}
