//! Every question of logic: does this follow (with what it rests on), or not (with a model), or is
//! that unknown because the steps ran out. Both answers are sound whatever the rules are.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::chase::{Chase, Derivation, Unnamed};
use super::knowledge::{Answer, KnowledgeBase, Question};
use super::rule::{Head, Origin, Rule};
use super::symbols::Symbols;
use super::tableau::{Model, Source};
use super::term::{Atom, Pred, Row, Term};

/// So many rows are ruled out of one model at a time.
const MAX_BATCH: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Entailment {
    /// It follows from these inclusions.
    Proved(Origin),
    /// There is a model without it.
    Refuted,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// For large data, on which a long search could take minutes.
    Glance,
    /// For questions that are asked by the thousand, and where "unknown" does no harm.
    Quick,
    Thorough,
}

impl Effort {
    /// As much as the size of the data allows.
    pub fn for_data(abox: &[Atom]) -> Self {
        if abox.len() <= 50 {
            Self::Thorough
        } else {
            Self::Glance
        }
    }

    fn steps(self, abox: &[Atom]) -> u64 {
        let (at_least, for_each_fact) = match self {
            Self::Glance => (200_000, 4_000),
            Self::Quick => (200_000, 10_000),
            Self::Thorough => (4_000_000, 100_000),
        };
        at_least.max(for_each_fact * abox.len() as u64)
    }

    /// How deep a chase makes unnamed individuals, each in turn.
    fn depths(self) -> &'static [u32] {
        const DEPTHS: [u32; 7] = [0, 1, 2, 3, 5, 9, 20];
        &DEPTHS[..match self {
            Self::Glance => 4,
            Self::Quick => 6,
            Self::Thorough => 7,
        }]
    }
}

/// A model matches no name that it lacks.
fn with_names_of(queries: &[Rule], abox: &[Atom]) -> Vec<Atom> {
    let names = queries
        .iter()
        .flat_map(Rule::constants)
        .filter(|it| it.is_individual());
    let things = names.map(|it| Atom::unary(Pred::THING, it));
    abox.iter().copied().chain(things).collect()
}

#[derive(Clone)]
pub(crate) struct Prover<'a> {
    knowledge: Arc<KnowledgeBase>,
    symbols: &'a Symbols,
    has_disjunction: bool,
    has_constraint: bool,
    uses_thing: bool,
}

impl<'a> Prover<'a> {
    pub fn new(rules: impl IntoIterator<Item = Rule>, symbols: &'a Symbols) -> Self {
        Self::of(&Arc::new(KnowledgeBase::new(rules)), symbols)
    }

    /// A knowledge base must always be used with the same symbols.
    pub fn of(knowledge: &Arc<KnowledgeBase>, symbols: &'a Symbols) -> Self {
        let rules = || knowledge.rules().iter();
        Self {
            has_disjunction: rules().any(Rule::is_disjunctive),
            has_constraint: rules().any(Rule::is_constraint) || knowledge.has_open_values(),
            uses_thing: rules()
                .flat_map(Rule::body_preds)
                .any(|it| it == Pred::THING),
            knowledge: Arc::clone(knowledge),
            symbols,
        }
    }

    pub fn has_disjunction(&self) -> bool {
        self.has_disjunction
    }

    pub fn has_constraint(&self) -> bool {
        self.has_constraint
    }

    fn origin(&self, sources: &[Source]) -> Origin {
        let mut origin = Origin::default();
        for source in sources {
            if let Source::Rule(index) = source {
                origin.add(&self.knowledge.rules()[*index as usize].origin);
            }
        }
        origin
    }

