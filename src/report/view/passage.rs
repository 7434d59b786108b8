//! The answer of `why`, a guard and an audit, block by block, for the terminal and the pages.

use serde::Serialize;

use super::explained::StepView;
use crate::report::graph::Graph;
use crate::report::{Explained, Report};
use crate::results::Triple;
use crate::verdict::Verdict;
use crate::words::{Block, Words, heading};

#[derive(Debug, Serialize)]
pub(crate) struct Passage {
    pub title: &'static str,
    pub blocks: Vec<BlockView>,
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum BlockView {
    Headline {
        verdict: Verdict,
        text: String,
    },
    Heading {
        text: String,
    },
    Text {
        text: String,
    },
    Marked {
        verdict: Verdict,
        text: String,
    },
    Bullet {
        text: String,
    },
    Code {
        lines: Vec<String>,
    },
    Proof {
        steps: Vec<StepView>,
    },
    World {
        lines: Vec<String>,
        graph: Option<Graph>,
    },
}

pub(crate) fn all(report: &Report<'_>, words: &Words) -> Vec<Passage> {
    let Some(Explained {
        analysis,
        why,
        guard,
        audit,
        ..
    }) = report.explained
    else {
        return Vec::new();
    };
    let passages = [
        why.map(|it| (heading::WHY, words.why(it, analysis))),
        guard.map(|it| (heading::GUARD, words.guard(it))),
        audit.map(|it| (heading::AUDIT, words.audit(it))),
    ];
    let view = |block: Block<'_>| match block {
        Block::Headline(verdict, text) => BlockView::Headline { verdict, text },
        Block::Heading(text) => BlockView::Heading { text },
        Block::Text(text) => BlockView::Text {
            text: text.to_string(),
        },
        Block::Marked(verdict, text) => BlockView::Marked { verdict, text },
        Block::Bullet(text) => BlockView::Bullet {
            text: text.to_string(),
        },
        Block::Code(lines) => BlockView::Code { lines },
        Block::Axioms(axioms) => BlockView::Code {
            lines: axioms.iter().map(|&it| words.axiom(it)).collect(),
        },
        Block::Proof(proof) => BlockView::Proof {
            steps: StepView::all(proof, words),
        },
        Block::World(world) => {
            let facts: Vec<Triple> = world.facts.iter().map(|it| it.triple.clone()).collect();
            BlockView::World {
                lines: words.world_lines(world),
                graph: Graph::new(&facts, &world.focus, words),
            }
        }
    };
    passages
        .into_iter()
        .flatten()
        .map(|(title, blocks)| Passage {
            title,
            blocks: blocks.into_iter().map(view).collect(),
        })
        .collect()
}
