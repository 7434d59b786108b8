//! The files of an ontology: those that the user names, and those that they import.

mod catalog;
mod download;
pub(super) mod file_iri;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::error::{Fault, LoadError};
use super::limits::MAX_FILES;
use super::syntax::{self, Document};
use super::{LoadOptions, compound, text};
use crate::owl::vocab::{owl, rdf, rdfs, swrl, xsd};
use crate::owl::{Extent, Import, Resolution, Unread, local_name};
use crate::results::{ImportObstacle, WhyUnread};
use crate::strings::hexadecimal;

pub(super) struct File {
    pub path: PathBuf,
    pub sha256: String,
    pub document: Document,
    /// The path without links. Only a file of the user's has one, and only such a file may
    /// lead to others on disk.
    location: Option<PathBuf>,
}

pub(super) struct Closure<'a> {
    options: &'a LoadOptions,
    pub files: Vec<File>,
    pub imports: Vec<Import>,
    pub missing: Vec<Unread>,
    pub data_files: Vec<usize>,
    /// The ontology and version IRIs of the files that were looked into.
    identities: BTreeMap<PathBuf, Vec<String>>,
}

/// The file that supplies an import, or why there is none.
type Found = Result<(Resolution, usize), WhyUnread>;

pub(super) fn sha256(bytes: &[u8]) -> String {
    hexadecimal(&Sha256::digest(bytes))
}

/// Imports often differ from the ontology's IRI by a final `#` or `/`.
fn trimmed(iri: &str) -> &str {
    iri.trim_end_matches(['#', '/'])
}

fn same_iri(left: &str, right: &str) -> bool {
    trimmed(left) == trimmed(right)
}

fn is_language(iri: &str) -> bool {
    [
        rdf::NS,
        rdfs::NS,
        owl::NS,
        xsd::NS,
        swrl::NS,
        swrl::BUILT_INS,
    ]
    .iter()
    .any(|namespace| same_iri(namespace, iri))
}

impl<'a> Closure<'a> {
    pub fn new(options: &'a LoadOptions) -> Self {
        Self {
            options,
            files: Vec::new(),
            imports: Vec::new(),
            missing: Vec::new(),
            data_files: Vec::new(),
            identities: BTreeMap::new(),
        }
    }

    pub fn add_file(&mut self, path: &Path) -> Result<usize, LoadError> {
        let location = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(index) = self
            .files
            .iter()
            .position(|file| file.location.as_ref() == Some(&location))
        {
            return Ok(index);
        }
        let bytes = text::read_bytes(path).map_err(|fault| fault.in_file(path))?;
        let document = syntax::parse(&bytes, &file_iri::from_path(path))
            .map_err(|fault| fault.in_file(path))?;
        self.push(File {
            path: path.to_owned(),
            sha256: sha256(&bytes),
            document,
            location: Some(location),
        })
    }

    pub fn add_bytes(&mut self, name: &Path, bytes: &[u8]) -> Result<usize, LoadError> {
        let document = syntax::parse(bytes, &file_iri::from_name(name))
            .map_err(|fault| fault.in_file(name))?;
        self.push(File {
            path: name.to_owned(),
            sha256: sha256(bytes),
            document,
            location: None,
        })
    }

    /// Comes last: a data file supplies no import, and one that is an ontology file is read already.
    pub fn add_data(&mut self) -> Result<(), LoadError> {
        for path in &self.options.data {
            let location = path.canonicalize().ok();
            if self.files.iter().all(|file| file.location != location)
                && let Some((sha256, document)) = compound::read(path)
            {
                let path = path.clone();
                let index = self.push(File {
                    path,
                    sha256,
                    document,
                    location,
                })?;
                self.data_files.push(index);
            }
        }
        Ok(())
    }

    fn push(&mut self, file: File) -> Result<usize, LoadError> {
        if self.files.len() == MAX_FILES {
            let cause =
                format!("with it the ontology has more than {MAX_FILES} files, which is the limit");
            return Err(Fault::new(cause).in_file(&file.path));
        }
        self.files.push(file);
        Ok(self.files.len() - 1)
    }

