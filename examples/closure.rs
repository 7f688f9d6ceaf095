//! Minimises a closure: the paper's worked example, whose Pareto set is the segment |x1| ≤ 0.25, x2 = 0.66.

use mosoo::{Algorithm, minimize};

fn main() -> mosoo::Result<()> {
    let objectives = |x: &[f64]| [0.25, -0.25].map(|centre| (x[0] - centre).powi(2) + (x[1] - 0.66).powi(2));
    let algorithm = Algorithm::default().with_hmax("auto")?.with_budget(1000)?;
    let result = minimize(objectives, &[(-1.0, 1.0), (-1.0, 1.0)], &algorithm)?;

    if let Some(warning) = result.warning() {
        eprintln!("warning: {warning}");
    }

    let mut front = result.front();
    front.sort_by(|a, b| a.f[0].total_cmp(&b.f[0]));
    println!("{} of {} points are non-dominated", front.len(), result.evaluations().len());
    for point in front.iter().step_by(front.len().div_ceil(8)) {
        println!("x = {:.4?}  f = {:.4?}", point.x, point.f);
    }
    assert!(front.iter().all(|point| point.x[0].abs() < 0.3 && (point.x[1] - 0.66).abs() < 0.05));
    Ok(())
}
