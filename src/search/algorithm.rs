//! The settings of a search.

use std::sync::LazyLock;

use super::cells::CHILD_LIMIT;
use super::sweeps::Sweeps;
use super::{DepthLimit, Method, Partition, Select, Split, Start, Stop, Ties, Trace};
use crate::formula::{Formula, Scope, Snippet};
use crate::words::{choice, counted};
use crate::{Error, Result};

/// The most evaluations of one run.
pub(crate) const BUDGET_LIMIT: u64 = 10_000_000;
/// The default iteration limit is twice the budget, and at least this.
pub(crate) const LEAST_ITERATION_LIMIT: u64 = 20_000;
/// The most iterations of one run.
pub(crate) const ITERATION_LIMIT: u64 = 2 * BUDGET_LIMIT;
/// The most coordinates that one run may have to store.
const STORAGE_LIMIT: u64 = 100_000_000;
/// What the name `auto` stands for in an hmax. Released studies rely on it, so it must not change.
const AUTO: &str = "1.5 * n * t^(1/3)";
/// A coordinate that is cut no more often than this is hardly searched: with K = 3 it has 81 values.
const FEW_CUTS: u32 = 4;

choice! {
    /// What a run does when an evaluation fails.
    OnFailure {
        /// It ends with an error.
        Stop = "stop",
        /// It tries up to two other points of the same cell. Each try counts against the budget.
        Retry = "retry",
    }
}

/// The settings of a search. The default is MO-SOO as in Algorithm 3, with K = 3, hmax = √t and 10,000 evaluations.
///
/// Each `with_` method has a getter of the same name.
///
/// ```
/// use mosoo::{Algorithm, Start};
///
/// let algorithm = Algorithm::default().with_k(2)?.with_hmax("auto")?.with_budget(50_000)?;
/// assert_eq!((algorithm.k(), algorithm.hmax(), algorithm.start()), (2, "auto", Start::Root));
/// assert_eq!((algorithm.budget(), algorithm.iterations()), (50_000, 100_000));
/// # Ok::<(), mosoo::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Algorithm {
    pub(crate) method: Method,
    pub(crate) k: u32,
    pub(crate) hmax: Formula,
    /// Empty if the problem's own ω serves.
    pub(crate) omega: Vec<Snippet>,
    pub(crate) start: Start,
    pub(crate) ties: Ties,
    pub(crate) select: Select,
    pub(crate) split: Split,
    pub(crate) on_failure: OnFailure,
    pub(crate) budget: u64,
    pub(crate) iterations: Option<u64>,
}

fn parse_hmax(snippet: Snippet) -> Result<Formula> {
    let scope = Scope::new(&["t", "shallowest", "evaluations", "budget", "K", "n", "auto"]);
    Formula::parse(snippet, &scope)?.expand("auto", &Formula::parse(Snippet::new("hmax", AUTO), &scope)?)
}

impl Default for Algorithm {
    fn default() -> Self {
        static ROOT: LazyLock<Formula> =
            LazyLock::new(|| parse_hmax(Snippet::new("hmax", "sqrt(t)")).expect("the default hmax is a formula"));
        Self {
            method: Method::MoSoo,
            k: 3,
            omega: Vec::new(),
            hmax: ROOT.clone(),
            start: Start::Root,
            ties: Ties::First,
            select: Select::NonDominated,
            split: Split::One,
            on_failure: OnFailure::Stop,
            budget: 10_000,
            iterations: None,
        }
    }
}

fn within(name: &str, value: u64, least: u64, limit: u64) -> Result<u64> {
    let remedy = format!("give a whole number from {least} to {limit}");
    match value {
        _ if value < least => Err(Error::new(format!("{name} must be at least {least}")).remedy(remedy)),
        _ if value > limit => Err(Error::limit(format!("{name} is past the limit of {limit}")).remedy(remedy)),
        _ => Ok(value),
    }
}

impl Algorithm {
    /// Sets the method. It ignores the settings that it has no use for: `start`, `ties` and `select` are MO-SOO's
    /// alone, and the optimistic search has no hmax.
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The method.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Sets ω, the most that an objective varies between a cell's centre and any of its points. It is taken on
    /// trust. It steers the optimistic search, and gives any search a certificate.
    ///
    /// There is one formula for all objectives, or one for each. They may use the depth `h`, `K`, `n`, `m`, the test
    /// family's `alpha`, and `rho`, the largest half-width of a cell as a share of the domain's side.
    pub fn with_omega(self, formulas: &[&str]) -> Result<Self> {
        self.with_omega_from(formulas.iter().map(|text| Snippet::new("omega", text)).collect())
    }

    pub(crate) fn with_omega_from(self, omega: Vec<Snippet>) -> Result<Self> {
        if omega.is_empty() {
            return Err(Error::new("omega is an empty list").about("omega"));
        }
        let scope = Scope::new(&["h", "K", "n", "m", "alpha", "rho"]);
        omega.iter().try_for_each(|snippet| Formula::parse(snippet.clone(), &scope).map(drop))?;
        Ok(Self { omega, ..self })
    }

    /// Sets the number of parts of a cut, K ≥ 2.
    pub fn with_k(self, k: u64) -> Result<Self> {
        Ok(Self { k: within("K", k, 2, CHILD_LIMIT.into())? as u32, ..self })
    }

    /// Sets the depth limit: a formula of `t`, `shallowest`, `evaluations` (those spent before the iteration),
    /// `budget`, `K` and `n`, which is rounded down. Keep the paper's `sqrt(t)`, the default, unless
    /// [`tune`](crate::tune) finds better. `"auto"`, which is 1.5 n t^(1/3), did better on many variables in the assessment.
    pub fn with_hmax(self, formula: &str) -> Result<Self> {
        self.with_hmax_from(Snippet::new("hmax", formula))
    }

