//! Makes data that reaches one triple pattern: it matches what is around it, with values that pass the filters.
//!
//! This is only a guess. Whatever it makes is checked by evaluating the query.

use std::cell::{Cell, RefCell};

use indexmap::IndexSet;
use oxrdf::Literal;
use rustc_hash::FxHashMap;
use spargebra::algebra::Expression;

use super::survey::{Survey, property};
use crate::check::judge::Miss;
use crate::check::plan::Subject;
use crate::check::{own, serialise};
use crate::logic::{Atom, Effort, Entailment, Kind, Pred, Term as Id, Value};
use crate::query::{Constants, Formula, Given, Meaning, Query, Way, value_of};
use crate::results::{self, Node, Part, Term, TestKind, Triple};
use crate::suite::TestMaker;

/// Evaluations of an expression. A call of the prover counts as ten.
const STEPS: usize = 3_000;
/// Of the rows of each table, and of all tables together.
const MAX_CHOICES: usize = 3;
/// HAVING may ask for so many of something.
const MAX_COPIES: usize = 25;

/// Data from which a match of a pattern follows.
#[derive(Clone, Default)]
pub(super) struct Lead {
    pub pattern: usize,
    /// What is made up in it is a variable.
    pub data: Vec<Triple>,
    /// Terms of the query, each with the term of the data that it stands for.
    pub binding: Vec<[Term; 2]>,
    /// The patterns that need not be stated.
    pub given: Vec<usize>,
    /// For each variable that was a literal, that literal.
    pub values: Vec<[Term; 2]>,
}

impl Lead {
    /// The pattern is stated like any other.
    pub fn stated(pattern: usize) -> Self {
        Self {
            pattern,
            ..Self::default()
        }
    }

    /// `terms` are the query's, one for each of `row`.
    pub fn of(
        survey: &Survey<'_>,
        pattern: usize,
        abox: &[Atom],
        terms: &[&Term],
        row: &[Id],
    ) -> Self {
        let (context, symbols) = (&survey.context, survey.context.symbols);
        let mut values = Vec::new();
        let mut open = |id: Id| {
            let (id, term) = (symbols.by_value(id), serialise::term(id, symbols));
            let is_chosen = id.is_literal()
                && row.contains(&id)
                && !context.constants.contains(&id)
                && !context.own.mentions(id);
            let variable = Term::variable(format!("made up {}", id.code()));
            values.extend(is_chosen.then(|| [variable.clone(), term.clone()]));
            if is_chosen || (symbols.is_test_individual(id) && !symbols.is_blank(id)) {
                variable
            } else {
                term
            }
        };
        let triple = |&atom: &Atom| {
            let Triple(_, predicate, class) = serialise::triple(atom, symbols);
            Triple(
                open(atom.args[0]),
                predicate,
                if atom.pred.is_binary() {
                    open(atom.args[1])
                } else {
                    class
                },
            )
        };
        let data = abox.iter().map(triple).collect();
        let binding = terms
            .iter()
            .zip(row)
            .map(|(&term, &id)| [term.clone(), open(id)])
            .collect();
        Self {
            pattern,
            data,
            binding,
            given: vec![pattern],
            values,
        }
    }

    /// The fact follows from the data, and is to match the pattern.
    pub fn of_fact(survey: &Survey<'_>, pattern: usize, abox: &[Atom], fact: Atom) -> Self {
        let (triple, Triple(_, predicate, class)) = (
            survey.triple(pattern),
            serialise::triple(fact, survey.context.symbols),
        );
        let mut lead = Self::of(survey, pattern, abox, &[&triple.0, &triple.2], fact.terms());
        lead.binding.push([triple.1.clone(), predicate]);
        lead.binding
            .extend((!fact.pred.is_binary()).then(|| [triple.2.clone(), class]));
        lead
    }

