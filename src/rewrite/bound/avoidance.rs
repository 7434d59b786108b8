//! Disjunctive rules that a model can always be made to satisfy, at no cost to most predicates.
//!
//! Take a model of the other rules, and an element x where the rule fails: its body holds and no
//! disjunct does. Add one disjunct, and then all that the rules make of the new facts, whatever else
//! the model holds. If that never meets a constraint or an equality, the result satisfies the other
//! rules as before, and this one at x. Repeating it fairly gives a model of all rules. So the rule can be
//! left out for every predicate that the repair adds no fact of. This extends blocked-clause
//! elimination (Kiesl, Suda, Seidl, Tompits and Biere, LPAR 2017).
//!
//! With `A ≡ B ⊓ ∀r.C`, a B that is no A is given an r-successor outside C. With `A ⊑ B ⊔ C`, where B
//! and C exclude only each other, an A that is neither becomes a B.
//!
//! Where each B has some r-successor anyway, the new one is a *shadow* of that: it gets only the facts
//! that the rules demand, with the disjuncts that hold of the old one. So it maps to the old one, meets
//! no constraint that this does not, and adds nothing about old elements. All that is left to check is
//! that it is never made a C, nor equal to anything.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Task;
use crate::logic::{Atom, Chase, Kind, Pred, Program, Rule, Symbols, Term, Unnamed};
use crate::rewrite::program::is_congruence;

const STEPS_FOR_ALL: u64 = 20_000_000;
const STEPS_FOR_A_REPAIR: u64 = 200_000;
const STEPS_FOR_A_CHASE: u64 = 10_000;
const MAX_NEW_ELEMENTS: usize = 40;

/// Where the rule fails. Each null is one new element.
const X: Term = Term::var(0);
/// Any old element or value, x included. A fact about it stands for facts about some of them.
const OLD: Term = Term::var(1);

/// The predicates of the facts that a repair adds.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Repair {
    pub about_old: FxHashSet<Pred>,
    about_new: FxHashSet<Pred>,
}

impl Repair {
    fn is_seen_by_goals(&self, task: &Task<'_>) -> bool {
        !self.about_old.is_disjoint(&task.asked_by_goals)
            || !self.about_new.is_disjoint(&task.asked_of_unnamed)
    }
}

struct Rules<'a> {
    all: &'a [Rule],
    by_body: FxHashMap<Pred, Vec<(usize, usize)>>,
    /// These are never left out, so the model satisfies them.
    horn: Program,
    symbols: &'a Symbols,
}

struct Attempt<'a> {
    rules: &'a Rules<'a>,
    index: usize,
    disjunct: usize,
    /// The variable of the rule that is x.
    centre: Term,
    new: IndexSet<Atom, FxBuildHasher>,
    elements: usize,
    /// With a shadow, the element of each disjunct that was applied. It stands for any number of them.
    shadows: Option<FxHashMap<(usize, usize), usize>>,
    steps: u64,
}

/// For each rule that has a repair, the first, and the last if that may add other facts. None of
/// them adds a fact that a goal asks for.
pub(super) fn repairs(task: &Task<'_>) -> FxHashMap<usize, [Repair; 2]> {
    let rewriting = task.premises.rewriting;
    let used = rewriting
        .given_rules()
        .filter(|(it, _)| it.answer().is_none() && !is_congruence(it));
    let used: Vec<(usize, &Rule)> = used
        .filter_map(|(rule, source)| Some((source.in_program()?, rule)))
        .collect();
    let mut by_body: FxHashMap<Pred, Vec<(usize, usize)>> = FxHashMap::default();
    for &(index, rule) in &used {
        for (position, pred) in rule
            .body_preds()
            .enumerate()
            .filter(|(_, it)| !it.is_filter())
        {
            by_body.entry(pred).or_default().push((index, position));
        }
    }
    let horn = used.iter().filter(|(_, it)| !it.is_disjunctive());
    let rules = Rules {
        all: rewriting.program.rules(),
        by_body,
        horn: horn.map(|(_, it)| (*it).clone()).collect(),
        symbols: task.premises.symbols,
    };
    let (mut found, mut left) = (FxHashMap::default(), STEPS_FOR_ALL);
    for &(index, rule) in used.iter().filter(|(_, it)| it.is_disjunctive()) {
        let mut repair = |disjunct| {
            let mut attempt = Attempt::new(&rules, index, disjunct).filter(|_| left > 0)?;
            // A new value could make an open one impossible, or be one itself.
            let has_values = |it: &Repair| {
                it.about_old
                    .iter()
                    .chain(&it.about_new)
                    .any(|it| it.kind() == Kind::DataProperty)
            };
            let repair = attempt.run_as_shadow().or_else(|| attempt.run());
            let repair = repair.filter(|it| task.premises.open_values.is_none() || !has_values(it));
            left = left.saturating_sub(attempt.steps);
            repair.filter(|it| !it.is_seen_by_goals(task))
        };
        let mut disjuncts = 0..rule.disjuncts().len();
        if let Some(first) = disjuncts.find_map(&mut repair) {
            let other = (!first.about_old.is_empty()).then(|| disjuncts.rev().find_map(repair));
            found.insert(index, [first.clone(), other.flatten().unwrap_or(first)]);
        }
    }
    found
}

