//! Places the boxes and labelled arrows of a small graph, in layers by distance from its first box.

use std::collections::{BTreeMap, VecDeque};

use egui::{Pos2, Rect, Vec2, vec2};

const BOX_GAP: f32 = 22.0;
/// The part of an arrow that shows on each side of its label, along each axis.
const SHAFT: [f32; 2] = [26.0, 17.0];
const LABEL_GAP: f32 = 5.0;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Vec2,
}

pub(super) struct Placed {
    pub boxes: Vec<Rect>,
    /// One for each link, which passes through its middle.
    pub labels: Vec<Rect>,
    pub bounds: Rect,
}

/// Layers follow each other along `axis`: 0 is to the right, 1 is down. No link may be a loop.
pub(super) fn place(sizes: &[Vec2], links: &[Link], axis: usize) -> Placed {
    let across = 1 - axis;
    let forest = Forest::new(sizes.len(), links);
    // The labels of all links between two boxes are stacked into one block.
    let mut bundles = BTreeMap::<(usize, usize), (Vec2, Vec<usize>)>::new();
    for (index, link) in links.iter().enumerate() {
        let (size, members) = bundles.entry(pair(link.from, link.to)).or_default();
        size[axis] = size[axis].max(link.label[axis]);
        size[across] += link.label[across] + LABEL_GAP;
        members.push(index);
    }

    let layers = forest.depth.iter().max().map_or(0, |deepest| deepest + 1);
    let (mut thickness, mut gap) = (vec![0.0_f32; layers], vec![0.0_f32; layers]);
    for (node, size) in sizes.iter().enumerate() {
        thickness[forest.depth[node]] = thickness[forest.depth[node]].max(size[axis]);
    }
    for (&(a, b), (size, _)) in &bundles {
        let layer = forest.depth[a].min(forest.depth[b]);
        gap[layer] = gap[layer].max(size[axis] + 2.0 * SHAFT[axis]);
    }
    let mut starts = vec![0.0];
    for layer in 0..layers {
        starts.push(starts[layer] + thickness[layer] + gap[layer]);
    }

    // Each box gets a band as broad as it, its labels or its children need.
    let mut band = vec![0.0_f32; sizes.len()];
    for &node in forest.order.iter().rev() {
        let label =
            forest.parent[node].map_or(0.0, |parent| bundles[&pair(parent, node)].0[across]);
        let children: f32 = forest.children(node).map(|child| band[child]).sum();
        band[node] = children.max(sizes[node][across].max(label) + BOX_GAP);
    }
    let (mut middle, mut next_root) = (vec![0.0_f32; sizes.len()], 0.0);
    for &node in &forest.order {
        if forest.parent[node].is_none() {
            middle[node] = next_root + band[node] / 2.0;
            next_root += band[node];
        }
        let mut edge =
            middle[node] - forest.children(node).map(|child| band[child]).sum::<f32>() / 2.0;
        for child in forest.children(node) {
            middle[child] = edge + band[child] / 2.0;
            edge += band[child];
        }
    }
    let point = |along: f32, side: f32| {
        if axis == 0 {
            Pos2::new(along, side)
        } else {
            Pos2::new(side, along)
        }
    };
    let centre = |node: usize| {
        point(
            starts[forest.depth[node]] + thickness[forest.depth[node]] / 2.0,
            middle[node],
        )
    };
    let boxes: Vec<Rect> = (0..sizes.len())
        .map(|node| Rect::from_center_size(centre(node), sizes[node]))
        .collect();

    let mut labels = vec![Rect::NOTHING; links.len()];
    let mut blocks: Vec<Rect> = Vec::new();
    let mut bundles: Vec<_> = bundles.into_iter().collect();
    bundles.sort_by_key(|&((a, b), _)| forest.child_of(a, b).is_none());
    for ((a, b), (size, members)) in bundles {
        let layer = forest.depth[a].min(forest.depth[b]);
        let side = forest
            .child_of(a, b)
            .map_or((middle[a] + middle[b]) / 2.0, |child| middle[child]);
        let wanted =
            Rect::from_center_size(point(starts[layer + 1] - gap[layer] / 2.0, side), size);
        let shifts =
            (0..).map(|step: i32| ((step + 1) / 2 * if step % 2 == 0 { 8 } else { -8 }) as f32);
        let mut tries = shifts.map(|shift| wanted.translate(point(0.0, shift).to_vec2()));
        let block = tries
            .find(|block| blocks.iter().all(|other| !other.intersects(*block)))
            .unwrap_or(wanted);
        let mut edge = block.min[across];
        for index in members {
            let breadth = links[index].label[across] + LABEL_GAP;
            labels[index] = Rect::from_center_size(
                point(block.center()[axis], edge + breadth / 2.0),
                links[index].label,
            );
            edge += breadth;
        }
        blocks.push(block);
    }
    let bounds = boxes
        .iter()
        .chain(&labels)
        .fold(Rect::NOTHING, |all, rect| all.union(*rect))
        .expand2(vec2(4.0, 4.0));
    Placed {
        boxes,
        labels,
        bounds,
    }
}

fn pair(a: usize, b: usize) -> (usize, usize) {
    (a.min(b), a.max(b))
}

/// Breadth first, so that every link joins one layer or two neighbouring ones.
struct Forest {
    order: Vec<usize>,
    parent: Vec<Option<usize>>,
    depth: Vec<usize>,
}

impl Forest {
    fn new(nodes: usize, links: &[Link]) -> Self {
        let mut forest = Self {
            order: Vec::new(),
            parent: vec![None; nodes],
            depth: vec![0; nodes],
        };
        let mut is_seen = vec![false; nodes];
        for root in 0..nodes {
            let mut queue = VecDeque::from([(root, None)]);
            while let Some((node, parent)) = queue.pop_front() {
                if std::mem::replace(&mut is_seen[node], true) {
                    continue;
                }
                forest.order.push(node);
                forest.parent[node] = parent;
                forest.depth[node] = parent.map_or(0, |parent: usize| forest.depth[parent] + 1);
                let touching = links
                    .iter()
                    .filter(|link| link.from == node || link.to == node);
                queue.extend(touching.map(|link| (link.from + link.to - node, Some(node))));
            }
        }
        forest
    }

    fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        self.order
            .iter()
            .copied()
            .filter(move |&child| self.parent[child] == Some(node))
    }

    /// Whichever of the two is the other's child.
    fn child_of(&self, a: usize, b: usize) -> Option<usize> {
        [(a, b), (b, a)]
            .into_iter()
            .find(|&(child, parent)| self.parent[child] == Some(parent))
            .map(|(child, _)| child)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn nothing_overlaps(
            sizes in prop::collection::vec((30_f32..220.0, 24_f32..120.0), 8),
            ends in prop::collection::vec((0_usize..8, 0_usize..8, 20_f32..180.0), 0..16),
            axis in 0_usize..2,
        ) {
            let sizes: Vec<Vec2> = sizes.into_iter().map(Vec2::from).collect();
            let ends = ends.into_iter().filter(|(from, to, _)| from != to);
            let links: Vec<Link> = ends.map(|(from, to, width)| Link { from, to, label: vec2(width, 18.0) }).collect();
            let placed = place(&sizes, &links, axis);
            let all = [placed.boxes, placed.labels].concat();
            for (index, rect) in all.iter().enumerate() {
                prop_assert!(placed.bounds.contains_rect(*rect));
                prop_assert!(all[..index].iter().all(|other| !other.intersects(*rect)));
            }
        }
    }
}