    pub fn follow_imports(&mut self) -> Result<(), LoadError> {
        let mut file = 0;
        while file < self.files.len() {
            for iri in self.files[file].document.imports.clone() {
                let (resolution, target) = if self
                    .options
                    .excluded_imports
                    .iter()
                    .any(|excluded| same_iri(excluded, &iri))
                {
                    (Resolution::Excluded, None)
                } else if is_language(&iri) {
                    (Resolution::Builtin, None)
                } else {
                    match self.find(&iri, file)? {
                        Ok((resolution, target)) => (resolution, Some(target)),
                        Err(why) => {
                            self.missing.push(Unread {
                                extent: Extent::Anything,
                                file,
                                what: format!("Import(<{iri}>)"),
                                why,
                            });
                            (Resolution::Missing, None)
                        }
                    }
                };
                self.imports.push(Import {
                    iri,
                    file,
                    resolution,
                    target,
                });
            }
            file += 1;
        }
        self.settle_missing();
        Ok(())
    }

    /// An import that one file could not find may have been found since, from another folder.
    fn settle_missing(&mut self) {
        let mut reasons = std::mem::take(&mut self.missing).into_iter();
        for index in 0..self.imports.len() {
            if self.imports[index].resolution != Resolution::Missing {
                continue;
            }
            let reason = reasons.next();
            match self.loaded(&self.imports[index].iri, self.imports[index].file) {
                Some(target) => {
                    self.imports[index].resolution = Resolution::Loaded;
                    self.imports[index].target = Some(target);
                }
                None => self.missing.extend(reason),
            }
        }
    }

    /// Another file that was read and stands for the IRI.
    fn loaded(&self, iri: &str, importer: usize) -> Option<usize> {
        let named = |index: &usize| {
            self.files[*index]
                .document
                .iris
                .iter()
                .any(|own| same_iri(own, iri))
        };
        let imported = || {
            self.imports
                .iter()
                .filter(|import| same_iri(&import.iri, iri))
                .find_map(|import| import.target)
        };
        (0..self.files.len())
            .filter(|index| *index != importer)
            .find(named)
            .or_else(imported)
    }

    fn find(&mut self, iri: &str, importer: usize) -> Result<Found, LoadError> {
        if let Some(index) = self.loaded(iri, importer) {
            return Ok(Ok((Resolution::Loaded, index)));
        }
        let mut obstacles = Vec::new();
        if let Some((resolution, path)) = self.find_on_disk(iri, importer, &mut obstacles) {
            return Ok(Ok((resolution, self.add_file(&path)?)));
        }
        if self.files[importer]
            .document
            .iris
            .iter()
            .any(|own| own == iri)
        {
            return Ok(Ok((Resolution::Loaded, importer)));
        }
        if self.options.download {
            match download::fetch(iri, self.options.cache_dir.as_deref()) {
                Ok(fetched) => {
                    let download::Fetched {
                        resolution,
                        path,
                        sha256,
                        document,
                    } = fetched;
                    return Ok(Ok((
                        resolution,
                        self.push(File {
                            path,
                            sha256,
                            document,
                            location: None,
                        })?,
                    )));
                }
                Err(cause) => obstacles.push(ImportObstacle::DownloadFailed {
                    error: cause.to_string(),
                }),
            }
        }
        Ok(Err(WhyUnread::MissingImport {
            obstacles,
            downloads_allowed: self.options.download,
        }))
    }

