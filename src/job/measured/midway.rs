//! The measures of a run after any number of evaluations, which need not end an iteration.

use super::{Measured, between, new_values, true_values};
use crate::input::Study;
use crate::job::Meter;
use crate::job::driver::drive;
use crate::measure::true_front::TrueFront;
use crate::number::Real;
use crate::search::Stop;
use crate::{Error, Result};

impl Measured {
    /// The last iteration that ends within so many `evaluations`.
    pub(crate) fn last_within(&self, evaluations: u64) -> u64 {
        self.trace.iterations.partition_point(|iteration| u64::from(iteration.evaluations) <= evaluations) as u64
    }

    /// The largest of the losses after iteration `t`.
    pub(crate) fn largest_loss(&self, t: u64) -> Option<Real> {
        Real::largest(self.loss.iter().filter_map(|loss| loss.at(t)))
    }

    /// The ε and the largest loss of exactly the first `evaluations` of this run, which is of the `study`'s only instance.
    ///
    /// They lie between those at the ends of two iterations. If that does not settle them, the search is run again, and
    /// its points are measured against the `front` as another solver's are.
    pub(crate) fn after(&self, evaluations: u64, study: &Study, front: &TrueFront, meter: &Meter) -> Result<[Real; 2]> {
        let at = |t: u64| match self.epsilon.at(t).zip(self.largest_loss(t)) {
            Some((epsilon, loss)) => Ok([epsilon.clone(), loss]),
            None => Err(Error::new("the run measured nothing")),
        };
        let t = self.last_within(evaluations);
        let (before, later) = (at(t)?, at(t + 1)?);
        let spent = self.trace.iterations[..t as usize].last().map_or(1, |last| last.evaluations.into());
        if spent == evaluations || before.iter().zip(&later).all(|(before, later)| before.is_same(later)) {
            return Ok(before);
        }
        let (problem, mut running) = (&study.instances[0].problem, front.epsilon());
        drive(problem, &study.algorithm, meter, |state| {
            for point in new_values(state)?.filter(|&point| state.tries().spent_up_to(point) <= evaluations) {
                running.insert(&true_values(problem, state, point)?)?;
            }
            Ok((state.t() > t).then_some(Stop::Budget))
        })?;
        let found = [between(running.enclosure())?, between(running.largest_loss())?];
        Ok([0, 1].map(|k| {
            if before[k].is_same(&later[k]) { before[k].clone() } else { found[k].max(&later[k]).min(&before[k]) }
        }))
    }
}
