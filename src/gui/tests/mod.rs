//! Walks through the real window, by the names that a screen reader would use. No display is needed.

mod conditions;
mod findings;
mod habits;
mod inquiries;
mod kept;
mod misses;
mod names;
mod proofs;
mod repairs;
mod sparql;
mod walks;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Key, Modifiers, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

use super::store::{Document, Preferences};
use super::{Window, theme};
use crate::folders::Folders;

/// Only a bug gets near it.
const PATIENCE: Duration = Duration::from_secs(120);

const STUDENTS: &str = "Prefix(:=<http://example.org/u#>) Ontology(<http://example.org/u>
    SubClassOf(:Graduate ObjectSomeValuesFrom(:takes :Course))
    SubClassOf(ObjectSomeValuesFrom(:takes :Course) :Student)
    SubClassOf(:Undergraduate :Student)
    SubClassOf(:Seminar :Course)
)";

const DATA: &str = "@prefix : <http://example.org/u#> .
    :kim a :Graduate . :lee a :Undergraduate . :max a :Student .";

struct User {
    harness: Harness<'static, Window>,
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

fn file(folder: &Path, name: &str, text: &str) -> PathBuf {
    let path = folder.join(name);
    std::fs::write(&path, text).unwrap();
    path
}

impl User {
    /// Settings, caches and recovery files go under `home`.
    fn new(home: &Path) -> Self {
        let folders = Folders::under(&home.join("home"));
        let builder = Harness::builder()
            .with_size([1280.0, 900.0])
            .with_context_setup(theme::install);
        let harness = builder.build_eframe(|context| {
            Window::new(&context.egui_ctx, folders, Preferences::default(), false)
        });
        Self { harness }
    }

    fn opening(home: &Path, path: &Path) -> Self {
        let mut user = Self::new(home);
        user.fill("Path of the file to open", path.to_str().unwrap());
        user.press(Key::Enter);
        user
    }

    fn document(&self) -> &Document {
        self.harness.state().store.document.as_ref().unwrap()
    }

    fn wait_until(&mut self, is_there: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        while !is_there(self) {
            assert!(
                started.elapsed() < PATIENCE,
                "waited in vain:\n{}",
                self.texts()
            );
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
    }

    /// Until no thread is at work, and the frames after that have started none.
    fn settle(&mut self) {
        let is_calm = |user: &Self| {
            let store = &user.harness.state().store;
            store.workers.is_idle()
                && !store.is_busy()
                && store
                    .document
                    .as_ref()
                    .is_none_or(|it| it.tracing.is_none())
        };
        let mut calm_frames = 0;
        while calm_frames < 4 {
            self.harness.step();
            calm_frames = if is_calm(self) { calm_frames + 1 } else { 0 };
            self.wait_until(is_calm);
        }
    }

    /// The last control of that name, which is the one on top.
    fn control(&self, name: &str) -> egui_kittest::Node<'_> {
        let nodes = self.harness.root().children_recursive();
        let is_it = |node: &egui_kittest::Node<'_>| {
            let node = node.accesskit_node();
            !matches!(node.role(), Role::Label | Role::TextRun)
                // So that `rl` does not find `rl-rdf`.
                && node.label().is_some_and(|it| it.strip_prefix(name).is_some_and(|it| !it.starts_with('-')))
        };
        let found: Vec<_> = nodes.filter(is_it).collect();
        let exact = found.iter().rfind(|node| {
            node.accesskit_node()
                .label()
                .is_some_and(|label| label == name)
        });
        *exact
            .or(found.last())
            .unwrap_or_else(|| panic!("nothing is called {name:?}:\n{}", self.texts()))
    }

    fn click(&mut self, name: &str) {
        self.control(name).click_accesskit();
        self.settle();
    }

    fn fill(&mut self, name: &str, text: &str) {
        self.control(name).focus();
        self.harness.run_steps(2);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.control(name).type_text(text);
        self.settle();
    }

    fn press(&mut self, key: Key) {
        self.harness.key_press(key);
        self.settle();
    }

    fn command(&mut self, key: Key) {
        self.harness.key_press_modifiers(Modifiers::COMMAND, key);
        self.settle();
    }

    /// Answers the file dialog.
    fn choose(&mut self, path: &Path) {
        self.fill("Path", path.to_str().unwrap());
        self.press(Key::Enter);
    }

    fn texts(&self) -> String {
        let nodes = self
            .harness
            .query_all_by(|node| node.role() != Role::TextRun);
        let texts = nodes.flat_map(|node| [node.accesskit_node().label(), node.value()]);
        texts.flatten().collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn sees(&self, text: &str) {
        assert!(
            self.texts().contains(text),
            "{text:?} is not in:\n{}",
            self.texts()
        );
    }

    #[track_caller]
    fn does_not_see(&self, text: &str) {
        assert!(
            !self.texts().contains(text),
            "{text:?} is in:\n{}",
            self.texts()
        );
    }

    fn copied(&mut self, button: &str) -> String {
        self.control(button).click_accesskit();
        self.harness.step();
        let copied = self
            .harness
            .output()
            .platform_output
            .commands
            .iter()
            .find_map(|command| match command {
                egui::OutputCommand::CopyText(text) => Some(text.clone()),
                _ => None,
            });
        copied.expect("nothing was copied")
    }

    fn drop_file(&mut self, path: PathBuf) {
        let dropped = std::sync::Arc::new(Dropped(path));
        self.harness.input_mut().dropped_files.push(dropped);
        self.settle();
    }

    fn write_query(&mut self, text: &str) {
        self.command(Key::N);
        self.fill("Text of the query", text);
        self.command(Key::Enter);
    }
}
