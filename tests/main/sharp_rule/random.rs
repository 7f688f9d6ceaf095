//! The ranks, the walk and the cost on random runs, in both norms and for every K.

use mosoo::{Algorithm, BigRational, Bounds, Family, Instance, Model, Norm, Split, Start, Study};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::{assert_is_the_walk, held};

/// The ranks of the chain of `point`, found by listing every centre, down to the last depth with at most 300 cells. The cube
/// has the given `side`.
fn naive_ranks(algorithm: &Algorithm, norm: Norm, optima: &[Vec<i64>], side: i64, point: &[f64]) -> Vec<usize> {
    let values = |x: &Vec<i64>| -> Vec<i64> {
        let gaps = |o: &Vec<i64>| o.iter().zip(x).map(|(o, x)| (o - x).abs()).collect::<Vec<_>>().into_iter();
        let value = |o| if norm == Norm::Maximum { gaps(o).max().unwrap() } else { gaps(o).map(|gap| gap * gap).sum() };
        optima.iter().map(value).collect()
    };
    let (n, k) = (point.len(), algorithm.k() as i64);
    let (mut widths, mut centres, mut ranks) = (vec![side; n], std::collections::BTreeMap::new(), Vec::new());
    while widths.iter().map(|width| side / width).product::<i64>() <= 300 {
        let extend = |starts: Vec<Vec<i64>>, &width: &i64| {
            let along = || (0..side / width).map(|index| index * width + width / 2);
            starts.iter().flat_map(|start| along().map(|next| [&start[..], &[next]].concat())).collect()
        };
        centres.extend(widths.iter().fold(vec![Vec::new()], extend).into_iter().map(|x| (x.clone(), values(&x))));
        let own = point.iter().zip(&widths).map(|(&x, width)| (x as i64).min(side - 1) / width * width + width / 2);
        let own = values(&own.collect());
        ranks.push(centres.values().filter(|other| other.iter().zip(&own).all(|(a, b)| a <= b)).count() - 1);
        let is_cut = |i: &usize| algorithm.split() == Split::All || *i == (ranks.len() - 1) % n;
        (0..n).filter(is_cut).for_each(|i| widths[i] /= k);
    }
    ranks
}

#[test]
fn on_random_runs_no_rank_is_understated_and_no_promise_passes_the_walk() {
    let (mut rng, mut compared, mut attained) = (Rng::seed_from_u64(28), 0, 0);
    for case in 0..60 {
        let (norm, k) = ([Norm::Maximum, Norm::Euclidean][case % 2], [2, 2, 3, 4, 2, 5, 6][case % 7]);
        let (n, m) = (rng.random_range(1..3) + case % 2, rng.random_range(1..3) + case % 2 * rng.random_range(0..3));
        let parts: i64 = [2, 4, 6, 10][rng.random_range(0..4)];
        let places: Vec<Vec<i64>> = (0..m).map(|_| (0..n).map(|_| rng.random_range(0..=parts)).collect()).collect();
        let optima = places.iter().map(|o| o.iter().map(|&x| BigRational::new(x.into(), parts.into())).collect());
        let alpha = (0..m).map(|_| BigRational::new(rng.random_range(1..6).into(), 2.into()));
        let family = Family::new(optima.collect(), alpha.collect()).unwrap().with_norm(norm);
        let algorithm =
            Algorithm::default().with_k(k).unwrap().with_budget(100 * k).unwrap().with_iterations(150).unwrap();
        let algorithm = algorithm.with_hmax(["sqrt(t)", "2 * sqrt(t)", "log2(t) + 2"][case % 3]).unwrap();
        let algorithm = algorithm.with_start(if rng.random_bool(0.3) { Start::Shallowest } else { Start::Root });
        let algorithm = algorithm.with_split(if rng.random_bool(0.2) && n < 3 { Split::All } else { Split::One });

        let (instance, model) = (Instance::of_family("case", family.clone()).unwrap(), Model::load("sharp").unwrap());
        let bounds = Bounds::new(&model, &instance.setting(&algorithm).unwrap()).unwrap();
        let outcome = &held(Study::new("random", algorithm.clone(), vec![instance], vec![model]).unwrap())[0];
        assert_is_the_walk(outcome);
        let trace = &outcome.measured.trace;
        for t in (1..=trace.complete()).step_by(7) {
            assert!(
                bounds.at(t).unwrap().limits.depth <= outcome.bounds[0].at(t).unwrap().depth,
                "case {case}, t = {t}"
            );
            let spent = trace.iterations[t as usize - 1].evaluations;
            assert!(bounds.evaluations(t).unwrap().unwrap() >= spent.into(), "case {case}, t = {t}");
        }

        let side = 2 * parts * (k as i64).pow(300i64.ilog(k as i64) + 1);
        let optima: Vec<Vec<i64>> = places.iter().map(|o| o.iter().map(|x| x * side / parts).collect()).collect();
        let mut most = Vec::new();
        for _ in 0..12 {
            let weights: Vec<f64> = (0..m).map(|_| rng.random_range(0.01..1.0f64).powi(3)).collect();
            let shift = |i: usize| {
                optima.iter().zip(&weights).map(|(o, weight)| (o[i] - optima[0][i]) as f64 * weight).sum::<f64>()
            };
            let point: Vec<f64> =
                (0..n).map(|i| optima[0][i] as f64 + shift(i) / weights.iter().sum::<f64>()).collect();
            let ranks = naive_ranks(&algorithm, norm, &optima, side, &point);
            most.resize(ranks.len(), 0);
            most.iter_mut().zip(ranks).for_each(|(most, rank)| *most = rank.max(*most));
        }
        for (depth, (naive, rank)) in most.into_iter().zip(&outcome.ranks).enumerate() {
            assert!(*rank >= naive.into(), "{family:?}, K = {k}: {rank} at depth {depth}, against {naive}");
            (compared, attained) = (compared + 1, attained + usize::from(*rank == naive.into()));
        }
    }
    assert!(4 * attained >= 3 * compared, "only {attained} of {compared} ranks were attained");
}
