//! `mosoo run` on formulas and on the test family.

use mosoo::{Algorithm, Options, Real, Run, Study, minimize, nondominated};

use crate::common::{Desk, assert_close, number, real, rows};

fn run(text: &str) -> mosoo::Result<Run> {
    Ok(mosoo::run(&Study::parse("study", text, "".as_ref())?, &Options::default())?.runs.remove(0))
}

fn study(budget: u32, instance: &str) -> String {
    format!("[algorithm]\nbudget = {budget}\n[[instance]]\nname = \"p\"\n{instance}\n")
}

fn same(a: &[Real], b: &[Real]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.compare(b).is_some_and(|order| order.is_eq()))
}

#[test]
fn the_worked_example_is_exact_and_expands_what_the_paper_shows() {
    let found = mosoo::run(&Study::load("worked-example").unwrap(), &Options::default()).unwrap().runs.remove(0);
    let expanded: Vec<_> = found.trace.iterations.iter().map(|iteration| iteration.expanded).collect();
    assert_eq!((&expanded[..6], expanded.len(), found.trace.evaluations()), (&[1, 1, 1, 3, 3, 7][..], 20, 523));
    for point in &found.front {
        let (x, y) = (&point.x[0], &point.x[1] - real("0.66"));
        let f = ["0.25", "-0.25"].map(|centre| (x - real(centre)) * (x - real(centre)) + &y * &y);
        assert!(same(&point.f, &f) && point.f[0].as_rational().is_some());
    }
}

#[test]
fn the_family_written_as_formulas_runs_alike() {
    let family = "optima = [[0.21, 0.3], [0.81, 0.5], [0.4, 0.9]]\nalpha = [1.2, 0.9, 2]";
    let formulas = r#"n = 2
        domain = [0, 1]
        objectives = ["max(abs(x1 - 0.21), abs(x2 - 0.3))^1.2", "max(abs(x1 - 0.81), abs(x2 - 0.5))^0.9",
            "max(abs(x1 - 0.4), abs(x2 - 0.9))^2"]"#;
    for settings in
        ["K = 2", "K = 3\nties = \"all\"", "K = 4\nsplit = \"all\"", "K = 5\nselect = \"min\"\nhmax = \"t\""]
    {
        let [a, b] = [family, formulas]
            .map(|text| run(&study(400, text).replace("budget", &format!("{settings}\nbudget"))).unwrap());
        assert_eq!((&a.trace, a.front.len()), (&b.trace, b.front.len()), "{settings}");
        assert!(a.front.iter().zip(&b.front).all(|(a, b)| same(&a.x, &b.x) && same(&a.f, &b.f)), "{settings}");
    }
}

#[test]
fn enclosures_and_doubles_agree_with_a_closure() {
    let instance = "domain = [[\"-pi\", \"e\"], [0.1, 2]]\nobjectives = [\"sin(x1) + x2^2\", \"exp(x1 / 3) / x2\"]";
    let domain = [(-std::f64::consts::PI, std::f64::consts::E), (0.1, 2.0)];
    let closure = |x: &[f64]| [x[0].sin() + x[1] * x[1], (x[0] / 3.0).exp() / x[1]];
    let twin = minimize(closure, &domain, &Algorithm::default().with_budget(300).unwrap()).unwrap();
    let mut expected = twin.front();
    expected.sort_by(|a, b| a.f[0].total_cmp(&b.f[0]));
    for arithmetic in ["exact", "double"] {
        let found = run(&study(300, &format!("{instance}\narithmetic = \"{arithmetic}\""))).unwrap();
        assert_eq!((found.arithmetic.to_string().as_str(), &found.trace), (arithmetic, twin.trace()));
        assert_eq!(found.front.len(), expected.len());
        for (point, twin) in found.front.iter().zip(&expected) {
            let pairs = point.x.iter().chain(&point.f).zip(twin.x.iter().chain(twin.f));
            pairs.for_each(|(value, twin)| assert!((value.to_f64() - twin).abs() < 1e-13));
        }
    }
}

#[test]
fn exact_runs_go_deeper_than_doubles_can() {
    let found = run(&study(20_000, "domain = [[-1, 1]]\nobjectives = [\"1 + (x - 0.1)^2\"]")).unwrap();
    assert_close(&found.front[0].x[0], &real("0.1"), 40);
    assert_eq!(found.trace.unproved_ties, 0);
}

