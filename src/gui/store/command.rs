//! What the user can ask for. Menus, keys and buttons all end in one of these.

use std::path::PathBuf;
use std::sync::Arc;

use super::export::Export;
use super::findings::Subject;
use super::insight::{RepairTarget, Repaired};
use crate::check::LiveStore;
use crate::project::Input;

#[derive(Clone)]
pub(in crate::gui) enum Command {
    /// Asks for a path, then does what it was asked for.
    Choose(Purpose),
    UsePaths(Purpose, Vec<PathBuf>),
    Open(Vec<PathBuf>),
    Recover(Box<Input>),
    Save,
    Close,
    Quit,
    Undo,
    Redo,
    Reload,
    CheckAll,
    Check(Vec<Subject>),
    Compare(Subject),
    Trace,
    Repair(RepairTarget),
    TryRepair(Arc<Repaired>),
    Count,
    Why(String),
    /// For this reasoner. With a store, that is audited.
    Guard(String, Option<LiveStore>),
    Cancel,
    Help,
}

/// What a path is wanted for.
#[derive(Clone)]
pub(in crate::gui) enum Purpose {
    Open,
    /// With what to do once the project is saved.
    SaveAs(Option<Box<Command>>),
    Export(Export),
    AddOntology,
    /// The file for the import of this IRI.
    Import(String),
    Queries,
    Data,
    Baseline,
}

pub(in crate::gui) enum Dialog {
    Path(PathDialog),
    /// Each holds the command that is waiting for the answer.
    Unsaved(Command),
    Trust(Command),
    Help,
}

/// For desktops that have no file dialog of their own.
pub(in crate::gui) struct PathDialog {
    pub purpose: Purpose,
    pub text: String,
    pub is_new: bool,
}

impl Command {
    pub(super) fn leaves_document(&self) -> bool {
        matches!(
            self,
            Self::Open(_) | Self::Recover(_) | Self::Close | Self::Quit
        )
    }

    pub(super) fn uses_reasoners(&self) -> bool {
        matches!(
            self,
            Self::CheckAll
                | Self::Check(_)
                | Self::Compare(_)
                | Self::Trace
                | Self::Repair(_)
                | Self::TryRepair(_)
                | Self::Count
                | Self::Why(_)
                | Self::Guard(..)
        )
    }
}

impl Purpose {
    pub fn title(&self) -> String {
        match self {
            Self::Open => "Open an ontology or a project".to_owned(),
            Self::SaveAs(_) => "Save the project".to_owned(),
            Self::Export(export) => format!("Export: {}", export.title()),
            Self::AddOntology => "Add an ontology file".to_owned(),
            Self::Import(iri) => format!("Choose the file for {iri}"),
            Self::Queries => "Import queries".to_owned(),
            Self::Data => "Add a data file".to_owned(),
            Self::Baseline => "Choose the JSON results of an earlier check".to_owned(),
        }
    }

    /// The end of the suggested name, if something is to be written.
    pub fn suffix(&self) -> Option<&'static str> {
        match self {
            Self::SaveAs(_) => Some(".ron"),
            Self::Export(export) => Some(export.suffix()),
            _ => None,
        }
    }

    pub fn writes_folder(&self) -> bool {
        self.suffix().is_some_and(|suffix| !suffix.contains('.'))
    }

    pub fn takes_several(&self) -> bool {
        matches!(
            self,
            Self::Open | Self::AddOntology | Self::Queries | Self::Data
        )
    }
}
