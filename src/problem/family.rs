//! The paper's test family, f_j(x) = ‖x − o_j‖^α_j on the unit cube, in its maximum norm or in the Euclidean norm.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{DIMENSION_LIMIT, OBJECTIVE_LIMIT};
use crate::number::{Fault, Interval, Rational, Real, rational};
use crate::words::choice;
use crate::{Error, Result};

/// The most bits in the common denominator of the optima.
const DENOMINATOR_LIMIT: u64 = 400;

choice! {
    /// The norm in which a problem of the test family measures distances.
    Norm {
        /// The largest of the coordinates' differences, as in the paper's experiments.
        Maximum = "inf",
        /// The Euclidean norm. With α = 2 the objectives are quadratic bowls.
        Euclidean = "2",
    }
}

/// A problem of the test family: f_j(x) = ‖x − o_j‖^α_j on [0, 1]^n.
#[derive(Debug, Clone, PartialEq)]
pub struct Family {
    optima: Vec<Vec<Rational>>,
    alpha: Vec<Rational>,
    norm: Norm,
    /// Twice the common denominator of the optima. Distances are counted in its reciprocal.
    unit: BigInt,
}

impl Family {
    /// A problem with one optimum (of n coordinates in [0, 1]) and one exponent (0.01 to 100) per objective.
    pub fn new(optima: Vec<Vec<Rational>>, alpha: Vec<Rational>) -> Result<Self> {
        let n = optima.first().map_or(0, Vec::len);
        if optima.len() != alpha.len() {
            let cause = format!("there are {} optima but {} values of alpha", optima.len(), alpha.len());
            return Err(Error::new(cause).remedy("give one of each per objective"));
        }
        if !(1..=OBJECTIVE_LIMIT).contains(&optima.len()) || !(1..=DIMENSION_LIMIT).contains(&n) {
            let limits = format!("1 to {OBJECTIVE_LIMIT} objectives and 1 to {DIMENSION_LIMIT} coordinates");
            return Err(Error::limit(format!("a problem is limited to {limits}")));
        }
        if optima.iter().any(|optimum| optimum.len() != n) {
            return Err(Error::new("the optima have unequal numbers of coordinates"));
        }
        alpha.iter().try_for_each(|alpha| Self::check_exponent("alpha", alpha))?;
        let mut denominator = BigInt::one();
        for coordinate in optima.iter().flatten() {
            Self::check_coordinate(coordinate)?;
            denominator = denominator.lcm(coordinate.denom());
            if denominator.bits() > DENOMINATOR_LIMIT {
                let cause = "the optima's common denominator is past the limit of 120 digits";
                return Err(Error::limit(cause).remedy("give the optima with fewer digits"));
            }
        }
        Ok(Self { optima, alpha, norm: Norm::Maximum, unit: denominator * 2 })
    }

    /// The same problem in another norm. [`Family::new`] gives the maximum norm.
    ///
    /// ```
    /// use mosoo::{BigRational, Family, Norm};
    ///
    /// let whole = |x: i32| BigRational::from_integer(x.into());
    /// let bowls = Family::new(vec![vec![whole(0); 2], vec![whole(1); 2]], vec![whole(2); 2])?.with_norm(Norm::Euclidean);
    /// assert_eq!(bowls.psi()?.to_f64(), 1.5);
    /// # Ok::<(), mosoo::Error>(())
    /// ```
    pub fn with_norm(self, norm: Norm) -> Self {
        Self { norm, ..self }
    }

    pub(crate) fn check_coordinate(value: &Rational) -> Result<()> {
        if value.is_negative() || *value > Rational::one() {
            let cause = format!("the optimum {} lies outside the unit cube", Real::from(value.clone()).brief(6));
            return Err(Error::new(cause).remedy("give coordinates from 0 to 1"));
        }
        Ok(())
    }

    pub(crate) fn check_exponent(name: &str, value: &Rational) -> Result<()> {
        if *value < rational::ratio(1, 100) || *value > rational::integer(100) || rational::bits(value) > 128 {
            let cause = format!("{name} is {}", Real::from(value.clone()).brief(6));
            return Err(
                Error::new(cause).remedy(format!("{name} must be positive: from 0.01 to 100, in at most 36 digits"))
            );
        }
        Ok(())
    }

    /// The number of coordinates, n.
    pub fn dimension(&self) -> usize {
        self.optima[0].len()
    }

    /// The optimum o_j of each objective.
    pub fn optima(&self) -> &[Vec<Rational>] {
        &self.optima
    }

    /// The exponent α_j of each objective.
    pub fn alpha(&self) -> &[Rational] {
        &self.alpha
    }

    /// The norm of the distances.
    pub fn norm(&self) -> Norm {
        self.norm
    }

    /// Whether distances differ from those of the maximum norm. With one coordinate the two norms are the same.
    pub(crate) fn is_euclidean(&self) -> bool {
        self.norm == Norm::Euclidean && self.dimension() > 1
    }

    /// The objectives in interval arithmetic.
    pub(crate) fn in_intervals(&self) -> impl Fn(&[f64]) -> Option<Vec<Interval>> + Sync {
        let in_doubles =
            |values: &[Rational]| Vec::from_iter(values.iter().map(|x| Real::from(x.clone()).to_interval()));
        let (optima, alpha) = (Vec::from_iter(self.optima.iter().map(|o| in_doubles(o))), in_doubles(&self.alpha));
        move |x| {
            let value = |(optimum, alpha): (&Vec<Interval>, &Interval)| {
                let offsets = optimum.iter().zip(x).map(|(&o, &x)| (Interval::point(x) - o).abs());
                match self.is_euclidean() {
                    true => offsets
                        .fold(Interval::ZERO, |sum, offset| sum + offset.powi(2))
                        .pow(*alpha * Interval::point(0.5)),
                    false => offsets.fold(Interval::ZERO, Interval::max).pow(*alpha),
                }
            };
            optima.iter().zip(&alpha).map(|objective| value(objective).ok()).collect()
        }
    }

