//! Which triples about the schema a simulated reasoner has.
//!
//! Rule engines get them by chaining what the ontology states: rdfs5, rdfs6, rdfs10 and rdfs11 of
//! RDFS; rdfp8, rdfp12 and rdfp13 of pD*; scm-cls, scm-int, scm-uni, scm-dom and scm-rng of OWL 2 RL.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fragment::Fragment;
use super::{Reasoner, Reply};
use crate::logic::{Atom, Kind, Row, Symbols};
use crate::owl::Ontology;
use crate::owl::vocab::{owl, rdf};
use crate::query::{Link, Query};
use crate::results::{Failure, Term, Triple};

pub(super) struct Links<'a> {
    ontology: &'a Ontology,
    fragment: Fragment,
    stated: OnceLock<Stated>,
}

#[derive(Default)]
struct Stated {
    objects: FxHashMap<(Term, Term), Vec<Term>>,
    /// One step up among classes, and among properties.
    above: [FxHashMap<Term, Vec<Term>>; 2],
}

impl Stated {
    fn new(ontology: &Ontology, fragment: Fragment) -> Self {
        let (mut stated, triples) = (Self::default(), ontology.tbox_triples(|_| true));
        for Triple(subject, predicate, object) in triples.iter().cloned() {
            stated
                .objects
                .entry((subject, predicate))
                .or_default()
                .push(object);
        }
        for Triple(subject, predicate, object) in &triples {
            let iri = predicate.as_iri().unwrap_or_default();
            let (up, down, others) = match (Link::named(iri), iri) {
                (Some(Link::SubClassOf | Link::SubPropertyOf), _) => {
                    (true, false, vec![object.clone()])
                }
                (Some(Link::EquivalentClass | Link::EquivalentProperty), _)
                    if fragment != Fragment::Rdfs =>
                {
                    (true, true, vec![object.clone()])
                }
                (_, owl::INTERSECTION_OF | owl::UNION_OF) if fragment == Fragment::Rl => (
                    iri != owl::UNION_OF,
                    iri == owl::UNION_OF,
                    stated.members(object),
                ),
                _ => continue,
            };
            let above = &mut stated.above
                [usize::from(Link::named(iri).is_some_and(|it| !it.has_classes()[0]))];
            for other in others {
                above
                    .entry(subject.clone())
                    .or_default()
                    .extend(up.then(|| other.clone()));
                above
                    .entry(other)
                    .or_default()
                    .extend(down.then(|| subject.clone()));
            }
        }
        stated
    }

    fn objects(&self, subject: &Term, predicate: &str) -> &[Term] {
        self.objects
            .get(&(subject.clone(), Term::iri(predicate)))
            .map_or(&[], Vec::as_slice)
    }

    fn members(&self, list: &Term) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let cells = std::iter::successors(Some(list), |it| self.objects(it, rdf::REST).first());
        cells
            .take_while(|it| seen.insert(*it))
            .flat_map(|it| self.objects(it, rdf::FIRST))
            .cloned()
            .collect()
    }

    /// It and all above it.
    fn ancestors<'t>(&'t self, name: &'t Term, is_class: bool) -> FxHashSet<&'t Term> {
        let (mut all, mut open) = (FxHashSet::from_iter([name]), vec![name]);
        while let Some(next) = open.pop() {
            let above = self.above[usize::from(!is_class)]
                .get(next)
                .into_iter()
                .flatten();
            open.extend(above.filter(|it| all.insert(it)));
        }
        all
    }
}

impl<'a> Links<'a> {
    pub fn new(ontology: &'a Ontology, fragment: Fragment) -> Self {
        Self {
            ontology,
            fragment,
            stated: OnceLock::new(),
        }
    }

