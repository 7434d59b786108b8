//! A finite structure into which the guided chase of any data maps.
//!
//! One element, the *name*, stands for all named individuals and given values, and has every fact
//! that data can state. Each existential variable has one element for all that it makes. Every
//! disjunct is derived, and constraints and filters are ignored.
//!
//! An equality between two unnamed individuals makes their elements one. If an unnamed individual
//! may have to equal a named one, its variable is *nameable*: the rule that makes it is then also
//! taken with the name as its witness, from which all that the name gains by the equality follows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Premises, is_congruence};
use crate::logic::{
    Atom, Chase, Head, Origin, Pred, Program, Row, Rule, TEST_NAMESPACE, Term, Unnamed,
};
use crate::rewrite::Source;

/// For one attempt. It bounds the memory as well.
const MAX_STEPS: u64 = 12_000_000;

/// For the program rules of which only one disjunct is ever taken, that one. `None` for those left out.
pub(super) type Disjuncts = FxHashMap<usize, Option<usize>>;

/// One atom of one disjunct of a rule, with the rule's body less its filters.
pub(super) struct Step {
    pub source: Source,
    pub is_passed: bool,
    pub body: Vec<Atom>,
    /// An existential variable is a null, numbered among those of all rules. `None` for a goal.
    pub head: Option<Atom>,
    /// A goal's.
    pub answer: Row,
    /// The variables that only a name can match.
    pub named: Row,
    /// Its rule asks that two names are equal.
    pub needs_equality: bool,
}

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

/// The steps of all rules, and for each existential variable its rule.
fn steps(premises: &Premises<'_>, disjuncts: &Disjuncts) -> (Vec<Step>, Vec<Source>) {
    let can_hold = |atoms: &[Atom]| !atoms.iter().any(|atom| premises.is_empty(atom.pred));
    let (mut steps, mut variables) = (Vec::new(), Vec::new());
    let is_avoided = |source: Source| {
        source
            .in_program()
            .is_some_and(|it| disjuncts.get(&it) == Some(&None))
    };
    let rules = premises
        .rewriting
        .rules()
        .filter(|(_, source)| !is_avoided(*source));
    for (rule, source) in rules.filter(|(rule, _)| !is_congruence(rule) && can_hold(&rule.body)) {
        // Unnamed individuals that are equal are one element, so an equality in a body is about names.
        let is_on_names = |atom: &&Atom| [Pred::NAMED, Pred::SAME].contains(&atom.pred);
        let named: Row = rule
            .body
            .iter()
            .filter(is_on_names)
            .flat_map(|atom| atom.args)
            .collect();
        let is_stored = |atom: &Atom| !atom.pred.is_filter() && atom.pred != Pred::SAME;
        let step = |head, answer: Row| Step {
            source,
            is_passed: match source {
                Source::Goal(_) => (premises.is_passed)(source),
                Source::Program(index) => premises.is_in_lower_bound(index),
            },
            body: rule.body.iter().copied().filter(is_stored).collect(),
            head,
            named: named.iter().chain(&answer).copied().collect(),
            needs_equality: rule.body_preds().any(|it| it == Pred::SAME),
            answer,
        };
        steps.extend(rule.answer().map(|answer| step(None, answer.clone())));
        let first = variables.len();
        variables.extend((rule.universals()..rule.variables()).map(|_| source));
        let number = |term: Term| match rule.skolemised(term) {
            null if null.is_null() => Term::null(first + null.index()),
            other => other,
        };
        let only = source
            .in_program()
            .and_then(|index| *disjuncts.get(&index)?);
        let taken = only.map_or(rule.disjuncts(), |at| &rule.disjuncts()[at..=at]);
        let atoms = taken.iter().filter(|it| can_hold(it)).flatten();
        let atoms = atoms.filter(|atom| !atom.pred.is_filter() && atom.pred != Pred::DIFFERENT);
        steps.extend(atoms.map(|atom| step(Some(atom.map(number)), Row::new())));
    }
    // A step outside the lower bound adds to the excess whatever else its body matches.
    for step in steps.iter_mut().filter(|step| !step.is_passed) {
        step.body = core(
            step,
            &Vec::from_iter(step.head.iter().flat_map(|head| head.args)),
        );
    }
    (steps, variables)
}

