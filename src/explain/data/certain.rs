//! The certain answers of several queries on large data, from one chase.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{CheckError, Run};
use crate::explain::findings::LowerBound;
use crate::explain::not_cancelled;
use crate::explain::problem::Logic;
use crate::logic::{
    Atom, Blanks, Chase, End, Head, Kind, Module, Origin, Pred, Program, Row, Rule, Term, Unnamed,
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
    blanks: Blanks,
    pub names: QueryNames,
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

/// The names that the queries have, and neither the data nor the ontology.
pub(super) struct QueryNames(FxHashSet<Term>);

impl QueryNames {
    pub fn new(logic: &Logic<'_>, abox: &[Atom], queries: &[Query]) -> Self {
        let rules = queries.iter().flat_map(|query| &query.rules);
        let mut names: FxHashSet<Term> = rules
            .flat_map(Rule::constants)
            .filter(|it| it.is_individual())
            .collect();
        for known in abox
            .iter()
            .flat_map(|atom| atom.args)
            .chain(individuals(logic))
        {
            names.remove(&known);
        }
        Self(names)
    }

    /// Whether only other queries bring in a name of the row. It is then no answer to this one.
    pub fn is_foreign(&self, query: &Query, row: &Row) -> bool {
        let is_own = |term: Term| {
            query
                .rules
                .iter()
                .flat_map(Rule::constants)
                .any(|it| it == term)
        };
        row.iter()
            .any(|&term| self.0.contains(&term) && !is_own(term))
    }

    /// Takes out the rows that follow in logic, but that no SPARQL engine has the names for.
    pub fn set_aside(&self, query: &Query, rows: &mut Vec<Row>) -> Option<LowerBound> {
        let (names, all) = (
            Vec::from_iter(query.mentioned().filter(|it| self.0.contains(it))),
            rows.len(),
        );
        rows.retain(|row| !row.iter().any(|it| names.contains(it)));
        (rows.len() < all).then_some(LowerBound::QueryName)
    }
}

fn shortfall(logic: &Logic<'_>, module: &Module) -> Option<LowerBound> {
    if !logic.theory.is_whole(module) {
        Some(LowerBound::Omission)
    } else {
        module
            .rules
            .iter()
            .any(Rule::is_disjunctive)
            .then_some(LowerBound::Disjunction)
    }
}

/// A literal whose value Lacuna cannot read may be the one that an axiom or the query names.
pub(super) fn unknown_values(
    logic: &Logic<'_>,
    module: &Module,
    query: &Query,
    abox: &[Atom],
) -> Option<LowerBound> {
    let (symbols, rules) = (&logic.theory.symbols, || {
        module.rules.iter().chain(&query.rules)
    });
    let named: FxHashSet<Term> = rules()
        .flat_map(Rule::constants)
        .filter(|it| it.is_literal())
        .collect();
    let relevant = abox
        .iter()
        .filter(|it| !named.is_empty() && module.reach.contains(&it.pred));
    let mut given = relevant.map(|it| it.args[1]).filter(|it| it.is_literal());
    let is_unknown = |value: Term| {
        named
            .iter()
            .any(|&it| symbols.may_coincide(it, symbols.by_value(value)))
    };
    given.any(is_unknown).then_some(LowerBound::UnknownValue)
}

/// Whether a rule tests a value for a range of which it is not known if it has that value.
fn has_undecided_test(logic: &Logic<'_>, program: &Program, chase: &Chase<'_>) -> bool {
    let mut tests = FxHashMap::<Pred, FxHashSet<Pred>>::default();
    for rule in program.rules() {
        for test in rule.body.iter().filter(|it| it.pred.kind() == Kind::Range) {
            let givers = rule.body.iter().filter(|it| it.args[1] == test.args[0]);
            for giver in givers.filter(|it| it.pred.kind() == Kind::DataProperty) {
                tests.entry(giver.pred).or_default().insert(test.pred);
            }
        }
    }
    chase
        .facts()
        .filter(|it| it.args[1].is_literal())
        .any(|fact| {
            let is_undecided = |&test: &Pred| {
                logic
                    .theory
                    .symbols
                    .holds(Atom::unary(test, fact.args[1]))
                    .is_none()
            };
            tests
                .get(&fact.pred)
                .is_some_and(|it| it.iter().any(is_undecided))
        })
}

impl<'a> Certain<'a> {
    pub fn new(
        logic: &Logic<'a>,
        program: &'a Program,
        abox: &[Atom],
        queries: &[Query],
        run: &Run<'_>,
    ) -> Result<Self, CheckError> {
        let names = QueryNames::new(logic, abox, queries);
        let (blanks, abox) = Blanks::of(abox, &logic.theory.symbols);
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
            let named = |query: &Query| {
                let mut rows = match run.options.named_only && !blanks.is_empty() {
                    true => query.answers_by_binding(|rule| chase.answers(&[rule])),
                    false => chase.answers(&query.rules),
                };
                rows.retain(|row| {
                    row.iter().all(|term| term.is_constant()) && !names.is_foreign(query, row)
                });
                rows
            };
            let answers: Vec<Vec<Row>> = queries.iter().map(named).collect();
            Ok::<_, CheckError>((chase, answers))
        };
        let (mut chase, mut answers) = evaluate(Unnamed::Bounded(DEPTHS[0]))?;
        if chase.ran_out() {
            (chase, answers) = evaluate(Unnamed::Bounded(0))?;
        }
        // A model has every certain answer, so it bounds them from above.
        let mut model = None;
        if !chase.is_finished() && !chase.has_clash() {
            let (folded, most) = evaluate(Unnamed::Finite(1))?;
            model = (folded.is_finished() && !folded.has_clash()).then_some(most);
        }
        for &depth in &DEPTHS[1..] {
            let is_settled =
                chase.is_finished() || chase.has_clash() || model.as_ref() == Some(&answers);
            if is_settled || chase.steps() > steps / 8 {
                break;
            }
            match evaluate(Unnamed::Bounded(depth))? {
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
        let unfinished = match !is_finished && has_undecided_test(logic, program, &chase) {
            true => LowerBound::UnknownValue,
            false => LowerBound::TooDeep,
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
                    shortfall(logic, &module)
                        .or_else(|| unknown_values(logic, &module, query, &abox))
                        .or_else(|| (!is_bounded).then(|| unfinished.clone())),
                )
            });
        Ok(Self {
            answers: judged.collect(),
            names,
            chase,
            blanks,
            is_consistent,
        })
    }

    /// Those about what the data and the ontology name.
    pub fn facts(&self) -> impl Iterator<Item = Atom> {
        let is_named =
            |it: &Atom| !it.has_null() && !it.args.iter().any(|term| self.names.0.contains(term));
        self.chase
            .facts()
            .filter(is_named)
            .map(|it| self.blanks.restore(it))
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
                    given.push(self.blanks.restore(fact));
                }
                None => {}
            }
        }
        Some((given, origin))
    }
}