fn universals(rule: &Rule, atoms: &[Atom]) -> IndexSet<Term> {
    let terms = atoms.iter().flat_map(|it| it.args);
    terms
        .filter(|it| it.is_var() && it.index() < rule.universals())
        .collect()
}

impl<'a> Attempt<'a> {
    fn new(rules: &'a Rules<'a>, index: usize, disjunct: usize) -> Option<Self> {
        let rule = &rules.all[index];
        let frontier = universals(rule, &rule.disjuncts()[disjunct]);
        (frontier.len() == 1).then(|| Self {
            rules,
            index,
            disjunct,
            centre: frontier[0],
            new: IndexSet::default(),
            elements: 0,
            shadows: None,
            steps: 0,
        })
    }

    /// `None` also where there is nothing to be a shadow of.
    fn run_as_shadow(&mut self) -> Option<Repair> {
        let Rules {
            all,
            by_body,
            horn,
            symbols,
        } = self.rules;
        let rule = &all[self.index];
        let (marks, rest): (Vec<Atom>, Vec<Atom>) = rule.disjuncts()[self.disjunct]
            .iter()
            .partition(|it| self.is_mark(it));
        let mut users = marks
            .iter()
            .filter_map(|it| by_body.get(&it.pred))
            .flatten();
        let is_on_new = marks.iter().all(|it| rule.skolemised(it.args[0]).is_null());
        (!marks.is_empty() && is_on_new && users.all(|(index, _)| all[*index].is_constraint()))
            .then_some(())?;
        let mut chase = Chase::new(horn, symbols, Unnamed::Bounded(1), STEPS_FOR_A_CHASE);
        chase.run(&rule.body);
        self.steps += chase.steps();
        let is_placed = marks
            .iter()
            .all(|mark| rest.iter().any(|it| it.mentions(mark.args[0])));
        (is_placed && chase.matches(&rest, rule.variables(), [(self.centre, self.centre)]))
            .then_some(())?;
        self.shadows = Some(FxHashMap::default());
        let repair = self.run();
        (self.shadows, self.elements, self.new) = (None, 0, IndexSet::default());
        repair
    }

    /// Whether it has a fresh class of the disjunct, which the old successor need not be in.
    fn is_mark(&self, atom: &Atom) -> bool {
        let disjunct = &self.rules.all[self.index].disjuncts()[self.disjunct];
        atom.pred.kind() == Kind::FreshClass && disjunct.iter().any(|it| it.pred == atom.pred)
    }

    fn run(&mut self) -> Option<Repair> {
        let rules = self.rules;
        let rule = &rules.all[self.index];
        let mut binding = vec![None; rule.variables()];
        binding[self.centre.index()] = Some(X);
        self.make_true(self.index, self.disjunct, &binding, true)?;
        let mut next = 0;
        while let Some(&fact) = self.new.get_index(next) {
            next += 1;
            // Where the rule itself comes to fail, it is repaired in its turn.
            let (users, own) = (
                rules.by_body.get(&fact.pred).into_iter().flatten(),
                self.index,
            );
            for &(index, position) in users.filter(|it| it.0 != own) {
                let rule = &rules.all[index];
                let mut open = rule.body.clone();
                let mut binding = vec![None; rule.variables()];
                if bind(open.swap_remove(position), fact, &mut binding) {
                    self.join(index, &open, binding, Vec::new())?;
                }
            }
        }
        let mut repair = Repair::default();
        for fact in &self.new {
            match fact.has_null() {
                true => repair.about_new.insert(fact.pred),
                false => repair.about_old.insert(fact.pred),
            };
        }
        Some(repair)
    }

