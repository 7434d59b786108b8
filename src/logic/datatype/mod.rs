//! The OWL 2 datatype map (Structural Specification, section 4), and XSD's other dates and durations.
//!
//! Every question may be answered with "not known". Each file imports only from those before it:
//! `text`, `temporal`, `number`, `map`, `value`, `lexical`, `pattern`, `facet`, `range`, `set`,
//! `regions`, `samples`, `sparql`.

mod facet;
mod lexical;
mod map;
mod number;
mod pattern;
mod range;
mod regions;
mod samples;
mod set;
mod sparql;
mod temporal;
#[cfg(test)]
mod tests;
mod text;
mod value;

pub(crate) use facet::Facet;
pub(crate) use map::Datatype;
pub(crate) use pattern::text_matching;
pub(crate) use range::Range;
pub(crate) use set::ValueSet;
pub(crate) use sparql::Certainty;
pub(crate) use value::Value;
