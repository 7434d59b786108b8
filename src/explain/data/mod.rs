//! Counts the certain answers on the user's data beside those that each reasoner returns.

mod algebra;
mod certain;
mod missed;

use std::cmp::Reverse;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::certain::Certain;
use super::findings::{DataCell, DataCheck, DataNote, DataQuery, LowerBound, MissedAnswers};
use super::problem::Logic;
use super::{not_cancelled, open, stage};
use crate::check::{Analysis, CheckError, Event, OnData, Refuter, Run, Sighting, serialise};
use crate::verdict::Refutation;

use crate::load::Data;
use crate::logic::{
    Atom, Blanks, Effort, Entailment, Head, Kind, Module, Origin, Pred, Prover, Row, Rule, Symbols,
    Term,
};

use crate::normalise::UntranslatedAxiom;
use crate::query::Query;
use crate::reasoner::{Nature, Reasoner, Reply};
use crate::results::{Counterexample, CounterexampleKind, Failure, Untranslated};

const SMALL_DATA: usize = 500;

/// Up to this many assertions, answers that hold only by cases are looked for.
const MAX_DATA_BY_CASES: usize = 50_000;
/// Each search is for a model of all the data, so there are fewer on more.
const FACTS_IN_SEARCHES: usize = 1_000_000;
const MIN_SEARCHES: usize = 40;

/// So many groups of missed answers are explained, for each query and reasoner.
const MAX_EXPLAINED: usize = 3;

impl Analysis {
    /// The assertions in the ontology's own files count as data too.
    pub(crate) fn check_data(
        &self,
        data: &Data,
        queries: &[Query],
        reasoners: &[String],
        run: &Run<'_>,
    ) -> Result<DataCheck, CheckError> {
        stage(run, "Finding the certain answers on the data", None);
        let logic = Logic::new(self, run);
        let algebras: Vec<Option<OnData<'_>>> = queries
            .iter()
            .map(|it| self.on_data(it, run))
            .collect::<Result<_, _>>()?;
        let (abox, mut notes, is_partial) = self.assertions(data, (queries, &algebras), &logic)?;
        notes.extend(queries.is_empty().then_some(DataNote::NoQuery));
        let known = self
            .theory()
            .vocabulary
            .iter()
            .copied()
            .chain([Pred::THING, Pred::SAME]);
        let preds: IndexSet<Pred> = known.chain(abox.iter().map(|it| it.pred)).collect();
        let as_asked = |(query, on_data): (&Query, &Option<OnData<'_>>)| match on_data {
            Some(on_data) => Query {
                rules: algebra::stand_in(
                    &logic,
                    preds.iter().copied().filter(|&it| on_data.reads(it)),
                )
                .rules,
                ..query.clone()
            },
            None if run.options.named_only => query.named_only(),
            None => query.clone(),
        };
        let queries: Vec<Query> = queries.iter().zip(&algebras).map(as_asked).collect();
        let program = certain::program(&logic, &queries);
        let certain = Certain::new(&logic, &program, &abox, &queries, run)?;
        let mut counter = Counter::new(&logic, &abox, certain, run)?;
        counter.reason_by_cases(&queries);
        for (query, (rows, shortfall)) in queries.iter().zip(&mut counter.certain.answers) {
            let set_aside = counter.certain.names.set_aside(query, rows);
            *shortfall = shortfall.take().or(set_aside);
        }
        let mut check = DataCheck {
            assertions: abox.len(),
            is_consistent: counter
                .certain
                .is_consistent
                .filter(|&is| !is || !is_partial),
            contradictions: Vec::new(),
            notes: Vec::new(),
            queries: Vec::new(),
            refutations: Vec::new(),
        };
        if check.is_consistent == Some(false) {
            let (example, support) = counter.example(None, &Row::new());
            for name in reasoners {
                let reasoner = open(self, name, run)?;
                let mut explanation = logic.explain(&example, reasoner.as_ref());
                // It may overlook this contradiction, and reject the data for another.
                if let Ok(found) = &mut explanation
                    && found.is_noticed() == Some(false)
                {
                    found.notices_another =
                        reasoner.ask(&abox, None, &[]) == Ok(Reply::Inconsistent);
                }
                if explanation.as_ref().map_or(true, |it| it.missed.is_some()) {
                    let seen = Sighting {
                        data: &abox,
                        answer: None,
                        support: Some(support.clone()),
                    };
                    counter.refutations.extend(counter.refuter.refutation(
                        name,
                        reasoner.as_ref(),
                        seen,
                    ));
                }
                check
                    .contradictions
                    .extend(explanation.ok().map(|found| (name.clone(), found)));
            }
            notes.push(DataNote::Inconsistent);
        } else {
            let doubt = if is_partial {
                Some(LowerBound::PartialData)
            } else {
                (check.is_consistent.is_none() && !run.options.assume_consistent)
                    .then_some(LowerBound::ConsistencyUnknown)
            };
            let mut bases = Vec::new();
            for ((query, (rows, shortfall)), on_data) in
                queries.iter().zip(&counter.certain.answers).zip(&algebras)
            {
                let basis = on_data
                    .as_ref()
                    .map(|it| (it, counter.basis(it, shortfall.clone())));
                let (certain, shortfall) = basis
                    .as_ref()
                    .map_or((rows.len(), shortfall), |(_, it)| (it.rows, &it.doubt));
                check.queries.push(DataQuery {
                    name: query.name.clone(),
                    certain,
                    lower_bound: shortfall.clone().or(doubt.clone()),
                    can_shrink: on_data.as_ref().is_some_and(|it| !it.is_monotone()),
                    cells: Vec::new(),
                });
                bases.push(basis);
            }
            for name in reasoners.iter().filter(|_| !queries.is_empty()) {
                stage(
                    run,
                    &format!("Asking {name} on the data"),
                    Some(queries.len()),
                );
                let reasoner = open(self, name, run)?;
                for (at, reply) in counter
                    .replies(&queries, reasoner.as_ref())
                    .into_iter()
                    .enumerate()
                {
                    not_cancelled(run)?;
                    let (query, reasoner) = (&queries[at], reasoner.as_ref());
                    check.queries[at].cells.push(match &bases[at] {
                        Some((on_data, basis)) => {
                            counter.cell_of_algebra((on_data, basis), query, name, reasoner)
                        }
                        None => counter.cell(at, query, reply, name, reasoner),
                    });
                }
            }
        }
        not_cancelled(run)?;
        Ok(DataCheck {
            notes,
            refutations: counter.refutations,
            ..check
        })
    }

