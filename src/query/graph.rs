//! A set of triples for `spareval` to evaluate on, within a budget.

use std::cell::Cell;
use std::rc::Rc;

use indexmap::IndexSet;
use oxrdf::{BlankNode, Term, Triple, Variable};
use rustc_hash::FxBuildHasher;
use spareval::{InternalQuad, QueryEvaluator, QueryResults, QueryableDataset};
use spargebra::algebra::{GraphPattern, PropertyPathExpression as Path};
use spargebra::term::TermPattern;

use super::walk;
use crate::cancel::Cancel;

/// Look-ups, triples read and rows given. A path or a cross product can need far more than there are triples.
const STEPS_FOR_ANY_GRAPH: u64 = 20_000_000;
const STEPS_FOR_EACH_TRIPLE: u64 = 200;
/// `spareval` takes some 30 kB for each operator of a chain, and a query may have hundreds.
const STACK_BYTES: usize = 64 << 20;

pub(crate) struct Graph {
    terms: IndexSet<Term, FxBuildHasher>,
    /// Sorted. In the one at position n, each triple is rotated left by n.
    rotations: [Vec<[u32; 3]>; 3],
}

/// One value or none for each returned variable.
pub(crate) type Solution = Vec<Option<Term>>;

/// The evaluation was cancelled, ran out of steps, or met something that `spareval` refuses.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Unevaluated(pub String);

impl FromIterator<Triple> for Graph {
    fn from_iter<I: IntoIterator<Item = Triple>>(triples: I) -> Self {
        let mut terms = IndexSet::<Term, FxBuildHasher>::default();
        let ids = |triple: Triple| {
            [
                triple.subject.into(),
                triple.predicate.into(),
                triple.object,
            ]
            .map(|term| terms.insert_full(term).0 as u32)
        };
        let all: Vec<[u32; 3]> = triples.into_iter().map(ids).collect();
        let rotations = [0, 1, 2].map(|turns| {
            let mut rotated = all.clone();
            rotated.iter_mut().for_each(|it| it.rotate_left(turns));
            rotated.sort_unstable();
            rotated.dedup();
            rotated
        });
        Self { terms, rotations }
    }
}

impl Graph {
    /// With repeats. ASK has no variables, and gives one empty row or none.
    pub fn solutions(
        &self,
        evaluator: &QueryEvaluator,
        query: &spargebra::Query,
        variables: &[Variable],
        cancel: &Cancel,
    ) -> Result<Vec<Solution>, Unevaluated> {
        stacker::maybe_grow(STACK_BYTES, STACK_BYTES, || {
            self.evaluate(evaluator, query, variables, cancel)
        })
    }

    fn evaluate(
        &self,
        evaluator: &QueryEvaluator,
        query: &spargebra::Query,
        variables: &[Variable],
        cancel: &Cancel,
    ) -> Result<Vec<Solution>, Unevaluated> {
        let steps = STEPS_FOR_ANY_GRAPH + STEPS_FOR_EACH_TRIPLE * self.rotations[0].len() as u64;
        let metered = Metered {
            graph: self,
            steps: &Cell::new(steps),
            cancel,
        };
        let failed = |error: spareval::QueryEvaluationError| Unevaluated(error.to_string());
        let mut query = query.clone();
        spell_out_alternatives(walk::pattern_of_mut(&mut query));
        let rows = match evaluator.prepare(&query).execute(metered).map_err(failed)? {
            QueryResults::Boolean(holds) => vec![Vec::new(); usize::from(holds)],
            QueryResults::Solutions(solutions) => {
                let mut rows = Vec::new();
                for solution in solutions {
                    let solution = solution.map_err(failed)?;
                    // A row is kept, so it costs more than a triple that is read.
                    metered.spend(10)?;
                    rows.push(
                        variables
                            .iter()
                            .map(|it| solution.get(it).cloned())
                            .collect(),
                    );
                }
                rows
            }
            QueryResults::Graph(_) => return Err(Unevaluated("it gives no rows".into())),
        };
        // Inside EXISTS and aggregates, an error of the data set does not reach the caller.
        metered.spend(1).map(|()| rows)
    }

