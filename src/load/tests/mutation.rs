//! Small valid files, damaged at random. Each is read or refused, soon and within bounds.
//! `LACUNA_CASES` and `LACUNA_SEED` run more cases, or others.

use std::sync::mpsc;
use std::time::Duration;

use fastrand::Rng;

use super::*;
use crate::load::{load, load_data};
use crate::normalise::Theory;

/// Far above what any case takes, also on a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);

const SPLICES: [&str; 30] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "\"",
    "'",
    "\"\"\"",
    "\\",
    "#",
    "!",
    ":",
    "_:",
    "&",
    ";",
    ",",
    "=",
    "%",
    "\n",
    " ",
    "é",
    "\u{2003}",
    "😀",
    "4294967296",
    "<!--",
    "]]>",
    "&e;",
];

fn seeds() -> Vec<String> {
    let turtle = ":A a owl:Class; rdfs:subClassOf [owl:onProperty :p; owl:maxCardinality 20], [owl:unionOf (:B :C)] .
        :d a owl:DatatypeProperty, owl:InverseFunctionalProperty; rdfs:subPropertyOf :p; rdfs:coment \"\"\"it's\"\"\" .
        :T owl:onDatatype xsd:int; owl:withRestrictions ([xsd:minInclusive 1]) . :k rdfs:subPropertyOf rdf:type .
        :a a [owl:complementOf :B]; owl:sameAs :A, <http://e/a b> . [a owl:AllDifferent; owl:members (:a :b :c)] .
        [owl:sourceIndividual :a; owl:assertionProperty :p; owl:targetIndividual :b] .";
    let functional = "Prefix(:=<http://e/#>) Ontology(<o> # note
        SubClassOf(Annotation(rdfs:label \"a \\\" b\"@en) :A ObjectUnionOf(ObjectSomeValuesFrom(:p <B>)))
        InverseObjectProperties(ObjectInverseOf(:p) :q) EquivalentClasses(<http://e/a b>)
        DLSafeRule(Body(DataPropertyAtom(:d :a Variable(:v))
        BuiltInAtom(<http://www.w3.org/2003/11/swrlb#lessThan> Variable(:v) \"1.5\"^^xsd:double)) Head(ClassAtom(:A :a))))";
    let manchester = "Prefix: : <http://e/#> Ontology: <o> DataProperty: d ObjectProperty: p
        Class: A SubClassOf: B that p some Self, d some xsd:int[< 5, > 1] and inverse (p) min 2 (C or not D) HasKey: d
        Individual: a Types: A Facts: not p b Rule: d(a, 5) -> A(a)\n# General axioms\nSubClassOf(:A :B)";
    let obo = "format-version: 1.4\nontology: y\nidspace: Y http://e/#\nsubsetdef: s \"S\"\nimport: b.ofn
owl-axioms: Ontology(SubClassOf(<a:A> <a:B>))\n[Term]\nid: Y:A\nname: a\\, b ! c\nsynonym: \"x\" EXACT [Z:1]
intersection_of: Y:B\nintersection_of: r Y:C {cardinality=\"2\", n=\"a,b\"}\nproperty_value: n \"1\" xsd:int
[Typedef]\nid: r\nxref: RO:1\nholds_over_chain: r s\nis_transitive: true\n[Instance]\nid: Y:a\ninstance_of: Y:A";
    vec![
        format!("{TURTLE_PREFIXES}{turtle}"),
        format!("{TURTLE_PREFIXES}:g {{ :A rdfs:subClassOf :B }} GRAPH :h {{ :a a :A; :d \"x\"@en }}"),
        "<a:A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> _:b <a:g> .\n_:b <a:p> \"x\\n\" .".into(),
        r##"{"@context": {"s": "http://www.w3.org/2000/01/rdf-schema#"}, "@graph": [{"@id": "#a b", "s:subClassOf": {"@id": "a:B"}, "s:label": {"@value": "x", "@language": "en"}}]}"##.into(),
        rdf_xml(
            "<!DOCTYPE x [<!-- c --><!ENTITY e 'http://e/#'><!ENTITY f \"&e;B\">]>",
            "<owl:Class rdf:ID='1.0'><rdfs:subClassOf rdf:nodeID='_:genid1'/><rdfs:label><![CDATA[a<b]]></rdfs:label></owl:Class>
             <owl:Class rdf:about='_:genid1'><owl:unionOf rdf:parseType='Collection'><owl:Class rdf:about='&f;'/></owl:unionOf></owl:Class>",
        ),
        owl_xml(
            "<Prefix name='e' IRI='http://e/#'/><SubClassOf><Class abbreviatedIRI='e:A'/><DataHasValue><DataProperty IRI='#d'/><Literal>é</Literal></DataHasValue></SubClassOf>
             <InverseObjectProperties><ObjectInverseOf><ObjectProperty IRI='#p'/></ObjectInverseOf><ObjectProperty IRI='#q r'/></InverseObjectProperties>
             <DLSafeRule><Body/><Head><DataPropertyAtom><DataProperty IRI='#d'/><NamedIndividual IRI='#a'/><Literal>x</Literal></DataPropertyAtom></Head></DLSafeRule>",
        ),
        functional.into(),
        manchester.into(),
        obo.into(),
    ]
}

const CATALOG: &str = "<catalog xml:base='./'><group xml:base='lib/'><rewriteURI uriStartString='urn:b/' rewritePrefix='x/'/></group>
    <uriSuffix uriSuffix='z' uri='b.ofn'/><delegateURI uriStartString='urn:c' catalog='catalog-v001.xml'/>
    <nextCatalog catalog='catalog-v001.xml'/><uri name='urn:b' uri='b%2Eofn'/></catalog>";

/// By bytes, or by words so that more of the results still parse.
fn mutated(seed: &str, rng: &mut Rng) -> Vec<u8> {
    let mut parts: Vec<&[u8]> = match rng.bool() {
        true => seed.as_bytes().chunks(1).collect(),
        false => seed
            .as_bytes()
            .split_inclusive(|it| b" \n>(".contains(it))
            .collect(),
    };
    for _ in 0..rng.usize(1..4) {
        let [at, other] = [(); 2].map(|()| rng.usize(..parts.len()));
        let run = at..parts.len().min(at + rng.usize(1..6));
        match rng.u8(..12) {
            0 => parts.truncate(at + 1),
            1..=2 if run.len() < parts.len() => _ = parts.drain(run),
            3..=4 => parts.swap(at, other),
            5..=6 => parts[at] = parts[other],
            7 => _ = parts.splice(at..at, parts[run].repeat(rng.usize(1..300))),
            _ => parts.insert(at, SPLICES[rng.usize(..SPLICES.len())].as_bytes()),
        }
    }
    parts.concat()
}

/// Whether the file was read.
fn read(folder: &Path, name: &str, bytes: &[u8]) -> bool {
    std::fs::write(folder.join(name), bytes).unwrap();
    let (input, plain) = (folder.join("input"), folder.join("a.ofn"));
    let options = LoadOptions {
        data: vec![input.clone()],
        ..LoadOptions::default()
    };
    let with_data = load(&[plain], &options).unwrap();
    let is_data = load_data(&options.data, &with_data).is_ok();
    match Ontology::load(&[input]) {
        Ok(ontology) => {
            let written = ontology.to_functional().len() + ontology.tbox_ntriples(&[]).len();
            assert!(
                is_data
                    && written + Theory::new(&ontology).rules.len() < 1_000 * (bytes.len() + 100)
            );
            true
        }
        Err(error) => {
            assert!(!error.cause.contains("the parser failed"), "{error}");
            false
        }
    }
}

#[test]
fn a_damaged_file_is_read_or_refused() {
    let number = |name, default: u64| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let mut rng = Rng::with_seed(number("LACUNA_SEED", 1));
    let folder = folder(&[
        ("a.ofn", "Ontology(Import(<urn:b>))"),
        ("b.ofn", "Ontology(<urn:other>)"),
    ]);
    let (cases, received) = mpsc::channel::<(&str, Vec<u8>)>();
    let (finished, outcomes) = mpsc::channel();
    let path = folder.path().to_owned();
    std::thread::spawn(move || {
        for (name, bytes) in received {
            finished.send(read(&path, name, &bytes)).unwrap();
        }
    });
    let run = |name, bytes: Vec<u8>| {
        cases.send((name, bytes.clone())).unwrap();
        let outcome = outcomes.recv_timeout(PATIENCE);
        outcome.unwrap_or_else(|end| panic!("{end}: {}", String::from_utf8_lossy(&bytes)))
    };
    let count = number("LACUNA_CASES", 150);
    for seed in seeds() {
        assert!(run("input", seed.clone().into()), "{seed}");
        let read = (0..count)
            .filter(|_| run("input", mutated(&seed, &mut rng)))
            .count();
        assert!(0 < read && read < count as usize, "{read}: {seed}");
    }
    run("input", b"Ontology(Import(<urn:b>))".into());
    for _ in 0..count {
        assert!(run("catalog-v001.xml", mutated(CATALOG, &mut rng)));
    }
}