    pub(crate) fn objectives(&self) -> usize {
        self.alpha.len()
    }

    pub(crate) fn unit(&self) -> &BigInt {
        &self.unit
    }

    /// ‖o_j − o_k‖∞, whatever the problem's norm.
    pub(crate) fn separation(&self, j: usize, k: usize) -> Rational {
        let gaps = self.optima[j].iter().zip(&self.optima[k]).map(|(a, b)| rational::add(a, &-b).abs());
        gaps.max_by(rational::compare).unwrap_or_else(Rational::zero)
    }

    /// ‖o_j − o_k‖₂², whatever the problem's norm.
    pub(crate) fn squared_distance(&self, j: usize, k: usize) -> Rational {
        let whole = |x: &Rational| &self.unit / x.denom() * x.numer();
        let squares = self.optima[j].iter().zip(&self.optima[k]).map(|(a, b)| (whole(a) - whole(b)).pow(2));
        rational::ratio(squares.sum::<BigInt>(), self.unit.pow(2))
    }

    /// D_jk, the distance between two optima in the problem's norm.
    pub(crate) fn distance(&self, j: usize, k: usize) -> Real {
        if self.is_euclidean() { root(self.squared_distance(j, k)) } else { self.separation(j, k).into() }
    }

    /// U_j, the distance from optimum `j` to the farthest corner of the cube.
    pub(crate) fn farthest(&self, j: usize) -> Real {
        let gaps = self.optima[j].iter().map(|o| (Rational::one() - o).max(o.clone()));
        if self.is_euclidean() { root(gaps.map(|gap| gap.pow(2)).sum()) } else { gaps.max().unwrap_or_default().into() }
    }

    /// The power of a distance that a [`Distance`] holds.
    fn power_held(&self) -> u32 {
        if self.is_euclidean() { 2 } else { 1 }
    }

    /// Whether all objectives have the same optimum, so that the front is one point.
    pub(crate) fn has_one_optimum(&self) -> bool {
        self.optima.iter().all(|optimum| *optimum == self.optima[0])
    }

    /// The distances from each optimum to all of them, row by row: the points f(x*_j).
    pub(crate) fn extremes(&self) -> Vec<Distance> {
        let pairs = (0..self.objectives()).flat_map(|j| (0..self.objectives()).map(move |k| (j, k)));
        let distance = |(j, k)| {
            let held = if self.is_euclidean() { self.squared_distance(j, k) } else { self.separation(j, k) };
            let numerator = (held.numer() * self.unit.pow(self.power_held()) / held.denom()).into_parts().1;
            Distance { near: self.distance(j, k).to_f64(), numerator, cuts: 0, base: 2 }
        };
        pairs.map(distance).collect()
    }

    /// f_j at this distance from its optimum.
    pub(crate) fn value(&self, j: usize, distance: &Distance) -> Result<Real, Fault> {
        let alpha = Real::from(self.alpha[j].clone()) * Real::ratio(1, self.power_held());
        let whole = Real::ratio(distance.numerator.clone(), self.unit.pow(self.power_held())).pow(&alpha)?;
        Ok(whole * Real::from(distance.base).pow(&-(alpha * Real::from(distance.cuts)))?)
    }
}

fn root(square: Rational) -> Real {
    Real::from(square).sqrt().expect("a sum of squares has a root")
}

/// An exact distance to an optimum: `numerator / base^cuts`, in the family's unit. In the Euclidean norm that is the square
/// of the distance, in the square of the unit.
///
/// x ↦ x^α is increasing, so distances are ordered as the objective's values are, with no power taken.
#[derive(Debug, Clone)]
pub(crate) struct Distance {
    /// The distance itself to within four roundings, or NaN if that is beyond a double.
    pub near: f64,
    pub numerator: BigUint,
    pub cuts: u32,
    pub base: u32,
}

impl Distance {
    /// A factor that separates two values of `near` by more than their errors.
    pub const MARGIN: f64 = 1.0 + 1e-14;

    /// An enclosure in doubles. No distance in the cube exceeds √n.
    pub fn to_interval(&self) -> Interval {
        let cube = Interval::new(0.0, (DIMENSION_LIMIT.isqrt() + 1) as f64);
        if self.near.is_nan() { cube } else { Interval::around(self.near).meet(cube) }
    }

    #[cold]
    fn compare_exactly(&self, other: &Self) -> Ordering {
        match self.cuts.cmp(&other.cuts) {
            Ordering::Equal => self.numerator.cmp(&other.numerator),
            Ordering::Less => {
                (&self.numerator * BigUint::from(other.base).pow(other.cuts - self.cuts)).cmp(&other.numerator)
            }
            Ordering::Greater => other.compare_exactly(self).reverse(),
        }
    }
}

impl Ord for Distance {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.near * Self::MARGIN < other.near {
            Ordering::Less
        } else if other.near * Self::MARGIN < self.near {
            Ordering::Greater
        } else {
            self.compare_exactly(other)
        }
    }
}

impl PartialOrd for Distance {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Distance {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Distance {}
