//! The timetable against a naive one, whose ranks come from a list of every centre, and both against real runs.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::*;
use crate::measure::enclosed::tests::problem_on;
use crate::search::{Algorithm, Iteration, Split, Start, Ties};
use crate::theory::derived::{Planned, Recorded};
use crate::theory::{Bounds, Model, Setting};

struct Case {
    derivation: Derivation,
    algorithm: Algorithm,
    /// hmax never passes this, so that the cells can be listed.
    deepest: u32,
}

/// A cell of the full tree, with the index of its parent in the depth above.
struct Listed {
    parent: usize,
    centre: Vec<f64>,
    values: Vec<f64>,
}

impl Case {
    fn draw(seed: u64) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let (n, k, m) = (rng.random_range(1..=2), rng.random_range(2..=5u32), *[1, 2, 2, 2, 3].choose(rng).unwrap());
        // Valleys, ridges on which cells tie, and an optimum at the root's centre, which counts at every depth for even K.
        let shapes =
            ["(X - A)^2", "abs(X - A)", "(X - A)^2 + A * sin(17 * X) / 5", "abs(X - 0.5)", "floor(7.3 * X) / 9"];
        let mut term = |i: usize| {
            let shape = shapes.choose(rng).unwrap().replace('X', &format!("x{i}"));
            shape.replace('A', &format!("0.{}", rng.random_range(100..999)))
        };
        let objectives: Vec<_> = (0..m).map(|_| Vec::from_iter((1..=n).map(&mut term)).join(" + ")).collect();
        let problem = problem_on(&vec![["0", "1"]; n], &Vec::from_iter(objectives.iter().map(String::as_str)));
        let algorithm = Algorithm::default()
            .with_start(*[Start::Root, Start::Root, Start::Shallowest].choose(rng).unwrap())
            .with_ties(*[Ties::First, Ties::All].choose(rng).unwrap())
            .with_split(if k < 4 && rng.random_bool(0.2) { Split::All } else { Split::One });
        let algorithm = algorithm.with_k(k.into()).unwrap().with_iterations(60).unwrap();
        let partition = algorithm.partition(n).unwrap();
        let deepest = 130u32.ilog(partition.children);
        let hmax = ["sqrt(t)", "2 * sqrt(t)", "t^(1/3)", "t / 5", "t"].choose(rng).unwrap();
        let algorithm = algorithm.with_hmax(&format!("min({deepest}, {hmax})")).unwrap();
        // The timetable needs no ω, which would take most of the time.
        let (objectives, enclosed, rivals, unbeaten) = Default::default();
        let derivation = Derivation { problem, partition, horizon: 20, objectives, enclosed, rivals, unbeaten };
        Self { derivation, algorithm, deepest }
    }

    fn values(&self, x: &[f64]) -> Vec<f64> {
        self.derivation.problem.objectives.iter().map(|formula| formula.evaluate(x).unwrap()).collect()
    }

    /// Every cell, down to the children of the deepest that can be expanded.
    fn list(&self) -> Vec<Vec<Listed>> {
        let partition = self.derivation.partition;
        let cell = |parent, centre: Vec<f64>| Listed { parent, values: self.values(&centre), centre };
        let mut tree = vec![vec![cell(0, vec![0.5; partition.n])]];
        for depth in 0..=self.deepest {
            let child = |(index, parent): (usize, &Listed), part: u32| {
                let mut centre = parent.centre.clone();
                for (i, offset) in partition.steps(crate::search::Probe { parent: 0, depth, part }) {
                    centre[i] += f64::from(offset) / f64::from(2 * partition.k.pow(partition.cuts(depth + 1, i)));
                }
                cell(index, centre)
            };
            let parents = tree[depth as usize].iter().enumerate();
            tree.push(
                parents.flat_map(|parent| (0..partition.children).map(move |part| child(parent, part))).collect(),
            );
        }
        tree
    }

    /// For each cell that can be expanded, its rank and the iteration at which a walk of its own leaves its depth.
    fn naive(&self, tree: &[Vec<Listed>], run: &[Iteration]) -> Vec<Vec<(usize, Option<usize>)>> {
        let mut found: Vec<Vec<(usize, Option<usize>)>> = Vec::new();
        for depth in 0..=self.deepest as usize {
            let shallowest = if self.derivation.partition.k % 2 == 1 { depth } else { 0 };
            let wait = |cell: &Listed| {
                let beats = |other: &&Listed| other.values.iter().zip(&cell.values).all(|(a, b)| *a <= b + 1e-13);
                let rank = tree[shallowest..=depth].iter().flatten().filter(beats).count() - 1;
                let parent_due = if depth == 0 { Some(0) } else { found[depth - 1][cell.parent].1 };
                let later = (1..).zip(run).skip(parent_due.unwrap_or(run.len()));
                let by_rank = later.filter(|(_, visit)| visit.depth as usize == depth).nth(rank).map(|(t, _)| t);
                let by_start = run.iter().position(|visit| visit.place == 1 && visit.depth as usize > depth);
                (rank, by_rank.into_iter().chain(by_start).min())
            };
            found.push(tree[depth].iter().map(wait).collect());
        }
        found
    }
}

