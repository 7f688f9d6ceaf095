//! The ranks, the schedule and the walk against their definitions.

use num_traits::Signed;

use super::*;
use crate::number::Rational;
use crate::problem::Norm;
use crate::search::Start;
use naive::{naive_schedule, naive_walk};

#[path = "../../../tests/main/sharp_rule/naive.rs"]
mod naive;

type Point = Vec<Rational>;

/// R_depth + 1 for each of the `points`, by listing every cell. A point on a face has several cells to choose from, and
/// takes the best.
fn naive_counts(setting: &Setting, points: &[Point], depth: u32) -> Vec<usize> {
    let (optima, partition) = (setting.family.as_ref().unwrap().optima(), setting.partition);
    let cells = |i| partition.k.pow(partition.cuts(depth, i));
    let extend = |centres: Vec<Point>, i| {
        let along = || (0..cells(i)).map(move |index| rational::ratio(2 * index + 1, 2 * cells(i)));
        centres.iter().flat_map(|x| along().map(|next| [&x[..], &[next]].concat())).collect()
    };
    let centres = (0..partition.n).fold(vec![Vec::new()], extend);
    let distances = |x: &Point| -> Point {
        optima.iter().map(|o| o.iter().zip(x).map(|(o, x)| (o - x).abs()).max().unwrap()).collect()
    };
    let values: Vec<Point> = centres.iter().map(distances).collect();
    let count = |x: &Point| {
        let holds =
            |centre: &Point| (0..x.len()).all(|i| (&centre[i] - &x[i]).abs() <= rational::ratio(1, 2 * cells(i)));
        let no_worse = |own: &Point| values.iter().filter(|other| other.iter().zip(own).all(|(a, b)| a <= b)).count();
        centres.iter().zip(&values).filter(|(centre, _)| holds(centre)).map(|(_, own)| no_worse(own)).min().unwrap()
    };
    points.iter().map(count).collect()
}

fn counts(setting: &Setting, depths: std::ops::Range<u32>) -> Vec<u32> {
    let count = ranks::ranks(setting).unwrap();
    depths.map(|depth| count.at(depth).unwrap().try_into().unwrap()).collect()
}

fn on(optima: Vec<Point>, algorithm: &Algorithm) -> Setting {
    let alpha = vec![rational::integer(1); optima.len()];
    Setting::of_family(algorithm, &Family::new(optima, alpha).unwrap()).unwrap()
}

#[test]
fn ranks_agree_with_listing_every_cell() {
    let (mut rng, mut attained) = (Rng::seed_from_u64(5), 0);
    for trial in 0..80 {
        let (n, m, depth) = (rng.random_range(1..3), rng.random_range(1..4), rng.random_range(0..5));
        let parts = *[3, 4, 7].choose(&mut rng).unwrap();
        let mut point = || (0..n).map(|_| rational::ratio(rng.random_range(0..=parts), parts)).collect::<Point>();
        let mut optima: Vec<Point> = (0..m).map(|_| point()).collect();
        if trial % 2 == 0 && m == 2 {
            optima.iter_mut().for_each(|optimum| *optimum = vec![optimum[0].clone(); n]);
        }
        let setting = on(optima.clone(), &Algorithm::default());
        let family = setting.family.as_ref().unwrap();
        let between = |step: u32| -> Point {
            let share = rational::ratio(step, 53);
            optima[0].iter().zip(&optima[m - 1]).map(|(from, to)| from + &share * (to - from)).collect()
        };
        let is_optimal = |x: &Point| {
            let u = |j: usize| optima[j].iter().zip(x).map(|(o, x)| (o - x).abs()).max().unwrap();
            (0..m).all(|j| (0..m).any(|k| u(j) + u(k) == family.separation(j, k)))
        };
        let points: Vec<Point> = (0..=53).map(between).filter(is_optimal).chain(optima.clone()).collect();
        let most = BigInt::from(naive_counts(&setting, &points, depth).into_iter().max().unwrap());
        let count = ranks::ranks(&setting).unwrap();
        let (fewest, bound) = (count.at_least(depth).unwrap(), count.at(depth).unwrap());
        assert!(most <= bound && fewest <= bound, "{optima:?} at depth {depth}: {fewest}, {most}, {bound}");
        assert!(bound <= rivals::rivals(&setting).unwrap().at(depth).unwrap());
        attained += usize::from(most == bound);
    }
    assert!(attained >= 60, "the bound was attained only {attained} times");
}

