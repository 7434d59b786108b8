//! The tree of classes or properties as the axioms state it, as Protégé shows it before reasoning.

use horned_owl::model::{
    ArcStr, ClassExpression, Component, ObjectPropertyExpression, SubObjectPropertyExpression,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::gui::store::Words;
use crate::owl::vocab::is_reserved;
use crate::owl::{Axiom, signature};
use crate::results::AxiomIndex;

pub(super) struct Hierarchy {
    /// By name, so that any list of indices in rising order is sorted.
    pub nodes: Vec<Node>,
    pub index: FxHashMap<String, usize>,
    roots: Vec<usize>,
}

pub(super) struct Node {
    pub iri: String,
    pub name: String,
    pub children: Vec<usize>,
    /// Those that mention it.
    pub axioms: Vec<AxiomIndex>,
}

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub node: usize,
    pub depth: usize,
    pub is_open: bool,
}

impl Hierarchy {
    pub fn new(words: &Words, of_classes: bool) -> Self {
        let ontology = words.loaded.ontology();
        let entities = ontology.entities.iter().filter(|(iri, entity)| {
            !is_reserved(iri)
                && if of_classes {
                    entity.is_class
                } else {
                    entity.is_object_property || entity.is_data_property
                }
        });
        let node = |iri: &String| Node {
            iri: iri.clone(),
            name: words.short(iri),
            children: Vec::new(),
            axioms: Vec::new(),
        };
        let mut nodes: Vec<Node> = entities.map(|(iri, _)| node(iri)).collect();
        nodes.sort_by_cached_key(|node| node.name.trim_start_matches('\'').to_lowercase());
        let index: FxHashMap<String, usize> = nodes
            .iter()
            .enumerate()
            .map(|(at, node)| (node.iri.clone(), at))
            .collect();
        let mut has_parent = vec![false; nodes.len()];
        for (number, sourced) in ontology.tbox.iter().enumerate() {
            signature(&sourced.axiom, |iri, _| {
                if let Some(axioms) = index
                    .get(iri)
                    .map(|&at| &mut nodes[at].axioms)
                    .filter(|it| it.last() != Some(&number))
                {
                    axioms.push(number);
                }
            });
            for (child, parent) in stated(&sourced.axiom) {
                if let (Some(&child), Some(&parent), true) =
                    (index.get(child), index.get(parent), child != parent)
                {
                    nodes[parent].children.push(child);
                    has_parent[child] = true;
                }
            }
        }
        for node in &mut nodes {
            node.children.sort_unstable();
            node.children.dedup();
        }
        // A cycle with nothing above it would be out of reach, so its first member becomes a root.
        let (mut roots, mut is_reached) = (Vec::new(), vec![false; nodes.len()]);
        for root in (0..nodes.len())
            .filter(|&at| !has_parent[at])
            .chain(0..nodes.len())
        {
            roots.extend((!is_reached[root]).then_some(root));
            let mut stack = vec![root];
            while let Some(at) = stack.pop() {
                if !std::mem::replace(&mut is_reached[at], true) {
                    stack.extend(&nodes[at].children);
                }
            }
        }
        roots.sort_unstable();
        Self {
            nodes,
            index,
            roots,
        }
    }

    /// The lines that show. A node with several parents shows its children in its first place only.
    pub fn lines(&self, is_open: impl Fn(&Node) -> bool) -> Vec<Line> {
        let mut lines = Vec::new();
        let mut opened = FxHashSet::default();
        let mut stack: Vec<(usize, usize)> =
            self.roots.iter().rev().map(|&root| (root, 0)).collect();
        while let Some((node, depth)) = stack.pop() {
            let is_open = !self.nodes[node].children.is_empty()
                && is_open(&self.nodes[node])
                && opened.insert(node);
            lines.push(Line {
                node,
                depth,
                is_open,
            });
            if is_open {
                stack.extend(
                    self.nodes[node]
                        .children
                        .iter()
                        .rev()
                        .map(|&child| (child, depth + 1)),
                );
            }
        }
        lines
    }
}

/// Each child with its parent.
fn stated(axiom: &Axiom) -> Vec<(&str, &str)> {
    fn name(class: &ClassExpression<ArcStr>) -> Option<&str> {
        if let ClassExpression::Class(class) = class {
            Some(&class.0)
        } else {
            None
        }
    }
    fn parts(class: &ClassExpression<ArcStr>) -> &[ClassExpression<ArcStr>] {
        if let ClassExpression::ObjectIntersectionOf(parts) = class {
            parts
        } else {
            &[]
        }
    }
    match axiom {
        Component::SubClassOf(it) => {
            let parents = parts(&it.sup).iter().chain([&it.sup]).filter_map(name);
            parents
                .filter_map(|parent| Some((name(&it.sub)?, parent)))
                .collect()
        }
        Component::EquivalentClasses(it) => {
            let parents = || it.0.iter().flat_map(parts).filter_map(name);
            it.0.iter()
                .filter_map(name)
                .flat_map(|child| parents().map(move |parent| (child, parent)))
                .collect()
        }
        Component::SubObjectPropertyOf(it) => match (&it.sub, &it.sup) {
            (
                SubObjectPropertyExpression::ObjectPropertyExpression(
                    ObjectPropertyExpression::ObjectProperty(child),
                ),
                ObjectPropertyExpression::ObjectProperty(parent),
            ) => vec![(&child.0, &parent.0)],
            _ => Vec::new(),
        },
        Component::SubDataPropertyOf(it) => vec![(&it.sub.0, &it.sup.0)],
        _ => Vec::new(),
    }
}
