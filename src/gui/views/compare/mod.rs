//! The order of the reasoners on one query, as a diagram. An edge leads to its witness.

use egui::{
    Align, Align2, CursorIcon, Pos2, Rect, Role, Sense, Shape, Stroke, StrokeKind, Ui, WidgetInfo,
    pos2, vec2,
};

use super::parts::argument::{Suite, argument_ui};
use super::parts::reason::reason_ui;
use super::parts::shared::{asserted, axioms_ui, facts_ui, pending_ui, subject_ui};
use super::{Cx, Destination, View};
use crate::gui::store::{Command, Compared};
use crate::gui::theme::{self, BODY, GAP, Palette, SMALL, Tone};
use crate::gui::widgets::{
    List, Row, badge_ui, banner_ui, bullet_ui, card_ui, code_block_ui, empty_ui, faint,
    fixed_page_ui, focus_ring, number, pane_ui, section_ui, side_ui, strong, title_ui,
};
use crate::results::Counterexample;
use crate::verdict::{Comparison, QueryComparison, Relation, Share, Verdict};
use crate::words::{Goal, Words, heading, on_representatives};

#[derive(Default)]
pub(super) struct State {
    /// `None` is the lowest edge of the diagram.
    selected: Option<(String, String)>,
}

/// Equal reasoners share a box, and an edge joins two boxes only if none lies between them.
struct Diagram {
    /// One for each box. Reasoners that were only not seen to differ are joined by ≈.
    titles: Vec<String>,
    levels: Vec<usize>,
    /// The lower box, the upper one, and their pair.
    edges: Vec<(usize, usize, usize)>,
}

impl Diagram {
    fn new(comparison: &QueryComparison) -> Self {
        let pair = |a: &str, b: &str, forwards: Relation, backwards: Relation| {
            comparison.pairs.iter().position(|it| {
                (it.left == a && it.right == b && it.relation() == forwards)
                    || (it.left == b && it.right == a && it.relation() == backwards)
            })
        };
        let mut boxes: Vec<Vec<&str>> = Vec::new();
        for name in comparison
            .shares
            .iter()
            .map(|share| share.reasoner.as_str())
        {
            match boxes
                .iter_mut()
                .find(|names| pair(names[0], name, Relation::Equal, Relation::Equal).is_some())
            {
                Some(names) => names.push(name),
                None => boxes.push(vec![name]),
            }
        }
        let below =
            |a: usize, b: usize| pair(boxes[a][0], boxes[b][0], Relation::Less, Relation::Greater);
        let all = || 0..boxes.len();
        let is_direct =
            |a, b| !all().any(|between| below(a, between).is_some() && below(between, b).is_some());
        let edges: Vec<_> = all()
            .flat_map(|a| {
                all().filter_map(move |b| Some((a, b, below(a, b).filter(|_| is_direct(a, b))?)))
            })
            .collect();
        let mut levels = vec![0; boxes.len()];
        for _ in all() {
            for &(lower, upper, _) in &edges {
                levels[upper] = levels[upper].max(levels[lower] + 1);
            }
        }
        let title = |names: &Vec<&str>| {
            let is_proved = |name: &&str| {
                pair(names[0], name, Relation::Equal, Relation::Equal)
                    .is_some_and(|at| comparison.pairs[at].proved())
            };
            names.join(if names[1..].iter().all(is_proved) {
                "  =  "
            } else {
                "  ≈  "
            })
        };
        Self {
            titles: boxes.iter().map(title).collect(),
            levels,
            edges,
        }
    }

