//! Runs any problem through the search, and shows an observer the state after every iteration.

pub(super) mod guide;
pub(crate) mod optimizer;

use std::cmp::Ordering;
use std::ops::Range;

use super::Meter;
use crate::measure::dominance;
use crate::measure::enclosed::tight;
use crate::number::{Fault, Interval, Real};
use crate::problem::{Distance, Evaluator, Family, Formulas, Problem};
use crate::search::{Algorithm, Centres, Doubles, Offsets, Ranked, Ranking, Search, Spot, Stop, Trace, Tries, Value};
use crate::{Error, Result};

/// The most offsets from an optimum that a run on the test family may have to store.
const OFFSET_LIMIT: u64 = 200_000_000;

/// What gives values in doubles.
enum Objective<'a> {
    Formulas(&'a Formulas),
    Program(Box<Evaluator<'a>>),
}

/// The search, in the arithmetic of its problem.
enum Engine<'a> {
    Family {
        search: Search<Distance>,
        family: &'a Family,
        offsets: Offsets,
    },
    /// `narrows` is set for a method that uses the sizes of values, and not only their order. Their enclosures are then
    /// worked out at higher precision, so that cancellation does not widen them.
    Exact {
        search: Search<Ranked>,
        formulas: &'a Formulas,
        rankings: Vec<Ranking>,
        narrows: bool,
    },
    Double {
        search: Search<f64>,
        objective: Objective<'a>,
        doubles: Doubles,
    },
}

/// Evaluates `$body` with `$search` bound to the search, whichever its type.
macro_rules! with_search {
    ($engine:expr, $search:ident => $body:expr) => {
        match $engine {
            Engine::Family { search: $search, .. } => $body,
            Engine::Exact { search: $search, .. } => $body,
            Engine::Double { search: $search, .. } => $body,
        }
    };
}

/// A run between two iterations. Points are numbered by age.
pub(crate) struct State<'a> {
    engine: Engine<'a>,
    centres: Centres,
    tries: Tries,
    first_new: u32,
}

/// Runs `problem` to its end, and advances `meter` by the budget.
///
/// `observe` is called after the root (t = 0) and after every iteration, idle ones included, but not before some
/// point has a value. It ends the run by returning a reason.
pub(crate) fn drive<'a>(
    problem: &'a Problem,
    algorithm: &Algorithm,
    meter: &'a Meter,
    mut observe: impl FnMut(&State) -> Result<Option<Stop>>,
) -> Result<State<'a>> {
    let mut state = State::new(problem, algorithm, meter)?;
    let mut reported = 0;
    while state.step(meter)? {
        if !state.tries.has_no_value()
            && let Some(stop) = observe(&state)?
        {
            with_search!(&mut state.engine, search => search.halt(stop));
        }
        let evaluations = u64::from(state.evaluations());
        if evaluations >= reported + (algorithm.budget / 1000).min(512) || state.t() % 512 == 511 {
            meter.advance(evaluations - std::mem::replace(&mut reported, evaluations))?;
        }
    }
    state.tries.check(true)?;
    if let Engine::Double { objective: Objective::Program(evaluator), .. } = &mut state.engine {
        evaluator.finish()?;
    }
    meter.advance(algorithm.budget - reported)?;
    Ok(state)
}

/// Carries out every round of an iteration. `evaluate` gives the cause of a failure as its inner error.
fn try_all(tries: &mut Tries, mut evaluate: impl FnMut(u32, Spot) -> Result<Result<()>>) -> Result<()> {
    while !tries.waiting().is_empty() {
        for place in 0..tries.waiting().len() {
            let point = tries.waiting()[place];
            match evaluate(point, tries.spot())? {
                Ok(()) => tries.succeed(point),
                Err(cause) => tries.fail(point, cause).and_then(|()| tries.check(false))?,
            }
        }
        tries.next_round();
    }
    Ok(())
}

/// Refuses a run that is past a limit on its size.
pub(super) fn check_size(problem: &Problem, algorithm: &Algorithm) -> Result<()> {
    let n = problem.domain().dimension();
    algorithm.check_storage(n)?;
    let Problem::Family(family) = problem else { return Ok(()) };
    let most = OFFSET_LIMIT / (n * family.objectives()) as u64;
    if algorithm.budget > most {
        let cause = format!("the budget times n times m is past the limit of {OFFSET_LIMIT}");
        return Err(Error::limit(cause).remedy(format!("lower the budget to {most}")));
    }
    Ok(())
}

impl Family {
    /// Runs the search alone, in exact arithmetic, and gives its record.
    pub fn search(&self, algorithm: &Algorithm) -> Result<Trace> {
        let mut search = Search::new(algorithm, self.dimension(), guide::of_distances(self, algorithm)?)?;
        let (mut offsets, mut batch) = (Offsets::new(self, search.tree().partition()), Vec::new());
        while let Some(probes) = search.ask()? {
            offsets.evaluate(probes, &mut batch);
            search.tell(batch.drain(..));
        }
        Ok(search.into_trace())
    }
}