    /// With notes, and whether something was left out.
    pub(super) fn assertions(
        &self,
        data: &Data,
        (queries, algebras): (&[Query], &[Option<OnData<'_>>]),
        logic: &Logic<'_>,
    ) -> Result<(Vec<Atom>, Vec<DataNote>, bool), CheckError> {
        let (own, taken) = (self.all_own_facts(), self.ontology().assertions.len());
        let mut notes: Vec<_> = data
            .warnings
            .iter()
            .cloned()
            .map(DataNote::Reading)
            .collect();
        notes.extend((taken > 0).then_some(DataNote::OwnAssertions(taken)));
        notes.extend(own.is_partial.then_some(DataNote::LeftOut));
        let atoms = data.triples.iter().map(|triple| self.atom(triple));
        let mut atoms: IndexSet<Atom, FxBuildHasher> = atoms.collect::<Result<_, _>>()?;
        let modules = [
            logic
                .index()
                .answer_module(queries.iter().flat_map(Query::preds)),
            logic.index().consistency_module(),
        ];
        let matters = |pred: Pred| {
            modules.iter().any(|it| it.reach.contains(&pred))
                || algebras.iter().flatten().any(|it| it.depends_on(pred))
        };
        let counted: IndexSet<Pred> = own
            .preds()
            .filter(|&it| !own.is_annotation(it) || matters(it))
            .collect();
        let counts = |atom: &&Atom| counted.contains(&atom.pred);
        atoms.extend(own.atoms().iter().filter(counts));
        let symbols = &self.theory().symbols;
        let ill_formed = atoms
            .iter()
            .map(|atom| atom.args[1])
            .find(|&it| symbols.is_ill_formed(it));
        notes.extend(ill_formed.map(|it| DataNote::IllFormed(serialise::term(it, symbols))));
        Ok((
            atoms.into_iter().collect(),
            notes,
            data.is_partial || own.is_partial || ill_formed.is_some(),
        ))
    }
}

struct Counter<'a> {
    logic: &'a Logic<'a>,
    abox: &'a [Atom],
    /// Each assertion by its values, to how the data spells it.
    spelt: FxHashMap<Atom, Atom>,
    certain: Certain<'a>,

    refuter: Refuter<'a>,
    refutations: Vec<Refutation>,
    run: &'a Run<'a>,
}

impl<'a> Counter<'a> {
    fn new(
        logic: &'a Logic<'a>,
        abox: &'a [Atom],
        certain: Certain<'a>,
        run: &'a Run<'a>,
    ) -> Result<Self, CheckError> {
        let by_value = |&atom: &Atom| (logic.theory.symbols.atom_by_value(atom), atom);
        Ok(Self {
            spelt: abox.iter().rev().map(by_value).collect(),
            refuter: logic.analysis.refuter(run)?,
            refutations: Vec::new(),
            logic,
            abox,
            certain,
            run,
        })
    }

    fn symbols(&self) -> &Symbols {
        &self.logic.theory.symbols
    }