    /// Returns the pair whose edge was clicked.
    fn ui(&self, ui: &mut Ui, height: f32, pairs: &[Comparison], selected: usize) -> Option<usize> {
        let (palette, top) = (
            Palette::of(ui),
            self.levels.iter().copied().max().unwrap_or(0),
        );
        let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
        let step = ((height - 34.0) / top.max(1) as f32).min(96.0);
        let place = |index: usize| {
            let peers: Vec<usize> = (0..self.titles.len())
                .filter(|&other| self.levels[other] == self.levels[index])
                .collect();
            let slot = area.width() / peers.len() as f32;
            let x =
                area.left() + slot * (peers.partition_point(|&other| other < index) as f32 + 0.5);
            let y = area.center().y + step * (top as f32 / 2.0 - self.levels[index] as f32);
            let text = ui.painter().layout_no_wrap(
                self.titles[index].clone(),
                theme::bold(BODY - 0.5),
                palette.text,
            );
            Rect::from_center_size(
                pos2(x, y),
                vec2(
                    (text.size().x + 28.0).max(80.0).min(slot - GAP),
                    (step - 22.0).clamp(20.0, 30.0),
                ),
            )
        };
        let rects: Vec<Rect> = (0..self.titles.len()).map(place).collect();
        for (text, corner) in [
            ("more complete", Align2::LEFT_TOP),
            ("less complete", Align2::LEFT_BOTTOM),
        ]
        .into_iter()
        .filter(|_| top > 0)
        {
            ui.painter().text(
                corner.pos_in_rect(&area),
                corner,
                text,
                theme::regular(SMALL),
                palette.weak,
            );
        }
        let mut clicked = None;
        for &(lower, upper, pair) in &self.edges {
            let ends = [rects[lower].center_top(), rects[upper].center_bottom()];
            if edge_ui(ui, ends, &pairs[pair], pair == selected) {
                clicked = Some(pair);
            }
        }
        for (title, rect) in self.titles.iter().zip(rects) {
            ui.painter().rect(
                rect,
                8,
                palette.page,
                Stroke::new(1.0, palette.weak),
                StrokeKind::Inside,
            );
            Row::new(ui, 0, rect).styled(
                rect.shrink(6.0),
                Align::Center,
                title,
                theme::bold(BODY - 0.5),
                palette.text,
            );
        }
        clicked
    }
}

fn edge_ui(ui: &Ui, [from, to]: [Pos2; 2], pair: &Comparison, is_selected: bool) -> bool {
    let palette = Palette::of(ui);
    let handle = Rect::from_center_size(
        from.lerp(to, 0.5),
        vec2(30.0, (from.y - to.y).clamp(16.0, 44.0)),
    );
    let response = ui.interact(
        handle,
        ui.make_persistent_id((&pair.left, &pair.right)),
        Sense::click(),
    );
    let colour = if is_selected || response.hovered() {
        palette.accent
    } else {
        palette.weak
    };
    let (stroke, back) = (
        Stroke::new(if is_selected { 2.5 } else { 1.5 }, colour),
        (from - to).normalized() * 9.0,
    );
    let line = [from, to + back];
    ui.painter().extend(if pair.proved() {
        vec![Shape::line_segment(line, stroke)]
    } else {
        Shape::dashed_line(&line, stroke, 5.0, 4.0)
    });
    ui.painter().add(Shape::convex_polygon(
        vec![
            to,
            to + back + back.rot90() * 0.55,
            to + back - back.rot90() * 0.55,
        ],
        colour,
        Stroke::NONE,
    ));
    ui.painter()
        .circle(handle.center() + back / 2.0, 4.5, palette.card, stroke);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Button, true, format!("Why {}", pair.sentence()))
    });
    focus_ring(ui, &response);
    response
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text(format!("{}. Click to see why.", pair.sentence()))
        .clicked()
}

