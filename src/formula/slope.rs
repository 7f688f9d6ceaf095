//! Interval derivatives, which prove that a formula rises or falls over a whole range.

use super::{Algebra, Binary, Constant, Fork, Orders, Unary, remainder};
use crate::number::{Fault, Interval};

/// The values of a function on a range, and every difference quotient between two points of that range.
///
/// A jump counts as an infinite slope. Where the function may be undefined inside the range, so that its
/// values on the two sides need not be related, the slope is unbounded both ways.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slope {
    pub value: Interval,
    pub slope: Interval,
}

impl Slope {
    /// The variable itself, over `range`.
    pub fn variable(range: Interval) -> Self {
        Self { value: range, slope: Interval::ONE }
    }

    /// A quantity that does not vary.
    pub fn fixed(value: Interval) -> Self {
        Self { value, slope: Interval::ZERO }
    }
}

/// `factor`, where the function is smooth; else no knowledge.
fn provided(smooth: bool, factor: Interval) -> Interval {
    if smooth { factor } else { Interval::ALL }
}

impl Algebra for Slope {
    fn constant(constant: &Constant) -> Self {
        Self::fixed(constant.in_doubles)
    }

    fn binary(operator: Binary, a: Self, b: Self) -> Result<Self, Fault> {
        let value = Interval::binary(operator, a.value, b.value)?;
        let (x, y) = (a.value, b.value);
        let slope = match operator {
            Binary::Add => a.slope + b.slope,
            Binary::Sub => a.slope - b.slope,
            Binary::Mul => a.slope * y + b.slope * x,
            Binary::Div => (a.slope - value * b.slope) * provided(y.lo() >= 0.0 || y.hi() <= 0.0, Interval::ONE / y),
            Binary::Pow => {
                let whole = y.lo() == y.hi() && y.lo().fract() == 0.0 && (y.lo() >= 0.0 || x.hi() < 0.0);
                let by_base = x.pow(y - Interval::ONE).map_or(Interval::ALL, |power| y * power);
                let by_exponent = x.ln().map_or(Interval::ALL, |ln| value * ln);
                a.slope * provided(x.lo() >= 0.0 || whole, by_base) + b.slope * provided(x.lo() > 0.0, by_exponent)
            }
            Binary::Min | Binary::Max if x.hi() <= y.lo() || y.hi() <= x.lo() => {
                if (x.hi() <= y.lo()) == (operator == Binary::Min) { a.slope } else { b.slope }
            }
            Binary::Min | Binary::Max => a.slope.hull(b.slope),
            Binary::Mod => remainder(a, b)?.slope,
        };
        Ok(Self { value, slope })
    }

    fn unary(function: Unary, argument: Self) -> Result<Self, Fault> {
        let x = argument.value;
        let value = function.apply(x)?;
        let factor = match function {
            Unary::Neg => -Interval::ONE,
            Unary::Floor | Unary::Round | Unary::Sign if value.lo() == value.hi() => Interval::ZERO,
            Unary::Floor | Unary::Round | Unary::Sign => Interval::NON_NEGATIVE,
            Unary::Abs => Interval::new(
                if x.lo() < 0.0 { -1.0 } else { 1.0 },
                if x.lo() < 0.0 && x.hi() <= 0.0 { -1.0 } else { 1.0 },
            ),
            Unary::Sqrt => provided(x.lo() >= 0.0, Interval::point(0.5) / value),
            Unary::Exp => value,
            Unary::Ln => provided(x.lo() >= 0.0, Interval::ONE / x),
            Unary::Sin => x.cos(),
            Unary::Cos => -x.sin(),
            Unary::Atan => Interval::ONE / (Interval::ONE + x.powi(2)),
            derived => return derived.compose(argument),
        };
        Ok(Self { value, slope: argument.slope * factor })
    }

    fn orders(a: &Self, b: &Self) -> Result<Orders, Fault> {
        Ok(Orders::between(a.value, b.value))
    }

    /// Two points are on one branch if the comparison does not vary. If the branches meet, a quotient across the turn
    /// is a mean of one on each branch. Otherwise there may be a jump.
    fn either(Fork { compared: [left, right], branches, branches_meet }: Fork<Self>) -> Result<Self, Fault> {
        let is_fixed = left.slope - right.slope == Interval::ZERO;
        match branches {
            [Ok(a), Ok(b)] => {
                let slope = provided(is_fixed || branches_meet, a.slope.hull(b.slope));
                Ok(Self { value: a.value.hull(b.value), slope })
            }
            [a, b] => a.or(b).map(|only| Self { slope: provided(is_fixed, only.slope), ..only }),
        }
    }
}
