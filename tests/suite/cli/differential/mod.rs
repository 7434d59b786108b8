//! Verdicts on random ontologies, against HermiT. It confirms the counterexamples, attacks each
//! "complete" with random data, and checks the counts on that data. Both read the same triples, and
//! HermiT gets them from the generator, not from Lacuna.
//!
//! `LACUNA_CASES` and `LACUNA_SEED` run more cases, or others.

mod generate;

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use self::generate::{Fact, Generator, Query, fact, ntriples, term};
use super::Desk;
use super::hermit::Hermit;

const REASONERS: &str = "-r rdf -r rdfs -r horst -r rl -r classify -r el -r ql -r exact";
const LIMITS: &str = "--causes 0 --max-rules 1000 --max-steps 2 --max-tests 500 --max-search 30";
const ATTACKS: usize = 4;

type Rows = BTreeSet<Vec<String>>;

/// One spelling for each of the values that the generator and the tests use.
fn value(term: &str) -> String {
    let typed = term.strip_prefix('"').and_then(|it| it.split_once("\"^^<"));
    match typed {
        Some((text, datatype)) if datatype.ends_with("#string>") => format!("\"{text}\""),
        Some((text, datatype))
            if !datatype.ends_with("#double>") && !datatype.ends_with("#float>") =>
        {
            text.parse::<f64>()
                .map_or_else(|_| term.to_owned(), |number| number.to_string())
        }
        _ => term.to_owned(),
    }
}

fn rows(json: &Value) -> Rows {
    let row = |row: &Value| {
        row.as_array()
            .unwrap()
            .iter()
            .map(|it| value(it.as_str().unwrap()))
            .collect()
    };
    json.as_array().unwrap().iter().map(row).collect()
}

struct Trial<'a> {
    hermit: &'a mut Hermit,
    desk: Desk,
    axioms: String,
    own: String,
    flags: String,
    is_named_only: bool,
    has_unique_names: bool,
    seen: &'a mut BTreeMap<&'static str, usize>,
    faults: Vec<String>,
}

