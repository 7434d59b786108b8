//! What this module finds, as plain data. `words` puts it into words.

use serde::{Deserialize, Serialize};

use crate::owl::Axiom;
use crate::results::{
    Assumption, AxiomIndex, Condition, Counterexample, DataWarning, Failure, Reason, Row, Term,
    Triple,
};
use crate::verdict::{Cell, Refutation, Verdict};

/// Why an answer or a contradiction follows, and where one reasoner loses it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Explanation {
    /// Of a contradiction in larger data: the reasoner overlooks it, but rejects that data.
    #[serde(default)]
    pub notices_another: bool,
    /// The answer that is explained. `None` for a contradiction.
    pub answer: Option<Row>,
    /// The user's axioms from which it follows.
    pub axioms: Vec<AxiomIndex>,
    /// Each of them was shown to be needed. If not, none could be shown to be spare.
    pub is_minimal: bool,
    /// For a graph: the data, then what the proof derives. Unnamed individuals are blank nodes.
    pub facts: Vec<Fact>,
    /// The last one is the answer or the contradiction.
    pub steps: Vec<Step>,
    /// `None` if the reasoner does not miss it, or gave no reply.
    pub missed: Option<MissedStep>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fact {
    pub triple: Triple,
    pub status: Status,
}

/// What the reasoner makes of a fact or a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Status {
    Asserted,
    /// It was asked, and has it.
    Inferred,
    /// It was asked, and lacks it.
    Missed,
    /// It holds in one case of a split only, so there is nothing to ask.
    InCase,
    /// No query can ask for it, or there was no reply.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Step {
    /// How many cases it is inside of.
    pub depth: usize,
    pub claim: Claim,
    pub reason: Inference,
    /// Earlier steps, counted from 0.
    pub premises: Vec<usize>,
    pub status: Status,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Claim {
    All(Vec<Statement>),
    /// One of these holds. A variable in one stands for something that exists.
    Either(Vec<Vec<Statement>>),
    Contradiction,
    Answer(Row),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Statement {
    Fact(Triple),
    /// The term is in a class expression of the axiom that has no name. The number tells them apart.
    Nested(Term, usize),
    Condition(Condition),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Inference {
    Asserted,
    /// The member of a class or property that turns out to have none.
    Supposed,
    /// It is the left side of the axiom that was asked about.
    Premise,
    /// It holds of an exception to that axiom.
    Exception,
    /// By the first of these. Any others define or limit its datatypes.
    Axioms(Vec<AxiomIndex>),
    /// What holds of an individual holds under each of its names, and none differs from itself.
    Equality,
    /// Every individual is an `owl:Thing`.
    Thing,
    /// Opens one case of the premise.
    Case,
    /// Every case ends in the claim or in a contradiction.
    AllCases,
    /// The premises match the query.
    Query,
}

/// The first step that the reasoner does not take, of those that cost it the answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MissedStep {
    /// An index into the steps.
    pub step: usize,
    pub kind: StepKind,
    pub axiom: Option<AxiomIndex>,
    /// Which direction or conjunct of the axiom.
    pub part: Option<usize>,
    pub level: Level,
    pub blame: Blame,
    /// A query variable has to match an unnamed individual, which no added axiom brings about.
    pub query_needs_unnamed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum StepKind {
    /// An axiom, applied to named individuals.
    Axiom,
    Unnamed,
    Cases,
    Equality,
    Contradiction,
    /// The reasoner has every fact, and still does not return the answer.
    Matching,
}

/// The least that a reasoner must implement to take a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Level {
    Sparql,
    Rdfs,
    Rl,
    Dl,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Blame {
    /// The step is beyond what the reasoner sets out to do.
    Limit,
    /// It is within that.
    ProbableBug,
    /// Lacuna does not know what this reasoner claims.
    Unknown,
}

/// The failures of one reasoner that come from one missed step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cause {
    pub reasoner: String,
    /// The names of the queries that it affects.
    pub queries: Vec<String>,
    /// How many different counterexamples it accounts for.
    pub count: usize,
    /// Each as the index of its query, and its index in that query's cell.
    pub members: Vec<(usize, usize)>,
    /// The smallest one.
    pub example: Counterexample,
    /// Of the example. It has a missed step.
    pub explanation: Explanation,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Causes {
    /// The largest first.
    pub causes: Vec<Cause>,
    /// Counterexamples that were not traced: a real engine is asked about the smallest only.
    pub untraced: usize,
}

/// Additions that the ontology entails, and what `check` says with them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Repair {
    /// Without any one of them, a reasoner that has the rest of the repair misses something on concrete data.
    pub axioms: Vec<Axiom>,
    pub reasoners: Vec<ReasonerRepair>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ReasonerRepair {
    pub reasoner: String,
    /// For what no axiom gives this reasoner. To be run, on top of the axioms, until they add nothing.
    pub rules: Vec<InsertRule>,
    pub queries: Vec<QueryRepair>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct InsertRule {
    pub rule: crate::results::Rule,
    /// `INSERT { … } WHERE { … }`
    pub sparql: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct QueryRepair {
    pub name: String,
    pub before: Judgement,
    pub with_axioms: Judgement,
    /// With the axioms and the rules. `None` where the rules are not called for.
    pub with_rules: Option<Judgement>,
    /// To be run instead of the query, where the axioms do not do. It needs neither them nor the rules.
    pub rewriting: Option<RewrittenQuery>,
    pub notes: Vec<RepairNote>,
}

/// Why the axioms leave a gap, or why there is no query to run instead.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum RepairNote {
    NeedsUnnamed,
    UnnoticedContradiction,
    Matching,
    NoUsableAxiom,
    NoUcq,
    HasAlgebra,
    TooManyBranches(usize),
    /// Only in results that the window kept.
    TestsValues,
    /// An axiom was left out for the global restrictions of OWL 2 DL.
    OutsideDl,
    MaxRounds(usize),
    MaxAtoms(usize),
    /// In millions, as is the next.
    MaxSteps(u64),
    /// The steps ran out before each addition was shown to be needed.
    Unpruned(u64),
    /// A miss was seen after the repair was found.
    UntriedMiss,
    /// As version 0.1.0 worded it, in results that the window kept.
    Earlier(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RewrittenQuery {
    pub sparql: String,
    pub branches: usize,
    /// On the answers of the original query.
    pub judgement: Judgement,
}

/// The verdicts of one cell of `check`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Judgement {
    pub verdict: Verdict,
    pub answers: Verdict,
    pub consistency: Verdict,
    pub assumes: Assumption,
    pub reasons: Vec<Reason>,
}

impl From<&Cell> for Judgement {
    fn from(cell: &Cell) -> Self {
        Self {
            verdict: cell.verdict(),
            answers: cell.answers(),
            consistency: cell.consistency(),
            assumes: cell.assumes,
            reasons: cell.reasons(),
        }
    }
}

/// The answers on the user's own data. It says nothing about other data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct DataCheck {
    pub assertions: usize,
    /// `None` where it could not be established.
    pub is_consistent: Option<bool>,
    /// On inconsistent data, where there is nothing to count: each reasoner with the contradiction.
    pub contradictions: Vec<(String, Explanation)>,
    pub notes: Vec<DataNote>,
    pub queries: Vec<DataQuery>,
    pub refutations: Vec<Refutation>,
}

/// What was left out of the data, or added to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum DataNote {
    Reading(DataWarning),
    OwnAssertions(usize),
    /// Pairs of a very long `owl:AllDifferent`.
    LeftOut,
    /// The first such literal.
    IllFormed(Term),
    NoQuery,
    Inconsistent,
    /// As version 0.1.0 worded it, in results that the window kept.
    Earlier(String),
}

/// Why there may be more certain answers than were counted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum LowerBound {
    Disjunction,
    Omission,
    TooDeep,
    UnknownValue,
    QueryName,
    PartialData,
    ConsistencyUnknown,
    /// Of a query with an algebra: it has values or matches that Lacuna does not work out, or too many.
    Unevaluated,
    /// As version 0.1.0 worded it, in results that the window kept.
    Earlier(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct DataQuery {
    pub name: String,
    pub certain: usize,
    /// Why `certain` is only a lower bound. `None` where it is exact.
    pub lower_bound: Option<LowerBound>,
    /// Further facts could take rows away too, so a count that is not exact is no bound either.
    #[serde(default)]
    pub can_shrink: bool,
    /// In the order of the reasoners.
    pub cells: Vec<DataCell>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct DataCell {
    pub reasoner: String,
    /// How many different rows without a blank node it returned, or why there is no count.
    pub returned: Result<usize, Failure>,
    /// How many of those are not among the certain answers that Lacuna found.
    pub unconfirmed: usize,
    /// Every certain answer that it did not return. The largest group first.
    pub missed: Vec<MissedAnswers>,
    /// Rows that are wrong. There is then one group of missed answers, which may have no rows.
    #[serde(default)]
    pub extra: Vec<Row>,
}

/// Missed answers that follow from the same axioms.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MissedAnswers {
    pub rows: Vec<Row>,
    /// The first row, with the assertions that it follows from.
    pub example: Counterexample,
    /// Of the example. Only the largest groups come with one.
    pub explanation: Option<Explanation>,
}

impl DataCell {
    pub fn missed_count(&self) -> usize {
        self.missed.iter().map(|group| group.rows.len()).sum()
    }
}

/// What follows from the user's data, and some reasoner lacks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MissedFacts {
    /// Everything then follows, and nothing is listed.
    pub is_inconsistent: bool,
    /// Why more may follow.
    pub lower_bound: Option<LowerBound>,
    pub triples: Vec<Triple>,
    /// How many more are about blank nodes.
    pub of_blank_nodes: usize,
    /// How many each lacks. One that gave no reply is taken to lack all.
    pub reasoners: Vec<(String, Result<usize, Failure>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Suggestion {
    pub name: String,
    /// In rule syntax.
    pub text: String,
    pub why: Motive,
}

/// Why a query may tell reasoners apart. Each `String` is an IRI, and each number counts rules.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Motive {
    BeyondRl { class: String, from: String },
    UnnamedLink(String),
    BeyondRdfs(String, usize),
    NeedsRdfs(String, usize),
}

/// A counterexample that was seen again, on as little of the ontology as shows it.
#[derive(Clone, Debug)]
pub(crate) struct Reproduction {
    pub example: Counterexample,
    pub explanation: Explanation,
    /// `None` where the failure shows only on the whole TBox.
    pub minimal: Option<std::sync::Arc<crate::owl::Ontology>>,
    pub reasoner: String,
    /// As in [`Cell::version`].
    pub version: Option<String>,
}

impl DataCell {
    /// With nothing counted yet.
    pub(super) fn new(reasoner: &str) -> Self {
        Self {
            reasoner: reasoner.to_owned(),
            returned: Ok(0),
            unconfirmed: 0,
            missed: Vec::new(),
            extra: Vec::new(),
        }
    }
}
