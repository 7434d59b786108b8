//! Lays out a small ABox as boxes and arrows, in rows by distance from the first answer.

use indexmap::IndexMap;
use serde::Serialize;

use crate::results::{Term, Triple};
use crate::words::Words;

/// A larger graph is harder to read than its list of facts.
const MAX_NODES: usize = 14;
const MAX_LABEL: usize = 44;
/// In pixels, for the 12px monospace font of the page.
const CHARACTER: f32 = 7.3;
const LINE: f32 = 16.0;
const ROW_GAP: f32 = 50.0;
const COLUMN_GAP: f32 = 22.0;
const MARGIN: f32 = 6.0;

#[derive(Debug, Serialize)]
pub(crate) struct Graph {
    pub width: i32,
    pub height: i32,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

/// An individual with its classes, or a literal. `x` is its middle and `y` its top.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Node {
    pub name: String,
    pub lines: Vec<String>,
    pub is_literal: bool,
    pub is_answer: bool,
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

/// Every property from one node to another. `x` and `y` are the middle of the labels.
#[derive(Debug, Serialize)]
pub(crate) struct Edge {
    pub path: String,
    pub labels: Vec<String>,
    pub x: f32,
    pub y: f32,
}

type Links = IndexMap<(usize, usize), Vec<String>>;

impl Graph {
    /// `answer` holds the terms to mark.
    pub fn new(abox: &[Triple], answer: &[Term], words: &Words) -> Option<Self> {
        let (mut nodes, links) = collect(abox, answer, words);
        if nodes.is_empty() || nodes.len() > MAX_NODES {
            return None;
        }
        let rows = rows(&nodes, &links);
        let max_labels = links.values().map(Vec::len).max().unwrap_or(0);
        let both_ways = links
            .keys()
            .any(|&(from, to)| links.contains_key(&(to, from)));
        let gap = ROW_GAP
            + LINE * (max_labels.saturating_sub(1) + max_labels * usize::from(both_ways)) as f32;
        let (width, bottom) = place(&mut nodes, &links, &rows, gap);
        let edges: Vec<Edge> = links
            .iter()
            .map(|(&(from, to), labels)| {
                edge(
                    &nodes[from],
                    &nodes[to],
                    labels,
                    links.contains_key(&(to, from)),
                )
            })
            .collect();
        let lowest = edges
            .iter()
            .map(|edge| edge.y + LINE * edge.labels.len() as f32 / 2.0)
            .fold(bottom, f32::max);
        Some(Self {
            width: width.ceil() as i32,
            height: (lowest + MARGIN).ceil() as i32,
            nodes,
            edges,
        })
    }
}

fn collect(abox: &[Triple], answer: &[Term], words: &Words) -> (Vec<Node>, Links) {
    let text = |term: &Term| {
        let text = words.term(term);
        match text.char_indices().nth(MAX_LABEL) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text,
        }
    };
    let mut nodes = IndexMap::<Term, Node>::new();
    let node = |nodes: &mut IndexMap<Term, Node>, term: &Term| {
        let new = Node {
            name: text(term),
            is_literal: term.is_literal(),
            is_answer: answer.contains(term),
            ..Node::default()
        };
        let entry = nodes.entry(term.clone());
        let index = entry.index();
        entry.or_insert(new);
        index
    };
    let mut links = Links::new();
    for triple @ Triple(subject, predicate, object) in abox {
        let from = node(&mut nodes, subject);
        if triple.is_class_assertion() {
            nodes[from].lines.push(text(object));
        } else if subject == object {
            nodes[from]
                .lines
                .push(format!("{} itself", text(predicate)));
        } else {
            links
                .entry((from, node(&mut nodes, object)))
                .or_default()
                .push(text(predicate));
        }
    }
    (nodes.into_values().collect(), links)
}

/// Breadth first, so that every edge joins one row or two neighbouring ones.
fn rows(nodes: &[Node], links: &Links) -> Vec<Vec<usize>> {
    let mut roots: Vec<usize> = (0..nodes.len()).collect();
    roots.sort_by_key(|&node| {
        (
            !nodes[node].is_answer,
            links.keys().any(|link| link.1 == node),
        )
    });
    let mut rows: Vec<Vec<usize>> = Vec::new();
    let mut seen = vec![false; nodes.len()];
    for root in roots {
        let mut queue = std::collections::VecDeque::from([(root, 0)]);
        while let Some((node, depth)) = queue.pop_front() {
            if std::mem::replace(&mut seen[node], true) {
                continue;
            }
            if depth == rows.len() {
                rows.push(Vec::new());
            }
            rows[depth].push(node);
            let neighbours = links.keys().filter(|link| link.0 == node || link.1 == node);
            queue.extend(neighbours.map(|&(from, to)| (from + to - node, depth + 1)));
        }
    }
    rows
}

