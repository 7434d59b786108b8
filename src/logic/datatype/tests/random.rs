//! Seeded random ranges, against a pool of literals and against the grammars of XML Schema.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use regex::Regex;

use super::*;

/// Each row has the literals of one datatype, which can also bound it.
#[rustfmt::skip]
const POOL: [(&str, &[&str]); 12] = [
    ("integer", &[
        "0", "1", "2", "3", "-1", "-2", "127", "128", "-129", "255", "256", "40000", "65536",
        "2147483648", "-2147483649", "4294967296", "9223372036854775808", "18446744073709551616",
        "-170141183460469231731687303715884105729",
    ]),
    ("decimal", &["0.1", "0.5", "0.50000000000000000000001", "1.5", "-0.001", "2.0", "127.5"]),
    ("owl:rational", &["1/3", "2/3", "-1/7", "4/3", "1000/3"]),
    ("double", &[
        "0", "-0", "5e-324", "1", "1.0000000000000002", "1.5", "-2", "1.7976931348623157e308", "INF",
        "-INF", "NaN",
    ]),
    ("float", &["0", "-0", "1", "2.5", "16777216", "16777218", "3.4028235e38", "INF", "-INF", "NaN"]),
    ("dateTime", &[
        "2000-01-01T12:00:00Z", "2000-01-01T13:00:00+01:00", "2000-01-01T12:00:00",
        "0001-01-01T00:00:00.5-14:00", "-0044-03-15T00:00:00.25", "9999-12-31T23:59:59Z",
    ]),
    ("string", &[
        "", "a", "b", ":", " ", "\n", "_", "1", "!", "aa", "a1", "a b", "aaa", "a  b", "text1",
        "va", "en-gb", "é:é",
    ]),
    ("rdf:PlainLiteral", &["@en", "a@de", "aaa@en", "aa@en-gb", "text1@en"]),
    ("anyURI", &["", "a", "aaa", "http://e/"]),
    ("hexBinary", &["", "61", "00FF", "00000001"]),
    ("boolean", &["true", "false"]),
    ("duration", &["PT0S", "P1D", "P1M", "-P1Y2DT3S"]),
];

fn pool() -> Vec<Literal> {
    let row = |(name, texts): (&'static str, &'static [&str])| {
        texts.iter().map(move |t| literal(&format!("{t}^{name}")))
    };
    let others = [
        "^base64Binary",
        "YQ==^base64Binary",
        "2000-01-01^date",
        "a^rdf:XMLLiteral",
    ];
    POOL.into_iter()
        .flat_map(row)
        .chain(others.map(literal))
        .collect()
}

fn range() -> impl Strategy<Value = Range> {
    let datatypes: Vec<_> = Datatype::all().map(|d| Range::Datatype(d.iri())).collect();
    let orders = [
        "minInclusive",
        "maxInclusive",
        "minExclusive",
        "maxExclusive",
    ];
    let mut restrictions = Vec::new();
    for (name, bounds) in &POOL[..6] {
        for bound in bounds.iter().map(|bound| format!("{bound}^{name}")) {
            restrictions.extend(orders.map(|facet| restricted(name, &[(facet, &bound)])));
        }
    }
    let mut on_texts = Vec::new();
    for name in ["string", "Name", "rdf:PlainLiteral", "anyURI", "hexBinary"] {
        for facet in ["length", "minLength", "maxLength"] {
            on_texts.extend(["0^int", "1^int", "3^int"].map(|n| restricted(name, &[(facet, n)])));
        }
        on_texts.push(restricted(name, &[("pattern", "[a-z]+\\d?")]));
    }
    on_texts.push(restricted("rdf:PlainLiteral", &[("langRange", "de")]));
    let leaf = prop_oneof![
        select(datatypes),
        select(restrictions),
        select(on_texts),
        prop::collection::vec(select(pool()), 1..4).prop_map(Range::OneOf),
    ];
    leaf.prop_recursive(3, 8, 3, |part| {
        prop_oneof![
            prop::collection::vec(part.clone(), 2..4).prop_map(Range::intersection),
            prop::collection::vec(part.clone(), 2..4).prop_map(Range::Or),
            part.prop_map(Range::complement),
        ]
    })
}

fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let checked = TestRunner::new(config).run(&strategy, |case| {
        test(case);
        Ok(())
    });
    checked.unwrap();
}

#[test]
fn no_literal_refutes_a_sure_answer() {
    let values: Vec<Value> = pool().iter().map(Value::of).collect();
    assert!(!values.iter().any(Value::is_opaque));
    for_all(1_000, (range(), range()), |(left, right)| {
        let (is_empty, is_within) = (left.is_surely_empty(), left.is_surely_within(&right));
        let (left, right) = (ValueSet::of(&left), ValueSet::of(&right));
        for value in values.iter().filter(|v| left.contains(v) == Some(true)) {
            assert!(!is_empty, "{value:?}");
            assert!(
                !is_within || right.contains(value) == Some(true),
                "{value:?}"
            );
        }
    });
}

#[test]
fn every_value_is_like_some_region() {
    let values: Vec<Value> = pool().iter().map(Value::of).collect();
    for_all(300, prop::collection::vec(range(), 4), |ranges| {
        let sets: Vec<_> = ranges.iter().map(ValueSet::of).collect();
        let regions = ValueSet::of(&Range::Or(ranges)).regions(0);
        let answers: Vec<Vec<_>> = regions
            .iter()
            .map(|region| sets.iter().map(|set| region.is_within(set)).collect())
            .collect();
        for value in &values {
            let own: Vec<_> = sets.iter().map(|set| set.contains(value)).collect();
            let fits =
                |row: &Vec<Option<bool>>| row.iter().zip(&own).all(|(a, b)| a.is_none() || a == b);
            assert!(answers.iter().any(fits), "{value:?}");
        }
    });
}

/// By the productions of XML Schema, with names in ASCII or Latin letters.
fn is_well_formed(literal: &Literal) -> bool {
    static GRAMMARS: LazyLock<Vec<(&str, Regex)>> = LazyLock::new(|| {
        let (year, month, day) = ("-?[0-9]{4,}", "(0[1-9]|1[0-2])", "(0[1-9]|[12][0-9]|3[01])");
        let time = r"([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?";
        let zone = "(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])";
        let decimal = r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)";
        let day_time = "([0-9]+D)?(T([0-9]+H)?([0-9]+M)?([0-9.]+S)?)?";
        let b64 = "[A-Za-z0-9+/]";
        let grammars = [
            (
                "string langString PlainLiteral XMLLiteral",
                "(?s).*".to_owned(),
            ),
            ("normalizedString", "[^\t\n\r]*".to_owned()),
            ("token anyURI", "([^ \t\n\r]+( [^ \t\n\r]+)*)?".to_owned()),
            ("NMTOKEN", "[-.0-9:_A-Za-zé]+".to_owned()),
            ("Name", "[:_A-Za-zé][-.0-9:_A-Za-zé]*".to_owned()),
            ("NCName", "[_A-Za-zé][-.0-9_A-Za-zé]*".to_owned()),
            ("language", "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*".to_owned()),
            ("integer", "[+-]?[0-9]+".to_owned()),
            ("nonNegativeInteger", "[0-9]+".to_owned()),
            ("positiveInteger", "[1-9][0-9]*".to_owned()),
            ("nonPositiveInteger", "0|-[0-9]+".to_owned()),
            ("negativeInteger", "-[1-9][0-9]*".to_owned()),
            ("decimal", decimal.to_owned()),
            ("rational", "[+-]?[0-9]+/[1-9][0-9]*".to_owned()),
            (
                "double float",
                format!("{decimal}([Ee][+-]?[0-9]+)?|-?INF|NaN"),
            ),
            ("boolean", "true|false|1|0".to_owned()),
            ("hexBinary", "([0-9a-fA-F]{2})*".to_owned()),
            (
                "base64Binary",
                format!("({b64}{{4}})*({b64}{{2}}[AEIMQUYcgkosw048]=|{b64}[AQgw]==)?"),
            ),
            ("dateTime", format!("{year}-{month}-{day}T{time}{zone}?")),
            (
                "dateTimeStamp",
                format!("{year}-{month}-{day}T{time}{zone}"),
            ),
            ("date", format!("{year}-{month}-{day}{zone}?")),
            ("time", time.to_owned()),
            ("gYear", year.to_owned()),
            ("gYearMonth", format!("{year}-{month}")),
            ("gMonth", format!("--{month}")),
            ("gMonthDay", format!("--{month}-{day}")),
            ("gDay", format!("---{day}")),
            ("duration", format!("-?P([0-9]+Y)?([0-9]+M)?{day_time}")),
            ("dayTimeDuration", format!("-?P{day_time}")),
            (
                "yearMonthDuration",
                "-?P([0-9]+Y([0-9]+M)?|[0-9]+M)".to_owned(),
            ),
        ];
        let compile = |(names, grammar)| (names, Regex::new(&format!("^({grammar})$")).unwrap());
        grammars.into_iter().map(compile).collect()
    });
    let text = literal.value();
    match literal.datatype().as_str().rsplit('#').next().unwrap() {
        "long" => text.parse::<i64>().is_ok(),
        "int" => text.parse::<i32>().is_ok(),
        "short" => text.parse::<i16>().is_ok(),
        "byte" => text.parse::<i8>().is_ok(),
        "unsignedLong" => text.parse::<u64>().is_ok(),
        "unsignedInt" => text.parse::<u32>().is_ok(),
        "unsignedShort" => text.parse::<u16>().is_ok(),
        "unsignedByte" => text.parse::<u8>().is_ok(),
        name => GRAMMARS
            .iter()
            .any(|(names, grammar)| names.split(' ').any(|n| n == name) && grammar.is_match(text)),
    }
}

