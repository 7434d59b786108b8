//! A derivation as numbered lines, with the cases of a split indented.

use rustc_hash::FxHashMap;

use super::findings::{Claim, Inference, Statement, Status, Step};
use crate::check::serialise;
use crate::logic::{Atom, Derivation, End, Grounds, Kind, Origin, Pred, Symbols, Term};
use crate::normalise::Theory;
use crate::results::AxiomIndex;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Says {
    All(Vec<Atom>),
    Either(Vec<Vec<Atom>>),
    Contradiction,
    Answer,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum By {
    Rule(Origin),
    Other(Inference),
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    pub depth: usize,
    pub says: Says,
    pub by: By,
    pub premises: Vec<usize>,
    /// An assertion as the data spells it. `says` is by value.
    as_spelt: Option<Atom>,
}

pub(super) struct Proof {
    pub lines: Vec<Line>,
    pub axioms: Vec<AxiomIndex>,
    pub is_minimal: bool,
}

/// Whether a query can ask for it. Rule engines differ on `owl:Thing`, to no effect on its own.
pub(super) fn is_askable(atom: &Atom) -> bool {
    !atom.pred.is_filter() && atom.pred.kind() != Kind::FreshClass && atom.pred != Pred::THING
}

impl Line {
    pub fn atoms(&self) -> &[Atom] {
        match &self.says {
            Says::All(atoms) => atoms,
            _ => &[],
        }
    }

    pub fn is(&self, reason: &Inference) -> bool {
        matches!(&self.by, By::Other(own) if own == reason)
    }

    /// Whether it states facts that a store could hold.
    pub fn is_plain(&self) -> bool {
        let is_plain = |atom: &Atom| is_askable(atom) && !atom.has_null();
        self.is(&Inference::Asserted)
            || (self.depth == 0 && !self.atoms().is_empty() && self.atoms().iter().all(is_plain))
    }

    pub fn step(&self, status: Status, row: &[Term], theory: &Theory) -> Step {
        let symbols = &theory.symbols;
        let all = |atoms: &Vec<Atom>| atoms.iter().map(|&a| statement(a, symbols)).collect();
        Step {
            depth: self.depth,
            claim: match &self.says {
                Says::All(atoms) => Claim::All(match self.as_spelt {
                    Some(assertion) => vec![statement(assertion, symbols)],
                    None => all(atoms),
                }),
                Says::Either(cases) => Claim::Either(cases.iter().map(all).collect()),
                Says::Contradiction => Claim::Contradiction,
                Says::Answer => Claim::Answer(serialise::row(row, symbols)),
            },
            reason: match &self.by {
                By::Rule(origin) => Inference::Axioms(theory.axioms(origin)),
                By::Other(reason) => reason.clone(),
            },
            premises: self.premises.clone(),
            status,
        }
    }
}

pub(super) fn statement(atom: Atom, symbols: &Symbols) -> Statement {
    match serialise::condition(atom, symbols) {
        Some(condition) => Statement::Condition(condition),
        None if atom.pred.kind() == Kind::FreshClass => {
            Statement::Nested(serialise::term(atom.args[0], symbols), atom.pred.number())
        }
        None => Statement::Fact(serialise::triple(atom, symbols)),
    }
}

/// The line that states each fact, for the case at hand.
type Known = FxHashMap<Atom, usize>;

/// Each assertion by value, and as it is spelt.
type Asserted = FxHashMap<Atom, Atom>;

impl Proof {
    pub fn new(
        derivation: &Derivation,
        abox: &Asserted,
        axioms: Vec<AxiomIndex>,
        is_minimal: bool,
    ) -> Self {
        let mut proof = Self {
            lines: Vec::new(),
            axioms,
            is_minimal,
        };
        proof.write(derivation, abox, Known::default(), None);
        proof.number_unnamed();
        proof
    }

    pub fn last(&self) -> usize {
        self.lines.len() - 1
    }

    /// `split` is the line whose case this is.
    fn write(
        &mut self,
        part: &Derivation,
        abox: &Asserted,
        mut known: Known,
        split: Option<usize>,
    ) {
        let depth = split.map_or(0, |split| self.lines[split].depth + 1);
        let line = |says, by, grounds: &Grounds, known: &Known| {
            let mut premises: Vec<usize> =
                grounds.premises.iter().map(|fact| known[fact]).collect();
            premises.sort_unstable();
            premises.dedup();
            Line {
                depth,
                says,
                by,
                premises,
                as_spelt: None,
            }
        };
        let by_rule = |grounds: &Grounds| match &grounds.origin {
            Some(origin) if origin.iter().next().is_some() => By::Rule(origin.clone()),
            _ => By::Other(Inference::Equality),
        };
        // The facts that one rule concludes together are linked by an unnamed individual, or are one case.
        let together = |(a, left): &(Atom, Grounds), (b, right): &(Atom, Grounds)| {
            let is_linked =
                |&term: &Term| term.is_null() && !left.premises.iter().any(|p| p.mentions(term));
            left == right
                && left.origin.is_some()
                && (left.is_assumed || [a, b].iter().all(|atom| atom.args.iter().any(is_linked)))
        };
        for group in part.facts.chunk_by(together) {
            let (first, grounds) = &group[0];
            let says = Says::All(group.iter().map(|(atom, _)| *atom).collect());
            let by = match grounds.origin {
                _ if grounds.is_assumed => By::Other(Inference::Case),
                None if abox.contains_key(first) => By::Other(Inference::Asserted),
                None if first.pred == Pred::THING && grounds.premises.len() < 2 => {
                    By::Other(Inference::Thing)
                }
                _ => by_rule(grounds),
            };
            let mut line = line(says, by, grounds, &known);
            if grounds.is_assumed {
                line.premises = split.into_iter().collect();
            } else if line.is(&Inference::Asserted) {
                line.as_spelt = abox.get(first).copied();
            }
            known.extend(group.iter().map(|(atom, _)| (*atom, self.lines.len())));
            self.lines.push(line);
        }
        let end = match &part.end {
            End::Answer(grounds) => {
                line(Says::Answer, By::Other(Inference::Query), grounds, &known)
            }
            End::Clash(grounds) => line(Says::Contradiction, by_rule(grounds), grounds, &known),
            End::Disjunction(grounds, cases, branches) => {
                let either = line(
                    Says::Either(cases.clone()),
                    by_rule(grounds),
                    grounds,
                    &known,
                );
                self.lines.push(either);
                let mut premises = vec![self.last()];
                for branch in branches {
                    self.write(branch, abox, known.clone(), Some(premises[0]));
                    premises.push(self.last());
                }
                let answers = premises
                    .iter()
                    .any(|&end| self.lines[end].says == Says::Answer);
                Line {
                    depth,
                    says: if answers {
                        Says::Answer
                    } else {
                        Says::Contradiction
                    },
                    by: By::Other(Inference::AllCases),
                    premises,
                    as_spelt: None,
                }
            }
        };
        self.lines.push(end);
    }

    /// From 1, in the order in which the proof meets them.
    fn number_unnamed(&mut self) {
        let mut numbers = FxHashMap::default();
        let mut number = |term: Term| {
            let next = Term::null(numbers.len() + 1);
            if term.is_null() {
                *numbers.entry(term).or_insert(next)
            } else {
                term
            }
        };
        for line in &mut self.lines {
            let lists = match &mut line.says {
                Says::All(atoms) => std::slice::from_mut(atoms),
                Says::Either(cases) => cases,
                _ => continue,
            };
            for atom in lists.iter_mut().flatten() {
                *atom = atom.map(&mut number);
            }
        }
    }

    /// Walks back from a line. Gives the lines at which `stops` ended the walk, and those on the way.
    pub fn behind(&self, line: usize, stops: impl Fn(usize) -> bool) -> (Vec<usize>, Vec<usize>) {
        let mut is_used = vec![false; line + 1];
        is_used[line] = true;
        let (mut frontier, mut between) = (Vec::new(), Vec::new());
        for index in (0..=line).rev() {
            if !is_used[index] {
                continue;
            } else if index < line && stops(index) {
                frontier.push(index);
            } else {
                between.push(index);
                for &premise in &self.lines[index].premises {
                    is_used[premise] = true;
                }
            }
        }
        frontier.reverse();
        between.reverse();
        (frontier, between)
    }
}
