//! Generated data, judged by reading it back as a user's data.

use super::*;
use crate::explain::generate::{Order, Recipe};

const SCHOOL: &str = "SubClassOf(:Graduate ObjectSomeValuesFrom(:takes :Course)) \
    SubClassOf(ObjectSomeValuesFrom(:takes :Course) :Student) DisjointClasses(:Student :Course) \
    SubClassOf(:Pupil :Student) SubClassOf(:Guest ObjectUnionOf(:Pupil :Graduate))";

const STUDENT: &str = "Q(?x) <- Student(?x)";

impl Bench {
    fn recipe(&self, query: &str, size: u64, seed: u64) -> Option<Recipe> {
        let order = Order {
            size,
            seed,
            times: Some(3),
        };
        self.analysis
            .recipe(&self.queries(&[query]), &owned(&["rl"]), order, &self.run())
            .ok()
    }
}

fn text(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn data(recipe: &Recipe) -> String {
    text(|out| recipe.write_data(out, &Cancel::default(), &|_| {}))
}

#[test]
fn it_has_the_size_the_gaps_and_the_answers_that_it_states() {
    let bench = Bench::new(SCHOOL);
    let recipe = bench.recipe(STUDENT, 500, 1).unwrap();
    let (data, expected) = (data(&recipe), &recipe.expected[0]);
    assert_eq!((data.lines().count(), recipe.size()), (500, 500));
    let gaps = recipe.parts.iter().filter(|it| it.gap.is_some()).count();
    assert_eq!((gaps, recipe.unplanted, expected.is_exact), (2, 0, true));

    let check = bench.check_data(&bench.data(&data), &[STUDENT], &["rl"]);
    let (query, answers) = (
        &check.queries[0],
        usize::try_from(recipe.answers(expected)).unwrap(),
    );
    assert_eq!(
        (check.is_consistent, query.certain, &query.lower_bound),
        (Some(true), answers, &None)
    );
    assert_eq!(query.cells[0].returned, Ok(answers - gaps * 3));
    let table = text(|out| recipe.write_answers(expected, out, &Cancel::default()));
    assert_eq!(table.lines().count(), answers + 1);

    let mended = data + &text(|out| recipe.write_missed(out, &Cancel::default()));
    let check = bench.check_data(&bench.data(&mended), &[STUDENT], &["rl"]);
    assert_eq!(check.queries[0].cells[0].returned, Ok(answers));
}

#[test]
fn the_seed_fixes_the_data() {
    let [first, again, other] =
        [1, 1, 2].map(|seed| data(&Bench::new(SCHOOL).recipe(STUDENT, 200, seed).unwrap()));
    assert!(first == again && first != other.replace("data/2/", "data/1/"));
}

#[test]
fn on_random_ontologies_it_is_consistent_and_has_the_stated_answers() {
    let mut exact = 0;
    for seed in 0..60 {
        let (bench, query) = random(seed);
        let Some(recipe) = bench.recipe(&query, 80, seed) else {
            continue;
        };
        let check = bench.check_data(&bench.data(&data(&recipe)), &[&query], &[]);
        assert_ne!(check.is_consistent, Some(false), "seed {seed}");
        let (expected, counted) = (&recipe.expected[0], &check.queries[0]);
        if expected.is_exact && counted.lower_bound.is_none() {
            assert_eq!(
                recipe.answers(expected),
                counted.certain as u64,
                "seed {seed}"
            );
            exact += 1;
        }
    }
    assert!(exact > 30, "{exact}");
}