    /// Settles by the prover what the one chase leaves open.
    fn reason_by_cases(&mut self, queries: &[Query]) {
        let (index, theory) = (self.logic.index(), self.logic.theory);
        if self.abox.len() > MAX_DATA_BY_CASES {
            return;
        }
        let (_, abox) = Blanks::of(self.abox, &theory.symbols);
        // Where all that the rules leave out is which values are demanded, a model settles that too.
        let prover_for = |plain: Module, preds: Vec<Pred>| {
            let wide =
                (!theory.is_whole(&plain)).then(|| self.logic.model_module(preds.into_iter()));
            let is_value = |it: &UntranslatedAxiom| matches!(it.reason, Untranslated::OpenValue(_));
            match wide {
                Some(wide)
                    if theory.unread_for(&wide).next().is_none()
                        && theory.untranslated_for(&wide).all(is_value) =>
                {
                    (self.logic.model_prover(wide.rules.into_iter()), true)
                }
                _ => (Prover::new(plain.rules, &theory.symbols), wide.is_none()),
            }
        };
        if self.certain.is_consistent.is_none() {
            let (prover, is_whole) = prover_for(index.consistency_module(), Vec::new());
            let effort = if abox.len() <= SMALL_DATA {
                Effort::Thorough
            } else {
                Effort::Glance
            };
            match prover.clashes(&abox, effort) {
                Entailment::Proved(_) => self.certain.is_consistent = Some(false),
                Entailment::Refuted if is_whole => self.certain.is_consistent = Some(true),
                _ => {}
            }
        }
        let searches = MIN_SEARCHES.max(FACTS_IN_SEARCHES / abox.len().max(1));
        for (query, (rows, shortfall)) in queries.iter().zip(&mut self.certain.answers) {
            let is_open = matches!(
                shortfall,
                Some(LowerBound::Disjunction | LowerBound::TooDeep | LowerBound::Omission)
            );
            if !is_open
                || self.certain.is_consistent == Some(false)
                || self.run.cancel.is_cancelled()
                || query.algebra.is_some()
            {
                continue;
            }
            let module = index.answer_module(query.preds());
            // A demanded value may be an answer itself, and a model does not show that it is none.
            if query.preds().any(|it| it.kind() == Kind::DataProperty) && !theory.is_whole(&module)
            {
                continue;
            }
            let names = certain::individuals(self.logic)
                .into_iter()
                .filter(|_| module.reach.contains(&Pred::THING));
            let data: Vec<Atom> = abox
                .iter()
                .copied()
                .chain(names.map(|it| Atom::unary(Pred::THING, it)))
                .collect();
            let (prover, true) = prover_for(module.clone(), query.preds().collect()) else {
                continue;
            };
            let mut is_sure = true;
            let mut answers = |rules: &[Rule]| {
                let (rows, is_whole) = prover
                    .certain_answers(&data, rules, searches)
                    .unwrap_or_default();
                is_sure &= is_whole;
                rows
            };
            let found = match self.run.options.named_only {
                true => query.answers_by_binding(|rule| answers(&[rule])),
                false => answers(&query.rules),
            };
            rows.extend(
                found
                    .into_iter()
                    .filter(|row| row.iter().all(|it| it.is_constant())),
            );
            rows.sort_unstable();
            rows.dedup();
            if is_sure {
                *shortfall = certain::unknown_values(self.logic, &module, query, &abox);
            }
        }
    }

    /// A model is asked once, for the union of the queries with each row tagged by its query. A query
    /// with an algebra gets no rows here.
    fn replies(&self, queries: &[Query], reasoner: &dyn Reasoner) -> Vec<Result<Reply, Failure>> {
        let advance = |count| (self.run.on_event)(Event::Advanced(count));
        let is_small = self.abox.len() <= SMALL_DATA;
        if is_small
            || reasoner.nature() == Nature::Engine
            || queries.iter().all(|it| it.algebra.is_some())
        {
            let ask = |(query, (rows, _)): (&Query, &(Vec<Row>, _))| {
                let reply = match query.algebra {
                    Some(_) => Ok(Reply::Rows(Vec::new())),
                    None => reasoner.ask(self.abox, Some(query), if is_small { rows } else { &[] }),
                };
                advance(1);
                reply
            };
            return queries.iter().zip(&self.certain.answers).map(ask).collect();
        }
        let tags: Vec<Term> = (0..queries.len())
            .map(|at| self.symbols().blank(&format!("query/{at}")))
            .collect();
        let mut union = Query::made(Vec::new(), self.symbols());
        for (query, &tag) in queries
            .iter()
            .zip(&tags)
            .filter(|it| it.0.algebra.is_none())
        {
            union.rules.extend(query.rules.iter().map(|rule| {
                let row = std::iter::once(tag).chain(rule.head.terms()).collect();
                Rule::new(rule.body.clone(), &Head::Answer(row), Origin::default())
            }));
        }
        let reply = reasoner.ask(self.abox, Some(&union), &[]);
        advance(queries.len());
        let own = |tag: &Term| match &reply {
            Ok(Reply::Rows(rows)) => {
                let tagged = rows.iter().filter(|row| row[0] == *tag);
                Ok(Reply::Rows(tagged.map(|row| row[1..].into()).collect()))
            }
            other => other.clone(),
        };
        tags.iter().map(own).collect()
    }

