//! Intervals of doubles, rounded outward: the fast filter in front of every exact comparison.
//!
//! A result contains the true value at every member of the operands for which there is one.
//!
//! | operation | rounded by |
//! |---|---|
//! | `+ − × ÷`, `sqrt` | the sign of the exact residual, so a result that is a double stays a point |
//! | `powi` | its multiplications |
//! | `exp`, `ln`, `sin`, `cos`, `atan`, and `pow` up to [`LIBM_EXPONENT_LIMIT`] | [`Interval::around`] the value of `libm` |
//! | `pow` past that limit | the intervals of exp(y ln x) |
//!
//! On these branches `libm` is within one unit in the last place. That is not proved here: its source says so, or
//! "nearly rounded", and `tests/arb.rs` compares each branch with Arb.

use std::cmp::Ordering;
use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Fault;

/// The reals from `lo` to `hi`. An end may be infinite, and is then no member. They are in order, and never NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Interval {
    lo: f64,
    hi: f64,
}

/// Below this size a residual is not trusted. That of a product, a dividend or a radicand x is zero or at least
/// 2^−107 |x|, so it cannot underflow to zero while |x| ≥ 2^−967, which is about 8e-292.
const RESIDUAL_FLOOR: f64 = 1e-280;

/// The largest exponent for `libm::pow`, 2^31. Past it that function takes ln x from a product that it does not
/// keep exact, and errs by hundreds of units in the last place.
const LIBM_EXPONENT_LIMIT: f64 = (1u64 << 31) as f64;

/// Integer exponents below this are multiplied out. Any limit within `u64` is sound, but the relative width grows as
/// 2^−52 times the exponent, so that little is left of a power past this one.
const MULTIPLIED_EXPONENT_LIMIT: f64 = 1e15;

