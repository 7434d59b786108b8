//! A few facts that the user edits, and what each reasoner makes of them.

use std::sync::Arc;

use egui::{Align, Id, Key, Modifiers, Ui};

use super::parts::shared::{asserted, facts_ui, outcome_look, ready_ui, turtle};
use super::{Cx, View};
use crate::gui::store::{Attempt, Basis, Command, Derived, Words};
use crate::gui::theme::{Palette, Tone};
use crate::gui::widgets::{
    Editor, Vocabulary, choice_ui, code_block_ui, empty_ui, faint, fixed_page_ui, marked_ui,
    note_ui, pane_ui, primary, section_ui, side_ui, title_ui,
};
use crate::logic::TEST_NAMESPACE;
use crate::options::Options;
use crate::owl::NameStyle;
use crate::results::Triple;
use crate::verdict::Trial;

#[derive(Default)]
pub(super) struct State {
    draft: Question,
    /// The query of the test that was brought here.
    brought: Option<String>,
    asked: Option<Question>,
    trial: Trials,
    vocabulary: Vocabularies,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Question {
    pub turtle: String,
    /// `None` asks whether the data is consistent.
    pub sparql: Option<String>,
}

/// Who wrote the data of a trial.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    User,
    Check,
}

pub(super) struct Tried {
    pub trial: Trial,
    /// In the order of the outcomes.
    pub reasoners: Vec<String>,
    basis: Basis,
}

#[derive(Default)]
pub(super) struct Trials {
    derived: Derived<(Question, u64, Options, Vec<String>), Tried>,
    /// The one whose misses the document has been given.
    reported: Option<Arc<Tried>>,
}

#[derive(Default)]
pub(super) struct Vocabularies(Derived<(u64, NameStyle), Vocabulary>);

impl Trials {
    /// What a reasoner is seen to miss here counts against its verdicts.
    pub fn get(
        &mut self,
        cx: &mut Cx<'_>,
        (question, source): (&Question, Source),
        reasoners: Vec<String>,
    ) -> Option<Attempt<Arc<Tried>>> {
        let key = (
            question.clone(),
            cx.words.loaded.id,
            cx.document.project().options.clone(),
            reasoners.clone(),
        );
        let attempt = self.derived.get(cx.workers, key, || {
            let (setting, question) = (cx.document.setting(&cx.engines.options), question.clone());
            move |cancel: &_| {
                let reasoners: Vec<String> = reasoners
                    .into_iter()
                    .filter(|name| setting.reasoners.contains(name))
                    .collect();
                let analysis = &setting.loaded.analysis;
                let trial = setting.quietly(cancel, |run| {
                    analysis.try_data(
                        question.sparql.as_deref(),
                        &question.turtle,
                        &reasoners,
                        run,
                    )
                });
                Ok(Tried {
                    trial: trial.map_err(|error| error.in_window())?,
                    reasoners,
                    basis: Basis {
                        sparql: question.sparql,
                        ..setting.basis(None)
                    },
                })
            }
        });
        if let Some(Ok(tried)) = &attempt
            && !self
                .reported
                .as_ref()
                .is_some_and(|it| Arc::ptr_eq(it, tried))
        {
            self.reported = Some(Arc::clone(tried));
            let mut trial = tried.trial.clone();
            // Else looking through the counterexamples would put every repair in doubt.
            trial.refutations.retain(|it| {
                source == Source::User || cx.document.changes_a_verdict(&tried.basis, it)
            });
            cx.document
                .note_trial(&tried.basis, &tried.reasoners, &trial);
        }
        attempt
    }
}

impl Vocabularies {
    pub fn get(&mut self, cx: &Cx<'_>) -> Option<Arc<Vocabulary>> {
        let prepare = || {
            let words = cx.words.clone();
            move |_: &_| Ok(Vocabulary::new(words.loaded.ontology(), words.names()))
        };
        self.0
            .get(cx.workers, (cx.words.loaded.id, cx.words.style), prepare)?
            .ok()
    }
}

