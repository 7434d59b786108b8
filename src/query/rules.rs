//! Rule syntax: `Q(?x) <- Student(?x), takesCourse(?x, ?y)`. Several rules make a union.

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode};

use super::names::Wanted;
use super::pattern::{Node, Pattern, Union};
use super::{QueryError, Resolver};

pub(super) type Parsed<T> = Result<T, QueryError>;

pub(super) fn parse(text: &str, resolver: &Resolver<'_>) -> Parsed<Union> {
    let mut parser = Parser::new(text, resolver, &[]);
    let (returned, first) = parser.rule()?;
    let mut branches = vec![first];
    while !parser.rest().is_empty() {
        let start = parser.offset;
        let (own, body) = parser.rule()?;
        if own.len() != returned.len() {
            let message = format!(
                "this rule returns {} variables, and the first one {}",
                own.len(),
                returned.len()
            );
            return Err(QueryError::at(text, start, message));
        }
        branches.push(renamed(body, &own, &returned));
    }
    Ok(Union { returned, branches })
}

/// Gives a later rule the first rule's names for what it returns.
fn renamed(mut body: Vec<Pattern>, own: &[String], returned: &[String]) -> Vec<Pattern> {
    let longest = body
        .iter()
        .flat_map(|p| [Some(&p.subject), p.object.as_ref()])
        .flatten()
        .fold(0, |longest, node| {
            if let Node::Variable(name) = node {
                longest.max(name.len())
            } else {
                longest
            }
        });
    let unused_suffix = "_".repeat(returned.iter().map(String::len).fold(longest, usize::max));
    for pattern in &mut body {
        for node in std::iter::once(&mut pattern.subject).chain(&mut pattern.object) {
            let Node::Variable(name) = node else { continue };
            match own.iter().position(|other| other == name) {
                Some(position) => name.clone_from(&returned[position]),
                None if returned.contains(name) => name.push_str(&unused_suffix),
                None => {}
            }
        }
    }
    body
}

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub offset: usize,
    pub resolver: &'a Resolver<'a>,
    /// The IRIs of individuals that the ontology may lack.
    individuals: &'a [&'a str],
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, resolver: &'a Resolver<'a>, individuals: &'a [&'a str]) -> Self {
        Self {
            text,
            offset: 0,
            resolver,
            individuals,
        }
    }

    /// The text from the next token on.
    pub fn rest(&mut self) -> &'a str {
        loop {
            let rest = self.text[self.offset..].trim_start();
            self.offset = self.text.len() - rest.len();
            if !rest.starts_with('#') {
                return rest;
            }
            self.offset += rest.find('\n').unwrap_or(rest.len());
        }
    }

    pub fn eat(&mut self, tokens: &[&str]) -> bool {
        let rest = self.rest();
        let token = tokens.iter().find(|token| rest.starts_with(**token));
        self.offset += token.map_or(0, |token| token.len());
        token.is_some()
    }

    pub fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let found = match self.rest().split_whitespace().next() {
            Some(word) => format!("\"{}\"", word.chars().take(20).collect::<String>()),
            None => "the end of the query".to_owned(),
        };
        Err(QueryError::at(
            self.text,
            self.offset,
            format!("expected {what}, but found {found}"),
        ))
    }

    pub fn take_while(&mut self, admit: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.offset..];
        let length = rest.find(|c| !admit(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    /// Up to and with the closing character, which a backslash escapes.
    fn delimited(&mut self, close: char) -> Parsed<&'a str> {
        let rest = self.rest();
        let mut escaped = false;
        let end = rest
            .char_indices()
            .skip(1)
            .take_while(|(_, c)| *c != '\n')
            .find(|&(_, c)| {
                let closes = c == close && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            });
        let Some((end, _)) = end else {
            return Err(QueryError::at(
                self.text,
                self.offset,
                format!("the closing {close} is missing"),
            ));
        };
        self.offset += end + 1;
        Ok(&rest[..=end])
    }

    pub fn name(&mut self, what: &str) -> Parsed<&'a str> {
        match self.rest().chars().next() {
            Some('<') => self.delimited('>'),
            Some('\'') => self.delimited('\''),
            Some(c) if c.is_alphanumeric() || "_:".contains(c) => {
                Ok(self.take_while(|c| !c.is_whitespace() && !"(){}[],;<>'\"?^".contains(c)))
            }
            _ => self.expected(what),
        }
    }

    pub fn resolved(&self, name: &str, start: usize, wanted: Wanted) -> Parsed<String> {
        let resolved = match wanted {
            Wanted::Individual => self.resolver.individual(name, self.individuals),
            _ => self.resolver.resolve(name, wanted),
        };
        resolved.map_err(|message| QueryError::at(self.text, start, message))
    }

    fn rule(&mut self) -> Parsed<(Vec<String>, Vec<Pattern>)> {
        self.name("SELECT, ASK, or a rule such as Q(?x) <- Student(?x)")?;
        let mut returned = Vec::new();
        for (offset, node) in if self.rest().starts_with('(') {
            self.arguments()?
        } else {
            Vec::new()
        } {
            match node {
                Node::Variable(name) if !returned.contains(&name) => returned.push(name),
                _ => {
                    return Err(QueryError::at(
                        self.text,
                        offset,
                        "a rule returns variables only, each once",
                    ));
                }
            }
        }
        if !self.eat(&["<-", ":-", "←"]) {
            return self
                .expected("\"<-\" after the head of a rule (or SELECT or ASK at the start)");
        }
        let body = self.patterns()?;
        self.eat(&[".", ";"]);
        Ok((returned, body))
    }

    pub fn patterns(&mut self) -> Parsed<Vec<Pattern>> {
        let mut all = vec![self.pattern()?];
        while self.eat(&[",", "∧", "^"]) {
            all.push(self.pattern()?);
        }
        Ok(all)
    }

    fn pattern(&mut self) -> Parsed<Pattern> {
        self.rest();
        let offset = self.offset;
        let name = self.name("a class or a property")?;
        let mut arguments = self.arguments()?.into_iter().map(|(_, node)| node);
        let (Some(subject), object, None) = (arguments.next(), arguments.next(), arguments.next())
        else {
            return Err(QueryError::at(
                self.text,
                offset,
                "a class takes one argument, and a property two",
            ));
        };
        let iri = self.resolved(
            name,
            offset,
            if object.is_some() {
                Wanted::Property
            } else {
                Wanted::Class
            },
        )?;
        Ok(Pattern {
            iri,
            subject,
            object,
            offset,
        })
    }

    fn arguments(&mut self) -> Parsed<Vec<(usize, Node)>> {
        if !self.eat(&["("]) {
            return self.expected("\"(\"");
        }
        let mut arguments = Vec::new();
        while !self.eat(&[")"]) {
            if !arguments.is_empty() && !self.eat(&[","]) {
                return self.expected("\",\" or \")\"");
            }
            self.rest();
            arguments.push((self.offset, self.node()?));
        }
        Ok(arguments)
    }

    pub fn node(&mut self) -> Parsed<Node> {
        let start = self.offset;
        if self.eat(&["?"]) {
            return match self.take_while(|c| c.is_alphanumeric() || c == '_') {
                "" => self.expected("the name of a variable"),
                name => Ok(Node::Variable(name.to_owned())),
            };
        }
        if self.rest().starts_with('"') {
            return self.quoted_literal().map(Node::Literal);
        }
        self.eat(&["-", "+"]);
        self.name("a ?variable, an individual or a literal")?;
        let word = &self.text[start..self.offset];
        let digits = word.trim_start_matches(['-', '+']);
        let is_number =
            digits.starts_with(|c: char| c.is_ascii_digit()) && digits.parse::<f64>().is_ok();
        let datatype = match word {
            "true" | "false" => xsd::BOOLEAN,
            _ if is_number && digits.contains(['e', 'E']) => xsd::DOUBLE,
            _ if is_number && digits.contains('.') => xsd::DECIMAL,
            _ if is_number => xsd::INTEGER,
            _ => {
                return self
                    .resolved(word, start, Wanted::Individual)
                    .map(Node::Iri);
            }
        };
        Ok(Node::Literal(Literal::new_typed_literal(word, datatype)))
    }

    fn quoted_literal(&mut self) -> Parsed<Literal> {
        let (text, start) = (self.text, self.offset);
        let invalid = |error: &dyn std::fmt::Display| {
            QueryError::at(text, start, format!("this literal is not valid: {error}"))
        };
        let plain: Literal = self
            .delimited('"')?
            .parse()
            .map_err(|error| invalid(&error))?;
        if self.eat(&["@"]) {
            let tag = self.take_while(|c| c.is_ascii_alphanumeric() || c == '-');
            Literal::new_language_tagged_literal(plain.value(), tag)
                .map_err(|error| invalid(&error))
        } else if self.eat(&["^^"]) {
            let name = self.name("a datatype")?;
            if !name.contains(':') {
                return Err(invalid(&"write its datatype as xsd:name or <IRI>"));
            }
            let datatype = NamedNode::new_unchecked(self.resolved(name, start, Wanted::Class)?);
            Ok(Literal::new_typed_literal(plain.value(), datatype))
        } else {
            Ok(plain)
        }
    }
}
