//! Assertions that contradict a range only if one knows a datatype that OWL 2 lacks, such as `xsd:date`.
//!
//! Reasoners differ on those, and vocabularies have them in their metadata. So such an assertion is
//! left unread, and does not make the whole ontology inconsistent.

use horned_owl::io::ofn::writer::AsFunctional;
use horned_owl::model::{Component, DataRange, Literal};
use oxrdf::NamedNode;
use rustc_hash::FxHashMap;

use crate::logic::{Datatype, Range, Value, ValueSet};
use crate::owl::{Extent, Ontology, Sourced, Unread};
use crate::results::WhyUnread;

pub(super) fn set_aside_misfits(ontology: &mut Ontology) {
    let mut ranges: FxHashMap<&str, Vec<(&str, ValueSet)>> = FxHashMap::default();
    for sourced in &ontology.tbox {
        if let Component::DataPropertyRange(range) = &sourced.axiom
            && let DataRange::Datatype(datatype) = &range.dr
            && Datatype::named(datatype).is_some_and(Datatype::is_beyond_owl)
        {
            let values = ValueSet::of(&Range::Datatype(datatype.to_string()));
            ranges
                .entry(&range.dp)
                .or_default()
                .push((datatype, values));
        }
    }
    let misfit = |Sourced { axiom, file }: &Sourced| {
        let Component::DataPropertyAssertion(assertion) = axiom else {
            return None;
        };
        let ranges = ranges.get(&**assertion.dp)?;
        let value = Value::of(&match &assertion.to {
            Literal::Datatype {
                literal,
                datatype_iri,
            } => oxrdf::Literal::new_typed_literal(
                literal,
                NamedNode::new_unchecked(&**datatype_iri),
            ),
            other => oxrdf::Literal::new_simple_literal(other.literal()),
        });
        let (datatype, _) = ranges
            .iter()
            .find(|(_, values)| values.contains(&value) == Some(false))?;
        Some(Unread {
            file: *file,
            what: axiom.as_functional().to_string(),
            why: WhyUnread::OutsideForeignRange {
                iri: (*datatype).to_owned(),
            },
            extent: Extent::Names(vec![assertion.dp.to_string()]),
        })
    };
    let (mut unread, mut kept) = (Vec::new(), std::mem::take(&mut ontology.assertions));
    kept.retain(|it| misfit(it).map(|part| unread.push(part)).is_none());
    ontology.assertions = kept;
    ontology.unread.extend(unread);
}
