//! Sees a counterexample again, on the fewest axioms that show it.

use std::sync::Arc;

use super::findings::Reproduction;
use super::problem::{Logic, Problem};
use super::{not_cancelled, open, stage};
use crate::check::{Analysis, CheckError, Fault, Run};
use crate::owl::Ontology;
use crate::results::Counterexample;

impl Analysis {
    pub(crate) fn reproduce(
        &self,
        example: &Counterexample,
        reasoner: &str,
        run: &Run<'_>,
    ) -> Result<Reproduction, CheckError> {
        stage(run, &format!("Reproducing what {reasoner} misses"), None);
        let opened = open(self, reasoner, run)?;
        let explanation = Logic::new(self, run).explain(example, opened.as_ref())?;
        let minimal = Analysis::new(Arc::new(self.cut_down(&explanation.axioms)));
        let is_solved =
            Problem::read(&minimal, example)?.is_solved_by(open(&minimal, reasoner, run)?.as_ref());
        not_cancelled(run)?;
        let is_minimal = is_solved == Some(false);
        if !is_minimal && explanation.missed.is_none() {
            return Err(Fault::NotReproduced.into());
        }
        Ok(Reproduction {
            example: example.clone(),
            explanation,
            minimal: is_minimal.then(|| minimal.ontology().clone()),
            reasoner: reasoner.to_owned(),
            version: opened.version(),
        })
    }

    fn cut_down(&self, axioms: &[usize]) -> Ontology {
        let mut ontology = Ontology::default();
        for &index in axioms {
            let sourced = &self.ontology().tbox[index];
            crate::owl::signature(&sourced.axiom, |iri, kind| {
                ontology
                    .entities
                    .entry(iri.to_owned())
                    .or_default()
                    .add(kind);
            });
            ontology.tbox.push(sourced.clone());
        }
        ontology
    }
}
