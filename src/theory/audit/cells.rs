//! A2 and A3: δ against the outer and the inner radius of a cell.

use num_bigint::BigInt;

use super::finding::{Finding, Witness, cell_around, only_for_the_family};
use super::limit::Limit;
use crate::Result;
use crate::formula::{Slope, Unary};
use crate::number::{Real, rational};
use crate::search::Split;
use crate::theory::applied_model::AppliedModel;
use crate::theory::monotone::{NonDecreasing, least};
use crate::theory::sequence::{Sequence, common_geometry};
use crate::theory::shape::Geometric;

/// The statement that `sides(h).0 ≤ sides(h).1` at every depth.
struct Inequality<'a> {
    sides: &'a dyn Fn(&BigInt) -> Result<(Real, Real)>,
    /// The ratio of the larger side to the smaller, if it is geometric in q at the depths period · q + r. It has one
    /// sequence for each r, and decides the inequality at all depths at once.
    slack: Option<Vec<Geometric>>,
}

impl Inequality<'_> {
    /// `describe` is given the first depth at which it fails, and the two sides there.
    fn decide(&self, depth: u32, describe: impl Fn(BigInt, Real, Real) -> Witness) -> Result<Finding> {
        let violated =
            |h: BigInt| (self.sides)(&h).map(|(value, limit)| Finding::Violated(describe(h, value, limit).into()));
        match self.slack.as_deref().map(first_shortfall) {
            Some(Ok(None)) => return Ok(Finding::Proved),
            Some(Ok(Some(h))) => return violated(h),
            _ => {}
        }
        for h in (0..=depth).map(BigInt::from) {
            let (value, limit) = (self.sides)(&h)?;
            match value.compare(&limit) {
                Some(order) if order.is_gt() => return violated(h),
                Some(_) => {}
                None => {
                    return Ok(Finding::Undecided(format!("at depth {h} the two sides are too close to tell apart")));
                }
            }
        }
        Ok(Finding::Checked(depth))
    }
}

/// The first depth at which the slack is below 1.
fn first_shortfall(slack: &[Geometric]) -> Result<Option<BigInt>> {
    let (one, mut depths) = (Real::from(1), Vec::new());
    for (residue, terms) in slack.iter().enumerate() {
        if terms.first.order(&one)?.is_lt() || terms.ratio.order(&one)?.is_lt() {
            let q = least(&rational::power_of_ten(2001), &BigInt::ZERO, |q| Ok(terms.at(q)?.order(&one)?.is_lt()))?;
            depths.push(q * slack.len() + residue);
        }
    }
    Ok(depths.into_iter().min())
}

fn quotients(larger: &[Geometric], smaller: &[Geometric]) -> Option<Vec<Geometric>> {
    larger.iter().zip(smaller).map(|(larger, smaller)| Some(larger.times(&smaller.pow(&(-1).into()).ok()?))).collect()
}

/// `scale · smaller(h) ≤ larger(h)`, with a witness in the cell of objective `j`'s optimum.
fn stays_below(
    applied: &AppliedModel,
    j: usize,
    depth: u32,
    (scale, smaller, larger): (&Real, &Sequence, &Sequence),
    words: impl Fn(&Real, &Real) -> String,
) -> Result<Finding> {
    let slack = common_geometry([larger, smaller], applied.setting().partition.round()).and_then(|shapes| {
        let scaled: Vec<_> = shapes[1].iter().map(|terms| terms.times(&Geometric::constant(scale.clone()))).collect();
        quotients(&shapes[0], &scaled)
    });
    Inequality { sides: &|h| Ok((scale * smaller.at(h)?, larger.at(h)?)), slack }.decide(depth, |h, value, limit| {
        let cell = applied
            .setting()
            .family
            .as_ref()
            .map_or(Vec::new(), |family| cell_around(applied, &family.optima()[j], &h));
        let text = format!("at depth {h}, {}", words(&value, &limit));
        Witness { objective: j, depth: Some(h), cell, value, limit, text }
    })
}

