//! A real engine as a reasoner: atoms go out as N-Triples, and rows come back by value.

use std::cell::LazyCell;

use horned_owl::model::{Build, SubClassOf};
use rustc_hash::FxHashSet;

use super::classifier::Classifier;
use super::{Nature, Reasoner, Reply, Setup};
use crate::engine::{self, Engine, Request};
use crate::logic::{Atom, Pred, Row, Symbols, Value};
use crate::owl::Axiom;
use crate::owl::vocab::owl::NOTHING;
use crate::query::Query;
use crate::registry::{Claims, EngineSpecification};
use crate::results::Failure;

pub(super) struct EngineReasoner<'a> {
    engine: Box<dyn Engine>,
    claims: Option<Claims>,
    setup: Setup<'a>,
    is_hierarchy_known: bool,
}

impl<'a> EngineReasoner<'a> {
    pub fn open(
        specification: &EngineSpecification,
        classifier: Option<Classifier<'a>>,
        setup: Setup<'a>,
    ) -> Result<Self, Failure> {
        let build = Build::new_arc();
        let iri = |class: Pred| setup.theory.symbols.iri(class);
        let mut hierarchy: Vec<Axiom> = Vec::new();
        let mut is_hierarchy_known = true;
        for (class, place) in classifier
            .iter()
            .flat_map(|classifier| classifier.hierarchy(setup.cancel))
        {
            let above = if place.is_empty {
                vec![NOTHING.to_owned()]
            } else {
                place.superclasses.iter().copied().map(iri).collect()
            };
            let subclass = |above| {
                SubClassOf {
                    sub: build.class(iri(class)).into(),
                    sup: build.class(above).into(),
                }
                .into()
            };
            hierarchy.extend(above.into_iter().map(subclass).collect::<Vec<Axiom>>());
            is_hierarchy_known &= place.is_known();
        }
        let tbox = setup.ontology.tbox_ntriples(&hierarchy);
        let engine = engine::open(specification, &tbox, setup.engines, setup.cancel)?;
        Ok(Self {
            engine,
            claims: specification.claims(),
            setup,
            is_hierarchy_known,
        })
    }
}

/// Whether a row that seems absent could be there, in a literal whose value cannot be read.
fn may_be_among(absent: &[&Row], written: &[Vec<oxrdf::Term>], symbols: &Symbols) -> bool {
    let is_unread = |term: &oxrdf::Term| match term {
        oxrdf::Term::Literal(literal) => Value::of(literal).is_opaque(),
        _ => false,
    };
    let unread: LazyCell<Vec<_>, _> = LazyCell::new(|| {
        written
            .iter()
            .filter(|row| row.iter().any(is_unread))
            .collect()
    });
    absent.iter().any(|row| {
        let may_be = |given: &Vec<oxrdf::Term>| {
            let mut pairs = given.iter().zip(row.iter());
            given.len() == row.len() && pairs.all(|(given, &term)| symbols.may_denote(given, term))
        };
        if row.iter().any(|&term| symbols.is_unread(term)) {
            written.iter().any(may_be)
        } else {
            unread.iter().copied().any(may_be)
        }
    })
}

impl Reasoner for EngineReasoner<'_> {
    fn ask(&self, abox: &[Atom], query: Option<&Query>, wanted: &[Row]) -> Result<Reply, Failure> {
        let symbols = &self.setup.theory.symbols;
        let text: String = abox
            .iter()
            .map(|&atom| format!("{} .\n", symbols.triple_text(atom).join(" ")))
            .collect();
        let request = Request {
            abox: &text,
            sparql: query.map(|query| query.sparql.as_str()),
            timeout: self.setup.timeout,
        };
        let (reply, misses) = match (self.engine.ask(request, self.setup.cancel)?, query) {
            (engine::Reply::Inconsistent, _) => (Reply::Inconsistent, false),
            (engine::Reply::Consistent, None) => (Reply::Consistent, true),
            // A union of patterns binds every variable that it returns.
            (engine::Reply::Rows(rows), Some(_))
                if rows.iter().flatten().all(|it| it != engine::UNBOUND) =>
            {
                // A blank node, or a name that we never gave, is no answer to anything that we ask.
                let parse = |row: &Vec<String>| row.iter().map(|term| term.parse().ok()).collect();
                let written: Vec<Vec<oxrdf::Term>> = rows.iter().filter_map(parse).collect();
                let known = |row: &Vec<_>| row.iter().map(|term| symbols.find(term)).collect();
                let rows: Vec<Row> = written.iter().filter_map(known).collect();
                let given: FxHashSet<&Row> = rows.iter().collect();
                let absent: Vec<&Row> = wanted.iter().filter(|row| !given.contains(row)).collect();
                if may_be_among(&absent, &written, symbols) {
                    return Err(Failure::Misfit);
                }
                (Reply::Rows(rows), !absent.is_empty())
            }
            _ => return Err(Failure::Misfit),
        };
        if misses && !self.is_hierarchy_known {
            Err(Failure::ClassifierOutOfDepth)
        } else {
            Ok(reply)
        }
    }

    fn nature(&self) -> Nature {
        Nature::Engine
    }

    fn claims(&self) -> Option<Claims> {
        self.claims
    }

    fn version(&self) -> Option<String> {
        Some(self.engine.version())
    }

    fn configuration(&self) -> Vec<crate::results::Configuration> {
        self.engine.configuration()
    }
}

#[cfg(test)]
mod tests {
    use oxrdf::Literal;
    use oxrdf::vocab::xsd;

    use super::*;

    #[test]
    fn an_unreadable_literal_in_a_reply_is_not_a_miss() {
        let symbols = Symbols::default();
        let wanted = Row::from_iter([symbols.literal(&1.into())]);
        let may_be = |text, datatype| {
            let row = vec![Literal::new_typed_literal(text, datatype).into()];
            may_be_among(&[&wanted], &[row], &symbols)
        };
        assert!(may_be("1.0", xsd::INTEGER));
        assert!(!may_be("2", xsd::INTEGER));
        assert!(!may_be("one", xsd::BOOLEAN));
    }
}
