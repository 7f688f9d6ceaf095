//! Each documented limit that is cheap to reach: input at it works, and input just past it is refused.

use crate::common::Desk;

const FAMILY: &str = "n = 1\noptima = [0.2, 0.8]\nalpha = 1";

/// A command line, and the contents of the file `input` that it reads.
type Case = (Vec<String>, String);

/// Words of the refusal, and the case that is so many steps past the limit.
type Limit = (&'static str, fn(usize) -> Case);

fn case(command: &str, input: String) -> Case {
    (command.split(' ').map(String::from).collect(), input)
}

fn instance(name: &str, keys: &str) -> String {
    format!("[[instance]]\nname = \"{name}\"\n{keys}\n")
}

fn study(text: String) -> Case {
    case("validate input --samples 0 --budget 7", text)
}

fn keys(keys: String) -> Case {
    study(instance("a", &keys))
}

fn flags(command: String) -> Case {
    case(&command, instance("a", FAMILY))
}

fn hmax(formula: String) -> Case {
    study(format!("[algorithm]\nhmax = '{formula}'\n{}", instance("a", FAMILY)))
}

fn short_run(n: usize, m: usize, budget: usize) -> Case {
    let text = instance("a", &format!("n = {n}\noptima = {:?}\nalpha = 1", vec![0.2; m]));
    case(&format!("run input --iterations 1 --budget {budget}"), text)
}

fn front(text: String) -> Case {
    case("indicator input --reference input", text)
}

fn check(limits: &[Limit]) {
    let desk = Desk::new();
    for model in 0..=200 {
        std::fs::write(desk.path(&format!("m{model}.toml")), "rule = 'coverage'").unwrap();
    }
    for (refusal, make) in limits {
        for (past, status) in [(0, 0), (1, 2)] {
            let (arguments, input) = make(past);
            std::fs::write(desk.path("input"), input).unwrap();
            let (_, error) = desk.run(status, &arguments.iter().map(String::as_str).collect::<Vec<_>>());
            assert_eq!(error.contains(refusal), past == 1, "{refusal}: {error}");
        }
    }
}

#[test]
fn limits_of_a_study() {
    check(&[
        ("1048576 bytes", |past| {
            let text = instance("a", FAMILY);
            study("#".repeat((1 << 20) - text.len() - 1 + past) + "\n" + &text)
        }),
        ("200 entries", |past| study((0..200 + past).map(|i| instance(&format!("i{i}"), FAMILY)).collect())),
        ("200 entries", |past| {
            let models: Vec<_> = (0..200 + past).map(|i| format!("m{i}")).collect();
            study(format!("bounds = {models:?}\n{}", instance("a", FAMILY)))
        }),
        ("up to 60", |past| study(instance(&"a".repeat(60 + past), FAMILY))),
        ("limit of 1000", |past| short_run(1000 + past, 2, 7)),
        ("32 objectives", |past| short_run(1, 32 + past, 7)),
        ("0.01 to 100", |past| keys(format!("{FAMILY}00.0{past}"))),
        ("0.01 to 100", |past| keys(format!("{FAMILY}\nbeta = '1/10{past}'"))),
        ("36 digits", |past| keys(format!("{FAMILY}.{}", "3".repeat(35 + 4 * past)))),
        ("120 digits", |past| keys(format!("n = 1\nalpha = 1\noptima = [1e-{}]", 120 + past))),
    ]);
}

#[test]
fn limits_of_a_formula() {
    check(&[
        ("20000 bytes", |past| hmax(format!("t{}+t", " ".repeat(19_997 + past)))),
        ("limit of 100", |past| hmax(format!("{}t{}", "(".repeat(100 + past), ")".repeat(100 + past)))),
        ("300 operations", |past| hmax(format!("t{}", "+t".repeat(300 + past)))),
        ("2000 characters", |past| hmax(format!("1.{}", "1".repeat(1998 + past)))),
        ("±2000", |past| hmax(format!("2 + 1e-{}", 2000 + past))),
        ("1200 digits", |past| hmax(format!("min(3, floor(1e{}))", 1200 + 5 * past))),
        ("10^18", |past| hmax(format!("1e18 + {past}"))),
    ]);
}

#[test]
fn limits_of_the_commands() {
    check(&[
        ("limit of 1000000", |past| flags(format!("bound input --K {}", 1_000_000 + past))),
        ("1001^2 children", |past| case(&format!("bound input --split all --K {}", 1000 + past), short_run(2, 2, 7).1)),
        ("limit of 10000000", |past| short_run(1, 2, 10_000_000 + past)),
        ("times n is", |past| short_run(1000, 1, 100_000 + past)),
        ("times n times m", |past| short_run(1000, 32, 6250 + past)),
        ("limit of 20000000", |past| flags(format!("run input --budget 7 --iterations {}", 20_000_000 + past))),
        ("1..=1000", |past| flags(format!("bound input --digits {}", 1000 + past))),
        ("10^1000", |past| flags(format!("bound input --t 10^1000+{past}"))),
        ("limited to 5000", |past| flags(format!("audit input --depth {}", 5000 + past))),
        ("limit of 24", |past| {
            let choices: Vec<_> = (1..=24 + past).map(|depth| format!("--hmax={depth}")).collect();
            flags(format!("compare input --budget 20 {}", choices.join(" ")))
        }),
        ("limit of 1000000000", |past| flags(format!("falsify --model stated --trials {}", 1_000_000_000 + past))),
    ]);
}

#[test]
fn limits_of_a_front() {
    check(&[
        ("2000 columns", |past| front("0.5 ".repeat(2000 + past))),
        ("100000 sets", |past| case("psi input", "1 2\n\n".repeat(100_000 + past))),
        ("2000 characters", |past| front(format!("1 1.{}\n2 0\n", "1".repeat(1998 + past)))),
        ("±2000", |past| front(format!("1 1e{}\n2 0\n", 2000 + past))),
    ]);
}
