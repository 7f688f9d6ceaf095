//! Intervals of doubles against Arb's values, which `python/tests/arb_table.py` writes for each branch of each routine.

use super::*;

/// An operation on doubles, and the narrowest interval of doubles around its true value.
struct Row<'a> {
    name: &'a str,
    arguments: Vec<f64>,
    truth: Interval,
}

fn row(line: &str) -> Row<'_> {
    let words: Vec<&str> = line.split(' ').collect();
    let [name, arguments @ .., relation, value] = &words[..] else { panic!("{line}") };
    let lo: f64 = value.parse().unwrap();
    let truth = Interval::new(lo, if *relation == "=" { lo } else { lo.next_up() });
    Row { name, arguments: arguments.iter().map(|word| word.parse().unwrap()).collect(), truth }
}

fn table() -> String {
    std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/arb.txt")).unwrap()
}

fn rows(table: &str) -> Vec<Row<'_>> {
    table.lines().filter(|line| !line.starts_with('#')).map(row).collect()
}

fn apply(name: &str, arguments: impl Iterator<Item = Interval>) -> Interval {
    match (name, &arguments.collect::<Vec<_>>()[..]) {
        ("pi", []) => Interval::PI,
        ("add", &[x, y]) => x + y,
        ("sub", &[x, y]) => x - y,
        ("mul", &[x, y]) => x * y,
        ("div", &[x, y]) => x.checked_div(y).unwrap(),
        ("pow", &[x, y]) => x.pow(y).unwrap(),
        ("sqrt", [x]) => x.sqrt().unwrap(),
        ("exp", [x]) => x.exp(),
        ("ln", [x]) => x.ln().unwrap(),
        ("sin", [x]) => x.sin(),
        ("cos", [x]) => x.cos(),
        ("atan", [x]) => x.atan(),
        _ => panic!("no operation {name}"),
    }
}

impl Row<'_> {
    fn found(&self) -> Interval {
        apply(self.name, self.arguments.iter().copied().map(Interval::point))
    }

    fn assert_within(&self, found: Interval) {
        let Self { name, arguments, truth } = self;
        assert!(
            found.lo() <= truth.lo() && truth.hi() <= found.hi(),
            "{name}{arguments:?} is in {truth:?}, not {found:?}"
        );
    }
}

#[test]
fn an_operation_on_points_contains_the_true_value() {
    let table = table();
    let rows = rows(&table);
    assert!(rows.len() > 1000);
    rows.iter().for_each(|row| row.assert_within(row.found()));
}

#[test]
fn an_operation_on_ranges_contains_the_true_values_at_their_ends() {
    let table = table();
    for pair in rows(&table).windows(2).filter(|pair| pair[0].name == pair[1].name) {
        let ranges = pair[0].arguments.iter().zip(&pair[1].arguments).map(|(a, b)| Interval::new(a.min(*b), a.max(*b)));
        let found = apply(pair[0].name, ranges);
        pair.iter().for_each(|row| row.assert_within(found));
    }
}

#[test]
fn an_operation_on_points_is_narrow() {
    let table = table();
    for row in rows(&table).iter().filter(|row| row.truth.abs().hi() < 1e308) {
        let (found, size) = (row.found(), row.truth.abs().hi());
        let units = match (row.name, &row.arguments[..]) {
            // The place within a turn is known to about ε |x|.
            ("sin" | "cos", [x]) if x.abs() > 1e6 => continue,
            // A power that is multiplied out loses two units for each factor, and may overflow before its reciprocal.
            ("pow", [_, y]) if y.fract() == 0.0 && (y.abs() > 1e14 || size < 1e-300) => continue,
            ("pow", [_, y]) if y.fract() == 0.0 => 2.0 * y.abs() + 2.0,
            // The twelve units of y ln x, whose size is up to 745.
            ("pow", [_, y]) if y.abs() > 2f64.powi(31) => 1e4,
            _ => 12.0,
        };
        let allowed = units * f64::EPSILON * size + 1e-321;
        assert!(found.hi() - found.lo() <= allowed, "{}{:?}: {found:?}", row.name, row.arguments);
    }
}

/// The margin of four units is meant to be spare: a version of `libm` that begins to use it up must be read again.
#[test]
fn libm_gives_a_neighbour_of_the_true_value() {
    let table = table();
    for row in rows(&table) {
        let near = match (row.name, &row.arguments[..]) {
            ("exp", &[x]) => libm::exp(x),
            ("ln", &[x]) => libm::log(x),
            ("sin", &[x]) => libm::sin(x),
            ("cos", &[x]) => libm::cos(x),
            ("atan", &[x]) => libm::atan(x),
            ("pow", &[x, y]) if y.abs() <= 2f64.powi(31) => libm::pow(x, y),
            _ => continue,
        };
        assert!(row.truth.contains(near), "{}{:?} is in {:?}, not {near:e}", row.name, row.arguments, row.truth);
    }
}

#[test]
fn a_power_with_a_huge_exponent_accuses_no_bound() {
    let study = r#"
        bounds = ["coverage"]
        algorithm = { budget = 30 }
        [[instance]]
        name = "power"
        domain = [[0, 1]]
        objectives = ["x", "1 - x + (1 + 764401755/2^52 + 0*x)^(134617245802043/2^15) / 2^962"]
    "#;
    let study = crate::Study::parse("huge", study, ".".as_ref()).unwrap();
    let validation = crate::validate(&study, &crate::Options::default().with_samples(0).unwrap()).unwrap();
    let outcome = &validation.outcomes[0];
    assert!(outcome.claims.iter().all(|claim| claim.verdict.violation().is_none()), "{:?}", outcome.claims);
    // The centres 1/6, 1/2 and 5/6 on a front of slope −1.
    let order = outcome.measured.epsilon.at(1).unwrap().compare(&real("1/6"));
    assert!(order.is_none_or(|order| order.is_eq()), "{order:?}");
}
