//! What ω tells of a leaf: by how much its cell could still improve on the points evaluated.

use crate::Result;
use crate::measure::Archive;
use crate::number::Interval;

/// Gives an upper bound on ω_j(depth) for each objective.
pub(crate) type Omega = Box<dyn Fn(u32) -> Result<Vec<f64>> + Send + Sync>;

type Encloser<V> = Box<dyn Fn(usize, &V) -> Interval + Send + Sync>;

/// What a method may know of the problem, beyond the order of its values.
pub(crate) struct Guide<V> {
    /// Makes ω, given the number of objectives.
    pub omega: Box<dyn Fn(usize) -> Result<Omega> + Send + Sync>,
    /// Encloses a value of objective j.
    pub enclose: Encloser<V>,
}

/// The gap of a leaf is I(points evaluated, {f(centre) − ω(depth)}).
///
/// Every point of the front is weakly dominated by that lower corner of the leaf that holds its preimage, so the
/// largest gap bounds ε. Everything is rounded towards a larger gap.
pub(crate) struct Gaps {
    omega: Omega,
    /// ω of each objective, by depth.
    known: Vec<Vec<f64>>,
    archive: Archive,
    corner: Vec<f64>,
}

impl Gaps {
    pub fn new(omega: Omega, objectives: usize) -> Self {
        Self { omega, known: Vec::new(), archive: Archive::new(objectives), corner: Vec::new() }
    }

    /// Works out ω down to `depth`, as the other methods need it.
    pub fn reach(&mut self, depth: u32) -> Result<()> {
        while self.known.len() <= depth as usize {
            self.known.push((self.omega)(self.known.len() as u32)?);
        }
        Ok(())
    }

    /// Takes in the upper ends of the values of evaluated points, row by row.
    pub fn take_in(&mut self, upper: &[f64]) {
        self.archive.extend(upper);
    }

    /// max_j ω_j(depth), which no gap exceeds if the leaf's centre is among the points.
    pub fn largest_omega(&self, depth: u32) -> f64 {
        self.known[depth as usize].iter().copied().fold(0.0, f64::max)
    }

    /// Whether every ω at `depth` is too small for doubles to tell `values` − ω from `values` to even two digits.
    pub fn is_lost_in_rounding(&self, values: &[f64], depth: u32) -> bool {
        let spacing = |value: &f64| (value.abs() * f64::EPSILON).max(f64::MIN_POSITIVE);
        values.iter().zip(&self.known[depth as usize]).all(|(value, &omega)| omega < 100.0 * spacing(value))
    }

    /// The gap of a leaf at `depth` whose `values` are from beside its centre, but from inside its cell at depth `within`.
    /// They are then within that depth's ω of the centre's.
    pub fn of_moved(&mut self, values: &[f64], depth: u32, within: u32) -> f64 {
        let omega = &self.known[depth.min(within) as usize];
        let lower: Vec<f64> = values.iter().zip(omega).map(|(f, omega)| (f - omega).next_down()).collect();
        self.of(&lower, depth)
    }

    /// The gap of a leaf at `depth` whose centre's values are at least `lower`.
    pub fn of(&mut self, lower: &[f64], depth: u32) -> f64 {
        self.corner.clear();
        self.corner.extend(lower.iter().zip(&self.known[depth as usize]).map(|(f, omega)| (f - omega).next_down()));
        self.archive.shift(&self.corner)
    }
}
