//! Short names for IRIs. Each names one entity, so it can be typed back into a query.

use rustc_hash::FxHashMap;

use super::vocab::{STANDARD_PREFIXES, is_reserved};
use super::{Import, Ontology, Resolution};
use crate::strings::file_name;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum NameStyle {
    #[default]
    Names,
    /// An entity's preferred label, if it has one that no other entity shares.
    Labels,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    /// Local name to the only entity that has it, or `None` if several do.
    owners: FxHashMap<String, Option<String>>,
    labels: FxHashMap<String, String>,
    /// Name and namespace, the longest namespace first.
    prefixes: Vec<(String, String)>,
}

impl Names {
    pub(crate) fn new(ontology: &Ontology, style: NameStyle) -> Self {
        let mut names = Self::default();
        for iri in ontology.entities.keys().filter(|iri| !is_reserved(iri)) {
            names
                .owners
                .entry(local_name(iri).to_owned())
                .and_modify(|owner| *owner = None)
                .or_insert_with(|| Some(iri.clone()));
        }
        names.prefixes = ontology.prefixes.clone().into_iter().collect();
        names
            .prefixes
            .sort_by_key(|(name, ns)| (std::cmp::Reverse(ns.len()), name.is_empty()));
        if style == NameStyle::Labels {
            names.choose_labels(ontology);
        }
        names
    }

    fn choose_labels(&mut self, ontology: &Ontology) {
        let mut uses = FxHashMap::<&str, usize>::default();
        for label in ontology.entities.values().flat_map(|entity| &entity.labels) {
            *uses.entry(label).or_default() += 1;
        }
        for (iri, entity) in &ontology.entities {
            let Some(label) = entity
                .labels
                .first()
                .filter(|label| uses[label.as_str()] == 1)
            else {
                continue;
            };
            let names_another = self
                .owners
                .get(label)
                .is_some_and(|owner| owner.as_ref() != Some(iri));
            let text = if is_bare(label) && !names_another {
                label.clone()
            } else {
                let escaped = label.replace('\\', "\\\\").replace('\'', "\\'");
                format!("'{}'", escaped.replace(char::is_control, " "))
            };
            self.labels.insert(iri.clone(), text);
        }
    }

    /// The label or the local name where that is unambiguous, else a prefixed name, else `<IRI>`.
    pub(crate) fn short(&self, iri: &str) -> String {
        if let Some(label) = self.labels.get(iri) {
            return label.clone();
        }
        for (name, namespace) in STANDARD_PREFIXES {
            if let Some(local) = iri.strip_prefix(namespace).filter(|local| is_word(local)) {
                return format!("{name}:{local}");
            }
        }
        let local = local_name(iri);
        let is_owner = self
            .owners
            .get(local)
            .is_none_or(|owner| owner.as_deref() == Some(iri));
        if is_owner && is_bare(local) {
            return local.to_owned();
        }
        self.prefixes
            .iter()
            .find_map(|(name, namespace)| {
                let local = iri.strip_prefix(namespace).filter(|local| is_word(local))?;
                Some(format!("{name}:{local}"))
            })
            .unwrap_or_else(|| format!("<{iri}>"))
    }
}

impl Ontology {
    /// Labels where most names are serial numbers, as in the OBO ontologies.
    pub(crate) fn natural_style(&self) -> NameStyle {
        let entities = || self.entities.iter().filter(|(iri, _)| !is_reserved(iri));
        let opaque = entities()
            .filter(|(iri, entity)| !entity.labels.is_empty() && is_opaque(local_name(iri)))
            .count();
        if opaque * 2 > entities().count() {
            NameStyle::Labels
        } else {
            NameStyle::Names
        }
    }

    /// A download is kept under a hash, so it goes by the end of its IRI.
    pub(crate) fn file_title(&self, index: usize) -> String {
        let is_fetched = |import: &&Import| {
            import.target == Some(index)
                && matches!(import.resolution, Resolution::Cache | Resolution::Download)
        };
        if let Some(import) = self.imports.iter().find(is_fetched) {
            return local_name(import.iri.trim_end_matches(['/', '#'])).to_owned();
        }
        file_name(&self.files[index].path)
    }
}

/// A name such as `RO_0002131`, which tells a person nothing.
pub(crate) fn is_opaque(local_name: &str) -> bool {
    local_name.chars().filter(char::is_ascii_digit).count() > 3
}

/// What follows the last `#`, `/` or `:`.
pub(crate) fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/', ':']).next().unwrap_or(iri)
}

fn is_word(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with('-')
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || c == '_' || c == '-')
}

/// Whether the text can stand alone without being taken for a number or a keyword.
fn is_bare(text: &str) -> bool {
    const KEYWORDS: [&str; 12] = [
        "and", "or", "not", "some", "only", "value", "min", "max", "exactly", "inverse", "Self",
        "o",
    ];
    is_word(text) && !text.starts_with(|c: char| c.is_ascii_digit()) && !KEYWORDS.contains(&text)
}
