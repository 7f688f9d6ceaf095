//! Interval derivatives along every coordinate, in one pass over a formula.

use std::collections::BTreeSet;

use crate::formula::{Algebra, Binary, Constant, Fork, Orders, Slope, Unary};
use crate::number::{Fault, Interval};

/// What [`Slope`] gives for each coordinate in turn. A sub-formula pays only for the coordinates that it uses.
#[derive(Clone)]
pub(super) struct Gradient {
    pub value: Interval,
    /// By rising coordinate. Along any other the slope is 0.
    pub slopes: Vec<(usize, Interval)>,
}

impl Gradient {
    /// Coordinate `i` itself, over `side`.
    pub fn variable(i: usize, side: Interval) -> Self {
        Self { value: side, slopes: Vec::from_iter((side.lo() < side.hi()).then_some((i, Interval::ONE))) }
    }

    fn along(&self, i: usize) -> Slope {
        let place = self.slopes.binary_search_by_key(&i, |(other, _)| *other);
        Slope { value: self.value, slope: place.map_or(Interval::ZERO, |place| self.slopes[place].1) }
    }

    /// A function of this, whose value and derivative are `outer`.
    fn chained(mut self, outer: Slope) -> Self {
        if outer.slope != Interval::ONE {
            self.slopes.iter_mut().for_each(|(_, slope)| *slope = *slope * outer.slope);
        }
        Self { value: outer.value, ..self }
    }
}

impl Algebra for Gradient {
    fn constant(constant: &Constant) -> Self {
        Self { value: constant.in_doubles, slopes: Vec::new() }
    }

    fn binary(operator: Binary, a: Self, b: Self) -> Result<Self, Fault> {
        let (x, y) = (a.value, b.value);
        let rule =
            |of_a, of_b| Slope::binary(operator, Slope { value: x, slope: of_a }, Slope { value: y, slope: of_b });
        match (a.slopes.is_empty(), b.slopes.is_empty()) {
            (true, true) => return Ok(Self { value: Interval::binary(operator, x, y)?, slopes: a.slopes }),
            (false, true) => return Ok(a.chained(rule(Interval::ONE, Interval::ZERO)?)),
            (true, false) => return Ok(b.chained(rule(Interval::ZERO, Interval::ONE)?)),
            (false, false) => {}
        }
        let (mut slopes, mut place) = (a.slopes, 0);
        let only_a = |slopes: &mut [(usize, Interval)]| {
            for (_, slope) in slopes.iter_mut().filter(|_| !matches!(operator, Binary::Add | Binary::Sub)) {
                *slope = rule(*slope, Interval::ZERO)?.slope;
            }
            Ok::<_, Fault>(())
        };
        for (i, of_b) in b.slopes {
            let passed = slopes[place..].partition_point(|(other, _)| *other < i);
            only_a(&mut slopes[place..][..passed])?;
            place += passed;
            if slopes.get(place).is_none_or(|(other, _)| *other != i) {
                slopes.insert(place, (i, Interval::ZERO));
            }
            slopes[place].1 = rule(slopes[place].1, of_b)?.slope;
            place += 1;
        }
        only_a(&mut slopes[place..])?;
        Ok(Self { value: Interval::binary(operator, x, y)?, slopes })
    }

    fn unary(function: Unary, argument: Self) -> Result<Self, Fault> {
        if argument.slopes.is_empty() {
            return Ok(Self { value: function.apply(argument.value)?, ..argument });
        }
        let outer = function.apply(Slope::variable(argument.value))?;
        Ok(argument.chained(outer))
    }

    fn orders(a: &Self, b: &Self) -> Result<Orders, Fault> {
        Ok(Orders::between(a.value, b.value))
    }

    fn either(Fork { compared, branches, branches_meet }: Fork<Self>) -> Result<Self, Fault> {
        let along = |i: usize| {
            let branches = branches.each_ref().map(|branch| Ok(branch.as_ref().map_err(|fault| *fault)?.along(i)));
            Slope::either(Fork { compared: compared.each_ref().map(|side| side.along(i)), branches, branches_meet })
        };
        let parts = compared.iter().chain(branches.iter().flatten());
        let used: BTreeSet<usize> = parts.flat_map(|part| &part.slopes).map(|(i, _)| *i).collect();
        let slopes = used.into_iter().map(|i| Ok((i, along(i)?.slope))).collect::<Result<_, Fault>>()?;
        Ok(Self { value: along(0)?.value, slopes })
    }
}
