//! Random SPARQL queries, and a plain evaluator for them that shares no code with the product or with `spareval`.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::sample::select;

use super::generate::{CLASSES, CONSTANT, ROLES, named};

pub const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
pub const SUBCLASS: &str = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";
pub const SAME: &str = "<http://www.w3.org/2002/07/owl#sameAs>";

/// Terms are as in N-Triples.
pub type Graph = BTreeSet<[String; 3]>;
pub type Rows = BTreeSet<Vec<Option<String>>>;
type Solution = BTreeMap<String, String>;

#[derive(Clone, Debug)]
pub enum Path {
    Edge(String),
    Not(String),
    Inverse(Box<Path>),
    Then(Box<Path>, Box<Path>),
    Or(Box<Path>, Box<Path>),
    /// With `*`, `+` or `?`.
    Repeat(Box<Path>, char),
}

#[derive(Clone, Debug)]
pub enum Test {
    Differ(String, String),
    Equal(String, String),
    Bound(String, bool),
    Above(String, u8),
    Exists(Box<Part>, bool),
}

#[derive(Clone, Debug)]
pub enum Part {
    Triple([String; 3]),
    Path(String, Path, String),
    Values(String, Vec<String>),
    Join(Box<Part>, Box<Part>),
    Union(Box<Part>, Box<Part>),
    Optional(Box<Part>, Box<Part>),
    Minus(Box<Part>, Box<Part>),
    Filter(Box<Part>, Test),
    /// Of `?x`, with DISTINCT or without.
    Subquery(Box<Part>, bool),
}

#[derive(Clone, Copy, Debug)]
pub enum Form {
    Select(&'static [&'static str]),
    Ask,
    Construct,
    /// `?x` and a copy of `?y`.
    Bind,
    CountAll,
    /// Of `?y` for each `?x`, where there are at least so many.
    CountDistinct(usize),
}

#[derive(Clone, Debug)]
pub struct Query(pub Form, pub Part);

pub fn integer(value: usize) -> String {
    format!("\"{value}\"^^<http://www.w3.org/2001/XMLSchema#integer>")
}

fn number(term: &str) -> Option<f64> {
    let is_number = ["#integer>", "#decimal>", "#double>", "#float>"]
        .iter()
        .any(|it| term.ends_with(it));
    term.split('"').nth(1)?.parse().ok().filter(|_| is_number)
}

impl Path {
    fn text(&self) -> String {
        match self {
            Self::Edge(name) => name.clone(),
            Self::Not(name) => format!("!({name}|{TYPE})"),
            Self::Inverse(inner) => format!("^({})", inner.text()),
            Self::Then(a, b) => format!("({}/{})", a.text(), b.text()),
            Self::Or(a, b) => format!("({}|{})", a.text(), b.text()),
            Self::Repeat(inner, mark) => format!("({}){mark}", inner.text()),
        }
    }

    /// Where it leads from a term, with repeats.
    fn ends(&self, from: &String, is_forward: bool, graph: &Graph) -> Vec<String> {
        let edges = |fits: &dyn Fn(&String) -> bool| {
            let all = graph
                .iter()
                .map(|[s, p, o]| if is_forward { [s, p, o] } else { [o, p, s] });
            Vec::from_iter(
                all.filter(|[s, p, _]| *s == from && fits(p))
                    .map(|[_, _, o]| o.clone()),
            )
        };
        match self {
            Self::Edge(name) => edges(&|it| it == name),
            Self::Not(name) => edges(&|it| it != name && it != TYPE),
            Self::Inverse(inner) => inner.ends(from, !is_forward, graph),
            Self::Or(a, b) => [a, b]
                .iter()
                .flat_map(|it| it.ends(from, is_forward, graph))
                .collect(),
            Self::Then(a, b) => {
                let [first, second] = if is_forward { [a, b] } else { [b, a] };
                first
                    .ends(from, is_forward, graph)
                    .iter()
                    .flat_map(|it| second.ends(it, is_forward, graph))
                    .collect()
            }
            Self::Repeat(inner, mark) => {
                let mut reached = BTreeSet::from_iter(inner.ends(from, is_forward, graph));
                for _ in (0..graph.len()).take_while(|_| *mark != '?') {
                    reached.extend(Vec::from_iter(
                        reached
                            .iter()
                            .flat_map(|it| inner.ends(it, is_forward, graph)),
                    ));
                }
                reached
                    .into_iter()
                    .chain((*mark != '+').then(|| from.clone()))
                    .collect::<BTreeSet<_>>()
                    .into_iter()
                    .collect()
            }
        }
    }
}

