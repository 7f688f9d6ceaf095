//! Looks for a case in which a model's hypotheses pass the audit and its claim fails.

mod cases;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use cases::Case;
pub use cases::Pins;

use super::judgement::{Claimed, Judgement};
use super::{ClaimKind, Comparison, Measured, Options, Verdict, save_study};
use crate::input::Study;
use crate::theory::{Blame, Bounds, Model};
use crate::{Error, Result};

/// Trials are run in batches of this many, so that the result does not depend on the threads.
const BATCH: u64 = 500;

/// The most trials of one search.
const TRIAL_LIMIT: u64 = 1_000_000_000;

/// What [`falsify`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Falsification {
    /// The model's name.
    pub model: String,
    pub(crate) tried: Model,
    /// The seed of the trials.
    pub seed: u64,
    /// The trials that were drawn.
    pub trials: u64,
    /// The complete iterations that were judged in them.
    pub iterations: u64,
    /// Trials whose claim failed, but whose hypotheses did not pass.
    pub excused: u64,
    /// Trials with a comparison that could not be decided.
    pub undecided: u64,
    /// Trials to which the model did not apply, or on which its formulas had no value.
    pub skipped: u64,
    /// The plainest of the earliest failures that were found.
    pub counterexample: Option<Counterexample>,
}

/// A case that breaks a model although its hypotheses pass.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Counterexample {
    /// A study of one instance that shows it.
    pub study: Study,
    /// The claim that fails.
    pub claim: ClaimKind,
    /// Where it first fails.
    pub violation: Comparison,
    /// What is at fault: the paper's theorem, a conjecture, or mosoo.
    pub blame: Blame,
}

enum Trial {
    Survived,
    Undecided,
    Excused,
    Skipped(Error),
    Broken(Box<Counterexample>),
}

/// The outcome of a case, and the number of iterations judged.
fn attempt(case: &Case, model: &Model, pins: &Pins, claimed: Claimed) -> (Trial, u64) {
    let run = || {
        let study = case.study(model, pins)?.with_effective_omega()?;
        let setting = study.instances[0].setting(&study.algorithm)?;
        let measured = Measured::of(&study.instances[0], &study.algorithm, &Options::default().meter(1))?;
        let claims = Judgement::at_depths(model, &setting, &measured, claimed)?.claims;
        let violations = claims
            .iter()
            .filter_map(|claim| Some((claim.kind, claim.verdict.violation()?.clone(), claim.blame.clone()?)));
        let trial = match (violations.min_by_key(|(_, first, _)| first.t), &claims[0].verdict) {
            (Some((.., Blame::Hypotheses(_) | Blame::Unknown)), _) => Trial::Excused,
            (Some((claim, violation, blame)), _) => {
                Trial::Broken(Counterexample { study, claim, violation, blame }.into())
            }
            (None, Verdict::NotApplicable(reason)) => Trial::Skipped(Error::new(reason)),
            (None, _) if claims.iter().any(|claim| claim.verdict.is_failure()) => Trial::Undecided,
            (None, _) => Trial::Survived,
        };
        Ok((trial, measured.trace.complete()))
    };
    run().unwrap_or_else(|error| (Trial::Skipped(error), 0))
}

/// Draws up to `trials` small problems of the test family, and stops after the first batch that breaks the model.
/// The result depends on the seed alone. Finding nothing proves nothing.
pub fn falsify(model: &Model, pins: &Pins, trials: u64, options: &Options) -> Result<Falsification> {
    search(model, pins, trials, options, Bounds::depths)
}

