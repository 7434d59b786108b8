//! Files to an ontology.
//!
//! Each file is decoded (`text`) and parsed (`syntax`), and its imports are followed (`imports`).
//! Only then are triples read as axioms (`rdf`), since what a triple means depends on declarations
//! that may stand in any of the files. `merge` puts the result together.

mod compound;
mod data;
mod error;
mod facets;
mod imports;
mod limits;
mod merge;
mod rdf;
mod retype;
mod subjects;
mod syntax;
#[cfg(test)]
mod tests;
mod text;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::owl::Ontology;
pub(crate) use data::{Data, load_data};
pub use error::LoadError;
use imports::Closure;

/// How to find imports that neither a catalog nor a file beside the ontology supplies.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct LoadOptions {
    /// Import IRI to file.
    pub import_map: BTreeMap<String, PathBuf>,
    /// Import IRIs to leave out on purpose.
    pub excluded_imports: Vec<String>,
    /// Whether to fetch what is still missing, and to use what was fetched before.
    pub download: bool,
    /// Where downloads are kept, if not in the user's cache folder.
    pub cache_dir: Option<PathBuf>,
    /// Data files, whose assertions that are no plain facts join the axioms.
    pub data: Vec<PathBuf>,
}

impl Ontology {
    /// Reads and merges ontology files, with the imports that can be found without the network.
    ///
    /// # Errors
    ///
    /// If a file is missing, malformed or over a limit. A missing import is not an error.
    pub fn load(paths: &[impl AsRef<Path>]) -> Result<Self, LoadError> {
        let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().to_owned()).collect();
        load(&paths, &LoadOptions::default())
    }
}

pub(crate) fn load(paths: &[PathBuf], options: &LoadOptions) -> Result<Ontology, LoadError> {
    let mut closure = Closure::new(options);
    for path in paths {
        closure.add_file(path)?;
    }
    closure.follow_imports()?;
    closure.add_data()?;
    merge::merge(closure)
}

/// Reads an ontology that is not on disk, so nothing is looked for beside it.
pub(crate) fn load_bytes(
    name: &Path,
    bytes: &[u8],
    options: &LoadOptions,
) -> Result<Ontology, LoadError> {
    let mut closure = Closure::new(options);
    closure.add_bytes(name, bytes)?;
    closure.follow_imports()?;
    closure.add_data()?;
    merge::merge(closure)
}

/// Reads a query or project file, decoded as ontologies are.
pub(crate) fn read_text(path: &Path) -> Result<String, LoadError> {
    let text = text::read_bytes(path).and_then(|bytes| text::decode(&bytes));
    text.map(|text| text.content)
        .map_err(|fault| fault.in_file(path))
}