fn text_width<'a>(lines: impl IntoIterator<Item = &'a String>) -> f32 {
    let columns = |line: &String| {
        line.chars()
            .map(|c| if c >= '\u{2e80}' { 2 } else { 1 })
            .sum::<usize>()
    };
    lines.into_iter().map(columns).max().unwrap_or(0) as f32 * CHARACTER
}

/// Returns the width and the bottom of the drawing.
fn place(nodes: &mut [Node], links: &Links, rows: &[Vec<usize>], gap: f32) -> (f32, f32) {
    for node in nodes.iter_mut() {
        node.width = (text_width(node.lines.iter().chain([&node.name])) + 20.0)
            .max(44.0)
            .round();
        node.height = LINE * (node.lines.len() + 1) as f32 + 10.0;
    }
    // A label sits on the way to a neighbour, so in a row of several it needs more than its width.
    let slot = |nodes: &[Node], row: &[usize], node: usize| {
        let labels = links
            .iter()
            .filter(|(link, _)| link.0 == node || link.1 == node)
            .flat_map(|(_, labels)| labels);
        nodes[node]
            .width
            .max(text_width(labels) * if row.len() > 1 { 1.7 } else { 1.0 })
            + COLUMN_GAP
    };
    let row_width =
        |nodes: &[Node], row: &[usize]| row.iter().map(|&node| slot(nodes, row, node)).sum::<f32>();
    let width = rows
        .iter()
        .map(|row| row_width(nodes, row))
        .fold(0.0, f32::max)
        + 2.0 * MARGIN;
    let mut top = MARGIN;
    for row in rows {
        let mut left = (width - row_width(nodes, row)) / 2.0;
        for &node in row {
            let slot = slot(nodes, row, node);
            (nodes[node].x, nodes[node].y) = ((left + slot / 2.0).round(), top);
            left += slot;
        }
        top += row
            .iter()
            .map(|&node| nodes[node].height)
            .fold(0.0, f32::max)
            + gap;
    }
    (width, top - gap)
}

fn edge(from: &Node, to: &Node, labels: &[String], has_opposite: bool) -> Edge {
    let labels = labels.to_vec();
    let is_forward = (from.y, from.x) < (to.y, to.x);
    if from.y == to.y {
        // An arc under the row, deeper for the way back.
        let (start, end) = (from.y + from.height, to.y + to.height);
        let dip = start.max(end)
            + if has_opposite && !is_forward {
                72.0
            } else {
                36.0
            };
        let inward = if is_forward { 12.0 } else { -12.0 };
        let (x1, x2) = (from.x + inward, to.x - inward);
        let x = (x1 + x2) / 2.0;
        let path = format!("M{x1} {start}Q{x} {dip} {x2} {end}");
        return Edge {
            path,
            labels,
            x,
            y: (start + end) / 4.0 + dip / 2.0,
        };
    }
    let (upper, lower) = if is_forward { (from, to) } else { (to, from) };
    let (shift, along) = match (has_opposite, is_forward) {
        // In a fan, the labels are further apart near the lower ends.
        (false, _) if upper.x != lower.x => (0.0, 0.7),
        (false, _) => (0.0, 0.5),
        (true, true) => (-12.0, 0.33),
        (true, false) => (12.0, 0.67),
    };
    let towards = ((lower.x - upper.x) / 4.0).clamp(-upper.width / 4.0, upper.width / 4.0);
    let top = (upper.x + shift + towards, upper.y + upper.height);
    let bottom = (lower.x + shift - towards.clamp(-8.0, 8.0), lower.y);
    let (start, end) = if is_forward {
        (top, bottom)
    } else {
        (bottom, top)
    };
    let between = |a: f32, b: f32| (a + (b - a) * along).round();
    let path = format!("M{} {}L{} {}", start.0, start.1, end.0, end.1);
    Edge {
        path,
        labels,
        x: between(top.0, bottom.0),
        y: between(top.1, bottom.1),
    }
}
