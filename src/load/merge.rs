//! Parsed files to one ontology.

use std::collections::{BTreeMap, BTreeSet};

use horned_owl::io::ofn::writer::AsFunctional;
use horned_owl::model::{AnonymousIndividual, ArcStr, Component};
use horned_owl::visitor::mutable::{VisitMut, WalkMut};
use oxrdf::{NamedOrBlankNode, Term, Triple};

use super::error::{Fault, LoadError};
use super::imports::Closure;
use super::limits::guarded;
use super::rdf::{self, Graph};
use super::retype::{extent, retype};
use super::{facets, subjects};
use crate::owl::vocab::{is_language_class, is_reserved, rdf::TYPE, rdfs};
use crate::owl::write::annotation_triple;
use crate::owl::{
    Axiom, Entity, Format, Kind, Note, Ontology, Resolution, SourceFile, Sourced, Unread,
    canonical, is_annotation_axiom, is_declaration, is_fact, signature,
};
use crate::results::{Excerpt, Remark, TermKind, WhyUnread};

const SKOS_LABEL: &str = "http://www.w3.org/2004/02/skos/core#prefLabel";

#[derive(Default)]
struct Merger {
    ontology: Ontology,
    graph: Graph,
    axioms: Vec<Sourced>,
    anonymous: BTreeMap<(usize, ArcStr), usize>,
    /// By IRI. The lowest is preferred.
    labels: BTreeMap<String, BTreeSet<(LabelRank, String)>>,
    /// The annotation assertions of the files that are not RDF, each with its file.
    annotations: Vec<(usize, Triple)>,
    /// By file, the annotation properties with a domain or range that gives no answers.
    idle: BTreeMap<usize, BTreeSet<String>>,
    /// By file, the facts whose value is of the wrong kind for their property.
    ill_typed_facts: BTreeMap<usize, Vec<String>>,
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
    merger.ontology.data_files = closure.data_files;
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
        let unread = document
            .unread
            .into_iter()
            .map(|(what, why, extent)| Unread {
                file: index,
                what,
                why,
                extent,
            });
        merger.ontology.unread.extend(unread);
        merger.graph.add_file(index, document.triples);
        document
            .components
            .into_iter()
            .for_each(|component| merger.add_component(index, component));
    }
    merger.finish()
}

impl Merger {
    fn note(&mut self, file: usize, text: Remark) {
        self.ontology.notes.push(Note { file, text });
    }

    fn add_component(&mut self, file: usize, mut component: Axiom) {
        if is_declaration(&component) {
            return signature(&component, |iri, kind| {
                let entity = self.ontology.entities.entry(iri.to_owned());
                entity.or_default().add(kind);
            });
        }
        WalkMut::new(KeepApart {
            file,
            numbers: &mut self.anonymous,
        })
        .component(&mut component);
        if let Component::Rule(rule) = &mut component {
            subjects::settle(rule);
        }
        if matches!(component, Component::AnnotationAssertion(_)) {
            component = canonical(component);
        }
        match component {
            Component::AnnotationAssertion(assertion) => {
                self.add_annotation(file, annotation_triple(&assertion))
            }
            axiom if is_vacuous(&axiom) => {}
            axiom => self.axioms.push(Sourced { axiom, file }),
        }
    }

