//! What release 6a73754 added to the library.

use std::borrow::Cow;

use super::*;

traits! {
    [Send + Sync + Debug + Copy + Eq] for Attainment, ClassVerdict, OnFailure;
    [Display + FromStr<Err = Error>] for Attainment, ClassVerdict, OnFailure;
    [Send + Sync + Debug + Clone] for Indication, Race, Ruling, Solver, SolverPoints, WorstCase, WorstProblem;
    [Send + Sync + Debug + Clone + PartialEq + From<f32>] for Cell<'static>;
    [Default] for Race;
    [Display] for WorstCase;
}

// Problems, the search and other solvers' points.
signatures! {
    Algorithm::with_on_failure => fn(Algorithm, OnFailure) -> Algorithm;
    Optimizer::failures => fn(&Optimizer) -> u64;
    Instance::bounds => fn(&Instance) -> Result<Vec<(f64, f64)>>;
    Instance::objectives => fn(&Instance) -> Result<usize>;
    |instance, x| instance.function()?(x) => fn(&Instance, &[f64]) -> Result<Vec<f64>>;
    Study::only_instance => fn(&Study) -> Result<&Instance>;
    Cell::Double => fn(f64) -> Cell<'static>;
    Cell::Text => fn(Cow<'static, str>) -> Cell<'static>;
    FrontReader::table => fn(&FrontReader, &str, &[String], Vec<(&'static str, Vec<Cell<'static>>)>) -> Result<FrontFile>;
    |file| file.objective_names().collect() => fn(&FrontFile) -> Vec<Option<&str>>;
    FrontFile::set_numbers => fn(&FrontFile) -> &[usize];
    SolverPoints::new => fn(&str, &Instance, &[String], Vec<Vec<f64>>) -> Result<SolverPoints>;
    SolverPoints::read => fn(&str, &Instance, PathBuf) -> Result<SolverPoints>;
    SolverPoints::warnings => fn(&SolverPoints) -> &[String];
}

// The jobs and their results.
signatures! {
    indicator => fn(&Instance, &[PointSet], &Options) -> Result<Vec<Indication>>;
    tune_with => fn(&Study, &[&str], &[Model], &Options) -> Result<Tuning>;
    [worst_case, worst_case_against] => [fn(&Algorithm, &Model, u64) -> Result<WorstCase>; 2];
    Race::new => fn() -> Race;
    Race::by_proved_epsilon => fn(Race) -> Race;
    Race::vary => fn(Race, &str, &[String]) -> Race;
    Race::with_points => fn(Race, SolverPoints) -> Race;
    Race::run => fn(&Race, &Study, Resource, &Options) -> Result<Contest>;
    Contest::in_practice => fn(&Contest, usize, Resource) -> Vec<(usize, Option<&Real>)>;
    Contest::losses_svg => fn(&Contest) -> Result<String>;
    Outcome::guaranteed => fn(&Outcome) -> Option<&Real>;
    Validation::losses_svg => fn(&Validation, &str) -> Result<Option<String>>;
    Audit::details => fn(&Audit) -> String;
    Contest::details => fn(&Contest) -> String;
    Forecast::details => fn(&Forecast) -> String;
    Tuning::details => fn(&Tuning) -> String;
    Validation::details => fn(&Validation) -> String;
    Contest::write_bare => fn(&Contest, &Path, usize) -> Result<()>;
    Runs::write_bare => fn(&Runs, &Path, usize) -> Result<()>;
    Tuning::write_bare => fn(&Tuning, &Path, usize) -> Result<()>;
    Validation::write_bare => fn(&Validation, &Path, usize) -> Result<()>;
    [WorstCase::write, WorstCase::write_bare] => [fn(&WorstCase, &Path, usize) -> Result<Option<PathBuf>>; 2];
    WorstCase::attained_until => fn(&WorstCase) -> u64;
    WorstCase::svg => fn(&WorstCase) -> Result<String>;
    WorstCase::to_json => fn(&WorstCase, Option<&Path>, usize) -> String;
}

fields! {
    Trace { failures: u64 }
    Working { walk_shortened: bool }
    Outcome { ranks: Vec<BigInt> }
    ForecastRow { iterations_needed: Option<BigInt>, beyond_limits: Option<String> }
    Contest { solvers: Vec<Solver>, common: Option<u64> }
    Standing { model: String, is_proved: bool }
    Solver { name: String, evaluations: u64, loss: Steps<Real>, epsilon: Steps<Real>, warnings: Vec<String> }
    Indication { epsilon: Real, warnings: Vec<String> }
    Run { target: Option<Attainment>, caveat: Option<String> }
    WorstCase {
        algorithm: Algorithm, model: Model, t: u64, depths: Steps<u64>, loss: Real, witness: Option<WorstProblem>,
        ruling: Option<Ruling>
    }
    WorstProblem { study: Study, t: u64, depths: Steps<u64>, loss: Steps<Real> }
    Ruling {
        verdict: ClassVerdict, proved_until: u64, violation: Option<Comparison>, counterexample: Option<Counterexample>
    }
}

#[test]
fn choices_and_results_keep_their_words() {
    assert_words(&[Rule::Sharp], "sharp");
    assert_words(&[OnFailure::Stop, OnFailure::Retry], "stop retry");
    assert_words(&[Attainment::Met, Attainment::NotMet, Attainment::NotShown], "met not-met not-shown");
    assert_words(&[ClassVerdict::Proved, ClassVerdict::Refuted, ClassVerdict::Unsettled], "proved refuted unsettled");
    assert_eq!((Hypothesis::NoFailure.name(), Model::load("sharp").unwrap().rule()), ("no-failure", Rule::Sharp));
}