fn bind<'t>(pairs: impl IntoIterator<Item = (&'t String, &'t String)>) -> Option<Solution> {
    let mut solution = Solution::new();
    let fits = |(term, value): (&String, &String)| match term.starts_with('?') {
        true => solution.entry(term.clone()).or_insert(value.clone()) == value,
        false => term == value,
    };
    pairs.into_iter().all(fits).then_some(solution)
}

fn merged(left: &Solution, right: &Solution) -> Option<Solution> {
    bind(left.iter().chain(right))
}

impl Part {
    pub fn text(&self) -> String {
        let two = |a: &Self, word: &str, b: &Self| {
            format!("{{ {} }} {word} {{ {} }}", a.text(), b.text())
        };
        match self {
            Self::Triple(terms) => format!("{} .", terms.join(" ")),
            Self::Path(from, path, to) => format!("{from} {} {to} .", path.text()),
            Self::Values(variable, values) => {
                format!("VALUES {variable} {{ {} }}", values.join(" "))
            }
            Self::Join(a, b) => two(a, "", b),
            Self::Union(a, b) => two(a, "UNION", b),
            Self::Optional(a, b) => two(a, "OPTIONAL", b),
            Self::Minus(a, b) => two(a, "MINUS", b),
            Self::Subquery(inner, is_distinct) => format!(
                "{{ SELECT {} ?x {{ {} }} }}",
                if *is_distinct { "DISTINCT" } else { "" },
                inner.text()
            ),
            Self::Filter(inner, test) => format!(
                "{{ {} }} FILTER({})",
                inner.text(),
                match test {
                    Test::Differ(a, b) => format!("!sameTerm({a}, {b})"),
                    Test::Equal(a, b) => format!("{a} = {b}"),
                    Test::Bound(a, is) => format!("BOUND({a}) = {is}"),
                    Test::Above(a, least) => format!("{a} > {least}"),
                    Test::Exists(part, is) => format!(
                        "{} EXISTS {{ {} }}",
                        if *is { "" } else { "NOT" },
                        part.text()
                    ),
                }
            ),
        }
    }

    fn solutions(&self, graph: &Graph) -> Vec<Solution> {
        let joined = |left: &Solution, right: &[Solution]| {
            Vec::from_iter(right.iter().filter_map(|it| merged(left, it)))
        };
        match self {
            Self::Triple(terms) => graph
                .iter()
                .filter_map(|it| bind(terms.iter().zip(it)))
                .collect(),
            Self::Values(variable, values) => values
                .iter()
                .filter_map(|it| bind([(variable, it)]))
                .collect(),
            Self::Path(from, path, to) => {
                let nodes = graph
                    .iter()
                    .flat_map(|[s, _, o]| [s, o])
                    .chain([from, to].into_iter().filter(|it| !it.starts_with('?')));
                let of = |start: &String| {
                    Vec::from_iter(
                        path.ends(start, true, graph)
                            .iter()
                            .filter_map(|end| bind([(from, start), (to, end)])),
                    )
                };
                BTreeSet::from_iter(nodes)
                    .into_iter()
                    .flat_map(of)
                    .collect()
            }
            Self::Union(a, b) => [a.solutions(graph), b.solutions(graph)].concat(),
            Self::Join(a, b) => {
                let right = b.solutions(graph);
                a.solutions(graph)
                    .iter()
                    .flat_map(|it| joined(it, &right))
                    .collect()
            }
            Self::Optional(a, b) => {
                // A filter directly within OPTIONAL sees the left side too.
                let (b, test) = if let Self::Filter(inner, test) = &**b {
                    (inner, Some(test))
                } else {
                    (b, None)
                };
                let right = b.solutions(graph);
                let extended = |left: Solution| {
                    let mut all = joined(&left, &right);
                    all.retain(|it| test.is_none_or(|test| test.holds(it, graph)));
                    if all.is_empty() { vec![left] } else { all }
                };
                a.solutions(graph).into_iter().flat_map(extended).collect()
            }
            Self::Minus(a, b) => {
                let right = b.solutions(graph);
                let removes = |left: &Solution, it: &Solution| {
                    it.keys().any(|key| left.contains_key(key)) && merged(left, it).is_some()
                };
                a.solutions(graph)
                    .into_iter()
                    .filter(|left| !right.iter().any(|it| removes(left, it)))
                    .collect()
            }
            Self::Filter(inner, test) => inner
                .solutions(graph)
                .into_iter()
                .filter(|it| test.holds(it, graph))
                .collect(),
            Self::Subquery(inner, is_distinct) => {
                let mut all = inner.solutions(graph);
                all.iter_mut()
                    .for_each(|it| it.retain(|name, _| name == "?x"));
                if *is_distinct {
                    BTreeSet::from_iter(all).into_iter().collect()
                } else {
                    all
                }
            }
        }
    }
}

