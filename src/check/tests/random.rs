//! What the seeded property tests share. `LACUNA_CASES` and `LACUNA_SEED` run more cases, or others.

use std::cell::Cell as Counter;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

use super::Bench;
use super::generate::{self, Axiom, Fact, Language};

pub const HORN: Language = Language {
    equality: false,
    disjunction: false,
};
pub const EQUALITY: Language = Language {
    equality: true,
    disjunction: false,
};
pub const DISJUNCTION: Language = Language {
    equality: false,
    disjunction: true,
};
pub const EVERYTHING: Language = Language {
    equality: true,
    disjunction: true,
};

pub const DEPTH: u8 = 4;

pub fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> TestCaseResult) {
    let number = |name: &str| {
        std::env::var(name)
            .ok()
            .map(|text| text.parse::<u32>().unwrap())
    };
    let config = Config {
        cases: number("LACUNA_CASES").unwrap_or(cases),
        rng_seed: RngSeed::Fixed(number("LACUNA_SEED").unwrap_or(1).into()),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..Config::default()
    };
    if let Err(failure) = TestRunner::new(config).run(&strategy, test) {
        panic!(
            "{}",
            failure
                .to_string()
                .split("; minimal failing input")
                .next()
                .unwrap()
        );
    }
}

/// Budgets are cut so that the rare TBox with no end to its rewriting does not slow the tests.
pub fn bench(tbox: &[Axiom]) -> Bench {
    Bench::of(&generate::tbox_text(tbox)).with(|options| {
        options.limits.max_steps = 2;
        options.limits.max_search = 100;
    })
}

pub fn count(counter: &Counter<usize>, happened: bool) {
    counter.set(counter.get() + usize::from(happened));
}

pub fn turtle(abox: &[Fact]) -> String {
    abox.iter().map(Fact::turtle).collect()
}
