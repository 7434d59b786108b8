//! What both query syntaxes are read into, and how it becomes rules and SPARQL.

use indexmap::IndexMap;
use oxrdf::Literal;
use oxrdf::vocab::rdf;

use super::{Query, QueryError, Resolver};
use crate::logic::{Atom, Head, Kind, Origin, Rule, Symbols, TEST_NAMESPACE, Term};
use crate::owl::vocab;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Variable(String),
    Blank(String),
    Iri(String),
    Literal(Literal),
}

/// A class with one argument, or a property with two.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub iri: String,
    pub subject: Node,
    pub object: Option<Node>,
    /// Where it is in the text, as far as that is known.
    pub offset: usize,
}

pub(super) struct Union {
    pub returned: Vec<String>,
    pub branches: Vec<Vec<Pattern>>,
}

const RESERVED_NAMESPACES: [&str; 3] = [vocab::owl::NS, vocab::rdfs::NS, vocab::rdf::NS];

/// Reserved names that data uses like any other.
const PLAIN_RESERVED_NAMES: [&str; 9] = [
    "Thing",
    "label",
    "comment",
    "seeAlso",
    "isDefinedBy",
    "versionInfo",
    "deprecated",
    "value",
    "member",
];

pub(super) fn sparql_text(returned: &[String], branches: Vec<Vec<[String; 3]>>) -> String {
    let block = |triples: &Vec<[String; 3]>, indent: &str| -> String {
        let verb = |predicate: &str| {
            if predicate.trim_matches(['<', '>']) == rdf::TYPE.as_str() {
                "a".to_owned()
            } else {
                predicate.to_owned()
            }
        };
        triples
            .iter()
            .map(|[s, p, o]| format!("{indent}{s} {} {o} .\n", verb(p)))
            .collect()
    };
    let body = match branches.as_slice() {
        [only] => block(only, "  "),
        many => many
            .iter()
            .map(|branch| format!("  {{\n{}  }}\n", block(branch, "    ")))
            .collect::<Vec<_>>()
            .join("  UNION\n"),
    };
    match returned {
        [] => format!("ASK WHERE {{\n{body}}}"),
        _ => format!("SELECT DISTINCT {} WHERE {{\n{body}}}", returned.join(" ")),
    }
}

impl Node {
    fn variable_name(&self) -> Option<String> {
        match self {
            Self::Variable(name) => Some(format!("?{name}")),
            Self::Blank(_) => Some("a blank node".to_owned()),
            _ => None,
        }
    }
}

impl Pattern {
    fn nodes(&self) -> impl Iterator<Item = &Node> {
        std::iter::once(&self.subject).chain(&self.object)
    }

    fn check_names(&self) -> Result<(), String> {
        let reserved = RESERVED_NAMESPACES
            .iter()
            .find_map(|namespace| self.iri.strip_prefix(namespace));
        if reserved.is_some_and(|name| !PLAIN_RESERVED_NAMES.contains(&name)) {
            return Err(format!(
                "a pattern on <{}> is not supported: ask about the ontology's own classes and properties",
                self.iri
            ));
        }
        if self
            .nodes()
            .any(|node| matches!(node, Node::Iri(iri) if iri.starts_with(TEST_NAMESPACE)))
        {
            return Err(format!(
                "names in <{TEST_NAMESPACE}> are kept for test data"
            ));
        }
        Ok(())
    }

    /// A property that the ontology does not type takes its kind from the query.
    fn kind(&self, branch: &[Self], resolver: &Resolver<'_>) -> Kind {
        let Some(object) = &self.object else {
            return Kind::Class;
        };
        let is_typed = |pattern: &Self, kind| resolver.has(&pattern.iri, kind);
        let shares_object = |kind| {
            branch
                .iter()
                .any(|other| other.object.as_ref() == Some(object) && is_typed(other, kind))
        };
        let is_individual =
            matches!(object, Node::Iri(_)) || branch.iter().any(|other| other.subject == *object);
        let is_data = match (
            is_typed(self, Kind::DataProperty),
            is_typed(self, Kind::ObjectProperty),
        ) {
            (data, object) if data != object => data,
            _ if matches!(object, Node::Literal(_)) => true,
            _ if is_individual => false,
            _ => {
                shares_object(Kind::DataProperty)
                    || (!shares_object(Kind::ObjectProperty) && resolver.is_annotation(&self.iri))
            }
        };
        if is_data {
            Kind::DataProperty
        } else {
            Kind::ObjectProperty
        }
    }
}