impl State {
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        fixed_page_ui(ui, |ui| {
            title_ui(ui, "Compare", View::Compare.purpose(), |ui| {
                subject_ui(ui, cx)
            });
            let reasoners = cx.document.reasoners();
            if reasoners.len() < 2 {
                if empty_ui(
                    ui,
                    "Nothing to compare",
                    "This project has one reasoner only.",
                    Some("Choose reasoners"),
                ) {
                    cx.go(Destination::View(View::Reasoners));
                }
                return;
            }
            let Some(compared) = cx.document.findings.comparisons.get(cx.subject).cloned() else {
                let text = "Two incomplete reasoners can still be ranked: Lacuna looks for data on which one finds an \
                            answer that the other misses, or proves that there is none.";
                if pending_ui(ui, cx, "Not compared yet", text, "Compare the reasoners") {
                    cx.ask(Command::Compare(cx.subject.clone()));
                }
                return;
            };
            let has_others = !compared
                .comparison
                .shares
                .iter()
                .map(|share| &share.reasoner)
                .eq(&reasoners);
            if let Some(why) = cx
                .document
                .staleness(cx.subject, &compared.basis)
                .or(has_others.then_some("the reasoners have changed"))
            {
                banner_ui(
                    ui,
                    Tone::Warning,
                    &format!("This comparison is out of date: {why}."),
                    |ui| {
                        if ui
                            .add_enabled(!cx.document.is_busy(), egui::Button::new("Compare again"))
                            .clicked()
                        {
                            cx.ask(Command::Compare(cx.subject.clone()));
                        }
                    },
                );
            }
            refuted_ui(ui, cx, &compared.comparison.pairs);
            self.comparison_ui(ui, cx, &compared);
        });
    }

    fn comparison_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, compared: &Compared) {
        let (pairs, diagram) = (
            &compared.comparison.pairs,
            Diagram::new(&compared.comparison),
        );
        let chosen = pairs.iter().position(|pair| {
            self.selected
                .as_ref()
                .is_some_and(|it| it.0 == pair.left && it.1 == pair.right)
        });
        let at = chosen
            .or(diagram.edges.first().map(|edge| edge.2))
            .unwrap_or(0);
        let mut picked = None;
        side_ui(ui, "order", Align::Min, 0.45, |ui| {
            let height = (ui.available_height() * 0.52).min(420.0);
            picked = card_ui(ui, |ui| diagram.ui(ui, height, pairs, at));
            let list = List::new("Pairs of reasoners", pairs.len(), Some(at)).ui(ui, |row| {
                let pair = &pairs[row.index];
                row.text(row.between(8.0, 84.0), &pair.sentence(), row.palette.text);
                let colour = row.palette.verdict(standing(pair));
                row.styled(
                    row.between(0.0, 10.0),
                    Align::Max,
                    pair.standing(),
                    theme::regular(SMALL),
                    colour,
                );
            });
            picked = picked.or(list.row);
        });
        if let Some(pair) = picked.map(|index| &pairs[index]) {
            self.selected = Some((pair.left.clone(), pair.right.clone()));
            ui.request_repaint();
        }
        pane_ui(ui, "pair", |ui| {
            if let Some(pair) = pairs.get(at) {
                pair_ui(ui, cx, pair, compared);
            }
            shares_ui(ui, &cx.words, &compared.comparison);
        });
    }
}

/// An order that is not proved holds on the data that was tried, and the check may have found other data.
fn refuted_ui(ui: &mut Ui, cx: &mut Cx<'_>, pairs: &[Comparison]) {
    let finding = cx.document.finding(cx.subject);
    let Some(finding) = finding.filter(|it| cx.document.staleness(cx.subject, &it.basis).is_none())
    else {
        return;
    };
    let is = |name: &str, verdict| {
        finding
            .cell(name)
            .is_some_and(|it| it.0.answers() == verdict)
    };
    // Pairs of which the first is said to find all that the second does.
    let mut claims = pairs.iter().flat_map(|it| match it.relation() {
        Relation::Equal => vec![(&it.left, &it.right), (&it.right, &it.left)],
        Relation::Greater => vec![(&it.left, &it.right)],
        Relation::Less => vec![(&it.right, &it.left)],
        Relation::Incomparable => Vec::new(),
    });
    if let Some((misses, finds)) =
        claims.find(|it| is(it.0, Verdict::Incomplete) && is(it.1, Verdict::Complete))
    {
        let text = format!(
            "This order does not hold on all data: the check found that {misses} misses answers, and that {finds} misses none."
        );
        banner_ui(ui, Tone::Warning, &text, |ui| {
            if ui.button("See the data").clicked() {
                cx.go(Destination::Examples {
                    subject: Some(cx.subject.clone()),
                    reasoner: Some(misses.clone()),
                    is_consistency: false,
                });
            }
        });
    }
}

