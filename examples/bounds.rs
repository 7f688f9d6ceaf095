//! What the bounds promise with no run: for a shipped instance, and for constants of your own.

use mosoo::{Algorithm, Bounds, Model, Rounding, Rule, Setting, Study};

fn main() -> mosoo::Result<()> {
    let study = Study::load("algorithm1")?.select_instances(&["b"])?;
    let shipped = Bounds::new(&Model::load("proved")?, &study.instances()[0].setting(study.algorithm())?)?;

    // Two coordinates and two Lipschitz objectives, with at most four near-optimal cells at each depth.
    let model = Model::new("mine", Rule::Proved).with_delta(&["3^-floor(h / n)"])?.with_count(&["4"], &["0"])?;
    let own = Bounds::new(&model, &Setting::new(&Algorithm::default(), 2, 2)?)?;

    for (name, bounds) in [("instance b", shipped), ("own constants", own)] {
        println!("{name}");
        for t in [100_u64, 10_000, 1_000_000, 1_000_000_000_000] {
            let limits = bounds.at(t)?.limits;
            println!("  t = {t:<13}  depth {:<6}  r_1 ≤ {}", limits.depth, limits.loss[0].decimal(6, Rounding::Up));
        }
    }
    Ok(())
}