impl Trial<'_> {
    fn expect(&mut self, kind: &'static str, holds: bool, details: impl FnOnce() -> String) {
        *self.seen.entry(kind).or_default() += 1;
        self.faults
            .extend((!holds).then(|| format!("wrong: {kind}: {}", details())));
    }

    /// `None` where HermiT gives no reply.
    fn is_consistent(&mut self, data: &str) -> Option<bool> {
        let request = json!({"op": "consistent", "abox": format!("{}{data}", self.own)});
        self.hermit.ask(&request)["consistent"].as_bool()
    }

    fn keeps_names_apart(&mut self, data: &str) -> Option<bool> {
        let all = format!("{}{}{data}", self.axioms, self.own);
        let is_individual = |word: &&str| {
            word.starts_with("<http://lacuna.example/test#")
                || [":a", ":b", ":c", ":n", ":m", ":o"]
                    .iter()
                    .any(|name| term(name) == *word)
        };
        let names: BTreeSet<&str> = all.split_whitespace().filter(is_individual).collect();
        let pairs = names.iter().flat_map(|left| {
            names
                .range::<&str, _>(..left)
                .map(|right| fact([left, "owl:differentFrom", right]))
        });
        self.is_consistent(&format!("{data}{}", ntriples(&Vec::from_iter(pairs))))
    }

    fn answers(&mut self, data: &str, sparql: &str) -> Option<Rows> {
        let abox = format!("{}{data}", self.own);
        let reply = self
            .hermit
            .ask(&json!({"op": "query", "abox": abox, "sparql": sparql}));
        reply.get("rows").map(rows)
    }

    fn certain(&mut self, data: &str, query: &Query) -> Option<Rows> {
        let asked = if self.is_named_only {
            query.returning_all()
        } else {
            query.clone()
        };
        let rows = self.answers(data, &asked.sparql())?.into_iter();
        Some(
            rows.map(|row| row[..query.returned.len()].to_vec())
                .collect(),
        )
    }

    fn lacuna(&self, command: &str, queries: &[Query], more: &str) -> Value {
        let asked = queries
            .iter()
            .map(|query| format!("-q {} ", shell_words::quote(&query.sparql())));
        self.desk.json(&format!(
            "{command} o.nt {}{REASONERS} {} {more}",
            String::from_iter(asked),
            self.flags
        ))
    }

    fn confirm(&mut self, example: &Value, query: Option<&Query>) -> Option<()> {
        let data = example["abox"].as_str().unwrap();
        let is_consistent = self.is_consistent(data)?;
        if example["kind"] == "inconsistency" {
            self.expect("a missed contradiction", !is_consistent, || {
                example.to_string()
            });
            return Some(());
        }
        let is_hedged = example["notes"].to_string().contains("could not establish");
        if !is_consistent {
            self.expect("a counterexample's consistency", is_hedged, || {
                example.to_string()
            });
            return Some(());
        }
        let certain = match query {
            Some(query) => self.certain(data, query)?,
            None => self.answers(data, example["sparql"].as_str().unwrap())?,
        };
        self.expect(
            "a missed answer",
            rows(&example["missing"]).is_subset(&certain),
            || example.to_string(),
        );
        if self.has_unique_names && !is_hedged && self.keeps_names_apart("")? {
            let is_kept = self.keeps_names_apart(data)?;
            self.expect("a counterexample's unique names", is_kept, || {
                example.to_string()
            });
        }
        Some(())
    }

    /// `claims` has the reasoners that are complete for each query, and last those that are for consistency:
    /// plainly, and with unique names as the only condition.
    fn attack(
        &mut self,
        data: &[Fact],
        queries: &[Query],
        claims: &[[Vec<String>; 2]],
    ) -> Option<()> {
        let data = ntriples(Some(data).filter(|it| !it.is_empty())?);
        let is_consistent = self.is_consistent(&data)?;
        let is_apart = self.keeps_names_apart(&data)?;
        if self.has_unique_names && !is_apart {
            return None;
        }
        self.desk.write("data.nt", &data);
        let limits = "--causes 0 --max-rules 1 --max-tests 1 --max-search 1 --data data.nt";
        let output = self.lacuna("check", queries, limits);
        let counted = &output["data"];
        if let Some(found) = counted["consistent"].as_bool() {
            self.expect("the data's consistency", found == is_consistent, || {
                data.clone()
            });
        }
        for seen in counted["contradictions"].as_array().unwrap() {
            if claims[queries.len()][0]
                .iter()
                .any(|name| seen["reasoner"] == **name)
            {
                self.expect("complete for consistency", seen["noticed"] != false, || {
                    format!("{}\n{data}", seen["reasoner"])
                });
            }
        }
        let counts = counted["queries"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|_| is_consistent);
        for ((count, query), complete) in counts.zip(queries).zip(claims) {
            let Some(certain) = self.certain(&data, query) else {
                continue;
            };
            let details = || format!("{} has {certain:?}: {count}\n{data}", query.sparql());
            let found = count["certain"].as_u64().unwrap() as usize;
            let is_right = found == certain.len()
                || (found < certain.len() && !count["lower_bound"].is_null());
            self.expect("a count", is_right, details);
            for cell in count["reasoners"].as_array().unwrap() {
                let Some(returned) = cell["returned"].as_u64() else {
                    continue;
                };
                let kinds = ["complete for the answers", "complete under unique names"];
                let claimed = complete
                    .iter()
                    .take(1 + usize::from(is_apart))
                    .position(|names| names.iter().any(|name| cell["reasoner"] == **name));
                if let Some(claimed) = claimed {
                    self.expect(
                        kinds[claimed],
                        cell["missed"] == 0 && returned as usize >= certain.len(),
                        || format!("{}: {}", cell["reasoner"], details()),
                    );
                }
            }
        }
        // With no tests at all, only the data can have made these verdicts incomplete.
        for cell in output["results"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|it| it["data"]["missed"].as_u64() > Some(0))
        {
            self.expect(
                "no miss beside a proof",
                cell["answers"] != "complete",
                || format!("{cell}\n{data}"),
            );
        }
        Some(())
    }
}

fn names_where(cells: &[Value], is_wanted: impl Fn(&Value) -> bool) -> Vec<String> {
    let wanted = cells.iter().filter(|cell| is_wanted(cell));
    wanted
        .map(|cell| cell["reasoner"].as_str().unwrap().to_owned())
        .collect()
}

