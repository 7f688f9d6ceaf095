//! Real values in a total order, although some comparisons of reals stay open.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::Value;
use crate::number::{Interval, Real};

/// Two values that this many bits cannot tell apart count as equal. Rationals always compare exactly.
pub(crate) const TIE_PRECISION: u64 = 512;

/// The first value of a class of tied values.
struct Leader {
    value: Real,
    rough: Interval,
}

impl Ord for Leader {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let refined = || self.value.compare_within(&other.value, TIE_PRECISION);
        self.rough.compare(other.rough).or_else(refined).unwrap_or(Ordering::Equal)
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
        if Arc::ptr_eq(&self.leader, &other.leader) { Ordering::Equal } else { self.leader.cmp(&other.leader) }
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
        let own = Leader { rough: value.rough(), value: value.clone() };
        if let Some(leader) = self.leaders.get(&own) {
            self.unproved_ties += u64::from(leader.value.compare_within(&value, TIE_PRECISION).is_none());
            return Ranked { value, leader: leader.clone() };
        }
        let leader = Arc::new(own);
        self.leaders.insert(leader.clone());
        Ranked { value, leader }
    }
}
