//! Counts the rows of a query with an algebra, which is evaluated on the certain facts.

use super::{Counter, SMALL_DATA};
use crate::check::{Facts, OnData, Standing};
use crate::explain::findings::{DataCell, LowerBound, MissedAnswers};
use crate::explain::problem::Logic;
use crate::logic::{Atom, Head, Origin, Pred, Rule};
use crate::query::Query;
use crate::reasoner::Reasoner;
use crate::results::{Counterexample, CounterexampleKind, Failure};

/// What the query is evaluated on.
pub(super) struct Basis {
    facts: Facts,
    pub rows: usize,
    pub doubt: Option<LowerBound>,
}

/// A union that asks for every fact with these predicates, so that one chase derives them all.
pub(super) fn stand_in(logic: &Logic<'_>, preds: impl Iterator<Item = Pred>) -> Query {
    let rule = |(at, pred): (usize, Pred)| {
        let (atom, tag) = (
            Atom::general(pred),
            logic.theory.symbols.sample(&(at as i64).into()),
        );
        let row = [logic.theory.symbols.by_value(tag)]
            .into_iter()
            .chain(atom.args)
            .collect();
        Rule::new(vec![atom], &Head::Answer(row), Origin::default())
    };
    Query {
        rules: preds.enumerate().map(rule).collect(),
        ..Query::default()
    }
}

impl Counter<'_> {
    /// `shortfall` is that of the stand-in.
    pub(super) fn basis(&self, on_data: &OnData<'_>, shortfall: Option<LowerBound>) -> Basis {
        let by_prover = (self.abox.len() <= SMALL_DATA)
            .then(|| on_data.facts(self.abox))
            .flatten()
            .filter(|it| it.is_sure);
        let is_settled = by_prover.is_some()
            && matches!(
                shortfall,
                Some(LowerBound::Disjunction | LowerBound::TooDeep)
            );
        let shortfall = shortfall
            .filter(|_| !is_settled)
            .or(on_data.has_omissions().then_some(LowerBound::Omission));
        let is_sure = shortfall
            .as_ref()
            .is_none_or(|it| *it == LowerBound::Omission);
        let facts = by_prover
            .unwrap_or_else(|| on_data.facts_from(self.abox, self.certain.facts(), is_sure));
        let (rows, is_known) = on_data.expected(self.abox, &facts).unwrap_or_default();
        Basis {
            facts,
            rows: rows.len(),
            doubt: shortfall.or((!is_known).then_some(LowerBound::Unevaluated)),
        }
    }

    pub(super) fn cell_of_algebra(
        &mut self,
        (on_data, basis): (&OnData<'_>, &Basis),
        query: &Query,
        name: &str,
        reasoner: &dyn Reasoner,
    ) -> DataCell {
        let mut cell = DataCell::new(name);
        let seen = match on_data.observe(reasoner, self.abox, &basis.facts) {
            Ok(seen) if seen.standing != Standing::Incomparable => seen,
            other => {
                return DataCell {
                    returned: Err(other.err().unwrap_or(Failure::Incomparable)),
                    ..cell
                };
            }
        };
        cell.returned = Ok(seen.returned.len());
        cell.unconfirmed =
            seen.returned.len() + seen.missing.len() - seen.expected.len() - seen.extra.len();
        if seen.standing == Standing::Agrees {
            return cell;
        }
        let (certain, spelt, symbols) =
            (&mut self.certain, &self.spelt, &self.logic.theory.symbols);
        let support = |fact: Atom| {
            let (given, _) =
                certain.support(&Query::members(fact.pred, symbols).rules, fact.terms())?;
            Some(
                given
                    .iter()
                    .filter_map(|it| spelt.get(it).copied())
                    .collect(),
            )
        };
        let found = on_data.refutation((name, reasoner), self.abox, &seen, support);
        let example = found
            .as_ref()
            .map(|it| it.example.clone())
            .filter(|it| it.abox.len() <= SMALL_DATA);
        self.refutations.extend(found);
        cell.missed.push(MissedAnswers {
            explanation: example
                .as_ref()
                .and_then(|it| self.logic.explain(it, reasoner).ok()),
            example: example.unwrap_or_else(|| Counterexample {
                kind: CounterexampleKind::Answer,
                abox: Vec::new(),
                sparql: Some(query.sparql.clone()),
                missing: seen.missing.iter().take(1).cloned().collect(),
                extra: seen.extra.iter().take(1).cloned().collect(),
                returned: Vec::new(),
                lacks: seen.lacks.iter().take(1).cloned().collect(),
                axioms: Vec::new(),
                test: None,
                notes: Vec::new(),
            }),
            rows: seen.missing,
        });
        DataCell {
            extra: seen.extra,
            ..cell
        }
    }
}
