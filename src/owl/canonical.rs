//! One spelling for each axiom, so that a file reads the same in every format.

use horned_owl::model::{
    AnnotationValue, ArcStr, Atom, ClassExpression as Ce, Component as C, DArgument, DataRange,
    Literal,
};

use super::Axiom;
use super::vocab::{rdf, xsd};

/// Sorts the operands whose order means nothing, unwraps unions and intersections of one operand,
/// and writes strings in one way. Disjointness keeps its repeats, which make an operand empty.
pub(crate) fn canonical(mut axiom: Axiom) -> Axiom {
    match &mut axiom {
        C::SubClassOf(a) => {
            class(&mut a.sub);
            class(&mut a.sup);
        }
        C::EquivalentClasses(a) => sort(&mut a.0, class),
        C::DisjointClasses(a) => sort(&mut a.0, class),
        C::DisjointUnion(a) => sort(&mut a.1, class),
        C::EquivalentObjectProperties(a) => a.0.sort(),
        C::DisjointObjectProperties(a) => a.0.sort(),
        C::InverseObjectProperties(a) if a.0 > a.1 => std::mem::swap(&mut a.0, &mut a.1),
        C::ObjectPropertyDomain(a) => class(&mut a.ce),
        C::ObjectPropertyRange(a) => class(&mut a.ce),
        C::EquivalentDataProperties(a) => a.0.sort(),
        C::DisjointDataProperties(a) => a.0.sort(),
        C::DataPropertyDomain(a) => class(&mut a.ce),
        C::DataPropertyRange(a) => range(&mut a.dr),
        C::DatatypeDefinition(a) => range(&mut a.range),
        C::HasKey(a) => {
            class(&mut a.ce);
            a.vpe.sort();
        }
        C::SameIndividual(a) => a.0.sort(),
        C::DifferentIndividuals(a) => a.0.sort(),
        C::ClassAssertion(a) => class(&mut a.ce),
        C::DataPropertyAssertion(a) => literal(&mut a.to),
        C::NegativeDataPropertyAssertion(a) => literal(&mut a.to),
        C::AnnotationAssertion(a) => {
            if let AnnotationValue::Literal(value) = &mut a.ann.av {
                literal(value);
            }
        }
        C::Rule(a) => {
            sort(&mut a.body, atom);
            sort(&mut a.head, atom);
        }
        _ => {}
    }
    axiom
}

fn sort<T: Ord>(operands: &mut [T], each: fn(&mut T)) {
    operands.iter_mut().for_each(each);
    operands.sort();
}

fn set<T: Ord>(operands: &mut Vec<T>, each: fn(&mut T)) {
    sort(operands, each);
    operands.dedup();
}

fn class(expression: &mut Ce<ArcStr>) {
    match expression {
        Ce::Class(_) | Ce::ObjectHasValue { .. } | Ce::ObjectHasSelf(_) => {}
        Ce::ObjectIntersectionOf(operands) | Ce::ObjectUnionOf(operands) => {
            set(operands, class);
            if operands.len() == 1 {
                *expression = operands.remove(0);
            }
        }
        Ce::ObjectOneOf(individuals) => set(individuals, |_| {}),
        Ce::ObjectComplementOf(bce)
        | Ce::ObjectSomeValuesFrom { bce, .. }
        | Ce::ObjectAllValuesFrom { bce, .. }
        | Ce::ObjectMinCardinality { bce, .. }
        | Ce::ObjectMaxCardinality { bce, .. }
        | Ce::ObjectExactCardinality { bce, .. } => class(bce),
        Ce::DataHasValue { l, .. } => literal(l),
        Ce::DataSomeValuesFrom { dr, .. }
        | Ce::DataAllValuesFrom { dr, .. }
        | Ce::DataMinCardinality { dr, .. }
        | Ce::DataMaxCardinality { dr, .. }
        | Ce::DataExactCardinality { dr, .. } => range(dr),
    }
}

fn range(data_range: &mut DataRange<ArcStr>) {
    match data_range {
        DataRange::Datatype(_) => {}
        DataRange::DataIntersectionOf(operands) | DataRange::DataUnionOf(operands) => {
            set(operands, range);
            if operands.len() == 1 {
                *data_range = operands.remove(0);
            }
        }
        DataRange::DataComplementOf(inner) => range(inner),
        DataRange::DataOneOf(values) => set(values, literal),
        DataRange::DatatypeRestriction(_, facets) => set(facets, |facet| literal(&mut facet.l)),
    }
}

fn literal(value: &mut Literal<ArcStr>) {
    match value {
        Literal::Simple { .. } => {}
        Literal::Language { lang, .. } => lang.make_ascii_lowercase(),
        Literal::Datatype {
            literal,
            datatype_iri,
        } => match (&**datatype_iri, literal.rsplit_once('@')) {
            (xsd::STRING, _) => {
                *value = Literal::Simple {
                    literal: std::mem::take(literal),
                }
            }
            (rdf::PLAIN_LITERAL, Some((text, ""))) => {
                *value = Literal::Simple {
                    literal: text.into(),
                }
            }
            (rdf::PLAIN_LITERAL, Some((text, lang))) => {
                *value = Literal::Language {
                    literal: text.into(),
                    lang: lang.to_ascii_lowercase(),
                };
            }
            _ => {}
        },
    }
}

fn atom(atom: &mut Atom<ArcStr>) {
    let argument = |argument: &mut DArgument<ArcStr>| {
        if let DArgument::Literal(value) = argument {
            literal(value);
        }
    };
    match atom {
        Atom::ClassAtom { pred, .. } => class(pred),
        Atom::DataRangeAtom { pred, arg } => {
            range(pred);
            argument(arg);
        }
        Atom::DataPropertyAtom { args, .. } => argument(&mut args.1),
        Atom::BuiltInAtom { args, .. } => args.iter_mut().for_each(argument),
        _ => {}
    }
}
