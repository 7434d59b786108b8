use super::*;

fn xsd(name: &str) -> Range {
    Range::Datatype(format!("{XSD}{name}"))
}

fn integers(facet: &str, bound: i64) -> Range {
    Range::Restricted(
        format!("{XSD}integer"),
        vec![Facet {
            name: facet.into(),
            bound: bound.into(),
        }],
    )
}

#[test]
fn containment_follows_values_not_spelling() {
    let one = Literal::new_typed_literal("1.0", oxrdf::vocab::xsd::DECIMAL);
    assert_eq!(xsd("positiveInteger").contains(&one), Some(true));
    assert_eq!(xsd("negativeInteger").contains(&one), Some(false));
    assert_eq!(xsd("double").contains(&one), Some(false));
    assert_eq!(Range::Datatype("http://e/own".into()).contains(&one), None);
}

#[test]
fn subsets_are_claimed_only_when_true() {
    assert!(xsd("int").is_surely_within(&xsd("decimal")));
    assert!(integers("minExclusive", 17).is_surely_within(&integers("minInclusive", 18)));
    assert!(!integers("minInclusive", 17).is_surely_within(&integers("minInclusive", 18)));
    assert!(!xsd("long").is_surely_within(&xsd("int")));
    assert!(!xsd("string").is_surely_within(&Range::OneOf(vec!["text1".into()])));
    assert!(!xsd("string").is_surely_within(&xsd("token")));
    let common = [
        "string", "decimal", "double", "float", "boolean", "dateTime", "date", "anyURI",
    ]
    .map(xsd);
    let with_tags = common
        .into_iter()
        .chain([Range::Datatype(PLAIN_LITERAL.into())])
        .collect();
    assert!(!Range::everything().is_surely_within(&Range::Or(with_tags)));
}

#[test]
fn small_datatypes_are_not_roomy() {
    for (name, roomy) in [
        ("string", true),
        ("int", true),
        ("date", true),
        ("byte", false),
        ("boolean", false),
    ] {
        assert_eq!(xsd(name).is_surely_roomy(), roomy, "{name}");
    }
}

#[test]
fn a_narrow_range_has_a_candidate() {
    let range = Range::intersection([integers("minExclusive", 40), integers("maxExclusive", 42)]);
    let inside: Vec<_> = range
        .candidates(0)
        .into_iter()
        .filter(|c| range.contains(c) == Some(true))
        .collect();
    assert_eq!(inside[0].value(), "41");
}
