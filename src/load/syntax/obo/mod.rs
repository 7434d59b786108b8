//! OBO flat files, by the mapping of "OBO Flat File Format 1.4 Syntax and Semantics", section 5.
//!
//! horned-owl 4.0 has a reader, but it drops chains, cardinalities, `owl-axioms` and misspelt tags in
//! silence, and a verdict must account for every line.

mod ids;
mod lines;

use std::collections::BTreeSet;

use horned_owl::model::{
    self as m, AnnotationValue, ArcStr, ClassExpression as Ce, IRI, Literal,
    ObjectPropertyExpression as Ope, SubObjectPropertyExpression as Sub,
};
use rustc_hash::FxHashSet;

use self::ids::{Ids, OBO, OBO_IN_OWL, is_url};
use self::lines::{Clause, Frame, unescape};
use super::{Document, functional};
use crate::load::error::{Fault, excerpt};
use crate::owl::vocab::{owl, rdfs, xsd};
use crate::owl::{Axiom, Extent, Format};
use crate::results::{Excerpt, Remark, WhyUnread};

/// The tags that give axioms, in one kind of frame or another.
const LOGICAL_TAGS: [&str; 23] = [
    "is_a",
    "relationship",
    "intersection_of",
    "union_of",
    "equivalent_to",
    "disjoint_from",
    "instance_of",
    "domain",
    "range",
    "inverse_of",
    "transitive_over",
    "holds_over_chain",
    "equivalent_to_chain",
    "is_transitive",
    "is_symmetric",
    "is_asymmetric",
    "is_reflexive",
    "is_functional",
    "is_inverse_functional",
    "is_class_level",
    "import",
    "owl-axioms",
    "logical-definition-view-relation",
];

pub(super) fn is_obo(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    let is_frame = |line: &str| matches!(line, "[Term]" | "[Typedef]" | "[Instance]");
    let first = lines
        .find(|it| !it.is_empty() && !it.starts_with('!'))
        .unwrap_or_default();
    match first.split_once(": ") {
        Some(("format-version" | "data-version" | "ontology", _)) => true,
        Some((tag, _)) => {
            tag.chars()
                .all(|c| c.is_ascii_lowercase() || c == '-' || c == '_')
                && lines.any(is_frame)
        }
        None => is_frame(first),
    }
}

pub(super) fn parse(text: &str, base: &str) -> Result<Document, Fault> {
    let frames = lines::frames(text)?;
    let ids = Ids::new(&frames);
    let relations = |tag| {
        let with_tag = frames
            .iter()
            .filter(|it| it.kind == "Typedef" && it.is(tag));
        with_tag
            .flat_map(|it| it.values("id"))
            .map(|id| ids.iri(id))
            .collect()
    };
    let mut reader = Reader {
        text,
        metadata_tags: relations("is_metadata_tag"),
        class_level: relations("is_class_level"),
        ids: &ids,
        annotation_properties: BTreeSet::new(),
        document: Document::new(Format::Obo),
    };
    reader.header(&frames[0], base)?;
    for frame in &frames[1..] {
        reader.frame(frame)?;
    }
    let mut document = reader.document;
    let declared = reader.annotation_properties.into_iter();
    let declared =
        declared.map(|it| m::DeclareAnnotationProperty(m::AnnotationProperty(it)).into());
    document.components.extend(declared);
    let spaces = ids.spaces.iter().chain([(&"obo", &OBO)]);
    document.prefixes = spaces
        .map(|(&name, &iri)| (name.into(), iri.into()))
        .collect();
    document.prefixes.sort();
    Ok(document)
}

struct Reader<'a> {
    text: &'a str,
    ids: &'a Ids<'a>,
    /// The relations that are annotation properties.
    metadata_tags: FxHashSet<IRI<ArcStr>>,
    /// The relations that lead to a class itself, and not to one of its members.
    class_level: FxHashSet<IRI<ArcStr>>,
    /// Those that the tags stand for.
    annotation_properties: BTreeSet<IRI<ArcStr>>,
    document: Document,
}

