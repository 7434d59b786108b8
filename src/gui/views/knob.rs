//! The options that a reason can send the user to, by their flags and by their names in the window.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::gui) enum Knob {
    Timeout,
    MaxRules,
    MaxSteps,
    MaxTests,
    MaxSearch,
    StartTimeout,
    AutomaticSuite,
    FullSuite,
    NamedOnly,
    OtherData,
}

impl Knob {
    pub const ALL: [Self; 10] = [
        Self::Timeout,
        Self::MaxRules,
        Self::MaxSteps,
        Self::MaxTests,
        Self::MaxSearch,
        Self::StartTimeout,
        Self::AutomaticSuite,
        Self::FullSuite,
        Self::NamedOnly,
        Self::OtherData,
    ];

    const fn words(self) -> [&'static str; 2] {
        match self {
            Self::Timeout => ["--timeout", "Seconds for one test"],
            Self::MaxRules => ["--max-rules", "Rules in one rewriting"],
            Self::MaxSteps => ["--max-steps", "Millions of steps for one stage"],
            Self::MaxTests => ["--max-tests", "Tests for one query"],
            Self::MaxSearch => ["--max-search", "Tries to find a counterexample"],
            Self::StartTimeout => ["--start-timeout", "Seconds for an engine to start"],
            Self::AutomaticSuite => ["--suite auto", "Automatic choice of tests"],
            Self::FullSuite => [
                "--suite full",
                "Also every way to merge a pattern's individuals",
            ],
            Self::NamedOnly => [
                "--named-only",
                "Every variable stands for a named individual",
            ],
            Self::OtherData => [
                "--allow-other-data",
                "Test a store although it holds other data",
            ],
        }
    }

    pub const fn flag(self) -> &'static str {
        self.words()[0]
    }

    pub const fn title(self) -> &'static str {
        self.words()[1]
    }
}
