//! OWL/XML, tidied for horned-owl's reader.
//!
//! That reader ignores `xml:base`, garbles CDATA, skips elements of other namespaces, reads on past
//! an empty literal, and does not count operands. It is given the same document with absolute IRIs
//! and plain text, checked for the rest.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::RangeInclusive;

use horned_owl::io::{ParserConfiguration, owx};
use horned_owl::model::Build;
use oxiri::Iri;
use quick_xml::NsReader;
use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::ResolveResult;

use super::horned::{self, Components};
use super::{Document, iris};
use crate::load::error::Fault;
use crate::load::limits::{MAX_DEPTH, too_deep};
use crate::load::subjects;
use crate::owl::Format;
use crate::owl::vocab::{STANDARD_PREFIXES, owl};
use crate::results::Remark;

pub(super) fn parse(text: &str, base: &str) -> Result<Document, Fault> {
    let mut tidier = Tidier {
        output: String::with_capacity(text.len()),
        notes: Vec::new(),
        prefixes: STANDARD_PREFIXES
            .iter()
            .map(|&(name, ns)| (name.into(), ns.into()))
            .collect(),
        open: vec![Element {
            name: String::new(),
            base: base.into(),
            start: 0,
            operands: 0,
            text: String::new(),
        }],
    };
    let mut reader = NsReader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    loop {
        let start = reader.buffer_position() as usize;
        let step = match reader.read_resolved_event() {
            Ok((ResolveResult::Bound(namespace), Event::Start(element)))
                if namespace.as_ref() == owl::NS.as_bytes() =>
            {
                tidier.start(&element)
            }
            Ok((_, Event::Start(element))) => Err(format!(
                "<{}> is not in OWL's namespace",
                String::from_utf8_lossy(element.name().as_ref())
            )),
            Ok((_, Event::End(_))) => tidier.end(),
            Ok((_, Event::Text(content))) => content
                .unescape()
                .map(|content| tidier.text(&content))
                .map_err(|error| error.to_string()),
            Ok((_, Event::CData(content))) => {
                tidier.text(&String::from_utf8_lossy(&content));
                Ok(())
            }
            Ok((_, Event::Eof)) => break,
            Ok(_) => Ok(()),
            Err(error) => Err(error.to_string()),
        };
        step.map_err(|cause| Fault::at(text, start, format!("it is not valid OWL/XML: {cause}")))?;
        if tidier
            .open
            .last()
            .is_none_or(|element| !has_text(&element.name))
        {
            tidier
                .output
                .extend(text[start..reader.buffer_position() as usize].matches('\n'));
        }
    }
    let (components, _): (Components, _) = owx::reader::read(
        &mut tidier.output.as_bytes(),
        ParserConfiguration::new(Build::new_arc()),
    )
    .map_err(|error| horned::fault(&error, &tidier.output, Format::OwlXml))?;
    let document = horned::document(Format::OwlXml, components, tidier.prefixes.iter());
    Ok(Document {
        notes: tidier.notes,
        ..document
    })
}

struct Element {
    name: String,
    base: String,
    /// Where it starts in the output.
    start: usize,
    /// Its children, annotations aside.
    operands: usize,
    text: String,
}

struct Tidier {
    output: String,
    prefixes: BTreeMap<String, String>,
    /// The document itself, then the elements that are open.
    open: Vec<Element>,
    notes: Vec<Remark>,
}

fn has_text(name: &str) -> bool {
    matches!(name, "Literal" | "IRI" | "AbbreviatedIRI" | "Import")
}

fn resolve(base: &str, iri: &str, notes: &mut Vec<Remark>) -> Result<String, String> {
    let iri = &*mend(iri.trim().to_owned(), notes);
    let resolved = match Iri::parse(iri) {
        Ok(_) => Ok(iri.to_owned()),
        // OWLAPI writes what follows the base, whatever that is.
        Err(_) if base.ends_with('#') && !iri.starts_with('#') => {
            Iri::parse(format!("{base}{iri}")).map(Iri::into_inner)
        }
        Err(_) => Iri::parse_unchecked(base).resolve(iri).map(Iri::into_inner),
    };
    resolved.map_err(|error| format!("`{iri}` is not an IRI: {error}"))
}

