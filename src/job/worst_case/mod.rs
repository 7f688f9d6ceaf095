//! The least depth that MO-SOO reaches on a whole class of problems, a problem that holds it there, and whether a model's
//! bound on the loss is true of the class.

mod dips;
mod ramp;
mod smooth;

use num_bigint::BigInt;

use super::{Comparison, Counterexample};
use crate::input::Study;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Algorithm, ITERATION_LIMIT, Method, Select, Split, Start};
use crate::theory::{Blame, Class, Model, Rule, is_the_papers};
use crate::words::choice;
use crate::{Error, Result};

/// No witness is run for more iterations than this.
const LONGEST_RUN: u64 = 200_000;

choice! {
    /// What is known of a model's bound on the loss, over a class of problems and every iteration up to t.
    ClassVerdict {
        /// It holds on every problem of the class, at every one of those iterations.
        Proved = "proved",
        /// A problem of the class was run, and its loss exceeded the bound.
        Refuted = "refuted",
        /// It claims more than the walk proves, but no problem that was run exceeded it, or δ does not tend to 0.
        Unsettled = "unsettled",
    }
}

/// What [`worst_case`] or [`worst_case_against`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WorstCase {
    /// The search.
    pub algorithm: Algorithm,
    /// The model whose δ, C and d define the class.
    pub model: Model,
    /// The last iteration.
    pub t: u64,
    /// The depth of the walk. On every problem of the class, the optimal cells are evaluated at least that deep.
    pub depths: Steps<u64>,
    /// δ at the walk's last depth, which bounds every loss at `t`.
    pub loss: Real,
    /// A problem of the class, and its run. There is none if δ and the count admit none of the forms that are tried.
    pub witness: Option<WorstProblem>,
    /// What [`worst_case_against`] found of the model's own claim.
    pub ruling: Option<Ruling>,
    /// C and d.
    pub(crate) count: (Real, Real),
    /// Enough iterations for the table and the figure, in order.
    pub(crate) samples: Vec<Sample>,
}

/// A problem with one objective on [0, 1], whose minimum is f(0) = 0, and its run in exact arithmetic.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WorstProblem {
    /// The study that replays the run.
    pub study: Study,
    /// The iterations that were run.
    pub t: u64,
    /// How deep the optimal cell is evaluated.
    pub depths: Steps<u64>,
    /// The loss.
    pub loss: Steps<Real>,
    /// Points (x, f) of the function without its dips, from right to left.
    pub(crate) ramp: Vec<(Real, Real)>,
    /// The place of each dip, and f at its top and at its bottom.
    pub(crate) dips: Vec<[Real; 3]>,
}

/// Whether a model's bound on the loss holds on its class.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Ruling {
    /// The answer for every iteration up to t.
    pub verdict: ClassVerdict,
    /// The bound is proved for every iteration up to this one, which may be 0.
    pub proved_until: u64,
    /// Where the witness first exceeds the bound.
    pub violation: Option<Comparison>,
    /// A run that refutes the paper's Theorem 1: the model is that theorem, and the problem meets all that it assumes.
    pub counterexample: Option<Counterexample>,
}

/// The bounds at one iteration.
#[derive(Debug, Clone)]
pub(crate) struct Sample {
    pub t: u64,
    pub hmax: BigInt,
    /// The walk's depth, and δ there.
    pub depth: u64,
    pub loss: Real,
    /// The model's depth, and δ there.
    pub claim: Option<(BigInt, Real)>,
}

/// The worst case of `algorithm` up to iteration `t`, over the problems that `model` assumes: those whose optimal cells are
/// near-optimal for its δ, with at most C δ^(−d) near-optimal cells at each depth. Its rule plays no part, and its
/// formulas are read with n = m = α = β = 1.
///
/// K must be odd, sweeps must start at the root, and hmax must be a formula of t. It takes O(t) steps, for t up to 2 · 10^7.
///
/// ```
/// use mosoo::{Algorithm, Model, worst_case};
///
/// let two_cells = Model::load("sharp")?.with_count(&["2"], &["0"])?;
/// let found = worst_case(&Algorithm::default().with_hmax("t^(1/3)")?, &two_cells, 100)?;
/// assert_eq!(found.depths.last(), Some(&5));
/// assert_eq!(found.witness.unwrap().depths.changes(), found.depths.changes());
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn worst_case(algorithm: &Algorithm, model: &Model, t: u64) -> Result<WorstCase> {
    let mut sharp = Model::new("sharp", Rule::Sharp);
    let (from, to) = (&model.formulas, &mut sharp.formulas);
    (to.delta, to.c, to.d, to.beta) = (from.delta.clone(), from.c.clone(), from.d.clone(), from.beta.clone());
    answer(algorithm, &sharp, t, false)
}

/// [`worst_case`], and whether the model's own bound on the loss holds on that class at every iteration up to `t`.
///
/// ```
/// use mosoo::{Algorithm, ClassVerdict, Model, worst_case_against};
///
/// let slow = Algorithm::default().with_hmax("t^(1/4)")?;
/// let ruling = worst_case_against(&slow, &Model::load("stated")?, 100)?.ruling.unwrap();
/// assert_eq!(ruling.verdict, ClassVerdict::Refuted);
/// assert_eq!(ruling.counterexample.unwrap().violation.t, 16);
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn worst_case_against(algorithm: &Algorithm, model: &Model, t: u64) -> Result<WorstCase> {
    answer(algorithm, model, t, true)
}