fn standing(pair: &Comparison) -> Verdict {
    if pair.proved() {
        Verdict::Complete
    } else {
        Verdict::Undecided
    }
}

fn pair_ui(ui: &mut Ui, cx: &mut Cx<'_>, pair: &Comparison, compared: &Compared) {
    let has_axioms = cx.document.has_axioms_of(&compared.basis);
    ui.horizontal_wrapped(|ui| {
        ui.label(strong(pair.sentence()));
        badge_ui(ui, standing(pair), pair.standing());
    });
    let reason = cx.words.about(&compared.basis).prose(pair);
    reason_ui(ui, cx, &reason);
    for (witness, misses, finds) in [
        (&pair.left_misses, &pair.left, &pair.right),
        (&pair.right_misses, &pair.right, &pair.left),
    ] {
        if let Some(witness) = witness {
            ui.push_id(misses, |ui| {
                witness_ui(ui, cx, witness, misses, finds, has_axioms)
            });
        }
    }
    if pair.proved() {
        section_ui(ui, Goal::Order.heading());
        let suite = compared.comparison.representatives.as_ref().map(Suite::own);
        argument_ui(ui, cx, pair.conclusion.proof(), Goal::Order, suite);
    }
}

fn witness_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    witness: &Counterexample,
    misses: &str,
    finds: &str,
    has_axioms: bool,
) {
    let words = cx.words.clone();
    section_ui(ui, heading::WITNESS);
    ui.label(match &witness.sparql {
        _ if let Some(wrong) = words.wrong_rows(&witness.missing, &witness.extra) => {
            format!("On this data, {finds} is right, and {misses} {wrong}.")
        }
        Some(_) => format!(
            "On this data, {finds} returns “{}” and {misses} does not.",
            words.rows(&witness.missing)
        ),
        None => format!("On this data, {finds} notices a contradiction and {misses} does not."),
    });
    facts_ui(
        ui,
        &words,
        &asserted(&witness.abox),
        witness.missing.first().map_or(&[], Vec::as_slice),
    );
    if let Some(sparql) = &witness.sparql {
        code_block_ui(ui, &words.sparql(sparql));
    }
    axioms_ui(ui, cx, &witness.axioms, has_axioms);
    if ui.button("Edit and rerun").clicked() {
        cx.go(Destination::Sandbox {
            abox: witness.abox.clone(),
            sparql: witness.sparql.clone(),
        });
    }
}

fn shares_ui(ui: &mut Ui, words: &Words, comparison: &QueryComparison) {
    section_ui(ui, heading::FOUND);
    let text = |share: Share| match share.certain {
        0 => "none to find".to_owned(),
        all => format!("{} of {}", number(share.found), number(all)),
    };
    egui::Grid::new("shares").spacing([24.0, 0.0]).min_row_height(21.0).show(ui, |ui| {
        ui.label("");
        ui.label(faint(heading::ON_TESTS));
        ui.label(faint(on_representatives(comparison.representative_aboxes)))
            .on_hover_text("The representative set: the data on which reasoners that each know part of the ontology can differ");
        ui.end_row();
        for shares in &comparison.shares {
            ui.label(&shares.reasoner);
            ui.label(text(shares.suite));
            ui.label(text(shares.representative));
            ui.end_row();
        }
    });
    section_ui(ui, heading::SCOPE);
    for line in &comparison.scope {
        bullet_ui(ui, faint(words.prose(line).in_window()));
    }
}