fn search(model: &Model, pins: &Pins, trials: u64, options: &Options, claimed: Claimed) -> Result<Falsification> {
    if !(1..=TRIAL_LIMIT).contains(&trials) {
        return Err(
            Error::limit(format!("the number of trials must be from 1 to the limit of {TRIAL_LIMIT}")).about("trials")
        );
    }
    let (meter, seed) = (options.meter(trials), options.seed);
    let mut tally = Falsification {
        model: model.name.clone(),
        tried: model.clone(),
        seed,
        trials: 0,
        iterations: 0,
        excused: 0,
        undecided: 0,
        skipped: 0,
        counterexample: None,
    };
    while tally.trials < trials && tally.counterexample.is_none() {
        let run = |trial| {
            let case = Case::draw(seed, trial, model, pins)?;
            meter.advance(1).map(|()| (attempt(&case, model, pins, claimed), case))
        };
        let batch: Vec<_> =
            (tally.trials..trials.min(tally.trials + BATCH)).into_par_iter().map(run).collect::<Result<_>>()?;
        let (mut broken, mut objection) = (Vec::new(), None);
        for ((trial, iterations), case) in batch {
            tally.trials += 1;
            tally.iterations += iterations;
            match trial {
                Trial::Survived => {}
                Trial::Undecided => tally.undecided += 1,
                Trial::Excused => tally.excused += 1,
                Trial::Skipped(error) => (tally.skipped, objection) = (tally.skipped + 1, objection.or(Some(error))),
                Trial::Broken(found) => broken.push((case, *found)),
            }
        }
        if let Some(error) = objection.filter(|_| tally.skipped == tally.trials) {
            return Err(error.context("no trial could be judged"));
        }
        tally.counterexample = broken.into_iter().min_by_key(rank).map(|start| shrink(start, model, pins, claimed));
    }
    Ok(tally)
}

/// Less is better: a failure of a theorem and not of a conjecture, then an earlier failure, and then a plainer case.
fn rank((case, found): &(Case, Counterexample)) -> impl Ord + use<> {
    (found.blame == Blame::Conjecture, found.violation.t, case.size())
}

fn shrink(mut best: (Case, Counterexample), model: &Model, pins: &Pins, claimed: Claimed) -> Counterexample {
    let breaks = |case: Case| match attempt(&case, model, pins, claimed).0 {
        Trial::Broken(found) => Some((case, *found)),
        _ => None,
    };
    loop {
        let neighbours: Vec<_> = best.0.neighbours(model, pins).into_par_iter().filter_map(breaks).collect();
        match neighbours.into_iter().min_by_key(rank) {
            Some(better) if rank(&better) < rank(&best) => best = better,
            _ => break,
        }
    }
    // A formula may look ahead to hmax(s), so a shorter run is used only if it fails as well.
    best.0.iterations = best.1.violation.t;
    breaks(best.0).map_or(best.1, |(_, found)| found)
}

impl Counterexample {
    /// Writes `counterexample.toml` into `folder`, with the model beside it unless that is built in, and gives
    /// the study's path.
    pub fn write(&self, folder: &Path) -> Result<PathBuf> {
        let description = format!(
            "The {} claim of {} fails at t = {}, although its hypotheses pass.",
            self.claim.name(),
            self.study.models[0].name,
            self.violation.t
        );
        save_study(&Study { description: Some(description), ..self.study.clone() }, folder, "counterexample")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::Walk;

    #[test]
    fn a_proved_rule_that_claims_one_depth_more_is_broken_and_mosoo_is_blamed() {
        for name in ["sharp", "front", "proved", "coverage"] {
            let (model, pins) = (Model::load(name).unwrap(), Pins::default());
            let deeper: Claimed = |bounds, trace| Ok(bounds.depths(trace)?.map(|steps| steps.map(|depth| depth + 1)));
            let found = search(&model, &pins, 20, &Options::default(), deeper).unwrap();
            assert_eq!(found.counterexample.expect(name).blame, Blame::Mosoo);
        }
    }

    #[test]
    fn sharp_is_broken_if_its_ranks_are_one_too_small() {
        let hasty: Claimed = |bounds, trace| {
            let rank = |depth: u64| Ok((bounds.cells_counted(depth as u32)?.to_f64() as u64).saturating_sub(2));
            Ok(Ok(Walk::along(trace, rank)?.map(|&depth| depth.into())))
        };
        let found = search(&Model::load("sharp").unwrap(), &Pins::default(), 60, &Options::default(), hasty).unwrap();
        assert_eq!(found.counterexample.unwrap().blame, Blame::Mosoo);
    }

    /// The first depth is tight on its own, so this keeps the count of sweeps in view.
    #[test]
    fn front_is_broken_if_only_its_deeper_claims_are_one_too_many() {
        let deeper: Claimed = |bounds, trace| {
            Ok(bounds.depths(trace)?.map(|steps| steps.map(|depth| depth + u8::from(*depth >= 3.into()))))
        };
        let found = search(&Model::load("front").unwrap(), &Pins::default(), 60, &Options::default(), deeper).unwrap();
        assert!(found.counterexample.is_some_and(|found| found.violation.t > 5));
    }
}
