//! Which blocks can be repeated side by side, and what follows from each copy.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::recipe::{Expected, Gap, Order, Part, Recipe};
use crate::cancel::Cancel;
use crate::check::{CheckError, Fault, serialise};
use crate::explain::problem::Logic;
use crate::logic::{
    Atom, Blanks, Effort, Entailment, Kind, KnowledgeBase, Pred, Prover, Row, Rule, Symbols, Term,
};
use crate::query::Query;
use crate::reasoner::{self, Reasoner, Reply};
use crate::results::{self, Triple};

/// Of many blocks together. What has not been shown to fit by then is left out.
const MAX_JOINT_CHECKS: usize = 60;
const MAX_SEARCHES: usize = 200;

pub(super) struct Block {
    atoms: Vec<Atom>,
    /// The made-up individuals, which each copy has its own of.
    own: IndexSet<Term>,
    pub gap: Option<Gap>,
}

pub(super) struct Workshop<'a> {
    logic: &'a Logic<'a>,
    symbols: &'a Symbols,
    /// Those that are unions of conjunctive queries, each with its prover.
    queries: Vec<(&'a Query, Prover<'a>)>,
    /// For the facts that the queries depend on.
    facts: Prover<'a>,
    /// Finds models of data with the ontology's own assertions.
    world: Prover<'a>,
    /// Whether an axiom names an individual, through which any two copies can meet.
    has_names: bool,
    pub copies: usize,
    cancel: &'a Cancel,
}

/// Copies of blocks side by side.
#[derive(Default)]
struct Assembly {
    atoms: Vec<Atom>,
    /// For each individual of a copy: the block, the copy, and its place in the block.
    places: FxHashMap<Term, [usize; 3]>,
}

impl Block {
    /// Without the facts that all copies share.
    pub fn size(&self) -> u64 {
        self.atoms.iter().filter(|it| self.is_own(it)).count() as u64
    }

    fn is_own(&self, atom: &Atom) -> bool {
        atom.args.iter().any(|it| self.own.contains(it))
    }
}

impl<'a> Workshop<'a> {
    pub fn new(logic: &'a Logic<'a>, queries: &'a [Query], cancel: &'a Cancel) -> Self {
        let (theory, index, symbols) = (logic.theory, logic.index(), &logic.theory.symbols);
        let unions = queries.iter().filter(|it| it.algebra.is_none());
        let facts = match queries.iter().any(|it| it.algebra.is_some()) || queries.is_empty() {
            true => index.answer_module(theory.vocabulary.iter().copied()),
            false => index.answer_module(queries.iter().flat_map(Query::preds)),
        };
        let module = index.model_module([]);
        let counted = |rule: &Rule| {
            let counts = rule.equates() || rule.body_preds().any(|it| it == Pred::DISTINCT_VALUES);
            rule.body_preds()
                .filter(|it| {
                    counts && matches!(it.kind(), Kind::ObjectProperty | Kind::DataProperty)
                })
                .count()
        };
        let knowledge = KnowledgeBase::new(module.rules.iter().cloned())
            .with_open_values(theory.open_values.clone());
        let knowledge = knowledge
            .with_background(logic.analysis.own_facts().bearing_on(&module.reach))
            .with_library();
        Self {
            queries: unions
                .map(|it| {
                    (
                        it,
                        Prover::new(index.answer_module(it.preds()).rules, symbols),
                    )
                })
                .collect(),
            facts: Prover::new(facts.rules, symbols),
            world: Prover::of(&Arc::new(knowledge), symbols),
            has_names: module
                .rules
                .iter()
                .any(|it| it.is_unanchored() || it.constants().next().is_some()),
            copies: module.rules.iter().map(counted).fold(2, usize::max),
            logic,
            symbols,
            cancel,
        }
    }

    pub fn block(&self, abox: &[Triple]) -> Result<Block, CheckError> {
        let atom = |fact: &Triple| {
            self.logic
                .analysis
                .atom(&fact.to_rdf().ok_or_else(|| Fault::NotAFact(fact.clone()))?)
        };
        let atoms: Vec<Atom> = abox.iter().map(atom).collect::<Result<_, _>>()?;
        let own = atoms
            .iter()
            .flat_map(|it| it.args)
            .filter(|&it| self.symbols.is_test_individual(it))
            .collect();
        Ok(Block {
            atoms,
            own,
            gap: None,
        })
    }

