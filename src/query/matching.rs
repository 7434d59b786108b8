//! Rules as SPARQL: the matches of a body, and those of them for which no disjunct of the head holds.

use indexmap::IndexSet;
use spargebra::algebra::{Expression, GraphPattern};

use super::{sparql, value_of, walk};
use crate::logic::{Atom, Certainty, Kind, Pred, Rule, Symbols, Term};
use crate::owl::vocab::{owl, rdf, rdfs};
use crate::results;

/// Writes the lines of a group graph pattern.
pub(crate) struct Matching<'a> {
    pub symbols: &'a Symbols,
    /// Of a variable, with its `?`.
    pub name: &'a dyn Fn(Term) -> String,
    /// The individuals that only axioms or queries name.
    pub individuals: &'a [Term],
    /// Whether the property's IRI is also that of one with the other sort of value.
    pub takes_both: &'a dyn Fn(Pred) -> bool,
}

impl<'a> Matching<'a> {
    pub fn new(symbols: &'a Symbols) -> Self {
        Self {
            symbols,
            name: &|it| format!("?{}", it.label()),
            individuals: &[],
            takes_both: &|_| false,
        }
    }

    pub fn term(&self, term: Term) -> String {
        match term.is_var() {
            true => (self.name)(term),
            false => self.symbols.term_text(term),
        }
    }

    pub fn triple(&self, atom: Atom) -> String {
        let (subject, name) = (self.term(atom.args[0]), self.symbols.iri(atom.pred));
        match atom.pred.is_binary() {
            true => format!("{subject} <{name}> {} .", self.term(atom.args[1])),
            false => format!("{subject} a <{name}> ."),
        }
    }

    /// `None` unless the atom tests a value.
    pub fn test(&self, atom: Atom, certainty: Certainty) -> Option<String> {
        let [left, right] = atom.args.map(|it| self.term(it));
        match (atom.pred.kind(), certainty) {
            (Kind::Range, _) => Some(self.symbols.range(atom.pred).sparql(&left, certainty)),
            (Kind::DistinctValues, Certainty::Possibly) => {
                Some(format!("!sameTerm({left}, {right})"))
            }
            // NaN differs from itself.
            (Kind::DistinctValues, Certainty::Surely) => Some(format!(
                "COALESCE(DATATYPE({left}) = DATATYPE({right}) && {left} != {right} && {left} = {left}, false)"
            )),
            _ => None,
        }
    }

    /// Keeps a property that has both sorts of value to the atom's.
    fn sort(&self, atom: Atom) -> Option<String> {
        let negation = if atom.pred.kind() == Kind::DataProperty {
            ""
        } else {
            "!"
        };
        (atom.pred.is_binary()
            && !atom.pred.is_filter()
            && atom.args[1].is_var()
            && (self.takes_both)(atom.pred))
        .then(|| format!("{negation}isLiteral({})", self.term(atom.args[1])))
    }

    fn filters(&self, atoms: &[Atom], certainty: Certainty) -> Vec<String> {
        let tests = atoms
            .iter()
            .filter_map(|&it| self.test(it, certainty).or_else(|| self.sort(it)));
        tests.map(|it| format!("FILTER({it})")).collect()
    }

    /// Any individual. Few stores say of each that it is an `owl:Thing`, so this takes those that a fact mentions.
    fn individual(&self, variable: Term) -> Vec<String> {
        let (x, label) = (self.term(variable), variable.label());
        let (p, o, a) = (format!("?{label}_p"), format!("?{label}_o"), rdf::TYPE);
        let is_own = |name: &str| {
            let tests =
                [owl::NS, rdfs::NS, rdf::NS].map(|it| format!("!STRSTARTS(STR({name}), \"{it}\")"));
            format!("({})", tests.join(" && "))
        };
        let of_schema = ["subClassOf", "subPropertyOf", "domain", "range"]
            .map(|it| format!("<{}{it}>", rdfs::NS));
        let is_plain = format!(
            "(!STRSTARTS(STR({p}), \"{}\") && {p} NOT IN (<{a}>, <{}>, <{}>, {}))",
            owl::NS,
            rdf::FIRST,
            rdf::REST,
            of_schema.join(", ")
        );
        let is_about_names = format!("{p} IN (<{0}sameAs>, <{0}differentFrom>)", owl::NS);
        let of_data = [
            (owl::NS, &["Thing", "NamedIndividual"][..]),
            (rdf::NS, &["Statement", "List", "Seq", "Bag", "Alt"]),
        ];
        let of_data = of_data.iter().flat_map(|(namespace, names)| {
            names.iter().map(move |it| format!("<{namespace}{it}>"))
        });
        let is_member = format!(
            "({p} = <{a}> && isIRI({o}) && ({} || {o} IN ({})))",
            is_own(&o),
            Vec::from_iter(of_data).join(", ")
        );
        let mut lines = vec![
            format!("{{ {x} {p} {o} FILTER({is_plain} || {is_about_names} || {is_member}) }}"),
            format!(
                "UNION {{ {o} {p} {x} FILTER(!isLiteral({x}) && ({is_plain} || {is_about_names})) }}"
            ),
        ];
        lines.extend(
            self.individuals
                .iter()
                .map(|&it| format!("UNION {{ BIND({} AS {x}) }}", self.term(it))),
        );
        lines
    }