    /// Each open atom is a new fact, or one that the model may have.
    fn join(
        &mut self,
        index: usize,
        open: &[Atom],
        binding: Vec<Option<Term>>,
        mut old: Vec<Atom>,
    ) -> Option<()> {
        self.steps += 2 + self.new.len() as u64 / 8;
        (self.steps < STEPS_FOR_A_REPAIR).then_some(())?;
        let is_new = |term: &Term| value(*term, &binding).is_null();
        if old
            .iter()
            .any(|it| !it.pred.is_filter() && it.args.iter().any(is_new))
        {
            return Some(());
        }
        let Some((&atom, rest)) = open.split_first() else {
            return self.conclude(index, &binding, old);
        };
        let is_stored = |it: &&Atom| it.pred == atom.pred && !atom.pred.is_filter();
        for fact in Vec::from_iter(self.new.iter().filter(is_stored).copied()) {
            let mut longer = binding.clone();
            if bind(atom, fact, &mut longer) {
                self.join(index, rest, longer, old.clone())?;
            }
        }
        old.push(atom);
        self.join(index, rest, binding, old)
    }

    /// `None` if the repair fails here.
    fn conclude(
        &mut self,
        index: usize,
        binding: &[Option<Term>],
        mut old: Vec<Atom>,
    ) -> Option<()> {
        let rule = &self.rules.all[index];
        let may_pass = |filter: Atom| match filter.pred.kind() {
            _ if !filter.has_null() => true,
            Kind::DistinctValues => filter.args[0] != filter.args[1] || self.shadows.is_some(),
            _ => self.new.contains(&filter),
        };
        let mut filters = old.iter().filter(|it| it.pred.is_filter());
        if !filters.all(|it| may_pass(it.map(|term| value(term, binding)))) {
            return Some(());
        }
        old.retain(|it| !it.pred.is_filter() && it.pred != Pred::SAME);
        if self.shadows.is_some() {
            return self.conclude_of_shadow(index, binding, &old);
        }
        let mut disjuncts = rule.disjuncts().iter();
        if disjuncts.any(|it| self.is_added(rule, it, &mut binding.to_vec())) {
            return Some(());
        }
        let chase = self.what_holds(&old, binding);
        let holds = |disjunct: &Vec<Atom>| {
            let fixed = universals(rule, disjunct).into_iter();
            let fixed = fixed.map(|it| (it, self.frozen(it, binding)));
            chase.matches(disjunct, rule.variables(), fixed)
        };
        if self.is_excluded(&chase) || rule.disjuncts().iter().any(holds) {
            return Some(());
        }
        let is_plain = |at: &usize| rule.disjuncts()[*at].iter().all(|it| it.pred != Pred::SAME);
        let disjunct = (0..rule.disjuncts().len()).find(is_plain)?;
        self.make_true(index, disjunct, binding, false)
    }

    /// Any disjunct may be the one that holds of the old elements.
    fn conclude_of_shadow(
        &mut self,
        index: usize,
        binding: &[Option<Term>],
        old: &[Atom],
    ) -> Option<()> {
        let rule = &self.rules.all[index];
        let own = self.rules.all[self.index].variables() - self.rules.all[self.index].universals();
        let is_single = |term: Term| term == X || (term.is_null() && term.index() < own);
        let is_trivial = |disjunct: &Vec<Atom>| match disjunct[..] {
            [only] => {
                only.map(|it| value(it, binding)).is_trivial()
                    && is_single(value(only.args[0], binding))
            }
            _ => false,
        };
        let is_harmless = rule.is_constraint() && !rule.body.iter().any(|it| self.is_mark(it));
        if is_harmless || rule.disjuncts().iter().any(is_trivial) {
            return Some(());
        }
        let chase = self.what_holds(old, binding);
        if self.is_excluded(&chase) {
            return Some(());
        }
        (!rule.is_constraint()).then_some(())?;
        (0..rule.disjuncts().len()).try_for_each(|it| self.make_true(index, it, binding, false))
    }

    /// A variable of a matched rule, apart from those of the rule that is repaired.
    fn frozen(&self, term: Term, binding: &[Option<Term>]) -> Term {
        match value(term, binding) {
            X => self.centre,
            OLD => term.shifted(self.rules.all[self.index].variables()),
            new => new,
        }
    }

