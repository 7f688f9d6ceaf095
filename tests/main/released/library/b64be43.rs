//! What release b64be43 added to the library.

use super::*;

traits! {
    [Send + Sync + Debug + Copy + Eq] for ErrorKind, Method;
    [Send + Sync + Debug + Clone + Eq] for EvaluationRates, Guarantee;
    [Send + Sync + Debug + Clone] for Candidate, Tuning, TuningRow;
    [Display] for Tuning;
    [Display + FromStr<Err = Error>] for Method;
}

// Errors and fronts.
signatures! {
    Error::kind => fn(&Error) -> ErrorKind;
    [Error::key, Error::value] => [fn(&Error) -> Option<&str>; 2];
    Error::message => fn(&Error, fn(&str, Option<&str>) -> String) -> String;
    ErrorKind::name => fn(ErrorKind) -> &'static str;
    FrontReader::set_columns => fn(FrontReader, Vec<String>) -> FrontReader;
    FrontReader::set_columns => fn(FrontReader, [&'static str; 2]) -> FrontReader;
    FrontFile::set_names => fn(&FrontFile) -> &[String];
    PointSet::from_doubles => fn(Vec<f64>, usize) -> Result<PointSet>;
    PointSet::from_singles => fn(&[f32], usize) -> Result<PointSet>;
    PointSet::from_texts => fn(&[String], usize) -> Result<PointSet>;
    PointSet::from_texts => fn(&[&'static str], usize) -> Result<PointSet>;
    PointSet::maximize => fn(PointSet, &[usize]) -> PointSet;
    [PointSet::ideal, PointSet::nadir] => [fn(&PointSet) -> Vec<Real>; 2];
    [PointSet::normalized_epsilon, PointSet::normalized_conflict_dimension]
        => [fn(&PointSet, &PointSet) -> Result<Real>; 2];
}

// Problems, the search and the theory.
signatures! {
    Instance::of_problem => fn(&str, Option<u64>, Option<u64>) -> Result<Instance>;
    || Instance::standard_problems().next() => fn() -> Option<&'static str>;
    Study::of_problem => fn(&str, Option<u64>, Option<u64>) -> Result<Study>;
    Algorithm::with_method => fn(Algorithm, Method) -> Algorithm;
    Algorithm::method => fn(&Algorithm) -> Method;
    Algorithm::with_omega => fn(Algorithm, &[&str]) -> Result<Algorithm>;
    Method::title => fn(Method) -> &'static str;
    [Method::has_sweeps, Method::expands_one, Method::needs_omega, Method::rounds] => [fn(Method) -> bool; 4];
    Optimizer::certificate => fn(&Optimizer) -> Result<Option<f64>>;
    Optimizer::warning => fn(&Optimizer) -> Option<String>;
    |bounds, t| bounds.evaluations(t).and(bounds.evaluations(1)) => fn(&Bounds, BigInt) -> Result<Option<BigInt>>;
    |bounds, v| bounds.iterations_bought(v).and(bounds.iterations_bought(1)) => fn(&Bounds, BigInt) -> Result<BigInt>;
    Bounds::guarantee => fn(&Bounds, &Limits) -> Result<Guarantee>;
    Blame::name => fn(&Blame) -> &'static str;
    Guarantee::Assumed => fn(Vec<Hypothesis>) -> Guarantee;
    Guarantee::name => fn(&Guarantee) -> &'static str;
    Guarantee::assumed => fn(&Guarantee) -> &[Hypothesis];
}

// The jobs and their results.
signatures! {
    bound_for => fn(&Study, &[BigInt], &[BigInt], Option<&Real>) -> Result<Forecast>;
    tune => fn(&Study, &Options) -> Result<Tuning>;
    Validation::summary => fn(&Validation) -> Vec<String>;
    ForecastEntry::target_row => fn(&ForecastEntry) -> Option<&ForecastRow>;
    Counterexample::to_coq => fn(&Counterexample) -> Result<String>;
    Tuning::best_in_promise => fn(&Tuning) -> Option<&Candidate>;
    Tuning::best_in_practice => fn(&Tuning) -> &Candidate;
    Tuning::to_json => fn(&Tuning, usize) -> String;
    Tuning::svg => fn(&Tuning) -> Result<String>;
    Tuning::write => fn(&Tuning, &Path, usize) -> Result<()>;
}

fields! {
    Working { promised_from: Option<BigInt> }
    Rates { epsilon: Option<Equation>, in_evaluations: Option<EvaluationRates> }
    EvaluationRates {
        depth: Equation, loss: Vec<Equation>, epsilon: Option<Equation>, best_p: &'static str, summary: String
    }
    Validation { axis: Resource }
    Outcome { guarantees: Vec<Guarantee>, floor: Option<Real> }
    ForecastRow {
        guarantee: Guarantee, failed_hypotheses: Vec<Hypothesis>, evaluations: Option<BigInt>, floor: Option<Real>
    }
    Counterexample { blame: Blame }
    Run { omega_certificate: Option<Real>, epsilon: Option<Real>, warnings: Vec<String> }
    Tuning { study: Study, candidates: Vec<Candidate> }
    Candidate {
        hmax: String, power_law: Option<(f64, f64)>, promise_rank: usize, practice_rank: usize, rows: Vec<TuningRow>
    }
    TuningRow {
        instance: String, t: Option<u64>, promised_epsilon: Option<Real>, epsilon: Real, evaluations: u64,
        promise_rank: usize, practice_rank: usize
    }
}

#[test]
fn choices_and_results_keep_their_words() {
    use ErrorKind::*;
    assert_words(&[Method::MoSoo, Method::Soo, Method::Optimistic], "mo-soo soo optimistic");
    assert_words(&[Rule::Front, Rule::Optimistic], "front optimistic");
    let kinds = [Invalid, UnknownName, Limit, Arithmetic, Io, Program, NotAllowed, Interrupted].map(ErrorKind::name);
    assert_eq!(kinds.join(" "), "invalid unknown-name limit arithmetic io program not-allowed interrupted");
    let blames = [Blame::Hypotheses(Vec::new()), Blame::Theorem, Blame::Unknown, Blame::Conjecture, Blame::Mosoo];
    assert_eq!(blames.map(|blame| blame.name()), ["hypothesis", "theorem", "unknown", "conjecture", "mosoo"]);
    let guarantees = [Guarantee::Proved, Guarantee::Assumed(Vec::new()), Guarantee::None];
    assert_eq!(guarantees.map(|guarantee| guarantee.name()), ["proved", "assumed", "none"]);
    assert_eq!([Stop::Resolution.name(), Hypothesis::Exactness.name()], ["resolution", "exactness"]);
}

#[test]
fn built_in_studies_models_and_problems_keep_their_names() {
    let studies = "algorithm3 authors optimistic soo-printed counterexample-robust counterexample-robust-theorem2";
    for name in studies.split(' ') {
        Study::load(name).unwrap();
    }
    for name in ["front", "optimistic"] {
        assert_eq!(Model::load(name).unwrap().name(), name);
    }
    let problems = "zdt1:30 zdt2:30 zdt3:30 zdt4:10 zdt6:10 dtlz1:7 dtlz2:12 dtlz3:12 dtlz4:12 dtlz5:12 dtlz6:12 \
                    dtlz7:22 kursawe:3 viennet:2 poloni:2 schaffer:1 fonseca-fleming:3";
    for (name, n) in problems.split(' ').map(|pair| pair.split_once(':').unwrap()) {
        assert_eq!(Instance::of_problem(name, None, None).unwrap().dimension().to_string(), n);
    }
}