#[test]
fn every_candidate_is_well_formed_in_every_spelling() {
    for_all(200, (range(), 0..200_usize), |(range, n)| {
        for candidate in ValueSet::of(&range).candidates(n) {
            assert!(is_well_formed(&candidate), "{candidate}");
            let value = Value::of(&candidate);
            for spelt in Datatype::all().filter_map(|datatype| value.spelt_as(datatype)) {
                assert!(is_well_formed(&spelt), "{spelt}");
                assert_eq!(Value::of(&spelt), value);
            }
        }
    });
}

#[test]
fn a_filter_errs_only_in_its_own_direction() {
    let pool = pool();
    let cells = pool
        .iter()
        .enumerate()
        .map(|(at, it)| format!("({at} {it})"));
    let table = format!("VALUES (?at ?v) {{ {} }}", String::from_iter(cells));
    let passing = |range: &Range, certainty| {
        let text = format!(
            "SELECT ?at {{ {table} FILTER({}) }}",
            range.sparql("?v", certainty)
        );
        let query = spargebra::SparqlParser::new().parse_query(&text).unwrap();
        let (evaluator, nothing) = (spareval::QueryEvaluator::new(), oxrdf::Dataset::new());
        let spareval::QueryResults::Solutions(rows) =
            evaluator.prepare(&query).execute(&nothing).unwrap()
        else {
            panic!("it is a SELECT query");
        };
        let place = |row: spareval::QuerySolution| {
            Literal::try_from(row[0].clone())
                .unwrap()
                .value()
                .parse()
                .unwrap()
        };
        Vec::<usize>::from_iter(rows.map(Result::unwrap).map(place))
    };
    let (members, sure) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    for_all(400, range(), |range| {
        let [surely, possibly] =
            [Certainty::Surely, Certainty::Possibly].map(|it| passing(&range, it));
        let set = ValueSet::of(&range);
        for (at, literal) in pool.iter().enumerate() {
            match set.contains(&Value::of(literal)) {
                Some(true) => {
                    assert!(possibly.contains(&at), "{literal} is in {}", range.text());
                    members.set(members.get() + 1);
                    sure.set(sure.get() + usize::from(surely.contains(&at)));
                }
                Some(false) => assert!(
                    !surely.contains(&at),
                    "{literal} is not in {}",
                    range.text()
                ),
                None => {}
            }
        }
    });
    assert!(
        sure.get() * 10 > members.get() * 7,
        "{sure:?} of {members:?}"
    );
}
