//! Numbers under one contract: a number is exact, or an enclosure that contains the true value; a
//! comparison is certain, or says that it is not.
//!
//! [`Real`] is the type that the rest of the crate uses. It has three forms:
//!
//! - A rational comes from num-rational.
//! - A product of rational powers keeps pairwise coprime bases, so equality is decided by gcds with no factoring. This
//!   is how a loss that equals its δ "holds".
//! - Anything else is a lazy expression that encloses itself at any precision.
//!
//! A comparison tries an interval of doubles, then exact equality, then enclosures from 128 to 8,192 bits, and is
//! undecided after that. A cached enclosure is reused only at its own precision, so no result depends on the order of
//! calls or on threads.
//!
//! The intervals of doubles round the four operations by their exact residuals, and widen the `libm` functions by four
//! units in the last place. Every operation is checked against Arb on each branch of the routine behind it
//! (`tests/data/arb.txt`, made by `python/tests/arb_table.py`). libm's `pow` errs by far more when |y| > 2^31, so there
//! a power is exp(y ln x).
//!
//! The enclosures, exp and ln are written here, on num-bigint, because no float crate holds 10^(−10^50), the size of a
//! bound at t = 10^100. dashu-float supplies π, ln 2 and the trigonometric functions, widened by two units.
//! `python/tests/test_arb.py` checks every function of `Real` against Arb.

mod enclosure;
pub(crate) mod filtered;
mod interval;
mod lazy;
mod product;
pub(crate) mod rational;
mod real;
#[cfg(test)]
mod tests;

pub(crate) use enclosure::Enclosure;
pub(crate) use interval::Interval;
pub(crate) use rational::Rational;
pub use real::{Real, Rounding};
pub(crate) use real::{precisions, simple_member};

/// Enclosures are refined up to this many bits. A comparison that is still open then is undecided.
pub(crate) const PRECISION_LIMIT: u64 = 8192;

/// Integer parts and exponents may have this many bits (about 1,200 digits).
pub(crate) const MAGNITUDE_LIMIT: u64 = 4000;

/// The most significant digits that can be printed.
pub(crate) const DIGITS_LIMIT: usize = 1000;

/// Why an operation on numbers has no result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The divisor is zero.
    DivisionByZero,
    /// An argument lies outside the domain of its function.
    Undefined,
    /// An integer part or an exponent would have more than about 1,200 digits.
    TooLarge,
    /// The result depends on a comparison that is still open at the precision limit.
    Undecided,
}

impl std::fmt::Display for Fault {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::DivisionByZero => "division by zero",
            Self::Undefined => "the value is undefined (a root, logarithm or power outside its domain)",
            Self::TooLarge => "the value is too large: integer parts and exponents are limited to 1200 digits",
            Self::Undecided => "the value cannot be decided within the precision limit of 8192 bits",
        })
    }
}

impl std::error::Error for Fault {}

impl From<Fault> for crate::Error {
    fn from(fault: Fault) -> Self {
        Self::of(crate::ErrorKind::Arithmetic, fault.to_string())
    }
}
