//! Asks a reasoner about many facts in few questions.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::{Nature, Reasoner, Reply};
use crate::logic::{Atom, Head, Origin, Pred, Row, Rule, Symbols};
use crate::query::Query;
use crate::results::Failure;

/// Beyond so many facts, a simulated reasoner is asked for all of them at once.
const MANY_FACTS: usize = 2_000;

/// Those of the facts, which follow from the data and have their literals by value, that the reasoner does not have.
pub(crate) fn lacking(
    reasoner: &dyn Reasoner,
    abox: &[Atom],
    facts: &[Atom],
    symbols: &Symbols,
) -> Result<Vec<Atom>, Failure> {
    let mut by_pred = IndexMap::<Pred, Vec<Row>>::new();
    facts
        .iter()
        .for_each(|it| by_pred.entry(it.pred).or_default().push(it.terms().into()));
    let rows = |query: &Query, wanted: &[Row]| match reasoner.ask(abox, Some(query), wanted)? {
        Reply::Rows(rows) => Ok(rows),
        _ => Err(Failure::RejectsData),
    };
    let mut had = FxHashSet::default();
    if facts.len() > MANY_FACTS && reasoner.nature() == Nature::Simulated {
        let tags: IndexMap<_, Pred> = by_pred
            .keys()
            .map(|&it| (symbols.blank(&format!("pred/{}", it.code())), it))
            .collect();
        let tagged = |(&tag, &pred)| {
            let atom = Atom::general(pred);
            Rule::new(
                vec![atom],
                &Head::Answer([tag].into_iter().chain(atom.args).collect()),
                Origin::default(),
            )
        };
        let query = Query {
            rules: tags.iter().map(tagged).collect(),
            ..Query::default()
        };
        had.extend(
            rows(&query, &[])?
                .into_iter()
                .map(|row| Atom::binary(tags[&row[0]], row[1], row[2])),
        );
    } else {
        let stated: FxHashSet<Atom> = abox.iter().map(|&it| symbols.atom_by_value(it)).collect();
        for (&pred, wanted) in &by_pred {
            let fact = |row: &Row| Atom::binary(pred, row[0], row[row.len() - 1]);
            // Each question to an engine takes its time, and a row that it loses shows anyway.
            if reasoner.evaluates_sparql() && wanted.iter().all(|it| stated.contains(&fact(it))) {
                had.extend(wanted.iter().map(fact));
            } else {
                had.extend(
                    rows(&Query::members(pred, symbols), wanted)?
                        .iter()
                        .map(fact),
                );
            }
        }
    }
    Ok(facts
        .iter()
        .copied()
        .filter(|it| !had.contains(it))
        .collect())
}
