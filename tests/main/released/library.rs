//! Every item of the library at d1edff9, with its signature. The compiler does most of the checking.
#![allow(clippy::type_complexity)]

use std::cmp::Ordering;
use std::ffi::OsString;
use std::fmt::{Debug, Display};
use std::ops::{Add, Mul, Neg, Sub};
use std::path::{Path, PathBuf};
use std::slice::ChunksExact;
use std::str::FromStr;
use std::sync::Arc;

use mosoo::*;

/// Each function or variant has this type.
macro_rules! signatures {
    ($($item:expr => $signature:ty;)*) => {$(const _: $signature = $item;)*};
}

/// Each field is public and has this type.
macro_rules! fields {
    ($($record:ty { $($field:ident: $kind:ty),* })*) => {
        $($(const _: fn($record) -> $kind = |record| record.$field;)*)*
    };
}

/// Each type has these traits.
macro_rules! traits {
    ($([$($bounds:tt)*] for $($kind:ty),*;)*) => {$(
        const _: () = {
            const fn has_traits<T: $($bounds)*>() {}
            $(has_traits::<$kind>();)*
        };
    )*};
}

mod b64be43;
mod r6a73754;

traits! {
    [Send + Sync + Debug + Copy + Eq] for
        Arithmetic, ClaimKind, ExistingLog, Fault, Hypothesis, Iteration, Reference, Resource, Rounding, Rule, Select,
        Split, Start, Stop, Ties;
    [Send + Sync + Debug + Copy + PartialEq] for Evaluation<'static>;
    [Send + Sync + Debug + Clone + Eq] for Arrival, Blame, Equation, Error, Rates, Trace;
    [Send + Sync + Debug + Clone + PartialEq] for Family;
    [Send + Sync + Debug + Clone] for
        Algorithm, Audit, AuditEntry, Check, Choice, Claim, Comparison, Contest, Counterexample, Falsification, Finding,
        Forecast, ForecastEntry, ForecastRow, FrontFile, FrontPoint, FrontReader, Instance, Limits, Measured, Model,
        Outcome, Pins, PointSet, Promise, Real, Run, Runs, Standing, Steps<Real>, Study, Suggestion, Validation,
        Verdict, Witness, Working;
    [Send + Sync + Clone] for Options, Setting;
    [Send + Sync + Debug] for Optimizer;
    [Default] for Algorithm, FrontReader, Options, Pins, Steps<Real>, Trace;
    [Display] for Audit, Contest, Falsification, Forecast, Runs, Stop, Validation;
    [Display + FromStr<Err = Error>] for Arithmetic, Real, Reference, Resource, Rule, Select, Split, Start, Ties;
    [std::error::Error] for Error, Fault;
    [From<Fault>] for Error;
    [From<i32> + From<i64> + From<u32> + From<u64> + From<usize> + From<BigInt> + From<BigRational>] for Real;
    [Neg<Output = Real> + Add<Real, Output = Real> + Sub<Real, Output = Real> + Mul<Real, Output = Real>] for Real, &Real;
    [for<'a> Add<&'a Real, Output = Real>] for Real, &Real;
    [for<'a> Sub<&'a Real, Output = Real>] for Real, &Real;
    [for<'a> Mul<&'a Real, Output = Real>] for Real, &Real;
}

