//! The sample projects, built into the binary.

use std::path::Path;

use super::{Project, ProjectError, stored};

/// A project with one ontology file and its queries inline.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Sample {
    /// As in `sample:NAME`.
    pub name: &'static str,
    project: &'static str,
    pub(super) ontology_file: &'static str,
    pub(super) ontology: &'static str,
}

macro_rules! sample {
    ($name:literal, $ontology_file:literal) => {
        Sample {
            name: $name,
            project: include_str!(concat!("../../sample-projects/", $name, "/", $name, ".ron")),
            ontology_file: $ontology_file,
            ontology: include_str!(concat!(
                "../../sample-projects/",
                $name,
                "/",
                $ontology_file
            )),
        }
    };
}

/// The smallest first.
pub(crate) static SAMPLES: [Sample; 3] = [
    sample!("students", "students.ofn"),
    sample!("clinic", "clinic.ttl"),
    sample!("factory", "factory.omn"),
];

impl Sample {
    pub fn named(name: &str) -> Result<&'static Self, ProjectError> {
        SAMPLES
            .iter()
            .find(|sample| sample.name == name)
            .ok_or_else(|| {
                let names = SAMPLES.each_ref().map(|sample| sample.name).join(", ");
                ProjectError::Usage(format!(
                    "there is no sample \"{name}\"; the samples are {names}"
                ))
            })
    }

    /// Its `name` and `description` are fit for a start screen.
    pub fn project(&self) -> Project {
        stored::parse(self.project, Path::new(self.name))
            .expect("the built-in samples are well-formed")
    }
}
