//! Step 5: the near-optimal cells I^h of f = |x − o|^α under δ = ρ^β, and the C and d that bound their number.

use serde::Serialize;

use super::example::{Example, cells, count, delta, model_with, within};
use super::printed::{Digits, Printed, PrintedPair};
use crate::Result;
use crate::number::Real;
use crate::search::Algorithm;
use crate::theory::Rule;

const OPTIMUM: &str = "0.42";
const EXPONENTS: [&str; 4] = ["0.5", "1", "1.5", "2"];
/// Cells are listed down to this depth.
const DRAWN: u32 = 4;
/// Cells are counted down to this depth.
const COUNTED: u32 = 8;

#[derive(Serialize)]
pub(crate) struct NearOptimal {
    optimum: &'static str,
    counted_to: u32,
    shapes: Vec<AlphaChoice>,
}

#[derive(Serialize)]
struct AlphaChoice {
    alpha: &'static str,
    graph: Vec<PrintedPair>,
    /// The point (x, f) at the centre of each cell, by depth.
    centres: Vec<Vec<PrintedPair>>,
    choices: Vec<BetaChoice>,
}

#[derive(Serialize)]
struct BetaChoice {
    beta: &'static str,
    fit: Fit,
    /// max(0, 1/β − 1/α), exactly.
    d: String,
    /// The least C that serves at every depth counted.
    #[serde(rename = "C")]
    c: Printed,
    depths: Vec<DepthCount>,
}

/// How δ compares with f near the optimum.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Fit {
    Small,
    Tight,
    Loose,
}

#[derive(Serialize)]
struct DepthCount {
    delta: Printed,
    count: u64,
    /// C δ^(−d).
    limit: Printed,
    /// The places of the near-optimal cells, from the left, at the depths that are drawn.
    cells: Option<Vec<usize>>,
}

impl NearOptimal {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let shapes = EXPONENTS.into_iter().map(|alpha| AlphaChoice::new(alpha, digits)).collect::<Result<_>>()?;
        Ok(Self { optimum: OPTIMUM, counted_to: COUNTED, shapes })
    }
}

impl AlphaChoice {
    fn new(alpha: &'static str, digits: Digits) -> Result<Self> {
        let example = Example::new(1, &[(OPTIMUM, alpha)], Algorithm::default())?;
        let centre = |[_, x, _]: [Real; 3]| Ok(digits.pair(&x, &example.value(0, &x)?));
        let centres: Vec<_> = (0..=DRAWN).map(|depth| cells(depth).map(centre).collect()).collect::<Result<_>>()?;
        let choices = EXPONENTS.into_iter().map(|beta| BetaChoice::new(&example, beta, &centres, digits));
        Ok(Self { alpha, graph: example.graph(digits)?, choices: choices.collect::<Result<_>>()?, centres })
    }
}

impl BetaChoice {
    fn new(example: &Example, beta: &'static str, centres: &[Vec<PrintedPair>], digits: Digits) -> Result<Self> {
        let bounds = example.bounds(&model_with(Rule::Proved, beta)?)?;
        let excess = Real::from(1).checked_div(&beta.parse()?)? - Real::from(example.family.alpha()[0].recip());
        let fit = match excess.sign()? {
            std::cmp::Ordering::Less => Fit::Small,
            std::cmp::Ordering::Equal => Fit::Tight,
            std::cmp::Ordering::Greater => Fit::Loose,
        };
        let d = excess.max(&0.into());
        let (mut levels, mut c) = (Vec::new(), Real::from(0));
        for depth in 0..=COUNTED {
            let (delta, count) = (delta(&bounds, depth)?, count(&bounds, depth)?);
            c = c.max(&(Real::from(count) * delta.pow(&d)?));
            levels.push((delta, count));
        }
        let depth = |(depth, (delta, count)): (usize, &(Real, u64))| {
            Ok(DepthCount {
                delta: digits.upper(delta),
                count: *count,
                limit: digits.upper(&(&c * delta.pow(&-&d)?)),
                cells: centres.get(depth).map(|centres| within(centres, delta)).transpose()?,
            })
        };
        let depths = levels.iter().enumerate().map(depth).collect::<Result<_>>()?;
        Ok(Self { beta, fit, d: d.brief(digits.0), c: digits.upper(&c), depths })
    }
}
