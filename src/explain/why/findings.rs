//! What `why` finds, as plain data.

use crate::explain::findings::{Explanation, Fact};
use crate::owl::Axiom;
use crate::results::{AxiomIndex, Failure, Omission, Rule, Term, Triple};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Why {
    pub asked: Asked,
    pub answer: Answer,
    /// In the order of the reasoners.
    pub replies: Vec<Returned>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Asked {
    Facts(Vec<Triple>),
    Axiom(Axiom),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    Follows {
        /// One for each of the first parts of an axiom. None where the steps are out of reach.
        proofs: Vec<Explanation>,
        axioms: Vec<AxiomIndex>,
        /// Then anything follows, and the proof is of the contradiction.
        is_inconsistent: bool,
    },
    DoesNotFollow(Box<Refusal>),
    Unknown,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Refusal {
    /// What was not read could make it follow after all.
    pub omissions: Vec<Omission>,
    pub is_data_partial: bool,
    /// The opposite follows.
    pub is_excluded: bool,
    pub world: Option<World>,
    pub definitions: Vec<Definition>,
    pub surprises: Vec<Surprise>,
    /// Each was shown to be enough.
    pub offers: Vec<Offer>,
}

/// A model of the ontology and the data, around the individuals that were asked about.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct World {
    /// `Inferred` is for those that were seen to follow, and `Unknown` for those that rest on a choice.
    pub facts: Vec<Fact>,
    pub focus: Vec<Term>,
    /// The focus is an exception to an axiom, and no individual of the data.
    pub is_supposed: bool,
    pub is_part: bool,
}

/// An axiom that would put the individual in the class.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Definition {
    /// `None` where the class asked for is an expression itself.
    pub axiom: Option<AxiomIndex>,
    /// Each with whether it follows.
    pub conditions: Vec<(Axiom, bool)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Surprise {
    /// The condition says that there is nothing else, and no data can show that.
    OpenWorld(Axiom),
    /// It follows if these differ.
    NamesMayBeOne(Vec<[Term; 2]>),
    /// The individual has all that these say of the class's members.
    SubclassForDefinition(Vec<AxiomIndex>),
    /// The first follows, and the second does not.
    OnlyWithoutSome([Axiom; 2]),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Offer {
    /// Its body. A variable stands for anything that fits.
    Facts(Rule),
    Axioms(Vec<Axiom>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Returned {
    pub reasoner: String,
    /// `None` where no query can ask for it.
    pub returns: Option<Result<bool, Failure>>,
    /// Where it misses something that follows.
    pub explanation: Option<Explanation>,
}

impl Why {
    pub fn follows(&self) -> Option<bool> {
        match &self.answer {
            Answer::Follows { .. } => Some(true),
            Answer::DoesNotFollow(it) if it.omissions.is_empty() && !it.is_data_partial => {
                Some(false)
            }
            _ => None,
        }
    }
}
