//! Functional syntax, tidied for horned-owl's reader.

use horned_owl::io::{ParserConfiguration, ofn};
use horned_owl::model::Build;

use super::Document;
use super::horned::{self, Components};
use super::tokens::{Edits, Token, check_brackets, tokens};
use crate::load::error::Fault;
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
    let tidy = edits.apply(text);
    let (components, prefixes): (Components, _) = ofn::reader::read(
        &mut tidy.as_bytes(),
        ParserConfiguration::new(Build::new_arc()),
    )
    .map_err(|error| horned::fault(&error, &tidy, Format::Functional))?;
    Ok(horned::document(
        Format::Functional,
        components,
        prefixes.mappings(),
    ))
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