// Numbers and errors.
signatures! {
    |value| value => fn(BigInt) -> num_bigint::BigInt;
    |value| value => fn(BigRational) -> num_rational::BigRational;
    |value| value => fn(Result<u8>) -> std::result::Result<u8, Error>;
    |cause| Error::new(cause) => fn(&str) -> Error;
    Error::new => fn(String) -> Error;
    Error::cause => fn(&Error) -> &str;
    [Fault::DivisionByZero, Fault::Undefined, Fault::TooLarge, Fault::Undecided] => [Fault; 4];
    |rounding| match rounding { Rounding::Down | Rounding::Nearest | Rounding::Up => () } => fn(Rounding);
    Real::between => fn(Real, Real) -> Real;
    Real::from_f64 => fn(f64) -> Option<Real>;
    Real::pi => fn() -> Real;
    Real::as_rational => fn(&Real) -> Option<&BigRational>;
    Real::converges => fn(&Real) -> bool;
    Real::compare => fn(&Real, &Real) -> Option<Ordering>;
    [Real::max, Real::min] => [fn(&Real, &Real) -> Real; 2];
    Real::abs => fn(&Real) -> Real;
    [Real::checked_div, Real::pow] => [fn(&Real, &Real) -> Result<Real, Fault>; 2];
    [Real::sqrt, Real::exp, Real::ln] => [fn(&Real) -> Result<Real, Fault>; 3];
    [Real::floor, Real::ceil] => [fn(&Real) -> Result<BigInt, Fault>; 2];
    Real::decimal => fn(&Real, usize, Rounding) -> String;
    [Real::to_f64, Real::log10] => [fn(&Real) -> f64; 2];
}

