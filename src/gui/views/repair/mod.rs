//! Additions that close a reasoner's gaps, and the verdicts with them.

use std::sync::Arc;

use egui::{Align, Layout, Role, Sense, Ui, WidgetInfo, vec2};

use super::parts::cell::{HEIGHT, Half, paint_cell};
use super::parts::reason::reason_bullet_ui;
use super::parts::shared::{MAX_LISTED, copy, more_ui, pending_ui};
use super::parts::table::heading_ui;
use super::{Cx, Destination, View};
use crate::explain::{Judgement, QueryRepair, ReasonerRepair, Repair};
use crate::gui::store::{Command, Export, Purpose, RepairTarget, Repaired, Subject};
use crate::gui::theme::{self, GAP, SMALL, Tone};
use crate::gui::widgets::{
    Row, banner_ui, bullet_ui, card_ui, choice_ui, code_block_ui, count, faint, page_ui, primary,
    segments_ui, some_of, strong, title_ui,
};
use crate::verdict::Verdict;
use crate::words::{Prose, heading};

#[derive(Default)]
pub(super) struct State {
    /// `Some(None)` is all reasoners at once. `None` leaves the choice to the results.
    pub reasoner: Option<Option<String>>,
    pub is_ground: bool,
}

/// The reasoner that fails on the fewest queries, of those that fail: the likeliest to be mended.
fn nearest(cx: &Cx<'_>) -> Option<String> {
    let results = cx.document.results();
    let failures = |name: &String| {
        results
            .iter()
            .filter(|it| {
                it.1.cell(name)
                    .is_some_and(|(cell, _)| cell.answers() == Verdict::Incomplete)
            })
            .count()
    };
    cx.document
        .reasoners()
        .into_iter()
        .rev()
        .filter(|name| failures(name) > 0)
        .min_by_key(failures)
}

impl State {
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        page_ui(ui, "repair", |ui| {
            let names = cx.document.reasoners();
            let is_valid =
                |choice: &Option<String>| choice.as_ref().is_none_or(|name| names.contains(name));
            let before = self
                .reasoner
                .clone()
                .filter(is_valid)
                .unwrap_or_else(|| nearest(cx));
            let mut chosen = before.clone();
            let has_queries = !cx.document.project().queries.is_empty();
            title_ui(ui, "Repair", View::Repair.purpose(), |ui| {
                let each = names.iter().map(|name| (Some(name.clone()), name.clone()));
                let choices: Vec<_> = each
                    .chain([(None, "All reasoners at once".to_owned())])
                    .collect();
                choice_ui(ui, "Reasoner", &mut chosen, &choices, 190.0);
                ui.weak(if has_queries { "on" } else { "For" });
                if has_queries {
                    segments_ui(
                        ui,
                        &mut self.is_ground,
                        &[(false, "Your queries"), (true, Subject::Ground.title())],
                    );
                }
            });
            let wanted = RepairTarget {
                reasoners: chosen.clone().map_or(names, |name| vec![name]),
                is_ground: self.is_ground || !has_queries,
            };
            let is_wanted = match cx.document.repairs.get(&wanted).cloned() {
                Some(repaired) => repaired_ui(ui, cx, &repaired),
                None => {
                    let text = "Lacuna looks for a few axioms that your ontology already implies, so its meaning does not \
                                change, and that this reasoner can use. Then it runs the tests again with them. Your files \
                                are never changed.";
                    pending_ui(
                        ui,
                        cx,
                        "No repair has been looked for",
                        text,
                        "Find a repair",
                    )
                }
            };
            if chosen != before || is_wanted {
                self.reasoner = Some(chosen);
            }
            if is_wanted {
                cx.ask(Command::Repair(wanted));
            }
        });
    }
}

