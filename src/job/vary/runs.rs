//! Fills a row from a run: its own, or a longer one that passes through it.

use rayon::prelude::*;

use super::{Case, VariationRow};
use crate::Result;
use crate::input::Study;
use crate::job::{Meter, Outcome};
use crate::search::{Algorithm, Stop};

/// Where a run ends.
#[derive(Clone, Copy)]
struct End {
    /// Its last complete iteration.
    complete: u64,
    /// The iteration whose ε it ends with.
    last: u64,
    evaluations: u64,
}

fn run(study: &Study, meter: &Meter) -> Result<Outcome> {
    let instance = &study.instances[0];
    Outcome::of(study, instance, &instance.outline(&study.algorithm)?, meter)
}

/// Where the run of `shorter` ends within the `longer` one, if that tells all about it. The two differ only in budget.
///
/// A budget may cut an iteration short. The ε of the shorter run is then known only if that iteration leaves ε as it was.
fn end_within(longer: &Outcome, shorter: &Algorithm, n: usize) -> Option<End> {
    let (trace, epsilon) = (&longer.measured.trace, &longer.measured.epsilon);
    // A later failure, or a later fall of hmax, would silence claims that apply to the shorter run.
    if shorter.hmax.uses("budget") || trace.failures > 0 || !trace.iterations.is_sorted_by_key(|step| step.hmax) {
        return None;
    }
    let cost = u64::from(shorter.partition(n).ok()?.cost());
    let evaluations = 1 + (shorter.budget - 1) / cost * cost;
    let index = trace.iterations.partition_point(|step| u64::from(step.evaluations) < evaluations);
    let (last, is_whole) = (index as u64 + 1, u64::from(trace.iterations.get(index)?.evaluations) == evaluations);
    let is_known = is_whole || epsilon.changes().iter().all(|(t, _)| *t != last);
    let end = End { complete: last - u64::from(!is_whole), last, evaluations };
    (is_known && last <= trace.complete().min(shorter.iteration_limit())).then_some(end)
}

impl VariationRow {
    fn read(&mut self, outcome: &Outcome, End { complete, last, evaluations }: End, paper: usize) {
        self.psi = outcome.psi.clone();
        self.evaluations = Some(evaluations);
        self.epsilon = outcome.measured.epsilon.at(last).cloned();
        self.floor = outcome.floors.as_ref().and_then(|floors| floors.at(&evaluations.into()));
        self.stated = outcome.bounds[paper].at(complete).and_then(|limits| limits.epsilon.clone());
        self.guaranteed = outcome.best_bound_at(complete).and_then(|best| best.epsilon);
    }
}

impl Case {
    /// Makes the case's own run, unless it is a gap.
    fn run(&mut self, paper: usize, meter: &Meter) -> Result<Option<Outcome>> {
        let Some(study) = &self.study else { return Ok(None) };
        let Some(outcome) = self.row.unless_gap(run(study, meter))? else { return Ok(None) };
        let trace = &outcome.measured.trace;
        let (last, evaluations) = (trace.iterations.len() as u64, trace.evaluations());
        self.row.read(&outcome, End { complete: trace.complete(), last, evaluations }, paper);
        self.row.early_stop = trace.stop.filter(|stop| *stop != Stop::Budget);
        Ok(Some(outcome))
    }

    pub(super) fn budget(&self) -> u64 {
        self.study.as_ref().map_or(0, |study| study.algorithm.budget)
    }
}

/// Runs each of the cases. `paper` is the number of the paper's model.
pub(super) fn each(cases: &mut [Case], paper: usize, meter: &Meter) -> Result<()> {
    cases.par_iter_mut().with_max_len(1).try_for_each(|case| case.run(paper, meter).map(drop))
}

/// [`each`] for cases that differ only in their budget. The largest is run first, and serves those that it can.
pub(super) fn by_budget(cases: &mut [Case], paper: usize, meter: &Meter) -> Result<()> {
    let Some(largest) = (0..cases.len()).max_by_key(|&place| cases[place].budget()) else { return Ok(()) };
    let longest = cases[largest].run(paper, meter)?;
    let others = cases.par_iter_mut().enumerate().filter(|(place, _)| *place != largest);
    others.try_for_each(|(_, case)| {
        let within = |(longest, study): (_, &Study)| {
            Some((longest, end_within(longest, &study.algorithm, study.instances[0].dimension())?))
        };
        let Some((longest, end)) = longest.as_ref().zip(case.study.as_ref()).and_then(within) else {
            return case.run(paper, meter).map(drop);
        };
        case.row.read(longest, end, paper);
        meter.advance(case.budget())
    })
}
