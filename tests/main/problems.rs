//! The language of objectives and the standard problems. python/tests/test_problems.py checks the problems' values.

use mosoo::{ErrorKind, Instance, Options, Real, Result, Study};

use crate::common::{Desk, real};

fn study(keys: &str) -> Result<Study> {
    Study::parse("s", &format!("[algorithm]\nbudget = 40\n[[instance]]\nname = 'a'\n{keys}"), "".as_ref())
}

fn front(keys: &str) -> Vec<Vec<Real>> {
    // A given ω spares the time to derive one.
    let runs = mosoo::run(&study(keys).unwrap(), &Options::default().with_omega(&["1"]).unwrap()).unwrap().runs;
    runs[0].front.iter().map(|point| [&point.x[..], &point.f].concat()).collect()
}

#[track_caller]
fn assert_same_front(short: &str, long: &str) {
    let [short, long] = [short, long].map(|keys| front(keys).concat());
    assert_eq!(short.len(), long.len());
    assert!(short.iter().zip(&long).all(|(a, b)| a.compare(b).is_some_and(|order| order.is_eq())), "{short:?}");
}

#[test]
fn a_short_formula_means_its_long_form() {
    for (short, long) in [
        ("sum(i = 2..n, i * x[i]^2)", "2 x2^2 + 3 x3^2 + 4 x4^2"),
        ("prod(i=1..n-1,x[i+1]-i)", "(x2 - 1) * (x3 - 2) * (x4 - 3)"),
        ("sum(i = 1..3, sum(j = i + 1..3, x[i] x[j]))", "x1 x2 + x1 x3 + x2 x3"),
        ("sum(i = 1…2, x[i]) * sum(i = -1...0, x[n + i])", "(x1 + x2) * (x3 + x4)"),
        ("sum(i = 5..n, (x[i])) + 2 prod(i = 2..1, x[i])", "2"),
        ("max(i = 1..2, x[2i]) - min(i = 1..floor(n / 3), min(x[i], x3))", "max(x2, x4) - min(x1, x3)"),
        ("-sum(k = 1..m, x[k])^2 / n", "-(x1 + x2)^2 / 4"),
        ("2z^2 - a", "2(x1 + x2)^2 - (1 - (x1 + x2))"),
        ("sum(i = 2..n step 2, x[i]) - sum(i = 1..n step m + 1, x[i])", "x2 - x1"),
        ("sum(i = 1..3, w[i] x[i]) + rows[2][1]", "0.5 x1 - 2 x2 + (x1 + x2) x3 + 3"),
        ("sum(i = 1..n, if(i > 1 and x[i - 1] < 9, x[i - 1], 0))", "x1 + x2 + x3"),
        ("if(x2 < 0.5, 0.5 - x2, x2 - 0.5) + pow(x3, 2)", "abs(x2 - 0.5) + x3^2"),
        ("sum(i = 1..2, tail(i + 2) + square(square(x[i] + 1)))", "x3 + 2 x4 + (x1 + 1)^4 + (x2 + 1)^4"),
    ] {
        let keys = "n = 4\ndomain = [-1, 2]\n\
            define = { z = 'x1 + x2', a = '1 - z', w = [0.5, -2, 'z'], rows = [[1, 2], [3]], 'square(x)' = 'x * x', \
            'tail(k)' = 'sum(i = k..n, x[i])' }\nobjectives = ['x1 - x4', ";
        assert_same_front(&format!("{keys}'{short}']"), &format!("{keys}'{long}']"));
    }
    assert_same_front(
        "n = 3\ndomain = { rest = [-5, 5], x2 = [0, '1/3'] }\nobjectives = ['x1 + x2', 'x3 - x2']",
        "domain = [[-5, 5], [0, '1/3'], [-5, 5]]\nobjectives = ['x1 + x2', 'x3 - x2']",
    );
    assert_same_front(
        "domain = [0, 1]\nobjectives = ['x[1]', '1 - x']",
        "domain = [0, 1]\nobjectives = ['x1', '1 - x1']",
    );
}

#[test]
fn a_study_may_define_the_names_that_are_not_reserved() {
    let keys = "domain = [0, 1]\nobjectives = ['x', ";
    let names =
        "'own(y)' = 'mod(y, 2)', sign = '-1', mod = '3', round = '5', pow = '7', if = 'x', step = '2', or = '11'";
    assert_same_front(
        &format!("{keys}'sign mod round pow if or + sum(and = 1..2 step, 2 and) + own(5)']\ndefine = {{ {names} }}"),
        &format!("{keys}'-1155 x + 20 + 1']"),
    );
}

