//! What each rule's own count says of itself, and the depths that follow from it on a run.

use num_traits::Signed;

use super::*;
use crate::number::Rational;
use crate::search::{Method, Start};

fn on(k: u64, optima: [[&str; 2]; 2]) -> Setting {
    let family = family(&[&optima[0], &optima[1]], &["1"; 2]);
    Setting::of_family(&Algorithm::default().with_k(k).unwrap(), &family).unwrap()
}

const DIAGONAL: [[&str; 2]; 2] = [["0.2", "0.2"], ["0.9", "0.9"]];
const SLANTED: [[&str; 2]; 2] = [["0.9", "0.3"], ["0.15", "0.55"]];

#[test]
fn counts_repeat_and_grow_as_they_say() {
    for (k, own) in [(2, rivals::rivals as fn(&Setting) -> _), (3, rivals::rivals), (3, ranks::ranks)] {
        let count = own(&on(k, DIAGONAL)).unwrap();
        let (start, period) = count.repetition().unwrap();
        for depth in start..start + 3 * period {
            assert_eq!(count.at(depth).unwrap(), count.at(depth + period).unwrap(), "K = {k} at depth {depth}");
        }
        let count = own(&on(k, SLANTED)).unwrap();
        let [early, late] = [100, 200].map(|depth| Real::from(count.at(depth).unwrap()).ln().unwrap());
        assert_near(&count.growth().unwrap(), (late - early).to_f64() / 100.0);
        assert!(count.repetition().is_none());
    }
}

#[test]
fn the_fewest_rivals_are_those_of_an_optimum_or_of_the_first_point_on_a_face() {
    for (optima, k, depth) in
        [DIAGONAL, SLANTED].into_iter().flat_map(|optima| (0..14u32).map(move |case| (optima, 2 + case % 2, case / 2)))
    {
        let setting = on(k.into(), optima);
        let mut optima = setting.family.as_ref().unwrap().optima().to_vec();
        optima.sort();
        let cells = [0, 1].map(|i| k.pow(setting.partition.cuts(depth, i)));
        let distance = |x: &[Rational], o: &[Rational]| (&x[0] - &o[0]).abs().max((&x[1] - &o[1]).abs());
        let rivals_of = |x: &Vec<Rational>| {
            let is_rival = |cell: &u32| {
                let place = |index: u32, i: usize| rational::ratio(2 * index + 1, 2 * cells[i]);
                let centre = [place(cell % cells[0], 0), place(cell / cells[0], 1)];
                optima.iter().all(|o| distance(&centre, o) <= distance(x, o) + rational::ratio(1, 2 * cells[1]))
            };
            (0..cells[0] * cells[1]).filter(is_rival).count()
        };
        let (from, to) = (&optima[0], &optima[1]);
        let face = (0..=cells[0]).map(|face| rational::ratio(face, cells[0])).find(|x| from[0] < *x && *x <= to[0]);
        let point =
            face.map(|x| vec![x.clone(), &from[1] + (x - &from[0]) * (&to[1] - &from[1]) / (&to[0] - &from[0])]);
        let most = optima.iter().chain(&point).map(rivals_of).max().unwrap();
        assert_eq!(rivals::rivals(&setting).unwrap().at_least(depth).unwrap(), most.into(), "K = {k}, depth {depth}");
    }
}

#[test]
fn c_and_d_are_proved_to_cover_a_count_only_if_it_repeats() {
    let finding = |model, optima| bounds(model, &on(3, optima)).audit(6).unwrap().remove(3).finding.name();
    assert_eq!([DIAGONAL, SLANTED].map(|optima| finding("rule = 'front'; C = 99", optima)), ["proved", "checked"]);
    let least = |optima| bounds("rule = 'front'", &on(3, optima)).suggest(6).unwrap().remove(0).c;
    assert_eq!(format!("{:?}", [DIAGONAL, SLANTED].map(least)), "[Some(8), None]");
}

