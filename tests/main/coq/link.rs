//! Gives seeded studies to both the Coq definition, through proofs/Link.v, and mosoo.

use std::path::Path;

use mosoo::{
    Algorithm, BigRational, Bounds, Family, Instance, Iteration, Model, Options, Select, Setting, Split, Start, Study,
    Ties,
};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::{coqc, printed};
use crate::common::{Desk, project};

/// hmax in mosoo and in Coq, of t, the shallowest leaf and the evaluations. The first [`SCHEDULED`] need no run.
const HMAX: [(&str, &str); 12] = [
    ("sqrt(t)", "Nat.sqrt t"),
    ("2 * sqrt(t)", "Nat.sqrt (4 * t)"),
    ("log2(t)", "Nat.log2 t"),
    ("t^(1/3)", "least t (fun h => t <? S h ^ 3)"),
    ("t / 3", "t / 3"),
    ("t", "t"),
    ("2", "2"),
    ("shallowest + 1", "s + 1"),
    ("sqrt(evaluations)", "Nat.sqrt e"),
    ("t - 5 * floor(t / 5)", "t mod 5"),
    ("max(0, shallowest - 1 + t - 4 * floor(t / 4))", "s + t mod 4 - 1"),
    ("shallowest + (budget - evaluations) / 30", "s + (120 - e) / 30"),
];
const SCHEDULED: usize = 7;
const BUDGET: u64 = 120;
/// hmax is capped here, so that every centre is a whole number that a double holds.
const DEEPEST: u32 = 9;
/// The optima are multiples of one over this.
const GRAIN: i64 = 12;

struct Case {
    k: i64,
    n: usize,
    hmax: usize,
    variant: (Start, Ties, Select, Split),
    /// In grains. With none, the values are noise.
    optima: Vec<Vec<i64>>,
    noise: (Vec<i64>, i64),
    /// The walk waits (l + crowd) / 2 − 1 visits at depth l. With a large crowd, sweeps begin below it.
    crowd: u32,
}

/// A row of proofs/Link.v's report has the depth, then so many values of ĥ, and then the cells.
const RULES: usize = 9;

impl Case {
    fn draw(index: u64) -> Self {
        let rng = &mut Rng::seed_from_u64(index);
        let (n, m) = (*[1, 1, 2, 2, 3].choose(rng).unwrap(), *[1, 2, 2, 2, 3, 4].choose(rng).unwrap());
        let k = rng.random_range(2..=5);
        let variant = (
            if rng.random() { Start::Root } else { Start::Shallowest },
            if rng.random() { Ties::First } else { Ties::All },
            if rng.random_bool(0.7) { Select::NonDominated } else { Select::Min },
            if n < 3 && k < 4 && rng.random() { Split::All } else { Split::One },
        );
        let count = if index % 4 == 3 { 0 } else { m };
        Self {
            k,
            n,
            variant,
            hmax: rng.random_range(0..HMAX.len()),
            optima: (0..count).map(|_| (0..n).map(|_| rng.random_range(0..=GRAIN)).collect()).collect(),
            noise: ((0..m).map(|_| rng.random_range(0..1000)).collect(), rng.random_range(2..9)),
            crowd: if rng.random() { 3 } else { 13 },
        }
    }

    fn side(&self) -> i64 {
        2 * GRAIN * self.k.pow(DEEPEST + 3)
    }

    fn algorithm(&self) -> Algorithm {
        let (start, ties, select, split) = self.variant;
        let plain = Algorithm::default().with_start(start).with_ties(ties).with_select(select).with_split(split);
        let limited = plain.with_k(self.k as u64).unwrap().with_budget(BUDGET).unwrap().with_iterations(40).unwrap();
        limited.with_hmax(&format!("min({DEEPEST}, {})", HMAX[self.hmax].0)).unwrap()
    }

    fn scaled_optima(&self) -> Vec<Vec<i64>> {
        self.optima.iter().map(|optimum| optimum.iter().map(|o| o * (self.side() / GRAIN)).collect()).collect()
    }

    fn values(&self, x: &[i64]) -> Vec<f64> {
        let hash = |seed: &i64| x.iter().fold(*seed, |sum, a| (sum + a) % 1009 * (sum + 7) % 1009) % self.noise.1;
        let distance = |optimum: &Vec<i64>| optimum.iter().zip(x).map(|(o, x)| (o - x).abs()).max().unwrap();
        match self.optima.is_empty() {
            true => self.noise.0.iter().map(|seed| hash(seed) as f64).collect(),
            false => self.scaled_optima().iter().map(|optimum| distance(optimum) as f64).collect(),
        }
    }

