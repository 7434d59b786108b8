//! A reasoner's name, resolved.

use super::bundled::Claims;
use super::kind::EngineKind;
use super::set_up::SetUp;
use super::simulated::Simulated;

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
            EngineKind::Linked => Some(Claims::Rl),
            EngineKind::Bundled(bundled) => Some(bundled.claims),
            EngineKind::JenaRules(_) | EngineKind::Command(_) | EngineKind::Store(_) => None,
        }
    }

    /// Whether the two are one set-up or one store, and so would take turns to load their TBoxes.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (EngineKind::Store(own), EngineKind::Store(other)) => own.url == other.url,
            _ => self.set_up.name == other.set_up.name,
        }
    }
}
