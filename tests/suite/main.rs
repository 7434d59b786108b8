//! Tests from outside the crate. They share one binary, since each link takes long.

mod cli;
