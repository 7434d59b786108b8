//! Writing a file so that a crash leaves either the old one or the new one.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Writes beside `path`, then renames. Keeps an existing file's permissions and follows its link.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    stream_atomically(path, |out| out.write_all(bytes))
}

/// The same for what is too large to hold. If `write` fails, the old file stays.
pub(crate) fn stream_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let buffered = |file: &fs::File| {
        let mut out = io::BufWriter::new(file);
        let written = write(&mut out)?;
        out.flush().map(|()| written)
    };
    let existing = fs::metadata(path).ok();
    match &existing {
        // A device or a pipe must not be replaced by a file.
        Some(metadata) if !metadata.is_file() => return buffered(&fs::File::create(path)?),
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
    let file = tempfile::Builder::new()
        .prefix(".lacuna-")
        .make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    let written = buffered(file.as_file())?;
    file.as_file().sync_all()?;
    file.persist(&target)?;
    Ok(written)
}

/// `fix.NAME.rq` beside `fix.ttl`, with a name that any file system takes, and none of those taken.
pub(crate) fn beside(path: &Path, name: &str, extension: &str, taken: &[PathBuf]) -> PathBuf {
    let safe = |c: char| {
        if c.is_alphanumeric() || "-_+".contains(c) {
            c
        } else {
            '_'
        }
    };
    let name: String = name.chars().take(40).map(safe).collect();
    let plain = path.with_extension(format!("{name}.{extension}"));
    // Some file systems do not tell capitals from small letters.
    match taken
        .iter()
        .any(|it| it.as_os_str().eq_ignore_ascii_case(&plain))
    {
        true => path.with_extension(format!("{name}.{}.{extension}", taken.len())),
        false => plain,
    }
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
