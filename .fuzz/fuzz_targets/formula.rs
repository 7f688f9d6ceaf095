//! Parses a formula and evaluates it in one of its roles. An input is a digit for the role, a digit for the
//! problem, and the formula.
#![no_main]

use std::hint::black_box;

use libfuzzer_sys::fuzz_target;
use mosoo::{Algorithm, BigInt, Bounds, Model, Options, Real, Result, Rounding, Rule, Study};

const PROBLEMS: [&str; 3] = [
    "optima = [0.21, 0.81]\nalpha = 1\nn = 1",
    "optima = [[0.5, 0], [\"1/3\", 1]]\nalpha = [1.2, 0.9]",
    "optima = [0.3]\nalpha = 2\nn = 3",
];

const BOX: &str = "domain = [[-1, 1], [0, 3]]\ndefine.g = \"1 + sum(k = 1..n, x[k]^2)\"\ndefine.w = [[1, 2], [3, 4]]";

fuzz_target!(|input: &[u8]| {
    let [role, problem, formula @ ..] = input else { return };
    let Ok(formula) = std::str::from_utf8(formula) else { return };
    let digit = |byte: &u8| usize::from(byte.wrapping_sub(b'0'));
    black_box(mosoo::formula_warnings("f", formula));
    if let Err(error) = evaluate(digit(role), digit(problem), formula) {
        black_box(error.to_string());
    }
});

fn evaluate(role: usize, problem: usize, formula: &str) -> Result<()> {
    let model = Model::new("m", [Rule::Stated, Rule::Proved, Rule::Coverage, Rule::Front][problem / 3 % 4]);
    let counted = |model: Model| model.with_count(&["2"], &["0"]);
    let quoted = toml::Value::from(formula);
    let default = Algorithm::default();
    let (algorithm, model) = match role % 10 {
        0 => (default.with_hmax(formula)?, counted(model)?),
        1 => (default, counted(model)?.with_delta(&[formula])?),
        2 => (default, model.with_delta(&[formula])?),
        3 => (default, counted(Model::new("m", Rule::Stated))?.with_factor(formula)?),
        4 => (default, counted(Model::new("m", Rule::Formula))?.with_depth(formula)?),
        5 => (default, model.with_count(&[formula], &["1/2"])?),
        6 => return run(&format!("{BOX}\nobjectives = [{quoted}, \"x1\"]")),
        7 => return run(&format!("{BOX}\ndefine.f = {quoted}\nobjectives = [\"f\"]\narithmetic = \"double\"")),
        8 => return run(&format!("domain = [[0, {quoted}]]\nobjectives = [\"x\", \"(x - 1)^2\"]")),
        _ => return mosoo::run(&study(PROBLEMS[problem % 3])?.with("hmax", formula)?, &Options::default()).map(drop),
    };
    let setting = study(PROBLEMS[problem % 3])?.instances()[0].setting(&algorithm)?;
    ask(&Bounds::new(&model, &setting)?, problem / 12 % 5)
}

fn ask(bounds: &Bounds, question: usize) -> Result<()> {
    match question {
        0 => {
            for t in [1, 100, 1_000_000_000_000_u64] {
                let limits = bounds.at(BigInt::from(t))?.limits;
                limits.loss.iter().chain(&limits.epsilon).for_each(print);
            }
        }
        1 => drop(black_box(bounds.audit(6)?)),
        2 => drop(black_box(bounds.arrival(&"1e-3".parse()?)?)),
        3 => drop(black_box(bounds.iterations_bought(1_000_000)?)),
        _ => drop(black_box(bounds.rates())),
    }
    Ok(())
}

fn study(keys: &str) -> Result<Study> {
    let text = format!(
        "bounds = [\"coverage\"]\n[algorithm]\nbudget = 13\niterations = 20\n[[instance]]\nname = \"p\"\n{keys}"
    );
    Study::parse("s", &text, "".as_ref())
}

fn run(keys: &str) -> Result<()> {
    let found = mosoo::run(&study(keys)?, &Options::default())?;
    found.runs[0].front.iter().flat_map(|point| &point.f).for_each(print);
    Ok(())
}

fn print(value: &Real) {
    black_box([Rounding::Nearest, Rounding::Up].map(|rounding| value.decimal(12, rounding)));
}
