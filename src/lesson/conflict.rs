//! Step 8: ε, Ψ and the bound that stops at Ψ, as the optima move apart. The bound of `coverage` is only in the JSON.

use rayon::prelude::*;
use serde::Serialize;

use super::example::{Example, after, epsilon_bound};
use super::printed::{Digits, Printed, PrintedPair, PrintedSteps};
use crate::Result;
use crate::job::driver::State;
use crate::number::Real;
use crate::search::Algorithm;
use crate::theory::Model;

/// The paper's exponents.
const ALPHA: [&str; 2] = ["1.2", "0.9"];
/// The optima lie to either side of this point.
const MIDDLE: &str = "0.47";
const ITERATIONS: u64 = 60;
/// The iterations after which the points are listed.
const MOMENTS: [u64; 6] = [1, 2, 5, 9, 20, ITERATIONS];
/// The most points listed. A larger set is thinned evenly, and is then a solid line in any picture.
const MOST_POINTS: usize = 150;
const FRONT_PIECES: u32 = 32;

#[derive(Serialize)]
pub(crate) struct Conflict {
    iterations: u64,
    choices: Vec<SeparationChoice>,
}

#[derive(Serialize)]
struct SeparationChoice {
    separation: Printed,
    optima: PrintedPair,
    psi: Printed,
    /// From f(x*_1) to f(x*_2).
    front: Vec<PrintedPair>,
    epsilon: PrintedSteps,
    proved: PrintedSteps,
    coverage: PrintedSteps,
    moments: Vec<Snapshot>,
}

#[derive(Serialize)]
struct Snapshot {
    t: u64,
    nondominated: usize,
    /// In ascending order of f_1.
    points: Vec<PrintedPair>,
    epsilon: Printed,
    proved: Printed,
    coverage: Printed,
}

impl Conflict {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let choices = (0..=9).into_par_iter().map(|tenths| SeparationChoice::new(&Real::ratio(tenths, 10), digits));
        Ok(Self { iterations: ITERATIONS, choices: choices.collect::<Result<_>>()? })
    }
}

impl SeparationChoice {
    fn new(separation: &Real, digits: Digits) -> Result<Self> {
        let left = MIDDLE.parse::<Real>()? - separation * Real::ratio(1, 2);
        let right = &left + separation;
        let objectives = [(&*left.to_string(), ALPHA[0]), (&*right.to_string(), ALPHA[1])];
        let example = Example::new(1, &objectives, Algorithm::default().with_iterations(ITERATIONS)?)?;
        let measured = example.measure()?;
        let limits = |name| example.judge(&Model::load(name)?, &measured).map(|judged| judged.limits);
        let (proved, coverage) = (limits("proved")?, limits("coverage")?);
        let mut moments = Vec::new();
        example.replay(|state| {
            let t = state.t();
            let bound = |steps| -> Result<Printed> {
                let limits: &std::sync::Arc<crate::Limits> = after(steps, t)?;
                Ok(digits.upper(epsilon_bound(limits)?))
            };
            if MOMENTS.contains(&t) {
                let (nondominated, points) = staircase(state, digits)?;
                let (epsilon, proved, coverage) =
                    (digits.nearest(after(&measured.epsilon, t)?), bound(&proved)?, bound(&coverage)?);
                moments.push(Snapshot { t, nondominated, points, epsilon, proved, coverage });
            }
            Ok(())
        })?;
        let on_front = |piece| example.values(&(&left + separation * Real::ratio(piece, FRONT_PIECES)), digits);
        Ok(Self {
            separation: digits.nearest(separation),
            optima: digits.pair(&left, &right),
            psi: digits.nearest(&example.family.psi()?),
            front: (0..=FRONT_PIECES).map(on_front).collect::<Result<_>>()?,
            epsilon: digits.measure(&measured.epsilon),
            proved: digits.bound(&proved, |limits| limits.epsilon.as_ref()),
            coverage: digits.bound(&coverage, |limits| limits.epsilon.as_ref()),
            moments,
        })
    }
}

/// The number of non-dominated points, and those of them that are drawn.
fn staircase(state: &State, digits: Digits) -> Result<(usize, Vec<PrintedPair>)> {
    let mut front = state.front();
    front.sort_by(|&a, &b| state.order(0, a, b));
    let listed = front.len().min(MOST_POINTS);
    let values = |place: usize| {
        let point = front[place * (front.len() - 1) / (listed - 1).max(1)];
        Ok(digits.pair(&state.value(point, 0)?, &state.value(point, 1)?))
    };
    Ok((front.len(), (0..listed).map(values).collect::<Result<_>>()?))
}
