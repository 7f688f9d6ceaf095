//! The paper's estimate of Ψ on the test family.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::number::{Rational, Real};
use crate::problem::Family;

/// Samples are screened this many at a time, in loops that the compiler vectorises.
const BLOCK: usize = 256;

pub(super) fn sampled_psi(family: &Family, samples: u64, seed: u64) -> f64 {
    let doubles = |values: &[Rational]| values.iter().map(|x| Real::from(x.clone()).to_f64()).collect::<Vec<_>>();
    let (m, alpha) = (family.objectives(), doubles(family.alpha()));
    let optima: Vec<_> = family.optima().iter().map(|optimum| doubles(optimum)).collect();
    let extremes: Vec<f64> =
        family.extremes().iter().zip(alpha.iter().cycle()).map(|(d, a)| libm::pow(d.near, *a)).collect();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (mut coordinates, mut distances) = (vec![[0.0; BLOCK]; family.dimension()], vec![[0.0; BLOCK]; m]);
    let (mut estimate, mut reach) = (0.0, Vec::new());
    for first in (0..samples).step_by(BLOCK) {
        for sample in 0..BLOCK {
            coordinates.iter_mut().for_each(|coordinate| coordinate[sample] = rng.random());
        }
        for (distances, optimum) in distances.iter_mut().zip(&optima) {
            *distances = [0.0; BLOCK];
            for (coordinate, o) in coordinates.iter().zip(optimum) {
                let pairs = distances.iter_mut().zip(coordinate);
                match family.is_euclidean() {
                    true => pairs.for_each(|(sum, x)| *sum += (x - o) * (x - o)),
                    false => pairs.for_each(|(most, x)| *most = larger(*most, (x - o).abs())),
                }
            }
            if family.is_euclidean() {
                *distances = distances.map(f64::sqrt);
            }
        }
        // A sample raises the estimate only if, for every extreme, it is within `reach` of some optimum. That
        // spares nearly all of the powers.
        if reach.is_empty() {
            let reach_of = |(value, alpha): (&f64, &f64)| libm::pow(larger(value - estimate, 0.0), 1.0 / alpha);
            reach.extend(extremes.iter().zip(alpha.iter().cycle()).map(reach_of));
        }
        let mut excess = [f64::MIN; BLOCK];
        for reach in reach.chunks_exact(m) {
            let mut slack = [f64::MIN; BLOCK];
            for (reach, distances) in reach.iter().zip(&distances) {
                slack.iter_mut().zip(distances).for_each(|(most, distance)| *most = larger(*most, reach - distance));
            }
            excess.iter_mut().zip(slack).for_each(|(most, slack)| *most = larger(*most, -slack));
        }
        for sample in (0..(samples - first).min(BLOCK as u64) as usize).filter(|&sample| excess[sample] < 0.0) {
            let shift = |row: &[f64]| {
                (0..m).map(|j| row[j] - libm::pow(distances[j][sample], alpha[j])).fold(f64::MIN, f64::max)
            };
            estimate = extremes.chunks_exact(m).map(shift).fold(f64::MAX, f64::min).max(estimate);
            reach.clear();
        }
    }
    estimate
}

/// `f64::max` without its care for NaN, which is one instruction.
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
