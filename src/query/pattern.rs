//! What both query syntaxes are read into, and how it becomes rules and SPARQL.

use indexmap::{IndexMap, IndexSet};
use oxrdf::Literal;
use oxrdf::vocab::rdf;

use super::{Meaning, Query, QueryError, Resolver, Written};
use crate::logic::{Atom, Head, Kind, Origin, Rule, Symbols, TEST_NAMESPACE, Term};
use crate::owl::vocab;
use crate::results::{self, QueryWarning, Triple};

/// Each variable that may be an individual or a literal doubles the rules of its branch.
const MAX_UNSORTED_VARIABLES: usize = 12;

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
    fn of(term: &results::Term) -> Option<Self> {
        Some(match term.node() {
            results::Node::Iri(iri) => Self::Iri(iri.clone()),
            results::Node::Literal(literal) => Self::Literal(literal.clone()),
            results::Node::Variable(name) => Self::Variable(name.clone()),
            results::Node::Blank(_) | results::Node::Unbound => return None,
        })
    }

    fn term(&self) -> results::Term {
        match self {
            Self::Iri(iri) => results::Term::iri(iri),
            Self::Literal(literal) => results::Node::Literal(literal.clone()).into(),
            Self::Variable(name) | Self::Blank(name) => results::Term::variable(name),
        }
    }

    fn variable_name(&self) -> Option<String> {
        match self {
            Self::Variable(name) => Some(format!("?{name}")),
            Self::Blank(_) => Some("a blank node".to_owned()),
            _ => None,
        }
    }
}

impl Pattern {
    /// `None` if its class or property is no IRI.
    fn of(triple: &Triple) -> Option<Self> {
        let (name, object) = match triple.is_class_assertion() {
            true => (&triple.2, None),
            false => (&triple.1, Some(Node::of(&triple.2)?)),
        };
        Some(Self {
            iri: name.as_iri()?.to_owned(),
            subject: Node::of(&triple.0)?,
            object,
            offset: 0,
        })
    }

    fn nodes(&self) -> impl Iterator<Item = &Node> {
        std::iter::once(&self.subject).chain(&self.object)
    }

    fn is_plain(&self) -> bool {
        let meaning = match self.object {
            Some(_) => Meaning::of_property(&self.iri),
            None => Meaning::of_class(&self.iri),
        };
        meaning == Meaning::Plain && ![vocab::rdf::TYPE, vocab::owl::NOTHING].contains(&&*self.iri)
    }