    fn cell(
        &mut self,
        at: usize,
        query: &Query,
        reply: Result<Reply, Failure>,
        name: &str,
        reasoner: &dyn Reasoner,
    ) -> DataCell {
        let mut cell = DataCell::new(name);
        let mut rows = match reply {
            Ok(Reply::Rows(rows)) => rows,
            Ok(_) => {
                return DataCell {
                    returned: Err(Failure::RejectsData),
                    ..cell
                };
            }
            Err(cause) => {
                return DataCell {
                    returned: Err(cause),
                    ..cell
                };
            }
        };
        rows.retain(|row| {
            !row.iter().any(|&term| self.symbols().is_blank(term))
                && !self.certain.names.is_foreign(query, row)
        });
        rows.sort_unstable();
        rows.dedup();
        let certain = &self.certain.answers[at].0;
        let missed: Vec<Row> = certain
            .iter()
            .filter(|row| rows.binary_search(row).is_err())
            .cloned()
            .collect();
        cell.returned = Ok(rows.len());
        cell.unconfirmed = rows.len() + missed.len() - certain.len();
        let mut groups: IndexMap<Vec<u32>, Vec<Row>> = IndexMap::new();
        for row in missed {
            let (_, origin) = self.certain.support(&query.rules, &row).unwrap_or_default();
            let mut inclusions: Vec<u32> = origin.iter().collect();
            inclusions.sort_unstable();
            groups.entry(inclusions).or_default().push(row);
        }
        groups.sort_by_key(|_, rows| Reverse(rows.len()));

        let mut needs_much_data = false;
        for rows in groups.into_values() {
            let (example, support) = self.example(Some(query), &rows[0]);
            // Of each group, since a repair may mend one and leave another.
            if !needs_much_data {
                let seen = Sighting {
                    data: self.abox,
                    answer: Some((query, &rows[0])),
                    support: Some(support),
                };
                let found = self.refuter.refutation(name, reasoner, seen);
                // Such a miss costs a run on the whole data, so one is enough.
                needs_much_data = found.iter().any(|it| it.example.abox.len() > SMALL_DATA);
                self.refutations.extend(found);
            }
            let explanation =
                (cell.missed.len() < MAX_EXPLAINED).then(|| self.logic.explain(&example, reasoner));
            cell.missed.push(MissedAnswers {
                rows: rows
                    .iter()
                    .map(|row| serialise::row(row, self.symbols()))
                    .collect(),
                explanation: explanation.and_then(Result::ok),
                example,
            });
        }

        cell
    }

    /// The part of the data that the row, or with no query the contradiction, follows from.
    fn example(&mut self, query: Option<&Query>, row: &Row) -> (Counterexample, Vec<Atom>) {
        let rules = query.map_or(&[][..], |query| &query.rules);
        let support = self.certain.support(rules, row);
        let (abox, origin) = support.unwrap_or_else(|| self.support_by_cases(query, row));
        let abox: Vec<Atom> = abox
            .iter()
            .filter_map(|fact| self.spelt.get(fact).copied())
            .collect();
        let example = Counterexample {
            kind: if query.is_some() {
                CounterexampleKind::Answer
            } else {
                CounterexampleKind::Inconsistency
            },
            abox: serialise::triples(&abox, self.symbols()),
            sparql: query.map(|query| query.sparql.clone()),
            missing: query
                .map(|_| serialise::row(row, self.symbols()))
                .into_iter()
                .collect(),
            extra: Vec::new(),
            returned: Vec::new(),
            lacks: Vec::new(),
            axioms: self.logic.theory.axioms(&origin),
            test: None,
            notes: Vec::new(),
        };
        (example, abox)
    }

    fn support_by_cases(&self, query: Option<&Query>, row: &Row) -> (Vec<Atom>, Origin) {
        let (module, rules) = match query {
            Some(query) => (
                self.logic.index().answer_module(query.preds()),
                &query.rules[..],
            ),
            None => (self.logic.index().consistency_module(), &[][..]),
        };
        let (blanks, abox) = Blanks::of(self.abox, self.symbols());
        let support = Prover::new(module.rules, self.symbols()).support(&abox, rules, row);
        let by_value = |&atom: &Atom| self.symbols().atom_by_value(blanks.restore(atom));
        (
            support.iter().flatten().map(by_value).collect(),
            Origin::default(),
        )
    }
}
