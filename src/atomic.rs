//! Writing a file so that a crash leaves either the old one or the new one.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Writes beside `path`, then renames. Keeps an existing file's permissions and follows its link.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    match &existing {
        // A device or a pipe must not be replaced by a file.
        Some(metadata) if !metadata.is_file() => return fs::write(path, bytes),
        Some(metadata) if metadata.permissions().readonly() => {
            return Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                "the file is read-only",
            ));
        }
        _ => {}
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    if !folder.is_dir() {
        return Err(io::Error::new(
            io::ErrorKind::NotFound,
            "its folder does not exist",
        ));
    }
    // Opened here, since a temporary file's own permissions would hide the result from others.
    let mut file = tempfile::Builder::new()
        .prefix(".lacuna-")
        .make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&target)?;
    Ok(())
}

/// Whether `path` is in a folder that does not exist.
pub(crate) fn lacks_folder(path: &Path) -> bool {
    path.parent()
        .is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
}

/// Whether writing `path` would replace one of the files, under any name for it.
pub(crate) fn would_replace<'a>(path: &Path, mut files: impl Iterator<Item = &'a PathBuf>) -> bool {
    path.canonicalize()
        .is_ok_and(|target| files.any(|file| file.canonicalize().is_ok_and(|file| file == target)))
}
