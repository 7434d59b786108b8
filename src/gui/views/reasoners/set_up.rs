//! The form for a store, a program, or an engine of one's own version.

use std::path::PathBuf;

use egui::{Align, Id, Layout, Modal, RichText, Ui};

use super::engine_parts::{choose, trial_ui};
use crate::gui::store::Attempt;
use crate::gui::theme::{self, BODY, GAP, Tone};
use crate::gui::views::Cx;
use crate::gui::widgets::{card, choice_ui, faint, field, note_ui, primary, segments_ui, sentence};
use crate::registry::{LINKED, Name, RL_RDF, Scheme, SetUp, UPDATE_SEPARATOR};

/// The preset's prefix, the product, and an address as it usually looks.
const STORES: [(&str, &str, &str); 9] = [
    ("", "Work it out", "http://localhost:3030/dataset"),
    ("virtuoso+", "Virtuoso", "http://localhost:8890/sparql"),
    (
        "virtuoso-same-as+",
        "Virtuoso with same-as",
        "http://localhost:8890/sparql",
    ),
    (
        "graphdb+",
        "GraphDB",
        "http://localhost:7200/repositories/test",
    ),
    (
        "rdf4j+",
        "RDF4J Server",
        "http://localhost:8080/rdf4j-server/repositories/test",
    ),
    ("fuseki+", "Fuseki", "http://localhost:3030/dataset"),
    ("oxigraph+", "Oxigraph", "http://localhost:7878/query"),
    (
        "default-graph+",
        "One that reasons in its default graph",
        "http://localhost:3030/dataset",
    ),
    (
        "plain+",
        "Another SPARQL 1.1 store",
        "http://localhost:7878/sparql",
    ),
];

/// The scheme, what runs the rules, what the file is, and what to know of it.
const RULES: [(&str, &str, &str, &str); 3] = [
    (
        "rules:",
        "Lacuna itself",
        "a .ru or .pie file",
        "SPARQL updates, or a GraphDB rule set. They need no server and no licence.",
    ),
    (
        "jena-rules:",
        "Jena",
        "a file of Jena rules",
        "Jena's general rule engine, with your rules and no others.",
    ),
    (
        "eye:",
        "EYE",
        "an N3 file, or of a folder of them",
        "EYE, with your rules and no others.",
    ),
];

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    Store,
    Program,
    Rules,
    Bundled,
}

#[derive(Default)]
pub(super) struct Form {
    /// The set-up that is being changed.
    old: Option<String>,
    kind: Kind,
    name: String,
    preset: usize,
    /// A position in [`RULES`].
    language: usize,
    update_url: String,
    /// An address, a command, a rule file or an engine's name, by the kind.
    target: String,
    classpath: String,
    runtime: String,
    java_options: String,
    error: Option<String>,
    tried: Option<String>,
}

impl Form {
    pub fn of(name: &str, set_up: Option<SetUp>) -> Self {
        let old = set_up.as_ref().map(|set_up| set_up.name.clone());
        let set_up = set_up.unwrap_or_else(|| SetUp::bare(name));
        let (kind, target) = match Name::parse(&set_up.reasoner).target() {
            Some((Scheme::Store, address)) => (Kind::Store, address),
            Some((Scheme::Command, command)) => (Kind::Program, command),
            Some((_, file)) => (Kind::Rules, file),
            None => (Kind::Bundled, set_up.reasoner.as_str()),
        };
        let preset = STORES
            .iter()
            .rposition(|store| kind == Kind::Store && target.starts_with(store.0))
            .unwrap_or(0);
        let (target, update_url) = match target.split_once(UPDATE_SEPARATOR) {
            Some(both) if kind == Kind::Store => both,
            _ => (target, ""),
        };
        Self {
            language: RULES
                .iter()
                .position(|it| set_up.reasoner.starts_with(it.0))
                .unwrap_or(0),
            update_url: update_url.to_owned(),
            old,
            kind,
            preset,
            target: target[STORES[preset].0.len()..].to_owned(),
            classpath: std::env::join_paths(&set_up.classpath)
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            runtime: set_up
                .runtime
                .map(|path| path.display().to_string())
                .unwrap_or_default(),
            java_options: shell_words::join(&set_up.java_options),
            name: set_up.name,
            ..Self::default()
        }
    }

