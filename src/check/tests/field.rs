//! Verdicts on ontologies in use, against HermiT. `LACUNA_CASES` is the number of ontologies.

use indexmap::IndexSet;

use super::*;
use crate::check::context::Context;
use crate::logic::{Atom, Kind, Pred, Row, Term};
use crate::reasoner::{Reasoner, Reply};
use crate::results::CounterexampleKind;
use crate::verdict::EntityVerdict;

/// Those on which HermiT replies within seconds, the quickest first.
const ONTOLOGIES: [&str; 11] = [
    "ontologies/org.ttl",
    "ontologies/pizza.owl",
    "ontologies/uobm.owl",
    "field/saref/saref.ttl",
    "field/gist/gistCore.ttl",
    "field/biopax/biopax-level3.owl",
    "ontologies/owl2bench-DL.owl",
    "field/owl2bench-el/UNIV-BENCH-OWL2EL.owl",
    "field/iof/core/Core.rdf",
    "field/iao/iao.owl",
    "galen/module.owl",
];
const EXAMPLES_OF_EACH: usize = 60;
const ATTACKS_ON_EACH: usize = 12;
const CLASSES_OF_AN_ATTACK: usize = 8;
/// After so many questions with no reply, the rest of an ontology is left.
const MAX_UNANSWERED: usize = 4;

#[derive(Debug, Default)]
struct Tally {
    confirmed: usize,
    confirmed_with_names_apart: usize,
    attacks: usize,
    /// Those in which the class had a member that the data does not state.
    attacks_with_inferences: usize,
    unanswered: usize,
}

struct Judge<'a> {
    analysis: &'a Analysis,
    hermit: &'a dyn Reasoner,
    rl: &'a dyn Reasoner,
    unanswered: usize,
}

impl Judge<'_> {
    fn with_own(&self, data: &[Atom]) -> Vec<Atom> {
        let own = self.analysis.own_facts();
        let logical = own.atoms().iter().filter(|it| !own.is_annotation(it.pred));
        data.iter().chain(logical).copied().collect()
    }

    fn ask(&mut self, data: &[Atom], query: Option<&Query>) -> Option<Reply> {
        (self.unanswered < MAX_UNANSWERED).then_some(())?;
        let reply = self.hermit.ask(&self.with_own(data), query, &[]).ok();
        self.unanswered += usize::from(reply.is_none());
        reply
    }

    /// With each of the data's individuals different from the others, and from those of the axioms.
    fn is_consistent(&mut self, data: &[Atom], are_apart: bool) -> Option<bool> {
        let given: IndexSet<Term> = data.iter().flat_map(Atom::individuals).copied().collect();
        let all: IndexSet<Term> = given
            .iter()
            .copied()
            .chain(self.analysis.theory().individuals())
            .collect();
        let pairs = given.iter().flat_map(|&a| {
            all.iter()
                .filter(move |&&b| are_apart && a != b)
                .map(move |&b| (a, b))
        });
        let apart = pairs.map(|(a, b)| Atom::binary(Pred::DIFFERENT, a, b));
        Some(
            self.ask(&Vec::from_iter(data.iter().copied().chain(apart)), None)?
                == Reply::Consistent,
        )
    }

    fn data(&self, example: &Counterexample) -> Vec<Atom> {
        let triples = example.abox.iter().map(|it| it.to_rdf().unwrap());
        triples.map(|it| self.analysis.atom(&it).unwrap()).collect()
    }

    fn confirm(&mut self, example: &Counterexample, are_apart: bool) -> Option<()> {
        let (data, symbols) = (self.data(example), &self.analysis.theory().symbols);
        assert!(self.is_consistent(&data, are_apart)?, "{example:?}");
        let query = self.analysis.test_query(example.sparql.as_ref()?).unwrap();
        let Reply::Rows(rows) = self.ask(&data, Some(&query))? else {
            panic!("{example:?}");
        };
        let rows = crate::check::serialise::rows(&rows, symbols);
        let is_literal = |row: &crate::results::Row| row.iter().any(|it| it.as_iri().is_none());
        let by_subject =
            |row: &crate::results::Row| is_literal(row) && rows.iter().any(|it| it[0] == row[0]);
        assert!(
            example
                .missing
                .iter()
                .all(|it| rows.contains(it) || by_subject(it)),
            "{example:?}"
        );
        Some(())
    }

    /// Whether the class has members that the data does not state.
    fn attack(&mut self, data: &[Atom], class: Pred) -> Option<bool> {
        let query = Query::members(class, &self.analysis.theory().symbols);
        let (Reply::Rows(certain), Ok(Reply::Rows(returned))) = (
            self.ask(data, Some(&query))?,
            self.rl.ask(&self.with_own(data), Some(&query), &[]),
        ) else {
            panic!("{data:?}");
        };
        assert!(
            certain.iter().all(|it| returned.contains(it)),
            "{} on {data:?}",
            query.sparql
        );
        let is_inferred = |row: &Row| {
            data.iter().any(|it| it.mentions(row[0])) && !data.contains(&Atom::unary(class, row[0]))
        };
        Some(certain.iter().any(is_inferred))
    }
}

