//! Facts drawn as a graph: individuals are boxes that list their classes, properties are arrows.

use std::ops::RangeInclusive;
use std::sync::Arc;

use egui::emath::TSTransform;
use egui::epaint::CubicBezierShape;
use egui::{
    Align2, Color32, Galley, Id, Modal, Painter, Pos2, Rect, Role, ScrollArea, Sense, Shape, Sides,
    Stroke, StrokeKind, Ui, Vec2, WidgetInfo, pos2, vec2,
};
use indexmap::IndexMap;

use super::layout::{Link, Placed, place};
use super::{card, cut, dashed_outline, faint};
use crate::gui::theme::{self, BODY, Palette, SMALL};
use crate::results::{Term, Triple};

const PADDING: Vec2 = vec2(11.0, 6.0);
const LINE: f32 = 19.0;
const LONGEST: usize = 46;
/// Smaller text cannot be read, so the drawing scrolls instead.
const SCALES: (f32, f32) = (0.7, 1.3);
/// More is no picture.
const MAX_FACTS: usize = 80;

/// How a fact comes to be in the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::gui) enum Standing {
    Asserted,
    Inferred,
    Missed,
    /// It follows, but the reasoner was not asked, or cannot be.
    Implied,
    /// It need not follow, and holds in the world that is drawn.
    Possible,
}

struct Node {
    name: String,
    lines: Vec<(String, Standing)>,
    is_unnamed: bool,
    is_literal: bool,
    is_answer: bool,
}

struct Graph {
    nodes: Vec<Node>,
    edges: Vec<(usize, usize, String, Standing)>,
}

/// Paints at a scale, with text laid out at its final size so that it stays sharp.
struct Canvas<'a> {
    painter: &'a Painter,
    palette: &'static Palette,
    view: TSTransform,
}

impl Standing {
    fn colour(self, palette: &Palette) -> Color32 {
        match self {
            Self::Asserted => palette.text,
            Self::Inferred => palette.accent,
            Self::Missed => palette.bad,
            Self::Implied | Self::Possible => palette.unnamed,
        }
    }

    fn mark(self) -> &'static str {
        match self {
            Self::Asserted => "",
            Self::Inferred => "✔ ",
            Self::Missed => "✘ ",
            Self::Implied => "∴ ",
            Self::Possible => "? ",
        }
    }

    fn meaning(self) -> &'static str {
        match self {
            Self::Asserted => "data",
            Self::Inferred => "inferred",
            Self::Missed => "missed",
            Self::Implied => "implied",
            Self::Possible => "in this world",
        }
    }

    fn line(self, points: &[Pos2], stroke: Stroke) -> Vec<Shape> {
        match self {
            Self::Asserted | Self::Inferred => vec![Shape::line(points.to_vec(), stroke)],
            Self::Missed => Shape::dashed_line(points, stroke, 7.0, 4.0),
            Self::Implied | Self::Possible => Shape::dashed_line(points, stroke, 2.5, 3.5),
        }
    }
}

/// It takes the least of `heights` that shows the graph well. `answer` holds the terms to mark.
/// Blank nodes are the individuals that the data does not name.
pub(in crate::gui) fn graph_ui(
    ui: &mut Ui,
    heights: RangeInclusive<f32>,
    facts: &[(Triple, Standing)],
    answer: &[Term],
    text: &dyn Fn(&Term) -> String,
) {
    let graph = Graph::new(&facts[..facts.len().min(MAX_FACTS)], answer, text);
    card(ui).inner_margin(10).show(ui, |ui| {
        let [min_height, max_height] =
            [heights.start(), heights.end()].map(|height| (height - 46.0).max(60.0));
        let is_shrunk = graph.ui(ui, min_height, max_height) < 0.95;
        ui.spacing_mut().interact_size.y = 18.0;
        let id = ui.make_persistent_id("enlarged");
        let mut is_enlarged = ui.data(|data| data.get_temp(id)).unwrap_or(false);
        Sides::new().shrink_left().show(
            ui,
            |ui| legend_ui(ui, &graph, facts),
            |ui| is_enlarged |= is_shrunk && ui.link("Enlarge").clicked(),
        );
        is_enlarged = is_enlarged && enlarged_ui(ui, &graph, facts);
        ui.data_mut(|data| data.insert_temp(id, is_enlarged));
    });
}

