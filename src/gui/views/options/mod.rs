//! Everything that the user can choose about a run.

use std::time::Duration;

use egui::{Align, DragValue, Id, Rect, Response, StrokeKind, Ui, emath::Numeric, vec2};

use super::parts::shared::ready_ui;
use super::sandbox::Vocabularies;
use super::{Cx, View};
use crate::engine::{CachePolicy, EngineOptions};
use crate::gui::store::{Command, Derived, Purpose};
use crate::gui::theme::{GAP, Palette, RADIUS};
use crate::gui::widgets::{
    Editor, card_ui, count, faint, field, indented_ui, number, page_ui, strong, title_ui,
};
use crate::load::{Data, load_data};
use crate::options::{Options, SuiteChoice};
use crate::words::{OptionName, VOCABULARY_UNKNOWN};

const SUITES: [(SuiteChoice, &str, &str, &str); 4] = [
    (
        SuiteChoice::Auto,
        OptionName::AutomaticSuite.title(),
        "Data patterns where the query has finitely many, else rules.",
        "--suite auto",
    ),
    (
        SuiteChoice::Injective,
        "One for each data pattern",
        "Assumes that merging two individuals loses no answer. Proves nothing about a recursive query.",
        "The injective suite, for strongly faithful reasoners (--suite injective)",
    ),
    (
        SuiteChoice::Full,
        OptionName::FullSuite.title(),
        "Assumes less of the reasoner, and can be far larger.",
        "The full suite, for weakly faithful reasoners (--suite full)",
    ),
    (
        SuiteChoice::Rules,
        "One for each rule",
        "Works for recursive queries. Assumes that the reasoner applies each of its rules everywhere.",
        "For first-order reproducible reasoners (--suite rules)",
    ),
];

#[derive(Default)]
pub(super) struct State {
    /// The data's vocabulary as it is being typed, blank lines and all.
    names: String,
    vocabulary: Vocabularies,
    /// The option that a reason has led to, until the focus leaves it.
    marked: Option<OptionName>,
    is_mark_new: bool,
    /// The click that asked for the vocabulary of the data files, until that is there.
    request: Option<u64>,
    data: Derived<u64, Data>,
}

impl State {
    pub fn reveal(&mut self, option: OptionName) {
        (self.marked, self.is_mark_new) = (Some(option), true);
    }