/// The faults that the seed shows.
fn run(seed: u64, hermit: &mut Hermit, seen: &mut BTreeMap<&'static str, usize>) -> Option<String> {
    let mut generator = Generator::new(seed);
    let mut vocabulary = generator.vocabulary();
    let own = match generator.chance(40) {
        true => generator.facts(&vocabulary, &[":n", ":m", ":o"], 3, 25),
        false => Vec::new(),
    };
    let [
        is_named_only,
        has_unique_names,
        has_same_as,
        is_restricted,
        is_ground,
    ] = [15, 20, 15, 30, 25].map(|it| generator.chance(it));
    let mut flags = Vec::new();
    flags.extend(is_named_only.then(|| "--named-only".to_owned()));
    flags.extend(has_unique_names.then(|| "--unique-names".to_owned()));
    flags.extend(has_same_as.then(|| "--same-as".to_owned()));
    let queries: Vec<Query> = match is_ground {
        true => vocabulary.iter().map(|name| Query::members(name)).collect(),
        false => (0..3).map(|_| generator.query()).collect(),
    };
    let entities = vocabulary.clone();
    if is_restricted {
        generator.random.shuffle(&mut vocabulary);
        vocabulary.truncate(3);
        flags.push(format!(
            "--data-vocabulary '{}'",
            Vec::from_iter(vocabulary.iter().map(|it| term(it))).join(",")
        ));
    }
    let mut trial = Trial {
        hermit,
        desk: Desk::new(),
        axioms: ntriples(&generator.axioms),
        own: ntriples(&own),
        flags: flags.join(" "),
        is_named_only,
        has_unique_names,
        seen,
        faults: Vec::new(),
    };
    trial
        .hermit
        .ask(&json!({"op": "load", "tbox": trial.axioms}))
        .get("name")?;
    let is_consistent = trial.is_consistent("")?;
    trial
        .desk
        .write("o.nt", format!("{}{}", trial.axioms, trial.own));

    let output = trial.lacuna("check", if is_ground { &[] } else { &queries }, LIMITS);
    let cells = output["results"].as_array().unwrap();
    let is_said = cells[0]["scope"]
        .to_string()
        .contains("inconsistent by itself");
    trial.expect(
        "the ontology's own consistency",
        !(is_said && is_consistent),
        String::new,
    );
    let mut confirmed = BTreeSet::new();
    for cell in cells {
        let at = cell["query"].as_str().unwrap()[1..].parse::<usize>().ok();
        let examples = cell["counterexamples"].as_array().unwrap();
        for example in examples.first().into_iter().chain(examples.last()) {
            if confirmed.insert(["abox", "sparql", "missing"].map(|it| example[it].to_string())) {
                trial.confirm(example, at.map(|at| &queries[at - 1]));
            }
        }
    }
    let complete_for = |at: usize| {
        let is_conditional = |it: &Value| {
            it["conditional"]["verdict"] == "complete"
                && it["conditional"]["conditions"] == json!(["unique-names"])
        };
        [false, true].map(|conditionally| {
            let is_complete = |it: &Value, field: &str| {
                if conditionally {
                    is_conditional(it)
                } else {
                    it[field] == "complete"
                }
            };
            names_where(cells, |cell| match cell["entities"].as_array() {
                Some(all) => all
                    .iter()
                    .any(|it| it["entity"] == term(entities[at]) && is_complete(it, "verdict")),
                None => cell["query"] == format!("q{}", at + 1) && is_complete(cell, "answers"),
            })
        })
    };
    let mut claims: Vec<[Vec<String>; 2]> = (0..queries.len()).map(complete_for).collect();
    claims.push([
        names_where(cells, |cell| cell["consistency"] == "complete"),
        Vec::new(),
    ]);
    for _ in 0..ATTACKS {
        let equalities = if has_same_as { 20 } else { 0 };
        let data = generator.facts(&vocabulary, &[":a", ":a", ":b", ":c", ":n"], 6, equalities);
        trial.attack(&data, &queries, &claims);
    }
    (!trial.faults.is_empty()).then(|| {
        format!(
            "Seed {seed}, {}\n{}\n{}{}",
            trial.flags,
            trial.faults.join("\n"),
            trial.axioms,
            trial.own
        )
    })
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn hermit_refutes_no_verdict_on_random_ontologies() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (first, cases): (u64, u64) = (number("LACUNA_SEED", 0), number("LACUNA_CASES", 60));
    let (mut hermit, mut seen) = (Hermit::start(), BTreeMap::new());
    let seeds = first..first + cases;
    let faults: Vec<String> = seeds
        .filter_map(|seed| run(seed, &mut hermit, &mut seen))
        .collect();
    println!("{seen:#?}");
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    for kind in ["a missed answer", "complete for the answers", "a count"] {
        assert!(seen[kind] as u64 >= cases, "too little was tried: {seen:?}");
    }
}
