//! Opens an engine behind the cache and a limit on failures.

use std::ffi::OsString;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::bundled::{self, Adapter, Stability};
use super::cache::Cache;
use super::linked::{self, Linked};
use super::pool::Pool;
use super::process::Launch;
use super::rules::{RuleSet, Rules};
use super::store::Store;
use super::{Backend, CachePolicy, Engine, EngineOptions, Greeting, Reply, Request, Supports};
use crate::cancel::Cancel;
use crate::registry::{EngineKind, EngineSpecification, Specification};
use crate::results::{Configuration, EngineError, SpecificationError};

/// After so many hangs, crashes or unreadable replies in a row, nothing more is asked.
pub(super) const FAILURES_IN_A_ROW: usize = 5;

struct Runner {
    backend: Arc<dyn Backend>,
    greeting: Greeting,
    configuration: Vec<Configuration>,
    cache: Option<Cache>,
    failures: AtomicUsize,
    stopped: OnceLock<EngineError>,
}

/// Finds what is wrong with a rule file that Lacuna evaluates itself, before any work is done.
pub(crate) fn validate(reasoners: &[Specification]) -> Result<(), SpecificationError> {
    let mut engines = reasoners.iter().filter_map(Specification::engine);
    engines.try_for_each(|engine| match &engine.kind {
        EngineKind::Rules(file) => RuleSet::read(file).map(drop),
        _ => Ok(()),
    })
}

/// The engine, holding the TBox. Dropping it ends its processes and empties its graphs.
pub(crate) fn open(
    engine: &EngineSpecification,
    tbox_ntriples: &str,
    options: &EngineOptions,
    cancel: &Cancel,
) -> Result<Box<dyn Engine>, EngineError> {
    let (backend, identity, stability) = connect(engine, tbox_ntriples, options, cancel)?;
    let cached = match options.cache {
        CachePolicy::Off => false,
        CachePolicy::Auto => stability != Stability::Unseen,
        CachePolicy::All => true,
    };
    let open_cache = |identity: &str| {
        cached.then(|| Cache::open(&options.folders.cache, identity, tbox_ntriples))
    };

    let (greeting, cache) = if stability == Stability::Pinned {
        // A run whose replies are all known then starts no process at all.
        let cache = open_cache(&identity);
        match cache.as_ref().and_then(|cache| cache.greeting.clone()) {
            Some(greeting) => (greeting, cache),
            None => {
                let greeting = backend.start(cancel)?;
                cache.iter().for_each(|cache| cache.put_greeting(&greeting));
                (greeting, cache)
            }
        }
    } else {
        let greeting = backend.start(cancel)?;
        let cache = open_cache(&format!("{identity} {}", greeting.version));
        (greeting, cache)
    };
    Ok(Box::new(Runner {
        configuration: [engine.configuration(), backend.configuration()].concat(),
        backend,
        greeting,
        cache,
        failures: AtomicUsize::new(0),
        stopped: OnceLock::new(),
    }))
}

/// The back end, the text that identifies it in the cache, and how far that text can be trusted.
fn connect(
    engine: &EngineSpecification,
    tbox: &str,
    options: &EngineOptions,
    cancel: &Cancel,
) -> Result<(Arc<dyn Backend>, String, Stability), EngineError> {
    let folders = &options.folders;
    let EngineSpecification { set_up, kind } = engine;
    let evaluated = |set: Arc<RuleSet>| {
        let identity = set.version.clone();
        let rules: Arc<dyn Backend> = Arc::new(Rules::new(set, tbox, options.start_timeout)?);
        // A test takes less time than it takes to keep its reply.
        Ok((rules, identity, Stability::Unseen))
    };
    let adapter = match kind {
        EngineKind::RlRdf => return evaluated(RuleSet::owl_rl()),
        EngineKind::Rules(file) => return evaluated(RuleSet::read(file)?),
        EngineKind::Linked => {
            return Ok((
                Arc::new(Linked::new(tbox)?),
                linked::SOURCE.into(),
                Stability::Versioned,
            ));
        }
        EngineKind::Store(address) => {
            let store = Store::new(address.clone(), tbox, options)?;
            let identity = format!("{} {}", set_up.reasoner, options.allow_other_data);
            return Ok((Arc::new(store), identity, Stability::Unseen));
        }
        EngineKind::Bundled(it) => bundled::adapter(it, set_up, folders, cancel)?,
        EngineKind::JenaRules(file) => bundled::jena_with_rules(file, set_up, folders, cancel)?,
        EngineKind::EyeRules(place) => bundled::eye_with_rules(place, set_up, folders, cancel)?,
        EngineKind::Command(words) => {
            let mut words = words.iter().map(OsString::from);
            let program = words.next().unwrap_or_default();
            Adapter {
                launch: Launch {
                    program,
                    arguments: words.collect(),
                    ..Launch::default()
                },
                // The same words name another program in another folder.
                fingerprint: format!("{:?}", std::env::current_dir().ok()),
                stability: Stability::Unseen,
            }
        }
    };
    let identity = format!("{:?} {}", adapter.launch, adapter.fingerprint);
    // The bundled adapters are known to start slowly. With no TBox, only the version is wanted.
    let starts_two = adapter.stability != Stability::Unseen && !tbox.is_empty();
    let pool = Pool::new(adapter.launch, tbox, options.start_timeout, starts_two);
    let pool = match &options.kept {
        Some(kept) => kept.reuse(&identity, pool),
        None => Arc::new(pool),
    };
    Ok((pool, identity, adapter.stability))
}

impl Engine for Runner {
    fn version(&self) -> String {
        self.greeting.version.clone()
    }

    fn supports(&self) -> Supports {
        self.greeting.supports
    }

    fn configuration(&self) -> Vec<Configuration> {
        self.configuration.clone()
    }

    fn ask(&self, request: Request<'_>, cancel: &Cancel) -> Result<Reply, EngineError> {
        if cancel.is_cancelled() {
            return Err(EngineError::Cancelled);
        }
        if let Some(reply) = self.cache.as_ref().and_then(|cache| cache.get(request)) {
            return Ok(reply);
        }
        if let Some(error) = self.stopped.get() {
            return Err(error.clone());
        }
        let outcome = self.backend.ask(request, cancel);
        match &outcome {
            Ok(reply) => {
                self.failures.store(0, Ordering::Relaxed);
                self.cache
                    .iter()
                    .for_each(|cache| cache.put(request, reply));
            }
            Err(error) if error.is_breakdown() => {
                if self.failures.fetch_add(1, Ordering::Relaxed) + 1 >= FAILURES_IN_A_ROW {
                    let _ = self.stopped.set(EngineError::Stopped {
                        failures: FAILURES_IN_A_ROW,
                        last: Box::new(error.clone()),
                    });
                }
            }
            Err(_) => {}
        }
        outcome
    }
}