    /// With whether they are known to be all.
    fn certain_facts(&self, block: &Block) -> Option<(Vec<Atom>, bool)> {
        let is_wanted = |it: Atom| {
            it.pred != Pred::THING
                && it.pred != Pred::DIFFERENT
                && it.pred.kind() != Kind::FreshClass
        };
        self.facts
            .certain_facts(&block.atoms, is_wanted, Effort::Quick)
            .ok()
    }

    /// Notes in its gap the facts that follow and that some reasoner lacks. One that gives no reply may lack any.
    pub fn add_missed(&self, block: &mut Block, reasoners: &[Box<dyn Reasoner + '_>]) {
        let (mut facts, _) = self.certain_facts(block).unwrap_or_default();
        facts.retain(|it| !it.is_trivial() && !block.atoms.contains(it));
        for reasoner in reasoners.iter().filter(|_| !self.cancel.is_cancelled()) {
            let lacking = reasoner::lacking(reasoner.as_ref(), &block.atoms, &facts, self.symbols);
            let triples = serialise::triples(lacking.as_deref().unwrap_or(&facts), self.symbols);
            let named = triples
                .into_iter()
                .filter(|it| !it.0.is_blank() && !it.2.is_blank());
            block.gap.get_or_insert_default().missed.extend(named);
        }
    }

    /// With the facts stated that some reasoner would miss. `None` if one still misses an answer.
    pub fn without_gap(
        &self,
        mut block: Block,
        reasoners: &[Box<dyn Reasoner + '_>],
    ) -> Option<Block> {
        if self.cancel.is_cancelled()
            || block
                .atoms
                .iter()
                .any(|it| [Pred::SAME, Pred::DIFFERENT].contains(&it.pred))
        {
            return None;
        }
        let (facts, _) = self.certain_facts(&block).filter(|it| it.1)?;
        let facts: Vec<Atom> = facts.into_iter().filter(|it| block.is_own(it)).collect();
        (!facts.iter().any(|it| it.pred == Pred::SAME)).then_some(())?;
        for reasoner in reasoners {
            let lacking =
                reasoner::lacking(reasoner.as_ref(), &block.atoms, &facts, self.symbols).ok()?;
            block.atoms.extend(lacking);
        }
        let is_answered = |(query, prover): &(&Query, Prover<'_>)| {
            let rows = prover.some_answers(&block.atoms, &query.rules);
            let has = |it: &dyn Reasoner| matches!(it.ask(&block.atoms, Some(query), &rows), Ok(Reply::Rows(given)) if rows.iter().all(|it| given.contains(it)));
            rows.is_empty() || reasoners.iter().all(|it| has(it.as_ref()))
        };
        self.queries.iter().all(is_answered).then_some(block)
    }

    fn assembly<'b>(&self, blocks: impl Iterator<Item = (&'b Block, usize)>) -> Assembly {
        let mut assembly = Assembly::default();
        for (at, (block, copies)) in blocks.enumerate() {
            for copy in 0..copies {
                let first = assembly.places.len();
                let name = |place: usize| self.symbols.test_individual(first + place);
                assembly
                    .places
                    .extend((0..block.own.len()).map(|it| (name(it), [at, copy, it])));
                assembly.atoms.extend(
                    block
                        .atoms
                        .iter()
                        .map(|atom| atom.map(|it| block.own.get_index_of(&it).map_or(it, name))),
                );
            }
        }
        assembly
    }

    /// Whether there is a model in which no individual of one copy is one of another, or a name.
    fn fit(&self, blocks: &[&Block]) -> bool {
        let Assembly { atoms, places } = self.assembly(blocks.iter().map(|&it| (it, self.copies)));
        let may_merge = |names: [Term; 2]| {
            let [left, right] = names.map(|it| places.get(&it).map(|it| [it[0], it[1]]));
            left == right
        };
        let effort = if atoms.len() <= 200 {
            Effort::Thorough
        } else {
            Effort::Quick
        };
        !self.cancel.is_cancelled()
            && self
                .world
                .model_merging(&atoms, &may_merge, effort, |_| ())
                .is_ok()
    }

