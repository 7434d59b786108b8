use super::*;
use crate::explain::why::{Answer, Refusal, Why};

const STUDENTS: &str = "SubClassOf(:Graduate ObjectSomeValuesFrom(:takes :Course)) \
    EquivalentClasses(:Student ObjectSomeValuesFrom(:takes :Course)) DisjointClasses(:Student :Course)";

impl Bench {
    fn why(&self, fact: &str, data: &str, reasoners: &[&str]) -> Why {
        let data = if data.is_empty() {
            Data::default()
        } else {
            self.data(data)
        };
        self.analysis
            .why(fact, &data, &owned(reasoners), &self.run())
            .unwrap_or_else(|error| panic!("{fact}: {error}"))
    }

    #[track_caller]
    fn refusal(&self, fact: &str, data: &str) -> Refusal {
        match self.why(fact, data, &[]).answer {
            Answer::DoesNotFollow(refusal) => *refusal,
            other => panic!("{other:?}"),
        }
    }

    #[track_caller]
    fn surprises(&self, fact: &str, data: &str) -> Vec<&'static str> {
        self.refusal(fact, data)
            .surprises
            .iter()
            .map(|it| it.kind())
            .collect()
    }

    #[track_caller]
    fn offers(&self, fact: &str, data: &str) -> Vec<String> {
        self.refusal(fact, data)
            .offers
            .iter()
            .map(|it| self.words().offer(it))
            .collect()
    }
}

#[test]
fn a_fact_that_follows_has_a_proof_and_each_reasoner_its_missed_step() {
    let why = Bench::new(STUDENTS).why("Student(ann)", ":ann a :Graduate .", &["rl", "classify"]);
    let Answer::Follows {
        proofs,
        axioms,
        is_inconsistent: false,
    } = &why.answer
    else {
        panic!("{why:?}");
    };
    assert_eq!((proofs.len(), axioms.len()), (1, 2));
    let [rl, classify] = &why.replies[..] else {
        panic!("two replies")
    };
    assert_eq!(
        [&rl.returns, &classify.returns],
        [&Some(Ok(false)), &Some(Ok(true))]
    );
    let missed = rl.explanation.as_ref().unwrap().missed.as_ref().unwrap();
    assert_eq!(missed.kind, StepKind::Unnamed);
}

#[test]
fn a_fact_that_does_not_follow_has_a_world_and_the_least_that_would_give_it() {
    let (bench, data) = (Bench::new(STUDENTS), ":bo :takes :logic .");
    let world = bench.refusal("Student(bo)", data).world.unwrap();
    assert_eq!(
        bench.words().world_lines(&world),
        ["In the data: takes(bo, logic)"]
    );
    assert_eq!(bench.offers("Student(bo)", data), ["Course(logic)"]);
    let excluded = bench.refusal("Student(logic)", ":logic a :Course .");
    assert!(excluded.is_excluded && excluded.offers.is_empty());
}

#[test]
fn the_classic_surprises_are_named() {
    let only = Bench::new("EquivalentClasses(:Vegan ObjectAllValuesFrom(:eats :Plant))");
    assert_eq!(
        only.surprises("Vegan(ann)", ":ann :eats :kale . :kale a :Plant ."),
        ["open-world"]
    );

    let two = Bench::new("EquivalentClasses(:Busy ObjectMinCardinality(2 :has))");
    assert_eq!(
        two.surprises("Busy(ann)", ":ann :has :a, :b ."),
        ["names-may-be-one"]
    );
    assert_eq!(two.surprises("Busy(ann)", ":ann :has :a ."), [""; 0]);

    let subclass = Bench::new("SubClassOf(:Parent ObjectSomeValuesFrom(:child :Person))");
    let data = ":ann :child :bo . :bo a :Person .";
    assert_eq!(
        subclass.surprises("Parent(ann)", data),
        ["subclass-for-definition"]
    );
    assert_eq!(
        subclass.offers("Parent(ann)", data),
        ["Parent EquivalentTo child some Person"]
    );
    assert_eq!(subclass.surprises("Parent(bo)", data), [""; 0]);

    let some = Bench::new(
        "SubClassOf(:Vegan ObjectAllValuesFrom(:eats :Plant)) EquivalentClasses(:Grazer ObjectSomeValuesFrom(:eats :Plant))",
    );
    assert_eq!(
        some.surprises("Vegan SubClassOf Grazer", ""),
        ["only-without-some"]
    );
}

#[test]
fn axioms_of_each_kind_are_settled() {
    let bench = Bench::new(&format!(
        "{STUDENTS} SubObjectPropertyOf(:takes :attends) ObjectPropertyDomain(:attends :Person) \
         InverseObjectProperties(:attends :attendedBy) TransitiveObjectProperty(:partOf) \
         SubClassOf(:Graduate DataSomeValuesFrom(:age DatatypeRestriction(<http://www.w3.org/2001/XMLSchema#integer> \
         <http://www.w3.org/2001/XMLSchema#minInclusive> \"20\"^^<http://www.w3.org/2001/XMLSchema#integer>)))"
    ));
    for (axiom, follows) in [
        ("Graduate SubClassOf Student", true),
        ("Student SubClassOf Graduate", false),
        (
            "Graduate SubClassOf Person and (attends some (Course and not Student))",
            true,
        ),
        ("Graduate SubClassOf attends only Course", false),
        ("Graduate SubClassOf attends min 2 Course", false),
        ("Graduate DisjointWith Course", true),
        ("Person DisjointWith Course", false),
        ("Student EquivalentTo takes some Course", true),
        ("Student EquivalentTo attends some Course", false),
        ("takes Domain Person", true),
        ("takes Range Course", false),
        ("attendedBy Range Person", true),
        ("takes SubPropertyOf attends", true),
        ("attends SubPropertyOf takes", false),
        ("Graduate SubClassOf age some xsd:integer[>= 18]", true),
        ("Graduate SubClassOf age some xsd:integer[>= 21]", false),
    ] {
        assert_eq!(
            bench.why(axiom, "", &[]).follows(),
            Some(follows),
            "{axiom}"
        );
    }
}

#[test]
fn what_follows_from_a_contradiction_is_told_as_that() {
    let why = Bench::new(STUDENTS).why("Graduate(bo)", ":bo a :Student, :Course .", &[]);
    assert!(matches!(
        why.answer,
        Answer::Follows {
            is_inconsistent: true,
            ..
        }
    ));
}

#[test]
fn an_axiom_that_was_not_translated_keeps_a_no_open() {
    let bench = Bench::new(
        "DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:v)) BuiltInAtom(<urn:own:isPrime> Variable(:v))) \
         Head(ClassAtom(:Lucky Variable(:x))))",
    );
    assert_eq!(
        bench.why("Lucky(ann)", ":ann :age 7 .", &[]).follows(),
        None
    );
}
