//! Step 12: the depth that Theorem 1 claims beside the depth that the walk proves, under each hmax = t^p.

use serde::Serialize;

use super::example::{Example, after, whole};
use crate::Result;
use crate::search::Algorithm;
use crate::theory::{Model, Rule};

const POWERS: [&str; 5] = ["1/4", "1/3", "2/5", "1/2", "3/5"];
/// The paper's C, with d = 0.
const C: &str = "2";
const ITERATIONS: u64 = 100;

#[derive(Serialize)]
pub(crate) struct Comparison {
    choices: Vec<PowerDepths>,
}

/// The greatest ĥ so far after each iteration, from t = 1.
#[derive(Serialize)]
struct PowerDepths {
    p: &'static str,
    stated: Vec<u64>,
    walk: Vec<u64>,
}

impl Comparison {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { choices: POWERS.into_iter().map(PowerDepths::new).collect::<Result<_>>()? })
    }
}

impl PowerDepths {
    fn new(p: &'static str) -> Result<Self> {
        // Neither depth depends on the problem, so any run will do.
        let algorithm = Algorithm::default().with_hmax(&format!("t^({p})"))?.with_iterations(ITERATIONS)?;
        let example = Example::new(1, &[("0", "1")], algorithm)?;
        let measured = example.measure()?;
        let depths = |rule| {
            let model = Model::new("lesson", rule).with_delta(&["rho"])?.with_count(&[C], &["0"])?;
            let limits = example.judge(&model, &measured)?.limits;
            (1..=ITERATIONS).map(|t| whole(&after(&limits, t)?.depth)).collect::<Result<_>>()
        };
        Ok(Self { p, stated: depths(Rule::Stated)?, walk: depths(Rule::Sharp)? })
    }
}
