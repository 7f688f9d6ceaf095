//! What a formula can be evaluated in: exact reals, intervals and doubles.

use std::sync::{LazyLock, OnceLock};

use super::{Fork, Orders};
use crate::number::{Fault, Interval, Real};

/// A constant of a formula, ready for each algebra.
#[derive(Debug, Clone)]
pub(crate) struct Constant {
    pub exact: Real,
    pub in_doubles: Interval,
    double: OnceLock<f64>,
}

impl Constant {
    pub fn new(exact: Real) -> Self {
        Self { in_doubles: exact.to_interval(), exact, double: OnceLock::new() }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
    /// a − b ⌊a / b⌋, which has the sign of b.
    Mod,
}

/// The functions from `Ceil` on are composed of the earlier ones, unless an algebra knows better.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unary {
    Neg,
    Floor,
    /// To the nearest whole number, with halves away from zero.
    Round,
    Sign,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Atan,
    Ceil,
    Log2,
    Log10,
    Tan,
    Asin,
    Acos,
    Sinh,
    Cosh,
    Tanh,
}

/// A kind of value that formulas can be evaluated in.
pub(crate) trait Algebra: Clone {
    fn constant(constant: &Constant) -> Self;

    fn binary(operator: Binary, left: Self, right: Self) -> Result<Self, Fault>;

    /// Applies a function. An implementation hands those it does not know to [`Unary::compose`].
    fn unary(function: Unary, argument: Self) -> Result<Self, Fault>;

    /// Every order that the two may be in.
    fn orders(left: &Self, right: &Self) -> Result<Orders, Fault>;

    /// The value of an `if` that [`Algebra::orders`] leaves open.
    fn either(_: Fork<Self>) -> Result<Self, Fault> {
        Err(Fault::Undecided)
    }
}

/// [`Binary::Mod`], from the other operations.
pub(crate) fn remainder<A: Algebra>(a: A, b: A) -> Result<A, Fault> {
    let times = Unary::Floor.apply(A::binary(Binary::Div, a.clone(), b.clone())?)?;
    A::binary(Binary::Sub, a, A::binary(Binary::Mul, b, times)?)
}

impl Unary {
    pub fn apply<A: Algebra>(self, argument: A) -> Result<A, Fault> {
        A::unary(self, argument)
    }

    /// Builds a derived function from the basic ones. A basic one is undecided.
    pub fn compose<A: Algebra>(self, x: A) -> Result<A, Fault> {
        use Binary::*;
        use Unary::*;
        static NUMBERS: LazyLock<[Constant; 4]> =
            LazyLock::new(|| [1.into(), 2.into(), 10.into(), Real::pi() * Real::ratio(1, 2)].map(Constant::new));
        let [one, two, ten, right_angle] = [0, 1, 2, 3].map(|index| move || A::constant(&NUMBERS[index]));
        let op = A::binary;
        match self {
            Ceil => Neg.apply(Floor.apply(Neg.apply(x)?)?),
            Log2 => op(Div, Ln.apply(x)?, Ln.apply(two())?),
            Log10 => op(Div, Ln.apply(x)?, Ln.apply(ten())?),
            Tan => op(Div, Sin.apply(x.clone())?, Cos.apply(x)?),
            Asin => {
                let cosine = Sqrt.apply(op(Sub, one(), op(Pow, x.clone(), two())?)?)?;
                op(Mul, two(), Atan.apply(op(Div, x, op(Add, one(), cosine)?)?)?)
            }
            Acos => op(Sub, right_angle(), Asin.apply(x)?),
            Sinh | Cosh => {
                let sign = if self == Sinh { Sub } else { Add };
                op(Div, op(sign, Exp.apply(x.clone())?, Exp.apply(Neg.apply(x)?)?)?, two())
            }
            Tanh => op(Sub, one(), op(Div, two(), op(Add, Exp.apply(op(Mul, two(), x)?)?, one())?)?),
            Neg | Floor | Round | Sign | Abs | Sqrt | Exp | Ln | Sin | Cos | Atan => Err(Fault::Undecided),
        }
    }
}

impl Algebra for Real {
    fn constant(constant: &Constant) -> Self {
        constant.exact.clone()
    }

    fn binary(operator: Binary, a: Self, b: Self) -> Result<Self, Fault> {
        Ok(match operator {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a.checked_div(&b)?,
            Binary::Pow => a.pow(&b)?,
            Binary::Min => a.min(&b),
            Binary::Max => a.max(&b),
            Binary::Mod => remainder(a, b)?,
        })
    }