#[test]
fn a_piecewise_problem_is_measured_on_both_sides_of_its_jumps() {
    // Schaffer's second problem. Its front is f at [1, 2) and [4, 5], and its minima are −1 and 0.
    let first = "if(x <= 1, -x, if(x <= 3, x - 2, if(x <= 4, 4 - x, x - 4)))";
    let study = study(&format!("domain = [-5, 10]\nobjectives = ['{first}', '(x - 5)^2']")).unwrap();
    let run = &mosoo::run(&study, &Options::default()).unwrap().runs[0];
    let found: Vec<_> = run.front.iter().map(|point| [0, 1].map(|j| point.f[j].to_f64())).collect();
    let gap = |x: f64| {
        let f = [if x < 3.0 { x - 2.0 } else { x - 4.0 }, (x - 5.0).powi(2)];
        found.iter().map(|y| (y[0] - f[0]).max(y[1] - f[1])).fold(f64::INFINITY, f64::min)
    };
    let sampled = (0..=10_000).flat_map(|k| [1.0, 4.0].map(|lo| gap(lo + f64::from(k) / 1e4))).fold(0.0, f64::max);
    let epsilon = run.epsilon.as_ref().unwrap().to_f64();
    assert!(sampled <= epsilon + 1e-6 && epsilon <= sampled + 1e-3, "{sampled} and {epsilon}");
}

#[test]
fn a_piecewise_hmax_is_checked_for_a_fall() {
    let desk = Desk::new();
    let bound = |hmax, t| desk.run(0, &["bound", "--instance", "b", "--model", "proved", "--hmax", hmax, "--t", t]).0;
    assert!(!bound("if(t <= 100, sqrt(t), 10 + t^(1/3))", "1e9").contains("decrease"));
    assert!(!bound("if(t <= 100, sqrt(t), t^(1/3))", "100").contains("decrease"));
    assert!(bound("if(t <= 100, sqrt(t), t^(1/3))", "101").contains("hmax decreases at t = 101"));
    assert!(bound("if(t == 12345, 0, sqrt(t))", "1e9").contains("hmax decreases at t = 12345"));
}

#[test]
fn a_sum_may_run_over_every_coordinate() {
    let centre = &front("n = 1000\ndomain = [0, 2]\nobjectives = ['sum(i = 1..n, i * x[i]^0)']")[0];
    assert!(centre[1000].compare(&real("500500")).unwrap().is_eq());
}

