//! The marks, the counts of rivals and of unbeaten cells, the cost and the floor against their definitions.

use num_traits::Signed;

use super::*;
use crate::number::Rational;

/// T(h) for `sweeps` sweeps, with each mark found by trying every iteration.
fn naive_due(hmax: impl Fn(u64) -> u64, depth: u64, sweeps: u64) -> u64 {
    let first = (1..).find(|&t| hmax(t) >= depth).unwrap();
    (1..sweeps).fold(first, |mark, _| (mark + 1..).find(|&next| next - mark > hmax(next)).unwrap()) + depth
}

#[test]
fn marks_are_the_earliest_while_few_and_never_earlier_than_those() {
    type Hmax = fn(u64) -> u64;
    let limits: [(&str, Hmax); 5] = [
        ("sqrt(t)", |t| t.isqrt()),
        ("3 * sqrt(t)", |t| (9 * t).isqrt()),
        ("sqrt(t) / 8", |t| t.isqrt() / 8),
        ("sqrt(t) + 2", |t| t.isqrt() + 2),
        // Geometric along t = 2^q like sqrt(t), which it exceeds in between.
        ("2^(ceil(log2(t)) / 2)", |t| t.next_power_of_two().isqrt()),
    ];
    for (formula, hmax) in limits {
        let bounds = bounds("rule = 'front'; C = 3", &setting(3, formula, 1, ["0", "1"], ["1"; 2]));
        for depth in [0, 1, 2, 7, 40, 84, 85, 86, 300] {
            let arrival = Rule::Front.definition().arrival(&bounds.applied, &(depth + 1u64).into()).unwrap();
            let due = arrival.t().unwrap();
            let (due, earliest) = (u64::try_from(due).unwrap(), naive_due(hmax, depth, 3 * (depth + 1)));
            let latest = if depth < 85 { earliest } else { earliest + earliest / 8 };
            assert!((earliest..=latest).contains(&due), "{formula} at depth {depth}: {due} against {earliest}");
            for (t, is_done) in [(due - 1, false), (due, true)] {
                assert_eq!(bounds.at(t).unwrap().limits.depth > depth.into(), is_done, "{formula} at t = {t}");
            }
        }
    }
}

#[test]
fn the_finer_count_has_its_rates() {
    // ĥ ~ 2√t / (C + 2), a·t^p, and t^(1 − p) / ((1 − p)·a·C).
    for (hmax, count, log_t, expected) in
        [("sqrt(t)", 2, 100, 5e49), ("sqrt(t)", 6, 30, 2.5e14), ("2 * t^(1/4)", 2, 80, 2e20), ("t^(3/4)", 2, 200, 2e50)]
    {
        let bounds = bounds(&format!("rule = 'front'; C = {count}"), &setting(3, hmax, 1, ["0", "1"], ["1"; 2]));
        assert_near(&bounds.at(rational::power_of_ten(log_t)).unwrap().limits.depth.into(), expected);
    }
}

