//! Interval arithmetic that also proves a formula to be defined.

use crate::formula::{Algebra, Binary, Constant, Fork, Formula, Orders, Unary};
use crate::number::{Fault, Interval};

/// The values of a formula that has one at every point of a box. Evaluation fails wherever that is in doubt.
#[derive(Clone, Copy)]
struct Defined(Interval);

/// The values of each formula on `sides`, if all of them are certainly defined on the whole box.
pub(crate) fn defined_values<'a>(
    formulas: impl IntoIterator<Item = &'a Formula>,
    sides: &[Interval],
) -> Option<Vec<Interval>> {
    let sides: Vec<Defined> = sides.iter().copied().map(Defined).collect();
    formulas.into_iter().map(|formula| Some(formula.evaluate(&sides).ok()?.0)).collect()
}

impl Algebra for Defined {
    fn constant(constant: &Constant) -> Self {
        Self(constant.in_doubles)
    }

    fn binary(operator: Binary, Self(a): Self, Self(b): Self) -> Result<Self, Fault> {
        let whole = || b.lo() == b.hi() && b.lo().fract() == 0.0;
        let certain = match operator {
            Binary::Div | Binary::Mod => !b.contains(0.0),
            Binary::Pow => a.lo() > 0.0 || a.lo() == 0.0 && b.lo() > 0.0 || whole() && (b.lo() >= 0.0 || a.hi() < 0.0),
            _ => true,
        };
        if certain { Interval::binary(operator, a, b).map(Self) } else { Err(Fault::Undecided) }
    }

    fn unary(function: Unary, Self(x): Self) -> Result<Self, Fault> {
        use Unary::*;
        let certain = match function {
            Sqrt => x.lo() >= 0.0,
            Ln => x.lo() > 0.0,
            Neg | Floor | Round | Sign | Abs | Exp | Sin | Cos | Atan => true,
            derived => return derived.compose(Self(x)),
        };
        if certain { function.apply(x).map(Self) } else { Err(Fault::Undecided) }
    }

    fn orders(a: &Self, b: &Self) -> Result<Orders, Fault> {
        Ok(Orders::between(a.0, b.0))
    }

    fn either(Fork { branches: [a, b], .. }: Fork<Self>) -> Result<Self, Fault> {
        Ok(Self(a?.0.hull(b?.0)))
    }
}
