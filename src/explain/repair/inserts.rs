//! Repair by SPARQL INSERT rules, for what no axiom can tell a reasoner.

use indexmap::IndexSet;

use super::filtered::Filtered;
use super::means::Means;
use crate::cancel::Cancel;
use crate::check::{Analysis, CheckError, Run, Workaround, serialise};
use crate::explain::findings::InsertRule;
use crate::explain::problem::Logic;
use crate::logic::{Atom, Effort, Head, Origin, Prover, Row, Rule, Term};
use crate::query::{Matching, Query};
use crate::reasoner::{Nature, Reasoner, Reply};
use crate::results::{Failure, Triple};
use crate::verdict::QueryResult;

/// Each pass but the last adds a fact, and tests have few individuals.
const MAX_PASSES: usize = 200;

pub(super) struct Inserts<'a> {
    pub logic: &'a Logic<'a>,
    pub queries: Vec<Query>,
    pub name: &'a String,
    pub reasoner: &'a dyn Reasoner,
    pub run: &'a Run<'a>,
}

/// Runs rules as a store would: the reasoner answers the WHERE part, and the results join the data.
struct Runner<'a> {
    /// The WHERE part, and the fact whose variable `n` is column `n` of its answers.
    rules: Vec<(Filtered<'a>, Atom)>,
    /// Spares the reasoner the rules that cannot add anything.
    prover: Prover<'a>,
    cancel: &'a Cancel,
}

impl Workaround for Runner<'_> {
    fn ask(
        &self,
        reasoner: &dyn Reasoner,
        abox: &[Atom],
        query: Option<&Query>,
        wanted: &[Row],
    ) -> Result<Reply, Failure> {
        let mut facts: IndexSet<Atom> = abox.iter().copied().collect();
        for _ in 0..MAX_PASSES {
            let data: Vec<Atom> = facts.iter().copied().collect();
            let entailed = self.prover.consequences(&data, &[], Effort::Quick);
            for (condition, fact) in &self.rules {
                if self.cancel.is_cancelled() {
                    return Err(Failure::Cancelled);
                }
                let instance = |row: &Row| {
                    fact.map(|term| {
                        if term.is_var() {
                            row[term.index()]
                        } else {
                            term
                        }
                    })
                };
                let is_new =
                    |row: &Row| !instance(row).is_trivial() && !facts.contains(&instance(row));
                if !entailed.has_clash()
                    && !entailed
                        .answers(std::slice::from_ref(&condition.rule))
                        .iter()
                        .any(is_new)
                {
                    continue;
                }
                match condition.ask(reasoner, &data)? {
                    Reply::Rows(rows) => {
                        facts.extend(rows.iter().map(instance).filter(|new| !new.is_trivial()))
                    }
                    other => return Ok(other),
                }
            }
            if facts.len() == data.len() {
                return reasoner.ask(&data, query, wanted);
            }
        }
        Err(Failure::NoFixpoint { passes: MAX_PASSES })
    }
}

struct WithRules<'a>(&'a dyn Reasoner, Runner<'a>);

impl Reasoner for WithRules<'_> {
    fn ask(&self, abox: &[Atom], query: Option<&Query>, wanted: &[Row]) -> Result<Reply, Failure> {
        self.1.ask(self.0, abox, query, wanted)
    }

    fn has_links(&self, wanted: &[Triple]) -> Result<Vec<bool>, Failure> {
        self.0.has_links(wanted)
    }

    fn nature(&self) -> Nature {
        self.0.nature()
    }
}

impl<'a> Inserts<'a> {
    fn runner(&self, rules: &[Rule]) -> Runner<'a> {
        let symbols = &self.logic.theory.symbols;
        let split = |rule: &Rule| {
            let fact = rule.disjuncts()[0][0];
            // A rule numbers the variables of its head first.
            let returned: IndexSet<Term> =
                fact.args.into_iter().filter(|term| term.is_var()).collect();
            let head = Head::Answer(returned.into_iter().collect());
            let condition = Rule::new(rule.body.clone(), &head, Origin::default());
            (Filtered::new(condition, symbols), fact)
        };
        let module = self
            .logic
            .index()
            .answer_module(rules.iter().flat_map(Rule::body_preds));
        Runner {
            rules: rules.iter().map(split).collect(),
            prover: Prover::new(module.rules, symbols),
            cancel: self.run.cancel,
        }
    }

    pub fn present(&self, rule: &Rule) -> InsertRule {
        let theory = self.logic.theory;
        let [head, body] = [&rule.disjuncts()[0], &rule.body]
            .map(|it| Matching::new(&theory.symbols).surely(it).join("\n  "));
        InsertRule {
            sparql: format!("INSERT {{\n  {head}\n}} WHERE {{\n  {body}\n}}"),
            rule: serialise::rule(rule, theory),
        }
    }
}

impl Means for Inserts<'_> {
    type Item = Rule;

    fn check(&self, items: &[Rule]) -> Result<Vec<QueryResult>, CheckError> {
        let (analysis, names) = (self.logic.analysis, std::slice::from_ref(self.name));
        analysis.check_with(&self.queries, names, Some(&self.runner(items)), self.run)
    }

    fn with<T>(
        &self,
        items: &[Rule],
        _: usize,
        work: impl FnOnce(&Analysis, &dyn Reasoner) -> T,
    ) -> Result<T, CheckError> {
        Ok(work(
            self.logic.analysis,
            &WithRules(self.reasoner, self.runner(items)),
        ))
    }

    fn forms(&self, lemma: &Rule, _: &Analysis) -> Vec<Rule> {
        Vec::from_iter((!lemma.is_constraint()).then(|| lemma.clone()))
    }

    /// A rule is no part of the ontology.
    fn admits<'a>(&self, _: impl Iterator<Item = &'a Rule>, _: &Rule) -> bool {
        true
    }

    /// A lemma is already proved, and any store can run it.
    fn usable(&self, _: &[Rule], new: Vec<Rule>, _: usize) -> Result<Vec<Rule>, CheckError> {
        Ok(new)
    }
}
