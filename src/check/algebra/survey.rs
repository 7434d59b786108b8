//! What each triple pattern of a query ranges over.

use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::schema::{Interest, Schema};
use crate::check::context::Context;
use crate::check::plan::{Question, Subject};
use crate::logic::{Kind, Pred, TEST_NAMESPACE};
use crate::query::{Algebra, Given, Graph, Link, Meaning, Outline, Query, Resolver, Shape};
use crate::results::{Node, Omission, QueryForm, QueryWarning, Sample, ScopeNote, Term, Triple};

/// They stand for the names that only the data has.
const FOREIGN: [(Kind, &str); 3] = [
    (Kind::Class, "OtherClass"),
    (Kind::ObjectProperty, "otherLink"),
    (Kind::DataProperty, "otherValue"),
];

#[derive(Clone, Default)]
pub(super) struct Demand {
    /// Those whose facts it matches.
    pub preds: Vec<Pred>,
    pub links: Vec<Link>,
    pub declarations: Vec<Term>,
    /// A name whose matches are not worked out.
    pub unjudged: Option<String>,
    /// It matches any class, and any property.
    pub is_open: [bool; 2],
    /// It is one half of a [`Below`].
    pub below: Option<usize>,
}

/// `?x a/rdfs:subClassOf* top`, where nothing else uses the class between, or counts its values.
/// Its answers are then just the members of `top`.
pub(super) struct Below {
    pub member: usize,
    /// The pattern on the schema, or its closure.
    pub link: Given,
    pub top: Term,
}

pub(in crate::check) struct Survey<'a> {
    /// It asks about the query's classes and properties.
    pub context: Context<'a>,
    pub query: &'a Query,
    pub(super) algebra: &'a Algebra,
    pub(super) outline: &'a Outline,
    /// One for each pattern.
    pub(super) demands: Vec<Demand>,
    pub(super) belows: Vec<Below>,
    pub(super) schema: Schema<'a>,
    pub(super) preds: FxHashSet<Pred>,
    schema_graph: OnceLock<Graph>,
}

impl Demand {
    pub fn is_on_schema(&self) -> bool {
        !self.links.is_empty() || !self.declarations.is_empty()
    }

    pub fn is_only_on_schema(&self) -> bool {
        self.is_on_schema() && self.preds.is_empty() && self.is_open == [false; 2]
    }
}

/// The IRIs that a term can stand for in a context. `None` for any.
pub(super) fn among(term: &Term, context: &[Given]) -> Option<Vec<Term>> {
    if !term.is_variable() {
        return Some(Vec::from_iter(term.as_iri().map(|_| term.clone())));
    }
    let lists = context.iter().filter_map(|given| match given {
        Given::Among(variable, values) if variable == term => Some(values.to_vec()),
        _ => None,
    });
    lists.reduce(|some, others| some.into_iter().filter(|it| others.contains(it)).collect())
}

/// Of a property, for the sorts of value that both it and the pattern allow.
pub(super) fn property(context: &Context<'_>, iri: &str, object: &Term) -> Vec<Pred> {
    let (kinds, resolver) = (
        [Kind::ObjectProperty, Kind::DataProperty],
        Resolver(context.ontology),
    );
    let is_known = kinds.iter().any(|&it| resolver.has(iri, it));
    let fits = |&kind: &Kind| {
        (!is_known || resolver.has(iri, kind))
            && (object.is_variable() || object.is_literal() == (kind == Kind::DataProperty))
    };
    kinds
        .into_iter()
        .filter(fits)
        .map(|kind| context.symbols.pred(kind, iri))
        .collect()
}