/// Returns whether the user wants it looked for again.
fn repaired_ui(ui: &mut Ui, cx: &mut Cx<'_>, repaired: &Arc<Repaired>) -> bool {
    let mut is_wanted = false;
    let mut again_ui = |ui: &mut Ui, cx: &Cx<'_>| {
        let button = egui::Button::new("Look again");
        is_wanted |= ui.add_enabled(!cx.document.is_busy(), button).clicked();
    };
    let stale = cx.document.staleness_of_all(&repaired.bases);
    if let Some(why) = stale {
        let text = format!("This repair is out of date: {why}.");
        banner_ui(ui, Tone::Warning, &text, |ui| again_ui(ui, cx));
    }
    if stale.is_none() && changes_no_verdict(&repaired.repair) {
        let text = "This closes some of the gaps, but others remain, so it changes no verdict.";
        banner_ui(ui, Tone::Warning, text, |_| {});
    }
    let has_axioms = !repaired.repair.axioms.is_empty();
    let side = (ui.available_width() * 0.4).floor();
    ui.horizontal_top(|ui| {
        ui.allocate_ui_with_layout(vec2(side, 0.0), Layout::top_down(Align::Min), |ui| {
            card_ui(ui, |ui| axioms_ui(ui, cx, repaired));
            for own in repaired.repair.reasoners.iter().filter(|_| !has_axioms) {
                ui.push_id(&own.reasoner, |ui| workarounds_ui(ui, cx, own));
            }
            if stale.is_none() {
                again_ui(ui, cx);
            }
        });
        ui.vertical(|ui| {
            for own in &repaired.repair.reasoners {
                ui.push_id(&own.reasoner, |ui| {
                    card_ui(ui, |ui| verdicts_ui(ui, cx, own, repaired, stale.is_some()));
                    if has_axioms {
                        workarounds_ui(ui, cx, own);
                    }
                });
            }
        });
    });
    is_wanted
}

/// Whether there are axioms to add, and nothing that is offered makes a verdict better.
fn changes_no_verdict(repair: &Repair) -> bool {
    let is_unchanged = |query: &QueryRepair| {
        let halves = |it: &Judgement| (it.answers, it.consistency);
        let rewritten = query.rewriting.as_ref().map(|it| &it.judgement);
        let mut after = [&query.with_axioms]
            .into_iter()
            .chain(&query.with_rules)
            .chain(rewritten);
        after.all(|it| halves(it) == halves(&query.before))
    };
    let mut queries = repair.reasoners.iter().flat_map(|own| &own.queries);
    !repair.axioms.is_empty() && queries.all(is_unchanged)
}

fn axioms_ui(ui: &mut Ui, cx: &mut Cx<'_>, repaired: &Arc<Repaired>) {
    let (repair, words) = (&repaired.repair, cx.words.clone());
    let (headline, remark) = repair.headline();
    ui.label(strong(headline));
    ui.label(faint(remark));
    if repair.axioms.is_empty() {
        return;
    }
    let can_try = !cx.document.is_busy() && cx.document.staleness_of_all(&repaired.bases).is_none();
    ui.horizontal_wrapped(|ui| {
        if ui
            .add_enabled(can_try, primary(ui, "Try the repair"))
            .on_hover_text("Checks every query and reasoner again with these axioms, and shows in the overview what changes")
            .clicked()
        {
            cx.ask(Command::TryRepair(Arc::clone(repaired)));
            cx.go(Destination::View(View::Overview));
        }
        if ui
            .button("Save as a file…")
            .on_hover_text("As .ttl, .ofn or .owl, to load beside the ontology")
            .clicked()
        {
            cx.ask(Command::Choose(Purpose::Export(Export::Repair(
                Arc::clone(repaired),
            ))));
        }
        if ui.button("Copy as Turtle").clicked() {
            copy(
                ui,
                cx,
                "the repair as Turtle",
                crate::owl::write::turtle(&repair.axioms),
            );
        }
    });
    let texts = repair
        .axioms
        .iter()
        .take(MAX_LISTED)
        .map(|axiom| words.names().axiom(axiom, words.notation));
    for text in texts {
        code_block_ui(ui, &text);
    }
    more_ui(ui, repair.axioms.len());
}