    /// From a missed fact of one class or property.
    pub fn of_miss(survey: &Survey<'_>, pattern: usize, miss: &Miss) -> Option<Self> {
        Some(Self::of_fact(
            survey,
            pattern,
            &miss.test.abox,
            miss.test.fact()?,
        ))
    }
}

#[derive(Clone, Default)]
struct Binding {
    values: FxHashMap<Term, Term>,
    /// The BINDs and the filters that were evaluated.
    done: Vec<*const Formula>,
}

impl Binding {
    fn get<'t>(&'t self, term: &'t Term) -> &'t Term {
        self.values.get(term).map_or(term, |it| self.get(it))
    }

    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        let (left, right) = (self.get(left).clone(), self.get(right).clone());
        match (left.node(), right.node()) {
            _ if left == right => return true,
            (Node::Variable(_), _) => self.values.insert(left, right),
            (_, Node::Variable(_)) => self.values.insert(right, left),
            (Node::Literal(a), Node::Literal(b)) => return Value::of(a) == Value::of(b),
            _ => return false,
        };
        true
    }

    fn apply(&self, triple: &Triple) -> Triple {
        let [subject, predicate, object] = triple.terms().map(|it| self.get(it).clone());
        Triple(subject, predicate, object)
    }
}

type Table<'t> = (Vec<&'t Term>, Vec<Vec<Option<Term>>>);

pub(super) struct Witnesses<'a> {
    survey: &'a Survey<'a>,
    subject: &'a Subject<'a>,
    /// Literals in the range of each data property.
    samples: RefCell<FxHashMap<Pred, Vec<Literal>>>,
}

struct Solver<'a> {
    witnesses: &'a Witnesses<'a>,
    way: &'a Way<'a>,
    lead: &'a Lead,
    triples: Vec<&'a Triple>,
    steps: Cell<usize>,
    /// How many individuals were made up.
    made: Cell<usize>,
}

impl<'a> Witnesses<'a> {
    pub fn new(survey: &'a Survey<'a>, subject: &'a Subject<'a>) -> Self {
        Self {
            survey,
            subject,
            samples: RefCell::default(),
        }
    }

    /// The simplest first.
    pub fn of<'l>(&'l self, lead: &'l Lead) -> impl Iterator<Item = Vec<Atom>> + use<'a, 'l> {
        let survey = self.survey;
        let ways = survey
            .outline
            .ways(lead.pattern, &|closure| survey.is_on_schema(closure));
        ways.into_iter().flat_map(move |way| {
            let is_stated = |&&at: &&usize| {
                !lead.given.contains(&at) && !survey.demands[at].is_only_on_schema()
            };
            let triples = way
                .patterns
                .iter()
                .filter(is_stated)
                .map(|&at| survey.triple(at))
                .chain(&lead.data)
                .collect();
            Solver {
                witnesses: self,
                way: &way,
                lead,
                triples,
                steps: Cell::new(STEPS),
                made: Cell::new(0),
            }
            .data_sets()
        })
    }

    fn samples(&self, pred: Pred) -> Vec<Literal> {
        let (context, symbols) = (&self.survey.context, self.survey.context.symbols);
        let find = || {
            let query = std::sync::Arc::new(Query::members(pred, symbols));
            let maker = TestMaker {
                query: Some(query.clone()),
                ..self.subject.maker(context)
            };
            let values = maker
                .tests_of(&query.rules[0])
                .take(4)
                .filter_map(|it| symbols.rdf(it.abox.first()?.args[1]));
            values.filter_map(|it| Literal::try_from(it).ok()).collect()
        };
        self.samples
            .borrow_mut()
            .entry(pred)
            .or_insert_with(find)
            .clone()
    }
}

impl<'a> Solver<'a> {
    fn spend(&self, steps: usize) -> bool {
        self.steps.set(self.steps.get().saturating_sub(steps));
        self.steps.get() > 0 && !self.witnesses.survey.context.is_cancelled()
    }

