//! An ontology as it was read, with an account of whatever was not.

mod annotations;
mod canonical;
mod names;
pub(crate) mod profile;
mod render;
mod signature;
pub(crate) mod summary;

pub(crate) mod vocab;
pub(crate) mod write;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use horned_owl::model::{
    ArcStr, Build, ClassExpression, Component, DataProperty, HasKey, Literal,
    ObjectPropertyExpression, SubObjectPropertyExpression,
};
use serde::Serialize;

use crate::results::{Remark, WhyUnread};
pub(crate) use annotations::Annotations;
pub(crate) use canonical::canonical;
pub(crate) use names::{NameStyle, Names, is_opaque, local_name};
pub(crate) use render::Notation;
pub(crate) use signature::signature;

/// One axiom in horned-owl's model, without its annotations.
pub(crate) type Axiom = Component<ArcStr>;

/// Ontology files and their imports, merged.
#[derive(Clone, Debug, Default)]
pub struct Ontology {
    /// Every axiom but the plain facts: SWRL rules, the axioms of annotation properties and the
    /// other assertions too. No repeats; the order is stable.
    pub(crate) tbox: Vec<Sourced>,
    /// Plain facts (see [`is_fact`]). They are data.
    pub(crate) assertions: Vec<Sourced>,
    /// Annotation assertions. They are data too.
    pub(crate) annotations: Annotations,
    /// How many facts were left out because their value is of the wrong kind for their property.
    pub(crate) ill_typed_facts: usize,
    /// Every entity that is declared or used in a logical axiom, by IRI.
    pub(crate) entities: BTreeMap<String, Entity>,
    /// Prefix name, without its colon, to namespace.
    pub(crate) prefixes: BTreeMap<String, String>,
    pub(crate) files: Vec<SourceFile>,
    /// Those of the files that are data, and give only their assertions that are not plain facts.
    pub(crate) data_files: Vec<usize>,
    /// Parts that are absent from `tbox` and could carry meaning. Each one blocks "complete" for
    /// what it could matter to.
    pub(crate) unread: Vec<Unread>,
    /// Imports that the user left out on purpose. Every verdict states them.
    pub(crate) excluded_imports: Vec<String>,
    pub(crate) imports: Vec<Import>,
    /// Choices made while reading that lose no meaning, but that the user may want to check.
    pub(crate) notes: Vec<Note>,
    /// Kinds that no file declares, and that were taken from use.
    pub(crate) inferred: Vec<(String, Kind)>,
    /// The TBox of the RDF files as their authors spelt it, in N-Triples.
    pub(crate) stated_triples: String,
    /// The axioms whose triples have something that the standard mapping would not write.
    pub(crate) spellings: BTreeMap<Axiom, Spelling>,
}

impl Ontology {
    /// Each IRI once.
    pub(crate) fn missing_imports(&self) -> Vec<String> {
        let missing = self
            .imports
            .iter()
            .filter(|it| it.resolution == Resolution::Missing);
        let iris: BTreeSet<&String> = missing.map(|it| &it.iri).collect();
        iris.into_iter().cloned().collect()
    }
}

/// A way to write an axiom in RDF that some rule engines do not match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// A list of one operand, or of two disjoint ones.
    ShortList,
    /// A cardinality with `owl:onDataRange rdfs:Literal`.
    QualifiedByLiteral,
    /// A key, said as an inverse functional property with literal values.
    InverseFunctional,
    /// An equivalence, said as `owl:sameAs`.
    SameAs,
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
    pub format: Format,
    pub ontology_iri: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Unread {
    /// An index into [`Ontology::files`].
    pub file: usize,
    /// The triple or the import, as text.
    pub what: String,
    pub why: WhyUnread,
    pub extent: Extent,
}

/// What an unread part could say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Anything about these IRIs, short of making two individuals equal.
    Names(Vec<String>),
    Anything,
}

#[derive(Clone, Debug)]
pub(crate) struct Note {
    /// An index into [`Ontology::files`].
    pub file: usize,
    pub text: Remark,
}

#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub iri: String,
    /// The importing file, as an index into [`Ontology::files`].
    pub file: usize,
    pub resolution: Resolution,
    /// The imported file, if there is one.
    pub target: Option<usize>,
}

/// How an import was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Resolution {
    /// A file that had been read already has this ontology IRI.
    Loaded,
    Catalog,
    Beside,
    Mapping,
    /// The IRI is a `file:` IRI.
    Path,
    Cache,
    Download,
    /// It is the vocabulary of RDF, RDFS, OWL or SWRL, whose meaning is built in.
    Builtin,
    Excluded,
    Missing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Format {
    RdfXml,
    Turtle,
    NTriples,
    #[serde(rename = "trig")]
    TriG,
    NQuads,
    JsonLd,
    Obo,
    OwlXml,
    Functional,
    Manchester,
}

