//! Step 13: the study `counterexample-robust` around its longest violation, in exact fractions.

use serde::Serialize;

use super::example::{after, whole};
use super::printed::{Digits, Printed, PrintedVerdict, SweepPosition};
use crate::input::Study;
use crate::job::{ClaimKind, Options, validate};
use crate::{Error, Result};

/// The iterations that are listed. hmax becomes 5 in their middle.
const LISTED: std::ops::RangeInclusive<u64> = 610..=640;

#[derive(Serialize)]
pub(crate) struct RobustCase {
    /// The verdicts on the whole run.
    stated: PrintedVerdict,
    proved: PrintedVerdict,
    rows: Vec<JudgedIteration>,
}

#[derive(Serialize)]
struct JudgedIteration {
    #[serde(flatten)]
    position: SweepPosition,
    loss: Printed,
    loss_exact: String,
    stated: LossBound,
    proved: LossBound,
}

#[derive(Serialize)]
struct LossBound {
    depth: u64,
    bound: Printed,
    exact: String,
    holds: bool,
}

impl RobustCase {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let study = Study::load("counterexample-robust")?.select_models(&["stated", "proved"])?;
        let validation = validate(&study, &Options::default().with_samples(0)?)?;
        let outcome = &validation.outcomes[0];
        let row = |position: SweepPosition| {
            let loss = after(&outcome.measured.loss[0], position.t)?;
            let bound = |model: usize| -> Result<LossBound> {
                let limits = after(&outcome.bounds[model], position.t)?;
                let (depth, bound) = (whole(&limits.depth)?, &limits.loss[0]);
                let holds = loss.order(bound)?.is_le();
                Ok(LossBound { depth, bound: digits.upper(bound), exact: bound.brief(digits.0), holds })
            };
            let (stated, proved) = (bound(0)?, bound(1)?);
            Ok(JudgedIteration {
                position,
                loss: digits.nearest(loss),
                loss_exact: loss.brief(digits.0),
                stated,
                proved,
            })
        };
        let verdict = |model| {
            let claim = outcome.claim(Some(model), ClaimKind::Loss);
            claim.map(|claim| PrintedVerdict::from(&claim.verdict)).ok_or_else(|| Error::new("the study lacks a model"))
        };
        let positions = SweepPosition::all(&outcome.measured.trace.iterations).into_iter();
        let rows = positions.filter(|position| LISTED.contains(&position.t)).map(row).collect::<Result<_>>()?;
        Ok(Self { stated: verdict("stated")?, proved: verdict("proved")?, rows })
    }
}
