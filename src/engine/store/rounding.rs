//! Virtuoso keeps a number whole and prints it short. This gives each one back as it was loaded.

use std::cell::LazyCell;

use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term, Triple};
use rustc_hash::FxHashMap;

use crate::logic::Value;
use crate::results::{EngineError, Refusal};

/// A number that two loaded values round to is an error: either could be the one that is missed.
pub(super) fn restore<'a>(
    rows: &mut [Vec<String>],
    loaded: impl Iterator<Item = &'a Triple>,
) -> Result<(), EngineError> {
    let originals = LazyCell::new(|| {
        let mut originals = FxHashMap::<String, FxHashMap<Value, &Literal>>::default();
        for triple in loaded {
            if let Term::Literal(literal) = &triple.object
                && let Some(short) = as_printed(literal)
            {
                originals
                    .entry(short)
                    .or_default()
                    .insert(Value::of(literal), literal);
            }
        }
        originals
    });
    for cell in rows.iter_mut().flatten().filter(|it| it.starts_with('"')) {
        let Ok(returned) = cell.parse::<Literal>() else {
            continue;
        };
        let Some(values) = as_printed(&returned).and_then(|it| originals.get(&it)) else {
            continue;
        };
        match Vec::from_iter(values.values())[..] {
            [original] => *cell = original.to_string(),
            _ => return Err(Refusal::Rounded(returned.value().into()).into()),
        }
    }
    Ok(())
}

/// The datatype and the digits that Virtuoso prints: six, or for a decimal fifteen after the point.
fn as_printed(literal: &Literal) -> Option<String> {
    let (datatype, text) = (literal.datatype(), literal.value());
    let digits = match datatype {
        xsd::DOUBLE => format!("{:.5e}", text.parse::<f64>().ok()?),
        xsd::FLOAT => format!("{:.5e}", text.parse::<f32>().ok()?),
        xsd::DECIMAL => fifteen_places(text)?,
        _ => return None,
    };
    Some(format!("{datatype}{digits}"))
}

/// In units of the last place, rounded half up.
fn fifteen_places(decimal: &str) -> Option<String> {
    let (whole, fraction) = decimal.split_once('.').unwrap_or((decimal, ""));
    let units: i128 = format!("{whole}{fraction:0<16.16}").parse().ok()?;
    Some((units.checked_add(5 * units.signum())? / 10).to_string())
}