impl Abstraction {
    /// `None` if it is too large even with one element for all that is unnamed.
    pub fn new(premises: &Premises<'_>, disjuncts: &Disjuncts) -> Option<Self> {
        if !premises.rewriting.has_whole_program {
            return None;
        }
        let (steps, variables) = steps(premises, disjuncts);
        let (elements, instances) = [false, true].into_iter().find_map(|is_coarse| {
            let mut elements = elements(premises, &variables, is_coarse);
            let instances = instances(premises, &steps, &mut elements)?;
            Some((elements, instances))
        })?;
        let makers = elements.terms.iter().zip(&variables);
        Some(Self {
            name: elements.name,
            makers: makers.map(|(&term, &source)| (term, source)).collect(),
            steps,
            instances,
        })
    }
}

fn elements(premises: &Premises<'_>, variables: &[Source], is_coarse: bool) -> Elements {
    let element = |label: &dyn std::fmt::Display| {
        premises
            .symbols
            .individual(&format!("{TEST_NAMESPACE}element/{label}"))
    };
    // The last one is for what exists in every model, even where nothing is named.
    let count = variables.len() + 1;

    Elements {
        parents: (0..count)
            .map(|it| if is_coarse { 0 } else { it })
            .collect(),
        is_nameable: vec![false; count],
        terms: (0..count).map(|it| element(&it)).collect(),
        name: element(&"name"),
    }
}

/// Chases until no equality changes the elements any more.
fn instances(
    premises: &Premises<'_>,
    steps: &[Step],
    elements: &mut Elements,
) -> Option<Vec<Instance>> {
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

        let mut has_changed = false;
        for step in steps.iter().filter(is_equality) {
            let sides = step
                .head?
                .args
                .map(|term| side(&chase, step, term, elements));
            if sides.iter().all(|side| !side.is_empty()) {
                has_changed |= elements.equate(&sides.concat(), &positions);
            }
        }
        let instances = (!has_changed).then(|| {
            let steps = steps.iter().enumerate();
            steps
                .flat_map(|(index, step)| matches(&chase, index, step, elements))
                .collect()
        });
        if chase.ran_out() || premises.cancel.is_cancelled() {
            return None;
        } else if instances.is_some() {
            return instances;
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

/// The body without the atoms that make no difference to what these terms can be.
fn core(step: &Step, kept: &[Term]) -> Vec<Atom> {
    let kept: Row = kept
        .iter()
        .chain(&step.named)
        .copied()
        .filter(|it| it.is_var())
        .collect();
    let mut body = step.body.clone();
    body.sort_unstable();
    crate::logic::core(&mut body, &kept);

    body
}

fn rules(step: &Step, elements: &Elements) -> Vec<Rule> {
    let Some(head) = step.head else {
        return Vec::new();
    };
    let body = elements.body(&core(step, &head.args), &step.named);
    let heads = elements.heads(head, &step.named).into_iter();
    heads
        .map(|head| Rule::new(body.clone(), &Head::fact(head), Origin::default()))
        .collect()
}

/// The elements that one side of an equality can be.
fn side(chase: &Chase<'_>, step: &Step, term: Term, elements: &Elements) -> Vec<Term> {
    let body = elements.body(&core(step, &[term]), &step.named);
    let query = |image| {
        Rule::new(
            body.clone(),
            &Head::Answer([image][..].into()),
            Origin::default(),
        )
    };
    let queries: Vec<Rule> = elements.images(term, &step.named).map(query).collect();
    chase.answers(&queries).into_iter().flatten().collect()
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
