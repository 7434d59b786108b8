//! Rules that lead from what a reasoner has straight to what it misses.

use indexmap::IndexSet;

use crate::cancel::Cancel;
use crate::explain::diagnosis::Diagnosis;
use crate::explain::findings::Status;
use crate::explain::problem::{Logic, Problem};
use crate::explain::proof::{Says, is_askable};
use crate::logic::{
    Atom, Effort, Entailment, Head, Origin, Pred, Prover, Row, Rule, Symbols, Term,
};
use crate::normalise::Theory;
use crate::reasoner::Reasoner;
use crate::results::Counterexample;

/// A recursion that a reasoner cannot follow calls for ever longer lemmas, and none closes the gap.
/// So a lemma's body is at most twice the longest of the ontology's own rules, or this if that is more.
const MAX_ATOMS: usize = 8;

/// Generalising takes a proof for each atom. A body so many times over the limit is not worth that.
const MAX_EXCESS: usize = 3;

#[derive(Default)]
pub(super) struct Lemmas {
    /// Entailed on named individuals. The earliest in the proof, and so the most general, come first.
    pub rules: Vec<Rule>,
    /// The limit on atoms, if a lemma exceeded it.
    pub exceeded: Option<usize>,
}

/// A cancelled call gives some of them.
pub(super) fn lemmas(
    logic: &Logic<'_>,
    example: &Counterexample,
    reasoner: &dyn Reasoner,
    max_atoms: usize,
    cancel: &Cancel,
) -> Lemmas {
    let mut found = Lemmas::default();
    let problem = Problem::read(logic.analysis, example).ok();
    let Some(problem) = problem.filter(|_| !cancel.is_cancelled()) else {
        return found;
    };
    let Some(proof) = logic.prove(&problem) else {
        return found;
    };
    let diagnosis = Diagnosis::new(logic.theory, &problem, &proof, reasoner);
    let lines = &proof.lines;
    let had_before = |line: usize| -> Vec<Atom> {
        let is_had = |index: usize| {
            lines[index].is_plain()
                && !cancel.is_cancelled()
                && matches!(diagnosis.status(index), Status::Asserted | Status::Inferred)
        };
        let (frontier, _) = proof.behind(line, is_had);
        frontier
            .into_iter()
            .flat_map(|index| lines[index].atoms())
            .copied()
            .collect()
    };
    let prover = logic.prover(&proof.axioms);
    let generaliser = Generaliser {
        cancel,
        prover: &prover,
        whole: logic.whole(),
        symbols: &logic.theory.symbols,
        constants: logic
            .theory
            .rules
            .iter()
            .flat_map(Rule::constants)
            .collect(),
    };

    let tests = logic.value_tests(&proof.axioms);
    let mut add = |mut body: Vec<Atom>, head: Head| {
        body.extend(passed_tests(&body, &tests, &logic.theory.symbols));
        if body.len() > MAX_EXCESS * max_atoms {
            found.exceeded = Some(max_atoms);
            return;
        }
        match generaliser.generalise(body, head) {
            Some(rule) if rule.body.len() > max_atoms => found.exceeded = Some(max_atoms),
            rule => found.rules.extend(rule),
        }
    };
    for (index, line) in lines
        .iter()
        .enumerate()
        .take_while(|_| !cancel.is_cancelled())
    {
        let named = line
            .atoms()
            .iter()
            .filter(|atom| is_askable(atom) && !atom.has_null());
        for &fact in named {
            // A fact that comes up in one case may hold in all of them.
            let body = match diagnosis.status(index) {
                Status::InCase => had_before(proof.last()),
                Status::Missed => had_before(index),
                _ => continue,
            };
            add(body, Head::fact(fact));
        }
    }
    if lines[proof.last()].says == Says::Contradiction {
        add(had_before(proof.last()), Head::BOTTOM);
    }
    found
}

/// Those of the tests that the body's values pass. With them, a lemma can be about any such value.
fn passed_tests(body: &[Atom], tests: &[Pred], symbols: &Symbols) -> Vec<Atom> {
    let values: IndexSet<Term> = body
        .iter()
        .map(|it| it.args[1])
        .filter(|it| it.is_literal())
        .collect();
    let pairs =
        (0..values.len()).flat_map(|left| (left..values.len()).map(move |right| [left, right]));
    let atoms = pairs.flat_map(|pair| tests.iter().map(move |&pred| (pred, pair)));
    let fitting = atoms.filter(|(pred, [left, right])| pred.is_binary() == (left != right));
    let atoms = fitting.map(|(pred, pair)| Atom {
        pred,
        args: pair.map(|it| values[it]),
    });
    atoms
        .filter(|it| !body.contains(it) && symbols.holds(*it) == Some(true))
        .collect()
}

