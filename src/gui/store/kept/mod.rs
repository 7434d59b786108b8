//! The copy of a project's results on disk, which is shown when it is opened again.

mod upgrade;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::findings::{Basis, Compared, Finding, Findings, Subject};
use super::insight::{Bases, Counted, RepairTarget, Repaired, Traced};
use super::misses::SeenMiss;
use super::watch::{Stamps, Watch};
use super::work::{Attempt, Workers, serial};
use crate::explain::{Causes, DataCheck, ReasonerRepair, Repair};
use crate::folders::{Folders, write_own};
use crate::load::{LoadOptions, load_bytes};
use crate::owl::write;
use crate::project::{Input, Origin};
use crate::strings::hexadecimal;
use crate::verdict::{QueryComparison, QueryResult, Refutation};

#[derive(Default)]
pub(super) struct Kept {
    pub findings: Findings,
    pub repairs: BTreeMap<RepairTarget, Arc<Repaired>>,
    pub counted: Option<Arc<Counted>>,
    pub traced: Option<Arc<Traced>>,
    pub misses: Vec<SeenMiss>,
    /// Whether the user had asked for missing imports to be fetched.
    pub download: bool,
}

/// A change to any type in it needs a step in [`upgrade`], or what users have kept is lost.
#[derive(Serialize, Deserialize)]
struct Stored<Check, Comparison, Count> {
    lacuna: String,
    download: bool,
    checks: Vec<(Subject, Basis, Check)>,
    comparisons: Vec<(Subject, Basis, Comparison)>,
    /// The oldest first.
    repairs: Vec<StoredRepair>,
    counted: Option<StoredCount<Count>>,
    /// After the rows that their members count from.
    causes: Option<(Vec<Subject>, Causes)>,
    #[serde(default)]
    misses: Vec<SeenMiss>,
}

type Read = Stored<QueryResult, QueryComparison, DataCheck>;

#[derive(Serialize, Deserialize)]
struct StoredRepair {
    target: RepairTarget,
    bases: Bases,
    /// A document in functional syntax.
    axioms: String,
    reasoners: Vec<ReasonerRepair>,
    #[serde(default)]
    tried: Vec<Refutation>,
}

#[derive(Serialize, Deserialize)]
struct StoredCount<Count> {
    bases: Bases,
    files: Vec<PathBuf>,
    reasoners: Vec<String>,
    stamps: Stamps,
    check: Count,
}

impl Kept {
    /// A missing or unreadable copy is as good as none.
    pub fn read(input: &Input, folders: &Folders, workers: &Workers) -> Option<Self> {
        let bytes = fs::read(cache_file(input, folders)?).ok()?;
        let mut stored: Read = serde_json::from_slice(&bytes)
            .ok()
            .or_else(|| upgrade::from_0_1(&bytes))?;
        if stored.lacuna != env!("CARGO_PKG_VERSION") {
            stored.mark_as_of_other_version();
        }
        let mut kept = Self {
            download: stored.download,
            misses: stored.misses,
            ..Self::default()
        };
        for (subject, basis, result) in stored.checks {
            kept.findings.put(subject, Finding::new(basis, result));
        }
        for (subject, basis, comparison) in stored.comparisons {
            let compared = Arc::new(Compared { basis, comparison });
            kept.findings.comparisons.insert(subject, compared);
        }
        for it in stored.repairs.into_iter().filter_map(StoredRepair::read) {
            kept.repairs.insert(it.target.clone(), Arc::new(it));
        }
        kept.traced = stored.causes.and_then(|(subjects, causes)| {
            let source = |it: Subject| Some((it.clone(), kept.findings.checks.get(&it)?.clone()));
            let sources = subjects.into_iter().map(source).collect::<Option<_>>()?;
            Some(Arc::new(Traced {
                id: serial(),
                sources,
                causes,
            }))
        });
        kept.counted = stored.counted.map(|it| {
            Arc::new(Counted {
                bases: it.bases,
                files: it.files,
                reasoners: it.reasoners,
                watch: Watch::resume(workers, &it.stamps),
                stamps: it.stamps,
                check: it.check,
            })
        });
        Some(kept)
    }