impl Test {
    fn holds(&self, solution: &Solution, graph: &Graph) -> bool {
        let value = |term: &String| {
            if term.starts_with('?') {
                solution.get(term).cloned()
            } else {
                Some(term.clone())
            }
        };
        match self {
            Self::Differ(a, b) => value(a).zip(value(b)).is_some_and(|(a, b)| a != b),
            Self::Equal(a, b) => value(a).zip(value(b)).is_some_and(|(a, b)| a == b),
            Self::Bound(a, is) => solution.contains_key(a) == *is,
            Self::Above(a, least) => value(a)
                .and_then(|it| number(&it))
                .is_some_and(|it| it > f64::from(*least)),
            Self::Exists(part, is) => {
                part.solutions(graph)
                    .iter()
                    .any(|it| merged(solution, it).is_some())
                    == *is
            }
        }
    }
}

impl Query {
    /// FILTER(true) keeps it from being a union of basic patterns, whose variables may match what has no name.
    pub fn text(&self) -> String {
        let body = format!("{{ {{ {} }} FILTER(true) }}", self.1.text());
        match self.0 {
            Form::Select(columns) => {
                format!("SELECT {} {body} ORDER BY ?x LIMIT 1", columns.join(" "))
            }
            Form::Ask => format!("ASK {body}"),
            Form::Construct => format!("CONSTRUCT {{ ?x {} ?y }} {body}", named("made")),
            Form::Bind => format!("SELECT ?x ?copy {{ {body} BIND(COALESCE(?y, ?z) AS ?copy) }}"),
            Form::CountAll => format!("SELECT (COUNT(*) AS ?count) {body}"),
            Form::CountDistinct(least) => format!(
                "SELECT ?x (COUNT(DISTINCT ?y) AS ?count) {body} GROUP BY ?x HAVING(COUNT(DISTINCT ?y) >= {least})"
            ),
        }
    }

    pub fn rows(&self, graph: &Graph) -> Rows {
        let solutions = self.1.solutions(graph);
        let cells = |columns: &[&str]| {
            Vec::from_iter(
                solutions
                    .iter()
                    .map(|it| Vec::from_iter(columns.iter().map(|name| it.get(*name).cloned()))),
            )
        };
        match self.0 {
            Form::Select(columns) => cells(columns).into_iter().collect(),
            Form::Ask => cells(&[]).into_iter().collect(),
            Form::Bind => cells(&["?x", "?y", "?z"])
                .into_iter()
                .map(|it| vec![it[0].clone(), it[1].clone().or(it[2].clone())])
                .collect(),
            Form::CountAll => [vec![Some(integer(solutions.len()))]].into(),
            Form::Construct => {
                let is_triple = |it: &Vec<Option<String>>| {
                    it[0].as_ref().is_some_and(|it| it.starts_with('<')) && it[1].is_some()
                };
                cells(&["?x", "?y"])
                    .into_iter()
                    .filter(is_triple)
                    .map(|it| vec![it[0].clone(), Some(named("made")), it[1].clone()])
                    .collect()
            }
            Form::CountDistinct(least) => {
                let mut groups = BTreeMap::<Option<String>, BTreeSet<String>>::new();
                cells(&["?x", "?y"]).into_iter().for_each(|it| {
                    groups
                        .entry(it[0].clone())
                        .or_default()
                        .extend(it[1].clone())
                });
                groups
                    .into_iter()
                    .filter(|it| it.1.len() >= least)
                    .map(|(key, all)| vec![key, Some(integer(all.len()))])
                    .collect()
            }
        }
    }
}

fn variable() -> BoxedStrategy<String> {
    select(vec!["?x", "?x", "?x", "?y", "?y", "?z"])
        .prop_map(str::to_owned)
        .boxed()
}

fn term() -> BoxedStrategy<String> {
    prop_oneof![12 => variable(), 1 => Just(named(CONSTANT))].boxed()
}

fn class() -> BoxedStrategy<String> {
    (0..CLASSES).prop_map(|it| named(&format!("C{it}"))).boxed()
}

fn role() -> BoxedStrategy<String> {
    (0..ROLES).prop_map(|it| named(&format!("r{it}"))).boxed()
}

fn path() -> BoxedStrategy<Path> {
    let step = prop_oneof![8 => role().prop_map(Path::Edge), 1 => role().prop_map(Path::Not)];
    let nested = step.prop_recursive(2, 4, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(|it| Path::Inverse(it.into())),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| Path::Then(a.into(), b.into())),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| Path::Or(a.into(), b.into())),
            inner.prop_map(|it| Path::Repeat(it.into(), '+')),
        ]
    });
    nested.boxed()
}