/// `theory` must be without the repair's axioms, or the limit would grow with them.
pub(super) fn max_atoms(theory: &Theory) -> usize {
    let doubled = theory.rules.iter().map(|rule| 2 * rule.body.len());
    doubled.fold(MAX_ATOMS, usize::max)
}

/// Whether the head follows from the body, in which a variable is anything at all, named or not.
pub(super) fn follows(prover: &Prover<'_>, body: &[Atom], head: &Head, effort: Effort) -> bool {
    let Head::Disjunction(cases) = head else {
        return false;
    };
    let row: Row = head.terms().filter(|term| term.is_var()).collect();
    let query =
        |case: &Vec<Atom>| Rule::new(case.clone(), &Head::Answer(row.clone()), Origin::default());
    let queries: Vec<Rule> = cases.iter().map(query).collect();
    matches!(
        prover.entails(body, &queries, &row, effort),
        Entailment::Proved(_)
    )
}

/// Gives a name to each variable that stands for an individual.
pub(super) fn on_names(body: &[Atom], head: &Head, symbols: &Symbols) -> (Vec<Atom>, Head) {
    let name = |term: Term| {
        if term.is_var() && body.iter().any(|atom| atom.individuals().contains(&term)) {
            symbols.test_individual(term.index())
        } else {
            term
        }
    };
    (
        body.iter().map(|atom| atom.map(name)).collect(),
        head.map(name),
    )
}

struct Generaliser<'a> {
    cancel: &'a Cancel,
    /// Knows the axioms of the proof.
    prover: &'a Prover<'a>,
    /// May show that less of the body is enough.
    whole: &'a Prover<'a>,
    symbols: &'a Symbols,
    /// A rule about any other constant would mend one test, and none of its kind.
    constants: IndexSet<Term>,
}

impl Generaliser<'_> {
    fn holds(&self, body: &[Atom], head: &Head) -> bool {
        let is_bound = |term: Term| {
            !term.is_var()
                || body
                    .iter()
                    .any(|atom| !atom.pred.is_filter() && atom.mentions(term))
        };
        let (named_body, named_head) = on_names(body, head, self.symbols);
        !body.is_empty()
            && !self.cancel.is_cancelled()
            && head
                .terms()
                .chain(body.iter().flat_map(|it| it.args))
                .all(is_bound)
            && [(self.prover, Effort::Thorough), (self.whole, Effort::Quick)]
                .into_iter()
                .any(|(prover, effort)| follows(prover, &named_body, &named_head, effort))
    }

    fn generalise(&self, mut body: Vec<Atom>, mut head: Head) -> Option<Rule> {
        let terms: IndexSet<Term> = body
            .iter()
            .flat_map(|atom| atom.args)
            .chain(head.terms())
            .collect();
        let lifted = |body: &[Atom], head: &Head, is_lifted: &dyn Fn(Term) -> bool| {
            let lift = |term: Term| match terms.get_index_of(&term) {
                Some(index) if is_lifted(term) => Term::var(index),
                _ => term,
            };
            (
                body.iter().map(|atom| atom.map(lift)).collect::<Vec<_>>(),
                head.map(lift),
            )
        };
        (body, head) = lifted(&body, &head, &|term| !self.constants.contains(&term));
        // Tests go first, since a fact that they are on cannot go before them.
        body.sort_by_key(|it| it.pred.is_filter());
        if !self.holds(&body, &head) {
            return None;
        }
        for &constant in terms.iter().filter(|term| self.constants.contains(*term)) {
            let wider = lifted(&body, &head, &|term| term == constant);
            if self.holds(&wider.0, &wider.1) {
                (body, head) = wider;
            }
        }
        for index in (0..body.len()).rev() {
            let atom = body.remove(index);
            if !self.holds(&body, &head) {
                body.insert(index, atom);
            }
        }
        Some(Rule::new(body, &head, Origin::default()))
    }
}
