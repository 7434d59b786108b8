//! Functional syntax, tidied for horned-owl's reader.

use horned_owl::io::{ParserConfiguration, ofn};
use horned_owl::model::Build;

use super::Document;
use super::horned::{self, Components};
use super::tokens::{Edits, Token, check_brackets, tokens};
use crate::load::error::Fault;
use crate::load::subjects;
use crate::owl::Format;
use crate::owl::vocab::STANDARD_PREFIXES;

pub(super) fn parse(text: &str, base: &str) -> Result<Document, Fault> {
    check_brackets(text)?;
    let mut edits = Edits::default();
    edits.insert(
        0,
        STANDARD_PREFIXES
            .map(|(name, ns)| format!("Prefix({name}:=<{ns}>)"))
            .concat(),
    );
    for token in tokens(text) {
        match token.text {
            "InverseObjectProperties" => name_inverses(text, token, &mut edits),
            "DataPropertyAtom" => name_subject(text, token, &mut edits),
            "DescriptionGraph" | "DescriptionGraphRule" => {
                return Err(Fault::at(
                    text,
                    token.start,
                    "description graphs are not part of OWL 2, and cannot be read",
                ));
            }
            _ => edits.resolve_iri(token, base),
        }
    }
    mend_lone_operands(text, &mut edits);
    read_in_batches(&edits.apply(text))
}

/// OWLAPI has written lists of one operand, which the grammar forbids. Such a union or intersection
/// is its operand, and such an equivalence says nothing.
fn mend_lone_operands(text: &str, edits: &mut Edits) {
    // For each open bracket: its keyword, the bracket, and the operands so far.
    let mut open: Vec<(Token<'_>, Token<'_>, usize)> = Vec::new();
    let mut previous = Token { text: "", start: 0 };
    for token in tokens(text) {
        match token.text {
            "(" => open.push((previous, token, 0)),
            ")" => {
                if let Some((keyword, bracket, 1)) = open.pop() {
                    match keyword.text {
                        "ObjectIntersectionOf"
                        | "ObjectUnionOf"
                        | "DataIntersectionOf"
                        | "DataUnionOf" => {
                            [keyword, bracket, token]
                                .into_iter()
                                .for_each(|part| edits.replace(part, " "));
                        }
                        "EquivalentClasses"
                        | "EquivalentObjectProperties"
                        | "EquivalentDataProperties"
                        | "SameIndividual"
                        | "DifferentIndividuals" => {
                            edits.remove(text, keyword.start..token.end());
                        }
                        _ => {}
                    }
                }
            }
            "Annotation" => {}
            _ => open
                .last_mut()
                .into_iter()
                .for_each(|(_, _, operands)| *operands += 1),
        }
        previous = token;
    }
}

/// The reader takes some 25 times the size of its input, so a long ontology goes in as several.
fn read_in_batches(text: &str) -> Result<Document, Fault> {
    let build = Build::new_arc();
    let mut document = Document::new(Format::Functional);
    let mut start = 0;
    for end in batch_ends(text) {
        let opening = if start == 0 {
            String::new()
        } else {
            opening(&document.prefixes)
        };
        let batch = format!(
            "{opening}{}{}",
            &text[start..end],
            if end < text.len() { ")" } else { "" }
        );
        let (components, prefixes): (Components, _) =
            ofn::reader::read(&mut batch.as_bytes(), ParserConfiguration::new(&build)).map_err(
                |error| {
                    let mut fault = horned::fault(&error, &batch, Format::Functional);
                    fault.line = fault
                        .line
                        .map(|line| line + text[..start].matches('\n').count());
                    fault
                },
            )?;
        let part = horned::document(Format::Functional, components, prefixes.mappings());
        document.iris.extend(part.iris);
        document.imports.extend(part.imports);
        document.components.extend(part.components);
        document.prefixes = part.prefixes;
        start = end;
    }
    Ok(document)
}

/// All that comes before the axioms of a nameless ontology, on one line.
pub(super) fn opening(prefixes: &[(String, String)]) -> String {
    prefixes
        .iter()
        .map(|(name, ns)| format!("Prefix({name}:=<{ns}>)"))
        .chain(["Ontology(".into()])
        .collect()
}

/// Offsets between axioms, and the end of the text.
fn batch_ends(text: &str) -> Vec<usize> {
    const BATCH_BYTES: usize = 256 << 10;
    let (mut ends, mut depth) = (Vec::new(), 0);
    for token in tokens(text) {
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        if token.text == ")" && depth == 1 && token.end() - ends.last().unwrap_or(&0) > BATCH_BYTES
        {
            ends.push(token.end());
        }
    }
    ends.push(text.len());
    ends
}

/// horned-owl has `InverseObjectProperties` between names only. With one side inverted it is an
/// equivalence of the names, and with both it is the same axiom on the names.
fn name_inverses(text: &str, keyword: Token<'_>, edits: &mut Edits) {
    let (mut depth, mut inversions, mut inside) = (0, 0, false);
    for mut token in tokens(&text[keyword.end()..]) {
        token.start += keyword.end();
        inside |= token.text == "ObjectInverseOf";
        inversions += usize::from(token.text == "ObjectInverseOf");
        if inside && matches!(token.text, "ObjectInverseOf" | "(" | ")") {
            edits.replace(token, " ");
        }
        match token.text {
            "(" => depth += 1,
            ")" => (depth, inside) = (depth - 1, false),
            _ => {}
        }
        if depth <= 0 {
            break;
        }
    }
    if inversions % 2 == 1 {
        edits.replace(keyword, "EquivalentObjectProperties");
    }
}

/// Gives an individual in the atom a variable, as [`subjects`] describes.
fn name_subject(text: &str, keyword: Token<'_>, edits: &mut Edits) {
    let Some(mut subject) = tokens(&text[keyword.end()..]).nth(2) else {
        return;
    };
    subject.start += keyword.end();
    if subject.text.contains(':') && !subject.text.starts_with(['"', '_']) {
        let variable = format!("Variable(<{}>)", subjects::variable(keyword.start));
        let binding = format!("SameIndividualAtom({variable} {}) ", subject.text);
        edits.insert(keyword.start, binding);
        edits.replace(subject, variable);
    }
}
