//! How often each block comes, and the data and answers that this gives, streamed.

use std::io::{self, Write};

use indexmap::IndexSet;

use crate::cancel::Cancel;
use crate::results::{AxiomIndex, Node, Row, Term, Triple};

const NAMESPACE: &str = "http://lacuna.example/data/";

/// What the user asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Order {
    /// In triples.
    pub size: u64,
    pub seed: u64,
    /// How often each gap is planted.
    pub times: Option<u64>,
}

/// A variable in its triples and rows stands for an individual that each copy has its own of.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recipe {
    pub order: Order,
    /// The facts that are about names of the ontology or a query only.
    pub shared: Vec<Triple>,
    pub parts: Vec<Part>,
    /// Of the queries that are unions of patterns.
    pub expected: Vec<Expected>,
    /// How many gaps cannot be repeated, or not beside the others.
    pub unplanted: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part {
    pub triples: Vec<Triple>,
    pub times: u64,
    pub gap: Option<Gap>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Gap {
    /// The counterexample that it is made of.
    pub example: Vec<Triple>,
    pub axioms: Vec<AxiomIndex>,
    pub reasoners: IndexSet<String>,
    pub queries: IndexSet<String>,
    /// Facts that follow, and that one of the reasoners lacks.
    pub missed: IndexSet<Triple>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expected {
    pub query: String,
    pub variables: Vec<String>,
    pub shared: Vec<Row>,
    /// The answers in one copy of each part.
    pub of_parts: Vec<Vec<Row>>,
    /// If not, there may be more.
    pub is_exact: bool,
}

/// A line of text, cut where the name of a copy goes.
struct Template(Vec<String>);

impl Template {
    fn new<'t>(lines: impl Iterator<Item = Vec<&'t Term>>, separator: &str, end: &str) -> Self {
        let mut pieces = vec![String::new()];
        for line in lines {
            for (at, term) in line.into_iter().enumerate() {
                let last = pieces.len() - 1;
                pieces[last] += if at > 0 { separator } else { "" };
                match term.node() {
                    Node::Variable(place) => pieces.push(format!("-{place}>")),
                    _ => pieces[last] += &term.to_string(),
                }
            }
            let last = pieces.len() - 1;
            pieces[last] += end;
        }
        Self(pieces)
    }

    fn of_triples<'t>(triples: impl IntoIterator<Item = &'t Triple>) -> Self {
        Self::new(triples.into_iter().map(|it| it.terms().into()), " ", " .\n")
    }

    fn write(&self, out: &mut dyn Write, copy: &str, cancel: &Cancel) -> io::Result<()> {
        if cancel.is_cancelled() {
            return Err(io::Error::other("it was cancelled"));
        }
        out.write_all(self.0.join(copy).as_bytes())
    }
}

impl Recipe {
    /// Each part has the least number of times that it may come. Those without a gap fill up the rest.
    pub(super) fn new(
        order: Order,
        shared: Vec<Triple>,
        parts: Vec<Part>,
        expected: Vec<Expected>,
    ) -> Self {
        let mut recipe = Self {
            order,
            shared,
            parts,
            expected,
            unplanted: 0,
        };
        let (mut room, mut random) = (
            order.size.saturating_sub(recipe.size()),
            fastrand::Rng::with_seed(order.seed),
        );
        let mut fillers = Vec::from_iter(
            recipe
                .parts
                .iter_mut()
                .filter(|it| it.gap.is_none())
                .map(|it| (it, random.u64(1..=10))),
        );
        // The smallest last, since it can fill the most of what is left.
        fillers.sort_by_key(|it| std::cmp::Reverse(it.0.triples.len()));
        let mut weight: u64 = fillers.iter().map(|it| it.1).sum();
        for (part, share) in fillers {
            let (size, triples) = (
                part.triples.len() as u64,
                u128::from(room) * u128::from(share) / u128::from(weight),
            );
            let more = triples as u64 / size.max(1);
            (part.times, room, weight) = (part.times + more, room - more * size, weight - share);
        }
        recipe
    }

