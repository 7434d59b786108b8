//! Why verdicts are complete. Proofs that read the same are told once.

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use crate::results::{CounterexampleKind, Rewriting, Test};
use crate::verdict::{EntityVerdict, Proof, QueryComparison, QueryResult, Verdict};
use crate::words::{Goal, Prose, Words, number};

/// Rules, and tests, that are listed before the rest are only counted.
const MAX_LISTED: usize = 10;

#[derive(Debug, Serialize)]
pub(crate) struct ArgumentView {
    /// The reasoners, or the findings of a comparison.
    pub subjects: Vec<String>,
    #[serde(flatten)]
    told: Told,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize)]
struct Told {
    /// Which verdicts of the reasoners, where the heading does not say.
    about: Option<String>,
    steps: Vec<String>,
    lists: Vec<List>,
}

#[derive(Debug, PartialEq, Eq, Hash, Serialize)]
struct List {
    title: String,
    lines: Vec<String>,
    more: usize,
}

impl List {
    fn new(title: String, lines: impl Iterator<Item = String>, total: usize) -> Option<Self> {
        (total > 0).then(|| Self {
            title,
            lines: lines.take(MAX_LISTED).collect(),
            more: total.saturating_sub(MAX_LISTED),
        })
    }
}

impl Told {
    fn new(proof: &Proof, goal: Goal, suite: (&Rewriting, &[Test]), words: &Words) -> Self {
        let (rewriting, tests) = proof.own().map_or(suite, |it| (&it.rewriting, &it.tests));
        let rules = proof
            .rules()
            .filter_map(|(part, at)| rewriting.rules(part).get(at));
        let tests = proof.tests().filter_map(|at| tests.get(at));
        let lists = [
            List::new(
                proof.rules_in_words(),
                rules.map(|it| words.rule(it)),
                proof.rule_count(),
            ),
            List::new(
                proof.tests_in_words(),
                tests.map(|it| words.test(it)),
                proof.test_count(),
            ),
        ];
        Self {
            about: None,
            steps: lines(&words.argument(proof, goal)),
            lists: lists.into_iter().flatten().collect(),
        }
    }
}

fn lines(steps: &[Prose]) -> Vec<String> {
    steps.iter().map(Prose::to_string).collect()
}

fn merged(all: impl Iterator<Item = (String, Told)>) -> Vec<ArgumentView> {
    let mut groups = IndexMap::<Told, IndexSet<String>>::new();
    for (subject, told) in all {
        groups.entry(told).or_default().insert(subject);
    }
    let view = |(told, subjects)| ArgumentView {
        subjects: Vec::from_iter(subjects),
        told,
    };
    groups.into_iter().map(view).collect()
}

fn of_half<'a>(
    result: &'a QueryResult,
    half: CounterexampleKind,
    words: &'a Words,
) -> impl Iterator<Item = (String, Told)> + 'a {
    result.cells.iter().filter_map(move |cell| {
        let suite = (&result.rewriting, &result.tests[..]);
        let told = Told::new(cell.proof(half)?, half.into(), suite, words);
        Some((cell.reasoner.clone(), told))
    })
}

/// With those of single classes and properties, summed up, where the whole is not complete.
pub(super) fn of_answers(result: &QueryResult, words: &Words) -> Vec<ArgumentView> {
    let mut all: Vec<_> = of_half(result, CounterexampleKind::Answer, words).collect();
    for cell in result
        .cells
        .iter()
        .filter(|cell| cell.answers() != Verdict::Complete)
    {
        let mut groups: Vec<Vec<&Proof>> = Vec::new();
        for proof in cell.entities().iter().filter_map(EntityVerdict::proof) {
            let is_alike = |group: &&mut Vec<&Proof>| {
                (group[0].assumes(), group[0].promises()) == (proof.assumes(), proof.promises())
            };
            match groups.iter_mut().find(is_alike) {
                Some(group) => group.push(proof),
                None => groups.push(vec![proof]),
            }
        }
        all.extend(groups.iter().map(|proofs| {
            let [some, total] = [proofs.len(), cell.entities().len()].map(number);
            let told = Told {
                about: Some(format!("for {some} of the {total} classes and properties")),
                steps: lines(&words.joint_argument(proofs)),
                lists: Vec::new(),
            };
            (cell.reasoner.clone(), told)
        }));
    }
    merged(all.into_iter())
}

/// These do not depend on the query, so each reasoner has one.
pub(super) fn of_consistency(results: &[QueryResult], words: &Words) -> Vec<ArgumentView> {
    let mut seen = IndexSet::new();
    let all = results
        .iter()
        .flat_map(|result| of_half(result, CounterexampleKind::Inconsistency, words));
    merged(all.filter(|(reasoner, _)| seen.insert(reasoner.clone())))
}

pub(super) fn of_pairs(comparison: &QueryComparison, words: &Words) -> Vec<ArgumentView> {
    merged(comparison.pairs.iter().filter_map(|pair| {
        let own = comparison.representatives.as_ref()?;
        let suite = (&own.rewriting, &own.tests[..]);
        let told = Told::new(pair.conclusion.proof()?, Goal::Order, suite, words);
        Some((pair.sentence(), told))
    }))
}
