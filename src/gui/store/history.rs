//! Undo and redo, by keeping earlier states of the project.

use crate::project::Project;

const DEPTH: usize = 200;

pub(in crate::gui) struct History {
    past: Vec<Project>,
    present: Project,
    future: Vec<Project>,
    /// The field in which the last change was made.
    gesture: Option<egui::Id>,
}

impl History {
    pub fn new(project: &Project) -> Self {
        Self {
            past: Vec::new(),
            present: project.clone(),
            future: Vec::new(),
            gesture: None,
        }
    }

    /// Changes in one gesture, such as typing in one field, are undone together.
    pub fn record(&mut self, project: &Project, gesture: Option<egui::Id>) {
        let goes_on = gesture.is_some() && gesture == self.gesture;
        if *project == self.present {
            self.gesture = gesture.filter(|_| goes_on);
            return;
        }
        let before = std::mem::replace(&mut self.present, project.clone());
        if !goes_on {
            self.past.drain(..self.past.len().saturating_sub(DEPTH));
            self.past.push(before);
        }
        self.future.clear();
        self.gesture = gesture;
    }

    /// What an undo would bring back.
    pub fn previous(&self) -> Option<&Project> {
        self.past.last()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self, project: &mut Project) {
        if let Some(earlier) = self.past.pop() {
            self.future
                .push(std::mem::replace(&mut self.present, earlier));
            self.apply(project);
        }
    }

    pub fn redo(&mut self, project: &mut Project) {
        if let Some(later) = self.future.pop() {
            self.past.push(std::mem::replace(&mut self.present, later));
            self.apply(project);
        }
    }

    fn apply(&mut self, project: &mut Project) {
        project.clone_from(&self.present);
        self.gesture = None;
    }
}
