//! From data on which an answer is possible to data on which it is certain, and still not derived.
//!
//! Take a model in which the answer holds, and state all of it that the passed rules do not turn into
//! the answer. That data is consistent. If a counter-model is left, add assertions that rule it out,
//! and start again. This is counterexample-guided refinement (Clarke, Grumberg, Jha, Lu and Veith,
//! CAV 2000). It proves nothing by failing, and the prover and the reasoner confirm what it finds.

use std::sync::OnceLock;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::abduction::Abducer;
use super::denials::{MAX_DISTINGUISHERS, distinguishers, excluders};
use super::search::{Found, Search};
use crate::check::context::Context;
use crate::check::plan::Plan;
use crate::logic::{
    Atom, Chase, Effort, Entailment, Head, Kind, Model, ModelFact, Origin, Pred, Program, Rule,
    Term, Unnamed,
};
use crate::rewrite::Source;
use crate::suite::TestMaker;

const MAX_ROUNDS: usize = 8;
/// Of the assertions that would rule out a counter-model, so many are tried.
const MAX_CANDIDATES: usize = 6;
const MAX_STATED: usize = 120;
const STEPS_OF_PASSED_RULES: u64 = 300_000;

/// Data on which the row may be an answer.
pub(super) struct Seed {
    pub data: Vec<Atom>,
    /// Facts with which it is.
    pub answer: Vec<Atom>,
    pub row: Vec<Term>,
}

pub(super) struct Corner<'a> {
    context: &'a Context<'a>,
    /// The datalog rules that the reasoner passed.
    pub lower: Program,
    abducer: OnceLock<Abducer<'a>>,
    distinguishers: OnceLock<Vec<Vec<Atom>>>,
    excluders: OnceLock<FxHashMap<Pred, Vec<Vec<Atom>>>>,
}

/// Made-up individuals that none of these atoms has.
pub(super) fn unused<'a>(
    context: &'a Context<'_>,
    atoms: &[Atom],
) -> impl Iterator<Item = Term> + use<'a> {
    let used: FxHashSet<Term> = atoms.iter().flat_map(|it| it.args).collect();
    let (symbols, constants) = (context.symbols, context.constants);
    let names = (0..).map(|n| symbols.test_individual(n));
    names.filter(move |it| !used.contains(it) && !constants.contains(it))
}

/// The rule whose tests are this data, with its made-up individuals named afresh.
pub(super) fn pattern(context: &Context<'_>, data: &[Atom], row: &[Term], origin: Origin) -> Rule {
    let mut made_up = IndexSet::new();
    let mut open = |term: Term| match context.symbols.is_test_individual(term) {
        true => Term::var(made_up.insert_full(term).0),
        false => term,
    };
    // An answer that holds of everything needs only that its names exist.
    let unmentioned = row.iter().filter(|&&term| {
        context.symbols.is_test_individual(term) && !data.iter().any(|it| it.mentions(term))
    });
    let things = unmentioned.map(|&it| Atom::unary(Pred::THING, it));
    let body = data
        .iter()
        .copied()
        .chain(things)
        .map(|it| it.map(&mut open))
        .collect();
    Rule::new(
        body,
        &Head::Answer(row.iter().copied().map(open).collect()),
        origin,
    )
}

impl<'a> Corner<'a> {
    pub fn new(context: &'a Context<'a>, plan: &Plan<'_>, unapplied: &FxHashSet<Source>) -> Self {
        let rules = plan
            .subject
            .rewriting
            .program_rules()
            .iter()
            .zip((0..).map(Source::Program));
        let passed = rules.filter(|(rule, source)| {
            rule.disjuncts().len() == 1 && !rule.is_existential() && !unapplied.contains(source)
        });
        Self {
            context,
            lower: passed.map(|(rule, _)| rule.clone()).collect(),
            abducer: OnceLock::new(),
            distinguishers: OnceLock::new(),
            excluders: OnceLock::new(),
        }
    }

    pub fn search(&self, search: &Search<'_>, seed: &Seed, found: &mut Found) -> bool {
        let certain = self.certain_data(search, seed);
        certain.is_some_and(|(data, origin)| {
            search.try_pattern(&pattern(self.context, &data, &seed.row, origin), found)
        })
    }