#[test]
fn no_pareto_optimal_point_has_more_rivals_than_are_counted() {
    let mut rng = Rng::seed_from_u64(3);
    let mut attained = 0;
    for _ in 0..60 {
        let (k, n, m, depth) =
            (rng.random_range(2..4u32), rng.random_range(1..3), rng.random_range(1..4), rng.random_range(0..4u32));
        let point = |rng: &mut Rng| (0..n).map(|_| rational::ratio(rng.random_range(0..=4), 4)).collect::<Vec<_>>();
        let family = Family::new((0..m).map(|_| point(&mut rng)).collect(), vec![rational::integer(1); m]).unwrap();
        let setting = Setting::of_family(&Algorithm::default().with_k(k.into()).unwrap(), &family).unwrap();
        let distances = |x: &Vec<Rational>| -> Vec<Rational> {
            family.optima().iter().map(|o| o.iter().zip(x).map(|(o, x)| (o - x).abs()).max().unwrap()).collect()
        };
        let grid = |along: &dyn Fn(usize) -> Vec<Rational>| {
            let extend = |points: Vec<Vec<Rational>>, i| {
                points.iter().flat_map(|x| along(i).into_iter().map(|next| [&x[..], &[next]].concat())).collect()
            };
            (0..n).fold(vec![Vec::new()], extend).iter().map(distances).collect::<Vec<_>>()
        };
        let cells = |i| k.pow(setting.partition.cuts(depth, i));
        let centres = grid(&|i| (0..cells(i)).map(|index| rational::ratio(2 * index + 1, 2 * cells(i))).collect());
        let points = grid(&|_| (0..=8).map(|index| rational::ratio(index, 8)).collect());
        let is_optimal =
            |u: &&Vec<Rational>| (0..m).all(|j| (0..m).any(|other| &u[j] + &u[other] == family.separation(j, other)));
        let radius = rational::ratio(1, 2 * cells(n - 1));
        let rivals_of = |u: &Vec<Rational>| {
            centres.iter().filter(|centre| centre.iter().zip(u).all(|(c, u)| *c <= u + &radius)).count()
        };
        let most = BigInt::from(points.iter().filter(is_optimal).map(rivals_of).max().unwrap());
        let count = rivals::rivals(&setting).unwrap();
        let (fewest, bound) = (count.at_least(depth).unwrap(), count.at(depth).unwrap());
        assert!(most <= bound && fewest <= bound, "{family:?}, K = {k}, depth {depth}: {most}, {fewest}, {bound}");
        attained += usize::from(most == bound);
    }
    assert!(attained >= 20, "the bound was attained only {attained} times");
}

/// The least ε of `points` of 3,001 points of the front against the same, by dynamic programming.
fn best_on_a_grid(separation: f64, alpha: [f64; 2], points: usize) -> f64 {
    const STEPS: usize = 3000;
    let u = |index: usize| separation * index as f64 / STEPS as f64;
    let front: Vec<_> = (0..=STEPS).map(|index| [u(index).powf(alpha[0]), u(STEPS - index).powf(alpha[1])]).collect();
    // The least index below `end` that passes a test, which from there on always passes.
    let first = |from: usize, end: usize, passes: &dyn Fn(usize) -> bool| {
        let (mut low, mut high) = (from, end);
        while low < high {
            if passes(low.midpoint(high)) { high = low.midpoint(high) } else { low = low.midpoint(high) + 1 }
        }
        low
    };
    let near = |index: usize, from: usize, end: usize| [index.saturating_sub(1).max(from), index.min(end)];
    let one = |from: usize, to: usize| {
        let sides = |at: usize| (front[at][0] - front[from][0], front[at][1] - front[to][1]);
        let cost = |at: usize| sides(at).0.max(sides(at).1);
        near(first(from, to, &|at| sides(at).0 >= sides(at).1), from, to).map(cost).into_iter().fold(f64::MAX, f64::min)
    };
    let mut best: Vec<f64> = (0..=STEPS).map(|to| one(0, to)).collect();
    for _ in 1..points {
        let split =
            |to: usize| near(first(0, to, &|at| best[at] >= one(at, to)), 0, to).map(|at| best[at].max(one(at, to)));
        best = (0..=STEPS).map(|to| split(to).into_iter().fold(f64::MAX, f64::min)).collect();
    }
    best[STEPS]
}

