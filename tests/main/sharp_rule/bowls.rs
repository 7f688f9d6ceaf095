//! The test family in the Euclidean norm.

use mosoo::{Bounds, Finding, Hypothesis, Model, Options, Study};

use super::{held, own_study};
use crate::common::{Desk, at_the_end, find, number};

fn bowls(algorithm: &str, instance: &str) -> Study {
    own_study(algorithm, &format!("norm = 2\n{instance}"))
}

fn bounds(study: &Study, model: &str) -> Bounds {
    let setting = study.instances()[0].setting(study.algorithm()).unwrap();
    Bounds::new(&Model::parse("mine", model).unwrap(), &setting).unwrap()
}

#[test]
fn the_run_and_its_measures_are_those_of_the_same_bowls_as_formulas() {
    let places = ["0.2, 0.3", "0.8, 0.6", "0.45, 0.9"];
    for (m, k) in [(2, 3), (2, 2), (3, 3)] {
        let list = |each: &dyn Fn(&str, &str) -> String| {
            let each = places[..m].iter().map(|place| place.split_once(", ").map(|(x, y)| each(x, y)).unwrap());
            each.collect::<Vec<_>>().join(", ")
        };
        let search = format!("K = {k}\nbudget = 80");
        let family = bowls(&search, &format!("optima = [{}]\nalpha = 2", list(&|x, y| format!("[{x}, {y}]"))));
        let objectives = list(&|x, y| format!("'(x1 - {x})^2 + (x2 - {y})^2'"));
        let formulas = own_study(&search, &format!("n = 2\ndomain = [0, 1]\nobjectives = [{objectives}]"));
        let at = |study: &Study| study.instances()[0].function().unwrap()(&[0.1, 0.7]).unwrap()[1];
        assert!((at(&family) - at(&formulas)).abs() < 1e-15);
        let options = Options::default().with_samples(20_000).unwrap();
        let [exact, enclosed] = [family, formulas].map(|study| {
            mosoo::validate(&study.select_models(&["coverage"]).unwrap(), &options).unwrap().outcomes.remove(0)
        });
        assert_eq!(exact.measured.trace, enclosed.measured.trace);
        assert!(exact.measured.warnings.is_empty(), "{:?}", exact.measured.warnings);
        for t in 0..=exact.measured.trace.complete() {
            let [a, b] = [&exact, &enclosed].map(|outcome| outcome.measured.epsilon.at(t).unwrap().to_f64());
            assert!((a - b).abs() < 2e-6, "m = {m}, K = {k}, t = {t}: {a} against {b}");
        }
        let [a, b] = [&exact, &enclosed].map(|outcome| outcome.psi.as_ref().unwrap().to_f64());
        assert!((a - b).abs() < 1e-5 && (0.0..0.01).contains(&(a - exact.psi_sampled.unwrap())), "{a} against {b}");
    }
}

#[test]
fn for_odd_k_only_mirror_images_make_a_cell_wait() {
    let ranks = |optima| held(bowls("budget = 600", &format!("optima = {optima}\nalpha = 2"))).remove(0).ranks;
    assert!(ranks("[[0, 0, 0.3], [1, 0, 0.9]]").iter().all(|rank| *rank == 0.into()));
    // The hull lies in the wall x2 = 1/3 from depth 2 on, and in x3 = 2/9 from depth 6 on.
    assert_eq!(ranks("[[0.5, '1/3', '2/9'], [0.6, '1/3', '2/9']]")[..7], [0, 0, 1, 1, 1, 1, 3].map(Into::into));
}

#[test]
fn omega_allows_for_distances_above_1() {
    let outcome = &held(bowls("iterations = 1", "n = 12\noptima = [0, 1]\nalpha = 4"))[0];
    let (_, bound, epsilon) = at_the_end(outcome, 0);
    // α·ρ would be 6.7.
    assert!((7.6..7.8).contains(&epsilon) && bound >= epsilon, "{bound} against {epsilon}");
    let three = bowls("iterations = 1", "n = 12\noptima = [0, 1, 1]\nalpha = 4");
    let omega = 4.0 * 12f64.powf(1.5) * (11.0f64 + 1.0 / 9.0).sqrt() / 2.0;
    assert!((at_the_end(&held(three)[0], 0).1 / omega - 1.0).abs() < 1e-12);
}

