//! Repair by asking another query: the union of every data pattern that gives an answer.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::inserts::patterns;
use crate::check::{Analysis, CheckError, Run, Workaround};
use crate::explain::findings::RewrittenQuery;
use crate::explain::problem::constant;
use crate::logic::{Atom, Head, Origin, Pred, Row, Rule, Term};
use crate::options::SuiteChoice;
use crate::query::Query;
use crate::reasoner::{Reasoner, Reply};
use crate::results::{self, RewritingKind, Triple};

/// Stores refuse or choke on unions that are much larger.
const MOST_BRANCHES: usize = 2_000;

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
    ) -> Result<Reply, String> {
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
    ) -> Result<Result<Self, String>, CheckError> {
        let rewriting = with_patterns(run, |run| analysis.rewrite(Some(original), run))?;
        let branches = &rewriting.query_rules;
        let mut conditions = branches.iter().flat_map(|rule| &rule.conditions);
        let obstacle = if rewriting.kind != RewritingKind::Ucq || !rewriting.exact {
            "no finite union of patterns is known to give all its answers".to_owned()
        } else if branches.len() > MOST_BRANCHES {
            format!("its rewriting has {} branches", branches.len())
        } else if conditions.any(|condition| !condition.ends_with(" is named")) {
            "its rewriting tests data values, which Lacuna does not write as SPARQL".to_owned()
        } else {
            let query = Query {
                sparql: sparql(original, branches),
                rules: rules(analysis, original, branches)?,
                ..original.clone()
            };
            return Ok(Ok(Self { original, query }));
        };
        Ok(Err(format!(
            "There is no query to run instead: {obstacle}."
        )))
    }

    pub fn judged(
        &self,
        analysis: &Analysis,
        reasoner: &String,
        run: &Run<'_>,
    ) -> Result<RewrittenQuery, CheckError> {
        let (queries, names) = (
            std::slice::from_ref(self.original),
            std::slice::from_ref(reasoner),
        );
        let results = with_patterns(run, |run| {
            analysis.check_with(queries, names, Some(self), run)
        })?;
        Ok(RewrittenQuery {
            sparql: self.query.sparql.clone(),
            branches: self.query.rules.len(),
            judgement: (&results[0].cells[0]).into(),
        })
    }
}

fn answer(rule: &results::Rule) -> &[String] {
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
        .filter(|word| word.starts_with('?'))
        .collect();
    let mut own_prefix = "?_".to_owned();
    while returned.iter().any(|name| name.starts_with(&own_prefix)) {
        own_prefix.push('_');
    }
    let branch = |rule: &results::Rule| {
        let row = answer(rule);
        let rename = |term: &String| match (
            term.strip_prefix('?'),
            row.iter().position(|own| own == term),
        ) {
            (None, _) => term.clone(),
            (Some(_), Some(column)) => returned[column].to_owned(),
            (Some(name), None) => format!("{own_prefix}{name}"),
        };
        let renamed =
            |Triple(s, p, o): &Triple| Triple(rename(s).into(), p.clone(), rename(o).into());
        let body: Vec<Triple> = rule.body.iter().map(renamed).collect();
        let binds = row
            .iter()
            .map(rename)
            .zip(&returned)
            .filter(|(value, name)| value != *name);
        let binds: String = binds
            .map(|(value, name)| format!("    BIND({value} AS {name})\n"))
            .collect();
        format!("  {{\n{}{binds}  }}\n", patterns(&body, "    "))
    };
    let branches: Vec<String> = branches.iter().map(branch).collect();
    format!("{opening}\n{}}}", branches.join("  UNION\n"))
}

/// The same branches for the built-in models, which read no SPARQL.
fn rules(
    analysis: &Analysis,
    original: &Query,
    branches: &[results::Rule],
) -> Result<Vec<Rule>, CheckError> {
    let theory = analysis.theory();
    let symbols = &theory.symbols;
    let known = theory.vocabulary.iter().copied().chain(original.preds());
    let preds: FxHashMap<(String, bool), Pred> = known
        .chain([Pred::THING, Pred::SAME, Pred::DIFFERENT])
        .map(|pred| ((format!("<{}>", symbols.iri(pred)), pred.is_binary()), pred))
        .collect();
    let read = |rule: &results::Rule| {
        let mut variables = IndexSet::new();
        let mut term = |text: &String| {
            if text.starts_with('?') {
                Ok(Term::var(variables.insert_full(text.clone()).0))
            } else {
                constant(text, symbols)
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
            let pred = preds.get(&(name.to_string(), is_binary));
            let pred = pred
                .ok_or_else(|| CheckError(format!("the rewriting uses the unknown name {name}")))?;
            body.push(Atom::binary(*pred, term(&triple.0)?, term(object)?));
        }
        let row = answer(rule).iter().map(term).collect::<Result<_, _>>()?;
        Ok(Rule::new(body, &Head::Answer(row), Origin::default()))
    };
    branches.iter().map(read).collect()
}
