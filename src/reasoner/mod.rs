//! One trait for every reasoner: the simulated ones and the real engines.

mod classifier;
mod complete;
mod datalog;
mod engine;
mod fragment;
mod lacking;
mod links;

use std::time::Duration;

use self::classifier::Classifier;
use self::complete::CompleteReasoner;
use self::datalog::DatalogReasoner;
use self::engine::EngineReasoner;
use self::fragment::Fragment;
pub(crate) use self::fragment::{is_rdfs, is_rl};
pub(crate) use self::lacking::lacking;
use self::links::Links;
pub(crate) use self::links::as_inferences;
use crate::cancel::Cancel;
use crate::engine::EngineOptions;
use crate::logic::{Atom, Row};
use crate::normalise::Theory;
use crate::owl::Ontology;
use crate::query::{Query, Solution};
use crate::registry::{Backend, Claims, Simulated, Specification};
use crate::results::{Configuration, Failure, Triple};

/// The four reasoners of the paper's Example 3.3.
pub(crate) const DEFAULTS: [&str; 4] = ["rdf", "rdfs", "rl", "classify"];

/// The window has room for the rules that real RL engines implement, beside the model of them.
pub(crate) const WINDOW_DEFAULTS: [&str; 5] = ["rdf", "rdfs", "rl", "rl-rdf", "classify"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    Consistent,
    Inconsistent,
    Rows(Vec<Row>),
}

/// How far a reasoner can be trusted to be what the theorems assume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nature {
    /// First-order reproducible by construction.
    Simulated,
    /// Simulated, and known to lose answers when individuals are merged.
    WeaklyFaithful,
    /// Anything is possible, so it must be probed.
    Engine,
}

pub(crate) trait Reasoner: Send + Sync {
    /// Without a query it asks whether the data is consistent. The caller will count each `wanted`
    /// row that is absent as a miss, so a simulated reasoner that is unsure of one gives an error instead.
    fn ask(&self, abox: &[Atom], query: Option<&Query>, wanted: &[Row]) -> Result<Reply, Failure>;

    /// Whether it takes any SELECT or ASK query. If not, the algebra is evaluated on top of its facts.
    fn evaluates_sparql(&self) -> bool {
        false
    }

    /// The rows of such a query.
    fn solutions(&self, _abox: &[Atom], _sparql: &str) -> Result<Vec<Solution>, Failure> {
        Err(Failure::Misfit)
    }

    /// For each of these triples about the schema, all of which hold, whether it has it.
    fn has_links(&self, _wanted: &[Triple]) -> Result<Vec<bool>, Failure> {
        Err(Failure::Misfit)
    }

    fn nature(&self) -> Nature {
        Nature::Simulated
    }

    /// What an engine sets out to implement, where that is known.
    fn claims(&self) -> Option<Claims> {
        None
    }

    fn version(&self) -> Option<String> {
        None
    }

    /// How an engine is run.
    fn configuration(&self) -> Vec<Configuration> {
        Vec::new()
    }

    /// Why it could not be started.
    fn failure(&self) -> Option<&Failure> {
        None
    }
}

/// A reasoner that could not be started. Every test on it is undecided, with the cause.
struct Unavailable(Failure);

impl Reasoner for Unavailable {
    fn ask(&self, _: &[Atom], _: Option<&Query>, _: &[Row]) -> Result<Reply, Failure> {
        Err(self.0.clone())
    }

    /// A simulated reasoner is taken to return what the data states, and would be complete where no rule applies.
    fn nature(&self) -> Nature {
        Nature::Engine
    }

    fn failure(&self) -> Option<&Failure> {
        Some(&self.0)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub ontology: &'a Ontology,
    pub theory: &'a Theory,
    pub engines: &'a EngineOptions,
    pub timeout: Duration,
    pub cancel: &'a Cancel,
}

/// Gives the reasoner the TBox.
pub(crate) fn open<'a>(specification: &Specification, setup: Setup<'a>) -> Box<dyn Reasoner + 'a> {
    let theory = setup.theory;
    let classifier = || specification.classifies.then(|| Classifier::new(theory));
    let simulated = match &specification.backend {
        Backend::Simulated(simulated) => *simulated,
        Backend::Engine(engine) => {
            return match EngineReasoner::open(engine, classifier(), setup) {
                Ok(reasoner) => Box::new(reasoner),
                Err(cause) => Box::new(Unavailable(cause)),
            };
        }
    };
    let datalog = |fragment, classifier| {
        DatalogReasoner::new(
            theory,
            Links::new(setup.ontology, fragment),
            fragment,
            classifier,
            simulated == Simulated::RlDistinct,
        )
    };
    let complete = |fragment, classifier| {
        CompleteReasoner::new(
            theory,
            Links::new(setup.ontology, Fragment::Rl),
            fragment,
            classifier,
            setup.cancel,
        )
    };
    match simulated {
        // It reads no axioms, so it reads no derived ones either.
        Simulated::Rdf => Box::new(datalog(Fragment::Nothing, None)),
        Simulated::Rdfs => Box::new(datalog(Fragment::Rdfs, classifier())),
        Simulated::Horst => Box::new(datalog(Fragment::Horst, classifier())),
        Simulated::Rl | Simulated::RlDistinct | Simulated::Classify => {
            Box::new(datalog(Fragment::Rl, classifier()))
        }
        Simulated::Ql => Box::new(complete(Fragment::Ql, classifier())),
        Simulated::El => Box::new(complete(Fragment::El, classifier())),
        Simulated::Exact => Box::new(complete(Fragment::Everything, None)),
    }
}