    fn certain_data(&self, search: &Search<'_>, seed: &Seed) -> Option<(Vec<Atom>, Origin)> {
        let (context, prover) = (self.context, &search.subject.prover);
        let (queries, row) = (&search.question.query()?.rules, &seed.row);
        let is_derived = |lower: &Chase<'_>| queries.iter().any(|it| lower.gives(it, row));
        let chase = |data: &[Atom]| {
            let lower = Chase::new(
                &self.lower,
                context.symbols,
                Unnamed::Bounded(0),
                STEPS_OF_PASSED_RULES,
            );
            let mut lower = lower.without_equality();
            lower.run(data);
            Some(lower).filter(|it| !is_derived(it))
        };
        let mut fixed = seed.data.clone();
        let mut lower = chase(&fixed)?;
        let mut model = self.model(search, &fixed, seed)?;
        let mut tried = FxHashSet::default();
        for _ in 0..MAX_ROUNDS {
            let mut data = fixed.clone();
            for atom in self.stated(&model, &[&fixed[..], &seed.answer].concat()) {
                if data.len() < MAX_STATED
                    && !lower.holds(atom)
                    && lower.run_unless(&[atom], is_derived)
                {
                    data.push(atom);
                }
            }
            let read = |it: &Model<'_>| (it.facts(), Vec::from_iter(it.equalities()));
            let (other, equal) =
                match prover.model_without(&data, queries, row, Effort::Quick, read) {
                    Ok(found) => found,
                    Err(Entailment::Proved(_)) => {
                        return prover.supported(&data, queries, row, Effort::Quick).ok();
                    }
                    Err(_) => return None,
                };
            let is_fixed = |it: &Term| {
                !context.symbols.is_test_individual(*it)
                    || fixed
                        .iter()
                        .chain(&seed.answer)
                        .any(|atom| atom.mentions(*it))
            };
            let pair = equal.into_iter().find(|pair| pair.iter().all(is_fixed));
            let mut candidates = pair
                .map(|it| self.keeping_apart(search.maker, it, &data))
                .unwrap_or_default();
            candidates.extend(
                self.against(&other, &model, queries, row)
                    .into_iter()
                    .filter(|it| is_fixed(&it.args[0]))
                    .map(|it| vec![it]),
            );
            let chosen = other
                .iter()
                .filter(|it| it.by_cases && !it.atom.has_null() && is_fixed(&it.atom.args[0]));
            let denials = chosen.flat_map(|it| {
                let ways = self.excluding(search.maker, it.atom.pred).iter();
                ways.map(|way| self.placed(way, it.atom.args, &data))
            });
            // They get their turn however many class assertions there are.
            let denials = Vec::from_iter(
                denials
                    .filter(|it| !tried.contains(it))
                    .take(MAX_CANDIDATES / 2),
            );
            let allowed =
                MAX_CANDIDATES + denials.len() + MAX_DISTINGUISHERS * usize::from(pair.is_some());
            candidates.retain(|it| !tried.contains(it));
            let place = candidates.len().min(allowed - denials.len());
            candidates.splice(place..place, denials);
            let mut failures = 0;
            let added = candidates.into_iter().find_map(|more| {
                let longer = [&fixed[..], &more].concat();
                if failures >= allowed || !tried.insert(more.clone()) || context.is_cancelled() {
                    return None;
                }
                failures += 1;
                Some((chase(&longer)?, self.model(search, &longer, seed)?, longer))
            });
            (lower, model, fixed) = added?;
        }
        None
    }

    /// A model in scope, in which the row is an answer.
    fn model(&self, search: &Search<'_>, data: &[Atom], seed: &Seed) -> Option<Vec<ModelFact>> {
        let (scope, prover) = (&self.context.scope, &search.subject.prover);
        let data = [data, &seed.answer].concat();
        let none = FxHashSet::default();
        let equal = scope.own_equalities.as_ref().map_or(&none, |it| &it.known);
        let model = match scope.unique_names {
            true => prover.model_with_names_apart(&data, equal, Effort::Quick, |it| it.facts()),
            false => prover.model(&data, Effort::Quick, |it| it.facts()),
        };
        // The subject's rules have the constraints only where they rule out disjuncts.
        let is_consistent =
            || search.maker.constraints.clashes(&data, Effort::Quick) == Entailment::Refuted;
        model.ok().filter(|_| is_consistent())
    }