/// What to do where axioms do not help.
fn workarounds_ui(ui: &mut Ui, cx: &mut Cx<'_>, own: &ReasonerRepair) {
    let words = cx.words.clone();
    if !own.rules.is_empty() {
        card_ui(ui, |ui| {
            ui.label(strong(own.rules_headline()));
            ui.label(faint(
                "No axiom gives it these. Run them as SPARQL updates until they add nothing.",
            ));
            ui.horizontal(|ui| {
                if ui.button("Save the rules…").clicked() {
                    cx.ask(Command::Choose(Purpose::Export(Export::Sparql(
                        own.update(),
                        "-rules.ru",
                    ))));
                }
                if ui.button("Copy as SPARQL").clicked() {
                    copy(ui, cx, "the rules as SPARQL", own.update());
                }
            });
            for rule in own.rules.iter().take(MAX_LISTED) {
                code_block_ui(ui, &words.rule(&rule.rule));
            }
            more_ui(ui, own.rules.len());
        });
    }
    if own.queries.iter().any(|query| query.rewriting.is_some()) {
        card_ui(ui, |ui| {
            ui.label(strong(format!("Or ask {} a longer query", own.reasoner)));
            ui.label(faint("It spells out every pattern of data that gives an answer, and needs neither axioms nor rules."));
            for (name, rewriting) in own
                .queries
                .iter()
                .filter_map(|query| Some((&query.name, query.rewriting.as_ref()?)))
            {
                ui.horizontal_wrapped(|ui| {
                    ui.label(name);
                    ui.label(faint(format!(
                        "a union of {}",
                        count(rewriting.branches, "pattern")
                    )));
                    if ui
                        .link("Copy")
                        .accessible_name(format!("Copy the longer query for {name}"))
                        .clicked()
                    {
                        copy(ui, cx, "the query", rewriting.sparql.clone());
                    }
                    if ui
                        .link("Save…")
                        .accessible_name(format!("Save the longer query for {name}"))
                        .clicked()
                    {
                        cx.ask(Command::Choose(Purpose::Export(Export::Sparql(
                            rewriting.sparql.clone(),
                            "-query.rq",
                        ))));
                    }
                });
            }
        });
    }
}

/// A column of the table of verdicts.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Before,
    Axioms,
    Rules,
    LongerQuery,
}

impl Stage {
    fn used(own: &ReasonerRepair, repair: &Repair) -> Vec<Self> {
        let mut stages = vec![Self::Before, Self::Axioms, Self::Rules, Self::LongerQuery];
        stages.retain(|&stage| {
            own.queries.iter().any(|query| stage.of(query).is_some())
                && (stage != Self::Axioms || !repair.axioms.is_empty())
        });
        stages
    }

    fn title(self, repair: &Repair) -> &'static str {
        match self {
            Self::Before => heading::BEFORE,
            Self::Axioms => heading::WITH_AXIOMS,
            Self::Rules => repair.with_rules_heading(),
            Self::LongerQuery => heading::LONGER_QUERY,
        }
    }

    fn of(self, query: &QueryRepair) -> Option<&Judgement> {
        match self {
            Self::Before => Some(&query.before),
            Self::Axioms => Some(&query.with_axioms),
            Self::Rules => query.with_rules.as_ref(),
            Self::LongerQuery => query.rewriting.as_ref().map(|it| &it.judgement),
        }
    }
}

