//! A folder of query files.

use std::path::{Path, PathBuf};
use std::{fs, io};

const EXTENSIONS: [&str; 2] = ["rq", "sparql"];
/// A link may lead back to a folder above it.
const MAX_DEPTH: usize = 8;

pub(crate) fn is_query_file(path: &Path) -> bool {
    path.extension()
        .is_some_and(|it| EXTENSIONS.iter().any(|own| it.eq_ignore_ascii_case(own)))
}

/// Those in it and in the folders below it, in the order of their paths. Hidden ones are left out.
pub(crate) fn query_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut files, mut open, mut seen) = (Vec::new(), vec![(folder.to_owned(), 0)], Vec::new());
    while let Some((folder, depth)) = open.pop() {
        let real = folder.canonicalize()?;
        if seen.contains(&real) {
            continue;
        } else if depth > MAX_DEPTH {
            return Err(io::Error::other(format!(
                "it has folders over {MAX_DEPTH} deep"
            )));
        }
        seen.push(real);
        for entry in fs::read_dir(&folder)? {
            let path = entry?.path();
            match path.is_dir() {
                _ if path
                    .file_name()
                    .is_some_and(|it| it.as_encoded_bytes().starts_with(b".")) => {}
                true => open.push((path, depth + 1)),
                false => files.extend(is_query_file(&path).then_some(path)),
            }
        }
    }
    files.sort();
    match files.is_empty() {
        true => Err(io::Error::other(
            "it has no query file, ending in .rq or .sparql",
        )),
        false => Ok(files),
    }
}
