//! The individuals that an ontology names. Each is a possible answer on any data.

use rustc_hash::FxHashSet;

use crate::logic::{Rule, Symbols, Term};
use crate::owl::{Kind, Ontology, signature};

/// Those that no rule and no assertion mentions: they are only declared, or their axioms say nothing.
pub(super) fn unmentioned(ontology: &Ontology, rules: &[Rule], symbols: &Symbols) -> Vec<Term> {
    let mut mentioned: FxHashSet<Term> = rules.iter().flat_map(Rule::constants).collect();
    for assertion in &ontology.assertions {
        signature(&assertion.axiom, |iri, kind| {
            mentioned.extend((kind == Kind::Individual).then(|| symbols.individual(iri)));
        });
    }
    let individuals = ontology.entities.iter().filter(|(_, it)| it.is_individual);
    let individuals = individuals.map(|(iri, _)| symbols.individual(iri));
    individuals
        .filter(|term| !mentioned.contains(term))
        .collect()
}
