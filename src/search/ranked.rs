//! Real values in a total order, although some comparisons of reals stay open.
//!
//! An irrational value remembers every operation that made it, which takes kilobytes. So only each value's place in the
//! order is kept, with an enclosure in doubles, and a value is worked out again where those do not settle a comparison.

mod order;
mod recent;

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use order::{FAILED, Order};
use recent::Recent;

use super::Value;
use crate::number::{Enclosure, Fault, Interval, PRECISION_LIMIT, Real, precisions, rational};

/// Two values that this many bits cannot tell apart count as equal. Rationals always compare exactly.
pub(crate) const TIE_PRECISION: u64 = 512;

/// The bytes that a run spends on values that it may need again, and as many on their enclosures.
const CACHE_BYTES: usize = 4 << 20;

/// About the bytes of an enclosure of [`TIE_PRECISION`] bits.
const ENCLOSURE_BYTES: usize = 300;

/// An objective's value. Values that cannot be told apart form a *class*, and the search compares only classes.
pub(crate) struct Ranked {
    order: Rc<RefCell<Order>>,
    point: u32,
    /// The first point of its class of tied values.
    leader: u32,
}

impl Ranked {
    /// The enclosure that it was ranked with.
    pub fn to_interval(&self) -> Interval {
        self.order.borrow().to_interval(self.point)
    }

    /// A copy that is ordered after every value, as a failed evaluation is.
    pub fn as_failure(&self) -> Self {
        Self { order: self.order.clone(), point: self.point, leader: FAILED }
    }
}

impl Value for Ranked {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.order.borrow().compare(self.leader, other.leader)
    }

    fn is_failure(&self) -> bool {
        self.leader == FAILED
    }
}

/// Sorts the values of one objective into classes, in O(log k) comparisons each.
///
/// "Cannot be told apart" is not transitive, and sorting needs an order that is. So a value joins the class of
/// an earlier one that it cannot be told from, and the leaders of any two classes are certainly ordered.
pub(crate) struct Ranking {
    order: Rc<RefCell<Order>>,
    values: Recent<Real>,
    enclosures: Recent<Option<Rc<Enclosure>>>,
    /// The values that joined a class without being proved equal to its leader.
    pub unproved_ties: u64,
    /// No value is further from its leader than this.
    pub widest_tie: f64,
}

/// An enclosure of [`TIE_PRECISION`] bits. Where over half are lost on the way, as in sin(10^300 x), more are used.
fn fine(value: &Real) -> Option<Rc<Enclosure>> {
    let half = TIE_PRECISION / 2;
    let is_sharp = |x: &Enclosure| x.is_accurate(half) || x.is_below(-(half as i64));
    precisions(TIE_PRECISION, PRECISION_LIMIT).filter_map(|bits| value.enclose(bits)).find(is_sharp).map(Rc::new)
}

impl Ranking {
    /// For one of so many `objectives`.
    pub fn new(objectives: usize) -> Self {
        let share = CACHE_BYTES / objectives;
        let (values, enclosures) = (Recent::new(share), Recent::new(share));
        Self { order: Rc::default(), values, enclosures, unproved_ties: 0, widest_tie: 0.0 }
    }

    /// Ranks the next point, which has no value.
    pub fn rank_failure(&mut self) -> Ranked {
        Ranked { point: self.order.borrow_mut().add(Interval::ALL), order: self.order.clone(), leader: FAILED }
    }

    /// Ranks the `value` of the next point, which lies within `in_doubles`. `value_at` works out that of an earlier point.
    pub fn rank(
        &mut self,
        value: &Real,
        in_doubles: Interval,
        value_at: impl Fn(u32) -> Result<Real, Fault>,
    ) -> Result<Ranked, Fault> {
        let Self { order, values, enclosures, unproved_ties, widest_tie } = self;
        let (mut new_enclosure, mut is_close) = (None, false);
        let (point, leader) = order.borrow_mut().place(in_doubles, |leader, leader_rough| {
            is_close = true;
            let mut known = enclosures.get(leader);
            if let (Some(Some(new)), Some(Some(other))) = (&new_enclosure, &known)
                && let Some(order) = Enclosure::sub(Rc::as_ref(new), other, TIE_PRECISION).sign()
            {
                return Ok(order);
            }
            let other = match values.get(leader) {
                Some(other) => other,
                None => value_at(leader).inspect(|other| values.insert(leader, other.clone(), other.bytes()))?,
            };
            if let Some((a, b)) = value.as_rational().zip(other.as_rational()) {
                return Ok(rational::compare(a, b));
            } else if value.is_same(&other) {
                return Ok(Ordering::Equal);
            }
            if known.is_none() {
                enclosures.insert(leader, known.insert(fine(&other)).clone(), ENCLOSURE_BYTES);
            }
            let pair = new_enclosure.get_or_insert_with(|| fine(value)).as_ref().zip(known.flatten());
            let difference = pair.map(|(new, other)| new.sub(&other, TIE_PRECISION));
            Ok(difference.as_ref().and_then(Enclosure::sign).unwrap_or_else(|| {
                let difference = difference.map_or(in_doubles - leader_rough, |difference| difference.to_interval());
                *unproved_ties += 1;
                *widest_tie = widest_tie.max(difference.abs().hi());
                Ordering::Equal
            }))
        })?;
        if is_close && leader == point {
            values.insert(point, value.clone(), value.bytes());
            new_enclosure.into_iter().for_each(|new| enclosures.insert(point, new, ENCLOSURE_BYTES));
        }
        Ok(Ranked { order: order.clone(), point, leader })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn values_that_doubles_cannot_tell_apart_are_ordered_although_few_are_kept() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(5);
        let steps: Vec<u32> = (0..1500).map(|_| rng.random_range(0..900)).collect();
        let tiny: Real = "1e-40".parse().unwrap();
        for base in [Real::from(1), Real::pi()] {
            let value_at = |point: u32| Ok(&base + &tiny * Real::from(steps[point as usize]));
            let mut ranking = Ranking::new(1000);
            let rank = |value: Real| ranking.rank(&value, value.to_interval(), value_at).unwrap();
            let ranked: Vec<_> = (0..1500).map(|point| value_at(point).unwrap()).map(rank).collect();
            for (a, b) in (0..20_000).map(|_| (rng.random_range(0..1500), rng.random_range(0..1500))) {
                assert_eq!(ranked[a].order(&ranked[b]), steps[a].cmp(&steps[b]));
            }
            assert_eq!(ranking.unproved_ties, 0);
        }
    }
}
