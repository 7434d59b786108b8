//! The tree of classes or of properties, with each one's verdict on each reasoner.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Align, Sense, Ui, vec2};

use super::entity::{Chosen, entity_ui};
use super::hierarchy::{Hierarchy, Line, Node};
use super::unsatisfiable::{Proofs, unsatisfiable_ui};
use crate::gui::store::{Command, Derived, Finding, Subject};
use crate::gui::theme::{self, GAP, Palette, SMALL, symbol};
use crate::gui::views::Cx;
use crate::gui::views::parts::shared::ready_ui;
use crate::gui::widgets::{
    List, Row, empty_ui, faint, matches, number, pane_ui, search_ui, side_ui,
};
use crate::owl::NameStyle;
use crate::verdict::{Cell, EntityVerdict, Verdict};
use crate::words::{MARK, footnote, heading};

const INDENT: f32 = 16.0;

#[derive(Default)]
pub(super) struct State {
    filter: Filter,
    /// The node's IRI, and its line, which tells apart the places of one node.
    selected: Option<(String, usize)>,
    hierarchy: Derived<TreeKey, Hierarchy>,
    listing: Derived<(TreeKey, Option<u64>, Filter), Listing>,
    proofs: Proofs,
}

type TreeKey = (u64, NameStyle);

#[derive(Clone, Default, PartialEq)]
struct Filter {
    search: String,
    problems_only: bool,
    is_collapsed: bool,
    /// The IRIs that are open where all else is closed, or the other way round.
    toggled: BTreeSet<String>,
}

struct Listing {
    hierarchy: Arc<Hierarchy>,
    finding: Option<Arc<Finding>>,
    /// For each cell and node, an index into the cell's entities.
    verdicts: Vec<Vec<Option<usize>>>,
    lines: Vec<Line>,
    is_tree: bool,
    /// What the marks on verdicts mean.
    footnote: Option<String>,
    /// The nodes that can have no members.
    unsatisfiable: BTreeSet<usize>,
}

impl Listing {
    fn new(
        hierarchy: Arc<Hierarchy>,
        finding: Option<Arc<Finding>>,
        filter: &Filter,
        of_classes: bool,
    ) -> Self {
        let mut verdicts = Vec::new();
        for cell in finding.iter().flat_map(|finding| &finding.result.cells) {
            let mut places = vec![None; hierarchy.nodes.len()];
            for (place, entity) in cell
                .entities()
                .iter()
                .enumerate()
                .filter(|(_, entity)| entity.is_class == of_classes)
            {
                if let Some(&node) = hierarchy.index.get(&entity.iri) {
                    places[node] = Some(place);
                }
            }
            verdicts.push(places);
        }
        let is_tree = filter.search.trim().is_empty() && !filter.problems_only;
        let results = || finding.iter().map(|finding| &finding.result);
        let entities = results().flat_map(|it| &it.cells).flat_map(Cell::entities);
        let mut listing = Self {
            footnote: footnote(
                entities
                    .filter(|it| it.is_class == of_classes)
                    .filter_map(EntityVerdict::conditional),
            ),
            unsatisfiable: results()
                .flat_map(|it| &it.unsatisfiable)
                .filter_map(|it| hierarchy.index.get(&it.iri).copied())
                .collect(),
            hierarchy,
            finding,
            verdicts,
            lines: Vec::new(),
            is_tree,
        };
        let (nodes, search) = (&listing.hierarchy.nodes, filter.search.to_lowercase());
        listing.lines = if is_tree {
            listing
                .hierarchy
                .lines(|node| filter.is_collapsed == filter.toggled.contains(&node.iri))
        } else {
            let problems = |node: usize| {
                listing
                    .entities(node)
                    .filter(|it| it.1.is_some_and(|it| it.verdict() != Verdict::Complete))
                    .count()
            };
            let is_found = |node: &Node| {
                matches(&search, || {
                    format!("{} {}", node.name, crate::owl::local_name(&node.iri))
                })
            };
            let mut found: Vec<usize> = (0..nodes.len())
                .filter(|&node| is_found(&nodes[node]))
                .collect();
            if filter.problems_only {
                found.retain(|&node| problems(node) > 0);
                found.sort_by_cached_key(|&node| std::cmp::Reverse(problems(node)));
            }
            found
                .into_iter()
                .map(|node| Line {
                    node,
                    depth: 0,
                    is_open: false,
                })
                .collect()
        };
        listing
    }

