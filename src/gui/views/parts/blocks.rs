//! A passage, block by block.

use egui::{RichText, Ui};

use super::proof::proof_ui;
use super::reason::reason_ui;
use super::shared::{axioms_ui, facts_ui};
use crate::explain::Status;
use crate::gui::theme::{self, BODY, GAP};
use crate::gui::views::Cx;
use crate::gui::widgets::{Standing, bullet_ui, code_block_ui, faint, strong, verdict_line_ui};
use crate::words::Block;

pub(in crate::gui::views) fn blocks_ui(ui: &mut Ui, cx: &mut Cx<'_>, blocks: &[Block<'_>]) {
    for (at, block) in blocks.iter().enumerate() {
        ui.push_id(at, |ui| match block {
            Block::Headline(verdict, text) => {
                _ = verdict_line_ui(
                    ui,
                    *verdict,
                    RichText::new(text).font(theme::bold(BODY + 1.0)),
                )
            }
            Block::Heading(text) => {
                ui.add_space(GAP);
                ui.label(strong(text));
            }
            Block::Text(text) => reason_ui(ui, cx, text),
            Block::Marked(verdict, text) => _ = verdict_line_ui(ui, *verdict, text),
            Block::Bullet(text) => bullet_ui(ui, text.in_window()),
            Block::Code(lines) => code_block_ui(ui, &lines.join("\n")),
            Block::Axioms(axioms) => axioms_ui(ui, cx, axioms, true),
            Block::Proof(proof) => proof_ui(ui, cx, proof),
            Block::World(world) => {
                let standing = |status| match status {
                    Status::Asserted => Standing::Asserted,
                    Status::Inferred => Standing::Implied,
                    _ => Standing::Possible,
                };
                let facts = Vec::from_iter(
                    world
                        .facts
                        .iter()
                        .map(|it| (it.triple.clone(), standing(it.status))),
                );
                facts_ui(ui, &cx.words, &facts, &[]);
                ui.collapsing("As a list", |ui| {
                    for line in cx.words.world_lines(world) {
                        ui.label(faint(line));
                    }
                });
            }
        });
    }
}