fn check(algorithm: &Algorithm, t: u64) -> Result<()> {
    let options = (algorithm.method(), algorithm.start, algorithm.select, algorithm.split);
    if !(1..=ITERATION_LIMIT).contains(&t) {
        let error = Error::limit(format!("t must be from 1 to the limit of {ITERATION_LIMIT}")).about("t");
        Err(error.advice("for a later t, use `bound` with {model=sharp}"))
    } else if algorithm.k.is_multiple_of(2) {
        let error = Error::new("the worst case is known only for odd K").about("K");
        Err(error.advice("for even K the walk is still a proved bound, which `bound` gives with {model=sharp}, but no problem is known to attain it"))
    } else if options != (Method::MoSoo, Start::Root, Select::NonDominated, Split::One) {
        let error = Error::new("the worst case is known only for the paper's Algorithm 3");
        Err(error.advice("leave out {method}, {start}, {select} and {split}"))
    } else if algorithm.hmax.uses("budget") {
        let error = Error::new("hmax uses the budget, and the worst case is over iterations, with no budget");
        Err(algorithm.hmax.locate(error.remedy("write a number in its place")))
    } else {
        Ok(())
    }
}

fn answer(algorithm: &Algorithm, model: &Model, t: u64, is_judged: bool) -> Result<WorstCase> {
    check(algorithm, t)?;
    let class = Class::new(algorithm, model, t)?;
    let depths = class.walk(|depth| Ok(class.most_near_optimal(depth)? - 1))?;
    let doubt = if is_judged { class.first_doubt(&depths)? } else { None };
    let (mut witness, mut violation) = dips::play(algorithm, &class, doubt)?;
    let mut counterexample = None;
    if doubt.is_some()
        && (violation.is_none() || is_the_papers(model.rule, &model.formulas))
        && let Some((problem, found)) = smooth::attempt(algorithm, &class)?
    {
        if violation.is_none() {
            (witness, violation) = (Some(problem), Some(found.violation.clone()));
        }
        counterexample = Some(found).filter(|found| found.blame == Blame::Theorem);
    }
    let verdict = match (doubt, &violation) {
        (None, _) => ClassVerdict::Proved,
        (_, Some(_)) if !class.breaks_a2()? => ClassVerdict::Refuted,
        _ => ClassVerdict::Unsettled,
    };
    let proved_until = doubt.map_or(t, |first| first - 1);
    let ruling = is_judged.then_some(Ruling { verdict, proved_until, violation, counterexample });
    let mut found = WorstCase {
        algorithm: algorithm.clone(),
        model: model.clone(),
        t,
        loss: class.delta(depths.last().copied().unwrap_or(0))?,
        depths,
        witness,
        ruling,
        count: (class.c.clone(), class.d.clone()),
        samples: Vec::new(),
    };
    found.samples = found.sample(&class)?;
    Ok(found)
}

impl WorstCase {
    /// The last iteration up to which the witness is at the walk's depth throughout, so that the walk is the exact worst case.
    pub fn attained_until(&self) -> u64 {
        let Some(witness) = &self.witness else { return 0 };
        let mut both = witness.depths.beside(&self.depths, witness.t);
        both.find(|(_, reached, walk)| reached != walk).map_or(witness.t, |(t, ..)| t - 1)
    }

    /// The powers of ten, the last iteration and the witness's, and where the model's claim is first in doubt or fails.
    pub(crate) fn landmarks(&self) -> Vec<u64> {
        let of_ruling = self.ruling.iter().flat_map(|ruling| {
            let of_paper = ruling.counterexample.iter().map(|found| &found.violation);
            ruling.violation.iter().chain(of_paper).map(|first| first.t).chain([ruling.proved_until + 1])
        });
        let ends = self.witness.iter().map(|witness| witness.t).chain([self.t]);
        in_order((1..=self.t.ilog10()).map(|power| 10u64.pow(power)).chain(ends).chain(of_ruling), self.t)
    }

    /// The first iterations, steps of 1% from there, and the landmarks with their neighbours.
    fn sample(&self, class: &Class) -> Result<Vec<Sample>> {
        let spread = std::iter::successors(Some(1), |&t| (t < self.t).then_some(t + 1 + t / 100));
        let near_landmarks = self.landmarks().into_iter().flat_map(|t| [t - 1, t, t + 1]);
        let sample = |t: u64| {
            let depth = self.depths.at(t).copied().unwrap_or(0);
            let claimed = self.ruling.as_ref().map(|_| class.claimed_depth(t)).transpose()?;
            let claim = claimed.map(|depth| class.delta(depth.clone()).map(|loss| (depth, loss))).transpose()?;
            Ok(Sample { t, hmax: class.hmax(t)?, depth, loss: class.delta(depth)?, claim })
        };
        in_order(spread.chain(near_landmarks), self.t).into_iter().map(sample).collect()
    }
}

/// Those of the `times` that are from 1 to `last`, each once.
fn in_order(times: impl Iterator<Item = u64>, last: u64) -> Vec<u64> {
    let times: std::collections::BTreeSet<_> = times.filter(|t| (1..=last).contains(t)).collect();
    times.into_iter().collect()
}
