//! Queries for a user who has none, those most likely to tell reasoners apart first.

use indexmap::IndexMap;
use rayon::prelude::*;

use super::findings::{Motive, Suggestion};
use crate::cancel::Cancel;
use crate::check::Analysis;
use crate::logic::{Atom, Chase, Effort, Kind, Pred, Program, Prover, Rule, Term, Unnamed};
use crate::normalise::Inclusion;

use crate::owl::{Names, local_name};
use crate::reasoner::is_rdfs;

/// So many rule bodies are tried as data, which keeps this quick on any ontology.
const MAX_SEEDS: usize = 200;
const STEPS_FOR_A_SEED: u64 = 100_000;

/// A query's atoms, with `?x` returned, and why to ask it.
type Idea = (Vec<Atom>, Motive);

struct Suggester<'a> {
    analysis: &'a Analysis,
    names: &'a Names,
}

impl Analysis {
    pub(crate) fn suggest_queries(
        &self,
        most: usize,
        names: &Names,
        cancel: &Cancel,
    ) -> Vec<Suggestion> {
        let suggester = Suggester {
            analysis: self,
            names,
        };
        let is_rl = |part: &Inclusion| crate::reasoner::is_rl(part, self.theory());
        let is_plain = |part: &Inclusion| part.is_whole && is_rdfs(&part.axiom);
        let kinds = [
            suggester.beyond_rl(cancel),
            suggester.paths(),
            suggester.concluded_by(|part| is_rl(part) && !is_plain(part), Motive::BeyondRdfs),
            suggester.concluded_by(is_plain, Motive::NeedsRdfs),
        ];
        // Each kind gets its share of the places, and the earlier kinds get what is left over.
        let share = most.div_ceil(kinds.len());
        let ranked = kinds.iter().enumerate().flat_map(|(kind, ideas)| {
            let ranks = ideas.iter().enumerate();
            ranks.map(move |(rank, idea)| (rank >= share, kind, idea))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by_key(|&(is_beyond_share, kind, _)| (is_beyond_share, kind));
        let mut chosen: IndexMap<&[Atom], (usize, &Idea)> = IndexMap::new();
        for (_, kind, idea) in ranked {
            if chosen.len() < most {
                chosen.entry(&idea.0).or_insert((kind, idea));
            }
        }
        chosen.sort_by_key(|_, (kind, _)| *kind);
        let mut suggestions: Vec<Suggestion> = Vec::new();
        for (_, idea) in chosen.into_values() {
            let mut next = suggester.suggestion(idea);
            if suggestions.iter().any(|earlier| earlier.name == next.name) {
                next.name = format!("{}-{}", next.name, suggestions.len() + 1);
            }
            suggestions.push(next);
        }
        suggestions.retain(|one| self.parse_query(&one.name, &one.text).is_ok());
        suggestions
    }
}

fn is_users(pred: Pred) -> bool {
    matches!(
        pred.kind(),
        Kind::Class | Kind::ObjectProperty | Kind::DataProperty
    ) && ![Pred::THING, Pred::SAME, Pred::DIFFERENT].contains(&pred)
}

/// Each key once, with its first value, the commonest first.
fn by_frequency<K: std::hash::Hash + Eq, V>(
    items: impl IntoIterator<Item = (K, V)>,
) -> Vec<(K, V, usize)> {
    let mut counted: IndexMap<K, (V, usize)> = IndexMap::new();
    for (key, value) in items {
        counted.entry(key).or_insert((value, 0)).1 += 1;
    }
    counted.sort_by_key(|_, (_, count)| std::cmp::Reverse(*count));
    counted
        .into_iter()
        .map(|(key, (value, count))| (key, value, count))
        .collect()
}

impl Suggester<'_> {
    fn iri(&self, pred: Pred) -> String {
        self.analysis.theory().symbols.iri(pred)
    }

    fn name(&self, pred: Pred) -> String {
        self.names.short(&self.iri(pred))
    }

    fn rules(&self, is_wanted: impl Fn(&Inclusion) -> bool) -> impl Iterator<Item = &Rule> {
        let theory = self.analysis.theory();
        let parts = theory.inclusions.iter().filter(move |part| is_wanted(part));
        parts.flat_map(|part| &theory.rules[part.rules.clone()])
    }

    /// Classes that one assertion entails, and that the rules of OWL 2 RL do not derive from it.
    fn beyond_rl(&self, cancel: &Cancel) -> Vec<Idea> {
        let theory = self.analysis.theory();
        let symbols = &theory.symbols;
        let is_datalog = |rule: &&Rule| !rule.is_existential() && !rule.is_disjunctive();
        let rl = self
            .rules(|part| crate::reasoner::is_rl(part, theory))
            .filter(is_datalog);
        let rl: Program = rl.cloned().collect();
        let prover = Prover::new(theory.rules.iter().cloned(), symbols);
        let seeds = theory
            .rules
            .iter()
            .filter(|rule| !is_datalog(rule))
            .filter_map(|rule| match rule.body[..] {
                [only] if is_users(only.pred) && !only.pred.is_binary() => Some(only.pred),
                _ => None,
            });
        let seeds: indexmap::IndexSet<Pred> = seeds.collect();
        let seeds: Vec<Pred> = seeds
            .iter()
            .copied()
            .step_by(seeds.len().div_ceil(MAX_SEEDS).max(1))
            .collect();
        let member = symbols.test_individual(0);
        let lost = |&seed: &Pred| {
            let abox = [Atom::unary(seed, member)];
            let mut by_rl = Chase::new(&rl, symbols, Unnamed::Bounded(0), STEPS_FOR_A_SEED);
            by_rl.run(&abox);
            let entailed = prover.consequences(&abox, &[], Effort::Quick);
            let is_lost = |fact: &Atom| {
                is_users(fact.pred) && fact.args == [member; 2] && !by_rl.holds(*fact)
            };
            let is_known = !entailed.has_clash() && !by_rl.ran_out();
            let lost = entailed
                .facts()
                .filter(|fact| is_known && !fact.pred.is_binary() && is_lost(fact));
            lost.map(|fact| (fact.pred, seed)).collect::<Vec<_>>()
        };
        let lost: Vec<_> = seeds
            .par_iter()
            .filter(|_| !cancel.is_cancelled())
            .flat_map(lost)
            .collect();
        let idea = |(class, seed, _)| {
            let why = Motive::BeyondRl {
                class: self.iri(class),
                from: self.iri(seed),
            };
            (vec![Atom::general(class)], why)
        };
        by_frequency(lost).into_iter().map(idea).collect()
    }

    /// `r(x, y), C(y)` where an axiom says that there is such a `y`.
    fn paths(&self) -> Vec<Idea> {
        let path = |rule: &Rule| {
            let [case] = rule.disjuncts() else {
                return None;
            };
            let is_unnamed = |term: Term| rule.skolemised(term).is_null();
            let is_edge =
                |atom: &&Atom| is_users(atom.pred) && atom.args.map(is_unnamed) == [false, true];
            let edge = case.iter().find(is_edge)?;
            let is_filler = |atom: &&Atom| is_users(atom.pred) && atom.args == [edge.args[1]; 2];
            let filler = case
                .iter()
                .find(is_filler)
                .map(|atom| Atom::unary(atom.pred, Term::var(1)));
            Some((edge.pred, filler))
        };
        let idea = |(property, filler, _): (Pred, Option<Atom>, usize)| {
            let why = Motive::UnnamedLink(self.iri(property));
            (
                std::iter::once(Atom::general(property))
                    .chain(filler)
                    .collect(),
                why,
            )
        };
        let paths = self
            .rules(|_| true)
            .filter_map(path)
            .filter(|(_, filler)| filler.is_some());
        by_frequency(paths).into_iter().map(idea).collect()
    }

    fn concluded_by(
        &self,
        is_wanted: impl Fn(&Inclusion) -> bool,
        why: fn(String, usize) -> Motive,
    ) -> Vec<Idea> {
        let heads = self
            .rules(is_wanted)
            .flat_map(Rule::head_preds)
            .filter(|&pred| is_users(pred));
        let idea = |(pred, (), rules)| (vec![Atom::general(pred)], why(self.iri(pred), rules));
        by_frequency(heads.map(|pred| (pred, ())))
            .into_iter()
            .map(idea)
            .collect()
    }

    fn suggestion(&self, (atoms, why): &Idea) -> Suggestion {
        let symbols = &self.analysis.theory().symbols;
        let variables = |terms: &[Term]| {
            terms
                .iter()
                .map(|&term| symbols.term_text(term))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let returned = if atoms.len() == 1 {
            atoms[0].terms()
        } else {
            &atoms[0].args[..1]
        };
        let body = atoms
            .iter()
            .map(|atom| format!("{}({})", self.name(atom.pred), variables(atom.terms())));
        let words = atoms.iter().map(|atom| {
            let name = self.name(atom.pred);
            match name.strip_prefix('\'') {
                Some(label) => label.trim_end_matches('\'').replace("\\'", "'"),
                None => local_name(name.trim_end_matches('>')).to_owned(),
            }
        });
        Suggestion {
            name: words.collect::<Vec<_>>().join("-"),
            text: format!(
                "Q({}) <- {}",
                variables(returned),
                body.collect::<Vec<_>>().join(", ")
            ),
            why: why.clone(),
        }
    }
}
