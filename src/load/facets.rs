//! Facets whose value is of the wrong type, as `xsd:float[>= "0"]` with a string for its bound.

use std::collections::BTreeSet;

use horned_owl::model::{ArcStr, DataRange, FacetRestriction, Literal};
use horned_owl::visitor::immutable::{Visit, Walk};

use crate::logic::{Facet, Range, Value, ValueSet};
use crate::owl::vocab::{is_builtin_datatype, rdf, xsd};
use crate::owl::{Axiom, local_name};

/// Each as text.
pub(super) fn ill_typed(axiom: &Axiom) -> BTreeSet<String> {
    let mut walk = Walk::new(IllTyped::default());
    walk.component(axiom);
    walk.into_visit().0
}

#[derive(Default)]
struct IllTyped(BTreeSet<String>);

impl Visit<ArcStr> for IllTyped {
    fn visit_data_range(&mut self, range: &DataRange<ArcStr>) {
        let DataRange::DatatypeRestriction(datatype, facets) = range else {
            return;
        };
        for FacetRestriction { f, l } in facets.iter().filter(|_| is_builtin_datatype(datatype)) {
            let own = match l {
                Literal::Simple { .. } => xsd::STRING,
                Literal::Language { .. } => rdf::LANG_STRING,
                Literal::Datatype { datatype_iri, .. } => datatype_iri,
            };
            let facet = Facet {
                name: local_name(f.as_ref()).to_owned(),
                bound: oxrdf::Literal::new_typed_literal(
                    l.literal(),
                    oxrdf::NamedNode::new_unchecked(own),
                ),
            };
            if !fits(datatype, &facet) {
                let (datatype, own) = (local_name(datatype), local_name(own));
                self.0.insert(format!(
                    "{} {:?} (of type {own}) on {datatype}",
                    facet.name,
                    l.literal()
                ));
            }
        }
    }
}

fn fits(datatype: &str, facet: &Facet) -> bool {
    let is_in = |iri: &str| {
        ValueSet::of(&Range::Datatype(iri.to_owned())).contains(&Value::of(&facet.bound))
            == Some(true)
    };
    let in_xsd = |name: &str| is_in(&format!("{}{name}", xsd::NS));
    match (facet.name.as_str(), local_name(datatype)) {
        ("pattern" | "langRange", _) => in_xsd("string"),
        (name, _) if !name.ends_with("clusive") => in_xsd("nonNegativeInteger"),
        (_, "dateTimeStamp") => in_xsd("dateTime"),
        (_, "dayTimeDuration" | "yearMonthDuration") => in_xsd("duration"),
        // Any number may bound a kind of number, as 0.5 may the integers.
        _ if is_number(datatype) => matches!(Value::of(&facet.bound), Value::Number(_)),
        _ => is_in(datatype),
    }
}

fn is_number(datatype: &str) -> bool {
    let set = ValueSet::of(&Range::Datatype(datatype.to_owned()));
    let has = |number: i64| set.contains(&Value::of(&number.into())) == Some(true);
    has(1) || has(-1)
}
