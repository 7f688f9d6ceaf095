//! The certificate: an upper bound on ε from the run's leaves and ω alone.
//!
//! Every point of the front is weakly dominated by f(centre) − ω(depth) of the leaf that holds its preimage, so
//! ε ≤ I(the points evaluated, those lower corners). Everything is rounded towards a larger bound.

use std::collections::VecDeque;

use super::Options;
use super::driver::State;
use super::measured::true_values;
use crate::input::Instance;
use crate::measure::Archive;
use crate::number::{Interval, Real};
use crate::problem::Problem;
use crate::search::Algorithm;
use crate::theory::{Bounds, Model, Rule, Setting};
use crate::{Error, Result};

pub(super) struct Certifier<'a> {
    problem: &'a Problem,
    bounds: Bounds,
    /// ω of each objective, by depth.
    omega: Vec<Vec<f64>>,
    /// The upper ends of the values of the points that [`Certifier::meets`] has seen.
    archive: Archive,
    /// The leaves, as a point and a depth, that are not yet known to meet the target.
    open: VecDeque<(u32, u32)>,
}

impl<'a> Certifier<'a> {
    /// `None` if ω is neither given nor can be worked out. That is an error if the run has a target.
    pub fn new(instance: &'a Instance, algorithm: &Algorithm, m: usize, options: &Options) -> Result<Option<Self>> {
        let plain = || Setting::new(algorithm, instance.dimension(), m);
        let setting = match (&instance.problem, &options.omega) {
            (Problem::Family(family), _) => Setting { family: Some(family.clone()), ..plain()? },
            (Problem::Formulas(_), None) => instance.outline(algorithm)?,
            _ => plain()?,
        };
        let model = options.omega.clone().unwrap_or_else(|| Model::new("certificate", Rule::Coverage));
        if options.omega.is_none() && setting.objection(&model).is_some() {
            return if options.until_epsilon.is_some() { Err(Self::lacks_omega()) } else { Ok(None) };
        }
        let (bounds, archive) = (Bounds::new(&model, &setting)?, Archive::new(m));
        Ok(Some(Self { problem: &instance.problem, bounds, omega: Vec::new(), archive, open: VecDeque::new() }))
    }

    pub fn lacks_omega() -> Error {
        Error::new("a target for ε needs ω, and none can be derived for this problem")
            .advice("give {omega}, a formula of h that bounds how much an objective varies in a cell of depth h")
    }

    fn upper_ends(&self, state: &State, points: impl IntoIterator<Item = u32>) -> Result<Vec<f64>> {
        let rows = points.into_iter().map(|point| true_values(self.problem, state, point));
        Ok(rows.collect::<Result<Vec<_>>>()?.into_iter().flatten().map(|value| value.hi).collect())
    }

    /// The shift that the lower corner of a leaf needs, or anything up to `enough` if it needs no more.
    fn shift(&mut self, state: &State, (point, depth): (u32, u32), enough: f64) -> Result<f64> {
        while self.omega.len() <= depth as usize {
            let row = self.bounds.omega_at(&self.omega.len().into())?;
            self.omega.push(row.iter().map(|omega| omega.rough().hi).collect());
        }
        let own = true_values(self.problem, state, point)?;
        let at_centre = match self.problem {
            // A run in doubles evaluates next to the centre.
            Problem::Formulas(formulas) if formulas.double => {
                let x: Vec<Interval> = state.centres().centre(point).iter().map(Real::rough).collect();
                formulas.objectives.iter().map(|formula| formula.evaluate(&x).unwrap_or(Interval::ALL)).collect()
            }
            _ => own.clone(),
        };
        let lowered = at_centre.iter().zip(&self.omega[depth as usize]);
        let corner: Vec<f64> = lowered.map(|(&value, &omega)| (value - Interval::new(0.0, omega)).lo).collect();
        let by_itself = own.iter().zip(&corner).map(|(value, corner)| value.hi - corner).fold(0.0, f64::max).next_up();
        Ok(if by_itself <= enough { by_itself } else { self.archive.shift(&corner).min(by_itself) })
    }

    /// Whether the certificate is at most `target`. It must see every iteration, with the same target: a leaf
    /// that has met it is not looked at again.
    pub fn meets(&mut self, state: &State, target: f64) -> Result<bool> {
        self.archive.extend(self.upper_ends(state, state.new_points())?);
        let changed = state.expanded().iter().copied().chain(state.new_points());
        self.open.extend(changed.filter_map(|point| Some((point, state.leaf_depth(point)?))));
        while let Some(&leaf) = self.open.front() {
            if state.leaf_depth(leaf.0) == Some(leaf.1) && self.shift(state, leaf, target)? > target {
                return Ok(false);
            }
            self.open.pop_front();
        }
        Ok(true)
    }

    /// The certificate at the end of a run whose non-dominated points are `front`, unless it is infinite.
    pub fn finish(mut self, end: &State, front: &[u32]) -> Result<Option<Real>> {
        self.archive.extend(self.upper_ends(end, front.iter().copied())?);
        let mut leaves: Vec<_> =
            (0..end.evaluations()).filter_map(|point| Some((point, end.leaf_depth(point)?))).collect();
        leaves.sort_by_key(|&(_, depth)| depth);
        let mut largest = 0.0;
        for leaf in leaves {
            largest = self.shift(end, leaf, largest)?.max(largest);
        }
        Ok(Real::from_f64(largest))
    }
}