impl Union {
    /// Refuses names that only the queries of tests may use.
    pub fn check_names(&self, text: &str) -> Result<(), QueryError> {
        let mut patterns = self.branches.iter().flatten();
        patterns.try_for_each(|pattern| {
            pattern
                .check_names()
                .map_err(|message| QueryError::at(text, pattern.offset, message))
        })
    }

    pub fn into_query(
        self,
        name: &str,
        text: &str,
        resolver: &Resolver<'_>,
        symbols: &Symbols,
    ) -> Result<Query, QueryError> {
        let mut warnings = Vec::new();
        let mut rules = Vec::new();
        for branch in &self.branches {
            let rule = self.rule(branch, resolver, symbols, &mut warnings);
            rules.push(rule.map_err(|(offset, message)| QueryError::at(text, offset, message))?);
        }
        let mut blanks = IndexMap::new();
        let mut branches = Vec::new();
        for (index, branch) in self.branches.iter().enumerate() {
            // SPARQL lets no blank node label be shared between branches.
            let mut node_text = |node: &Node| match node {
                Node::Variable(name) => format!("?{name}"),
                Node::Blank(label) => {
                    format!("_:b{}", blanks.insert_full((index, label.clone()), ()).0)
                }
                Node::Iri(iri) => format!("<{iri}>"),
                Node::Literal(literal) => literal.to_string(),
            };
            let triple = |pattern: &Pattern| match &pattern.object {
                Some(object) => [
                    node_text(&pattern.subject),
                    format!("<{}>", pattern.iri),
                    node_text(object),
                ],
                None => [
                    node_text(&pattern.subject),
                    rdf::TYPE.to_string(),
                    format!("<{}>", pattern.iri),
                ],
            };
            branches.push(branch.iter().map(triple).collect());
        }
        let returned: Vec<String> = self
            .returned
            .iter()
            .map(|name| format!("?{name}"))
            .collect();
        Ok(Query {
            name: name.to_owned(),
            warnings,
            sparql: sparql_text(&returned, branches),
            rules,
            symbols_id: symbols.id(),
        })
    }

    fn rule(
        &self,
        branch: &[Pattern],
        resolver: &Resolver<'_>,
        symbols: &Symbols,
        warnings: &mut Vec<String>,
    ) -> Result<Rule, (usize, String)> {
        // Whether each variable stands for a value.
        let mut variables: IndexMap<Node, bool> = IndexMap::new();
        let mut body = Vec::new();
        for pattern in branch {
            if matches!(pattern.subject, Node::Literal(_)) {
                return Err((
                    pattern.offset,
                    "a literal cannot be a member of a class, or the subject of a property"
                        .to_owned(),
                ));
            }
            let kind = pattern.kind(branch, resolver);
            warnings.extend(
                resolver
                    .warning(&pattern.iri, kind)
                    .filter(|warning| !warnings.contains(warning)),
            );
            let mut term = |node: &Node, is_value: bool| {
                let (term, was_value) = match node {
                    Node::Iri(iri) => (symbols.individual(iri), false),
                    Node::Literal(literal) => (symbols.literal(literal), true),
                    _ => {
                        let entry = variables.entry(node.clone());
                        (Term::var(entry.index()), *entry.or_insert(is_value))
                    }
                };
                let message = match node.variable_name() {
                    _ if was_value == is_value => return Ok(term),
                    Some(name) => {
                        format!("{name} is used both as an individual and as a literal value")
                    }
                    None if is_value => format!(
                        "<{}> is a data property, so its object must be a literal",
                        pattern.iri
                    ),
                    None => format!(
                        "<{}> is an object property, so its object cannot be a literal",
                        pattern.iri
                    ),
                };
                Err((pattern.offset, message))
            };
            let subject = term(&pattern.subject, false)?;
            let object = pattern
                .object
                .as_ref()
                .map_or(Ok(subject), |node| term(node, kind == Kind::DataProperty))?;
            body.push(Atom::binary(
                symbols.pred(kind, &pattern.iri),
                subject,
                object,
            ));
        }
        let offset = branch.first().map_or(0, |pattern| pattern.offset);
        if body.is_empty() {
            return Err((
                offset,
                "an empty pattern is not supported: the query must ask for something".to_owned(),
            ));
        }
        let returned = self.returned.iter().map(|name| {
            let index = variables.get_index_of(&Node::Variable(name.clone()));
            index.map(Term::var).ok_or_else(|| {
                (
                    offset,
                    format!("?{name} is returned, but this pattern leaves it unbound"),
                )
            })
        });
        Ok(Rule::new(
            body,
            &Head::Answer(returned.collect::<Result<_, _>>()?),
            Origin::default(),
        ))
    }
}
