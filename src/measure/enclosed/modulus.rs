//! How much a formula can change between two nearby points: its modulus of continuity.

use std::collections::BinaryHeap;

use super::defined::defined_values;
use super::range::{narrowed, slopes};
use crate::formula::{Algebra, Binary, Constant, Fork, Formula, Orders, Unary, remainder};
use crate::measure::dominance::Key;
use crate::number::{Fault, Interval};

/// For every s in (0, 1], |f(x) − f(y)| ≤ `size` · s^`power` whenever each |x_i − y_i| ≤ s · r_i.
///
/// The power is 1 for a Lipschitz function, 0.9 for |x|^0.9, and 0 for one that may jump.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Modulus {
    pub size: f64,
    pub power: f64,
}

impl Modulus {
    const STILL: Self = Self { size: 0.0, power: 1.0 };
    const UNKNOWN: Self = Self { size: f64::INFINITY, power: 0.0 };

    fn new(size: Interval, power: f64) -> Self {
        if size.hi() == 0.0 { Self::STILL } else { Self { size: size.hi(), power } }
    }

    fn sizes(self) -> Interval {
        Interval::new(0.0, self.size)
    }

    fn times(self, factor: Interval) -> Self {
        Self::new(self.sizes() * factor.abs(), self.power)
    }

    fn plus(self, other: Self) -> Self {
        Self::new(self.sizes() + other.sizes(), self.power.min(other.power))
    }

    /// For a function that has these `values`. A jump is no larger than their width.
    fn capped(self, values: Interval) -> Self {
        if self.power == 0.0 { self.better(Self { size: values.width(), power: 0.0 }) } else { self }
    }

    /// A bound for both of two functions.
    fn both(self, other: Self) -> Self {
        Self { size: self.size.max(other.size), power: self.power.min(other.power) }
    }

    /// The smaller of two bounds for one function.
    fn better(self, other: Self) -> Self {
        if other.size < self.size { other } else { self }
    }
}

/// The values of a formula on a box, and its modulus between the points of the box where it is defined.
#[derive(Clone, Copy)]
struct Change {
    value: Interval,
    modulus: Modulus,
}

impl Change {
    /// Without a finite modulus, the function still cannot change by more than the width of its values.
    fn new(value: Interval, modulus: Modulus) -> Self {
        let jump = Modulus::new(Interval::new(0.0, value.width()), 0.0);
        Self { value, modulus: if modulus.size.is_finite() && jump.size > 0.0 { modulus } else { jump } }
    }

    /// The modulus of this to a fixed power. For 0 < y < 1, |a^y − b^y| ≤ |a − b|^y.
    fn power(self, y: Interval) -> Modulus {
        let is_whole = y.lo() == y.hi() && y.lo().fract() == 0.0;
        let crosses_pole = y.lo() < 0.0 && self.value.contains(0.0);
        if crosses_pole || !is_whole && self.value.lo() < 0.0 && y.lo().ceil() <= y.hi() {
            return Modulus::UNKNOWN;
        }
        let base = if is_whole { self.value } else { self.value.max(Interval::ZERO) };
        let smooth = base.pow(y - Interval::ONE).map_or(Modulus::UNKNOWN, |power| self.modulus.times(y * power));
        match self.modulus.sizes().pow(y) {
            Ok(size) if y.lo() > 0.0 && y.hi() < 1.0 => {
                smooth.better(Modulus::new(size, (y * Interval::point(self.modulus.power)).lo()))
            }
            _ => smooth,
        }
    }
}

impl Algebra for Change {
    fn constant(constant: &Constant) -> Self {
        Self { value: constant.in_doubles, modulus: Modulus::STILL }
    }

    fn binary(operator: Binary, a: Self, b: Self) -> Result<Self, Fault> {
        let (x, y, value) = (a.value, b.value, Interval::binary(operator, a.value, b.value)?);
        let modulus = match operator {
            Binary::Add | Binary::Sub => a.modulus.plus(b.modulus),
            Binary::Mul => a.modulus.times(y).plus(b.modulus.times(x)),
            Binary::Div if y.contains(0.0) => Modulus::UNKNOWN,
            Binary::Div => a.modulus.plus(b.modulus.times(value)).times(Interval::ONE / y),
            Binary::Pow if b.modulus.size == 0.0 => a.power(y),
            Binary::Pow if x.lo() > 0.0 => a.power(y).plus(b.modulus.times(value * x.ln()?)),
            Binary::Pow => Modulus::UNKNOWN,
            Binary::Min | Binary::Max if x.hi() <= y.lo() || y.hi() <= x.lo() => {
                if (x.hi() <= y.lo()) == (operator == Binary::Min) { a.modulus } else { b.modulus }
            }
            Binary::Min | Binary::Max => a.modulus.both(b.modulus),
            Binary::Mod => remainder(a, b)?.modulus.capped(value),
        };
        Ok(Self::new(value, modulus))
    }