#[test]
fn errors_name_their_cause_and_place() {
    let formula = |text: &str| format!("n = 3\ndomain = [0, 1]\nobjectives = ['{text}']");
    let defining = |names: &str| format!("{}\ndefine = {names}", formula("1"));
    for (keys, expected) in [
        (formula("sum(i = 1..n, x[i + 1])"), &["there is no x[4]", "s:7:32", "at i = 3"][..]),
        (formula("x[0]"), &["x[1] to x[3]"]),
        (formula("x[x1]"), &["does not depend on x"]),
        (formula("x[n / 2]"), &["whole number"]),
        (formula("x[1"), &["expected `]`"]),
        (formula("sum(x1, x2)"), &["sum(i = 1..n, x[i])"]),
        (formula("sum(i = 1, n, x[i])"), &["expected `..`"]),
        (formula("sum(i = n..1, x[i])"), &["from 3 to 1 is reversed"]),
        (formula("sum(i = 1..n, x[i]"), &["has no `)`"]),
        (formula("sum(n = 1..2, 1)"), &["`n` already has a meaning"]),
        (formula("sum(i = 1..2, sum(i = 1..2, i))"), &["`i` already has a meaning"]),
        (formula("sum(i = 1..2, 1) + i"), &["unknown name `i`"]),
        (formula("sum(i = 1..2, 1 / (i - 2))"), &["division by zero", "at i = 2"]),
        (formula("max(i = 2..1, x[i])"), &["empty range"]),
        (formula("f = x1"), &["unknown name `f`"]),
        (formula("[x1]"), &["round brackets"]),
        (defining("{ a = 'b', b = '1' }"), &["unknown name `b`"]),
        (defining("{ a = 'a' }"), &["unknown name `a`"]),
        (defining("{ e = '1' }"), &["`e` already has a meaning", "s:8:12"]),
        (defining("{ x9 = '1' }"), &["already has a meaning"]),
        (defining("{ 'f(2)' = '1' }"), &["cannot use this name"]),
        (defining("{ '' = '1' }"), &["cannot use this name"]),
        (defining("{ 'f(y, y)' = '1' }"), &["`y` already has a meaning"]),
        (defining("{ 'f(y)' = 'y + z' }"), &["unknown name `z`", "s:8:26"]),
        (defining("{ 'f(y)' = '1', g = 'f(1, 2)' }"), &["`f` takes 1 argument", "write f(y)"]),
        (defining("{ 'f(k)' = 'x[k]', g = 'f(4)' }"), &["there is no x[4]", "in f", "s:8:34"]),
        (defining("{ w = [1, 2], g = 'w[3]' }"), &["there is no w[3]", "w[1] to w[2]"]),
        (defining("{ w = [1, 2], g = 'w' }"), &["`w` is a list"]),
        (defining("{ w = [1, [2]] }"), &["all formulas, or all lists"]),
        (defining("{ w = [] }"), &["empty list"]),
        (defining("'g = 1'"), &["define = { g ="]),
        (formula("1") + "\nm = 1", &["`m` applies only to a `problem`"]),
        (formula("1") + "\nconstraints = ['x1 - 1']", &["no constraints", "max(0, x1 + x2 - 1)"]),
        ("n = 2\ndomain = { x1 = [0, 1] }".into(), &["x2 has no range"]),
        ("n = 2\ndomain = { x3 = [0, 1] }".into(), &["unknown key `x3`"]),
        ("domain = { rest = [0, 1] }".into(), &["`n` is missing"]),
        ("problem = 'zdt5'".into(), &["unknown problem `zdt5`", "zdt6"]),
        ("problem = 'zdt1'\nn = 1".into(), &["at least 2", "s:6:5"]),
        ("problem = 'zdt1'\nm = 3".into(), &["only for m = 2"]),
        ("problem = 'dtlz2'\nm = 5\nn = 4".into(), &["n to be at least 5", "usual 14"]),
        ("problem = 'poloni'\nn = 3".into(), &["only for n = 2"]),
        ("problem = 'zdt1'\ndomain = [0, 2]".into(), &["`domain` does not go with a `problem`"]),
    ] {
        let message = study(&keys).unwrap_err().to_string();
        assert!(expected.iter().all(|part| message.contains(part)), "{keys}\n{message}");
    }
}

#[test]
fn the_advice_on_constraints_is_a_study() {
    let advice = study("constraints = 1").unwrap_err().to_string();
    let points = front(&format!("n = 2\ndomain = [0, 1]\n{}", advice.split_once("write\n").unwrap().1));
    assert!(points.iter().all(|point| point[0].to_f64() + point[1].to_f64() <= 1.0));
}

#[test]
fn what_would_grow_too_large_is_refused() {
    let with = |keys: &str, objective: &str| format!("n = 2\ndomain = [0, 1]\n{keys}\nobjectives = ['{objective}']");
    let chain = |first: &str, step: &str, length: usize| {
        let steps = (1..=length).map(|k| format!("define.a{k} = '{}'\n", step.replace('#', &format!("a{}", k - 1))));
        with(&format!("define.a0 = '{first}'\n{}", steps.collect::<String>()), "x1")
    };
    let long_sum = with("", "sum(i = 1..50000, i)");
    let instances =
        |count| (0..count).map(|k| format!("{long_sum}\n[[instance]]\nname = 'b{k}'\n")).collect::<String>();
    study(&(instances(9) + &long_sum)).unwrap();
    study(&chain("x1", "#", 199)).unwrap();
    study(&with("define.'f(y)' = 'y + 1'", &("f(".repeat(40) + "x1" + &")".repeat(40)))).unwrap();
    for (keys, limit) in [
        (with("", "sum(i = 1..50001, i)"), "100000 symbols"),
        (with("", "sum(i = -2e9..2e9, 1)"), "100000 symbols"),
        (with("", "sum(i = 1..1e30, 1)"), "±2147483647"),
        (with("", "sum(i = 1..999, sum(j = 1..999, sum(k = 1..999, x1)))"), "100000 symbols"),
        (with("", "sum(i = 1..sum(j = 1..999, sum(k = 1..999, 0)), x1)"), "100000 symbols"),
        (chain("x1", "# * #", 60), "100000 symbols"),
        (chain("sin(1)", "sin(#) + cos(#)", 60), "100000 symbols"),
        (with("define.'f(y)' = 'y * y'", &("f(".repeat(40) + "x1" + &")".repeat(40))), "100000 symbols"),
        (chain("x1", "--#", 160), "300 operations"),
        (chain("x1", "#", 200), "200 defined names"),
        (instances(10) + &long_sum, "1000000 symbols"),
        ("problem = 'zdt1'\nn = 1001".into(), "limit of 1000"),
        ("problem = 'dtlz2'\nm = 33".into(), "limit of 32"),
    ] {
        let error = study(&keys).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.cause().contains(limit), "{error}");
    }
}