    fn add_annotation(&mut self, file: usize, triple: Triple) {
        if let (NamedOrBlankNode::NamedNode(subject), Term::Literal(value)) =
            (&triple.subject, &triple.object)
        {
            let language = value.language().unwrap_or_default();
            self.add_label(
                subject.as_str(),
                triple.predicate.as_str(),
                value.value(),
                language,
            );
        }
        self.annotations.push((file, triple));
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
        self.add_used_entities(0, &BTreeSet::new());
        let annotations = if self.ontology.files.iter().any(|file| file.format.is_rdf()) {
            self.read_triples(&graph)?
        } else {
            Vec::new()
        };
        self.settle_annotation_axioms();
        self.keep_annotations(
            annotations
                .into_iter()
                .filter_map(|index| graph.triple(index)),
        );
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
            .partition(|sourced| is_fact(&sourced.axiom));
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
            let why = WhyUnread::UsedAgainstDeclaration { iri };
            unread.push(Unread {
                file: *file,
                what: axiom.as_functional().to_string(),
                why,
                extent: extent(axiom),
            });
            false
        });
    }

    /// Returns the annotation assertions, by their index among the triples.
    fn read_triples(&mut self, graph: &Graph) -> Result<Vec<usize>, LoadError> {
        let files = &self.ontology.files;
        let reading = guarded(|| Ok(rdf::read(graph, &self.ontology.entities)))
            .map_err(|fault| fault.in_file(&files[0].path))?
            .map_err(|(file, cause)| Fault::new(cause).in_file(&files[file].path))?;
        let first = self.axioms.len();
        self.axioms.extend(reading.axioms);
        self.add_used_entities(first, &reading.split_by_sort);
        for (iri, kind) in reading.implied_kinds {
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
        self.ontology.spellings = reading.spellings;
        for (file, predicates) in reading.unknown_annotations {
            let predicates = Excerpt::of(predicates.iter().map(|iri| format!("<{iri}>")));
            self.note(file, Remark::UnknownAnnotations(predicates));
        }
        self.idle.extend(reading.idle);
        self.ill_typed_facts.extend(reading.ill_typed_facts);
        Ok(reading.annotations)
    }

    /// The properties in `split_by_sort` are annotation properties, whatever the axioms call them.
    fn add_used_entities(&mut self, first: usize, split_by_sort: &BTreeSet<String>) {
        let axioms = std::mem::take(&mut self.axioms);
        for sourced in axioms[first..]
            .iter()
            .filter(|sourced| !is_annotation_axiom(&sourced.axiom))
        {
            signature(&sourced.axiom, |iri, kind| match kind {
                Kind::ObjectProperty | Kind::DataProperty if split_by_sort.contains(iri) => {
                    self.add_inferred(iri, Kind::AnnotationProperty);
                }
                _ => self.add_inferred(iri, kind),
            });
        }
        self.axioms = axioms;
    }

    /// Comes last, as these axioms do not say which of their names are datatypes or logical properties.
    fn settle_annotation_axioms(&mut self) {
        let mut axioms = std::mem::take(&mut self.axioms);
        axioms.retain(|Sourced { axiom, file }| {
            let (property, class) = match axiom {
                Component::AnnotationPropertyDomain(a) => (&a.ap, &a.iri),
                Component::AnnotationPropertyRange(a) => (&a.ap, &a.iri),
                _ => return true,
            };
            let entity = self.ontology.entities.get(&**class);
            let is_idle = is_language_class(class)
                || entity.is_some_and(|entity| entity.is_datatype && !entity.is_class);
            if is_idle {
                self.idle
                    .entry(*file)
                    .or_default()
                    .insert(property.0.to_string());
            }
            !is_idle
        });
        for sourced in axioms
            .iter()
            .filter(|sourced| is_annotation_axiom(&sourced.axiom))
        {
            signature(&sourced.axiom, |iri, kind| {
                let entity = self.ontology.entities.get(iri);
                let is_logical = iri == TYPE || entity.is_some_and(Entity::is_logical_property);
                if kind != Kind::AnnotationProperty || !is_logical {
                    self.add_inferred(iri, kind);
                }
            });
        }
        self.axioms = axioms;
    }

    fn keep_annotations(&mut self, from_rdf: impl Iterator<Item = Triple>) {
        let others = std::mem::take(&mut self.annotations).into_iter();
        let well_typed = others.filter_map(|(file, triple)| {
            let entity = self.ontology.entities.get(triple.predicate.as_str());
            if entity.is_some_and(|entity| {
                entity.is_logical_property() && !entity.takes(triple.object.is_literal())
            }) {
                self.ill_typed_facts
                    .entry(file)
                    .or_default()
                    .push(triple.to_string());
                return None;
            }
            Some(triple)
        });
        self.ontology.annotations = from_rdf.chain(well_typed).collect();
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
        let mut facets = BTreeMap::<usize, BTreeSet<String>>::new();
        for Sourced { axiom, file } in self.axioms.iter().filter(|it| !is_fact(&it.axiom)) {
            for facet in facets::ill_typed(axiom) {
                facets.entry(*file).or_default().insert(facet);
            }
        }
        for (file, facets) in facets {
            self.note(
                file,
                Remark::IllTypedFacets(Excerpt::of(facets.into_iter())),
            );
        }
        for (file, facts) in std::mem::take(&mut self.ill_typed_facts) {
            self.ontology.ill_typed_facts += facts.len();
            self.note(file, Remark::IllTypedFacts(Excerpt::of(facts.into_iter())));
        }
        for (file, properties) in std::mem::take(&mut self.idle) {
            let properties = Excerpt::of(properties.iter().map(|iri| format!("<{iri}>")));
            self.note(file, Remark::IdleDomainsAndRanges(properties));
        }
        let object = (Kind::ObjectProperty, TermKind::ObjectProperty);
        let data = (Kind::DataProperty, TermKind::DataProperty);
        let annotation = (Kind::AnnotationProperty, TermKind::AnnotationProperty);
        for kinds in [[object, data], [annotation, object], [annotation, data]] {
            let entities = self.ontology.entities.iter().filter(|(iri, entity)| {
                kinds.iter().all(|&(kind, _)| entity.is(kind)) && !is_reserved(iri)
            });
            let both: Vec<String> = entities.map(|(iri, _)| format!("<{iri}>")).collect();
            if !both.is_empty() {
                let (kinds, properties) =
                    (kinds.map(|(_, kind)| kind), Excerpt::of(both.into_iter()));
                self.note(0, Remark::Punned { kinds, properties });
            }
        }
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
