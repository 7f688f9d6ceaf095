//! Interval arithmetic with exact ends. It proves bounds that rounding spoils, such as cos(πx/2) ≥ 0 on [0, 1].

use crate::formula::{Algebra, Binary, Constant, Fork, Orders, Unary, remainder};
use crate::number::{Fault, Real};

/// Encloses the values at those points where the formula is defined. Evaluation fails on whatever is unbounded.
#[derive(Clone)]
pub(super) struct Span {
    pub lo: Real,
    pub hi: Real,
}

impl Span {
    fn point(value: Real) -> Self {
        Self { lo: value.clone(), hi: value }
    }

    fn hull(&self, other: &Self) -> Self {
        Self { lo: self.lo.min(&other.lo), hi: self.hi.max(&other.hi) }
    }

    /// The image under a monotone function.
    fn image(&self, at: impl Fn(&Real) -> Result<Real, Fault>) -> Result<Self, Fault> {
        Ok(Self::point(at(&self.lo)?).hull(&Self::point(at(&self.hi)?)))
    }

    fn not_negative(&self) -> Self {
        Self { lo: self.lo.max(&0.into()), hi: self.hi.clone() }
    }

    fn excludes_zero(&self) -> bool {
        self.lo.to_interval().lo() > 0.0 || self.hi.to_interval().hi() < 0.0
    }

    fn pow(&self, exponent: &Real) -> Result<Self, Fault> {
        let rational = exponent.as_rational().ok_or(Fault::Undecided)?;
        let base = match rational.is_integer() {
            _ if exponent.sign()?.is_le() && !self.excludes_zero() => return Err(Fault::Undecided),
            true if rational.numer().bit(0) => self.clone(),
            true => Unary::Abs.apply(self.clone())?,
            false => self.not_negative(),
        };
        base.image(|x| x.pow(exponent))
    }

    /// The image under a sinusoid that has a crest at `crest` half turns.
    fn wave(&self, function: Unary, crest: Real) -> Result<Self, Fault> {
        let half_turns = |x: &Real| Ok::<_, Fault>(x.checked_div(&Real::pi())? - &crest);
        let (first, last) = (half_turns(&self.lo)?.ceil()?, half_turns(&self.hi)?.floor()?);
        let ends = self.image(|x| function.apply(x.clone()))?;
        Ok(match first.cmp(&last) {
            std::cmp::Ordering::Less => Self { lo: (-1).into(), hi: 1.into() },
            std::cmp::Ordering::Equal => ends.hull(&Self::point(if first.bit(0) { -1 } else { 1 }.into())),
            std::cmp::Ordering::Greater => ends,
        })
    }
}

impl Algebra for Span {
    fn constant(constant: &Constant) -> Self {
        Self::point(constant.exact.clone())
    }

    fn binary(operator: Binary, a: Self, b: Self) -> Result<Self, Fault> {
        let edge = |y: &Real| a.image(|x| Real::binary(operator, x.clone(), y.clone()));
        match operator {
            Binary::Add | Binary::Min | Binary::Max => {
                Ok(Self { lo: Real::binary(operator, a.lo, b.lo)?, hi: Real::binary(operator, a.hi, b.hi)? })
            }
            Binary::Sub => Ok(Self { lo: a.lo - b.hi, hi: a.hi - b.lo }),
            Binary::Div if !b.excludes_zero() => Err(Fault::Undecided),
            Binary::Pow if b.lo.is_same(&b.hi) => a.pow(&b.lo),
            Binary::Pow if a.lo.to_interval().lo() <= 0.0 => Err(Fault::Undecided),
            Binary::Mul | Binary::Div | Binary::Pow => Ok(edge(&b.lo)?.hull(&edge(&b.hi)?)),
            Binary::Mod => {
                let (limits, rest) = (b.hull(&Self::point(0.into())), remainder(a, b)?);
                Ok(Self { lo: rest.lo.max(&limits.lo), hi: rest.hi.min(&limits.hi) })
            }
        }
    }

    fn unary(function: Unary, x: Self) -> Result<Self, Fault> {
        use Unary::*;
        match function {
            Abs => Ok(Self { lo: x.lo.max(&-&x.hi), hi: x.hi.max(&-&x.lo) }.not_negative()),
            Sqrt => x.not_negative().image(Real::sqrt),
            Sin => x.wave(Sin, Real::ratio(1, 2)),
            Cos => x.wave(Cos, 0.into()),
            Neg | Floor | Round | Sign | Exp | Ln | Atan => x.image(|end| function.apply(end.clone())),
            derived => derived.compose(x),
        }
    }

    fn orders(a: &Self, b: &Self) -> Result<Orders, Fault> {
        let (least, most) = (a.lo.order(&b.hi)?, a.hi.order(&b.lo)?);
        Ok(Orders::that(|order| least <= order && order <= most))
    }

    fn either(Fork { branches: [a, b], .. }: Fork<Self>) -> Result<Self, Fault> {
        Ok(a?.hull(&b?))
    }
}
