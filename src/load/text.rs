//! Bytes, as people's tools save them, to text.

use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Fault;
use super::limits::{MAX_BYTES, too_large};

pub(super) struct Text {
    /// With `\n` for every line end, and no byte-order mark.
    pub content: String,
    /// Nothing in the file names its encoding, and it is not UTF-8.
    pub is_guessed: bool,
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, Fault> {
    let fault = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => Fault::new("there is no such file"),
        _ => Fault::new(format!("it cannot be read: {error}")),
    };
    let metadata = std::fs::metadata(path).map_err(fault)?;
    if metadata.is_dir() {
        return Err(Fault::new("it is a folder, not a file"));
    }
    if metadata.len() > MAX_BYTES as u64 {
        return Err(too_large("its size"));
    }
    let file = std::fs::File::open(path).map_err(fault)?;
    read_limited(file)
        .map_err(fault)?
        .ok_or_else(|| too_large("its size"))
}

/// `None` past the size limit.
pub(super) fn read_limited(reader: impl Read) -> std::io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= MAX_BYTES).then_some(bytes))
}

pub(super) fn decode(bytes: &[u8]) -> Result<Text, Fault> {
    if bytes.starts_with(&[0x1f, 0x8b]) {
        decode_plain(&gunzip(bytes)?)
    } else {
        decode_plain(bytes)
    }
}

fn gunzip(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let fault = |error| Fault::new(format!("the gzip data is damaged or cut short: {error}"));
    let decoder = || flate2::read::MultiGzDecoder::new(bytes);
    // Measuring first means that an oversized archive is refused without being held in memory.
    let size = std::io::copy(
        &mut decoder().take(MAX_BYTES as u64 + 1),
        &mut std::io::sink(),
    )
    .map_err(fault)?;
    if size > MAX_BYTES as u64 {
        return Err(too_large("its decompressed size"));
    }
    let mut plain = Vec::with_capacity(size as usize);
    decoder().read_to_end(&mut plain).map_err(fault)?;
    Ok(plain)
}

fn decode_plain(bytes: &[u8]) -> Result<Text, Fault> {
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(Fault::new("it is a zip archive; unpack it first"));
    }
    let marked = Encoding::for_bom(bytes)
        .map(|(encoding, _)| encoding)
        .or(match bytes {
            [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
            _ => None,
        });
    // Editors re-save as UTF-8 and leave the XML declaration behind, and text in a legacy
    // encoding is hardly ever valid UTF-8 by chance.
    let known = marked
        .or_else(|| str::from_utf8(bytes).is_ok().then_some(UTF_8))
        .or_else(|| declared(bytes));
    if known.is_none()
        && bytes
            .utf8_chunks()
            .any(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count() > 3)
    {
        return Err(malformed(&String::from_utf8_lossy(bytes), UTF_8));
    }
    let encoding = known.unwrap_or(WINDOWS_1252);
    let (content, has_errors) = encoding.decode_with_bom_removal(bytes);
    if content.bytes().take(4096).any(|byte| byte == 0) {
        return Err(Fault::new(
            "it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8",
        ));
    }
    if has_errors {
        return Err(malformed(&content, encoding));
    }
    let content = content.trim_start_matches('\u{feff}');
    let content = if content.contains('\r') {
        content.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        content.to_owned()
    };
    Ok(Text {
        content,
        is_guessed: known.is_none(),
    })
}

fn malformed(lossy: &str, encoding: &'static Encoding) -> Fault {
    let offset = lossy.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
    Fault::at(
        lossy,
        offset,
        format!(
            "the text is {}, but these bytes are not; it is damaged or cut short",
            encoding.name()
        ),
    )
}

/// The legacy encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = start
        .trim_start()
        .strip_prefix("<?xml")?
        .split("?>")
        .next()?;
    let label = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}
