//! Forward evaluation of rules. Every fact remembers why it holds.
//!
//! ```text
//! B → ∃y H     Bσ holds     no extension of σ makes H hold
//! --------------------------------------------------------
//!              Hσ, with a new null for each y
//! ```
//!
//! This is the restricted chase (Fagin, Kolaitis, Miller and Popa, TCS 336, 2005).
//!
//! Equality copies facts and merges nothing. So the facts only ever grow, and going back on a
//! choice is cutting a few vectors short.

mod branches;
mod derivation;
mod queries;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub(crate) use derivation::{Derivation, End, Grounds};

use super::facts::{Binding, FactId, Facts, bind, ground};
use super::program::Program;
use super::rule::Rule;
use super::symbols::Symbols;
use super::term::{Atom, Pred, Term};

/// What to do about individuals that rules demand and the data does not name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unnamed {
    /// Make them, down to this depth. Every fact is then entailed.
    Bounded(u32),
    /// Make them down to this depth, and use the same few again below. The result is a model,
    /// unless it clashes, so what it lacks is not entailed.
    Finite(u32),
}

#[derive(Clone, Default)]
struct Why {
    rule: Option<u32>,
    premises: SmallVec<[FactId; 4]>,
    /// The depth of the disjunction that assumed this fact.
    choice: Option<u32>,
}

/// A rule whose body matches.
#[derive(Clone)]
struct Match {
    rule: u32,
    binding: Binding,
}

#[derive(Clone, Copy)]
struct Null {
    depth: u32,
    rule: u32,
}

/// Matches that wait for their turn.
#[derive(Default)]
struct Agenda {
    matches: Vec<Match>,
    done: usize,
}

impl Agenda {
    fn next(&mut self) -> Option<Match> {
        let next = self.matches.get(self.done)?.clone();
        self.done += 1;
        Some(next)
    }
}

pub(crate) struct Chase<'a> {
    program: &'a Program,
    facts: Facts<'a>,
    why: Vec<Why>,
    /// The facts before this one have been given to the rules.
    processed: usize,
    /// The facts that mention each term. Kept from the first equality on.
    mentions: Option<FxHashMap<Term, Vec<FactId>>>,
    existentials: Agenda,
    disjunctions: Agenda,
    nulls: Vec<Null>,
    folded: FxHashMap<(u32, usize, Option<u32>), usize>,
    unnamed: Unnamed,
    derives_thing: bool,
    knows_equality: bool,
    clash: Option<Why>,
    /// An existential rule was left unapplied.
    is_truncated: bool,
}

impl<'a> Chase<'a> {
    /// Facts are derived by [`Self::run`]. It gives up after `max_steps`.
    pub fn new(
        program: &'a Program,
        symbols: &'a Symbols,
        unnamed: Unnamed,
        max_steps: u64,
    ) -> Self {
        Self {
            program,
            facts: Facts::new(symbols, max_steps),
            why: Vec::new(),
            processed: 0,
            mentions: None,
            existentials: Agenda::default(),
            disjunctions: Agenda::default(),
            nulls: Vec::new(),
            folded: FxHashMap::default(),
            unnamed,
            derives_thing: program.uses_thing,
            knows_equality: true,
            clash: None,
            is_truncated: false,
        }
    }

    /// Makes every individual an `owl:Thing`, if one of these queries asks.
    pub fn for_queries(mut self, queries: &[Rule]) -> Self {
        self.derives_thing |= queries
            .iter()
            .flat_map(Rule::body_preds)
            .any(|pred| pred == Pred::THING);
        if self.derives_thing {
            for term in queries
                .iter()
                .flat_map(Rule::constants)
                .filter(|term| term.is_individual())
            {
                self.add(Atom::unary(Pred::THING, term), &Why::default());
            }
        }
        self
    }

    /// Takes `owl:sameAs` for a property like any other.
    pub fn without_equality(self) -> Self {
        Self {
            knows_equality: false,
            ..self
        }
    }

