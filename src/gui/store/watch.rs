//! Notices when a file changes on disk, without waking the window until one does.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use serde::{Deserialize, Serialize};

use super::work::Workers;

const INTERVAL: Duration = Duration::from_secs(1);

type Stamp = Option<(SystemTime, u64)>;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::gui) struct Stamps(BTreeMap<PathBuf, Stamp>);

pub(in crate::gui) struct Watch {
    changed: Arc<OnceLock<PathBuf>>,
    /// Dropping it ends the thread.
    _alive: Sender<()>,
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Stamps {
    pub fn add<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>) {
        for path in paths {
            self.0.entry(path.clone()).or_insert_with(|| stamp(path));
        }
    }

    fn changed(&self) -> Option<&PathBuf> {
        Some(self.0.iter().find(|(path, then)| stamp(path) != **then)?.0)
    }
}

impl Watch {
    pub fn new(workers: &Workers, stamps: &Stamps) -> Self {
        let (alive, dropped) = channel();
        let changed = Arc::new(OnceLock::new());
        let (workers, stamps, found) = (workers.clone(), stamps.clone(), Arc::clone(&changed));
        if !stamps.0.is_empty() {
            thread::spawn(move || {
                while dropped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if let Some(path) = stamps.changed() {
                        _ = found.set(path.clone());
                        return workers.wake();
                    }
                }
            });
        }
        Self {
            changed,
            _alive: alive,
        }
    }

    /// For stamps from an earlier day, which may be out of date from the first frame.
    pub fn resume(workers: &Workers, stamps: &Stamps) -> Self {
        let watch = Self::new(workers, stamps);
        if let Some(path) = stamps.changed() {
            _ = watch.changed.set(path.clone());
        }
        watch
    }

    /// The first file that was seen to change.
    pub fn changed(&self) -> Option<&Path> {
        self.changed.get().map(PathBuf::as_path)
    }
}