    /// Some of what the model has, if it has these facts.
    fn what_holds(&mut self, old: &[Atom], binding: &[Option<Term>]) -> Chase<'a> {
        let Rules {
            all, horn, symbols, ..
        } = self.rules;
        let body = all[self.index]
            .body
            .iter()
            .filter(|it| !it.pred.is_filter())
            .copied();
        let old = old
            .iter()
            .map(|it| it.map(|term| self.frozen(term, binding)));
        let mut chase = Chase::new(horn, symbols, Unnamed::Bounded(0), STEPS_FOR_A_CHASE);
        chase.run(&Vec::from_iter(body.chain(old)));
        self.steps += 20 + chase.steps();
        chase
    }

    /// Whether the model cannot be like that where the rule fails.
    fn is_excluded(&self, chase: &Chase<'_>) -> bool {
        let rule = &self.rules.all[self.index];
        let fixed = || (0..rule.universals()).map(|it| (Term::var(it), Term::var(it)));
        let mut disjuncts = rule.disjuncts().iter();
        chase.has_clash() || disjuncts.any(|it| chase.matches(it, rule.variables(), fixed()))
    }

    /// Whether the atoms are among the facts that are really added, which those about [`OLD`] are not.
    fn is_added(&self, rule: &Rule, atoms: &[Atom], binding: &mut Vec<Option<Term>>) -> bool {
        let Some((&atom, rest)) = atoms.split_first() else {
            return true;
        };
        let is_given = |term: &Term| !rule.skolemised(*term).is_null();
        let mut given = atom.args.into_iter().filter(is_given);
        if given.any(|it| value(it, binding) == OLD) {
            return false;
        } else if atom.pred == Pred::SAME {
            return atom.args.iter().all(is_given)
                && atom.map(|it| value(it, binding)).is_trivial()
                && self.is_added(rule, rest, binding);
        }
        let mut facts = self
            .new
            .iter()
            .filter(|it| it.pred == atom.pred && !it.mentions(OLD));
        facts.any(|&fact| {
            let mut longer = binding.clone();
            bind(atom, fact, &mut longer) && self.is_added(rule, rest, &mut longer)
        })
    }

    fn make_true(
        &mut self,
        index: usize,
        disjunct: usize,
        binding: &[Option<Term>],
        is_first: bool,
    ) -> Option<()> {
        let rule = &self.rules.all[index];
        let atoms = &rule.disjuncts()[disjunct];
        let is_existential = atoms
            .iter()
            .any(|it| it.map(|term| rule.skolemised(term)).has_null());
        let frontier = Vec::from_iter(universals(rule, atoms).iter().map(|&it| value(it, binding)));
        let (is_shadow, next) = (self.shadows.is_some(), self.elements);
        if is_shadow && !is_first && !frontier.iter().any(|it| it.is_null()) {
            return Some(());
        }
        let shadows = self
            .shadows
            .as_mut()
            .filter(|_| is_existential && !is_first);
        let first = shadows.map_or(next, |it| *it.entry((index, disjunct)).or_insert(next));
        if is_existential && first == next {
            self.elements += rule.variables() - rule.universals();
        }
        let equates = atoms.iter().any(|it| it.pred == Pred::SAME);
        let is_anywhere = is_existential && !is_shadow && frontier.contains(&OLD);
        if is_anywhere || equates || self.elements > MAX_NEW_ELEMENTS {
            return None;
        }
        for atom in atoms {
            let fact = atom.map(|term| match rule.skolemised(term) {
                null if null.is_null() => Term::null(first + null.index()),
                _ => value(term, binding),
            });
            let images = fact
                .args
                .map(|it| if it == OLD { [OLD, X] } else { [it; 2] });
            for args in images[0]
                .into_iter()
                .flat_map(|left| images[1].map(|right| [left, right]))
            {
                let is_value_as_x = fact.pred.kind() == Kind::DataProperty && args[1] == X;
                let is_known = is_shadow && !fact.has_null();
                if (fact.pred.is_binary() || args[0] == args[1]) && !is_value_as_x && !is_known {
                    self.new.insert(Atom { args, ..fact });
                }
            }
            let made = fact.individuals().iter().filter(|it| it.is_null());
            self.new
                .extend(made.map(|&it| Atom::unary(Pred::THING, it)));
        }
        Some(())
    }
}

/// A constant, and a variable that only old facts bind, is some old element.
fn value(term: Term, binding: &[Option<Term>]) -> Term {
    let bound = term.is_var().then(|| binding[term.index()]);
    bound.flatten().unwrap_or(OLD)
}

fn bind(pattern: Atom, fact: Atom, binding: &mut [Option<Term>]) -> bool {
    pattern
        .args
        .iter()
        .zip(fact.args)
        .all(|(&term, element)| match term.is_var() {
            true => *binding[term.index()].get_or_insert(element) == element,
            false => !element.is_null(),
        })
}