    /// Adds data and derives all that follows without choosing a disjunct. It may be called again.
    /// A literal counts by its value, however it is spelt.
    pub fn run(&mut self, data: &[Atom]) {
        let is_first = self.processed == 0;
        for &atom in data {
            self.add(self.facts.symbols.atom_by_value(atom), &Why::default());
        }
        if is_first {
            let program = self.program;
            if self.derives_thing {
                // No model is empty, so something exists even where nothing is named.
                let something = data.is_empty().then(|| {
                    self.new_nulls(
                        1,
                        Null {
                            depth: 0,
                            rule: u32::MAX,
                        },
                    )
                });
                for term in program
                    .individuals
                    .iter()
                    .copied()
                    .chain(something.map(Term::null))
                {
                    self.add(Atom::unary(Pred::THING, term), &Why::default());
                }
            }
            for &rule in &program.unconditional {
                self.fire(rule, None);
            }
        }
        self.saturate();
    }

    pub fn steps(&self) -> u64 {
        self.facts.steps.get()
    }

    pub fn ran_out(&self) -> bool {
        self.steps() > self.facts.max_steps
    }

    pub fn has_clash(&self) -> bool {
        self.clash.is_some()
    }

    /// Whether every rule but the disjunctive ones is known to be satisfied.
    pub fn is_finished(&self) -> bool {
        !self.is_truncated && !self.ran_out() && !self.facts.doubtful.get()
    }

