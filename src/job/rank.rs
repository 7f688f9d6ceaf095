//! One order on enclosures, the ranks that follow from it, and the best bound.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::measure::enclosed::tight;
use crate::number::Real;
use crate::theory::{Guarantee, Limits};

/// Two values that still agree at so many bits are not told apart.
const PRECISION: u64 = 256;

/// The order of two values where it is certain. Enclosures that overlap are level, and a missing value is the worst.
pub(crate) fn order(a: Option<&Real>, b: Option<&Real>) -> Ordering {
    match a.zip(b) {
        Some((a, b)) => a.compare_within(b, PRECISION).unwrap_or(Ordering::Equal),
        None => a.is_none().cmp(&b.is_none()),
    }
}

/// The number that a bound can be quoted as: the bound itself, or the upper end of its range.
pub(crate) fn upper_end(bound: &Real) -> Real {
    (!bound.converges()).then(|| Real::from_f64(tight(bound).hi())).flatten().unwrap_or_else(|| bound.clone())
}

/// What choices are ranked by. Less is better.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Criterion {
    ProvedEpsilon,
    BoundOnEpsilon,
    BoundOnLoss,
    Epsilon,
    Loss,
}

/// Why a promise ranks after every one with less doubt, whatever its size.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    #[default]
    None,
    Unproved,
    /// It is violated on the run, or a hypothesis fails.
    Flawed,
}

/// What one choice is ranked by on one instance.
#[derive(Debug, Clone)]
pub(crate) struct Score {
    pub doubt: Doubt,
    /// The value of the main criterion, and of the one that breaks a tie.
    pub values: [Option<Real>; 2],
}

/// A rank from 1 on one instance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Place {
    pub before_tie_break: usize,
    pub rank: usize,
}

/// For each item, 1 more than the number of those that certainly come before it. So the items of one rank are level.
fn ranks_by<T>(items: &[T], order: impl Fn(&T, &T) -> Ordering) -> Vec<usize> {
    items.iter().map(|item| 1 + items.iter().filter(|other| order(other, item).is_lt()).count()).collect()
}

/// The place of each of the choices on one instance.
///
/// A tie is broken only within a rank. Overlapping is not transitive, so breaking it pair by pair could leave nobody first.
pub(crate) fn places(scores: &[Score]) -> Vec<Place> {
    let by = |criterion: usize, a: &Score, b: &Score| order(a.values[criterion].as_ref(), b.values[criterion].as_ref());
    let main = ranks_by(scores, |a, b| a.doubt.cmp(&b.doubt).then_with(|| by(0, a, b)));
    let ranked: Vec<_> = main.iter().zip(scores).collect();
    let ranks = ranks_by(&ranked, |(a, x), (b, y)| a.cmp(b).then_with(|| by(1, x, y)));
    main.iter().zip(ranks).map(|(&before_tie_break, rank)| Place { before_tie_break, rank }).collect()
}

/// Choices that are ranked on each instance, and then by the sum of those ranks.
#[derive(Debug, Clone)]
pub(crate) struct Ranking {
    /// The main criterion, and the one that breaks a tie.
    pub criteria: [Criterion; 2],
    /// For each instance, the score of each choice.
    pub scores: Vec<Vec<Score>>,
    /// For each instance, the place of each choice.
    pub places: Vec<Vec<Place>>,
    /// The rank of each choice over all instances.
    pub ranks: Vec<usize>,
}

impl Ranking {
    pub fn new(criteria: [Criterion; 2], scores: Vec<Vec<Score>>) -> Self {
        let places: Vec<_> = scores.iter().map(|scores| places(scores)).collect();
        let sum = |choice: usize| places.iter().map(|places| places[choice].rank).sum();
        let sums: Vec<usize> = (0..scores.first().map_or(0, Vec::len)).map(sum).collect();
        Self { criteria, ranks: ranks_by(&sums, usize::cmp), scores, places }
    }

    /// The numbers of the choices, the best first.
    pub fn in_order(&self) -> Vec<usize> {
        let mut choices: Vec<usize> = (0..self.ranks.len()).collect();
        choices.sort_by_key(|&choice| self.ranks[choice]);
        choices
    }
}

/// The best that some models say of one run by some iteration.
#[derive(Debug, Clone)]
pub(crate) struct BestBound {
    /// The place in the study of the model that gives the bound on ε, or with no such bound that on the loss.
    pub model: usize,
    pub guarantee: Guarantee,
    /// That model's ĥ.
    pub depth: BigInt,
    pub epsilon: Option<Real>,
    /// A bound on every loss. No loss exceeds ε (Lemma 2), so this never exceeds `epsilon`.
    pub loss: Option<Real>,
}

/// 0 for what is proved, 1 for what is assumed, and 2 for a claim with no guarantee.
pub(crate) fn unreliability(guarantee: &Guarantee) -> u8 {
    u8::from(*guarantee != Guarantee::Proved) + u8::from(*guarantee == Guarantee::None)
}

