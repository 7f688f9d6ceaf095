//! Takes what `bound`, `tune` and `run` say of a random study, does it, and measures the written front independently.

use std::collections::BTreeMap;

use mosoo::{Attainment, ForecastRow, Guarantee, Options, Real, Run, Study};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::Value;

use crate::common::{number, project, real};

/// The digits that a front is written with, and the ε that their rounding can account for.
const DIGITS: usize = 90;
const ROUNDING: f64 = 1e-40;

const TOLERANCE: f64 = 1e-3;

/// The largest run that is carried out.
const MOST_EVALUATIONS: u64 = 3000;
const MOST_ITERATIONS: u64 = 40_000;

/// Objectives ‖x − o_j‖∞^α_j on the unit cube, as the test family or as formulas, under some search.
struct Case {
    /// In sixtieths.
    optima: Vec<Vec<u32>>,
    alpha: Vec<f64>,
    /// Whether the written values may be far from the true ones.
    cancels: bool,
    text: String,
}

/// Wide enclosures are as certain as narrow ones, and quicker.
fn options() -> Options {
    Options::default().with_tolerance(TOLERANCE).unwrap()
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    *choices.choose(rng).unwrap()
}

impl Case {
    fn draw(rng: &mut Rng, method: &str, model: &str, may_cancel: bool) -> Self {
        let (n, m) = (pick(rng, &[1, 1, 2]), if method == "soo" { 1 } else { pick(rng, &[1, 2, 2, 2, 3]) });
        let optima: Vec<Vec<u32>> = (0..m).map(|_| (0..n).map(|_| rng.random_range(0..=60)).collect()).collect();
        let arithmetic = if n * m > 2 { "family" } else { pick(rng, &["family", "family", "exact", "double"]) };
        // Enclosing the minimum of a root is slow.
        let exponents: &[f64] = if arithmetic == "family" { &[1.0, 1.0, 2.0, 0.5] } else { &[1.0, 2.0] };
        let alpha: Vec<f64> = (0..m).map(|_| pick(rng, exponents)).collect();
        let cancels = may_cancel && arithmetic == "double" && rng.random_bool(0.5);
        let instance = if arithmetic == "family" {
            let point = |o: &Vec<u32>| o.iter().map(|x| format!("{x}/60")).collect::<Vec<_>>();
            format!("optima = {:?}\nalpha = {alpha:?}", optima.iter().map(point).collect::<Vec<_>>())
        } else {
            let objective = |(o, alpha): (&Vec<u32>, &f64)| {
                let sides = o.iter().zip(1..).map(|(x, i)| format!("abs(x{i} - {x}/60)"));
                let distance = sides.reduce(|a, b| format!("max({a}, {b})")).unwrap();
                format!("{distance}^{alpha}{}", if cancels { " + 1e15 - 1e15" } else { "" })
            };
            let objectives: Vec<_> = optima.iter().zip(&alpha).map(objective).collect();
            format!("n = {n}\ndomain = [0, 1]\nobjectives = {objectives:?}\narithmetic = '{arithmetic}'")
        };
        let hmax =
            ["sqrt(t)", "auto", "t^(1/3)", "t^(1/7)", "3", "t", "log2(budget)", "budget^(1/3)", "9 - min(t, 99) / 20"];
        let omega: Vec<_> = alpha.iter().map(|a| format!("{} * rho^{}", a.max(1.0), a.min(1.0))).collect();
        let settings = [
            format!("method = '{method}'\nK = {}\nhmax = '{}'", pick(rng, &[3, 3, 3, 2, 4, 5]), pick(rng, &hmax)),
            format!("budget = {}", rng.random_range(1..200)),
            pick(rng, &["", "", "", "iterations = 7", "iterations = 60"]).to_owned(),
            pick(rng, &["", "", "start = 'shallowest'"]).to_owned(),
            pick(rng, &["", "", "ties = 'all'"]).to_owned(),
            pick(rng, &["", "", "", "select = 'min'"]).to_owned(),
            pick(rng, &["", "", "split = 'all'"]).to_owned(),
            // No enclosure of a formula that cancels gets narrow, so the certificate is left to a true ω.
            if cancels || rng.random_bool(0.2) { format!("omega = {omega:?}") } else { String::new() },
        ];
        let settings = settings.join("\n");
        let text = format!("bounds = ['{model}']\n[algorithm]\n{settings}\n[[instance]]\nname = 'a'\n{instance}\n");
        Self { optima, alpha, cancels, text }
    }

    fn study(&self) -> Study {
        Study::parse("case", &self.text, "".as_ref()).unwrap()
    }

    /// The true values at `x`. The offsets are exact, so that they keep their digits next to an optimum.
    fn values(&self, x: &[Real]) -> Vec<f64> {
        let value = |(o, alpha): (&Vec<u32>, &f64)| {
            let offsets = o.iter().zip(x).map(|(&o, x)| (x * Real::from(60) - Real::from(o)).to_f64().abs() / 60.0);
            offsets.fold(0.0, f64::max).powf(*alpha)
        };
        self.optima.iter().zip(&self.alpha).map(value).collect()
    }

