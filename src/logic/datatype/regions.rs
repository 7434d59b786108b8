//! Cuts the data domain into finitely many regions, in each of which a range treats all values alike.
//!
//! Every value lies in some region, so what holds in each region holds of all values. The cuts follow
//! datatypes, lists, bounds on numbers and short lengths. Any other facet is unknown in a region
//! that has more than one value.

use indexmap::IndexSet;

use super::facet::Constraint;
use super::map::Datatype;
use super::number::{Number, Precision, integer};
use super::range::Range;
use super::set::{Leaf, ValueSet};
use super::temporal::{NO_DURATION, Temporal};
use super::text::StringType;
use super::value::Value;

const MAX_LENGTH: usize = 10_000;

/// No data is taken to have this many values.
const VAST: i64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Size {
    One,
    /// It may have none at all.
    Unknown,
    /// Unless a facet or a list cuts it down.
    Vast,
}

/// One value, or all the unlisted values that are like `example`.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub(super) example: Value,
    size: Size,
}

impl Region {
    pub fn only_value(&self) -> Option<&Value> {
        (self.size == Size::One).then_some(&self.example)
    }

    /// No literal is irrational.
    pub fn can_be_in_data(&self) -> bool {
        !matches!(self.example, Value::Irrational(_))
    }

    /// Whether all of it is inside the set, or all outside. The set's leaves must be among those that cut it.
    pub fn is_within(&self, set: &ValueSet) -> Option<bool> {
        let example = &self.example;
        set.evaluate(|leaf| match leaf {
            _ if self.size == Size::One => leaf.contains(example),
            Leaf::OneOf(members) => {
                let is_apart = |member: &Value| member.is_same(example) == Some(false);
                members.opaque.iter().all(is_apart).then_some(false)
            }
            Leaf::Datatype(_)
            | Leaf::Facet(
                Constraint::Order(Value::Number(_) | Value::Floating(..), _)
                | Constraint::Length(..=MAX_LENGTH, _),
            ) => leaf.contains(example),
            Leaf::Foreign(_) | Leaf::Facet(_) => None,
        })
    }
}

struct Cutter<'a> {
    leaves: Vec<&'a Leaf>,
    /// Chooses among the examples of a region.
    n: usize,
    regions: Vec<Region>,
}

impl<'a> Cutter<'a> {
    fn add(&mut self, size: Size, example: Value) {
        self.regions.push(Region { example, size });
    }