fn judge(context: &Context<'_>, judge: &mut Judge<'_>, cell: &Cell, tally: &mut Tally) {
    let mut random = fastrand::Rng::with_seed(1);
    let finding = |it: &EntityVerdict| {
        it.conditional()
            .map_or(it.finding.clone(), |it| it.finding.clone())
    };
    let apart: IndexSet<usize> = cell
        .entities()
        .iter()
        .filter_map(|it| it.conditional()?.finding.counterexample())
        .collect();
    let all = cell.counterexamples();
    let mut order: Vec<usize> = (0..all.len())
        .filter(|&it| all[it].kind == CounterexampleKind::Answer)
        .collect();
    random.shuffle(&mut order);
    order.sort_by_key(|it| !apart.contains(it));
    let (with, without) = order.split_at(order.partition_point(|it| apart.contains(it)));
    let with = &with[..with.len().min(EXAMPLES_OF_EACH * 2 / 3)];
    for at in with.iter().chain(without).take(EXAMPLES_OF_EACH) {
        let is_confirmed = judge.confirm(&all[*at], apart.contains(at)).is_some();
        tally.confirmed += usize::from(is_confirmed);
        tally.confirmed_with_names_apart += usize::from(is_confirmed && apart.contains(at));
    }

    let complete = cell
        .entities()
        .iter()
        .filter(|it| it.is_class && finding(it).proof().is_some());
    let complete: IndexSet<Pred> = complete
        .map(|it| context.symbols.pred(Kind::Class, &it.iri))
        .collect();
    let (vocabulary, mut attacks) = (&context.theory.vocabulary, 0);
    for _ in 0..20 * ATTACKS_ON_EACH {
        // Where one class is missed, those around it are the likeliest to be missed too.
        let mut data = random
            .choice(&order)
            .map_or_else(Vec::new, |&it| judge.data(&all[it]));
        for _ in 0..3 {
            let [a, b] = [0; 2].map(|_| context.symbols.test_individual(random.usize(..3)));
            let pred = *random.choice(vocabulary).unwrap();
            data.extend((pred.kind() == Kind::Class).then(|| Atom::unary(pred, a)));
            data.extend((pred.kind() == Kind::ObjectProperty).then(|| Atom::binary(pred, a, b)));
        }
        let (none, effort) = (Default::default(), crate::logic::Effort::Quick);
        let whole =
            crate::logic::Prover::new(context.rules.rules().iter().cloned(), context.symbols);
        let Ok(model) = whole.model_with_names_apart(&data, &none, effort, |it| it.facts()) else {
            continue;
        };
        if attacks == ATTACKS_ON_EACH || judge.is_consistent(&data, true) != Some(true) {
            continue;
        }
        attacks += 1;
        // Any class that is certain is in every model. Those that took a choice come first.
        let mut facts: Vec<_> = model
            .into_iter()
            .filter(|it| complete.contains(&it.atom.pred))
            .collect();
        random.shuffle(&mut facts);
        facts.sort_by_key(|it| (it.atom.has_null(), it.is_certain));
        let classes: IndexSet<Pred> = facts.iter().map(|it| it.atom.pred).collect();
        for is_inferred in classes
            .into_iter()
            .take(CLASSES_OF_AN_ATTACK)
            .filter_map(|it| judge.attack(&data, it))
        {
            tally.attacks += 1;
            tally.attacks_with_inferences += usize::from(is_inferred);
        }
    }
    tally.unanswered += judge.unanswered;
}

#[test]
#[ignore = "needs the corpus and .ci/install-engines"]
fn hermit_confirms_counterexamples_and_refutes_no_complete_class() {
    let count = std::env::var("LACUNA_CASES").map_or(3, |it| it.parse().unwrap());
    let mut tally = Tally::default();
    for path in ONTOLOGIES.iter().take(count) {
        let bench = Bench::file(&format!("../shared/corpus/{path}")).with(|it| it.timeout = 10.0);
        let (cell, reasoners) = (bench.cell("", "rl"), names(&["hermit", "rl"]));
        bench.run(|run| {
            let context = Context::new(&bench.analysis, run).unwrap();
            let candidates = context.reasoners(&reasoners).unwrap();
            let mut own = Judge {
                analysis: &bench.analysis,
                hermit: candidates[0].get(),
                rl: candidates[1].get(),
                unanswered: 0,
            };
            judge(&context, &mut own, &cell, &mut tally);
        });
        println!("{path}: {tally:?}");
    }
    assert!(
        tally.confirmed >= 100 && tally.attacks_with_inferences >= 30,
        "{tally:?}"
    );
}
