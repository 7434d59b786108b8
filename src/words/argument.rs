//! Why something is complete, for a reader who is no logician.

use super::names::Words;
use super::outcome::number;
use super::prose::{Prose, prose};
use super::verdict::probed;
use crate::results::{CounterexampleKind, Test, TestKind};
use crate::verdict::{Method, Proof};

/// Stands in for the argument of a "complete" that has none.
pub(crate) const NO_PROOF_KEPT: &str =
    "An earlier version of Lacuna said so, and kept no proof. Run again to see one.";

const PATTERNS: &str = "Lacuna showed for each triple pattern that the reasoner has every match of it that can count, whatever the data.";
pub(super) const ONE_IS_COMPLETE: &str =
    "A reasoner that is complete for the query has all that another can have, on any data.";

/// What a proof is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    Answers,
    Consistency,
    /// Of one class or property.
    Members,
    /// Of two reasoners.
    Order,
}

impl Goal {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Order => "Why this is proved",
            _ => "Why this is complete",
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Answers | Self::Order => "answer",
            Self::Consistency => "contradiction",
            Self::Members => "member",
        }
    }
}

impl From<CounterexampleKind> for Goal {
    fn from(half: CounterexampleKind) -> Self {
        match half {
            CounterexampleKind::Answer => Self::Answers,
            CounterexampleKind::Inconsistency => Self::Consistency,
        }
    }
}

/// `the one rule`, `the 1,234 rules`.
fn the(amount: usize, noun: &str) -> String {
    match amount {
        1 => format!("the one {noun}"),
        _ => format!("the {} {noun}s", number(amount)),
    }
}

impl Proof {
    /// What its rules are called: `the 5 patterns`.
    pub(crate) fn rules_in_words(&self) -> String {
        let noun = match self.method() {
            Method::FullSuite | Method::InjectiveSuite | Method::Representatives => "pattern",
            Method::RuleSuite
            | Method::GroundSuite
            | Method::FeedingRules
            | Method::UpperBound
            | Method::Patterns
            | Method::OneIsComplete
            | Method::Unsatisfiable => "rule",
        };
        the(self.rule_count(), noun)
    }

    pub(crate) fn tests_in_words(&self) -> String {
        the(self.test_count(), "test")
    }
}

impl Words {
    /// The steps of the argument: its rules, its tests, its assumption and its conditions.
    pub fn argument(&self, proof: &Proof, goal: Goal) -> Vec<Prose> {
        let mut steps = vec![rules(proof, goal).into()];
        steps.extend(
            tests(proof)
                .into_iter()
                .chain(in_context(proof))
                .map(Prose::from),
        );
        // Where no data has anything to find, any reasoner finds it all.
        if proof.test_count() > 0
            || is_about_facts(proof)
            || matches!(proof.method(), Method::Patterns | Method::OneIsComplete)
        {
            steps.push(generalisation(proof, goal).into());
        }
        steps.extend(self.conditions(proof));
        steps
    }

    /// One argument for many classes and properties, whose proofs assume and promise the same.
    pub fn joint_argument(&self, proofs: &[&Proof]) -> Vec<Prose> {
        let Some(first) = proofs.first() else {
            return Vec::new();
        };
        let max = |size: fn(&Proof) -> usize| proofs.iter().map(|proof| size(proof)).max();
        let mut steps: Vec<Prose> = match (max(Proof::rule_count), max(Proof::test_count)) {
(Some(rules @ 1..), Some(tests)) => vec![
format!("For each, Lacuna worked out every rule by which it can get a member: at most {}.", number(rules)).into(),
format!("The reasoner passed every test made from those rules: at most {} for each.", number(tests)).into(),
],
_ => vec!["On consistent data they have no members but those that the data states, so the reasoner need only return those.".into()],
};
        let assumed = first.assumes().in_words();
        steps.push(prose![
            "So it misses no member on any consistent data. This assumes that ",
            assumed,
            "."
        ]);
        steps.extend(self.conditions(first));
        steps
    }

    fn conditions(&self, proof: &Proof) -> Option<Prose> {
        let promises = proof.promises().iter().map(|promise| self.prose(promise));
        let promises = Prose::join(promises, "; and ");
        (!proof.promises().is_empty()).then(|| prose!["The proof holds as long as ", promises, "."])
    }

