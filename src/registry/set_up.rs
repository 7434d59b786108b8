//! One entry of the user's settings.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::kind::EngineKind;
use crate::results::SpecificationError;

/// A reasoner under a name of the user's choice. Named like a bundled one, it configures that one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SetUp {
    pub name: String,
    /// A bundled name, or a scheme with its target, such as `rules:FILE` or `sparql:URL`.
    pub reasoner: String,
    /// Jars, or folders of jars. Empty means the usual places.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub classpath: Vec<PathBuf>,
    /// The `java` or `python` to run the adapter with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub runtime: Option<PathBuf>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub java_options: Vec<String>,
}

impl SetUp {
    /// What a name stands for when the user has set up nothing under it.
    pub fn bare(name: &str) -> Self {
        Self {
            name: name.into(),
            reasoner: name.into(),
            ..Self::default()
        }
    }

    pub fn kind(&self) -> Result<EngineKind, SpecificationError> {
        EngineKind::parse(&self.reasoner)
    }
}
