//! The cases that `falsify` draws, and the simpler ones that it shrinks them to.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::formula::Snippet;
use crate::input::{Instance, Study, algorithm, whole};
use crate::number::{Rational, rational};
use crate::problem::{Family, Norm};
use crate::search::{Algorithm, Select, Split, Start, Ties};
use crate::theory::Model;
use crate::{Error, Result};

/// Simplest first. Those from [`OF_THE_RUN`] on depend on the run, and those from [`FALLING`] on may fall.
const HMAX: [&str; 24] = [
    "sqrt(t)",
    "t^(1/3)",
    "log2(t)",
    "t^(2/3)",
    "t^(1/4)",
    "ln(t)",
    "t",
    "t / 3",
    "2 * sqrt(t)",
    "sqrt(t) / 2",
    "sqrt(t) + 1",
    "log2(t) + 2",
    "min(t / 2, 4)",
    "2",
    "5",
    "shallowest",
    "shallowest + 1",
    "shallowest + 2",
    "max(0, 8 - t / 8)",
    "t - 7 * floor(t / 7)",
    "abs(6 - t / 5)",
    "shallowest + 3 * (t - 2 * floor(t / 2))",
    "max(0, shallowest - 1 + t - 4 * floor(t / 4))",
    "ceil(shallowest + ln(2 * (budget - evaluations)) / ln(3) + n^1.5)",
];
const OF_THE_RUN: usize = 15;
const FALLING: usize = 18;

/// Simplest first.
const ALPHA: [(i32, i32); 8] = [(1, 1), (2, 1), (1, 2), (3, 2), (3, 4), (6, 5), (9, 10), (3, 1)];

/// What `falsify` holds fixed. By default it is nothing.
#[derive(Debug, Clone, Default)]
pub struct Pins {
    /// Pinned settings of the search, as flags.
    settings: Vec<(String, String)>,
    n: Option<usize>,
    optima: Option<Vec<Rational>>,
    alpha: Option<Vec<Rational>>,
    norm: Option<Norm>,
}

impl Pins {
    /// Pins one thing, given as the text of its flag: `n`; `norm`; `optima` or `alpha`, as one number per objective
    /// between commas; or any setting of the search that [`Study::with`] takes.
    pub fn with(mut self, key: &str, value: &str) -> Result<Self> {
        let flag = Snippet::new(key, value);
        let numbers = |check: &dyn Fn(&Rational) -> Result<()>| {
            let number = |text| rational::parse(text).and_then(|number| check(&number).map(|()| number));
            value.split(',').map(number).collect::<Result<Vec<_>>>().map_err(|error| flag.locate(error))
        };
        match key {
            "optima" => self.optima = Some(numbers(&Family::check_coordinate)?),
            "alpha" => self.alpha = Some(numbers(&|alpha| Family::check_exponent("alpha", alpha))?),
            "norm" => self.norm = Some(value.trim().parse().map_err(|error| flag.locate(error))?),
            "n" => {
                let n = rational::parse(value).and_then(|n| Algorithm::default().partition(whole(&n)? as usize));
                self.n = Some(n.map_err(|error| flag.locate(error))?.n);
            }
            _ => {
                algorithm::change(Algorithm::default(), key, flag, &["n", "norm", "optima", "alpha"])?;
                self.settings.push((key.to_owned(), value.to_owned()));
            }
        }
        Ok(self)
    }

    /// The number of objectives, if the pins or the model's lists fix it.
    fn objectives(&self, model: &Model) -> Result<Option<usize>> {
        let lists =
            model.formulas.lists().map(|(_, list)| list.len()).into_iter().chain(self.alpha.as_ref().map(Vec::len));
        let mut lengths = lists.filter(|&length| length > 1).chain(self.optima.as_ref().map(Vec::len));
        let first = lengths.next();
        if lengths.any(|length| Some(length) != first) {
            return Err(Error::new("the optima, alpha and the model's lists differ in length")
                .remedy("give one entry per objective"));
        }
        Ok(first)
    }
}

/// A run that could break a model. What is pinned overrides it.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Case {
    k: u64,
    hmax: usize,
    optima: Vec<Vec<Rational>>,
    alpha: Vec<usize>,
    norm: Norm,
    variant: (Start, Ties, Select, Split),
    pub iterations: u64,
    budget: u64,
}

const ALGORITHM_3: (Start, Ties, Select, Split) = (Start::Root, Ties::First, Select::NonDominated, Split::One);

