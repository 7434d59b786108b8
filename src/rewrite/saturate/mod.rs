//! Turns existential rules into datalog rules with the same consequences for named individuals.
//!
//! For each existential rule (a *generator*) it collects *conditional atoms*: under which conditions on
//! existing individuals something holds of the new ones. Datalog rules are resolved against conditional atoms
//! until nothing new follows. Applying a generator with all its conditional atoms to data that is closed under
//! the datalog rules then leaves it closed, and adds nothing about the old individuals. By induction
//! no generator ever does, so the generators can go.
//!
//! The calculus is a variant of those for Horn-SHIQ (Eiter, Ortiz, Šimkus, Tran and Xiao, AAAI 2012)
//! and for guarded rules (Gottlob, Rudolph and Šimkus, PODS 2014), taken to bodies of any shape.
//!
//! A new rule is dropped if the rules so far entail it. That is what lets transitivity and most
//! chains end without an encoding, and so without predicates that a test could not mention.

mod resolve;

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::logic::{
    Atom, Budget, Chase, Head, Origin, Pred, Program, Row, Rule, Stop, Symbols, Term, Unnamed,
};

/// One check for redundancy may take so many steps. Giving up only keeps a needless rule.
const STEPS_FOR_A_CHECK: u64 = 50_000;

pub(super) struct Saturation {
    /// No existential rules. Those given come first.
    pub rules: Vec<Rule>,
    pub given: usize,
    pub goals: Vec<Rule>,
    /// The rules are sound either way.
    pub outcome: Result<(), Unfinished>,
}

pub(super) enum Unfinished {
    Stopped(Stop),
    /// This rule makes a disjunction about an unnamed individual.
    UnnamedDisjunction(Origin),
}

/// `body → pred(…)`, about the nulls that a generator makes for a tuple, its *frontier*.
/// The rule's answer is the frontier followed by the atom's two arguments.
struct ConditionalAtom {
    generator: usize,
    pred: Pred,
    rule: Rule,
}

impl ConditionalAtom {
    fn parts(&self) -> (&[Term], Atom) {
        let row = self.rule.answer().map_or(&[][..], |row| row);
        let (frontier, args) = row.split_at(row.len() - 2);
        (frontier, Atom::binary(self.pred, args[0], args[1]))
    }
}

/// What follows from one rule and some conditional atoms of one generator. The head may mention nulls.
struct Resolvent {
    generator: usize,
    frontier: Row,
    body: Vec<Atom>,
    head: Head,
    origin: Origin,
    variables: usize,
}

enum Candidate {
    Rule(Rule),
    ConditionalAtom(ConditionalAtom),
}

struct Saturator<'a> {
    symbols: &'a Symbols,
    /// Whether two names may be one individual.
    names_can_merge: bool,
    derives_thing: bool,
    program: Program,
    goals: Vec<Rule>,
    given_goals: usize,
    /// Goals and program rules, which is what conditional atoms are resolved with.
    consumers: Vec<Rule>,
    consumers_of: FxHashMap<Pred, Vec<(usize, usize)>>,
    generators: Vec<Rule>,
    generators_by_head: FxHashMap<Vec<Atom>, Vec<usize>>,
    conditionals: Vec<ConditionalAtom>,
    conditionals_of: FxHashMap<(usize, Pred), Vec<usize>>,
    generators_with: FxHashMap<Pred, IndexSet<usize, FxBuildHasher>>,
    /// Smallest first, so that a rule arrives after those that make it redundant.
    queue: BTreeMap<(usize, usize), Candidate>,
    queued: usize,
    /// Disjunctions about nulls. Each is harmless if one of its disjuncts turns out to be entailed.
    disjunctions: Vec<Resolvent>,
}

