//! The lesson. Each step has a module for its numbers, which come from the search, the measures and the bounds that
//! `validate` uses. [`page`] writes them out.

mod adversary;
mod comparison;
mod conflict;
mod content;
mod counterexample;
mod counting;
mod example;
mod exercises;
mod line;
mod near_optimal;
pub(crate) mod page;
mod printed;
mod rivals;
mod smoothness;
mod trade_off;
mod waiting;
mod worked_example;

pub(crate) use content::Lesson;
pub(crate) use printed::Digits;
