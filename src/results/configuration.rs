//! How an engine was run. A verdict holds for that configuration and for no other.

use serde::{Deserialize, Serialize};

/// One thing to know about how an engine was run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Configuration {
    Bundled(Usage),
    /// A usual way to run the same engine, which has this name, gives other answers.
    Differs(Usage, String),
    /// From the user's set-up. They can change an engine's options.
    JavaOptions(Vec<String>),
    /// A rule file that Lacuna evaluates, with so many rules.
    OwnRules(usize),
    Monotone,
    /// What GraphDB does beside its rule file is not simulated.
    WithoutGraphDb,
    /// On these lines, a cut could make GraphDB miss what the rule gives.
    CutsIgnored(Vec<usize>),
    Store(Placement),
    /// It drew no conclusion from a probe. With whether its default graph could be tried too.
    InfersNothing(bool),
}

/// A way to run a bundled engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Usage {
    JenaOneGraph,
    JenaBindSchema,
    JenaOntModel,
    JenaOwnRules,
    Rdf4jSchemaCaching,
    Reasonable,
    RlRules,
    OwlrlRl,
    OwlrlRdfs,
    OwlrlCombined,
    ByNegation,
    OwlApi,
    PelletDefaults,
    PelletExistential,
    EyeOwnRules,
    EyeNoRules,
    VirtuosoSameAs,
}

/// Where a store is given the TBox and the tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Placement {
    /// A new named graph for each.
    OwnGraphs,
    /// The one graph that Fuseki's configuration gives a reasoner.
    InferenceGraph,
    DefaultGraph,
    /// Virtuoso makes a rule set of the TBox's graph.
    RuleSet {
        same_as: bool,
    },
}

impl Configuration {
    /// Whether the verdict may well not hold for what the user has in mind.
    pub fn is_warning(&self) -> bool {
        matches!(
            self,
            Self::Differs(..)
                | Self::CutsIgnored(_)
                | Self::InfersNothing(_)
                | Self::Bundled(Usage::EyeNoRules)
        )
    }
}