impl Reader<'_> {
    fn add(&mut self, axiom: impl Into<Axiom>) {
        self.document.components.push(axiom.into());
    }

    fn fault(&self, clause: &Clause<'_>, wanted: &str) -> Fault {
        let (tag, value) = (clause.tag, excerpt(clause.value));
        let cause = format!("it is not valid OBO: `{tag}:` takes {wanted}, and has `{value}`");
        Fault::at(self.text, clause.offset, cause)
    }

    fn ids<const N: usize>(&self, clause: &Clause<'_>) -> Result<[IRI<ArcStr>; N], Fault> {
        let words = <[&str; N]>::try_from(clause.words()).ok();
        let words = words.filter(|it| !it.iter().any(|word| word.contains(['{', '"'])));
        let wanted = if N == 1 { "one id" } else { "two ids" };
        let words = words.ok_or_else(|| self.fault(clause, wanted))?;
        Ok(words.map(|id| self.ids.iri(id)))
    }

    fn leave_unread(&mut self, clause: &Clause<'_>, why: WhyUnread, extent: Extent) {
        let line = self.text[clause.offset..]
            .lines()
            .next()
            .unwrap_or_default();
        self.document.unread.push((excerpt(line), why, extent));
    }

    /// A tag that is not known is an annotation, unless it looks like one that gives an axiom.
    fn is_misplaced(&mut self, clause: &Clause<'_>) -> bool {
        let tag = clause.tag.to_lowercase();
        let is_near = |known: &&str| {
            strsim::damerau_levenshtein(&tag, known) <= if known.len() < 8 { 1 } else { 2 }
        };
        let is_misplaced = LOGICAL_TAGS.iter().any(is_near);
        if is_misplaced {
            let tag = clause.tag.to_owned();
            self.leave_unread(clause, WhyUnread::UnknownTag { tag }, Extent::Anything);
        }
        is_misplaced
    }

    fn header(&mut self, header: &Frame<'_>, base: &str) -> Result<(), Fault> {
        let mut macros = BTreeSet::new();
        for clause in &header.clauses {
            let value = unescape(clause.value);
            match clause.tag {
                "ontology" if is_url(&value) => self.document.iris.push(value),
                // Imports name either of the two forms in which such an ontology is published.
                "ontology" => {
                    let forms = ["owl", "obo"].map(|it| format!("{OBO}{value}.{it}"));
                    self.document.iris.extend(forms);
                    let versions = header.values("data-version");
                    let versions = versions.map(|it| format!("{OBO}{value}/{it}/{value}.owl"));
                    self.document.iris.extend(versions);
                }
                "import" if is_url(&value) => self.document.imports.push(value),
                "import" if value.contains(['.', '/']) => {
                    let file = oxiri::Iri::parse_unchecked(base).resolve_unchecked(&value);
                    self.document.imports.push(file.into_inner());
                }
                "import" => self.document.imports.push(format!("{OBO}{value}.owl")),
                "owl-axioms" => {
                    let inner = functional::parse(&value, base).map_err(|fault| {
                        let cause = format!("in its owl-axioms, {}", fault.cause);
                        Fault::at(self.text, clause.offset, cause)
                    })?;
                    self.document.components.extend(inner.components);
                    self.document.imports.extend(inner.imports);
                }
                tag @ ("subsetdef" | "synonymtypedef") => {
                    let id = *clause
                        .words()
                        .first()
                        .ok_or_else(|| self.fault(clause, "an id"))?;
                    let kind = if tag == "subsetdef" {
                        "Subset"
                    } else {
                        "SynonymType"
                    };
                    self.add(m::SubAnnotationPropertyOf {
                        sub: m::AnnotationProperty(self.ids.iri(id)),
                        sup: self
                            .ids
                            .build
                            .annotation_property(format!("{OBO_IN_OWL}{kind}Property")),
                    });
                }
                tag if tag.starts_with("treat-xrefs-as-") => _ = macros.insert(tag.to_owned()),
                _ => _ = self.is_misplaced(clause),
            }
        }
        if !macros.is_empty() {
            let macros = Excerpt::of(macros.into_iter());
            self.document.notes.push(Remark::UnexpandedMacros(macros));
        }
        Ok(())
    }

    fn frame(&mut self, frame: &Frame<'_>) -> Result<(), Fault> {
        let mut ids = frame.clauses.iter().filter(|it| it.tag == "id");
        let (Some(id), None) = (ids.next(), ids.next()) else {
            let cause = format!(
                "it is not valid OBO: this [{}] needs exactly one `id:`",
                frame.kind
            );
            return Err(Fault::at(self.text, frame.offset, cause));
        };
        let [own] = self.ids(id)?;
        let is_metadata = self.metadata_tags.contains(&own);
        self.add(match frame.kind {
            "Term" => Axiom::from(m::DeclareClass(m::Class(own.clone()))),
            "Instance" => m::DeclareNamedIndividual(m::NamedIndividual(own.clone())).into(),
            _ if is_metadata => {
                m::DeclareAnnotationProperty(m::AnnotationProperty(own.clone())).into()
            }
            _ => m::DeclareObjectProperty(m::ObjectProperty(own.clone())).into(),
        });
        for clause in &frame.clauses {
            let is_annotation = clause.tag == "relationship"
                && clause
                    .words()
                    .first()
                    .is_some_and(|it| self.metadata_tags.contains(&self.ids.iri(it)));
            let is_read = match frame.kind {
                _ if is_annotation => false,
                "Term" => self.term_clause(&own, clause)?,
                "Instance" => self.instance_clause(&own, clause)?,
                _ if is_metadata => self.metadata_clause(&own, clause)?,
                _ => self.relation_clause(&own, clause)?,
            };
            if !is_read && (is_annotation || !self.is_misplaced(clause)) {
                self.annotate(&own, clause);
            }
        }
        if frame.kind == "Term" {
            self.define(&own, frame, "intersection_of", Ce::ObjectIntersectionOf)?;
            self.define(&own, frame, "union_of", Ce::ObjectUnionOf)?;
        }
        Ok(())
    }

    /// Each of these four tells whether the clause was one of its own.
    fn term_clause(&mut self, own: &IRI<ArcStr>, clause: &Clause<'_>) -> Result<bool, Fault> {
        let mut sub = Ce::from(own.clone());
        match (
            clause.qualifier("gci_relation"),
            clause.qualifier("gci_filler"),
        ) {
            (Some(relation), Some(filler)) => {
                let context = self.some(self.ids.iri(relation), self.ids.iri(filler));
                sub = Ce::ObjectIntersectionOf(vec![sub, context]);
            }
            (None, None) => {}
            _ => return Err(self.fault(clause, "gci_relation only together with gci_filler")),
        }
        let class = || self.ids(clause).map(|[class]| Ce::from(class));
        let axiom: Axiom = match clause.tag {
            "is_a" => m::SubClassOf { sub, sup: class()? }.into(),
            "relationship" => m::SubClassOf {
                sub,
                sup: self.restriction(clause)?,
            }
            .into(),
            "equivalent_to" => m::EquivalentClasses(vec![sub, class()?]).into(),
            "disjoint_from" => m::DisjointClasses(vec![sub, class()?]).into(),
            tag => return Ok(matches!(tag, "intersection_of" | "union_of")),
        };
        self.add(axiom);
        Ok(true)
    }

    fn instance_clause(&mut self, own: &IRI<ArcStr>, clause: &Clause<'_>) -> Result<bool, Fault> {
        let individual = |iri| m::Individual::from(m::NamedIndividual(iri));
        match clause.tag {
            "instance_of" => {
                let [class] = self.ids(clause)?;
                self.add(m::ClassAssertion {
                    ce: class.into(),
                    i: individual(own.clone()),
                });
            }
            "relationship" => {
                let [relation, value] = self.ids(clause)?;
                let (from, to) = (individual(own.clone()), individual(value));
                self.add(m::ObjectPropertyAssertion {
                    ope: role(relation),
                    from,
                    to,
                });
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn metadata_clause(&mut self, own: &IRI<ArcStr>, clause: &Clause<'_>) -> Result<bool, Fault> {
        let ap = m::AnnotationProperty(own.clone());
        let other = || self.ids(clause).map(|[iri]| iri);
        let axiom: Axiom = match clause.tag {
            "is_a" => m::SubAnnotationPropertyOf {
                sub: ap,
                sup: m::AnnotationProperty(other()?),
            }
            .into(),
            "domain" => m::AnnotationPropertyDomain { ap, iri: other()? }.into(),
            "range" => m::AnnotationPropertyRange { ap, iri: other()? }.into(),
            tag => return Ok(tag == "is_class_level" || clause.value == "false"),
        };
        self.add(axiom);
        Ok(true)
    }

    fn relation_clause(&mut self, own: &IRI<ArcStr>, clause: &Clause<'_>) -> Result<bool, Fault> {
        let (ope, other) = (role(own.clone()), || self.ids(clause).map(|[iri]| iri));
        let under = |sub, sup| Axiom::from(m::SubObjectPropertyOf { sub, sup });
        let axiom: Axiom = match clause.tag {
            "is_a" | "intersection_of" => under(ope.into(), role(other()?)),
            "union_of" => under(role(other()?).into(), ope),
            "domain" => m::ObjectPropertyDomain {
                ope,
                ce: other()?.into(),
            }
            .into(),
            "range" => m::ObjectPropertyRange {
                ope,
                ce: other()?.into(),
            }
            .into(),
            "equivalent_to" => m::EquivalentObjectProperties(vec![ope, role(other()?)]).into(),
            "disjoint_from" => m::DisjointObjectProperties(vec![ope, role(other()?)]).into(),
            "inverse_of" => m::InverseObjectProperties(
                m::ObjectProperty(own.clone()),
                m::ObjectProperty(other()?),
            )
            .into(),
            "transitive_over" => under(
                Sub::ObjectPropertyChain(vec![ope.clone(), role(other()?)]),
                ope,
            ),
            // OWL has a chain only on the left, so the mapping reads the two alike.
            "holds_over_chain" | "equivalent_to_chain" => under(
                Sub::ObjectPropertyChain(self.ids::<2>(clause)?.map(role).into()),
                ope,
            ),
            tag if !tag.starts_with("is_") || !LOGICAL_TAGS.contains(&tag) => return Ok(false),
            _ if clause.value == "false" => return Ok(true),
            _ if clause.value != "true" => return Err(self.fault(clause, "true or false")),
            "is_transitive" => m::TransitiveObjectProperty(ope).into(),
            "is_symmetric" => m::SymmetricObjectProperty(ope).into(),
            "is_asymmetric" => m::AsymmetricObjectProperty(ope).into(),
            "is_reflexive" => m::ReflexiveObjectProperty(ope).into(),
            "is_functional" => m::FunctionalObjectProperty(ope).into(),
            "is_inverse_functional" => m::InverseFunctionalObjectProperty(ope).into(),
            _ => return Ok(true),
        };
        if matches!(clause.tag, "intersection_of" | "union_of") {
            let names = Extent::Names(vec![own.to_string(), other()?.to_string()]);
            self.leave_unread(clause, WhyUnread::DefinedRelation, names);
        }
        self.add(axiom);
        Ok(true)
    }

    /// The clauses with the tag make one definition together.
    fn define(
        &mut self,
        own: &IRI<ArcStr>,
        frame: &Frame<'_>,
        tag: &str,
        combine: fn(Vec<Ce<ArcStr>>) -> Ce<ArcStr>,
    ) -> Result<(), Fault> {
        let clauses: Vec<_> = frame.clauses.iter().filter(|it| it.tag == tag).collect();
        let operand = |clause: &&Clause<'_>| match clause.words().len() {
            1 => self.ids(clause).map(|[class]| class.into()),
            _ => self.restriction(clause),
        };
        match clauses[..] {
            [] => {}
            [only] => self.leave_unread(only, WhyUnread::PartOfBrokenAxiom, Extent::Anything),
            _ => {
                let operands = clauses.iter().map(operand).collect::<Result<_, _>>()?;
                self.add(m::EquivalentClasses(vec![
                    own.clone().into(),
                    combine(operands),
                ]));
            }
        }
        Ok(())
    }

    fn some(&self, relation: IRI<ArcStr>, filler: IRI<ArcStr>) -> Ce<ArcStr> {
        if self.class_level.contains(&relation) {
            let i = m::NamedIndividual(filler).into();
            return Ce::ObjectHasValue {
                ope: role(relation),
                i,
            };
        }
        Ce::ObjectSomeValuesFrom {
            ope: role(relation),
            bce: Box::new(filler.into()),
        }
    }

    /// A relation and a class, with the qualifiers of section 5.3.
    fn restriction(&self, clause: &Clause<'_>) -> Result<Ce<ArcStr>, Fault> {
        let [relation, filler] = self.ids(clause)?;
        let number = |name| {
            let number = clause.qualifier(name).map(str::parse::<u32>).transpose();
            number.map_err(|_| self.fault(clause, &format!("a whole number as its {name}")))
        };
        let is = |name| clause.qualifier(name) == Some("true");
        let (ope, bce) = (
            || role(relation.clone()),
            || Box::new(Ce::from(filler.clone())),
        );
        let at_least = |n| Ce::ObjectMinCardinality {
            n,
            ope: ope(),
            bce: bce(),
        };
        let at_most = |n| Ce::ObjectMaxCardinality {
            n,
            ope: ope(),
            bce: bce(),
        };
        let only = |bce| Ce::ObjectAllValuesFrom { ope: ope(), bce };
        let some = || self.some(relation.clone(), filler.clone());
        Ok(
            match (
                number("cardinality")?,
                number("minCardinality")?,
                number("maxCardinality")?,
            ) {
                (Some(n @ 1..), ..) => Ce::ObjectExactCardinality {
                    n,
                    ope: ope(),
                    bce: bce(),
                },
                (Some(0), ..) | (.., Some(0)) => only(Box::new(Ce::ObjectComplementOf(bce()))),
                (_, Some(min), Some(max)) => {
                    Ce::ObjectIntersectionOf(vec![at_least(min), at_most(max)])
                }
                (_, Some(min), None) => at_least(min),
                (_, None, Some(max)) => at_most(max),
                _ if is("all_only") && is("all_some") => {
                    Ce::ObjectIntersectionOf(vec![some(), only(bce())])
                }
                _ if is("all_only") => only(bce()),
                _ => some(),
            },
        )
    }

    /// Section 5.8.
    fn annotate(&mut self, own: &IRI<ArcStr>, clause: &Clause<'_>) {
        let words = clause.words();
        let text = |text: &str| {
            AnnotationValue::Literal(Literal::Simple {
                literal: unescape(text),
            })
        };
        let typed = |text: &str, datatype_iri| {
            AnnotationValue::Literal(Literal::Datatype {
                literal: unescape(text),
                datatype_iri,
            })
        };
        let id = |id: &str| AnnotationValue::IRI(self.ids.iri(id));
        let synonym = |scope: Option<&&str>| match scope.map(|it| it.to_uppercase()).as_deref() {
            Some("EXACT") => format!("{OBO_IN_OWL}hasExactSynonym"),
            Some("NARROW") => format!("{OBO_IN_OWL}hasNarrowSynonym"),
            Some("BROAD") => format!("{OBO_IN_OWL}hasBroadSynonym"),
            _ => format!("{OBO_IN_OWL}hasRelatedSynonym"),
        };
        let (property, av) = match (clause.tag, &words[..]) {
            ("name", _) => (rdfs::LABEL.into(), text(clause.value)),
            ("comment", _) => (rdfs::COMMENT.into(), text(clause.value)),
            ("def", [first, ..]) => (format!("{OBO}IAO_0000115"), text(first)),
            ("synonym", [first, rest @ ..]) => (synonym(rest.first()), text(first)),
            (tag, [first, ..]) if let Some(scope) = tag.strip_suffix("_synonym") => {
                (synonym(Some(&scope)), text(first))
            }
            ("xref", [first, ..]) => (format!("{OBO_IN_OWL}hasDbXref"), text(first)),
            ("subset", [subset]) => (format!("{OBO_IN_OWL}inSubset"), id(subset)),
            ("namespace", _) => (format!("{OBO_IN_OWL}hasOBONamespace"), text(clause.value)),
            ("alt_id", _) => (format!("{OBO_IN_OWL}hasAlternativeId"), text(clause.value)),
            ("replaced_by", [other]) => (format!("{OBO}IAO_0100001"), id(other)),
            ("is_obsolete", _) => {
                let value = typed(clause.value, self.ids.build.iri(xsd::BOOLEAN));
                (format!("{}deprecated", owl::NS), value)
            }
            ("property_value" | "relationship", [property, value, rest @ ..]) => {
                let value = match rest {
                    [datatype, ..] => typed(value, self.ids.iri(datatype)),
                    [] if value.starts_with('"') => text(value),
                    [] => id(value),
                };
                return self.assert(own, self.ids.iri(property), value);
            }
            (tag, _) => (format!("{OBO_IN_OWL}{tag}"), text(clause.value)),
        };
        let property = self.ids.url(property);
        self.annotation_properties.insert(property.clone());
        self.assert(own, property, av);
    }

    fn assert(&mut self, own: &IRI<ArcStr>, property: IRI<ArcStr>, av: AnnotationValue<ArcStr>) {
        let ap = m::AnnotationProperty(property);
        self.add(m::AnnotationAssertion {
            subject: own.clone().into(),
            ann: m::Annotation {
                ap,
                av,
                ann: BTreeSet::new(),
            },
        });
    }
}

fn role(iri: IRI<ArcStr>) -> Ope<ArcStr> {
    m::ObjectProperty(iri).into()
}