/// Whether `sequence`, which belongs to objective `j`, never rises.
pub(in crate::theory) fn non_increasing(
    applied: &AppliedModel,
    sequence: &Sequence,
    j: usize,
    depth: u32,
) -> Result<Finding> {
    let Some(formula) = sequence.as_formula() else { return Ok(Finding::Proved) };
    let slack = common_geometry([sequence], applied.setting().partition.round()).and_then(|shapes| {
        let wrapped = shapes[0][0].times(&Geometric::constant(shapes[0][0].ratio.clone()));
        quotients(&shapes[0], &[&shapes[0][1..], &[wrapped]].concat())
    });
    let negated = |h: Slope| Unary::Neg.apply(formula.evaluate(&[h])?);
    if slack.is_none()
        && NonDecreasing::of(0.0, 500, negated, |h| Ok(-sequence.at(&h.into())?))? == NonDecreasing::Always
    {
        return Ok(Finding::Proved);
    }
    Inequality { sides: &|h| Ok((sequence.at(&(h + 1u32))?, sequence.at(h)?)), slack }.decide(
        depth,
        |h, value, limit| {
            let text =
                format!("{}_{} rises from {limit:.4} at depth {h} to {value:.4} at the next", sequence.symbol(), j + 1);
            Witness { objective: j, depth: Some(h + 1u32), cell: Vec::new(), value, limit, text }
        },
    )
}

fn tends_to_zero(applied: &AppliedModel, j: usize, depth: u32) -> Result<Finding> {
    let delta = &applied.delta()[j];
    let Some(formula) = delta.as_formula() else {
        // A derived δ ends as a geometric sequence, which is constant if the objective may jump.
        let far = [30, 31].map(|digits| delta.at(&rational::power_of_ten(digits)));
        return Ok(match far {
            [Ok(first), Ok(later)] if later.compare(&first).is_some_and(|order| order.is_lt()) => Finding::Proved,
            _ => Finding::Undecided(format!("objective {} could not be shown to be continuous", j + 1)),
        });
    };
    let shrinks = |terms: &Geometric| terms.ratio.compare(&1.into()).map(|order| order.is_lt());
    let shape = common_geometry([delta], applied.setting().partition.round());
    let vanishes = shape.and_then(|shapes| shapes[0].iter().try_fold(true, |all, terms| Some(all & shrinks(terms)?)));
    let vanishes = vanishes.or_else(|| match Limit::of(formula)? {
        Limit::Finite(limit) => limit.sign().ok().map(|sign| sign.is_eq()),
        Limit::Infinite(_) => Some(false),
    });
    if vanishes == Some(true) {
        return Ok(Finding::Proved);
    }
    let far = delta.at(&rational::power_of_ten(30))?;
    let text = format!("δ_{} does not tend to 0: at depth 10^30 it is {far:.4}", j + 1);
    Ok(match vanishes {
        Some(_) => Finding::Violated(
            Witness { objective: j, depth: None, cell: Vec::new(), value: far, limit: 0.into(), text }.into(),
        ),
        None if far.to_interval().hi() < 1e-9 => Finding::Checked(depth),
        None => Finding::Undecided(format!("the limit of δ_{} could not be found", j + 1)),
    })
}

/// `sequence` is at least the problem's own ω. That is only sufficient, so a shortfall refutes nothing.
fn covers_known_omega(applied: &AppliedModel, sequence: &Sequence, j: usize, depth: u32) -> Result<Finding> {
    let Some(known) = applied.setting().known_omega(&applied.formulas, j)? else { return Ok(only_for_the_family()) };
    if sequence.as_formula().is_none() {
        return Ok(Finding::Proved);
    }
    let words = |known: &Real, formulas: &Real| {
        format!("{}_{} is {formulas:.4}, and only {known:.4} is known to be enough", sequence.symbol(), j + 1)
    };
    Ok(match stays_below(applied, j, depth, (&1.into(), &known, sequence), words)? {
        Finding::Violated(witness) => Finding::Undecided(witness.text),
        finding => finding,
    })
}

/// Refutes A2 on formulas by a depth with no near-optimal cell, where the one that holds the minimiser should be.
fn empty_depth(applied: &AppliedModel, j: usize, depth: u32) -> Result<Option<Finding>> {
    let Some(derived) = &applied.setting().derived else { return Ok(None) };
    for h in 0..=depth {
        let delta = applied.delta()[j].at(&h.into())?;
        if derived.near_optimal_count(j, h, &delta)? == BigInt::ZERO {
            let text = format!("at depth {h}, no centre has f_{0} within δ_{0} = {delta:.4} of its minimum", j + 1);
            let witness = Witness {
                objective: j,
                depth: Some(h.into()),
                cell: Vec::new(),
                value: 1.into(),
                limit: 0.into(),
                text,
            };
            return Ok(Some(Finding::Violated(witness.into())));
        }
    }
    Ok(None)
}