    /// Every control passes through here with its title, and the row that it is in.
    fn mark_ui(&mut self, ui: &Ui, title: &str, control: &Response, row: Rect) {
        if self.marked.is_none_or(|option| option.title() != title) {
            return;
        }
        if std::mem::take(&mut self.is_mark_new) {
            control.request_focus();
            ui.scroll_to_rect(row, Some(Align::Center));
        } else if !control.has_focus() {
            self.marked = None;
        }
        let stroke = (1.5, Palette::of(ui).accent);
        ui.painter().rect_stroke(
            row.expand2(vec2(5.0, 2.0)),
            RADIUS,
            stroke,
            StrokeKind::Outside,
        );
    }

    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        page_ui(ui, "options", |ui| {
            title_ui(ui, "Options", View::Options.purpose(), |ui| {
                let options = &mut cx.document.input.project.options;
                if ui
                    .add_enabled(
                        *options != Options::default(),
                        egui::Button::new("Reset to the defaults"),
                    )
                    .clicked()
                {
                    *options = Options::default();
                }
            });
            ui.set_max_width(ui.available_width().min(1300.0));
            ui.columns(2, |columns| {
                columns[0].vertical(|ui| {
                    card_ui(ui, |ui| self.data_ui(ui, cx));
                    card_ui(ui, |ui| {
                        self.suite_ui(ui, &mut cx.document.input.project.options)
                    });
                });
                columns[1].vertical(|ui| {
                    let project = &mut cx.document.input.project;
                    card_ui(ui, |ui| self.limits_ui(ui, &mut project.options));
                    card_ui(ui, |ui| self.engines_ui(ui, &mut cx.engines.options));
                    card_ui(ui, |ui| {
                        ui.label(strong("In reports"));
                        ui.add(
                            field(&mut project.name, "Name of the project")
                                .desired_width(f32::INFINITY),
                        )
                        .accessible_name("Name of the project");
                        let description = field(&mut project.description, "What it is about")
                            .desired_width(f32::INFINITY);
                        ui.add(description)
                            .accessible_name("Description of the project");
                    });
                });
            });
        });
    }

    fn data_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let vocabulary = self.vocabulary.get(cx);
        let options = &mut cx.document.input.project.options;
        ui.label(strong("What you know of your data"));
        for (value, title, meaning) in [
            (
                &mut options.assume_consistent,
                "It is consistent",
                "Judges the answers only, and runs no tests with contradictions.",
            ),
            (
                &mut options.named_only,
                OptionName::NamedOnly.title(),
                "As in a SPARQL engine. Otherwise a variable that is not returned may match an individual that only the ontology implies.",
            ),
            (
                &mut options.same_as,
                OptionName::SameAs.title(),
                "Also tests whether the reasoner follows equality.",
            ),
            (
                &mut options.unique_names,
                "Different names mean different things",
                "Leaves out data that would make two names equal.",
            ),
        ] {
            let control = ui.checkbox(value, title);
            self.mark_ui(ui, title, &control, control.rect);
            meaning_ui(ui, meaning);
        }

        let mut is_limited = options.data_vocabulary.is_some();
        ui.checkbox(
            &mut is_limited,
            "Only some classes and properties occur in it",
        );
        meaning_ui(ui, "Verdicts then cover only data that uses no other.");
        options.data_vocabulary = is_limited.then(|| {
            options
                .data_vocabulary
                .take()
                .unwrap_or_else(|| lines(&self.names))
        });
        indented_ui(ui, 23, |ui| self.take_vocabulary_ui(ui, cx));
        let options = &mut cx.document.input.project.options;
        if options.data_vocabulary.is_none() {
            return;
        }
        if let Some(names) = options
            .data_vocabulary
            .as_ref()
            .filter(|names| **names != lines(&self.names))
        {
            self.names = names.join("\n");
        }
        let name = "Classes and properties in the data";
        let editor = Editor {
            marks: &[],
            name,
            id: Id::unique(name),
            hint: "One name on each line",
            rows: 4,
            vocabulary: vocabulary.as_deref(),
            is_rdf: false,
            error: None,
        };
        indented_ui(ui, 23, |ui| editor.ui(ui, &mut self.names));
        options.data_vocabulary = Some(lines(&self.names));
    }

    fn take_vocabulary_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let files = &cx.document.project().data.clone();
        ui.horizontal(|ui| {
            let button = egui::Button::new("Take the vocabulary from my data");
            if ui.add_enabled(!files.is_empty(), button).clicked() {
                self.request = Some(ui.ctx().cumulative_pass_nr());
            }
            if files.is_empty() && ui.link("Add data files…").clicked() {
                cx.ask(Command::Choose(Purpose::Data));
            }
        });
        let Some(request) = self.request else { return };
        let data = self.data.get(cx.workers, request, || {
            let (files, loaded) = (files.clone(), cx.words.loaded.clone());
            move |_: &_| load_data(&files, loaded.ontology()).map_err(|error| error.to_string())
        });
        let Some(data) = ready_ui(ui, data, "Reading the data…") else {
            return;
        };
        let options = &mut cx.document.input.project.options;
        let had_same_as = options.same_as;
        if data.restrict(options) {
            let names = count(options.data_vocabulary.as_ref().map_or(0, Vec::len), "name");
            let equality = if options.same_as == had_same_as {
                ""
            } else {
                ", and found that it may hold owl:sameAs"
            };
            cx.messages.status =
                format!("Took {names} from your data{equality}. Run the check again.");
            (self.request, self.data) = Default::default();
        } else {
            ready_ui::<()>(ui, Some(Err(VOCABULARY_UNKNOWN.to_owned())), "");
        }
    }

    fn suite_ui(&mut self, ui: &mut Ui, options: &mut Options) {
        ui.label(strong("Which tests to make"));
        for (choice, title, meaning, term) in SUITES {
            let control = ui.radio_value(&mut options.suite, choice, title);
            self.mark_ui(ui, title, &control, control.rect);
            control.on_hover_text(term);
            meaning_ui(ui, meaning);
        }
    }

    fn number_ui<N: Numeric>(
        &mut self,
        ui: &mut Ui,
        option: OptionName,
        value: &mut N,
        least: f64,
    ) -> bool {
        let speed = (value.to_f64() / 100.0).max(0.2);
        let drag = DragValue::new(value)
            .range(least..=1e9)
            .clamp_existing_to_range(false)
            .speed(speed)
            .custom_formatter(|value, _| match (value * 100.0).round() / 100.0 {
                whole if whole.fract() == 0.0 && whole >= 0.0 => number(whole as usize),
                value => value.to_string(),
            })
            .custom_parser(|text| text.trim().replace(',', "").parse().ok());
        let row = ui.horizontal(|ui| {
            let control = ui
                .add_sized([96.0, 24.0], drag)
                .accessible_name(option.title());
            ui.label(option.title())
                .on_hover_text(format!("{} on the command line", option.flag()));
            control
        });
        self.mark_ui(ui, option.title(), &row.inner, row.response.rect);
        row.inner.changed()
    }

    fn limits_ui(&mut self, ui: &mut Ui, options: &mut Options) {
        ui.label(strong("Limits"));
        ui.label(faint(
            "A verdict that runs into one is undecided, and says which.",
        ));
        let limits = &mut options.limits;
        self.number_ui(ui, OptionName::Timeout, &mut options.timeout, 0.01);
        self.number_ui(ui, OptionName::MaxRules, &mut limits.max_rules, 1.0);
        self.number_ui(ui, OptionName::MaxSteps, &mut limits.max_steps, 1.0);
        self.number_ui(ui, OptionName::MaxTests, &mut limits.max_tests, 1.0);
        self.number_ui(ui, OptionName::MaxSearch, &mut limits.max_search, 0.0);
    }

    fn engines_ui(&mut self, ui: &mut Ui, options: &mut EngineOptions) {
        ui.label(strong("Real engines"));
        ui.label(faint(
            "These last until the window is closed. A project cannot set them.",
        ));
        for (policy, title) in [
            (
                CachePolicy::Auto,
                "Reuse earlier replies, except of programs and stores",
            ),
            (
                CachePolicy::All,
                "Reuse those too, although they can change unseen",
            ),
            (CachePolicy::Off, "Always ask again"),
        ] {
            ui.radio_value(&mut options.cache, policy, title);
        }
        let title = OptionName::OtherData.title();
        let control = ui.checkbox(&mut options.allow_other_data, title);
        self.mark_ui(ui, title, &control, control.rect);
        meaning_ui(ui, "That data could pass a test in the reasoner's place.");
        let mut seconds = options.start_timeout.as_secs();
        if self.number_ui(ui, OptionName::StartTimeout, &mut seconds, 1.0) {
            options.start_timeout = Duration::from_secs(seconds);
        }
    }
}

/// Under a check box, in line with its text.
fn meaning_ui(ui: &mut Ui, text: &str) {
    ui.add_space(-GAP);
    indented_ui(ui, 23, |ui| ui.label(faint(text)));
}

fn lines(text: &str) -> Vec<String> {
    text.lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .map(str::to_owned)
        .collect()
}
