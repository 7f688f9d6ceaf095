//! Step 3: the near-optimal cells I^h of f = |x − o|^α under δ = ρ^β, and the C and d that bound their number.

use serde::Serialize;

use super::example::{Example, count, delta, proved_with};
use super::{Digits, Pair, Shown};
use crate::Result;
use crate::number::Real;
use crate::search::Algorithm;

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
    shapes: Vec<Shape>,
}

#[derive(Serialize)]
struct Shape {
    alpha: &'static str,
    graph: Vec<Pair>,
    /// The point (x, f) at the centre of each cell, by depth.
    centres: Vec<Vec<Pair>>,
    choices: Vec<Choice>,
}

#[derive(Serialize)]
struct Choice {
    beta: &'static str,
    /// How δ compares with f near the optimum: `tight`, `loose` or `small`.
    fit: &'static str,
    /// max(0, 1/β − 1/α), exactly.
    d: String,
    /// The least C that serves at every depth counted.
    #[serde(rename = "C")]
    c: Shown,
    depths: Vec<Depth>,
}

#[derive(Serialize)]
struct Depth {
    delta: Shown,
    count: u64,
    /// C δ^(−d).
    limit: Shown,
    /// The places of the near-optimal cells, from the left, at the depths that are drawn.
    cells: Option<Vec<usize>>,
}

impl NearOptimal {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let shapes = EXPONENTS.into_iter().map(|alpha| Shape::new(alpha, digits)).collect::<Result<_>>()?;
        Ok(Self { optimum: OPTIMUM, counted_to: COUNTED, shapes })
    }
}

impl Shape {
    fn new(alpha: &'static str, digits: Digits) -> Result<Self> {
        let example = Example::new(1, &[(OPTIMUM, alpha)], Algorithm::default())?;
        let centre = |[_, x, _]: [Real; 3]| Ok(digits.pair(&x, &example.value(0, &x)?));
        let centres: Vec<_> =
            (0..=DRAWN).map(|depth| example.cells(depth).map(centre).collect()).collect::<Result<_>>()?;
        let choices = EXPONENTS.into_iter().map(|beta| Choice::new(&example, beta, &centres, digits));
        Ok(Self { alpha, graph: example.graph(digits)?, choices: choices.collect::<Result<_>>()?, centres })
    }
}

impl Choice {
    fn new(example: &Example, beta: &'static str, centres: &[Vec<Pair>], digits: Digits) -> Result<Self> {
        let bounds = example.bounds(&proved_with(beta)?)?;
        let excess = Real::from(1).checked_div(&beta.parse()?)? - Real::from(example.family.alpha()[0].recip());
        let fit = match excess.sign()? {
            std::cmp::Ordering::Less => "small",
            std::cmp::Ordering::Equal => "tight",
            std::cmp::Ordering::Greater => "loose",
        };
        let d = excess.max(&0.into());
        let (mut levels, mut c) = (Vec::new(), Real::from(0));
        for depth in 0..=COUNTED {
            let (delta, count) = (delta(&bounds, depth)?, count(&bounds, depth)?);
            c = c.max(&(Real::from(count) * delta.pow(&d)?));
            levels.push((delta, count));
        }
        let depth = |(depth, (delta, count)): (usize, &(Real, u64))| {
            Ok(Depth {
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

/// The places of the centres whose value is at most `delta`.
fn within(centres: &[Pair], delta: &Real) -> Result<Vec<usize>> {
    let mut places = Vec::new();
    for (place, [_, f]) in centres.iter().enumerate() {
        if f.value.order(delta)?.is_le() {
            places.push(place);
        }
    }
    Ok(places)
}
