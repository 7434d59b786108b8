//! Manchester syntax, tidied for horned-owl's reader.

use horned_owl::io::{ParserConfiguration, omn};
use horned_owl::model::Build;
use rustc_hash::FxHashSet;

use super::horned::{self, Components};
use super::tokens::{Edits, Token, check_brackets, tokens};
use super::{Document, functional};
use crate::load::error::Fault;
use crate::load::limits::{MAX_DEPTH, MAX_MANCHESTER_BYTES, too_deep};
use crate::load::subjects;
use crate::owl::Format;
use crate::owl::vocab::STANDARD_PREFIXES;

pub(super) const FRAMES: [&str; 7] = [
    "Class:",
    "ObjectProperty:",
    "DataProperty:",
    "AnnotationProperty:",
    "Individual:",
    "Datatype:",
    "Rule:",
];

/// horned-owl's writer puts axioms in functional syntax after this comment. Its reader takes any
/// such comment for that, and skips the rest of the file if it is something else.
const APPENDIX: &str = "# General axioms";

pub(super) fn parse(whole: &str, base: &str) -> Result<Document, Fault> {
    if whole.len() > MAX_MANCHESTER_BYTES {
        let limit = MAX_MANCHESTER_BYTES >> 20;
        return Err(Fault::new(format!(
            "it is over the limit of {limit} MB for Manchester syntax; save it in another format"
        )));
    }
    check_brackets(whole)?;
    let mut words: Vec<Token<'_>> = tokens(whole).collect();
    let mut edits = Edits::default();
    let mut end = whole.len();
    for (offset, _) in whole.match_indices(APPENDIX) {
        let next = words.partition_point(|word| word.end() <= offset);
        match &words[next..] {
            [inside, ..] if inside.start < offset => {}
            [keyword, open, ..] if open.text == "(" && !keyword.text.contains(':') => {
                end = offset;
                words.truncate(next);
                break;
            }
            _ => edits.insert(offset + 1, "#"),
        }
    }
    let text = &whole[..end];
    let mut prelude = STANDARD_PREFIXES
        .map(|(name, ns)| format!("Prefix: {name}: <{ns}> "))
        .concat();
    if !words.windows(2).any(|pair| {
        matches!(
            (pair[0].text, pair[1].text),
            ("Prefix:", ":") | ("Prefix::", _)
        )
    }) {
        let header = words.windows(2).find(|pair| pair[0].text == "Ontology:");
        let own = header
            .and_then(|pair| pair[1].text.strip_prefix('<')?.strip_suffix('>'))
            .filter(|iri| iri.contains(':'));
        let namespace = own.unwrap_or(base);
        prelude += &format!(
            "Prefix: : <{namespace}{}> ",
            if namespace.ends_with(['#', '/']) {
                ""
            } else {
                "#"
            }
        );
    }
    edits.insert(0, prelude);
    check_depth(text, &words)?;
    check_frames(text, &words)?;
    for (index, &word) in words.iter().enumerate() {
        edits.resolve_iri(word, base);
        if word.text == "that" && index > 0 && !words[index - 1].text.ends_with(':') {
            edits.replace(word, "and");
        }
        // Protégé 4 wrote `p Self` like this.
        if word.text == "some" && words.get(index + 1).is_some_and(|next| next.text == "Self") {
            edits.replace(word, "");
        }
        if let Some(last) = unbracketed_restriction(&words, index) {
            edits.insert(word.start, "(");
            edits.insert(words[last].end(), ")");
        }
    }
    name_subjects(&words, &mut edits);
    let tidy = edits.apply(text);
    let (components, prefixes): (Components, _) =
        omn::reader::read(tidy.as_bytes(), ParserConfiguration::new(Build::new_arc()))
            .map_err(|error| horned::fault(&error, &tidy, Format::Manchester))?;
    let mut document = horned::document(Format::Manchester, components, prefixes.mappings());
    if end < whole.len() {
        let opening = functional::opening(&document.prefixes);
        let lines: String = text.matches('\n').collect();
        let appendix = functional::parse(&format!("{opening}{lines}{}\n)", &whole[end..]), base)?;
        document.components.extend(appendix.components);
    }
    Ok(document)
}