#[test]
fn the_papers_instances_have_small_ranks_that_repeat() {
    let on = |n, optima| setting(3, "sqrt(t)", n, optima, ["1"; 2]);
    assert_eq!(counts(&on(2, ["0", "1"]), 0..6), [1, 2, 1, 2, 1, 2]);
    for optima in [["0.21", "0.81"], ["0.47", "0.61"], ["0.57", "0.57"]] {
        assert_eq!(counts(&on(1, optima), 0..30), [1; 30]);
        let (start, period) = ranks::ranks(&on(2, optima)).unwrap().repetition().unwrap();
        let first = counts(&on(2, optima), 0..start + period);
        assert!(first.chunks(2).all(|pair| pair[0] == 1 && pair[1] <= 3), "{first:?}");
        assert_eq!(counts(&on(2, optima), start + 3 * period..start + 4 * period), first[start as usize..]);
    }
}

#[test]
fn few_near_optimal_cells_do_not_make_the_ranks_small() {
    let point = |x| vec![rational::integer(x), rational::integer(0)];
    let setting = on(vec![point(0), point(1)], &Algorithm::default());
    assert_eq!([0, 2, 4, 6].map(|depth| counts(&setting, depth..depth + 1)[0] - 1), [0, 1, 4, 13]);
    let finding = |model| bounds(model, &setting).audit(6).unwrap().remove(3).finding;
    assert_eq!(finding("rule = 'sharp'; C = 9").name(), "violated");
    assert!(finding("rule = 'sharp'; C = 3; d = 1").passes());
}

#[test]
fn with_no_run_the_walk_is_exact_from_the_root_and_never_overstated() {
    type Whole = fn(u64) -> u64;
    let limits: [(&str, Whole); 6] = [
        ("sqrt(t)", u64::isqrt),
        ("3 * sqrt(t)", |t| (9 * t).isqrt()),
        ("log2(t)", |t| t.ilog2().into()),
        ("t / 3", |t| t / 3),
        ("t", |t| t),
        ("4", |_| 4),
    ];
    let models: [(&str, Whole); 3] = [
        ("C = 1", |_| 0),
        ("C = 3.5", |h| 2 * h.min(1)),
        ("delta = '1 / (h + 1)'; C = 1.5; d = 1", |h| 3 * (h + 1) / 2 - 1),
    ];
    for ((formula, hmax), (model, rank)) in limits.into_iter().flat_map(|limit| models.map(|model| (limit, model))) {
        let (root, model) = (setting(3, formula, 1, ["0", "1"], ["1"; 2]), format!("rule = 'sharp'; {model}"));
        let shallowest = root.under(root.algorithm.clone().with_start(Start::Shallowest)).unwrap();
        let (exact, weaker, schedule) =
            (bounds(&model, &root), bounds(&model, &shallowest), naive_schedule(hmax, 1500));
        let walk = naive_walk(&schedule, rank);
        for t in (1..60).chain((60..=1500).step_by(97)) {
            let [exact_depth, weaker_depth] = [&exact, &weaker].map(|bounds| bounds.at(t).unwrap().limits.depth);
            assert_eq!(exact_depth, walk[t].into(), "{formula}, {model}, t = {t}");
            // The marks hold under either start, so the exact walk from the root is never behind them.
            assert!(weaker_depth <= exact_depth, "{formula}, {model}, t = {t}");
            let visits = exact.applied.schedule().unwrap().unwrap().visits(&t.into()).unwrap().unwrap();
            let naive = |depth| schedule[..t].iter().filter(|visit| visit.0 == depth).count() as u64;
            assert_eq!(visits, (0..).map(naive).take_while(|&count| count > 0).collect::<Vec<_>>());
        }
    }
}

