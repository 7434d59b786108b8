//! Reads SPARQL updates as rules. It takes only those that lose no result when facts are added.

mod body;
mod keywords;
mod paths;

use oxrdf::{BlankNode, Term};
use rustc_hash::FxHashMap;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{GraphName, GraphNamePattern, Quad, QuadPattern, TermPattern, TriplePattern};
use spargebra::{GraphUpdateOperation, SparqlParser};

use self::body::{Body, Names};
use super::program::{Flawed, Pattern, Program, Purpose, Rule, Slot, VISIBLE};
use crate::engine::wire::excerpt;
use crate::results::RuleFlaw;

pub(super) fn read(text: &str) -> Result<Program, Flawed> {
    let update = SparqlParser::new().parse_update(text).map_err(|error| {
        let message = error.to_string();
        let line = message
            .strip_prefix("error at ")
            .and_then(|it| it.split(':').next());
        let line = line.and_then(|it| it.parse().ok()).unwrap_or(1);
        (line, RuleFlaw::NotAnUpdate(excerpt(&message)))
    })?;
    let all_keywords = keywords::by_operation(text);
    // The parser turns some of these into several operations, and some into none.
    let mut starts = all_keywords.iter().map(|keywords| &keywords[0]);
    if let Some((keyword, line)) = starts.find(|it| it.0 != "INSERT") {
        return Err((*line, RuleFlaw::NotAnInsert(keyword.clone())));
    }
    let mut program = Program::default();
    for (position, operation) in update.operations.iter().enumerate() {
        let keywords = all_keywords.get(position).map_or(&[][..], Vec::as_slice);
        let line = keywords.first().map_or(1, |it| it.1);
        add(operation, line, &mut program).map_err(|flaw| {
            let is_meant = |word: &str| {
                flaw.keyword()
                    .is_some_and(|it| it.split(' ').any(|it| it == word))
            };
            let own = keywords.iter().find(|it| is_meant(&it.0));
            (own.map_or(line, |it| it.1), flaw)
        })?;
        program.written += 1;
    }
    Ok(program)
}

fn add(
    operation: &GraphUpdateOperation,
    line: usize,
    program: &mut Program,
) -> Result<(), RuleFlaw> {
    match operation {
        GraphUpdateOperation::InsertData { data } => add_axioms(data, program),
        GraphUpdateOperation::DeleteInsert { using: Some(_), .. } => {
            Err(RuleFlaw::OtherGraph("USING".into()))
        }
        GraphUpdateOperation::DeleteInsert {
            delete,
            insert,
            pattern,
            ..
        } if delete.is_empty() => add_rules(insert, pattern, line, program),
        _ => Err(RuleFlaw::NotAnInsert("DELETE".into())),
    }
}

fn add_axioms(data: &[Quad], program: &mut Program) -> Result<(), RuleFlaw> {
    // The same label in the TBox is another node.
    let mut renamed = FxHashMap::<BlankNode, BlankNode>::default();
    for quad in data.iter().cloned() {
        if quad.graph_name != GraphName::DefaultGraph {
            return Err(RuleFlaw::OtherGraph("GRAPH".into()));
        }
        let terms = [quad.subject.into(), quad.predicate.into(), quad.object];
        let [s, p, o] = terms.map(|term| match term {
            Term::BlankNode(node) => program.constant(renamed.entry(node).or_default().clone()),
            term => program.constant(term),
        });
        program.axioms.push([VISIBLE, s, p, o]);
    }
    Ok(())
}

fn add_rules(
    template: &[QuadPattern],
    pattern: &GraphPattern,
    line: usize,
    program: &mut Program,
) -> Result<(), RuleFlaw> {
    if template
        .iter()
        .any(|it| it.graph_name != GraphNamePattern::DefaultGraph)
    {
        return Err(RuleFlaw::OtherGraph("GRAPH".into()));
    }
    let template = Vec::from_iter(template.iter().cloned().map(|quad| TriplePattern {
        subject: quad.subject,
        predicate: quad.predicate,
        object: quad.object,
    }));
    let mut body = Body::new(program);
    let pattern = without_guard(pattern, &template);
    for branch in body.branches(&pattern, &mut Names::default())? {
        let mut made = FxHashMap::default();
        let mut slot = |term: TermPattern| match term {
            // A conclusion with a variable that has no value is left out.
            TermPattern::Variable(name) => Slot::Variable(
                branch
                    .position(&name)
                    .unwrap_or_else(|| body.new_variable()),
            ),
            TermPattern::BlankNode(node) => {
                Slot::Variable(*made.entry(node).or_insert_with(|| body.new_variable()))
            }
            constant => body.slot(&constant, &mut Names::default()),
        };
        let conclusions = Vec::from_iter(template.iter().cloned().map(|it| {
            let slots = [it.subject, it.predicate.into(), it.object].map(&mut slot);
            let context = VISIBLE;
            Pattern { context, slots }.into()
        }));
        body.program.rules.push(Rule {
            line,
            purpose: Purpose::Insert,
            variables: body.variables,
            premises: branch.premises,
            steps: branch.steps,
            existentials: made.into_values().collect(),
            conclusions,
            ..Rule::default()
        });
    }
    Ok(())
}

/// `FILTER NOT EXISTS` on just what is inserted spares a store some work, and changes no result.
/// That needs each of its variables to have a value, as those of the triple patterns do.
fn without_guard(pattern: &GraphPattern, template: &[TriplePattern]) -> GraphPattern {
    let GraphPattern::Filter { expr, inner } = pattern else {
        return pattern.clone();
    };
    let has_value = |term: &TermPattern| match term {
        TermPattern::Variable(name) => body::always_binds(inner, name),
        other => !matches!(other, TermPattern::BlankNode(_)),
    };
    let is_ground = template.iter().all(|it| {
        has_value(&it.subject) && has_value(&it.predicate.clone().into()) && has_value(&it.object)
    });
    let is_template = |guard: &GraphPattern| {
        matches!(guard, GraphPattern::Bgp { patterns } if is_ground
            && patterns.iter().all(|it| template.contains(it))
            && template.iter().all(|it| patterns.contains(it)))
    };
    let (mut filtered, mut conjuncts) = ((**inner).clone(), vec![expr]);
    while let Some(conjunct) = conjuncts.pop() {
        match conjunct {
            Expression::And(left, right) => conjuncts.extend([&**left, &**right]),
            Expression::Not(negated) if matches!(&**negated, Expression::Exists(it) if is_template(it)) =>
                {}
            other => {
                filtered = GraphPattern::Filter {
                    expr: other.clone(),
                    inner: Box::new(filtered),
                }
            }
        }
    }
    filtered
}
