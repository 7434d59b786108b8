//! What is said of the data that Lacuna writes.

use super::names::Words;
use super::outcome::{counted, number};
use super::prose::{Prose, prose};
use crate::explain::MissedFacts;
use crate::explain::generate::Recipe;

impl Words {
    pub fn missed_facts(&self, missed: &MissedFacts) -> Prose {
        if missed.is_inconsistent {
            return "The data contradicts the ontology, so everything follows from it, and the file is empty.".into();
        }
        let each = missed.reasoners.iter().map(|(name, lacks)| match lacks {
            Ok(count) => format!("{name} lacks {}.", number(*count)).into(),
            Err(failure) => prose![
                format!("{name} gave no reply, so all that follows is there. "),
                failure.prose().as_sentence()
            ],
        });
        let first = match missed.triples.len() {
            0 => "No fact was found that a reasoner lacks and a file can hold, so there is nothing to load.".to_owned(),
            count => format!("It has {} to load.", counted(count, "fact")),
        };
        let blank = (missed.of_blank_nodes > 0).then(|| {
            format!(
                "Left out, since no file can say more of another's blank nodes: {}.",
                number(missed.of_blank_nodes)
            )
            .into()
        });
        let doubt = missed
            .lower_bound
            .as_ref()
            .map(|why| prose!["More may follow: ", self.prose(why), "."]);
        Prose::join(
            [first.into()]
                .into_iter()
                .chain(each)
                .chain(blank)
                .chain(doubt),
            " ",
        )
    }

    pub fn recipe(&self, recipe: &Recipe) -> Vec<String> {
        let gaps = Vec::from_iter(recipe.parts.iter().filter(|it| it.gap.is_some()));
        let (size, times) = (
            recipe.size(),
            gaps.iter().map(|it| it.times).max().unwrap_or(0),
        );
        let mut lines = vec![match gaps.len() {
            0 => format!(
                "{}, with no gap to plant.",
                counted(size as usize, "triple")
            ),
            count => format!(
                "{}, with {}, planted {} each.",
                counted(size as usize, "triple"),
                counted(count, "gap"),
                counted(times as usize, "time")
            ),
        }];
        lines.extend((size > recipe.order.size).then(|| {
            "That is more than was asked for, since the gaps alone take so many.".to_owned()
        }));
        lines.extend((size + size / 10 + 10 < recipe.order.size).then(|| {
            "That is fewer than was asked for: no data without a gap was found to fill up with."
                .to_owned()
        }));
        lines.extend((recipe.unplanted > 0).then(|| {
            format!(
                "Not planted: {}, which Lacuna could not show to be consistent when repeated.",
                counted(recipe.unplanted, "gap")
            )
        }));
        let inexact = Vec::from_iter(
            recipe
                .expected
                .iter()
                .filter(|it| !it.is_exact)
                .map(|it| it.query.as_str()),
        );
        lines.extend((!inexact.is_empty()).then(|| {
            format!(
                "There may be more answers than are listed for {}.",
                inexact.join(", ")
            )
        }));
        lines
    }
}
