//! SWRL's comparisons with a constant, as data ranges.
//!
//! SWRL takes them from XPath (section 8.1 of the submission). There, numbers of all types compare
//! with each other, and any other value only with those of its own type.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNodeRef};

use crate::logic::{Facet, Range, Value};
use crate::owl::vocab::{owl, swrl};

/// The values `v` for which `built_in(v, constant)` holds, or `built_in(constant, v)` if `is_first`.
pub(super) fn range(built_in: &str, constant: &Literal, is_first: bool) -> Option<Range> {
    let outcomes: &[Ordering] = match built_in.strip_prefix(swrl::BUILT_INS)? {
        "equal" => &[Equal],
        "notEqual" => &[Less, Greater],
        "lessThan" => &[Less],
        "lessThanOrEqual" => &[Less, Equal],
        "greaterThan" => &[Greater],
        "greaterThanOrEqual" => &[Greater, Equal],
        _ => return None,
    };
    let holds =
        |order: Ordering| outcomes.contains(&if is_first { order.reverse() } else { order });
    let [below, at, above] = [Less, Equal, Greater].map(holds);
    let datatype = match constant.datatype() {
        xsd::DATE_TIME_STAMP => xsd::DATE_TIME,
        own => own,
    };
    let is_unordered = below == above;
    match Value::of(constant) {
        Value::Number(_) | Value::Floating(..) => numbers(constant, [below, at, above]),
        Value::Temporal(..) if [xsd::DATE_TIME, xsd::DATE, xsd::TIME].contains(&datatype) => {
            Some(around(datatype.as_str(), constant, [below, at, above]))
        }
        Value::Text(_) | Value::Boolean(_) if is_unordered => {
            let only = Range::OneOf(vec![constant.clone()]);
            let all = if datatype == xsd::BOOLEAN {
                datatype
            } else {
                xsd::STRING
            };
            Some(match at {
                true => only,
                false => {
                    Range::intersection([Range::Datatype(all.as_str().into()), only.complement()])
                }
            })
        }
        _ => None,
    }
}

fn numbers(constant: &Literal, [below, at, above]: [bool; 3]) -> Option<Range> {
    let text = constant.value().trim();
    let is_floating = [xsd::FLOAT, xsd::DOUBLE].contains(&constant.datatype());
    let single: f32 = text.parse().ok().filter(|it: &f32| it.is_finite())?;
    let double: f64 = match constant.datatype() {
        xsd::FLOAT => single.into(),
        _ => text.parse().ok()?,
    };
    let typed =
        |text: String, datatype: NamedNodeRef<'_>| Literal::new_typed_literal(text, datatype);
    let exact = match constant.datatype() {
        xsd::FLOAT => typed(single.to_string(), xsd::DECIMAL),
        xsd::DOUBLE => typed(double.to_string(), xsd::DECIMAL),
        _ => constant.clone(),
    };
    // A float is widened to meet a double, and the nearest one may lie on either side of that.
    let at_single = match f64::from(single).total_cmp(&double) {
        Less if is_floating => below,
        Greater if is_floating => above,
        _ => at,
    };
    let floating = |text: String, datatype: NamedNodeRef<'_>, at| {
        around(
            datatype.as_str(),
            &typed(text, datatype),
            [below, at, above],
        )
    };
    let mut parts = vec![
        around(&format!("{}real", owl::NS), &exact, [below, at, above]),
        floating(single.to_string(), xsd::FLOAT, at_single),
        floating(double.to_string(), xsd::DOUBLE, at),
    ];
    if below && above {
        let not_numbers = [xsd::FLOAT, xsd::DOUBLE].map(|datatype| typed("NaN".into(), datatype));
        parts.push(Range::OneOf(not_numbers.into()));
    }
    Some(Range::Or(parts))
}

/// The values of the datatype that are below the bound, at it or above it, as asked for.
fn around(datatype: &str, bound: &Literal, [below, at, above]: [bool; 3]) -> Range {
    let with = |names: &[&str]| {
        let facet = |name: &&str| Facet {
            name: (*name).to_owned(),
            bound: bound.clone(),
        };
        Range::Restricted(datatype.to_owned(), names.iter().map(facet).collect())
    };
    let mut parts = Vec::new();
    parts.extend(below.then(|| with(&[if at { "maxInclusive" } else { "maxExclusive" }])));
    parts.extend(above.then(|| with(&[if at { "minInclusive" } else { "minExclusive" }])));
    parts.extend((at && !below && !above).then(|| with(&["minInclusive", "maxInclusive"])));
    match parts.len() {
        1 => parts.remove(0),
        _ => Range::Or(parts),
    }
}
