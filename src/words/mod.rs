//! The presentation layer: results become words here, for the terminal, the window and the reports.

mod untranslated;
