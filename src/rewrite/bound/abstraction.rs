//! A finite structure into which the guided chase of any data maps.
//!
//! One element, the *name*, stands for all named individuals and given values, and has every fact
//! that data can state. Each existential variable has one element for all that it makes. Every
//! disjunct is derived, and constraints and filters are ignored.
//!
//! An equality between two unnamed individuals makes their elements one. If an unnamed individual
//! may have to equal a named one, its variable is *nameable*: the rule that makes it is then also
//! taken with the name as its witness, from which all that the name gains by the equality follows.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::locality::{self, Locality, Seen};
use super::steps::{Disjuncts, Step, steps};
use super::{Premises, Task};
use crate::logic::{
    Atom, Chase, Head, Origin, Pred, Program, Row, Rule, TEST_NAMESPACE, Term, Unnamed,
};
use crate::rewrite::Source;

/// For one attempt. It bounds the memory as well.
const MAX_STEPS: u64 = 12_000_000;

/// A step with an element for each term.
pub(super) struct Instance {
    pub step: usize,
    pub body: Vec<Atom>,
    pub head: Option<Atom>,
    /// For each argument of the head that is the name in place of an unnamed individual, the equality of the two.
    pub namings: [Option<Atom>; 2],
}

pub(super) struct Abstraction {
    pub name: Term,
    pub steps: Vec<Step>,
    /// Those with the name in their head, and those of goals.
    pub instances: Vec<Instance>,
    /// For each element but the name, a rule that makes it.
    pub makers: FxHashMap<Term, Source>,
    locality: Locality,
}

/// Which existential variables share an element, and which are nameable.
struct Elements {
    parents: Vec<usize>,
    is_nameable: Vec<bool>,
    terms: Vec<Term>,
    name: Term,
}

impl Elements {
    fn root(&self, mut variable: usize) -> usize {
        while self.parents[variable] != variable {
            variable = self.parents[variable];
        }
        variable
    }

    /// What a term of a step can become. A universal variable stays as it is.
    fn images(&self, term: Term, named: &[Term]) -> impl Iterator<Item = Term> + Clone + use<> {
        let (image, or_name) = match term {
            _ if term.is_null() => {
                let root = self.root(term.index());
                (self.terms[root], self.is_nameable[root])
            }
            _ if term.is_constant() || named.contains(&term) => (self.name, false),
            _ => (term, false),
        };
        std::iter::once(image).chain(or_name.then_some(self.name))
    }

    fn body(&self, atoms: &[Atom], named: &[Term]) -> Vec<Atom> {
        let image = |term: Term| self.images(term, named).next().unwrap_or(term);
        atoms.iter().map(|atom| atom.map(image)).collect()
    }

    fn heads(&self, head: Atom, named: &[Term]) -> Vec<Atom> {
        let [subjects, objects] = head.args.map(|term| self.images(term, named));
        let pairs =
            subjects.flat_map(|subject| objects.clone().map(move |object| [subject, object]));
        let pairs =
            pairs.filter(|[subject, object]| head.args[0] != head.args[1] || subject == object);
        pairs.map(|args| Atom { args, ..head }).collect()
    }

    /// Tells whether that is news.
    fn equate(&mut self, elements: &[Term], positions: &FxHashMap<Term, usize>) -> bool {
        let roots: Vec<usize> = elements
            .iter()
            .filter_map(|it| Some(self.root(*positions.get(it)?)))
            .collect();
        let Some(&first) = roots.iter().min() else {
            return false;
        };
        let is_nameable =
            elements.contains(&self.name) || roots.iter().any(|&it| self.is_nameable[it]);
        let is_news = roots.iter().any(|&it| it != first) || is_nameable != self.is_nameable[first];
        roots.iter().for_each(|&root| self.parents[root] = first);
        self.is_nameable[first] = is_nameable;
        is_news
    }
}

impl Abstraction {
    /// `None` if it is too large even with one element for all that is unnamed.
    pub fn new(task: &Task<'_>, disjuncts: &Disjuncts) -> Option<Self> {
        let premises = task.premises;
        if !premises.rewriting.has_whole_program {
            return None;
        }
        let (steps, variables) = steps(task, disjuncts);
        let (elements, (instances, merged)) = [Grain::Variable, Grain::Edge, Grain::All]
            .into_iter()
            .find_map(|grain| {
                let mut elements = elements(premises, &steps, variables.len(), grain);
                let instances = instances(premises, &steps, &mut elements)?;
                Some((elements, instances))
            })?;
        let is_mixed = |it: &&Instance| it.head.is_some_and(|head| head.args != [elements.name; 2]);
        let seen = Seen {
            element: &|variable| elements.terms[elements.root(variable.index())],
            merged: &merged,
            mixed: &instances
                .iter()
                .filter(is_mixed)
                .map(|it| it.step)
                .collect(),
        };
        let makers = elements.terms.iter().zip(&variables);
        Some(Self {
            name: elements.name,
            makers: makers.map(|(&term, &source)| (term, source)).collect(),
            locality: Locality::new(&steps, &seen),
            steps,
            instances,
        })
    }

