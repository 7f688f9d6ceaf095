//! Tests from outside the crate: of the library's public face, and of the command. They share one binary,
//! which keeps linking short.

mod certificate;
mod common;
mod enclosures;
mod errata;
mod expected;
mod ideas;
mod lesson;
mod limits;
mod optimizer;
mod output_failures;
mod program;
mod properties;
mod report;
mod run;
mod sampled;
mod slow_inputs;
mod validate;
