//! The certain answers of several queries on large data, from one chase.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::is_blank;
use crate::check::{CheckError, Run};
use crate::explain::findings::LowerBound;
use crate::explain::not_cancelled;
use crate::explain::problem::Logic;
use crate::logic::{
    Atom, Chase, End, Head, Kind, Module, Origin, Pred, Program, Row, Rule, Symbols, Term, Unnamed,
};
use crate::normalise::Theory;
use crate::owl::vocab::owl;
use crate::query::Query;

/// Steps also bound the memory, which unnamed individuals can use up.
const STEPS_FOR_ANY_DATA: u64 = 20_000_000;
const STEPS_FOR_EACH_FACT: u64 = 1_000;

/// How deep unnamed individuals are made: each in turn, while the chase stays cheap and unfinished.
const DEPTHS: [u32; 4] = [2, 4, 8, 16];

pub(super) struct Certain<'a> {
    chase: Chase<'a>,
    /// The blank node that each variable in the chase stands for.
    blanks: IndexSet<Term>,
    /// Sorted, each with why there may be more.
    pub answers: Vec<(Vec<Row>, Option<LowerBound>)>,
    pub is_consistent: Option<bool>,
}

/// The rules that the queries and consistency depend on, without those that need cases.
pub(super) fn program(logic: &Logic<'_>, queries: &[Query]) -> Program {
    let index = logic.index();
    let answers = index.answer_module(queries.iter().flat_map(Query::preds));
    let asks_for_things = answers.reach.contains(&Pred::THING);
    let mut seen = FxHashSet::default();
    let rules = answers
        .rules
        .into_iter()
        .chain(index.consistency_module().rules);
    let nothing = Atom::general(logic.theory.symbols.pred(Kind::Class, owl::NOTHING));
    rules
        .chain([Rule::new(vec![nothing], &Head::BOTTOM, Origin::default())])
        .chain(Theory::existence_rules(
            individuals(logic).into_iter().filter(|_| asks_for_things),
        ))
        .filter(|rule| {
            !rule.is_disjunctive() && seen.insert((rule.body.clone(), rule.head.clone()))
        })
        .collect()
}

/// The individuals that the ontology names outside its assertions. They are answers on any data.
pub(super) fn individuals(logic: &Logic<'_>) -> IndexSet<Term> {
    let constants = logic.theory.rules.iter().flat_map(Rule::constants);
    constants
        .filter(|term| term.is_individual())
        .chain(logic.theory.unmentioned.iter().copied())
        .collect()
}

/// For each query, the names that only other queries bring in. Those are no answers to it.
pub(super) fn foreign_names(
    logic: &Logic<'_>,
    abox: &[Atom],
    queries: &[Query],
) -> Vec<FxHashSet<Term>> {
    let names = |query: &Query| -> FxHashSet<Term> {
        query
            .rules
            .iter()
            .flat_map(Rule::constants)
            .filter(|it| it.is_individual())
            .collect()
    };
    let mut asked: FxHashSet<Term> = queries.iter().flat_map(names).collect();
    for known in abox
        .iter()
        .flat_map(|atom| atom.args)
        .chain(individuals(logic))
    {
        asked.remove(&known);
    }
    queries.iter().map(|query| &asked - &names(query)).collect()
}

/// A blank node of the data has no name for a key, a SWRL rule or an answer. Nor has a variable.
fn without_blank_names(abox: &[Atom], symbols: &Symbols) -> (Vec<Atom>, IndexSet<Term>) {
    let mut blanks = IndexSet::new();
    let mut unname = |term: Term| {
        if is_blank(term, symbols) {
            Term::var(blanks.insert_full(term).0)
        } else {
            term
        }
    };
    (
        abox.iter().map(|atom| atom.map(&mut unname)).collect(),
        blanks,
    )
}

pub(super) fn is_whole(logic: &Logic<'_>, module: &Module) -> bool {
    logic.analysis.ontology().unread.is_empty()
        && !logic.theory.gaps.iter().any(|gap| gap.matters_to(module))
}

