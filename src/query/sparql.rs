//! SELECT and ASK over basic graph patterns and UNION. Anything else is refused by its name.

use oxrdf::vocab::rdf;
use spargebra::algebra::{GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
use spargebra::{Query, SparqlParser};

use super::pattern::{Node, Pattern, Union};
use super::{QueryError, Resolver};

/// Joins of unions multiply out.
const MAX_BRANCHES: usize = 1024;

/// The parser recurses on brackets and on each UNION, and backtracks in nested expressions.
const MAX_NESTING: usize = 12;
const MAX_GROUPS: usize = 256;

const OPENING_KEYWORDS: [&str; 14] = [
    "PREFIX",
    "BASE",
    "SELECT",
    "ASK",
    "CONSTRUCT",
    "DESCRIBE",
    "INSERT",
    "DELETE",
    "LOAD",
    "CLEAR",
    "DROP",
    "CREATE",
    "WITH",
    "DEFINE",
];

pub(super) fn starts_like_sparql(first_line: &str) -> bool {
    let word = first_line
        .split(|c: char| !c.is_alphanumeric())
        .next()
        .unwrap_or_default();
    let is_rule_head = first_line[word.len()..].starts_with("(?") && first_line.contains("<-");
    OPENING_KEYWORDS
        .iter()
        .any(|keyword| keyword.eq_ignore_ascii_case(word))
        && !is_rule_head
}

/// The text with strings, IRIs and comments blanked out, byte for byte, in upper case.
fn code_only(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let until = |close: &[char]| rest[1..].find(close).map(|end| end + 2);
        let hidden = match first {
            '#' => Some(rest.find('\n').unwrap_or(rest.len())),
            '"' | '\'' => until(&[first, '\n']),
            '<' => until(&['>', ' ', '\n']).filter(|&end| rest[..end].ends_with('>')),
            _ => None,
        };
        match hidden {
            Some(length) => code.extend(std::iter::repeat_n(' ', length)),
            None => code.push(first.to_ascii_uppercase()),
        }
        rest = &rest[hidden.unwrap_or(first.len_utf8())..];
    }
    code
}

struct Reader<'a> {
    text: &'a str,
    code: String,
}

pub(super) fn parse(text: &str, resolver: &Resolver<'_>) -> Result<Union, QueryError> {
    let reader = Reader {
        text,
        code: code_only(text),
    };
    reader.check_nesting()?;
    // A prefix of the ontology that is not valid in SPARQL cannot be in the query either.
    let parser = resolver
        .prefixes()
        .fold(SparqlParser::new(), |parser, (name, iri)| {
            parser.clone().with_prefix(name, iri).unwrap_or(parser)
        });
    let query = parser
        .parse_query(text)
        .map_err(|error| reader.syntax_error(&error.to_string(), resolver))?;
    let (dataset, mut pattern, is_ask) = match &query {
        Query::Select {
            dataset, pattern, ..
        } => (dataset, pattern, false),
        Query::Ask {
            dataset, pattern, ..
        } => (dataset, pattern, true),
        Query::Construct { .. } => return Err(reader.refuse(&["CONSTRUCT"])),
        Query::Describe { .. } => return Err(reader.refuse(&["DESCRIBE"])),
    };
    if dataset.is_some() {
        return Err(reader.refuse(&["FROM"]));
    }
    if let GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } = pattern {
        pattern = inner;
    }
    let mut returned = Vec::new();
    if let GraphPattern::Project { inner, variables } = pattern {
        returned.extend(
            variables
                .iter()
                .filter(|_| !is_ask)
                .map(|variable| variable.as_str().to_owned()),
        );
        pattern = inner;
    }
    Ok(Union {
        returned,
        branches: reader.branches(pattern)?,
    })
}