pub(super) fn saturate(
    rules: &[Rule],
    goals: &[Rule],
    names_can_merge: bool,
    max_rules: usize,
    symbols: &Symbols,
    budget: &mut Budget<'_>,
) -> Saturation {
    let rules: Vec<Rule> = rules
        .iter()
        .cloned()
        .flat_map(|rule| rule.pieces(symbols))
        .collect();
    let mut saturator = Saturator {
        symbols,
        names_can_merge,
        derives_thing: rules
            .iter()
            .chain(goals)
            .flat_map(Rule::body_preds)
            .any(|pred| pred == Pred::THING),
        program: Program::default(),
        goals: Vec::new(),
        given_goals: goals.len(),
        consumers: Vec::new(),
        consumers_of: FxHashMap::default(),
        generators: Vec::new(),
        generators_by_head: FxHashMap::default(),
        conditionals: Vec::new(),
        conditionals_of: FxHashMap::default(),
        generators_with: FxHashMap::default(),
        queue: BTreeMap::new(),
        queued: 0,
        disjunctions: Vec::new(),
    };
    for rule in rules
        .iter()
        .chain(goals)
        .filter(|rule| !rule.is_existential())
    {
        saturator.store(rule.clone());
    }
    let given = saturator.program.rules().len();
    let widest = rules
        .iter()
        .chain(goals)
        .map(Rule::variables)
        .max()
        .unwrap_or(0);
    let outcome = saturator.run(&rules, 2 * widest + 3, given + max_rules, budget);
    Saturation {
        rules: saturator.program.rules().to_vec(),
        given,
        goals: saturator.goals,
        outcome,
    }
}

/// The variables that a generator's head shares with its body. [`Rule::new`] numbers them first.
fn frontier(generator: &Rule) -> impl Iterator<Item = Term> + '_ {
    (0..generator.universals())
        .map(Term::var)
        .take_while(|&var| generator.head.terms().any(|term| term == var))
}

fn skolemised_head(generator: &Rule) -> Vec<Atom> {
    generator.disjuncts()[0]
        .iter()
        .map(|atom| atom.map(|term| generator.skolemised(term)))
        .collect()
}

