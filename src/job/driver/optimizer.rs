//! A search in doubles, for objectives that the caller evaluates.

use std::slice::ChunksExact;

use super::guide;
use crate::measure::dominance;
use crate::problem::{Domain, Side, check_count, doubles_text, failure_in};
use crate::search::{Algorithm, Doubles, Gaps, Search, Trace, Tries};
use crate::{Error, Result};

/// A point and its objective values.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Evaluation<'a> {
    /// The coordinates.
    pub x: &'a [f64],
    /// The value of each objective. If the evaluation failed they are NaN, and there are none until m is known.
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
    doubles: Doubles,
    tries: Tries,
    /// The points that have been asked for and not yet told, row by row.
    asked: Vec<f64>,
    /// What has been told of them.
    answers: Answers,
    /// Every try, if there can be more of them than the search has points.
    history: Option<History>,
}

#[derive(Default)]
struct Answers {
    /// The rows that are no failures.
    values: Vec<f64>,
    objectives: Option<usize>,
    /// For each point, the cause of its failure.
    failures: Vec<Option<Error>>,
}

/// Points and values, row by row.
#[derive(Default)]
struct History {
    points: Vec<f64>,
    values: Vec<f64>,
}

impl Optimizer {
    /// A search of the box with these `(lower, upper)` bounds, which must be finite with lower < upper. The
    /// optimistic search needs [`Algorithm::with_omega`].
    pub fn new(algorithm: &Algorithm, domain: &[(f64, f64)]) -> Result<Self> {
        let side = |(i, &(lo, hi))| Side::of_doubles(lo, hi).map_err(|error| error.context(format_args!("x{}", i + 1)));
        let domain = Domain::new(domain.iter().enumerate().map(side).collect::<Result<_>>()?)?;
        let n = domain.dimension();
        let search = Search::new(algorithm, n, guide::of_doubles(None, algorithm, n)?)?;
        let partition = search.tree().partition();
        let (doubles, tries) = (Doubles::new(&domain, partition)?, Tries::new(algorithm, partition));
        let (asked, answers, history) = (Vec::new(), Answers::default(), tries.retries().then(History::default));
        Ok(Self { algorithm: algorithm.clone(), search, doubles, tries, asked, answers, history })
    }

