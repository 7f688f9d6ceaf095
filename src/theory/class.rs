//! A class of problems, the least depth that MO-SOO reaches on it, and a model's claims beside that depth.
//!
//! The class is that of Theorem B: each optimal cell is near-optimal, and depth l has at most C δ(l)^(−d) near-optimal
//! cells. Only those can beat an optimal cell, so its rank is at most one less, and the [`Walk`] is never ahead of it.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::audit::{self, DEFAULT_DEPTH, Finding, Hypothesis};
use super::bounds::Bounds;
use super::evidence::Blame;
use super::model::Model;
use super::model_formulas::Factor;
use super::monotone::least;
use super::rule::h_of_t;
use super::setting::Setting;
use super::walk::Walk;
use crate::formula::{Algebra, Binary, Slope, Snippet};
use crate::measure::Steps;
use crate::number::{Interval, Real};
use crate::search::Algorithm;
use crate::{Error, Result};

/// A claim may be deeper than the walk and still hold, if δ is constant in between. At most so many depths are checked
/// for that.
const LONGEST_PLATEAU: u64 = 1000;

/// The problems with a model's δ, C and d, under a search whose visits do not depend on the problem.
pub(crate) struct Class {
    /// The model, in formulas that need no α or β from a problem.
    pub model: Model,
    /// The last iteration that is asked about.
    pub last: u64,
    pub c: Real,
    pub d: Real,
    bounds: Bounds,
    /// ⌊hmax(t)⌋ up to the last iteration. Two steps in a row may have the same value.
    hmax: Steps<u64>,
    longest_sweep: Steps<u64>,
}

/// An iteration `end` from `start` to `last` such that `holds` accepts the whole range from `start` to `end`, or else
/// `start`. It is found by doubling a stride and then halving it.
fn stretch_end(start: u64, last: u64, holds: impl Fn(Interval) -> bool) -> u64 {
    let reaches = |end: u64| holds(Interval::new(start as f64, end as f64));
    let (mut end, mut stride, mut is_growing) = (start, 1, true);
    while stride > 0 && end < last {
        let next = last.min(end + stride);
        match reaches(next) {
            true => end = next,
            false => is_growing = false,
        }
        stride = if is_growing { 2 * stride } else { stride / 2 };
    }
    end
}

/// The last iteration before the step that follows `t`, or else `last`.
fn step_end<T>(steps: &Steps<T>, t: u64, last: u64) -> u64 {
    let later = steps.changes().partition_point(|(start, _)| *start <= t);
    steps.changes().get(later).map_or(last, |(start, _)| last.min(start - 1))
}

/// The model with 1 in place of α, and of β unless it sets one, and with δ = ρ^β or ρ if it has none.
fn without_exponents(model: &Model) -> Result<Model> {
    let (mut fixed, has_beta) = (model.clone(), !model.formulas.beta.is_empty());
    for (key, list) in model.formulas.lists() {
        if let [first, _, ..] = list {
            let error = Error::new(format!("{key} is a list, and the worst case takes one for all objectives"));
            return Err(first.locate(error.remedy("give one formula")));
        }
        let names = if has_beta { &["alpha", "α"][..] } else { &["alpha", "α", "beta", "β"] };
        for formula in list.iter().filter(|formula| formula.uses("alpha") || formula.uses("beta")) {
            let text = names.iter().fold(formula.text().to_owned(), |text, name| text.replace(name, "(1)"));
            fixed.set(key, vec![Snippet::new(key, &text)])?;
        }
    }
    let default = if has_beta && !model.rule.facts().is_proved { "rho^beta" } else { "rho" };
    if fixed.formulas.delta.is_empty() { fixed.with_delta(&[default]) } else { Ok(fixed) }
}

impl Class {
    /// For odd K, sweeps from the root, and the iterations up to `last`. The model's formulas are read with n = m = 1.
    pub fn new(algorithm: &Algorithm, model: &Model, last: u64) -> Result<Self> {
        let (model, setting) = (without_exponents(model)?, Setting::new(algorithm, 1, 1)?);
        setting.hmax.require_no_run()?;
        let Some(c) = setting.constant(&model.formulas, "C", &model.formulas.c, 0)? else {
            let error = Error::new("the worst case needs a bound on the number of near-optimal cells at each depth");
            return Err(error.about("C").advice("give one, as in {C=3}"));
        };
        let d = setting.constant(&model.formulas, "d", &model.formulas.d, 0)?.unwrap_or(0.into());
        let bounds = Bounds::new(&model, &setting)?;
        let delta = &bounds.applied.delta()[0];
        if let Finding::Violated(rise) = audit::non_increasing(&bounds.applied, delta, 0, DEFAULT_DEPTH)? {
            return Err(model.formulas.delta[0].locate(Error::new(rise.text).remedy("δ must not rise with the depth")));
        }
        let (mut hmax, mut t) = (Steps::default(), 1);
        let stands_still = |range: Interval| {
            setting.hmax.0.evaluate(&[range]).map(Interval::floor).is_ok_and(|values| values.width() == 0.0)
        };
        while t <= last {
            hmax.push(t, setting.hmax.at(&t.into(), 0, 0)?.to_u64().unwrap_or(u64::MAX));
            t = stretch_end(t, last, stands_still) + 1;
        }
        let (mut class, mut longest) = (Self { model, last, c, d, bounds, hmax, longest_sweep: Steps::default() }, 0);
        let mut longest_sweep = Steps::default();
        for (t, depth) in class.visits() {
            if depth == longest {
                longest += 1;
                longest_sweep.push(t, longest);
            }
        }
        class.longest_sweep = longest_sweep;
        Ok(class)
    }