    /// As many as can be repeated together, the earlier ones first.
    pub fn compatible(&self, mut blocks: Vec<Block>) -> Vec<Block> {
        blocks.retain(|it| self.fit(&[it]));
        let can_meet = |block: &Block| {
            self.has_names
                || block
                    .atoms
                    .iter()
                    .flat_map(|it| it.args)
                    .any(|it| !block.own.contains(&it))
        };
        let meeting: Vec<usize> = (0..blocks.len())
            .filter(|&it| can_meet(&blocks[it]))
            .collect();
        let (mut kept, mut open) = (Vec::new(), vec![&meeting[..]]);
        for _ in 0..MAX_JOINT_CHECKS {
            let Some(next) = open.pop() else { break };
            if self.fit(&Vec::from_iter(
                kept.iter().chain(next).map(|&it: &usize| &blocks[it]),
            )) {
                kept.extend(next);
            } else if next.len() > 1 {
                let (first, second) = next.split_at(next.len() / 2);
                open.extend([second, first]);
            }
        }
        let kept: FxHashSet<usize> = kept.into_iter().collect();
        blocks
            .into_iter()
            .enumerate()
            .filter(|(at, it)| kept.contains(at) || !can_meet(it))
            .map(|it| it.1)
            .collect()
    }

    /// Each gap comes so many times.
    pub fn recipe(&self, blocks: Vec<Block>, times: u64, order: Order) -> Recipe {
        let (symbols, theory) = (self.symbols, self.logic.theory);
        let least = |block: &Block| {
            if block.gap.is_some() {
                times
            } else {
                self.copies as u64
            }
        };
        let assembly = self.assembly(
            blocks
                .iter()
                .map(|it| (it, least(it).min(self.copies as u64) as usize)),
        );
        let own = |place: usize| results::Term::variable(place.to_string());
        let part = |block: &Block| {
            let opened = |Triple(subject, predicate, object): Triple| {
                let open = |term: results::Term| {
                    term.to_rdf()
                        .and_then(|it| symbols.find(&it))
                        .and_then(|it| block.own.get_index_of(&it))
                        .map_or(term, own)
                };
                Triple(open(subject), predicate, open(object))
            };
            let atoms: Vec<Atom> = block
                .atoms
                .iter()
                .copied()
                .filter(|it| block.is_own(it))
                .collect();
            let gap = block.gap.clone().map(|it| Gap {
                missed: it.missed.iter().cloned().map(opened).collect(),
                ..it
            });
            Part {
                triples: serialise::triples(&atoms, symbols)
                    .into_iter()
                    .map(opened)
                    .collect(),
                times: if atoms.is_empty() { 1 } else { least(block) },
                gap,
            }
        };
        let shared: IndexSet<Atom> = blocks
            .iter()
            .flat_map(|block| block.atoms.iter().copied().filter(|it| !block.is_own(it)))
            .collect();
        let (_, data) = Blanks::of(
            &[&assembly.atoms[..], self.logic.analysis.own_facts().atoms()].concat(),
            symbols,
        );
        let expected = |(query, prover): &(&Query, Prover<'_>)| {
            let mut is_exact = theory.is_whole(&self.logic.index().answer_module(query.preds()));
            let mut answers = |rules: &[Rule]| {
                let found = (!self.cancel.is_cancelled())
                    .then(|| prover.certain_answers(&data, rules, MAX_SEARCHES));
                let (rows, is_sure) = found
                    .unwrap_or(Err(Entailment::Unknown))
                    .unwrap_or_else(|_| (prover.some_answers(&data, rules), false));
                is_exact &= is_sure;
                rows
            };
            let rows: Vec<Row> = match self.logic.named_only {
                true => query.answers_by_binding(|rule| answers(&[rule])),
                false => answers(&query.rules),
            };
            let mut expected = Expected {
                query: query.name.clone(),
                variables: query.variables(),
                shared: Vec::new(),
                of_parts: vec![Vec::new(); blocks.len()],
                is_exact,
            };
            for row in rows
                .iter()
                .filter(|row| row.iter().all(|it| it.is_constant()))
            {
                let copies: IndexSet<[usize; 2]> = row
                    .iter()
                    .filter_map(|it| assembly.places.get(it))
                    .map(|it| [it[0], it[1]])
                    .collect();
                let open = |&term: &Term| {
                    assembly
                        .places
                        .get(&term)
                        .map_or_else(|| serialise::term(term, symbols), |it| own(it[2]))
                };
                match Vec::from_iter(copies)[..] {
                    [] => expected.shared.push(row.iter().map(open).collect()),
                    [[block, 0]] => expected.of_parts[block].push(row.iter().map(open).collect()),
                    [_] => {}
                    // There are as many of these as pairs of copies.
                    _ => expected.is_exact = false,
                }
            }
            expected
        };
        Recipe::new(
            order,
            serialise::triples(&Vec::from_iter(shared), symbols),
            blocks.iter().map(part).collect(),
            self.queries.iter().map(expected).collect(),
        )
    }
}
