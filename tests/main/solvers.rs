//! Other solvers against the true front: `compare --points`, `indicator --problem`, and races of the search's settings.

use mosoo::{Instance, Options, PointSet, Race, Real, Resource, Rounding, SolverPoints, Study};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

/// Runs the command in a folder that holds `points.csv`, and gives its status, output and messages.
fn run(arguments: &str, points: &str) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("points.csv"), points).unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_mosoo"));
    let output = command.args(arguments.split(' ')).current_dir(&folder).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn json(arguments: &str, points: &str) -> Value {
    let (status, text, messages) = run(&format!("{arguments} --json"), points);
    assert_eq!(status, Some(0), "{messages}");
    serde_json::from_str(&text).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_str().unwrap().parse().unwrap()
}

/// Asserts that an enclosure is narrow, and holds a value that a sample of the front puts at most `error` too low.
fn assert_encloses(epsilon: &Real, sampled: f64, error: f64) {
    let [lo, hi] = [Rounding::Down, Rounding::Up].map(|end| epsilon.decimal(15, end).parse::<f64>().unwrap());
    assert!(lo <= sampled + error && sampled <= hi + 1e-14 && hi - lo <= 1e-6, "{sampled} in [{lo}, {hi}]");
}

fn naive_epsilon(points: &[Vec<f64>], front: &[Vec<f64>]) -> f64 {
    let gap = |a: &Vec<f64>, b: &Vec<f64>| a.iter().zip(b).map(|(a, b)| a - b).fold(f64::MIN, f64::max);
    front.iter().map(|b| points.iter().map(|a| gap(a, b)).fold(f64::MAX, f64::min)).fold(f64::MIN, f64::max)
}

type Function = fn(&[f64]) -> Vec<f64>;

fn zdt1(x: &[f64]) -> Vec<f64> {
    let g = 1.0 + 9.0 * x[1..].iter().sum::<f64>() / (x.len() - 1) as f64;
    vec![x[0], g - (x[0] * g).sqrt()]
}

fn three_optima(x: &[f64]) -> Vec<f64> {
    vec![(x[0] - 0.2).abs(), (x[0] - 0.5).powi(2), (x[0] - 0.9).abs().powf(1.5)]
}

#[test]
fn every_step_of_a_solver_encloses_its_epsilon_against_the_whole_front() {
    let family = "[[instance]]\nname = \"three\"\nn = 1\noptima = [0.2, 0.5, 0.9]\nalpha = [1, 2, 1.5]";
    let line = || (0..=5000).map(|i| f64::from(i) / 5000.0);
    let cases: [(_, Function, Vec<_>); 2] = [
        (Study::of_problem("zdt1", Some(3), None), zdt1, line().map(|u| zdt1(&[u * u, 0.0])).collect()),
        (Study::parse("family", family, "".as_ref()), three_optima, line().map(|u| three_optima(&[u])).collect()),
    ];
    let (mut random, options) = (Xoshiro256PlusPlus::seed_from_u64(1), Options::default());
    for (study, f, front) in cases {
        let study = study.unwrap().with("budget", "21").unwrap();
        let instance = &study.instances()[0];
        let mut draw = |i: usize| random.random::<f64>().powi(if i == 0 { 1 } else { 9 });
        let x: Vec<Vec<f64>> = (0..40).map(|_| (0..instance.dimension()).map(&mut draw).collect()).collect();
        let values: Vec<_> = x.iter().map(|x| f(x)).collect();
        let race = Race::new().by_proved_epsilon().with_points(SolverPoints::new("random", instance, &[], x).unwrap());
        let contest = race.run(&study, Resource::Evaluations, &options).unwrap();
        let steps = contest.solvers[0].epsilon.changes();
        assert_eq!((steps[0].0, steps[steps.len() - 1].0, contest.common), (1, 40, Some(21)));
        for (count, epsilon) in steps {
            assert_encloses(epsilon, naive_epsilon(&values[..*count as usize], &front), 4e-4);
        }
        // The ranking takes no account of the points past the budget.
        assert_encloses(
            contest.in_practice(0, Resource::Evaluations)[1].1.unwrap(),
            naive_epsilon(&values[..21], &front),
            4e-4,
        );
        let set = PointSet::from_doubles(values.concat(), front[0].len()).unwrap();
        assert_encloses(
            &mosoo::indicator(instance, &[set], &options).unwrap()[0].epsilon,
            naive_epsilon(&values, &front),
            4e-4,
        );
        let other = Study::of_problem("zdt2", Some(3), None).unwrap();
        assert!(race.run(&other, Resource::Evaluations, &options).unwrap_err().cause().contains("another instance"));
    }
}

#[test]
fn values_that_beat_the_front_are_not_given_an_epsilon_of_zero() {
    let (zdt1, set) = (Instance::of_problem("zdt1", None, None).unwrap(), PointSet::from_doubles(vec![-1.0, -2.0], 2));
    let found = &mosoo::indicator(&zdt1, &[set.unwrap()], &Options::default()).unwrap()[0];
    assert!(found.epsilon.decimal(9, Rounding::Down).parse::<f64>().unwrap() <= -1.0);
    assert!(found.warnings[0].contains("below its least value"));
}

