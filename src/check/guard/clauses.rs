//! Rules to the clauses of a guard, each once.

use indexmap::{IndexMap, IndexSet};

use crate::check::context::Context;
use crate::check::serialise;
use crate::logic::{Atom, Certainty, Head, Kind, Origin, Pred, Rule, TEST_NAMESPACE, Term};
use crate::query::{Matching, Meaning, Query, Resolver};
use crate::results::{self, Alarm, Clause, Shape, Target};

pub(super) struct Clauses<'a> {
    context: &'a Context<'a>,
    individuals: Vec<Term>,
    /// By their SPARQL.
    all: IndexMap<[Vec<String>; 2], Clause>,
}

fn is_fresh(atom: &Atom) -> bool {
    atom.pred.kind() == Kind::FreshClass
}

impl<'a> Clauses<'a> {
    pub fn new(context: &'a Context<'a>, queries: &[Query]) -> Self {
        let of_algebra = |query: &'_ Query| {
            let patterns = query
                .algebra
                .iter()
                .flat_map(|it| &it.outline.parts.patterns);
            let triples = patterns
                .map(|it| &it.triple)
                .filter(|it| !Meaning::is_on_schema(it));
            let terms = triples.flat_map(|it| {
                [&it.0]
                    .into_iter()
                    .chain((!it.is_class_assertion()).then_some(&it.2))
            });
            Vec::from_iter(terms.filter_map(|it| Some(context.symbols.individual(it.as_iri()?))))
        };
        let of_rules = queries
            .iter()
            .flat_map(|it| &it.rules)
            .flat_map(Rule::constants);
        let asked = of_rules
            .filter(|it| it.is_individual())
            .chain(queries.iter().flat_map(of_algebra));
        let individuals: IndexSet<Term> = context.theory.individuals().chain(asked).collect();
        Self {
            context,
            individuals: individuals.into_iter().collect(),
            all: IndexMap::new(),
        }
    }

    pub fn finish(self) -> Vec<Clause> {
        self.all.into_values().collect()
    }

    /// A triple pattern for any fact with the predicate.
    pub fn pattern(&self, pred: Pred) -> String {
        self.matching().triple(Atom::general(pred))
    }

    /// A store has no fresh class. Taking those to be empty gives a model like any other.
    pub fn add_rule(&mut self, rule: &Rule, query: &str) {
        let symbols = self.context.symbols;
        let is_foreign = |pred: Pred| {
            !pred.is_filter()
                && pred.kind() != Kind::FreshClass
                && symbols.iri(pred).starts_with(TEST_NAMESPACE)
        };
        // It stands for the data's own classes and properties, whose facts only an equality moves.
        if rule.head_preds().any(is_foreign) {
            let stated = Atom::general(Pred::SAME);
            return self.add(
                Alarm::EqualNames,
                &Rule::new(vec![stated], &Head::fact(stated), Origin::default()),
                Some(query),
            );
        }
        let possible = rule
            .disjuncts()
            .iter()
            .filter(|it| !it.iter().any(is_fresh));
        let possible = Rule::new(
            rule.body.clone(),
            &Head::Disjunction(possible.cloned().collect()),
            rule.origin.clone(),
        );
        let is_fact = rule.disjuncts().len() == 1
            && possible.disjuncts().len() == 1
            && !rule.is_existential();
        self.add(
            if is_fact {
                Alarm::MissedFact
            } else {
                Alarm::Unsettled
            },
            &possible,
            Some(query),
        );
    }

    /// Its head becomes the query itself, on the goal's answer.
    pub fn add_goal(&mut self, goal: &Rule, query: &[Rule], name: &str) {
        let answer = goal.answer().cloned().unwrap_or_default();
        let branch = |branch: &Rule| {
            let returned = branch.answer().cloned().unwrap_or_default();
            let place = |term: Term| {
                returned
                    .iter()
                    .position(|&it| it == term)
                    .map_or(term.shifted(goal.variables()), |at| answer[at])
            };
            branch.body.iter().map(|it| it.map(place)).collect()
        };
        let rule = Rule::new(
            goal.body.clone(),
            &Head::Disjunction(query.iter().map(branch).collect()),
            goal.origin.clone(),
        );
        self.add(Alarm::MissedAnswer(name.to_owned()), &rule, Some(name));
    }

    /// A model has at least one individual.
    pub fn add_emptiness(&mut self, query: &str) {
        let thing = Atom::general(Pred::THING);
        let rule = Rule::new(Vec::new(), &Head::fact(thing), Origin::default());
        let any = self.matching().body(&[thing]).join(" ");
        let lines = vec![format!("FILTER NOT EXISTS {{ {any} }}")];
        let shape = Shape {
            target: Target::Graph,
            lines: lines.clone(),
        };
        self.insert(
            Alarm::Unsettled,
            &rule,
            Vec::new(),
            [Vec::new(), lines],
            shape,
            Some(query),
        );
    }

    fn matching(&self) -> Matching<'_> {
        Matching {
            individuals: &self.individuals,
            ..Matching::new(self.context.symbols)
        }
    }

    /// `this` is the variable that SHACL binds.
    fn lines(&self, alarm: &Alarm, rule: &Rule, this: Option<Term>) -> [Vec<String>; 2] {
        let (resolver, symbols) = (Resolver(self.context.ontology), self.context.symbols);
        let takes_both = |pred| {
            [Kind::ObjectProperty, Kind::DataProperty]
                .iter()
                .all(|&it| resolver.has(&symbols.iri(pred), it))
        };
        let name = |it: Term| {
            if Some(it) == this {
                "$this".to_owned()
            } else {
                symbols.term_text(it)
            }
        };
        let matching = Matching {
            name: &name,
            takes_both: &takes_both,
            ..self.matching()
        };
        let differ = |it: &Atom| {
            format!(
                "FILTER(!sameTerm({}, {}))",
                matching.term(it.args[0]),
                matching.term(it.args[1])
            )
        };
        let absence = match alarm {
            Alarm::EqualNames | Alarm::StatedEquality => {
                rule.disjuncts().iter().flatten().map(differ).collect()
            }
            // Nothing rests on these, so they may as well be sure.
            Alarm::Contradiction => rule
                .body
                .iter()
                .filter_map(|&it| matching.test(it, Certainty::Surely))
                .map(|it| format!("FILTER({it})"))
                .collect(),
            _ => matching.absence(rule),
        };
        let is_matched = |it: &&Atom| *alarm != Alarm::Contradiction || !it.pred.is_filter();
        [
            matching.body(&Vec::from_iter(
                rule.body.iter().filter(is_matched).copied(),
            )),
            absence,
        ]
    }

    pub fn add(&mut self, alarm: Alarm, rule: &Rule, query: Option<&str>) {
        if rule.body.iter().any(is_fresh) {
            return;
        }
        let is_given = |term: &Term| term.is_var() && term.index() < rule.universals();
        let mut variables: IndexSet<Term> = rule.head.terms().filter(is_given).collect();
        if variables.is_empty() || matches!(alarm, Alarm::EqualNames) {
            variables.extend((0..rule.universals()).map(Term::var));
        }
        variables.sort_unstable();
        let name = |atom: &Atom| results::Term::iri(self.context.symbols.iri(atom.pred));
        let target = |focus: Term| {
            let mut atoms = rule
                .body
                .iter()
                .filter(|it| it.pred != Pred::THING && it.individuals().contains(&focus));
            atoms.next().map(|atom| match atom.pred.is_binary() {
                false => (focus, Target::Class(name(atom))),
                true if atom.args[0] == focus => (focus, Target::SubjectsOf(name(atom))),
                true => (focus, Target::ObjectsOf(name(atom))),
            })
        };
        let (focus, target) = variables.iter().find_map(|&it| target(it)).unzip();
        let shape = Shape {
            target: target.unwrap_or(Target::Graph),
            lines: self.lines(&alarm, rule, focus).concat(),
        };
        let lines = self.lines(&alarm, rule, None);
        self.insert(
            alarm,
            rule,
            variables.into_iter().collect(),
            lines,
            shape,
            query,
        );
    }

    fn insert(
        &mut self,
        alarm: Alarm,
        rule: &Rule,
        variables: Vec<Term>,
        lines: [Vec<String>; 2],
        shape: Shape,
        query: Option<&str>,
    ) {
        let context = self.context;
        let clause = self.all.entry(lines.clone()).or_insert_with(|| Clause {
            rule: serialise::rule(rule, context.theory),
            variables: serialise::row(&variables, context.symbols),
            queries: Vec::new(),
            alarm,
            lines,
            shape,
        });
        let is_new = |name: &&str| clause.queries.iter().all(|it| it != name);
        let query = query.filter(is_new).map(str::to_owned);
        clause.queries.extend(query);
    }
}