    /// In triples.
    pub fn size(&self) -> u64 {
        let of_parts = self
            .parts
            .iter()
            .map(|it| it.times.saturating_mul(it.triples.len() as u64));
        of_parts.fold(self.shared.len() as u64, u64::saturating_add)
    }

    pub fn answers(&self, expected: &Expected) -> u64 {
        let of_parts = self
            .parts
            .iter()
            .zip(&expected.of_parts)
            .map(|(part, rows)| part.times.saturating_mul(rows.len() as u64));
        of_parts.fold(expected.shared.len() as u64, u64::saturating_add)
    }

    /// How the IRIs of a part's individuals start.
    pub fn prefix(&self, part: usize) -> String {
        let kind = if self.parts[part].gap.is_some() {
            "gap"
        } else {
            "block"
        };
        format!("{NAMESPACE}{}/{kind}{}-", self.order.seed, part + 1)
    }

    /// As N-Triples, the copies in a random order. `advance` is told of each so many triples.
    pub fn write_data(
        &self,
        out: &mut dyn Write,
        cancel: &Cancel,
        advance: &dyn Fn(usize),
    ) -> io::Result<()> {
        Template::of_triples(&self.shared).write(out, "", cancel)?;
        let templates = Vec::from_iter(
            self.parts
                .iter()
                .enumerate()
                .map(|(at, it)| (Template::of_triples(&it.triples), self.prefix(at))),
        );
        let mut left: Vec<u64> = self.parts.iter().map(|it| it.times).collect();
        let (mut random, mut untold) = (fastrand::Rng::with_seed(self.order.seed), 0);
        for copies in (1..=left.iter().sum()).rev() {
            let (mut draw, mut at) = (random.u64(0..copies), 0);
            while draw >= left[at] {
                (draw, at) = (draw - left[at], at + 1);
            }
            left[at] -= 1;
            let (template, prefix) = &templates[at];
            template.write(
                out,
                &format!("<{prefix}{}", self.parts[at].times - left[at]),
                cancel,
            )?;
            untold += self.parts[at].triples.len();
            if untold >= 10_000 {
                advance(std::mem::take(&mut untold));
            }
        }
        Ok(())
    }

    fn write_copies(
        &self,
        out: &mut dyn Write,
        part: usize,
        template: &Template,
        cancel: &Cancel,
    ) -> io::Result<()> {
        let (prefix, is_idle) = (self.prefix(part), template.0.len() == 1);
        (1..=self.parts[part].times)
            .take_while(|_| !is_idle)
            .try_for_each(|copy| template.write(out, &format!("<{prefix}{copy}"), cancel))
    }

    /// As SPARQL results in TSV. A query that returns no variable has `true` or `false`.
    pub fn write_answers(
        &self,
        expected: &Expected,
        out: &mut dyn Write,
        cancel: &Cancel,
    ) -> io::Result<()> {
        if expected.variables.is_empty() {
            return writeln!(out, "{}", !expected.shared.is_empty());
        }
        let template =
            |rows: &[Row]| Template::new(rows.iter().map(|it| it.iter().collect()), "\t", "\n");
        writeln!(out, "{}", expected.variables.join("\t"))?;
        template(&expected.shared).write(out, "", cancel)?;
        expected
            .of_parts
            .iter()
            .enumerate()
            .try_for_each(|(at, rows)| self.write_copies(out, at, &template(rows), cancel))
    }

    /// As N-Triples: the facts that follow at the gaps, and that some reasoner lacks.
    pub fn write_missed(&self, out: &mut dyn Write, cancel: &Cancel) -> io::Result<()> {
        let gaps = || {
            self.parts
                .iter()
                .enumerate()
                .filter_map(|(at, it)| Some((at, &it.gap.as_ref()?.missed)))
        };
        let is_own = |it: &&Triple| it.0.is_variable() || it.2.is_variable();
        let shared: IndexSet<&Triple> = gaps()
            .flat_map(|it| it.1)
            .filter(|it| !is_own(it))
            .collect();
        Template::of_triples(shared).write(out, "", cancel)?;
        gaps().try_for_each(|(at, missed)| {
            self.write_copies(
                out,
                at,
                &Template::of_triples(missed.iter().filter(is_own)),
                cancel,
            )
        })
    }
}
