//! ε against the whole continuous front of the test family.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::hull::Hull;
use super::pair_front::{IntervalCorner, PairFront};
use crate::measure::corners::{Corners, UNBOUNDED};
use crate::number::{Fault, Interval, Real};
use crate::problem::{Distance, Family};
use crate::{Error, Result};

/// The additive ε of a growing set of points.
///
/// Distances u can all be reached at once exactly when u_j + u_k ≥ D_jk for each pair, since boxes that meet
/// in pairs share a point. So a corner's gap is the least of its gaps to the fronts of the pairs. In the Euclidean
/// norm that is so only for a corner that is bounded in two objectives, and [`Hull`] encloses the gaps of the others.
///
/// Each new corner gets an enclosure in doubles. Only those that may be the widest are worked out exactly.
pub(crate) struct Epsilon<'a> {
    family: &'a Family,
    alpha_interval: Vec<Interval>,
    pair_fronts: Vec<(usize, usize, Arc<PairFront>)>,
    hull: Option<Hull>,
    corners: Corners<Distance>,
    points_seen: usize,
    corners_seen: usize,
    /// Corners by the upper end of their gap. Doubles that are not negative are ordered as their bits.
    queue: BinaryHeap<(u64, usize)>,
    /// ε, and corners of which one has that gap.
    widest: Option<(Real, Vec<usize>)>,
}

impl<'a> Epsilon<'a> {
    pub fn new(family: &'a Family) -> Self {
        let m = family.objectives();
        let pairs = (0..m).flat_map(|k| (0..k).map(move |j| (j, k)));
        Self {
            family,
            alpha_interval: family.alpha().iter().map(|alpha| Real::from(alpha.clone()).to_interval()).collect(),
            pair_fronts: pairs.map(|(j, k)| (j, k, Arc::new(PairFront::new(family, j, k)))).collect(),
            hull: Hull::if_needed(family),
            corners: Corners::new(m),
            points_seen: 0,
            corners_seen: 0,
            queue: BinaryHeap::new(),
            widest: None,
        }
    }

    /// Takes in the rows that were added to `values` since the last call, and gives ε if it has changed.
    pub fn update(&mut self, values: &[Distance]) -> Result<Option<Real>> {
        let m = self.family.objectives();
        for point in std::mem::replace(&mut self.points_seen, values.len() / m)..values.len() / m {
            self.corners.insert(values, point as u32);
            self.corners.check_limit(point)?;
        }
        if self
            .widest
            .as_ref()
            .is_some_and(|(_, corners)| corners.iter().all(|&corner| self.corners.is_current(corner)))
        {
            return Ok(None);
        }
        for corner in std::mem::replace(&mut self.corners_seen, self.corners.created())..self.corners.created() {
            if self.corners.is_current(corner) {
                self.queue.push((self.upper_gap(values, corner).max(0.0).abs().to_bits(), corner));
            }
        }
        let before = self.widest.take().map(|(value, _)| value);
        let (value, corners) = self.find_widest(values, before.as_ref())?;
        let changed = !before.is_some_and(|before| before.is_same(&value));
        self.widest = Some((value.clone(), corners));
        Ok(changed.then_some(value))
    }

    /// ε never rises, so a gap that equals the one `before` ends the search.
    fn find_widest(&mut self, values: &[Distance], before: Option<&Real>) -> Result<(Real, Vec<usize>)> {
        let (mut widest, mut witnesses, mut examined) = (Real::from(0), Vec::new(), Vec::new());
        while let Some(&(upper, corner)) = self.queue.peek() {
            if f64::from_bits(upper) < widest.to_interval().lo() || before.is_some_and(|before| before.is_same(&widest))
            {
                break;
            }
            self.queue.pop();
            if !self.corners.is_current(corner) {
                continue;
            }
            examined.push((upper, corner));
            let gap = self.gap(values, corner)?;
            match gap.compare_within(&widest, 256) {
                Some(order) if order.is_gt() => (widest, witnesses) = (gap, vec![corner]),
                Some(_) => {}
                None => {
                    widest = widest.max(&gap);
                    witnesses.push(corner);
                }
            }
        }
        self.queue.extend(examined);
        Ok((widest, witnesses))
    }

    /// The corner's distance in coordinate `j`, unless it is unbounded there.
    fn distance<'v>(&self, values: &'v [Distance], corner: usize, j: usize) -> Option<&'v Distance> {
        let point = self.corners.points(corner)[j];
        (point != UNBOUNDED).then(|| &values[point as usize * self.family.objectives() + j])
    }

    fn value_interval(&self, j: usize, distance: &Distance) -> Interval {
        distance.to_interval().pow(self.alpha_interval[j]).unwrap_or(Interval::NON_NEGATIVE)
    }

    fn corner_interval(&self, values: &[Distance], corner: usize, j: usize, k: usize) -> Option<IntervalCorner> {
        let (a, b) = (self.distance(values, corner, j)?, self.distance(values, corner, k)?);
        Some(IntervalCorner {
            distance: [a.near, b.near],
            value: [self.value_interval(j, a), self.value_interval(k, b)],
        })
    }

    /// The hull and the corner's values, if its pairs do not give its gap.
    fn on_the_hull(&self, values: &[Distance], corner: usize) -> Option<(&Hull, Vec<Option<Interval>>)> {
        let hull = self.hull.as_ref()?;
        let value = |j| Some(self.value_interval(j, self.distance(values, corner, j)?));
        let corner: Vec<_> = (0..self.family.objectives()).map(value).collect();
        (corner.iter().flatten().count() > 2).then_some((hull, corner))
    }

    fn upper_gap(&self, values: &[Distance], corner: usize) -> f64 {
        if let Some((hull, corner)) = self.on_the_hull(values, corner) {
            return hull.gap(&corner).hi();
        }
        let pairs = self
            .pair_fronts
            .iter()
            .filter_map(|(j, k, front)| Some(front.gap_interval(&self.corner_interval(values, corner, *j, *k)?).hi()));
        let alone = || {
            (0..self.alpha_interval.len())
                .find_map(|j| Some(self.value_interval(j, self.distance(values, corner, j)?).hi()))
        };
        pairs.reduce(f64::min).or_else(alone).unwrap_or(f64::INFINITY)
    }

    fn gap(&self, values: &[Distance], corner: usize) -> Result<Real> {
        let value = |j| self.distance(values, corner, j).map(|distance| self.family.value(j, distance)).transpose();
        if let Some((hull, in_doubles)) = self.on_the_hull(values, corner) {
            if let Some(exact) = hull.decided_by(&in_doubles).map(value).transpose()?.flatten() {
                return Ok(exact);
            }
            let gap = hull.gap(&in_doubles);
            let (lo, hi) = Real::from_f64(gap.lo()).zip(Real::from_f64(gap.hi())).ok_or(Fault::TooLarge)?;
            return Ok(Real::between(lo, hi));
        }
        let c = (0..self.family.objectives()).map(value).collect::<Result<Vec<_>, _>>()?;
        let mut least: Option<Real> = None;
        for (j, k, front) in &self.pair_fronts {
            if let (Some(in_doubles), Some(a), Some(b)) = (self.corner_interval(values, corner, *j, *k), &c[*j], &c[*k])
            {
                let gap = front.gap(&in_doubles, [a.clone(), b.clone()])?;
                least = Some(least.map_or(gap.clone(), |least| least.min(&gap)));
            }
        }
        least.or_else(|| c.into_iter().flatten().next()).ok_or_else(|| Error::new("ε needs at least one point"))
    }
}
