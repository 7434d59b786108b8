//! Where a query's triple patterns are in its text. The parser keeps no positions.

use std::ops::Range;

use super::Resolver;
use super::editing::set_aside;
use super::sparql::declared;
use super::tokens::{Kind, Token, prologue, tokens};
use crate::results::{Term, Triple};

/// A triple pattern, and where its class or property is written. That is empty if it was not found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Written {
    pub triple: Triple,
    pub span: Range<usize>,
}

pub(super) fn locate(
    text: &str,
    triples: impl Iterator<Item = Triple>,
    resolver: &Resolver<'_>,
) -> Vec<Written> {
    let tokens = tokens(text);
    let prefixes: Vec<(&str, &str)> = resolver.prefixes().chain(declared(&tokens)).collect();
    let term = |token: &Token<'_>| match token.kind {
        Kind::Variable => Some(Term::variable(&token.text[1..])),
        Kind::Iri => Some(Term::iri(token.text.trim_matches(['<', '>']))),
        _ if token.text == "a" => Some(Term::rdf_type()),
        _ => {
            let (prefix, namespace) = prefixes.iter().rfind(|it| Some(it.0) == token.prefix())?;
            Some(Term::iri(format!(
                "{namespace}{}",
                token.text[prefix.len() + 1..].replace('\\', "")
            )))
        }
    };
    let mut terms: Vec<Option<Term>> = tokens.iter().map(term).collect();
    let start = prologue(&tokens);
    let mut groups = (start..tokens.len()).filter(|&it| tokens[it].is("{"));
    let has_template = tokens
        .get(start..start + 2)
        .is_some_and(|it| it[0].is("CONSTRUCT") && it[1].is("{"));
    let body = groups.nth(usize::from(has_template)).unwrap_or(0);
    for skipped in set_aside(&tokens)
        .0
        .into_iter()
        .map(|it| it.0)
        .chain(std::iter::once(0..body))
    {
        terms[skipped].fill(None);
    }
    let mut used = vec![false; tokens.len()];
    let place = |triple: Triple| {
        let is_class = triple.is_class_assertion();
        let name = if is_class { &triple.2 } else { &triple.1 };
        let has =
            |at: usize, term: &Term| terms.get(at).is_some_and(|it| it.as_ref() == Some(term));
        let fit = |&at: &usize| {
            let mut objects =
                (at + 1..tokens.len()).take_while(|&it| !tokens[it].is_any(&[";", ".", "}"]));
            let mut before = (0..at)
                .rev()
                .take_while(|&it| !tokens[it].is_any(&[".", "{"]));
            let follows_verb = at > 0 && has(at - 1, &triple.1);
            let has_other_end = if is_class {
                follows_verb
            } else {
                objects.any(|it| has(it, &triple.2))
            };
            (
                has_other_end,
                before.any(|it| has(it, &triple.0)),
                !used[at],
                std::cmp::Reverse(at),
            )
        };
        let named = |name: &Term| {
            (0..tokens.len())
                .filter(|&it| has(it, name))
                .max_by_key(fit)
        };
        // The class of `a/rdfs:subClassOf*` has no name in the text.
        let found = named(name).or_else(|| named(&triple.1));
        found.into_iter().for_each(|at| used[at] = true);
        Written {
            triple,
            span: found.map_or(0..0, |at| tokens[at].span()),
        }
    };
    triples.map(place).collect()
}