#[test]
fn on_random_runs_the_cells_are_due_as_in_a_naive_walk_and_are_expanded_by_then() {
    let (mut waited, mut cleared) = (0, 0);
    for seed in 0..60 {
        let case = Case::draw(seed);
        let (tree, domain) = (case.list(), vec![(0.0, 1.0); case.derivation.partition.n]);
        let found = crate::minimize(|x| case.values(x), &domain, &case.algorithm).unwrap();
        let (trace, points) = (found.trace(), Vec::from_iter(found.evaluations().map(|point| point.x.to_vec())));
        let naive = case.naive(&tree, &trace.iterations[..trace.complete() as usize]);
        let children = (1..tree.len()).flat_map(|depth| tree[depth].iter().map(move |cell| (depth, cell)));
        let mut sure: Vec<_> = children.filter_map(|(h, cell)| Some((naive[h - 1][cell.parent].1?, cell))).collect();
        for (t, cell) in &sure {
            let is_there = |x: &Vec<f64>| x.iter().zip(&cell.centre).all(|(a, b)| (a - b).abs() < 1e-12);
            let spent = trace.iterations[t - 1].evaluations as usize;
            assert!(points[..spent].iter().any(is_there), "seed {seed}: {:?} is late at t = {t}", cell.centre);
        }
        sure.push((1, &tree[0][0]));

        // Every value is within this of one at the deepest centres.
        let (partition, finest) = (case.derivation.partition, &tree[tree.len() - 1]);
        let change = |i| 3.0 / f64::from(partition.k.pow(partition.cuts(case.deepest + 1, i))) + 1.0 / 9.0;
        let slack: f64 = (0..partition.n).map(change).sum();
        let (table, m) = (
            case.derivation.timetable(&mut Recorded::new(trace), u64::MAX, |_| false).unwrap(),
            finest[0].values.len(),
        );
        for (t, progress) in table.progress.changes() {
            let due = naive.iter().flatten().filter(|(_, due)| due.is_some_and(|due| due as u64 <= *t));
            assert_eq!(progress.cells, due.count() as u64, "seed {seed} at t = {t}");
        }
        for t in [1, trace.complete() / 3 + 1, trace.complete()] {
            let Accuracy { epsilon, loss } = &table.progress.at(t).unwrap().accuracy;
            let known = sure.iter().filter(|(from, _)| *from as u64 <= t);
            let known: Vec<f64> = known.flat_map(|(_, cell)| cell.values.clone()).collect();
            let dense: Vec<f64> = finest.iter().flat_map(|cell| cell.values.clone()).collect();
            let seen = crate::additive_epsilon(&known, &dense, m).unwrap().max(0.0);
            assert!((seen..=1.01 * (seen + slack)).contains(epsilon), "seed {seed} at t = {t}: {epsilon}, {seen}");
            for (j, minimum) in case.derivation.enclosed().unwrap().minima.iter().enumerate() {
                let least = known.iter().skip(j).step_by(m).copied().fold(f64::INFINITY, f64::min);
                let missed = least - minimum.to_interval().lo();
                assert!((missed - 1e-14..=1.01 * missed + 1e-14).contains(&loss[j]), "seed {seed} at t = {t}");
            }
        }
        if case.algorithm.start() == Start::Root {
            let highest =
                |cells: &Vec<(usize, Option<_>)>| cells.iter().filter_map(|(r, due)| due.and(Some(*r as u64))).max();
            assert_eq!(table.ranks, Vec::from_iter(naive.iter().filter_map(highest)), "seed {seed}");
        }
        waited += usize::from(table.ranks.iter().any(|&rank| rank > 3));
        cleared += usize::from(Recorded::new(trace).cleared(1).is_some());
    }
    assert!(waited > 20 && cleared > 10, "{waited} runs waited long, and {cleared} began sweeps deep down");
}