impl Saturator<'_> {
    fn run(
        &mut self,
        given: &[Rule],
        max_variables: usize,
        max_rules: usize,
        budget: &mut Budget<'_>,
    ) -> Result<(), Unfinished> {
        let (splitting, generators): (Vec<&Rule>, Vec<&Rule>) = given
            .iter()
            .filter(|rule| rule.is_existential())
            .partition(|rule| rule.is_disjunctive());
        let mut work = || {
            for &generator in &generators {
                self.add_generator(generator.clone(), budget)?;
            }
            while let Some((_, candidate)) = self.queue.pop_first() {
                let (Candidate::Rule(rule)
                | Candidate::ConditionalAtom(ConditionalAtom { rule, .. })) = &candidate;
                if self.is_redundant(&candidate, budget)? {
                    continue;
                } else if rule.universals() > max_variables {
                    return Err(Stop::Growth);
                } else if self.consumers.len() > max_rules {
                    return Err(Stop::Rules(max_rules));
                }
                match candidate {
                    Candidate::ConditionalAtom(new) => self.add_conditional(new, budget)?,
                    Candidate::Rule(rule) if rule.is_existential() => {
                        self.add_generator(rule, budget)?
                    }
                    Candidate::Rule(rule) => self.add_consumer(rule, budget)?,
                }
            }
            self.open_disjunction(budget)
        };
        let open = work();
        match (splitting.first(), open) {
            (Some(rule), _) => Err(Unfinished::UnnamedDisjunction(rule.origin.clone())),
            (None, Ok(Some(origin))) => Err(Unfinished::UnnamedDisjunction(origin)),
            (None, Ok(None)) => Ok(()),
            (None, Err(stop)) => Err(Unfinished::Stopped(stop)),
        }
    }

    fn store(&mut self, rule: Rule) {
        for (position, pred) in rule.body_preds().enumerate() {
            self.consumers_of
                .entry(pred)
                .or_default()
                .push((self.consumers.len(), position));
        }
        if rule.answer().is_some() {
            self.goals.push(rule.clone())
        } else {
            self.program.push(rule.clone())
        }
        self.consumers.push(rule);
    }

    fn add_consumer(&mut self, rule: Rule, budget: &mut Budget<'_>) -> Result<(), Stop> {
        let mut found = Vec::new();
        for (position, pred) in rule.body_preds().enumerate() {
            for &generator in self.generators_with.get(&pred).into_iter().flatten() {
                for &seed in &self.conditionals_of[&(generator, pred)] {
                    // Earlier atoms have had their turn as the seed.
                    self.resolve(&rule, position, seed, position, budget, &mut found)?;
                }
            }
        }
        self.store(rule);
        self.sort_out(found, budget)
    }

    fn add_generator(&mut self, rule: Rule, budget: &mut Budget<'_>) -> Result<(), Stop> {
        let generator = self.generators.len();
        let mut atoms = skolemised_head(&rule);
        self.generators_by_head
            .entry(atoms.clone())
            .or_default()
            .push(generator);
        if self.derives_thing {
            let made: IndexSet<Term> = atoms
                .iter()
                .flat_map(Atom::individuals)
                .copied()
                .filter(|t| t.is_null())
                .collect();
            atoms.extend(made.into_iter().map(|null| Atom::unary(Pred::THING, null)));
        }
        self.generators.push(rule.clone());
        for atom in atoms {
            let head = Head::Answer(frontier(&rule).chain(atom.args).collect());
            let rule = Rule::new(rule.body.clone(), &head, rule.origin.clone());
            self.add_conditional(
                ConditionalAtom {
                    generator,
                    pred: atom.pred,
                    rule,
                },
                budget,
            )?;
        }
        Ok(())
    }

    fn add_conditional(
        &mut self,
        new: ConditionalAtom,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let (id, pred) = (self.conditionals.len(), new.pred);
        self.conditionals_of
            .entry((new.generator, pred))
            .or_default()
            .push(id);
        self.generators_with
            .entry(pred)
            .or_default()
            .insert(new.generator);
        self.conditionals.push(new);
        let mut found = Vec::new();
        for &(consumer, position) in self.consumers_of.get(&pred).into_iter().flatten() {
            self.resolve(
                &self.consumers[consumer],
                position,
                id,
                0,
                budget,
                &mut found,
            )?;
        }
        self.sort_out(found, budget)
    }

    fn enqueue(&mut self, candidate: Candidate) {
        let (Candidate::Rule(rule) | Candidate::ConditionalAtom(ConditionalAtom { rule, .. })) =
            &candidate;
        self.queued += 1;
        self.queue.insert((rule.body.len(), self.queued), candidate);
    }

    fn enqueue_rule(&mut self, body: &[Atom], head: &Head, origin: &Origin) {
        let rule = Rule::simplified(body.to_vec(), head, origin.clone(), self.symbols);
        for piece in rule.into_iter().flat_map(|rule| rule.pieces(self.symbols)) {
            self.enqueue(Candidate::Rule(piece));
        }
    }

    fn sort_out(&mut self, found: Vec<Resolvent>, budget: &mut Budget<'_>) -> Result<(), Stop> {
        for resolvent in found {
            budget.spend(60)?;
            match &resolvent.head {
                head if !head.terms().any(Term::is_null) => {
                    self.enqueue_rule(&resolvent.body, head, &resolvent.origin)
                }
                // An unnamed individual is no answer.
                Head::Answer(_) => {}
                Head::Disjunction(disjuncts) if disjuncts.len() > 1 => {
                    self.disjunctions.push(resolvent)
                }
                Head::Disjunction(disjuncts) => {
                    for &atom in disjuncts.iter().flatten().filter(|atom| !atom.is_trivial()) {
                        self.conclude(&resolvent, atom);
                    }
                }
            }
        }
        Ok(())
    }

    /// A conclusion about the frontier alone is a datalog rule. One about a null is a conditional atom.
    fn conclude(&mut self, from: &Resolvent, atom: Atom) {
        if !atom.has_null() {
            self.enqueue_rule(&from.body, &Head::fact(atom), &from.origin);
        } else if atom.pred == Pred::SAME {
            self.merge(
                from,
                atom.args[0].max(atom.args[1]),
                atom.args[0].min(atom.args[1]),
            );
        } else {
            let head = Head::Answer(from.frontier.iter().copied().chain(atom.args).collect());
            if let Some(rule) =
                Rule::simplified(from.body.clone(), &head, from.origin.clone(), self.symbols)
            {
                self.enqueue(Candidate::ConditionalAtom(ConditionalAtom {
                    generator: from.generator,
                    pred: atom.pred,
                    rule,
                }));
            }
        }
    }

    /// ```text
    /// B → ∃y H(x, y)     B, B' → y = t
    /// --------------------------------
    ///        B, B' → H(x, t)
    /// ```
    /// The result makes fewer nulls, and where it applies the generator has nothing left to do.
    fn merge(&mut self, from: &Resolvent, null: Term, other: Term) {
        let place = |term: Term| {
            let term = if term.is_var() {
                from.frontier[term.index()]
            } else if term == null {
                other
            } else {
                term
            };
            if term.is_null() {
                Term::var(from.variables + term.index())
            } else {
                term
            }
        };
        let head =
            Head::Disjunction(vec![skolemised_head(&self.generators[from.generator])]).map(place);
        self.enqueue_rule(&from.body, &head, &from.origin);
    }

    /// Asks something about what the datalog rules derive from a body, its variables taken as names.
    fn follows(
        &self,
        body: &[Atom],
        budget: &mut Budget<'_>,
        holds: impl Fn(&Chase<'_>) -> bool,
    ) -> Result<bool, Stop> {
        let chase = Chase::new(
            &self.program,
            self.symbols,
            Unnamed::Bounded(0),
            STEPS_FOR_A_CHECK,
        );
        let mut chase = chase.for_queries(&self.goals[..self.given_goals]);
        chase.run(body);
        let follows = chase.has_clash() || holds(&chase);
        budget.spend(20 + chase.steps())?;
        Ok(follows)
    }

    fn has_conditional(
        &self,
        chase: &Chase<'_>,
        generator: usize,
        frontier: &[Term],
        atom: Atom,
    ) -> bool {
        let row: Row = frontier.iter().copied().chain(atom.args).collect();
        let known = self
            .conditionals_of
            .get(&(generator, atom.pred))
            .into_iter()
            .flatten();
        known
            .into_iter()
            .any(|&id| chase.gives(&self.conditionals[id].rule, &row))
    }

    fn is_redundant(&self, candidate: &Candidate, budget: &mut Budget<'_>) -> Result<bool, Stop> {
        match candidate {
            Candidate::ConditionalAtom(new) => {
                let (frontier, atom) = new.parts();
                self.follows(&new.rule.body, budget, |chase| {
                    self.has_conditional(chase, new.generator, frontier, atom)
                })
            }
            Candidate::Rule(rule) => {
                self.follows(&rule.body, budget, |chase| self.has_head(chase, rule))
            }
        }
    }

    fn has_head(&self, chase: &Chase<'_>, rule: &Rule) -> bool {
        if let Some(row) = rule.answer() {
            return self.goals.iter().any(|goal| chase.gives(goal, row));
        }
        let unmoved = || (0..rule.universals()).map(|index| (Term::var(index), Term::var(index)));
        if rule
            .disjuncts()
            .iter()
            .any(|disjunct| chase.matches(disjunct, rule.variables(), unmoved()))
        {
            true
        } else if rule.is_existential() {
            let mut copies = self
                .generators_by_head
                .get(&skolemised_head(rule))
                .into_iter()
                .flatten();
            copies.any(|&id| {
                let isomorphic = &self.generators[id];
                chase.matches(
                    &isomorphic.body,
                    isomorphic.variables(),
                    frontier(isomorphic).map(|var| (var, var)),
                )
            })
        } else {
            rule.is_disjunctive()
                && chase.open_disjunctions().any(|disjuncts| {
                    disjuncts
                        .iter()
                        .all(|disjunct| rule.disjuncts().contains(disjunct))
                })
        }
    }

    fn open_disjunction(&self, budget: &mut Budget<'_>) -> Result<Option<Origin>, Stop> {
        for split in &self.disjunctions {
            let Head::Disjunction(disjuncts) = &split.head else {
                continue;
            };
            let is_settled = self.follows(&split.body, budget, |chase| {
                let holds = |&atom: &Atom| {
                    chase.holds(atom)
                        || self.has_conditional(chase, split.generator, &split.frontier, atom)
                };
                disjuncts.iter().any(|disjunct| disjunct.iter().all(holds))
            })?;
            if !is_settled {
                return Ok(Some(split.origin.clone()));
            }
        }
        Ok(None)
    }
}
