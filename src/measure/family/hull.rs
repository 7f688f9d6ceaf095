//! The front of three or more objectives in the Euclidean norm, and how far a corner stands from it.
//!
//! The Pareto set is the convex hull of the optima. Take any z in the hull of some of them. No point is nearer than z to all
//! of those, so the gap of a corner c is at most the largest of their terms c_j − f_j(z), and it is at least the least of
//! all the terms. So z is found in doubles: a poor choice widens the enclosure, but cannot make it wrong.

use crate::number::{Interval, Real};
use crate::problem::Family;

/// An enclosure is narrow enough at this share of the values that it comes from.
const ACCURACY: f64 = 1e-14;
/// The share of the largest squared distance that keeps Newton's equations solvable when the optima are not independent.
const RIDGE: f64 = 1e-13;

/// A corner's value in each objective, or `None` where it is unbounded.
pub(super) type Corner = [Option<Interval>];

/// A point of the hull is given by a weight for each optimum. The weights are not negative, and add up to about 1.
pub(super) struct Hull {
    /// The squared distances between the optima.
    squares: Vec<Vec<Interval>>,
    /// The largest of them.
    size: f64,
    half_alpha: Vec<Interval>,
}

/// Solves equations that are given as the rows of a positive definite matrix, each followed by its right side.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    for i in 0..rows.len() {
        let pivot: Vec<f64> = rows[i].iter().map(|entry| entry / rows[i][i]).collect();
        for row in &mut rows {
            let factor = row[i];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[i] = pivot;
    }
    rows.iter().map(|row| row[rows.len()]).collect()
}

impl Hull {
    pub fn new(family: &Family) -> Self {
        let m = family.objectives();
        let row = |j| (0..m).map(|k| Real::from(family.squared_distance(j, k)).to_interval()).collect();
        let squares: Vec<Vec<Interval>> = (0..m).map(row).collect();
        let half = |alpha: &crate::BigRational| (Real::from(alpha.clone()) * Real::ratio(1, 2)).to_interval();
        let size = squares.iter().flatten().fold(f64::MIN_POSITIVE / RIDGE, |most, square| square.hi().max(most));
        Self { squares, size, half_alpha: family.alpha().iter().map(half).collect() }
    }

    /// The hull of a problem whose gaps do not follow from those of its pairs of objectives.
    pub fn if_needed(family: &Family) -> Option<Self> {
        (family.is_euclidean() && family.objectives() > 2).then(|| Self::new(family))
    }

