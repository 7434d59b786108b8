//! Exact numbers, and floating-point ones, which OWL keeps apart from them.

use dashu_int::{IBig, UBig};

pub(super) type Number = dashu_ratio::RBig;

/// Finding a decimal between two fractions takes a step for each digit, so a longer number is not read.
pub(super) const MAX_DIGITS: usize = 1_000;

pub(super) fn integer(value: impl Into<IBig>) -> Number {
    Number::from(value.into())
}

fn parse_digits(text: &str) -> Option<UBig> {
    let is_valid = text.len() <= MAX_DIGITS && text.bytes().all(|b| b.is_ascii_digit());
    is_valid.then(|| text.parse().ok())?
}

fn parse_signed(text: &str) -> Option<IBig> {
    match text.strip_prefix('-') {
        Some(digits) => parse_digits(digits).map(|value| -value),
        None => parse_digits(text.strip_prefix('+').unwrap_or(text)).map(IBig::from),
    }
}

fn power_of_ten(exponent: usize) -> UBig {
    UBig::from(10_u8).pow(exponent)
}

pub(super) fn parse_integer(text: &str) -> Option<Number> {
    parse_signed(text).map(integer)
}

pub(super) fn parse_decimal(text: &str) -> Option<Number> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    if fraction.starts_with(['+', '-']) {
        return None;
    }
    let digits = parse_signed(&[whole, fraction].concat())?;
    Some(Number::from_parts(digits, power_of_ten(fraction.len())))
}

pub(super) fn parse_rational(text: &str) -> Option<Number> {
    let (numerator, denominator) = text.split_once('/')?;
    let denominator = parse_digits(denominator).filter(|value| !value.is_zero())?;
    Some(Number::from_parts(parse_signed(numerator)?, denominator))
}

/// How many digits follow the point. `None` if they never end.
pub(super) fn decimal_places(number: &Number) -> Option<usize> {
    let twos = number.denominator().trailing_zeros()?;
    let (mut rest, mut fives) = (number.denominator() >> twos, 0);
    while &rest % 5_u8 == 0 {
        rest /= 5_u8;
        fives += 1;
    }
    rest.is_one().then_some(twos.max(fives))
}

/// Always with a point, as in `10.0`.
pub(super) fn decimal_text(number: &Number) -> Option<String> {
    let places = decimal_places(number)?.max(1);
    let (_, magnitude) = number.numerator().clone().into_parts();
    let digits = (magnitude * power_of_ten(places) / number.denominator()).to_string();
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if *number < Number::ZERO { "-" } else { "" };
    Some(format!("{sign}{whole}.{fraction}"))
}

/// A value of either precision is held in an `f64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Precision {
    Single,
    Double,
}

impl Precision {
    pub(super) fn parse(self, text: &str) -> Option<f64> {
        match (text, self) {
            ("INF" | "+INF", _) => Some(f64::INFINITY),
            ("-INF", _) => Some(f64::NEG_INFINITY),
            ("NaN", _) => Some(f64::NAN),
            // Rust would also take `inf` and `nan`.
            _ if !text.bytes().all(|b| b"0123456789+-.eE".contains(&b)) => None,
            (_, Self::Single) => text.parse::<f32>().ok().map(f64::from),
            (_, Self::Double) => text.parse().ok(),
        }
    }

    pub(super) fn text(self, value: f64) -> String {
        match self {
            _ if value == f64::INFINITY => "INF".to_owned(),
            _ if value == f64::NEG_INFINITY => "-INF".to_owned(),
            Self::Single => format!("{:?}", value as f32),
            Self::Double => format!("{value:?}"),
        }
    }

    pub(super) fn round(self, value: f64) -> f64 {
        match self {
            Self::Single => f64::from(value as f32),
            Self::Double => value,
        }
    }

    pub(super) fn next_up(self, value: f64) -> f64 {
        match self {
            Self::Single => f64::from((value as f32).next_up()),
            Self::Double => value.next_up(),
        }
    }
}