    fn tables(&self) -> Vec<Table<'a>> {
        let (survey, way) = (self.witnesses.survey, self.way);
        let listed = way
            .tables
            .iter()
            .map(|it| (it.variables.iter().collect(), it.rows.to_vec()));
        let given = way
            .patterns
            .iter()
            .map(|&it| Given::Pattern(it))
            .chain(way.closures.iter().map(|&it| Given::Closure(it)));
        let of_schema =
            given.filter_map(
                |given| match survey.belows.iter().find(|it| it.link == given) {
                    Some(below) => Some((
                        vec![&survey.triple(below.member).2],
                        vec![vec![below.top.clone()]],
                    )),
                    None => survey.schema_table(&given),
                },
            );
        let of_schema = of_schema.map(|(terms, rows)| {
            (
                terms,
                rows.into_iter()
                    .map(|row| row.into_iter().map(Some).collect())
                    .collect(),
            )
        });
        let mut tables: Vec<Table<'a>> = listed.chain(of_schema).collect();
        tables.sort_by_key(|it| it.1.len());
        for &at in way
            .patterns
            .iter()
            .filter(|&&it| !self.lead.given.contains(&it))
        {
            let (triple, symbols) = (survey.triple(at), survey.context.symbols);
            let row = |&pred: &Pred| match (pred.is_binary(), Term::iri(symbols.iri(pred))) {
                (true, name) => vec![Some(name), None],
                (false, name) => vec![Some(Term::rdf_type()), Some(name)],
            };
            if survey.demands[at].below.is_none()
                && (triple.1.is_variable()
                    || (triple.is_class_assertion() && triple.2.is_variable()))
                && !survey.demands[at].preds.is_empty()
            {
                let admitted = survey.demands[at]
                    .preds
                    .iter()
                    .filter(|&&it| survey.context.scope.admits_any(it));
                tables.push((vec![&triple.1, &triple.2], admitted.map(row).collect()));
            }
        }
        tables
    }

    fn data_sets(&self) -> Vec<Vec<Atom>> {
        let mut start = Binding::default();
        let pairs = self
            .lead
            .binding
            .iter()
            .map(|it| it.each_ref())
            .chain(self.way.equal.iter().copied());
        if !pairs
            .into_iter()
            .all(|[left, right]| start.unify(left, right))
        {
            return Vec::new();
        }
        let mut choices = Vec::new();
        self.choose(start, &self.tables(), &mut choices);
        let is_having = |it: &&&Formula| it.exists.is_empty() && !self.way.can_evaluate(it);
        let having = Constants::of(
            self.way
                .filters
                .iter()
                .filter(is_having)
                .map(|it| &it.expression),
        );
        let sizes: IndexSet<usize> = having
            .counts()
            .filter(|&it| it < MAX_COPIES)
            .flat_map(|it| [it + 1, it])
            .chain([1])
            .filter(|&it| it > 0)
            .collect();
        let mut all = Vec::new();
        for choice in choices {
            self.made.set(0);
            let Some(first) = self.assign(choice.clone(), &[]) else {
                continue;
            };
            // Further members of the same group.
            let mut keyed = choice;
            self.way
                .keys
                .iter()
                .for_each(|&key| _ = keyed.unify(key, first.get(key)));
            let mut copies = vec![first];
            for _ in 1..sizes.iter().copied().max().unwrap_or(1) {
                copies.extend(self.assign(keyed.clone(), &copies));
            }
            let data = |&size: &usize| {
                copies
                    .iter()
                    .take(size)
                    .flat_map(|it| self.atoms(it))
                    .collect::<IndexSet<_>>()
                    .into_iter()
                    .collect()
            };
            all.extend(sizes.iter().map(data));
        }
        all
    }

    fn choose(&self, mut binding: Binding, tables: &[Table<'_>], found: &mut Vec<Binding>) {
        let Some(((terms, rows), rest)) = tables.split_first() else {
            return found.push(binding);
        };
        // A constant that BIND gives may be what a table is matched with.
        let constants = self.way.binds.iter().filter(|it| it.1.variables.is_empty());
        constants.for_each(|(target, formula)| {
            _ = value_of(&formula.expression, &[]).map(|it| binding.unify(target, &it))
        });
        let before = found.len();
        for row in rows {
            let mut cells = terms
                .iter()
                .zip(row)
                .filter_map(|(term, cell)| Some((*term, cell.as_ref()?)));
            let clashes = |(term, cell): (&Term, &Term)| {
                binding
                    .get(term)
                    .as_iri()
                    .is_some_and(|it| Some(it) != cell.as_iri())
            };
            if cells.clone().any(clashes) {
                continue;
            }
            let mut next = binding.clone();
            if found.len() - before >= MAX_CHOICES || found.len() >= MAX_CHOICES || !self.spend(1) {
                break;
            } else if cells.all(|(term, cell)| next.unify(term, cell))
                && self.settle(&mut next, tables)
            {
                self.choose(next, rest, found);
            }
        }
    }

    /// Whether a variable is still to get a value, from a pattern, a table or a BIND.
    fn is_awaited(&self, binding: &Binding, variable: &Term, tables: &[Table<'_>]) -> bool {
        let term = binding.get(variable);
        let stated = self
            .triples
            .iter()
            .flat_map(|it| it.terms())
            .chain(self.lead.binding.iter().flatten());
        let bound = self
            .way
            .binds
            .iter()
            .filter(|it| !binding.done.contains(&(it.1 as _)))
            .map(|it| it.0);
        let listed = tables.iter().skip(1).flat_map(|it| it.0.iter().copied());
        term.is_variable()
            && stated
                .chain(bound)
                .chain(listed)
                .any(|it| binding.get(it) == term)
    }

    /// Evaluates each BIND and filter that is ready. False if one fails.
    fn settle(&self, binding: &mut Binding, tables: &[Table<'_>]) -> bool {
        let binds = self
            .way
            .binds
            .iter()
            .map(|&(target, formula)| (Some(target), formula));
        let filters = self
            .way
            .filters
            .iter()
            .filter(|it| self.way.can_evaluate(it))
            .map(|&it| (None, it));
        let steps: Vec<(Option<&Term>, &Formula)> = binds.chain(filters).collect();
        loop {
            let is_ready = |(_, formula): &&(_, &Formula)| {
                !binding.done.contains(&(*formula as _))
                    && !formula
                        .variables
                        .iter()
                        .any(|it| self.is_awaited(binding, it, tables))
            };
            let Some(&(target, formula)) = steps.iter().find(is_ready) else {
                return true;
            };
            binding.done.push(formula);
            let values: Vec<(Term, Term)> = formula
                .variables
                .iter()
                .map(|it| (it.clone(), binding.get(it).clone()))
                .collect();
            let holds = match target {
                Some(target) => value_of(&formula.expression, &values)
                    .is_none_or(|it| binding.unify(target, &it)),
                None => {
                    let negation = Expression::Not(formula.expression.clone().into());
                    value_of(&negation, &values) == Some(Node::Literal(false.into()).into())
                }
            };
            if !self.spend(1) || !holds {
                return false;
            }
        }
    }

    /// The assertions that have all their values.
    fn atoms(&self, binding: &Binding) -> Vec<Atom> {
        let is_data = |triple: &Triple| match triple.is_class_assertion() {
            true => triple
                .2
                .as_iri()
                .is_some_and(|it| Meaning::of_class(it) == Meaning::Plain),
            false => triple.1.as_iri().is_some_and(|it| {
                matches!(Meaning::of_property(it), Meaning::Plain | Meaning::SameAs)
            }),
        };
        let context = &self.witnesses.survey.context;
        let fits = |it: &Triple| {
            it.is_class_assertion()
                || it
                    .1
                    .as_iri()
                    .is_some_and(|iri| !property(context, iri, &it.2).is_empty())
        };
        let triples = self
            .triples
            .iter()
            .map(|it| binding.apply(it))
            .filter(|it| is_data(it) && fits(it));
        let atoms = triples.filter_map(|it| own::atom(&it.to_rdf()?, context.symbols).ok());
        atoms
            .filter(|it| !it.is_trivial() && (it.pred != Pred::SAME || !it.args[1].is_literal()))
            .collect()
    }

    /// The formulas that its value can reach.
    fn formulas(&self, binding: &Binding, variable: &Term) -> Vec<&'a Formula> {
        let (mut reached, mut formulas) = (vec![variable.clone()], Vec::new());
        for &(target, formula) in &self.way.binds {
            if formula
                .variables
                .iter()
                .any(|it| reached.contains(binding.get(it)))
            {
                reached.push(binding.get(target).clone());
                formulas.push(formula);
            }
        }
        let tests = |it: &&&Formula| {
            it.variables
                .iter()
                .any(|it| reached.contains(binding.get(it)))
        };
        let filters: Vec<&Formula> = self.way.filters.iter().filter(tests).copied().collect();
        // HAVING tests what is aggregated of it.
        let having = self
            .way
            .filters
            .iter()
            .filter(|it| !self.way.can_evaluate(it));
        filters
            .into_iter()
            .chain(formulas)
            .chain(having.copied())
            .collect()
    }

    /// The data properties that it is a value of, and whether it can be an individual.
    fn sort(&self, binding: &Binding, variable: &Term) -> (Vec<Pred>, bool) {
        let (mut properties, mut may_be_literal, mut may_be_individual) = (Vec::new(), true, true);
        for triple in self.triples.iter().map(|it| binding.apply(it)) {
            may_be_literal &= triple.0 != *variable;
            if let (true, Some(iri)) = (triple.2 == *variable, triple.1.as_iri()) {
                let preds = property(&self.witnesses.survey.context, iri, variable);
                let data = preds
                    .iter()
                    .find(|it| it.kind() == Kind::DataProperty)
                    .filter(|_| Meaning::of_property(iri) == Meaning::Plain);
                may_be_literal &= data.is_some();
                may_be_individual &= preds.iter().any(|it| it.kind() == Kind::ObjectProperty);
                properties.extend(data);
            }
        }
        properties.retain(|_| may_be_literal);
        let may_be_individual = may_be_individual || properties.is_empty();
        (properties, may_be_individual)
    }

    fn candidates(&self, binding: &Binding, variable: &Term) -> Vec<Term> {
        let (context, formulas) = (
            &self.witnesses.survey.context,
            self.formulas(binding, variable),
        );
        let constants = Constants::of(formulas.iter().map(|it| &it.expression));
        let (properties, may_be_individual) = self.sort(binding, variable);
        let original = self
            .lead
            .values
            .iter()
            .filter(|it| binding.get(&it[0]) == variable);
        let mut all: Vec<Term> = original.map(|it| it[1].clone()).collect();
        let may_be_individual = may_be_individual && all.is_empty();
        let compared: Vec<Term> = formulas
            .iter()
            .flat_map(|it| &it.variables)
            .map(|it| binding.get(it).clone())
            .filter(|it| !it.is_variable())
            .collect();
        if !properties.is_empty() {
            let samples: Vec<Literal> = properties
                .iter()
                .flat_map(|&it| self.witnesses.samples(it))
                .collect();
            let literals = constants.literals(&samples);
            let (first, rest) = literals.split_at(samples.len().min(1));
            all.extend(
                first
                    .iter()
                    .chain(compared.iter().filter(|it| it.is_literal()))
                    .chain(rest)
                    .cloned(),
            );
        }
        if may_be_individual {
            let made = self.made.replace(self.made.get() + 1);
            all.push(serialise::term(
                context.symbols.test_individual(made),
                context.symbols,
            ));
            all.extend(
                compared.into_iter().filter(|it| !it.is_literal()).chain(
                    constants
                        .individuals()
                        .into_iter()
                        .filter(|_| !formulas.is_empty()),
                ),
            );
        }
        all.into_iter()
            .collect::<IndexSet<_>>()
            .into_iter()
            .collect()
    }

    /// Gives each variable a value. A literal differs from those in the `earlier` ones, if it can.
    fn assign(&self, mut binding: Binding, earlier: &[Binding]) -> Option<Binding> {
        self.settle(&mut binding, &[]).then_some(())?;
        let terms = self
            .triples
            .iter()
            .flat_map(|it| it.terms())
            .chain(self.lead.binding.iter().flatten());
        let is_computed = |term: &Term| {
            self.way
                .binds
                .iter()
                .any(|it| binding.get(it.0) == term && !binding.done.contains(&(it.1 as _)))
        };
        let first_test = |term: &Term| {
            self.way.filters.iter().position(|it| {
                self.formulas(&binding, term)
                    .first()
                    .is_some_and(|first| std::ptr::eq(*first, *it))
            })
        };
        let free = terms
            .map(|it| binding.get(it))
            .filter(|it| it.is_variable());
        // Individuals have the fewest candidates, and those of one filter belong together.
        let rank = |&term: &&Term| {
            (
                is_computed(term),
                !self.sort(&binding, term).0.is_empty(),
                first_test(term).unwrap_or(usize::MAX),
            )
        };
        let Some(variable) = free
            .collect::<IndexSet<_>>()
            .into_iter()
            .min_by_key(rank)
            .cloned()
        else {
            return Some(binding);
        };
        let (mut candidates, made) = (self.candidates(&binding, &variable), self.made.get());
        candidates.sort_by_key(|value| earlier.iter().any(|it| it.get(&variable) == value));
        let is_tested = !self.formulas(&binding, &variable).is_empty();
        for value in candidates {
            let mut next = binding.clone();
            next.unify(&variable, &value);
            if self.settle(&mut next, &[]) && (!value.is_literal() || self.is_possible(&next)) {
                self.made.set(made);
                // Another value that no filter looks at would not help what comes later.
                if let found @ Some(_) = self.assign(next, earlier) {
                    return found;
                } else if !is_tested {
                    return None;
                }
            }
            self.spend(0).then_some(())?;
        }
        None
    }

    fn is_possible(&self, binding: &Binding) -> bool {
        let constraints = &self.witnesses.survey.context.constraints;
        self.spend(10)
            && !matches!(
                constraints.clashes(&self.atoms(binding), Effort::Quick),
                Entailment::Proved(_)
            )
    }
}

/// For each pattern, data that states a match of it, with the query's rows there.
pub(in crate::check) fn own_tests(
    survey: &Survey<'_>,
    subject: &Subject<'_>,
) -> Vec<results::Test> {
    let (witnesses, context) = (Witnesses::new(survey, subject), &survey.context);
    let test = |abox: Vec<Atom>| {
        Miss::vetted(context, subject, &abox)?;
        let reference = survey
            .reference(&abox, survey.facts(subject, &abox)?)
            .ok()?;
        (reference.facts.is_sure && !reference.solutions.met_open).then(|| results::Test {
            kind: TestKind::Answer,
            abox: serialise::triples(&abox, context.symbols),
            sparql: Some(survey.query.sparql.as_str().into()),
            expected: survey
                .algebra
                .rows(&reference.solutions.rows, false)
                .into_values()
                .collect(),
            rule: (Part::Query, 0),
            for_consistency: false,
        })
    };
    let first = |pattern| witnesses.of(&Lead::stated(pattern)).next();
    let aboxes: IndexSet<Vec<Atom>> = (0..survey.demands.len()).filter_map(first).collect();
    aboxes.into_iter().filter_map(test).collect()
}
