//! Runs one test, and shrinks a failed one to a counterexample.

use std::cell::LazyCell;

use crate::check::context::Context;
use crate::check::plan::Subject;
use crate::check::serialise;
use crate::logic::{Atom, Effort, Entailment, Row, Rule, Symbols, Term};
use crate::reasoner::{Reasoner, Reply};
use crate::results::{
    Caveat, Counterexample, CounterexampleKind, Failure, Outcome, TestKind, Untranslated,
};
use crate::suite::{Test, TestMaker};

#[derive(Clone, Debug)]
pub(in crate::check) enum Attempt {
    /// With the rows that were returned.
    Passed(Vec<Row>),
    Missed {
        missing: Vec<Row>,
        returned: Vec<Row>,
    },
    Error(Failure),
    NotRun,
}

impl Attempt {
    pub fn is_pass(&self) -> bool {
        matches!(self, Self::Passed(_))
    }

    pub fn outcome(&self, symbols: &Symbols) -> Outcome {
        match self {
            Self::Passed(_) => Outcome::Passed,
            Self::Missed { missing, .. } => Outcome::Missed(serialise::rows(missing, symbols)),
            Self::Error(failure) => Outcome::Error(failure.clone()),
            Self::NotRun => Outcome::NotRun,
        }
    }
}

pub(in crate::check) fn attempt(
    context: &Context<'_>,
    reasoner: &dyn Reasoner,
    test: &Test,
) -> Attempt {
    if context.is_cancelled() {
        return Attempt::NotRun;
    }
    match (
        reasoner.ask(&test.abox, test.query.as_deref(), &test.expected),
        &test.query,
    ) {
        (Err(_), _) if context.is_cancelled() => Attempt::NotRun,
        (Err(cause), _) => Attempt::Error(cause),
        (Ok(Reply::Inconsistent), None) => Attempt::Passed(Vec::new()),
        (Ok(Reply::Consistent), None) => Attempt::Missed {
            missing: Vec::new(),
            returned: Vec::new(),
        },
        (Ok(Reply::Rows(returned)), Some(_)) => {
            let given: rustc_hash::FxHashSet<&Row> = returned.iter().collect();
            let missing: Vec<Row> = test
                .expected
                .iter()
                .filter(|row| !given.contains(row))
                .cloned()
                .collect();
            if missing.is_empty() {
                Attempt::Passed(returned)
            } else {
                Attempt::Missed { missing, returned }
            }
        }
        // By Definition 3.15 that is a pass, but one that a reasoner could get by always saying so.
        (Ok(Reply::Inconsistent), Some(_))
            if test.is_consistent && context.is_whole(context.consistency_module) =>
        {
            Attempt::Error(Failure::Unsound)
        }
        (Ok(Reply::Inconsistent), Some(_)) => Attempt::Error(Failure::UnconfirmedInconsistency),
        (Ok(_), _) => Attempt::Error(Failure::Misfit),
    }
}

/// What holds of everything holds of a name that only the query has. No SPARQL engine returns such a
/// name, so a row with one is no counterexample.
pub(super) fn has_unknown_name(context: &Context<'_>, test: &Test, row: &Row) -> bool {
    let is_known = |term: Term| {
        test.abox.iter().any(|it| it.mentions(term))
            || context.constants.contains(&term)
            || context.own.mentions(term)
            || context.theory.unmentioned.contains(&term)
    };
    let mut mentioned = test.query.iter().flat_map(|query| query.mentioned());
    mentioned.any(|term| row.contains(&term) && !is_known(term))
}

/// A test that a reasoner failed. The test's `expected` rows are just those that were missed.
#[derive(Clone, Debug)]
pub(in crate::check) struct Miss {
    pub test: Test,
    pub returned: Vec<Row>,
    /// Its position in the plan, if it comes from there.
    pub index: Option<usize>,
    pub notes: Vec<Caveat>,
}

impl Miss {
    pub fn of(test: &Test, attempt: &Attempt, index: Option<usize>) -> Option<Self> {
        let Attempt::Missed { missing, returned } = attempt else {
            return None;
        };
        Some(Self {
            test: Test {
                expected: missing.clone(),
                ..test.clone()
            },
            returned: returned.clone(),
            index,
            notes: Vec::new(),
        })
    }

    fn queries(&self) -> &[Rule] {
        self.test.query.as_ref().map_or(&[], |query| &query.rules)
    }

    /// Removes assertions until none can go, and adds the caveats. `None` if it is no counterexample
    /// beside the ontology's own assertions. The subject's rules must be sound for the test's query.
    pub fn refine(
        self,
        context: &Context<'_>,
        subject: &Subject<'_>,
        reasoner: &dyn Reasoner,
    ) -> Option<Self> {
        let mut small = self.clone();
        while let Some(smaller) = (0..small.test.abox.len())
            .rev()
            .find_map(|at| small.without(at, context, subject, reasoner))
        {
            small = smaller;
        }
        let is_shrunk = small.test.abox.len() < self.test.abox.len();
        let confirmed = small
            .confirmed(context, subject, reasoner)
            .or_else(|| is_shrunk.then(|| self.confirmed(context, subject, reasoner))?);
        Some(confirmed?.with_caveats(context, subject))
    }

