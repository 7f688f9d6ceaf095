//! The parts of the audit, on cases that are worked out by hand or by brute force.

use super::limit::Limit;
use super::*;
use crate::formula::{Formula, Scope, Snippet};
use crate::number::{Rational, Real, rational};
use crate::problem::Family;
use crate::search::{Algorithm, Split};
use crate::theory::Blame;
use crate::theory::Setting;
use crate::theory::tests::{assert_near, blind, bounds, derived, setting};
use num_bigint::BigInt;

fn finding(model: &str, setting: &Setting, hypothesis: Hypothesis, depth: u32) -> Finding {
    let checks = bounds(model, setting).audit(depth).unwrap();
    checks.into_iter().find(|check| check.hypothesis == hypothesis).unwrap().finding
}

fn witness(finding: Finding) -> Witness {
    let Finding::Violated(witness) = finding else { panic!("{finding:?}") };
    *witness
}

#[test]
fn limits_are_right_or_left_open() {
    let cases = [
        ("0", &["1 / h", "h^-2", "0.5^h", "2^-h", "exp(-h)", "1 / ln(h)", "1 / sqrt(h)", "(1 / h)^2"][..]),
        ("2", &["2 + 1 / h", "min(h, 2)", "max(2, -h)", "floor(2.5 - 1 / h)", "ceil(1.5 + 1 / h)", "(2 + 1 / h)^1"]),
        ("2", &["round(1.7 + 1 / h)", "round(2.2 - 1 / h)", "2 * sign(h)", "-2 * sign(3 - h)", "mod(5 + 1 / h, 3)"]),
        ("open", &["round(2.5 - 1 / h)", "sign(1 / h)", "mod(h, 2)"]),
        ("0.25", &["(2 + 1 / h)^-2", "(1 / h - 0.5)^2"]),
        ("+inf", &["h + h", "h - 3", "h * h", "h / 2", "2^h", "0.5^-h", "h^h", "abs(-h)", "max(2, h)", "floor(h)"]),
        ("-inf", &["3 - h", "-h - h", "-2 * h", "h / -2", "h * -h", "min(-h, 2)", "floor(-h)", "ceil(-h)"]),
        ("open", &["h - h", "h / h", "h * (1 / h)", "1 / (1 / h)", "(1 + 1 / h)^h", "(1 / h)^(1 / h)", "h^(1 / h)"]),
        ("open", &["floor(2 - 1 / h)", "ceil(1 / h)", "(-2)^h", "(-h)^2", "ln(-h)"]),
    ];
    for (expected, text) in cases.iter().flat_map(|(limit, texts)| texts.iter().map(move |text| (limit, text))) {
        let found = match Limit::of(&Formula::parse(Snippet::new("test", text), &Scope::new(&["h"])).unwrap()) {
            Some(Limit::Finite(value)) => value.brief(9),
            Some(Limit::Infinite(up)) => if up { "+inf" } else { "-inf" }.to_owned(),
            None => "open".to_owned(),
        };
        assert_eq!(found, *expected, "{text}");
    }
}

