//! A search in doubles, for objectives that the caller evaluates.

use std::slice::ChunksExact;

use super::guide;
use crate::measure::dominance;
use crate::problem::{Domain, Side, check_values, doubles_text};
use crate::search::{Algorithm, DoubleCentres, Gaps, Search, Trace};
use crate::{Error, Result};

/// A point and its objective values.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Evaluation<'a> {
    /// The coordinates.
    pub x: &'a [f64],
    /// The value of each objective.
    pub f: &'a [f64],
}

/// A search as ask and tell, in doubles. Every objective is minimised, and no point lies outside the domain.
///
/// ```
/// use mosoo::{Algorithm, Optimizer};
///
/// let mut optimizer = Optimizer::new(&Algorithm::default().with_budget(101)?, &[(-10.0, 10.0)])?;
/// while let Some(points) = optimizer.ask()? {
///     let values: Vec<_> = points.map(|x| [x[0].powi(2), (x[0] - 2.0).powi(2)]).collect();
///     optimizer.tell(values)?;
/// }
/// assert_eq!(optimizer.evaluations().len(), 101);
/// assert!(optimizer.front().iter().all(|point| (0.0..2.1).contains(&point.x[0])));
/// # Ok::<(), mosoo::Error>(())
/// ```
pub struct Optimizer {
    algorithm: Algorithm,
    search: Search<f64>,
    centres: DoubleCentres,
    /// The number of points that have been asked for and not yet told.
    pending: usize,
    batch: Vec<f64>,
}

impl Optimizer {
    /// A search of the box with these `(lower, upper)` bounds, which must be finite with lower < upper. The
    /// optimistic search needs [`Algorithm::with_omega`].
    pub fn new(algorithm: &Algorithm, domain: &[(f64, f64)]) -> Result<Self> {
        let side = |(i, &(lo, hi))| Side::of_doubles(lo, hi).map_err(|error| error.context(format_args!("x{}", i + 1)));
        let domain = Domain::new(domain.iter().enumerate().map(side).collect::<Result<_>>()?)?;
        let n = domain.dimension();
        let search = Search::new(algorithm, n, guide::of_doubles(None, algorithm, n)?)?;
        let centres = DoubleCentres::new(&domain, search.tree().partition())?;
        Ok(Self { algorithm: algorithm.clone(), search, centres, pending: 0, batch: Vec::new() })
    }

