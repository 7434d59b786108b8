//! A real engine as a reasoner: atoms go out as N-Triples, and rows come back by value.

use std::cell::LazyCell;

use horned_owl::model::{Build, SubClassOf};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::classifier::Classifier;
use super::fragment::Fragment;
use super::links::Links;
use super::{Nature, Reasoner, Reply, Setup};
use crate::engine::{self, Engine, Request};
use crate::logic::{Atom, Pred, Row, Symbols, Value};
use crate::owl::Axiom;
use crate::owl::vocab::owl::NOTHING;
use crate::query::{Query, Solution};
use crate::registry::{Claims, EngineSpecification};
use crate::results::{Failure, Triple};

/// Up to so many subjects are asked about one by one, which is less work for an engine than its whole schema.
const FEW_SUBJECTS: usize = 12;

pub(super) struct EngineReasoner<'a> {
    engine: Box<dyn Engine>,
    claims: Option<Claims>,
    setup: Setup<'a>,
    links: Links<'a>,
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
            links: Links::new(setup.ontology, Fragment::Rl),
            setup,
            is_hierarchy_known,
        })
    }

    fn reply(&self, abox: &[Atom], sparql: Option<&str>) -> Result<engine::Reply, Failure> {
        let symbols = &self.setup.theory.symbols;
        let text: String = abox
            .iter()
            .map(|&atom| format!("{} .\n", symbols.triple_text(atom).join(" ")))
            .collect();
        let request = Request {
            abox: &text,
            sparql,
            timeout: self.setup.timeout,
        };
        Ok(self.engine.ask(request, self.setup.cancel)?)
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
        let reply = self.reply(abox, query.map(|query| query.sparql.as_str()))?;
        let (reply, misses) = match (reply, query) {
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

    /// With a hierarchy that may lack something, its rows could be wrong through no fault of its own.
    fn evaluates_sparql(&self) -> bool {
        self.engine.supports().sparql && self.is_hierarchy_known
    }

    fn solutions(&self, abox: &[Atom], sparql: &str) -> Result<Vec<Solution>, Failure> {
        let engine::Reply::Rows(rows) = self.reply(abox, Some(sparql))? else {
            return Err(Failure::RejectsData);
        };
        let cell = |text: &String| {
            (text != engine::UNBOUND)
                .then(|| text.parse().map_err(|_| Failure::Misfit))
                .transpose()
        };
        rows.iter()
            .map(|row| row.iter().map(cell).collect())
            .collect()
    }

    fn has_links(&self, wanted: &[Triple]) -> Result<Vec<bool>, Failure> {
        let supports = self.engine.supports();
        if supports.patterns && !supports.sparql {
            return self
                .links
                .with_members(self, wanted, &self.setup.theory.symbols);
        }
        let is_few = wanted
            .iter()
            .map(|it| &it.0)
            .collect::<FxHashSet<_>>()
            .len()
            <= FEW_SUBJECTS;
        let [subject, object] = ["s", "o"].map(crate::results::Term::variable);
        let pattern = |it: &Triple| match (it.is_class_assertion(), is_few) {
            (true, _) => Triple(subject.clone(), it.1.clone(), it.2.clone()),
            (false, true) => Triple(it.0.clone(), it.1.clone(), object.clone()),
            (false, false) => Triple(subject.clone(), it.1.clone(), object.clone()),
        };
        let mut had = FxHashSet::default();
        for asked in wanted.iter().map(pattern).collect::<IndexSet<_>>() {
            let columns: String = asked
                .terms()
                .into_iter()
                .filter(|it| it.is_variable())
                .map(|it| format!("{it} "))
                .collect();
            let sparql = format!(
                "SELECT DISTINCT {columns}WHERE {{\n{}}}",
                Triple::ntriples(std::slice::from_ref(&asked))
            );
            for row in self.solutions(&[], &sparql)? {
                let mut values = row.into_iter().flatten().map(Into::into);
                let [s, p, o] = asked.terms().map(|it| {
                    it.is_variable()
                        .then(|| values.next())
                        .flatten()
                        .unwrap_or_else(|| it.clone())
                });
                had.insert(Triple(s, p, o));
            }
        }
        let has: Vec<bool> = wanted.iter().map(|it| had.contains(it)).collect();
        (self.is_hierarchy_known || !has.contains(&false))
            .then_some(has)
            .ok_or(Failure::ClassifierOutOfDepth)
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