fn mend(iri: String, notes: &mut Vec<Remark>) -> String {
    let mended = iris::mended(&iri);
    notes.extend(mended.clone().map(|iri| Remark::EscapedIri { iri }));
    mended.unwrap_or(iri)
}

impl Tidier {
    fn expand(&mut self, abbreviated: &str) -> Result<String, String> {
        let (prefix, local) = abbreviated
            .trim()
            .split_once(':')
            .unwrap_or(("", abbreviated.trim()));
        let namespace = self
            .prefixes
            .get(prefix)
            .ok_or_else(|| format!("the prefix `{prefix}:` is not declared"))?;
        Ok(mend(format!("{namespace}{local}"), &mut self.notes))
    }

    fn start(&mut self, element: &BytesStart<'_>) -> Result<(), String> {
        let name = String::from_utf8_lossy(element.local_name().as_ref()).into_owned();
        let mut attributes = BTreeMap::new();
        for attribute in element.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let value = attribute
                .unescape_value()
                .map_err(|error| error.to_string())?;
            attributes.insert(
                String::from_utf8_lossy(attribute.key.as_ref()).into_owned(),
                value,
            );
        }
        let (depth, start) = (self.open.len(), self.output.len());
        if depth > MAX_DEPTH {
            return Err(too_deep());
        }
        let parent = &mut self.open[depth - 1];
        parent.operands += usize::from(name != "Annotation");
        if has_text(&parent.name) || (name == "Ontology") != (depth == 1) {
            return Err(format!("<{name}> cannot stand inside <{}>", parent.name));
        }
        let own_base = attributes.get("xml:base").or(attributes.get("ontologyIRI"));
        let base = own_base.map_or(Ok(parent.base.clone()), |own| {
            resolve(&parent.base, own, &mut self.notes)
        })?;

        if name == "Prefix" {
            let (prefix, namespace) = attributes
                .get("name")
                .zip(attributes.get("IRI"))
                .ok_or("<Prefix> needs a name and an IRI")?;
            self.prefixes.insert(
                prefix.trim_end_matches(':').to_owned(),
                resolve(&base, namespace, &mut self.notes)?,
            );
        } else {
            let tag = if name == "AbbreviatedIRI" {
                "IRI"
            } else {
                &name
            };
            _ = write!(self.output, "<{tag}");
            for (key, value) in &attributes {
                let (key, value) = match key.as_str() {
                    "abbreviatedIRI" => ("IRI", self.expand(value)?),
                    "datatypeIRI"
                        if attributes
                            .get("xml:lang")
                            .is_some_and(|lang| !lang.is_empty()) =>
                    {
                        continue;
                    }
                    "datatypeIRI" if value.ends_with("#PlainLiteral") => continue,
                    key @ ("IRI" | "ontologyIRI" | "versionIRI" | "datatypeIRI" | "facet") => (
                        key,
                        match value.starts_with("xsd:") {
                            true => self.expand(value)?,
                            false => resolve(&base, value, &mut self.notes)?,
                        },
                    ),
                    key @ ("cardinality" | "nodeID" | "xml:lang") if !value.is_empty() => {
                        (key, value.trim().to_owned())
                    }
                    _ => continue,
                };
                _ = write!(self.output, " {key}=\"{}\"", escape(value));
            }
            self.output.push('>');
        }
        self.open.push(Element {
            name,
            base,
            start,
            operands: 0,
            text: String::new(),
        });
        Ok(())
    }

    fn text(&mut self, text: &str) {
        if let Some(element) = self
            .open
            .last_mut()
            .filter(|element| has_text(&element.name) || !text.trim().is_empty())
        {
            element.text.push_str(text);
        }
    }

    fn end(&mut self) -> Result<(), String> {
        let Some(Element {
            name,
            base,
            start,
            operands,
            text,
        }) = self.open.pop()
        else {
            return Ok(());
        };
        if !arity(&name).contains(&operands) {
            return Err(format!("<{name}> cannot have {operands} operands"));
        }
        let (tag, content) = match name.as_str() {
            "Literal" => ("Literal", text),
            "AbbreviatedIRI" => ("IRI", self.expand(&text)?),
            tag @ ("IRI" | "Import") => (tag, resolve(&base, &text, &mut self.notes)?),
            _ if !text.is_empty() => return Err(format!("<{name}> cannot have text in it")),
            "Prefix" => return Ok(()),
            tag => (tag, text),
        };
        _ = write!(self.output, "{}</{tag}>", escape(content));
        if tag == "InverseObjectProperties" {
            let axiom = name_inverses(&self.output.split_off(start));
            self.output.push_str(&axiom);
        } else if tag == "DataPropertyAtom" {
            let atom = name_subject(self.output.split_off(start), start);
            self.output.push_str(&atom);
        }
        Ok(())
    }
}

