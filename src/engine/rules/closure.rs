//! Forward chaining to the fixpoint. A match is found once the last of its facts is settled.

use oxrdf::{Term, Triple};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spareval::QueryEvaluator;

use super::clock::Clock;
use super::facts::{Facts, Layer};
use super::matching::{Binding, Join, allows};
use super::program::{ANY, Fact, Id, Pattern, Program, Purpose, Rule, Scoped, Slot, Step, VISIBLE};
use super::values::Values;
use crate::results::{EngineError, Refusal};

/// A rule that makes new terms may never end, and a fact takes some 200 bytes.
const FACTS_FOR_ANY_INPUT: usize = 3_000_000;
const FACTS_FOR_EACH_TRIPLE: usize = 20;

pub(super) struct Chainer {
    pub program: Program,
    values: Option<Values>,
    /// From a context, a predicate and an object, of which the last or both may be `ANY`, to the
    /// premises that have those. A premise is its rule's position and its own.
    triggers: FxHashMap<[Id; 3], Vec<(usize, usize)>>,
    evaluator: QueryEvaluator,
}

/// Why chaining ended before the fixpoint.
pub(super) enum Halt {
    Contradiction,
    Failed(EngineError),
}

impl From<EngineError> for Halt {
    fn from(error: EngineError) -> Self {
        Self::Failed(error)
    }
}

impl Chainer {
    pub fn new(program: Program, values: Option<Values>) -> Self {
        let mut triggers = FxHashMap::<_, Vec<_>>::default();
        let rules = program.rules.iter().enumerate();
        for (position, rule) in rules.filter(|it| !matches!(it.1.purpose, Purpose::Require(_))) {
            for (own, premise) in rule.premises.iter().enumerate() {
                let key = match premise.slots {
                    [_, Slot::Constant(p), Slot::Constant(o)] => [premise.context, p, o],
                    [_, Slot::Constant(p), _] => [premise.context, p, ANY],
                    _ => [premise.context, ANY, ANY],
                };
                triggers.entry(key).or_default().push((position, own));
            }
        }
        Self {
            program,
            values,
            triggers,
            evaluator: QueryEvaluator::new(),
        }
    }

    /// The closure of the axioms and the TBox.
    pub fn base(&self, tbox: &[Triple], clock: &Clock) -> Result<Layer, Halt> {
        let nothing = Layer::default();
        let mut facts = Facts::on(&nothing);
        // They come first, and so keep the numbers that the rules know them by.
        for term in &self.program.terms {
            self.intern(term.clone(), &mut facts);
        }
        self.program.axioms.iter().for_each(|&it| facts.add(it));
        for (position, rule) in self.program.rules.iter().enumerate() {
            if rule.premises.is_empty() && !matches!(rule.purpose, Purpose::Require(_)) {
                self.fire(
                    position,
                    Binding::from_elem(ANY, rule.variables),
                    &mut facts,
                )?;
            }
        }
        self.add(tbox, &mut facts, clock)?;
        Ok(facts.into_layer())
    }

    /// Adds the triples and all that follows.
    pub fn add(
        &self,
        triples: &[Triple],
        facts: &mut Facts<'_>,
        clock: &Clock,
    ) -> Result<(), Halt> {
        for triple in triples.iter().cloned() {
            let terms = [
                triple.subject.into(),
                triple.predicate.into(),
                triple.object,
            ];
            let [s, p, o] = terms.map(|term| self.intern(term, facts));
            facts.add([VISIBLE, s, p, o]);
        }
        let max_facts = FACTS_FOR_ANY_INPUT + FACTS_FOR_EACH_TRIPLE * triples.len();
        let mut found = Vec::new();
        while let Some(fact @ [context, _, p, o]) = facts.settle_next() {
            clock.tick()?;
            if facts.len() > max_facts {
                return Err(Halt::Failed(Refusal::TooManyFacts.into()));
            }
            if self
                .values
                .as_ref()
                .is_some_and(|it| it.is_clash(fact, facts))
            {
                return Err(Halt::Contradiction);
            }
            let keys = [[context, p, o], [context, p, ANY], [context, ANY, ANY]];
            for &(rule, premise) in keys.iter().filter_map(|it| self.triggers.get(it)).flatten() {
                matches_with(
                    &self.program.rules[rule],
                    premise,
                    fact,
                    facts,
                    clock,
                    &mut found,
                )?;
                for binding in found.drain(..) {
                    clock.tick()?;
                    self.fire(rule, binding, facts)?;
                }
            }
        }
        Ok(())
    }