    /// For a count over local properties, the variable whose neighbours are counted, and its element.
    pub fn centre(&self, instance: &Instance) -> Option<(Term, Term)> {
        let step = &self.steps[instance.step];
        let centre = self.locality.centre(step)?;
        let terms = step.body.iter().flat_map(|it| it.args);
        terms
            .zip(instance.body.iter().flat_map(|it| it.args))
            .find(|it| it.0 == centre)
    }
}

/// How many existential variables share an element from the start.
#[derive(Clone, Copy)]
enum Grain {
    Variable,
    /// Those that one property leads to, in one direction.
    Edge,
    All,
}

fn elements(premises: &Premises<'_>, steps: &[Step], variables: usize, grain: Grain) -> Elements {
    let element = |label: &dyn std::fmt::Display| {
        premises
            .symbols
            .individual(&format!("{TEST_NAMESPACE}element/{label}"))
    };
    // The last one is for what exists in every model, even where nothing is named.
    let mut elements = Elements {
        parents: (0..=variables)
            .map(|it| if matches!(grain, Grain::All) { 0 } else { it })
            .collect(),
        is_nameable: vec![false; variables + 1],
        terms: (0..=variables).map(|it| element(&it)).collect(),
        name: element(&"name"),
    };
    let mut firsts = FxHashMap::default();
    let edges = steps.iter().filter_map(|step| step.head.zip(step.parent));
    for (edge, parent) in edges.filter(|_| matches!(grain, Grain::Edge)) {
        let child = edge.args[1 - parent].index();
        let first = *firsts.entry((edge.pred, parent)).or_insert(child);
        let roots = [first, child].map(|it| elements.root(it));
        elements.parents[roots[0].max(roots[1])] = roots[0].min(roots[1]);
    }
    for head in steps
        .iter()
        .filter(|it| it.has_open_value)
        .filter_map(|it| it.head)
    {
        let root = elements.root(head.args[1].index());
        elements.is_nameable[root] = true;
    }
    elements
}

/// For each step that equates, the elements that it can merge.
type Merged = FxHashMap<usize, Vec<Term>>;

/// Chases until no equality changes the elements any more.
fn instances(
    premises: &Premises<'_>,
    steps: &[Step],
    elements: &mut Elements,
) -> Option<(Vec<Instance>, Merged)> {
    let positions: FxHashMap<Term, usize> = elements.terms.iter().copied().zip(0..).collect();
    let is_equality = |step: &&Step| step.head.is_some_and(|head| head.pred == Pred::SAME);
    let mut left = MAX_STEPS;
    loop {
        let derivations = steps.iter().filter(|step| !is_equality(step));
        let program: Program = derivations.flat_map(|step| rules(step, elements)).collect();
        let things = [Rule::new(
            vec![Atom::general(Pred::THING)],
            &Head::BOTTOM,
            Origin::default(),
        )];
        let mut chase =
            Chase::new(&program, premises.symbols, Unnamed::Bounded(0), left).for_queries(&things);
        chase.run(&data(premises, steps, elements));

        let (mut has_changed, mut merged) = (false, Merged::default());
        let equalities = steps
            .iter()
            .enumerate()
            .filter(|(_, step)| is_equality(step));
        let groups = equalities.flat_map(|(index, step)| {
            let groups = equal_elements(&chase, step, elements).into_iter();
            groups.map(move |group| (index, group))
        });
        for (index, group) in Vec::from_iter(groups) {
            has_changed |= elements.equate(&group, &positions);
            merged.entry(index).or_default().extend(group);
        }
        let instances = (!has_changed).then(|| {
            let steps = steps.iter().enumerate();
            steps
                .flat_map(|(index, step)| matches(&chase, index, step, elements))
                .collect()
        });
        if chase.ran_out() || premises.cancel.is_cancelled() {
            return None;
        } else if let Some(instances) = instances {
            return Some((instances, merged));
        }
        left = left.checked_sub(chase.steps())?;
    }
}

fn data(premises: &Premises<'_>, steps: &[Step], elements: &Elements) -> Vec<Atom> {
    let (name, something) = (
        elements.name,
        elements.terms[elements.root(elements.terms.len() - 1)],
    );
    let preds: FxHashSet<Pred> = steps
        .iter()
        .flat_map(|step| &step.body)
        .map(|atom| atom.pred)
        .collect();
    let stated = preds
        .into_iter()
        .filter(|&pred| premises.scope.admits(pred) && !premises.is_empty(pred));
    let mut facts: Vec<Atom> = stated.map(|pred| Atom::unary(pred, name)).collect();
    facts.extend([name, something].map(|it| Atom::unary(Pred::THING, it)));
    facts.sort_unstable();
    facts
}