    /// Moves the `weights` to the point z at which max_j (‖z − o_j‖² − `radii[j]`) is least, by the method of active sets.
    /// The radii are squared, and an infinite one leaves its optimum out.
    pub fn balance(&self, radii: &[f64], weights: &mut [f64]) {
        let (m, square) = (radii.len(), |j: usize, k: usize| self.squares[j][k].lo());
        // How far z is inside ball j, up to a term that all j share.
        let slack = |weights: &[f64], j: usize| radii[j] - (0..m).map(|k| weights[k] * square(j, k)).sum::<f64>();
        let mut active: Vec<usize> = (0..m).filter(|&j| weights[j] > 0.0).collect();
        for _ in 0..10 + 4 * m {
            let Some((&base, others)) = active.split_first() else { return };
            let equation = |&k: &usize| {
                let ridge = |l| if k == l { RIDGE * self.size } else { 0.0 };
                let entries = others.iter().map(|&l| square(base, k) + square(base, l) - square(k, l) + ridge(l));
                entries.chain([slack(weights, base) - slack(weights, k)]).collect()
            };
            let mut step = solve(others.iter().map(equation).collect());
            step.insert(0, -step.iter().sum::<f64>());
            if !step.iter().all(|change| change.is_finite()) {
                return;
            }
            let room = (0..step.len()).filter(|&i| step[i] < 0.0).map(|i| (weights[active[i]] / -step[i], i));
            let blocked = room.filter(|(share, _)| *share < 1.0).min_by(|a, b| a.0.total_cmp(&b.0));
            for (&j, change) in active.iter().zip(step) {
                weights[j] = (weights[j] + change * blocked.map_or(1.0, |(share, _)| share)).max(0.0);
            }
            if let Some((_, place)) = blocked {
                weights[active.remove(place)] = 0.0;
                continue;
            }
            let outside = (0..m).filter(|j| !active.contains(j)).map(|j| (slack(weights, j), j));
            match outside.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((least, j)) if least < slack(weights, base) => active.push(j),
                _ => return,
            }
        }
    }

    /// ‖z − o_j‖² and f_j(z), for the point z with these `weights`.
    fn at(&self, weights: &[f64], j: usize) -> (Interval, Interval) {
        let total = weights.iter().fold(Interval::ZERO, |sum, &weight| sum + Interval::point(weight));
        let others = || (0..weights.len()).filter(|&k| k != j && weights[k] > 0.0);
        let twice = others().flat_map(|k| others().map(move |l| (k, l))).fold(Interval::ZERO, |sum, (k, l)| {
            let product = self.squares[j][k] + self.squares[j][l] - self.squares[k][l];
            sum + Interval::point(weights[k]) * Interval::point(weights[l]) * product
        });
        let square = (twice / (Interval::point(2.0) * total * total)).max(Interval::ZERO);
        (square, square.pow(self.half_alpha[j]).unwrap_or(Interval::NON_NEGATIVE))
    }

    /// The objective in which the `corner` is least, with the weights of its optimum.
    fn lowest(corner: &Corner) -> (usize, Vec<f64>) {
        let value = |j: usize| corner[j].map_or(f64::INFINITY, Interval::hi);
        let lowest = (0..corner.len()).min_by(|&j, &k| value(j).total_cmp(&value(k))).unwrap_or(0);
        (lowest, (0..corner.len()).map(|j| f64::from(j == lowest)).collect())
    }

    /// An objective j such that the gap is certainly c_j, because the other terms are no less at its optimum.
    pub fn decided_by(&self, corner: &Corner) -> Option<usize> {
        let (j, weights) = Self::lowest(corner);
        let least = corner[j]?.hi();
        let is_slack = |k: usize| k == j || corner[k].is_none_or(|c| (c - self.at(&weights, k).1).lo() >= least);
        (0..corner.len()).all(is_slack).then_some(j)
    }

    /// Encloses the gap of a `corner`. For a guess e, the balls in which f_j ≤ c_j − e are balanced, and the terms at that
    /// point give the next guess, as in Newton's method.
    pub fn gap(&self, corner: &Corner) -> Interval {
        let (mut weights, mut gap) = (Self::lowest(corner).1, Interval::ALL);
        for step in 0..60 {
            let (mut lo, mut hi, mut size) = (f64::INFINITY, f64::NEG_INFINITY, 0.0f64);
            let (mut sum, mut total) = (0.0, 0.0);
            for (j, c) in corner.iter().enumerate().filter_map(|(j, c)| Some((j, (*c)?))) {
                let (square, value) = self.at(&weights, j);
                let term = c - value;
                lo = lo.min(term.lo());
                if weights[j] > 0.0 {
                    let pull = weights[j] * square.hi() / (value.hi() * self.half_alpha[j].hi());
                    (hi, size) = (hi.max(term.hi()), size.max(c.abs().hi()));
                    (sum, total) = (sum + pull * term.middle(), total + pull);
                }
            }
            if lo > hi {
                break;
            }
            let before = std::mem::replace(&mut gap, Interval::new(lo, hi));
            gap = gap.meet(before);
            if gap.width() <= ACCURACY * size || step > 9 && gap == before {
                break;
            }
            let guess = Some(sum / total).filter(|&guess| step < 8 && gap.contains(guess)).unwrap_or(gap.middle());
            // A ball that holds all of the hull need be no larger.
            let radius = |(c, half): (&Option<Interval>, &Interval)| {
                c.map_or(f64::INFINITY, |c| libm::pow((c.hi() - guess).max(0.0), 1.0 / half.hi()).min(4.0 * self.size))
            };
            self.balance(&corner.iter().zip(&self.half_alpha).map(radius).collect::<Vec<_>>(), &mut weights);
        }
        gap
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus as Rng;

    use super::*;
    use crate::number::rational;
    use crate::problem::Norm;

    /// The largest value on [0, 1] of a function that rises and then falls.
    fn peak(function: impl Fn(f64) -> f64) -> f64 {
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..55 {
            let (left, right) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
            if function(left) < function(right) { low = left } else { high = right }
        }
        function(low)
    }

    #[test]
    fn a_gap_is_enclosed_narrowly_around_the_one_that_a_search_of_the_square_finds() {
        let mut rng = Rng::seed_from_u64(3);
        for case in 0..60 {
            // Few places make optima that coincide, or lie on a line.
            let (m, parts) = (rng.random_range(3..7), [2, 4, 100][case % 3]);
            let places: Vec<[i32; 2]> = (0..m).map(|_| [(); 2].map(|()| rng.random_range(0..=parts))).collect();
            let halves: Vec<i32> = (0..m).map(|_| [1, 2, 4, 4, 7][rng.random_range(0..5)]).collect();
            let optima = places.iter().map(|place| place.map(|x| rational::ratio(x, parts)).into()).collect();
            let family = Family::new(optima, halves.iter().map(|&halves| rational::ratio(halves, 2)).collect());
            let value = |j: usize, x: f64, y: f64| {
                let [a, b] = places[j].map(|place| f64::from(place) / f64::from(parts));
                (x - a).hypot(y - b).powf(f64::from(halves[j]) / 2.0)
            };
            let (x, y): (f64, f64) = rng.random();
            let c: Vec<f64> = (0..m).map(|j| value(j, x, y) + rng.random_range(0.0..0.05)).collect();
            let naive = peak(|x| peak(|y| (0..m).map(|j| c[j] - value(j, x, y)).fold(f64::INFINITY, f64::min)));
            let corner: Vec<_> = c.iter().map(|&c| Some(Interval::point(c))).collect();
            let gap = Hull::new(&family.unwrap().with_norm(Norm::Euclidean)).gap(&corner);
            let is_near = naive <= gap.hi() + 1e-14 && naive >= gap.lo() - 1e-4;
            assert!(is_near && gap.width() < 1e-9, "{places:?}, {halves:?}, {c:?}: {naive} against {gap:?}");
        }
    }
}