impl Reader<'_> {
    fn check_nesting(&self) -> Result<(), QueryError> {
        let (mut depth, mut groups) = (0_usize, 0);
        for (offset, c) in self.code.char_indices() {
            match c {
                '{' | '(' | '[' => (depth, groups) = (depth + 1, groups + 1),
                '}' | ')' | ']' => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > MAX_NESTING || groups > MAX_GROUPS {
                let message = format!(
                    "a query may have {MAX_GROUPS} pairs of brackets, nested {MAX_NESTING} deep"
                );
                return Err(QueryError::at(self.text, offset, message));
            }
        }
        Ok(())
    }

    fn words(&self) -> impl Iterator<Item = (usize, &str)> {
        let words = self
            .code
            .split(|c: char| !c.is_alphanumeric() && !"?$:_-".contains(c));
        words.map(|word| (word.as_ptr() as usize - self.code.as_ptr() as usize, word))
    }

    /// Names the first of the keywords that is in the text.
    fn refuse(&self, keywords: &[&str]) -> QueryError {
        let found = keywords.iter().find_map(|keyword| {
            let first_word = keyword.split(' ').next();
            self.words()
                .find(|(_, word)| Some(*word) == first_word)
                .map(|(offset, _)| (offset, *keyword))
        });
        let (offset, name) = found.unwrap_or((0, keywords[0]));
        self.unsupported(offset, name)
    }

    fn unsupported(&self, offset: usize, what: &str) -> QueryError {
        let message = format!(
            "{what} is not supported. Lacuna checks SELECT and ASK over basic graph patterns and UNION"
        );
        QueryError::at(self.text, offset, message)
    }

    /// Where an IRI or a variable is first used in the pattern. The parser keeps no positions.
    fn place(&self, name: &str) -> usize {
        let start = self.code.find('{').unwrap_or(0);
        let local = name.rsplit(['#', '/']).next().unwrap_or(name);
        let Some(found) = self.text[start..].find(local).map(|found| start + found) else {
            return start;
        };
        self.text[..found]
            .rfind([' ', '\t', '\n', '{'])
            .map_or(0, |before| before + 1)
    }

    fn syntax_error(&self, message: &str, resolver: &Resolver<'_>) -> QueryError {
        let updates = ["INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE"];
        if self.words().any(|(_, word)| updates.contains(&word)) {
            return self.refuse(&updates);
        }
        let words: Vec<(usize, &str)> = self.words().filter(|(_, word)| !word.is_empty()).collect();
        let as_written = |offset: usize, word: &str| {
            word.find(':')
                .map(|colon| &self.text[offset..offset + colon])
        };
        let declared = words
            .windows(2)
            .filter(|pair| pair[0].1 == "PREFIX")
            .filter_map(|pair| as_written(pair[1].0, pair[1].1));
        let known: Vec<&str> = declared
            .chain(resolver.prefixes().map(|(name, _)| name))
            .chain(["_"])
            .collect();
        for &(offset, word) in &words {
            if let Some(prefix) = as_written(offset, word).filter(|prefix| !known.contains(prefix))
            {
                return QueryError::at(
                    self.text,
                    offset,
                    format!("the prefix \"{prefix}:\" is not declared. Add PREFIX {prefix}: <…>"),
                );
            }
        }
        let place = message.strip_prefix("error at ").and_then(|rest| {
            let mut parts = rest.splitn(3, ':');
            Some((
                parts.next()?.parse().ok()?,
                parts.next()?.parse().ok()?,
                parts.next()?.trim(),
            ))
        });
        let (line, column, cause) = place.unwrap_or((1, 1, message));
        let cause = match (
            self.code.matches('{').count(),
            self.code.matches('}').count(),
        ) {
            (open, closed) if open > closed => "a closing } is missing".to_owned(),
            // The parser's list of all that may follow is of no use once it runs to character classes.
            _ if cause.len() > 80 => {
                "something is missing or out of place here, or just before".to_owned()
            }
            _ => cause.to_owned(),
        };
        QueryError {
            line,
            column,
            message: format!("not valid SPARQL: {cause}"),
        }
    }

    fn branches(&self, pattern: &GraphPattern) -> Result<Vec<Vec<Pattern>>, QueryError> {
        let keywords: &[&str] = match pattern {
            GraphPattern::Bgp { patterns } => {
                return Ok(vec![
                    patterns
                        .iter()
                        .map(|triple| self.pattern(triple))
                        .collect::<Result<_, _>>()?,
                ]);
            }
            GraphPattern::Union { left, right } => {
                return Ok([self.branches(left)?, self.branches(right)?].concat());
            }
            GraphPattern::Join { left, right } => {
                let (left, right) = (self.branches(left)?, self.branches(right)?);
                if left.len() * right.len() > MAX_BRANCHES {
                    return Err(self.unsupported(
                        0,
                        &format!("a query with over {MAX_BRANCHES} combinations of UNION"),
                    ));
                }
                return Ok(left
                    .iter()
                    .flat_map(|a| right.iter().map(move |b| [&a[..], b].concat()))
                    .collect());
            }
            GraphPattern::Path { path, .. } => {
                return Err(self.unsupported(
                    self.place(first_property(path)),
                    "a property path with *, +, ?, | or !",
                ));
            }
            GraphPattern::Project { .. }
            | GraphPattern::Distinct { .. }
            | GraphPattern::Reduced { .. } => {
                let inner = self.words().filter(|(_, word)| *word == "SELECT").last();
                return Err(self.unsupported(inner.map_or(0, |(offset, _)| offset), "a subquery"));
            }
            GraphPattern::LeftJoin { .. } => &["OPTIONAL"],
            GraphPattern::Filter { .. } => &["FILTER", "HAVING"],
            GraphPattern::Graph { .. } => &["GRAPH"],
            GraphPattern::Minus { .. } => &["MINUS"],
            GraphPattern::Values { .. } => &["VALUES"],
            GraphPattern::OrderBy { .. } => &["ORDER BY"],
            GraphPattern::Slice { .. } => &["LIMIT", "OFFSET"],
            GraphPattern::Service { .. } => &["SERVICE"],
            GraphPattern::Extend { .. } | GraphPattern::Group { .. } => &[
                "BIND",
                "COUNT",
                "SUM",
                "AVG",
                "MIN",
                "MAX",
                "SAMPLE",
                "GROUP_CONCAT",
                "GROUP BY",
                "AS",
            ],
        };
        Err(self.refuse(keywords))
    }

    fn pattern(&self, triple: &TriplePattern) -> Result<Pattern, QueryError> {
        let node = |term: &TermPattern| match term {
            TermPattern::NamedNode(name) => Node::Iri(name.as_str().to_owned()),
            TermPattern::BlankNode(blank) => Node::Blank(blank.as_str().to_owned()),
            TermPattern::Literal(literal) => Node::Literal(literal.clone()),
            TermPattern::Variable(variable) => Node::Variable(variable.as_str().to_owned()),
        };
        let (iri, object) = match (&triple.predicate, &triple.object) {
            (NamedNodePattern::Variable(variable), _) => {
                return Err(self.unsupported(
                    self.place(&variable.to_string()),
                    "a variable in place of a property",
                ));
            }
            (NamedNodePattern::NamedNode(property), object) if *property != rdf::TYPE => {
                (property, Some(node(object)))
            }
            (_, TermPattern::NamedNode(class)) => (class, None),
            (_, other) => {
                return Err(self.unsupported(
                    self.place(&other.to_string()),
                    "a variable or an expression in place of a class",
                ));
            }
        };
        Ok(Pattern {
            iri: iri.as_str().to_owned(),
            subject: node(&triple.subject),
            object,
            offset: self.place(iri.as_str()),
        })
    }
}

fn first_property(path: &Path) -> &str {
    match path {
        Path::NamedNode(name) => name.as_str(),
        Path::NegatedPropertySet(_) => "!",
        Path::Reverse(inner)
        | Path::ZeroOrMore(inner)
        | Path::OneOrMore(inner)
        | Path::ZeroOrOne(inner) => first_property(inner),
        Path::Sequence(first, _) | Path::Alternative(first, _) => first_property(first),
    }
}

/// The pattern as a union of basic graph patterns, if it is one and has no more branches than that.
pub(crate) fn branches(pattern: &GraphPattern, max: usize) -> Option<Vec<Vec<&TriplePattern>>> {
    match pattern {
        GraphPattern::Bgp { patterns } => Some(vec![patterns.iter().collect()]),
        GraphPattern::Union { left, right } => {
            Some([branches(left, max)?, branches(right, max)?].concat())
        }
        GraphPattern::Join { left, right } => {
            let (left, right) = (branches(left, max)?, branches(right, max)?);
            let pairs = left
                .iter()
                .flat_map(|a| right.iter().map(move |b| [&a[..], b].concat()));
            (left.len() * right.len() <= max).then(|| pairs.collect())
        }
        _ => None,
    }
}
