//! The rising function that a witness starts from. At each depth, the centre of the cell at 0 has the value δ, or just under.
//!
//! It is c·x if δ is c·ρ. For any other δ it is straight between those centres.

use num_bigint::BigInt;

use crate::Result;
use crate::formula::{Formula, Scope, Snippet};
use crate::number::{Real, Rounding, rational};
use crate::theory::{Class, DEFAULT_DEPTH};

/// The decimal digits that a cell's width or a value may take. `validate` encloses the witness in doubles, and needs
/// their products to stay in range.
pub(super) const MAGNITUDE: f64 = 140.0;

/// The most near-optimal cells of the ramp itself that are counted at one depth.
const COUNT_LIMIT: u64 = 100;

pub(super) struct Ramp {
    pub formula: Formula,
    /// For each depth, the value at the centre of the cell at 0, and that value as a formula.
    pub heights: Vec<(Real, String)>,
    /// For each depth down to which the ramp is in the class: how many more of its cells may be near-optimal.
    pub room: Vec<u64>,
}

/// ρ(depth), which is the centre of the cell at 0.
pub(super) fn radius(k: u32, depth: usize) -> Real {
    Real::ratio(1, BigInt::from(k).pow(depth as u32) * 2u32)
}

/// The sum of a clamped line for each gap between two centres.
fn broken_line(k: u32, heights: &[(Real, String)]) -> String {
    let (last, span) = (heights.len() - 1, k - 1);
    let gap = |(depth, pair): (usize, &[(Real, String)])| {
        format!("({} - {}) * min(1, max(0, (2 * {k}^{} * x - 1) / {span}))", pair[0].1, pair[1].1, depth + 1)
    };
    let ends =
        [format!("{} * min(1, 2 * {k}^{last} * x)", heights[last].1), format!("{} * max(0, 2 * x - 1)", heights[0].1)];
    heights.windows(2).enumerate().map(gap).chain(ends).collect::<Vec<_>>().join(" + ")
}

impl Ramp {
    /// `None` if δ is out of range from the start.
    pub fn new(k: u32, class: &Class) -> Result<Option<Self>> {
        let mut deltas = Vec::new();
        for depth in 0..=DEFAULT_DEPTH as usize + 1 {
            let delta = class.delta(depth)?;
            if delta.log10().abs().max(-radius(k, depth).log10()) > MAGNITUDE {
                break;
            }
            deltas.push(delta);
        }
        let Some(scale) = deltas.first().map(|first| first * Real::from(2)) else { return Ok(None) };
        let is_straight = deltas.iter().enumerate().all(|(depth, delta)| delta.is_same(&(&scale * radius(k, depth))));
        let mut heights: Vec<(Real, String)> = Vec::new();
        let text = if let Some(exact) = scale.as_rational().filter(|scale| is_straight && rational::bits(scale) < 64) {
            let factor = rational::exact_text(exact);
            let height = |(depth, delta): (usize, &Real)| (delta.clone(), format!("{factor} / (2 * {k}^{depth})"));
            heights.extend(deltas.iter().enumerate().map(height));
            if scale.is_one() { "x".to_owned() } else { format!("{factor} * x") }
        } else {
            for delta in &deltas {
                // The heights fall even where δ does not.
                let height =
                    heights.last().map_or(delta.clone(), |(above, _)| delta.min(&(above * Real::ratio(999, 1000))));
                let text = height.decimal(9, Rounding::Down);
                heights.push((text.parse()?, text));
            }
            broken_line(k, &heights)
        };
        let mut ramp = Self {
            formula: Formula::parse(Snippet::new("ramp", &text), &Scope::new(&["x"]))?,
            heights,
            room: Vec::new(),
        };
        ramp.room = ramp.count_room(k, class, &deltas)?;
        Ok(Some(ramp))
    }

    pub fn at(&self, x: &Real) -> Result<Real> {
        Ok(self.formula.evaluate(std::slice::from_ref(x))?)
    }

    /// Works out [`Ramp::room`]. The list stops before the first depth at which the ramp itself has too many
    /// near-optimal cells. It is then cut back to a depth whose height is above the next δ, so that no point which a
    /// run has seen by then is near-optimal at a later depth. The values that the run has not seen could therefore be
    /// raised to put the function in the class at every depth.
    fn count_room(&self, k: u32, class: &Class, deltas: &[Real]) -> Result<Vec<u64>> {
        let (mut room, mut end) = (Vec::new(), 0);
        for (depth, pair) in deltas.windows(2).enumerate() {
            let (most, mut count) = (class.most_near_optimal(depth as u64)?, 1);
            let is_near_optimal = |cell: u64| -> Result<bool> {
                let centre = radius(k, depth) * Real::from(2 * cell + 1);
                Ok(centre.order(&1.into())?.is_lt()
                    && self.at(&centre)?.compare(&pair[0]).is_none_or(|order| order.is_le()))
            };
            while count <= most.min(COUNT_LIMIT) && is_near_optimal(count)? {
                count += 1;
            }
            if count > most.min(COUNT_LIMIT) {
                break;
            }
            room.push(most - count);
            if pair[1].compare(&self.heights[depth].0).is_some_and(|order| order.is_lt()) {
                end = room.len();
            }
        }
        room.truncate(end);
        Ok(room)
    }
}