    /// mosoo's complete iterations, and its points in order.
    fn run(&self) -> (Vec<Iteration>, Vec<Vec<i64>>) {
        let whole = |x: &[f64]| x.iter().map(|x| x.round() as i64).collect::<Vec<_>>();
        let domain = vec![(0.0, self.side() as f64); self.n];
        let found = mosoo::minimize(|x| self.values(&whole(x)), &domain, &self.algorithm()).unwrap();
        let iterations = found.trace().iterations[..found.trace().complete() as usize].to_vec();
        (iterations, found.evaluations().map(|point| whole(point.x)).collect())
    }

    fn question(&self) -> String {
        let list = |items: Vec<String>| format!("[{}]", items.join("; "));
        let numbers = |numbers: &Vec<i64>| list(numbers.iter().map(i64::to_string).collect());
        let problem = match self.optima.is_empty() {
            true => format!("Noise {}%Z {}%Z", numbers(&self.noise.0), self.noise.1),
            false => format!("Distances {}%Z", list(self.scaled_optima().iter().map(numbers).collect())),
        };
        let ((start, ties, select, split), hmax) = (self.variant, HMAX[self.hmax].1);
        let (k, n, all, side, t) = (self.k, self.n, split == Split::All, self.side(), self.run().0.len());
        let select = if select == Select::Min { "Min" } else { "Nd" };
        format!(
            "Eval vm_compute in report {k} {n} {all} {side}%Z ({problem}) (fun t s e => min {DEEPEST} ({hmax})) \
             {start:?} {ties:?} {select} {} {} {t}.\n",
            DEEPEST + 2,
            self.crowd
        )
    }

    /// The centres that expanding a cell evaluates. Its `numeral` has a digit for each depth.
    fn new_centres(&self, depth: u32, numeral: u64) -> Vec<Vec<i64>> {
        let at_once = if self.variant.3 == Split::All { self.n } else { 1 };
        let children = self.k.pow(at_once as u32);
        let centre = |child: i64| {
            let (mut low, mut width) = (vec![0; self.n], vec![self.side(); self.n]);
            let (path, digits) = (numeral as i64 * children + child, (depth + 1) * at_once as u32);
            for (place, i) in (0..digits).rev().zip((0..self.n).cycle()) {
                width[i] /= self.k;
                low[i] += path / self.k.pow(place) % self.k * width[i];
            }
            low.iter().zip(width).map(|(low, width)| low + width / 2).collect()
        };
        (0..children).filter(|child| 2 * child + 1 != children).map(centre).collect()
    }