    /// The values that a list or an order facet names.
    fn borders(&self) -> impl Iterator<Item = &'a Value> {
        self.leaves.iter().flat_map(|leaf| match leaf {
            Leaf::OneOf(members) => members.read.iter().collect(),
            Leaf::Facet(Constraint::Order(bound, _)) => vec![bound],
            _ => Vec::new(),
        })
    }

    fn datatypes(&self) -> impl Iterator<Item = Datatype> {
        self.leaves.iter().filter_map(|leaf| match leaf {
            Leaf::Datatype(datatype) => Some(*datatype),
            _ => None,
        })
    }

    fn numbers(&mut self) {
        let mut borders = Vec::new();
        for value in self.borders() {
            if let Value::Number(number) = value {
                borders.push(number.clone());
            }
        }
        for datatype in self.datatypes() {
            if let Datatype::Integer(min, max) = datatype {
                borders.extend(min.into_iter().chain(max).map(integer));
            }
        }
        borders.sort();
        borders.dedup();
        let mut low = None;
        for border in &borders {
            self.add(Size::One, Value::Number(border.clone()));
            self.numbers_between(low, Some(border));
            low = Some(border);
        }
        self.numbers_between(low, None);
    }

    /// The integers, the other decimals, the other fractions and the rest of an open interval.
    fn numbers_between(&mut self, low: Option<&Number>, high: Option<&Number>) {
        let (one, n) = (Number::ONE, integer(self.n));
        let first = low.map(|low| integer(low.floor()) + &one);
        let last = high.map(|high| integer(high.ceil()) - &one);
        match (first, last) {
            (Some(first), Some(last)) if first > last => {}
            (Some(first), Some(last)) => {
                let size = match &last - &first {
                    _ if first == last => Size::One,
                    width if width < integer(VAST) => Size::Unknown,
                    _ => Size::Vast,
                };
                self.add(size, Value::Number((first + &n).min(last)));
            }
            (None, Some(last)) => self.add(Size::Vast, Value::Number(last - &n)),
            (first, None) => self.add(Size::Vast, Value::Number(first.unwrap_or_default() + &n)),
        }
        // A part of the interval that has no integer in it.
        let start = low.cloned().or_else(|| high.map(|high| high - &one));
        let start = start.unwrap_or_default();
        let end = integer(start.floor()) + &one;
        let width = high.map_or(&end, |high| high.min(&end)) - &start;
        let mut step = one.clone();
        while &step * (&n + integer(2)) >= width {
            step /= integer(10);
        }
        let decimal = (integer((start / &step).floor()) + one + n) * &step;
        self.add(Size::Vast, Value::Number(decimal.clone()));
        self.add(Size::Vast, Value::Number(&decimal + step / integer(3)));
        self.add(Size::Vast, Value::Irrational(decimal));
    }

    fn floats(&mut self, precision: Precision) {
        let mut borders = vec![f64::NEG_INFINITY, -0.0, 0.0, f64::INFINITY];
        for value in self.borders() {
            match *value {
                Value::Floating(own, bits) if own == precision => {
                    borders.push(f64::from_bits(bits));
                }
                _ => {}
            }
        }
        borders.retain(|border| !border.is_nan());
        borders.sort_by(f64::total_cmp);
        borders.dedup_by_key(|border| border.to_bits());
        let step = self.n as f64 + 1.0;
        for pair in borders.windows(2) {
            let (low, high) = (pair[0], pair[1]);
            let tries = [low + step, high - step, low + (high - low) / (step + 1.0)];
            let mut tries = tries.into_iter().chain([precision.next_up(low)]);
            let inside = |x: f64| Some(precision.round(x)).filter(|&x| low < x && x < high);
            if let Some(example) = tries.find_map(inside) {
                self.add(Size::Vast, Value::floating(precision, example));
            }
        }
        for border in borders.into_iter().chain([f64::NAN]) {
            self.add(Size::One, Value::floating(precision, border));
        }
    }

    /// Strings, IRIs and binary data, in each length at which a facet can change its mind.
    fn sequences(&mut self) {
        let mut lengths = IndexSet::new();
        for leaf in &self.leaves {
            if let Leaf::Facet(Constraint::Length(bound @ ..=MAX_LENGTH, _)) = leaf {
                lengths.extend([*bound, bound + 1, bound.saturating_sub(1)]);
            }
        }
        lengths.extend([if lengths.is_empty() { 3 } else { 1 }, 0]);
        for length in lengths {
            let size = if length == 0 { Size::One } else { Size::Vast };
            for kind in StringType::ALL {
                self.add(size, Value::Text(kind.example(length, self.n)));
            }
            let letters = StringType::Language.example(length, self.n);
            self.add(size, Value::Uri(letters.clone()));
            self.add(size, Value::Hex(letters.clone().into_bytes()));
            self.add(size, Value::Base64(letters.clone().into_bytes()));
            self.add(Size::Vast, Value::Tagged(letters, "en".to_owned()));
        }
    }

    /// A datatype that is not in OWL 2 is part of [`Value::Outside`], unless the range names it.
    fn times(&mut self) {
        let mut kinds = IndexSet::from([Temporal::DateTime]);
        for datatype in self.datatypes() {
            if let Datatype::Temporal(kind) = datatype.primitive() {
                kinds.insert(kind);
            }
        }
        let count = self.n + 1;
        for kind in kinds {
            let example = kind.example(self.n);
            let (size, others) = match kind {
                Temporal::DateTime => (Size::Vast, vec![example.replace('Z', "")]),
                Temporal::Duration => {
                    self.add(Size::One, Value::Temporal(kind, NO_DURATION.to_owned()));
                    (
                        Size::Vast,
                        vec![format!("P{count}Y"), format!("P{count}Y1D")],
                    )
                }
                Temporal::Month | Temporal::MonthDay | Temporal::Day => (Size::Unknown, Vec::new()),
                _ => (Size::Vast, Vec::new()),
            };
            for text in std::iter::once(example).chain(others) {
                self.add(size, Value::Temporal(kind, text));
            }
        }
    }
}

impl ValueSet {
    /// Different `n` give the same regions with other examples, where there are enough.
    pub fn regions(&self, n: usize) -> Vec<Region> {
        let mut cutter = Cutter {
            leaves: self.leaves(),
            n,
            regions: Vec::new(),
        };
        cutter.sequences();
        cutter.numbers();
        cutter.floats(Precision::Double);
        cutter.floats(Precision::Single);
        cutter.times();
        let is_left = |value: &&Value| !matches!(value, Value::Number(_) | Value::Floating(..));
        let named: Vec<Value> = cutter.borders().filter(is_left).cloned().collect();
        for value in named.into_iter().chain([true, false].map(Value::Boolean)) {
            cutter.add(Size::One, value);
        }
        cutter.add(Size::Vast, Value::Xml(format!("text{}", n + 1)));
        cutter.add(Size::Unknown, Value::Outside);
        cutter.regions
    }
}

/// Each answer is `false` also where it is not known.
impl Range {
    pub fn is_surely_empty(&self) -> bool {
        let conjuncts = self.conjuncts();
        let is_stated = |part: &Self| part.is_everything() || conjuncts.contains(part);
        let contradicts = |part: &Self| match part {
            Self::Not(inner) => inner.conjuncts().iter().all(is_stated),
            _ => false,
        };
        let has_no_region = || {
            let set = ValueSet::of(self);
            let is_outside = |region: &Region| region.is_within(&set) == Some(false);
            set.regions(0).iter().all(is_outside)
        };
        !self.is_everything() && (conjuncts.iter().any(contradicts) || has_no_region())
    }

    pub fn is_surely_within(&self, other: &Self) -> bool {
        Self::intersection([self.clone(), other.clone().complement()]).is_surely_empty()
    }

    /// Whether there are so many values that any data leaves an unused one.
    pub fn is_surely_roomy(&self) -> bool {
        self.is_plain() && {
            let set = ValueSet::of(self);
            let is_room = |r: &Region| r.size == Size::Vast && r.is_within(&set) == Some(true);
            set.regions(0).iter().any(is_room)
        }
    }
}
