//! `why` on random facts over real ontologies, against HermiT. `LACUNA_CASES` asks more of them.

use std::time::Instant;

use oxrdf::vocab::rdf;
use oxrdfio::{RdfFormat, RdfParser};
use serde_json::json;

use super::Desk;
use super::engines::{corpus, quoted};
use super::hermit::Hermit;

/// Most random facts do not follow, so every other case takes the first of so many that does.
const TRIES: usize = 80;

/// The IRIs that the axioms declare with this kind.
fn declared(tbox: &str, kind: &str) -> Vec<String> {
    let quads = RdfParser::from_format(RdfFormat::NTriples)
        .for_slice(tbox)
        .map(Result::unwrap);
    let kind = format!("<http://www.w3.org/2002/07/owl#{kind}>");
    let own = quads.filter(|it| {
        it.predicate == rdf::TYPE && it.object.to_string() == kind && it.subject.is_named_node()
    });
    own.map(|it| it.subject.to_string()).collect()
}

fn agrees_on(file: &str) {
    let cases = std::env::var("LACUNA_CASES").map_or(10, |it| it.parse().unwrap());
    let (ontology, desk, mut random) = (corpus(file), Desk::new(), fastrand::Rng::with_seed(1));
    let (mut hermit, tbox) = Hermit::with_tbox(&ontology);
    let (classes, properties) = (declared(&tbox, "Class"), declared(&tbox, "ObjectProperty"));
    let is_a = |name: &str, class: &str| format!("{name} {} {class} .\n", rdf::TYPE);
    let (mut follow, mut times) = (0, Vec::new());
    while times.len() < cases {
        let mut pick = |from: &[String]| random.choice(from).unwrap().clone();
        let names = ["<urn:a>", "<urn:b>", "<urn:c>"].map(String::from);
        let (is_axiom, sub) = (times.len() % 5 == 4, pick(&classes));
        let mut data = is_a(&names[0], &sub);
        if !is_axiom {
            data += &format!("{} {} {} .\n", names[0], pick(&properties), names[1]);
            data += &format!(
                "{} {} {} .\n",
                pick(&names[..2]),
                pick(&properties),
                names[2]
            );
            data += &is_a(&pick(&names[1..]), &pick(&classes));
        }
        if hermit.ask(&json!({"op": "consistent", "abox": data}))["consistent"] == false {
            continue;
        }
        let mut asked = None;
        for _ in 0..if times.len() % 2 == 0 { TRIES } else { 1 } {
            let (name, other, class, property) = (
                pick(&names),
                pick(&names),
                pick(&classes),
                pick(&properties),
            );
            let (fact, pattern) = match times.len() % 5 {
                4 => (format!("{sub} SubClassOf {class}"), is_a(&names[0], &class)),
                3 => (
                    format!("{property}({name}, {other})"),
                    format!("{name} {property} {other}"),
                ),
                _ => (format!("{class}({name})"), is_a(&name, &class)),
            };
            let reply = hermit.ask(
                &json!({"op": "query", "abox": data, "sparql": format!("ASK {{ {pattern} }}")}),
            );
            let follows = !reply["rows"].as_array().unwrap().is_empty();
            asked = Some((fact, follows));
            if follows {
                break;
            }
        }
        let (fact, follows) = asked.unwrap();
        desk.write("data.nt", if is_axiom { "" } else { &data });
        let (given, start) = (if is_axiom { "" } else { "--data data.nt" }, Instant::now());
        let output = desk.json(&format!(
            "why {} {given} --fact '{fact}'",
            quoted(&ontology)
        ));
        times.push(start.elapsed());
        assert_eq!(output["follows"], follows, "{fact} on {data}");
        follow += usize::from(follows);
    }
    times.sort();
    println!(
        "{file}: {follow} of {cases} follow; median {:?}, slowest {:?}",
        times[cases / 2],
        times[cases - 1]
    );
    assert!(0 < follow && follow < cases);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn on_pizza() {
    agrees_on("ontologies/pizza.owl");
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn on_gist() {
    agrees_on("field/gist/gistCore.ttl");
}
