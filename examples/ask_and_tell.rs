//! Drives the search from outside: evaluates each batch on several threads, and stops by a rule of its own.

use mosoo::{Algorithm, Optimizer};

/// Schaffer's problem, whose Pareto set is 0 ≤ x ≤ 2.
fn simulate(x: &[f64]) -> [f64; 2] {
    [x[0].powi(2), (x[0] - 2.0).powi(2)]
}

fn main() -> mosoo::Result<()> {
    let mut optimizer = Optimizer::new(&Algorithm::default().with_hmax("auto")?, &[(-10.0, 10.0)])?;
    while let Some(points) = optimizer.ask()? {
        let values: Vec<_> = std::thread::scope(|scope| {
            let jobs: Vec<_> = points.map(|x| scope.spawn(|| simulate(x))).collect();
            jobs.into_iter().map(|job| job.join().expect("the simulation does not panic")).collect()
        });
        optimizer.tell(values)?;

        let size = optimizer.front().len();
        println!("{:>4} evaluations, {size:>3} on the front", optimizer.evaluations().len());
        if size >= 50 {
            break;
        }
    }
    assert!(optimizer.front().iter().all(|point| (-0.1..2.1).contains(&point.x[0])));
    Ok(())
}
