//! Finds the entity that a user means by a name.

use crate::logic::Kind;
use crate::owl::vocab::{STANDARD_PREFIXES, is_plain_property, owl};
use crate::owl::{Entity, Ontology, is_opaque, local_name};
use crate::results::{QueryWarning, TermKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Class,
    Property,
    ClassOrProperty,
    Individual,
    Datatype,
}

impl Wanted {
    fn admits(self, entity: &Entity) -> bool {
        let is_property = entity.is_logical_property() || entity.is_annotation_property;
        match self {
            Self::Class => entity.is_class,
            Self::Property => is_property,
            Self::ClassOrProperty => entity.is_class || is_property,
            Self::Individual => entity.is_individual,
            Self::Datatype => entity.is_datatype,
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Class => "class",
            Self::Property => "property",
            Self::ClassOrProperty => "class or property",
            Self::Individual => "individual",
            Self::Datatype => "datatype",
        }
    }
}

pub(crate) struct Resolver<'a>(pub &'a Ontology);

impl Resolver<'_> {
    /// The ontology's prefixes come last, and so win.
    pub(super) fn prefixes(&self) -> impl DoubleEndedIterator<Item = (&str, &str)> {
        STANDARD_PREFIXES.into_iter().chain(
            self.0
                .prefixes
                .iter()
                .map(|(name, iri)| (name.as_str(), iri.as_str())),
        )
    }

    /// An annotation property is of both kinds of property.
    pub(crate) fn has(&self, iri: &str, kind: Kind) -> bool {
        self.0.entities.get(iri).is_some_and(|entity| match kind {
            Kind::Class => entity.is_class,
            Kind::ObjectProperty => entity.takes(false),
            Kind::DataProperty => entity.takes(true),
            _ => false,
        })
    }

    /// A mistyped IRI has no axioms, so every reasoner would look complete for it.
    pub(super) fn warning(&self, iri: &str, kind: Kind) -> Option<QueryWarning> {
        let is_annotation =
            || is_plain_property(iri) || self.0.annotations.properties().any(|own| own == iri);
        if iri == owl::THING || self.has(iri, kind) || (kind != Kind::Class && is_annotation()) {
            return None;
        }
        let (wanted, kind) = match kind {
            Kind::Class => (Wanted::Class, TermKind::Class),
            _ => (Wanted::Property, TermKind::Property),
        };
        let nearest = self.nearest(local_name(iri), wanted);
        Some(QueryWarning::UnknownName {
            iri: iri.to_owned(),
            kind,
            nearest: nearest.into_iter().cloned().collect(),
        })
    }

    /// The IRI of a class or property, named as in a rule query.
    pub(crate) fn class_or_property(&self, name: &str) -> Result<String, String> {
        self.resolve(name.trim(), Wanted::ClassOrProperty)
    }

    /// One of the ontology's, or of these others.
    pub(super) fn individual(&self, name: &str, others: &[&str]) -> Result<String, String> {
        let own = self.resolve(name, Wanted::Individual);
        let fitting = others
            .iter()
            .copied()
            .filter(|it| local_name(it) == name && own.as_deref() != Ok(it));
        match (
            Vec::from_iter(own.iter().map(String::as_str).chain(fitting)).as_slice(),
            others,
        ) {
            ([iri], _) => Ok((*iri).to_owned()),
            ([], []) => own,
            ([], _) if name.contains([':', '\'']) => own,
            ([], _) => {
                let near = others
                    .iter()
                    .map(|it| local_name(it))
                    .map(|it| (strsim::jaro_winkler(name, it), it));
                let nearest = near
                    .filter(|it| it.0 > 0.75)
                    .max_by(|a, b| a.0.total_cmp(&b.0));
                let nearest = suggestion(&Vec::from_iter(nearest.map(|it| it.1.to_owned())));
                Err(format!(
                    "neither the data nor the ontology has an individual {name}.{nearest}"
                ))
            }
            (several, _) => Err(ambiguous(name, several.iter().copied().take(5))),
        }
    }

    /// `name` is a local name, a prefixed name, an `<IRI>` or a `'label'`.
    pub(super) fn resolve(&self, name: &str, wanted: Wanted) -> Result<String, String> {
        let checked = |iri: String| match oxiri::Iri::parse(iri.as_str()) {
            Ok(_) => Ok(iri),
            Err(error) => Err(format!("<{iri}> is not a valid IRI: {error}")),
        };
        if let Some(iri) = name
            .strip_prefix('<')
            .and_then(|rest| rest.strip_suffix('>'))
        {
            return checked(iri.to_owned());
        }
        let label = name
            .strip_prefix('\'')
            .and_then(|rest| rest.strip_suffix('\''))
            .map(unescaped);
        if let (None, Some((prefix, local))) = (&label, name.split_once(':')) {
            return match self.prefixes().rfind(|(known, _)| *known == prefix) {
                Some((_, namespace)) => checked(format!("{namespace}{local}")),
                None => Err(format!(
                    "the ontology has no prefix \"{prefix}:\". Write the name without it, or as an <IRI>"
                )),
            };
        }
        // Lacuna shows a label of one word without quotes, unless that is somebody's name.
        let is_name = name == "Thing" || self.0.entities.keys().any(|iri| local_name(iri) == name);
        let is_meant = |iri: &str, entity: &Entity| match &label {
            Some(label) => entity.labels.contains(label),
            None if !is_name => entity.labels.iter().any(|label| label == name),
            None => local_name(iri) == name,
        };
        let meant: Vec<(&String, &Entity)> = self
            .0
            .entities
            .iter()
            .filter(|(iri, entity)| is_meant(iri, entity))
            .collect();
        let fitting: Vec<&String> = meant
            .iter()
            .filter(|(_, entity)| wanted.admits(entity))
            .map(|(iri, _)| *iri)
            .collect();
        match (fitting.as_slice(), wanted) {
            ([iri], _) => Ok((*iri).clone()),
            ([], Wanted::Class) if name == "Thing" => Ok(owl::THING.to_owned()),
            ([], Wanted::Class) if meant.iter().any(|(_, e)| Wanted::Property.admits(e)) => {
                Err(format!("{name} is a property, so it takes two arguments"))
            }
            ([], Wanted::Property) if meant.iter().any(|(_, e)| e.is_class) => {
                Err(format!("{name} is a class, so it takes one argument"))
            }
            ([], _) => {
                let near = self.nearest(label.as_deref().unwrap_or(name), wanted);
                let near: Vec<String> = near
                    .iter()
                    .map(|iri| self.spelling(iri, label.is_some()))
                    .collect();
                let hint = match wanted {
                    Wanted::Individual => {
                        " A variable starts with ?, and any other individual is written as an <IRI>."
                    }
                    _ => "",
                };
                Err(format!(
                    "the ontology has no {} {name}.{}{hint}",
                    wanted.noun(),
                    suggestion(&near)
                ))
            }
            (several, _) => Err(ambiguous(name, several.iter().map(|it| it.as_str()))),
        }
    }

    fn spelling(&self, iri: &str, prefer_label: bool) -> String {
        let local = local_name(iri);

        match self.0.entities[iri].labels.first() {
            Some(label) if prefer_label || is_opaque(local) => format!("'{label}'"),
            _ => local.to_owned(),
        }
    }

    fn nearest(&self, name: &str, wanted: Wanted) -> Vec<&String> {
        let name = name.to_lowercase();
        let likeness = |other: &str| strsim::jaro_winkler(&name, &other.to_lowercase());
        let candidates = self
            .0
            .entities
            .iter()
            .filter(|(_, entity)| wanted.admits(entity));
        let mut scored: Vec<(f64, &String)> = candidates
            .map(|(iri, entity)| {
                (
                    entity
                        .labels
                        .iter()
                        .map(|l| likeness(l))
                        .fold(likeness(local_name(iri)), f64::max),
                    iri,
                )
            })
            .filter(|(score, _)| *score > 0.75)
            .collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().take(3).map(|(_, iri)| iri).collect()
    }
}

/// A quoted label's text. Only a quote and a backslash are escaped in it.
fn unescaped(label: &str) -> String {
    let parts: Vec<String> = label
        .split("\\\\")
        .map(|part| part.replace("\\'", "'"))
        .collect();
    parts.join("\\")
}

fn ambiguous<'a>(name: &str, iris: impl Iterator<Item = &'a str>) -> String {
    let iris = Vec::from_iter(iris.map(|iri| format!("<{iri}>")));
    format!("{name} is ambiguous. Write one of {}", iris.join(", "))
}

fn suggestion(names: &[String]) -> String {
    if names.is_empty() {
        String::new()
    } else {
        format!(" Did you mean {}?", names.join(" or "))
    }
}
