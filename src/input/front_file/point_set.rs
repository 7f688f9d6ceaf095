//! A finite set of points whose coordinates are exactly the numbers that were typed.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::measure::dominance::{self, order};
use crate::measure::indicator;
use crate::number::filtered::{Digits, Filtered, Scale, Shortest, TINY, Typed, flush, nearest_double, scaled, widen};
use crate::number::{Interval, Rational, rational};
use crate::{Error, Real, Result};

/// A non-empty list of points, read by a [`FrontReader`](crate::FrontReader) or made from numbers in memory.
///
/// Every objective is minimised: one that is to be maximised is held negated. All
/// results are exact for the numbers as typed. Doubles settle the comparisons that are not close,
/// so the cost is near that of the routines on doubles unless many values or differences tie.
///
/// ```
/// use mosoo::{PointSet, Rounding};
///
/// let set = PointSet::from_doubles(vec![0.1, 700.0, 0.4, 300.0], 2)?;
/// let reference = PointSet::from_texts(&["0", "700", "1/2", "200"], 2)?;
/// assert_eq!(set.additive_epsilon(&reference)?.decimal(30, Rounding::Nearest), "100");
/// assert_eq!(set.normalized_epsilon(&reference)?.decimal(30, Rounding::Nearest), "0.2");
/// # Ok::<(), mosoo::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PointSet {
    objectives: usize,
    /// For each coordinate, the double that [`Typed`] describes, or with no `texts` that of a [`Shortest`].
    pub(super) doubles: Vec<f64>,
    /// The text of each coordinate, followed by a line break.
    texts: String,
    /// The ideal and nadir values of each objective, once they have been needed.
    ranges: OnceLock<Vec<[Rational; 2]>>,
}

impl PointSet {
    pub(super) fn new(objectives: usize) -> Self {
        Self { objectives, doubles: Vec::new(), texts: String::new(), ranges: OnceLock::new() }
    }

    /// One point after another, each with `objectives` values. A double stands for the shortest decimal that
    /// reads back as it, so `0.1` is 1/10.
    ///
    /// # Errors
    ///
    /// If there is no point, the last is not whole, or a value is not finite.
    pub fn from_doubles(values: Vec<f64>, objectives: usize) -> Result<Self> {
        indicator::check_set(&values, objectives)?;
        Ok(Self { doubles: values, ..Self::new(objectives) })
    }

    /// [`PointSet::from_doubles`] in single precision, where `0.1` is 1/10 as well.
    pub fn from_singles(values: &[f32], objectives: usize) -> Result<Self> {
        Self::from_doubles(values.iter().copied().map(widen).collect(), objectives)
    }

    /// [`PointSet::from_doubles`] for numbers written like `3`, `0.21`, `1e-9` or `1/3`.
    pub fn from_texts(values: &[impl AsRef<str>], objectives: usize) -> Result<Self> {
        indicator::check_set(&vec![0.0; values.len()], objectives)?;
        let mut set = Self::new(objectives);
        values.iter().try_for_each(|text| set.push(text.as_ref()))?;
        Ok(set)
    }

    /// The set with the objectives negated whose places, from 0, are in `maximized`.
    pub fn maximize(mut self, maximized: &[usize]) -> Self {
        if maximized.is_empty() {
            return self;
        }
        let flags: Vec<bool> = (0..self.objectives).map(|j| maximized.contains(&j)).collect();
        for (double, &negate) in self.doubles.iter_mut().zip(flags.iter().cycle()) {
            *double = if negate { -*double } else { *double };
        }
        let signed = self.texts.split_inclusive('\n').zip(flags.iter().cycle()).flat_map(|(text, &negate)| {
            [if text.starts_with('-') == negate { "" } else { "-" }, text.strip_prefix('-').unwrap_or(text)]
        });
        Self { texts: signed.collect(), ranges: OnceLock::new(), ..self }
    }

    /// Appends one coordinate, unless the set holds texts.
    pub(super) fn push_double(&mut self, double: f64) -> bool {
        self.doubles.extend(self.texts.is_empty().then_some(double));
        self.texts.is_empty()
    }

