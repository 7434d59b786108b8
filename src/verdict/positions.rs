//! A set of positions in a list, stored as runs. A proof often rests on a whole suite.

use std::ops::Range;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Positions(Vec<Range<usize>>);

impl Positions {
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().cloned().flatten()
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(ExactSizeIterator::len).sum()
    }
}

impl FromIterator<usize> for Positions {
    fn from_iter<I: IntoIterator<Item = usize>>(positions: I) -> Self {
        let mut sorted: Vec<usize> = positions.into_iter().collect();
        sorted.sort_unstable();
        let runs = sorted.chunk_by(|left, right| right - left <= 1);
        Self(runs.map(|run| run[0]..run[run.len() - 1] + 1).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_and_disorder_make_no_difference() {
        let positions: Positions = [7, 2, 3, 3, 9, 4].into_iter().collect();
        assert_eq!(positions.0, [2..5, 7..8, 9..10]);
        assert_eq!(Vec::from_iter(positions.iter()), [2, 3, 4, 7, 9]);
        assert_eq!(positions.count(), 5);
    }
}