/// With only the names that are given. Where any is matched, that is left to the caller.
fn demand(context: &Context<'_>, triple: &Triple, excluded: &[Term], given: &[Given]) -> Demand {
    let (mut demand, properties) = (Demand::default(), among(&triple.1, given));
    demand.is_open[1] = properties.is_none();
    let properties = properties.unwrap_or_else(|| vec![Term::rdf_type()]);
    for name in properties.iter().filter(|it| !excluded.contains(it)) {
        let is_type = *name == Term::rdf_type();
        let names = if is_type {
            among(&triple.2, given)
        } else {
            Some(vec![name.clone()])
        };
        demand.is_open[0] |= names.is_none();
        for name in names.iter().flatten() {
            let iri = name.as_iri().unwrap_or_default();
            match if is_type {
                Meaning::of_class(iri)
            } else {
                Meaning::of_property(iri)
            } {
                Meaning::Plain if is_type => {
                    demand.preds.push(context.symbols.pred(Kind::Class, iri))
                }
                Meaning::Plain => demand.preds.extend(property(context, iri, &triple.2)),
                Meaning::SameAs => demand.preds.push(Pred::SAME),
                Meaning::Link(link) => demand.links.push(link),
                Meaning::Declaration => demand.declarations.push(name.clone()),
                Meaning::Unjudged => demand.unjudged = Some(iri.to_owned()),
            }
        }
    }
    demand
}

/// The lower and the upper end of a pattern on a hierarchy, or of the closure whose only step it is.
fn span(outline: &Outline, index: usize) -> Option<(Given, [&Term; 2])> {
    let triple = &outline.parts.patterns[index].triple;
    Link::named(triple.1.as_iri()?)
        .filter(|it| matches!(it, Link::SubClassOf | Link::SubPropertyOf))?;
    match outline.places[index].closures[..] {
        [] => Some((Given::Pattern(index), [&triple.0, &triple.2])),
        [at] => {
            let closure = &outline.parts.closures[at];
            let [from, to] = closure.ends.each_ref();
            let ends = if closure.between[0] == triple.0 {
                [from, to]
            } else {
                [to, from]
            };
            matches!(closure.step, Shape::Pattern(_)).then_some((Given::Closure(at), ends))
        }
        _ => None,
    }
}

fn interest(context: &Context<'_>, outline: &Outline, demands: &[Demand]) -> Interest {
    let on_links = || (0..demands.len()).filter(|&it| !demands[it].links.is_empty());
    let ends = |end: usize| {
        let preds = |index: usize| {
            let (_, ends) = span(outline, index)?;
            Some(match demands[index].links[0] {
                Link::SubClassOf => vec![context.symbols.pred(Kind::Class, ends[end].as_iri()?)],
                _ => property(context, ends[end].as_iri()?, &Term::variable("")),
            })
        };
        let all = on_links().map(preds).collect::<Option<Vec<_>>>()?;
        // A variable as a property matches the links that other patterns bring in.
        demands
            .iter()
            .all(|it| !it.is_open[1])
            .then(|| all.concat())
    };
    let terms = |index: usize| {
        let (place, triple) = (
            &outline.places[index],
            &outline.parts.patterns[index].triple,
        );
        let closures = place
            .closures
            .iter()
            .flat_map(|&it| outline.parts.closures[it].ends.clone());
        closures.chain(
            [&triple.0, &triple.2]
                .into_iter()
                .flat_map(|it| among(it, &place.context))
                .flatten(),
        )
    };
    let can_match_datatype = |index: usize| {
        let is_class = |it: &Term| {
            it.as_iri()
                .is_some_and(|it| Resolver(context.ontology).has(it, Kind::Class))
        };
        let objects = among(
            &outline.parts.patterns[index].triple.2,
            &outline.places[index].context,
        );
        (demands[index].is_open[1] || demands[index].links.contains(&Link::Range))
            && objects.is_none_or(|it| !it.iter().all(is_class))
    };
    Interest {
        has_datatypes: (0..demands.len()).any(can_match_datatype),
        links: demands.iter().flat_map(|it| it.links.clone()).collect(),
        declarations: demands
            .iter()
            .flat_map(|it| it.declarations.clone())
            .collect(),
        names: on_links()
            .flat_map(terms)
            .filter(|it| it.as_iri().is_some())
            .collect(),
        tops: ends(1),
        bottoms: ends(0),
    }
}

