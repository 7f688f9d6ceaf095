//! How far the front that a run writes may fall short of all the points that it evaluated.
//!
//! The search picks its front by the values as it holds them: rounded to doubles, or with ties that are not proved. It
//! can then drop a point that is truly better than any it keeps. ε obeys the triangle inequality, so the front's is at
//! most that of all points plus the *shortfall*, the ε of the front against those points.

use crate::job::driver::State;
use crate::job::measured::true_values;
use crate::measure::Archive;
use crate::number::Interval;
use crate::problem::Problem;

/// Encloses the true values at a point. In doubles each upper end is raised to the rounded value if that is larger, so
/// that a bound on ε holds for both the true and the written values. `None` where doubles cannot enclose them.
pub(super) fn written_values(problem: &Problem, state: &State, point: u32) -> Option<Vec<Interval>> {
    let mut values = true_values(problem, state, point).ok()?;
    if state.doubles().is_some() {
        for (j, value) in values.iter_mut().enumerate() {
            *value = Interval::new(value.lo(), value.hi().max(state.to_interval(point, j).ok()?.hi()));
        }
    }
    values.iter().all(|value| value.width().is_finite()).then_some(values)
}

/// Whether the front has the same ε as all points. An outside program's values are taken as exact.
pub(super) fn is_faithful(problem: &Problem, state: &State) -> bool {
    !matches!(problem, Problem::Formulas(formulas) if formulas.double) && state.trace().unproved_ties == 0
}

/// An upper bound on the shortfall of the front `best` against the points `measured`.
pub(super) fn shortfall(problem: &Problem, state: &State, best: &[u32], measured: impl Iterator<Item = u32>) -> f64 {
    if is_faithful(problem, state) || state.doubles().is_none() {
        // Two values that were taken as tied are each within `widest_tie` of the same earlier value.
        return 2.0 * state.widest_tie();
    }
    let values = |point| written_values(problem, state, point);
    let mut front = Archive::new(state.objectives());
    front.extend(best.iter().copied().filter_map(values).flatten().map(|value| value.hi()).collect::<Vec<_>>());
    let dropped = measured.filter(|point| best.binary_search(point).is_err()).filter_map(values);
    dropped.map(|row| front.shift(&row.iter().map(|value| value.hi()).collect::<Vec<_>>())).fold(0.0, f64::max)
}
