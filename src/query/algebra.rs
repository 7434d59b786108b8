//! A query that is no union of conjunctive queries. Its patterns match facts about names, and its
//! algebra is evaluated on top, as in the SPARQL 1.1 entailment regimes.

use std::sync::atomic::Ordering;

use indexmap::{IndexMap, IndexSet};
use oxrdf::Variable;
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern};

use super::QueryError;
use super::editing::{edited, form};
use super::graph::{Graph, Solution, Unevaluated};
use super::outline::Outline;
use super::shape::Closure;
use super::sparql::{Parsed, parse_edited};
use super::stability::{self, Stability};
use super::tokens::{Kind, tokens};
use super::walk::{self, pattern_of};
use crate::cancel::Cancel;
use crate::logic::Value;
use crate::results::{Node, QueryForm, Row, Term};

/// Each has the others for context, and the evaluator recurses on them.
const MAX_PATTERNS: usize = 512;

pub(crate) struct Algebra {
    pub form: QueryForm,
    /// What an engine is asked: SELECT with its columns listed, or ASK.
    pub sent: String,
    pub outline: Outline,
    query: Query,
    columns: Vec<Variable>,
    template: Vec<spargebra::term::TriplePattern>,
    stability: Stability,
}

/// The solutions of a query, with no repeats taken out.
pub(crate) struct Solutions {
    pub rows: Vec<Solution>,
    /// Something was evaluated whose value the facts do not fix.
    pub met_open: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    Value(Value),
    Other(Term),
}

/// A set of rows, in which literals count by their values.
pub(crate) type Rows = IndexMap<Vec<Cell>, Row>;

impl std::fmt::Debug for Algebra {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.sent)
    }
}

fn in_scope(pattern: &GraphPattern) -> IndexSet<Variable> {
    let mut variables = IndexSet::new();
    pattern.on_in_scope_variable(|it| _ = variables.insert(it.clone()));
    variables
}

/// The query as a SELECT whose columns every engine gives in the same order, or as an ASK.
fn to_send(parsed: &Parsed) -> Result<String, QueryError> {
    let (text, tokens) = (&parsed.text, tokens(&parsed.text));
    let Some(range) = form(&tokens) else {
        return Ok(text.clone());
    };
    let opening = |words: &str| edited(text, &tokens, &vec![(range.clone(), format!("{words} "))]);
    let written = |tokens: &[super::tokens::Token<'_>]| -> IndexSet<Variable> {
        let variables = tokens.iter().filter(|it| it.kind == Kind::Variable);
        variables
            .map(|it| Variable::new_unchecked(&it.text[1..]))
            .collect()
    };
    if range.end == tokens.len() {
        return Err(QueryError::at(
            "",
            0,
            "DESCRIBE is judged by its WHERE part, and this has none. What it returns is up to the store: ask SELECT ?p ?o { … ?p ?o } instead",
        ));
    }
    let (listed, mut columns) = (written(&tokens[range.clone()]), written(&tokens));
    let bound = match &parsed.query {
        Query::Describe { .. } if listed.is_empty() => {
            in_scope(pattern_of(&parse_edited(&opening("SELECT *"))?))
        }
        other => in_scope(pattern_of(other)),
    };
    let has_template = range.len() > 1 && matches!(parsed.query, Query::Construct { .. });
    columns.retain(|it| {
        bound.contains(it) && (listed.contains(it) || (listed.is_empty() && !has_template))
    });
    let select = match parsed.query {
        Query::Select { .. } => &text[tokens[range.start].start..tokens[range.end - 2].span().end],
        _ => "SELECT DISTINCT",
    };
    let listing = columns
        .iter()
        .fold(select.to_owned(), |all, it| format!("{all} {it}"));
    Ok(opening(if columns.is_empty() { "ASK" } else { &listing }))
}

