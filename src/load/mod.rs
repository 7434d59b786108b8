//! Files to an ontology.
