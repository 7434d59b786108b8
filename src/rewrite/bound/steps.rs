//! The rules that N is chased with, one conclusion at a time.

use rustc_hash::FxHashMap;

use super::Task;
use crate::logic::{Atom, Kind, Pred, Row, Term};
use crate::rewrite::Source;

/// For the program rules of which only one disjunct is ever taken, that one. `None` for those left out.
pub(super) type Disjuncts = FxHashMap<usize, Option<usize>>;

/// One atom of one disjunct of a rule, with the rule's body less its filters.
pub(super) struct Step {
    pub source: Source,
    pub is_passed: bool,
    pub body: Vec<Atom>,
    /// An existential variable is a null, numbered among those of all rules. `None` for a goal.
    pub head: Option<Atom>,
    /// Where the head is an edge between an existential variable and its parent, the position of the parent.
    pub parent: Option<usize>,
    /// The head gives a value that may be any.
    pub has_open_value: bool,
    /// A goal's.
    pub answer: Row,
    /// The variables that only a name can match.
    pub named: Row,
    /// Its rule asks that two names are equal.
    pub needs_equality: bool,
}

impl Step {
    /// The body without the atoms that make no difference to what these terms can be.
    pub fn core(&self, kept: &[Term]) -> Vec<Atom> {
        let kept = kept.iter().chain(&self.named).copied();
        let kept: Row = kept.filter(|it| it.is_var()).collect();
        let mut body = self.body.clone();
        body.sort_unstable();
        crate::logic::core(&mut body, &kept);
        body
    }
}

/// For each null that the edges lead to from the other terms, the term that it is first reached from.
fn parents(atoms: &[Atom]) -> FxHashMap<Term, Term> {
    let mut parents = FxHashMap::default();
    loop {
        let is_placed = |term: Term| !term.is_null() || parents.contains_key(&term);
        let edges = atoms
            .iter()
            .filter(|it| it.pred.is_binary() && it.pred != Pred::SAME);
        let pairs = edges.flat_map(|it| [it.args, [it.args[1], it.args[0]]]);
        let pairs = pairs.filter(|&[parent, child]| is_placed(parent) && !is_placed(child));
        let Some([parent, child]) = pairs.min_by_key(|[parent, _]| parent.is_constant()) else {
            return parents;
        };
        parents.insert(child, parent);
    }
}

/// The steps of all rules, and for each existential variable its rule.
pub(super) fn steps(task: &Task<'_>, disjuncts: &Disjuncts) -> (Vec<Step>, Vec<Source>) {
    let (mut steps, mut variables) = (Vec::new(), Vec::new());
    for (rule, source) in task.rules() {
        let only = source
            .in_program()
            .and_then(|index| disjuncts.get(&index).copied());
        if only == Some(None) {
            continue;
        }
        // Unnamed individuals that are equal are one element, so an equality in a body is about names.
        let is_on_names = |atom: &&Atom| [Pred::NAMED, Pred::SAME].contains(&atom.pred);
        let named: Row = rule
            .body
            .iter()
            .filter(is_on_names)
            .flat_map(|atom| atom.args)
            .collect();
        let is_stored = |atom: &Atom| !atom.pred.is_filter() && atom.pred != Pred::SAME;
        let is_open = task
            .premises
            .open_values
            .is_some_and(|open| rule.origin.iter().any(|it| open.contains_key(&it)));
        let step = |head: Option<Atom>, parent, answer: Row| Step {
            has_open_value: is_open
                && head
                    .is_some_and(|it| it.pred.kind() == Kind::DataProperty && it.args[1].is_null()),
            source,
            is_passed: task.premises.is_applied(source),
            body: rule.body.iter().copied().filter(is_stored).collect(),
            head,
            parent,
            named: named.iter().chain(&answer).copied().collect(),
            needs_equality: rule.body_preds().any(|it| it == Pred::SAME),
            answer,
        };
        steps.extend(rule.answer().map(|answer| step(None, None, answer.clone())));
        let first = variables.len();
        variables.extend((rule.universals()..rule.variables()).map(|_| source));
        let number = |term: Term| match rule.skolemised(term) {
            null if null.is_null() => Term::null(first + null.index()),
            other => other,
        };
        let taken = task
            .disjuncts(rule, source)
            .filter(|(at, _)| only.flatten().is_none_or(|it| it == *at));
        for (_, disjunct) in taken {
            let atoms = disjunct
                .iter()
                .filter(|it| !it.pred.is_filter() && it.pred != Pred::DIFFERENT);
            let atoms: Vec<Atom> = atoms.map(|it| it.map(number)).collect();
            let parents = parents(&atoms);
            for atom in atoms {
                let parent =
                    (0..2).find(|&at| parents.get(&atom.args[1 - at]) == Some(&atom.args[at]));
                steps.push(step(Some(atom), parent, Row::new()));
            }
        }
    }
    // A step outside the lower bound adds to the excess whatever else its body matches.
    for step in steps.iter_mut().filter(|step| !step.is_passed) {
        step.body = step.core(&Vec::from_iter(step.head.iter().flat_map(|head| head.args)));
    }
    (steps, variables)
}
