//! Tests leave the ontology's own assertions out, and every data set has them. So a miss counts only
//! if it stays with them added, and they are data to test on too.

use super::miss::{Attempt, Miss, attempt, has_unknown_name};
use crate::check::context::Context;
use crate::check::own::Consistency;
use crate::check::plan::{Question, Subject};
use crate::logic::{Atom, Blanks, Effort, Entailment, Origin, Pred, Row, Rule, Term};
use crate::query::Query;
use crate::reasoner::Reasoner;
use crate::results::{Caveat, TestKind};
use crate::suite::{Selection, Test};

/// The own assertions that could bear on a test.
pub(in crate::check) fn around(
    context: &Context<'_>,
    subject: &Subject<'_>,
    test: &Test,
    or_any: bool,
) -> Selection<Atom> {
    let asked = test.query.iter().flat_map(|query| &query.rules);
    let mut seeds: Vec<Term> = test.abox.iter().flat_map(|atom| atom.args).collect();
    seeds.extend(asked.clone().flat_map(Rule::constants));
    seeds.extend(test.expected.iter().flatten());
    // An axiom can link the test's individuals to one that the assertions are about.
    if context
        .constants
        .iter()
        .any(|&term| context.own.mentions(term))
    {
        for prover in [&subject.prover, &context.constraints] {
            let facts = prover.model(&test.abox, Effort::Glance, |it| it.facts());
            let is_known = |term: &Term| context.constants.contains(term);
            let facts = facts.into_iter().flatten().map(|it| it.atom);
            let links = facts.filter(|fact| !fact.args.iter().all(is_known));
            seeds.extend(links.flat_map(|fact| fact.args).filter(is_known));
        }
    }
    seeds
        .iter_mut()
        .for_each(|term| *term = context.symbols.by_value(*term));
    let or_any = or_any || subject.is_unanchored || asked.clone().any(Rule::is_unanchored);
    context.own.around(seeds, or_any, |pred| {
        [&subject.reach, &context.consistency_module.reach]
            .iter()
            .any(|reach| context.own.bears_on(pred, reach))
    })
}

/// Tests are made as if blank nodes were names. This drops the rows that rest on that, and tells
/// whether anything is left to expect.
fn follows_with_blanks(context: &Context<'_>, subject: &Subject<'_>, test: &mut Test) -> bool {
    let (blanks, abox) = Blanks::of(&test.abox, context.symbols);
    if blanks.is_empty() {
        return true;
    }
    let effort = Effort::for_data(&abox);
    let Some(query) = &test.query else {
        return matches!(
            context.constraints.clashes(&abox, effort),
            Entailment::Proved(_)
        );
    };
    let is_blank = |term: Term| context.symbols.is_blank(term);
    // A query's variables bind to the data's blank nodes, as in SPARQL.
    let asked = match context.run.options.named_only {
        true => query.unrestricted(),
        false => query.rules.clone(),
    };
    test.expected.retain(|row| {
        let mut terms = row
            .iter()
            .copied()
            .chain(asked.iter().flat_map(Rule::constants));
        !terms.any(is_blank)
            && matches!(
                subject.prover.entails(&abox, &asked, row, effort),
                Entailment::Proved(_)
            )
    });
    !test.expected.is_empty()
}

impl Miss {
    /// `None` unless the data, with the own assertions, is still in scope and still shows the miss.
    pub(in crate::check) fn confirmed(
        mut self,
        context: &Context<'_>,
        subject: &Subject<'_>,
        reasoner: &dyn Reasoner,
    ) -> Option<Self> {
        let is_asked = self.test.query.is_some();
        let is_void = context.inconsistency().is_some();
        if is_asked && is_void {
            return None;
        }
        let rows = std::mem::take(&mut self.test.expected).into_iter();
        self.test.expected = rows
            .filter(|row| !has_unknown_name(context, &self.test, row))
            .collect();
        if is_asked && self.test.expected.is_empty() {
            return None;
        }
        let mut own = around(context, subject, &self.test, is_void);
        own.items.retain(|atom| !self.test.abox.contains(atom));
        let is_extended = !own.items.is_empty();
        let mut whole = self.test.clone();
        whole.abox.extend(own.items);
        if !follows_with_blanks(context, subject, &mut whole) {
            return None;
        }
        self.test.expected.clone_from(&whole.expected);
        if is_asked && !context.own.atoms().is_empty() {
            self.check_with_own_facts(context, subject)?;
        }
        if !is_extended {
            return Some(self);
        } else if !is_asked && !subject.maker(context).is_in_scope(&whole.abox) {
            return None;
        }
        let Attempt::Missed { missing, .. } = attempt(context, reasoner, &whole) else {
            return None;
        };
        self.test.expected = missing;
        if !own.is_whole && !self.notes.contains(&Caveat::OwnAssertionsInPart) {
            self.notes.push(Caveat::OwnAssertionsInPart);
        }
        Some(self)
    }

