//! Parsed files to one ontology.

use std::collections::{BTreeMap, BTreeSet};

use horned_owl::io::ofn::writer::AsFunctional;
use horned_owl::model::{
    AnnotationSubject, AnnotationValue, AnonymousIndividual, ArcStr, Component, Literal,
};
use horned_owl::visitor::mutable::{VisitMut, WalkMut};

use super::error::{Fault, LoadError};
use super::imports::Closure;
use super::limits::guarded;
use super::rdf::{self, Graph};
use super::retype::retype;
use crate::owl::vocab::{is_reserved, rdfs};
use crate::owl::{
    Axiom, Format, Kind, Note, Ontology, Resolution, SourceFile, Sourced, Unread, canonical,
    is_annotation, is_assertion, is_declaration, signature,
};

const SKOS_LABEL: &str = "http://www.w3.org/2004/02/skos/core#prefLabel";

#[derive(Default)]
struct Merger {
    ontology: Ontology,
    graph: Graph,
    axioms: Vec<Sourced>,
    anonymous: BTreeMap<(usize, ArcStr), usize>,
    /// By IRI. The lowest is preferred.
    labels: BTreeMap<String, BTreeSet<(LabelRank, String)>>,
    described_annotations: BTreeMap<usize, BTreeSet<String>>,
}

/// English or no language before others, then `rdfs:label` before SKOS, then by language.
type LabelRank = (bool, bool, String);

pub(super) fn merge(closure: Closure<'_>) -> Result<Ontology, LoadError> {
    let mut merger = Merger::default();
    let excluded = closure
        .imports
        .iter()
        .filter(|import| import.resolution == Resolution::Excluded);
    merger.ontology.excluded_imports = excluded
        .map(|import| import.iri.clone())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    merger.ontology.imports = closure.imports;
    merger.ontology.unread = closure.missing;
    for (index, file) in closure.files.into_iter().enumerate() {
        let document = file.document;
        let ontology_iri = document.iris.into_iter().next();
        merger.ontology.files.push(SourceFile {
            path: file.path,
            sha256: file.sha256,
            format: document.format,
            ontology_iri,
        });
        for (name, namespace) in document.prefixes {
            merger.ontology.prefixes.entry(name).or_insert(namespace);
        }
        for text in BTreeSet::from_iter(document.notes) {
            merger.note(index, text);
        }
        merger.graph.add_file(index, document.triples);
        document
            .components
            .into_iter()
            .for_each(|component| merger.add_component(index, component));
    }
    merger.finish()
}

impl Merger {
    fn note(&mut self, file: usize, text: String) {
        self.ontology.notes.push(Note { file, text });
    }

    fn add_component(&mut self, file: usize, mut component: Axiom) {
        match &component {
            _ if is_declaration(&component) => {
                signature(&component, |iri, kind| {
                    self.ontology
                        .entities
                        .entry(iri.to_owned())
                        .or_default()
                        .add(kind)
                });
            }
            Component::AnnotationAssertion(assertion) => {
                if let (AnnotationSubject::IRI(subject), AnnotationValue::Literal(value)) =
                    (&assertion.subject, &assertion.ann.av)
                {
                    let language = if let Literal::Language { lang, .. } = value {
                        lang
                    } else {
                        ""
                    };
                    self.add_label(subject, &assertion.ann.ap, value.literal(), language);
                }
            }
            _ if is_annotation(&component) => {
                signature(&component, |iri, _| {
                    if !is_reserved(iri) {
                        self.described_annotations
                            .entry(file)
                            .or_default()
                            .insert(iri.to_owned());
                    }
                });
            }
            _ if is_vacuous(&component) => {}
            _ => {
                WalkMut::new(KeepApart {
                    file,
                    numbers: &mut self.anonymous,
                })
                .component(&mut component);
                self.axioms.push(Sourced {
                    axiom: component,
                    file,
                });
            }
        }
    }

    fn add_label(&mut self, subject: &str, property: &str, text: &str, language: &str) {
        if (property == rdfs::LABEL || property == SKOS_LABEL) && !text.trim().is_empty() {
            let language = language.to_ascii_lowercase();
            let is_foreign = !matches!(language.split('-').next(), Some("" | "en"));
            let rank = (is_foreign, property == SKOS_LABEL, language);
            self.labels
                .entry(subject.to_owned())
                .or_default()
                .insert((rank, text.trim().to_owned()));
        }
    }

    fn finish(mut self) -> Result<Ontology, LoadError> {
        let graph = std::mem::take(&mut self.graph);
        graph.declare(&mut self.ontology.entities);
        self.retype_manchester();
        self.add_used_entities(0);
        if self.ontology.files.iter().any(|file| file.format.is_rdf()) {
            self.read_triples(&graph)?;
        }
        drop(graph);
        self.ontology.inferred.sort();
        self.attach_labels();
        self.note_doubts();

        let mut axioms: Vec<Sourced> = self
            .axioms
            .into_iter()
            .map(|Sourced { axiom, file }| Sourced {
                axiom: canonical(axiom),
                file,
            })
            .collect();
        // Of repeats, one from an RDF file is kept, so that it is not written for a reasoner twice.
        let rank = |sourced: &Sourced| {
            (
                !self.ontology.files[sourced.file].format.is_rdf(),
                sourced.file,
            )
        };
        axioms.sort_unstable_by(|left, right| {
            left.axiom
                .cmp(&right.axiom)
                .then_with(|| rank(left).cmp(&rank(right)))
        });
        axioms.dedup_by(|later, earlier| later.axiom == earlier.axiom);
        (self.ontology.assertions, self.ontology.tbox) = axioms
            .into_iter()
            .partition(|sourced| is_assertion(&sourced.axiom));
        Ok(self.ontology)
    }

