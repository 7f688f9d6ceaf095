//! Real values in a total order, although some comparisons of reals stay open.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::Value;
use crate::number::{Enclosure, Interval, PRECISION_LIMIT, Real, precisions, rational};

/// Two values that this many bits cannot tell apart count as equal. Rationals always compare exactly.
pub(crate) const TIE_PRECISION: u64 = 512;

/// The first value of a class of tied values.
struct Leader {
    value: Real,
    rough: Interval,
    fine: OnceLock<Option<Enclosure>>,
}

impl Leader {
    /// An enclosure of [`TIE_PRECISION`] bits. Where over half are lost on the way, as in sin(10^300 x), more are used.
    fn fine(&self) -> Option<&Enclosure> {
        let half = TIE_PRECISION / 2;
        let is_sharp = |x: &Enclosure| x.is_accurate(half) || x.is_below(-(half as i64));
        let enclosures = || precisions(TIE_PRECISION, PRECISION_LIMIT).filter_map(|bits| self.value.enclose(bits));
        self.fine.get_or_init(|| enclosures().find(is_sharp)).as_ref()
    }

    /// The order of the two, if exact algebra or their enclosures tell it.
    fn compare(&self, other: &Self) -> Option<Ordering> {
        let (a, b) = (&self.value, &other.value);
        self.rough.compare(other.rough).or_else(|| match a.as_rational().zip(b.as_rational()) {
            Some((a, b)) => Some(rational::compare(a, b)),
            None if a.is_same(b) => Some(Ordering::Equal),
            None => self.fine()?.sub(other.fine()?, TIE_PRECISION).sign(),
        })
    }
}

impl Ord for Leader {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.compare(other).unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Leader {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Leader {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Leader {}

/// An objective's value, which the search orders by its class.
pub(crate) struct Ranked {
    pub value: Real,
    leader: Arc<Leader>,
}

impl Value for Ranked {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        let (a, b) = (&self.leader, &other.leader);
        if Arc::ptr_eq(a, b) {
            return Ordering::Equal;
        }
        // Two leaders are known to differ, so refining them ends.
        Leader::compare(a, b).or_else(|| a.value.compare(&b.value)).unwrap_or(Ordering::Equal)
    }
}

/// Sorts the values of one objective into classes, in O(log k) comparisons each.
///
/// "Cannot be told apart" is not transitive, and sorting needs an order that is. So a value joins the class of
/// an earlier one that it cannot be told from, and the leaders of any two classes are certainly ordered.
#[derive(Default)]
pub(crate) struct Ranking {
    leaders: BTreeSet<Arc<Leader>>,
    /// The values that joined a class without being proved equal to its leader.
    pub unproved_ties: u64,
}

impl Ranking {
    pub fn rank(&mut self, value: Real) -> Ranked {
        let own = Leader { rough: value.rough(), value: value.clone(), fine: OnceLock::new() };
        if let Some(leader) = self.leaders.get(&own) {
            self.unproved_ties += u64::from(Leader::compare(leader, &own).is_none());
            return Ranked { value, leader: leader.clone() };
        }
        let leader = Arc::new(own);
        self.leaders.insert(leader.clone());
        Ranked { value, leader }
    }
}