    fn find_on_disk(
        &mut self,
        iri: &str,
        importer: usize,
        obstacles: &mut Vec<ImportObstacle>,
    ) -> Option<(Resolution, PathBuf)> {
        let is_local = self.files[importer].location.is_some();
        // Protégé keeps one catalog, beside the first file, for all that it imports.
        let mut folders: Vec<PathBuf> = [importer, 0]
            .iter()
            .map(|&index| &self.files[index])
            .filter(|file| file.location.is_some())
            .filter_map(|file| file.path.parent().map(Path::to_owned))
            .collect();
        folders.dedup();
        for folder in &folders {
            match catalog::look_up(folder, iri) {
                Ok(Some(path)) if path.is_file() => return Some((Resolution::Catalog, path)),
                Ok(Some(path)) => obstacles.push(ImportObstacle::CatalogTargetMissing {
                    path: path.display().to_string(),
                }),
                Ok(None) => {}
                Err(error) => obstacles.push(ImportObstacle::CatalogUnreadable {
                    error: error.to_string(),
                }),
            }
        }
        if let Some(path) = file_iri::to_path(iri).filter(|path| is_local && path.is_file()) {
            return Some((Resolution::Path, path));
        }
        for folder in &folders {
            if let Some(path) = self.find_beside(folder, iri, importer, obstacles) {
                return Some((Resolution::Beside, path));
            }
        }
        let (_, path) = self
            .options
            .import_map
            .iter()
            .find(|(mapped, _)| same_iri(mapped, iri))?;
        Some((Resolution::Mapping, path.clone()))
    }

    fn find_beside(
        &mut self,
        folder: &Path,
        iri: &str,
        importer: usize,
        obstacles: &mut Vec<ImportObstacle>,
    ) -> Option<PathBuf> {
        let name = local_name(trimmed(iri));
        let is_namesake =
            |path: &PathBuf| [path.file_name(), path.file_stem()].contains(&Some(name.as_ref()));
        let mut matches = Vec::new();
        for path in ontology_files(folder) {
            if path.canonicalize().ok() == self.files[importer].location {
                continue;
            }
            match self.identity(&path, name) {
                Ok(iris) if iris.iter().any(|own| same_iri(own, iri)) => matches.push(path),
                Ok(_) if is_namesake(&path) => obstacles.push(ImportObstacle::OtherOntologyIri {
                    path: path.display().to_string(),
                }),
                Err(fault) if is_namesake(&path) => {
                    obstacles.push(ImportObstacle::FileUnreadable {
                        error: fault.in_file(&path).to_string(),
                    })
                }
                _ => {}
            }
        }
        if matches.iter().filter(|path| is_namesake(path)).count() == 1 {
            matches.retain(is_namesake);
        }
        if matches.len() > 1 {
            // They may be different versions, and a guess would be a proof about the wrong one.
            let paths: Vec<String> = matches
                .iter()
                .map(|path| path.display().to_string())
                .collect();
            obstacles.push(ImportObstacle::SeveralFiles { paths });
            return None;
        }
        matches.pop()
    }

    /// A file's ontology IRIs. It is parsed only if it has `name`, the end of the IRI sought, in it.
    fn identity(&mut self, path: &Path, name: &str) -> Result<Vec<String>, Fault> {
        if let Some(iris) = self.identities.get(path) {
            return Ok(iris.clone());
        }
        let bytes = text::read_bytes(path)?;
        if !text::decode(&bytes)?.content.contains(name) {
            return Ok(Vec::new());
        }
        let iris = syntax::parse(&bytes, &file_iri::from_path(path))?.iris;
        self.identities.insert(path.to_owned(), iris.clone());
        Ok(iris)
    }
}

fn ontology_files(folder: &Path) -> Vec<PathBuf> {
    const EXTENSIONS: [&str; 16] = [
        "owl", "rdf", "rdfs", "xml", "ttl", "n3", "nt", "trig", "nq", "jsonld", "json", "owx",
        "ofn", "omn", "obo", "gz",
    ];
    let listing = std::fs::read_dir(if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    });
    let mut paths: Vec<PathBuf> = listing
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| folder.join(entry.file_name()))
        .filter(|path| path.is_file())
        .filter(|path| {
            path.extension().is_some_and(|own| {
                EXTENSIONS
                    .iter()
                    .any(|known| own.eq_ignore_ascii_case(known))
            })
        })
        .collect();
    paths.sort();
    paths
}