#[test]
fn a1_is_proved_or_refuted_as_a_grid_of_steps_says() {
    let number = |text: &str| rational::parse(text).unwrap();
    let double = |x: &Rational| Real::from(x.clone()).to_f64();
    for (optimum, far) in [(["0.5", "0.5"], 0.5f64), (["0.4", "0.8"], 0.8), (["0.3", "0.6"], 0.7), (["0", "0.5"], 1.0)]
    {
        for (alpha, beta) in
            ["0.5", "1", "1.3", "2.1", "4"].iter().flat_map(|a| ["0.4", "0.7", "0.9", "1", "1.5"].map(|b| (a, b)))
        {
            let family = Family::new(vec![optimum.map(number).into()], vec![number(alpha)]).unwrap();
            let setting = Setting::of_family(&Algorithm::default(), &family).unwrap();
            let found =
                smoothness::check(&bounds(&format!("rule = 'stated'; beta = {beta}"), &setting).applied, 0).unwrap();
            let (a, b) = (double(&number(alpha)), double(&number(beta)));
            let change = |step: f64| step.powf(a).max(far.powf(a) - (far - step).powf(a));
            let mut steps = (0..1000).map(|i| far * 0.98f64.powi(i));
            if !steps.any(|step| change(step) > step.powf(b) * (1.0 + 1e-6)) {
                assert!(!matches!(found, Finding::Violated(_)), "{optimum:?} {alpha} {beta}");
                assert!(found.passes() || far == 1.0, "{optimum:?} {alpha} {beta}");
                continue;
            }
            let Witness { cell, value, limit, .. } = witness(found);
            let norm = |gaps: Vec<Rational>| gaps.iter().map(|gap| double(gap).abs()).fold(0.0, f64::max);
            let (x, y): (Vec<_>, Vec<_>) = cell.into_iter().unzip();
            let apart = |x: &[Rational], y: &[Rational]| norm(x.iter().zip(y).map(|(x, y)| x - y).collect());
            let f = |x: &[Rational]| apart(x, &family.optima()[0]).powf(a);
            assert!(x.iter().chain(&y).all(|x| (0.0..=1.0).contains(&double(x))));
            assert!((value.to_f64() - (f(&x) - f(&y)).abs()).abs() < 1e-12 && value.order(&limit).unwrap().is_gt());
            assert_near(&limit, apart(&x, &y).powf(b));
        }
    }
}

#[test]
fn a2_fails_at_the_first_depth_where_delta_is_too_small_or_rises() {
    let setting = setting(3, "t", 2, ["0.25", "1"], ["1", "1"]);
    let a2 = |delta: &str| finding(&format!("rule = 'stated'; delta = {delta}"), &setting, Hypothesis::A2, 12);
    for (delta, objective, depth) in [
        ("'3^(-h / 2) / 2'", 0, 1),
        ("'20 * rho * 2^-h'", 0, 5),
        ("['20 * rho * 2^-h', '5 * rho * 2^-h']", 1, 3),
        ("['5 * rho * 2^-h', '5 * rho * 2^-h']", 0, 3),
        ("'rho * min(1, 12.5 / (h + 1))'", 0, 12),
        ("'rho * max(1, 9 - 9 * abs(h - 4))'", 0, 4),
        ("'(1 + 9 * min(1, max(0, 4 * h - 13))) / (h + 1)'", 0, 4),
        ("'9 * 4^floor(h / 2) * 2.1^-h'", 0, 2),
    ] {
        let witness = witness(a2(delta));
        assert_eq!((witness.objective, witness.depth), (objective, Some(depth.into())), "{delta}");
    }
    let ninths = |(low, high)| (rational::ratio(low, 9), rational::ratio(high, 9));
    assert_eq!(witness(a2("'5 * rho * 2^-h'")).cell, [(2, 3), (0, 3)].map(ninths));
    assert_eq!(witness(a2("['rho', '5 * rho * 2^-h']")).cell, [(8, 9), (6, 9)].map(ninths));
    assert!(matches!(a2("'rho * min(1, 13 / (h + 1))'"), Finding::Checked(12)));
    assert_eq!(a2("'(h + 2) / (h + 1)'").name(), "undecided");
}

#[test]
fn outside_the_family_only_a_derived_omega_can_vouch_for_a_model() {
    for (model, setting, hypothesis, expected) in [
        ("", derived(), Hypothesis::A2, "proved"),
        ("delta = '2 / (h + 1)'", derived(), Hypothesis::A2, "checked"),
        ("delta = '1.9 / (h + 1)'", derived(), Hypothesis::A2, "undecided"),
        ("omega = '2 / (h + 1)'", derived(), Hypothesis::Omega, "checked"),
        ("omega = '2 + h'", derived(), Hypothesis::Omega, "violated"),
        ("delta = '2^-h'; C = 1", blind(), Hypothesis::A2, "not-applicable"),
        ("delta = '2^-h'; C = 1", blind(), Hypothesis::Count, "not-applicable"),
        ("delta = '2^-h'; C = 0.9", blind(), Hypothesis::Count, "violated"),
    ] {
        assert_eq!(finding(&format!("rule = 'proved'; {model}"), &setting, hypothesis, 9).name(), expected, "{model}");
    }
}