#[test]
fn a_tree_too_deep_for_doubles_is_still_exact() {
    let outcome = &held(bowls("hmax = 't'\niterations = 1400", "optima = [[0, 1], [0, 1]]\nalpha = [2, 3]"))[0];
    let last = outcome.measured.trace.complete();
    let (limits, epsilon) = (outcome.bounds[0].at(last).unwrap(), outcome.measured.epsilon.at(last).unwrap());
    assert_eq!(limits.depth, 1400.into());
    assert!(limits.epsilon.as_ref().unwrap().compare(epsilon).unwrap().is_eq());
}

#[test]
fn bound_proves_the_rate_at_any_t_and_gives_the_floor() {
    let found =
        Desk::new().json(&["bound", "bowls", "--instance=bowl2", "--model=sharp", "--t=1e100", "--evaluations=1e4"]);
    let (far, bought) = (&found["rows"][0], &found["rows"][1]);
    assert!(far["guarantee"] == "proved" && (number(&far["depth"]).to_f64() / 1e50 - 1.0).abs() < 1e-9, "{far}");
    assert!(number(&bought["floor"]).compare(&number(&bought["epsilon"])).unwrap().is_lt(), "{bought}");
    let rates = find(&found["rates"], &[("model", "sharp")]).to_string();
    assert!(rates.contains("depth ~ t^(1/2)") && rates.contains("ln(epsilon) ~ -1/2 * ln(v)"), "{rates}");
    let rates = bounds(&Study::load("bowls").unwrap(), "rule = 'sharp'").rates().unwrap();
    assert!(rates.in_evaluations.unwrap().summary.contains("pays for every cell"));
}

#[test]
fn the_audit_measures_in_the_euclidean_norm() {
    let study = bowls("", "optima = [[0, 0], [1, 1]]\nalpha = 1");
    let finding = |model: &str, hypothesis| {
        bounds(&study, model)
            .audit(20)
            .unwrap()
            .into_iter()
            .find(|check| check.hypothesis == hypothesis)
            .unwrap()
            .finding
    };
    // Half a cell's side covers it in the maximum norm, and here it does not.
    assert_eq!(finding("rule = 'proved'\ndelta = '3^-floor(h / 2) / 2'", Hypothesis::A2).name(), "violated");
    assert_eq!(finding("rule = 'stated'\nC = 1", Hypothesis::A1).name(), "proved");
    assert_eq!(finding("rule = 'stated'\nC = 1", Hypothesis::Count).name(), "proved");
    // A step of √2 changes f by more than its root.
    let Finding::Violated(witness) = finding("rule = 'stated'\nbeta = 0.5", Hypothesis::A1) else { panic!() };
    assert!(witness.cell.iter().all(|(from, to)| from != to) && witness.value.to_f64() > 1.4);
    // At odd depths the sides are 1/3 and 1, and the inner radius is 1/√10 of ρ.
    let best = bounds(&study, "rule = 'stated'").suggest(20).unwrap().remove(0);
    assert_eq!([best.c, best.d].map(|value| value.unwrap().to_f64()), [1.0, 0.0]);
    assert!((best.s.unwrap().to_f64() * 10f64.sqrt() - 1.0).abs() < 1e-15);
}

#[test]
fn the_norm_is_read_and_pinned_and_any_other_is_refused() {
    let desk = Desk::new();
    for (keys, status, words) in [
        ("optima = [0, 1]\nalpha = 1\nnorm = inf", 0, ""),
        ("optima = [0, 1]\nalpha = 1\nnorm = 1", 2, "norm"),
        ("domain = [0, 1]\nobjectives = ['x1']\nnorm = 2", 2, "does not go with `norm`"),
    ] {
        desk.write("study.toml", format!("[[instance]]\nname = 'a'\nn = 2\n{keys}"));
        assert!(desk.run(status, &["bound", "study.toml", "--model=sharp", "--t=9"]).1.contains(words), "{keys}");
    }
    let pins = ["--norm=2", "--n=2", "--K=3", "--hmax=t^(1/4)", "--optima=0,0", "--alpha=1", "--iterations=700"];
    desk.write("mine.toml", "rule = 'formula'\ndepth = 't'");
    desk.command(&[&["falsify", "--model=mine.toml", "--trials=3", "--out=."], &pins[..]].concat()).output().unwrap();
    assert!(desk.read("counterexample.toml").contains("norm = 2\n"));
}
