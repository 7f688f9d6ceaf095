//! How narrow the enclosure of a gap should be. Only the length of the list of aims depends on the tolerance.

use crate::number::Interval;

/// Every ε is worked out to three digits, unless that is finer than [`Aim::finest`].
const THREE_DIGITS: f64 = 1e-3;

/// The widths that one pass over the corners accepts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Aim {
    widest: f64,
    finest: f64,
}

impl Aim {
    /// For ε no wider than `widest`, where no value is larger than `size`.
    pub fn new(widest: f64, size: f64) -> Self {
        Self { widest, finest: widest.min(5e-7) * THREE_DIGITS * size.min(1.0) }
    }

    /// Halves of falling powers of ten, from three digits of `epsilon` down to half the `tolerance` or less. The other
    /// half is left for the rounding of the values.
    pub fn ladder(epsilon: f64, tolerance: f64, size: f64) -> impl Iterator<Item = Self> {
        let power = |of: f64| (libm::log10(of) + 1e-9).floor().clamp(-308.0, 308.0) as i32;
        let first = power(epsilon * THREE_DIGITS).max(-6);
        (power(tolerance).min(first)..=first).rev().map(move |k| Self::new(libm::exp10(k.into()) / 2.0, size))
    }

    /// The upper end that is near enough to this lower end.
    pub fn above(self, lower: f64) -> f64 {
        lower + (lower.abs() * THREE_DIGITS).clamp(self.finest, self.widest)
    }
}

/// When the search for a corner's gap may stop.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Goal(Kind);

#[derive(Debug, Clone, Copy)]
enum Kind {
    /// The gap is at most `level`, or it is known to the aim, or else to this share of itself.
    Narrow { level: f64, aim: Aim, share: f64 },
    /// The gap is known to lie on one side of this.
    Decide(f64),
}

impl Goal {
    /// For a corner with the `known` gap, where ε is at least `reached`.
    ///
    /// Most corners are not the widest. So a wide enclosure is first narrowed roughly, but to well below `reached`,
    /// which spares it another search until ε has halved.
    pub(super) fn next(known: Interval, reached: f64, aim: Aim, may_be_rough: bool) -> Self {
        let is_wide = !known.width().is_finite() || known.width() > known.hi().abs() / 4.0;
        Self(match is_wide && may_be_rough {
            true => Kind::Narrow { level: reached - reached.abs() / 2.0, aim, share: 1.0 / 8.0 },
            false => Kind::Narrow { level: reached, aim, share: 0.0 },
        })
    }

    pub(super) fn decide(target: f64) -> Self {
        Self(Kind::Decide(target))
    }

    /// The upper end that meets the goal, given the lower end.
    pub fn upper(self, lower: f64) -> f64 {
        match self.0 {
            Kind::Narrow { level, .. } if !lower.is_finite() => level,
            Kind::Narrow { level, aim, share } => level.max(aim.above(lower)).max(lower + share * lower.abs()),
            Kind::Decide(target) if lower > target => f64::INFINITY,
            Kind::Decide(target) => target,
        }
    }
}
