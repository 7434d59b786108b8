//! Property paths as rules. In the context of a path, the fact `x x y` says that it leads from x to y.

use spargebra::algebra::PropertyPathExpression as Path;

use crate::engine::rules::program::{Constraint, Id, Pattern, Program, Rule, Slot, VISIBLE};

const X: Slot = Slot::Variable(0);
const Y: Slot = Slot::Variable(1);
const Z: Slot = Slot::Variable(2);

/// Returns the path's context. A path of no steps leads from a constant at one of its `ends` to
/// itself, even if the data lacks that constant.
pub(super) fn define(path: &Path, ends: [Slot; 2], program: &mut Program) -> Id {
    let own = program.new_context();
    let link = |context, from, to| Pattern {
        context,
        slots: [from, from, to],
    };
    let triple = |predicate| Pattern {
        context: VISIBLE,
        slots: [X, predicate, Y],
    };
    let mut constraints = Vec::new();
    let mut part = |path| define(path, ends, program);
    // The premises of each rule that concludes a path from X to Y.
    let bodies = match path {
        Path::NamedNode(iri) => vec![vec![triple(Slot::Constant(program.constant(iri.clone())))]],
        Path::NegatedPropertySet(iris) => {
            let ids = iris.iter().map(|iri| program.constant(iri.clone()));
            constraints.extend(ids.map(|id| Constraint::Differ(Z, Slot::Constant(id))));
            vec![vec![triple(Z)]]
        }
        Path::Reverse(inner) => vec![vec![link(part(inner), Y, X)]],
        Path::Sequence(first, second) => {
            vec![vec![link(part(first), X, Z), link(part(second), Z, Y)]]
        }
        Path::Alternative(left, right) => {
            vec![vec![link(part(left), X, Y)], vec![link(part(right), X, Y)]]
        }
        Path::ZeroOrOne(inner) => vec![vec![link(part(inner), X, Y)]],
        Path::ZeroOrMore(inner) | Path::OneOrMore(inner) => {
            let step = part(inner);
            vec![
                vec![link(step, X, Y)],
                vec![link(own, X, Z), link(step, Z, Y)],
            ]
        }
    };
    let rule = |premises, conclusions: &[Pattern]| Rule {
        variables: 3,
        premises,
        constraints: constraints.clone(),
        conclusions: conclusions.iter().map(|&it| it.into()).collect(),
        ..Rule::default()
    };
    let rules = bodies
        .into_iter()
        .map(|body| rule(body, &[link(own, X, Y)]));
    program.rules.extend(rules);
    if let Path::ZeroOrOne(_) | Path::ZeroOrMore(_) = path {
        program
            .rules
            .push(rule(vec![triple(Z)], &[link(own, X, X), link(own, Y, Y)]));
        for end in ends {
            if let Slot::Constant(id) = end {
                program.axioms.push([own, id, id, id]);
            }
        }
    }
    own
}
