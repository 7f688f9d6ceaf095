use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::*;

/// Algorithm 3 as it is printed, over all leaves at every iteration. Gives each iteration's depth and Q.
fn naive(algorithm: &Algorithm, n: usize, values: &[Vec<f64>]) -> Vec<(u32, Vec<u32>)> {
    let (partition, hmax) = (algorithm.partition(n).unwrap(), algorithm.depth_limit(n).unwrap());
    let (mut leaves, mut evaluations, mut story) = (vec![(0u32, 0u32)], 1, Vec::new());
    let mut kept: Vec<u32> = Vec::new();
    let mut next = None;
    while evaluations + partition.cost() <= algorithm.budget as u32 && story.len() < 300 {
        let depths = || leaves.iter().map(|leaf| leaf.1);
        let shallowest = depths().min().unwrap();
        let limit = u32::try_from(hmax.at(&(story.len() + 1).into(), shallowest, 0).unwrap()).unwrap();
        let depth = next.filter(|&depth| depth <= limit.min(depths().max().unwrap())).unwrap_or_else(|| {
            kept.clear();
            if algorithm.start == Start::Root { 0 } else { shallowest.min(limit) }
        });
        let mut level: Vec<u32> = leaves.iter().filter(|leaf| leaf.1 == depth).map(|leaf| leaf.0).collect();
        level.sort();
        kept.sort();
        let all: Vec<u32> = kept.iter().chain(level.iter().filter(|point| !kept.contains(point))).copied().collect();
        let row = |point: u32| &values[point as usize];
        let beaten = |place: usize| {
            all.iter().enumerate().any(|(other, &point)| {
                let (a, b) = (row(point), row(all[place]));
                a.iter().zip(b).all(|(a, b)| a <= b) && (a != b || algorithm.ties == Ties::First && other < place)
            })
        };
        kept = (0..all.len()).filter(|&place| !beaten(place)).map(|place| all[place]).collect();
        if algorithm.select == Select::Min {
            let least = |j: usize| {
                let least = kept.iter().map(|&point| row(point)[j]).fold(f64::MAX, f64::min);
                let count = if algorithm.ties == Ties::First { 1 } else { usize::MAX };
                kept.iter().copied().filter(move |&point| row(point)[j] == least).take(count)
            };
            let minimisers: Vec<u32> = (0..values[0].len()).flat_map(least).collect();
            kept.retain(|point| minimisers.contains(point));
        }
        level.retain(|point| kept.contains(point));
        level.truncate(((algorithm.budget as u32 - evaluations) / partition.cost()) as usize);
        for &point in &level {
            leaves.retain(|leaf| leaf.0 != point);
            leaves.extend(partition.middle().map(|_| (point, depth + 1)));
            leaves.extend((evaluations..evaluations + partition.cost()).map(|age| (age, depth + 1)));
            evaluations += partition.cost();
        }
        story.push((depth, level));
        next = Some(depth + 1);
    }
    story
}

#[test]
fn the_search_agrees_with_a_naive_twin() {
    let mut rng = Rng::seed_from_u64(5);
    for _ in 0..600 {
        let hmax =
            ["sqrt(t)", "shallowest + 2", "t", "log2(t)", "3 + floor(t/7) - 2*floor(t/14)"][rng.random_range(0..5)];
        let algorithm = Algorithm::default()
            .with_k(rng.random_range(2..6))
            .and_then(|algorithm| {
                algorithm.with_hmax(hmax)?.with_budget(rng.random_range(1..260))?.with_iterations(300)
            })
            .unwrap()
            .with_start([Start::Root, Start::Shallowest][rng.random_range(0..2)])
            .with_ties([Ties::First, Ties::All][rng.random_range(0..2)])
            .with_select([Select::NonDominated, Select::NonDominated, Select::Min][rng.random_range(0..3)])
            .with_split([Split::One, Split::One, Split::All][rng.random_range(0..3)]);
        let (n, m, spread) = (rng.random_range(1..3), rng.random_range(1..6), [2, 5, 1000][rng.random_range(0..3)]);
        let values: Vec<Vec<f64>> =
            (0..260).map(|_| (0..m).map(|_| f64::from(rng.random_range(0..spread))).collect()).collect();
        let mut search = Search::new(&algorithm, n).unwrap();
        let (mut told, mut story) = (0, Vec::new());
        while let Some(count) = search.ask().unwrap().map(<[Probe]>::len) {
            search.tell(values[told..told + count].iter().flatten().copied());
            told += count;
            story.extend(search.trace().iterations.last().map(|last| (last.depth, search.expanded().to_vec())));
        }
        assert_eq!(story, naive(&algorithm, n, &values), "{algorithm:?}, n = {n}, m = {m}");
    }
}
