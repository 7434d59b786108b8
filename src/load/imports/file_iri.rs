//! Paths as `file:` IRIs, and back.

use std::fmt::Write;
use std::path::{Path, PathBuf};

pub(in crate::load) fn from_path(path: &Path) -> String {
    from_name(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
}

pub(in crate::load) fn from_name(name: &Path) -> String {
    let mut iri = String::from("file:///");
    for byte in name.to_string_lossy().trim_start_matches('/').bytes() {
        match byte {
            b'\\' if cfg!(windows) => iri.push('/'),
            _ if byte.is_ascii_alphanumeric() || b"/:-._~".contains(&byte) => iri.push(byte.into()),
            _ => _ = write!(iri, "%{byte:02X}"),
        }
    }
    iri
}

/// `None` for other schemes, and for a file on another host, which Windows would go and fetch.
pub(super) fn to_path(iri: &str) -> Option<PathBuf> {
    let rest = iri.strip_prefix("file:")?;
    let path = unescape(
        rest.strip_prefix("//localhost")
            .or(rest.strip_prefix("//"))
            .unwrap_or(rest),
    );
    let relative = path
        .strip_prefix('/')
        .filter(|relative| !relative.starts_with(['/', '\\']))?;
    let has_drive = cfg!(windows) && relative.as_bytes().get(1) == Some(&b':');
    Some(PathBuf::from(if has_drive { relative } else { &path }))
}

fn unescape(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part
            .get(..2)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok())
        {
            Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