impl Case {
    /// The case of trial number `trial`. The paper's rules meet Algorithm 3 alone, since they claim nothing
    /// about its variants. The corrected rules meet them all.
    pub fn draw(seed: u64, trial: u64, model: &Model, pins: &Pins) -> Result<Self> {
        let rng = &mut Rng::seed_from_u64(Rng::seed_from_u64(seed).random::<u64>().wrapping_add(trial));
        let mut one_of = |values: &[usize]| values.choose(rng).copied().unwrap_or(1);
        let (n, m) = (
            pins.n.unwrap_or(one_of(&[1, 1, 1, 2, 2, 3])),
            pins.objectives(model)?.unwrap_or(one_of(&[2, 2, 2, 2, 2, 2, 1, 3])),
        );
        let (k, denominator) = (one_of(&[2, 2, 3, 3, 3, 4, 5, 7]) as u64, one_of(&[1, 2, 3, 4, 5, 6, 7, 9, 12, 100]));
        let mut optima: Vec<Vec<_>> = (0..m)
            .map(|_| (0..n).map(|_| rational::ratio(rng.random_range(0..=denominator), denominator)).collect())
            .collect();
        if rng.random_bool(0.3) {
            optima = vec![optima[0].clone(); m];
        }
        let facts = model.rule.facts();
        let (is_wide, may_select_min) = (facts.is_proved, !facts.needs_non_dominated || m == 1);
        let limits = if !is_wide {
            OF_THE_RUN
        } else if facts.hmax_may_fall {
            HMAX.len()
        } else {
            FALLING
        };
        let mut rarely = |chance| is_wide && rng.random_bool(chance);
        let variant = (
            if rarely(0.4) { Start::Shallowest } else { Start::Root },
            if rarely(0.3) { Ties::All } else { Ties::First },
            if rarely(0.15) && may_select_min { Select::Min } else { Select::NonDominated },
            if rarely(0.15) && n < 3 { Split::All } else { Split::One },
        );
        Ok(Self {
            k,
            hmax: rng.random_range(0..limits),
            optima,
            alpha: (0..m).map(|_| if rng.random() { 0 } else { rng.random_range(0..ALPHA.len()) }).collect(),
            variant,
            iterations: [30, 30, 60, 130][rng.random_range(0..4)],
            budget: [100, 200, 400][rng.random_range(0..3)] * k.div_ceil(3),
            norm: if rng.random_bool(0.4) && n > 1 { Norm::Euclidean } else { Norm::Maximum },
        })
    }

    pub fn study(&self, model: &Model, pins: &Pins) -> Result<Study> {
        let (start, ties, select, split) = self.variant;
        let algorithm = Algorithm::default().with_k(self.k)?.with_hmax(HMAX[self.hmax])?.with_budget(self.budget)?;
        let algorithm = algorithm
            .with_method(model.rule.facts().methods[0])
            .with_iterations(self.iterations)?
            .with_start(start)
            .with_ties(ties)
            .with_select(select)
            .with_split(split);
        let (m, n) = (self.optima.len(), self.optima[0].len());
        let optima = pins
            .optima
            .as_ref()
            .map_or_else(|| self.optima.clone(), |pinned| pinned.iter().map(|o| vec![o.clone(); n]).collect());
        let alpha = match &pins.alpha {
            Some(pinned) => pinned.iter().cycle().take(m).cloned().collect(),
            None => self.alpha.iter().map(|&index| rational::ratio(ALPHA[index].0, ALPHA[index].1)).collect(),
        };
        let instance =
            Instance::of_family("case", Family::new(optima, alpha)?.with_norm(pins.norm.unwrap_or(self.norm)))?;
        let study = Study::new("counterexample", algorithm, vec![instance], vec![model.clone()])?;
        pins.settings.iter().try_fold(study, |study, (key, value)| study.with(key, value))
    }

    /// How plain the case is to read: less is plainer.
    pub fn size(&self) -> impl Ord + use<> {
        let digits: u64 = self.optima.iter().flatten().map(|o| o.numer().bits() + o.denom().bits()).sum();
        let shape = (
            self.optima[0].len(),
            self.optima.len().abs_diff(2),
            self.variant != ALGORITHM_3,
            self.norm != Norm::Maximum,
        );
        (shape, self.hmax, self.k, self.alpha.iter().sum::<usize>(), digits)
    }

    /// The cases that differ from this one in one respect.
    pub fn neighbours(&self, model: &Model, pins: &Pins) -> Vec<Self> {
        let mut cases = Vec::new();
        let mut add = |change: &dyn Fn(&mut Self)| {
            cases.push(self.clone());
            cases.last_mut().map(change);
        };
        let (m, n) = (self.optima.len(), self.optima[0].len());
        add(&|case| case.variant = ALGORITHM_3);
        add(&|case| case.norm = Norm::Maximum);
        (2..self.k).for_each(|k| add(&|case| case.k = k));
        (0..self.hmax).for_each(|hmax| add(&|case| case.hmax = hmax));
        for i in (0..n).filter(|_| n > 1 && pins.n.is_none()) {
            add(&|case| case.optima.iter_mut().for_each(|optimum| drop(optimum.remove(i))));
        }
        for j in 0..m {
            if m != 2 && pins.objectives(model) == Ok(None) {
                add(&|case| {
                    (case.optima, case.alpha) = (
                        vec![self.optima[j].clone(), self.optima[(j + 1) % m].clone()],
                        vec![self.alpha[j], self.alpha[(j + 1) % m]],
                    )
                });
            }
            (0..self.alpha[j]).for_each(|alpha| add(&|case| case.alpha[j] = alpha));
        }
        for (top, bottom) in [(0, 1), (1, 1), (1, 2), (1, 3), (2, 3), (1, 4), (3, 4)] {
            let value = rational::ratio(top, bottom);
            add(&|case| case.optima.iter_mut().flatten().for_each(|o| *o = value.clone()));
            (0..m * n.min(8)).for_each(|place| add(&|case| case.optima[place % m][place / m] = value.clone()));
        }
        cases
    }
}
