//! Whether a reasoner's results can be those of a complete reasoner on some part of the TBox
//! (Definition 4.8).

use rustc_hash::FxHashSet;

use super::representatives::Representatives;
use crate::check::judge::Attempt;
use crate::logic::{InclusionId, Origin, Rule, subsumes};
use crate::rewrite::minimal;
use crate::suite::Source;

/// The question is NP-hard. Giving up claims no contradiction.
const MOST_STEPS: u64 = 50_000_000;

/// The part must contain a support of each passed goal, and no support of a failed one.
pub(super) fn is_contradicted(halves: &[(&Representatives<'_>, &[Attempt])]) -> bool {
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
                return true;
            }
            let twins = passed
                .iter()
                .filter(|&&index| goals[index].body.len() == general.body.len());
            let twins = twins.filter(|&&index| {
                covers(&general, index) && subsumes(&goals[index], &general, &mut 0)
            });
            needed.push(twins.flat_map(|&index| &half.supports[index]).collect());
        }
        forbidden.extend(failed.iter().flat_map(|&index| &half.supports[index]));
    }
    needed.sort_by_key(Vec::len);
    !Chooser {
        forbidden,
        steps: 0,
    }
    .can_choose(&needed, &FxHashSet::default())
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
        self.steps > MOST_STEPS
            || needed[open].iter().any(|support| {
                self.can_choose(
                    &needed[open + 1..],
                    &part.iter().copied().chain(support.iter()).collect(),
                )
            })
    }
}
