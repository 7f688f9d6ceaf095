//! Planes below the objectives on a box, and the bound that they give on the gap of a corner.
//!
//! For any weights λ ≥ 0 that sum to 1, min_j (c_j − f_j) ≤ Σ λ_j (c_j − f_j). Near the front some weights make
//! the slopes cancel, so the error falls with the square of the box's size.

use crate::number::Interval;

/// For each objective a row (b, g_1 … g_n) with f ≥ b + Σ g_i u_i, where u runs over [−1, 1]^n as x runs over
/// the box. An objective that has no such plane has b = −∞. Then come the constraints, rows with 0 ≥ b + Σ g_i u_i.
#[derive(Default)]
pub(super) struct Planes {
    rows: Vec<f64>,
    constraints: usize,
}

/// A row (e, g) of the linear programme.
type Row<'a> = (f64, &'a [f64]);

impl Planes {
    pub fn push(&mut self, at_centre: Option<Interval>, slopes: &[Interval], sides: &[Interval], centre: &[Interval]) {
        let (start, mut base) = (self.rows.len(), at_centre.unwrap_or(Interval::ALL));
        self.rows.reserve_exact(sides.len() + 1);
        self.rows.push(0.0);
        for i in 0..sides.len() {
            let change = slopes[i] * Interval::point((sides[i] - centre[i]).abs().hi());
            let tilt = Some(change.middle()).filter(|tilt| tilt.is_finite()).unwrap_or(0.0);
            base = base - (change - Interval::point(tilt)).abs();
            self.rows.push(tilt);
        }
        self.rows[start] = base.lo();
    }

    /// Adds a function that is at most 0 on the box, after all the objectives.
    pub fn push_constraint(
        &mut self,
        at_centre: Interval,
        slopes: &[Interval],
        sides: &[Interval],
        centre: &[Interval],
    ) {
        self.push(Some(at_centre), slopes, sides, centre);
        self.constraints += 1;
    }

    /// How many doubles they hold.
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// An upper bound on min_j (c_j − f_j) over the box, if the planes can give one below `known`.
    pub fn gap(&self, corner: &[f64], known: f64) -> f64 {
        self.weighting(corner, known, &mut 0).map_or(known, |weighting| weighting.gap.min(known))
    }

    /// The best weights for `corner`, unless the planes plainly cannot bound its gap below `known`. Adds the work of
    /// finding them to `spent`.
    pub fn weighting(&self, corner: &[f64], known: f64, spent: &mut u64) -> Option<Weighting> {
        let n = self.rows.len() / (corner.len() + self.constraints) - 1;
        let all = self.rows.chunks_exact(n + 1).zip(corner.iter().chain(std::iter::repeat(&0.0)));
        let is_finite = |(row, c): &(&[f64], &f64)| (*c - row[0]).abs() < f64::MAX;
        let objectives = all.clone().take(corner.len()).filter(is_finite);
        let count = objectives.clone().count();
        if count == 0 || self.constraints == 0 && (count < 2 || objectives.clone().all(|(row, c)| c - row[0] >= known))
        {
            return None;
        }
        let rows = all.clone().filter(is_finite);
        let rows: Vec<_> =
            rows.map(|(row, &c)| ((Interval::point(c) - Interval::point(row[0])).hi(), &row[1..])).collect();
        *spent += 6 + (rows.len() * n + (rows.len() + n) * n * n / 40) as u64;
        let weights = best_weights(&rows, count);
        let mut used = weights[..count].iter().map(|&weight| if is_usable(weight) { weight } else { 0.0 });
        let total: f64 = used.clone().sum();
        let term = |row| (if is_finite(&row) { used.next().unwrap_or(0.0) / total } else { 0.0 }, *row.1);
        let terms = all.take(corner.len()).map(term).collect();
        total.is_normal().then(|| Weighting { terms, gap: weighted_bound(&rows, count, &weights) })
    }
}

/// The bound that some weights give on the gap of one corner in a box. It is linear in the corner, so it gives a bound
/// for any other.
pub(super) struct Weighting {
    /// For each objective its weight and the corner's value. The weights sum to 1, but for rounding.
    terms: Box<[(f64, f64)]>,
    /// The bound for that corner.
    pub gap: f64,
}

