//! The axioms, each beside the rules that it becomes.

use std::sync::Arc;

use egui::{Align, Ui};

use crate::gui::store::{Attempt, Derived, Loaded, WordsKey};
use crate::gui::theme::{GAP, Palette, Tone};
use crate::gui::views::Cx;
use crate::gui::views::parts::shared::{MAX_LISTED, copy, more_ui, ready_ui};
use crate::gui::widgets::{
    List, chip_ui, choice_ui, code_block_ui, empty_ui, faint, matches, note_ui, number, pane_ui,
    search_ui, section_ui, sentence, side_ui,
};
use crate::owl::profile::Profile;
use crate::results::AxiomIndex;

/// A quality that an axiom may lack.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Which {
    Profile(Profile),
    Horn,
    Translated,
}

/// The axioms that lack each of [`Which::TRAITS`].
pub(super) struct Traits([Vec<AxiomIndex>; 5]);

#[derive(Default)]
pub(super) struct State {
    search: String,
    lacking: Option<Which>,
    selected: Option<AxiomIndex>,
    traits: Derived<u64, Traits>,
    listing: Derived<(WordsKey, String, Option<Which>), Listing>,
}

/// After the id of the ontology that they are in.
type Listing = (u64, Vec<AxiomIndex>);

impl Which {
    /// Each with its name, the name of its lack, and its meaning.
    pub const TRAITS: [(Self, &str, &str, &str); 5] = [
        (
            Self::Profile(Profile::El),
            "In OWL 2 EL",
            "Not in OWL 2 EL",
            "The profile of large terminologies",
        ),
        (
            Self::Profile(Profile::Ql),
            "In OWL 2 QL",
            "Not in OWL 2 QL",
            "The profile of query rewriting",
        ),
        (
            Self::Profile(Profile::Rl),
            "In OWL 2 RL",
            "Not in OWL 2 RL",
            "The profile of rule engines",
        ),
        (
            Self::Horn,
            "Horn",
            "Not Horn",
            "Horn axioms need no reasoning by cases",
        ),
        (
            Self::Translated,
            "Fully translated",
            "Not fully translated",
            "Lacuna's rules say all that the axiom says",
        ),
    ];
}

impl Traits {
    fn new(loaded: &Loaded) -> Self {
        let mut outside: [Vec<AxiomIndex>; 5] = Default::default();
        for (index, sourced) in loaded.ontology().tbox.iter().enumerate() {
            let translation = loaded.analysis.translation(index);
            for ((which, ..), outside) in Which::TRAITS.iter().zip(&mut outside) {
                let has_it = match which {
                    Which::Profile(profile) => profile.admits(&sourced.axiom),
                    Which::Horn => translation.is_horn,
                    Which::Translated => translation.untranslated.is_none(),
                };
                outside.extend((!has_it).then_some(index));
            }
        }
        Self(outside)
    }

    pub fn outside(&self, which: Which) -> &[AxiomIndex] {
        Which::TRAITS
            .iter()
            .zip(&self.0)
            .find(|(it, _)| it.0 == which)
            .map_or(&[], |(_, axioms)| axioms)
    }
}

impl State {
    pub fn reveal(&mut self, index: AxiomIndex) {
        (self.search, self.lacking, self.selected) = (String::new(), None, Some(index));
    }

    pub fn narrow(&mut self, which: Which) {
        (self.search, self.lacking) = (String::new(), Some(which));
    }

