//! SPARQL and rule text to a union of conjunctive queries, or else to SPARQL's algebra.

mod algebra;
mod candidates;
mod editing;
mod graph;
mod matching;
mod meaning;
mod names;
mod outline;
mod pattern;
mod places;
mod rules;
mod shape;
mod sparql;
mod stability;
mod statement;
#[cfg(test)]
mod tests;
mod tokens;
mod union;
mod walk;
mod ways;

use std::sync::Arc;

pub(crate) use algebra::{Algebra, Rows, Solutions, value_of};
pub(crate) use candidates::Constants;
pub(crate) use graph::{Graph, Solution};
pub(crate) use matching::{Matching, ValueTests};
pub(crate) use meaning::{Link, Meaning};
pub(crate) use names::Resolver;
pub(crate) use outline::{Given, Outline};
pub(crate) use places::Written;
pub(crate) use shape::{Formula, Shape};
pub(crate) use statement::Statement;
pub(crate) use tokens::on_one_line;
pub(crate) use union::branches;
pub(crate) use ways::Way;

use crate::logic::{Atom, Head, Origin, Pred, Row, Rule, Symbols, Term};
use crate::results::{self, QueryWarning, SetAside, Triple};

/// A query over one ontology's vocabulary.
#[derive(Clone, Debug, Default)]
pub struct Query {
    pub(crate) name: String,
    /// Things that are allowed but may be slips, such as a name that the ontology lacks.
    pub(crate) warnings: Vec<QueryWarning>,
    pub(crate) set_aside: Vec<SetAside>,
    /// What is judged. A union of conjunctive queries is written out with full IRIs. Any other query
    /// is as the user wrote it, less what is set aside: see [`is_as_written`].
    pub(crate) sparql: String,
    /// As written: nothing redundant has been removed. A branch is here once for each way to read
    /// the variables that may stand for an individual or for a literal. None where there is an algebra.
    pub(crate) rules: Vec<Rule>,
    pub(crate) algebra: Option<Arc<Algebra>>,
    /// The triple patterns of a user's query.
    pub(crate) written: Arc<[Written]>,
    /// Whose ids the rules are in.
    pub(crate) symbols_id: u64,
}

/// Whether this [`Query::sparql`] is of a query with an algebra. Only those end with a line break.
pub(crate) fn is_as_written(sparql: &str) -> bool {
    sparql.ends_with('\n')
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
        if sparql::starts_like_sparql(code) {
            sparql::refuse_test_names(text)?;
            return Self::of_sparql(name, text, resolver, symbols);
        }
        let union = rules::parse(text, resolver)?;
        union.check_names(text)?;
        let written = union.written(text);
        let query = union.into_query(name, text, resolver, symbols)?;
        Ok(Self { written, ..query })
    }

    fn of_sparql(
        name: &str,
        text: &str,
        resolver: &Resolver<'_>,
        symbols: &Symbols,
    ) -> Result<Self, QueryError> {
        let parsed = sparql::parse(text, resolver)?;
        let union = union::of(&parsed.query).filter(|it| it.check_names(text).is_ok());
        let as_union = union.and_then(|it| it.into_query(name, text, resolver, symbols).ok());
        let (query, triples) = match as_union {
            Some(query) => (
                query,
                shape::read(walk::pattern_of(&parsed.query)).1.triples(),
            ),
            None => {
                let algebra = Algebra::new(&parsed)?;
                let triples = algebra.outline.parts.triples();
                let query = Self {
                    name: name.to_owned(),
                    warnings: pattern::warnings(&triples, resolver),
                    sparql: parsed.text,
                    algebra: Some(algebra.into()),
                    symbols_id: symbols.id(),
                    ..Self::default()
                };
                (query, triples)
            }
        };
        Ok(Self {
            written: places::locate(text, triples.into_iter(), resolver).into(),
            set_aside: parsed.set_aside,
            ..query
        })
    }

    /// Reads back the SPARQL of a result. That of a test can be evaluated, but not rewritten.
    pub(crate) fn of_test(
        sparql: &str,
        resolver: &Resolver<'_>,
        symbols: &Symbols,
    ) -> Result<Self, QueryError> {
        let parsed = (!is_as_written(sparql)).then(|| sparql::parse_edited(sparql).ok());
        match parsed.flatten().as_ref().and_then(union::of) {
            Some(union) => union.into_query("", sparql, resolver, symbols),
            None => Self::of_sparql("", sparql, resolver, symbols),
        }
    }

    /// A union of these patterns. `None` if one has a variable as its class or property, or no data can match it.
    pub(crate) fn of_patterns(
        returned: &[results::Term],
        branches: &[Vec<&Triple>],
        resolver: &Resolver<'_>,
        symbols: &Symbols,
    ) -> Option<Self> {
        let union = pattern::Union::of(returned, branches)?;
        union.check_names("").ok()?;
        union.into_query("", "", resolver, symbols).ok()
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
            sparql,
            rules,
            symbols_id: symbols.id(),
            ..Self::default()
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

    /// Those that a union of conjunctive queries returns, each with its `?`.
    pub(crate) fn variables(&self) -> Vec<String> {
        let opening = self.sparql.lines().next().unwrap_or_default();
        opening
            .split(' ')
            .filter(|it| it.starts_with('?'))
            .map(str::to_owned)
            .collect()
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
