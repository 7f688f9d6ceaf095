//! Every number of the lesson.

use serde::Serialize;

use super::adversary::Adversary;
use super::comparison::Comparison;
use super::conflict::Conflict;
use super::counterexample::RobustCase;
use super::counting::Counting;
use super::exercises::{self, Exercise};
use super::near_optimal::NearOptimal;
use super::printed::Digits;
use super::rivals::Rivals;
use super::smoothness::Smoothness;
use super::trade_off::TradeOff;
use super::waiting::Waiting;
use super::worked_example::WorkedExample;
use crate::Result;

/// What the page draws, and what `lesson --json` prints.
#[derive(Serialize)]
pub(crate) struct Lesson {
    pub search: WorkedExample,
    smoothness: Smoothness,
    waiting: Waiting,
    near_optimal: NearOptimal,
    adversary: Adversary,
    trade_off: TradeOff,
    conflict: Conflict,
    rivals: Rivals,
    counting: Counting,
    comparison: Comparison,
    counterexample: RobustCase,
    pub exercises: Vec<Exercise>,
}

impl Lesson {
    pub fn new(digits: Digits) -> Result<Self> {
        Ok(Self {
            search: WorkedExample::new(digits)?,
            smoothness: Smoothness::new(digits)?,
            waiting: Waiting::new(digits)?,
            near_optimal: NearOptimal::new(digits)?,
            adversary: Adversary::new(digits)?,
            trade_off: TradeOff::new(digits)?,
            conflict: Conflict::new(digits)?,
            rivals: Rivals::new(digits)?,
            counting: Counting::new(digits)?,
            comparison: Comparison::new()?,
            counterexample: RobustCase::new(digits)?,
            exercises: exercises::all(digits)?,
        })
    }
}