#[test]
fn a_count_is_never_proved_if_it_fails_below_the_depth_that_was_checked() {
    for (k, n, optimum, model) in [
        (3, 1, "1/7", "delta = '1.3 * rho'; C = 1.9"),
        (3, 2, "0.21", "C = 2.9"),
        (2, 2, "1/3", "delta = '7.4 * rho'; C = 63"),
        (3, 1, "0.5", "delta = '2^-h'; C = 9; d = 0.4"),
        (3, 2, "0.5", "delta = '2^-floor(h / 2)'; C = 30; d = 0.8"),
        (3, 2, "0.5", "delta = '2^-floor(h / 2)'; C = 11; d = 1.17"),
        (2, 1, "0.5", "delta = '4^-floor(h / 2) * 2'; C = 7.5"),
    ] {
        let bounds = bounds(&format!("rule = 'stated'; {model}"), &setting(k, "t", n, [optimum; 2], ["1"; 2]));
        let exact = bounds.applied.cell_counts.exact();
        let exceeds =
            |h: &BigInt| exact.term(h).unwrap().order(&bounds.applied.cell_counts.term(h).unwrap()).unwrap().is_gt();
        let first = (0..40).map(BigInt::from).find(exceeds).expect(model);
        for depth in [0, 1, 40] {
            match near_optimal::check(&bounds.applied, &exact, 0, depth).unwrap() {
                Finding::Checked(to) => assert!(to == depth && first > to.into(), "{model}"),
                other => assert_eq!(witness(other).depth.as_ref(), Some(&first), "{model}"),
            }
        }
    }
}

#[test]
fn the_best_constants_are_those_found_by_hand() {
    let best = |model: &str, setting: &Setting| {
        let Suggestion { delta, s, d, c } = bounds(model, setting).suggest(12).unwrap().remove(0);
        format!("{delta} {s:?} {d:?} {c:?}")
    };
    let square = setting(3, "t", 2, ["0.5"; 2], ["1"; 2]);
    let at_once = Setting::of_family(&Algorithm::default().with_split(Split::All), square.family.as_ref().unwrap());
    assert_eq!(best("rule = 'stated'", &square), "rho^1 Some(1/3) Some(0) Some(3)");
    assert_eq!(best("rule = 'stated'", &at_once.unwrap()), "rho^1 Some(1) Some(0) Some(1)");
    assert_eq!(best("rule = 'proved'; beta = 2", &square), "rho^1 Some(1/3) Some(0) Some(3)");
    assert_eq!(best("rule = 'stated'; delta = '1'", &square), "rho^1 None None None");
    assert_eq!(best("rule = 'stated'; delta = 'rho * min(h + 1, 6)'", &square), "rho^1 Some(1/18) None None");
    assert_eq!(best("rule = 'stated'; delta = 'rho * min(h + 1, 8)'", &square), "rho^1 None None None");
}