    /// The caveats of a counterexample with this data. `None` if it is inconsistent or out of scope.
    pub(in crate::check) fn vetted(
        context: &Context<'_>,
        subject: &Subject<'_>,
        abox: &[Atom],
    ) -> Option<Vec<Caveat>> {
        let maker = subject.maker(context);
        let clash = context
            .constraints
            .clashes(&Blanks::of(abox, context.symbols).1, Effort::for_data(abox));
        let is_nothing = |it: &Atom| Some(it.pred) == context.scope.nothing;
        (!matches!(clash, Entailment::Proved(_))
            && maker.is_in_scope(abox)
            && !abox.iter().any(is_nothing))
        .then_some(())?;
        let test = Test {
            kind: TestKind::Answer,
            abox: abox.to_vec(),
            query: Some(Query::members(Pred::THING, context.symbols).into()),
            expected: Vec::new(),
            origin: Origin::default(),
            is_in_scope: true,
            is_consistent: clash == Entailment::Refuted,
        };
        let mut miss = Self {
            test,
            returned: Vec::new(),
            index: None,
            notes: Vec::new(),
        };
        if !context.own.atoms().is_empty() {
            miss.check_with_own_facts(context, subject)?;
        }
        Some(miss.with_caveats(context, subject).notes)
    }

    /// `None` if the data and the own assertions together have no model that is in scope.
    fn check_with_own_facts(&mut self, context: &Context<'_>, subject: &Subject<'_>) -> Option<()> {
        let (abox, world) = (&self.test.abox, &context.world);
        let are_apart = subject.maker(context).keeps_names_apart_in(world, abox);
        let clash = match are_apart {
            Some(false) => return None,
            // The world lacks some of the pairs that a long list keeps apart.
            _ if context.own.is_partial => {
                let is_listed =
                    |it: &Term| context.own.mentions(*it) || context.constants.contains(it);
                let may_merge = |names: [Term; 2]| !names.iter().all(is_listed);
                let model = world.model_merging(abox, &may_merge, Effort::for_data(abox), |_| ());
                model.err().unwrap_or(Entailment::Refuted)
            }
            Some(true) if context.scope.unique_names => Entailment::Refuted,
            _ => world.clashes(abox, Effort::for_data(abox)),
        };
        if are_apart.is_none() && !self.notes.contains(&Caveat::UniqueNamesUnknown) {
            self.notes.push(Caveat::UniqueNamesUnknown);
        }
        match clash {
            Entailment::Proved(_) => return None,
            Entailment::Refuted => self.test.is_consistent = true,
            // Where the assertions alone are in doubt, the scope says so once.
            Entailment::Unknown => {
                self.test.is_consistent &= matches!(context.consistency(), Consistency::Unknown);
            }
        }
        Some(())
    }

    /// A miss that was seen on larger data, cut down to what its first row or its contradiction
    /// follows from. `None` unless that, or else all of the data, is a counterexample.
    pub(in crate::check) fn on_data(
        context: &Context<'_>,
        subject: &Subject<'_>,
        reasoner: &dyn Reasoner,
        seen: &Test,
        support: Option<Vec<Atom>>,
    ) -> Option<Self> {
        let maker = subject.maker(context);
        let queries = seen.query.as_ref().map_or(&[][..], |query| &query.rules);
        let row = seen.expected.first().cloned().unwrap_or_default();
        let run = |abox: Vec<Atom>| {
            let effort = Effort::for_data(&abox);
            let clash = seen.query.as_ref().map(|_| {
                context
                    .constraints
                    .clashes(&Blanks::of(&abox, context.symbols).1, effort)
            });
            let test = Test {
                expected: seen.expected.iter().take(1).cloned().collect(),
                origin: match subject.prover.entails(&abox, queries, &row, effort) {
                    Entailment::Proved(origin) => origin,
                    _ => seen.origin.clone(),
                },
                is_in_scope: maker.is_in_scope(&abox) && maker.has_one_binding(&abox, &row),
                is_consistent: clash == Some(Entailment::Refuted),
                abox,
                ..seen.clone()
            };
            let is_fit = test.is_in_scope && !matches!(clash, Some(Entailment::Proved(_)));
            is_fit.then(|| Self::of(&test, &attempt(context, reasoner, &test), None))?
        };
        let support = support.or_else(|| subject.prover.support(&seen.abox, queries, &row));
        let small = support.and_then(run);
        small
            .and_then(|miss| miss.refine(context, subject, reasoner))
            .or_else(|| {
                let miss = run(seen.abox.clone())?.confirmed(context, subject, reasoner)?;
                Some(miss.with_caveats(context, subject))
            })
    }
}

/// Asks the question with no data but the own assertions. `None` where they have no bearing on it.
pub(super) fn test(context: &Context<'_>, subject: &Subject<'_>) -> Option<Test> {
    let mut test = Test {
        kind: TestKind::Inconsistency,
        abox: Vec::new(),
        query: None,
        expected: Vec::new(),
        origin: Origin::default(),
        is_in_scope: true,
        is_consistent: false,
    };
    match (&subject.question, context.consistency()) {
        (Question::Inconsistency, Consistency::Inconsistent(_, used)) => test.abox.clone_from(used),
        (Question::Answers(query), Consistency::Consistent | Consistency::Unknown) => {
            (test.kind, test.query) = (TestKind::Answer, Some(query.clone()));
            test.abox = around(context, subject, &test, true).items;
            if test.abox.is_empty() {
                return None;
            }
            let chase = subject
                .prover
                .consequences(&test.abox, &query.rules, Effort::Glance);
            let is_named =
                |row: &Row| !row.iter().any(|&it| context.symbols.is_test_individual(it));
            test.expected = chase
                .answers(&query.rules)
                .into_iter()
                .filter(is_named)
                .collect();
            test.is_consistent = matches!(context.consistency(), Consistency::Consistent);
            if test.expected.is_empty() || chase.has_clash() {
                return None;
            }
        }
        _ => return None,
    }
    Some(test)
}
