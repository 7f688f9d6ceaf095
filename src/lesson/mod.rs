//! Every number of the lesson, one module for each step. They come from the search, the measures and the bounds
//! that `validate` uses.

mod conflict;
mod counterexample;
mod counting;
mod example;
mod exercises;
mod near_optimal;
mod page;
mod shown;
mod smoothness;
pub(crate) mod story;
mod trade_off;

use serde::Serialize;

use shown::{Curve, Finding, Shown};
pub(crate) use shown::{Digits, Pair};

use crate::Result;
use crate::search::Iteration;

/// What the page draws, and what `lesson --json` prints.
#[derive(Serialize)]
pub(crate) struct Lesson {
    pub search: story::Story,
    smoothness: smoothness::Smoothness,
    near_optimal: near_optimal::NearOptimal,
    counting: counting::Counting,
    trade_off: trade_off::TradeOff,
    conflict: conflict::Conflict,
    counterexample: counterexample::Counterexample,
    pub exercises: Vec<exercises::Exercise>,
}

impl Lesson {
    pub fn new(digits: Digits) -> Result<Self> {
        Ok(Self {
            search: story::Story::new(digits)?,
            smoothness: smoothness::Smoothness::new(digits)?,
            near_optimal: near_optimal::NearOptimal::new(digits)?,
            counting: counting::Counting::new(digits)?,
            trade_off: trade_off::TradeOff::new(digits)?,
            conflict: conflict::Conflict::new(digits)?,
            counterexample: counterexample::Counterexample::new(digits)?,
            exercises: exercises::all(digits)?,
        })
    }
}

/// Where a sweep is at one iteration.
#[derive(Serialize)]
struct Moment {
    t: u64,
    depth: u32,
    hmax: u64,
    expanded: u32,
}

impl Moment {
    fn all(iterations: &[Iteration]) -> Vec<Self> {
        let moment = |(t, &Iteration { depth, hmax, expanded, .. })| Self { t, depth, hmax, expanded };
        (1..).zip(iterations).map(moment).collect()
    }
}
