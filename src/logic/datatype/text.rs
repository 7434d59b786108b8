//! `xsd:string` and the datatypes derived from it.

/// Each contains all that come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum StringType {
    Language,
    NcName,
    Name,
    NmToken,
    Token,
    Normalized,
    String,
}

/// XML's `NameStartChar`.
pub(super) const NAME_START: [(char, char); 16] = [
    (':', ':'),
    ('A', 'Z'),
    ('_', '_'),
    ('a', 'z'),
    ('\u{C0}', '\u{D6}'),
    ('\u{D8}', '\u{F6}'),
    ('\u{F8}', '\u{2FF}'),
    ('\u{370}', '\u{37D}'),
    ('\u{37F}', '\u{1FFF}'),
    ('\u{200C}', '\u{200D}'),
    ('\u{2070}', '\u{218F}'),
    ('\u{2C00}', '\u{2FEF}'),
    ('\u{3001}', '\u{D7FF}'),
    ('\u{F900}', '\u{FDCF}'),
    ('\u{FDF0}', '\u{FFFD}'),
    ('\u{10000}', '\u{EFFFF}'),
];

/// What XML's `NameChar` adds to those.
pub(super) const NAME_REST: [(char, char); 5] = [
    ('-', '.'),
    ('0', '9'),
    ('\u{B7}', '\u{B7}'),
    ('\u{300}', '\u{36F}'),
    ('\u{203F}', '\u{2040}'),
];

fn is_in(ranges: &[(char, char)], c: char) -> bool {
    ranges.iter().any(|&(low, high)| low <= c && c <= high)
}

pub(super) fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(position, subtag)| {
        let is_allowed = |b: u8| b.is_ascii_alphabetic() || (position > 0 && b.is_ascii_digit());
        (1..=8).contains(&subtag.len()) && subtag.bytes().all(is_allowed)
    })
}

impl StringType {
    pub(super) const ALL: [Self; 7] = [
        Self::Language,
        Self::NcName,
        Self::Name,
        Self::NmToken,
        Self::Token,
        Self::Normalized,
        Self::String,
    ];

    /// `None` if the text has a character that XML forbids.
    fn narrowest(text: &str) -> Option<Self> {
        let is_name_char = |c| is_in(&NAME_START, c) || is_in(&NAME_REST, c);
        Some(if text.contains(['\0', '\u{FFFE}', '\u{FFFF}']) {
            return None;
        } else if text.contains(['\t', '\n', '\r']) {
            Self::String
        } else if text.starts_with(' ') || text.ends_with(' ') || text.contains("  ") {
            Self::Normalized
        } else if text.is_empty() || !text.chars().all(is_name_char) {
            Self::Token
        } else if !text.starts_with(|c| is_in(&NAME_START, c)) {
            Self::NmToken
        } else if text.contains(':') {
            Self::Name
        } else if is_language(text) {
            Self::Language
        } else {
            Self::NcName
        })
    }

    pub(super) fn contains(self, text: &str) -> bool {
        Self::narrowest(text).is_some_and(|narrowest| narrowest <= self)
    }

    /// A text of this type and of no narrower one, unless the length is 0.
    pub(super) fn example(self, length: usize, n: usize) -> String {
        let letter = char::from(b'a' + (n % 26) as u8);
        let at = |position: usize| match (self, position) {
            (Self::Language, _) if position % 8 == 7 && position + 1 < length => '-',
            (Self::Language, _) | (_, 1..) => letter,
            (Self::NcName, _) => '_',
            (Self::Name, _) => ':',
            (Self::NmToken, _) => '1',
            (Self::Token, _) => '!',
            (Self::Normalized, _) => ' ',
            (Self::String, _) => '\t',
        };
        (0..length).map(at).collect()
    }
}
