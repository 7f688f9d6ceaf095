//! The cells that are listed for a rank, against a list of all cells.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::*;
use crate::number::{Rational, rational};
use crate::search::Algorithm;

/// Random settings on the square with `m` optima, each with a depth. Every other pair of optima is on a diagonal.
fn cases(m: usize, count: usize) -> impl Iterator<Item = (Setting, Level, u32)> {
    let mut rng = Rng::seed_from_u64(6);
    (0..count).map(move |case| {
        let (parts, depth) = ([3, 4, 7, 10][rng.random_range(0..4)], rng.random_range(0..6));
        let k = if depth < 4 { [3, 5, 7][case % 3] } else { 3 };
        let mut optimum = || {
            let [x, y] = [(); 2].map(|()| rng.random_range(0..=parts));
            let y = if m == 2 && case % 2 == 0 { [x, parts - x][case / 2 % 2] } else { y };
            vec![rational::ratio(x, parts), rational::ratio(y, parts)]
        };
        let family = Family::new((0..m).map(|_| optimum()).collect(), vec![rational::integer(1); m]).unwrap();
        let setting = Setting::of_family(&Algorithm::default().with_k(k).unwrap(), &family).unwrap();
        let level = Level::new(&family, setting.partition, depth);
        (setting, level, depth)
    })
}

/// The points of the square that lie `step` apart along each coordinate, from 0, or from half a step if `is_centres`.
fn square(level: &Level, step: impl Fn(usize) -> BigInt, is_centres: bool) -> Vec<Point> {
    let along = |i: usize| {
        let first = if is_centres { step(i) / 2 } else { BigInt::ZERO };
        let places = std::iter::successors(Some(first), |place| Some(place + step(i)));
        places.take_while(|place| *place <= level.side).collect::<Vec<_>>()
    };
    along(0).iter().flat_map(|x| along(1).into_iter().map(|y| vec![x.clone(), y])).collect()
}

fn centres(level: &Level) -> Vec<Point> {
    square(level, |i| level.widths[i].clone(), true)
}

/// The shares of the way between two optima at which a face is met, with 0 and 1.
fn crossings(level: &Level) -> Vec<Rational> {
    let (from, to) = (&level.optima[0], &level.optima[1]);
    let mut shares = BTreeSet::from([0, 1].map(rational::integer));
    for corner in square(level, |i| level.widths[i].clone(), false) {
        let moving = (0..2).filter(|&i| from[i] != to[i]);
        shares.extend(moving.map(|i| Rational::new(&corner[i] - &from[i], &to[i] - &from[i])));
    }
    shares.range(rational::integer(0)..=rational::integer(1)).cloned().collect()
}

fn between_crossings(level: &Level) -> Vec<Rational> {
    crossings(level).windows(2).map(|pair| (&pair[0] + &pair[1]) / BigInt::from(2)).collect()
}

#[test]
fn the_rank_on_a_segment_is_the_largest_of_the_cells_that_it_crosses() {
    for (setting, level, depth) in cases(2, 300) {
        let (from, to) = (&level.optima[0], &level.optima[1]);
        let cell = |share: &Rational| -> Point {
            let centre = |(i, width): (usize, &BigInt)| {
                let place = rational::floor(&(share * (&to[i] - &from[i]))) + &from[i];
                place.min(&level.side - 1) / width * width + width / 2
            };
            level.widths.iter().enumerate().map(centre).collect()
        };
        let cells: Vec<Point> = between_crossings(&level).iter().map(cell).collect();
        assert_eq!(level.crossed(from, to, &level.side).unwrap(), cells, "from {from:?} to {to:?}");
        let most = cells.iter().map(|centre| level.no_worse(centre, &[from, to])).max().unwrap();
        assert_eq!(ranks(&setting).unwrap().at(depth).unwrap(), most, "from {from:?} to {to:?} at depth {depth}");
    }
}

#[test]
fn no_choice_of_points_for_the_front_has_ranks_below_the_lower_bound() {
    let mut attained = 0;
    for (setting, level, depth) in cases(2, 80) {
        let (ends, centres) = ([&level.optima[0], &level.optima[1]], centres(&level));
        // The best of the cells that hold a point at this share of the way from one optimum, and the rest from the other.
        let best = |share: &Rational| {
            let reaches = [share.clone(), rational::integer(1) - share].map(|share| share * distance(ends[0], ends[1]));
            let holds_one = |centre: &&Point| {
                let meets = |i: usize, (end, reach): (&&Point, &Rational)| {
                    Rational::from((&centre[i] - &end[i]).abs() - &level.widths[i] / 2) <= *reach
                };
                (0..2).all(|i| ends.iter().zip(&reaches).all(|ball| meets(i, ball)))
            };
            centres.iter().filter(holds_one).map(|centre| level.no_worse(centre, &ends)).min().unwrap()
        };
        let shares = [between_crossings(&level), [0, 1, 2].map(|halves| rational::ratio(halves, 2)).into()].concat();
        let (least, claimed) =
            (shares.iter().map(best).max().unwrap(), ranks(&setting).unwrap().at_least(depth).unwrap());
        assert!(claimed <= least, "{ends:?} at depth {depth}: {claimed} against {least}");
        attained += usize::from(claimed == least && least > BigInt::one());
    }
    assert!(attained >= 10, "the bound was attained only {attained} times");
}

#[test]
fn every_cell_with_a_pareto_optimal_point_is_listed_and_few_others() {
    let (mut needed, mut listed) = (0, 0);
    for (_, level, _) in cases(3, 30) {
        let cells = level.near_the_pareto_set().unwrap();
        let is_optimal = |x: &Point| {
            let is_between = |a: &Point, b: &Point| distance(x, a) + distance(x, b) == distance(a, b);
            level.optima.iter().all(|a| level.optima.iter().any(|b| is_between(a, b)))
        };
        let points = square(&level, |i| &level.widths[i] / 2, false);
        let points: Vec<_> = points.into_iter().filter(is_optimal).chain(level.optima.clone()).collect();
        let holds = |centre: &Point, x: &Point| (0..2).all(|i| (&centre[i] - &x[i]).abs() * 2 <= level.widths[i]);
        let mut all = centres(&level);
        assert!(cells.iter().all(|cell| all.contains(cell)));
        all.retain(|centre| points.iter().any(|x| holds(centre, x)));
        assert!(all.iter().all(|centre| cells.contains(centre)), "{:?}", level.optima);
        (needed, listed) = (needed + all.len(), listed + cells.len());
    }
    assert!(listed <= 2 * needed, "{listed} cells were listed, for {needed}");
}
