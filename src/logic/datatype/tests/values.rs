use super::*;
use crate::logic::Symbols;
use crate::logic::datatype::number::MAX_DIGITS;

#[test]
fn spellings_in_one_group_are_one_value_and_no_others_are() {
    #[rustfmt::skip]
    let groups: &[&[&str]] = &[
        &["10^integer", "+010^byte", "10.0^decimal", "10.^decimal", "20/2^owl:rational"],
        &["0^integer", "-0^nonNegativeInteger", "-.0^decimal", "0/7^owl:rational"],
        &["-.5^decimal", "-1/2^owl:rational"],
        &["1/3^owl:rational", "+2/06^owl:rational"],
        &["0.33333333333333333333333333^decimal"],
        &["1000000000000000000000000000000000000000001^integer"],
        &["1000000000000000000000000000000000000000002^integer"],
        &["10^double", "1.0E1^double"], &["10^float"],
        &["0^double"], &["-0^double", "-1e-999^double"], &["NaN^double"], &["NaN^float"],
        &["INF^float", "+INF^float", "1e39^float"], &["-INF^float"],
        &["16777216^float", "16777217^float"],
        &["A7", "A7^token", "A7^NCName", "A7@^rdf:PlainLiteral"], &["A7^anyURI"], &[" A7"],
        &["A7@en-GB", "A7@EN-gb^rdf:PlainLiteral"],
        &["true^boolean", "1^boolean"],
        &["0a0b^hexBinary", "0A0B^hexBinary"], &["Cgs=^base64Binary", "C g s =^base64Binary"],
        &["2000-01-02T00:00:00Z^dateTimeStamp", "2000-01-01T24:00:00.0-00:00^dateTime"],
        &["2000-01-02T01:00:00+01:00^dateTime"], &["2000-01-02T00:00:00^dateTime"],
        &["P1D^duration", "PT24H^dayTimeDuration"], &["P12M^yearMonthDuration", "P1Y^duration"],
    ];
    let all = || {
        let numbered = groups.iter().enumerate();
        numbered.flat_map(|(group, texts)| texts.iter().map(move |text| (group, text)))
    };
    for (i, left) in all() {
        for (j, right) in all() {
            let same = value(left).is_same(&value(right));
            assert_eq!(same, Some(i == j), "{left} {right}");
        }
        assert_eq!(Value::of(&value(left).canonical().unwrap()), value(left));
    }
}

#[test]
fn an_ill_formed_literal_has_no_known_value() {
    #[rustfmt::skip]
    let texts = [
        "300^byte", "-1^unsignedInt", "0^positiveInteger", "1.5^integer", "1.0^integer", " 1^int",
        "1_0^integer", "^integer", "+-1^integer", ".^decimal", ".-5^decimal", "1e1^decimal",
        "1.2.3^decimal", "1/0^owl:rational", "1/+2^owl:rational", "1/-2^owl:rational",
        "1^owl:rational", "1^owl:real", "inf^double", "Infinity^float", "-NaN^double", "1e^double",
        "TRUE^boolean", "a  b^token", "a\tb^normalizedString", "1a^Name", "a:b^NCName", "^NMTOKEN",
        "abcdefghi^language", "a\0", "a@en_US", "a^rdf:PlainLiteral", "a^rdf:langString",
        "0^hexBinary", "+1^hexBinary", "é^hexBinary", "Cgs^base64Binary", "Cgt=^base64Binary",
        "2000-01-01T00:00:00^dateTimeStamp", "2001-02-29T00:00:00^dateTime", "2000-01-01^dateTime",
        "2000-01-01T00:00:00+15:00^dateTime", "P1Y^dayTimeDuration", "P0D^yearMonthDuration",
    ];
    for text in texts {
        assert!(value(text).is_ill_formed(), "{text}");
        assert!(Datatype::all().all(|datatype| value(text).is_in(datatype).is_none()));
    }
    assert_eq!(value("300^byte").is_same(&value("300^int")), None);
    assert_eq!(value("300^byte").is_same(&value("300")), Some(false));
}

#[test]
fn the_longest_numbers_are_told_apart() {
    // Neighbours in the Fibonacci sequence give fractions that are very close.
    let (mut a, mut b) = (dashu_int::IBig::ONE, dashu_int::IBig::ONE);
    while (&a + &b).to_string().len() <= MAX_DIGITS {
        (a, b) = (b.clone(), a + b);
    }
    let near = [format!("{b}/{a}"), format!("{a}/{}", &b - &a)].map(|t| t + "^owl:rational");
    let range = one_of(&[&near[0], &near[1]]);
    assert!(range.is_surely_within(&whole("owl:rational")));
    assert!(!range.is_surely_within(&one_of(&[&near[0]])));
    assert!(value(&format!("{b}0^integer")).is_opaque());
}

#[test]
fn a_value_is_printed_alike_whichever_spelling_data_has_first() {
    for order in [["5^int", "5.0^decimal"], ["5.0^decimal", "5^int"]] {
        let symbols = Symbols::default();
        for given in order.map(literal) {
            let term = symbols.literal_as_spelt(&given);
            assert_eq!(symbols.term_text(term), given.to_string());
            let printed = symbols.term_text(symbols.by_value(term));
            assert_eq!(printed, literal("5^integer").to_string());
        }
    }
}

#[test]
fn data_keeps_its_spelling_when_a_query_has_another() {
    let symbols = Symbols::default();
    let data = symbols.literal_as_spelt(&literal("5^integer"));
    assert_eq!(symbols.literal(&literal("5^int")), symbols.by_value(data));
    assert_eq!(symbols.term_text(data), literal("5^integer").to_string());
}
