//! One trait for every reasoner: the built-in models and the real engines.

mod classifier;
mod complete;
mod datalog;
mod fragment;
mod product;

use std::time::Duration;

use self::classifier::Classifier;
use self::complete::CompleteModel;
use self::datalog::DatalogModel;
use self::fragment::Fragment;
pub(crate) use self::fragment::is_rdfs;
use self::product::Product;
use crate::cancel::Cancel;
use crate::engine::{self, EngineOptions};
use crate::logic::{Atom, Row};
use crate::normalise::Theory;
use crate::owl::Ontology;
use crate::query::Query;
use crate::results::Failure;

/// The built-in models, by name, each with what it stands for.
pub(crate) const MODELS: [(&str, &str); 9] = [
    ("rdf", "Model of a store with no reasoning"),
    (
        "rdfs",
        "Model of RDFS: subclass, subproperty, domain and range between names",
    ),
    ("horst", "Model of pD* (OWL Horst), the fragment of OWLim"),
    ("rl", "Model of OWL 2 RL"),
    (
        "rl-distinct",
        "Model of OWL 2 RL that never binds two query variables to one individual",
    ),
    (
        "classify",
        "Model that works out the class hierarchy, then applies OWL 2 RL",
    ),
    ("ql", "Model that is complete for the axioms in OWL 2 QL"),
    ("el", "Model that is complete for the axioms in OWL 2 EL"),
    (
        "exact",
        "Model of a complete reasoner; says so when it is out of its depth",
    ),
];

/// The four reasoners of the paper's Example 3.3.
pub(crate) const DEFAULTS: [&str; 4] = ["rdf", "rdfs", "rl", "classify"];

const CLASSIFY_PREFIX: &str = "classify+";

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
    Model,
    /// Known to lose answers when individuals are merged.
    WeaklyFaithfulModel,
    /// Anything is possible, so it must be probed.
    Product,
}

pub(crate) trait Reasoner: Send + Sync {
    /// Without a query it asks whether the data is consistent. The caller will count each `wanted`
    /// row that is absent as a miss, so a model that is unsure of one gives an error instead.
    fn ask(&self, abox: &[Atom], query: Option<&Query>, wanted: &[Row]) -> Result<Reply, Failure>;

    fn nature(&self) -> Nature {
        Nature::Model
    }

    fn version(&self) -> Option<String> {
        None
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

    /// A model is taken to return what the data states, and would be complete where no rule applies.
    fn nature(&self) -> Nature {
        Nature::Product
    }

    fn failure(&self) -> Option<&Failure> {
        Some(&self.0)
    }
}

/// The name without any `classify+`, and whether it had one.
pub(crate) fn base_name(name: &str) -> (&str, bool) {
    match name.trim_start_matches(CLASSIFY_PREFIX) {
        "classify" => ("rl", true),
        base => (base, base.len() < name.len()),
    }
}

pub(crate) fn is_model(name: &str) -> bool {
    MODELS.iter().any(|(model, _)| *model == base_name(name).0)
}

/// Says why the name stands for no reasoner, installed or not.
pub(crate) fn check_name(name: &str) -> Result<(), String> {
    if is_model(name) {
        return Ok(());
    }
    let (base, _) = base_name(name);
    engine::check_name(base).map_err(|error| {
        let near = MODELS
            .iter()
            .find(|(model, _)| strsim::damerau_levenshtein(model, &base.to_lowercase()) <= 1);
        near.map_or(error.0, |(model, _)| {
            format!("there is no reasoner \"{name}\". Did you mean {model}?")
        })
    })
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
pub(crate) fn open<'a>(name: &str, setup: Setup<'a>) -> Box<dyn Reasoner + 'a> {
    let theory = setup.theory;
    let (base, classifies) = base_name(name);
    let classifier = || classifies.then(|| Classifier::new(theory));
    let datalog = |fragment, classifier| {
        DatalogModel::new(theory, fragment, classifier, base == "rl-distinct")
    };
    match base {
        // It reads no axioms, so it reads no derived ones either.
        "rdf" => Box::new(datalog(Fragment::Nothing, None)),
        "rdfs" => Box::new(datalog(Fragment::Rdfs, classifier())),
        "horst" => Box::new(datalog(Fragment::Horst, classifier())),
        "rl" | "rl-distinct" => Box::new(datalog(Fragment::Rl, classifier())),
        "ql" => Box::new(CompleteModel::new(
            theory,
            Fragment::Ql,
            classifier(),
            setup.cancel,
        )),
        "el" => Box::new(CompleteModel::new(
            theory,
            Fragment::El,
            classifier(),
            setup.cancel,
        )),
        "exact" => Box::new(CompleteModel::new(
            theory,
            Fragment::Everything,
            None,
            setup.cancel,
        )),
        _ => match Product::open(base, classifier(), setup) {
            Ok(product) => Box::new(product),
            Err(cause) => Box::new(Unavailable(cause)),
        },
    }
}
