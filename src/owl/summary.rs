//! What was read and what was not, as plain data for `inspect` and reports.

use std::collections::BTreeMap;

use horned_owl::model::Kinded;
use serde::Serialize;

use super::profile::Profile;
use super::vocab::is_reserved;
use super::{Format, Kind, Names, Notation, Ontology, Resolution, Sourced};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Summary {
    pub files: Vec<FileSummary>,
    pub imports: Vec<ImportSummary>,
    /// Reserved names such as `owl:Thing` are not counted.
    pub entities: BTreeMap<Kind, usize>,
    /// By the axiom's name in functional syntax.
    pub tbox: BTreeMap<String, usize>,
    pub assertions: BTreeMap<String, usize>,
    /// Missing imports are among them.
    pub unread: Vec<UnreadSummary>,
    /// The undeclared IRIs, by the kind that they were taken for.
    pub inferred: BTreeMap<Kind, Vec<String>>,
    pub notes: Vec<NoteSummary>,
    pub profiles: Vec<ProfileSummary>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct FileSummary {
    pub path: String,
    pub format: Format,
    pub sha256: String,
    pub ontology_iri: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct ImportSummary {
    pub iri: String,
    pub imported_by: String,
    pub resolution: Resolution,
    pub file: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct UnreadSummary {
    pub file: String,
    pub what: String,
    pub why: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct NoteSummary {
    pub file: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct ProfileSummary {
    pub profile: Profile,
    /// The axioms that put the TBox outside it. With none, what was read is inside.
    pub outside: Vec<String>,
}

impl Ontology {
    pub(crate) fn summary(&self, names: &Names, notation: Notation) -> Summary {
        let path = |file: usize| self.files[file].path.display().to_string();
        let count = |kind| {
            self.entities
                .iter()
                .filter(|(iri, entity)| entity.is(kind) && !is_reserved(iri))
                .count()
        };
        let mut inferred = BTreeMap::<Kind, Vec<String>>::new();
        for (iri, kind) in &self.inferred {
            inferred.entry(*kind).or_default().push(iri.clone());
        }
        let files = self.files.iter().map(|file| FileSummary {
            path: file.path.display().to_string(),
            format: file.format,
            sha256: file.sha256.clone(),
            ontology_iri: file.ontology_iri.clone(),
        });
        let imports = self.imports.iter().map(|import| ImportSummary {
            iri: import.iri.clone(),
            imported_by: path(import.file),
            resolution: import.resolution,
            file: import.target.map(path),
        });
        let unread = self.unread.iter().map(|unread| UnreadSummary {
            file: path(unread.file),
            what: unread.what.clone(),
            why: unread.why.to_string(),
        });
        let notes = self.notes.iter().map(|note| NoteSummary {
            file: path(note.file),
            text: note.text.to_string(),
        });
        let profiles = Profile::ALL.map(|profile| ProfileSummary {
            profile,
            outside: profile
                .outside(self)
                .map(|sourced| names.axiom(&sourced.axiom, notation))
                .collect(),
        });
        Summary {
            files: files.collect(),
            imports: imports.collect(),
            entities: Kind::ALL
                .into_iter()
                .map(|kind| (kind, count(kind)))
                .collect(),
            tbox: count_by_kind(&self.tbox),
            assertions: count_by_kind(&self.assertions),
            unread: unread.collect(),
            inferred,
            notes: notes.collect(),
            profiles: profiles.into(),
        }
    }
}

fn count_by_kind(axioms: &[Sourced]) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    for sourced in axioms {
        *counts.entry(sourced.axiom.kind()).or_default() += 1;
    }
    let name = |kind| {
        format!("{kind:?}")
            .replace("ComponentKind::", "")
            .replace("Rule", "DLSafeRule")
    };
    counts
        .into_iter()
        .map(|(kind, count)| (name(kind), count))
        .collect()
}