    pub fn write(&self, input: &Input, folders: &Folders) -> Attempt<()> {
        let Some(file) = cache_file(input, folders) else {
            return Ok(());
        };
        let mut repairs: Vec<_> = self.repairs.values().collect();
        repairs.sort_by_key(|it| it.id);
        let (checks, comparisons) = (
            self.findings.checks.iter(),
            self.findings.comparisons.iter(),
        );
        let causes = self.traced.as_ref().and_then(|traced| {
            // By the finding and not by the name, since a query may have been renamed or run again.
            let row = |(_, source): &(Subject, Arc<Finding>)| {
                Some(checks.clone().find(|it| it.1.id == source.id)?.0.clone())
            };
            let rows = traced.sources.iter().map(row).collect::<Option<_>>()?;
            Some((rows, traced.causes.clone()))
        });
        let stored = Stored {
            causes,
            lacuna: env!("CARGO_PKG_VERSION").to_owned(),
            download: self.download,
            misses: self.misses.clone(),
            checks: checks
                .map(|(subject, it)| (subject.clone(), it.basis.clone(), &it.result))
                .collect(),
            comparisons: comparisons
                .map(|(subject, it)| (subject.clone(), it.basis.clone(), &it.comparison))
                .collect(),
            repairs: repairs
                .into_iter()
                .map(|it| StoredRepair::new(it))
                .collect(),
            counted: self.counted.as_ref().map(|it| StoredCount {
                bases: it.bases.clone(),
                files: it.files.clone(),
                reasoners: it.reasoners.clone(),
                stamps: it.stamps.clone(),
                check: &it.check,
            }),
        };
        let write = || write_own(&file, &serde_json::to_string(&stored)?);
        write().map_err(|cause| {
            format!(
                "The results will not be there next time: {}: {cause}",
                file.display()
            )
        })
    }
}

impl Read {
    /// In each basis, so that the mark stays when this version writes the results back.
    fn mark_as_of_other_version(&mut self) {
        let repairs = self.repairs.iter_mut().flat_map(|it| &mut it.bases);
        let counted = self.counted.iter_mut().flat_map(|it| &mut it.bases);
        let bases = (self.checks.iter_mut().map(|it| &mut it.1))
            .chain(self.comparisons.iter_mut().map(|it| &mut it.1))
            .chain(repairs.chain(counted).map(|it| &mut it.1))
            .chain(self.misses.iter_mut().map(|it| &mut it.basis));
        for basis in bases {
            basis
                .other_lacuna
                .get_or_insert_with(|| self.lacuna.clone());
        }
    }
}

impl StoredRepair {
    fn new(repaired: &Repaired) -> Self {
        Self {
            target: repaired.target.clone(),
            bases: repaired.bases.clone(),
            axioms: write::functional(&repaired.repair.axioms),
            reasoners: repaired.repair.reasoners.clone(),
            tried: repaired.tried.clone(),
        }
    }

    /// `None` unless every axiom reads back, since the verdicts are on all of them together.
    fn read(self) -> Option<Repaired> {
        let (name, options) = (Path::new("repair.ofn"), LoadOptions::default());
        let read = load_bytes(name, self.axioms.as_bytes(), &options).ok()?;
        let axioms: Vec<_> = read.tbox.into_iter().map(|it| it.axiom).collect();
        let is_whole = write::functional(&axioms).lines().count() == self.axioms.lines().count();
        is_whole.then(|| Repaired {
            id: serial(),
            target: self.target,
            bases: self.bases,
            tried: self.tried,
            repair: Repair {
                axioms,
                reasoners: self.reasoners,
            },
        })
    }
}

/// In the user's cache and not beside the project, so that a project from elsewhere brings no verdicts.
fn cache_file(input: &Input, folders: &Folders) -> Option<PathBuf> {
    let Origin::Project(path) = &input.origin else {
        return None;
    };
    let hash = Sha256::digest(path.canonicalize().ok()?.as_os_str().as_encoded_bytes());
    let name = hexadecimal(&hash[..16]);
    Some(folders.cache.join("results").join(name + ".json"))
}
