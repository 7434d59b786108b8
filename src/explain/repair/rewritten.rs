//! Repair by asking another query: the union of every data pattern that gives an answer.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::inserts::patterns;
use super::replay::replay;
use crate::check::{Analysis, CheckError, Fault, Run, Workaround};
use crate::explain::findings::{RepairNote, RewrittenQuery};
use crate::explain::problem::{constant, has};
use crate::logic::{Atom, Head, Origin, Pred, Row, Rule, Term};
use crate::options::SuiteChoice;
use crate::query::Query;
use crate::reasoner::{Reasoner, Reply};
use crate::results::{self, Condition, Failure, Node, RewritingKind, Triple};
use crate::verdict::Refutation;

/// Stores refuse or choke on unions that are much larger.
const MAX_BRANCHES: usize = 2_000;

pub(super) struct Rewritten<'a> {
    original: &'a Query,
    query: Query,
}

impl Workaround for Rewritten<'_> {
    fn ask(
        &self,
        reasoner: &dyn Reasoner,
        abox: &[Atom],
        query: Option<&Query>,
        wanted: &[Row],
    ) -> Result<Reply, Failure> {
        let is_original = query.is_some_and(|query| query.sparql == self.original.sparql);
        reasoner.ask(
            abox,
            if is_original {
                Some(&self.query)
            } else {
                query
            },
            wanted,
        )
    }
}

/// A suite of rules would never ask the query, and so never its rewriting.
fn with_patterns<T>(run: &Run<'_>, work: impl FnOnce(&Run<'_>) -> T) -> T {
    let mut options = run.options.clone();
    if options.suite == SuiteChoice::Rules {
        options.suite = SuiteChoice::Auto;
    }
    work(&Run {
        options: &options,
        ..*run
    })
}

impl<'a> Rewritten<'a> {
    /// The inner error says why there is none.
    pub fn of(
        analysis: &Analysis,
        original: &'a Query,
        run: &Run<'_>,
    ) -> Result<Result<Self, RepairNote>, CheckError> {
        if original.algebra.is_some() {
            return Ok(Err(RepairNote::HasAlgebra));
        }
        let rewriting = with_patterns(run, |run| analysis.rewrite(Some(original), run))?;
        let branches = &rewriting.query_rules;
        let mut conditions = branches.iter().flat_map(|rule| &rule.conditions);
        let obstacle = if rewriting.kind != RewritingKind::Ucq || !rewriting.exact {
            RepairNote::NoUcq
        } else if branches.len() > MAX_BRANCHES {
            RepairNote::TooManyBranches(branches.len())
        } else if conditions.any(|condition| !matches!(condition, Condition::Named(_))) {
            RepairNote::TestsValues
        } else {
            let query = Query {
                sparql: sparql(original, branches),
                rules: rules(analysis, original, branches)?,
                ..original.clone()
            };
            return Ok(Ok(Self { original, query }));
        };
        Ok(Err(obstacle))
    }

    pub fn judged(
        &self,
        analysis: &Analysis,
        reasoner: &String,
        seen: &[Refutation],
        run: &Run<'_>,
    ) -> Result<RewrittenQuery, CheckError> {
        let (queries, names) = (
            std::slice::from_ref(self.original),
            std::slice::from_ref(reasoner),
        );
        let mut results = with_patterns(run, |run| {
            analysis.check_with(queries, names, Some(self), run)
        })?;
        if !seen.is_empty() {
            let opened = crate::explain::open(analysis, reasoner, run)?;
            replay(analysis, &mut results, 0, seen, |it| {
                has(
                    self.ask(opened.as_ref(), &it.abox, it.query.as_ref(), it.wanted()),
                    it.expected(),
                )
            })?;
        }
        Ok(RewrittenQuery {
            sparql: self.query.sparql.clone(),
            branches: self.query.rules.len(),
            judgement: (&results[0].cells[0]).into(),
        })
    }
}

fn answer(rule: &results::Rule) -> &[results::Term] {
    match &rule.head {
        results::Head::Answer(row) => row,
        results::Head::Facts(_) => &[],
    }
}

/// It returns the original's variables, so that it can stand in for it.
fn sparql(original: &Query, branches: &[results::Rule]) -> String {
    let opening = original.sparql.lines().next().unwrap_or_default();
    let returned: Vec<&str> = opening
        .split(' ')
        .filter_map(|word| word.strip_prefix('?'))
        .collect();
    let mut own_prefix = "_".to_owned();
    while returned.iter().any(|name| name.starts_with(&own_prefix)) {
        own_prefix.push('_');
    }
    let branch = |rule: &results::Rule| {
        let row = answer(rule);
        let rename =
            |term: &results::Term| match (term.node(), row.iter().position(|own| own == term)) {
                (Node::Variable(_), Some(column)) => results::Term::variable(returned[column]),
                (Node::Variable(name), None) => {
                    results::Term::variable(format!("{own_prefix}{name}"))
                }
                _ => term.clone(),
            };
        let renamed = |Triple(s, p, o): &Triple| Triple(rename(s), p.clone(), rename(o));
        let body: Vec<Triple> = rule.body.iter().map(renamed).collect();
        let binds = row
            .iter()
            .map(rename)
            .zip(&returned)
            .filter(|(value, name)| *value != results::Term::variable(**name));
        let binds: String = binds
            .map(|(value, name)| format!("    BIND({value} AS ?{name})\n"))
            .collect();
        format!("  {{\n{}{binds}  }}\n", patterns(&body, "    "))
    };
    let branches: Vec<String> = branches.iter().map(branch).collect();
    format!("{opening}\n{}}}", branches.join("  UNION\n"))
}

/// The same branches for the simulated reasoners, which read no SPARQL.
fn rules(
    analysis: &Analysis,
    original: &Query,
    branches: &[results::Rule],
) -> Result<Vec<Rule>, CheckError> {
    let theory = analysis.theory();
    let symbols = &theory.symbols;
    let known = theory.vocabulary.iter().copied().chain(original.preds());
    let preds: FxHashMap<(results::Term, bool), Pred> = known
        .chain([Pred::THING, Pred::SAME, Pred::DIFFERENT])
        .map(|pred| {
            (
                (results::Term::iri(symbols.iri(pred)), pred.is_binary()),
                pred,
            )
        })
        .collect();
    let read = |rule: &results::Rule| {
        let mut variables = IndexSet::new();
        let mut term = |term: &results::Term| {
            if term.is_variable() {
                Ok(Term::var(variables.insert_full(term.clone()).0))
            } else {
                constant(term, symbols)
            }
        };
        let mut body = Vec::new();
        for triple in &rule.body {
            let is_binary = !triple.is_class_assertion();
            let (name, object) = if is_binary {
                (&triple.1, &triple.2)
            } else {
                (&triple.2, &triple.0)
            };
            let pred = preds.get(&(name.clone(), is_binary));
            let pred = pred.ok_or_else(|| Fault::UnknownName(name.clone()))?;
            body.push(Atom::binary(*pred, term(&triple.0)?, term(object)?));
        }
        let row = answer(rule).iter().map(term).collect::<Result<_, _>>()?;
        Ok(Rule::new(body, &Head::Answer(row), Origin::default()))
    };
    branches.iter().map(read).collect()
}