    /// All points of the next iteration that has any, or `None` once the run has ended. They may be evaluated
    /// in parallel. Asking again before [`Optimizer::tell`] gives the same points.
    pub fn ask(&mut self) -> Result<Option<ChunksExact<'_, f64>>> {
        if self.evaluations().len() == 1 && !self.algorithm.omega.is_empty() {
            // An ω that does not suit the objectives is refused before the budget is spent.
            self.certificate()?;
        }
        while self.pending == 0 {
            let Some(probes) = self.search.ask()? else { return Ok(None) };
            self.centres.extend(probes);
            self.pending = probes.len();
            if self.pending == 0 {
                self.search.tell([]);
            }
        }
        let n = self.dimension();
        Ok(Some(self.centres.points()[self.search.tree().evaluations() * n..].chunks_exact(n)))
    }

    /// Takes one row of finite values for each point of the last [`Optimizer::ask`], in the same order. The
    /// first row sets the number of objectives. After an error nothing has changed, and `tell` may be tried again.
    pub fn tell(&mut self, values: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<()> {
        if self.pending == 0 {
            return Err(Error::new("no point is waiting for its values").remedy("call ask before each tell"));
        }
        self.batch.clear();
        let mut rows = 0;
        for row in values.into_iter().take(self.pending + 1) {
            if rows < self.pending {
                self.take_row(rows, row.as_ref())?;
            }
            rows += 1;
        }
        if rows != self.pending {
            let told = if rows > self.pending { "more".to_owned() } else { rows.to_string() };
            let cause = format!("ask gave {} point(s), but tell got {told} row(s)", self.pending);
            return Err(Error::new(cause).remedy("give one row of values per point, in the same order"));
        }
        self.commit();
        Ok(())
    }

    /// The coordinates of a pending point.
    fn asked(&self, index: usize) -> &[f64] {
        self.centres.centre((self.search.tree().evaluations() + index) as u32)
    }

    fn take_row(&mut self, index: usize, row: &[f64]) -> Result<()> {
        check_values(row, self.objectives())
            .map_err(|error| error.context(format_args!("at {}", doubles_text(self.asked(index)))))?;
        self.batch.extend_from_slice(row);
        Ok(())
    }

    fn commit(&mut self) {
        self.search.tell(self.batch.drain(..));
        self.pending = 0;
    }

    /// The number of coordinates, n.
    pub fn dimension(&self) -> usize {
        self.search.tree().partition().n
    }

    /// The number of objectives, m, once the first values have been told.
    pub fn objectives(&self) -> Option<usize> {
        Some(self.search.tree().objectives()).filter(|&m| m > 0)
    }

    /// The iterations so far, and why the run ended once it has.
    pub fn trace(&self) -> &Trace {
        self.search.trace()
    }

    fn evaluation(&self, point: usize) -> Evaluation<'_> {
        let m = self.search.tree().objectives();
        Evaluation { x: self.centres.centre(point as u32), f: &self.search.tree().values()[point * m..][..m] }
    }

    /// Everything that has been told, in order.
    pub fn evaluations(&self) -> impl ExactSizeIterator<Item = Evaluation<'_>> {
        (0..self.search.tree().evaluations()).map(|point| self.evaluation(point))
    }

    /// The non-dominated evaluations so far, oldest first. Of equal vectors the oldest is kept. It takes
    /// O(k log k) for k evaluations and up to three objectives.
    pub fn front(&self) -> Vec<Evaluation<'_>> {
        let front = self.objectives().map(|m| dominance::filter(self.search.tree().values(), m));
        front.into_iter().flatten().map(|point| self.evaluation(point)).collect()
    }

    /// An upper bound on the additive ε of the evaluations so far against the true front, if the algorithm's ω
    /// holds and the values are taken as exact. `None` with no ω, or no evaluation. It takes O(k log k).
    ///
    /// ```
    /// use mosoo::{Algorithm, Method, minimize};
    ///
    /// let algorithm = Algorithm::default().with_method(Method::Optimistic).with_omega(&["rho"])?.with_budget(27)?;
    /// let result = minimize(|x| [x[0], 1.0 - x[0]], &[(0.0, 1.0)], &algorithm)?;
    /// assert!((result.certificate()?.unwrap() - 1.0 / 54.0).abs() < 1e-12);
    /// # Ok::<(), mosoo::Error>(())
    /// ```
    pub fn certificate(&self) -> Result<Option<f64>> {
        let (tree, given) = (self.search.tree(), guide::given_omega(&self.algorithm)?);
        let Some(m) = self.objectives() else { return Ok(None) };
        let Some(omega) = guide::omega(None, &self.algorithm, (self.dimension(), m), given)? else { return Ok(None) };
        let mut gaps = Gaps::new(omega, m);
        gaps.reach(tree.depth())?;
        gaps.take_in(tree.values());
        let leaves = (0..).zip(self.evaluations()).filter_map(|(point, own)| Some((own.f, tree.leaf_depth(point)?)));
        Ok(Some(leaves.map(|(f, depth)| gaps.of(f, depth).min(gaps.largest_omega(depth))).fold(0.0, f64::max)))
    }

    /// A sentence, to be shown to the user, if hmax has kept a coordinate from being cut more than a few times.
    pub fn warning(&self) -> Option<String> {
        self.algorithm.hmax_warning(self.dimension(), self.trace())
    }
}

impl std::fmt::Debug for Optimizer {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Optimizer");
        fields
            .field("evaluations", &self.search.tree().evaluations())
            .field("stop", &self.trace().stop)
            .finish_non_exhaustive()
    }
}

/// Minimises every value of `objective` over the box `domain`, and gives the finished [`Optimizer`].
///
/// It stops at the first value that is not finite, with an error that names the point. It prints nothing: look
/// at [`Optimizer::warning`] for an hmax that has starved the search.
///
/// ```
/// let algorithm = mosoo::Algorithm::default().with_budget(500)?;
/// let result = mosoo::minimize(|x| [(x[0] - 0.3).abs()], &[(0.0, 1.0)], &algorithm)?;
/// assert!((result.front()[0].x[0] - 0.3).abs() < 1e-6);
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn minimize<F: AsRef<[f64]>>(
    mut objective: impl FnMut(&[f64]) -> F,
    domain: &[(f64, f64)],
    algorithm: &Algorithm,
) -> Result<Optimizer> {
    let mut optimizer = Optimizer::new(algorithm, domain)?;
    while optimizer.ask()?.is_some() {
        for index in 0..optimizer.pending {
            let row = objective(optimizer.asked(index));
            optimizer.take_row(index, row.as_ref())?;
        }
        optimizer.commit();
    }
    Ok(optimizer)
}