impl Interval {
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const NON_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);
    /// The double nearest to π lies below it.
    pub const PI: Self = Self::new(PI, PI.next_up());

    /// The one place that checks the ends. A NaN, as from ∞ − ∞, gives all the reals, which contain whatever was meant. So
    /// do ends that are out of order, but those are a fault of the caller, and stop a test.
    #[track_caller]
    pub const fn new(lo: f64, hi: f64) -> Self {
        debug_assert!(lo <= hi || lo.is_nan() || hi.is_nan(), "the ends of an interval are out of order");
        if lo <= hi { Self { lo, hi } } else { Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY } }
    }

    pub const fn lo(self) -> f64 {
        self.lo
    }

    pub const fn hi(self) -> f64 {
        self.hi
    }

    #[track_caller]
    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// Encloses a true value that is `rounded + excess`, of which only the sign of `excess` is known. If that is not
    /// finite, as after an overflow, the value may lie on either side. If it is, a `rounded` of zero must be exact.
    ///
    /// It is inlined because the four operations keep only one end, which they give to [`Interval::new`].
    #[inline(always)]
    fn rounded(rounded: f64, excess: f64) -> Self {
        if !excess.is_finite() {
            return Self { lo: rounded.next_down(), hi: rounded.next_up() };
        }
        // The neighbours of a double have the neighbouring bits. The sign of the excess is as good as random, so a
        // branch on it would cost more than the operation.
        let (bits, up) = (rounded.to_bits(), if rounded.is_sign_negative() { -1 } else { 1 });
        let moved = |steps: i64| f64::from_bits(bits.wrapping_add_signed(steps));
        Self { lo: moved(-up * i64::from(excess < 0.0)), hi: moved(up * i64::from(excess > 0.0)) }
    }

    /// Encloses a value of which `near` is within four units in the last place. An infinite `near` stands for
    /// an overflow.
    pub fn around(near: f64) -> Self {
        // A unit is at most ε |near|, and one more pays for rounding the ends. Among the subnormals it is 2^−1074
        // instead, of which 1e-322 is twenty.
        let near = near.clamp(f64::MIN, f64::MAX);
        let margin = near.abs() * (5.0 * f64::EPSILON) + 1e-322;
        Self::new(near - margin, near + margin)
    }

    pub fn middle(self) -> f64 {
        self.lo / 2.0 + self.hi / 2.0
    }

    /// `hi − lo`, rounded up.
    pub fn width(self) -> f64 {
        (Self::point(self.hi) - Self::point(self.lo)).hi
    }

    /// Whether it is narrow enough to stand for the number that it encloses.
    pub fn is_tight(self) -> bool {
        self.width() <= (8.0 * f64::EPSILON * self.abs().lo).max(1e-13)
    }

    pub fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi
    }

    /// The order of every pair of members, if they all agree.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        if self.hi < other.lo {
            Some(Ordering::Less)
        } else if self.lo > other.hi {
            Some(Ordering::Greater)
        } else {
            (self.lo == self.hi && self == other).then_some(Ordering::Equal)
        }
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.max(other.hi))
    }

    /// The common part of two enclosures of one value. If they have none there is no value, and the first serves.
    pub fn meet(self, other: Self) -> Self {
        self.within(other).unwrap_or(self)
    }

    pub fn min(self, other: Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.min(other.hi))
    }

    pub fn max(self, other: Self) -> Self {
        Self::new(self.lo.max(other.lo), self.hi.max(other.hi))
    }

    pub fn abs(self) -> Self {
        self.max(-self).max(Self::ZERO)
    }

    pub fn floor(self) -> Self {
        Self::new(self.lo.floor(), self.hi.floor())
    }

    /// The image under an increasing function, which `at` encloses at a point.
    fn rising(self, at: impl Fn(f64) -> Self) -> Self {
        let low = at(self.lo);
        if self.lo == self.hi { low } else { Self::new(low.lo, at(self.hi).hi) }
    }

    /// The part within `domain`. Partial functions enclose their values on that part, and fail when it is empty.
    fn within(self, domain: Self) -> Result<Self, Fault> {
        let (lo, hi) = (self.lo.max(domain.lo), self.hi.min(domain.hi));
        if lo <= hi { Ok(Self { lo, hi }) } else { Err(Fault::Undefined) }
    }

    pub fn sqrt(self) -> Result<Self, Fault> {
        Ok(self.within(Self::NON_NEGATIVE)?.rising(|x| match x.sqrt() {
            0.0 => Self::ZERO,
            root => Self::rounded(root, if x < RESIDUAL_FLOOR { f64::NAN } else { root.mul_add(-root, x) }),
        }))
    }

    pub fn exp(self) -> Self {
        self.rising(|x| if x == 0.0 { Self::ONE } else { Self::around(libm::exp(x)).max(Self::ZERO) })
    }

    pub fn ln(self) -> Result<Self, Fault> {
        if self.hi <= 0.0 {
            return Err(Fault::Undefined);
        }
        Ok(self.max(Self::ZERO).rising(|x| if x == 1.0 { Self::ZERO } else { Self::around(libm::log(x)) }))
    }

    pub fn atan(self) -> Self {
        self.rising(|x| if x == 0.0 { Self::ZERO } else { Self::around(libm::atan(x)) })
    }

    pub fn sin(self) -> Self {
        self.wave(FRAC_PI_2, |x| if x == 0.0 { Self::ZERO } else { Self::around(libm::sin(x)) })
    }

    pub fn cos(self) -> Self {
        self.wave(0.0, |x| if x == 0.0 { Self::ONE } else { Self::around(libm::cos(x)) })
    }

    /// The image under a sinusoid that has a crest at `crest`. It is monotone between whole numbers of half turns
    /// from there, and ±1 at them. An argument too large to be placed spans several, and gets the whole range.
    fn wave(self, crest: f64, at: impl Fn(f64) -> Self) -> Self {
        let range = Self::new(-1.0, 1.0);
        let half_turns = (self - Self::around(crest)) / Self::PI;
        let (first, last) = (half_turns.lo.ceil(), half_turns.hi.floor());
        if first < last {
            return range;
        }
        let ends = at(self.lo).hull(at(self.hi)).meet(range);
        if first > last { ends } else { ends.hull(Self::point(if first % 2.0 == 0.0 { 1.0 } else { -1.0 })) }
    }

    pub fn powi(self, exponent: u64) -> Self {
        let magnitude = |x: f64| {
            let (mut power, mut square, mut rest) = (Self::ONE, Self::new(x.min(f64::MAX), x), exponent);
            while rest > 0 {
                if rest % 2 == 1 {
                    power = power * square;
                }
                rest /= 2;
                square = if rest > 0 { square * square } else { square };
            }
            power.max(Self::ZERO)
        };
        let base = if exponent.is_multiple_of(2) { self.abs() } else { self };
        base.rising(|x| if x < 0.0 { -magnitude(-x) } else { magnitude(x) })
    }

    /// A negative base has a power only at an integer exponent, where it is ±|x|^y.
    pub fn pow(self, exponent: Self) -> Result<Self, Fault> {
        if exponent.lo == exponent.hi && exponent.lo.fract() == 0.0 && exponent.lo.abs() < MULTIPLIED_EXPONENT_LIMIT {
            let power = self.powi(exponent.lo.abs() as u64);
            return if exponent.lo < 0.0 { Self::ONE.checked_div(power) } else { Ok(power) };
        }
        if self.lo < 0.0 && exponent.lo.ceil() <= exponent.hi {
            let size = self.abs().pow(exponent)?.hi;
            return Ok(Self::new(-size, size));
        }
        let base = self.within(Self::NON_NEGATIVE)?;
        let at = |x: f64, y: f64| match x {
            1.0 => Self::ONE,
            0.0 if y > 0.0 => Self::ZERO,
            _ if y.abs() > LIBM_EXPONENT_LIMIT => (Self::around(libm::log(x)) * Self::point(y)).exp(),
            _ => Self::around(libm::pow(x.abs(), y)).max(Self::ZERO),
        };
        // x^y is monotone in each of x and y, so it is least and greatest at corners.
        if exponent.lo > 0.0 {
            let low = at(base.lo, if base.lo < 1.0 { exponent.hi } else { exponent.lo });
            return Ok(Self::new(low.lo, at(base.hi, if base.hi < 1.0 { exponent.lo } else { exponent.hi }).hi));
        }
        let edge = |x: f64| at(x, exponent.lo).hull(at(x, exponent.hi));
        Ok(edge(base.lo).hull(edge(base.hi)))
    }

    pub fn checked_div(self, divisor: Self) -> Result<Self, Fault> {
        if divisor == Self::ZERO { Err(Fault::DivisionByZero) } else { Ok(self / divisor) }
    }
}