/// Over the whole window. Returns whether it stays open.
fn enlarged_ui(ui: &Ui, graph: &Graph, facts: &[(Triple, Standing)]) -> bool {
    let room = ui.content_rect().size() - vec2(120.0, 150.0);
    let modal = Modal::new(Id::unique("enlarged graph")).frame(card(ui));
    let shown = modal.show(ui, |ui| {
        ui.set_width(room.x);
        graph.ui(ui, room.y, room.y);
        let close = |ui: &mut Ui| ui.button("Close").clicked();
        Sides::new()
            .show(ui, |ui| legend_ui(ui, graph, facts), close)
            .1
    });
    !shown.inner && !shown.should_close()
}

fn legend_ui(ui: &mut Ui, graph: &Graph, facts: &[(Triple, Standing)]) {
    let palette = Palette::of(ui);
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
    ui.spacing_mut().item_spacing.x = 9.0;
    for standing in [
        Standing::Asserted,
        Standing::Inferred,
        Standing::Missed,
        Standing::Implied,
        Standing::Possible,
    ] {
        if facts.iter().any(|fact| fact.1 == standing)
            && facts.iter().any(|fact| fact.1 != Standing::Asserted)
        {
            ui.label(
                faint(format!(
                    "{}{}",
                    if standing == Standing::Asserted {
                        "■ "
                    } else {
                        standing.mark()
                    },
                    standing.meaning()
                ))
                .color(standing.colour(palette)),
            );
        }
    }
    if graph.nodes.iter().any(|node| node.is_unnamed) {
        ui.label(faint("◌ unnamed").color(palette.unnamed))
            .on_hover_text(
                "The ontology says that this individual exists, but the data does not name it.",
            );
    }
    if graph.nodes.iter().any(|node| node.is_answer) {
        ui.label(faint("★ answer"));
    }
    if !facts.is_empty() && facts.iter().all(|fact| fact.1 != Standing::Asserted) {
        ui.label(faint("It takes no data at all."));
    }
    if facts.len() > MAX_FACTS {
        ui.label(faint(format!(
            "{} facts not drawn",
            facts.len() - MAX_FACTS
        )));
    }
}

impl Graph {
    fn new(facts: &[(Triple, Standing)], answer: &[Term], text: &dyn Fn(&Term) -> String) -> Self {
        let text = |term: &Term| cut(&text(term), LONGEST);
        let mut nodes = IndexMap::<Term, Node>::new();
        let node = |nodes: &mut IndexMap<Term, Node>, term: &Term| {
            let is_answer = answer.contains(term);
            let entry = nodes.entry(term.clone());
            let index = entry.index();
            entry.or_insert_with(|| Node {
                name: format!("{}{}", if is_answer { "★ " } else { "" }, text(term)),
                lines: Vec::new(),
                is_unnamed: term.is_blank(),
                is_literal: term.is_literal(),
                is_answer,
            });
            index
        };
        // The layout starts from the first box.
        for term in answer {
            node(&mut nodes, term);
        }
        let mut edges = Vec::new();
        for (fact @ Triple(subject, predicate, object), standing) in facts {
            let from = node(&mut nodes, subject);
            if fact.is_class_assertion() {
                nodes[from]
                    .lines
                    .push((format!("{}{}", standing.mark(), text(object)), *standing));
            } else if subject == object {
                nodes[from].lines.push((
                    format!("{}{} ↻", standing.mark(), text(predicate)),
                    *standing,
                ));
            } else {
                edges.push((
                    from,
                    node(&mut nodes, object),
                    format!("{}{}", standing.mark(), text(predicate)),
                    *standing,
                ));
            }
        }
        Self {
            nodes: nodes.into_values().collect(),
            edges,
        }
    }