fn verdicts_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    own: &ReasonerRepair,
    repaired: &Repaired,
    is_stale: bool,
) {
    // All the bases of one repair have the same ontology.
    let words = match repaired.bases.first() {
        Some((_, basis)) => cx.words.about(basis),
        None => cx.words.of_earlier_ontology(),
    };
    let stages = Stage::used(own, &repaired.repair);
    ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
    let each = (ui.available_width() * 0.74 / stages.len().max(1) as f32 - 4.0)
        .min(170.0)
        .floor();
    let first = ui.available_width() - stages.len() as f32 * (each + 4.0) - 1.0;
    ui.horizontal(|ui| {
        for (title, width) in std::iter::once((own.reasoner.as_str(), first)).chain(
            stages
                .iter()
                .map(|stage| (stage.title(&repaired.repair), each)),
        ) {
            let (rect, _) = ui.allocate_exact_size(vec2(width, 22.0), Sense::hover());
            let mut row = Row::new(ui, 0, rect);
            row.styled(
                row.between(if width == each { 8.0 } else { 2.0 }, 0.0),
                Align::Min,
                title,
                theme::bold(SMALL),
                row.palette.weak,
            );
        }
    });
    let judges_consistency = repaired
        .bases
        .iter()
        .all(|it| !it.1.options.assume_consistent);
    let lacks = own
        .queries
        .first()
        .filter(|query| judges_consistency && query.before.consistency != Verdict::Complete);
    let is_sound = |query: &&QueryRepair| {
        let mut judgements = stages.iter().filter_map(|stage| stage.of(query));
        judgements.all(|it| it.answers == Verdict::Complete)
    };
    let (sound, others): (Vec<_>, Vec<_>) = own.queries.iter().partition(is_sound);
    let rows = others
        .into_iter()
        .map(|query| (query, Half::Answers))
        .chain(lacks.map(|query| (query, Half::Consistency)));
    for (query, half) in rows {
        let title = match half {
            Half::Consistency => heading::INCONSISTENT_DATA,
            _ if repaired.target.is_ground => Subject::Ground.title(),
            _ => &query.name,
        };
        ui.horizontal(|ui| {
            heading_ui(ui, first, title, "", false, Sense::hover());
            for &stage in &stages {
                let (rect, response) =
                    ui.allocate_exact_size(vec2(each, HEIGHT - 12.0), Sense::hover());
                // A longer query changes nothing about what the reasoner notices.
                let Some(judgement) = stage
                    .of(query)
                    .filter(|_| half == Half::Answers || stage != Stage::LongerQuery)
                else {
                    continue;
                };
                let verdict = if half == Half::Answers {
                    judgement.answers
                } else {
                    judgement.consistency
                };
                paint_cell(ui, rect, verdict, "", is_stale, false);
                response.widget_info(|| {
                    WidgetInfo::labeled(
                        Role::Cell,
                        true,
                        format!(
                            "{title}, {}: {verdict}",
                            stage.title(&repaired.repair).to_lowercase()
                        ),
                    )
                });
                match verdict {
                    Verdict::Complete => response.on_hover_text(judgement.assumes.sentence(0)),
                    Verdict::Undecided if !judgement.reasons.is_empty() => {
                        response.on_hover_text(words.prose(&judgement.reasons).in_window())
                    }
                    _ => response,
                };
            }
        });
    }
    ui.add_space(GAP / 2.0);
    if !sound.is_empty() {
        let names = sound.iter().map(|query| match repaired.target.is_ground {
            true => Subject::Ground.title().to_owned(),
            false => query.name.clone(),
        });
        let text = format!(
            "Complete with or without the repair: {}.",
            some_of(names, MAX_LISTED)
        );
        bullet_ui(ui, faint(text));
    }
    let mut notes = indexmap::IndexMap::<_, Vec<String>>::new();
    for (query, note) in own
        .queries
        .iter()
        .flat_map(|query| query.notes.iter().map(move |note| (query, note)))
    {
        notes.entry(note).or_default().push(query.name.clone());
    }
    for (note, queries) in notes {
        let which = if queries.len() == own.queries.len() {
            String::new()
        } else {
            format!("{}: ", some_of(queries.into_iter(), 3))
        };
        let note = Prose::from(which).then(cx.words.prose(note));
        reason_bullet_ui(ui, cx, &note);
    }
}
