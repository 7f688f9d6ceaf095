use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::*;
use crate::number::Interval;

/// Values are exact, and ω_j(h) = `scales[j]` / 2^h.
fn guide(scales: Vec<f64>) -> Guide<f64> {
    let omega = move |_| {
        let scales = scales.clone();
        Ok(Box::new(move |depth: u32| Ok(scales.iter().map(|scale| scale / 2f64.powi(depth as i32)).collect()))
            as Omega)
    };
    Guide { omega: Box::new(omega), enclose: Box::new(|_, &value| Interval::point(value)) }
}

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
        let mut search = Search::new(&algorithm, n, guide(vec![1.0; m])).unwrap();
        let (mut told, mut story) = (0, Vec::new());
        while let Some(count) = search.ask().unwrap().map(<[Probe]>::len) {
            search.tell(values[told..told + count].iter().flatten().copied());
            told += count;
            story.extend(search.trace().iterations.last().map(|last| (last.depth, search.expanded().to_vec())));
        }
        assert_eq!(story, naive(&algorithm, n, &values), "{algorithm:?}, n = {n}, m = {m}");
    }
}

/// Runs a search on `values`, which are given out by age. Gives each iteration's depth, place and Q, and the stop.
fn story(algorithm: &Algorithm, values: &[Vec<f64>], scales: Vec<f64>) -> (Vec<(u32, u32, u32)>, Stop) {
    let (mut search, mut told, mut story) = (Search::new(algorithm, 1, guide(scales)).unwrap(), 0, Vec::new());
    while let Some(count) = search.ask().unwrap().map(<[Probe]>::len) {
        search.tell(values[told..told + count].iter().flatten().copied());
        told += count;
        story.extend(search.trace().iterations.last().map(|last| (last.depth, last.place, search.expanded()[0])));
    }
    (story, search.trace().stop.unwrap())
}

/// A plain list of leaves, as points and depths.
struct Leaves {
    all: Vec<(u32, u32)>,
    evaluations: u32,
    partition: Partition,
    budget: u32,
}

impl Leaves {
    fn new(algorithm: &Algorithm) -> Self {
        let (partition, budget) = (algorithm.partition(1).unwrap(), algorithm.budget as u32);
        Self { all: vec![(0, 0)], evaluations: 1, partition, budget }
    }

    fn can_expand(&self) -> bool {
        self.evaluations + self.partition.cost() <= self.budget
    }

    fn expand(&mut self, (point, depth): (u32, u32)) {
        self.all.retain(|leaf| leaf.0 != point);
        self.all.extend(self.partition.middle().map(|_| (point, depth + 1)));
        self.all.extend((0..self.partition.cost()).map(|child| (self.evaluations + child, depth + 1)));
        self.evaluations += self.partition.cost();
        self.all.sort();
    }
}

fn random_values(rng: &mut Rng, m: usize) -> Vec<Vec<f64>> {
    let spread = [2, 5, 1000][rng.random_range(0..3)];
    (0..200).map(|_| (0..m).map(|_| f64::from(rng.random_range(1..=spread))).collect()).collect()
}

fn random_algorithm(rng: &mut Rng, method: Method) -> Algorithm {
    let algorithm = Algorithm::default().with_method(method).with_k(rng.random_range(2..6)).unwrap();
    algorithm.with_budget(rng.random_range(1..200)).unwrap()
}

#[test]
fn soo_agrees_with_algorithm_1_as_printed() {
    let mut rng = Rng::seed_from_u64(6);
    for _ in 0..300 {
        let hmax = ["sqrt(t)", "t", "log2(t) + 1", "2", "3 + floor(t/7) - 2*floor(t/14)"][rng.random_range(0..5)];
        let algorithm = random_algorithm(&mut rng, Method::Soo).with_hmax(hmax).unwrap();
        let (values, limit) = (random_values(&mut rng, 1), algorithm.depth_limit(1).unwrap());
        let (mut leaves, mut expected, mut stop) = (Leaves::new(&algorithm), Vec::new(), Stop::Budget);
        while leaves.can_expand() && stop == Stop::Budget {
            let (mut v, mut place, mut h) = (f64::INFINITY, 0, 0);
            while leaves.can_expand()
                && limit.at(&(expected.len() + 1).into(), 0, 0).unwrap() >= h.into()
                && leaves.all.iter().any(|leaf| leaf.1 >= h)
            {
                let f = |leaf: &(u32, u32)| values[leaf.0 as usize][0];
                let best = leaves.all.iter().copied().filter(|leaf| leaf.1 == h).min_by(|a, b| f(a).total_cmp(&f(b)));
                if let Some(best) = best.filter(|best| f(best) <= v) {
                    (v, place) = (f(&best), place + 1);
                    expected.push((h, place, best.0));
                    leaves.expand(best);
                }
                h += 1;
            }
            stop = if place == 0 { Stop::Exhausted } else { stop };
        }
        assert_eq!(story(&algorithm, &values, vec![1.0]), (expected, stop), "{algorithm:?}");
    }
}

/// The values are whole and ω is dyadic, so the twin's gaps are exact.
#[test]
fn the_optimistic_search_agrees_with_a_naive_twin() {
    let mut rng = Rng::seed_from_u64(7);
    for _ in 0..120 {
        let (algorithm, m) = (random_algorithm(&mut rng, Method::Optimistic), rng.random_range(1..4));
        let algorithm = algorithm.with_iterations(25).unwrap();
        let values = random_values(&mut rng, m);
        let scales: Vec<f64> = (0..m).map(|_| [48.0, 1024.0, 4096.0][rng.random_range(0..3)]).collect();
        let (mut leaves, mut expected) = (Leaves::new(&algorithm), Vec::new());
        while leaves.can_expand() && expected.len() < 25 {
            let gap = |&(point, depth): &(u32, u32)| {
                let corner = |j: usize| values[point as usize][j] - scales[j] / 2f64.powi(depth as i32);
                let shift = |a: &Vec<f64>| (0..m).map(|j| a[j] - corner(j)).fold(f64::MIN, f64::max);
                values[..leaves.evaluations as usize].iter().map(shift).fold(f64::MAX, f64::min)
            };
            let gaps: Vec<f64> = leaves.all.iter().map(gap).collect();
            let largest = gaps.iter().copied().fold(f64::MIN, f64::max);
            // A gap near 0 is small beside its rounding error, which then decides between equals.
            if largest.abs() < 1e-3 {
                break;
            }
            let leaf = leaves.all[gaps.iter().position(|&gap| gap == largest).unwrap()];
            expected.push((leaf.1, 1, leaf.0));
            leaves.expand(leaf);
        }
        assert_eq!(story(&algorithm, &values, scales).0[..expected.len()], expected, "{algorithm:?}");
    }
}