impl Algebra {
    pub(super) fn new(parsed: &Parsed) -> Result<Self, QueryError> {
        let parts = walk::subpatterns(pattern_of(&parsed.query));
        let size = |part: &&GraphPattern| {
            if let GraphPattern::Bgp { patterns } = part {
                patterns.len()
            } else {
                0
            }
        };
        if parts.iter().map(size).sum::<usize>() > MAX_PATTERNS {
            return Err(QueryError::at(
                "",
                0,
                format!("a query like this may have {MAX_PATTERNS} triple patterns"),
            ));
        }
        let sent = to_send(parsed)?;
        let mut query = parse_edited(&sent)?;
        let is_ask = matches!(query, Query::Ask { .. });
        let pattern = walk::pattern_of_mut(&mut query);
        // The parser has ASK project all its variables, though it uses none.
        let outline = Outline::of(match &*pattern {
            GraphPattern::Project { inner, .. } if is_ask => inner,
            other => other,
        });
        let (columns, stability) = (
            in_scope(pattern).into_iter().filter(|_| !is_ask).collect(),
            Stability::of(pattern),
        );
        stability::instrument(pattern);
        let (form, template) = match &parsed.query {
            Query::Construct { template, .. } => (QueryForm::Construct, template.clone()),
            Query::Describe { .. } => (QueryForm::Describe, Vec::new()),
            Query::Select { .. } | Query::Ask { .. } => (QueryForm::Rows, Vec::new()),
        };
        Ok(Self {
            form,
            sent,
            outline,
            query,
            columns,
            template,
            stability,
        })
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// Whether some of its values may not be fixed by the facts.
    pub fn has_open_values(&self) -> bool {
        !self.stability.open.is_empty() || self.stability.spreads
    }

    pub fn evaluate(&self, graph: &Graph, cancel: &Cancel) -> Result<Solutions, Unevaluated> {
        let (evaluator, met_open) = stability::evaluator();
        let rows = graph.solutions(&evaluator, &self.query, &self.columns, cancel)?;
        Ok(Solutions {
            rows,
            met_open: met_open.load(Ordering::Relaxed),
        })
    }

    /// Whether rows can be compared at all, where an evaluation met an open value.
    pub fn confines_open_values(&self) -> bool {
        !self.stability.spreads
    }

    /// What the user gets: for CONSTRUCT, its triples. A value that is not compared is a blank node.
    pub fn rows(&self, solutions: &[Solution], hides_open: bool) -> Rows {
        let Stability { open, timed, .. } = &self.stability;
        let any = Term::from(Node::Blank("any".into()));
        let cell = |(column, value): (&Variable, &Option<oxrdf::Term>)| match value {
            _ if timed.contains(column) || (hides_open && open.contains(column)) => any.clone(),
            Some(value) => value.clone().into(),
            None => Node::Unbound.into(),
        };
        let rows = solutions
            .iter()
            .map(|it| self.columns.iter().zip(it).map(cell).collect());
        let rows = rows.flat_map(|row| {
            if self.form == QueryForm::Construct {
                self.constructed(&row)
            } else {
                vec![row]
            }
        });
        let key = |term: &Term| match term.node() {
            Node::Literal(literal) => Cell::Value(Value::of(literal)),
            _ => Cell::Other(term.clone()),
        };
        let mut rows: Rows = rows
            .map(|row| (row.iter().map(key).collect(), row))
            .collect();
        rows.sort_by_cached_key(|_, row| Vec::from_iter(row.iter().map(Term::to_string)));
        rows
    }

    /// A blank node of the template is the same in every solution here, so some differences go unseen.
    fn constructed(&self, row: &Row) -> Vec<Row> {
        let value = |name: &Variable| {
            let at = self.columns.iter().position(|it| it == name)?;
            Some(row[at].clone()).filter(|it| *it.node() != Node::Unbound)
        };
        let term = |term: &TermPattern| match term {
            TermPattern::Variable(name) => value(name),
            TermPattern::NamedNode(name) => Some(Term::iri(name.as_str())),
            TermPattern::Literal(literal) => Some(oxrdf::Term::from(literal.clone()).into()),
            TermPattern::BlankNode(_) => Some(Node::Blank("new".into()).into()),
        };
        let triple = |it: &spargebra::term::TriplePattern| {
            let predicate = match &it.predicate {
                NamedNodePattern::NamedNode(name) => Term::iri(name.as_str()),
                NamedNodePattern::Variable(name) => value(name).filter(|it| !it.is_literal())?,
            };
            Some(vec![
                term(&it.subject).filter(|it| !it.is_literal())?,
                predicate,
                term(&it.object)?,
            ])
        };
        self.template.iter().filter_map(triple).collect()
    }
}

fn select(
    pattern: GraphPattern,
    variables: &[Variable],
    graph: &Graph,
    cancel: &Cancel,
) -> Result<Vec<Solution>, Unevaluated> {
    let query = Query::Select {
        dataset: None,
        pattern: GraphPattern::Project {
            inner: pattern.into(),
            variables: variables.to_vec(),
        },
        base_iri: None,
    };
    graph.solutions(&stability::evaluator().0, &query, variables, cancel)
}

fn name_of(variable: &Term) -> Option<Variable> {
    if let Node::Variable(name) = variable.node() {
        Some(Variable::new_unchecked(name))
    } else {
        None
    }
}

/// The value of an expression that has no EXISTS. `None` where it is an error.
pub(crate) fn value_of(expression: &Expression, binding: &[(Term, Term)]) -> Option<Term> {
    let cell = |(variable, value): &(Term, Term)| {
        Some((
            name_of(variable)?,
            GroundTerm::try_from(value.to_rdf()?).ok(),
        ))
    };
    let (variables, row): (Vec<Variable>, Vec<Option<GroundTerm>>) =
        binding.iter().filter_map(cell).unzip();
    let (variable, mut expression) = (Variable::new_unchecked("the value"), expression.clone());
    stability::instrument_expression(&mut expression);
    let inner = GraphPattern::Values {
        variables,
        bindings: vec![row],
    }
    .into();
    let pattern = GraphPattern::Extend {
        inner,
        variable: variable.clone(),
        expression,
    };
    let mut solutions = select(
        pattern,
        &[variable],
        &Graph::from_iter([]),
        &Cancel::default(),
    )
    .ok()?;
    Some(solutions.pop()?.pop()??.into())
}

impl Closure {
    /// The pairs of terms at its ends. A constant is joined with itself also where the graph lacks it.
    pub fn pairs(
        &self,
        graph: &Graph,
        cancel: &Cancel,
    ) -> Result<IndexSet<[Term; 2]>, Unevaluated> {
        let term = |end: &Term| {
            name_of(end)
                .map(TermPattern::from)
                .or_else(|| Some(end.to_rdf()?.into()))
        };
        let [Some(subject), Some(object)] = self.ends.each_ref().map(term) else {
            return Ok(IndexSet::new());
        };
        let variables: IndexSet<Variable> = self.ends.iter().filter_map(name_of).collect();
        let pattern = GraphPattern::Path {
            subject,
            path: self.path.clone(),
            object,
        };
        let solutions = select(
            pattern,
            &Vec::from_iter(variables.iter().cloned()),
            graph,
            cancel,
        )?;
        let pair = |solution: Solution| {
            let value = |end: &Term| {
                Some(
                    solution[variables.get_index_of(&name_of(end)?)?]
                        .clone()?
                        .into(),
                )
            };
            self.ends
                .each_ref()
                .map(|end| value(end).unwrap_or_else(|| end.clone()))
        };
        let is_loop = |&end: &&Term| {
            self.may_be_empty
                && !end.is_variable()
                && self.ends.iter().all(|it| it == end || it.is_variable())
        };
        let loops = self
            .ends
            .iter()
            .filter(is_loop)
            .map(|it| [it.clone(), it.clone()]);
        Ok(loops.chain(solutions.into_iter().map(pair)).collect())
    }
}
