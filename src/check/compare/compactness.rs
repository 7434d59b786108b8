//! Whether a reasoner's results can be those of a complete reasoner on some part of the TBox
//! (Definition 4.8).

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::representatives::Representatives;
use crate::check::context::Context;
use crate::check::judge::Attempt;
use crate::logic::{Atom, Head, InclusionId, Origin, Pred, Rule, subsumes};
use crate::query::Query;
use crate::reasoner::Reasoner;
use crate::rewrite::minimal;
use crate::suite::Source;

/// The question is NP-hard.
const MAX_STEPS: u64 = 50_000_000;

/// The part must contain a support of each passed goal, and no support of a failed one. `None` if
/// the search for one was given up.
pub(super) fn is_contradicted(halves: &[(&Representatives<'_>, &[Attempt])]) -> Option<bool> {
    let mut needed: Vec<Vec<&Origin>> = Vec::new();
    let mut forbidden: Vec<&Origin> = Vec::new();
    for (half, attempts) in halves {
        let goals = &half.plan.subject.rewriting.goals;
        let (mut passed, mut failed) = (Vec::new(), Vec::new());
        for ((source, test), attempt) in half.plan.tests.iter().zip(*attempts) {
            let Source::Goal(index) = *source else {
                continue;
            };
            match attempt {
                Attempt::Missed { missing, .. } if missing.first() == test.expected.first() => {
                    failed.push(index)
                }
                _ => passed.push(index),
            }
        }
        let covers = |general: &Rule, index: usize| subsumes(general, &goals[index], &mut 0);
        // A passed goal that is a special case of another needs nothing of its own.
        for general in minimal(passed.iter().map(|&index| goals[index].clone())) {
            if failed.iter().any(|&index| covers(&general, index)) {
                return Some(true);
            }
            let copies = passed
                .iter()
                .filter(|&&index| goals[index].body.len() == general.body.len());
            let copies = copies.filter(|&&index| {
                covers(&general, index) && subsumes(&goals[index], &general, &mut 0)
            });
            needed.push(copies.flat_map(|&index| &half.supports[index]).collect());
        }
        forbidden.extend(failed.iter().flat_map(|&index| &half.supports[index]));
    }
    needed.sort_by_key(Vec::len);
    let mut chooser = Chooser {
        forbidden,
        steps: 0,
    };
    let can_choose = chooser.can_choose(&needed, &FxHashSet::default());
    (chooser.steps <= MAX_STEPS).then_some(!can_choose)
}

/// Whether classifying tells a reasoner anything about these predicates that it does not derive
/// without. If so, it reads an ontology of its own, whose patterns the representatives need not have.
pub(super) fn gains_by_classifying(
    context: &Context<'_>,
    [plain, classifying]: [&dyn Reasoner; 2],
    reach: &FxHashSet<Pred>,
) -> bool {
    let symbols = context.symbols;
    let member = symbols.test_individual(0);
    let asked = context
        .theory
        .classes()
        .filter(|class| reach.contains(class))
        .map(|class| {
            let name = symbols.individual(&symbols.iri(class));
            Rule::new(
                vec![Atom::unary(class, member)],
                &Head::Answer([name][..].into()),
                Origin::default(),
            )
        });
    let mut query = Query::made(Vec::new(), symbols);
    query.rules = asked.collect();
    let classes: Vec<Pred> = context.theory.classes().collect();
    classes.into_par_iter().any(|class| {
        let ask = |reasoner: &dyn Reasoner| {
            reasoner
                .ask(&[Atom::unary(class, member)], Some(&query), &[])
                .ok()
        };
        context.is_cancelled() || ask(plain).is_none_or(|reply| Some(reply) != ask(classifying))
    })
}

struct Chooser<'a> {
    forbidden: Vec<&'a Origin>,
    steps: u64,
}

impl Chooser<'_> {
    /// Each level of recursion adds an inclusion, which bounds the depth.
    fn can_choose(&mut self, needed: &[Vec<&Origin>], part: &FxHashSet<InclusionId>) -> bool {
        let is_inside = |origin: &&Origin| origin.iter().all(|id| part.contains(&id));
        self.steps += 1 + self.forbidden.len() as u64;
        if self.forbidden.iter().any(is_inside) {
            return false;
        }
        let Some(open) = needed
            .iter()
            .position(|supports| !supports.iter().any(is_inside))
        else {
            return true;
        };
        self.steps > MAX_STEPS
            || needed[open].iter().any(|support| {
                self.can_choose(
                    &needed[open + 1..],
                    &part.iter().copied().chain(support.iter()).collect(),
                )
            })
    }
}
