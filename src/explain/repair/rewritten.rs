//! Repair by asking another query: the union of every data pattern that gives an answer.

use super::filtered::{Filtered, tests_values};
use super::replay::replay;
use crate::check::{Analysis, CheckError, Run, Workaround};
use crate::explain::findings::{RepairNote, RewrittenQuery};
use crate::explain::problem::has;
use crate::logic::{Atom, Row, Rule, Symbols, Term};
use crate::options::SuiteChoice;
use crate::query::{Matching, Query};
use crate::reasoner::{Reasoner, Reply};
use crate::results::Failure;
use crate::verdict::Refutation;

/// Stores refuse or choke on unions that are much larger.
const MAX_BRANCHES: usize = 2_000;

pub(super) struct Rewritten<'a> {
    original: &'a Query,
    /// The branches that test no value.
    plain: Query,
    filtered: Vec<Filtered<'a>>,
    /// Of them all.
    sparql: String,
}

impl Workaround for Rewritten<'_> {
    fn ask(
        &self,
        reasoner: &dyn Reasoner,
        abox: &[Atom],
        query: Option<&Query>,
        wanted: &[Row],
    ) -> Result<Reply, Failure> {
        if query.is_none_or(|query| query.sparql != self.original.sparql) {
            return reasoner.ask(abox, query, wanted);
        }
        let mut rows = Vec::new();
        let plain =
            (!self.plain.rules.is_empty()).then(|| reasoner.ask(abox, Some(&self.plain), wanted));
        for reply in plain
            .into_iter()
            .chain(self.filtered.iter().map(|it| it.ask(reasoner, abox)))
        {
            match reply? {
                Reply::Rows(more) => rows.extend(more),
                other => return Ok(other),
            }
        }
        rows.sort_unstable();
        rows.dedup();
        Ok(Reply::Rows(rows))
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
        analysis: &'a Analysis,
        original: &'a Query,
        run: &Run<'_>,
    ) -> Result<Result<Self, RepairNote>, CheckError> {
        if original.algebra.is_some() {
            return Ok(Err(RepairNote::HasAlgebra));
        }
        let Some(branches) = with_patterns(run, |run| analysis.ucq(original, run))? else {
            return Ok(Err(RepairNote::NoUcq));
        };
        if branches.len() > MAX_BRANCHES {
            return Ok(Err(RepairNote::TooManyBranches(branches.len())));
        }
        let symbols = &analysis.theory().symbols;
        let whole = sparql(original, &branches, symbols);
        let (filtered, plain): (Vec<Rule>, Vec<Rule>) =
            branches.into_iter().partition(tests_values);
        Ok(Ok(Self {
            plain: Query {
                sparql: sparql(original, &plain, symbols),
                rules: plain,
                ..original.clone()
            },
            filtered: filtered
                .into_iter()
                .map(|it| Filtered::new(it, symbols))
                .collect(),
            sparql: whole,
            original,
        }))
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
            sparql: self.sparql.clone(),
            branches: self.plain.rules.len() + self.filtered.len(),
            judgement: (&results[0].cells[0]).into(),
        })
    }
}

/// It returns the original's variables, so that it can stand in for it.
fn sparql(original: &Query, branches: &[Rule], symbols: &Symbols) -> String {
    let opening = original.sparql.lines().next().unwrap_or_default();
    let returned = original.variables();
    let mut own_prefix = "?_".to_owned();
    while returned.iter().any(|name| name.starts_with(&own_prefix)) {
        own_prefix.push('_');
    }
    let branch = |rule: &Rule| {
        let row = rule.answer().cloned().unwrap_or_default();
        let name = |variable: Term| match row.iter().position(|&it| it == variable) {
            Some(column) => returned[column].clone(),
            None => format!("{own_prefix}{}", variable.label()),
        };
        let matching = Matching {
            name: &name,
            ..Matching::new(symbols)
        };
        let values = row.iter().map(|&it| matching.term(it)).zip(&returned);
        let binds = values.filter(|(value, name)| value != *name);
        let lines = matching
            .surely(&rule.body)
            .into_iter()
            .chain(binds.map(|(value, name)| format!("BIND({value} AS {name})")));
        format!(
            "  {{\n{}  }}\n",
            String::from_iter(lines.map(|it| format!("    {it}\n")))
        )
    };
    let branches: Vec<String> = branches.iter().map(branch).collect();
    format!("{opening}\n{}}}", branches.join("  UNION\n"))
}