    /// Any positions that are given come first in one of the rotations.
    fn matches(&self, pattern: [Option<u32>; 3]) -> (&[[u32; 3]], usize) {
        let given = pattern.iter().flatten().count();
        let prefix = |turns: usize| (0..given).map(move |at| pattern[(at + turns) % 3]);
        let turns = (0..3)
            .find(|&it| prefix(it).all(|id| id.is_some()))
            .unwrap_or(0);
        let (prefix, all): (Vec<u32>, _) =
            (prefix(turns).flatten().collect(), &self.rotations[turns]);
        let start = all.partition_point(|it| it[..given] < prefix[..]);
        let end = all.partition_point(|it| it[..given] <= prefix[..]);
        (&all[start..end], turns)
    }
}

#[derive(Clone, Copy)]
struct Metered<'a> {
    graph: &'a Graph,
    steps: &'a Cell<u64>,
    cancel: &'a Cancel,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Id {
    Stored(u32),
    Other(Rc<Term>),
}

impl Metered<'_> {
    fn spend(&self, steps: u64) -> Result<(), Unevaluated> {
        self.steps.set(self.steps.get().saturating_sub(steps));
        match self.steps.get() {
            _ if self.cancel.is_cancelled() => Err(Unevaluated("it was cancelled".into())),
            0 => Err(Unevaluated("it has too many matches".into())),
            _ => Ok(()),
        }
    }
}

impl<'a> QueryableDataset<'a> for Metered<'a> {
    type InternalTerm = Id;
    type Error = Unevaluated;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Id>,
        predicate: Option<&Id>,
        object: Option<&Id>,
        graph_name: Option<Option<&Id>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Id>, Unevaluated>> + use<'a> {
        // No stored term has the largest number.
        let pattern = [subject, predicate, object].map(|term| {
            term.map(|id| match id {
                Id::Stored(id) => *id,
                Id::Other(_) => u32::MAX,
            })
        });
        let (found, turns) = self.graph.matches(pattern);
        let stop = self.spend(1 + found.len() as u64).err();
        let is_read = stop.is_none() && graph_name == Some(None);
        let quads = found.iter().take(if is_read { usize::MAX } else { 0 });
        let quads = quads.map(move |&(mut triple)| {
            triple.rotate_right(turns);
            let [subject, predicate, object] = triple.map(Id::Stored);
            Ok(InternalQuad {
                subject,
                predicate,
                object,
                graph_name: None,
            })
        });
        stop.map(Err).into_iter().chain(quads)
    }

    fn internalize_term(&self, term: Term) -> Result<Id, Unevaluated> {
        let stored = self.graph.terms.get_index_of(&term);
        Ok(stored.map_or_else(|| Id::Other(term.into()), |id| Id::Stored(id as u32)))
    }

    fn externalize_term(&self, id: Id) -> Result<Term, Unevaluated> {
        Ok(match id {
            Id::Stored(id) => self.graph.terms[id as usize].clone(),
            Id::Other(term) => Rc::unwrap_or_clone(term),
        })
    }
}

/// `spareval` gives each pair that `a|b` joins once. SPARQL makes it a union, and a count can tell.
fn spell_out_alternatives(pattern: &mut GraphPattern) {
    if let GraphPattern::Path {
        subject,
        path,
        object,
    } = pattern
    {
        let between = |subject: &TermPattern, path: &Path, object: &TermPattern| {
            Box::new(GraphPattern::Path {
                subject: subject.clone(),
                path: path.clone(),
                object: object.clone(),
            })
        };
        let middle = TermPattern::from(BlankNode::default());
        *pattern = match path {
            Path::Alternative(a, b) => GraphPattern::Union {
                left: between(subject, a, object),
                right: between(subject, b, object),
            },
            Path::Sequence(a, b) => GraphPattern::Join {
                left: between(subject, a, &middle),
                right: between(&middle, b, object),
            },
            Path::Reverse(inner) => GraphPattern::Join {
                left: between(object, inner, subject),
                right: Box::default(),
            },
            _ => return,
        };
    }
    // Nothing counts within EXISTS.
    walk::children_mut(pattern)
        .into_iter()
        .for_each(spell_out_alternatives);
}