    pub fn traits(&mut self, cx: &Cx<'_>) -> Option<Attempt<Arc<Traits>>> {
        self.traits.get(cx.workers, cx.words.loaded.id, || {
            let loaded = Arc::clone(&cx.words.loaded);
            move |_: &_| Ok(Traits::new(&loaded))
        })
    }

    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let Some(traits) = ready_ui(ui, self.traits(cx), "Looking at each axiom…") else {
            return;
        };
        let (id, total) = (cx.words.loaded.id, cx.words.loaded.ontology().tbox.len());
        let listing = self.listing.latest(
            cx.workers,
            (cx.words.key(), self.search.clone(), self.lacking),
            || {
                let (words, search) = (cx.words.clone(), self.search.to_lowercase());
                let mut axioms = self.lacking.map_or_else(
                    || (0..total).collect(),
                    |which| traits.outside(which).to_vec(),
                );
                move |_: &_| {
                    axioms.retain(|&index| matches(&search, || words.axiom(index)));
                    Ok((id, axioms))
                }
            },
        );
        let listing = listing
            .and_then(Result::ok)
            .filter(|listing| listing.0 == id);
        let shown = listing.as_ref().map_or(&[][..], |listing| &listing.1);
        ui.horizontal_wrapped(|ui| {
            search_ui(ui, &mut self.search, "Search the axioms", 220.0);
            let each = Which::TRAITS.map(|(which, _, title, _)| {
                (
                    Some(which),
                    format!("{title}  ({})", number(traits.outside(which).len())),
                )
            });
            let choices: Vec<_> = std::iter::once((None, "All axioms".to_owned()))
                .chain(each)
                .collect();
            choice_ui(ui, "Which axioms", &mut self.lacking, &choices, 220.0);
            ui.label(faint(format!(
                "{} of {}",
                number(shown.len()),
                number(total)
            )));
        });
        ui.add_space(GAP / 2.0);
        let at = self
            .selected
            .and_then(|index| shown.binary_search(&index).ok())
            .or((!shown.is_empty()).then_some(0));
        if let Some(at) = at {
            side_ui(ui, "axiom", Align::Max, 0.4, |ui| {
                pane_ui(ui, "axiom", |ui| axiom_ui(ui, cx, &traits, shown[at]))
            });
        } else if listing.is_some() {
            empty_ui(
                ui,
                "No axiom to show",
                "None matches the search and the filter.",
                None,
            );
            return;
        }
        let picked = List::new("Axioms", shown.len(), at).ui(ui, |row| {
            let index = shown[row.index];
            row.code(row.between(8.0, 28.0), &cx.words.axiom(index));
            if traits
                .outside(Which::Translated)
                .binary_search(&index)
                .is_ok()
            {
                row.mark(
                    row.column(28.0, 20.0),
                    "⚠",
                    row.palette.doubt,
                    "not fully translated",
                );
            }
        });
        self.selected = picked.row.map(|row| shown[row]).or(self.selected);
    }
}

fn axiom_ui(ui: &mut Ui, cx: &mut Cx<'_>, traits: &Traits, index: AxiomIndex) {
    let (words, palette) = (cx.words.clone(), Palette::of(ui));
    let translation = words.loaded.analysis.translation(index);
    code_block_ui(ui, &words.axiom(index));
    ui.horizontal(|ui| {
        ui.label(faint(format!(
            "From {}",
            words.file(words.loaded.ontology().tbox[index].file)
        )));
        if ui.link("Copy").clicked() {
            copy(ui, cx, "the axiom", words.axiom(index));
        }
    });
    ui.horizontal_wrapped(|ui| {
        for (which, with, without, meaning) in Which::TRAITS
            .into_iter()
            .filter(|it| it.0 != Which::Translated)
        {
            let has_it = traits.outside(which).binary_search(&index).is_err();
            chip_ui(
                ui,
                if has_it { palette.accent } else { palette.weak },
                if has_it { with } else { without },
            )
            .on_hover_text(meaning);
        }
    });
    if let Some(gap) = &translation.untranslated {
        note_ui(
            ui,
            Tone::Warning,
            &format!(
                "Not fully translated. {} Where it could matter, verdicts are undecided.",
                sentence(&gap.to_string())
            ),
        );
    }
    section_ui(ui, "As rules");
    if translation.rules.is_empty() {
        ui.weak("It gives no rule.");
    }
    for rule in translation.rules.iter().take(MAX_LISTED) {
        code_block_ui(ui, &words.rule(rule));
    }
    more_ui(ui, translation.rules.len());
}