impl Format {
    pub(crate) fn is_rdf(self) -> bool {
        matches!(
            self,
            Self::RdfXml | Self::Turtle | Self::NTriples | Self::TriG | Self::NQuads | Self::JsonLd
        )
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::RdfXml => "RDF/XML",
            Self::Turtle => "Turtle",
            Self::NTriples => "N-Triples",
            Self::TriG => "TriG",
            Self::NQuads => "N-Quads",
            Self::Obo => "OBO",
            Self::JsonLd => "JSON-LD",
            Self::OwlXml => "OWL/XML",
            Self::Functional => "functional syntax",
            Self::Manchester => "Manchester syntax",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Kind {
    Class,
    Datatype,
    ObjectProperty,
    DataProperty,
    AnnotationProperty,
    Individual,
}

impl Kind {
    pub(crate) const ALL: [Self; 6] = [
        Self::Class,
        Self::Datatype,
        Self::ObjectProperty,
        Self::DataProperty,
        Self::AnnotationProperty,
        Self::Individual,
    ];
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Class => "class",
            Self::Datatype => "datatype",
            Self::ObjectProperty => "object property",
            Self::DataProperty => "data property",
            Self::AnnotationProperty => "annotation property",
            Self::Individual => "individual",
        })
    }
}

impl Entity {
    pub(crate) fn is_logical_property(&self) -> bool {
        self.is_object_property || self.is_data_property
    }

    /// Whether it is a property that can have such a value. An annotation property can have any.
    pub(crate) fn takes(&self, is_literal: bool) -> bool {
        let is_of_kind = if is_literal {
            self.is_data_property
        } else {
            self.is_object_property
        };
        is_of_kind || self.is_annotation_property
    }

    pub(crate) fn is(&self, kind: Kind) -> bool {
        match kind {
            Kind::Class => self.is_class,
            Kind::Datatype => self.is_datatype,
            Kind::ObjectProperty => self.is_object_property,
            Kind::DataProperty => self.is_data_property,
            Kind::AnnotationProperty => self.is_annotation_property,
            Kind::Individual => self.is_individual,
        }
    }

    pub(crate) fn add(&mut self, kind: Kind) {
        *match kind {
            Kind::Class => &mut self.is_class,
            Kind::Datatype => &mut self.is_datatype,
            Kind::ObjectProperty => &mut self.is_object_property,
            Kind::DataProperty => &mut self.is_data_property,
            Kind::AnnotationProperty => &mut self.is_annotation_property,
            Kind::Individual => &mut self.is_individual,
        } = true;
    }
}

/// Whether data could state it: a member of a named class, a value of a property, or that
/// individuals are the same or different. What is false by itself is not a fact.
pub(crate) fn is_fact(axiom: &Axiom) -> bool {
    match axiom {
        Component::ClassAssertion(a) => {
            matches!(&a.ce, ClassExpression::Class(class) if !class.is_nothing())
        }
        Component::ObjectPropertyAssertion(a) => {
            let (ObjectPropertyExpression::ObjectProperty(property)
            | ObjectPropertyExpression::InverseObjectProperty(property)) = &a.ope;
            &*property.0 != vocab::owl::BOTTOM_OBJECT_PROPERTY
        }
        Component::DataPropertyAssertion(a) => &*a.dp.0 != vocab::owl::BOTTOM_DATA_PROPERTY,
        Component::SameIndividual(_) | Component::DifferentIndividuals(_) => true,
        _ => false,
    }
}

/// A difference of three or more is no single triple of data, so engines get it with the TBox.
pub(crate) fn is_all_different(axiom: &Axiom) -> bool {
    matches!(axiom, Component::DifferentIndividuals(a) if a.0.len() > 2)
}

pub(crate) fn is_declaration(axiom: &Axiom) -> bool {
    matches!(
        axiom,
        Component::DeclareClass(_)
            | Component::DeclareDatatype(_)
            | Component::DeclareObjectProperty(_)
            | Component::DeclareDataProperty(_)
            | Component::DeclareAnnotationProperty(_)
            | Component::DeclareNamedIndividual(_)
    )
}

/// Whether the axiom is about an annotation property.
pub(crate) fn is_annotation_axiom(axiom: &Axiom) -> bool {
    matches!(
        axiom,
        Component::SubAnnotationPropertyOf(_)
            | Component::AnnotationPropertyDomain(_)
            | Component::AnnotationPropertyRange(_)
    )
}

/// `p`, if the axiom puts it under `rdf:type`.
pub(crate) fn typing_property(axiom: &Axiom) -> Option<&str> {
    let (sub, sup) = match axiom {
        Component::SubAnnotationPropertyOf(a) => (&a.sub.0, &a.sup.0),
        Component::SubObjectPropertyOf(a) => match &a.sub {
            SubObjectPropertyExpression::ObjectPropertyExpression(sub) => {
                (&sub.as_property()?.0, &a.sup.as_property()?.0)
            }
            SubObjectPropertyExpression::ObjectPropertyChain(_) => return None,
        },
        _ => return None,
    };
    (&**sup == vocab::rdf::TYPE).then_some(sub)
}

pub(crate) fn literal(value: &oxrdf::Literal, build: &Build<ArcStr>) -> Literal<ArcStr> {
    let literal = value.value().to_owned();
    match value.language() {
        Some(lang) => Literal::Language {
            literal,
            lang: lang.to_owned(),
        },
        None => Literal::Datatype {
            literal,
            datatype_iri: build.iri(value.datatype().as_str()),
        },
    }
}

/// What it means for literal values that a property is inverse functional.
pub(crate) fn inverse_functional_key(property: DataProperty<ArcStr>) -> Axiom {
    HasKey {
        ce: Build::new_arc().class(vocab::owl::THING).into(),
        vpe: vec![property.into()],
    }
    .into()
}