    /// All points of the next iteration that has any, or `None` once the run has ended. They may be evaluated
    /// in parallel. Asking again before [`Optimizer::tell`] gives the same points.
    ///
    /// After failures it first gives other points of their cells, and it fails if nearly every evaluation does.
    pub fn ask(&mut self) -> Result<Option<ChunksExact<'_, f64>>> {
        self.tries.check(false)?;
        if self.search.tree().evaluations() == 1 && !self.algorithm.omega.is_empty() {
            // An ω that does not suit the objectives is refused before the budget is spent.
            self.certificate()?;
        }
        while self.tries.waiting().is_empty() {
            let first = self.search.tree().evaluations() as u32;
            let Some(probes) = self.search.ask()? else { return self.tries.check(true).map(|()| None) };
            self.doubles.begin(first, probes);
            self.tries.begin(first, probes);
            if probes.is_empty() {
                self.doubles.tell(&mut self.search, &self.tries);
            }
        }
        self.asked.clear();
        for &point in self.tries.waiting() {
            self.asked.extend_from_slice(self.doubles.place(point, self.tries.spot()));
        }
        Ok(Some(self.asked.chunks_exact(self.dimension())))
    }

    /// Takes one row of values for each point of the last [`Optimizer::ask`], in the same order. The first finite
    /// row sets the number of objectives. After an error nothing has changed, and `tell` may be tried again.
    ///
    /// A row of any length with a value that is not finite is a failure. That is an error, unless the algorithm has
    /// [`OnFailure::Retry`](crate::OnFailure::Retry).
    pub fn tell(&mut self, values: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<()> {
        let pending = self.begin_answers();
        if pending == 0 {
            return Err(Error::new("no point is waiting for its values").remedy("call ask before each tell"));
        }
        let mut rows = 0;
        for row in values.into_iter().take(pending + 1) {
            if rows < pending {
                self.take_row(rows, row.as_ref())?;
            }
            rows += 1;
        }
        if rows != pending {
            let told = if rows > pending { "more".to_owned() } else { rows.to_string() };
            let cause = format!("ask gave {pending} point(s), but tell got {told} row(s)");
            return Err(Error::new(cause).remedy("give one row of values per point, in the same order"));
        }
        self.commit()
    }

    /// Gives the number of points that wait for theirs.
    fn begin_answers(&mut self) -> usize {
        self.answers.values.clear();
        self.answers.failures.clear();
        self.answers.objectives = self.objectives();
        self.asked.len() / self.dimension()
    }

    /// The coordinates of a pending point.
    fn asked(&self, index: usize) -> &[f64] {
        &self.asked[index * self.dimension()..][..self.dimension()]
    }

    fn take_row(&mut self, index: usize, row: &[f64]) -> Result<()> {
        let at_point = |error: Error| error.context(format_args!("at {}", doubles_text(self.asked(index))));
        let failure = match failure_in(row).map(at_point) {
            Some(failure) if !self.tries.retries() => return Err(Tries::recommended(failure)),
            Some(failure) => Some(failure),
            None => {
                check_count(row, self.answers.objectives).map_err(at_point)?;
                self.answers.objectives = Some(row.len());
                self.answers.values.extend_from_slice(row);
                None
            }
        };
        self.answers.failures.push(failure);
        Ok(())
    }

    fn commit(&mut self) -> Result<()> {
        let Self { doubles, tries, answers, history, .. } = self;
        let (m, mut rest) = (answers.objectives.unwrap_or(0), &answers.values[..]);
        for (place, failure) in answers.failures.drain(..).enumerate() {
            let (point, mut row) = (tries.waiting()[place], &[][..]);
            if let Some(cause) = failure {
                tries.fail(point, cause)?;
            } else {
                (row, rest) = rest.split_at(m);
                doubles.set(point, row);
                tries.succeed(point);
            }
            if let Some(History { points, values }) = history {
                points.extend_from_slice(doubles.points.centre(point));
                values.resize(tries.spent as usize * m - row.len(), f64::NAN);
                values.extend_from_slice(row);
            }
        }
        self.asked.clear();
        self.tries.next_round();
        if self.tries.waiting().is_empty() {
            self.doubles.tell(&mut self.search, &self.tries);
        }
        Ok(())
    }

    /// The number of coordinates, n.
    pub fn dimension(&self) -> usize {
        self.search.tree().partition().n
    }

    /// The number of objectives, m, once the first values have been told.
    pub fn objectives(&self) -> Option<usize> {
        Some(self.doubles.objectives).filter(|&m| m > 0)
    }

    /// The iterations so far, and why the run ended once it has.
    pub fn trace(&self) -> &Trace {
        self.search.trace()
    }

    /// The points and the values of all evaluations, row by row.
    fn told(&self) -> (&[f64], &[f64]) {
        match &self.history {
            Some(History { points, values }) => (points, values),
            None => (self.doubles.points.points(), self.search.tree().values()),
        }
    }

    fn evaluation(&self, place: usize) -> Evaluation<'_> {
        let ((points, values), n, m) = (self.told(), self.dimension(), self.doubles.objectives);
        Evaluation { x: &points[place * n..][..n], f: &values[place * m..][..m] }
    }

    /// Everything that has been told, in order, failures included.
    pub fn evaluations(&self) -> impl ExactSizeIterator<Item = Evaluation<'_>> {
        (0..self.tries.spent as usize).map(|place| self.evaluation(place))
    }

    /// The number of evaluations that have failed.
    pub fn failures(&self) -> u64 {
        self.tries.failures
    }

    /// The non-dominated evaluations so far, oldest first. Of equal vectors the oldest is kept. It takes
    /// O(k log k) for k evaluations and up to three objectives.
    pub fn front(&self) -> Vec<Evaluation<'_>> {
        let Some(m) = self.objectives() else { return Vec::new() };
        if self.failures() == 0 {
            return dominance::filter(self.told().1, m).into_iter().map(|place| self.evaluation(place)).collect();
        }
        let valued: Vec<_> = self.evaluations().filter(|each| !each.f[0].is_nan()).collect();
        let values: Vec<f64> = valued.iter().flat_map(|each| each.f).copied().collect();
        dominance::filter(&values, m).into_iter().map(|place| valued[place]).collect()
    }

    /// An upper bound on the additive ε of the evaluations so far against the true front, if the algorithm's ω
    /// holds and the values are taken as exact. `None` with no ω, with no evaluation, and while a cell has no value.
    /// ω must hold at a centre that failed too. It takes O(k log k).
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
        let Some(m) = self.objectives().filter(|_| self.tries.failed_cells == 0) else { return Ok(None) };
        let Some(omega) = guide::omega(None, &self.algorithm, (self.dimension(), m), given)? else { return Ok(None) };
        let mut gaps = Gaps::new(omega, m);
        gaps.reach(tree.depth())?;
        gaps.take_in(tree.values());
        let mut gap = |point: u32, f: &[f64], depth: u32| match self.tries.moved_within(point) {
            Some(within) => gaps.of_moved(f, depth, within),
            None => gaps.of(f, depth).min(gaps.largest_omega(depth)),
        };
        let rows = (0..).zip(tree.values().chunks_exact(m));
        Ok(Some(rows.filter_map(|(point, f)| Some(gap(point, f, tree.leaf_depth(point)?))).fold(0.0, f64::max)))
    }

    /// A sentence, to be shown to the user, if hmax has kept a coordinate from being cut more than a few times.
    pub fn warning(&self) -> Option<String> {
        self.algorithm.hmax_warning(self.dimension(), self.trace())
    }
}

impl std::fmt::Debug for Optimizer {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Optimizer");
        fields.field("evaluations", &self.tries.spent).field("stop", &self.trace().stop).finish_non_exhaustive()
    }
}

/// Minimises every value of `objective` over the box `domain`, and gives the finished [`Optimizer`].
///
/// It stops at the first value that is not finite, with an error that names the point, unless the algorithm has
/// [`OnFailure::Retry`](crate::OnFailure::Retry). It prints nothing: look at [`Optimizer::warning`] for an hmax that has starved the search.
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
        for index in 0..optimizer.begin_answers() {
            let row = objective(optimizer.asked(index));
            optimizer.take_row(index, row.as_ref())?;
        }
        optimizer.commit()?;
    }
    Ok(optimizer)
}