#[test]
fn standard_problems_have_their_usual_and_largest_sizes() {
    let size = |name, n, m| Instance::of_problem(name, n, m).map(|instance| instance.dimension());
    let usual: Vec<_> = Instance::standard_problems().map(|name| size(name, None, None).unwrap()).collect();
    assert_eq!(usual, [30, 30, 30, 10, 10, 7, 12, 12, 12, 12, 12, 22, 3, 2, 2, 1, 3]);
    let fixed: Vec<_> = Instance::standard_problems().filter(|name| size(name, Some(1000), None).is_err()).collect();
    assert_eq!(fixed, ["viennet", "poloni", "schaffer"]);
    assert_eq!(size("DTLZ5", None, Some(32)), Ok(41));
    let unnamed = Study::parse("s", "[[instance]]\nproblem = 'ZDT2'", "".as_ref()).unwrap();
    assert_eq!(unnamed.instances()[0].name(), "zdt2");
}

#[test]
fn a_standard_problem_needs_no_file() {
    let desk = Desk::new();
    let with = |command, flags: &[&'static str]| [&[command, "--budget", "30", "--problem"], flags].concat();
    let run = desk.json(&with("run", &["dtlz1", "--n", "5", "--m", "4"]));
    let point = &run["instances"][0]["front"][0];
    assert_eq!(["x", "f"].map(|key| point[key].as_array().unwrap().len()), [5, 4]);
    assert!(desk.path("figures/dtlz1/dtlz1.front.csv").exists());
    for command in ["validate", "bound", "audit", "compare"] {
        let extra = if command == "compare" { &["--hmax", "2", "--hmax", "t"][..] } else { &[] };
        assert!(desk.run(0, &with(command, &[&["schaffer"], extra].concat())).0.contains("schaffer"), "{command}");
    }
    assert!(desk.run(2, &with("run", &["zdt1", "--m", "3"])).1.contains("leave out --m"));
    assert!(desk.run(2, &with("validate", &["zdt1", "paper"])).1.contains("cannot be used with"));
    assert!(desk.run(2, &["validate", "--n", "3"]).1.contains("--problem"));
    assert!(desk.run(2, &["validate", "paper", "--n", "3"]).1.contains("--n"));
    assert!(desk.run(2, &["run"]).1.contains("STUDY"));
}

#[test]
fn a_power_of_a_negative_base_has_no_pole() {
    let desk = Desk::new();
    let keys = "name = 'a'\ndomain = [[-2, 2]]\nobjectives = ['(-1)^floor(x) * x', 'x']";
    let file = desk.file("s.toml", &format!("[[instance]]\n{keys}"));
    // The front is the one point (−2, −2).
    let found = desk.json(&["indicator", desk.file("point.txt", "0.5 -1"), "--study", file]);
    let end = |key: &str| real(found["sets"][0]["epsilon_enclosure"][key].as_str().unwrap()).to_f64();
    assert!((2.4999..=2.5).contains(&end("lo")) && (2.5..2.5001).contains(&end("hi")), "{found}");
}

#[test]
fn a_doubtful_comma_is_named_wherever_it_stands() {
    let keys =
        "domain = [[1, 3]]\ndefine = { w = [0,5, 2], g = ['min(x, 1,25)'] }\nobjectives = ['max(0, x - 13,600)']";
    let found = study(keys).unwrap().with("hmax", "min(t, 2,5)").unwrap().with("delta", "max(rho, 0,1)").unwrap();
    let warnings = found.warnings();
    assert_eq!(Vec::from_iter(warnings.iter().filter_map(|own| own.value())), ["0,5", "2,5", "1,25", "13,600", "0,1"]);
    assert!(warnings[3].to_string().contains("s:7:27"), "{}", warnings[3]);
    assert!(Study::built_in().all(|name| Study::load(name).unwrap().warnings().is_empty()));
}
