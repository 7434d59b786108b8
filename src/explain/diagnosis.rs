//! Asks a reasoner about the lines of a proof, to find the one at which it gives up.

use std::cell::OnceCell;

use super::findings::{Blame, Explanation, Fact, Inference, Level, MissedStep, Status, StepKind};
use super::problem::{Problem, has};
use super::proof::{By, Line, Proof, Says, is_askable};
use crate::check::serialise;
use crate::logic::{Atom, Row, Term};
use crate::normalise::Theory;

use crate::query::Query;
use crate::reasoner::{self, Nature, Reasoner};
use crate::registry::Claims;

pub(super) struct Diagnosis<'a> {
    theory: &'a Theory,
    problem: &'a Problem,
    proof: &'a Proof,
    reasoner: &'a dyn Reasoner,
    /// A real engine is slow, so a line is asked about only when that matters.
    statuses: Vec<OnceCell<Status>>,
}

/// The least and the most that an engine sets out to implement.
fn levels(claims: Claims) -> (Level, Level) {
    match claims {
        Claims::Rdfs => (Level::Rdfs, Level::Rdfs),
        Claims::RdfsAndSomeOwl => (Level::Rdfs, Level::Rl),
        Claims::Rl => (Level::Rl, Level::Rl),
        Claims::Dl => (Level::Dl, Level::Dl),
    }
}

fn blame(reasoner: &dyn Reasoner, level: Level, query_needs_unnamed: bool) -> Blame {
    let is_simulated = reasoner.nature() != Nature::Engine;
    match reasoner.claims().map(levels) {
        _ if is_simulated || (query_needs_unnamed && level == Level::Dl) => Blame::Limit,
        Some((least, _)) if level <= least => Blame::ProbableBug,
        Some((_, most)) if level > most => Blame::Limit,
        None if level == Level::Sparql => Blame::ProbableBug,
        _ => Blame::Unknown,
    }
}

impl<'a> Diagnosis<'a> {
    pub fn new(
        theory: &'a Theory,
        problem: &'a Problem,
        proof: &'a Proof,
        reasoner: &'a dyn Reasoner,
    ) -> Self {
        Self {
            theory,
            problem,
            proof,
            reasoner,
            statuses: vec![OnceCell::new(); proof.lines.len()],
        }
    }

    pub fn status(&self, index: usize) -> Status {
        *self.statuses[index].get_or_init(|| {
            let line = &self.proof.lines[index];
            let found = if index == self.proof.last() {
                self.problem.is_solved_by(self.reasoner)
            } else if line.is(&Inference::Asserted) {
                return Status::Asserted;
            } else if line.depth > 0 {
                return Status::InCase;
            } else {
                self.ask(index)
            };
            match found {
                Some(true) => Status::Inferred,
                Some(false) => Status::Missed,
                None => Status::Unknown,
            }
        })
    }

    /// An unnamed individual becomes a variable, with all that the proof has said of it so far.
    fn ask(&self, index: usize) -> Option<bool> {
        let lines = &self.proof.lines;
        let mut asked: Vec<Atom> = lines[index].atoms().to_vec();
        asked.retain(is_askable);
        if asked.is_empty() {
            return None;
        }
        let earlier = lines[..index].iter().filter(|line| line.depth == 0);
        let mut earlier: Vec<Atom> = earlier.flat_map(Line::atoms).copied().collect();
        earlier.retain(is_askable);
        while let Some(linked) = earlier.iter().position(|atom| {
            let is_shared = |&term: &Term| term.is_null() && asked.iter().any(|a| a.mentions(term));
            atom.args.iter().any(is_shared)
        }) {
            asked.push(earlier.swap_remove(linked));
        }
        let open = |term: Term| {
            if term.is_null() {
                Term::var(term.index())
            } else {
                term
            }
        };
        let asked = asked.iter().map(|atom| atom.map(open)).collect();
        let query = Query::ask(&[asked], &self.theory.symbols);
        let yes = [Row::new()];
        has(
            self.reasoner.ask(&self.problem.abox, Some(&query), &yes),
            yes.first(),
        )
    }

