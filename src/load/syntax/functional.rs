//! Functional syntax, tidied for horned-owl's reader.

use horned_owl::io::{ParserConfiguration, ofn};
use horned_owl::model::Build;

use super::horned::{self, Components};
use super::{Document, tokens};
use crate::load::error::Fault;
use crate::owl::Format;
use crate::owl::vocab::STANDARD_PREFIXES;

pub(super) fn parse(text: &str, _base: &str) -> Result<Document, Fault> {
    tokens::check_brackets(text)?;
    let mut tidy: String = STANDARD_PREFIXES.iter().map(|(name, ns)| format!("Prefix({name}:=<{ns}>)")).collect();
    tidy.push_str(text);
    let (components, prefixes): (Components, _) =
        ofn::reader::read(&mut tidy.as_bytes(), ParserConfiguration::new(Build::new_arc()))
            .map_err(|error| horned::fault(&error, &tidy, Format::Functional))?;
    Ok(horned::document(Format::Functional, components, prefixes.mappings()))
}
