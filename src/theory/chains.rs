//! On formulas, the cells that are due tighten the bounds of the rule `sharp` (docs/theory/formulas.md).
//!
//! The walk, with ranks from the rivals of `front`, follows the whole front slowly and for ever. Single cells go much
//! faster, until their work runs out. Both give true bounds, so the lesser is taken.

use std::cell::{Ref, RefCell};
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::applied_model::AppliedModel;
use super::derived::{Derivation, Derived, Planned, Progress, Recorded, Timetable};
use super::monotone::least;
use super::promise::{Limits, Promise, Working};
use super::schedule::Schedule;
use super::sequence::each_at;
use super::setting::Setting;
use crate::Result;
use crate::measure::Steps;
use crate::measure::enclosed::Accuracy;
use crate::number::Real;
use crate::search::Trace;
use crate::words::counted;

/// A timetable that is too short is made again, at least this many times as long.
const GROWTH: u64 = 4;

pub(super) struct DueCells {
    /// `None` where the bounds are left as they are.
    derived: Option<Arc<dyn Derived>>,
    /// The cells that are due with no run, as far as they have been asked for.
    planned: RefCell<Timetable>,
    /// Whether those cells are due just when a run would have them.
    is_exact: bool,
    /// The ranks that the cells waited on the latest run.
    ranks: RefCell<Vec<u64>>,
}

impl DueCells {
    /// Unless the rule's bounds `are_enclosed` for the problem itself, they are left as they are.
    pub fn new(are_enclosed: bool, setting: &Setting) -> Self {
        let derived = setting.derived.clone().filter(|_| are_enclosed);
        Self {
            derived,
            planned: RefCell::default(),
            is_exact: Schedule::applies_to(setting),
            ranks: RefCell::default(),
        }
    }

    fn derivation(&self) -> Option<&Derivation> {
        self.derived.as_ref()?.derivation()
    }

    /// The timetable with no run, at least up to iteration `t` or to bounds that are `enough`.
    fn plan(&self, applied: &AppliedModel, t: u64, enough: impl Fn(&Accuracy) -> bool) -> Result<Ref<'_, Timetable>> {
        let known = self.planned.borrow();
        if known.until >= t || known.progress.last().is_some_and(|progress| enough(&progress.accuracy)) {
            return Ok(known);
        }
        let Some(derivation) = self.derivation() else { return Ok(known) };
        let until = t.max(known.until.saturating_mul(GROWTH));
        drop(known);
        let mut visits = Planned::new(&applied.setting().hmax, &applied.horizon()?, self.is_exact);
        self.planned.replace(derivation.timetable(&mut visits, until, enough)?);
        Ok(self.planned.borrow())
    }

    /// The bounds at iteration `t` with no run, given those of the `walk`.
    pub fn tighten(&self, applied: &AppliedModel, t: &BigInt, walk: Limits) -> Result<Limits> {
        let t = t.to_u64().unwrap_or(u64::MAX);
        match self.plan(applied, t, |_| false)?.progress.at(t) {
            Some(progress) => lesser(applied, &walk, progress, &progress.depth.into()),
            None => Ok(walk),
        }
    }

    /// The bounds at every complete iteration of a run, given those of the `walk`.
    pub fn tighten_along(
        &self,
        applied: &AppliedModel,
        trace: &Trace,
        walk: Steps<Arc<Limits>>,
    ) -> Result<Steps<Arc<Limits>>> {
        let Some(derivation) = self.derivation() else { return Ok(walk) };
        let table = derivation.timetable(&mut Recorded::new(trace), u64::MAX, |_| false)?;
        if table.progress.last().is_none() {
            return Ok(walk);
        }
        let mut steps = Steps::<Arc<Limits>>::default();
        for (t, walk, progress) in walk.beside(&table.progress, trace.complete()) {
            let guess = steps.last().map_or(&walk.depth, |before| &before.depth);
            steps.push(t, lesser(applied, walk, progress, guess)?.into());
        }
        self.ranks.replace(table.ranks);
        Ok(steps)
    }

    /// The iteration from which the cells bring ε and every loss down to `target` with no run, unless they never do or
    /// the walk does so sooner. `limits_at` gives the lesser bounds of the two.
    pub fn arrival(
        &self,
        applied: &AppliedModel,
        target: &Real,
        limits_at: impl Fn(BigInt) -> Result<Limits>,
    ) -> Result<Option<BigInt>> {
        let meets = |bound: &Real| bound.compare(target).is_some_and(|order| order.is_le());
        let enough = |accuracy: &Accuracy| Real::from_f64(accuracy.epsilon).is_some_and(|bound| meets(&bound));
        let table = self.plan(applied, u64::MAX, enough)?;
        let first = table.progress.changes().iter().find(|(_, progress)| enough(&progress.accuracy));
        let Some(&(t, _)) = first else { return Ok(None) };
        drop(table);
        let is_late = t > 1 && limits_at((t - 1).into())?.epsilon.as_ref().is_some_and(meets);
        Ok((!is_late).then(|| t.into()))
    }

    /// The working of a promise whose bound on ε comes from the cells.
    pub fn working(&self, Promise { t, hmax, limits }: &Promise) -> Option<Working> {
        let (table, t) = (self.planned.borrow(), t.to_u64().unwrap_or(u64::MAX));
        let (from, progress) = table.progress.changes().iter().rfind(|(from, _)| *from <= t)?;
        let is_same = |by_cells: f64, bound: &Real| Real::from_f64(by_cells).is_some_and(|exact| exact.is_same(bound));
        limits.epsilon.as_ref().filter(|bound| is_same(progress.accuracy.epsilon, bound))?;
        let gives_all = progress.accuracy.loss.iter().zip(&limits.loss).all(|(&loss, bound)| is_same(loss, bound));
        let (cells, deepest) = (counted(progress.cells, "cell"), progress.depth);
        let mut words = format!(
            "each cell waits its own rank\n    by t = {from} the search is sure to have expanded {cells}, whose children \
             go down to depth {deepest}; their centres give the bound on ε"
        );
        if !self.is_exact {
            words += "; on a run they may be due sooner";
        }
        Some(Working {
            factor: (hmax + 1u32).into(),
            crossing: Some(limits.depth.clone()),
            sums: None,
            allowed_from: None,
            promised_from: gives_all.then(|| (*from).into()),
            hmax_binds: limits.depth > *hmax,
            counts_capped: false,
            walk_shortened: !self.is_exact,
            by_due_cells: Some(words),
        })
    }

    /// For each depth down to ĥ, the highest rank that a due cell waited on the latest run. That is 0 at ĥ itself if none
    /// is due there yet. `None` if the walk went deeper than the cells.
    pub fn ranks(&self, depth: &BigInt) -> Option<Vec<BigInt>> {
        let ranks = self.ranks.borrow();
        let depth = depth.to_usize().filter(|&depth| !ranks.is_empty() && depth <= ranks.len())?;
        Some(ranks.iter().chain(&[0]).take(depth + 1).map(|&rank| rank.into()).collect())
    }
}