    /// Returns the scale at which it is drawn.
    fn ui(&self, ui: &mut Ui, min_height: f32, max_height: f32) -> f32 {
        if self.nodes.is_empty() {
            ui.add_sized(
                [ui.available_width(), min_height],
                egui::Label::new(faint("No facts at all")),
            );
            return 1.0;
        }
        let palette = Palette::of(ui);
        let measure = Canvas {
            painter: ui.painter(),
            palette,
            view: TSTransform::IDENTITY,
        };
        let sizes: Vec<Vec2> = self.nodes.iter().map(|node| measure.size(node)).collect();
        let link = |(from, to, label, _): &(usize, usize, String, Standing)| Link {
            from: *from,
            to: *to,
            label: measure.galley(label, false, palette.text).size() + vec2(10.0, 3.0),
        };
        let links: Vec<Link> = self.edges.iter().map(link).collect();
        let width = ui.available_width();
        let within =
            |placed: &Placed, height: f32| (vec2(width, height) / placed.bounds.size()).min_elem();
        // It grows in height only to reach its natural size.
        let fit = |placed: &Placed| {
            within(placed, min_height)
                .min(SCALES.1)
                .max(within(placed, max_height).min(1.0))
        };
        let [right, down] = [0, 1].map(|axis| place(&sizes, &links, axis));
        let (placed, axis) = if fit(&right) >= fit(&down) {
            (right, 0)
        } else {
            (down, 1)
        };
        // In steps, since each size of text fills the font atlas anew.
        let scale = ((fit(&placed) * 20.0).floor() / 20.0).max(SCALES.0);
        let room = vec2(
            width,
            (placed.bounds.height() * scale).clamp(min_height, max_height),
        );
        let area = ScrollArea::both().id_salt("graph").auto_shrink(false);
        ui.allocate_ui(room, |ui| {
            area.show(ui, |ui| self.paint(ui, room, &placed, axis, scale))
        });
        scale
    }

    fn paint(&self, ui: &mut Ui, room: Vec2, placed: &Placed, axis: usize, scale: f32) {
        let palette = Palette::of(ui);
        let (rect, response) =
            ui.allocate_exact_size(room.max(placed.bounds.size() * scale), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Figure, true, "The data as a graph"));
        let view = TSTransform::new(rect.center() - scale * placed.bounds.center(), scale);
        let canvas = Canvas {
            painter: ui.painter(),
            palette,
            view,
        };
        for ((from, to, _, standing), label) in self.edges.iter().zip(&placed.labels) {
            canvas.arrow(
                view * placed.boxes[*from],
                view * *label,
                view * placed.boxes[*to],
                axis,
                *standing,
            );
        }
        for ((_, _, text, standing), label) in self.edges.iter().zip(&placed.labels) {
            canvas.painter.rect_filled(view * *label, 4, palette.card);
            canvas.text(view * label.center(), text, false, standing.colour(palette));
        }
        for (node, rect) in self.nodes.iter().zip(&placed.boxes) {
            canvas.node(node, view * *rect);
        }
    }
}