#[test]
fn past_the_schedule_the_depth_is_near_its_rate_and_says_that_it_is_weaker() {
    // ĥ ~ min(a t^p, t^(1 − p) / ((1 − p) a R)).
    for (hmax, count, log_t, rate, share) in [
        ("sqrt(t)", 1, 1000, "1e500", 0.999),
        ("sqrt(t)", 2, 30, "1e15", 0.95),
        ("sqrt(t)", 5, 30, "5e14", 0.95),
        ("t^(3/4)", 3, 200, "2e50", 0.999),
    ] {
        let bounds = bounds(&format!("rule = 'sharp'; C = {count}"), &setting(3, hmax, 1, ["0", "1"], ["1"; 2]));
        let promise = bounds.at(rational::power_of_ten(log_t)).unwrap();
        let found = Real::from(promise.limits.depth.clone()).checked_div(&real(rate)).unwrap().to_f64();
        assert!((share..1.000001).contains(&found), "{hmax} with C = {count}: {found} of the rate");
        let is_shortened = |promise| bounds.working(&promise).unwrap().unwrap().walk_shortened;
        assert_eq!([promise, bounds.at(1000).unwrap()].map(is_shortened), [true, false]);
    }
}

#[test]
fn with_no_schedule_the_walk_waits_for_the_earliest_marks() {
    // A rank is the whole part of a count, less 1. The last C is 3, though no precision shows it.
    for c in ["3", "3.5", "'3 * (sqrt(2) + 1) * (sqrt(2) - 1)'"] {
        let root = setting(3, "sqrt(t)", 1, ["0", "1"], ["1"; 2]);
        let shallowest = root.under(root.algorithm.clone().with_start(Start::Shallowest)).unwrap();
        let [root, marked] = [&root, &shallowest].map(|setting| bounds(&format!("rule = 'sharp'; C = {c}"), setting));
        assert_eq!(root.ranks(&2.into()).unwrap(), [0, 2, 2].map(BigInt::from));
        let mut mark = 1u64;
        for depth in 0..15 {
            // The root has no other centre to wait for.
            for _ in 0..2 * depth.min(1) {
                let from = mark.max(depth * depth);
                mark = (from + 1..).find(|next| next - from > next.isqrt()).unwrap();
            }
            let arrival = Rule::Sharp.definition().arrival(&marked.applied, &(depth + 1).into()).unwrap();
            assert_eq!(arrival, Arrival::From((mark + depth).into()), "C = {c} at depth {depth}");
        }
    }
}

#[test]
fn for_even_k_the_deadlines_are_those_of_their_recurrence() {
    type Whole = fn(u64) -> u64;
    let limits: [(&str, Whole); 5] =
        [("sqrt(t)", u64::isqrt), ("log2(t)", |t| t.ilog2().into()), ("t / 3", |t| t / 3), ("t", |t| t), ("4", |_| 4)];
    for ((formula, hmax), count) in limits.into_iter().flat_map(|limit| [1, 2, 40].map(|count| (limit, count))) {
        let bounds = bounds(&format!("rule = 'sharp'; C = {count}"), &setting(2, formula, 1, ["0", "1"], ["1"; 2]));
        let deadlines = (0..12).scan(0, |end, h: u64| {
            *end = (*end + 1).max((1..5000).find(|&t| hmax(t) >= h)? + h);
            for _ in 1..count.min((2 << h) - 1) {
                *end += 1 + (h..5000).find(|&deepest| hmax(*end + deepest + 1 - h) <= deepest)?;
            }
            Some(*end)
        });
        let deadlines: Vec<u64> = deadlines.take_while(|&end| end < 5000).collect();
        for (h, &end) in deadlines.iter().enumerate() {
            let depths = [end.max(2) - 1, end].map(|t| bounds.at(t).unwrap().limits.depth);
            assert_eq!(depths, [h.max(1), h + 1].map(BigInt::from), "{formula}, C = {count}, t = {end}");
        }
        assert!(deadlines.len() == 12 || bounds.at(4000).unwrap().limits.depth <= deadlines.len().into());
    }
}