#[test]
fn the_floor_is_just_below_the_best_points_found_by_brute_force() {
    let mut rng = Rng::seed_from_u64(4);
    for _ in 0..10 {
        let mut pick = |values: &[&'static str]| *values.choose(&mut rng).unwrap();
        let (separation, alpha) =
            (pick(&["1", "0.6", "0.14"]), [(); 2].map(|()| pick(&["1", "1.2", "0.9", "2", "0.7"])));
        let points = pick(&["1", "2", "3", "5"]).parse().unwrap();
        let floor =
            Floor::of(&family(&[&["0"], &[separation]], &alpha)).unwrap().at(&BigInt::from(points)).unwrap().to_f64();
        let best = best_on_a_grid(separation.parse().unwrap(), alpha.map(|alpha| alpha.parse().unwrap()), points);
        assert!(
            floor <= best && floor >= 0.99 * best,
            "D = {separation}, α = {alpha:?}, {points} points: {floor} against {best}"
        );
    }
}

#[test]
fn the_floor_is_within_a_hundredth_at_any_budget() {
    let floor = |alpha: &[&str], points: BigInt| {
        (Floor::of(&family(&[&["0.21"], &["0.81"]], alpha)).unwrap().at(&points).unwrap() * Real::from(points)).to_f64()
    };
    for digits in [0, 2, 3, 6, 30, 1000] {
        let points = || rational::power_of_ten(digits);
        assert!((0.297..=0.3).contains(&floor(&["1", "1"], points())), "10^{digits}");
        // For α = (2, 2), v times the floor tends to the integral of 2u(D − u)/D, which is D²/3.
        assert!(digits < 3 || (0.1188..=0.1201).contains(&floor(&["2", "2"], points())), "10^{digits}");
    }
    for alpha in [["0.01", "100"], ["0.05", "0.05"], ["30", "7"]] {
        let ratio = floor(&alpha, rational::power_of_ten(30)) / floor(&alpha, 20_000.into());
        assert!((0.985..1.015).contains(&ratio), "{alpha:?}: {ratio}");
    }
    assert!(Floor::of(&family(&[&["0.5"], &["0.5"]], &["1", "2"])).unwrap().at(&5.into()).unwrap().is_zero());
    assert!(Floor::of(&family(&[&["0"], &["0.001"]], &["100"; 2])).unwrap().at(&5.into()).is_none());
    assert!(Floor::of(&family(&[&["0"], &["0.5"], &["1"]], &["1"; 3])).is_none());
}

#[test]
fn every_cell_that_the_front_does_not_beat_is_counted() {
    let mut rng = Rng::seed_from_u64(5);
    for _ in 0..40 {
        let optima = [(); 2].map(|()| [(); 2].map(|()| *["0", "0.3", "0.5", "0.85"].choose(&mut rng).unwrap()));
        let alpha = [(); 2].map(|()| *["1", "0.5", "1.5"].choose(&mut rng).unwrap());
        let (family, depth) = (family(&[&optima[0], &optima[1]], &alpha), rng.random_range(0..10));
        let algorithm = Algorithm::default().with_method(crate::search::Method::Optimistic);
        let setting = Setting::of_family(&algorithm, &family).unwrap();
        let bounds = bounds("rule = 'optimistic'", &setting);
        let (omega, read) = (bounds.omega_at(&depth.into()).unwrap(), |text: &str| text.parse::<f64>().unwrap());
        let cells = [0, 1].map(|i| 3u32.pow(setting.partition.cuts(depth, i)));
        // The front is (u^α₁, (D − u)^α₂), so a corner is beaten if the distances behind it add up to more than D.
        let is_unbeaten = |cell: &u32| {
            let x = [(cell % cells[0], cells[0]), (cell / cells[0], cells[1])];
            let [first, second] = [0, 1].map(|j| {
                let along = |i: usize| ((f64::from(x[i].0) + 0.5) / f64::from(x[i].1) - read(optima[j][i])).abs();
                (along(0).max(along(1)).powf(read(alpha[j])) - omega[j].to_f64()).max(0.0).powf(1.0 / read(alpha[j]))
            });
            first == 0.0 || second == 0.0 || first + second <= Real::from(family.separation(0, 1)).to_f64()
        };
        let unbeaten = (0..cells[0] * cells[1]).filter(is_unbeaten).count() as f64;
        assert!(unbeaten <= bounds.cells_counted(depth).unwrap().to_f64(), "{optima:?}, {alpha:?}, depth {depth}");
    }
}

#[test]
fn a_huge_first_iteration_of_a_depth_is_exact() {
    for (hmax, depth) in [("ln(t)", 2000), ("log2(t)^2", 4_000_001), ("floor(log10(t))", 200), ("log2(t)", 70)] {
        let applied = bounds("rule = 'front'", &setting(3, hmax, 1, ["0", "1"], ["1"; 2])).applied;
        let first = applied.first_allowing(&depth.into(), &rational::power_of_ten(1000)).unwrap().unwrap();
        assert_eq!(
            [&first - 1, first].map(|t| applied.hmax(&t).unwrap()),
            [depth - 1, depth].map(BigInt::from),
            "{hmax}"
        );
    }
}

#[test]
fn the_cost_is_its_formula_for_each_kind_of_width() {
    use crate::search::{Method, Select, Ties};
    type Width = fn(u32) -> u64;
    let (plain, level): (_, Width) = (Algorithm::default(), |l| 3u64.pow(l));
    let [apart, alike, three] = [&["0", "1"][..], &["0.3", "0.3"], &["0", "0.5", "1"]].map(|places: &[&str]| {
        let optima = places.iter().map(|place| vec![rational::parse(place).unwrap(); 2]).collect();
        Family::new(optima, vec![rational::integer(1); places.len()]).unwrap()
    });
    let cases: [(Algorithm, &Family, Width); 5] = [
        (plain.clone(), &apart, |l| 3u64.pow(l.div_ceil(2)) + 3u64.pow(l / 2)),
        (plain.clone(), &alike, |_| 1),
        (plain.clone(), &three, level),
        (plain.clone().with_select(Select::Min), &three, |_| 3),
        (plain.clone().with_ties(Ties::All), &alike, level),
    ];
    for (algorithm, family, width) in cases {
        let bounds = bounds("rule = 'proved'", &Setting::of_family(&algorithm, family).unwrap());
        for t in [1u64, 8, 99, 399] {
            let mut visits = vec![0; t.isqrt() as usize + 1];
            (1..=t).fold(None, |before: Option<u64>, t| {
                let depth = before.filter(|&before| before < t.isqrt()).map_or(0, |before| before + 1);
                visits[depth as usize] += 1;
                Some(depth)
            });
            let cost = 1 + 2 * (0..).zip(visits).map(|(l, visits)| level(l).min(visits * width(l))).sum::<u64>();
            assert_eq!(bounds.evaluations(t).unwrap(), Some(cost.into()), "t = {t}");
            assert!(bounds.iterations_bought(cost).unwrap() >= t.into());
            assert!(bounds.iterations_bought(cost - 1).unwrap() < t.into(), "t = {t}");
        }
    }
    // With no schedule, depth l may be visited t / (l + 1) times by sweeps from the root.
    let even = plain.clone().with_k(2).unwrap();
    let cost = |family| bounds("rule = 'proved'", &Setting::of_family(&even, family).unwrap()).evaluations(99).unwrap();
    let expanded: u64 = (0..=9).map(|l| (99 / (l + 1)).min(1 << l)).sum();
    assert_eq!([&three, &alike].map(cost), [1 + 2 * 1023, 1 + 2 * expanded].map(|cost| Some(cost.into())));
    let steered = Setting::of_family(&plain.with_method(Method::Optimistic), &apart).unwrap();
    assert_eq!(bounds("rule = 'optimistic'", &steered).evaluations(7).unwrap(), Some(15.into()));
}

#[test]
fn a_budget_buys_no_iteration_past_the_limits_of_its_run() {
    let bought = |hmax, budget: u64| {
        bounds("rule = 'proved'", &setting(3, hmax, 1, ["0.3"; 2], ["1"; 2])).iterations_bought(budget).ok()
    };
    assert_eq!([0, 50, 50_000].map(|budget| bought("1", budget)), [None, Some(20_000.into()), Some(100_000.into())]);
    // A run ends with a tree of depth 10,000, which this hmax allows from t = 19,998.
    assert_eq!(bought("t / 2", 10_000_000), Some(19_998.into()));
}