    /// Each iteration, and the depth that it visits.
    fn visits(&self) -> impl Iterator<Item = (u64, u64)> {
        let limits = self.hmax.changes().iter();
        let limits =
            limits.flat_map(|&(start, hmax)| (start..=step_end(&self.hmax, start, self.last)).map(move |t| (t, hmax)));
        limits.scan(0, |depth, (t, hmax)| {
            *depth = if t > 1 && *depth < hmax { *depth + 1 } else { 0 };
            Some((t, *depth))
        })
    }

    /// ⌊hmax(t)⌋.
    pub fn hmax(&self, t: u64) -> Result<BigInt> {
        self.bounds.applied.hmax(&t.into())
    }

    /// Whether δ is known not to tend to 0. The near-optimal cells of a continuous problem then grow in number with the
    /// depth, so a witness is not in the class beyond the depth of its run.
    pub fn breaks_a2(&self) -> Result<bool> {
        Ok(Blame::of(&self.bounds.audit(0)?).failed().contains(&Hypothesis::A2))
    }

    /// δ(depth).
    pub fn delta(&self, depth: impl Into<BigInt>) -> Result<Real> {
        self.bounds.applied.delta()[0].at(&depth.into())
    }

    /// The most near-optimal cells that `depth` can have, or more than any run can expand.
    pub fn most_near_optimal(&self, depth: u64) -> Result<u64> {
        let allowed = if self.d.is_zero() { self.c.clone() } else { &self.c * self.delta(depth)?.pow(&-&self.d)? };
        let cells = u64::from(self.bounds.applied.setting().partition.k).saturating_pow(depth.min(64) as u32);
        if allowed.compare(&cells.into()).is_some_and(|order| order.is_ge()) {
            return Ok(cells);
        }
        allowed.floor()?.to_u64().filter(|&most| most > 0).ok_or_else(|| {
            let cause = format!("no problem is in this class: at depth {depth}, C δ^(−d) is {allowed:.4}");
            Error::new(cause).about("C").advice("the optimal cell always counts, so raise {C}")
        })
    }

    /// The depth of the walk that waits `rank(l)` visits at each depth l.
    pub fn walk(&self, rank: impl Fn(u64) -> Result<u64>) -> Result<Steps<u64>> {
        Walk::over(self.visits().map(|(_, depth)| (depth, depth == 0)), rank)
    }

    /// The depth at which the model bounds the loss at `t`, with no run.
    pub fn claimed_depth(&self, t: u64) -> Result<BigInt> {
        let (applied, hmax, rule) = (&self.bounds.applied, self.hmax(t)?, self.model.rule.definition());
        if let (Factor::Recorded, Some(&factor)) = (&applied.formulas.factor, self.longest_sweep.at(t)) {
            return h_of_t(&applied.cell_counts, &t.into(), &factor.into(), hmax + 1u32, None);
        }
        match rule.objection(applied, &t.into())? {
            Some(reason) => Err(Error::new(format!("the model {} claims nothing, as {reason}", self.model.name))),
            None => rule.depth(applied, &t.into(), &hmax),
        }
    }

    /// Whether the claimed depth is proved not to fall over a `range` of t on which hmax and the longest sweep are
    /// constant. Under the rule `formula` that formula must not fall, and under the paper's rule t divided by its
    /// factor must not.
    fn claim_rises(&self, range: Interval) -> bool {
        let (applied, t) = (&self.bounds.applied, Slope::variable(range));
        let Some(formula) = &applied.of_time else { return true };
        let slope = applied.slope_of(formula, t).and_then(|value| match applied.formulas.depth {
            Some(_) => Ok(value),
            None => Slope::binary(Binary::Div, t, value),
        });
        slope.is_ok_and(|found| found.slope.lo() >= 0.0)
    }

    /// Whether a loss of at most δ(`reached`) is shown to meet the claim at `t`.
    fn is_met(&self, t: u64, reached: u64) -> Result<bool> {
        let Some(claimed) = self.claimed_depth(t)?.to_u64().filter(|&depth| depth <= reached + LONGEST_PLATEAU) else {
            return Ok(false);
        };
        for depth in reached + 1..=claimed {
            if self.delta(depth)?.compare(&self.delta(reached)?).is_none_or(|order| order.is_lt()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The first iteration at which the model's bound on the loss does not follow from these `depths` being reached.
    pub fn first_doubt(&self, depths: &Steps<u64>) -> Result<Option<u64>> {
        // Theorem B holds on this class with each of its clocks, and Theorem W is the walk itself.
        if self.model.rule.facts().is_proved {
            return self.claimed_depth(self.last).map(|_| None);
        }
        let mut start = 1;
        while start <= self.last {
            let unchanged = [depths, &self.hmax, &self.longest_sweep].map(|steps| step_end(steps, start, self.last));
            let end =
                stretch_end(start, unchanged.into_iter().fold(self.last, u64::min), |range| self.claim_rises(range));
            let reached = depths.at(start).copied().unwrap_or(0);
            if !self.is_met(end, reached)? {
                let fails = |later: &BigInt| Ok(!self.is_met(start + later.to_u64().unwrap_or(0), reached)?);
                return Ok(least(&(end - start).into(), &BigInt::ZERO, fails)?.to_u64().map(|later| start + later));
            }
            start = end + 1;
        }
        Ok(None)
    }
}