/// The residual is Knuth's two-sum, which is exact unless it overflows, and is then not finite.
#[inline(always)]
fn sum(a: f64, b: f64) -> Interval {
    let rounded = a + b;
    let from_b = rounded - a;
    Interval::rounded(rounded, (a - (rounded - from_b)) + (b - from_b))
}

/// Keeps the sign of a product or quotient that underflows.
fn signed_like(a: f64, b: f64, result: Interval) -> Interval {
    if (a < 0.0) == (b < 0.0) { result.max(Interval::ZERO) } else { result.min(Interval::ZERO) }
}

#[inline(always)]
fn product(a: f64, b: f64) -> Interval {
    match a * b {
        _ if a == 0.0 || b == 0.0 => Interval::ZERO,
        rounded if rounded.abs() < RESIDUAL_FLOOR => signed_like(a, b, Interval::rounded(rounded, f64::NAN)),
        rounded => Interval::rounded(rounded, a.mul_add(b, -rounded)),
    }
}

/// For `b ≥ 0`. A zero or infinite `b` gives the limit.
#[inline(always)]
fn quotient(a: f64, b: f64) -> Interval {
    match a / b.abs() {
        _ if a == 0.0 || b.is_infinite() => Interval::ZERO,
        rounded if rounded.abs().min(a.abs()) < RESIDUAL_FLOOR => {
            signed_like(a, b, Interval::rounded(rounded, f64::NAN))
        }
        rounded => Interval::rounded(rounded, rounded.mul_add(-b, a)),
    }
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.hi, -self.lo)
    }
}

impl Add for Interval {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(sum(self.lo, other.lo).lo, sum(self.hi, other.hi).hi)
    }
}

impl Sub for Interval {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let has_both_signs = |x: Self| x.lo < 0.0 && x.hi > 0.0;
        let (a, b) = if has_both_signs(self) { (other, self) } else { (self, other) };
        if has_both_signs(a) {
            let lo = product(a.lo, b.hi).lo.min(product(a.hi, b.lo).lo);
            return Self::new(lo, product(a.lo, b.lo).hi.max(product(a.hi, b.hi).hi));
        }
        let (a, b) = if a.lo < 0.0 { (-a, -b) } else { (a, b) };
        let lo = product(if b.lo < 0.0 { a.hi } else { a.lo }, b.lo).lo;
        Self::new(lo, product(if b.hi < 0.0 { a.lo } else { a.hi }, b.hi).hi)
    }
}

/// Encloses the quotients by the divisor's non-zero members.
impl Div for Interval {
    type Output = Self;
    fn div(self, divisor: Self) -> Self {
        if divisor.lo >= 0.0 && divisor.hi > 0.0 {
            let lo = quotient(self.lo, if self.lo < 0.0 { divisor.lo } else { divisor.hi }).lo;
            Self::new(lo, quotient(self.hi, if self.hi < 0.0 { divisor.hi } else { divisor.lo }).hi)
        } else if divisor.hi <= 0.0 && divisor.lo < 0.0 {
            -self / -divisor
        } else {
            Self::ALL
        }
    }
}
