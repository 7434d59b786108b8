//! Where the keywords of each operation in a SPARQL update stand. The parser keeps no positions.

/// In upper case, with its line.
pub(super) type Keyword = (String, usize);

/// The text must be valid SPARQL. A part with nothing but declarations is no operation.
pub(super) fn by_operation(text: &str) -> Vec<Vec<Keyword>> {
    let (mut operations, mut keywords) = (Vec::new(), Vec::new());
    let (mut rest, mut line, mut depth) = (text, 1, 0);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '#' => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            '"' | '\'' => string_length(rest),
            '<' => {
                let end = rest[1..].find(|c| c <= ' ' || "<>\"{}|^`".contains(c));
                end.filter(|&end| rest[1 + end..].starts_with('>'))
                    .map_or(1, |end| end + 2)
            }
            _ => name_length(rest).max(first.len_utf8()),
        };
        let (token, after) = rest.split_at(length);
        match token {
            "{" => depth += 1,
            "}" => depth -= 1,
            ";" if depth == 0 => operations.push(std::mem::take(&mut keywords)),
            _ if token.chars().all(|c| c.is_ascii_alphabetic()) => {
                let word = token.to_ascii_uppercase();
                if !["PREFIX", "BASE"].contains(&word.as_str()) {
                    keywords.push((word, line));
                }
            }
            _ => {}
        }
        line += token.matches('\n').count();
        rest = after;
    }
    operations.push(keywords);
    operations.retain(|keywords| !keywords.is_empty());
    operations
}

/// Of a keyword, a variable, a prefixed name or a language tag.
fn name_length(text: &str) -> usize {
    let mut is_escaped = false;
    let ends = |c: char| {
        let ends = !(is_escaped || c.is_alphanumeric() || "_-:?$%@\\".contains(c));
        is_escaped = c == '\\' && !is_escaped;
        ends
    };
    text.find(ends).unwrap_or(text.len())
}

fn string_length(text: &str) -> usize {
    let is_long = text.starts_with("\"\"\"") || text.starts_with("'''");
    let quote = &text[..if is_long { 3 } else { 1 }];
    let mut characters = text.char_indices().skip(quote.len());
    while let Some((at, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if text[at..].starts_with(quote) {
            return at + quote.len();
        }
    }
    text.len()
}