#[test]
fn for_even_k_a_cell_in_the_middle_of_a_diagonal_can_wait_longest() {
    let optima = family(&[&["0", "0.2"], &["0.4", "0.6"]], &["1", "1"]).optima().to_vec();
    assert_eq!(counts(&on(optima, &Algorithm::default().with_k(2).unwrap()), 9..10), [3]);
}

#[test]
fn for_even_k_the_root_counts_at_every_depth_where_it_is_no_worse() {
    let setting = setting(2, "sqrt(t)", 1, ["0.5", "0.5"], ["1"; 2]);
    assert_eq!(counts(&setting, 0..5), [1, 3, 3, 3, 3]);
    assert_eq!(counts(&setting, 998..1002), [3; 4]);
}

#[test]
fn in_the_euclidean_norm_the_near_optimal_cells_and_the_rivals_agree_with_listing_every_cell() {
    let mut rng = Rng::seed_from_u64(8);
    for case in 0..60 {
        let (n, k, depth) = (rng.random_range(2..4), rng.random_range(2..4), rng.random_range(0..6));
        let optimum: Point = (0..n).map(|_| rational::ratio(rng.random_range(0..=6), 6)).collect();
        let family = Family::new(vec![optimum.clone()], vec![rational::integer(2)]).unwrap().with_norm(Norm::Euclidean);
        let setting = Setting::of_family(&Algorithm::default().with_k(k).unwrap(), &family).unwrap();
        let (partition, square) =
            (setting.partition, bounds("rule = 'sharp'", &setting).delta_at(depth).unwrap().remove(0));
        let delta = square * Real::from([1, 1, 5][case % 3]);
        let squares = (0..n).fold(vec![rational::integer(0)], |sums: Point, i| {
            let cells = partition.k.pow(partition.cuts(depth, i));
            let along = || (0..cells).map(|index| (rational::ratio(2 * index + 1, 2 * cells) - &optimum[i]).pow(2));
            sums.iter().flat_map(|sum| along().map(move |square| sum + square)).collect()
        });
        let naive = BigInt::from(squares.iter().filter(|&square| square <= delta.as_rational().unwrap()).count());
        assert_eq!(count::near_optimal_count(&family, partition, 0, depth, &delta).unwrap(), naive, "{family:?}");
        assert!(case % 3 == 2 || rivals::rivals(&setting).unwrap().at(depth).unwrap() >= naive, "{family:?}");
    }
}

#[test]
fn a_ball_too_large_to_count_lies_between_two_boxes() {
    let family = family(&[&["0.5", "0.5"]], &["1"]).with_norm(Norm::Euclidean);
    let (partition, delta) = (Algorithm::default().partition(2).unwrap(), Real::ratio(1, 4));
    let share = |count: BigInt| Real::ratio(count, BigInt::from(3).pow(40)).to_f64();
    assert!((share(count::near_optimal_count(&family, partition, 0, 40, &delta).unwrap()) - 0.25).abs() < 1e-6);
    assert!((share(count::near_optimal_at_least(&family, partition, 0, 40, &delta).unwrap()) - 0.125).abs() < 1e-6);
}

#[test]
fn the_working_names_the_iteration_from_which_the_depth_is_guaranteed() {
    let bounds = bounds("rule = 'sharp'; C = 3", &setting(3, "sqrt(t)", 1, ["0", "1"], ["1"; 2]));
    let (promise, walk) =
        (bounds.at(200).unwrap(), naive_walk(&naive_schedule(u64::isqrt, 200), |depth| 2 * depth.min(1)));
    let (working, depth) = (bounds.working(&promise).unwrap().unwrap(), walk[200]);
    let from = walk.iter().position(|&reached| reached == depth).unwrap();
    assert_eq!([&working.promised_from, &working.allowed_from], [&Some(from.into()), &Some((depth - 1).pow(2).into())]);
    let words = format!(
        "depth {depth} is guaranteed from t = {from}; the ranks above it add up to at most {}, and its own is at most 2",
        2 * depth
    );
    assert!(Rule::Sharp.explain(&promise, Some(&working)).ends_with(&words));
}