/// The formula is that of rule/optimistic.rs, in doubles.
#[test]
fn the_count_of_unbeaten_cells_is_its_formula() {
    let optima = SLANTED.map(|optimum| optimum.map(|place| place.parse::<f64>().unwrap()));
    for (alpha, depth) in
        [(1, 2), (1, 1), (3, 2)].into_iter().flat_map(|alpha| (0..14).map(move |depth| (alpha, depth)))
    {
        let places = on(3, SLANTED).family.unwrap().optima().to_vec();
        let family = Family::new(places, vec![rational::ratio(alpha.0, alpha.1), rational::integer(1)]).unwrap();
        let setting = Setting::of_family(&Algorithm::default().with_method(Method::Optimistic), &family).unwrap();
        let (alpha, omega) = (f64::from(alpha.0) / f64::from(alpha.1), 0.713 * 0.6f64.powi(depth as i32));
        let reaches = [if alpha < 1.0 { omega / alpha } else { omega.powf(1.0 / alpha) }.min(1.0), omega];
        let cells = [0, 1].map(|i| 3f64.powi(setting.partition.cuts(depth, i) as i32));
        let in_box =
            |sides: [f64; 2]| (0..2).map(|i| ((sides[i] * cells[i]).floor() + 1.0).min(cells[i])).product::<f64>();
        let of_pair = |(j, k): (usize, usize)| {
            let (gaps, e) = ([0, 1].map(|i| (optima[j][i] - optima[k][i]).abs()), reaches[j] + reaches[k]);
            let apart = gaps[0].max(gaps[1]);
            (((apart / e).ceil() + 1.0) * in_box(gaps.map(|gap| apart - gap + 2.0 * e))).min(in_box([apart + e; 2]))
        };
        let total = [(0, 0), (0, 1), (1, 1)].map(of_pair).iter().sum::<f64>().min(cells[0] * cells[1]);
        let found = bounds("rule = 'optimistic'; omega = '0.713 * 0.6^h'", &setting).cells_counted(depth).unwrap();
        assert_eq!(found.to_f64(), total, "α = {alpha} at depth {depth}");
    }
}

#[test]
fn the_optimistic_search_goes_a_depth_further_once_each_counted_cell_has_had_an_iteration() {
    let steered = on(3, DIAGONAL).under(Algorithm::default().with_method(Method::Optimistic)).unwrap();
    // With an ω of its own, the model's δ plays no part.
    let growing = bounds("rule = 'optimistic'; omega = '2^-h'; delta = '9^-h'; C = 1; d = 1", &steered);
    assert_eq!(growing.cells_counted(3).unwrap().to_f64(), 8.0);
    let bounds = bounds("rule = 'optimistic'; omega = '2^-h'; C = 3", &steered);
    for t in 1..20u32 {
        assert_eq!(bounds.at(t).unwrap().limits.depth, ((t - 1) / 3).into());
    }
    assert_eq!(bounds.arrival(&real("1/16")).unwrap(), Arrival::From(13.into()));
}

#[test]
fn on_a_run_front_counts_the_sweeps_that_have_cleared_each_depth() {
    for (k, hmax, start, c) in [
        (3, "sqrt(t)", Start::Root, 2),
        (2, "t / 3", Start::Root, 1),
        (2, "9", Start::Shallowest, 1),
        (3, "abs(9 - t / 9)", Start::Shallowest, 2),
        (4, "mod(t, 7)", Start::Root, 1),
    ] {
        let setting = setting(k, hmax, 1, ["0.3", "0.3"], ["1"; 2]);
        let algorithm = setting.algorithm.clone().with_start(start).with_iterations(150).unwrap();
        let trace = setting.family.as_ref().unwrap().search(&algorithm).unwrap();
        let bounds = bounds(&format!("rule = 'front'; C = {c}"), &setting.under(algorithm).unwrap());
        let found = bounds.depths(&trace).unwrap().unwrap();
        // The greatest depth that each sweep has cleared, and the depth of the tree.
        let (mut sweeps, mut tree) = (Vec::<u64>::new(), 0);
        for (t, iteration) in (1..=trace.complete()).zip(&trace.iterations) {
            if iteration.place == 1 {
                sweeps.last_mut().into_iter().for_each(|last| *last = iteration.hmax.max(*last));
                sweeps.push(0);
            }
            tree = tree.max(iteration.depth + u32::from(iteration.expanded > 0));
            *sweeps.last_mut().unwrap() = if iteration.depth >= tree { u64::MAX } else { iteration.depth.into() };
            let is_short =
                |h: &u64| c * (h + 1) > 1 + sweeps[1..].iter().filter(|cleared| *cleared >= h).count() as u64;
            assert_eq!(found.at(t), Some(&(0..).find(is_short).unwrap().into()), "hmax = {hmax} at t = {t}");
        }
    }
}
