//! Literals to put into tests.

use indexmap::IndexSet;
use oxrdf::{Literal, NamedNode};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::facet::Constraint;
use super::map::{Datatype, XSD};
use super::number::{Number, Precision, integer};
use super::set::{Leaf, ValueSet};
use super::temporal::Temporal;
use super::text::StringType;
use super::value::Value;

const COMMON: [Datatype; 8] = [
    Datatype::STRING,
    Datatype::INTEGER,
    Datatype::Decimal,
    Datatype::Floating(Precision::Double),
    Datatype::Floating(Precision::Single),
    Datatype::Boolean,
    Datatype::Temporal(Temporal::DateTime),
    Datatype::AnyUri,
];

/// A value of the datatype. Different `n` give different values, where there are enough.
fn nth_value(datatype: Datatype, n: usize) -> Value {
    let count = n + 1;
    let (number, text) = (integer(count), format!("text{count}"));
    let fraction = |denominator: u8| Number::from_parts(1.into(), denominator.into());
    match datatype {
        Datatype::Integer(_, Some(..=0)) => Value::Number(-number),
        Datatype::Integer(..) => Value::Number(number),
        Datatype::Decimal => Value::Number(number + fraction(2)),
        Datatype::Real | Datatype::Rational => Value::Number(number + fraction(3)),
        Datatype::Floating(precision) => {
            Value::floating(precision, precision.round(count as f64 + 0.5))
        }
        Datatype::PlainLiteral | Datatype::STRING => Value::Text(text),
        Datatype::String(_) => {
            let letter = |digit: u8| char::from(digit - b'0' + b'a');
            let letters: String = n.to_string().bytes().map(letter).collect();
            Value::Text(format!("v{letters}"))
        }
        Datatype::LangString => Value::Tagged(text, "en".to_owned()),
        Datatype::Boolean => Value::Boolean(n.is_multiple_of(2)),
        Datatype::HexBinary => Value::Hex((count as u32).to_be_bytes().into()),
        Datatype::Base64Binary => Value::Base64((count as u32).to_be_bytes().into()),
        Datatype::AnyUri => Value::Uri(format!("http://lacuna.example/page{count}")),
        Datatype::XmlLiteral => Value::Xml(text),
        Datatype::Temporal(kind) => Value::Temporal(kind, kind.example(n)),
        Datatype::DateTimeStamp | Datatype::DayTimeDuration => nth_value(datatype.primitive(), n),
        Datatype::YearMonthDuration => Value::Temporal(Temporal::Duration, format!("P{count}Y")),
    }
}

fn nth_literal(datatype: Datatype, n: usize) -> Option<Literal> {
    nth_value(datatype, n).spelt_as(datatype)
}

/// A guess. Of the W3C's other datatypes, only XSD's are known to take any name.
fn foreign_literal(iri: &str, n: usize) -> Option<Literal> {
    let datatype = NamedNode::new(iri).ok()?;
    (iri.starts_with(XSD) || !iri.starts_with("http://www.w3.org/"))
        .then(|| Literal::new_typed_literal(format!("text{}", n + 1), datatype))
}

fn around(value: &Value, n: usize) -> Vec<Value> {
    let mut values = vec![value.clone()];
    match value {
        Value::Number(number) => {
            let step = integer(n + 1);
            values.extend([number + &step, number - step].map(Value::Number));
        }
        Value::Temporal(kind, text) => {
            let near = kind.around(text, n).into_iter();
            values.extend(near.map(|text| Value::Temporal(*kind, text)));
        }
        _ => {}
    }
    values
}

/// Literals at the leaf's borders.
fn borders(leaf: &Leaf, n: usize) -> Vec<Literal> {
    let values = match leaf {
        Leaf::OneOf(members) => return members.literals.clone(),
        Leaf::Datatype(Datatype::Integer(min, max)) => {
            let bounds = min.iter().chain(max).map(|&i| Value::Number(integer(i)));
            bounds.flat_map(|bound| around(&bound, n)).collect()
        }
        Leaf::Facet(Constraint::Order(bound, _)) => around(bound, n),
        _ => Vec::new(),
    };
    values.iter().filter_map(Value::canonical).collect()
}

/// Texts for the facets by which no regions are cut, each with every tag that a facet asks for.
fn texts(leaves: &[&Leaf], regions: &[Value], n: usize) -> Vec<Value> {
    let (mut texts, mut tags) = (IndexSet::new(), IndexSet::new());
    for leaf in leaves {
        match leaf {
            Leaf::Facet(Constraint::Pattern(pattern)) => texts.extend(pattern.example(n)),
            Leaf::Facet(Constraint::LangRange(range)) => tags.extend([range.as_str(), "en", "fr"]),
            _ => {}
        }
    }
    let mut values: Vec<Value> = texts.iter().cloned().map(Value::Text).collect();
    let is_iri = |text: &&String| oxiri::IriRef::parse(text.as_str()).is_ok();
    values.extend(texts.iter().filter(is_iri).cloned().map(Value::Uri));
    tags.retain(|tag| Literal::new_language_tagged_literal("", *tag).is_ok());
    for value in regions {
        if let Value::Tagged(text, _) = value {
            texts.insert(text.clone());
        }
    }
    for text in &texts {
        let tagged = |tag: &&str| Value::Tagged(text.clone(), (*tag).to_owned());
        values.extend(tags.iter().map(tagged));
    }
    values
}

impl ValueSet {
    /// Literals inside and outside the set: of its own datatypes, at its borders, of the common
    /// datatypes, and from each region that is unlike all those. Each `n` gives other values.
    pub fn candidates(&self, n: usize) -> Vec<Literal> {
        let leaves = self.leaves();
        let mut literals: IndexSet<Literal, FxBuildHasher> = IndexSet::default();
        literals.extend(leaves.iter().filter_map(|leaf| match leaf {
            Leaf::Datatype(datatype) => nth_literal(*datatype, n),
            Leaf::Foreign(iri) => foreign_literal(iri, n),
            _ => None,
        }));
        literals.extend(leaves.iter().flat_map(|leaf| borders(leaf, n)));
        literals.extend(COMMON.iter().filter_map(|&common| nth_literal(common, n)));
        let opposites = [
            Value::Number(-integer(n + 1)),
            nth_value(Datatype::Boolean, n + 1),
        ];
        literals.extend(opposites.iter().filter_map(Value::canonical));
        literals.extend(nth_literal(Datatype::LangString, n));
        if leaves.is_empty() {
            return literals.into_iter().collect();
        }
        // Every string datatype can spell this one.
        literals.extend(nth_literal(Datatype::String(StringType::Language), n));
        let likeness = |value: &Value| {
            let inside: Vec<_> = leaves.iter().map(|leaf| leaf.contains(value)).collect();
            (value.primitive(), inside)
        };
        let mut seen: FxHashSet<_> = literals.iter().map(|l| likeness(&Value::of(l))).collect();
        let regions: Vec<Value> = self.regions(n).into_iter().map(|r| r.example).collect();
        for value in texts(&leaves, &regions, n).iter().chain(&regions) {
            literals.extend(value.canonical().filter(|_| seen.insert(likeness(value))));
        }
        literals.retain(|literal| !Value::of(literal).is_ill_formed());
        literals.into_iter().collect()
    }

    /// Whether a literal is known that is inside.
    pub fn has_literal(&self) -> bool {
        let is_inside = |literal: &Literal| self.contains(&Value::of(literal)) == Some(true);
        self.candidates(0).iter().any(is_inside)
    }
}
