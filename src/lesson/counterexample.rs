//! Step 7: the study `counterexample-theorem1`, iteration by iteration, in exact fractions.

use serde::Serialize;

use super::example::{after, small};
use super::{Digits, Finding, Moment, Shown};
use crate::input::Study;
use crate::job::{ClaimKind, Options, validate};
use crate::{Error, Result};

const ITERATIONS: &str = "80";

#[derive(Serialize)]
pub(crate) struct Counterexample {
    stated: Finding,
    proved: Finding,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    moment: Moment,
    loss: Shown,
    loss_exact: String,
    stated: Bound,
    proved: Bound,
}

#[derive(Serialize)]
struct Bound {
    depth: u64,
    bound: Shown,
    exact: String,
    holds: bool,
}

impl Counterexample {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let study = Study::load("counterexample-theorem1")?.select_models(&["stated", "proved"])?;
        let validation = validate(&study.with("iterations", ITERATIONS)?, &Options::default().with_samples(0)?)?;
        let outcome = &validation.outcomes[0];
        let row = |moment: Moment| {
            let loss = after(&outcome.measured.loss[0], moment.t)?;
            let bound = |model: usize| -> Result<Bound> {
                let limits = after(&outcome.bounds[model], moment.t)?;
                let (depth, bound) = (small(&limits.depth)?, &limits.loss[0]);
                let holds = loss.order(bound)?.is_le();
                Ok(Bound { depth, bound: digits.upper(bound), exact: bound.brief(digits.0), holds })
            };
            let (stated, proved) = (bound(0)?, bound(1)?);
            Ok(Row { moment, loss: digits.nearest(loss), loss_exact: loss.brief(digits.0), stated, proved })
        };
        let finding = |model| {
            let claim = outcome.claim(Some(model), ClaimKind::Loss);
            claim.map(|claim| Finding::from(&claim.verdict)).ok_or_else(|| Error::new("the study lacks a model"))
        };
        let rows = Moment::all(&outcome.measured.trace.iterations).into_iter().map(row).collect::<Result<_>>()?;
        Ok(Self { stated: finding("stated")?, proved: finding("proved")?, rows })
    }
}