    fn retype_manchester(&mut self) {
        let Ontology {
            files,
            entities,
            unread,
            ..
        } = &mut self.ontology;
        self.axioms.retain_mut(|Sourced { axiom, file }| {
            let is_manchester = files[*file].format == Format::Manchester;
            let Some(iri) = is_manchester.then(|| retype(axiom, entities)).flatten() else {
                return true;
            };
            let why = format!("<{iri}> is not used as it is declared.");
            unread.push(Unread {
                file: *file,
                what: axiom.as_functional().to_string(),
                why,
            });
            false
        });
    }

    fn read_triples(&mut self, graph: &Graph) -> Result<(), LoadError> {
        let files = &self.ontology.files;
        let reading = guarded(|| Ok(rdf::read(graph, &self.ontology.entities)))
            .map_err(|fault| fault.in_file(&files[0].path))?
            .map_err(|(file, cause)| Fault::new(cause).in_file(&files[file].path))?;
        let first = self.axioms.len();
        self.axioms.extend(reading.axioms);
        self.add_used_entities(first);
        for (iri, kind) in reading.plain_properties {
            self.add_inferred(&iri, kind);
        }
        for (subject, property, value) in graph.literals() {
            self.add_label(
                subject,
                property,
                value.value(),
                value.language().unwrap_or_default(),
            );
        }
        self.ontology.unread.extend(reading.unread);
        self.ontology.stated_triples = reading.stated;
        self.described_annotations
            .extend(reading.described_annotations);
        for (file, facts) in reading.ill_typed_facts {
            let text = "Facts whose value is of the wrong kind for their property were taken as annotations";
            self.note(file, format!("{text}: {}.", some_of(facts.into_iter())));
        }
        Ok(())
    }

    fn add_used_entities(&mut self, first: usize) {
        let axioms = std::mem::take(&mut self.axioms);
        for sourced in &axioms[first..] {
            signature(&sourced.axiom, |iri, kind| self.add_inferred(iri, kind));
        }
        self.axioms = axioms;
    }

    fn add_inferred(&mut self, iri: &str, kind: Kind) {
        if self
            .ontology
            .entities
            .get(iri)
            .is_some_and(|entity| entity.is(kind))
        {
            return;
        }
        self.ontology
            .entities
            .entry(iri.to_owned())
            .or_default()
            .add(kind);
        if kind != Kind::Individual && !is_reserved(iri) {
            self.ontology.inferred.push((iri.to_owned(), kind));
        }
    }

    fn attach_labels(&mut self) {
        for (iri, labels) in std::mem::take(&mut self.labels) {
            if let Some(entity) = self.ontology.entities.get_mut(&iri) {
                let mut seen = BTreeSet::new();
                entity.labels = labels
                    .into_iter()
                    .map(|(_, text)| text)
                    .filter(|text| seen.insert(text.clone()))
                    .collect();
            }
        }
    }

    fn note_doubts(&mut self) {
        for (file, properties) in std::mem::take(&mut self.described_annotations) {
            let text = "The domains, ranges and subproperties of annotation properties mean nothing in OWL 2, and were left out for";
            self.note(
                file,
                format!(
                    "{text} {}.",
                    some_of(properties.iter().map(|iri| format!("<{iri}>")))
                ),
            );
        }
        for kinds in [
            [Kind::ObjectProperty, Kind::DataProperty],
            [Kind::AnnotationProperty, Kind::ObjectProperty],
            [Kind::AnnotationProperty, Kind::DataProperty],
        ] {
            let entities = self.ontology.entities.iter().filter(|(iri, entity)| {
                kinds.iter().all(|&kind| entity.is(kind)) && !is_reserved(iri)
            });
            let both: Vec<String> = entities.map(|(iri, _)| format!("<{iri}>")).collect();
            if !both.is_empty() {
                let text = format!(
                    "Read both as {} and as {}, which OWL 2 DL does not allow",
                    kinds[0], kinds[1]
                );
                self.note(0, format!("{text}: {}.", some_of(both.into_iter())));
            }
        }
    }
}

/// The first few, and how many more there are.
pub(super) fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 5;
    let more = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if more == 0 {
        shown
    } else {
        format!("{shown} and {more} more")
    }
}

/// Whether the axiom relates fewer than two things, as OWL/XML lets it.
fn is_vacuous(axiom: &Axiom) -> bool {
    let operands = match axiom {
        Component::EquivalentClasses(a) => a.0.len(),
        Component::DisjointClasses(a) => a.0.len(),
        Component::EquivalentObjectProperties(a) => a.0.len(),
        Component::DisjointObjectProperties(a) => a.0.len(),
        Component::EquivalentDataProperties(a) => a.0.len(),
        Component::DisjointDataProperties(a) => a.0.len(),
        Component::SameIndividual(a) => a.0.len(),
        Component::DifferentIndividuals(a) => a.0.len(),
        _ => return false,
    };
    operands < 2
}

/// The same label in two files names two anonymous individuals.
struct KeepApart<'a> {
    file: usize,
    numbers: &'a mut BTreeMap<(usize, ArcStr), usize>,
}

impl VisitMut<ArcStr> for KeepApart<'_> {
    fn visit_anonymous_individual(&mut self, individual: &mut AnonymousIndividual<ArcStr>) {
        let next = self.numbers.len();
        let number = self
            .numbers
            .entry((self.file, individual.0.clone()))
            .or_insert(next);
        individual.0 = format!("_:a{number}").into();
    }
}