fn belows(context: &Context<'_>, outline: &Outline) -> Vec<(usize, Below)> {
    let of_link = |index: usize| {
        let (link, [class, top]) = span(outline, index)?;
        let place = match link {
            Given::Closure(at) => &outline.closure_places[at],
            _ => &outline.places[index],
        };
        let is_member = |&at: &usize| {
            let triple = &outline.parts.patterns[at].triple;
            triple.is_class_assertion()
                && triple.2 == *class
                && outline.places[at].context.contains(&link)
        };
        let mut patterns = place.context.iter().filter_map(|it| {
            if let Given::Pattern(at) = it {
                Some(*at)
            } else {
                None
            }
        });
        let member = patterns.find(is_member)?;
        let is_class =
            outline.parts.patterns[index].triple.1.as_iri() == Some(Link::SubClassOf.iri());
        // Only then does the hierarchy have the top below itself.
        let is_below_itself = Resolver(context.ontology).has(top.as_iri()?, Kind::Class)
            || matches!(link, Given::Closure(at) if outline.parts.closures[at].may_be_empty);
        let is_hidden = class.is_variable() && outline.mentions(class) == 2 && !place.is_counted;
        (is_class
            && is_below_itself
            && is_hidden
            && Meaning::of_class(top.as_iri()?) == Meaning::Plain)
            .then(|| {
                (
                    index,
                    Below {
                        member,
                        link,
                        top: top.clone(),
                    },
                )
            })
    };
    (0..outline.places.len()).filter_map(of_link).collect()
}

impl<'a> Survey<'a> {
    /// `None` for a union of conjunctive queries.
    pub fn of(context: &Context<'a>, query: Option<&'a Query>) -> Option<Self> {
        let (query, algebra) = (query?, query?.algebra.as_deref()?);
        let outline = &algebra.outline;
        let of_pattern = |index: usize, more: &[Given]| {
            let pattern = &outline.parts.patterns[index];
            demand(
                context,
                &pattern.triple,
                &pattern.excluded,
                &[&outline.places[index].context[..], more].concat(),
            )
        };
        let mut demands: Vec<Demand> = (0..outline.places.len())
            .map(|it| of_pattern(it, &[]))
            .collect();
        let schema = Schema::new(context, interest(context, outline, &demands));
        let (links, belows): (Vec<usize>, Vec<Below>) =
            belows(context, outline).into_iter().unzip();
        for (at, (link, below)) in links.into_iter().zip(&belows).enumerate() {
            let class = &outline.parts.patterns[below.member].triple.2;
            demands[below.member] = of_pattern(
                below.member,
                &[Given::Among(class.clone(), [below.top.clone()].into())],
            );
            (demands[below.member].below, demands[link].below) = (Some(at), Some(at));
        }
        let mut survey = Self {
            context: context.clone(),
            preds: FxHashSet::default(),
            schema_graph: OnceLock::new(),
            query,
            algebra,
            outline,
            demands,
            belows,
            schema,
        };
        for index in 0..survey.demands.len() {
            if survey.demands[index].is_open != [false; 2] {
                survey.demands[index] = of_pattern(index, &survey.placed_by_schema(index));
            }
        }
        survey.fill_open();
        let asked: IndexSet<Pred> = survey
            .demands
            .iter()
            .flat_map(|it| it.preds.clone())
            .collect();
        survey.preds = asked.iter().copied().collect();
        // No rule derives that something is an owl:Thing, so it is judged as a query.
        survey.context.asked = asked
            .into_iter()
            .filter(|&it| it != Pred::THING)
            .collect::<Arc<[Pred]>>();
        Some(survey)
    }

    /// Gives a variable as a class or property all the names that it can match.
    fn fill_open(&mut self) {
        let (context, interest) = (&self.context, &self.schema.interest);
        let foreign = FOREIGN.map(|(kind, name)| {
            context
                .symbols
                .pred(kind, &format!("{TEST_NAMESPACE}{name}"))
        });
        let named = self.demands.iter().flat_map(|it| it.preds.clone());
        let all: IndexSet<Pred> = foreign
            .into_iter()
            .chain(context.theory.vocabulary.iter().copied())
            .chain(named)
            .collect();
        for (demand, pattern) in self.demands.iter_mut().zip(&self.outline.parts.patterns) {
            let ([classes, properties], object) = (demand.is_open, &pattern.triple.2);
            let is_allowed = |iri: &str| !pattern.excluded.contains(&Term::iri(iri));
            let fits = |pred: &&Pred| match pred.kind() {
                Kind::Class => classes,
                kind => {
                    properties
                        && is_allowed(&context.symbols.iri(**pred))
                        && (object.is_variable()
                            || object.is_literal() == (kind == Kind::DataProperty))
                }
            };
            demand.preds = demand
                .preds
                .iter()
                .chain(all.iter().filter(fits))
                .copied()
                .collect::<IndexSet<_>>()
                .into_iter()
                .collect();
            demand.links.extend(
                interest
                    .links
                    .iter()
                    .filter(|it| properties && is_allowed(it.iri())),
            );
            demand
                .declarations
                .extend(interest.declarations.iter().filter(|_| classes).cloned());
        }
    }

