//! The floor: a lower bound on the ε of *any* v points, for two objectives of the test family.
//!
//! No point is better than one of the front y(u) = (u^α₁, (D − u)^α₂), and such a point covers an arc of it to within e.
//! For few points, a greedy cover that errs towards covering more and still falls short proves that e is too small. For
//! many, cut the front into P pieces. On a piece an arc is at most e/w long, where 1/w = 1/y₁′ + 1/|y₂′| at the least slopes.
//! Arcs meet pieces at most v + P − 1 times, so ε ≥ Σ length · w / (v + P − 1).
//!
//! A quicker bound is ε ≥ ∫ w / (v + 2). Put θ = w / y₁′, so that 1 − θ = w / |y₂′|. An arc holds at most e of y₁ before its
//! point and e of y₂ after it, so over the arc ∫ w ≤ e · (1 + max θ − min θ). And θ, which lies in [0, 1], turns at most
//! once, so on arcs that do not overlap these differences add up to at most 2.

use std::collections::BinaryHeap;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::number::{Interval, Real};
use crate::problem::Family;

/// The front is cut into 1, 2, 4, … pieces, up to 2 to this power.
const DOUBLINGS: u32 = 11;

/// The bound by pieces is taken if the true floor is shown to be at most this many times as large.
const PIECES_SLACK: f64 = 1.009;

/// The greedy cover stops when it has the floor between two values with this ratio.
const COVER_SLACK: f64 = 1.0002;

/// The most points that the greedy cover places.
const COVER_LIMIT: u64 = 10_000_000;

/// Up to so many points, the greedy cover is quick.
const FEW_POINTS: u64 = 64;

/// Below this, doubles lose the digits that an accuracy of 1% needs.
const SMALLEST: f64 = 1e-280;

#[derive(Debug, Clone)]
pub(crate) struct Floor {
    separation: Interval,
    alpha: [Interval; 2],
    inverse: [Interval; 2],
    /// Σ length · w at the least and the greatest slopes, for 1, 2, 4, … pieces.
    sums: Vec<Interval>,
}

fn power(base: Interval, exponent: Interval) -> Interval {
    base.max(Interval::ZERO).pow(exponent).unwrap_or(Interval::NON_NEGATIVE)
}

impl Floor {
    /// `None` unless there are two objectives.
    pub fn of(family: &Family) -> Option<Self> {
        let [first, second] = family.alpha() else { return None };
        let alpha = [first, second].map(|alpha| Real::from(alpha.clone()).to_interval());
        let inverse = [first, second].map(|alpha| Real::from(alpha.recip()).to_interval());
        let mut floor = Self { separation: family.distance(0, 1).to_interval(), alpha, inverse, sums: Vec::new() };
        floor.sums = if floor.separation.hi() > 0.0 { floor.sums_by_pieces() } else { Vec::new() };
        Some(floor)
    }

    /// length · w for the piece between these shares of D.
    fn weight(&self, from: f64, to: f64) -> Interval {
        let share = Interval::new(from, to);
        let run =
            |j: usize, share: Interval| power(share * self.separation, Interval::ONE - self.alpha[j]) * self.inverse[j];
        let w = Interval::ONE / (run(0, share) + run(1, Interval::ONE - share));
        (Interval::point(to) - Interval::point(from)) * self.separation * w.max(Interval::ZERO)
    }

    /// Halves the piece whose weight is least certain, again and again.
    fn sums_by_pieces(&self) -> Vec<Interval> {
        // Doubles that are not negative are ordered as their bits are.
        let piece = |from: f64, to: f64| {
            let weight = self.weight(from, to);
            [weight.hi() - weight.lo(), from, to, weight.lo(), weight.hi()].map(|value| value.abs().to_bits())
        };
        let mut pieces = BinaryHeap::from([piece(0.0, 1.0)]);
        let sum_of = |doublings: u32| {
            while pieces.len() < 1 << doublings {
                let [_, from, to, ..] = pieces.pop().unwrap_or_default().map(f64::from_bits);
                pieces.extend([piece(from, from.midpoint(to)), piece(from.midpoint(to), to)]);
            }
            let weights = pieces.iter().map(|[.., lo, hi]| Interval::new(f64::from_bits(*lo), f64::from_bits(*hi)));
            weights.fold(Interval::ZERO, |sum, weight| sum + weight)
        };
        (0..=DOUBLINGS).map(sum_of).collect()
    }