    /// The data, and what must follow from it where that is not simply an answer to the query.
    pub fn test(&self, test: &Test) -> String {
        let facts = self.facts(&test.abox);
        match (test.kind, &test.sparql) {
            (TestKind::Answer, _) => facts,
            (_, Some(sparql)) => format!("{facts}  ⇒  {}", self.pattern(sparql)),
            (_, None) => format!("{facts}  ⇒  inconsistent"),
        }
    }
}

fn is_about_facts(proof: &Proof) -> bool {
    matches!(proof.method(), Method::GroundSuite | Method::FeedingRules)
}

fn rules(proof: &Proof, goal: Goal) -> String {
    let (rules, noun) = (proof.rules_in_words(), goal.noun());
    let nothing = match proof.method() {
        Method::Patterns if proof.rule_count() == 0 => Some(PATTERNS),
        Method::OneIsComplete => Some(ONE_IS_COMPLETE),
        Method::Unsatisfiable => {
            Some("It can have no members on consistent data, so there is nothing to miss.")
        }
        Method::UpperBound if proof.rule_count() == 0 => Some(
            "The reasoner fails some rules, but Lacuna proved that on no data do they add anything here.",
        ),
        _ if proof.rule_count() > 0 => None,
        _ if is_about_facts(proof) => Some(
            "No axiom adds to such facts, so the reasoner need only return what the data states.",
        ),
        _ if goal == Goal::Consistency => {
            Some("No data in scope can contradict the ontology, so there is nothing to notice.")
        }
        _ => Some("No data in scope gives an answer, so there is nothing to miss."),
    };
    if let Some(nothing) = nothing {
        return nothing.to_owned();
    }
    let role = match proof.method() {
        Method::FullSuite | Method::InjectiveSuite => {
            format!("of facts from which every {noun} comes, whatever the data")
        }
        Method::RuleSuite => format!("by which every {noun} follows, whatever the data"),
        Method::GroundSuite => {
            "by which every fact about named individuals follows, whatever the data".to_owned()
        }
        Method::FeedingRules | Method::Unsatisfiable => {
            "by which it can get a member, whatever the data".to_owned()
        }
        Method::UpperBound => format!(
            "by which every {noun} follows. The reasoner fails other rules, but Lacuna proved that on no data do those add anything here"
        ),
        Method::Patterns | Method::OneIsComplete => {
            return format!("{PATTERNS} That takes {rules} from the ontology.");
        }
        Method::Representatives => {
            "of facts on which two reasoners can differ, whichever axioms each one uses".to_owned()
        }
    };
    format!("From the ontology, Lacuna worked out {rules} {role}.")
}

fn tests(proof: &Proof) -> Option<String> {
    let source = match proof.rule_count() {
        0 if proof.test_count() == 0 => return None,
        1 => "it",
        _ => "them",
    };
    let tests = match proof.test_count() {
        0 => {
            return Some(format!(
                "Data that is in scope gives no use for {source}, so no test is needed."
            ));
        }
        1 => format!("the one test made from {source}"),
        all => format!("all {} tests made from {source}", number(all)),
    };
    Some(match proof.method() {
        Method::Representatives => {
            format!("Both reasoners were run on {tests}, and their replies were compared.")
        }
        Method::FullSuite => {
            format!("The reasoner passed {tests}, with the individuals merged in every way.")
        }
        _ => format!("The reasoner passed {tests}."),
    })
}

/// The parts of a joint proof that have tests of their own.
fn in_context(proof: &Proof) -> Option<String> {
    let own = || {
        proof
            .parts()
            .iter()
            .filter(|it| it.own().is_some() && proof.method() == Method::Patterns)
    };
    let tests: usize = own().map(|it| it.test_count()).sum();
    own().next().map(|_| format!("Some patterns were judged on their own, or together with those beside them. The reasoner passed {} for those.", the(tests, "test")))
}

fn generalisation(proof: &Proof, goal: Goal) -> String {
    let claim = match goal {
        Goal::Order => "So other data can show no other difference between them.".to_owned(),
        Goal::Consistency => "So it misses no contradiction in any data.".to_owned(),
        _ if proof.method() == Method::Patterns => "So the query gives the right rows on any consistent data, if it is evaluated as SPARQL defines.".to_owned(),
        _ => format!("So it misses no {} on any consistent data.", goal.noun()),
    };
    let (assumed, probed) = (proof.assumes().in_words(), probed(proof.probes()));
    format!("{claim} This assumes that {assumed}.{probed}")
}