    pub(crate) fn with_hmax_from(self, snippet: Snippet) -> Result<Self> {
        Ok(Self { hmax: parse_hmax(snippet)?, ..self })
    }

    /// Sets where a sweep begins.
    pub fn with_start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Sets the rule for equal objective vectors.
    pub fn with_ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// Sets the selection operator.
    pub fn with_select(self, select: Select) -> Self {
        Self { select, ..self }
    }

    /// Sets how a cell is cut.
    pub fn with_split(self, split: Split) -> Self {
        Self { split, ..self }
    }

    /// Sets what happens when an evaluation fails: a value is not finite, a formula is undefined, or a program dies or
    /// passes its time limit.
    pub fn with_on_failure(self, on_failure: OnFailure) -> Self {
        Self { on_failure, ..self }
    }

    /// Sets the most evaluations, up to 10^7.
    pub fn with_budget(self, evaluations: u64) -> Result<Self> {
        Ok(Self { budget: within("the budget", evaluations, 1, BUDGET_LIMIT)?, ..self })
    }

    /// Sets the most iterations, up to 2 · 10^7. The default is twice the budget, and at least 20,000.
    pub fn with_iterations(self, iterations: u64) -> Result<Self> {
        Ok(Self { iterations: Some(within("the number of iterations", iterations, 1, ITERATION_LIMIT)?), ..self })
    }

    /// The number of parts of a cut, K.
    pub fn k(&self) -> u64 {
        self.k.into()
    }

    /// The formula of the depth limit, as it was given.
    pub fn hmax(&self) -> &str {
        self.hmax.text()
    }

    /// The formulas of ω, as they were given. There are none if the problem's own ω serves.
    pub fn omega(&self) -> Vec<&str> {
        self.omega.iter().map(|omega| omega.text.as_str()).collect()
    }

    /// Where a sweep begins.
    pub fn start(&self) -> Start {
        self.start
    }

    /// The rule for equal objective vectors.
    pub fn ties(&self) -> Ties {
        self.ties
    }

    /// The selection operator.
    pub fn select(&self) -> Select {
        self.select
    }

    /// How a cell is cut.
    pub fn split(&self) -> Split {
        self.split
    }

    /// What happens when an evaluation fails.
    pub fn on_failure(&self) -> OnFailure {
        self.on_failure
    }

    /// The most evaluations.
    pub fn budget(&self) -> u64 {
        self.budget
    }

    /// The most iterations: the number that was set, or else the default for the budget.
    pub fn iterations(&self) -> u64 {
        self.iteration_limit()
    }

    /// The method, unless it is MO-SOO, with its hmax and K.
    pub(crate) fn summary(&self) -> String {
        let method = (self.method != Method::MoSoo).then(|| self.method.title().to_owned());
        let hmax = self.method.has_sweeps().then(|| format!("hmax = {}", self.hmax.text()));
        method.into_iter().chain(hmax).chain([format!("K = {}", self.k)]).collect::<Vec<_>>().join(", ")
    }

    /// A warning if hmax ended the latest whole sweep of a run with `n` coordinates, one of which is cut only a few
    /// times, and `auto` would have allowed over twice the depth.
    pub(crate) fn hmax_warning(&self, n: usize, trace: &Trace) -> Option<String> {
        let past = &trace.iterations[..];
        let latest_sweep = past.iter().rposition(|iteration| iteration.place == 1)?;
        let is_held_back = Trace::depth_after(&past[..latest_sweep]) as u64 > past[latest_sweep].hmax;
        let depth = Trace::depth_after(past);
        let cuts = self.partition(n).ok()?.cuts(depth, n - 1);
        let auto = self.clone().with_hmax("auto").ok()?.depth_limit(n).ok()?.at(&past.len().into(), 0, 0).ok()?;
        let is_starved = match trace.stop {
            Some(Stop::Target) => false,
            stop => (is_held_back || stop == Some(Stop::Exhausted)) && cuts <= FEW_CUTS && auto > (2 * depth).into(),
        };
        (is_starved && self.split == Split::One).then(|| {
            let cut = if cuts == 0 { "never cut".to_owned() } else { format!("cut only {}", counted(cuts, "time")) };
            let hmax = self.hmax.text();
            format!(
                "hmax = {hmax} held the tree to depth {depth}, where x{n} is {cut}; `mosoo tune` checks hmax for a study \
                 and budget, and hmax = \"auto\" goes deeper on many variables"
            )
        })
    }

    /// Refuses a budget whose points, of `n` coordinates, are too many to store.
    pub(crate) fn check_storage(&self, n: usize) -> Result<()> {
        if self.budget * n as u64 > STORAGE_LIMIT {
            let cause = format!("the budget times n is past the limit of {STORAGE_LIMIT}");
            return Err(Error::limit(cause).remedy(format!("lower the budget to {}", STORAGE_LIMIT / n as u64)));
        }
        Ok(())
    }

    pub(crate) fn iteration_limit(&self) -> u64 {
        self.iterations.unwrap_or((2 * self.budget).max(LEAST_ITERATION_LIMIT))
    }

    pub(crate) fn partition(&self, n: usize) -> Result<Partition> {
        Partition::new(self.k, n, self.split)
    }

    pub(super) fn sweeps(&self, n: usize) -> Result<Sweeps> {
        Ok(Sweeps { hmax: self.depth_limit(n)?, start: self.start, ties: self.ties, select: self.select })
    }

    pub(crate) fn depth_limit(&self, n: usize) -> Result<DepthLimit> {
        Ok(DepthLimit(self.hmax.bind(&[("K", self.k.into()), ("n", n.into()), ("budget", self.budget.into())])?))
    }
}