    /// For each rule of the report, ĥ at every iteration where mosoo has one. The exact run must be the one in doubles.
    fn depths(&self, run: &[Iteration]) -> [Vec<Option<u64>>; RULES] {
        if self.optima.is_empty() {
            return Default::default();
        }
        let share = |o: &i64| BigRational::new((*o).into(), GRAIN.into());
        let optima = self.optima.iter().map(|optimum| optimum.iter().map(share).collect()).collect();
        let family = Family::new(optima, vec![share(&GRAIN); self.optima.len()]).unwrap();
        let setting = Setting::of_family(&self.algorithm(), &family).unwrap();
        let stated = Model::parse("stated", "rule = 'stated'\nC = 2").unwrap();
        let [proved, coverage, front] = ["proved", "coverage", "front"].map(|name| Model::load(name).unwrap());
        let walk = format!("rule = 'sharp'\ndelta = '2 / (h + {})'\nC = 1\nd = 1", self.crowd);
        let models = [proved, coverage, front, stated, Model::parse("walk", &walk).unwrap()];
        let instance = Instance::of_family("case", family).unwrap();
        let study = Study::new("link", self.algorithm(), vec![instance], models.to_vec()).unwrap();
        let outcome = mosoo::validate(&study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes.remove(0);
        assert_eq!(&outcome.measured.trace.iterations[..run.len()], run);
        let times = || 1..=run.len() as u64;
        let on_run =
            |model: usize| times().map(|t| (&outcome.bounds[model].at(t)?.depth).try_into().ok()).collect::<Vec<_>>();
        let no_run = |model: usize| match Bounds::new(&models[model], &setting) {
            Ok(bounds) if self.hmax < SCHEDULED => {
                times().map(|t| bounds.at(t).unwrap().limits.depth.try_into().ok()).collect()
            }
            _ => Vec::new(),
        };
        let (walk, mut on_schedule): (_, Vec<Option<u64>>) = (on_run(4), no_run(4));
        if self.variant.0 == Start::Shallowest || self.k % 2 == 0 {
            // These sweeps have no schedule, and the promise must not be ahead of the walk.
            assert!(on_schedule.drain(..).zip(&walk).all(|(promised, walked)| promised <= *walked));
        }
        [on_run(0), on_run(1), on_run(2), no_run(0), no_run(1), no_run(2), on_run(3), walk, on_schedule]
    }

    /// The number of values of each rule's ĥ that agree, or the first difference.
    fn compare(&self, report: &[Vec<u64>]) -> Result<[usize; RULES], String> {
        let (run, points) = self.run();
        let (depths, mut agreed, mut spent) = (self.depths(&run), [0; RULES], 1);
        assert_eq!(report.len(), run.len());
        for (index, (row, iteration)) in report.iter().zip(&run).enumerate() {
            let differs = |what: String| Err(format!("{what} at t = {}, in {}", index + 1, self.question()));
            let end = iteration.evaluations as usize;
            if row[0] != u64::from(iteration.depth) {
                return differs("the depth".to_owned());
            }
            let centres = row[1 + RULES..].iter().flat_map(|&cell| self.new_centres(iteration.depth, cell));
            if centres.collect::<Vec<_>>() != points[spent..end] {
                return differs("the cells".to_owned());
            }
            spent = end;
            for (rule, depths) in depths.iter().enumerate() {
                match depths.get(index).copied().flatten() {
                    Some(depth) if depth != row[1 + rule] => return differs(format!("ĥ of rule {rule}")),
                    found => agreed[rule] += usize::from(found.is_some()),
                }
            }
        }
        Ok(agreed)
    }
}

/// Compares the studies, against Statements.v after an `edit`.
fn link(cases: impl Iterator<Item = Case>, edit: impl Fn(String) -> String) -> Result<Vec<[usize; RULES]>, String> {
    let (desk, cases) = (Desk::new(), cases.collect::<Vec<_>>());
    let source = |name: &str| std::fs::read_to_string(project("proofs").join(name)).unwrap();
    let questions: String = cases.iter().map(Case::question).collect();
    let check = |name, text: String| printed(coqc(&desk, Path::new("."), desk.file(name, &text)));
    check("Statements.v", edit(source("Statements.v")));
    check("Link.v", source("Link.v"));
    let answers = check("Cases.v", format!("From Mosoo Require Import Link.\nSet Printing Depth 9999.\n{questions}"));
    let answers: Vec<_> = answers.split('=').skip(1).collect();
    assert_eq!(answers.len(), cases.len());
    let compare = |(case, answer): (&Case, &str)| {
        let json: String = answer.chars().filter(|c| c.is_ascii_digit() || "[];".contains(*c)).collect();
        case.compare(&serde_json::from_str::<Vec<Vec<u64>>>(&json.replace(';', ",")).unwrap())
    };
    cases.iter().zip(answers).map(compare).collect()
}

#[test]
#[ignore = "needs coqc"]
fn mosoo_and_the_coq_definition_agree_on_300_studies() {
    let agreed = link((0..300).map(Case::draw), |text| text).unwrap();
    // The walk's schedule needs odd K and sweeps from the root.
    for (rule, fewest) in [80, 80, 80, 80, 80, 80, 80, 120, 15].into_iter().enumerate() {
        let studies = agreed.iter().filter(|counts| counts[rule] > 0).count();
        assert!(studies >= fewest, "rule {rule} was compared on {studies} studies");
    }
}

#[test]
#[ignore = "needs coqc"]
fn a_planted_difference_is_caught() {
    type Filter = fn(&Case) -> bool;
    let (any, walks): (Filter, Filter) = (|_| true, |case| case.k % 2 == 1 && !case.optima.is_empty());
    let may_jump: Filter = |case| case.k % 2 == 1 && case.crowd > 3 && case.variant.0 == Start::Shallowest;
    for (right, wrong, symptom, wanted) in [
        ("firstn 1 equals", "firstn 1 (rev equals)", "the cells", any),
        ("if goes_on then kept s else []", "@nil cell", "the cells", any),
        ("level s <? last", "level s <=? last", "the depth", any),
        ("(tau - 1 + work <=? t)", "(tau + work <=? t)", "ĥ of rule 0", any),
        ("1 + cleared states h <?", "2 + cleared states h <?", "ĥ of rule 2", any),
        ("last + H s <? s", "last + H s <=? s", "ĥ of rule 5", any),
        ("waited <? R d", "waited <=? R d", "ĥ of rule 7", walks),
        ("begins && (fst walker <? h)", "false", "ĥ of rule 7", may_jump),
        ("if h <? H t then", "if h <=? H t then", "ĥ of rule 8", walks),
    ] {
        let cases = (0..300).map(Case::draw).filter(wanted).take(24);
        let difference = link(cases, |text| text.replace(right, wrong)).expect_err(wrong);
        assert!(difference.starts_with(symptom), "{wrong}: {difference}");
    }
}
