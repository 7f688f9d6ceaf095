//! The settings of a method that goes down the tree in sweeps.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::Tree;
use crate::formula::Formula;
use crate::number::Real;
use crate::words::choice;
use crate::{Error, Result};

pub(super) struct Sweeps {
    pub hmax: DepthLimit,
    pub start: Start,
    pub ties: Ties,
    pub select: Select,
}

choice! {
    /// The depth at which a sweep begins.
    Start {
        /// Depth 0, as in the paper's Algorithm 3.
        Root = "root",
        /// The depth of the shallowest leaf, as in the runs behind the paper's figure.
        Shallowest = "shallowest",
    }
}

choice! {
    /// Which of several equal objective vectors are kept.
    Ties {
        /// One: a member of V before a leaf, then the oldest.
        First = "first",
        /// All of them.
        All = "all",
    }
}

choice! {
    /// Which nodes a sweep keeps.
    Select {
        /// The non-dominated ones: the operator ND.
        NonDominated = "nd",
        /// Of those, each objective's minimiser: the operator ND_min.
        Min = "min",
    }
}

/// hmax, as a formula of `t`, `shallowest` and `evaluations` alone.
#[derive(Debug, Clone)]
pub(crate) struct DepthLimit(pub Formula);

impl DepthLimit {
    /// Refuses an hmax that only a run can evaluate.
    pub fn require_no_run(&self) -> Result<()> {
        let Some(name) = ["shallowest", "evaluations"].into_iter().find(|name| self.0.uses(name)) else {
            return Ok(());
        };
        let error = Error::new(format!("hmax depends on the run, through `{name}`, so it promises nothing in advance"));
        Err(self.0.locate(error.advice("use `validate`, or give {hmax} as a formula of t alone")))
    }

    /// ⌊hmax⌋ at iteration `t`, exactly.
    pub fn at(&self, t: &BigInt, shallowest: u32, evaluations: usize) -> Result<BigInt> {
        let locate =
            |error: Error| self.0.locate(error.context(format_args!("hmax at t = {:.6}", Real::from(t.clone()))));
        let value = self
            .0
            .evaluate(&[Real::from(t.clone()), shallowest.into(), evaluations.into()])
            .and_then(|value| value.floor());
        match value.map_err(|fault| locate(fault.into()))? {
            hmax if hmax.is_negative() => Err(locate(Error::new("the value is negative").remedy("write max(0, …)"))),
            hmax => Ok(hmax),
        }
    }

    /// ⌊hmax⌋ at iteration `t` of the run that has grown `tree`.
    pub(super) fn in_run<V>(&self, tree: &Tree<V>, t: usize) -> Result<u64> {
        let hmax = self.at(&t.into(), tree.shallowest(), tree.spent())?;
        hmax.to_u64().filter(|&hmax| hmax <= 10u64.pow(18)).ok_or_else(|| {
            let error = Error::limit(format!("hmax at t = {t} is past the limit of 10^18 for a run"));
            self.0.locate(error.remedy("cap it, as in min(…, 1e18)"))
        })
    }
}
