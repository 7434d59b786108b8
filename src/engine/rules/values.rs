//! The OWL 2 RL/RDF rules for datatypes. The standard has them for all literals; these are for those that occur.

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term};

use super::facts::Facts;
use super::program::{Fact, Id, Program, VISIBLE};
use crate::logic::{Range, Value, ValueSet};
use crate::owl::vocab::owl;

pub(super) struct Values {
    rdf_type: Id,
    same_as: Id,
    datatypes: Vec<(Id, ValueSet)>,
}

impl Values {
    /// For the datatypes that the program's axioms declare.
    pub fn of(program: &mut Program) -> Self {
        let rdf_type = program.constant(rdf::TYPE);
        let declaration = [rdf_type, program.constant(rdfs::DATATYPE)];
        let declared = program.axioms.iter().filter(|it| it[2..] == declaration);
        let datatypes = declared.filter_map(|fact| match &program.terms[fact[1] as usize] {
            Term::NamedNode(iri) => {
                Some((fact[1], ValueSet::of(&Range::Datatype(iri.as_str().into()))))
            }
            _ => None,
        });
        Self {
            rdf_type,
            datatypes: datatypes.collect(),
            same_as: program.constant(NamedNode::new_unchecked(owl::SAME_AS)),
        }
    }

    /// dt-type2 and dt-eq, for a term that is new.
    pub fn describe(&self, term: Id, facts: &mut Facts<'_>) {
        let Some(value) = value(term, facts) else {
            return;
        };
        for (datatype, members) in &self.datatypes {
            if members.contains(&value) == Some(true) {
                facts.add([VISIBLE, term, self.rdf_type, *datatype]);
            }
        }
        let first = facts.first_literal(value, term);
        facts.add([VISIBLE, term, self.same_as, first]);
    }

    /// dt-not-type, and dt-diff together with eq-diff1, the only rule that uses what it concludes.
    pub fn is_clash(&self, [context, s, p, o]: Fact, facts: &Facts<'_>) -> bool {
        let holds = || match p {
            _ if context != VISIBLE => None,
            _ if p == self.same_as && s != o => value(s, facts)?.is_same(&value(o, facts)?),
            _ if p == self.rdf_type && facts.term(s).is_literal() => {
                let (_, members) = self.datatypes.iter().find(|it| it.0 == o)?;
                members.contains(&value(s, facts)?)
            }
            _ => None,
        };
        holds() == Some(false)
    }
}

fn value(term: Id, facts: &Facts<'_>) -> Option<Value> {
    match facts.term(term) {
        Term::Literal(literal) => Some(Value::of(literal)),
        _ => None,
    }
}
