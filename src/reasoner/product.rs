//! A real engine as a reasoner: atoms go out as N-Triples, and rows come back as terms.

use horned_owl::model::{Build, SubClassOf};
use rustc_hash::FxHashSet;

use super::classifier::Classifier;
use super::{Nature, Reasoner, Reply, Setup};
use crate::engine::{self, Engine, Request};
use crate::logic::{Atom, Pred, Row};
use crate::owl::Axiom;
use crate::owl::vocab::owl::NOTHING;
use crate::query::Query;
use crate::results::Failure;

pub(super) struct Product<'a> {
    engine: Box<dyn Engine>,
    setup: Setup<'a>,
    is_hierarchy_known: bool,
}

impl<'a> Product<'a> {
    pub fn open(
        name: &str,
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
        let engine = engine::open(name, &tbox, setup.engines, setup.cancel)
            .map_err(|error| Failure::Engine(error.0))?;
        Ok(Self {
            engine,
            setup,
            is_hierarchy_known,
        })
    }
}

impl Reasoner for Product<'_> {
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
        let (reply, misses) = match (
            self.engine
                .ask(request, self.setup.cancel)
                .map_err(|error| Failure::Engine(error.0))?,
            query,
        ) {
            (engine::Reply::Inconsistent, _) => (Reply::Inconsistent, false),
            (engine::Reply::Consistent, None) => (Reply::Consistent, true),
            (engine::Reply::Rows(rows), Some(_)) => {
                // A blank node, or a name that we never gave, is no answer to anything that we ask.
                let known = |row: &Vec<String>| {
                    row.iter()
                        .map(|term| symbols.find(&term.parse().ok()?))
                        .collect()
                };
                let rows: Vec<Row> = rows.iter().filter_map(known).collect();
                let given: FxHashSet<&Row> = rows.iter().collect();
                let misses = wanted.iter().any(|row| !given.contains(row));
                (Reply::Rows(rows), misses)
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
        Nature::Product
    }

    fn version(&self) -> Option<String> {
        Some(self.engine.version())
    }
}
