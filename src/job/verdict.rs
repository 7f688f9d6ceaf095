//! Judges a measure against its bound at every complete iteration.

use std::cmp::Ordering;

use crate::number::Real;
use crate::theory::Blame;

/// What is claimed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClaimKind {
    /// r_j(t) ≤ δ_j(ĥ) for every objective.
    Loss,
    /// The model's bound on ε.
    Epsilon,
    /// Lemma 1: the depth to which the optimal cells are expanded, with exact counts.
    Lemma1,
    /// Lemma 2: ε ≥ max_j r_j.
    Lemma2,
}

impl ClaimKind {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Loss => "loss",
            Self::Epsilon => "epsilon",
            Self::Lemma1 => "lemma1",
            Self::Lemma2 => "lemma2",
        }
    }
}

/// The two sides of a claim `value ≤ bound` at one iteration.
///
/// For Lemma 1 the value is the depth claimed (−1 for none) and the bound is the depth reached. For Lemma 2
/// the value is a loss and the bound is ε.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Comparison {
    /// The iteration.
    pub t: u64,
    /// The objective, from 0, if the claim is about one.
    pub objective: Option<usize>,
    /// The side that is claimed to be the smaller.
    pub value: Real,
    /// The side that is claimed to be the larger.
    pub bound: Real,
}

impl Comparison {
    /// value / bound, unless the bound is zero.
    pub fn ratio(&self) -> Option<Real> {
        self.value.checked_div(&self.bound).ok()
    }
}

/// What was found of one claim on one run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Verdict {
    /// It is certain at every complete iteration. The comparison is where it comes closest to failing.
    Holds(Comparison),
    /// It certainly fails, first at this comparison.
    Violated(Comparison),
    /// It never certainly fails, but this comparison could not be decided.
    Undecided(Comparison),
    /// It says nothing about this run, for this reason.
    NotApplicable(String),
}

/// A verdict without its details. The gravest is the least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grade {
    Violated,
    Undecided,
    Holds,
    NotApplicable,
}

impl Grade {
    pub fn name(self) -> &'static str {
        match self {
            Self::Violated => "violated",
            Self::Undecided => "undecided",
            Self::Holds => "holds",
            Self::NotApplicable => "not-applicable",
        }
    }
}

impl Verdict {
    /// The name in JSON.
    pub fn name(&self) -> &'static str {
        self.grade().name()
    }

    pub(crate) fn grade(&self) -> Grade {
        match self {
            Self::Holds(_) => Grade::Holds,
            Self::Violated(_) => Grade::Violated,
            Self::Undecided(_) => Grade::Undecided,
            Self::NotApplicable(_) => Grade::NotApplicable,
        }
    }

    /// The first violation, if there is one.
    pub fn violation(&self) -> Option<&Comparison> {
        if let Self::Violated(first) = self { Some(first) } else { None }
    }

    /// Whether `--strict` counts it as a failure.
    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Violated(_) | Self::Undecided(_))
    }
}

/// One claim on one run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Claim {
    /// The model's name; `None` for the lemmas.
    pub model: Option<String>,
    /// What is claimed.
    pub kind: ClaimKind,
    /// What was found.
    pub verdict: Verdict,
    /// For a model's claim that is violated, what is at fault.
    pub blame: Option<Blame>,
}

/// What the two sides of a claim are known to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sides {
    /// Exact, or enclosures of the true values.
    Certain,
    /// The value is an estimate that may be too low. It proves nothing, but refutes a bound that it exceeds.
    ValueEstimated,
    /// The bound holds an estimate as well.
    BothEstimated,
}

/// Gathers the comparisons of one claim, in any order. Nothing else says that a claim holds or is violated.
pub(super) struct Judge {
    strict: bool,
    sides: Sides,
    violated: Option<Comparison>,
    undecided: Option<Comparison>,
    /// With the decimal logarithm of its ratio.
    tightest: Option<(f64, Comparison)>,
}

impl Judge {
    /// A `strict` claim is violated by equality too.
    pub fn new(strict: bool, sides: Sides) -> Self {
        Self { strict, sides, violated: None, undecided: None, tightest: None }
    }

    pub fn weigh(&mut self, t: u64, objective: Option<usize>, value: &Real, bound: &Real) {
        let is_earlier = |found: &Option<Comparison>| found.as_ref().is_none_or(|found| t < found.t);
        let comparison = || Comparison { t, objective, value: value.clone(), bound: bound.clone() };
        if !is_earlier(&self.violated) {
            return;
        }
        match value.compare(bound) {
            Some(Ordering::Greater) => self.violated = Some(comparison()),
            Some(Ordering::Equal) if self.strict => self.violated = Some(comparison()),
            Some(order) => {
                let closeness = if order.is_eq() { 0.0 } else { (value.log10() - bound.log10()).min(-1e-9) };
                if self.tightest.as_ref().is_none_or(|(known, _)| closeness > *known) {
                    self.tightest = Some((closeness, comparison()));
                }
            }
            None if is_earlier(&self.undecided) => self.undecided = Some(comparison()),
            None => {}
        }
    }

    /// The verdict; `vacuous` is the reason if nothing was weighed.
    pub fn verdict(self, vacuous: &str) -> Verdict {
        match (self.violated, self.undecided, self.tightest) {
            (Some(first), ..) if self.sides != Sides::BothEstimated => Verdict::Violated(first),
            (Some(first), ..) | (_, Some(first), _) => Verdict::Undecided(first),
            (.., Some((_, tightest))) if self.sides == Sides::Certain => Verdict::Holds(tightest),
            (.., Some((_, tightest))) => Verdict::Undecided(tightest),
            _ => Verdict::NotApplicable(vacuous.to_owned()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(strict: bool, pairs: &[(u64, &Real, &Real)]) -> (&'static str, Option<u64>) {
        let mut judge = Judge::new(strict, Sides::Certain);
        pairs.iter().for_each(|(t, value, bound)| judge.weigh(*t, None, value, bound));
        match judge.verdict("none") {
            ref verdict @ (Verdict::Holds(ref at) | Verdict::Violated(ref at) | Verdict::Undecided(ref at)) => {
                (verdict.name(), Some(at.t))
            }
            verdict => (verdict.name(), None),
        }
    }

    #[test]
    fn only_a_certain_comparison_holds() {
        let [one, two, three] = [1, 2, 3].map(Real::from);
        let unsure = Real::between(one.clone(), three.clone());
        assert_eq!(judge(false, &[(1, &one, &three), (2, &two, &three), (3, &one, &two)]), ("holds", Some(2)));
        assert_eq!(judge(false, &[(1, &one, &two), (2, &two, &two)]), ("holds", Some(2)));
        assert_eq!(judge(true, &[(1, &one, &two), (2, &two, &two)]), ("violated", Some(2)));
        assert_eq!(
            judge(false, &[(1, &one, &two), (5, &unsure, &two), (4, &unsure, &two), (6, &unsure, &two)]),
            ("undecided", Some(4))
        );
        assert_eq!(
            judge(false, &[(1, &unsure, &two), (9, &three, &two), (7, &three, &two), (8, &three, &two)]),
            ("violated", Some(7))
        );
        assert_eq!(judge(false, &[]), ("not-applicable", None));
    }
}
