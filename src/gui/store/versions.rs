//! The versions that the project's engines have now, to tell when a result is about another one.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::work::{Task, Workers};
use crate::engine::{self, EngineOptions};
use crate::registry::{Name, Registry};

/// Asking can start a process, so coming back to the window does it no more often.
const PAUSE: Duration = Duration::from_secs(20);

/// An engine's name without `classify+`, to what it says that it is.
pub(in crate::gui) type ByEngine = BTreeMap<String, String>;

#[derive(Default)]
pub(in crate::gui) struct Versions {
    known: ByEngine,
    /// For which reasoners they were last asked for, and when.
    asked: Option<(Vec<String>, Instant)>,
    asking: Option<Task<ByEngine>>,
}

/// Of pairs of a reasoner and what it says that it is.
pub(super) fn by_engine<'a>(
    pairs: impl IntoIterator<Item = (&'a String, &'a Option<String>)>,
) -> ByEngine {
    let pairs = pairs.into_iter();
    pairs
        .filter_map(|(name, version)| Some((Name::parse(name).base.to_owned(), version.clone()?)))
        .collect()
}

impl Versions {
    pub fn learn(&mut self, seen: ByEngine) {
        self.known.extend(seen);
    }

    pub fn of(&self, reasoners: &[String]) -> ByEngine {
        let mut own = self.known.clone();
        own.retain(|engine, _| {
            reasoners
                .iter()
                .any(|name| Name::parse(name).base == engine)
        });
        own
    }

    /// The engines that are known to be of another version than they were.
    pub fn changed<'a>(&'a self, then: &'a ByEngine) -> impl Iterator<Item = &'a str> {
        let is_other = |(engine, then): &(&String, &String)| {
            self.known.get(*engine).is_some_and(|now| now != *then)
        };
        then.iter().filter(is_other).map(|it| it.0.as_str())
    }

    pub fn look_again(&mut self) {
        self.asked = None;
    }

    pub fn look_again_if_due(&mut self) {
        self.asked.take_if(|(_, when)| when.elapsed() > PAUSE);
    }

    pub(super) fn poll(
        &mut self,
        reasoners: Vec<String>,
        options: &EngineOptions,
        workers: &Workers,
    ) {
        if let Some(Ok(seen)) = Task::finish(&mut self.asking) {
            self.learn(seen);
        }
        if self.asked.as_ref().is_some_and(|it| it.0 == reasoners) {
            return;
        }
        self.asked = Some((reasoners.clone(), Instant::now()));
        if reasoners.iter().all(|name| Name::parse(name).is_harmless()) {
            return;
        }
        let options = options.clone();
        self.asking = Some(workers.spawn(move |cancel| {
            let registry = Registry::new(&options.folders);
            let version = |name: &String| {
                let specification = registry.resolve(name).ok()?;
                // A program or a store is never reached unasked. It tells its version when it is run or tried.
                let own = specification.engine().filter(|it| !it.kind.is_external())?;
                let engine = engine::open(own, "", &options, cancel).ok()?;
                Some((own.set_up.name.clone(), engine.version()))
            };
            Ok(reasoners.iter().filter_map(version).collect())
        }));
    }
}
