//! The fast routines against naive twins.

use std::ops::Sub;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{additive_epsilon, conflict_dimension, nondominated};

pub(crate) fn naive_nondominated<T: PartialOrd>(points: &[T], m: usize) -> Vec<usize> {
    let rows: Vec<&[T]> = points.chunks(m).collect();
    let beats = |a: usize, b: usize| (0..m).all(|j| rows[a][j] <= rows[b][j]) && (a < b || rows[a] != rows[b]);
    (0..rows.len()).filter(|&b| !(0..rows.len()).any(|a| beats(a, b))).collect()
}

pub(crate) fn naive_epsilon<T: Clone + PartialOrd + Sub<Output = T>>(points: &[T], reference: &[T], m: usize) -> T {
    let order = |a: &T, b: &T| a.partial_cmp(b).unwrap();
    let shift = |a: &[T], b: &[T]| (0..m).map(|j| a[j].clone() - b[j].clone()).max_by(order).unwrap();
    reference.chunks(m).map(|b| points.chunks(m).map(|a| shift(a, b)).min_by(order).unwrap()).max_by(order).unwrap()
}

pub(crate) fn naive_psi<T: Clone + PartialOrd + Sub<Output = T>>(points: &[T], m: usize) -> T {
    let front: Vec<&[T]> = naive_nondominated(points, m).iter().map(|i| &points[i * m..][..m]).collect();
    let from = |j: usize, point: &[T]| (0..m).map(|k| point[(j + k) % m].clone()).collect::<Vec<_>>();
    let extreme = |j: usize| *front.iter().find(|a| front.iter().all(|b| from(j, a) <= from(j, b))).unwrap();
    naive_epsilon(&(0..m).map(extreme).collect::<Vec<_>>().concat(), &front.concat(), m)
}

/// One of: a cloud, a simplex, a coarse grid, a simplex on a grid, a constant objective, repeated points.
fn random_set(random: &mut Xoshiro256PlusPlus, kind: usize, count: usize, m: usize) -> Vec<f64> {
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for index in 0..count {
        let mut row: Vec<f64> = (0..m).map(|_| random.random_range(-2.0..2.0)).collect();
        if kind == 2 || kind == 3 {
            row.iter_mut().for_each(|value| *value = value.round());
        }
        match kind {
            1 | 3 => row[0] = -row[1..].iter().sum::<f64>(),
            4 => row[count % m] = -1.5,
            5 if index > 0 && random.random_bool(0.7) => row = rows[random.random_range(0..index)].clone(),
            _ => {}
        }
        rows.push(row);
    }
    rows.concat()
}

#[test]
fn random_sets_agree_with_the_naive_twins() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for m in 1..=10 {
        for kind in 0..6 {
            for (count, references) in [(1, 1), (1, 30), (2, 9), (8, 1), (9, 17), (17, 40), (65, 200), (300, 100)] {
                let points = random_set(&mut random, kind, count, m);
                let reference = random_set(&mut random, kind, references, m);
                let case = format!("m = {m}, kind {kind}, {count} points");
                assert_eq!(nondominated(&points, m), Ok(naive_nondominated(&points, m)), "{case}");
                let epsilon = naive_epsilon(&points, &reference, m);
                assert_eq!(additive_epsilon(&points, &reference, m), Ok(epsilon), "{case}");
                assert_eq!(additive_epsilon(&points, &points, m), Ok(0.0), "{case}");
                assert_eq!(conflict_dimension(&points, m), Ok(naive_psi(&points, m)), "{case}");
            }
        }
    }
}

#[test]
fn a_reference_that_is_shared_among_threads_agrees_with_the_naive_twin() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for (kind, m) in [(0, 2), (1, 2), (1, 3), (0, 4)] {
        let [points, reference] = [30, 3 * super::SHARE + 5].map(|count| random_set(&mut random, kind, count, m));
        assert_eq!(additive_epsilon(&points, &reference, m), Ok(naive_epsilon(&points, &reference, m)));
    }
}

#[test]
fn a_tie_between_extremes_goes_to_the_next_objective() {
    // Both of the first two minimise objective 3. Taking the second would give Ψ = 1.
    let points = [1.0, 4.0, 0.0, 2.0, 1.0, 0.0, 0.0, 9.0, 9.0, 9.0, 0.0, 9.0];
    assert_eq!(conflict_dimension(&points, 3), Ok(3.0));
}

#[test]
fn bad_input_is_refused() {
    let cause = |result: crate::Result<f64>| result.unwrap_err().cause().to_owned();
    assert_eq!(nondominated(&[], usize::MAX), Ok(vec![]));
    assert!(nondominated(&[1.0], 0).is_err());
    for count in 1..5 {
        assert!(nondominated(&[vec![1.0; count], vec![f64::INFINITY]].concat(), 1).is_err());
    }
    assert_eq!(cause(conflict_dimension(&[], 2)), "the set has no points");
    assert_eq!(cause(conflict_dimension(&[1.0; 3], 2)), "3 values do not make whole points of 2 objectives");
    assert_eq!(
        cause(additive_epsilon(&[1.0, 2.0], &[1.0, 2.0, f64::NAN, 0.0], 2)),
        "in the reference set: objective 1 of point 2 is NaN, not a finite number"
    );
    assert_eq!(cause(additive_epsilon(&[f64::MAX], &[f64::MIN], 1)), "the indicator is too large for a double");
}
