//! How long a check will take, however many of its queries are judged at once and in whatever order.

use std::collections::BTreeMap;
use std::time::Duration;

use super::findings::Subject;

/// All times count from the start of the job.
#[derive(Default)]
pub(super) struct Pace {
    /// Zero if the job fills no table.
    rows: u32,
    /// For each row that has its tests: how many cells it has, and since when.
    begun: BTreeMap<Subject, (usize, Duration)>,
    /// For each reasoner, the time that each of its cells kept its row waiting.
    columns: Vec<Vec<Duration>>,
}

impl Pace {
    pub fn new(rows: usize, reasoners: usize) -> Self {
        Self {
            rows: rows as u32,
            begun: BTreeMap::new(),
            columns: vec![Vec::new(); reasoners],
        }
    }

    pub fn has_begun(&self, row: &Subject) -> bool {
        self.begun.contains_key(row)
    }

    pub fn record(&mut self, row: &Subject, cells: usize, now: Duration) {
        let (known, since) = self.begun.entry(row.clone()).or_insert((0, now));
        if cells <= *known {
            return;
        }
        let each = now.saturating_sub(*since) / (cells - *known) as u32;
        for times in self.columns.iter_mut().take(cells).skip(*known) {
            times.push(each);
        }
        (*known, *since) = (cells, now);
    }

    /// The share of the steps that are done, with so much of one more. A rewriting is a step too.
    pub fn fraction(&self, of_next: f32) -> Option<f32> {
        let all = self.rows as usize * (self.columns.len() + 1);
        let done: usize = self.begun.values().map(|(cells, _)| cells + 1).sum();
        (all > 0).then(|| ((done as f32 + of_next) / all as f32).min(1.0))
    }

    /// `None` until each reasoner has done two cells, and once the estimate has been overtaken.
    pub fn time_left(&self, now: Duration) -> Option<Duration> {
        // Reasoners differ in speed a thousandfold, so each is weighed by its own times. Rows may
        // overlap, so those give only the share of the work that is done, and the clock the rest.
        let to_come = |times: &Vec<Duration>| {
            let left = self.rows.saturating_sub(times.len() as u32);
            // The slowest cell is usually the one that waited for the engine to start.
            let others = times.iter().sum::<Duration>() - *times.iter().max()?;
            Some(others.checked_div(times.len() as u32 - 1)? * left)
        };
        let done: Duration = self.columns.iter().flatten().sum();
        let whole = done + self.columns.iter().map(to_come).sum::<Option<Duration>>()?;
        let latest = self.begun.values().map(|row| row.1).max()?;
        let end = latest.as_secs_f64() * whole.div_duration_f64(done);
        Duration::try_from_secs_f64(end).ok()?.checked_sub(now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Eight rows on two reasoners. Each event is a row, its cells, and the second.
    fn seconds_left(events: &[(u8, usize, u64)], now: u64) -> Option<u64> {
        let mut pace = Pace::new(8, 2);
        for &(row, cells, second) in events {
            let row = Subject::Query(row.to_string());
            pace.record(&row, cells, Duration::from_secs(second));
        }
        let left = pace.time_left(Duration::from_secs(now))?;
        Some(left.as_secs_f64().round() as u64)
    }

    #[test]
    fn rows_in_turn_take_the_usual_time_each_however_slow_the_start() {
        let first = [(0, 0, 0), (0, 1, 1), (0, 2, 60)];
        assert_eq!(seconds_left(&first, 60), None);
        let events = [first, [(1, 0, 60), (1, 1, 61), (1, 2, 70)]].concat();
        assert_eq!(seconds_left(&events, 70), Some(60));
        assert_eq!(seconds_left(&events, 75), Some(55));
        assert_eq!(seconds_left(&events, 131), None);
    }

    #[test]
    fn rows_two_at_a_time_take_half_as_long_in_any_order() {
        let of = |row| [(row, 0, 0), (row, 1, 1), (row, 2, 10)];
        let ([a, b, c], [x, y, z]) = (of(5), of(2));
        for events in [[a, x, b, y, c, z], [x, a, y, b, z, c], [a, b, x, y, z, c]] {
            assert_eq!(seconds_left(&events, 10), Some(30));
            let repeated = [&events[..], &[(5, 2, 12)]].concat();
            assert_eq!(seconds_left(&repeated, 12), Some(28));
        }
    }
}
