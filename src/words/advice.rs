//! What a sentence can send the user to. The terminal names flags and commands; the window, its own places.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OptionName {
    Timeout,
    MaxRules,
    MaxSteps,
    MaxTests,
    MaxSearch,
    StartTimeout,
    AutomaticSuite,
    FullSuite,
    NamedOnly,
    SameAs,
    OtherData,
}

impl OptionName {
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
            Self::SameAs => ["--same-as", "It may hold owl:sameAs"],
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

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Advice {
    /// Names the option.
    Option(OptionName),
    /// Tells the user to use it.
    SwitchOn(OptionName),
    /// Adds no words, only a way to it.
    SeeOption(OptionName),
    /// Where the sentence goes on to say where the unread parts are listed.
    ListUnread,
    SeeUnread,
    /// The IRIs of the imports that are missing.
    SettleImports(Vec<String>),
    ListReasoners,
    Install(String),
}

impl Advice {
    pub fn in_terminal(&self) -> String {
        match self {
            Self::Option(option) => option.flag().to_owned(),
            Self::SwitchOn(option) => format!("pass {}", option.flag()),
            Self::ListUnread => "; inspect lists them".to_owned(),
            Self::SettleImports(iris) => {
                let flag = |iri: &String| format!("--exclude-import {}", shell_words::quote(iri));
                let flags: Vec<String> = iris.iter().map(flag).collect();
                format!(
                    " Pass --import IRI=FILE or --download-imports, or to go on without: {}",
                    flags.join(" ")
                )
            }
            Self::ListReasoners => "; `lacuna reasoners` lists them".to_owned(),
            Self::Install(name) => format!("run `lacuna reasoners install {name}`"),
            Self::SeeOption(_) | Self::SeeUnread => String::new(),
        }
    }

    /// The window shows a link beside it.
    pub fn in_window(&self) -> String {
        match self {
            Self::Option(option) => format!("the option “{}”", option.title()),
            Self::SwitchOn(option) => format!("switch on the option “{}”", option.title()),
            Self::Install(name) => format!("install {name} under Reasoners"),
            Self::SeeOption(_)
            | Self::ListUnread
            | Self::SeeUnread
            | Self::SettleImports(_)
            | Self::ListReasoners => String::new(),
        }
    }
}
