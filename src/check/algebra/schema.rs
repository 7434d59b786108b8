//! The triples about the schema that a query can match: those that the ontology states between
//! names, and those that follow from its axioms.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::context::Context;
use crate::check::plan::{Question, omissions};
use crate::logic::{Atom, Effort, Entailment, Kind, KnowledgeBase, Pred, Prover, Term as Id};
use crate::owl::vocab::{owl, xsd};
use crate::query::{Link, Meaning};
use crate::results::{Omission, Term, Triple};

/// What a query asks of the schema.
#[derive(Default)]
pub(super) struct Interest {
    pub links: IndexSet<Link>,
    /// The kinds of entity.
    pub declarations: IndexSet<Term>,
    /// Every IRI at an end of such a pattern.
    pub names: IndexSet<Term>,
    /// A pattern on `rdfs:range` can match a datatype.
    pub has_datatypes: bool,
    /// Where each pattern asks what is below a given name: those names.
    pub tops: Option<Vec<Pred>>,
    /// Where each asks what is above one.
    pub bottoms: Option<Vec<Pred>>,
}

/// Entailed triples that are not stated, and whether they are known to be all.
#[derive(Clone)]
pub(super) struct Entailed {
    pub triples: Vec<Triple>,
    pub is_sure: bool,
}

/// What holds of any member of a class or property.
#[derive(Default)]
struct Place {
    facts: FxHashSet<Atom>,
    is_empty: bool,
    is_sure: bool,
}

pub(super) struct Schema<'a> {
    context: Context<'a>,
    pub interest: Interest,
    pub stated: IndexSet<Triple>,
    pub omissions: Vec<Omission>,
    /// The ontology's classes and properties, and the built-in ones that the query names.
    names: IndexSet<Pred>,
    reach: FxHashSet<Pred>,
    prover: Prover<'a>,
    places: Mutex<FxHashMap<Pred, Arc<Place>>>,
    whole: OnceLock<Entailed>,
}

impl<'a> Schema<'a> {
    pub fn new(context: &Context<'a>, interest: Interest) -> Self {
        let symbols = context.symbols;
        let built_in = [owl::THING, owl::NOTHING]
            .into_iter()
            .filter(|&it| interest.names.contains(&Term::iri(it)));
        let names: IndexSet<Pred> = context
            .theory
            .vocabulary
            .iter()
            .copied()
            .chain(built_in.map(|it| symbols.pred(Kind::Class, it)))
            .collect();
        let module = match &interest.tops {
            _ if interest.links.is_empty() => Default::default(),
            Some(tops) => context.rules.answer_module(tops.iter().copied()),
            None => context.rules.answer_module(names.iter().copied()),
        };
        // Through an individual that an axiom names, an assertion can place a class.
        let has_individual = module
            .rules
            .iter()
            .flat_map(|it| it.constants())
            .any(Id::is_individual);
        let background = if has_individual {
            context.own.bearing_on(&module.reach)
        } else {
            Vec::new()
        };
        let omissions = match interest.links.is_empty() {
            true => Vec::new(),
            false => omissions(context, &Question::Facts, &module, false),
        };
        let knowledge = KnowledgeBase::new(module.rules)
            .with_background(background)
            .with_library();
        Self {
            context: context.clone(),
            stated: stated(context, &interest),
            prover: Prover::of(&Arc::new(knowledge), symbols),
            reach: module.reach,
            places: Mutex::default(),
            whole: OnceLock::new(),
            omissions,
            names,
            interest,
        }
    }

    fn place(&self, pred: Pred) -> Arc<Place> {
        let places = || self.places.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = places().get(&pred) {
            return Arc::clone(known);
        }
        // The member has no name, since a key or a SWRL rule says nothing of a class as a whole.
        let member = Atom::general(pred);
        let is_wanted =
            |fact: Atom| self.names.contains(&fact.pred) && fact.args.iter().all(|it| it.is_var());
        let is_nothing = Some(pred) == self.context.scope.nothing;
        let found = match is_nothing || self.context.classified().emptiness(pred).is_some() {
            true => Err(Entailment::Proved(Default::default())),
            false if self.context.is_cancelled() => Err(Entailment::Unknown),
            false => self
                .prover
                .certain_facts(&[member], is_wanted, Effort::Thorough),
        };
        let place = Arc::new(match found {
            Ok((facts, is_sure)) => Place {
                facts: facts.into_iter().chain([member]).collect(),
                is_empty: false,
                // The prover has no constraint that the module does not need.
                is_sure: is_sure && !self.context.classified().may_be_empty(pred),
            },
            Err(Entailment::Proved(_)) => Place {
                is_empty: true,
                is_sure: true,
                ..Place::default()
            },
            Err(_) => Place::default(),
        });
        places().insert(pred, Arc::clone(&place));
        place
    }

    /// The names whose fact about these terms holds of any member.
    fn holding(&self, place: &Place, kind: Kind, args: [usize; 2]) -> Vec<Pred> {
        let holds = |&pred: &Pred| {
            place.is_empty
                || pred == Pred::THING
                || place.facts.contains(&Atom {
                    pred,
                    args: args.map(Id::var),
                })
        };
        let mut found: Vec<Pred> = match place.is_empty {
            true => self.names.iter().copied().collect(),
            false => place
                .facts
                .iter()
                .map(|it| it.pred)
                .chain(self.names.get(&Pred::THING).copied())
                .collect(),
        };
        found.retain(|it| it.kind() == kind && holds(it));
        found.sort_unstable();
        found.dedup();
        found
    }