    pub fn with_caveats(mut self, context: &Context<'_>, subject: &Subject<'_>) -> Self {
        let Some(query) = &self.test.query else {
            return self;
        };
        let prover = &subject.prover;
        if context.own.atoms().is_empty()
            && subject
                .maker(context)
                .keeps_names_apart(&self.test.abox)
                .is_none()
        {
            self.notes.push(Caveat::UniqueNamesUnknown);
        }
        // The model has a literal for each value that is left open.
        let (theory, module) = (context.theory, context.consistency_module);
        let has_crossing = LazyCell::new(|| {
            context
                .world
                .entails(&self.test.abox, context.crossings, &[], Effort::Quick)
                != Entailment::Refuted
        });
        let is_untranslated = theory.untranslated_for(module).any(|it| match it.reason {
            Untranslated::OpenValue(_) => false,
            Untranslated::PunnedProperty(_) => *has_crossing,
            _ => true,
        });
        if !self.test.is_consistent || is_untranslated {
            self.notes.push(Caveat::ConsistencyUnknown);
        } else if theory.unread_for(module).next().is_some() {
            self.notes.push(Caveat::ConsistentWithWhatWasRead);
        }
        if !query.is_ground() && !context.run.options.named_only {
            let named = query.named_only();
            let needs_unnamed = |row: &Row| {
                prover.entails(&self.test.abox, &named.rules, row, Effort::Quick)
                    == Entailment::Refuted
            };
            if self.test.expected.iter().all(needs_unnamed) {
                self.notes.push(Caveat::NeedsUnnamed);
            }
        }
        self
    }

    /// `test` is where the failed test is shown.
    pub fn counterexample(&self, context: &Context<'_>, test: Option<usize>) -> Counterexample {
        let symbols = context.symbols;
        // A value is shown as the data spells it.
        let spelt = |term: &Term| {
            let mut given = self
                .test
                .abox
                .iter()
                .map(|atom| atom.args[1])
                .filter(|it| it.is_literal());
            given
                .find(|&it| symbols.by_value(it) == *term)
                .unwrap_or(*term)
        };
        let rows = |rows: &[Row]| {
            let rows: Vec<Row> = rows
                .iter()
                .map(|row| row.iter().map(spelt).collect())
                .collect();
            serialise::rows(&rows, symbols)
        };
        Counterexample {
            kind: match self.test.query {
                Some(_) => CounterexampleKind::Answer,
                None => CounterexampleKind::Inconsistency,
            },
            abox: serialise::triples(&self.test.abox, symbols),
            sparql: self.test.query.as_ref().map(|query| query.sparql.clone()),
            missing: rows(&self.test.expected),
            extra: Vec::new(),
            lacks: Vec::new(),
            returned: rows(&self.returned),
            axioms: context.theory.axioms(&self.test.origin),
            test,
            notes: self.notes.clone(),
        }
    }

    fn without(
        &self,
        at: usize,
        context: &Context<'_>,
        subject: &Subject<'_>,
        reasoner: &dyn Reasoner,
    ) -> Option<Self> {
        let mut abox = self.test.abox.clone();
        let removed = abox.remove(at);
        // What holds of everything also holds of a name that the data never mentions, but that shows nothing.
        let is_lost = |term: Term| {
            let mentions = |&atom: &Atom| context.symbols.atom_by_value(atom).mentions(term);
            mentions(&removed) && !abox.iter().any(mentions) && !context.constants.contains(&term)
        };
        if self.test.kind == TestKind::Rule
            && self.queries().iter().flat_map(Rule::constants).any(is_lost)
        {
            return None;
        }
        let mut test = Test {
            abox: abox.clone(),
            expected: Vec::new(),
            ..self.test.clone()
        };
        let maker = TestMaker {
            query: self.test.query.clone(),
            ..subject.maker(context)
        };
        let mut origin = None;
        let rows = if self.test.query.is_some() {
            &self.test.expected[..]
        } else {
            &[Row::new()]
        };
        for row in rows {
            if !has_unknown_name(context, &test, row)
                && let Entailment::Proved(by) =
                    subject
                        .prover
                        .entails(&abox, self.queries(), row, Effort::Quick)
                && (self.test.kind != TestKind::Answer || maker.has_one_binding(&abox, row))
            {
                origin.get_or_insert(by);
                test.expected
                    .extend(self.test.query.is_some().then(|| row.clone()));
            }
        }
        test.origin = origin?;
        Self::of(&test, &attempt(context, reasoner, &test), self.index).map(|miss| Self {
            notes: self.notes.clone(),
            ..miss
        })
    }
}
