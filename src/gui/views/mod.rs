//! One page of the window each. A view keeps only what the user has chosen in it, and what
//! follows from that; results stay in the store.

mod compare;
mod data;
mod examples;
mod guard;
mod ontology;
mod options;
mod overview;
mod parts;
mod queries;
mod reasoners;
mod repair;
mod rewriting;
mod sandbox;
mod suite;
mod why;

use egui::Ui;

use super::store::{Command, Document, Engines, Messages, Store, Subject, Words, Workers};
use crate::results::{AxiomIndex, Part, Triple};
use crate::words::OptionName;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum View {
    #[default]
    Overview,
    Examples,
    Repair,
    Data,
    Compare,
    Ontology,
    Queries,
    Reasoners,
    Options,
    Why,
    Guard,
    Tests,
    Rewriting,
    Sandbox,
}

/// Where a click leads.
pub(super) enum Destination {
    View(View),
    /// Each part that is given narrows the list.
    Examples {
        subject: Option<Subject>,
        reasoner: Option<String>,
        is_consistency: bool,
    },
    /// By its index in a cell.
    Example {
        subject: Subject,
        reasoner: String,
        index: usize,
    },
    Cause {
        reasoner: String,
        key: String,
    },
    Repair {
        reasoner: String,
        is_ground: bool,
    },
    Data {
        query: String,
        reasoner: String,
    },
    Verdict {
        subject: Subject,
        reasoner: String,
    },
    Failures {
        subject: Subject,
        reasoner: String,
    },
    Test(usize),
    Rule(Part, usize),
    Axiom(AxiomIndex),
    Classes,
    Entity {
        iri: String,
        is_class: bool,
    },
    Files,
    Unread,
    Option(OptionName),
    Query(Subject),
    NewQuery,
    Sandbox {
        abox: Vec<Triple>,
        sparql: Option<String>,
    },
}

/// What a view is given for one frame.
pub(super) struct Cx<'a> {
    document: &'a mut Document,
    engines: &'a mut Engines,
    messages: &'a mut Messages,
    commands: &'a mut Vec<Command>,
    workers: &'a Workers,
    is_desktop: bool,
    words: Words,
    /// The query that the views of one query show. It stays as the user moves between them.
    subject: &'a mut Subject,
    wanted: &'a mut Option<Destination>,
}

#[derive(Default)]
pub(super) struct Views {
    /// Of the store, when these were made.
    pub generation: u64,
    pub current: View,
    trail: Vec<View>,
    wanted: Option<Destination>,
    subject: Subject,
    overview: overview::State,
    examples: examples::State,
    repair: repair::State,
    data: data::State,
    compare: compare::State,
    ontology: ontology::State,
    queries: queries::State,
    reasoners: reasoners::State,
    options: options::State,
    why: why::State,
    guard: guard::State,
    suite: suite::State,
    rewriting: rewriting::State,
    sandbox: sandbox::State,
}

impl View {
    pub const GROUPS: [(&str, &[Self]); 4] = [
        (
            "Results",
            &[
                Self::Overview,
                Self::Examples,
                Self::Repair,
                Self::Data,
                Self::Compare,
            ],
        ),
        (
            "Project",
            &[
                Self::Ontology,
                Self::Queries,
                Self::Reasoners,
                Self::Options,
            ],
        ),
        ("Ask", &[Self::Why, Self::Guard]),
        ("In depth", &[Self::Tests, Self::Rewriting, Self::Sandbox]),
    ];

    pub fn all() -> impl Iterator<Item = Self> {
        Self::GROUPS
            .into_iter()
            .flat_map(|(_, views)| views)
            .copied()
    }

    /// Icon, title and purpose.
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Overview => ["▦", "Overview", "Which reasoner is safe for which query"],
            Self::Examples => [
                "✘",
                "Counterexamples",
                "The smallest data on which a reasoner misses something, and why",
            ],
            Self::Repair => [
                "⚒",
                "Repair",
                "A few additions that let a reasoner find what it misses",
            ],
            Self::Data => [
                "▤",
                "My data",
                "How many answers each reasoner misses on your own data",
            ],
            Self::Compare => ["⇅", "Compare", "Which reasoner is more complete than which"],
            Self::Ontology => [
                "◈",
                "Ontology",
                "What was read, and the verdict on each class and property",
            ],
            Self::Queries => ["✎", "Queries", "The questions that your application asks"],
            Self::Reasoners => ["◉", "Reasoners", "The models, engines and stores to check"],
            Self::Options => [
                "⚙",
                "Options",
                "What you know of your data, the kind of tests, and limits",
            ],
            Self::Why => [
                "∴",
                "Why?",
                "Whether one fact or axiom follows, why or why not, and which reasoners return it",
            ],
            Self::Guard => [
                "⚑",
                "My store",
                "Whether a store misses answers on the data that it holds now",
            ],
            Self::Tests => ["☰", "Tests", "Every test against every reasoner"],
            Self::Rewriting => [
                "⇄",
                "Rewriting",
                "Every pattern of data that gives the query an answer",
            ],
            Self::Sandbox => [
                "▷",
                "Sandbox",
                "Write a few facts, and see what each reasoner makes of them",
            ],
        }
    }

    pub fn icon(self) -> &'static str {
        self.words()[0]
    }

    pub fn title(self) -> &'static str {
        self.words()[1]
    }

    pub fn purpose(self) -> &'static str {
        self.words()[2]
    }

    /// Editing here puts results out of date, and a banner would move what is being edited.
    pub fn is_set_up(self) -> bool {
        matches!(
            self,
            Self::Queries
                | Self::Reasoners
                | Self::Options
                | Self::Sandbox
                | Self::Why
                | Self::Guard
        )
    }
}