#[test]
fn the_blame_falls_on_the_theorem_only_if_every_needed_hypothesis_passes() {
    let locate = |model: &str, setting: &Setting| Blame::of(&bounds(model, setting).audit(9).unwrap());
    let [linear, convex] = ["1", "2"].map(|alpha| setting(3, "t", 1, ["0", "1"], [alpha; 2]));
    assert_eq!(locate("rule = 'stated'; C = 2", &linear), Blame::Theorem);
    assert_eq!(locate("rule = 'stated'; C = 0.5; s = 2", &linear).failed(), [Hypothesis::A3, Hypothesis::Count]);
    assert_eq!(locate("rule = 'stated'; omega = '1 + h'", &convex).failed(), [Hypothesis::A1]);
    assert_eq!(locate("rule = 'proved'; s = 2", &convex), Blame::Theorem);
    assert_eq!(locate("rule = 'proved'; omega = '1 + h'", &convex).failed(), [Hypothesis::Omega]);
    assert_eq!(locate("rule = 'stated'; delta = '2^-h'; C = 1", &blind()), Blame::Unknown);
    assert_eq!(Blame::of(&Check::none_apply("no problem")), Blame::Unknown);
    assert!(matches!(Finding::Checked(9).and(Finding::Checked(4)).and(Finding::Proved), Finding::Checked(4)));
}

#[test]
fn a1_is_refuted_even_where_only_tiny_steps_break_it() {
    // Next to a face f changes by g − g² over a step g, which exceeds g^β only for g below 10^−10.
    let setting = setting(3, "t", 1, ["0.5"; 2], ["2"; 2]);
    let found = witness(finding("rule = 'stated'; beta = '1 + 1e-12'", &setting, Hypothesis::A1, 0));
    assert!(found.text.starts_with("f_1 changes") && found.text.contains("x_1") && found.value.to_f64() < 1e-10);
}

#[test]
fn an_audit_is_limited_in_depth() {
    assert_eq!([5000, 5001].map(|depth| check_depth(depth).is_ok()), [true, false]);
}

#[test]
fn a_derived_delta_that_stops_falling_is_not_proved_to_vanish() {
    struct Jump;
    impl crate::theory::derived::Derived for Jump {
        fn omega(&self, _: usize, _: &BigInt) -> Result<Real> {
            Ok(1.into())
        }

        fn near_optimal_count(&self, _: usize, _: u32, _: &Real) -> Result<BigInt> {
            Ok(1.into())
        }
    }
    let jump = Setting { derived: Some(std::sync::Arc::new(Jump)), ..blind() };
    let [smooth, jump] = [derived(), jump].map(|setting| finding("rule = 'proved'", &setting, Hypothesis::A2, 9));
    assert!(matches!((&smooth, &jump), (Finding::Proved, Finding::Undecided(_))), "{smooth:?} {jump:?}");
}

#[test]
fn the_papers_c_must_exceed_the_balls_that_fit() {
    // With β = α, the set within e of an inner optimum has room for 1 + ⌊1/s⌋ balls along a side, and one on a face
    // for 1 + ⌊1/(2s)⌋. With β = 1/2 the most are at e = δ(0) = 1/√2, where 1 + 1/(e s²) = 6.657 must be below C/e.
    for (n, optimum, constants, [too_small, enough]) in [
        (1, "0.5", "s = 0.4", ["3", "3.01"]),
        (2, "0.5", "s = 0.4", ["9", "9.01"]),
        (2, "0", "s = 0.4", ["4", "4.01"]),
        (1, "0.5", "s = 0.5; beta = 0.5; d = 1", ["4.7", "4.71"]),
    ] {
        let fits = |c| {
            let model = format!("rule = 'stated'; C = {c}; {constants}");
            fewer_than_c(&bounds(&model, &setting(3, "t", n, [optimum; 2], ["1"; 2])).applied, 9).unwrap()
        };
        assert_eq!([too_small, enough].map(fits), [false, true], "{n}, {optimum}, {constants}");
    }
    // No C serves if the balls multiply faster than e^(−d), or if larger e have more.
    for (n, constants) in [(1, "beta = 0.5; d = 0.9"), (2, "beta = 0.5; d = 1.9"), (1, "beta = 2; d = 1")] {
        let model = format!("rule = 'stated'; C = 1e9; s = 0.5; {constants}");
        assert!(!fewer_than_c(&bounds(&model, &setting(3, "t", n, ["0.5"; 2], ["1"; 2])).applied, 9).unwrap());
    }
}