impl<'a> State<'a> {
    fn new(problem: &'a Problem, algorithm: &Algorithm, meter: &Meter) -> Result<Self> {
        check_size(problem, algorithm)?;
        let domain = problem.domain();
        let (n, partition) = (domain.dimension(), algorithm.partition(domain.dimension())?);
        let tries = Tries::new(algorithm, partition);
        let engine = match problem {
            Problem::Family(family) => {
                let search = Search::new(algorithm, n, guide::of_distances(family, algorithm)?)?;
                Engine::Family { search, family, offsets: Offsets::new(family, partition) }
            }
            Problem::Formulas(formulas) if formulas.double => Engine::Double {
                search: Search::new(algorithm, n, guide::of_doubles(Some(problem), algorithm, n)?)?,
                doubles: Doubles::new(&domain, partition)?,
                objective: Objective::Formulas(formulas),
            },
            Problem::Formulas(formulas) => {
                let rankings = formulas.objectives.iter().map(|_| Ranking::new(formulas.objectives.len())).collect();
                Engine::Exact {
                    search: Search::new(algorithm, n, guide::of_reals(problem, algorithm, n)?)?,
                    formulas,
                    rankings,
                    narrows: algorithm.method.needs_omega(),
                }
            }
            Problem::Program(program) => Engine::Double {
                search: Search::new(algorithm, n, guide::of_doubles(Some(problem), algorithm, n)?)?,
                doubles: Doubles::new(&domain, partition)?,
                objective: Objective::Program(
                    Evaluator::new(program, meter.options.log_for(program)?, tries.retries())?.into(),
                ),
            },
        };
        Ok(Self { engine, centres: Centres::new(&domain, partition), tries, first_new: 0 })
    }

    /// Carries out the next iteration. False once the run has ended.
    fn step(&mut self, meter: &Meter) -> Result<bool> {
        let first = self.evaluations();
        let Some(probes) = with_search!(&mut self.engine, search => search.ask()?) else { return Ok(false) };
        self.centres.extend(probes);
        self.first_new = first;
        self.tries.begin(first, probes);
        let (new_points, tries) = (first..first + probes.len() as u32, &mut self.tries);
        match &mut self.engine {
            Engine::Family { search, offsets, .. } => {
                let mut batch = Vec::new();
                offsets.evaluate(self.centres.origins_from(first), &mut batch);
                search.tell(batch);
            }
            Engine::Exact { search, formulas, rankings, narrows } => {
                let (mut batch, mut row) = (Vec::new(), Vec::new());
                if tries.retries() {
                    // Points are ranked in order of age, so their places are settled first.
                    try_all(tries, |point, spot| {
                        self.centres.shift(point, spot);
                        meter
                            .advance(0)
                            .map(|()| formulas.evaluate_exactly(&self.centres.place(point), &mut Vec::new()))
                    })?;
                }
                for point in new_points {
                    if tries.has_value(point) {
                        formulas.evaluate_exactly(&self.centres.place(point), &mut row).map_err(Tries::recommended)?;
                    } else {
                        batch.extend(rankings.iter_mut().map(Ranking::rank_failure));
                    }
                    for ((value, ranking), objective) in row.drain(..).zip(&mut *rankings).zip(&formulas.objectives) {
                        let in_doubles = if *narrows { tight(&value) } else { value.to_interval() };
                        batch.push(
                            ranking.rank(&value, in_doubles, |other| objective.evaluate(&self.centres.place(other)))?,
                        );
                    }
                    if point % 64 == 0 {
                        meter.advance(0)?;
                    }
                }
                search.tell_tried(batch, tries, Ranked::as_failure);
                search.record_unproved_ties(rankings.iter().map(|ranking| ranking.unproved_ties).sum());
            }
            Engine::Double { search, objective, doubles } => {
                let mut row = Vec::new();
                doubles.begin(first, self.centres.origins_from(first));
                try_all(tries, |point, spot| {
                    let x = doubles.place(point, spot);
                    row.clear();
                    let outcome = match objective {
                        Objective::Formulas(formulas) => formulas.evaluate_in_doubles(x, &mut row),
                        Objective::Program(evaluator) => {
                            evaluator.evaluate(x, &|| meter.advance(0))?.map(|values| row = values)
                        }
                    };
                    Ok(outcome.map(|()| doubles.set(point, &row)))
                })?;
                doubles.tell(search, tries);
            }
        }
        Ok(true)
    }

    pub fn trace(&self) -> &Trace {
        with_search!(&self.engine, search => search.trace())
    }

    pub fn into_trace(self) -> Trace {
        with_search!(self.engine, search => search.into_trace())
    }

    /// The number of iterations so far.
    pub fn t(&self) -> u64 {
        self.trace().iterations.len() as u64
    }

    pub fn objectives(&self) -> usize {
        with_search!(&self.engine, search => search.tree().objectives())
    }

    /// The number of points. A point that failed has taken more than one evaluation.
    pub fn evaluations(&self) -> u32 {
        with_search!(&self.engine, search => search.tree().evaluations() as u32)
    }