    fn ask<T>(
        &self,
        question: Question<'_>,
        effort: Effort,
        read: impl FnMut(&Model<'_>) -> T,
    ) -> Result<T, Entailment> {
        let steps = effort.steps(question.data);
        match self.knowledge.ask(question, steps, self.symbols, read) {
            Answer::Model(found) => Ok(found),
            Answer::NoModel(sources) => Err(Entailment::Proved(self.origin(&sources))),
            Answer::Unknown => Err(Entailment::Unknown),
        }
    }

    /// Whether the row is a certain answer. On inconsistent data every row is.
    pub fn entails(
        &self,
        abox: &[Atom],
        queries: &[Rule],
        row: &[Term],
        effort: Effort,
    ) -> Entailment {
        let found = self.model_without(abox, queries, row, effort, |_| ());
        found.err().unwrap_or(Entailment::Refuted)
    }

    /// Reads a model in which the row is no answer. The error is never `Refuted`.
    pub fn model_without<T>(
        &self,
        data: &[Atom],
        queries: &[Rule],
        row: &[Term],
        effort: Effort,
        read: impl FnMut(&Model<'_>) -> T,
    ) -> Result<T, Entailment> {
        let question = Question {
            data,
            queries,
            row,
            may_merge: None,
        };
        self.ask(question, effort, read)
    }

    pub fn model<T>(
        &self,
        abox: &[Atom],
        effort: Effort,
        read: impl FnMut(&Model<'_>) -> T,
    ) -> Result<T, Entailment> {
        self.model_without(abox, &[], &[], effort, read)
    }

    /// Reads a model in which no two names are equal, but for the pairs that are given both ways round.
    pub fn model_with_names_apart<T>(
        &self,
        data: &[Atom],
        equal: &FxHashSet<[Term; 2]>,
        effort: Effort,
        read: impl FnMut(&Model<'_>) -> T,
    ) -> Result<T, Entailment> {
        self.model_merging(data, &|names| equal.contains(&names), effort, read)
    }

    /// Reads a model in which two names are equal only if the test lets them. Of several that are
    /// equal, one of the rules or the background stands for the rest.
    pub fn model_merging<T>(
        &self,
        data: &[Atom],
        may_merge: &dyn Fn([Term; 2]) -> bool,
        effort: Effort,
        read: impl FnMut(&Model<'_>) -> T,
    ) -> Result<T, Entailment> {
        let question = Question {
            data,
            may_merge: Some(may_merge),
            ..Question::default()
        };
        self.ask(question, effort, read)
    }

    /// `Refuted` means that the data is consistent.
    pub fn clashes(&self, abox: &[Atom], effort: Effort) -> Entailment {
        if self.has_constraint {
            self.entails(abox, &[], &[], effort)
        } else {
            Entailment::Refuted
        }
    }

    /// The assertions that a proof of the row, or with no queries of a clash, rests on.
    pub fn support(&self, abox: &[Atom], queries: &[Rule], row: &[Term]) -> Option<Vec<Atom>> {
        let found = self.supported(abox, queries, row, Effort::for_data(abox));
        found.ok().map(|(used, _)| used)
    }

    /// The same with the inclusions, the background's assertions first. The error is never `Proved`.
    pub fn supported(
        &self,
        data: &[Atom],
        queries: &[Rule],
        row: &[Term],
        effort: Effort,
    ) -> Result<(Vec<Atom>, Origin), Entailment> {
        let question = Question {
            data,
            queries,
            row,
            may_merge: None,
        };
        let sources = match self
            .knowledge
            .ask(question, effort.steps(data), self.symbols, |_| ())
        {
            Answer::NoModel(sources) => sources,
            Answer::Model(()) => return Err(Entailment::Refuted),
            Answer::Unknown => return Err(Entailment::Unknown),
        };
        let background = self.knowledge.background();
        let position = |source: &Source| match *source {
            Source::Background(index) => Some(index as usize),
            Source::Data(index) => Some(background.len() + index as usize),
            Source::Rule(_) | Source::Logic => None,
        };
        let mut used: Vec<usize> = sources.iter().filter_map(position).collect();
        used.sort_unstable();
        let atom = |at: usize| {
            *background
                .get(at)
                .unwrap_or_else(|| &data[at - background.len()])
        };
        Ok((used.into_iter().map(atom).collect(), self.origin(&sources)))
    }

    /// The data, and that one of these individuals exists which neither it nor the rules mention. What
    /// holds of everything can make that one equal to another, and then does so to all such.
    pub fn with_stranger(&self, abox: &[Atom], mut names: impl Iterator<Item = Term>) -> Vec<Atom> {
        let is_stranger = |&name: &Term| {
            let mut known = abox.iter().chain(self.knowledge.background());
            name.is_individual()
                && !self.knowledge.clauses().mentions(name)
                && !known.any(|it| it.mentions(name))
        };
        let stranger = self.uses_thing.then(|| names.find(is_stranger)).flatten();
        let stranger = stranger.map(|it| Atom::unary(Pred::THING, it));
        abox.iter().copied().chain(stranger).collect()
    }

    /// The answers in one model, each with whether it is known to be certain.
    pub fn possible_answers(
        &self,
        abox: &[Atom],
        queries: &[Rule],
        effort: Effort,
    ) -> Vec<(Row, bool)> {
        let data = with_names_of(queries, abox);
        self.model(&data, effort, |model| model.answers(queries))
            .unwrap_or_default()
    }

    /// The certain answers that can be proved, by cases too. The data must be consistent.
    pub fn answers(&self, abox: &[Atom], queries: &[Rule]) -> Vec<Row> {
        let chase = self.consequences(abox, queries, Effort::Thorough);
        let mut rows = chase.answers(queries);
        if chase.is_finished() && !self.has_disjunction {
            return rows;
        }
        let is_further = |(row, is_certain): &(Row, bool)| {
            let proof = || self.entails(abox, queries, row, Effort::Thorough);
            rows.binary_search(row).is_err()
                && (*is_certain || matches!(proof(), Entailment::Proved(_)))
        };
        let candidates = self.possible_answers(abox, queries, Effort::Thorough);
        let further: Vec<(Row, bool)> = candidates.into_iter().filter(is_further).collect();
        rows.extend(further.into_iter().map(|(row, _)| row));
        rows
    }

    /// The certain answers, sorted, and whether they are known to be all. It looks for so many models at
    /// most. The error is never `Refuted`.
    pub fn certain_answers(
        &self,
        abox: &[Atom],
        queries: &[Rule],
        mut searches: usize,
    ) -> Result<(Vec<Row>, bool), Entailment> {
        let (data, effort) = (with_names_of(queries, abox), Effort::for_data(abox));
        let candidates = self.model(&data, effort, |it| it.answers(queries))?;
        let (certain, open): (Vec<_>, Vec<_>) = candidates.into_iter().partition(|it| it.1);
        let mut rows: Vec<Row> = certain.into_iter().map(|it| it.0).collect();
        let open: Vec<Row> = open.into_iter().map(|it| it.0).collect();
        // One model often refutes many, so they are tried in batches, which are halved where there is none.
        let mut batches: Vec<Vec<Row>> = open.chunks(MAX_BATCH).map(Vec::from).collect();
        let mut is_sure = true;
        while let Some(mut batch) = batches.pop() {
            if searches == 0 {
                is_sure = false;
                break;
            }
            searches -= 1;
            let forbidden: Vec<Rule> = batch
                .iter()
                .flat_map(|row| queries.iter().filter_map(|it| it.asked_of(row)))
                .collect();
            let found = match &batch[..] {
                [row] => self.model_without(&data, queries, row, effort, |it| it.answers(queries)),
                _ => self.model_without(&data, &forbidden, &[], effort, |it| it.answers(queries)),
            };
            match found {
                Ok(held) => {
                    let holds = |row: &Row| held.binary_search_by_key(&row, |it| &it.0).is_ok();
                    // An answer by a name that is equal to one of the query's is not among those forbidden.
                    batches.extend(
                        batch
                            .iter()
                            .filter(|it| batch.len() > 1 && holds(it))
                            .map(|it| vec![it.clone()]),
                    );
                    batches.iter_mut().for_each(|it| it.retain(holds));
                    batches.retain(|it| !it.is_empty());
                }
                Err(_) if batch.len() > 1 => {
                    batches.extend([batch.split_off(batch.len() / 2), batch])
                }
                Err(Entailment::Proved(_)) => rows.append(&mut batch),
                Err(_) => is_sure = false,
            }
        }
        rows.sort_unstable();
        Ok((rows, is_sure))
    }

    /// The certain facts about the terms of the data and the rules, and whether they are known to be
    /// all. The error is never `Refuted`.
    pub fn certain_facts(
        &self,
        abox: &[Atom],
        is_wanted: impl Fn(Atom) -> bool,
        effort: Effort,
    ) -> Result<(Vec<Atom>, bool), Entailment> {
        let mut open = self.model(abox, effort, |it| it.named_facts(&is_wanted))?;
        let (mut facts, mut is_sure) = (Vec::new(), true);
        while let Some((fact, is_certain)) = open.pop() {
            let asked = Atom::general(fact.pred);
            let asked = Rule::new(
                vec![asked],
                &Head::Answer(asked.terms().into()),
                Origin::default(),
            );
            let refute = || {
                self.model_without(abox, &[asked], fact.terms(), effort, |it| {
                    it.named_facts(&is_wanted)
                })
            };
            match (!is_certain).then(refute) {
                None | Some(Err(Entailment::Proved(_))) => facts.push(fact),
                // What this model lacks is not certain either.
                Some(Ok(held)) => {
                    open.retain(|it| it.1 || held.binary_search_by_key(&it.0, |it| it.0).is_ok())
                }
                Some(Err(_)) => is_sure = false,
            }
        }
        facts.reverse();
        Ok((facts, is_sure))
    }

    fn chase(&self, abox: &[Atom], queries: &[Rule], depth: u32, steps: u64) -> Chase<'_> {
        let program = self.knowledge.program();
        let mut chase =
            Chase::new(program, self.symbols, Unnamed::Bounded(depth), steps).for_queries(queries);
        chase.run(abox);
        chase
    }

    /// A proof to show, step by step. It merges nothing, so each step is one rule on given terms.
    pub fn derive(&self, abox: &[Atom], queries: &[Rule], row: &[Term]) -> Option<Derivation> {
        let (depths, steps) = (Effort::Thorough.depths(), Effort::Thorough.steps(abox) / 2);
        depths
            .iter()
            .find_map(|&depth| self.chase(abox, queries, depth, steps).derive(queries, row))
    }

    /// Whether the data clashes with no unnamed individual and no choice of disjuncts.
    pub fn clashes_at_once(&self, abox: &[Atom]) -> bool {
        self.chase(abox, &[], 0, Effort::Quick.steps(abox))
            .has_clash()
    }

    /// Entailed facts: the deepest chase that ends within the budget, with no choice of disjuncts.
    pub fn consequences(&self, abox: &[Atom], queries: &[Rule], effort: Effort) -> Chase<'_> {
        let steps = effort.steps(abox) / 6;
        let mut deepest = self.chase(abox, queries, 0, steps);
        for &depth in &effort.depths()[1..] {
            if deepest.is_finished() || deepest.has_clash() {
                break;
            }
            let deeper = self.chase(abox, queries, depth, steps);
            // Leave steps for the caller's queries.
            if deeper.steps() > steps / 2 {
                break;
            }
            deepest = deeper;
        }
        deepest
    }

    /// Certain answers that follow with little work and no choice of disjuncts.
    pub fn some_answers(&self, abox: &[Atom], queries: &[Rule]) -> Vec<Row> {
        self.consequences(abox, queries, Effort::Quick)
            .answers(queries)
    }
}