impl Views {
    pub fn new(generation: u64) -> Self {
        Self {
            generation,
            subject: Subject::Query(String::new()),
            ..Self::default()
        }
    }

    pub fn go(&mut self, destination: Destination) {
        self.wanted = Some(destination);
    }

    pub fn can_go_back(&self) -> bool {
        !self.trail.is_empty()
    }

    pub fn go_back(&mut self) {
        self.current = self.trail.pop().unwrap_or(self.current);
    }

    pub fn ui(&mut self, ui: &mut Ui, store: &mut Store) {
        let Some(document) = &mut store.document else {
            return;
        };
        let words = Words::new(
            document.loaded.clone(),
            document.style,
            store.preferences.notation,
        );
        if let Some(destination) = self.wanted.take() {
            let view = self.prepare(destination, document, &words);
            if view != self.current {
                self.trail.push(std::mem::replace(&mut self.current, view));
            }
            ui.request_repaint();
        }
        let subjects = document.subjects();
        if !subjects.contains(&self.subject) {
            self.subject = subjects.into_iter().next().unwrap_or_default();
        }
        let cx = &mut Cx {
            document,
            engines: &mut store.engines,
            messages: &mut store.messages,
            commands: &mut store.commands,
            workers: &store.workers,
            is_desktop: store.is_desktop,
            words,
            subject: &mut self.subject,
            wanted: &mut self.wanted,
        };
        // Its own ids, so that a banner coming or going does not take the focus from a view.
        ui.scope_builder(
            egui::UiBuilder::new().scope_id(egui::Id::unique(self.current.title())),
            |ui| match self.current {
                View::Overview => self.overview.ui(ui, cx),
                View::Examples => self.examples.ui(ui, cx),
                View::Repair => self.repair.ui(ui, cx),
                View::Data => self.data.ui(ui, cx),
                View::Compare => self.compare.ui(ui, cx),
                View::Ontology => self.ontology.ui(ui, cx),
                View::Queries => self.queries.ui(ui, cx),
                View::Reasoners => self.reasoners.ui(ui, cx),
                View::Options => self.options.ui(ui, cx),
                View::Why => self.why.ui(ui, cx),
                View::Guard => self.guard.ui(ui, cx),
                View::Tests => self.suite.ui(ui, cx),
                View::Rewriting => self.rewriting.ui(ui, cx),
                View::Sandbox => self.sandbox.ui(ui, cx),
            },
        );
        if self.wanted.is_some() {
            ui.request_repaint();
        }
    }

    /// Sets a view up to show the place, and says which view that is.
    fn prepare(
        &mut self,
        destination: Destination,
        document: &mut Document,
        words: &Words,
    ) -> View {
        match destination {
            Destination::View(view) => view,
            Destination::Examples {
                subject,
                reasoner,
                is_consistency,
            } => {
                self.examples.narrow(subject, reasoner, is_consistency);
                View::Examples
            }
            Destination::Example {
                subject,
                reasoner,
                index,
            } => {
                self.examples.reveal(subject, reasoner, index);
                View::Examples
            }
            Destination::Cause { reasoner, key } => {
                self.examples.show_cause(reasoner, key);
                View::Examples
            }
            Destination::Repair {
                reasoner,
                is_ground,
            } => {
                self.repair.is_ground = is_ground;
                self.repair.reasoner = Some(Some(reasoner));
                View::Repair
            }
            Destination::Data { query, reasoner } => {
                self.data.selected = Some((query, reasoner));
                View::Data
            }
            Destination::Verdict { subject, reasoner } => {
                self.subject = subject;
                self.suite.show_verdict(reasoner, false);
                View::Tests
            }
            Destination::Failures { subject, reasoner } => {
                let has_failures = document.finding(&subject).is_some_and(|it| {
                    it.cell(&reasoner)
                        .is_some_and(|(cell, _)| cell.passed() < cell.outcomes.len())
                });
                self.subject = subject;
                self.suite.show_verdict(reasoner, has_failures);
                View::Tests
            }
            Destination::Test(index) => {
                self.suite.reveal(&self.subject, index);
                View::Tests
            }
            Destination::Rule(part, index) => {
                self.rewriting.reveal(&self.subject, part, index);
                View::Rewriting
            }
            Destination::Axiom(index) => {
                self.ontology.show_axiom(index);
                View::Ontology
            }
            Destination::Classes => {
                self.ontology.tab = ontology::Tab::Classes;
                View::Ontology
            }
            Destination::Entity { iri, is_class } => {
                self.ontology.show_entity(iri, is_class);
                View::Ontology
            }
            Destination::Files => {
                self.ontology.tab = ontology::Tab::Summary;
                View::Ontology
            }
            Destination::Unread => {
                self.ontology.tab = ontology::Tab::Unread;
                View::Ontology
            }
            Destination::Option(option) => {
                self.options.reveal(option);
                View::Options
            }
            Destination::Query(subject) => {
                self.subject = subject;
                View::Queries
            }
            Destination::NewQuery => {
                self.subject = self.queries.add(document);
                View::Queries
            }
            Destination::Sandbox { abox, sparql } => {
                self.sandbox.fill(&abox, sparql, words);
                View::Sandbox
            }
        }
    }
}

impl Cx<'_> {
    fn go(&mut self, destination: Destination) {
        *self.wanted = Some(destination);
    }

    fn ask(&mut self, command: Command) {
        self.commands.push(command);
    }
}