fn lesser(a: Option<Real>, b: Option<Real>) -> Option<Real> {
    if order(b.as_ref(), a.as_ref()).is_lt() { b } else { a }
}

impl BestBound {
    /// What the study's model number `model` says alone.
    pub fn new(model: usize, guarantee: Guarantee, limits: &Limits) -> Self {
        let epsilon = limits.epsilon.as_ref().map(upper_end);
        let loss = lesser(Real::largest(&limits.loss).as_ref().map(upper_end), epsilon.clone());
        Self { model, guarantee, depth: limits.depth.clone(), epsilon, loss }
    }

    /// The better of the two: the more reliable, then the lower on ε, then on the loss, and of equals `later`.
    ///
    /// No measure ever rises, so the two may be from different iterations. The result is then about the later one.
    pub fn or(self, later: Self) -> Self {
        let by_reliability = unreliability(&self.guarantee).cmp(&unreliability(&later.guarantee));
        let by_size = || {
            order(self.epsilon.as_ref(), later.epsilon.as_ref())
                .then_with(|| order(self.loss.as_ref(), later.loss.as_ref()))
        };
        let (best, other) = if by_reliability.then_with(by_size).is_lt() { (self, later) } else { (later, self) };
        let rests_on_the_same = best.guarantee == other.guarantee && best.guarantee != Guarantee::None;
        Self { loss: lesser(best.loss, other.loss.filter(|_| rests_on_the_same)), ..best }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range(lo: i32, hi: i32) -> Option<Real> {
        Some(Real::between(lo.into(), hi.into()))
    }

    fn score(main: Option<Real>, second: i32) -> Score {
        Score { doubt: Doubt::None, values: [main, Some(second.into())] }
    }

    fn ranks(scores: &[Score]) -> Vec<(usize, usize)> {
        places(scores).iter().map(|place| (place.before_tie_break, place.rank)).collect()
    }

    #[test]
    fn a_chain_of_overlaps_still_has_a_first() {
        // Pair by pair, the third would beat the second, the second the first, and the first the third.
        let chain = [score(range(1, 3), 9), score(range(2, 5), 8), score(range(4, 6), 7)];
        assert_eq!(ranks(&chain), [(1, 2), (1, 1), (2, 3)]);
    }

    #[test]
    fn doubt_comes_before_size_and_a_missing_value_is_the_worst() {
        let doubtful = |doubt| Score { doubt, ..score(range(0, 0), 0) };
        let scores = [doubtful(Doubt::Flawed), doubtful(Doubt::Unproved), score(None, 0), score(range(7, 7), 0)];
        assert_eq!(ranks(&scores), [(4, 4), (3, 3), (2, 2), (1, 1)]);
    }

    #[test]
    fn choices_go_by_the_sum_of_their_ranks() {
        let instance = |values: [i32; 3]| values.map(|value| score(range(value, value), 0)).to_vec();
        let ranking = Ranking::new([Criterion::Epsilon; 2], vec![instance([3, 1, 2]), instance([3, 2, 1])]);
        assert_eq!((ranking.in_order(), ranking.ranks), (vec![1, 2, 0], vec![3, 1, 1]));
    }

    #[test]
    fn the_best_bound_is_the_most_reliable_and_then_the_least() {
        let bound = |model, guarantee, loss: i32, epsilon| {
            BestBound::new(model, guarantee, &Limits { depth: 0.into(), loss: vec![0.into(), loss.into()], epsilon })
        };
        let read = |best: BestBound| (best.model, format!("{:?} {:?}", best.loss.unwrap(), best.epsilon.unwrap()));
        let (proved, assumed) = (|| Guarantee::Proved, || Guarantee::Assumed(Vec::new()));
        let both_ways = |a: BestBound, b: BestBound| [a.clone().or(b.clone()), b.or(a)].map(read);
        let is = |model, text: &str| [(model, text.to_owned()), (model, text.to_owned())];
        assert_eq!(read(bound(0, proved(), 9, range(1, 4))), (0, "4 4".to_owned()));
        assert_eq!(both_ways(bound(0, proved(), 2, range(9, 9)), bound(1, proved(), 3, range(5, 5))), is(1, "2 5"));
        assert_eq!(both_ways(bound(0, proved(), 3, range(5, 5)), bound(1, proved(), 2, range(5, 5))), is(1, "2 5"));
        assert_eq!(both_ways(bound(0, proved(), 8, range(9, 9)), bound(1, assumed(), 1, range(1, 1))), is(0, "8 9"));
        let claim = |model, loss, epsilon| bound(model, Guarantee::None, loss, range(epsilon, epsilon));
        assert_eq!(both_ways(bound(0, assumed(), 8, range(9, 9)), claim(1, 1, 1)), is(0, "8 9"));
        assert_eq!(both_ways(claim(0, 2, 9), claim(1, 3, 5)), is(1, "3 5"));
        assert_eq!(claim(0, 1, 1).or(claim(1, 1, 1)).model, 1);
    }
}