#[test]
fn indicator_needs_no_reference_for_a_known_problem() {
    let ends = &json("indicator points.csv --problem zdt1", "0,1\n1,0\n")["sets"][0]["epsilon_enclosure"];
    let (lo, hi, golden) = (number(&ends["lo"]), number(&ends["hi"]), (5f64.sqrt() - 1.0) / 2.0);
    assert!(lo <= golden && golden <= hi && hi - lo < 1e-6);
    // A single point is as far from the front as its larger value is from 0, which is each objective's least.
    let ends =
        &json("indicator points.csv --study algorithm3 --instance a", "0.5 0.75\n")["sets"][0]["epsilon_enclosure"];
    assert!(number(&ends["lo"]) <= 0.75 && (0.75..0.750001).contains(&number(&ends["hi"])));
    for (arguments, part) in [
        ("--study algorithm3", "--instance"),
        ("--problem dtlz2", "2 in the set, 3 in dtlz2"),
        ("--problem zdt1 --normalize", "--normalize"),
        ("--problem zdt1 --reference points.csv", "--reference"),
    ] {
        let (status, _, messages) = run(&format!("indicator points.csv {arguments}"), "0 1\n1 0\n");
        assert!(status == Some(2) && messages.contains(part), "{messages}");
    }
}

const COMPARE: &str = "compare --problem zdt1 --n 3 --budget 9 --points mine=points.csv";

#[test]
fn points_are_read_in_every_layout_and_get_no_bound() {
    for (points, evaluations) in [
        ("0 0 0\n1 0 0\n", 2),
        ("0,0,0,0,1\n1,0,0,1,0\n", 2),
        (",0,1,2\n0,0.0,0.0,0.0\n1,1.0,0.0,0.0\n", 2),
        ("f2,f1,x3,x2,x1,time\n1,0,0,0,0,7\n0,1,0,0,1,8\n", 2),
        (r#"[{"x": [0, 0, 0], "f": [0, 1]}, {"x": [1, 0, 0], "f": [1, 0]}]"#, 2),
        (
            "number,values_0,values_1,params_a,params_b,params_c,state\n0,0,1,0,0,0,COMPLETE\n1,,,.4,0,0,FAIL\n2,1,0,1,0,0,COMPLETE",
            3,
        ),
    ] {
        let (_, text, messages) = run(&format!("{COMPARE} --json"), points);
        assert_eq!(messages.contains("warning"), evaluations == 3, "{messages}");
        let found: Value = serde_json::from_str(&text).expect(&messages);
        let row = &found["rows"][1];
        assert_eq!((&row["choice"], &row["evaluations"]), (&"mine".into(), &evaluations.into()), "{points}");
        assert!((number(&row["epsilon"]) - 0.618034).abs() < 1e-5 && row["promised_epsilon"].is_null());
        assert_eq!((&found["best_in_practice"][0], &found["best_in_promise"][0]), (&"mine".into(), &"MO-SOO".into()));
    }
}

#[test]
fn doubtful_points_are_named_by_their_line() {
    for (points, flags, status, part) in [
        ("0 0 0 0 1\n1 0 0 1 0.01\n", "", 0, "points.csv:2: the table's own f disagrees"),
        ("x1,x2,x3\n0,0,0\n0.5,1.5,0\n", "", 2, "points.csv:3:5"),
        ("0 0 0\n0 nan 0\n", "", 2, "points.csv:2:3"),
        ("0 1\n1 0\n", "", 2, "the problem has 3"),
        ("params_a,params_b,duration\n0,0,0.5\n", "", 2, "2 columns may be coordinates"),
        ("0 0 0\n", " --by iterations", 2, "no iterations"),
        ("0 0 0\n", " --points mine=points.csv", 2, "cannot name a solver"),
        ("0 0 0\n", " --points points.csv", 2, "NAME=FILE"),
    ] {
        let (found, _, messages) = run(&format!("{COMPARE}{flags}"), points);
        assert!(found == Some(status) && messages.contains(part), "{messages}");
    }
}

#[test]
fn each_choice_of_a_race_is_the_run_that_its_flags_give() {
    let common = "algorithm3 --instance f --budget 60";
    for (key, values) in
        [("K", ["2", "5"]), ("select", ["nd", "min"]), ("split", ["one", "all"]), ("method", ["mo-soo", "optimistic"])]
    {
        let found = json(&format!("compare {common} --{key} {} --{key} {}", values[0], values[1]), "");
        for (place, value) in values.into_iter().enumerate() {
            let (row, alone) =
                (&found["rows"][place], json(&format!("validate {common} --samples 0 --{key} {value}"), ""));
            assert_eq!(row["choice"], format!("{key} = {value}"));
            assert_eq!(row["epsilon"], alone["instances"][0]["epsilon"], "{key} = {value}");
        }
    }
    assert_eq!(run("validate --K 2 --K 3", "").0, Some(2));
}