/// As for functional syntax: horned-owl has this axiom between names only.
fn name_inverses(axiom: &str) -> String {
    let named = axiom
        .replace("<ObjectInverseOf>", "")
        .replace("</ObjectInverseOf>", "");
    if axiom.matches("<ObjectInverseOf>").count() == 1 {
        named.replace("InverseObjectProperties>", "EquivalentObjectProperties>")
    } else {
        named
    }
}

/// Gives an individual in the atom a variable, as [`subjects`] describes.
fn name_subject(atom: String, number: usize) -> String {
    const CLOSE: &str = "</NamedIndividual>";
    let Some((start, end)) = atom.find("<NamedIndividual").zip(atom.find(CLOSE)) else {
        return atom;
    };
    let individual = &atom[start..end + CLOSE.len()];
    let variable = format!(
        "<Variable IRI=\"{}\"></Variable>",
        subjects::variable(number)
    );
    let atom = atom.replacen(individual, &variable, 1);
    format!(
        "<SameIndividualAtom>{variable}{}</SameIndividualAtom>{atom}",
        individual.replace('\n', "")
    )
}

fn arity(name: &str) -> RangeInclusive<usize> {
    match name {
        "Ontology" | "Body" | "Head" => 0..=usize::MAX,
        "Class" | "Datatype" | "ObjectProperty" | "DataProperty" | "AnnotationProperty"
        | "Variable" | "Prefix" => 0..=0,
        _ if has_text(name) || matches!(name, "NamedIndividual" | "AnonymousIndividual") => 0..=0,
        "Declaration" | "ObjectInverseOf" | "ObjectHasSelf" | "FacetRestriction" => 1..=1,
        "DisjointUnion" => 3..=usize::MAX,
        "ObjectPropertyChain" | "DatatypeRestriction" => 2..=usize::MAX,
        "HasKey" | "BuiltInAtom" | "SameIndividual" | "DifferentIndividuals" => 1..=usize::MAX,
        "ObjectPropertyAtom" | "DataPropertyAtom" | "AnnotationAssertion" => 3..=3,
        _ if name.ends_with("PropertyAssertion") => 3..=3,
        _ if name.ends_with("ComplementOf") || name.ends_with("Property") => 1..=1,
        _ if name.ends_with("Cardinality") => 1..=2,
        _ if name.starts_with("Equivalent") || name.starts_with("Disjoint") => 1..=usize::MAX,
        _ if ["IntersectionOf", "UnionOf", "OneOf"]
            .iter()
            .any(|end| name.ends_with(end)) =>
        {
            1..=usize::MAX
        }
        _ => 2..=2,
    }
}
