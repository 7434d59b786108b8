//! Dates, times and durations, held in their canonical spelling.
//!
//! That spelling keeps the time zone, since one instant in two zones is two values, which are
//! equal only to a facet (OWL 2 Structural Specification, section 4.7).

use std::cmp::Ordering;
use std::str::FromStr;

use oxsdatatypes::{
    Date, DateTime, DayTimeDuration, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time,
    TimezoneOffset,
};

pub(super) const NO_DURATION: &str = "PT0S";

/// XSD's primitive datatypes of time. Only the first is in OWL 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Temporal {
    DateTime,
    Date,
    Time,
    Year,
    YearMonth,
    Month,
    MonthDay,
    Day,
    Duration,
}

/// Calls a generic function with the type that parses the datatype.
macro_rules! with_type {
    ($kind:expr, $function:ident($($argument:expr),*)) => {
        match $kind {
            Temporal::DateTime => $function::<DateTime>($($argument),*),
            Temporal::Date => $function::<Date>($($argument),*),
            Temporal::Time => $function::<Time>($($argument),*),
            Temporal::Year => $function::<GYear>($($argument),*),
            Temporal::YearMonth => $function::<GYearMonth>($($argument),*),
            Temporal::Month => $function::<GMonth>($($argument),*),
            Temporal::MonthDay => $function::<GMonthDay>($($argument),*),
            Temporal::Day => $function::<GDay>($($argument),*),
            Temporal::Duration => $function::<Duration>($($argument),*),
        }
    };
}

fn canonical<T: FromStr + ToString>(text: &str) -> Option<String> {
    Some(text.parse::<T>().ok()?.to_string())
}

fn compare<T: FromStr + PartialOrd>(left: &str, right: &str) -> Option<Ordering> {
    left.parse::<T>().ok()?.partial_cmp(&right.parse().ok()?)
}

impl Temporal {
    pub(super) fn canonical(self, text: &str) -> Option<String> {
        with_type!(self, canonical(text))
    }

    /// A time with no zone is neither before nor after those with one that are within 14 hours.
    pub(super) fn compare(self, left: &str, right: &str) -> Option<Ordering> {
        with_type!(self, compare(left, right))
    }

    /// Different `n` give different values, where there are enough.
    pub(super) fn example(self, n: usize) -> String {
        let (year, day) = (2000 + n, n % 28 + 1);
        match self {
            Self::DateTime => format!("{year}-01-01T12:00:00Z"),
            Self::Date => format!("{year}-01-01"),
            Self::Time => format!("12:{:02}:00", n % 60),
            Self::Year => year.to_string(),
            Self::YearMonth => format!("{year}-01"),
            Self::Month => format!("--{:02}", n % 12 + 1),
            Self::MonthDay => format!("--01-{day:02}"),
            Self::Day => format!("---{day:02}"),
            Self::Duration => format!("P{}D", n + 1),
        }
    }

    /// Values shortly before and after one.
    pub(super) fn around(self, text: &str, n: usize) -> Vec<String> {
        let count = n as i64 + 1;
        let shifts = [86_400, -86_400, 1, -1].map(|seconds| DayTimeDuration::new(seconds * count));
        let shifted = |shift: DayTimeDuration| match self {
            Self::DateTime => {
                let time = text.parse::<DateTime>().ok()?;
                let time = time.checked_add_day_time_duration(shift)?;
                let zoned = time.adjust(Some(TimezoneOffset::UTC))?;
                Some(vec![time.to_string(), zoned.to_string()])
            }
            Self::Date => {
                let date = text.parse::<Date>().ok()?;
                Some(vec![date.checked_add_day_time_duration(shift)?.to_string()])
            }
            _ => None,
        };
        shifts.into_iter().filter_map(shifted).flatten().collect()
    }
}

pub(super) fn has_zone(date_time: &str) -> bool {
    date_time
        .parse::<DateTime>()
        .is_ok_and(|time| time.timezone_offset().is_some())
}

/// Whether a duration is spelt with no years and no months.
pub(super) fn is_day_time(duration: &str) -> bool {
    let date = duration.split_once('T').map_or(duration, |(date, _)| date);
    !date.contains(['Y', 'M'])
}

/// Whether a duration is spelt with years and months alone.
pub(super) fn is_year_month(duration: &str) -> bool {
    !duration.contains(['D', 'T'])
}
