//! The limit of a formula as its variable grows, where the rules for limits settle it.

use std::cmp::Ordering;

use crate::formula::{Algebra, Binary, Constant, Formula, Orders, Unary, remainder};
use crate::number::{Fault, Real};

/// Indeterminate forms, and limits at a jump or at the edge of a domain, are [`Fault::Undecided`].
#[derive(Debug, Clone)]
pub(super) enum Limit {
    Finite(Real),
    /// Towards +∞ if true, else towards −∞.
    Infinite(bool),
}

impl Limit {
    pub fn of(formula: &Formula) -> Option<Self> {
        formula.evaluate(&[Self::Infinite(true)]).ok()
    }

    /// Whether the limit, which is not zero, is positive.
    fn is_positive(&self) -> Result<bool, Fault> {
        match self {
            Self::Infinite(positive) => Ok(*positive),
            Self::Finite(value) => {
                Some(value.sign()?).filter(|sign| sign.is_ne()).map(|sign| sign.is_gt()).ok_or(Fault::Undecided)
            }
        }
    }
}

impl Algebra for Limit {
    fn constant(constant: &Constant) -> Self {
        Self::Finite(constant.exact.clone())
    }

    fn binary(operator: Binary, x: Self, y: Self) -> Result<Self, Fault> {
        use Binary::*;
        use Limit::*;
        let zero_unless = |grows: bool| if grows { Infinite(true) } else { Finite(0.into()) };
        Ok(match (operator, &x, &y) {
            (Mod, ..) => remainder(x, y)?,
            (Pow, Finite(a), Finite(b)) if a.sign()?.is_le() && b.sign()?.is_le() => return Err(Fault::Undecided),
            (_, Finite(a), Finite(b)) => Finite(Real::binary(operator, a.clone(), b.clone())?),
            (Sub, ..) => Self::binary(Add, x, Unary::Neg.apply(y)?)?,
            (Add, Infinite(a), Infinite(b)) if a != b => return Err(Fault::Undecided),
            (Add, Infinite(sign), _) | (Add, _, Infinite(sign)) => Infinite(*sign),
            (Mul, ..) | (Div, _, Finite(_)) => Infinite(x.is_positive()? == y.is_positive()?),
            (Div, Finite(_), _) => Finite(0.into()),
            (Pow, Infinite(true), _) => zero_unless(y.is_positive()?),
            (Pow, Finite(base), Infinite(up)) if base.sign()?.is_gt() => {
                zero_unless(Finite(base.ln()?).is_positive()? == *up)
            }
            (Min | Max, Infinite(sign), other) | (Min | Max, other, Infinite(sign)) => {
                if *sign == (operator == Max) {
                    Infinite(*sign)
                } else {
                    other.clone()
                }
            }
            _ => return Err(Fault::Undecided),
        })
    }

    fn unary(function: Unary, x: Self) -> Result<Self, Fault> {
        use Limit::*;
        use Unary::*;
        Ok(match (function, &x) {
            (Floor | Ceil, Finite(value)) if value.floor()? == value.ceil()? => return Err(Fault::Undecided),
            (Round, Finite(value)) => Floor.apply(Finite(value + Real::ratio(1, 2)))?,
            (Sign, _) => Finite(if x.is_positive()? { 1 } else { -1 }.into()),
            (_, Finite(value)) => Finite(function.apply(value.clone())?),
            (Neg, Infinite(sign)) => Infinite(!sign),
            (Floor | Round, _) | (Sqrt | Ln | Exp, Infinite(true)) => x,
            (Abs, _) => Infinite(true),
            (Exp, _) => Finite(0.into()),
            _ => function.compose(x)?,
        })
    }

    /// The order from some point on. Equal limits say nothing of it.
    fn orders(x: &Self, y: &Self) -> Result<Orders, Fault> {
        let is_greater = Self::binary(Binary::Sub, x.clone(), y.clone())?.is_positive()?;
        Ok(Orders::only(if is_greater { Ordering::Greater } else { Ordering::Less }))
    }
}