impl Canvas<'_> {
    fn galley(&self, text: &str, is_name: bool, colour: Color32) -> Arc<Galley> {
        let scale = self.view.scaling;
        let font = if is_name {
            theme::bold((BODY - 1.0) * scale)
        } else {
            theme::regular((SMALL + 1.0) * scale)
        };
        self.painter.layout_no_wrap(text.to_owned(), font, colour)
    }

    fn text(&self, centre: Pos2, text: &str, is_name: bool, colour: Color32) {
        let galley = self.galley(text, is_name, colour);
        self.painter.galley(
            Align2::CENTER_CENTER.anchor_size(centre, galley.size()).min,
            galley,
            colour,
        );
    }

    fn size(&self, node: &Node) -> Vec2 {
        let width = |text: &str, is_name| self.galley(text, is_name, self.palette.text).size().x;
        let widest = node
            .lines
            .iter()
            .map(|line| width(&line.0, false))
            .fold(width(&node.name, true), f32::max);
        let rule = if node.lines.is_empty() {
            0.0
        } else {
            PADDING.y
        };
        vec2(
            widest.max(26.0),
            LINE * (node.lines.len() + 1) as f32 + rule,
        ) + 2.0 * PADDING
    }

    fn node(&self, node: &Node, rect: Rect) {
        let (palette, scale) = (self.palette, self.view.scaling);
        if node.is_unnamed {
            self.painter
                .rect_filled(rect, 0, palette.card.lerp_to_gamma(palette.unnamed, 0.07));
            dashed_outline(self.painter, rect, Stroke::new(1.3, palette.unnamed));
        } else {
            let stroke = if node.is_answer {
                Stroke::new(1.8, palette.text)
            } else {
                Stroke::new(1.0, palette.weak)
            };
            self.painter.rect(
                rect,
                if node.is_literal { 0 } else { 8 },
                palette.page,
                stroke,
                StrokeKind::Inside,
            );
        }
        let mut at = pos2(
            rect.center().x,
            rect.top() + (PADDING.y + LINE / 2.0) * scale,
        );
        self.text(
            at,
            &node.name,
            true,
            if node.is_unnamed {
                palette.unnamed
            } else {
                palette.text
            },
        );
        if !node.lines.is_empty() {
            self.painter.hline(
                rect.x_range().shrink(6.0),
                at.y + (LINE + PADDING.y) / 2.0 * scale,
                palette.hairline(),
            );
            at.y += PADDING.y * scale;
        }
        for (text, standing) in &node.lines {
            at.y += LINE * scale;
            if *standing == Standing::Missed {
                let strip =
                    Rect::from_center_size(at, vec2(rect.width() - 8.0, (LINE - 1.0) * scale));
                self.painter
                    .rect_filled(strip, 4, palette.tint(palette.bad));
            }
            self.text(at, text, false, standing.colour(palette));
        }
    }

    /// From the side of one box, through the label, to the side of the other.
    fn arrow(&self, from: Rect, label: Rect, to: Rect, axis: usize, standing: Standing) {
        let across = 1 - axis;
        let along = if axis == 0 { Vec2::X } else { Vec2::Y };
        let side = |rect: Rect| (label.center()[axis] - rect.center()[axis]).signum();
        let port = |rect: Rect| {
            let mut port = rect.center() + side(rect) * rect.size()[axis] / 2.0 * along;
            let reach = (rect.size()[across] / 2.0 - 8.0).max(0.0);
            let offset = label.center()[across] - port[across];
            port[across] += if side(from) == side(to) {
                (offset / 4.0).clamp(-reach, reach)
            } else if offset.abs() <= reach {
                offset
            } else {
                reach * offset.signum()
            };
            port
        };
        let gate = |rect: Rect| label.center() - side(rect) * label.size()[axis] / 2.0 * along;
        let curve = |start: Pos2, end: Pos2| {
            let pull = (end - start)[axis] / 2.0 * along;
            bezier([start, start + pull, end - pull, end])
        };
        let (tip, back) = (port(to), side(to) * 8.0 * along);
        let mut points = if side(from) == side(to) {
            // Between two boxes of one layer it is an arch, with the label at its top.
            let [start, end] = [port(from), tip + back];
            let rise = |foot: Pos2| foot + (label.center() - foot)[axis] * 4.0 / 3.0 * along;
            bezier([start, rise(start), rise(end), end])
        } else {
            [curve(port(from), gate(from)), curve(gate(to), tip + back)].concat()
        };
        points.dedup();
        let colour = if standing == Standing::Asserted {
            self.palette.weak
        } else {
            standing.colour(self.palette)
        };
        self.painter
            .extend(standing.line(&points, Stroke::new(1.5, colour)));
        let wing = back.rot90() * 0.55;
        self.painter.add(Shape::convex_polygon(
            vec![tip, tip + back + wing, tip + back - wing],
            colour,
            Stroke::NONE,
        ));
    }
}

fn bezier(points: [Pos2; 4]) -> Vec<Pos2> {
    CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, Stroke::NONE)
        .flatten(Some(0.2))
}
