//! Real numbers: the four operations, and comparisons that are certain.

mod functions;
mod notation;
mod print;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::enclosure::rational_interval;
use super::lazy::{self, Operand};
use super::product::Product;
use super::{Enclosure, Fault, Interval, PRECISION_LIMIT, Rational, rational};
pub(crate) use functions::simple_member;
pub use print::Rounding;

type Lazy = lazy::Lazy<Real>;
type Operation = lazy::Operation<Real>;

/// A sum or product of rationals with more bits than this is enclosed and not worked out, so that no formula can fill the memory.
const EXACT_LIMIT: u64 = 1 << 15;

/// The most bits to which a number made by [`Real::between`] is enclosed. More would not narrow its range.
const RANGE_PRECISION: u64 = 256;

/// A real number: a rational, a product of rational powers, or a value that encloses itself on demand.
///
/// ```
/// use std::cmp::Ordering;
/// use mosoo::{Real, Rounding};
///
/// let alpha: Real = "1.2".parse()?;
/// let sixth = "1/6".parse::<Real>()?.pow(&alpha)?;
/// let parts = Real::from(2).pow(&-&alpha)? * Real::from(3).pow(&-&alpha)?;
/// assert_eq!(sixth.compare(&parts), Some(Ordering::Equal));
/// assert_eq!(sixth.decimal(6, Rounding::Up), "0.116472");
/// # Ok::<(), mosoo::Error>(())
/// ```
#[derive(Clone)]
pub struct Real(Form);

#[derive(Clone)]
enum Form {
    Rational(Rational),
    Product(Arc<Product>, Interval),
    Lazy(Arc<Lazy>, Interval),
}

/// Precisions that double from `first`, up to and including the first at or past `limit`.
pub(crate) fn precisions(first: u64, limit: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(first), move |&bits| (bits < limit).then_some(2 * bits))
}

impl Real {
    fn lazy(operation: Operation) -> Self {
        let lazy = Lazy::new(operation);
        let in_doubles = lazy.to_interval();
        Self(Form::Lazy(Arc::new(lazy), in_doubles))
    }

    fn from_product(product: Product) -> Self {
        if product.factors.is_empty() {
            return product.coefficient.into();
        }
        let in_doubles = product.to_interval();
        Self(Form::Product(Arc::new(product), in_doubles))
    }

    /// The number within `in_doubles` that `enclose` encloses, ever more tightly as it is given more bits.
    pub(crate) fn from_fn(
        in_doubles: Interval,
        enclose: impl Fn(u64) -> Option<Enclosure> + Send + Sync + 'static,
    ) -> Self {
        Self(Form::Lazy(Arc::new(Lazy::new(Operation::Custom(Box::new(enclose)))), in_doubles))
    }

    /// The same number in little memory. The operations that made it are forgotten, and `remake` repeats them when needed.
    pub(crate) fn compacted(self, remake: impl Fn() -> Option<Self> + Send + Sync + 'static) -> Self {
        match self.size() {
            0 | 1 => self,
            _ => Self(Form::Lazy(Arc::new(Lazy::new(Operation::Remade(Box::new(remake)))), self.to_interval())),
        }
    }

    /// About the bytes that the number takes once it has been enclosed.
    pub(crate) fn bytes(&self) -> usize {
        match &self.0 {
            Form::Rational(value) => 150 + rational::bits(value) as usize / 4,
            Form::Product(product, _) => 400 + rational::bits(&product.coefficient) as usize / 2,
            Form::Lazy(lazy, _) => 600 * lazy.size as usize,
        }
    }

    /// A number that is only known to lie from `lo` to `hi`. Comparisons within that range are undecided.
    pub fn between(lo: Self, hi: Self) -> Self {
        if lo.is_same(&hi) { lo } else { Self::lazy(Operation::Between(lo, hi)) }
    }

    /// The exact value of a double; `None` for NaN and the infinities. To read 0.21 as 21/100, parse it.
    pub fn from_f64(value: f64) -> Option<Self> {
        let (fraction, exponent) = libm::frexp(Some(value).filter(|value| value.is_finite())?);
        let mantissa = BigInt::from(libm::ldexp(fraction, 53) as i64);
        Some(Self::from(match exponent - 53 {
            shift @ 0.. => rational::integer(mantissa << shift),
            shift => rational::ratio(mantissa, BigInt::one() << -shift),
        }))
    }