    /// Appends one coordinate, if `text` is a number.
    pub(super) fn push(&mut self, text: &str) -> Result<()> {
        if self.texts.is_empty() {
            *self = self.written().into_owned();
        }
        self.doubles.push(nearest_double(text)?);
        self.texts.extend(text.split('\n').chain(["\n"]));
        Ok(())
    }

    /// The points of `sets`, which have the same number of objectives.
    pub(super) fn union(sets: &[Self]) -> Self {
        let (mut union, has_texts) = (Self::new(sets[0].objectives), sets.iter().any(|set| !set.texts.is_empty()));
        for set in sets.iter().map(|set| if has_texts { set.written() } else { Cow::Borrowed(set) }) {
            union.doubles.extend(&set.doubles);
            union.texts.push_str(&set.texts);
        }
        union
    }

    /// Encloses the coordinates of the point number `index`.
    pub(crate) fn enclosure(&self, index: usize) -> Vec<Interval> {
        let enclose = |&x: &f64| Interval::new(x.next_down().min(x - TINY), x.next_up().max(x + TINY));
        self.doubles[index * self.objectives..][..self.objectives].iter().map(enclose).collect()
    }

    /// The number of points, repeated ones included.
    pub fn point_count(&self) -> usize {
        self.doubles.len() / self.objectives
    }

    /// The number of objectives, m.
    pub fn objectives(&self) -> usize {
        self.objectives
    }

    /// The points, in the order of the file.
    pub fn points(&self) -> impl Iterator<Item = Vec<Real>> {
        let mut texts = self.texts.split_terminator('\n');
        self.doubles.chunks(self.objectives).map(move |point| {
            let exact = |&double: &f64| match texts.next() {
                Some(text) => Digits::new(text).value().clone(),
                None => Shortest(double).value().into_owned(),
            };
            point.iter().map(exact).map(Real::from).collect()
        })
    }

    /// The indices of the non-dominated points, as [`nondominated`](crate::nondominated) defines them.
    pub fn nondominated(&self) -> Vec<usize> {
        match self.shortest() {
            Some(points) => dominance::filter(&points, self.objectives),
            None => dominance::filter(&self.typed(&self.digits()), self.objectives),
        }
    }

    /// The least value of each objective.
    pub fn ideal(&self) -> Vec<Real> {
        self.ranges().iter().map(|[ideal, _]| ideal.clone().into()).collect()
    }

    /// The greatest value of each objective among the non-dominated points.
    pub fn nadir(&self) -> Vec<Real> {
        self.ranges().iter().map(|[_, nadir]| nadir.clone().into()).collect()
    }

    /// I(`self`, `reference`), as [`additive_epsilon`](crate::additive_epsilon) defines it.
    ///
    /// # Errors
    ///
    /// If the two sets have different numbers of objectives.
    pub fn additive_epsilon(&self, reference: &Self) -> Result<Real> {
        self.check_objectives(reference)?;
        Ok(self.measure(Some(reference), None))
    }

    /// [`PointSet::additive_epsilon`] once both sets are scaled so that the [`ideal`](PointSet::ideal) point of
    /// `reference` is 0 and its [`nadir`](PointSet::nadir) point is 1 in every objective.
    ///
    /// # Errors
    ///
    /// If the numbers of objectives differ, or the ideal and nadir points agree in some objective.
    pub fn normalized_epsilon(&self, reference: &Self) -> Result<Real> {
        Ok(self.measure(Some(reference), Some(&self.scales(reference)?)))
    }

    /// Ψ, as [`conflict_dimension`](crate::conflict_dimension) defines it.
    pub fn conflict_dimension(&self) -> Real {
        self.measure(None, None)
    }

    /// Ψ once the set is scaled as in [`PointSet::normalized_epsilon`]. `reference` may be the set itself.
    pub fn normalized_conflict_dimension(&self, reference: &Self) -> Result<Real> {
        Ok(self.measure(None, Some(&self.scales(reference)?)))
    }