    /// The points that the latest iteration evaluated.
    pub fn new_points(&self) -> Range<u32> {
        self.first_new..self.evaluations()
    }

    /// Which points have failed or been moved.
    pub fn tries(&self) -> &Tries {
        &self.tries
    }

    /// Q: the points whose cells the latest iteration expanded, oldest first.
    pub fn expanded(&self) -> &[u32] {
        with_search!(&self.engine, search => search.expanded())
    }

    /// V after the latest iteration, in lexicographic order.
    pub fn kept(&self) -> &[u32] {
        with_search!(&self.engine, search => search.kept())
    }

    /// The depth of the leaf around `point`. For even K an expanded point has none.
    pub fn leaf_depth(&self, point: u32) -> Option<u32> {
        with_search!(&self.engine, search => search.tree().leaf_depth(point))
    }

    /// The exact centres and cells.
    pub fn centres(&self) -> &Centres {
        &self.centres
    }

    /// Where `point` was evaluated: at its centre unless that failed, and in doubles after rounding.
    pub fn coordinates(&self, point: u32) -> Vec<Real> {
        match &self.engine {
            Engine::Double { doubles, .. } => {
                doubles.points.centre(point).iter().filter_map(|&x| Real::from_f64(x)).collect()
            }
            _ => self.centres.place(point),
        }
    }

    /// For an outside program: the number of points that it has been given.
    pub fn calls(&self) -> Option<u64> {
        let Engine::Double { objective: Objective::Program(evaluator), .. } = &self.engine else { return None };
        Some(evaluator.calls)
    }

    /// The order in which the search holds two points in objective `j`.
    pub fn order(&self, j: usize, a: u32, b: u32) -> Ordering {
        with_search!(&self.engine, search => search.tree().value(a, j).order(search.tree().value(b, j)))
    }

    fn index(&self, point: u32, j: usize) -> usize {
        point as usize * self.objectives() + j
    }

    /// f_j at `point`. In doubles it is the exact value of the double, and an exact formula is evaluated again.
    pub fn value(&self, point: u32, j: usize) -> Result<Real, Fault> {
        match &self.engine {
            _ if !self.tries.has_value(point) => Err(Fault::Undefined),
            Engine::Family { search, family, .. } => family.value(j, search.tree().value(point, j)),
            Engine::Exact { formulas, .. } => formulas.objectives[j].evaluate(&self.centres.place(point)),
            Engine::Double { search, .. } => Real::from_f64(*search.tree().value(point, j)).ok_or(Fault::Undefined),
        }
    }

    /// An enclosure of [`State::value`] in doubles.
    pub fn to_interval(&self, point: u32, j: usize) -> Result<Interval, Fault> {
        match &self.engine {
            _ if !self.tries.has_value(point) => Err(Fault::Undefined),
            Engine::Family { .. } => Ok(self.value(point, j)?.to_interval()),
            Engine::Exact { search, .. } => Ok(search.tree().value(point, j).to_interval()),
            Engine::Double { search, .. } => Ok(Interval::point(*search.tree().value(point, j))),
        }
    }

    /// The largest gap between values that the search treated as equal without proof.
    pub fn widest_tie(&self) -> f64 {
        let Engine::Exact { rankings, .. } = &self.engine else { return 0.0 };
        rankings.iter().map(|ranking| ranking.widest_tie).fold(0.0, f64::max)
    }

    /// For the test family: all distances, row by row, and the offsets.
    pub fn distances(&self) -> Option<(&[Distance], &Offsets)> {
        if let Engine::Family { search, offsets, .. } = &self.engine {
            Some((search.tree().values(), offsets))
        } else {
            None
        }
    }

    /// For a run in doubles: all coordinates, and all values as the search holds them, row by row.
    pub fn doubles(&self) -> Option<(&[f64], &[f64])> {
        let Engine::Double { search, doubles, .. } = &self.engine else { return None };
        Some((doubles.points.points(), search.tree().values()))
    }

    /// The non-dominated points, oldest first. Of equal vectors the oldest is kept.
    pub fn front(&self) -> Vec<u32> {
        let front = match self.doubles().filter(|_| self.tries.failures == 0) {
            Some((_, values)) => dominance::filter(values, self.objectives()),
            None => dominance::filter(&self.ranks(), self.objectives()),
        };
        front.into_iter().map(|point| point as u32).collect()
    }

    /// Every value replaced by its place among the distinct values of its objective.
    fn ranks(&self) -> Vec<u32> {
        let mut ranks = vec![0; self.index(self.evaluations(), 0)];
        let mut points: Vec<u32> = (0..self.evaluations()).collect();
        for j in 0..self.objectives() {
            points.sort_by(|&a, &b| self.order(j, a, b));
            for pair in points.windows(2) {
                let step = u32::from(self.order(j, pair[0], pair[1]).is_ne());
                ranks[self.index(pair[1], j)] = ranks[self.index(pair[0], j)] + step;
            }
        }
        ranks
    }
}
