//! The syntax of a reasoner's name: `[classify+]NAME` or `[classify+]SCHEME:TARGET`.

use super::simulated::Simulated;

const CLASSIFY_PREFIX: &str = "classify+";

/// What a name says whatever the user's settings are, also where it stands for no reasoner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Name<'a> {
    text: &'a str,
    /// Without `classify+`.
    pub base: &'a str,
    pub classifies: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheme<'a> {
    Command,
    Store,
    Rules,
    JenaRules,
    EyeRules,
    Unknown(&'a str),
}

impl<'a> Name<'a> {
    pub fn parse(text: &'a str) -> Self {
        let (base, classifies) = match text.trim_start_matches(CLASSIFY_PREFIX) {
            base if base == Simulated::Classify.name() => (Simulated::Rl.name(), true),
            base => (base, base.len() < text.len()),
        };
        Self {
            text,
            base,
            classifies,
        }
    }

    pub fn simulated(self) -> Option<Simulated> {
        Simulated::named(self.base)
    }

    pub fn is_simulated(self) -> bool {
        self.simulated().is_some()
    }

    /// Whether it is quick and touches nothing, and so may run unasked.
    pub fn is_harmless(self) -> bool {
        self.is_simulated() || self.base == super::RL_RDF
    }

    /// The scheme, and what follows its colon.
    pub fn target(self) -> Option<(Scheme<'a>, &'a str)> {
        let (scheme, target) = self.base.split_once(':')?;
        let scheme = match scheme {
            "cmd" => Scheme::Command,
            "sparql" => Scheme::Store,
            "rules" => Scheme::Rules,
            "jena-rules" => Scheme::JenaRules,
            "eye" => Scheme::EyeRules,
            other => Scheme::Unknown(other),
        };
        Some((scheme, target))
    }

    /// Whether the name itself brings a program, a rule file or an endpoint. A set-up's name does not:
    /// what it stands for is in the user's own settings.
    pub fn needs_trust(self) -> bool {
        self.target().is_some()
    }

    /// Fit to publish: a command line or an address may hold a password.
    pub fn without_target(self) -> &'a str {
        self.text.split(':').next().unwrap_or_default()
    }

    /// The name of this reasoner when it classifies first.
    pub fn classifying(self) -> String {
        format!("{CLASSIFY_PREFIX}{}", self.base)
    }
}