    pub(super) fn triple(&self, pattern: usize) -> &'a Triple {
        &self.outline.parts.patterns[pattern].triple
    }

    /// Whether a closure has only patterns on the schema.
    pub(super) fn is_on_schema(&self, closure: usize) -> bool {
        let parts = &self.outline.parts;
        parts.closures[closure]
            .step
            .patterns(parts)
            .into_iter()
            .all(|it| self.demands[it].is_only_on_schema())
    }

    pub(super) fn schema_triples(&self) -> impl Iterator<Item = &Triple> {
        self.schema
            .stated
            .iter()
            .chain(&self.schema.whole().triples)
    }

    /// The triples about the schema that a pattern matches in its context.
    pub(super) fn schema_matches(&self, index: usize) -> Vec<&Triple> {
        let (pattern, given) = (
            &self.outline.parts.patterns[index],
            &self.outline.places[index].context,
        );
        let terms = pattern.triple.terms();
        let allowed = terms.map(|it| among(it, given));
        let fits = |triple: &&Triple| {
            let values = triple.terms();
            let is_even =
                (0..3).all(|a| (0..a).all(|b| terms[a] != terms[b] || values[a] == values[b]));
            let is_allowed = (0..3).all(|at| {
                allowed[at]
                    .as_ref()
                    .is_none_or(|it| it.contains(values[at]))
            });
            is_even && is_allowed && !pattern.excluded.contains(&triple.1)
        };
        self.schema_triples().filter(fits).collect()
    }

    /// The ends of a pattern or a closure, and their values, if it is on the schema alone.
    pub(super) fn schema_table(&self, given: &Given) -> Option<(Vec<&'a Term>, Vec<Vec<Term>>)> {
        match *given {
            Given::Pattern(at) if self.demands[at].is_only_on_schema() => {
                let rows = self
                    .schema_matches(at)
                    .into_iter()
                    .map(|it| it.terms().map(Term::clone).into());
                Some((self.triple(at).terms().into(), rows.collect()))
            }
            Given::Closure(at) if self.is_on_schema(at) => {
                let graph = self
                    .schema_graph
                    .get_or_init(|| self.schema_triples().filter_map(Triple::to_rdf).collect());
                let closure = &self.outline.parts.closures[at];
                let pairs = closure.pairs(graph, self.context.run.cancel).ok()?;
                Some((
                    closure.ends.iter().collect(),
                    pairs.into_iter().map(Vec::from).collect(),
                ))
            }
            _ => None,
        }
    }

    /// Whether its table has all its matches. With no step, a path also joins each term of the data with itself.
    fn is_listed(&self, given: &Given) -> bool {
        let is_free = |at: usize| {
            let closure = &self.outline.parts.closures[at];
            let steps = closure.step.descendants(&self.outline.parts);
            let is_nested = steps.iter().any(|it| matches!(it, Shape::Closure(_)));
            (closure.may_be_empty || is_nested) && closure.ends.iter().all(Term::is_variable)
        };
        !matches!(*given, Given::Closure(at) if is_free(at))
    }

    /// What the patterns on the schema beside a pattern leave of its variables.
    pub(super) fn placed_by_schema(&self, index: usize) -> Vec<Given> {
        let is_half = |given: &Given| self.belows.iter().any(|it| it.link == *given);
        let beside = self.outline.places[index]
            .context
            .iter()
            .filter(|it| self.is_listed(it) && !is_half(it));
        let tables = beside
            .filter_map(|it| self.schema_table(it))
            .filter(|_| self.schema.whole().is_sure);
        let columns = |(terms, rows): (Vec<&Term>, Vec<Vec<Term>>)| {
            let column = |at: usize| {
                rows.iter()
                    .map(|row| row[at].clone())
                    .collect::<IndexSet<_>>()
                    .into_iter()
                    .collect()
            };
            Vec::from_iter(
                (0..terms.len())
                    .filter(|&at| terms[at].is_variable())
                    .map(|at| Given::Among(terms[at].clone(), column(at))),
            )
        };
        tables.flat_map(columns).collect()
    }

    /// Whether its context has a pattern on the schema that nothing matches.
    pub(super) fn is_idle(&self, index: usize) -> bool {
        let (place, placed) = (&self.outline.places[index], self.placed_by_schema(index));
        let given = [&place.context[..], &placed].concat();
        given.iter().any(|it| matches!(it, Given::Among(variable, _) if among(variable, &given).is_some_and(|it| it.is_empty())))
    }

    pub(super) fn is_open(&self) -> [bool; 2] {
        [0, 1].map(|at| self.demands.iter().any(|it| it.is_open[at]))
    }

    /// What could matter to the query apart from its classes and properties.
    pub(super) fn omissions(&self) -> Vec<Omission> {
        let unread = self.context.ontology.unread.len();
        let of_names = (unread > 0 && self.is_open() != [false; 2])
            .then(|| Omission::UnreadParts(Sample::of(0..unread)));
        // The hierarchy below a top says nothing that its members do not.
        let needs_schema = self
            .demands
            .iter()
            .any(|it| it.is_on_schema() && it.below.is_none());
        self.schema
            .omissions
            .iter()
            .filter(|_| needs_schema)
            .cloned()
            .chain(of_names)
            .collect()
    }

    pub fn subject(&self) -> Subject<'a> {
        let mut subject = Subject::rewritten(&self.context, Question::Facts);
        let more: Vec<Omission> = self
            .omissions()
            .into_iter()
            .filter(|it| !subject.omissions.contains(it))
            .collect();
        subject.omissions.extend(more);
        subject
    }

    pub fn asks_for_things(&self) -> bool {
        self.preds.contains(&Pred::THING)
    }

    pub fn notes(&self) -> Vec<ScopeNote> {
        let has = |test: &dyn Fn(&Demand) -> bool| self.demands.iter().any(test);
        let asks_same = self.preds.contains(&Pred::SAME);
        let unmatched = (0..self.demands.len()).filter(|&at| {
            let given = self.outline.places[at]
                .closures
                .first()
                .map_or(Given::Pattern(at), |&it| Given::Closure(it));
            let is_step = |row: &Vec<Term>| !matches!(given, Given::Closure(_)) || row[0] != row[1];
            self.demands[at].below.is_none()
                && self
                    .schema_table(&given)
                    .is_some_and(|(_, rows)| !rows.iter().any(is_step))
        });
        let name = |at: usize| {
            if self.triple(at).is_class_assertion() {
                &self.triple(at).2
            } else {
                &self.triple(at).1
            }
        };
        let unmatched = unmatched.filter_map(|at| {
            if let Node::Iri(iri) = name(at).node() {
                Some(iri.clone())
            } else {
                None
            }
        });
        let warnings = unmatched
            .collect::<IndexSet<_>>()
            .into_iter()
            .map(QueryWarning::NoSchemaMatch);
        let notes = [
            Some(ScopeNote::Algebra),
            (self.algebra.form != QueryForm::Rows).then_some(ScopeNote::Form(self.algebra.form)),
            (self.is_open() != [false; 2]).then_some(ScopeNote::VariableNames),
            has(&Demand::is_on_schema).then_some(ScopeNote::Schema),
            asks_same.then_some(ScopeNote::SameAsOfTwo {
                is_in_data: self.context.run.options.same_as,
            }),
            self.algebra
                .has_open_values()
                .then_some(ScopeNote::OpenValues),
        ];
        warnings
            .map(ScopeNote::QueryWarning)
            .chain(notes.into_iter().flatten())
            .collect()
    }
}
