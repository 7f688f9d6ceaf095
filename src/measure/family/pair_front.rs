//! The front of two objectives of the test family, and how far a corner stands from it.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::number::{Enclosure, Fault, Interval, Real};
use crate::problem::Family;

/// The curve y(u) = (u^α₁, (D − u)^α₂) for 0 ≤ u ≤ D.
///
/// The gap of a corner c is the largest, over u, of min(c₁ − y₁(u), c₂ − y₂(u)). The first term falls in u
/// and the second rises, so at any u the two terms enclose the gap, and where they cross they meet it.
pub(super) struct PairFront {
    separation: Real,
    alpha: [Real; 2],
    separation_interval: Interval,
    alpha_interval: [Interval; 2],
}

/// A corner in doubles: its distances to the two optima, and their powers c.
pub(super) struct IntervalCorner {
    pub distance: [f64; 2],
    pub value: [Interval; 2],
}

impl PairFront {
    pub fn new(family: &Family, j: usize, k: usize) -> Self {
        let separation = family.distance(j, k);
        let alpha = [j, k].map(|index| Real::from(family.alpha()[index].clone()));
        Self {
            separation_interval: separation.to_interval(),
            alpha_interval: [alpha[0].to_interval(), alpha[1].to_interval()],
            separation,
            alpha,
        }
    }

    /// Where the two terms cross, by Newton's method inside a bracket. Nothing certain rests on it.
    fn crossing(&self, corner: &IntervalCorner) -> f64 {
        let span = self.separation_interval.lo();
        let ([a1, a2], [c1, c2]) = (self.alpha_interval.map(Interval::middle), corner.value.map(Interval::middle));
        let ends = [span - corner.distance[1], corner.distance[0]].map(|u| u.max(0.0).min(span));
        let (mut low, mut high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        if low == 0.0 && c1 + libm::pow(span, a2) <= c2 {
            return 0.0;
        }
        if high == span && c2 + libm::pow(span, a1) <= c1 {
            return span;
        }
        let mut u = low / 2.0 + high / 2.0;
        for _ in 0..80 {
            let (y1, y2) = (libm::pow(u, a1), libm::pow(span - u, a2));
            let excess = (c1 - y1) - (c2 - y2);
            *(if excess > 0.0 { &mut low } else { &mut high }) = u;
            let step = excess / (a1 * y1 / u + a2 * y2 / (span - u));
            if !(low..=high).contains(&(u + step)) {
                u = low / 2.0 + high / 2.0;
                continue;
            }
            u += step;
            if step.abs() <= 1e-8 * u.min(span - u) {
                break;
            }
        }
        u
    }

    pub fn gap_interval(&self, corner: &IntervalCorner) -> Interval {
        let [c1, c2] = corner.value;
        let u = Interval::point(self.crossing(corner));
        let term = |c: Interval, u: Interval, alpha| c - u.pow(alpha).unwrap_or(Interval::NON_NEGATIVE);
        let rest = (self.separation_interval - u).max(Interval::ZERO);
        term(c1, u, self.alpha_interval[0]).hull(term(c2, rest, self.alpha_interval[1])).min(c1.min(c2))
    }

    /// The gap of the corner `c`: exact where it has a closed form, and else enclosed on demand.
    pub fn gap(self: &Arc<Self>, corner: &IntervalCorner, c: [Real; 2]) -> Result<Real, Fault> {
        let (span, [a1, a2], [c1, c2]) = (&self.separation, &self.alpha, &c);
        let half = Real::ratio(1, 2);
        for (this, other, alpha) in [(c1, c2, a2), (c2, c1, a1)] {
            let beyond = other.to_interval().hi()
                >= (this.to_interval() + self.separation_interval.pow(alpha.to_interval())?).lo();
            if beyond && (this + span.pow(alpha)?).compare_within(other, 256).is_some_and(Ordering::is_le) {
                return Ok(this.clone());
            }
        }
        if a1.is_same(a2) {
            let u = match () {
                () if c1.is_same(c2) => Some(span * &half),
                () if a1.is_one() => Some((c1 - c2 + span) * &half),
                () if a1.is_same(&2.into()) => Some((c1 - c2 + span * span).checked_div(span)? * &half),
                () => None,
            };
            // In the Euclidean norm, D and u may be square roots.
            if let Some(u) = u.filter(|u| (u * u).as_rational().is_some()) {
                return Ok(c1 - u.pow(a1)?);
            }
        }
        let share = self.crossing(corner) / self.separation_interval.hi();
        let start = if share > 0.0 && share < 1.0 { share } else { 0.5 };
        let front = Arc::clone(self);
        Ok(Real::from_fn(self.gap_interval(corner), move |bits| front.enclose_gap(&c, start, bits)))
    }

    /// Newton's method on the share s = u / D, inside a bracket. Every step encloses the gap.
    fn enclose_gap(&self, c: &[Real; 2], start: f64, bits: u64) -> Option<Enclosure> {
        let work = bits + 8;
        let (c1, c2, span) = (c[0].enclose(work)?, c[1].enclose(work)?, self.separation.enclose(work)?);
        let (a1, a2) = (self.alpha[0].enclose(work)?, self.alpha[1].enclose(work)?);
        let noise = c1.magnitude().max(c2.magnitude())? - (bits - 8);
        let (mut low, mut high, mut share) =
            (Enclosure::point(0, 0), Enclosure::point(1, 0), Enclosure::from_f64(start));
        let mut best: Option<Enclosure> = None;
        for _ in 0..bits {
            let rest = Enclosure::point(1, 0).sub(&share, work);
            let power = |share: &Enclosure, alpha| share.mul(&span, work).pow(alpha, work);
            let Some((y1, y2)) = power(&share, &a1).zip(power(&rest, &a2)) else { break };
            let (falling, rising) = (c1.sub(&y1, work), c2.sub(&y2, work));
            let both = falling.hull(&rising, work);
            best = Some(best.map_or(both.clone(), |best| best.meet(&both, work)));
            let excess = falling.sub(&rising, work);
            match excess.sign() {
                _ if excess.magnitude().is_none_or(|magnitude| magnitude <= noise) => break,
                Some(Ordering::Greater) => low = share.clone(),
                Some(Ordering::Less) => high = share.clone(),
                _ => break,
            }
            let rate =
                |alpha: &Enclosure, y, share: &Enclosure| Some(alpha.mul(y, work).mul(&share.recip(work)?, work));
            let slope = rate(&a1, &y1, &share)?.add(&rate(&a2, &y2, &rest)?, work);
            let next = share.add(&excess.mul(&slope.recip(work)?, work), work).lower();
            let rises = |from: &Enclosure, to: &Enclosure| to.sub(from, work).sign() == Some(Ordering::Greater);
            share = if rises(&low, &next) && rises(&next, &high) {
                next
            } else {
                low.add(&high, work).times_power_of_two(-1).lower()
            };
        }
        best
    }
}