fn shortfall(logic: &Logic<'_>, module: &Module) -> Option<LowerBound> {
    if !is_whole(logic, module) {
        Some(LowerBound::Omission)
    } else {
        module
            .rules
            .iter()
            .any(Rule::is_disjunctive)
            .then_some(LowerBound::Disjunction)
    }
}

impl<'a> Certain<'a> {
    pub fn new(
        logic: &Logic<'a>,
        program: &'a Program,
        abox: &[Atom],
        queries: &[Query],
        run: &Run<'_>,
    ) -> Result<Self, CheckError> {
        let foreign = foreign_names(logic, abox, queries);
        let (abox, blanks) = without_blank_names(abox, &logic.theory.symbols);
        let asked: Vec<Rule> = queries
            .iter()
            .flat_map(|query| query.rules.clone())
            .collect();
        let steps = STEPS_FOR_ANY_DATA + STEPS_FOR_EACH_FACT * abox.len() as u64;
        let evaluate = |unnamed| {
            not_cancelled(run)?;
            let mut chase =
                Chase::new(program, &logic.theory.symbols, unnamed, steps).for_queries(&asked);
            chase.run(&abox);
            let named = |(query, foreign): (&Query, &FxHashSet<Term>)| {
                let mut rows = chase.answers(&query.rules);
                rows.retain(|row| {
                    row.iter()
                        .all(|term| term.is_constant() && !foreign.contains(term))
                });
                rows
            };
            let answers: Vec<Vec<Row>> = queries.iter().zip(&foreign).map(named).collect();
            Ok::<_, CheckError>((chase, answers))
        };
        let (mut chase, mut answers) = evaluate(Unnamed::Cut(DEPTHS[0]))?;
        if chase.ran_out() {
            (chase, answers) = evaluate(Unnamed::Cut(0))?;
        }
        // A model has every certain answer, so it bounds them from above.
        let mut model = None;
        if !chase.is_finished() && !chase.has_clash() {
            let (folded, most) = evaluate(Unnamed::Fold(1))?;
            model = (folded.is_finished() && !folded.has_clash()).then_some(most);
        }
        for &depth in &DEPTHS[1..] {
            let is_settled =
                chase.is_finished() || chase.has_clash() || model.as_ref() == Some(&answers);
            if is_settled || chase.steps() > steps / 8 {
                break;
            }
            match evaluate(Unnamed::Cut(depth))? {
                (deeper, _) if deeper.ran_out() => break,
                deeper => (chase, answers) = deeper,
            }
        }
        let is_finished = chase.is_finished();
        let constraints = logic.index().consistency_module();
        let is_consistent = match shortfall(logic, &constraints) {
            _ if chase.has_clash() => Some(false),
            None if is_finished || model.is_some() => Some(true),
            _ => None,
        };
        let judged = answers
            .into_iter()
            .zip(queries)
            .enumerate()
            .map(|(at, (rows, query))| {
                let is_bounded = is_finished || model.as_ref().is_some_and(|most| most[at] == rows);
                let module = logic.index().answer_module(query.preds());
                (
                    rows,
                    shortfall(logic, &module).or((!is_bounded).then_some(LowerBound::TooDeep)),
                )
            });
        Ok(Self {
            answers: judged.collect(),
            chase,
            blanks,
            is_consistent,
        })
    }

    /// The assertions and the inclusions that an answer, or with no queries the clash, follows from.
    pub fn support(&mut self, queries: &[Rule], row: &[Term]) -> Option<(Vec<Atom>, Origin)> {
        let derivation = self.chase.derive(queries, row)?;
        let (mut given, mut origin) = (Vec::new(), Origin::default());
        if let End::Clash(grounds) = &derivation.end {
            origin = grounds.origin.clone().unwrap_or_default();
        }
        for (fact, grounds) in derivation.facts {
            match &grounds.origin {
                Some(own) => origin.add(own),
                None if grounds.premises.is_empty() && !fact.has_null() => {
                    given.push(fact.map(|term| {
                        if term.is_var() {
                            self.blanks[term.index()]
                        } else {
                            term
                        }
                    }));
                }
                None => {}
            }
        }
        Some((given, origin))
    }
}