    /// Returns whether it stays open.
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) -> bool {
        let shown = Modal::new(Id::unique("set-up"))
            .frame(card(ui).inner_margin(20))
            .show(ui, |ui| {
                ui.set_width(580.0);
                ui.label(RichText::new("Set up a reasoner").font(theme::bold(BODY + 2.0)));
                ui.add_space(GAP / 2.0);
                let kinds = [
                    (Kind::Store, "SPARQL store"),
                    (Kind::Program, "Program"),
                    (Kind::Rules, "Your rules"),
                    (Kind::Bundled, "Your copy of an engine"),
                ];
                if ui
                    .horizontal(|ui| segments_ui(ui, &mut self.kind, &kinds))
                    .inner
                {
                    (self.target, self.error, self.tried) = Default::default();
                }
                ui.add_space(GAP / 2.0);
                self.fields_ui(ui, cx);
                if let Some(error) = &self.error {
                    note_ui(ui, Tone::Error, &sentence(error));
                } else if let Some(name) = &self.tried {
                    trial_ui(ui, cx, name);
                }
                ui.add_space(GAP);
                ui.horizontal(|ui| self.buttons_ui(ui, cx));
            });
        !shown.should_close()
    }

    fn fields_ui(&mut self, ui: &mut Ui, cx: &Cx<'_>) {
        let row = |ui: &mut Ui, title: &str, contents: &mut dyn FnMut(&mut Ui)| {
            ui.horizontal(|ui| {
                ui.allocate_ui_with_layout(
                    egui::vec2(110.0, 24.0),
                    Layout::left_to_right(Align::Center),
                    |ui| {
                        ui.set_min_width(110.0);
                        ui.weak(title);
                    },
                );
                contents(ui);
            });
        };
        let text = |ui: &mut Ui, title: &str, value: &mut String, hint: &str| {
            row(ui, title, &mut |ui| {
                _ = ui
                    .add(field(value, hint).desired_width(f32::INFINITY))
                    .accessible_name(title)
            });
        };
        let advice = match self.kind {
            Kind::Store => {
                let choices: Vec<_> = STORES
                    .iter()
                    .enumerate()
                    .map(|(index, store)| (index, store.1.to_owned()))
                    .collect();
                row(ui, "Product", &mut |ui| {
                    choice_ui(ui, "Product", &mut self.preset, &choices, 230.0)
                });
                text(
                    ui,
                    "Address",
                    &mut self.target,
                    &format!("For example {}", STORES[self.preset].2),
                );
                text(
                    ui,
                    "For updates",
                    &mut self.update_url,
                    "If they go to another address (optional)",
                );
                "Use an empty repository with reasoning switched on. Lacuna removes all that it writes, and nothing else. \
                 A login comes from LACUNA_SPARQL_USER and LACUNA_SPARQL_PASSWORD in the environment."
            }
            Kind::Program => {
                text(
                    ui,
                    "Command",
                    &mut self.target,
                    "For example python3 my_adapter.py",
                );
                "It is started without a shell, and speaks one JSON object a line. docs/adapters.md has an example."
            }
            Kind::Rules => {
                let choices = Vec::from_iter(RULES.iter().map(|it| it.1.to_owned()).enumerate());
                row(ui, "Run by", &mut |ui| {
                    choice_ui(ui, "Run by", &mut self.language, &choices, 230.0)
                });
                let (_, _, contents, advice) = RULES[self.language];
                text(
                    ui,
                    "Rule file",
                    &mut self.target,
                    &format!("The full path of {contents}"),
                );
                advice
            }
            Kind::Bundled => {
                let entries = cx.engines.catalogue.iter().flatten().flatten();
                let is_bundled = |name: &str| {
                    ![LINKED, RL_RDF].contains(&name)
                        && cx.engines.set_up(name).is_none_or(|it| it.reasoner == name)
                };
                let choices: Vec<_> = entries
                    .filter(|it| is_bundled(&it.name))
                    .map(|it| (it.name.clone(), it.name.clone()))
                    .collect();
                row(ui, "Engine", &mut |ui| {
                    choice_ui(ui, "Engine", &mut self.target, &choices, 230.0)
                });
                "Under a new name it stands beside the usual one, so you can see what an upgrade loses."
            }
        };
        if self.has_runtime() {
            let separator = if cfg!(windows) { ';' } else { ':' };
            text(
                ui,
                "Jars",
                &mut self.classpath,
                &format!("Jars or folders of jars, parted by {separator}  (optional)"),
            );
            text(
                ui,
                "Runtime",
                &mut self.runtime,
                "The java, python or node that runs it (optional)",
            );
            text(
                ui,
                "Java options",
                &mut self.java_options,
                "-Xmx4g (optional)",
            );
        }
        text(
            ui,
            "Name",
            &mut self.name,
            "For tables and reports (optional)",
        );
        ui.label(faint(advice));
        ui.label(faint("With a name, it is kept in your own settings, for all projects. Without one, it is kept in this project."));
    }

    fn buttons_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let is_filled = !self.target.trim().is_empty();
        let needs_saving = self.set_up().is_ok_and(|set_up| needs_name(&set_up));
        if ui
            .add_enabled(
                is_filled,
                egui::Button::new(if needs_saving {
                    "Save and try"
                } else {
                    "Try the connection"
                }),
            )
            .clicked()
        {
            let name = if needs_saving {
                self.save(cx)
            } else {
                self.set_up().map(|set_up| set_up.reasoner)
            };
            self.error = name.as_ref().err().cloned();
            self.tried = name.ok().inspect(|name| cx.engines.try_out(name));
        }
        if let Some(old) = self.old.clone()
            && ui.button("Delete this set-up").clicked()
        {
            self.error = cx.engines.replace(Some(&old), None).err();
            if self.error.is_none() {
                if !cx.engines.is_known(&old) {
                    choose(cx.document, &old, false);
                }
                ui.close();
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.add_enabled(is_filled, primary(ui, "Use it")).clicked() {
                match self.save(cx) {
                    Ok(name) => {
                        choose(cx.document, &name, true);
                        cx.document.trusted.insert(name);
                        ui.close();
                    }
                    Err(error) => self.error = Some(error),
                }
            }
            if ui.button("Cancel").clicked() {
                ui.close();
            }
        });
    }

    fn has_runtime(&self) -> bool {
        self.kind == Kind::Bundled || (self.kind == Kind::Rules && self.language > 0)
    }

    fn set_up(&self) -> Attempt<SetUp> {
        let target = self.target.trim();
        let reasoner = match self.kind {
            Kind::Store => match (STORES[self.preset].0, self.update_url.trim()) {
                (preset, "") => format!("sparql:{preset}{target}"),
                (preset, updates) => format!("sparql:{preset}{target}{UPDATE_SEPARATOR}{updates}"),
            },
            Kind::Program => format!("cmd:{target}"),
            Kind::Rules => format!("{}{target}", RULES[self.language].0),
            Kind::Bundled => target.to_owned(),
        };
        let mut set_up = SetUp {
            name: self.name.trim().to_owned(),
            reasoner,
            ..SetUp::default()
        };
        set_up.kind().map_err(|error| error.prose().in_window())?;
        if self.has_runtime() {
            set_up.classpath = std::env::split_paths(self.classpath.trim())
                .filter(|path| !path.as_os_str().is_empty())
                .collect();
            set_up.runtime = Some(PathBuf::from(self.runtime.trim()))
                .filter(|path| !path.as_os_str().is_empty());
            set_up.java_options = shell_words::split(&self.java_options)
                .map_err(|error| format!("Java options: {error}"))?;
        }
        Ok(set_up)
    }

    /// Returns the name by which a project refers to it.
    fn save(&mut self, cx: &mut Cx<'_>) -> Attempt<String> {
        let set_up = self.set_up()?;
        if set_up.name.is_empty() {
            return if needs_name(&set_up) {
                Err("these settings need a name to be kept under".to_owned())
            } else {
                Ok(set_up.reasoner)
            };
        }
        let name = set_up.name.clone();
        cx.engines.replace(self.old.as_deref(), Some(set_up))?;
        if let Some(old) = self.old.replace(name.clone()) {
            // Results under this name were those of the reasoner as it was set up before.
            cx.document.forget_reasoner(&old);
            if old != name && !cx.engines.is_known(&old) {
                choose(cx.document, &old, false);
            }
        }
        cx.document.forget_reasoner(&name);
        Ok(name)
    }
}

fn needs_name(set_up: &SetUp) -> bool {
    !set_up.classpath.is_empty() || set_up.runtime.is_some() || !set_up.java_options.is_empty()
}
