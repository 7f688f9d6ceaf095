//! What may be said of a claim, given what is shown of its hypotheses.
//!
//! A [`Guarantee`] and a claim's [`Blame`] are made only by [`HypothesisStatus`], which is made only from an audit and
//! the depth that the claim uses. So no other code can call a claim proved, or blame a theorem.

use num_bigint::BigInt;

use super::audit::{Check, Finding, Hypothesis};

/// Why a claim failed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blame {
    /// These hypotheses of the model do not hold.
    Hypotheses(Vec<Hypothesis>),
    /// Every hypothesis of the paper's theorem is shown, so that theorem is wrong.
    Theorem,
    /// No hypothesis is known to fail, but some could not be checked, or the search saw rounded values.
    Unknown,
    /// The hypotheses are shown, but no theorem makes this claim of this search. It was a guess, and it is wrong.
    Conjecture,
    /// A proved rule fails although every hypothesis is shown. That is a fault in mosoo.
    Mosoo,
}

impl Blame {
    /// The hypotheses that are known to fail.
    pub fn failed(&self) -> &[Hypothesis] {
        if let Self::Hypotheses(failed) = self { failed } else { &[] }
    }

    /// The name in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Hypotheses(_) => "hypothesis",
            Self::Theorem => "theorem",
            Self::Unknown => "unknown",
            Self::Conjecture => "conjecture",
            Self::Mosoo => "mosoo",
        }
    }

    /// What these checks alone say: [`Blame::Theorem`] if all that are needed pass. [`Claim::blame`](crate::Claim::blame)
    /// also weighs their depth, the rule and the run.
    pub fn of(checks: &[Check]) -> Self {
        let needed = || checks.iter().filter(|check| check.needed);
        let failed =
            needed().filter(|check| matches!(check.finding, Finding::Violated(_))).map(|check| check.hypothesis);
        match failed.collect::<Vec<_>>() {
            failed if !failed.is_empty() => Self::Hypotheses(failed),
            _ if needed().all(|check| check.finding.passes()) => Self::Theorem,
            _ => Self::Unknown,
        }
    }
}

/// How far a promise can be relied on.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guarantee {
    /// The rule is proved, and every hypothesis is shown down to the depth that the promise uses.
    Proved,
    /// The rule is proved, but these hypotheses could be neither shown nor refuted.
    Assumed(Vec<Hypothesis>),
    /// The rule has no proof, a hypothesis fails, or nothing is promised.
    None,
}

impl Guarantee {
    /// The name in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Assumed(_) => "assumed",
            Self::None => "none",
        }
    }

    /// The hypotheses that are taken on trust.
    pub fn assumed(&self) -> &[Hypothesis] {
        if let Self::Assumed(open) = self { open } else { &[] }
    }
}

/// Who says that a claim follows from its hypotheses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Authority {
    /// A theorem of the paper, on every fair reading of it.
    Paper,
    /// A proof of ours.
    Proof,
    /// Nobody.
    Guess,
}

/// What is known of a claim's hypotheses, down to the depth that it uses.
#[derive(Debug, Clone)]
pub(crate) struct HypothesisStatus {
    failed: Vec<Hypothesis>,
    open: Vec<Hypothesis>,
}

impl HypothesisStatus {
    /// A hypothesis stays open, neither shown nor refuted, if it was not checked down to the `depth` that the claim
    /// uses.
    pub(super) fn new(checks: &[Check], depth: &BigInt) -> Self {
        let (mut failed, mut open) = (Vec::new(), Vec::new());
        for check in checks.iter().filter(|check| check.needed) {
            match &check.finding {
                Finding::Proved => {}
                Finding::Checked(reach) if *depth <= (*reach).into() => {}
                Finding::Violated(_) => failed.push(check.hypothesis),
                Finding::Checked(_) | Finding::Undecided(_) | Finding::NotApplicable(_) => open.push(check.hypothesis),
            }
        }
        Self { failed, open }
    }

    /// The hypotheses that are known to fail.
    pub fn failed(&self) -> &[Hypothesis] {
        &self.failed
    }

    /// Whether every hypothesis is shown.
    pub fn are_shown(&self) -> bool {
        self.failed.is_empty() && self.open.is_empty()
    }

    /// Whether every hypothesis is shown or one fails, so that no other audit is needed.
    pub(super) fn are_settled(&self) -> bool {
        self.open.is_empty() || !self.failed.is_empty()
    }

    pub(super) fn assuming(mut self, hypothesis: Option<Hypothesis>) -> Self {
        self.open.extend(hypothesis);
        self
    }

    pub(super) fn guarantee(self, is_proved: bool) -> Guarantee {
        match () {
            () if !is_proved || !self.failed.is_empty() => Guarantee::None,
            () if self.open.is_empty() => Guarantee::Proved,
            () => Guarantee::Assumed(self.open),
        }
    }

    /// What is at fault if the claim fails. A theorem is about the search in exact arithmetic, so it can be blamed only
    /// if the run `is_faithful`, which means that no rounding or unproved tie can have changed it.
    pub(super) fn blame(self, authority: Authority, is_faithful: bool) -> Blame {
        match authority {
            _ if !self.failed.is_empty() => Blame::Hypotheses(self.failed),
            _ if !self.open.is_empty() || !is_faithful => Blame::Unknown,
            Authority::Paper => Blame::Theorem,
            Authority::Proof => Blame::Mosoo,
            Authority::Guess => Blame::Conjecture,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strong_word_needs_every_hypothesis_down_to_the_depth_used() {
        let at = |depth: u32| {
            let check = Check { hypothesis: Hypothesis::A2, finding: Finding::Checked(100), needed: true };
            HypothesisStatus::new(&[check], &depth.into())
        };
        let refuted = HypothesisStatus { failed: vec![Hypothesis::Count], open: Vec::new() };
        assert_eq!([at(100), at(101), refuted.clone()].map(|status| status.are_shown()), [true, false, false]);
        assert_eq!([true, false].map(|is_proved| at(100).guarantee(is_proved)), [Guarantee::Proved, Guarantee::None]);
        assert_eq!(at(101).guarantee(true).assumed(), [Hypothesis::A2]);
        assert_eq!(refuted.clone().guarantee(true), Guarantee::None);
        let authorities = [Authority::Paper, Authority::Proof, Authority::Guess];
        assert_eq!(authorities.map(|by| at(100).blame(by, true).name()), ["theorem", "mosoo", "conjecture"]);
        for by in authorities {
            assert_eq!([at(101).blame(by, true), at(100).blame(by, false)], [Blame::Unknown, Blame::Unknown]);
            assert_eq!(refuted.clone().blame(by, true).failed(), [Hypothesis::Count]);
        }
    }
}
