//! From a depth to ε on the test family, where ε can trade one objective against the other.
//!
//! Let every point between the two optima have an evaluated centre within ρ. The point of the front at the distance w from
//! the first optimum, and D − w from the second, is then served by a centre at the distances w + θρ and D − w + (2 − θ)ρ or
//! less, for whichever θ from 0 to 2 suits it best. Where that would be past an optimum, the optimum's own cell serves,
//! within ρ^α_j. Any θ gives a true bound, so θ is found by trial, and only the maximum over w is enclosed.

use std::collections::BinaryHeap;

use num_traits::One;

use crate::Result;
use crate::number::{Interval, Rational, Real};
use crate::problem::Family;

/// The front is cut into pieces until the bound is at most so many times the best that this argument gives.
const SLACK: f64 = 1.001;
/// The most pieces. With exponents as large as 30 they can run out, and leave the bound a few percent larger.
const PIECE_LIMIT: usize = 500;

/// A bound on ε once the whole front is followed down to cells of this `radius`. There is none for more than two objectives
/// with distinct optima, and none is needed if no α_j exceeds 1, as max_j ω_j is then the same.
pub(super) fn epsilon(family: &Family, radius: &Real) -> Result<Option<Real>> {
    if family.alpha().iter().all(|alpha| *alpha <= Rational::one()) {
        return Ok(None);
    }
    let losses = family.alpha().iter().map(|alpha| radius.pow(&alpha.clone().into()));
    let loss = Real::largest(&losses.collect::<Result<Vec<_>, _>>()?);
    let (Some(loss), [first, second], false) = (&loss, family.alpha(), family.has_one_optimum()) else {
        return Ok(loss.filter(|_| family.has_one_optimum()));
    };
    let front = Front {
        separation: family.distance(0, 1).to_interval(),
        radius: radius.to_interval(),
        alpha: [first, second].map(|alpha| Real::from(alpha.clone()).to_interval()),
        is_convex: [first, second].map(|alpha| *alpha >= Rational::one()),
        loss: loss.checked_div(radius)?.to_interval().lo(),
    };
    // With equal exponents above 1, convexity and symmetry put the worst point in the middle.
    let worst = if first == second { front.on_piece(0.5, 0.5).hi() } else { front.worst() };
    Ok(if worst <= front.loss {
        Some(loss.clone())
    } else {
        Real::from_f64(worst).map(|worst| loss.max(&(worst * radius)))
    })
}

/// Values of f are in units of ρ here, which may itself be too small for a double.
struct Front {
    separation: Interval,
    radius: Interval,
    alpha: [Interval; 2],
    is_convex: [bool; 2],
    /// max_j ρ^α_j, rounded down. No bound below it is of any use.
    loss: f64,
}

impl Front {
    /// An upper bound on the rise of f_j from any distance in `range` to one that is `share` times ρ greater.
    fn rise(&self, j: usize, range: Interval, share: f64) -> f64 {
        if share == 0.0 {
            return 0.0;
        }
        let power = |base: Interval, exponent| base.max(Interval::ZERO).pow(exponent).unwrap_or(Interval::NON_NEGATIVE);
        let (alpha, share) = (self.alpha[j], Interval::point(share));
        let from = Interval::point(if self.is_convex[j] { range.hi() } else { range.lo() });
        let to = from + share * self.radius;
        // The difference loses its digits as ρ shrinks, and the steepest slope then takes over.
        let by_difference = (power(to, alpha) - power(from, alpha)) / self.radius;
        let by_slope = share * alpha * power(if self.is_convex[j] { to } else { from }, alpha - Interval::ONE);
        f64::INFINITY.min(by_difference.hi()).min(by_slope.hi())
    }