    /// More data can satisfy such a check, so a failed one shows no contradiction, and gives no reply.
    pub fn check_requirements(&self, facts: &Facts<'_>, clock: &Clock) -> Result<(), EngineError> {
        for rule in &self.program.rules {
            let Purpose::Require(name) = &rule.purpose else {
                continue;
            };
            let find = |mut patterns: Vec<&Pattern>, constraints, binding: &[Id]| {
                let (join, mut found) = (
                    Join {
                        facts,
                        constraints,
                        clock,
                    },
                    Vec::new(),
                );
                join.extend(&mut patterns, binding, &mut found)
                    .map(|()| found)
            };
            let unbound = vec![ANY; rule.variables];
            let conclusions = || rule.conclusions.iter();
            let on_conclusions =
                Vec::from_iter(conclusions().flat_map(|it| it.constraints.clone()));
            for binding in find(rule.premises.iter().collect(), &rule.constraints, &unbound)? {
                let required = conclusions().map(|it| &it.pattern).collect();
                if find(required, &on_conclusions, &binding)?.is_empty() {
                    return Err(Refusal::Unmet {
                        check: name.clone(),
                        line: rule.line,
                    }
                    .into());
                }
            }
        }
        Ok(())
    }

    fn intern(&self, term: Term, facts: &mut Facts<'_>) -> Id {
        let (id, is_new) = facts.intern(term);
        if let (Some(values), true) = (&self.values, is_new) {
            values.describe(id, facts);
        }
        id
    }

    fn fire(
        &self,
        position: usize,
        mut binding: Binding,
        facts: &mut Facts<'_>,
    ) -> Result<(), Halt> {
        let rule = &self.program.rules[position];
        if !rule
            .steps
            .iter()
            .all(|it| self.passes(it, &mut binding, facts))
        {
            return Ok(());
        }
        if rule.purpose == Purpose::Forbid {
            return Err(Halt::Contradiction);
        }
        if !rule.existentials.is_empty() {
            let variables = rule
                .conclusions
                .iter()
                .flat_map(|it| it.pattern.variables());
            let frontier = Vec::from_iter(variables.map(|it| binding[it]));
            for &variable in &rule.existentials {
                let occasion = [&[position as Id, variable as Id], &frontier[..]].concat();
                binding[variable] = facts.blank_node_for(occasion);
            }
        }
        for conclusion in &rule.conclusions {
            let fact @ [_, s, p, _] = conclusion.pattern.under(&binding);
            let is_rdf = || !facts.term(s).is_literal() && facts.term(p).is_named_node();
            if !fact.contains(&ANY)
                && (rule.purpose == Purpose::Infer || is_rdf())
                && allows(&conclusion.constraints, &binding, facts)
            {
                facts.add(fact);
            }
        }
        Ok(())
    }

    fn passes(&self, step: &Step, binding: &mut Binding, facts: &mut Facts<'_>) -> bool {
        match step {
            Step::Filter(filter) => {
                let (evaluator, values) = (&self.evaluator, seen(filter, binding, facts));
                let holds = evaluator
                    .evaluate_effective_boolean_value_expression(&filter.expression, values);
                return holds == Some(true);
            }
            Step::Bind(variable, value) => {
                let values = seen(value, binding, facts);
                let term = self
                    .evaluator
                    .evaluate_expression(&value.expression, values);
                binding[*variable] = term.map_or(ANY, |it| self.intern(it, facts));
            }
            &Step::Join([left, right, both]) => match (binding[left], binding[right]) {
                (ANY, id) | (id, ANY) => binding[both] = id,
                (id, other) if id == other => binding[both] = id,
                _ => return false,
            },
        }
        true
    }
}

fn seen<'a>(
    scoped: &'a Scoped,
    binding: &[Id],
    facts: &Facts<'_>,
) -> Vec<(&'a oxrdf::Variable, Term)> {
    let bound = scoped.scope.iter().filter(|it| binding[it.1] != ANY);
    Vec::from_iter(bound.map(|(name, at)| (name, facts.term(binding[*at]).clone())))
}

/// The matches of the rule in which that premise is the fact.
fn matches_with(
    rule: &Rule,
    premise: usize,
    fact: Fact,
    facts: &Facts<'_>,
    clock: &Clock,
    found: &mut Vec<Binding>,
) -> Result<(), EngineError> {
    let join = Join {
        facts,
        constraints: &rule.constraints,
        clock,
    };
    let unbound = Binding::from_elem(ANY, rule.variables);
    let Some(binding) = join.unify(&rule.premises[premise], fact, &unbound) else {
        return Ok(());
    };
    let mut rest: SmallVec<[&Pattern; 12]> = rule.premises.iter().collect();
    rest.remove(premise);
    join.extend(&mut rest, &binding, found)
}
