//! Tests from outside the crate: of the library's public face, and of the command. They share one binary,
//! which keeps linking short.

mod common;
mod expected;
mod lesson;
mod optimizer;
mod program;
mod run;