    fn check_names(&self) -> Result<(), String> {
        if !self.is_plain() {
            return Err(format!(
                "a rule cannot ask about <{}>. Write the query in SPARQL",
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

    /// The kind of a property that the ontology allows only one sort of value.
    fn declared_kind(&self, resolver: &Resolver<'_>) -> Option<Kind> {
        let has = |kind| resolver.has(&self.iri, kind);
        match (has(Kind::ObjectProperty), has(Kind::DataProperty)) {
            (true, false) => Some(Kind::ObjectProperty),
            (false, true) => Some(Kind::DataProperty),
            _ => None,
        }
    }

    /// Any other property takes its kind from the query. `None` if that leaves it open too.
    fn kind(&self, branch: &[Self], resolver: &Resolver<'_>) -> Option<Kind> {
        let Some(object) = &self.object else {
            return Some(Kind::Class);
        };
        self.declared_kind(resolver).or_else(|| match object {
            Node::Literal(_) => Some(Kind::DataProperty),
            Node::Iri(_) => Some(Kind::ObjectProperty),
            _ if branch.iter().any(|other| other.subject == *object) => Some(Kind::ObjectProperty),
            _ => branch
                .iter()
                .filter(|other| other.object == self.object)
                .find_map(|other| other.declared_kind(resolver)),
        })
    }
}

/// The kinds of a branch's patterns, for each way to give its variables a sort.
fn sortings(
    branch: &[Pattern],
    resolver: &Resolver<'_>,
) -> Result<Vec<Vec<Kind>>, (usize, String)> {
    let mut unsorted = IndexSet::new();
    // Each is a kind, or the number of the variable that decides it.
    let mut kinds = Vec::new();
    for pattern in branch {
        kinds.push(
            pattern
                .kind(branch, resolver)
                .ok_or_else(|| unsorted.insert_full(&pattern.object).0),
        );
        if unsorted.len() > MAX_UNSORTED_VARIABLES {
            let message = format!(
                "more than {MAX_UNSORTED_VARIABLES} variables could each be an individual or a literal. Declare their properties as object or data properties, or ask for fewer"
            );
            return Err((pattern.offset, message));
        }
    }
    let sorting = |individuals: usize| {
        let kind = |variable: usize| match individuals >> variable & 1 {
            0 => Kind::DataProperty,
            _ => Kind::ObjectProperty,
        };
        kinds
            .iter()
            .map(|known| known.unwrap_or_else(kind))
            .collect()
    };
    Ok((0..1 << unsorted.len()).map(sorting).collect())
}

/// Of the patterns of a query with an algebra, each once.
pub(super) fn warnings(triples: &[Triple], resolver: &Resolver<'_>) -> Vec<QueryWarning> {
    let of = |triple: &Triple| {
        let pattern = Pattern::of(triple).filter(|it| it.check_names().is_ok())?;
        let kind = pattern.kind(&[], resolver).unwrap_or(Kind::ObjectProperty);
        let is_misfit = match (&pattern.object, pattern.declared_kind(resolver)) {
            _ if triple.0.is_literal() => true,
            (Some(Node::Literal(_)), Some(Kind::ObjectProperty))
            | (Some(Node::Iri(_)), Some(Kind::DataProperty)) => true,
            (Some(_), Some(Kind::DataProperty)) => triples.iter().any(|it| it.0 == triple.2),
            _ => false,
        };
        match is_misfit {
            true => Some(QueryWarning::WrongKindOfValue(pattern.iri)),
            false => resolver.warning(&pattern.iri, kind),
        }
    };
    triples
        .iter()
        .filter_map(of)
        .collect::<IndexSet<_>>()
        .into_iter()
        .collect()
}

impl Union {
    pub fn of(returned: &[results::Term], branches: &[Vec<&Triple>]) -> Option<Self> {
        let name = |term: &results::Term| {
            if let Node::Variable(name) = Node::of(term)? {
                Some(name)
            } else {
                None
            }
        };
        let branch = |triples: &Vec<&Triple>| triples.iter().map(|it| Pattern::of(it)).collect();
        Some(Self {
            returned: returned.iter().map(name).collect::<Option<_>>()?,
            branches: branches.iter().map(branch).collect::<Option<_>>()?,
        })
    }

    /// Of rule syntax, where a name runs up to its parenthesis.
    pub fn written(&self, text: &str) -> std::sync::Arc<[Written]> {
        let written = |pattern: &Pattern| {
            let rest = &text[pattern.offset..];
            let quoted = ['\'', '<']
                .into_iter()
                .zip(['\'', '>'])
                .find(|it| rest.starts_with(it.0));
            let skipped = quoted
                .and_then(|(_, close)| rest[1..].find(close))
                .unwrap_or(0);
            let length = rest[skipped..]
                .find('(')
                .map_or(0, |it| rest[..skipped + it].trim_end().len());
            let (subject, name) = (pattern.subject.term(), results::Term::iri(&pattern.iri));
            let triple = match &pattern.object {
                Some(object) => Triple(subject, name, object.term()),
                None => Triple(subject, results::Term::rdf_type(), name),
            };
            Written {
                triple,
                span: pattern.offset..pattern.offset + length,
            }
        };
        self.branches.iter().flatten().map(written).collect()
    }

    /// Refuses the names of RDF and OWL that say something of the schema, or that no rule models.
    pub fn check_facts(&self, text: &str) -> Result<(), QueryError> {
        let is_fact = |it: &&Pattern| {
            let allowed = [
                vocab::owl::SAME_AS,
                vocab::owl::DIFFERENT_FROM,
                vocab::owl::NOTHING,
            ];
            it.is_plain() || allowed.contains(&&*it.iri)
        };
        match self.branches.iter().flatten().find(|it| !is_fact(it)) {
            Some(other) => Err(QueryError::at(
                text,
                other.offset,
                format!(
                    "<{}> makes no fact about individuals. Write an axiom as in Student SubClassOf Person",
                    other.iri
                ),
            )),
            None => Ok(()),
        }
    }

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
        let mut warnings: Vec<QueryWarning> = Vec::new();
        let mut rules = Vec::new();
        let located = |(offset, message): (usize, String)| QueryError::at(text, offset, message);
        for branch in &self.branches {
            let sortings = sortings(branch, resolver).map_err(located)?;
            for kinds in &sortings {
                rules.push(self.rule(branch, kinds, symbols).map_err(located)?);
            }
            for (pattern, &kind) in branch.iter().zip(&sortings[0]) {
                let warning = resolver.warning(&pattern.iri, kind);
                warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
            }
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
            ..Query::default()
        })
    }

    fn rule(
        &self,
        branch: &[Pattern],
        kinds: &[Kind],
        symbols: &Symbols,
    ) -> Result<Rule, (usize, String)> {
        // Whether each variable stands for a value.
        let mut variables: IndexMap<Node, bool> = IndexMap::new();
        let mut body = Vec::new();
        for (pattern, &kind) in branch.iter().zip(kinds) {
            if matches!(pattern.subject, Node::Literal(_)) {
                return Err((
                    pattern.offset,
                    "a literal cannot be a member of a class, or the subject of a property"
                        .to_owned(),
                ));
            }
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