    fn objects(&self, pred: Pred, link: Link, is_sure: &mut bool) -> Vec<Pred> {
        let (kind, place) = (pred.kind(), self.place(pred));
        let same = [0, usize::from(pred.is_binary())];
        let (of_kind, args) = match link {
            Link::Domain => (Kind::Class, [0, 0]),
            Link::Range | Link::InverseOf if kind != Kind::ObjectProperty => {
                // Which datatypes hold all its values is not worked out.
                *is_sure &= !(link == Link::Range && self.interest.has_datatypes);
                return Vec::new();
            }
            Link::Range => (Kind::Class, [1, 1]),
            Link::InverseOf => (kind, [1, 0]),
            _ => (kind, same),
        };
        *is_sure &= place.is_sure;
        let mut objects = self.holding(&place, of_kind, args);
        if matches!(
            link,
            Link::EquivalentClass | Link::EquivalentProperty | Link::InverseOf
        ) {
            objects.retain(|&other| {
                let place = self.place(other);
                *is_sure &= place.is_sure;
                self.holding(&place, kind, args).contains(&pred)
            });
        }
        objects
    }

    /// Those that have one of these for their subject.
    pub fn about(&self, preds: impl IntoIterator<Item = Pred>) -> Entailed {
        let (context, preds) = (&self.context, IndexSet::<Pred>::from_iter(preds));
        let name = |pred: Pred| Term::iri(context.symbols.iri(pred));
        let of = |&pred: &Pred| {
            let (mut triples, mut is_sure) = (Vec::new(), true);
            // One sort of an annotation property's values may be ruled out, and the other not.
            let is_logical = !pred.is_binary()
                || context
                    .ontology
                    .entities
                    .get(&context.symbols.iri(pred))
                    .is_some_and(|it| it.is_logical_property());
            for &link in self
                .interest
                .links
                .iter()
                .filter(|it| it.has_classes()[0] != pred.is_binary())
            {
                if is_logical || !self.place(pred).is_empty {
                    let objects = self.objects(pred, link, &mut is_sure).into_iter();
                    triples.extend(
                        objects.map(|it| Triple(name(pred), Term::iri(link.iri()), name(it))),
                    );
                }
            }
            (triples, is_sure)
        };
        let known: Vec<Pred> = preds
            .into_iter()
            .filter(|it| self.names.contains(it))
            .collect();
        let found: Vec<(Vec<Triple>, bool)> = known.par_iter().map(of).collect();
        let is_sure = found.iter().all(|it| it.1);
        let triples: IndexSet<Triple> = found
            .into_iter()
            .flat_map(|it| it.0)
            .filter(|it| !self.stated.contains(it))
            .collect();
        Entailed {
            triples: triples.into_iter().collect(),
            is_sure,
        }
    }

    /// All that the query's patterns could match.
    pub fn whole(&self) -> &Entailed {
        self.whole.get_or_init(|| {
            let names = self.names.iter().copied();
            let subjects: Vec<Pred> = match (&self.interest.bottoms, &self.interest.tops) {
                _ if self.interest.links.is_empty() => Vec::new(),
                // A reasoner may need the steps on the way up.
                (Some(bottoms), _) => {
                    let above = |&it: &Pred| {
                        self.holding(&self.place(it), it.kind(), [0, usize::from(it.is_binary())])
                    };
                    bottoms.iter().flat_map(above).collect()
                }
                // A name outside the module is below a top only if it has no members, or the top has all.
                (_, Some(tops))
                    if tops
                        .iter()
                        .all(|it| it.kind() == Kind::Class && !self.is_everything(*it)) =>
                {
                    let classes = Vec::from_iter(names.filter(|it| it.kind() == Kind::Class));
                    let may_be_below = |it: &Pred| {
                        self.reach.contains(it)
                            || Some(*it) == self.context.scope.nothing
                            || self.context.is_cancelled()
                            || self.context.classified().may_be_empty(*it)
                    };
                    classes.into_par_iter().filter(may_be_below).collect()
                }
                _ => names.collect(),
            };
            self.about(subjects)
        })
    }

    fn is_everything(&self, class: Pred) -> bool {
        let place = self.place(Pred::THING);
        class == Pred::THING || !place.is_sure || place.facts.contains(&Atom::general(class))
    }
}

fn stated(context: &Context<'_>, interest: &Interest) -> IndexSet<Triple> {
    let iris: Vec<&str> = interest
        .links
        .iter()
        .map(|it| it.iri())
        .chain(interest.declarations.iter().filter_map(Term::as_iri))
        .collect();
    if iris.is_empty() {
        return IndexSet::new();
    }
    let is_name = |term: &Term| {
        let is_own = |iri: &str| {
            !crate::owl::vocab::is_reserved(iri)
                || iri.starts_with(xsd::NS)
                || Meaning::of_class(iri) == Meaning::Unjudged
        };
        term.as_iri().is_some_and(is_own) || interest.names.contains(term)
    };
    let is_wanted = |triple: &Triple| match triple.1.as_iri().and_then(Link::named) {
        Some(link) => interest.links.contains(&link) && is_name(&triple.2),
        None => triple.is_class_assertion() && interest.declarations.contains(&triple.2),
    };
    let triples = context
        .ontology
        .tbox_triples(|line| iris.iter().any(|it| line.contains(it)));
    triples
        .into_iter()
        .filter(|it| is_name(&it.0) && is_wanted(it))
        .collect()
}