    /// The facts about the given individuals and their neighbours, with names for those.
    fn stated(&self, model: &[ModelFact], given: &[Atom]) -> Vec<Atom> {
        let (mut names, mut unused) = (FxHashMap::default(), unused(self.context, given));
        let is_given = |term: &Term| given.iter().any(|it| it.mentions(*term));
        let atoms = model.iter().map(|it| it.atom).filter(|it| {
            self.context.scope.admits_any(it.pred) && !it.pred.is_filter() && it.pred != Pred::THING
        });
        let edges = atoms
            .clone()
            .filter(|it| it.pred.kind() == Kind::ObjectProperty);
        for null in edges
            .filter(|it| it.args.iter().any(is_given))
            .flat_map(|it| it.args)
        {
            if null.is_null() && !names.contains_key(&null) {
                names.extend(unused.next().map(|name| (null, name)));
            }
        }
        let is_near = |it: &Atom| {
            it.args
                .iter()
                .any(|it| is_given(it) || names.contains_key(it))
        };
        let (far, near): (Vec<Atom>, Vec<Atom>) = atoms.filter(is_near).partition(Atom::has_null);
        let named = far
            .into_iter()
            .map(|it| it.map(|term| names.get(&term).copied().unwrap_or(term)));
        near.into_iter()
            .chain(named.filter(|it| !it.has_null()))
            .collect()
    }

    /// Class assertions that fail in the counter-model, less those that plainly fail in the model too.
    fn against(
        &self,
        other: &[ModelFact],
        model: &[ModelFact],
        queries: &[Rule],
        row: &[Term],
    ) -> Vec<Atom> {
        let classes_of = |term: Term, must_be_certain: bool| {
            let facts = model
                .iter()
                .filter(move |it| !it.atom.pred.is_binary() && it.atom.args[0] == term);
            facts
                .filter(move |it| it.is_certain || !must_be_certain)
                .map(|it| it.atom.pred)
        };
        let asked = queries.iter().flat_map(Rule::body_preds);
        let wanted = asked
            .chain(row.iter().flat_map(|&it| classes_of(it, false)))
            .collect();
        let abducer = self.abducer.get_or_init(|| Abducer::new(self.context));
        let (classified, mut excluded) = (self.context.classified(), FxHashMap::default());
        let mut assertions = abducer.assertions(other, &wanted);
        assertions.retain(|it| {
            let own = || classified.excluded_by(classes_of(it.args[0], true));
            classified.emptiness(it.pred).is_none()
                && classified.avoids(it.pred, 0, excluded.entry(it.args[0]).or_insert_with(own))
        });
        assertions
    }

    /// Ways to say, with what data can state, that two names differ.
    fn keeping_apart(
        &self,
        maker: &TestMaker<'_>,
        pair: [Term; 2],
        data: &[Atom],
    ) -> Vec<Vec<Atom>> {
        let ways = self
            .distinguishers
            .get_or_init(|| distinguishers(self.context, maker));
        let both_ways =
            |way: &Vec<Atom>| [pair, [pair[1], pair[0]]].map(|pair| self.placed(way, pair, data));
        ways.iter().flat_map(both_ways).collect()
    }

    /// Ways to say, with edges and values, that variable 0 is not in the class.
    fn excluding(&self, maker: &TestMaker<'_>, class: Pred) -> &[Vec<Atom>] {
        let all = self
            .excluders
            .get_or_init(|| excluders(self.context, maker));
        all.get(&class).map_or(&[], Vec::as_slice)
    }

    /// Whether edges and values can rule out each of its disjuncts that lacks the predicate.
    pub fn can_force(&self, maker: &TestMaker<'_>, rule: &Rule, pred: Pred) -> bool {
        let is_settled = |it: &Atom| it.pred == pred || !self.excluding(maker, it.pred).is_empty();
        rule.disjuncts().iter().all(|it| it.iter().any(is_settled))
    }

    /// With these for its variables 0 and 1, and for the others individuals that the data lacks.
    fn placed(&self, way: &[Atom], given: [Term; 2], data: &[Atom]) -> Vec<Atom> {
        let variables = way.iter().flat_map(|it| it.args).filter(|it| it.is_var());
        let others = unused(self.context, data).take(variables.map(Term::index).max().unwrap_or(0));
        let terms: Vec<Term> = given.into_iter().chain(others).collect();
        way.iter().map(|it| it.with_terms(&terms)).collect()
    }
}
