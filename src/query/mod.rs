//! SPARQL and rule text to a union of conjunctive queries.

mod graph;
mod names;
mod pattern;
mod rules;
mod sparql;
#[cfg(test)]
mod tests;

pub(crate) use graph::Graph;
pub(crate) use names::Resolver;
pub(crate) use sparql::branches;

use crate::logic::{Atom, Head, Origin, Pred, Row, Rule, Symbols, Term};
use crate::results::QueryWarning;

/// A query over one ontology's vocabulary.
#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) name: String,
    /// Things that are allowed but may be slips, such as a name that the ontology lacks.
    pub(crate) warnings: Vec<QueryWarning>,
    /// What real reasoners are asked: a union of basic graph patterns with full IRIs.
    pub(crate) sparql: String,
    /// As written: nothing redundant has been removed. A branch is here once for each way to read
    /// the variables that may stand for an individual or for a literal.
    pub(crate) rules: Vec<Rule>,
    /// Whose ids the rules are in.
    pub(crate) symbols_id: u64,
}

/// A query that cannot be read. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct QueryError {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) message: String,
}

impl QueryError {
    fn at(text: &str, offset: usize, message: impl Into<String>) -> Self {
        let before = &text[..offset];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Self {
            line: before.matches('\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            message: message.into(),
        }
    }
}

impl Query {
    pub(crate) fn parse(
        name: &str,
        text: &str,
        resolver: &Resolver<'_>,
        symbols: &Symbols,
    ) -> Result<Self, QueryError> {
        let code = text
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty() && !line.starts_with('#'));
        let Some(code) = code else {
            return Err(QueryError::at(
                text,
                0,
                "the query is empty. Write SPARQL, or a rule such as Q(?x) <- Student(?x)",
            ));
        };
        let union = if sparql::starts_like_sparql(code) {
            sparql::parse(text, resolver)?
        } else {
            rules::parse(text, resolver)?
        };
        union.check_names(text)?;
        union.into_query(name, text, resolver, symbols)
    }

    /// Reads back the SPARQL of a test. It can be evaluated, but not rewritten.
    pub(crate) fn of_test(
        sparql: &str,
        resolver: &Resolver<'_>,
        symbols: &Symbols,
    ) -> Result<Self, QueryError> {
        sparql::parse(sparql, resolver)?.into_query("", sparql, resolver, symbols)
    }

    /// Asks whether one of the cases holds. Their variables are existential.
    pub(crate) fn ask(cases: &[Vec<Atom>], symbols: &Symbols) -> Self {
        let rules = cases
            .iter()
            .map(|case| Rule::new(case.clone(), &Head::Answer(Row::new()), Origin::default()));
        Self::made(rules.collect(), symbols)
    }

    /// Asks for the members of a class or property.
    pub(crate) fn members(pred: Pred, symbols: &Symbols) -> Self {
        let atom = Atom::general(pred);
        Self::made(
            vec![Rule::new(
                vec![atom],
                &Head::Answer(atom.terms().into()),
                Origin::default(),
            )],
            symbols,
        )
    }

    pub(crate) fn made(rules: Vec<Rule>, symbols: &Symbols) -> Self {
        let returned = rules
            .first()
            .and_then(Rule::answer)
            .into_iter()
            .flatten()
            .map(|&term| symbols.term_text(term));
        let branches = rules.iter().map(|rule| {
            rule.body
                .iter()
                .map(|&atom| symbols.triple_text(atom))
                .collect()
        });
        let sparql = pattern::sparql_text(&returned.collect::<Vec<_>>(), branches.collect());
        Self {
            name: String::new(),
            warnings: Vec::new(),
            sparql,
            rules,
            symbols_id: symbols.id(),
        }
    }

    /// The same query with every variable bound to a named individual or a given value.
    pub(crate) fn named_only(&self) -> Self {
        let restrict = |rule: &Rule| {
            let guards =
                (0..rule.variables()).map(|index| Atom::unary(Pred::NAMED, Term::var(index)));
            Rule::new(
                rule.body.iter().copied().chain(guards).collect(),
                &rule.head,
                Origin::default(),
            )
        };
        Self {
            rules: self.rules.iter().map(restrict).collect(),
            ..self.clone()
        }
    }

    /// Its rules without what [`Self::named_only`] adds.
    pub(crate) fn unrestricted(&self) -> Vec<Rule> {
        let free = |rule: &Rule| {
            let body = rule
                .body
                .iter()
                .copied()
                .filter(|it| it.pred != Pred::NAMED);
            Rule::new(body.collect(), &rule.head, Origin::default())
        };
        self.rules.iter().map(free).collect()
    }

    /// Its answers as SPARQL has them, where one binding of all variables must hold. `bindings` gives
    /// those of one rule that returns them all.
    pub(crate) fn answers_by_binding(
        &self,
        mut bindings: impl FnMut(Rule) -> Vec<Row>,
    ) -> Vec<Row> {
        let mut rows = Vec::new();
        for rule in self.unrestricted() {
            let answer = rule.answer().cloned().unwrap_or_default();
            let all = answer
                .iter()
                .copied()
                .chain((0..rule.variables()).map(Term::var));
            let found = bindings(Rule::new(
                rule.body.clone(),
                &Head::Answer(all.collect()),
                Origin::default(),
            ));
            let given = found
                .iter()
                .filter(|row| !row.iter().any(|it| it.is_null()));
            rows.extend(given.map(|row| Row::from(&row[..answer.len()])));
        }
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    /// The individuals that its patterns name and that it does not return as they stand.
    pub(crate) fn mentioned(&self) -> impl Iterator<Item = Term> + '_ {
        let is_returned = |term: &Term| {
            self.rules
                .iter()
                .any(|it| it.head.terms().any(|own| own == *term))
        };
        self.rules
            .iter()
            .flat_map(Rule::constants)
            .filter(move |it| it.is_individual() && !is_returned(it))
    }

    /// Whether every variable is returned.
    pub(crate) fn is_ground(&self) -> bool {
        self.rules.iter().all(|rule| {
            rule.answer()
                .is_some_and(|row| row.len() == rule.variables())
        })
    }

    pub(crate) fn preds(&self) -> impl Iterator<Item = Pred> + '_ {
        self.rules.iter().flat_map(Rule::body_preds)
    }
}