impl State {
    pub fn fill(&mut self, abox: &[Triple], sparql: Option<String>, words: &Words) {
        self.brought.clone_from(&sparql);
        self.draft = Question {
            turtle: turtle(abox, words),
            sparql,
        };
        self.asked = Some(self.draft.clone());
    }

    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        if self.asked.is_none() && self.draft.turtle.is_empty() && !ui.text_edit_focused() {
            self.draft.turtle = format!("@prefix ex: <{TEST_NAMESPACE}> .\n\nex:a a ");
            let parsed = cx.document.parsed(cx.subject.title());
            self.draft.sparql = parsed.and_then(|it| Some(it.query.as_ref().ok()?.sparql.clone()));
        }
        fixed_page_ui(ui, |ui| {
            title_ui(ui, "Sandbox", View::Sandbox.purpose(), |_| {});
            side_ui(ui, "sandbox", Align::Min, 0.5, |ui| {
                pane_ui(ui, "draft", |ui| self.draft_ui(ui, cx))
            });
            let Some(asked) = &self.asked else {
                empty_ui(
                    ui,
                    "Nothing tried yet",
                    "Write facts at the left, or press “Edit and rerun” on a counterexample or a test.",
                    None,
                );
                return;
            };
            let reasoners = cx.document.reasoners();
            let trial = self.trial.get(cx, (asked, Source::User), reasoners);
            pane_ui(ui, "trial", |ui| {
                if *asked != self.draft {
                    note_ui(ui, Tone::Info, "This is the result before your last edit.");
                }
                if let Some(trial) = ready_ui(ui, trial, "Asking the reasoners…") {
                    trial_ui(
                        ui,
                        &cx.words,
                        &trial.trial,
                        &trial.reasoners,
                        asked.sparql.as_deref(),
                    );
                }
                if !cx.document.untrusted().is_empty()
                    && ui.link("Some reasoners wait for your consent…").clicked()
                {
                    cx.ask(Command::CheckAll);
                }
            });
        });
    }

    fn draft_ui(&mut self, ui: &mut Ui, cx: &Cx<'_>) {
        let is_wanted = ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Enter));
        let of_query = |name: &String| {
            Some((
                Some(
                    cx.document
                        .parsed(name)?
                        .query
                        .as_ref()
                        .ok()?
                        .sparql
                        .clone(),
                ),
                name.clone(),
            ))
        };
        let mut choices: Vec<_> = cx
            .document
            .project()
            .queries
            .iter()
            .filter_map(|query| of_query(&query.name))
            .collect();
        for (sparql, title) in [
            (&self.brought, "The test's own query"),
            (&self.draft.sparql, "An earlier query"),
        ] {
            if sparql.is_some() && choices.iter().all(|choice| choice.0 != *sparql) {
                choices.push((sparql.clone(), title.to_owned()));
            }
        }
        choices.push((None, "Is the data consistent?".to_owned()));
        ui.horizontal(|ui| {
            ui.weak("Ask");
            choice_ui(ui, "Question", &mut self.draft.sparql, &choices, 210.0);
            if ui
                .add(primary(ui, "Try it"))
                .on_hover_text("Ctrl+Enter")
                .clicked()
                || is_wanted
            {
                self.asked = Some(self.draft.clone());
                self.trial = Trials::default();
            }
        });
        if let Some(sparql) = &self.draft.sparql {
            code_block_ui(ui, &cx.words.sparql(sparql));
        }
        section_ui(ui, "Data, in Turtle");
        let vocabulary = self.vocabulary.get(cx);
        let editor = Editor {
            marks: &[],
            name: "Data in Turtle",
            id: Id::unique("sandbox data"),
            hint: "",
            rows: 12,
            vocabulary: vocabulary.as_deref(),
            is_rdf: true,
            error: None,
        };
        editor.ui(ui, &mut self.draft.turtle);
        ui.label(faint("Type the start of a class or property to complete it. A miss is kept with the results; this text is not."));
    }
}

fn trial_ui(ui: &mut Ui, words: &Words, trial: &Trial, reasoners: &[String], sparql: Option<&str>) {
    section_ui(ui, "What follows from the ontology");
    ui.label(words.expectation(trial, sparql));
    if trial.is_consistent.is_none() {
        ui.label(faint(
            "Lacuna could not establish that this data is consistent.",
        ));
    }
    section_ui(ui, "What the reasoners say");
    for (reasoner, reply) in reasoners.iter().zip(&trial.outcomes) {
        let what = words.reply(trial, sparql, reply).in_window();
        let (mark, colour, _) = outcome_look(Palette::of(ui), &reply.0);
        marked_ui(ui, mark, colour, format!("{reasoner} {what}"));
    }
    ui.add_space(crate::gui::theme::GAP);
    let answer = if trial.expected.len() == 1 {
        &trial.expected[0][..]
    } else {
        &[]
    };
    facts_ui(ui, words, &asserted(&trial.abox), answer);
}
