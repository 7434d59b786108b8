//! The simulated reasoners, which users know as the built-in models.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Simulated {
    Rdf,
    Rdfs,
    Horst,
    Rl,
    RlDistinct,
    /// Short for `classify+rl`.
    Classify,
    Ql,
    El,
    Exact,
}

impl Simulated {
    pub const ALL: [Self; 9] = [
        Self::Rdf,
        Self::Rdfs,
        Self::Horst,
        Self::Rl,
        Self::RlDistinct,
        Self::Classify,
        Self::Ql,
        Self::El,
        Self::Exact,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Rdf => "rdf",
            Self::Rdfs => "rdfs",
            Self::Horst => "horst",
            Self::Rl => "rl",
            Self::RlDistinct => "rl-distinct",
            Self::Classify => "classify",
            Self::Ql => "ql",
            Self::El => "el",
            Self::Exact => "exact",
        }
    }

    pub const fn description(self) -> &'static str {
        match self {
            Self::Rdf => "Model of a store with no reasoning",
            Self::Rdfs => "Model of RDFS: subclass, subproperty, domain and range between names",
            Self::Horst => "Model of pD* (OWL Horst), the fragment of OWLim",
            Self::Rl => "Model of OWL 2 RL",
            Self::RlDistinct => {
                "Model of OWL 2 RL that never binds two query variables to one individual"
            }
            Self::Classify => "Model that works out the class hierarchy, then applies OWL 2 RL",
            Self::Ql => "Model that is complete for the axioms in OWL 2 QL",
            Self::El => "Model that is complete for the axioms in OWL 2 EL",
            Self::Exact => "Model of a complete reasoner; says so when it is out of its depth",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|known| known.name() == name)
    }

    /// The one that a misspelt name may have meant.
    pub(super) fn near(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let is_near = |known: &Self| strsim::damerau_levenshtein(known.name(), &name) <= 1;
        Self::ALL.into_iter().find(is_near)
    }
}
