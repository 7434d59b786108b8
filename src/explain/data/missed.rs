//! The facts that follow from the user's data and that a reasoner lacks.

use indexmap::IndexSet;

use super::certain::{self, Certain};
use super::{Counter, algebra};
use crate::check::{Analysis, CheckError, Run, serialise};
use crate::explain::findings::{LowerBound, MissedFacts};
use crate::explain::problem::Logic;
use crate::explain::{not_cancelled, open, stage};
use crate::load::Data;
use crate::logic::{Atom, Pred};
use crate::reasoner;

impl Analysis {
    /// With any of the ontology's classes and properties, that any of the reasoners lacks.
    pub(crate) fn missed_facts(
        &self,
        data: &Data,
        reasoners: &[String],
        run: &Run<'_>,
    ) -> Result<MissedFacts, CheckError> {
        stage(run, "Finding the facts that follow from the data", None);
        let (logic, symbols) = (Logic::new(self, run), &self.theory().symbols);
        let known = self.theory().vocabulary.iter().copied().chain([Pred::SAME]);
        let (abox, _, is_partial) = self.assertions(
            data,
            (&[algebra::stand_in(&logic, known.clone())], &[]),
            &logic,
        )?;
        // An equality also moves the facts that no axiom is about.
        let stated = abox
            .iter()
            .map(|it| it.pred)
            .filter(|it| ![Pred::THING, Pred::DIFFERENT].contains(it));
        let preds: IndexSet<Pred> = known.chain(stated).collect();
        let queries = [algebra::stand_in(&logic, preds.iter().copied())];
        let program = certain::program(&logic, &queries);
        let certain = Certain::new(&logic, &program, &abox, &queries, run)?;
        let mut counter = Counter::new(&logic, &abox, certain, run)?;
        counter.reason_by_cases(&queries);
        let is_consistent = counter.certain.is_consistent;
        let (rows, shortfall) = counter.certain.answers.remove(0);
        let doubt = is_partial
            .then_some(LowerBound::PartialData)
            .or((is_consistent.is_none() && !run.options.assume_consistent)
                .then_some(LowerBound::ConsistencyUnknown));
        let mut missed = MissedFacts {
            is_inconsistent: is_consistent == Some(false),
            lower_bound: shortfall.or(doubt),
            triples: Vec::new(),
            of_blank_nodes: 0,
            reasoners: Vec::new(),
        };
        if missed.is_inconsistent {
            return Ok(missed);
        }
        let tags: IndexSet<_> = queries[0]
            .rules
            .iter()
            .filter_map(|it| it.head.terms().next())
            .collect();
        let by_cases = rows.iter().filter_map(|row| {
            Some(Atom::binary(
                preds[tags.get_index_of(&row[0])?],
                row[1],
                row[2],
            ))
        });
        let facts = counter
            .certain
            .facts()
            .filter(|it| preds.contains(&it.pred))
            .chain(by_cases);
        let facts: IndexSet<Atom> = facts
            .filter(|it| !it.is_trivial() && !counter.spelt.contains_key(it))
            .collect();
        let (facts, mut lacking) = (Vec::from_iter(facts), IndexSet::new());
        for name in reasoners {
            stage(run, &format!("Asking {name} for those facts"), None);
            let own = reasoner::lacking(open(self, name, run)?.as_ref(), &abox, &facts, symbols);
            not_cancelled(run)?;
            // Without a reply, it may lack any of them.
            lacking.extend(own.as_deref().unwrap_or(&facts));
            missed
                .reasoners
                .push((name.clone(), own.map(|it| it.len())));
        }
        // A file's blank nodes are not those of another, so such a fact cannot be loaded.
        let (blank, named): (Vec<Atom>, Vec<Atom>) = lacking
            .into_iter()
            .partition(|it: &Atom| it.args.iter().any(|&it| symbols.is_blank(it)));
        missed.triples = serialise::triples(&named, symbols);
        missed.triples.sort_unstable();
        missed.of_blank_nodes = blank.len();
        Ok(missed)
    }
}
