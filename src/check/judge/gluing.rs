//! Data that is glued together at random from the data of tests, over a few individuals.
//!
//! It finds what takes several failed rules and a few coincidences, which an unfolding is slow to
//! reach. The reasoner is asked only where an answer is proved that the passed rules do not give.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::corner::{pattern, unused};
use super::search::{Found, Search};
use crate::check::plan::Plan;
use crate::logic::{Atom, Chase, Effort, Kind, Pred, Program, Row, Term, Unnamed};

/// For each try of `--max-search`, so many sets of data are looked at, divided by the number of rules.
const DATA_FOR_A_TRY: usize = 1_500;
const MIN_RULES: usize = 30;
const MAX_DATA: usize = 3_000;
const MAX_PIECES: usize = 4;
const MADE_UP: usize = 4;
const STEPS_OF_PASSED_RULES: u64 = 50_000;

struct Gluer {
    random: fastrand::Rng,
    /// Those that match the query come first.
    pieces: Vec<Vec<Atom>>,
    of_query: usize,
    individuals: Vec<Term>,
    literals: Vec<Term>,
}

impl Gluer {
    fn add(&mut self, piece: usize, is_made_up: &dyn Fn(Term) -> bool, data: &mut IndexSet<Atom>) {
        let (random, mut places) = (&mut self.random, FxHashMap::default());
        // Few individuals make for coincidences, and more for names that stay apart.
        let individuals = &self.individuals[random.usize(..MADE_UP - 1)..];
        for atom in &self.pieces[piece] {
            let atom = atom.map(|term| {
                let others = match term {
                    _ if is_made_up(term) => individuals,
                    _ if random.u8(..4) > 0 => &[],
                    _ if term.is_literal() => &self.literals[..],
                    _ => individuals,
                };
                *places
                    .entry(term)
                    .or_insert_with(|| random.choice(others).copied().unwrap_or(term))
            });
            // A term that comes again may be another.
            if random.u8(..8) == 0 {
                places.remove(&atom.args[random.usize(..2)]);
            }
            data.extend((random.u8(..8) > 0 && !atom.is_trivial()).then_some(atom));
        }
    }

    fn data(&mut self, is_made_up: &dyn Fn(Term) -> bool) -> IndexSet<Atom> {
        let mut data = IndexSet::new();
        for at in 0..=self.random.usize(..MAX_PIECES) {
            let among = if at == 0 && self.of_query > 0 {
                self.of_query
            } else {
                self.pieces.len()
            };
            let piece = self.random.usize(..among);
            self.add(piece, is_made_up, &mut data);
        }
        data
    }
}

impl Search<'_> {
    /// `lower` has the rules that the reasoner passed. The same plan always gives the same data.
    pub(super) fn glue(&self, plan: &Plan<'_>, lower: &Program, found: &mut Found) {
        let (context, Some(query)) = (self.context, self.question.query()) else {
            return;
        };
        let of_rule = |rule| self.maker.tests_of(rule).take(2).map(|it| it.abox);
        let mut pieces: IndexSet<Vec<Atom>> = query.rules.iter().flat_map(of_rule).collect();
        let of_query = pieces.len();
        pieces.extend(plan.tests.iter().map(|(_, test)| test.abox.clone()));
        let edges = self
            .subject
            .reach
            .iter()
            .filter(|it| it.kind() == Kind::ObjectProperty);
        let made_up: Vec<Term> = unused(context, &[]).take(MADE_UP).collect();
        let mut edges: Vec<Atom> = edges
            .map(|&it| Atom::binary(it, made_up[0], made_up[1]))
            .collect();
        edges.sort_unstable();
        pieces.extend(edges.into_iter().map(|it| vec![it]));
        pieces.insert(vec![Atom::unary(Pred::THING, made_up[0])]);
        let terms = pieces
            .iter()
            .flatten()
            .flat_map(|it| it.args)
            .chain(context.constants.iter().copied());
        let is_made_up = |term| context.symbols.is_test_individual(term);
        let constants: IndexSet<Term> = terms.filter(|&it| !is_made_up(it)).collect();
        let (literals, names): (Vec<Term>, Vec<Term>) =
            constants.into_iter().partition(|it| it.is_literal());
        let mut gluer = Gluer {
            random: fastrand::Rng::with_seed(0),
            pieces: pieces.into_iter().collect(),
            of_query,
            individuals: made_up
                .into_iter()
                .chain(names.into_iter().take(2))
                .collect(),
            literals,
        };
        let count = self.max_tries.saturating_mul(DATA_FOR_A_TRY)
            / self.program.rules().len().max(MIN_RULES);
        let (last_try, mut seen) = (found.tries + self.max_tries, FxHashSet::default());
        for _ in 0..count.min(MAX_DATA) {
            if !found.misses.is_empty() || found.tries >= last_try || context.is_cancelled() {
                break;
            }
            let mut data = Vec::from_iter(gluer.data(&is_made_up));
            data.retain(|it| context.scope.admits_any(it.pred));
            let chase = Chase::new(
                lower,
                context.symbols,
                Unnamed::Bounded(0),
                STEPS_OF_PASSED_RULES,
            );
            let mut chase = chase.without_equality().for_queries(&query.rules);
            chase.run(&data);
            let is_open = |row: &Row| !query.rules.iter().any(|it| chase.gives(it, row));
            let prover = self.maker.answers;
            let rows = prover
                .possible_answers(&data, &query.rules, Effort::Quick)
                .into_iter();
            let proved = rows
                .filter(|(row, _)| is_open(row))
                .take(3)
                .find_map(|(row, _)| {
                    let (used, origin) = prover
                        .supported(&data, &query.rules, &row, Effort::Quick)
                        .ok()?;
                    Some(pattern(context, &used, &row, origin))
                });
            if let Some(proved) =
                proved.filter(|it| seen.insert((it.body.clone(), it.head.clone())))
            {
                self.try_pattern(&proved, found);
            }
        }
    }
}