    /// The values along the segment between each two optima. With up to two objectives, they trace the whole front.
    fn reference(&self) -> Vec<Vec<f64>> {
        let pairs = self.optima.iter().enumerate().flat_map(|(j, a)| self.optima[..=j].iter().map(move |b| (a, b)));
        let along = |(a, b): (&Vec<u32>, &Vec<u32>)| {
            let place = |step: u32| {
                let x = a.iter().zip(b).map(|(a, b)| real(&format!("{}/{}", a * step + b * (162 - step), 60 * 162)));
                self.values(&x.collect::<Vec<_>>())
            };
            (0..=if a == b { 0 } else { 162 }).map(place).collect::<Vec<_>>()
        };
        pairs.flat_map(along).collect()
    }

    /// Runs `study`, and measures the points that it prints.
    fn run(&self, study: &Study, options: &Options) -> (Run, Measures) {
        let mut runs = mosoo::run(study, options).unwrap_or_else(|error| panic!("{error}\n{}", self.text));
        let printed: Value = serde_json::from_str(&runs.to_json(DIGITS)).unwrap();
        let values = |point: &Value| {
            let row = |key: &str| point[key].as_array().unwrap().iter().map(number).collect::<Vec<_>>();
            let values = self.values(&row("x"));
            let agree = values.iter().zip(row("f")).all(|(own, written)| (own - written.to_f64()).abs() < 1e-7);
            assert!(agree || self.cancels, "{point}\n{}", self.text);
            values
        };
        let front: Vec<_> = printed["instances"][0]["front"].as_array().unwrap().iter().map(values).collect();
        let shift = |a: &[f64], y: &[f64]| a.iter().zip(y).map(|(a, y)| a - y).fold(f64::MIN, f64::max);
        let reference = self.reference();
        let epsilon = reference.iter().map(|y| front.iter().map(|a| shift(a, y)).fold(f64::MAX, f64::min));
        let step = self.alpha.iter().map(|&alpha| (1.0 / 162f64).powf(alpha.min(1.0)) * alpha.max(1.0));
        let measures = Measures {
            loss: (0..self.alpha.len()).map(|j| front.iter().map(|a| a[j]).fold(f64::MAX, f64::min)).collect(),
            epsilon: epsilon.fold(0.0, f64::max),
            error: [0.0, step.fold(0.0, f64::max), f64::INFINITY][self.alpha.len() - 1],
        };
        (runs.runs.remove(0), measures)
    }

    #[track_caller]
    fn assert_within(&self, found: f64, bound: &Real, what: &str) {
        assert!(found <= bound.to_f64() * (1.0 + 1e-9) + ROUNDING, "{what}: {found} is past {bound}\n{}", self.text);
    }

    /// Carries out the run that a row of `bound` describes, if it is proved and not too large.
    fn keep(&self, row: &ForecastRow) -> Option<Measures> {
        let budget = u64::try_from(row.evaluations.as_ref()?).ok().filter(|&budget| budget <= MOST_EVALUATIONS)?;
        (row.guarantee == Guarantee::Proved && row.beyond_limits.is_none()).then_some(())?;
        let mut study = self.study().with("budget", &budget.to_string()).unwrap();
        if let Some(t) = &row.iterations_needed {
            (*t <= MOST_ITERATIONS.into()).then_some(())?;
            study = study.with("iterations", &t.to_string()).unwrap();
        }
        // With an ω that is given, no time goes into enclosing ε. The optimistic search would be steered by it.
        let (is_steered, plain) = (study.algorithm().method().needs_omega(), options());
        let (_, found) = self.run(&study, &if is_steered { plain } else { plain.with_omega(&["rho"]).unwrap() });
        let (limits, what) = (&row.promise.as_ref().unwrap().limits, format!("with {budget} evaluations"));
        found.loss.iter().zip(&limits.loss).for_each(|(&loss, bound)| self.assert_within(loss, bound, &what));
        limits.epsilon.iter().for_each(|bound| self.assert_within(found.epsilon, bound, &what));
        Some(found)
    }
}

struct Measures {
    loss: Vec<f64>,
    /// At most ε, and within `error` of it.
    epsilon: f64,
    error: f64,
}

const METHODS: [&str; 3] = ["mo-soo", "soo", "optimistic"];

/// Each built-in model with each method for which it proves something.
fn proved_models() -> Vec<(&'static str, String)> {
    let proves = |(method, model): &(&str, String)| {
        let instance = "[[instance]]\nname = 'a'\nn = 1\noptima = [0]\nalpha = 1";
        let text = format!("bounds = ['{model}']\n[algorithm]\nmethod = '{method}'\n{instance}");
        let forecast = mosoo::bound(&Study::parse("s", &text, "".as_ref()).unwrap(), &[20.into()], None).unwrap();
        forecast.entries[0].rows[0].guarantee == Guarantee::Proved
    };
    let files = project("bounds").read_dir().unwrap().map(|file| file.unwrap().path());
    let mut names: Vec<_> = files.map(|file| file.file_stem().unwrap().to_str().unwrap().to_owned()).collect();
    names.sort();
    METHODS.into_iter().flat_map(|method| names.iter().map(move |name| (method, name.clone()))).filter(proves).collect()
}

