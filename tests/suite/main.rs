//! Tests from outside the crate. They share one binary, since each link takes long.

#[path = "../adapters/mod.rs"]
mod adapters;
mod cli;
