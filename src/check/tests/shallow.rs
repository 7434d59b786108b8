//! An engine that applies each rule, but only so many in a row.

use super::Bench;
use crate::check::context::Context;
use crate::check::judge::attempt;
use crate::check::judge::judge_attempts;
use crate::check::plan::{Plan, Subject};
use crate::logic::{Atom, Row, Rule};
use crate::query::Query;
use crate::reasoner::{Nature, Reasoner, Reply};

/// Knows subclass axioms, and queries of one class.
struct Shallow<'a> {
    rules: &'a [Rule],
    rounds: usize,
}

impl Reasoner for Shallow<'_> {
    fn ask(
        &self,
        abox: &[Atom],
        query: Option<&Query>,
        _: &[Row],
    ) -> Result<Reply, crate::results::Failure> {
        let mut facts = abox.to_vec();
        for _ in 0..self.rounds {
            for fact in facts.clone() {
                let applicable = self
                    .rules
                    .iter()
                    .filter(|rule| rule.body[0].pred == fact.pred);
                facts.extend(
                    applicable
                        .flat_map(Rule::head_preds)
                        .map(|pred| Atom { pred, ..fact }),
                );
            }
        }
        let asked = &query.unwrap().rules[0];
        let [term, _] = asked.body[0].args;
        let matches = facts.iter().filter(|fact| {
            fact.pred == asked.body[0].pred && (term.is_var() || term == fact.args[0])
        });
        let row = |fact: &Atom| {
            asked
                .answer()
                .unwrap()
                .iter()
                .map(|_| fact.args[0])
                .collect()
        };
        Ok(Reply::Rows(matches.map(row).collect()))
    }

    fn nature(&self) -> Nature {
        Nature::Engine
    }
}

#[test]
fn the_check_with_no_query_finds_a_limit_on_depth() {
    let bench = Bench::of("SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:C :D)");
    let verdicts = [1, 2, 3].map(|rounds| {
        bench.run(|run| {
            let context = Context::new(&bench.analysis, run).unwrap();
            let plan = Plan::new(&context, Subject::answers(&context, None));
            let engine = Shallow {
                rules: &context.theory.rules,
                rounds,
            };
            let tests = plan.tests.iter();
            let attempts: Vec<_> = tests
                .map(|(_, test)| attempt(&context, &engine, test))
                .collect();
            assert!(attempts.len() == 3 && attempts.iter().all(|attempt| attempt.is_pass()));
            let judged = judge_attempts(&context, &plan, &engine, attempts, 100, &|_| {});
            let (_, places) = crate::check::record::suite(&context, &[&plan]);
            let passed = vec![crate::results::Outcome::Passed; 3];
            let conclusion = judged.conclusion(&context, &plan, &places[0], &passed, None);
            (
                judged.counterexamples.is_empty(),
                conclusion.proof().is_some(),
            )
        })
    });
    assert_eq!(verdicts, [(false, false), (false, false), (true, true)]);
}