    fn check_objectives(&self, reference: &Self) -> Result<()> {
        if self.objectives == reference.objectives {
            return Ok(());
        }
        Err(Error::new(format!(
            "the numbers of objectives differ: {} in the set, {} in the reference",
            self.objectives, reference.objectives
        )))
    }

    /// ε and Ψ are made of differences, so the ideal point need not be subtracted.
    fn scales(&self, reference: &Self) -> Result<Vec<Scale>> {
        self.check_objectives(reference)?;
        let scale = |(j, [ideal, nadir]): (usize, &[Rational; 2])| {
            if ideal == nadir {
                let cause = format!("objective {} has no range: the ideal and nadir points agree in it", j + 1);
                let advice = "give a {reference} whose non-dominated points differ in it, or leave out {normalize}";
                return Err(Error::new(cause).about("normalize").advice(advice));
            }
            Ok(Scale::new(rational::add(nadir, &-ideal).recip()))
        };
        reference.ranges().iter().enumerate().map(scale).collect()
    }

    fn ranges(&self) -> &[[Rational; 2]] {
        self.ranges.get_or_init(|| match self.shortest() {
            Some(points) => ranges(&points, self.objectives),
            None => ranges(&self.typed(&self.digits()), self.objectives),
        })
    }

    /// ε against `reference`, or with none Ψ.
    fn measure(&self, reference: Option<&Self>, scales: Option<&[Scale]>) -> Real {
        if self.texts.is_empty() && reference.is_none_or(|reference| reference.texts.is_empty()) {
            let (points, targets) = (self.shortest().unwrap_or_default(), reference.and_then(Self::shortest));
            return measure_scaled(&points, targets.as_deref(), self.objectives, scales);
        }
        let (points, reference) = (self.written(), reference.map(Self::written));
        let (point_digits, digits) = (points.digits(), reference.as_deref().map(Self::digits).unwrap_or_default());
        let targets = reference.as_ref().map(|reference| reference.typed(&digits));
        measure_scaled(&points.typed(&point_digits), targets.as_deref(), self.objectives, scales)
    }

    /// The coordinates, if they were given as doubles.
    fn shortest(&self) -> Option<Vec<Shortest>> {
        self.texts.is_empty().then(|| self.doubles.iter().copied().map(Shortest).collect())
    }

    /// The same set, with texts.
    fn written(&self) -> Cow<'_, Self> {
        let Some(points) = self.shortest() else { return Cow::Borrowed(self) };
        let doubles = self.doubles.iter().copied().map(flush).collect();
        let texts = points.into_iter().map(|value| value.text() + "\n").collect();
        Cow::Owned(Self { doubles, texts, ..Self::new(self.objectives) })
    }

    fn digits(&self) -> Vec<Digits<'_>> {
        let mut digits = Vec::with_capacity(self.doubles.len());
        digits.extend(self.texts.split_terminator('\n').map(Digits::new));
        digits
    }

    fn typed<'a>(&self, digits: &'a [Digits<'a>]) -> Vec<Typed<'a>> {
        self.doubles.iter().zip(digits).map(|(&double, digits)| Typed { double, digits }).collect()
    }
}

/// The least and the greatest value of each objective among the non-dominated points.
fn ranges<T: Filtered>(points: &[T], objectives: usize) -> Vec<[Rational; 2]> {
    let front = dominance::filter(points, objectives);
    let range = |j: usize| {
        let values = || front.iter().map(|index| points[index * objectives + j]);
        [values().min_by(order), values().max_by(order)].map(|end| end.expect("a set has points").value().into_owned())
    };
    (0..objectives).map(range).collect()
}

fn measure_scaled<T: Filtered>(points: &[T], reference: Option<&[T]>, m: usize, scales: Option<&[Scale]>) -> Real {
    let Some(scales) = scales else { return measure(points, reference, m) };
    measure(&scaled(points, scales), reference.map(|targets| scaled(targets, scales)).as_deref(), m)
}

fn measure<T: Filtered>(points: &[T], reference: Option<&[T]>, objectives: usize) -> Real {
    let shift = match reference {
        Some(targets) => indicator::epsilon(points, targets, objectives),
        None => indicator::psi(points, objectives),
    };
    shift.value().into()
}