    /// The upper end bounds ε on the piece of the front between these shares of D. The lower end is about the least that any
    /// θ would give.
    fn on_piece(&self, from: f64, to: f64) -> Interval {
        let ranges =
            [Interval::new(from, to), Interval::ONE - Interval::new(from, to)].map(|share| share * self.separation);
        let (mut low, mut high, mut theta) = (0.0f64, 2.0, 1.0);
        let (mut lower, mut upper) = (0.0f64, f64::INFINITY);
        for step in 0..24 {
            let rest = (Interval::point(2.0) - Interval::point(theta)).hi();
            let (first, second) = (self.rise(0, ranges[0], theta), self.rise(1, ranges[1], rest));
            (lower, upper) = (lower.max(first.min(second)), upper.min(first.max(second)));
            if upper <= self.loss.max(lower * (0.9 + SLACK / 10.0)) {
                break;
            }
            *(if first < second { &mut low } else { &mut high }) = theta;
            let balanced = 2.0 / (1.0 + (first / theta) / (second / rest));
            theta = if step < 6 && (low..=high).contains(&balanced) { balanced } else { low.midpoint(high) };
        }
        Interval::new(lower.min(upper), upper)
    }

    /// Halves the piece with the largest bound, again and again.
    fn worst(&self) -> f64 {
        // Doubles that are not negative are ordered as their bits are.
        let piece = |from: f64, to: f64| [self.on_piece(from, to).hi(), from, to].map(|value| value.abs().to_bits());
        let (mut pieces, mut attained) = (BinaryHeap::from([piece(0.0, 1.0)]), 0.0f64);
        loop {
            let [upper, from, to] = pieces.pop().unwrap_or_default().map(f64::from_bits);
            if upper <= self.loss.max(attained * SLACK) || pieces.len() >= PIECE_LIMIT {
                return upper;
            }
            let middle = from.midpoint(to);
            attained = attained.max(self.on_piece(middle, middle).lo());
            pieces.extend([piece(from, middle), piece(middle, to)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::rational;

    fn bound(distance: &str, alpha: [&str; 2], radius: &Real) -> Real {
        let number = |text: &str| rational::parse(text).unwrap();
        let family = Family::new(vec![vec![number("0")], vec![number(distance)]], alpha.map(number).into()).unwrap();
        epsilon(&family, radius).unwrap().unwrap()
    }

    #[test]
    fn it_is_just_above_the_maximum_over_a_grid_of_the_least_over_the_front() {
        for alpha in [["2", "2"], ["1", "3"], ["4", "1.5"], ["2", "0.9"], ["0.5", "6"], ["9", "7"]] {
            for (distance, radius) in [("1", 0.5), ("0.6", 0.05), ("0.6", 1e-6), ("0.01", 0.1), ("0.95", 0.002)] {
                let ([a, b], d) = (alpha.map(|alpha| alpha.parse::<f64>().unwrap()), distance.parse::<f64>().unwrap());
                let at = |step: u32| {
                    let w = d * (f64::from(step) / 1000.0);
                    let terms = |u: f64| ((u + radius).powf(a) - w.powf(a), (d - u + radius).powf(b) - (d - w).powf(b));
                    let (mut low, mut high) = (0.0f64, d);
                    for _ in 0..60 {
                        let u = low.midpoint(high);
                        *(if terms(u).0 < terms(u).1 { &mut low } else { &mut high }) = u;
                    }
                    terms(low).0.max(terms(low).1)
                };
                let naive = (0..=1000).map(at).fold(0.0, f64::max);
                let share = bound(distance, alpha, &Real::from_f64(radius).unwrap()).to_f64() / naive;
                assert!((1.0 - 1e-8..1.003).contains(&share), "{alpha:?}, D = {d}, ρ = {radius}: {share}");
            }
        }
    }

    #[test]
    fn it_keeps_its_slope_where_the_radius_is_past_the_range_of_doubles() {
        let radius = Real::from(3).pow(&Real::from(-1_000_000_000)).unwrap();
        let slope = |alpha| bound("0.6", alpha, &radius).checked_div(&radius).unwrap().to_f64();
        // The slopes 1 and 2(D − w) combine to 2 / (1 + 1 / (2D)) at w = 0.
        assert!((1.0..1.002).contains(&(slope(["1", "2"]) * 11.0 / 12.0)));
        assert!((slope(["4", "4"]) / 0.108 - 1.0).abs() < 1e-12);
        assert!(bound("0.6", ["2", "0.5"], &radius).is_same(&radius.sqrt().unwrap()));
    }
}