/// With no negation, so that EXISTS is a join.
fn positive() -> BoxedStrategy<Part> {
    let triple = |s: String, p: &str, o: String| Part::Triple([s, p.to_owned(), o]);
    let join = |a: Part, b: Part| Part::Join(a.into(), b.into());
    let below = |mark| Path::Repeat(Path::Edge(SUBCLASS.into()).into(), mark);
    let typed = move |it: String| triple(it, TYPE, "?c".into());
    let leaf = prop_oneof![
        12 => (term(), class()).prop_map(move |(s, c)| triple(s, TYPE, c)),
        8 => (term(), role(), term()).prop_map(move |(s, p, o)| triple(s, &p, o)),
        4 => (term(), path(), term()).prop_map(|(s, p, o)| Part::Path(s, p, o)),
        2 => (variable(), role(), variable()).prop_map(|(s, p, o)| Part::Path(s, Path::Repeat(Path::Edge(p).into(), '+'), o)),
        // Its start is bound, since stores differ in which terms a path of no steps joins with themselves.
        2 => (class(), role(), select(vec!['*', '?'])).prop_map(move |(c, p, mark)| {
            join(triple("?x".into(), TYPE, c), Part::Path("?x".into(), Path::Repeat(Path::Edge(p).into(), mark), "?y".into()))
        }),
        3 => (variable(), class(), select(vec!['*', '*', '+'])).prop_map(move |(s, c, mark)| {
            Part::Path(s, Path::Then(Path::Edge(TYPE.into()).into(), below(mark).into()), c)
        }),
        1 => variable().prop_map(typed),
        1 => (variable(), class()).prop_map(move |(s, c)| join(typed(s), triple("?c".into(), SUBCLASS, c))),
        1 => (class(), class()).prop_map(move |(a, b)| triple(a, SUBCLASS, b)),
        1 => (variable(), class(), class()).prop_map(move |(s, a, b)| join(Part::Values("?c".into(), vec![a, b]), typed(s))),
        1 => (term(), variable()).prop_map(move |(s, o)| triple(s, "?p", o)),
        1 => (variable(), role(), variable()).prop_map(move |(s, p, o)| join(Part::Values("?p".into(), vec![p]), triple(s, "?p", o))),
        1 => (variable(), variable()).prop_map(move |(s, o)| triple(s, SAME, o)),
        2 => variable().prop_map(move |s| triple(s, &named("v"), "?n".into())),
    ];
    let nested = leaf.prop_recursive(2, 3, 2, move |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(move |(a, b)| join(a, b)),
            (inner.clone(), inner).prop_map(|(a, b)| Part::Union(a.into(), b.into())),
        ]
    });
    nested.boxed()
}

pub fn query() -> impl Strategy<Value = Query> {
    let test = prop_oneof![
        2 => (variable(), term()).prop_map(|(a, b)| Test::Differ(a, b)),
        1 => variable().prop_map(|it| Test::Equal(it, named(CONSTANT))),
        1 => class().prop_map(|it| Test::Equal("?c".into(), it)),
        1 => (variable(), any::<bool>()).prop_map(|(a, is)| Test::Bound(a, is)),
        1 => (0..9_u8).prop_map(|it| Test::Above("?n".into(), it)),
        5 => (positive(), prop::bool::weighted(0.3)).prop_map(|(part, is)| Test::Exists(part.into(), is)),
    ];
    let test = test.boxed();
    let part = positive().prop_recursive(2, 4, 2, move |inner| {
        let two = |make: fn(Box<Part>, Box<Part>) -> Part| {
            (inner.clone(), inner.clone()).prop_map(move |(a, b)| make(a.into(), b.into()))
        };
        prop_oneof![
            2 => two(Part::Join),
            1 => two(Part::Union),
            3 => two(Part::Optional),
            2 => two(Part::Minus),
            4 => (inner.clone(), test.clone()).prop_map(|(it, test)| Part::Filter(it.into(), test)),
            1 => (inner.clone(), any::<bool>()).prop_map(|(it, is)| Part::Subquery(it.into(), is)),
        ]
    });
    let forms = vec![
        Form::Select(&["?x"]),
        Form::Select(&["?x", "?y"]),
        Form::Select(&["?x", "?y", "?z", "?c", "?p", "?n"]),
        Form::Ask,
        Form::Construct,
        Form::Bind,
        Form::CountAll,
        Form::CountDistinct(0),
        Form::CountDistinct(2),
    ];
    (select(forms), part).prop_map(|(form, part)| Query(form, part))
}
