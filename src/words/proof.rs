//! Verdicts, and why something is complete.

use std::fmt;

use super::names::{Tell, Words};
use super::prose::{Prose, prose};
use crate::results::Assumption;
use crate::strings::count;
use crate::verdict::{Method, Proof, Verdict};

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Complete => "complete",
            Self::Incomplete => "incomplete",
            Self::Undecided => "undecided",
        })
    }
}

impl Assumption {
    /// Ends the sentence "This assumes that …".
    pub fn in_words(self) -> &'static str {
        match self {
            Self::WeaklyFaithful => {
                "the reasoner loses no answer when facts are added or individuals are renamed"
            }
            Self::StronglyFaithful => {
                "the reasoner loses no answer when facts are added, or individuals are renamed or merged"
            }
            Self::FirstOrderReproducible => {
                "the reasoner applies each rule that it knows everywhere, as often as needed, and whatever the query"
            }
            Self::Compact => {
                "each reasoner is complete for some fixed part of the ontology, and ignores the rest"
            }
        }
    }
}

impl Words {
    /// The steps of the argument, a sentence each: its rules, its tests, its conditions and its assumption.
    pub fn argument(&self, proof: &Proof) -> Vec<Prose> {
        let mut steps = vec![rules(proof).into()];
        steps.extend(tests(proof).map(Prose::from));
        if !proof.promises().is_empty() {
            let promises = proof.promises().iter().map(|promise| self.prose(promise));
            let promises = Prose::join(promises, "; and ");
            steps.push(prose!["It holds as long as ", promises, "."]);
        }
        steps.push(assumption(proof).into());
        steps
    }
}

impl Tell for Proof {
    fn tell(&self, words: &Words) -> Prose {
        Prose::join(words.argument(self), " ")
    }
}

fn rules(proof: &Proof) -> String {
    let number = proof.rule_count();
    let (patterns, rules) = (count(number, "pattern"), count(number, "rule"));
    match proof.method() {
        Method::FeedingRules | Method::GroundSuite if number == 0 => {
            "No axiom derives such a fact, so the reasoner need only return what the data states."
                .to_owned()
        }
        _ if number == 0 => "No data in scope gives the reasoner anything to find.".to_owned(),
        Method::FullSuite | Method::InjectiveSuite => format!(
            "Lacuna found {patterns} of data, and proved that any data with something to find matches one."
        ),
        Method::RuleSuite => format!(
            "Lacuna found {rules}, and proved that they derive all that there is to find, on any data."
        ),
        Method::GroundSuite => format!(
            "Lacuna found {rules}, and proved that they derive every fact about named individuals, on any data."
        ),
        Method::FeedingRules => format!(
            "Of the rules that derive every fact about named individuals, {number} can lead to this one."
        ),
        Method::UpperBound => format!(
            "The reasoner fails some rules, but Lacuna proved that those add nothing here to {rules} that it applies, on any data."
        ),
        Method::Representatives => format!(
            "Lacuna found {patterns} of data, and proved that they stand for any data, whichever axioms a reasoner reads."
        ),
    }
}

fn tests(proof: &Proof) -> Option<String> {
    let tests = match proof.test_count() {
        0 if proof.rule_count() == 0 => return None,
        0 => {
            return Some(
                "No consistent data in scope matches any, so no test is needed.".to_owned(),
            );
        }
        1 => "the one test".to_owned(),
        number => format!("all {number} tests"),
    };
    Some(match proof.method() {
        Method::Representatives => format!("Both reasoners were run on {tests} of these."),
        Method::FullSuite => {
            format!("The reasoner passed {tests} of these, with individuals merged in every way.")
        }
        _ => format!("The reasoner passed {tests} of these."),
    })
}

fn assumption(proof: &Proof) -> String {
    let assumed = format!("This assumes that {}.", proof.assumes().in_words());
    match proof.probes() {
        0 => assumed,
        probes => format!(
            "{assumed} That was probed with {} of the tests.",
            count(probes, "variation")
        ),
    }
}