    pub fn facts(&self) -> impl Iterator<Item = Atom> + '_ {
        self.facts.iter()
    }

    pub fn holds(&self, atom: Atom) -> bool {
        self.facts.holds(self.facts.symbols.atom_by_value(atom))
    }

    fn add(&mut self, atom: Atom, why: &Why) {
        if atom.is_trivial() || !self.facts.insert(atom) {
            return;
        }
        // Storing a fact costs several times what looking one up does.
        self.facts.steps.set(self.facts.steps.get() + 4);
        self.why.push(why.clone());
        let newest = self.facts.len() - 1;
        let unindexed = match self.mentions {
            Some(_) => newest,
            None if atom.pred == Pred::SAME && self.knows_equality => 0,
            None => return,
        };
        let mentions = self.mentions.get_or_insert_default();
        for id in unindexed as FactId..=newest as FactId {
            for &term in self.facts.get(id).terms() {
                mentions.entry(term).or_default().push(id);
            }
        }
    }

    fn saturate(&mut self) {
        while self.clash.is_none() && !self.ran_out() {
            if self.processed < self.facts.len() {
                self.process(self.processed as FactId);
                self.processed += 1;
            } else if let Some(next) = self.existentials.next() {
                if !self.is_satisfied(&next) {
                    self.apply(&next, 0, None);
                }
            } else {
                break;
            }
        }
    }

    fn process(&mut self, id: FactId) {
        let fact = self.facts.get(id);
        if self.derives_thing {
            for &term in fact.individuals() {
                self.add(
                    Atom::unary(Pred::THING, term),
                    &Why {
                        premises: smallvec![id],
                        ..Why::default()
                    },
                );
            }
        }
        if self.mentions.is_some() {
            self.copy_across_equalities(id, fact);
        }
        let program = self.program;
        for trigger in program.triggers(fact) {
            if self.facts.may_have(trigger.needs) {
                self.fire(trigger.rule, Some((trigger.position as usize, fact)));
            } else {
                self.facts.step();
            }
        }
    }

    /// ```text
    /// P(…a…)   a = b
    /// --------------
    ///     P(…b…)
    /// ```
    fn copy_across_equalities(&mut self, id: FactId, fact: Atom) {
        let mut pairs: Vec<(FactId, FactId)> = Vec::new();
        for &term in fact.terms() {
            pairs.extend(
                self.facts
                    .with_subject(Pred::SAME, term)
                    .map(|equality| (id, equality)),
            );
        }
        if fact.pred == Pred::SAME {
            let [left, right] = fact.args;
            self.add(
                Atom::binary(Pred::SAME, right, left),
                &Why {
                    premises: smallvec![id],
                    ..Why::default()
                },
            );
            let about_left = self
                .mentions
                .iter()
                .filter_map(|mentions| mentions.get(&left))
                .flatten();
            pairs.extend(about_left.map(|&other| (other, id)));
        }
        for (source, equality) in pairs {
            self.facts.step();
            let (original, [from, to]) = (self.facts.get(source), self.facts.get(equality).args);
            let why = Why {
                premises: smallvec![source, equality],
                ..Why::default()
            };
            for position in
                (0..original.terms().len()).filter(|&position| original.args[position] == from)
            {
                let mut copy = if original.pred.is_binary() {
                    original
                } else {
                    Atom::unary(original.pred, to)
                };
                copy.args[position] = to;
                self.add(copy, &why);
            }
        }
    }

    fn fire(&mut self, id: u32, trigger: Option<(usize, Atom)>) {
        if self.clash.is_some() {
            return;
        }
        let rule = &self.program.rules()[id as usize];
        let mut binding: Binding = smallvec![None; rule.variables()];
        let mut rest = SmallVec::<[Atom; 8]>::from_slice(&rule.body);
        if let Some((position, fact)) = trigger
            && !bind(rest.swap_remove(position), fact, &mut binding)
        {
            return;
        }
        let mut found: SmallVec<[Match; 1]> = SmallVec::new();
        self.facts.join(&mut rest, &mut binding, &mut |binding| {
            found.push(Match {
                rule: id,
                binding: binding.clone(),
            });
            rule.is_constraint()
        });
        for next in found {
            if rule.is_constraint() {
                self.clash = Some(self.explain(&next, None));
            } else if rule.is_disjunctive() {
                self.disjunctions.matches.push(next);
            } else if rule.is_existential() {
                self.existentials.matches.push(next);
            } else if !self.is_satisfied(&next) {
                self.apply(&next, 0, None);
            }
        }
    }

    fn is_satisfied(&self, Match { rule, binding }: &Match) -> bool {
        self.program.rules()[*rule as usize]
            .disjuncts()
            .iter()
            .any(|disjunct| {
                self.facts.join(
                    &mut SmallVec::<[Atom; 8]>::from_slice(disjunct),
                    &mut binding.clone(),
                    &mut |_| true,
                )
            })
    }

    fn premises(&self, atoms: &[Atom], binding: &Binding) -> SmallVec<[FactId; 4]> {
        atoms
            .iter()
            .filter_map(|&atom| self.facts.id(ground(atom, binding)?))
            .collect()
    }

    fn explain(&self, Match { rule, binding }: &Match, choice: Option<u32>) -> Why {
        Why {
            rule: Some(*rule),
            premises: self.premises(&self.program.rules()[*rule as usize].body, binding),
            choice,
        }
    }

    fn new_nulls(&mut self, count: usize, null: Null) -> usize {
        self.nulls.extend(std::iter::repeat_n(null, count));
        self.nulls.len() - count
    }

    /// Makes one disjunct of the rule's head true.
    fn apply(&mut self, matched: &Match, disjunct: usize, choice: Option<u32>) {
        let rule = &self.program.rules()[matched.rule as usize];
        let atoms = &rule.disjuncts()[disjunct];
        let mut binding = matched.binding.clone();
        if atoms.iter().any(|&atom| ground(atom, &binding).is_none()) {
            let bound = atoms
                .iter()
                .flat_map(|atom| atom.args)
                .filter(|term| term.is_var());
            let parents = bound
                .filter_map(|term| binding[term.index()])
                .filter(|term| term.is_null());
            let parent = parents
                .map(|null| self.nulls[null.index()])
                .max_by_key(|null| null.depth);
            let null = Null {
                depth: parent.map_or(0, |parent| parent.depth) + 1,
                rule: matched.rule,
            };
            let count = rule.variables() - rule.universals();
            let first = match self.unnamed {
                Unnamed::Bounded(depth) if null.depth > depth => {
                    self.is_truncated = true;
                    return;
                }
                Unnamed::Finite(depth) if null.depth > depth => {
                    let key = (matched.rule, disjunct, parent.map(|parent| parent.rule));
                    let first = self
                        .folded
                        .get(&key)
                        .copied()
                        .unwrap_or_else(|| self.new_nulls(count, null));
                    *self.folded.entry(key).or_insert(first)
                }
                _ => self.new_nulls(count, null),
            };
            for (offset, slot) in binding[rule.universals()..].iter_mut().enumerate() {
                *slot = Some(Term::null(first + offset));
            }
        }
        let why = self.explain(matched, choice);
        for atom in atoms.iter().filter_map(|&atom| ground(atom, &binding)) {
            self.add(atom, &why);
        }
    }
}