impl Weighting {
    pub fn gap_at(&self, corner: &[f64]) -> f64 {
        let (mut shift, mut size) = (0.0, 0.0);
        for (&(weight, from), to) in self.terms.iter().zip(corner) {
            shift += weight * (to - from);
            size += (to - from).abs();
        }
        // A term has been rounded at most 2m + 2 times, each by half of ε, or has underflowed.
        let rounding = (2 * corner.len() + 4) as f64 * f64::EPSILON * size + f64::MIN_POSITIVE;
        match (self.gap + (shift + rounding)).next_up() {
            _ if size == 0.0 => self.gap,
            gap if gap.is_finite() => gap,
            _ => f64::INFINITY,
        }
    }
}

fn is_usable(weight: f64) -> bool {
    weight > 0.0 && weight.is_finite()
}

/// The largest weighted sum of e_j − g_j · u over the rows (e_j, g_j), for u in [−1, 1]^n, over the weight of the
/// first rows, which are the `objectives`. Any weights will do: those that are not positive and finite are left out.
pub(super) fn weighted_bound(rows: &[Row], objectives: usize, weights: &[f64]) -> f64 {
    let weighted = |entry: &dyn Fn(usize) -> f64| {
        let used = weights.iter().enumerate().filter(|(_, weight)| is_usable(**weight));
        used.fold(Interval::ZERO, |sum, (j, &weight)| sum + Interval::point(weight) * Interval::point(entry(j)))
    };
    let sum = (0..rows[0].1.len()).fold(weighted(&|j| rows[j].0), |sum, i| sum + weighted(&|j| rows[j].1[i]).abs());
    let total = weighted(&|j| f64::from(j < objectives));
    if total.lo() > 0.0 { (sum / total).hi() } else { f64::INFINITY }
}

/// The dual solution of: maximise z where u is in [−1, 1]^n, z + g_j · u ≤ e_j for each row (e_j, g_j) of the
/// `objectives`, and g_j · u ≤ e_j for each later row. It is found by the simplex method in doubles, from u = −1. Nothing
/// certain rests on it.
fn best_weights(rows: &[Row], objectives: usize) -> Vec<f64> {
    let moving: Vec<usize> = (0..rows[0].1.len()).filter(|&i| rows.iter().any(|(_, tilt)| tilt[i] != 0.0)).collect();
    let (m, n) = (rows.len(), moving.len());
    let steepest =
        |rows: &[Row]| rows.iter().flat_map(|row| row.1).fold(f64::MIN_POSITIVE, |most, g| g.abs().max(most));
    let common = steepest(&rows[..objectives]);
    let scale = |j: usize| if j < objectives { common } else { steepest(&rows[j..=j]) };
    // The variables are u + 1 and z − `start`, so that the origin is feasible. The last row is the objective.
    let (stride, goal) = (n + 2, m + n);
    let mut table = vec![0.0; (goal + 1) * stride];
    let room = |(e, tilt): &Row| e + tilt.iter().sum::<f64>();
    let start = rows[..objectives].iter().map(room).fold(f64::INFINITY, f64::min);
    for (j, (row, cells)) in rows.iter().zip(table.chunks_exact_mut(stride)).enumerate() {
        let scale = scale(j);
        moving.iter().enumerate().for_each(|(column, &i)| cells[column] = row.1[i] / scale);
        (cells[n], cells[n + 1]) =
            if j < objectives { (1.0, (room(row) - start) / scale) } else { (0.0, room(row).max(0.0) / scale) };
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
            if factor != 0.0 {
                (0..stride).for_each(|c| table[other * stride + c] -= factor * table[row * stride + c]);
            }
        }
        std::mem::swap(&mut basic[row], &mut free[column]);
    }
    let price = |j: usize| free.iter().position(|&slack| slack == j).map_or(0.0, |c| table[goal * stride + c]);
    (0..m).map(|j| price(j) * (common / scale(j))).collect()
}
