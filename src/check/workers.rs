//! Works on several queries at once, and reports progress as if on one after another.
//!
//! A small suite, a batch of probes or a search cannot keep every process of an engine busy.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use super::run::{Event, OnEvent};

/// More would hold more suites in memory, and hardly fill more gaps.
const MAX_WORKERS: usize = 4;

#[derive(Default)]
struct Stage {
    what: String,
    total: Option<usize>,
    done: usize,
}

#[derive(Default)]
struct Board {
    begun: usize,
    /// Of each item under way. Only the first is shown.
    stages: BTreeMap<usize, Stage>,
}

struct Workers<'a> {
    board: Mutex<Board>,
    on_event: OnEvent<'a>,
}

impl Workers<'_> {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn begin(&self, count: usize) -> Option<usize> {
        let mut board = self.board();
        let item = Some(board.begun).filter(|&item| item < count)?;
        board.begun += 1;
        board.stages.insert(item, Stage::default());
        Some(item)
    }

    fn tell(&self, item: usize, event: Event<'_>) {
        let mut board = self.board();
        let is_first = board.stages.keys().next() == Some(&item);
        let stage = board.stages.entry(item).or_default();
        match event {
            Event::Stage { what, total } => {
                *stage = Stage {
                    what: what.to_owned(),
                    total,
                    done: 0,
                };
            }
            Event::Advanced(tests) => stage.done += tests,
            Event::Notice(_) | Event::Query(..) => {
                drop(board);
                return (self.on_event)(event);
            }
        }
        if is_first {
            (self.on_event)(event);
        }
    }

    fn end(&self, item: usize) {
        let mut board = self.board();
        board.stages.remove(&item);
        if let Some((&next, stage)) = board.stages.first_key_value()
            && next > item
            && !stage.what.is_empty()
        {
            (self.on_event)(Event::Stage {
                what: &stage.what,
                total: stage.total,
            });
            (self.on_event)(Event::Advanced(stage.done));
        }
    }
}

/// The results of `work` on each index below `count`, in order.
///
/// The workers are threads of their own: on the thread pool, one that waits for its tests could take
/// up other work that waits for it.
pub(super) fn map<T: Send>(
    count: usize,
    on_event: OnEvent<'_>,
    work: impl Fn(usize, OnEvent<'_>) -> T + Sync,
) -> Vec<T> {
    let workers = Workers {
        board: Mutex::default(),
        on_event,
    };
    let worker = || {
        let mut results = Vec::new();
        while let Some(item) = workers.begin(count) {
            results.push((item, work(item, &|event| workers.tell(item, event))));
            workers.end(item);
        }
        results
    };
    let mut results = thread::scope(|scope| {
        let count = rayon::current_num_threads().min(MAX_WORKERS).min(count);
        let others: Vec<_> = (1..count).map(|_| scope.spawn(worker)).collect();
        let mut results = worker();
        for other in others {
            results.extend(
                other
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            );
        }
        results
    });
    results.sort_by_key(|(item, _)| *item);
    results.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn a_later_item_is_shown_once_the_first_has_ended() {
        let told = Mutex::new(Vec::new());
        let (both_told, second_shown) = (Barrier::new(2), Barrier::new(2));
        let record = |event: Event<'_>| {
            told.lock().unwrap().push(format!("{event:?}"));
            if matches!(event, Event::Advanced(2)) {
                second_shown.wait();
            }
        };
        let work = |item: usize, tell: OnEvent<'_>| {
            tell(Event::Stage {
                what: ["first", "second"][item],
                total: None,
            });
            tell(Event::Advanced(item + 1));
            both_told.wait();
            if item == 1 {
                second_shown.wait();
            }
            item * 10
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build();
        assert_eq!(pool.unwrap().install(|| map(2, &record, work)), [0, 10]);
        assert_eq!(
            *told.lock().unwrap(),
            [
                r#"Stage { what: "first", total: None }"#,
                "Advanced(1)",
                r#"Stage { what: "second", total: None }"#,
                "Advanced(2)"
            ]
        );
    }
}
