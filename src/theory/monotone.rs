//! Searching a monotone condition, and proving that a formula is monotone.

use num_bigint::BigInt;
use num_traits::One;

use crate::Result;
use crate::formula::Slope;
use crate::number::{Fault, Interval, Real};

/// The least `i` in `0..end` that passes `test`, or else `end`. Once `test` passes, it must pass from there on.
///
/// It takes about 2 log₂ of the distance from `guess` to the answer in tests.
pub(super) fn least(end: &BigInt, guess: &BigInt, mut test: impl FnMut(&BigInt) -> Result<bool>) -> Result<BigInt> {
    let (mut fails, mut passes) = (BigInt::from(-1), end.clone());
    let (mut next, mut stride) = (guess.clone().min(end - 1u32).max(BigInt::ZERO), BigInt::one());
    while &fails + 1u32 < passes {
        if next <= fails || next >= passes {
            (next, stride) = ((&fails + &passes) >> 1u32, &passes - &fails);
        }
        if test(&next)? {
            passes = next;
            next = &passes - &stride;
        } else {
            fails = next;
            next = &fails + &stride;
        }
        stride <<= 1u32;
    }
    Ok(passes)
}

/// 2^53. Doubles hold every whole number up to here, and beyond it the next double is not the next whole number.
const LAST_WITH_NEIGHBOURS: f64 = 9_007_199_254_740_992.0;

/// The largest argument that [`NonDecreasing::of`] tries. It is short of the largest double, so that no stride
/// overflows.
pub(super) const FARTHEST: f64 = 1e300;

/// How far a function of a whole number is known not to fall.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum NonDecreasing {
    Always,
    /// It does not fall up to here. Beyond, nothing is known.
    Until(f64),
    /// It does not fall up to here, and is lower at the next whole number.
    FallsAfter(f64),
}

impl NonDecreasing {
    /// Walks up from `start` in at most so many `strides` over which the interval derivative `slope` is not negative. Where no
    /// stride works, it compares neighbours by their `exact` values.
    pub fn of(
        start: f64,
        strides: u32,
        slope: impl Fn(Slope) -> Result<Slope, Fault>,
        exact: impl Fn(u64) -> Result<Real>,
    ) -> Result<Self> {
        let rises =
            |from, to| slope(Slope::variable(Interval::new(from, to))).is_ok_and(|found| found.slope.lo() >= 0.0);
        let (mut reached, mut stride) = (start, 1.0f64);
        for _ in 0..strides {
            if rises(reached, f64::INFINITY) {
                return Ok(Self::Always);
            }
            let next = reached + stride;
            if next == reached || next > FARTHEST {
                break;
            } else if rises(reached, next) {
                (reached, stride) = (next, 4.0 * stride);
            } else if stride > 1.0 {
                stride /= 2.0;
            } else if reached >= LAST_WITH_NEIGHBOURS {
                break;
            } else {
                match exact(reached as u64)?.compare(&exact(next as u64)?) {
                    Some(order) if order.is_gt() => return Ok(Self::FallsAfter(reached)),
                    Some(_) => reached = next,
                    None => break,
                }
            }
        }
        Ok(Self::Until(reached))
    }

    /// The last whole number up to which there is no fall; `None` if there never is one.
    pub fn extent(self) -> Option<BigInt> {
        match self {
            Self::Always => None,
            Self::Until(end) | Self::FallsAfter(end) => num_traits::FromPrimitive::from_f64(end),
        }
    }
}
