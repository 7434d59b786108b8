//! What the readers of horned-owl have in common.

use horned_owl::error::{HornedError, Location};
use horned_owl::model::{AnnotatedComponent, ArcStr, Component, MutableOntology, Ontology};

use super::Document;
use crate::load::error::{Fault, excerpt};
use crate::owl::Format;

/// Components in the order of the file, where horned-owl's own ontologies hash them.
#[derive(Default)]
pub(super) struct Components(Vec<AnnotatedComponent<ArcStr>>);

impl IntoIterator for Components {
    type Item = AnnotatedComponent<ArcStr>;
    type IntoIter = std::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl Ontology<ArcStr> for Components {
    type ComponentIter<'c> = std::slice::Iter<'c, AnnotatedComponent<ArcStr>>;

    fn iter(&self) -> Self::ComponentIter<'_> {
        self.0.iter()
    }
}

impl MutableOntology<ArcStr> for Components {
    fn insert<C: Into<AnnotatedComponent<ArcStr>>>(&mut self, component: C) -> bool {
        self.0.push(component.into());
        true
    }

    fn take(
        &mut self,
        component: &AnnotatedComponent<ArcStr>,
    ) -> Option<AnnotatedComponent<ArcStr>> {
        let index = self.0.iter().position(|own| own == component)?;
        Some(self.0.remove(index))
    }
}

pub(super) fn document<'a>(
    format: Format,
    components: Components,
    prefixes: impl Iterator<Item = (&'a String, &'a String)>,
) -> Document {
    let mut document = Document::new(format);
    document.prefixes = prefixes
        .map(|(name, namespace)| (name.clone(), namespace.clone()))
        .collect();
    for annotated in components {
        match annotated.component {
            Component::OntologyID(id) => document
                .iris
                .extend(id.iri.iter().chain(&id.viri).map(ToString::to_string)),
            Component::Import(import) => document.imports.push(import.0.to_string()),
            Component::DocIRI(_) | Component::OntologyAnnotation(_) => {}
            component => document.components.push(component),
        }
    }
    document
}

/// `text` is what the reader was given. Tidying keeps every line where it was.
pub(super) fn fault(error: &HornedError, text: &str, format: Format) -> Fault {
    let (cause, location) = match error {
        HornedError::ParserError(cause, location) => (cause.to_string(), location),
        HornedError::ValidityError(cause, location) => (cause.clone(), location),
        other => (other.to_string(), &Location::Unknown),
    };
    // A grammar's message draws the line and lists its own rule names, which tell the user nothing.
    let cause = if cause.contains("= expected") {
        "unexpected text"
    } else {
        &cause
    };
    let cause = format!("it is not valid {format}: {cause}");
    let offset = match location {
        Location::BytePosition(offset) => *offset as usize,
        Location::ByteSpan(span) => span.start as usize,
        Location::Unknown => return Fault::new(cause),
    };
    match text
        .get(offset..)
        .map(excerpt)
        .filter(|found| !found.is_empty() && format != Format::OwlXml)
    {
        Some(found) => Fault::at(text, offset, format!("{cause}, at `{found}`")),
        None => Fault::at(text, offset, cause),
    }
}