    pub fn has(&self, Triple(subject, predicate, object): &Triple) -> bool {
        let (fragment, iri) = (self.fragment, predicate.as_iri().unwrap_or_default());
        let stated = self
            .stated
            .get_or_init(|| Stated::new(self.ontology, fragment));
        if stated.objects(subject, iri).contains(object) {
            return true;
        }
        let Some(link) = Link::named(iri).filter(|_| fragment != Fragment::Nothing) else {
            return false;
        };
        let is_below = |sub: &Term, sup: &Term, is_class: bool| {
            let is_trivial = is_class
                && (sup.as_iri() == Some(owl::THING) || sub.as_iri() == Some(owl::NOTHING));
            (is_trivial && fragment == Fragment::Rl)
                || stated.ancestors(sub, is_class).contains(sup)
        };
        let [is_class, _] = link.has_classes();
        match link {
            Link::SubClassOf | Link::SubPropertyOf => is_below(subject, object, is_class),
            Link::EquivalentClass | Link::EquivalentProperty => {
                fragment != Fragment::Rdfs
                    && is_below(subject, object, is_class)
                    && is_below(object, subject, is_class)
            }
            Link::Domain | Link::Range if fragment == Fragment::Rl => {
                let mut classes = stated
                    .ancestors(subject, false)
                    .into_iter()
                    .flat_map(|it| stated.objects(it, iri));
                classes.any(|it| is_below(it, object, true))
            }
            Link::Domain | Link::Range | Link::InverseOf => false,
        }
    }

    /// For a reasoner that also has whatever it concludes of any member.
    pub fn with_members(
        &self,
        reasoner: &dyn Reasoner,
        wanted: &[Triple],
        symbols: &Symbols,
    ) -> Result<Vec<bool>, Failure> {
        let concludes = |[given, concluded]: [Atom; 2]| {
            let row = Row::from(concluded.terms());
            Ok::<_, Failure>(
                match reasoner.ask(
                    &[given],
                    Some(&Query::members(concluded.pred, symbols)),
                    std::slice::from_ref(&row),
                )? {
                    Reply::Rows(rows) => rows.contains(&row),
                    other => other == Reply::Inconsistent,
                },
            )
        };
        let has = |triple: &Triple| {
            let steps = as_inferences(triple, self.ontology, symbols);
            // Which values a data property takes is not known here.
            if self.has(triple) || steps.is_empty() || steps[0][0].pred.kind() == Kind::DataProperty
            {
                return Ok(self.has(triple));
            }
            steps
                .into_iter()
                .try_fold(true, |all, step| Ok(all && concludes(step)?))
        };
        wanted.iter().map(has).collect()
    }
}

/// What a triple about the schema says: for each pair, that the first fact gives the second.
pub(crate) fn as_inferences(
    triple: &Triple,
    ontology: &Ontology,
    symbols: &Symbols,
) -> Vec<[Atom; 2]> {
    let [Some(subject), Some(predicate), Some(object)] = triple.terms().map(Term::as_iri) else {
        return Vec::new();
    };
    let Some(link) = Link::named(predicate) else {
        return Vec::new();
    };
    let has_values = ontology
        .entities
        .get(subject)
        .is_some_and(|it| it.is_data_property && !it.is_object_property);
    let (kind, b) = match has_values {
        true => (Kind::DataProperty, symbols.sample(&"a".into())),
        false => (Kind::ObjectProperty, symbols.test_individual(1)),
    };
    let a = symbols.test_individual(0);
    let class = |iri, member| Atom::unary(symbols.pred(Kind::Class, iri), member);
    let edge = |iri, from, to| Atom::binary(symbols.pred(kind, iri), from, to);
    let [given, concluded] = match link {
        Link::SubClassOf | Link::EquivalentClass => [class(subject, a), class(object, a)],
        Link::SubPropertyOf | Link::EquivalentProperty => [edge(subject, a, b), edge(object, a, b)],
        Link::Domain => [edge(subject, a, b), class(object, a)],
        Link::InverseOf | Link::Range if has_values => return Vec::new(),
        Link::InverseOf => [edge(subject, a, b), edge(object, b, a)],
        Link::Range => [edge(subject, a, b), class(object, b)],
    };
    let is_mutual = matches!(
        link,
        Link::EquivalentClass | Link::EquivalentProperty | Link::InverseOf
    );
    [[given, concluded]]
        .into_iter()
        .chain(is_mutual.then_some([concluded, given]))
        .collect()
}
