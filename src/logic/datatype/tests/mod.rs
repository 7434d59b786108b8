mod random;
mod ranges;
mod values;

use oxrdf::{Literal, NamedNode};

use super::map::XSD;
use super::{Certainty, Datatype, Facet, Range, Value, ValueSet};

/// A name with no prefix is XSD's.
fn iri(name: &str) -> String {
    match name.split_once(':') {
        Some(("owl", name)) => format!("http://www.w3.org/2002/07/owl#{name}"),
        Some(("rdf", name)) => format!("http://www.w3.org/1999/02/22-rdf-syntax-ns#{name}"),
        Some(_) => name.to_owned(),
        None => format!("{XSD}{name}"),
    }
}

/// From `text^datatype`, `text@tag` or `text`.
fn literal(short: &str) -> Literal {
    match (short.rsplit_once('^'), short.rsplit_once('@')) {
        (Some((text, name)), _) => {
            Literal::new_typed_literal(text, NamedNode::new_unchecked(iri(name)))
        }
        (_, Some((text, tag))) => Literal::new_language_tagged_literal_unchecked(text, tag),
        _ => Literal::new_simple_literal(short),
    }
}

fn value(short: &str) -> Value {
    Value::of(&literal(short))
}

fn whole(name: &str) -> Range {
    Range::Datatype(iri(name))
}

fn restricted(name: &str, facets: &[(&str, &str)]) -> Range {
    let facet = |&(name, bound): &(&str, &str)| Facet {
        name: name.to_owned(),
        bound: literal(bound),
    };
    Range::Restricted(iri(name), facets.iter().map(facet).collect())
}

fn one_of(members: &[&str]) -> Range {
    Range::OneOf(members.iter().copied().map(literal).collect())
}
