//! A miss on the user's data, as a counterexample to the verdicts whose scope it is in.

use super::analysis::Analysis;
use super::context::Context;
use super::error::CheckError;
use super::judge::Miss;
use super::plan::{Question, Subject};
use super::run::Run;
use crate::logic::{Atom, Kind, Origin, Row};
use crate::query::Query;
use crate::reasoner::Reasoner;
use crate::results::{Caveat, Proviso, TestKind};
use crate::suite::Test;
use crate::verdict::{Entity, Refutation};

/// What a reasoner was seen to miss.
pub(crate) struct Sighting<'a> {
    pub data: &'a [Atom],
    /// The query and the row. `None` for a contradiction.
    pub answer: Option<(&'a Query, &'a Row)>,
    /// The part of the data that it follows from, if that is known.
    pub support: Option<Vec<Atom>>,
}

pub(crate) struct Refuter<'a>(Context<'a>);

impl Analysis {
    pub(crate) fn refuter<'a>(&'a self, run: &'a Run<'a>) -> Result<Refuter<'a>, CheckError> {
        Context::new(self, run).map(Refuter)
    }
}

impl Refuter<'_> {
    /// `None` if the data is outside the scope that the run's options give.
    pub fn refutation(
        &self,
        name: &str,
        reasoner: &dyn Reasoner,
        seen: Sighting<'_>,
    ) -> Option<Refutation> {
        refutation(&self.0, name, reasoner, seen)
    }
}

pub(super) fn refutation(
    context: &Context<'_>,
    name: &str,
    reasoner: &dyn Reasoner,
    seen: Sighting<'_>,
) -> Option<Refutation> {
    let question = match seen.answer {
        Some((query, _)) => Question::of(context, Some(query)),
        None if context.run.options.assume_consistent => return None,
        None => Question::Inconsistency,
    };
    let test = Test {
        kind: seen
            .answer
            .map_or(TestKind::Inconsistency, |_| TestKind::Answer),
        abox: seen.data.to_vec(),
        query: question.query().cloned(),
        expected: Vec::from_iter(seen.answer.map(|(_, row)| row.clone())),
        origin: Origin::default(),
        is_in_scope: true,
        is_consistent: false,
    };
    let subject = Subject::unrewritten(context, question);
    let mut miss = Miss::on_data(context, &subject, reasoner, &test, seen.support)?;
    miss.notes.push(Caveat::FromGivenData);

    let asked = || {
        test.query
            .iter()
            .flat_map(|query| query.preds())
            .filter(|it| !it.is_filter())
    };
    let is_ground = test
        .query
        .as_ref()
        .is_some_and(|it| it.is_ground() || context.run.options.named_only)
        && asked().all(|pred| context.theory.vocabulary.contains(&pred));
    let mut entities = asked().map(|pred| Entity {
        iri: context.symbols.iri(pred),
        is_class: pred.kind() == Kind::Class,
    });
    let first = entities.next();
    let is_one_atom = test
        .query
        .iter()
        .flat_map(|query| &query.rules)
        .all(|rule| {
            rule.body
                .iter()
                .filter(|atom| !atom.pred.is_filter())
                .count()
                == 1
        });
    Some(Refutation {
        reasoner: name.to_owned(),
        example: miss.counterexample(context, None),
        merges_names: !subject
            .maker(&context.given(&[Proviso::UniqueNames]))
            .is_in_scope(&miss.test.abox),
        is_ground,
        entity: first.filter(|first| is_ground && is_one_atom && entities.all(|it| it == *first)),
    })
}