#[test]
fn with_no_run_no_visit_is_planned_before_it_comes_and_for_odd_k_from_the_root_none_after() {
    let (mut level, mut later) = (0, 0);
    for seed in 100..160 {
        let case = Case::draw(seed);
        let (tree, n) = (case.list(), case.derivation.partition.n);
        let found = crate::minimize(|x| case.values(x), &vec![(0.0, 1.0); n], &case.algorithm).unwrap();
        let run = &found.trace().iterations[..found.trace().complete() as usize];
        let (hmax, naive) = (case.algorithm.depth_limit(n).unwrap(), case.naive(&tree, run));
        let is_exact = case.algorithm.k() % 2 == 1 && case.algorithm.start() == Start::Root;
        let (mut visits, mut above) = (Planned::new(&hmax, &1000.into(), is_exact), vec![Some(0)]);
        for (depth, waits) in (0..).zip(&naive) {
            let plan = |(cell, &(rank, due)): (&Listed, &(usize, Option<usize>))| {
                let first = visits.first(depth, above[cell.parent]?).unwrap()?;
                let planned = visits_from(&mut visits, depth, first, rank as u64).unwrap().get(rank).copied();
                let planned = planned.filter(|&t| t as usize <= run.len());
                let due = due.map(|due| due as u64);
                assert!(planned.is_none_or(|planned| due.is_some_and(|due| due <= planned)), "seed {seed}");
                assert!(!is_exact || planned == due, "seed {seed}: {planned:?}, {due:?}");
                *(if planned == due { &mut level } else { &mut later }) += usize::from(planned.is_some() && !is_exact);
                planned
            };
            above = tree[depth as usize].iter().zip(waits).map(plan).collect();
        }
    }
    assert!(level > 200 && later > 200, "{level} cells were level with the run, and {later} later");
}

#[test]
fn promises_do_not_depend_on_the_order_of_the_questions_and_their_depth_is_a_true_bound() {
    for k in [2, 3] {
        let problem = problem_on(&[["-1", "2"]], &["x1^2", "(x1 - 0.9)^2 + sin(9 * x1) / 7"]);
        let plain = Setting::new(&Algorithm::default().with_k(k).unwrap(), 1, 2).unwrap();
        let derived = Derivation::new(&problem, plain.partition).map(|found| std::sync::Arc::new(found) as _);
        let setting = Setting { derived, ..plain };
        let ask = |times: [u32; 4]| {
            let bounds = Bounds::new(&Model::load("sharp").unwrap(), &setting).unwrap();
            let answer = |t: u32| {
                let promise = bounds.at(t).unwrap();
                if let Some(from) = bounds.working(&promise).unwrap().unwrap().promised_from {
                    let then = bounds.at(from).unwrap().limits.epsilon.unwrap();
                    assert!(then.is_same(promise.limits.epsilon.as_ref().unwrap()), "K = {k} at t = {t}");
                }
                let limits = promise.limits;
                let by_depth = bounds.at_depth(limits.depth.clone()).unwrap();
                let epsilon = limits.epsilon.unwrap().to_f64();
                assert!(epsilon <= by_depth.epsilon.unwrap().to_f64(), "K = {k} at t = {t}");
                assert!(limits.loss.iter().zip(&by_depth.loss).all(|(a, b)| a.to_f64() <= b.to_f64()));
                (t, (epsilon, limits.depth))
            };
            Vec::from_iter(BTreeMap::from(times.map(answer)).into_values())
        };
        let answers = ask([1, 7, 12, 45]);
        assert_eq!(answers, ask([45, 1, 12, 7]));
        assert!(answers.is_sorted_by(|a, b| a.0 >= b.0 && a.1 <= b.1) && answers[3].1 >= 3.into(), "{answers:?}");
    }
}