/// Gives the individual in an atom such as `age(ann, 5)` a variable, as [`subjects`] describes.
fn name_subjects(words: &[Token<'_>], edits: &mut Edits) {
    let frames = words.windows(2).filter(|it| it[0].text == "DataProperty:");
    let data_properties: FxHashSet<&str> = frames.map(|it| it[1].text).collect();
    let is_literal =
        |word: &str| word.starts_with(|c: char| c.is_ascii_digit() || "\"+-".contains(c));
    let mut is_in_rule = false;
    for window in words.windows(5) {
        let &[property, open, subject, comma, value] = window else {
            continue;
        };
        if FRAMES.contains(&property.text) {
            is_in_rule = property.text == "Rule:";
        }
        let is_individual = !subject.text.starts_with(['?', '_']) && !is_literal(subject.text);
        let is_data = is_literal(value.text) || data_properties.contains(property.text);
        if is_in_rule && (open.text, comma.text) == ("(", ",") && is_individual && is_data {
            let variable = format!("?<{}>", subjects::variable(property.start));
            edits.insert(
                property.start,
                format!("SameAs({variable}, {}), ", subject.text),
            );
            edits.replace(subject, variable);
        }
    }
}

/// Restrictions nest without brackets too, as in `p some q some A`.
fn check_depth(text: &str, words: &[Token<'_>]) -> Result<(), Fault> {
    let (mut depth, mut outer) = (0, Vec::new());
    for word in words {
        match word.text {
            "(" => outer.push(depth),
            ")" => depth = outer.pop().unwrap_or(0),
            "some" | "only" | "min" | "max" | "exactly" if depth == MAX_DEPTH => {
                return Err(Fault::at(text, word.start, too_deep()));
            }
            "some" | "only" | "min" | "max" | "exactly" => depth += 1,
            other if matches!(other, "," | "and" | "or" | "that") || other.ends_with(':') => {
                depth = outer.last().copied().unwrap_or(0)
            }
            _ => {}
        }
    }
    Ok(())
}

/// horned-owl drops a key or a disjoint union in the frame of a class expression.
fn check_frames(text: &str, words: &[Token<'_>]) -> Result<(), Fault> {
    let mut is_named = true;
    for (index, word) in words.iter().enumerate() {
        if FRAMES.contains(&word.text) {
            let is_annotated = words
                .get(index + 1)
                .is_some_and(|next| next.text == "Annotations:");
            is_named = is_annotated
                || words
                    .get(index + 2)
                    .is_none_or(|next| next.text.ends_with(':'));
        } else if !is_named && matches!(word.text, "HasKey:" | "DisjointUnionOf:") {
            return Err(Fault::at(
                text,
                word.start,
                format!(
                    "`{}` can only be read in the frame of a named class",
                    word.text
                ),
            ));
        }
    }
    Ok(())
}

/// The last word of the restriction that starts at `first`, if `and` or `or` follows it. horned-owl
/// would take what follows for more of a data range, or for the class of a cardinality.
fn unbracketed_restriction(words: &[Token<'_>], first: usize) -> Option<usize> {
    let word = |index: usize| words.get(index).map_or("", |word| word.text);
    let is_connective = |index| matches!(word(index), "and" | "or");
    let after_group = |open: usize| {
        let mut depth = 0;
        let length = words[open..].iter().position(|word| {
            depth += i32::from(matches!(word.text, "(" | "[" | "{"))
                - i32::from(matches!(word.text, ")" | "]" | "}"));
            depth == 0
        });
        open + length.unwrap_or(0) + 1
    };
    let keyword = match word(first) {
        "inverse" if word(first + 1) == "(" => after_group(first + 1),
        "inverse" => first + 2,
        _ if word(first) == ")" || (first > 0 && word(first - 1) == "inverse") => return None,
        _ => first + 1,
    };
    let mut next = match word(keyword) {
        "some" | "only" => keyword + 1,
        "min" | "max" | "exactly" if word(keyword + 1).parse::<u32>().is_ok() => keyword + 2,
        _ => return None,
    };
    if !is_connective(next) {
        next += usize::from(word(next) == "not");
        next = match (word(next), word(next + 1)) {
            ("(" | "{", _) => after_group(next),
            ("" | ")" | ",", _) => return None,
            (_, "[") => after_group(next + 1),
            _ => next + 1,
        };
    }
    is_connective(next).then(|| next - 1)
}
