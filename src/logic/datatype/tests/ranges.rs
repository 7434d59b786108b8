use super::*;

fn assert_contains(range: &Range, inside: &[&str], outside: &[&str], unknown: &[&str]) {
    let set = ValueSet::of(range);
    for (texts, expected) in [
        (inside, Some(true)),
        (outside, Some(false)),
        (unknown, None),
    ] {
        for text in texts {
            let found = set.contains(&value(text));
            assert_eq!(found, expected, "{text} in {}", range.text());
        }
    }
}

#[test]
fn containment_follows_values_not_spelling() {
    let third = "1/3^owl:rational";
    assert_contains(
        &whole("byte"),
        &["1.0^decimal"],
        &["128^int", "1^double"],
        &["300^byte"],
    );
    assert_contains(&whole("decimal"), &["1/8^owl:rational"], &[third], &[]);
    assert_contains(&whole("owl:real"), &[third], &["1^float"], &[]);
    assert_contains(&whole("token"), &["A7", "a b", ""], &[" a", "a@en"], &[]);
    assert_contains(&whole("http://e/own"), &["a^http://e/own"], &[], &["1^int"]);
}

#[test]
fn order_facets_go_by_equality_and_lists_by_identity() {
    let from_zero = restricted("double", &[("minInclusive", "0^double")]);
    assert_contains(
        &from_zero,
        &["-0^double", "INF^double"],
        &["NaN^double", "1^int"],
        &[],
    );
    assert_contains(
        &one_of(&["0^double", "NaN^double"]),
        &["NaN^double"],
        &["-0^double"],
        &[],
    );
    let (noon, elsewhere) = (
        "2000-01-01T12:00:00Z^dateTime",
        "2000-01-01T13:00:00+01:00^dateTime",
    );
    assert_contains(
        &restricted("dateTime", &[("minInclusive", noon)]),
        &[elsewhere, "2000-01-02T02:00:01^dateTime"],
        &["2000-01-02T02:00:00^dateTime"],
        &[],
    );
    assert_contains(&one_of(&[noon]), &[], &[elsewhere], &[]);
    let mismatched = restricted("double", &[("minInclusive", "0^integer")]);
    assert_contains(&mismatched, &[], &["1^int"], &["1^double"]);
}

#[test]
fn lengths_count_characters_or_octets() {
    let two = [("length", "2^integer")];
    assert_contains(
        &restricted("rdf:PlainLiteral", &two),
        &["é😀", "ab@en"],
        &["a"],
        &[],
    );
    assert_contains(
        &restricted("hexBinary", &two),
        &["0A0B^hexBinary"],
        &["0A^hexBinary"],
        &[],
    );
}

#[test]
fn language_ranges_match_whole_subtags() {
    let range = |range| restricted("rdf:PlainLiteral", &[("langRange", range)]);
    assert_contains(&range("EN"), &["a@en", "a@en-gb"], &["a@eng", "a"], &[]);
    assert_contains(&range("*"), &["a@fr"], &["a"], &[]);
    assert_contains(&range("de-DE"), &["a@de-de"], &["a@de"], &["a@de-latn-de"]);
}

#[test]
fn patterns_are_those_of_xml_schema() {
    let range = |pattern: &str| {
        let (name, bound) = ("pattern".to_owned(), pattern.into());
        Range::Restricted(iri("string"), vec![Facet { name, bound }])
    };
    for (pattern, inside, outside) in [
        ("a|b", "b", "ab"),
        ("a$", "a$", "a"),
        ("[A-Z]{2}\\d+", "AB٣", "AB"),
        ("[a-z-[aeiou]]", "b", "e"),
        ("[^a-c-[x]]", "d", "x"),
        ("[+-]?[a&&b]", "-&", "-c"),
        ("\\i\\c*", "_a-1", "1a"),
        ("\\w\\W", "+_", "_+"),
        ("\\p{Lu}\\P{L}.", "É1 ", "É1\r"),
        ("(\\s\\S){1,2}", " \u{A0}", "\u{A0} "),
    ] {
        assert_contains(&range(pattern), &[inside], &[outside], &[]);
        assert!(ValueSet::of(&range(pattern)).has_literal(), "{pattern}");
    }
    for pattern in [
        "\\p{IsGreek}",
        "(?i)a",
        "a*?",
        "a)(b",
        "[a",
        "[]",
        "\\b",
        "a{9999999999}",
    ] {
        assert_contains(&range(pattern), &[], &[], &["a"]);
    }
}

#[test]
fn subsets_are_claimed_only_when_true() {
    let from = |name, facet, bound| restricted(name, &[(facet, bound)]);
    let stamp = "2000-01-01T12:00:00Z^dateTime";
    for (narrow, wide) in [
        (whole("int"), whole("long")),
        (whole("integer"), whole("decimal")),
        (whole("decimal"), whole("owl:rational")),
        (whole("owl:rational"), whole("owl:real")),
        (whole("language"), whole("NCName")),
        (whole("string"), whole("rdf:PlainLiteral")),
        (whole("dateTimeStamp"), whole("dateTime")),
        (whole("hexBinary"), whole("base64Binary").complement()),
        (one_of(&["text1"]), whole("string")),
        (one_of(&[stamp]), whole("dateTimeStamp")),
        (from("string", "pattern", "a*"), whole("string")),
        (
            from("string", "length", "2^int"),
            from("string", "maxLength", "2^int"),
        ),
        (
            from("double", "maxInclusive", "INF^double"),
            whole("double"),
        ),
        (
            from("integer", "minExclusive", "17^int"),
            from("decimal", "minInclusive", "18^int"),
        ),
        (
            Range::Or(Datatype::all().map(|d| Range::Datatype(d.iri())).collect()),
            Range::everything(),
        ),
    ] {
        assert!(narrow.is_surely_within(&wide), "{}", narrow.text());
        assert!(!wide.is_surely_within(&narrow), "{}", wide.text());
    }
}

#[test]
fn small_datatypes_are_not_roomy() {
    for name in ["string", "language", "int", "date", "owl:real", "hexBinary"] {
        assert!(whole(name).is_surely_roomy(), "{name}");
    }
    for name in ["byte", "unsignedShort", "boolean", "gDay", "http://e/own"] {
        assert!(!whole(name).is_surely_roomy(), "{name}");
    }
    let zero = Range::intersection(["nonNegativeInteger", "nonPositiveInteger"].map(whole));
    assert!(!zero.is_surely_roomy());
}

#[test]
fn a_narrow_range_has_a_literal() {
    let between =
        |name, low, high| restricted(name, &[("minExclusive", low), ("maxExclusive", high)]);
    for range in [
        between("integer", "40^int", "42^int"),
        between(
            "decimal",
            "1/3^owl:rational",
            "0.3333333333333333333334^decimal",
        ),
        between("float", "16777216^float", "16777220^float"),
        between(
            "dateTime",
            "2000-01-01T00:00:00^dateTime",
            "2000-01-01T00:00:02^dateTime",
        ),
        restricted("double", &[("minInclusive", "INF^double")]),
        restricted("language", &[("length", "16^int")]),
        restricted(
            "rdf:PlainLiteral",
            &[("langRange", "de"), ("length", "2^int")],
        ),
        Range::intersection([whole("Name"), whole("NCName").complement()]),
    ] {
        assert!(ValueSet::of(&range).has_literal(), "{}", range.text());
    }
    assert!(between("float", "16777216^float", "16777218^float").is_surely_empty());
}
