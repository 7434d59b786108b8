//! An ontology as it was read, with an account of whatever was not.

use std::collections::BTreeMap;
use std::path::PathBuf;

use horned_owl::model::{ArcStr, Component};

/// One axiom in horned-owl's model, without its annotations.
pub(crate) type Axiom = Component<ArcStr>;

/// Ontology files and their imports, merged.
#[derive(Clone, Debug, Default)]
pub struct Ontology {
    /// Logical axioms other than assertions, SWRL rules included. No repeats; the order is stable.
    pub(crate) tbox: Vec<Sourced>,
    /// Assertions about individuals. They are data and take no part in a proof.
    pub(crate) assertions: Vec<Sourced>,
    /// Every entity that is declared or used in a logical axiom, by IRI.
    pub(crate) entities: BTreeMap<String, Entity>,
    /// Prefix name, without its colon, to namespace.
    pub(crate) prefixes: BTreeMap<String, String>,
    pub(crate) files: Vec<SourceFile>,
    /// Parts that are absent from `tbox` and could carry meaning. Each one blocks "complete".
    pub(crate) unread: Vec<Unread>,
    /// Imports that the user left out on purpose. Every verdict states them.
    pub(crate) excluded_imports: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Sourced {
    pub axiom: Axiom,
    /// An index into [`Ontology::files`].
    pub file: usize,
}

/// What one IRI names. Punning can give it several kinds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entity {
    pub is_class: bool,
    pub is_object_property: bool,
    pub is_data_property: bool,
    pub is_annotation_property: bool,
    pub is_individual: bool,
    pub is_datatype: bool,
    /// The preferred one first.
    pub labels: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct SourceFile {
    pub path: PathBuf,
    pub sha256: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Unread {
    /// An index into [`Ontology::files`].
    pub file: usize,
    /// The triple or the import, as text.
    pub what: String,
    /// Why it was not read, and what the user can do.
    pub why: String,
}
