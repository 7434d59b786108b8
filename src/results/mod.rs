//! What a run found, as plain data that the fronts show and the window keeps.

mod shared_text;
mod text;
mod untranslated;

use serde::{Deserialize, Serialize};

pub(crate) use self::shared_text::Text;
pub(crate) use self::untranslated::Untranslated;

/// Three terms as in N-Triples. In a rule, a term may also be a variable, `?x`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Triple(pub Text, pub Text, pub Text);

impl Triple {
    pub fn of([subject, predicate, object]: [impl Into<Text>; 3]) -> Self {
        Self(subject.into(), predicate.into(), object.into())
    }
}

/// One answer: terms as in N-Triples. A Boolean query's "yes" is the empty row.
pub(crate) type Row = Vec<String>;

/// An index into the ontology's TBox axioms.
pub(crate) type AxiomIndex = usize;

/// What Lacuna can say about a reasoner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Proved for all data, under the assumptions that come with the verdict.
    Complete,
    /// The reasoner was seen to miss something on concrete data.
    Incomplete,
    /// Neither could be shown. A reason comes with the verdict.
    Undecided,
}

/// What a reasoner must be like for a passed suite to prove anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Assumption {
    WeaklyFaithful,
    StronglyFaithful,
    FirstOrderReproducible,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Head {
    /// The query's answer.
    Answer(Row),
    /// Alternatives, of which one holds. None at all is ⊥.
    Facts(Vec<Vec<Triple>>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rule {
    pub head: Head,
    pub body: Vec<Triple>,
    /// Conditions on the body's variables in words, such as a data range.
    pub conditions: Vec<String>,
    /// The axioms that the rule was derived from, in the order of their use.
    pub axioms: Vec<AxiomIndex>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum RewritingKind {
    Ucq,
    Datalog,
    Rules,
}

/// Which list of a [`Rewriting`] a rule is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    Query,
    Program,
    Bottom,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rewriting {
    /// Of the answers, as is `exact`.
    pub kind: RewritingKind,
    pub exact: bool,
    /// Why either half is not exact, or not a UCQ.
    pub notes: Vec<String>,
    pub query_rules: Vec<Rule>,
    pub program_rules: Vec<Rule>,
    pub bottom_rules: Vec<Rule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TestKind {
    /// Asks the user's query.
    Answer,
    /// Asks whether one rule's conclusion is drawn.
    Rule,
    /// The reasoner must call the data inconsistent.
    Inconsistency,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Test {
    pub kind: TestKind,
    pub abox: Vec<Triple>,
    /// `None` on an inconsistency test.
    pub sparql: Option<Text>,
    pub expected: Vec<Row>,
    /// The rule that the test was made from.
    pub rule: (Part, usize),
    /// It was made for the verdict on consistency alone.
    pub for_consistency: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Outcome {
    Passed,
    /// These expected rows were not returned. Empty on an inconsistency test.
    Missed(Vec<Row>),
    /// A time-out, a crash or an unsound reply: neither a pass nor a miss.
    Error(String),
    /// The run was cancelled first.
    NotRun,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CounterexampleKind {
    Answer,
    Inconsistency,
}

/// Data on which the reasoner was run, and missed something.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Counterexample {
    pub kind: CounterexampleKind,
    pub abox: Vec<Triple>,
    /// The user's query, or the test's own where there is none. `None` on an inconsistency.
    pub sparql: Option<String>,
    pub missing: Vec<Row>,
    pub returned: Vec<Row>,
    /// Axioms that together entail what was missed. Not always a minimal set.
    pub axioms: Vec<AxiomIndex>,
    /// The test that it was shrunk from; `None` if a search or a probe found it.
    pub test: Option<usize>,
    /// Caveats in words: the answer needs an unnamed individual, consistency is not established…
    pub notes: Vec<String>,
}

/// The verdict for asking for the members of one class or property.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct EntityVerdict {
    pub iri: String,
    pub is_class: bool,
    pub verdict: Verdict,
    pub reason: Option<String>,
    /// An index into the cell's counterexamples.
    pub counterexample: Option<usize>,
}

/// One query on one reasoner.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub reasoner: String,
    /// The product's own name and version. `None` for a built-in model.
    pub version: Option<String>,
    pub verdict: Verdict,
    pub answers: Verdict,
    pub consistency: Verdict,
    pub assumes: Assumption,
    /// Why a half is undecided, and what the user can do.
    pub reason: Option<String>,
    /// One for each of the query's tests.
    pub outcomes: Vec<Outcome>,
    /// How many variations of passed tests were run to probe the assumption.
    pub probes: usize,
    /// Smallest first.
    pub counterexamples: Vec<Counterexample>,
    /// Only where there is no query.
    pub entities: Vec<EntityVerdict>,
}

/// One query, or all ground queries, on every reasoner.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct QueryResult {
    pub name: String,
    /// `None` for the check of all ground queries.
    pub sparql: Option<String>,
    pub rewriting: Rewriting,
    /// What the verdicts do and do not cover, in sentences. Show it with them.
    pub scope: Vec<String>,
    pub tests: Vec<Test>,
    /// In the order of the reasoners.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Relation {
    Less,
    Equal,
    Greater,
    Incomparable,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Comparison {
    pub left: String,
    pub right: String,
    pub relation: Relation,
    /// For all data, if both reasoners are compact.
    pub proved: bool,
    /// What the proof assumes, or why there is none.
    pub reason: String,
    /// Something that the right one finds and the left one misses.
    pub left_misses: Option<Counterexample>,
    pub right_misses: Option<Counterexample>,
}

/// Certain answers that a reasoner found, out of all that there were.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Share {
    pub found: usize,
    pub certain: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ReasonerShares {
    pub reasoner: String,
    /// As in [`Cell::version`].
    pub version: Option<String>,
    pub suite: Share,
    pub representative: Share,
}

/// Every pair of reasoners on one query.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct QueryComparison {
    pub name: String,
    pub representative_aboxes: usize,
    pub scope: Vec<String>,
    pub shares: Vec<ReasonerShares>,
    pub pairs: Vec<Comparison>,
}

/// What became of one axiom.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Translation {
    pub rules: Vec<Rule>,
    pub is_horn: bool,
    /// Why the rules fall short of the axiom, if they do.
    pub gap: Option<String>,
}

/// What the reasoners make of data that the user gives.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trial {
    pub abox: Vec<Triple>,
    /// `None` where it could not be established.
    pub is_consistent: Option<bool>,
    /// Certain answers. On an ontology with case splits there may be more.
    pub expected: Vec<Row>,
    /// In the order of the reasoners, each with the rows that it returned.
    pub outcomes: Vec<(Outcome, Vec<Row>)>,
}

/// News from a run, sent from the thread that works.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    /// A step has begun, in words. `total` counts its tests, where it has any.
    Stage { what: &'a str, total: Option<usize> },
    /// So many more of the stage's tests are done.
    Advanced(usize),
    /// Something that the user should read now, such as the size of a large suite.
    Notice(&'a str),
    /// The query at this index has its tests, or one more cell.
    Query(usize, &'a QueryResult),
}

impl Cell {
    pub fn passed(&self) -> usize {
        self.outcomes
            .iter()
            .filter(|outcome| **outcome == Outcome::Passed)
            .count()
    }
}

impl Verdict {
    /// The verdict on two things together.
    pub(crate) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Incomplete, _) | (_, Self::Incomplete) => Self::Incomplete,
            (Self::Complete, Self::Complete) => Self::Complete,
            _ => Self::Undecided,
        }
    }
}
