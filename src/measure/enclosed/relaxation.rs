//! Planes below the objectives on a box, and the bound that they give on the gap of a corner.
//!
//! For any weights λ ≥ 0 that sum to 1, min_j (c_j − f_j) ≤ Σ λ_j (c_j − f_j). Near the front some weights make
//! the slopes cancel, so the error falls with the square of the box's size.

use crate::number::Interval;

/// For each objective a row (b, g_1 … g_n) with f ≥ b + Σ g_i u_i, where u runs over [−1, 1]^n as x runs over
/// the box. An objective that has no such plane has b = −∞.
#[derive(Default)]
pub(super) struct Planes(Vec<f64>);

impl Planes {
    pub fn push(&mut self, at_centre: Option<Interval>, slopes: &[Interval], sides: &[Interval], centre: &[Interval]) {
        let (start, mut base) = (self.0.len(), at_centre.unwrap_or(Interval::ALL));
        self.0.reserve_exact(sides.len() + 1);
        self.0.push(0.0);
        for i in 0..sides.len() {
            let change = slopes[i] * Interval::point((sides[i] - centre[i]).abs().hi());
            let tilt = Some(change.middle()).filter(|tilt| tilt.is_finite()).unwrap_or(0.0);
            base = base - (change - Interval::point(tilt)).abs();
            self.0.push(tilt);
        }
        self.0[start] = base.lo();
    }

    /// An upper bound on min_j (c_j − f_j) over the box, if the planes can give one below `known`.
    pub fn gap(&self, corner: &[f64], known: f64) -> f64 {
        let n = self.0.len() / corner.len() - 1;
        let rows = self.0.chunks_exact(n + 1).zip(corner).filter(|(row, _)| row[0].is_finite());
        if rows.clone().count() < 2 || rows.clone().all(|(row, c)| c - row[0] >= known) {
            return known;
        }
        let rows: Vec<_> =
            rows.map(|(row, &c)| ((Interval::point(c) - Interval::point(row[0])).hi(), &row[1..])).collect();
        weighted_bound(&rows, &best_weights(&rows, n)).min(known)
    }
}

/// The largest weighted mean of e_j − g_j · u over the rows (e_j, g_j), for u in [−1, 1]^n. Any weights will
/// do: those that are not positive and finite are left out.
pub(super) fn weighted_bound(rows: &[(f64, &[f64])], weights: &[f64]) -> f64 {
    let weighted = |entry: &dyn Fn(usize) -> f64| {
        let used = weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0 && weight.is_finite());
        used.fold(Interval::ZERO, |sum, (j, &weight)| sum + Interval::point(weight) * Interval::point(entry(j)))
    };
    let sum = (0..rows[0].1.len()).fold(weighted(&|j| rows[j].0), |sum, i| sum + weighted(&|j| rows[j].1[i]).abs());
    let total = weighted(&|_| 1.0);
    if total.lo() > 0.0 { (sum / total).hi() } else { f64::INFINITY }
}

/// The dual solution of: maximise z where z + g_j · u ≤ e_j for each row (e_j, g_j), and u is in [−1, 1]^n.
/// It is found by the simplex method in doubles. Nothing certain rests on it.
fn best_weights(rows: &[(f64, &[f64])], n: usize) -> Vec<f64> {
    let moving: Vec<usize> = (0..n).filter(|&i| rows.iter().any(|(_, tilt)| tilt[i] != 0.0)).collect();
    let (m, n) = (rows.len(), moving.len());
    let scale = rows.iter().flat_map(|(_, tilt)| *tilt).fold(f64::MIN_POSITIVE, |most, tilt| tilt.abs().max(most));
    // The variables are u + 1 and z − `start`, so that the origin is feasible. The last row is the objective.
    let (stride, goal) = (n + 2, m + n);
    let mut table = vec![0.0; (goal + 1) * stride];
    let room = |(e, tilt): &(f64, &[f64])| e + tilt.iter().sum::<f64>();
    let start = rows.iter().map(room).fold(f64::INFINITY, f64::min);
    for (row, cells) in rows.iter().zip(table.chunks_exact_mut(stride)) {
        moving.iter().enumerate().for_each(|(column, &i)| cells[column] = row.1[i] / scale);
        (cells[n], cells[n + 1]) = (1.0, (room(row) - start) / scale);
    }
    for i in 0..n {
        (table[(m + i) * stride + i], table[(m + i) * stride + n + 1]) = (1.0, 2.0);
    }
    table[goal * stride + n] = -1.0;
    // Which constraint's slack each row and column stands for; the variables are numbered after them.
    let (mut basic, mut free): (Vec<usize>, Vec<usize>) = ((0..goal).collect(), (goal..=goal + n).collect());
    for _ in 0..4 * goal {
        let at = |row: usize, column: usize| table[row * stride + column];
        let entering = (0..=n).filter(|&c| at(goal, c) < -1e-13).min_by(|&a, &b| at(goal, a).total_cmp(&at(goal, b)));
        let Some(column) = entering else { break };
        let ratio = |row: usize| at(row, n + 1) / at(row, column);
        let leaving = (0..goal).filter(|&row| at(row, column) > 1e-13).min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)));
        let Some(row) = leaving else { break };
        let pivot = std::mem::replace(&mut table[row * stride + column], 1.0);
        table[row * stride..][..stride].iter_mut().for_each(|cell| *cell /= pivot);
        for other in (0..=goal).filter(|&other| other != row) {
            let factor = std::mem::take(&mut table[other * stride + column]);
            (0..stride).for_each(|c| table[other * stride + c] -= factor * table[row * stride + c]);
        }
        std::mem::swap(&mut basic[row], &mut free[column]);
    }
    (0..m).map(|j| free.iter().position(|&slack| slack == j).map_or(0.0, |c| table[goal * stride + c])).collect()
}
