//! Reads SPARQL within the limits, and tells the place and cause of a mistake.

use spargebra::{Query, SparqlParser};

use super::editing::{self, edited};
use super::tokens::{Kind, Token, tokens};
use super::{QueryError, Resolver};
use crate::logic::TEST_NAMESPACE;
use crate::results::SetAside;

const MAX_BYTES: usize = 1 << 20;
/// The parser and the evaluator recurse on brackets, and on each of the [`PARTS`].
const MAX_NESTING: usize = 32;
const MAX_PARTS: usize = 512;
/// The parser backtracks in nested expressions.
const MAX_PARENTHESES: usize = 12;

/// `&&` and `||` count twice.
const PARTS: [&str; 11] = ["{", "[", "FILTER", "AS", "&", "|", "+", "-", "*", "/", "!"];
const FORMS: [&str; 7] = [
    "PREFIX",
    "BASE",
    "SELECT",
    "ASK",
    "CONSTRUCT",
    "DESCRIBE",
    "DEFINE",
];
const UPDATES: [&str; 10] = [
    "INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "WITH", "ADD", "MOVE", "COPY",
];

pub(super) fn starts_like_sparql(first_line: &str) -> bool {
    let word = first_line
        .split(|c: char| !c.is_alphanumeric())
        .next()
        .unwrap_or_default();
    let is_rule_head = match UPDATES[7..].iter().any(|it| it.eq_ignore_ascii_case(word)) {
        // These are likely names for a rule, and no update has a parenthesis there.
        true => first_line[word.len()..]
            .trim_start()
            .starts_with(['(', '-', '_']),
        false => first_line[word.len()..].starts_with("(?") && first_line.contains("<-"),
    };
    FORMS
        .iter()
        .chain(&UPDATES)
        .any(|keyword| keyword.eq_ignore_ascii_case(word))
        && !is_rule_head
}

/// A valid query, without what is set aside.
pub(super) struct Parsed {
    /// It declares every prefix that it uses, and ends with a line break.
    pub text: String,
    pub query: Query,
    pub set_aside: Vec<SetAside>,
}

pub(super) fn parse(text: &str, resolver: &Resolver<'_>) -> Result<Parsed, QueryError> {
    if text.len() > MAX_BYTES {
        return Err(QueryError::at(text, 0, "a query may be 1 MiB long"));
    }
    let tokens = tokens(text);
    refuse_update(text, &tokens)?;
    check_size(text, &tokens)?;
    let borrowed = undeclared_prefixes(text, &tokens, resolver)?;
    let parser = borrowed
        .iter()
        .fold(SparqlParser::new(), |parser, (name, iri)| {
            parser.clone().with_prefix(*name, *iri).unwrap_or(parser)
        });
    let query = parser
        .parse_query(text)
        .map_err(|error| syntax_error(&tokens, &error.to_string()))?;
    let (edits, set_aside) = editing::set_aside(&tokens);
    let declarations = borrowed
        .iter()
        .map(|(name, iri)| format!("PREFIX {name}: <{iri}>\n"));
    let judged = declarations.collect::<String>() + edited(text, &tokens, &edits).trim() + "\n";
    Ok(Parsed {
        query: if edits.is_empty() {
            query
        } else {
            parse_edited(&judged)?
        },
        text: judged,
        set_aside,
    })
}

pub(super) fn parse_edited(text: &str) -> Result<Query, QueryError> {
    SparqlParser::new().parse_query(text).map_err(|error| {
        QueryError::at(
            "",
            0,
            format!("Lacuna could not make of this a query to send: {error}"),
        )
    })
}

/// Only the queries of tests may use them.
pub(super) fn refuse_test_names(text: &str) -> Result<(), QueryError> {
    let is_kept = |it: &Token<'_>| it.kind == Kind::Iri && it.text[1..].starts_with(TEST_NAMESPACE);
    tokens(text)
        .into_iter()
        .find(is_kept)
        .map_or(Ok(()), |token| {
            let message = format!("names in <{TEST_NAMESPACE}> are kept for test data");
            Err(QueryError::at(text, token.start, message))
        })
}