    fn unary(function: Unary, x: Self) -> Result<Self, Fault> {
        Ok(match function {
            Unary::Neg => -x,
            Unary::Floor => x.floor()?.into(),
            Unary::Round => {
                let size = Self::from((x.abs() + Self::ratio(1, 2)).floor()?);
                if size.is_zero() || x.sign()?.is_gt() { size } else { -size }
            }
            Unary::Sign => (x.sign()? as i32).into(),
            Unary::Abs => x.abs(),
            Unary::Sqrt => x.sqrt()?,
            Unary::Exp => x.exp()?,
            Unary::Ln => x.ln()?,
            Unary::Sin => x.sin()?,
            Unary::Cos => x.cos()?,
            Unary::Atan => x.atan()?,
            derived => derived.compose(x)?,
        })
    }

    fn orders(a: &Self, b: &Self) -> Result<Orders, Fault> {
        a.order(b).map(Orders::only)
    }
}

/// Encloses the values at those points where the formula is defined.
impl Algebra for Interval {
    fn constant(constant: &Constant) -> Self {
        constant.in_doubles
    }

    fn binary(operator: Binary, a: Self, b: Self) -> Result<Self, Fault> {
        Ok(match operator {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a.checked_div(b)?,
            Binary::Pow => a.pow(b)?,
            Binary::Min => a.min(b),
            Binary::Max => a.max(b),
            Binary::Mod => remainder(a, b)?.meet(b.hull(Self::ZERO)),
        })
    }

    fn unary(function: Unary, x: Self) -> Result<Self, Fault> {
        Ok(match function {
            Unary::Neg => -x,
            Unary::Floor => x.floor(),
            Unary::Round => Self::new(x.lo().round(), x.hi().round()),
            Unary::Sign => Self::new(sign(x.lo()), sign(x.hi())),
            Unary::Abs => x.abs(),
            Unary::Sqrt => x.sqrt()?,
            Unary::Exp => x.exp(),
            Unary::Ln => x.ln()?,
            Unary::Sin => x.sin(),
            Unary::Cos => x.cos(),
            Unary::Atan => x.atan(),
            derived => derived.compose(x)?,
        })
    }

    fn orders(a: &Self, b: &Self) -> Result<Orders, Fault> {
        Ok(Orders::between(*a, *b))
    }

    /// A branch that fails has a value nowhere, and so adds none.
    fn either(Fork { branches: [then, otherwise], .. }: Fork<Self>) -> Result<Self, Fault> {
        match (then, otherwise) {
            (Ok(a), Ok(b)) => Ok(a.hull(b)),
            _ => then.or(otherwise),
        }
    }
}

fn sign(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value.signum() }
}

fn finite(value: f64) -> Result<f64, Fault> {
    if value.is_finite() { Ok(value) } else { Err(if value.is_nan() { Fault::Undefined } else { Fault::TooLarge }) }
}

/// The functions come from `libm`, so that results are the same on every platform.
impl Algebra for f64 {
    fn constant(constant: &Constant) -> Self {
        *constant.double.get_or_init(|| constant.exact.to_f64())
    }

    fn binary(operator: Binary, a: Self, b: Self) -> Result<Self, Fault> {
        finite(match operator {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div | Binary::Mod if b == 0.0 => return Err(Fault::DivisionByZero),
            Binary::Div => a / b,
            Binary::Pow if b == 2.0 => a * a,
            Binary::Pow if a == 0.0 && b < 0.0 => return Err(Fault::DivisionByZero),
            Binary::Pow => libm::pow(a, b),
            Binary::Min => a.min(b),
            Binary::Max => a.max(b),
            Binary::Mod => match a % b {
                0.0 => 0.0,
                rest if (rest < 0.0) == (b < 0.0) => rest,
                rest => rest + b,
            },
        })
    }

    fn unary(function: Unary, x: Self) -> Result<Self, Fault> {
        finite(match function {
            Unary::Ln | Unary::Log2 | Unary::Log10 if x == 0.0 => f64::NAN,
            Unary::Neg => -x,
            Unary::Floor => x.floor(),
            Unary::Ceil => x.ceil(),
            Unary::Round => x.round(),
            Unary::Sign => sign(x),
            Unary::Abs => x.abs(),
            Unary::Sqrt => x.sqrt(),
            Unary::Exp => libm::exp(x),
            Unary::Ln => libm::log(x),
            Unary::Log2 => libm::log2(x),
            Unary::Log10 => libm::log10(x),
            Unary::Sin => libm::sin(x),
            Unary::Cos => libm::cos(x),
            Unary::Tan => libm::tan(x),
            Unary::Asin => libm::asin(x),
            Unary::Acos => libm::acos(x),
            Unary::Atan => libm::atan(x),
            Unary::Sinh => libm::sinh(x),
            Unary::Cosh => libm::cosh(x),
            Unary::Tanh => libm::tanh(x),
        })
    }

    fn orders(a: &Self, b: &Self) -> Result<Orders, Fault> {
        finite(*a)?.partial_cmp(&finite(*b)?).map(Orders::only).ok_or(Fault::Undefined)
    }
}