    /// Whether `points` points certainly cannot cover the front to within `e`.
    fn falls_short(&self, points: u64, e: f64) -> bool {
        let (e, mut covered) = (Interval::point(e), 0.0);
        for _ in 0..points {
            let place = power(power(Interval::point(covered), self.alpha[0]) + e, self.inverse[0]).hi();
            let rest = Interval::point((self.separation - Interval::point(place)).lo());
            let left = (power(rest, self.alpha[1]) - e).lo();
            if rest.lo() <= 0.0 || left <= 0.0 {
                return false;
            }
            covered = (self.separation - power(Interval::point(left), self.inverse[1])).hi();
        }
        true
    }

    /// Raises the lower bound `low` by bisection, after probes on both sides of the floor that many points would have.
    fn by_cover(&self, points: u64, mut low: f64) -> f64 {
        let mut high = power(self.separation, self.alpha[0]).min(power(self.separation, self.alpha[1])).hi();
        let (guess, spread) =
            (self.sums[DOUBLINGS as usize].middle() / points as f64, COVER_SLACK.sqrt() + 0.1 / points as f64);
        let mut probes = [1, -1, 16, -16, 256, -256].into_iter().map(|steps| guess * libm::pow(spread, steps.into()));
        low = low.max(SMALLEST / 2.0);
        while high > low * COVER_SLACK * COVER_SLACK {
            let e = probes.find(|&probe| low < probe && probe < high).unwrap_or(low.sqrt() * high.sqrt());
            *(if self.falls_short(points, e) { &mut low } else { &mut high }) = e;
        }
        low
    }

    /// [`Floor::at`] for every row of a trace or a figure, in constant time. Past a few points it may be weaker, by a share of about
    /// 4 / `points`.
    pub fn quickly_at(&self, points: u64) -> Option<Real> {
        match self.sums.last().filter(|_| points > FEW_POINTS) {
            Some(sum) => {
                let floor = (*sum / Interval::point(points as f64 + 2.0)).lo();
                Real::from_f64(floor).filter(|_| floor > SMALLEST)
            }
            None => self.at(&points.into()),
        }
    }

    /// A lower bound on the ε of any set of so many `points`, within 1% of the best there is. It is `None` where the
    /// front is too small for doubles.
    pub fn at(&self, points: &BigInt) -> Option<Real> {
        if self.sums.is_empty() {
            return Some(0.into());
        }
        let count = points.to_f64().unwrap_or(f64::INFINITY).min(1e100);
        let shared = |doublings: usize| f64::from((1u32 << doublings) - 1);
        let low = |doublings: usize| self.sums[doublings].lo() / (count + shared(doublings));
        let best = (0..self.sums.len()).max_by(|&a, &b| low(a).total_cmp(&low(b)))?;
        let by_pieces =
            Real::from_f64(self.sums[best].lo())?.checked_div(&(points + (1u32 << best) - 1u32).into()).ok()?;
        // Covering each piece on its own takes at most one point more for each.
        let highs =
            self.sums.iter().enumerate().map(|(doublings, sum)| sum.hi() / (count - shared(doublings) - 1.0).max(0.0));
        let is_close = highs.fold(f64::INFINITY, f64::min) <= PIECES_SLACK * low(best);
        match points.to_u64().filter(|&points| !is_close && points <= COVER_LIMIT) {
            Some(points) => Some(self.by_cover(points, by_pieces.to_interval().lo()))
                .filter(|&e| e > SMALLEST)
                .and_then(Real::from_f64),
            None => (self.sums[best].lo() > SMALLEST).then_some(by_pieces),
        }
    }
}