    fn unary(function: Unary, argument: Self) -> Result<Self, Fault> {
        let (x, inner, value) = (argument.value, argument.modulus, function.apply(argument.value)?);
        let modulus = match function {
            Unary::Neg | Unary::Abs => inner,
            Unary::Floor | Unary::Round | Unary::Sign if inner.size == 0.0 => inner,
            Unary::Round | Unary::Sign => Modulus::UNKNOWN,
            Unary::Floor => Modulus { size: inner.size.ceil().min(value.width()), power: 0.0 },
            Unary::Sqrt => argument.power(Interval::point(0.5)),
            Unary::Exp => inner.times(value),
            Unary::Ln => inner.times(Interval::ONE / x.max(Interval::ZERO)),
            Unary::Sin => inner.times(x.cos()),
            Unary::Cos => inner.times(x.sin()),
            Unary::Atan => inner.times(Interval::ONE / (Interval::ONE + x.powi(2))),
            derived => return derived.compose(argument),
        };
        Ok(Self::new(value, modulus))
    }

    fn orders(a: &Self, b: &Self) -> Result<Orders, Fault> {
        Ok(Orders::between(a.value, b.value))
    }

    /// If the branches meet, a step across the turn is a step on each of them.
    fn either(Fork { compared, branches, branches_meet }: Fork<Self>) -> Result<Self, Fault> {
        let [Ok(a), Ok(b)] = branches else { return branches[0].or(branches[1]) };
        let modulus = match () {
            () if compared.iter().all(|side| side.modulus.size == 0.0) => a.modulus.both(b.modulus),
            () if branches_meet => a.modulus.plus(b.modulus),
            () => Modulus::UNKNOWN,
        };
        Ok(Self::new(a.value.hull(b.value), modulus))
    }
}

/// The modulus on one box, and the width of the formula's values there.
fn on_box(formula: &Formula, sides: &[Interval], reach: &[f64]) -> Option<(Modulus, f64)> {
    let variable = |(&value, &size): (&Interval, &f64)| Change { value, modulus: Modulus { size, power: 1.0 } };
    let by_parts = formula.evaluate(&sides.iter().zip(reach).map(variable).collect::<Vec<_>>()).ok()?.modulus;
    let (value, slopes) = slopes(formula, sides)?;
    let steps = slopes.iter().zip(reach).map(|(slope, &r)| slope.abs() * Interval::point(r));
    let by_slopes = Modulus::new(steps.fold(Interval::ZERO, |sum, step| sum + step), 1.0);
    Some((by_parts.better(by_slopes), narrowed(formula, sides, value, &slopes).width()))
}

/// The modulus over `domain` for the distances `reach`, from a cover that is cut `cuts` times where the bound
/// is largest. With `at_reach_only` the size may be smaller, and holds only as a bound for s = 1.
///
/// Also says whether the cover proves the formula defined on all of the domain.
pub(crate) fn modulus(
    formula: &Formula,
    domain: &[Interval],
    reach: &[f64],
    cuts: usize,
    at_reach_only: bool,
) -> (Modulus, bool) {
    let used: Vec<usize> = (0..domain.len()).filter(|i| formula.uses(&format!("x{}", i + 1))).collect();
    let (mut queue, mut parts) = (BinaryHeap::new(), Vec::new());
    let mut fresh = vec![(domain.to_vec(), Modulus::UNKNOWN)];
    for remaining in (0..=cuts).rev() {
        for (part, inherited) in fresh.drain(..) {
            // One point of the pair lies in the part, and so both lie in this box.
            let around = |i: usize| (part[i] + Interval::new(-reach[i], reach[i])).meet(domain[i]);
            let found = on_box(formula, &(0..part.len()).map(around).collect::<Vec<_>>(), reach);
            let (here, jump) = found.unwrap_or((Modulus::STILL, 0.0));
            let here = if at_reach_only { here.better(Modulus { size: jump, power: 0.0 }) } else { here };
            let modulus = here.better(inherited);
            queue.push((Key(modulus.size), std::cmp::Reverse(parts.len())));
            parts.push((part, modulus));
        }
        let Some(&(_, std::cmp::Reverse(worst))) = queue.peek().filter(|_| remaining > 0) else { break };
        let (part, modulus) = &parts[worst];
        let share = |i: usize| part[i].width() / domain[i].width();
        let open = used.iter().copied().filter(|&i| part[i].width() > (reach[i] / 16.0).max(1e-9 * domain[i].width()));
        let Some(i) = open.max_by(|&a, &b| share(a).total_cmp(&share(b))) else { break };
        for half in [Interval::new(part[i].lo(), part[i].middle()), Interval::new(part[i].middle(), part[i].hi())] {
            fresh.push(([&part[..i], &[half], &part[i + 1..]].concat(), *modulus));
        }
        queue.pop();
    }
    let cover = || queue.iter().map(|(_, index)| &parts[index.0]);
    let total = cover().all(|(part, _)| defined_values([formula], part).is_some());
    (cover().map(|(_, modulus)| *modulus).fold(Modulus::STILL, Modulus::both), total)
}

#[cfg(test)]
mod tests;