    /// Each reasoner with its verdict on the node.
    fn entities(&self, node: usize) -> impl Iterator<Item = (&Cell, Option<&EntityVerdict>)> {
        let cells = self
            .finding
            .iter()
            .flat_map(|finding| &finding.result.cells);
        cells
            .zip(&self.verdicts)
            .map(move |(cell, places)| (cell, places[node].map(|place| &cell.entities()[place])))
    }
}

impl State {
    pub fn reveal(&mut self, iri: String) {
        (self.filter, self.selected) = (Filter::default(), Some((iri, 0)));
    }

    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, of_classes: bool) {
        let key = (cx.words.loaded.id, cx.words.style);
        let hierarchy = self.hierarchy.get(cx.workers, key, || {
            let words = cx.words.clone();
            move |_: &_| Ok(Hierarchy::new(&words, of_classes))
        });
        let Some(hierarchy) = ready_ui(ui, hierarchy, "Building the tree…") else {
            return;
        };
        let finding = cx.document.finding(&Subject::Ground);
        let has_verdicts = finding.is_some();
        let listing = self.listing.latest(
            cx.workers,
            (key, finding.as_ref().map(|it| it.id), self.filter.clone()),
            || {
                let filter = self.filter.clone();
                move |_: &_| Ok(Listing::new(hierarchy, finding, &filter, of_classes))
            },
        );
        let Some(listing) = ready_ui(ui, listing, "Building the tree…") else {
            return;
        };
        let noun = if of_classes { "classes" } else { "properties" };
        ui.horizontal_wrapped(|ui| {
            search_ui(
                ui,
                &mut self.filter.search,
                &format!("Search the {noun}"),
                220.0,
            );
            let fold = egui::Button::new(if self.filter.is_collapsed {
                "Expand all"
            } else {
                "Collapse all"
            });
            if ui.add_enabled(listing.is_tree, fold).clicked() {
                (self.filter.is_collapsed, self.filter.toggled) =
                    (!self.filter.is_collapsed, BTreeSet::new());
            }
            if has_verdicts {
                ui.checkbox(
                    &mut self.filter.problems_only,
                    "Only where a reasoner is not complete",
                );
            } else if ui
                .add_enabled(
                    !cx.document.is_busy(),
                    egui::Button::new("Get a verdict for each"),
                )
                .clicked()
            {
                cx.ask(Command::Check(vec![Subject::Ground]));
            }
            let total = number(listing.hierarchy.nodes.len());
            ui.label(faint(if listing.is_tree {
                format!("{total} {noun}")
            } else {
                format!("{} of {total}", number(listing.lines.len()))
            }));
        });
        if let Some(footnote) = &listing.footnote {
            ui.label(faint(footnote));
        }
        if let Some(finding) = &listing.finding {
            let line = listing.lines.get(self.position(&listing));
            let shown = line.map(|it| listing.hierarchy.nodes[it.node].iri.as_str());
            unsatisfiable_ui(ui, cx, finding, shown);
        }
        ui.add_space(GAP / 2.0);
        if listing.lines.is_empty() {
            let why = if listing.is_tree {
                "The ontology has none."
            } else {
                "None matches the search and the filter."
            };
            empty_ui(ui, &format!("No {noun} to show"), why, None);
            return;
        }
        let at = self.position(&listing);
        side_ui(ui, "entity", Align::Max, 0.4, |ui| {
            pane_ui(ui, "entity", |ui| {
                let node = listing.lines[at].node;
                let chosen = Chosen {
                    node: &listing.hierarchy.nodes[node],
                    is_class: of_classes,
                    finding: listing.finding.as_deref(),
                    verdicts: listing
                        .entities(node)
                        .filter_map(|(cell, entity)| Some((cell, entity?)))
                        .collect(),
                };
                entity_ui(ui, cx, &chosen, &mut self.proofs)
            });
        });
        self.tree_ui(ui, cx, &listing, at, noun);
    }

    fn position(&self, listing: &Listing) -> usize {
        let Some((iri, line)) = &self.selected else {
            return 0;
        };
        let node = listing.hierarchy.index.get(iri).copied();
        let is_it = |line: &Line| Some(line.node) == node;
        if listing.lines.get(*line).is_some_and(is_it) {
            *line
        } else {
            listing.lines.iter().position(is_it).unwrap_or(0)
        }
    }

    fn tree_ui(&mut self, ui: &mut Ui, cx: &Cx<'_>, listing: &Listing, at: usize, noun: &str) {
        let (nodes, columns) = (&listing.hierarchy.nodes, listing.verdicts.len());
        let width = (ui.available_width() * 0.4 / columns.max(1) as f32).clamp(26.0, 76.0);
        let all = width * columns as f32 + GAP;
        let is_stale = listing
            .finding
            .as_ref()
            .is_some_and(|it| cx.document.staleness(&Subject::Ground, &it.basis).is_some());
        let deepest = ((ui.available_width() - all - 150.0) / INDENT).max(1.0);
        let indent = |line: &Line| 4.0 + INDENT * (line.depth as f32).min(deepest);
        let header = |ui: &mut Ui| {
            let Some(finding) = &listing.finding else {
                return;
            };
            let (rect, _) = ui
                .allocate_exact_size(vec2(ui.available_width(), theme::ROW + 2.0), Sense::hover());
            let (mut row, font) = (Row::new(ui, 0, rect), theme::bold(SMALL - 0.5));
            row.styled(
                row.between(8.0, all),
                Align::Min,
                heading::EVERY_MEMBER,
                font.clone(),
                row.palette.weak,
            );
            for (column, cell) in finding.result.cells.iter().enumerate() {
                row.styled(
                    row.column(all - width * column as f32, width),
                    Align::Center,
                    &cell.reasoner,
                    font.clone(),
                    row.palette.weak,
                );
            }
            ui.painter().hline(
                rect.x_range(),
                rect.bottom() - 1.0,
                Palette::of(ui).hairline(),
            );
        };
        let picked = List::new(&format!("Tree of {noun}"), listing.lines.len(), Some(at))
            .with_header_ui(ui, header, |row| {
                let line = &listing.lines[row.index];
                if listing.is_tree && !nodes[line.node].children.is_empty() {
                    let arrow = row.column(row.rect.width() - indent(line), INDENT);
                    row.mark(
                        arrow,
                        if line.is_open { "▾" } else { "▸" },
                        row.palette.weak,
                        "",
                    );
                }
                row.text(
                    row.between(indent(line) + INDENT + 2.0, all),
                    &nodes[line.node].name,
                    if listing.unsatisfiable.contains(&line.node) {
                        row.palette.doubt
                    } else {
                        row.palette.text
                    },
                );
                for (column, (cell, entity)) in listing.entities(line.node).enumerate() {
                    let Some(verdict) = &entity.map(EntityVerdict::verdict) else {
                        continue;
                    };
                    let (mark, aside) =
                        match entity.is_some_and(EntityVerdict::is_conditionally_complete) {
                            true => (MARK, ", complete under conditions"),
                            false => ("", ""),
                        };
                    let colour = if is_stale {
                        row.palette.weak
                    } else {
                        row.palette.verdict(*verdict)
                    };
                    row.mark(
                        row.column(all - width * column as f32, width),
                        &format!("{}{mark}", symbol(*verdict)),
                        colour,
                        &format!("{} {verdict}{aside}", cell.reasoner),
                    );
                }
            });
        let at = picked.row.unwrap_or(at);
        let line = &listing.lines[at];
        if picked.row.is_some() {
            self.selected = Some((nodes[line.node].iri.clone(), at));
        }
        let is_on_arrow = picked
            .click
            .is_some_and(|(_, x)| x < indent(line) + INDENT + 2.0);
        if is_on_arrow || picked.sideways == if line.is_open { -1 } else { 1 } {
            let iri = &nodes[line.node].iri;
            if !self.filter.toggled.remove(iri) {
                self.filter.toggled.insert(iri.clone());
            }
        }
    }
}