    /// A reasoner may reach a fact by another route than the proof's, so the search runs backwards,
    /// through missed facts only, to one whose plain premises it has.
    pub fn missed_step(&self) -> Option<MissedStep> {
        let (proof, lines) = (self.proof, &self.proof.lines);
        let is_missed = |index: &usize| self.status(*index) == Status::Missed;
        let mut lost = Some(proof.last()).filter(is_missed)?;
        let between = loop {
            let (frontier, between) = proof.behind(lost, |index| lines[index].is_plain());
            match frontier.into_iter().find(is_missed) {
                Some(earlier) => lost = earlier,
                None => break between,
            }
        };
        let is_disjunctive = |index: &usize| matches!(lines[*index].says, Says::Either(_));
        let outside_cases = between.iter().filter(|&&index| lines[index].depth == 0);
        let step = outside_cases
            .copied()
            .find(|index| is_disjunctive(index) || is_missed(index))
            .unwrap_or(lost);
        let line = &lines[step];
        let is_unnamed = |line: &Line| line.atoms().iter().any(Atom::has_null);
        let uses_unnamed =
            |line: &Line| line.premises.iter().any(|&index| is_unnamed(&lines[index]));
        let kind = match &line.says {
            Says::Either(_) => StepKind::Cases,
            _ if is_unnamed(line) || uses_unnamed(line) => StepKind::Unnamed,
            Says::Answer => StepKind::Matching,
            Says::Contradiction => StepKind::Contradiction,
            _ if line.is(&Inference::Equality) => StepKind::Equality,
            _ => StepKind::Axiom,
        };
        let part = match &line.by {
            By::Rule(origin) => origin.iter().next().map(|part| part as usize),
            By::Other(_) => None,
        };
        let inclusion = part.map(|part| &self.theory.inclusions[part]);
        let level = match (kind, inclusion) {
            (StepKind::Unnamed | StepKind::Cases, _) => Level::Dl,
            (StepKind::Matching, _) => Level::Sparql,
            (_, Some(part)) if part.is_whole && reasoner::is_rdfs(&part.axiom) => Level::Rdfs,
            (_, Some(part)) if !reasoner::is_rl(part, self.theory) => Level::Dl,
            _ => Level::Rl,
        };
        let query_needs_unnamed = lines
            .iter()
            .any(|line| line.is(&Inference::Query) && uses_unnamed(line));
        Some(MissedStep {
            step,
            kind,
            axiom: inclusion.map(|part| part.source),
            part,
            level,
            blame: blame(self.reasoner, level, query_needs_unnamed),
            query_needs_unnamed,
        })
    }

    pub fn explanation(&self) -> Explanation {
        let (problem, symbols) = (self.problem, &self.theory.symbols);
        let missed = self.missed_step();
        let status = |index: usize| match &missed {
            Some(missed) if missed.step == index => Status::Missed,
            _ => self.status(index),
        };
        let lines = || self.proof.lines.iter().enumerate();
        let mut facts: indexmap::IndexMap<Atom, Status> = indexmap::IndexMap::new();
        facts.extend(problem.abox.iter().map(|&atom| (atom, Status::Asserted)));
        for (index, line) in lines().filter(|(_, line)| !line.is(&Inference::Asserted)) {
            for &atom in line.atoms().iter().filter(|atom| is_askable(atom)) {
                facts.entry(atom).or_insert_with(|| status(index));
            }
        }
        let fact = |(atom, status)| Fact {
            triple: serialise::triple(atom, symbols),
            status,
        };
        Explanation {
            notices_another: false,
            answer: problem.expected().map(|row| serialise::row(row, symbols)),
            axioms: self.proof.axioms.clone(),
            is_minimal: self.proof.is_minimal,
            facts: facts.into_iter().map(fact).collect(),
            steps: lines()
                .map(|(index, line)| line.step(status(index), &problem.row, self.theory))
                .collect(),
            missed,
        }
    }
}
