//! A query whose body may test values, run as a store would run it with FILTER.

use crate::check::serialise;
use crate::logic::{Atom, Head, Origin, Pred, Row, Rule, Symbols, Term};
use crate::query::{Query, ValueTests};
use crate::reasoner::{Reasoner, Reply};
use crate::results::Failure;

pub(super) struct Filtered<'a> {
    pub rule: Rule,
    /// Without the tests. Where there are some, it also returns every variable.
    query: Query,
    tests: ValueTests,
    symbols: &'a Symbols,
}

pub(super) fn tests_values(rule: &Rule) -> bool {
    rule.body_preds()
        .any(|it| it.is_filter() && it != Pred::NAMED)
}

impl<'a> Filtered<'a> {
    pub fn new(rule: Rule, symbols: &'a Symbols) -> Self {
        let tests = ValueTests::of(&rule.body, symbols);
        let body = rule
            .body
            .iter()
            .copied()
            .filter(|it| !it.pred.is_filter())
            .collect();
        let head = match tests.is_empty() {
            true => rule.head.clone(),
            false => Head::Answer((0..rule.universals()).map(Term::var).collect()),
        };
        let query = Query::made(vec![Rule::new(body, &head, Origin::default())], symbols);
        Self {
            rule,
            query,
            tests,
            symbols,
        }
    }

    pub fn ask(&self, reasoner: &dyn Reasoner, abox: &[Atom]) -> Result<Reply, Failure> {
        let rows = match reasoner.ask(abox, Some(&self.query), &[])? {
            Reply::Rows(rows) if !self.tests.is_empty() => rows,
            other => return Ok(other),
        };
        let spelt = |value: Term| {
            abox.iter()
                .map(|it| it.args[1])
                .find(|&it| self.symbols.by_value(it) == value)
                .unwrap_or(value)
        };
        let passes = |row: &&Row| {
            self.tests
                .pass(|it| Some(serialise::term(spelt(*row.get(it.index())?), self.symbols)))
        };
        let answer = |row: &Row| {
            self.rule
                .head
                .terms()
                .map(|it| if it.is_var() { row[it.index()] } else { it })
                .collect()
        };
        Ok(Reply::Rows(
            rows.iter().filter(passes).map(answer).collect(),
        ))
    }
}
