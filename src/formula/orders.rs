//! What an arithmetic can tell of a comparison.

use std::cmp::Ordering;

use crate::number::{Fault, Interval};

/// A set of the three orders: those in which two values may be, or those for which a comparison holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Orders {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Orders {
    pub fn that(test: impl Fn(Ordering) -> bool) -> Self {
        Self { less: test(Ordering::Less), equal: test(Ordering::Equal), greater: test(Ordering::Greater) }
    }

    pub fn only(order: Ordering) -> Self {
        Self::that(|other| other == order)
    }

    /// The orders in which a member of `a` and a member of `b` may be.
    pub fn between(a: Interval, b: Interval) -> Self {
        Self { less: a.lo() < b.hi(), equal: a.lo() <= b.hi() && b.lo() <= a.hi(), greater: a.hi() > b.lo() }
    }

    /// Whether this comparison holds, if that is the same in all the `possible` orders.
    pub(super) fn outcome(self, possible: Self) -> Option<bool> {
        let can_be = |holds: bool| {
            possible.less && self.less == holds
                || possible.equal && self.equal == holds
                || possible.greater && self.greater == holds
        };
        (can_be(true) != can_be(false)).then(|| can_be(true))
    }
}

/// An `if` over a range on which its comparison may go either way.
pub(crate) struct Fork<A> {
    /// The two sides of the comparison.
    pub compared: [A; 2],
    /// Each branch over the whole range, where it is taken and where it is not.
    pub branches: [Result<A, Fault>; 2],
    /// Whether the whole `if` depends on one variable, and the branches are proved equal at the one point where the choice turns.
    pub branches_meet: bool,
}