#[test]
fn the_run_that_bound_names_keeps_its_promise() {
    let (mut rng, models) = (Rng::seed_from_u64(18), proved_models());
    let mut kept = BTreeMap::from_iter(models.iter().map(|pair| (pair, 0)));
    let (mut with_iterations, mut on_formulas) = (0, 0);
    for pair @ (method, model) in models.iter().cycle().take(20 * models.len()) {
        let case = Case::draw(&mut rng, method, model, false);
        let (budget, target) =
            (rng.random_range(1..600), real(pick(&mut rng, &["0.3", "0.1", "0.02", "1e-3", "1e-6"])));
        let forecast = mosoo::bound_for(&case.study(), &[], &[budget.into()], Some(&target));
        let entry = forecast.unwrap_or_else(|error| panic!("{error}\n{}", case.text)).entries.remove(0);
        let [bought, reached] = [entry.rows.first(), entry.target_row()].map(|row| case.keep(row?));
        if let Some(found) = &reached {
            found.loss.iter().for_each(|&loss| case.assert_within(loss, &target, "the target"));
            with_iterations += u32::from(entry.target_row().unwrap().iterations_needed.is_some());
        }
        on_formulas += u32::from(bought.is_some() && case.text.contains("objectives"));
        *kept.get_mut(pair).unwrap() += bought.iter().chain(&reached).count();
    }
    // The paper's theorems are proved for just one hmax, which few of the cases draw.
    let (papers, ours): (Vec<_>, Vec<_>) =
        kept.iter().partition(|((_, model), _)| ["stated", "illustration"].contains(&&**model));
    assert!(ours.len() >= 7 && ours.iter().all(|(_, count)| **count >= 5), "{kept:?}");
    assert!(papers.iter().any(|(_, count)| **count >= 1), "{kept:?}");
    assert!(with_iterations >= 3 && on_formulas >= 3, "{with_iterations}, {on_formulas}");
}

#[test]
fn the_written_front_is_what_run_says_it_is() {
    let (mut rng, mut outcomes) = (Rng::seed_from_u64(19), Vec::new());
    for method in METHODS.into_iter().cycle().take(120) {
        let case = Case::draw(&mut rng, method, "coverage", true);
        let target = pick(&mut rng, &[None, Some("0.2"), Some("0.03"), Some("1e-3"), Some("1e-9")]).map(real);
        let options = target.iter().cloned().try_fold(options(), Options::with_until_epsilon).unwrap();
        let (run, found) = case.run(&case.study(), &options);
        let met = target.iter().filter(|_| run.target == Some(Attainment::Met));
        for bound in run.certificate.iter().chain(&run.omega_certificate).chain(met) {
            case.assert_within(found.epsilon, bound, "the certificate");
        }
        let lower = run.epsilon.iter().map(|epsilon| real(&epsilon.decimal(17, mosoo::Rounding::Down)));
        for bound in lower.chain(target.clone().filter(|_| run.target == Some(Attainment::NotMet))) {
            assert!(
                bound.to_f64() <= (found.epsilon + found.error) * (1.0 + 1e-9) + ROUNDING,
                "{bound}\n{}",
                case.text
            );
        }
        assert_eq!(run.target.is_some(), target.is_some());
        assert!(run.target != Some(Attainment::NotShown) || run.caveat.is_some(), "{}", case.text);
        outcomes.extend(run.target);
    }
    for outcome in [Attainment::Met, Attainment::NotMet, Attainment::NotShown] {
        assert!(outcomes.iter().filter(|&&own| own == outcome).count() >= 3, "{outcome}");
    }
}

#[test]
fn the_hmax_that_tune_names_does_what_it_says() {
    let (mut rng, mut promises) = (Rng::seed_from_u64(20), 0);
    for method in ["mo-soo", "mo-soo", "soo"].into_iter().cycle().take(9) {
        let case = Case::draw(&mut rng, method, "coverage", false);
        let study = case.study().with("budget", &rng.random_range(10..50).to_string()).unwrap();
        let tuning = mosoo::tune(&study, &options()).unwrap();
        let any = tuning.candidates.choose(&mut rng);
        for candidate in tuning.best_in_promise().into_iter().chain([tuning.best_in_practice()]).chain(any) {
            let (run, found) = case.run(&study.clone().with("hmax", &candidate.hmax).unwrap(), &options());
            let row = &candidate.rows[0];
            row.promised_epsilon.iter().for_each(|bound| case.assert_within(found.epsilon, bound, &candidate.hmax));
            promises += row.promised_epsilon.iter().count();
            assert_eq!(row.evaluations, run.trace.evaluations());
            let excess = row.epsilon.to_f64() - found.epsilon;
            assert!((-TOLERANCE..=found.error + TOLERANCE).contains(&excess), "{excess}\n{}", case.text);
        }
    }
    assert!(promises >= 9, "{promises}");
}