    pub(crate) fn ratio(top: impl Into<BigInt>, bottom: impl Into<BigInt>) -> Self {
        rational::ratio(top, bottom).into()
    }

    /// The value, if it is held as a rational.
    pub fn as_rational(&self) -> Option<&Rational> {
        if let Form::Rational(value) = &self.0 { Some(value) } else { None }
    }

    /// The value, if it is a non-zero rational or a product of powers.
    fn as_product(&self) -> Option<Cow<'_, Product>> {
        match &self.0 {
            Form::Rational(value) if !value.is_zero() => Some(Cow::Owned(Product::from_rational(value.clone()))),
            Form::Product(product, _) => Some(Cow::Borrowed(product)),
            _ => None,
        }
    }

    pub(super) fn operation(&self) -> Option<&Operation> {
        if let Form::Lazy(lazy, _) = &self.0 { Some(&lazy.operation) } else { None }
    }

    /// Whether the value can be had to any precision: false for one made by [`Real::between`].
    pub fn converges(&self) -> bool {
        !matches!(&self.0, Form::Lazy(lazy, _) if !lazy.converges)
    }

    fn precision_limit(&self) -> u64 {
        if self.converges() { PRECISION_LIMIT } else { RANGE_PRECISION }
    }

    /// An enclosure in doubles, at no cost.
    pub(crate) fn to_interval(&self) -> Interval {
        match &self.0 {
            Form::Rational(value) => rational_interval(value),
            Form::Product(_, in_doubles) | Form::Lazy(_, in_doubles) => *in_doubles,
        }
    }

    /// An enclosure computed with `bits` bits, which cancellation may leave less accurate than that.
    pub(crate) fn enclose(&self, bits: u64) -> Option<Enclosure> {
        match &self.0 {
            Form::Rational(value) => Some(Enclosure::from_rational(value, bits)),
            Form::Product(product, _) => product.enclose(bits),
            Form::Lazy(lazy, _) => lazy.enclose(bits),
        }
    }

    /// Whether the two are equal by exact algebra or by construction. False may mean unknown.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Form::Rational(a), Form::Rational(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            _ if self.to_interval().compare(other.to_interval()).is_some_and(Ordering::is_ne) => false,
            (Form::Lazy(a, _), Form::Lazy(b, _)) => match (&a.operation, &b.operation) {
                _ if Arc::ptr_eq(a, b) => true,
                (Operation::Remade(make), _) => make().is_some_and(|remade| remade.is_same(other)),
                (_, Operation::Remade(_)) => other.is_same(self),
                _ => a.is_same(b),
            },
            _ => self.as_product().zip(other.as_product()).is_some_and(|(a, b)| a.equals(&b)),
        }
    }

    /// The order of the two, or `None` if it is still open at the precision limit. It is never wrong.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        self.compare_within(other, PRECISION_LIMIT)
    }

    /// [`Real::compare`], giving up at `limit` bits.
    pub(crate) fn compare_within(&self, other: &Self, limit: u64) -> Option<Ordering> {
        if let (Form::Rational(a), Form::Rational(b)) = (&self.0, &other.0) {
            return Some(rational::compare(a, b));
        }
        if let Some(order) = self.to_interval().compare(other.to_interval()) {
            return Some(order);
        }
        if let (Form::Product(a, _), Form::Product(b, _)) = (&self.0, &other.0)
            && let Some(order) = a.logarithm_interval().zip(b.logarithm_interval()).and_then(|(a, b)| a.compare(b))
        {
            return Some(order);
        }
        if self.is_same(other) {
            return Some(Ordering::Equal);
        }
        // Against a maximum, or a sum that shares a term, the parts may be decided when the whole is not.
        let parts = |a: &Self, b: &Self| match a.operation().filter(|_| a.size().saturating_add(b.size()) <= 32)? {
            Operation::Max(x, y) => match (x.compare_within(b, limit), y.compare_within(b, limit)) {
                (Some(x), Some(y)) => Some(x.max(y)),
                (x, y) => x.or(y).filter(|order| order.is_gt()),
            },
            Operation::Add(x, y) if x.is_same(b) => y.compare_within(&Self::from(0), limit),
            Operation::Add(x, y) if y.is_same(b) => x.compare_within(&Self::from(0), limit),
            _ => None,
        };
        precisions(128, limit.min(self.precision_limit()).min(other.precision_limit()))
            .find_map(|bits| self.enclose(bits)?.sub(&other.enclose(bits)?, bits).sign())
            .or_else(|| parts(self, other))
            .or_else(|| parts(other, self).map(Ordering::reverse))
    }

    /// [`Real::compare`], where an open comparison is a fault.
    pub(crate) fn order(&self, other: &Self) -> Result<Ordering, Fault> {
        self.compare(other).ok_or(Fault::Undecided)
    }

    /// The order of this number and zero.
    pub(crate) fn sign(&self) -> Result<Ordering, Fault> {
        match &self.0 {
            Form::Rational(value) => Ok(value.numer().cmp(&BigInt::ZERO)),
            Form::Product(product, _) => Ok(product.coefficient.numer().cmp(&BigInt::ZERO)),
            Form::Lazy(..) => self.order(&Self::from(0)),
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Zero::is_zero)
    }

    pub(crate) fn is_one(&self) -> bool {
        self.as_rational().is_some_and(One::is_one)
    }

    /// The larger of the two. It is one of them, exactly, whenever their order is readily known.
    pub fn max(&self, other: &Self) -> Self {
        match self.compare_within(other, RANGE_PRECISION) {
            Some(Ordering::Less) => other.clone(),
            Some(_) => self.clone(),
            None => Self::lazy(Operation::Max(self.clone(), other.clone())),
        }
    }

    /// The largest of `values`, unless there are none.
    pub(crate) fn largest<'a>(values: impl IntoIterator<Item = &'a Self>) -> Option<Self> {
        values.into_iter().cloned().reduce(|most, value| most.max(&value))
    }

    /// The smaller of the two.
    pub fn min(&self, other: &Self) -> Self {
        match self.compare_within(other, RANGE_PRECISION) {
            Some(Ordering::Greater) => other.clone(),
            Some(_) => self.clone(),
            None => -Self::lazy(Operation::Max(-self, -other)),
        }
    }

    /// `self / divisor`. A quotient of logarithms that is rational, such as ln 8 / ln 2, is found exactly.
    pub fn checked_div(&self, divisor: &Self) -> Result<Self, Fault> {
        let reciprocal = match &divisor.0 {
            _ if divisor.sign()?.is_eq() => return Err(Fault::DivisionByZero),
            Form::Rational(value) => value.recip().into(),
            Form::Product(product, _) => Self::from_product(product.recip()),
            Form::Lazy(..) => match self.rational_multiple_of(divisor) {
                Some(quotient) => return Ok(quotient),
                None => Self::lazy(Operation::Recip(divisor.clone())),
            },
        };
        Ok(self * reciprocal)
    }

    /// The value as a rational factor and the rest, for numbers that are not exact.
    fn split_factor(&self) -> (Rational, &Self) {
        match self.operation() {
            Some(Operation::Mul(Self(Form::Rational(factor)), rest))
                if rational::bits(factor) <= EXACT_LIMIT / 2 && rest.operation().is_some() =>
            {
                (factor.clone(), rest)
            }
            _ => (Rational::one(), self),
        }
    }

    /// Whether it is exact, and short enough to stay exact in a sum or product.
    fn is_short(&self) -> bool {
        match &self.0 {
            Form::Rational(value) => rational::bits(value) <= EXACT_LIMIT,
            Form::Product(product, _) => rational::bits(&product.coefficient) <= EXACT_LIMIT,
            Form::Lazy(..) => false,
        }
    }

    fn plus(&self, other: &Self) -> Self {
        let short = self.is_short() && other.is_short();
        match (&self.0, &other.0) {
            (Form::Rational(a), Form::Rational(b)) if short => return rational::add(a, b).into(),
            _ if self.is_zero() => return other.clone(),
            _ if other.is_zero() => return self.clone(),
            (Form::Product(a, _), Form::Product(b, _)) if short => {
                let quotient = b.recip().mul(a);
                if quotient.factors.is_empty() {
                    return Self::from(rational::add(&quotient.coefficient, &Rational::one())) * other;
                }
            }
            (Form::Lazy(..), Form::Lazy(..)) => {
                let ((a, x), (b, y)) = (self.split_factor(), other.split_factor());
                if x.is_same(y) {
                    return Self::from(rational::add(&a, &b)) * x;
                }
            }
            _ => {}
        }
        Self::lazy(Operation::Add(self.clone(), other.clone()))
    }

    fn times(&self, other: &Self) -> Self {
        let short = self.is_short() && other.is_short();
        match (&self.0, &other.0) {
            (Form::Rational(a), Form::Rational(b)) if short => rational::mul(a, b).into(),
            _ if self.is_zero() || other.is_one() => self.clone(),
            _ if other.is_zero() || self.is_one() => other.clone(),
            (Form::Product(..) | Form::Lazy(..), Form::Rational(_)) => other.times(self),
            (Form::Rational(a), Form::Product(b, in_doubles)) if short => {
                let product = Product { coefficient: rational::mul(a, &b.coefficient), factors: b.factors.clone() };
                Self(Form::Product(Arc::new(product), rational_interval(a) * *in_doubles))
            }
            (Form::Product(a, x), Form::Product(b, y)) if short => match Product::clone(a).mul(b) {
                product if product.factors.is_empty() => product.coefficient.into(),
                product => Self(Form::Product(Arc::new(product), *x * *y)),
            },
            (Form::Rational(a), Form::Lazy(..)) if self.is_short() => {
                let (factor, rest) = other.split_factor();
                match Self::from(rational::mul(a, &factor)) {
                    factor if factor.is_one() => rest.clone(),
                    factor => Self::lazy(Operation::Mul(factor, rest.clone())),
                }
            }
            _ => match (self.split_factor(), other.split_factor()) {
                ((a, x), (b, y)) if a.is_one() && b.is_one() => Self::lazy(Operation::Mul(x.clone(), y.clone())),
                ((a, x), (b, y)) => Self::from(a) * Self::from(b) * Self::lazy(Operation::Mul(x.clone(), y.clone())),
            },
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        match self.as_rational() {
            Some(value) => value.abs().into(),
            None => self.max(&-self),
        }
    }
}