fn rules(step: &Step, elements: &Elements) -> Vec<Rule> {
    let Some(head) = step.head else {
        return Vec::new();
    };
    let body = elements.body(&step.core(&head.args), &step.named);
    let heads = elements.heads(head, &step.named).into_iter();
    heads
        .map(|head| Rule::new(body.clone(), &Head::fact(head), Origin::default()))
        .collect()
}

/// The sets of elements that an equality can make one.
fn equal_elements(chase: &Chase<'_>, step: &Step, elements: &Elements) -> Vec<Vec<Term>> {
    let (name, centre) = (elements.name, locality::centre(step, |_| true));
    let mut by_centre: BTreeMap<Term, [Vec<Term>; 2]> = BTreeMap::new();
    for (at, term) in step.head.iter().flat_map(|it| it.args).enumerate() {
        let kept = [centre.unwrap_or(name), term];
        let body = elements.body(&step.core(&kept), &step.named);
        let centre = centre.and_then(|it| elements.images(it, &step.named).next());
        let query = |image| {
            let row = [centre.unwrap_or(name), image];
            Rule::new(
                body.clone(),
                &Head::Answer(row[..].into()),
                Origin::default(),
            )
        };
        let queries: Vec<Rule> = elements.images(term, &step.named).map(query).collect();
        for row in chase.answers(&queries) {
            by_centre.entry(row[0]).or_default()[at].push(row[1]);
        }
    }
    let groups = |[left, right]: [Vec<Term>; 2]| match (&left[..], &right[..]) {
        ([], _) | (_, []) => Vec::new(),
        // Those that equal a name are that name, and need no element in common.
        (&[only], others) | (others, &[only]) if only == name => {
            others.iter().map(|&it| vec![it, name]).collect()
        }
        _ => vec![[left, right].concat()],
    };
    by_centre.into_values().flat_map(groups).collect()
}

fn matches(chase: &Chase<'_>, index: usize, step: &Step, elements: &Elements) -> Vec<Instance> {
    match step.head {
        // The elements already allow for an equality of two unnamed individuals.
        Some(head) if head.pred == Pred::SAME => head
            .args
            .iter()
            .flat_map(|&side| {
                matches_with(
                    chase,
                    index,
                    step,
                    &[&step.named[..], &[side]].concat(),
                    elements,
                )
            })
            .collect(),
        _ => matches_with(chase, index, step, &step.named, elements),
    }
}

fn matches_with(
    chase: &Chase<'_>,
    index: usize,
    step: &Step,
    named: &[Term],
    elements: &Elements,
) -> Vec<Instance> {
    let name = elements.name;
    let heads = step.head.map(|head| elements.heads(head, named));
    let may_be_named = |term: &Term| term.is_var() || *term == name;
    if heads
        .as_ref()
        .is_some_and(|heads| !heads.iter().flat_map(|it| &it.args).any(may_be_named))
    {
        return Vec::new();
    }
    let namings = |head: Atom| {
        [0, 1].map(|at| {
            let variable = step.head?.args[at];
            let element = (variable.is_null() && head.args[at] == name)
                .then(|| elements.images(variable, named).next())??;
            Some(naming(element, name))
        })
    };
    let body = elements.body(&step.body, named);
    let mut variables: Row = body
        .iter()
        .flat_map(|atom| atom.args)
        .filter(|it| it.is_var())
        .collect();
    variables.sort_unstable();
    variables.dedup();
    let query = Rule::new(
        body.clone(),
        &Head::Answer(variables.clone()),
        Origin::default(),
    );
    let mut instances = Vec::new();
    for row in chase.answers(&[query]) {
        let value = |term: Term| variables.binary_search(&term).map_or(term, |at| row[at]);
        let instance = |head: Option<Atom>| Instance {
            step: index,
            body: body.iter().map(|it| it.map(value)).collect(),
            head,
            namings: head.map(namings).unwrap_or_default(),
        };
        match &heads {
            None => instances.push(instance(None)),
            Some(heads) => {
                let heads = heads.iter().map(|head| head.map(value));
                instances.extend(
                    heads
                        .filter(|it| it.mentions(name))
                        .map(|it| instance(Some(it))),
                );
            }
        }
    }
    instances
}

/// That an unnamed individual equals a named one.
pub(super) fn naming(element: Term, name: Term) -> Atom {
    Atom::binary(Pred::SAME, element, name)
}