/// The lesser of each bound of the `walk` and of the cells.
///
/// The depth ĥ keeps its promise that each loss is at most δ_j(ĥ) and ε at most max_j ω_j(ĥ). Where the cells give
/// the bound on ε, it is the greatest depth that does, down to the deepest cell that is sure to be evaluated. The search
/// for it starts at `guess`.
fn lesser(applied: &AppliedModel, walk: &Limits, progress: &Progress, guess: &BigInt) -> Result<Limits> {
    let is_at_most = |a: &Real, b: &Real| a.compare(b).is_some_and(|order| order.is_le());
    let lower = |by_cells: f64, by_walk: &Real| {
        Real::from_f64(by_cells).filter(|by_cells| is_at_most(by_cells, by_walk)).unwrap_or_else(|| by_walk.clone())
    };
    let Accuracy { epsilon, loss } = &progress.accuracy;
    let loss: Vec<_> = loss.iter().zip(&walk.loss).map(|(&by_cells, by_walk)| lower(by_cells, by_walk)).collect();
    let epsilon = walk.epsilon.as_ref().map(|by_walk| lower(*epsilon, by_walk));
    if epsilon.as_ref().zip(walk.epsilon.as_ref()).is_none_or(|(lesser, by_walk)| lesser.is_same(by_walk)) {
        return Ok(Limits { depth: walk.depth.clone(), loss, epsilon });
    }
    let is_too_deep = |depth: &BigInt| {
        let next = depth + 1u32;
        let meets_omega = epsilon.as_ref().zip(applied.largest_omega(&next)?).is_some_and(|(a, b)| is_at_most(a, &b));
        let meets_delta = loss.iter().zip(each_at(applied.delta(), &next)?).all(|(a, b)| is_at_most(a, &b));
        Ok(!(meets_omega && meets_delta))
    };
    let depth = least(&progress.depth.into(), guess, is_too_deep)?.max(walk.depth.clone());
    Ok(Limits { depth, loss, epsilon })
}