fn refuse_update(text: &str, tokens: &[Token<'_>]) -> Result<(), QueryError> {
    tokens.iter().find(|it| it.is_any(&UPDATES)).map_or(Ok(()), |token| {
        let message = format!(
            "{} makes this an update. Lacuna checks queries, and never sends an update of yours. Check its WHERE part as a SELECT",
            token.text.to_uppercase()
        );
        Err(QueryError::at(text, token.start, message))
    })
}

fn check_size(text: &str, tokens: &[Token<'_>]) -> Result<(), QueryError> {
    let (mut depth, mut parentheses, mut parts) = (0_usize, 0_usize, 0);
    let mut is_in_values = false;
    for token in tokens {
        depth = depth.saturating_add_signed(token.nesting());
        if token.is_any(&["(", ")"]) {
            parentheses = parentheses.saturating_add_signed(token.nesting());
        }
        // A sign in a list of values is no operator.
        is_in_values = (is_in_values || token.is("VALUES")) && !token.is("}");
        let is_sign = is_in_values && token.is_any(&["-", "+"]);
        parts += usize::from(token.is_any(&PARTS) && !is_sign);
        let message = if depth > MAX_NESTING || parentheses > MAX_PARENTHESES {
            format!("brackets may be nested {MAX_NESTING} deep, and parentheses {MAX_PARENTHESES}")
        } else if parts > MAX_PARTS {
            format!("a query may have {MAX_PARTS} groups, filters and operators")
        } else {
            continue;
        };
        return Err(QueryError::at(text, token.start, message));
    }
    Ok(())
}

/// The prefixes that the query declares itself, as they are written.
pub(super) fn declared<'a>(
    tokens: &'a [Token<'a>],
) -> impl DoubleEndedIterator<Item = (&'a str, &'a str)> {
    let declarations = tokens.windows(3).filter(|it| it[0].is("PREFIX"));
    declarations.filter_map(|it| Some((it[1].prefix()?, it[2].text.trim_matches(['<', '>']))))
}

/// Those that it takes from the ontology.
fn undeclared_prefixes<'r>(
    text: &str,
    tokens: &[Token<'_>],
    resolver: &'r Resolver<'_>,
) -> Result<Vec<(&'r str, &'r str)>, QueryError> {
    let own: Vec<&str> = declared(tokens).map(|(name, _)| name).collect();
    let mut borrowed: Vec<(&str, &str)> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let is_new = |it: &&str| !own.contains(it) && borrowed.iter().all(|(name, _)| name != it);
        // `PREFIXa:` and `true.a:b` are valid, and are one token here.
        let is_glued = |it: &str| it.contains('.') || (at == 0 && !token.is_any(&FORMS));
        let Some(prefix) = token.prefix().filter(is_new) else {
            continue;
        };
        let is_valid = |(_, iri): &(&str, &str)| oxiri::Iri::parse(*iri).is_ok();
        let known = |name: &str| {
            resolver
                .prefixes()
                .filter(is_valid)
                .rfind(|it| it.0 == name)
        };
        match known(prefix).or_else(|| known(prefix.rsplit('.').next()?)) {
            Some(found) if own.contains(&found.0) => {}
            Some(found) => borrowed.push(found),
            None if is_glued(prefix) => {}
            None => {
                let message =
                    format!("the prefix \"{prefix}:\" is not declared. Add PREFIX {prefix}: <…>");
                return Err(QueryError::at(text, token.start, message));
            }
        }
    }
    Ok(borrowed)
}

/// The parser fails a rule with a message of its own in these cases, among all else that it expected.
const CAUSES: [(&str, &str); 7] = [
    (
        "Already used blank node",
        "a blank node's label is used in two groups of patterns",
    ),
    (
        "variable that is unbound",
        "with GROUP BY or an aggregate, SELECT may only return what is grouped or aggregated",
    ),
    (
        "SELECT * is not authorized with GROUP BY",
        "SELECT * cannot be used with GROUP BY",
    ),
    (
        "overriding an existing variable",
        "BIND gives a value to a variable that has one already",
    ),
    ("Duplicated variable name", "SELECT has one variable twice"),
    (
        "exactly the same number of values",
        "a row of VALUES has more or fewer values than there are variables",
    ),
    (
        "IRI parsing failed",
        "an IRI is not valid, or is relative and there is no BASE",
    ),
];

fn syntax_error(tokens: &[Token<'_>], message: &str) -> QueryError {
    let place = message.strip_prefix("error at ").and_then(|rest| {
        let mut parts = rest.splitn(3, ':');
        Some((
            parts.next()?.parse().ok()?,
            parts.next()?.parse().ok()?,
            parts.next()?.trim(),
        ))
    });
    let (line, column, cause) = place.unwrap_or((1, 1, message));
    let count = |mark: &str| tokens.iter().filter(|it| it.is(mark)).count();
    let unclosed = [["{", "}"], ["(", ")"], ["[", "]"]]
        .into_iter()
        .find(|[open, close]| count(open) > count(close));
    let is_unclosed_text = |it: &Token<'_>| {
        it.text.starts_with(['"', '\'']) && (it.text.len() < 2 || !it.text.ends_with(&it.text[..1]))
    };
    let cause = if tokens.iter().any(is_unclosed_text) {
        "a closing quote is missing".to_owned()
    } else if let Some([_, close]) = unclosed {
        format!("a closing {close} is missing")
    } else if let Some((_, known)) = CAUSES.iter().find(|(sign, _)| cause.contains(sign)) {
        (*known).to_owned()
    } else if cause.len() > 80 && place.is_some() {
        // The parser's list of all that may follow is of no use once it runs to character classes.
        "something is missing or out of place here, or just before".to_owned()
    } else {
        cause.to_owned()
    };
    QueryError {
        line,
        column,
        message: format!("not valid SPARQL: {cause}"),
    }
}