// Fronts.
signatures! {
    nondominated => fn(&[f64], usize) -> Result<Vec<usize>>;
    additive_epsilon => fn(&[f64], &[f64], usize) -> Result<f64>;
    conflict_dimension => fn(&[f64], usize) -> Result<f64>;
    FrontReader::new => fn() -> FrontReader;
    [FrontReader::columns, FrontReader::maximize] => [fn(FrontReader, Vec<String>) -> FrontReader; 2];
    [FrontReader::columns, FrontReader::maximize] => [fn(FrontReader, [&'static str; 2]) -> FrontReader; 2];
    FrontReader::maximize_all => fn(FrontReader) -> FrontReader;
    |reader, name| reader.set_column(name).set_column(name.to_owned()) => fn(FrontReader, &str) -> FrontReader;
    [FrontReader::split_sets, FrontReader::decimal_comma, FrontReader::numbered_header]
        => [fn(FrontReader, bool) -> FrontReader; 3];
    |reader, path| reader.read(path).and(reader.read(PathBuf::new())) => fn(&FrontReader, &str) -> Result<FrontFile>;
    FrontReader::read_stream => fn(&FrontReader, &str, Box<dyn std::io::Read>) -> Result<FrontFile>;
    |reader, text| reader.parse(text, text).and(reader.parse(text, vec![0])) => fn(&FrontReader, &str) -> Result<FrontFile>;
    FrontFile::sets => fn(&FrontFile) -> &[PointSet];
    FrontFile::union => fn(&FrontFile) -> PointSet;
    FrontFile::warnings => fn(&FrontFile) -> &[String];
    [PointSet::point_count, PointSet::objectives] => [fn(&PointSet) -> usize; 2];
    |set| set.points().next() => fn(&PointSet) -> Option<Vec<Real>>;
    PointSet::nondominated => fn(&PointSet) -> Vec<usize>;
    PointSet::additive_epsilon => fn(&PointSet, &PointSet) -> Result<Real>;
    PointSet::conflict_dimension => fn(&PointSet) -> Real;
    Steps::changes => fn(&Steps<Real>) -> &[(u64, Real)];
    Steps::at => fn(&Steps<Real>, u64) -> Option<&Real>;
    Steps::last => fn(&Steps<Real>) -> Option<&Real>;
}

// Problems and the search.
signatures! {
    Family::new => fn(Vec<Vec<BigRational>>, Vec<BigRational>) -> Result<Family>;
    Family::dimension => fn(&Family) -> usize;
    Family::optima => fn(&Family) -> &[Vec<BigRational>];
    Family::alpha => fn(&Family) -> &[BigRational];
    Family::psi => fn(&Family) -> Result<Real>;
    Family::sampled_psi => fn(&Family, u64, u64) -> f64;
    Family::search => fn(&Family, &Algorithm) -> Result<Trace>;
    [ExistingLog::Refuse, ExistingLog::Resume, ExistingLog::Overwrite] => [ExistingLog; 3];
    [Algorithm::with_k, Algorithm::with_budget, Algorithm::with_iterations] => [fn(Algorithm, u64) -> Result<Algorithm>; 3];
    Algorithm::with_hmax => fn(Algorithm, &str) -> Result<Algorithm>;
    Algorithm::with_start => fn(Algorithm, Start) -> Algorithm;
    Algorithm::with_ties => fn(Algorithm, Ties) -> Algorithm;
    Algorithm::with_select => fn(Algorithm, Select) -> Algorithm;
    Algorithm::with_split => fn(Algorithm, Split) -> Algorithm;
    minimize::<Vec<f64>> => fn(Box<dyn FnMut(&[f64]) -> Vec<f64>>, &[(f64, f64)], &Algorithm) -> Result<Optimizer>;
    |domain, algorithm| minimize(|x| [x[0], -x[0]], domain, algorithm) => fn(&[(f64, f64)], &Algorithm) -> Result<Optimizer>;
    Optimizer::new => fn(&Algorithm, &[(f64, f64)]) -> Result<Optimizer>;
    Optimizer::ask => fn(&mut Optimizer) -> Result<Option<ChunksExact<'_, f64>>>;
    Optimizer::tell => fn(&mut Optimizer, Vec<[f64; 2]>) -> Result<()>;
    |optimizer, values| optimizer.tell(values.chunks(2)) => fn(&mut Optimizer, &[f64]) -> Result<()>;
    Optimizer::dimension => fn(&Optimizer) -> usize;
    Optimizer::objectives => fn(&Optimizer) -> Option<usize>;
    Optimizer::trace => fn(&Optimizer) -> &Trace;
    |optimizer| Box::new(optimizer.evaluations()) => fn(&Optimizer) -> Box<dyn ExactSizeIterator<Item = Evaluation<'_>> + '_>;
    Optimizer::front => fn(&Optimizer) -> Vec<Evaluation<'_>>;
    [Trace::complete, Trace::evaluations] => [fn(&Trace) -> u64; 2];
    Stop::name => fn(Stop) -> &'static str;
}

fields! {
    Evaluation<'static> { x: &'static [f64], f: &'static [f64] }
    Iteration { depth: u32, hmax: u64, expanded: u32, evaluations: u32, place: u32, longest_sweep: u32 }
    Trace { iterations: Vec<Iteration>, cut_short: bool, stop: Option<Stop>, unproved_ties: u64 }
}

// The theory.
signatures! {
    Model::new => fn(&str, Rule) -> Model;
    Model::load => fn(&str) -> Result<Model>;
    Model::parse => fn(&str, &str) -> Result<Model>;
    Model::to_toml => fn(&Model) -> String;
    Model::name => fn(&Model) -> &str;
    Model::rule => fn(&Model) -> Rule;
    [Model::with_delta, Model::with_omega, Model::with_s, Model::with_beta] => [fn(Model, &[&str]) -> Result<Model>; 4];
    Model::with_count => fn(Model, &[&str], &[&str]) -> Result<Model>;
    [Model::with_factor, Model::with_depth] => [fn(Model, &str) -> Result<Model>; 2];
    Setting::new => fn(&Algorithm, usize, usize) -> Result<Setting>;
    Setting::of_family => fn(&Algorithm, &Family) -> Result<Setting>;
    Setting::with_psi => fn(Setting, Real) -> Setting;
    Bounds::new => fn(&Model, &Setting) -> Result<Bounds>;
    |bounds, t| bounds.at(t).and(bounds.at(1)) => fn(&Bounds, BigInt) -> Result<Promise>;
    |bounds, depth| bounds.at_depth(depth).and(bounds.at_depth(1)) => fn(&Bounds, BigInt) -> Result<Limits>;
    Bounds::audit => fn(&Bounds, u32) -> Result<Vec<Check>>;
    Bounds::suggest => fn(&Bounds, u32) -> Result<Vec<Suggestion>>;
    Bounds::rates => fn(&Bounds) -> Option<Rates>;
    Bounds::arrival => fn(&Bounds, &Real) -> Result<Arrival>;
    Bounds::working => fn(&Bounds, &Promise) -> Result<Option<Working>>;
    Arrival::From => fn(BigInt) -> Arrival;
    Arrival::Between => fn(BigInt, BigInt) -> Arrival;
    Arrival::Never => fn(String) -> Arrival;
    Arrival::t => fn(&Arrival) -> Option<&BigInt>;
    Hypothesis::name => fn(Hypothesis) -> &'static str;
    Finding::Proved => Finding;
    Finding::Checked => fn(u32) -> Finding;
    Finding::Violated => fn(Box<Witness>) -> Finding;
    [Finding::Undecided, Finding::NotApplicable] => [fn(String) -> Finding; 2];
    Finding::name => fn(&Finding) -> &'static str;
    Finding::passes => fn(&Finding) -> bool;
    Blame::Hypotheses => fn(Vec<Hypothesis>) -> Blame;
    [Blame::Theorem, Blame::Unknown] => [Blame; 2];
    Blame::failed => fn(&Blame) -> &[Hypothesis];
    Blame::of => fn(&[Check]) -> Blame;
}

fields! {
    Limits { depth: BigInt, loss: Vec<Real>, epsilon: Option<Real> }
    Promise { t: BigInt, hmax: BigInt, limits: Limits }
    Working {
        factor: Real, crossing: Option<BigInt>, sums: Option<(Real, Real)>, allowed_from: Option<BigInt>,
        hmax_binds: bool, counts_capped: bool
    }
    Equation { text: String, latex: String }
    Rates { closed_form: Vec<Equation>, depth: Equation, loss: Vec<Equation>, best_p: &'static str, summary: String }
    Witness {
        objective: usize, depth: Option<BigInt>, cell: Vec<(BigRational, BigRational)>, value: Real, limit: Real,
        text: String
    }
    Check { hypothesis: Hypothesis, finding: Finding, needed: bool }
    Suggestion { delta: String, s: Option<Real>, d: Option<Real>, c: Option<Real> }
}

// Studies and options.
signatures! {
    Instance::of_family => fn(&str, Family) -> Result<Instance>;
    Instance::name => fn(&Instance) -> &str;
    Instance::family => fn(&Instance) -> Option<&Family>;
    Instance::dimension => fn(&Instance) -> usize;
    Instance::setting => fn(&Instance, &Algorithm) -> Result<Setting>;
    Study::new => fn(&str, Algorithm, Vec<Instance>, Vec<Model>) -> Result<Study>;
    Study::load => fn(&str) -> Result<Study>;
    Study::parse => fn(&str, &str, &Path) -> Result<Study>;
    || Study::built_in().next() => fn() -> Option<&'static str>;
    Study::name => fn(&Study) -> &str;
    Study::algorithm => fn(&Study) -> &Algorithm;
    Study::models => fn(&Study) -> &[Model];
    Study::instances => fn(&Study) -> &[Instance];
    Study::has_command => fn(&Study) -> bool;
    Study::with_models => fn(Study, Vec<Model>) -> Result<Study>;
    Study::with => fn(Study, &str, &str) -> Result<Study>;
    [Study::select_models, Study::select_instances] => [fn(Study, &[String]) -> Result<Study>; 2];
    [Study::select_models, Study::select_instances] => [fn(Study, &[&'static str]) -> Result<Study>; 2];
    Study::select_main_model => fn(Study) -> Study;
    Options::with_seed => fn(Options, u64) -> Options;
    Options::with_samples => fn(Options, u64) -> Result<Options>;
    Options::with_tolerance => fn(Options, f64) -> Result<Options>;
    Options::with_reference => fn(Options, Reference) -> Options;
    Options::with_until_epsilon => fn(Options, Real) -> Result<Options>;
    Options::with_omega => fn(Options, &[&str]) -> Result<Options>;
    Options::with_progress => fn(Options, Box<dyn Fn(f64) -> bool + Send + Sync>) -> Options;
    Options::allow_command => fn(Options) -> Options;
    Options::with_log => fn(Options, PathBuf, ExistingLog) -> Options;
    Options::with_log => fn(Options, &'static str, ExistingLog) -> Options;
    Pins::with => fn(Pins, &str, &str) -> Result<Pins>;
}

// The jobs and their results.
signatures! {
    run_command => fn(Vec<OsString>) -> u8;
    run_command => fn([&'static str; 2]) -> u8;
    validate => fn(&Study, &Options) -> Result<Validation>;
    bound => fn(&Study, &[BigInt], Option<&Real>) -> Result<Forecast>;
    audit => fn(&Study, u32) -> Result<Audit>;
    compare => fn(&Study, &[&str], &[&str], Resource, &Options) -> Result<Contest>;
    falsify => fn(&Model, &Pins, u64, &Options) -> Result<Falsification>;
    run => fn(&Study, &Options) -> Result<Runs>;
    Validation::all_hold => fn(&Validation) -> bool;
    Validation::to_json => fn(&Validation, usize) -> String;
    Validation::svg => fn(&Validation, &str) -> Result<Option<String>>;
    Validation::write => fn(&Validation, &Path, usize) -> Result<()>;
    Outcome::claim => for<'a> fn(&'a Outcome, Option<&str>, ClaimKind) -> Option<&'a Claim>;
    ClaimKind::name => fn(ClaimKind) -> &'static str;
    Comparison::ratio => fn(&Comparison) -> Option<Real>;
    [Verdict::Holds, Verdict::Violated, Verdict::Undecided] => [fn(Comparison) -> Verdict; 3];
    Verdict::NotApplicable => fn(String) -> Verdict;
    Verdict::name => fn(&Verdict) -> &'static str;
    Verdict::violation => fn(&Verdict) -> Option<&Comparison>;
    Verdict::is_failure => fn(&Verdict) -> bool;
    [Forecast::to_json, Forecast::to_text] => [fn(&Forecast, usize) -> String; 2];
    Forecast::to_latex => fn(&Forecast) -> String;
    Audit::all_pass => fn(&Audit) -> bool;
    Audit::to_json => fn(&Audit, usize) -> String;
    Contest::standings => fn(&Contest, usize, Resource) -> Vec<Standing>;
    Contest::to_json => fn(&Contest, usize) -> String;
    Contest::svg => fn(&Contest) -> Result<String>;
    Contest::write => fn(&Contest, &Path, usize) -> Result<()>;
    Standing::tightness => fn(&Standing) -> Option<Real>;
    Falsification::to_json => fn(&Falsification, Option<&Path>, usize) -> String;
    Counterexample::write => fn(&Counterexample, &Path) -> Result<PathBuf>;
    Runs::to_json => fn(&Runs, usize) -> String;
    Runs::write => fn(&Runs, &Path, usize) -> Result<()>;
}

fields! {
    Validation { study: Study, seed: u64, samples: u64, tolerance: f64, outcomes: Vec<Outcome> }
    Outcome {
        name: String, measured: Measured, psi: Option<Real>, psi_sampled: Option<f64>, bounds: Vec<Steps<Arc<Limits>>>,
        audits: Vec<Vec<Check>>, claims: Vec<Claim>
    }
    Measured {
        trace: Trace, loss: Vec<Steps<Real>>, epsilon: Steps<Real>, optimal_levels: Option<Steps<u32>>,
        reference: Reference, warnings: Vec<String>
    }
    Claim { model: Option<String>, kind: ClaimKind, verdict: Verdict, blame: Option<Blame> }
    Comparison { t: u64, objective: Option<usize>, value: Real, bound: Real }
    Forecast { target: Option<Real>, entries: Vec<ForecastEntry> }
    ForecastEntry {
        instance: String, model: String, rule: Rule, failed_hypotheses: Vec<Hypothesis>, rows: Vec<ForecastRow>,
        arrival: Option<Arrival>, rates: Option<Rates>
    }
    ForecastRow { t: BigInt, promise: Result<Promise, String>, working: Option<Working> }
    Audit { entries: Vec<AuditEntry> }
    AuditEntry { instance: String, model: String, checks: Vec<Check>, suggestions: Vec<Suggestion> }
    Contest { resource: Resource, choices: Vec<Choice> }
    Choice { label: String, validation: Validation }
    Standing {
        choice: usize, t: u64, evaluations: u64, promised_loss: Option<Real>, promised_epsilon: Option<Real>,
        loss: Real, epsilon: Real, flaw: Option<String>, promise_rank: usize, practice_rank: usize
    }
    Falsification {
        model: String, seed: u64, trials: u64, iterations: u64, excused: u64, undecided: u64, skipped: u64,
        counterexample: Option<Counterexample>
    }
    Counterexample { study: Study, claim: ClaimKind, violation: Comparison }
    Runs { study: Study, runs: Vec<Run> }
    Run {
        name: String, trace: Trace, arithmetic: Arithmetic, front: Vec<FrontPoint>, certificate: Option<Real>,
        calls: Option<u64>
    }
    FrontPoint { x: Vec<Real>, f: Vec<Real> }
}

#[track_caller]
fn assert_words<T: Display + FromStr<Err = Error> + PartialEq + Debug>(choices: &[T], words: &str) {
    assert_eq!(choices.iter().map(T::to_string).collect::<Vec<_>>().join(" "), words);
    assert_eq!(words.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<T>>(), choices);
}

#[test]
fn choices_keep_their_words() {
    assert_words(&[Start::Root, Start::Shallowest], "root shallowest");
    assert_words(&[Ties::First, Ties::All], "first all");
    assert_words(&[Select::NonDominated, Select::Min], "nd min");
    assert_words(&[Split::One, Split::All], "one all");
    assert_words(&[Arithmetic::Exact, Arithmetic::Double], "exact double");
    assert_words(&[Reference::Exact, Reference::Enclosed, Reference::Sampled], "exact enclosed sampled");
    assert_words(&[Resource::Evaluations, Resource::Iterations], "evaluations iterations");
    assert_words(&[Rule::Stated, Rule::Formula, Rule::Proved, Rule::Coverage], "stated formula proved coverage");
}

#[test]
fn results_keep_their_names() {
    let stops = [Stop::Budget, Stop::IterationLimit, Stop::Exhausted, Stop::DepthLimit, Stop::Target];
    assert_eq!(stops.map(Stop::name), ["budget", "iteration-limit", "exhausted", "depth-limit", "target"]);
    let kinds = [ClaimKind::Loss, ClaimKind::Epsilon, ClaimKind::Lemma1, ClaimKind::Lemma2];
    assert_eq!(kinds.map(ClaimKind::name), ["loss", "epsilon", "lemma1", "lemma2"]);
    let hypotheses = [Hypothesis::A1, Hypothesis::A2, Hypothesis::A3, Hypothesis::Count, Hypothesis::Omega];
    assert_eq!(hypotheses.map(Hypothesis::name), ["A1", "A2", "A3", "count", "omega"]);
}

#[test]
fn built_in_studies_and_models_keep_their_names() {
    let studies = "paper algorithm1 counterexample-lemma1 counterexample-theorem1 counterexample-theorem2 illustration \
                   worked-example soo select-min three-objectives analytic-fronts";
    for name in studies.split(' ') {
        Study::load(name).unwrap();
    }
    for name in ["published", "printed", "stated", "illustration", "proved", "coverage"] {
        assert_eq!(Model::load(name).unwrap().name(), name);
    }
}
