//! Each way to a long sum, against the terms taken one by one.

use super::*;
use crate::theory::cell_counts::LongSum;

fn count_directly(bounds: &Bounds, depth: u32) -> BigInt {
    let setting = bounds.applied.setting();
    let count = |j: usize| {
        let delta = bounds.applied.delta()[j].at(&depth.into()).unwrap();
        count::near_optimal_count(setting.family.as_ref().unwrap(), setting.partition, j, depth, &delta).unwrap()
    };
    count(0).max(count(1))
}

#[test]
fn repeating_counts_are_those_of_each_depth() {
    for (k, n, optimum, delta) in [
        (3, 1, "1/7", "1.3 * rho"),
        (2, 2, "0.2", "1.5 * rho"),
        (3, 3, "1/13", "1.7 * rho"),
        (2, 1, "1/7", "1.2 * 2^(-2 * floor(h / 2))"),
        (2, 2, "1/3", "1.2 * 4^-floor(h / 4)"),
        // The faces of the cube stay within reach for a long time.
        (2, 1, "1/3", "1e16 * rho"),
        (2, 2, "1/3", "1e16 * rho"),
        (2, 1, "1/1125899906842623", "6.9 * rho"),
        (2, 1, "2e-16", "2.7 * rho"),
        (2, 1, "1/1099511627776", "1e16 * rho"),
    ] {
        let bounds =
            bounds(&format!("rule = 'proved'; delta = '{delta}'"), &setting(k, "t", n, [optimum; 2], ["1"; 2]));
        let mut sum = BigInt::ZERO;
        for depth in 0..140u32 {
            let count = count_directly(&bounds, depth);
            sum += &count;
            assert_eq!(bounds.cells_counted(depth).unwrap().floor(), Ok(count), "{delta} at {depth}");
            assert_eq!(
                bounds.applied.cell_counts.sum(&depth.into()).unwrap().floor().unwrap(),
                sum,
                "{delta} to {depth}"
            );
        }
    }
}

#[test]
fn far_counts_and_their_mean_follow_from_the_period() {
    // The optimum lies 1/7, 3/7, 2/7, 6/7, 4/7, 5/7 along its cell, and a reach of 0.65 cells takes in
    // a second centre from 1/7 and 6/7.
    let bounds = bounds("rule = 'proved'; delta = '1.3 * rho'", &setting(3, "t", 1, ["1/7"; 2], ["1"; 2]));
    let (cell_counts, far) = (&bounds.applied.cell_counts, BigInt::from(6_000_000));
    assert_eq!([0, 1, 2, 3].map(|i| cell_counts.term(&(&far + i)).unwrap().brief(9)), ["2", "1", "1", "2"]);
    assert_eq!(cell_counts.sum(&far).unwrap().brief(9), "8000001");
    assert_eq!(cell_counts.mean().unwrap().brief(9), "4/3");
}

#[test]
fn the_cap_on_counts_is_the_most_centres_that_fit_within_reach() {
    // The reach is at most 3.6 of a cell's shortest side, which holds up to eight centres along each coordinate.
    let bounds = bounds("rule = 'proved'; delta = '2.4 * rho'", &setting(3, "t", 2, ["0.123456789012"; 2], ["1"; 2]));
    assert!(matches!(bounds.applied.cell_counts.tail(), LongSum::Capped(_)));
    assert_eq!(bounds.cells_counted(10_002).unwrap().brief(9), "64");
    assert_eq!(bounds.cells_counted(10_001).unwrap().floor(), Ok(count_directly(&bounds, 10_001)));
    assert!(!bounds.working(&bounds.at(99).unwrap()).unwrap().unwrap().counts_capped);
}

#[test]
fn a_period_just_too_long_to_list_is_capped() {
    // 3 has the order 5003 modulo 10007, and each cut takes n depths.
    let is_capped = |n| {
        matches!(
            bounds("rule = 'proved'", &setting(3, "t", n, ["1/10007"; 2], ["1"; 2])).applied.cell_counts.tail(),
            LongSum::Capped(_)
        )
    };
    assert_eq!([1, 2].map(is_capped), [false, true]);
}

#[test]
fn counts_that_grow_are_never_extended_by_a_period_or_a_cap() {
    let bounds = bounds("rule = 'proved'; delta = '2^-h'", &setting(3, "t", 1, ["0.5"; 2], ["1"; 2]));
    assert_eq!(bounds.cells_counted(60).unwrap().floor(), Ok(count_directly(&bounds, 60)));
    assert!(bounds.applied.cell_counts.mean().is_none());
    assert!(bounds.cells_counted(10_002).is_err() && bounds.applied.cell_counts.sum(&10_002.into()).is_err());
}

#[test]
fn sums_of_powers_follow_the_objective_that_leads() {
    type Term = fn(f64) -> f64;
    let cases: [(&str, Term); 8] = [
        ("C = [2, 3]", |_| 3.0),
        ("C = [2, 3]; d = 0.5; delta = '4^-h'", |h| 3.0 * h.exp2()),
        ("C = [1e6, 2]; d = [0, 1]; delta = '0.8^h'", |h| f64::max(1e6, 2.0 * 1.25f64.powf(h))),
        ("C = [1e6, 1]; d = [0, 1]; delta = '0.96^h'", |h| f64::max(1e6, 0.96f64.powf(-h))),
        ("C = [1, 1e3]; d = 1; delta = ['0.8^h', '0.9^h']", |h| f64::max(0.8f64.powf(-h), 1e3 * 0.9f64.powf(-h))),
        ("C = [1, 9]; d = [1, 0]; delta = '0.9^floor(h / 3)'", |h| 0.9f64.powf(-(h / 3.0).floor()).max(9.0)),
        ("C = 1; d = 1; delta = 'rho'", |h| 2.0 * 3f64.powf((h / 7.0).floor())),
        ("C = 1; d = 1; delta = '1 + h^9'", |h| 1.0 / (1.0 + h.powi(9))),
    ];
    for (model, term) in cases {
        let bounds = bounds(&format!("rule = 'stated'; {model}"), &setting(3, "t", 7, ["0", "1"], ["1"; 2]));
        let mut sum = 0.0;
        for depth in 0..=400 {
            sum += term(depth.into());
            if depth < 75 || depth == 400 {
                assert_near(&bounds.applied.cell_counts.sum(&depth.into()).unwrap(), sum);
            }
        }
    }
}
