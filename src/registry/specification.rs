//! A reasoner's name, resolved.

use super::bundled::Claims;
use super::kind::EngineKind;
use super::set_up::SetUp;
use super::simulated::Simulated;
use crate::results::{Configuration, Usage};

#[derive(Clone, Debug)]
pub(crate) struct Specification {
    /// It is given the entailed class hierarchy first.
    pub classifies: bool,
    pub backend: Backend,
}

#[derive(Clone, Debug)]
pub(crate) enum Backend {
    Simulated(Simulated),
    Engine(EngineSpecification),
}

#[derive(Clone, Debug)]
pub(crate) struct EngineSpecification {
    pub set_up: SetUp,
    pub kind: EngineKind,
}

impl Specification {
    pub fn unclassified(&self) -> Self {
        Self {
            classifies: false,
            backend: self.backend.clone(),
        }
    }

    pub fn engine(&self) -> Option<&EngineSpecification> {
        match &self.backend {
            Backend::Simulated(_) => None,
            Backend::Engine(engine) => Some(engine),
        }
    }
}

impl EngineSpecification {
    /// `None` for the user's own rules, programs and stores.
    pub fn claims(&self) -> Option<Claims> {
        match self.kind {
            EngineKind::Linked | EngineKind::RlRdf => Some(Claims::Rl),
            EngineKind::Bundled(bundled) => bundled.claims,
            _ => None,
        }
    }

    /// What its name and set-up say of how it is run. A store and a rule set tell that themselves.
    pub fn configuration(&self) -> Vec<Configuration> {
        let mut configuration = match self.kind {
            EngineKind::Bundled(bundled) => bundled.configuration(),
            EngineKind::Linked => vec![Configuration::Bundled(Usage::Reasonable)],
            EngineKind::JenaRules(_) => vec![Configuration::Bundled(Usage::JenaOwnRules)],
            EngineKind::EyeRules(_) => vec![Configuration::Bundled(Usage::EyeOwnRules)],
            _ => return Vec::new(),
        };
        // A property's value could be a password, and reports get passed around.
        let options = self
            .set_up
            .java_options
            .iter()
            .map(|option| match option.split_once('=') {
                Some((name, _)) => format!("{name}=…"),
                None => option.clone(),
            });
        let options = Vec::from_iter(options);
        configuration.extend((!options.is_empty()).then_some(Configuration::JavaOptions(options)));
        configuration
    }

    /// Whether the two are one set-up or one store, and so would take turns to load their TBoxes.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (EngineKind::Store(own), EngineKind::Store(other)) => own.url == other.url,
            _ => self.set_up.name == other.set_up.name,
        }
    }
}