impl Operand for Real {
    fn size(&self) -> u32 {
        if let Form::Lazy(lazy, _) = &self.0 { lazy.size } else { 0 }
    }

    fn converges(&self) -> bool {
        Real::converges(self)
    }

    fn to_interval(&self) -> Interval {
        Real::to_interval(self)
    }

    fn enclose(&self, bits: u64) -> Option<Enclosure> {
        Real::enclose(self, bits)
    }

    fn is_same(&self, other: &Self) -> bool {
        Real::is_same(self, other)
    }
}

impl Neg for &Real {
    type Output = Real;
    fn neg(self) -> Real {
        match &self.0 {
            Form::Rational(value) => (-value).into(),
            _ => Real::from(-1).times(self),
        }
    }
}

impl Neg for Real {
    type Output = Real;
    fn neg(self) -> Real {
        -&self
    }
}

macro_rules! operators {
    ($($left:ty, $right:ty;)*) => {$(
        impl Add<$right> for $left {
            type Output = Real;
            fn add(self, other: $right) -> Real {
                self.plus(std::borrow::Borrow::borrow(&other))
            }
        }

        impl Sub<$right> for $left {
            type Output = Real;
            fn sub(self, other: $right) -> Real {
                self.plus(&other.neg())
            }
        }

        impl Mul<$right> for $left {
            type Output = Real;
            fn mul(self, other: $right) -> Real {
                self.times(std::borrow::Borrow::borrow(&other))
            }
        }
    )*};
}

operators!(Real, Real; Real, &Real; &Real, Real; &Real, &Real;);

impl From<Rational> for Real {
    fn from(value: Rational) -> Self {
        Self(Form::Rational(value))
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Real {
            fn from(value: $integer) -> Self {
                rational::integer(value).into()
            }
        }
    )*};
}

from_integers!(i32, i64, u32, u64, usize, BigInt);

/// Reads a decimal or a quotient as the rational that was typed.
impl std::str::FromStr for Real {
    type Err = crate::Error;
    fn from_str(text: &str) -> crate::Result<Self> {
        rational::parse(text).map(Self::from)
    }
}
