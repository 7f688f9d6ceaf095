//! Planes for formulas with a kink in the box, such as the penalty 1000 max(0, g).
//!
//! Across a kink the slopes vary by a fixed amount however small the box is, so plain planes err in proportion to its
//! size. Here each `max`, `min` or `abs` that turns in the box becomes a further coordinate z. The formulas are smooth
//! in x and z together, and z ≥ a and z ≥ b are constraints that hold at every point. The error of these planes falls
//! with the square of the size.

use std::cell::RefCell;

use super::gradient::Gradient;
use super::relaxation::Planes;
use crate::formula::{Algebra, Binary, Constant, Formula, Orders, Unary};
use crate::number::{Fault, Interval};

/// The most kinks in one box that become coordinates.
const KINK_LIMIT: usize = 16;

/// What the objectives' kinks give on a box.
pub(super) enum Kinks {
    /// There is none, nor in any part of the box.
    Absent,
    /// An `if` may turn in the box.
    Unknown,
    /// The planes, and for each coordinate of the box how much the objectives vary along it apart from the kinks.
    Lifted(Planes, Vec<f64>),
}

/// For `objectives` that are defined on the whole box.
pub(super) fn kinks(objectives: &[&Formula], sides: &[Interval], centre: &[Interval]) -> Kinks {
    let space =
        RefCell::new(Space { sides: sides.to_vec(), centre: centre.to_vec(), constraints: Vec::new(), kinks: 0 });
    let variable =
        |i: usize| Lifted { on_box: Gradient::variable(i, sides[i]), at_centre: centre[i], space: Some(&space) };
    let x: Vec<_> = (0..sides.len()).map(variable).collect();
    let Ok(found) = objectives.iter().map(|formula| formula.evaluate(&x)).collect::<Result<Vec<_>, _>>() else {
        return Kinks::Unknown;
    };
    let space = space.borrow();
    if space.kinks == 0 {
        return Kinks::Absent;
    }
    let middle = super::range::centre(&space.sides);
    let (mut planes, mut variation) = (Planes::default(), vec![0.0; sides.len()]);
    // The planes are taken about the middle of each side, where z need not be at the centre of the box.
    let about_middle = |gradient: &Gradient, at_centre: Interval| {
        let mut slopes = vec![Interval::ZERO; middle.len()];
        gradient.slopes.iter().for_each(|&(i, slope)| slopes[i] = slope);
        let shifts = gradient.slopes.iter().map(|&(i, slope)| slope * (middle[i] - space.centre[i]));
        (shifts.fold(at_centre, |sum, shift| sum + shift), slopes)
    };
    for objective in &found {
        let (at_middle, slopes) = about_middle(&objective.on_box, objective.at_centre);
        planes.push(Some(at_middle), &slopes, &space.sides, &middle);
        for (i, most) in variation.iter_mut().enumerate() {
            *most = f64::max(*most, slopes[i].abs().hi() * sides[i].width());
        }
    }
    for (gradient, at_centre) in &space.constraints {
        let (at_middle, slopes) = about_middle(gradient, *at_centre);
        planes.push_constraint(at_middle, &slopes, &space.sides, &middle);
    }
    Kinks::Lifted(planes, variation)
}

/// The coordinates of the box, and then one for each kink.
struct Space {
    sides: Vec<Interval>,
    /// Their values at the centre of the box.
    centre: Vec<Interval>,
    /// Functions of them that are at most 0 at every point of the box, each with its value at the centre.
    constraints: Vec<(Gradient, Interval)>,
    kinks: usize,
}

/// A sub-formula as a function of the coordinates of the [`Space`].
#[derive(Clone)]
struct Lifted<'a> {
    on_box: Gradient,
    at_centre: Interval,
    /// A constant has none.
    space: Option<&'a RefCell<Space>>,
}

impl Lifted<'_> {
    fn plain(operator: Binary, a: Self, b: Self) -> Result<Self, Fault> {
        let (at_centre, space) = (Interval::binary(operator, a.at_centre, b.at_centre)?, a.space.or(b.space));
        Ok(Self { on_box: Gradient::binary(operator, a.on_box, b.on_box)?, at_centre, space })
    }

    fn negated(self) -> Result<Self, Fault> {
        Unary::Neg.apply(self)
    }

    /// The larger of two, which is at least `floor`.
    fn larger(a: Self, b: Self, floor: f64) -> Result<Self, Fault> {
        let (x, y) = (a.on_box.value, b.on_box.value);
        let (value, at_centre) = (x.max(y).max(Interval::point(floor)), a.at_centre.max(b.at_centre));
        let turns = x.hi() > y.lo() && y.hi() > x.lo() && value.width().is_finite();
        let Some(shared) = a.space.or(b.space).filter(|space| turns && space.borrow().kinks < KINK_LIMIT) else {
            let mut larger = Self::plain(Binary::Max, a, b)?;
            larger.on_box.value = value;
            return Ok(larger);
        };
        // The coordinate is −z. The linear programme starts at the lower ends, where the constraints then hold.
        let mut space = shared.borrow_mut();
        let on_box = Gradient { value, slopes: vec![(space.sides.len(), -Interval::ONE)] };
        let z = Self { on_box, at_centre, space: Some(shared) };
        space.sides.push(-value);
        space.centre.push(-at_centre);
        space.kinks += 1;
        for operand in [a, b].into_iter().filter(|operand| !operand.on_box.slopes.is_empty()) {
            let excess = Self::plain(Binary::Sub, operand, z.clone())?;
            space.constraints.push((excess.on_box, excess.at_centre));
        }
        Ok(z)
    }
}

/// An `if` that may turn in the box is left undecided: its branches need not meet once their kinks are coordinates.
impl Algebra for Lifted<'_> {
    fn constant(constant: &Constant) -> Self {
        Self { on_box: Gradient::constant(constant), at_centre: constant.in_doubles, space: None }
    }

    fn binary(operator: Binary, a: Self, b: Self) -> Result<Self, Fault> {
        match operator {
            Binary::Max => Self::larger(a, b, f64::NEG_INFINITY),
            Binary::Min => Self::larger(a.negated()?, b.negated()?, f64::NEG_INFINITY)?.negated(),
            _ => Self::plain(operator, a, b),
        }
    }

    fn unary(function: Unary, x: Self) -> Result<Self, Fault> {
        if function == Unary::Abs && x.space.is_some_and(|space| space.borrow().kinks < KINK_LIMIT) {
            return Self::larger(x.clone().negated()?, x, 0.0);
        }
        Ok(Self { on_box: function.apply(x.on_box)?, at_centre: function.apply(x.at_centre)?, space: x.space })
    }

    fn orders(a: &Self, b: &Self) -> Result<Orders, Fault> {
        Gradient::orders(&a.on_box, &b.on_box)
    }
}
