//! Blame follows what an engine claims, under whatever name it is set up.

use super::*;
use crate::folders::Folders;
use crate::registry::{SetUp, Settings};

fn blame(bench: &Bench, example: &Counterexample, reasoner: &str) -> Blame {
    bench.explain(example, reasoner).missed.unwrap().blame
}

#[test]
fn a_set_up_is_blamed_as_its_engine_is() {
    let mut bench = Bench::file("tests/cases/students.ofn");
    let home = tempfile::tempdir().unwrap();
    bench.engines.folders = Folders::under(home.path());
    let mine = SetUp {
        name: "mine".into(),
        ..SetUp::bare("reasonable")
    };
    let settings = Settings {
        reasoners: vec![mine],
    };
    settings.save(&bench.engines.folders).unwrap();
    let results = bench.check(&["Q(?x) <- St(?x)"], &["mine"]);
    let example = &results[0].cells[0].counterexamples()[0];
    // An engine with no claims would get `Blame::Unknown`.
    assert_eq!(blame(&bench, example, "mine"), Blame::Limit);
    assert_eq!(blame(&bench, example, "reasonable"), Blame::Limit);
}
