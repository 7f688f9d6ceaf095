//! Tests from outside the crate: of the library's public face, and of the command. They share one binary,
//! which keeps linking short.

mod answers;
mod built_in;
mod certificate;
mod common;
mod coq;
mod enclosures;
mod errata;
mod expected;
mod failures;
mod fairness;
mod front_rule;
mod ideas;
mod lesson;
mod limits;
mod methods;
mod optimizer;
mod output_failures;
mod problems;
mod program;
mod promises;
mod properties;
mod released;
mod report;
mod run;
mod sampled;
mod separable;
mod sharp_rule;
mod show;
mod slow_inputs;
mod solvers;
mod statements;
mod validate;
mod vary;
mod verdicts;
mod worst_case;