    /// Matches only where the atoms hold.
    pub fn surely(&self, atoms: &[Atom]) -> Vec<String> {
        let triples = atoms
            .iter()
            .filter(|it| !it.pred.is_filter())
            .map(|&it| self.triple(it));
        triples
            .chain(self.filters(atoms, Certainty::Surely))
            .collect()
    }

    /// Matches wherever the body may hold.
    pub fn body(&self, atoms: &[Atom]) -> Vec<String> {
        let stated = || {
            atoms
                .iter()
                .filter(|it| !it.pred.is_filter() && it.pred != Pred::THING)
        };
        let loose = atoms
            .iter()
            .map(|it| it.args[0])
            .filter(|&it| it.is_var() && !stated().any(|atom| atom.mentions(it)));
        let mut lines: Vec<String> = stated().map(|&it| self.triple(it)).collect();
        lines.extend(
            IndexSet::<Term>::from_iter(loose)
                .into_iter()
                .flat_map(|it| self.individual(it)),
        );
        lines.extend(self.filters(atoms, Certainty::Possibly));
        lines
    }

    /// Two terms are one individual only where the store says so.
    fn equal(&self, [left, right]: [Term; 2]) -> String {
        let [x, y] = [left, right].map(|it| self.term(it));
        match left.is_literal() || right.is_literal() {
            true => format!("sameTerm({x}, {y})"),
            false => format!(
                "(sameTerm({x}, {y}) || EXISTS {{ {x} <{}> {y} }})",
                owl::SAME_AS
            ),
        }
    }

    /// Filters that pass unless some disjunct surely holds.
    pub fn absence(&self, rule: &Rule) -> Vec<String> {
        let lines = |disjunct: &Vec<Atom>| {
            if let [
                Atom {
                    pred: Pred::SAME,
                    args,
                },
            ] = disjunct[..]
                && !args.iter().any(|it| it.is_literal())
            {
                let [x, y] = args.map(|it| self.term(it));
                return vec![
                    format!("FILTER(!sameTerm({x}, {y}))"),
                    format!("FILTER NOT EXISTS {{ {} }}", self.triple(disjunct[0])),
                ];
            }
            let part = |&atom: &Atom| match atom.pred {
                Pred::SAME => Some(format!("FILTER({})", self.equal(atom.args))),
                // The store's facts need only be some model, and one has all other names differ.
                Pred::DIFFERENT if atom.map(|it| rule.skolemised(it)).has_null() => {
                    Some(format!("FILTER(!{})", self.equal(atom.args)))
                }
                pred => (!pred.is_filter()).then(|| self.triple(atom)),
            };
            let parts: Vec<String> = disjunct
                .iter()
                .filter_map(part)
                .chain(self.filters(disjunct, Certainty::Surely))
                .collect();
            vec![format!("FILTER NOT EXISTS {{ {} }}", parts.join(" "))]
        };
        IndexSet::<String>::from_iter(rule.disjuncts().iter().flat_map(lines))
            .into_iter()
            .collect()
    }
}

/// The tests of values in a rule's body, evaluated as a store evaluates their FILTERs.
pub(crate) struct ValueTests(Vec<(Atom, Option<Expression>)>);

impl ValueTests {
    pub fn of(body: &[Atom], symbols: &Symbols) -> Self {
        let expression = |text: String| {
            let query = sparql::parse_edited(&format!("ASK {{ FILTER({text}) }}")).ok()?;
            walk::subpatterns(walk::pattern_of(&query))
                .into_iter()
                .find_map(|it| match it {
                    GraphPattern::Filter { expr, .. } => Some(expr.clone()),
                    _ => None,
                })
        };
        let test = |&atom: &Atom| {
            Some((
                atom,
                expression(Matching::new(symbols).test(atom, Certainty::Surely)?),
            ))
        };
        Self(body.iter().filter_map(test).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `spelling` gives each variable's value as the data has it.
    pub fn pass(&self, spelling: impl Fn(Term) -> Option<results::Term>) -> bool {
        self.0.iter().all(|(atom, expression)| {
            let variables = IndexSet::<Term>::from_iter(atom.args)
                .into_iter()
                .filter(|it| it.is_var());
            let binding = Vec::from_iter(
                variables
                    .filter_map(|it| Some((results::Term::variable(it.label()), spelling(it)?))),
            );
            let value = expression.as_ref().and_then(|it| value_of(it, &binding));
            value == Some(results::Node::Literal(true.into()).into())
        })
    }
}