/// A radius to the power of ℓ_j's exponent, on the test family.
fn radius(applied: &AppliedModel, j: usize, radius: &str) -> Result<Option<Sequence>> {
    let power = |exponent: Real| {
        applied.setting().sequence_from(&applied.formulas, "radius", &format!("({radius})^{}", exponent.notation()), j)
    };
    applied.exponent(j)?.map(power).transpose()
}

fn inner_radius(applied: &AppliedModel, j: usize) -> Result<Option<Sequence>> {
    radius(applied, j, if applied.setting().partition.split == Split::All { "K^-h / 2" } else { "K^-ceil(h / n) / 2" })
}

/// Checks A2: δ_j covers the cell, does not increase, and tends to 0.
pub(super) fn bounded(applied: &AppliedModel, j: usize, depth: u32) -> Result<Finding> {
    let delta = &applied.delta()[j];
    let words = |reach: &Real, delta: &Real| {
        format!("ℓ_{0} from a cell's centre to its corner is {reach:.4}, but δ_{0} is {delta:.4}", j + 1)
    };
    let covers = match radius(applied, j, "rho")? {
        Some(outer) => stays_below(applied, j, depth, (&1.into(), &outer, delta), words)?,
        None => match covers_known_omega(applied, delta, j, depth)? {
            Finding::Undecided(reason) => empty_depth(applied, j, depth)?.unwrap_or(Finding::Undecided(reason)),
            finding => finding,
        },
    };
    Ok(covers.and(non_increasing(applied, delta, j, depth)?).and(tends_to_zero(applied, j, depth)?))
}

/// Checks that a model's own ω_j bounds the change of f_j in a cell, and does not increase.
pub(super) fn omega(applied: &AppliedModel, j: usize, depth: u32) -> Result<Finding> {
    Ok(covers_known_omega(applied, &applied.omega[j], j, depth)?.and(non_increasing(
        applied,
        &applied.omega[j],
        j,
        depth,
    )?))
}

/// A3, for the model's s, or else for the largest that there is.
pub(super) fn well_shaped(applied: &AppliedModel, j: usize, depth: u32) -> Result<Finding> {
    let Some(inner) = inner_radius(applied, j)? else { return Ok(only_for_the_family()) };
    let formulas = applied.setting().constant(&applied.formulas, "s", &applied.formulas.s, j)?;
    let delta = &applied.delta()[j];
    let (s, preface) = match formulas.map_or_else(|| largest_s(applied, j, depth), |s| Ok(Some(s)))? {
        Some(s) => (s, ""),
        None if common_geometry([delta], applied.setting().partition.round()).is_some() => {
            (Real::ratio(1, 1000), "(as at some depth for every s) with s = 0.001, ")
        }
        None => {
            return Ok(Finding::Undecided(
                "no s is given, and the largest that fits keeps falling with the depth".to_owned(),
            ));
        }
    };
    let words = |ball: &Real, room: &Real| {
        format!("{preface}s·δ_{0} is {ball:.4}, but ℓ_{0} from a cell's centre to its nearest face is {room:.4}", j + 1)
    };
    stays_below(applied, j, depth, (&s, delta, &inner), words)
}

/// The largest s of A3: the least of (inner radius)^β / δ over all depths. If δ is not geometric, only the depths down
/// to `depth` are looked at, and there is no answer unless the least value occurs in the first half of them.
pub(super) fn largest_s(applied: &AppliedModel, j: usize, depth: u32) -> Result<Option<Real>> {
    let Some(inner) = inner_radius(applied, j)? else { return Ok(None) };
    let delta = &applied.delta()[j];
    let smallest = |values: &[Real]| values.iter().cloned().reduce(|least, value| least.min(&value));
    let shapes = common_geometry([&inner, delta], applied.setting().partition.round());
    if let Some(slack) = shapes.and_then(|shapes| quotients(&shapes[0], &shapes[1])) {
        let lasts = slack.iter().all(|terms| terms.ratio.compare(&1.into()).is_some_and(|order| order.is_ge()));
        return Ok(smallest(&slack.into_iter().map(|terms| terms.first).collect::<Vec<_>>()).filter(|_| lasts));
    }
    let room = |h: u32| Ok(inner.at(&h.into())?.checked_div(&delta.at(&h.into())?)?);
    let room = (0..=depth).map(room).collect::<Result<Vec<_>>>()?;
    Ok(smallest(&room).filter(|least| smallest(&room[..=room.len() / 2]).is_some_and(|early| early.is_same(least))))
}
