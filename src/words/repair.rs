//! What a repair leaves open, and how it was tested.

use super::advice::OptionName;
use super::heading;
use super::names::{Tell, Words};
use super::outcome::counted;
use super::prose::{Prose, prose};
use crate::explain::{ReasonerRepair, Repair, RepairNote};
use crate::verdict::Verdict;

/// How far INSERT rules were tested. Show it with them.
pub(crate) const RULES_TESTED: &str = "Run the rules until they add nothing, and again whenever the data changes; \
     if facts are deleted, clear what they added first. In the test, the reasoner answered each WHERE part and \
     Lacuna added the results to the data. No INSERT was sent to a store.";

impl Repair {
    /// What to do about the ontology, and a sentence to go below it.
    pub fn headline(&self) -> (String, &'static str) {
        let mut queries = self.reasoners.iter().flat_map(|own| &own.queries);
        if !self.axioms.is_empty() {
            (
                format!(
                    "Add {} to the ontology",
                    counted(self.axioms.len(), "axiom")
                ),
                "The ontology already implies each one, so its meaning stays the same. Each verdict comes from running the tests again.",
            )
        } else if queries.any(|query| query.before.verdict == Verdict::Incomplete) {
            (
                "No axiom was found that helps".to_owned(),
                "The notes under the verdicts say why.",
            )
        } else {
            (
                "Nothing to repair".to_owned(),
                "No reasoner was seen to miss anything.",
            )
        }
    }

    /// Heads the verdicts with the INSERT rules, which run on top of any axioms.
    pub fn with_rules_heading(&self) -> &'static str {
        if self.axioms.is_empty() {
            heading::WITH_RULES
        } else {
            heading::WITH_RULES_TOO
        }
    }
}

impl ReasonerRepair {
    pub fn rules_headline(&self) -> String {
        format!(
            "Have {} run {}",
            self.reasoner,
            counted(self.rules.len(), "rule")
        )
    }

    /// The rules as one SPARQL update.
    pub fn update(&self) -> String {
        let rules: Vec<&str> = self.rules.iter().map(|rule| rule.sparql.as_str()).collect();
        format!("# {RULES_TESTED}\n\n{}\n", rules.join(" ;\n\n"))
    }
}

impl Tell for RepairNote {
    fn tell(&self, _: &Words) -> Prose {
        let no_query = |why: &str| format!("There is no query to run instead: {why}.").into();
        match self {
            Self::NeedsUnnamed => "A variable of the query has to match an unnamed individual, and no axiom or rule can give it a name.".into(),
            Self::UnnoticedContradiction => "No axiom was found that makes this reasoner notice every contradiction.".into(),
            Self::Matching => "The reasoner has the facts and does not match the query on them, which no axiom changes.".into(),
            Self::NoUsableAxiom => "Axioms alone leave a gap: none was found that says what is missing in a form that this reasoner applies.".into(),
            Self::OutsideDl => "An axiom that might help was left out: with it the ontology would break a restriction of OWL 2 DL.".into(),
            Self::MaxRounds(rounds) => format!("The search for a repair stopped after {rounds} rounds, each of which found new counterexamples.").into(),
            Self::MaxAtoms(atoms) => format!("The search for a repair left out what would take more than {atoms} conditions to say.").into(),
            Self::MaxSteps(millions) => prose![format!("The search for a repair stopped after {millions} million steps ("), OptionName::MaxSteps, " raises the limit)."],
            Self::Unpruned(millions) => prose![format!("Some of the repair may be spare: dropping what is not needed stopped after {millions} million steps ("), OptionName::MaxSteps, " raises the limit)."],
            Self::UntriedMiss => "A miss on your data was seen after this repair was found, and has not been tried with it. Look for the repair again.".into(),
            Self::Earlier(text) => text.as_str().into(),
            Self::HasAlgebra => "A query to run instead is made only for a union of basic graph patterns.".into(),
Self::NoUcq => no_query("no finite union of patterns is known to give all its answers"),
            Self::TooManyBranches(branches) => no_query(&format!("its rewriting has {branches} branches")),
            Self::TestsValues => no_query("its rewriting tests data values. Look for the repair again"),
        }
    }
}