#[test]
fn comparisons_that_stay_open_are_ties_and_are_counted() {
    let found = run(&study(41, "domain = [[1, 2]]\nobjectives = [\"sin(x)^2 + cos(x)^2\"]")).unwrap();
    assert_eq!((found.trace.unproved_ties, found.front.len()), (40, 1));
    let costly = run(&study(41, "domain = [[1, 2]]\nobjectives = [\"sin(1e300 * x)\"]")).unwrap();
    assert_eq!(costly.trace.unproved_ties, 0);
    // Neighbours are too close to tell apart here, while points that are far apart are not.
    let chain = study(600, "domain = [[0, 1]]\nobjectives = [\"cos(x / 2^252)\", \"exp(x / 2^505)\"]");
    let ties = run(&chain).unwrap().trace.unproved_ties;
    assert!((1..2 * 598).contains(&ties), "{ties}");
}

#[test]
fn bad_problems_are_refused_with_their_place() {
    for (instance, expected) in [
        ("domain = [[0, 1], [2, 1]]\nobjectives = [\"x1\"]", "from 2 to 1 is reversed\n  --> study:5:20"),
        ("domain = [[\"1/3\", \"2/6\"]]\nobjectives = [\"x\"]", "from 1/3 to 1/3 is empty"),
        ("domain = []\nobjectives = [\"x\"]", "empty list"),
        ("domain = [[0, 1, 2]]\nobjectives = [\"x\"]", "a range has two ends"),
        ("domain = [[0, inf]]\nobjectives = [\"x\"]", "`inf`"),
        ("n = 3\ndomain = [[0, 1]]\nobjectives = [\"x1\"]", "n is 3, but the domain has 1"),
        ("domain = [[0, 1], [0, 1]]\nobjectives = [\"x3\"]", "`x3`"),
        ("domain = [[0, 1]]\nobjectives = [\"x\", \"1 / (6*x - 1)\"]", "objective 2 at x = (1/6): division by zero"),
        ("domain = [[-1, 1]]\nobjectives = [\"sqrt(x)\"]", "objective 1 at x = (-2/3): the value is undefined"),
        ("domain = [[-1, 1]]\nobjectives = [\"ln(x)\"]\narithmetic = \"double\"", "objective 1 at x = (0.0): "),
        ("domain = [[0, 1]]\nobjectives = [\"1e400\"]\narithmetic = \"double\"", "too large for a double"),
        ("domain = [[0, \"1e400\"]]\nobjectives = [\"x\"]\narithmetic = \"double\"", "too wide or too narrow"),
        ("domain = [[0, 1]]\nobjectives = [\"x\"]\narithmetic = \"doubles\"", "did you mean `double`"),
        ("domain = [[0, 1]]\nobjectives = 2", "takes formulas"),
        ("domain = [[0, 1]]\nobjectives = [\"x\"]\ncommand = [\"a\"]", "either formulas or a command"),
        ("domain = [[0, 1]]\ncommand = \"python3 a.py\"", "takes a list"),
        ("domain = [[0, 1]]\ncommand = [\"a\"]\ntimeout = 0", "in seconds"),
        ("domain = [[0, 1]]\noptima = [0]\nalpha = 1", "`domain` does not go with `optima`"),
        ("objectives = [\"x\"]", "`domain` is missing"),
    ] {
        let error = run(&study(50, instance)).unwrap_err().to_string();
        assert!(error.contains(expected), "{instance}\n{error}");
    }
}

#[test]
fn the_files_hold_the_front_that_the_json_gives() {
    let desk = Desk::new();
    let five = "n = 3\noptima = [0, 0.2, 0.5, 0.7, 1]\nalpha = 1";
    std::fs::write(desk.path("five.toml"), study(9, five)).unwrap();
    for (name, m) in [("soo", 1), ("select-min", 2), ("three-objectives", 3), ("five", 5)] {
        for instance in desk.json(&["run", name, "--budget", "101"])["instances"].as_array().unwrap() {
            let read =
                |ending| desk.read(&format!("figures/{name}/{}.front.{ending}", instance["name"].as_str().unwrap()));
            let (front, table, plain) = (instance["front"].as_array().unwrap(), read("csv"), read("txt"));
            let values: Vec<f64> = plain.split_whitespace().map(|value| value.parse().unwrap()).collect();
            assert_eq!((instance["evaluations"].as_u64(), rows(&table).len()), (Some(101), front.len()));
            assert_eq!((plain.lines().count(), nondominated(&values, m).unwrap().len()), (front.len(), front.len()));
            for ((point, row), f) in front.iter().zip(rows(&table)).zip(values.chunks(m)) {
                assert_eq!(point["x"][0], row["x1"]);
                assert_eq!(point["f"][m - 1], row[format!("f{m}").as_str()]);
                assert_eq!(number(&point["f"][0]).to_f64(), f[0]);
            }
            assert!(read("svg").contains("data-label=\"evaluated\""));
        }
    }
}
