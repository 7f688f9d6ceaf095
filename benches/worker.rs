//! The Rust side of `benches/compare.py`: does one job, and prints its time and its answer as JSON.

use std::hint::black_box;
use std::time::Instant;

use mosoo::{Algorithm, BigInt, Bounds, Method, Model, Optimizer, Real, Rounding, Study, Trace};
use rayon::prelude::*;
use serde_json::{Value, json};

type Outcome = Result<Value, Box<dyn std::error::Error>>;

/// The seconds that `job` takes, and its result.
fn timed<T>(job: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = black_box(job());
    (start.elapsed().as_secs_f64(), result)
}

fn doubles(path: &str) -> std::io::Result<Vec<f64>> {
    Ok(std::fs::read(path)?.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect())
}

/// The exact search of a study's first instance, and the same search in doubles.
fn exact_and_double(study: &str) -> Outcome {
    let study = Study::parse("bench", study, ".".as_ref())?;
    let family = study.instances()[0].family().ok_or("not of the test family")?;
    let double = |value: &mosoo::BigRational| Real::from(value.clone()).to_f64();
    let optima: Vec<Vec<f64>> = family.optima().iter().map(|optimum| optimum.iter().map(double).collect()).collect();
    let alpha: Vec<f64> = family.alpha().iter().map(double).collect();
    let objective = |x: &[f64]| {
        [0, 1].map(|j| x.iter().zip(&optima[j]).map(|(x, o)| (x - o).abs()).fold(0.0, f64::max).powf(alpha[j]))
    };
    let domain = vec![(0.0, 1.0); family.dimension()];
    let (exact, trace) = timed(|| family.search(study.algorithm()));
    let (double, optimizer) = timed(|| mosoo::minimize(objective, &domain, study.algorithm()));
    let (trace, optimizer) = (trace?, optimizer?);
    let deepest = |trace: &Trace| trace.iterations.iter().map(|iteration| iteration.depth).max();
    Ok(json!({ "exact": exact, "double": double, "agree": trace == *optimizer.trace(), "depth": deepest(&trace) }))
}

/// A search in doubles on M squared distances, and a loop that only evaluates the same points.
fn overhead<const M: usize>(n: usize, method: Method) -> Outcome {
    let centres = [[0.21, 0.3], [0.81, 0.4], [0.5, 0.77]];
    let objective = |x: &[f64]| -> [f64; M] {
        std::array::from_fn(|j| x.iter().enumerate().map(|(i, x)| (x - centres[j][i % 2]).powi(2)).sum())
    };
    // Along each coordinate, the slope of a squared distance is below 2.
    let algorithm = Algorithm::default().with_method(method).with_budget(1_000_000)?;
    let algorithm = if method.needs_omega() { algorithm.with_omega(&["2 * n * rho"])? } else { algorithm };
    let (search, optimizer) = timed(|| mosoo::minimize(objective, &vec![(0.0, 1.0); n], &algorithm));
    let optimizer: Optimizer = optimizer?;
    let (plain, total) = timed(|| optimizer.evaluations().map(|point| black_box(objective(point.x))[0]).sum::<f64>());
    let agree = total == optimizer.evaluations().map(|point| point.f[0]).sum::<f64>();
    Ok(json!({ "search": search, "loop": plain, "evaluations": optimizer.evaluations().len(), "agree": agree }))
}

/// The stated bounds on instance b at each t of a file, printed to 50 digits, on so many threads.
fn bounds(path: &str, threads: usize) -> Outcome {
    let times = std::fs::read_to_string(path)?.lines().map(str::parse).collect::<Result<Vec<BigInt>, _>>()?;
    let study = Study::load("algorithm1")?;
    let rows = |times: &[BigInt]| {
        let bounds = Bounds::new(&Model::load("stated")?, &study.instances()[1].setting(study.algorithm())?)?;
        let row = |t: &BigInt| {
            let limits = bounds.at(t.clone())?.limits;
            let numbers = limits.loss.iter().chain(&limits.epsilon).map(|bound| bound.decimal(50, Rounding::Up));
            Ok([limits.depth.to_string()].into_iter().chain(numbers).collect::<Vec<_>>())
        };
        times.iter().map(row).collect::<mosoo::Result<Vec<_>>>()
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let (seconds, rows) =
        timed(|| pool.install(|| times.par_chunks(1000).map(rows).collect::<mosoo::Result<Vec<_>>>()));
    Ok(json!({ "seconds": seconds, "answer": rows?.concat() }))
}

fn work(job: &[&str]) -> Outcome {
    match *job {
        ["search", study] => exact_and_double(study),
        ["overhead", n, "2", method] => overhead::<2>(n.parse()?, method.parse()?),
        ["overhead", n, "3", method] => overhead::<3>(n.parse()?, method.parse()?),
        ["bounds", times, threads] => bounds(times, threads.parse()?),
        ["filter", points, m] => {
            let (points, m) = (doubles(points)?, m.parse()?);
            let (seconds, kept) = timed(|| mosoo::nondominated(&points, m));
            Ok(json!({ "seconds": seconds, "answer": kept? }))
        }
        ["epsilon", points, reference, m] => {
            let (points, reference, m) = (doubles(points)?, doubles(reference)?, m.parse()?);
            let (seconds, epsilon) = timed(|| mosoo::additive_epsilon(&points, &reference, m));
            Ok(json!({ "seconds": seconds, "answer": epsilon? }))
        }
        _ => Ok("this program is driven by benches/compare.py".into()),
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    println!("{}", work(&arguments.iter().map(String::as_str).collect::<Vec<_>>())?);
    Ok(())
}
