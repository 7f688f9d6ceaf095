//! Closed forms and rates, read back as formulas and set beside the depths that the rules give.

use super::*;
use crate::formula::{Formula, Scope, Snippet};

/// The first value stands for t, and for the budget v.
fn right_side(equation: &Equation, [t, factor, q]: &[Real; 3]) -> Real {
    let text = equation.text.split_once(['=', '~']).unwrap().1;
    let formula = Formula::parse(Snippet::new("test", text), &Scope::new(&["t", "F", "q", "v"])).unwrap();
    formula.evaluate(&[t.clone(), factor.clone(), q.clone(), t.clone()]).unwrap()
}

#[test]
fn the_closed_form_is_the_depth_at_which_the_sum_crosses() {
    for (n, model) in [(1, "C = 1"), (2, "C = 2.5"), (1, "C = 2; d = 0.5"), (3, "C = 1.5; d = 1")] {
        let bounds = bounds(&format!("rule = 'stated'; {model}"), &setting(3, "2 * t^0.4", n, ["0", "1"], ["1", "1"]));
        let steps = bounds.rates().unwrap().closed_form;
        let names: Vec<_> = steps.iter().map(|step| step.text.split(' ').next().unwrap()).collect();
        assert_eq!(names, if n == 3 { &["F", "q", "h(t)"][..] } else { &["F", "h(t)"] });
        for t in [1000, 54_321, 10u64.pow(9) + 7] {
            let mut known = [t.into(), 0.into(), 0.into()];
            for (index, step) in steps.iter().enumerate() {
                known[1 + index.min(1)] = right_side(step, &known);
            }
            let crossing = bounds.working(&bounds.at(t).unwrap()).unwrap().unwrap().crossing;
            assert_eq!(known[2].floor().ok(), crossing, "{model} at t = {t}");
        }
    }
    for model in [
        "rule = 'proved'; C = 2",
        "rule = 'stated'; C = [9, 1]; d = [0, 1]",
        "rule = 'stated'; C = 1; d = 1; delta = '3^-floor(h / 2) * 2^-h'",
    ] {
        assert_eq!(bounds(model, &setting(3, "sqrt(t)", 1, ["0", "1"], ["1", "1"])).rates().unwrap().closed_form, []);
    }
}

#[test]
fn depths_and_losses_approach_their_rates() {
    for (hmax, model, t, error) in [
        ("3 * t^0.3", "rule = 'stated'; C = 2", "1e30", 1e-6),
        ("3 * t^0.7", "rule = 'proved'; C = 2", "1e30", 1e-6),
        ("3 * sqrt(t)", "rule = 'stated'; C = 5", "1e30", 1e-6),
        ("sqrt(t) / 4", "rule = 'stated'; C = 5", "1e30", 1e-6),
        ("3 * sqrt(t)", "rule = 'proved'; C = 5", "1e30", 1e-6),
        ("0.3 * sqrt(t)", "rule = 'proved'", "1e30", 1e-6),
        ("3 * sqrt(t)", "rule = 'front'; C = 5", "1e30", 1e-6),
        ("3 * t^0.7", "rule = 'front'; C = 5", "1e60", 1e-6),
        ("3 * sqrt(t)", "rule = 'sharp'; C = 5", "1e30", 0.06),
        ("3 * t^0.7", "rule = 'sharp'; C = 5", "1e100", 1e-3),
        ("t^0.3", "rule = 'stated'; C = 1; d = 0.5", "1e200", 0.02),
        ("t^0.6", "rule = 'coverage'", "1e200", 0.02),
        ("t^0.7", "rule = 'stated'; beta = 0.5", "1e100", 0.05),
    ] {
        let bounds = bounds(model, &setting(3, hmax, 2, ["0.25", "1"], ["1", "2"]));
        let (rates, limits) = (bounds.rates().unwrap(), bounds.at(real(t).floor().unwrap()).unwrap().limits);
        let found = [limits.depth.into(), limits.loss[0].ln().unwrap(), limits.loss[1].ln().unwrap()];
        for (rate, found) in [&rates.depth, &rates.loss[0], &rates.loss[1]].into_iter().zip(found) {
            let ratio = right_side(rate, &[real(t), 0.into(), 0.into()]).to_f64() / found.to_f64();
            assert!((ratio - 1.0).abs() < error, "{model}: {} is off by a factor of {ratio}", rate.text);
        }
    }
}

#[test]
fn what_a_budget_buys_approaches_its_rate() {
    for (optima, hmax, model, budget, error) in [
        (["0.3"; 2], "3 * t^0.3", "rule = 'front'; C = 2", "1e12", 0.01),
        (["0.3"; 2], "t^0.3", "rule = 'coverage'", "1e60", 0.05),
        (["0", "1"], "2 * t^0.2", "rule = 'front'; C = 2", "1e600", 0.04),
    ] {
        let bounds = bounds(model, &setting(4, hmax, 2, optima, ["1", "2"]));
        let limits = bounds.at(bounds.iterations_bought(real(budget).floor().unwrap()).unwrap()).unwrap().limits;
        let rates = bounds.rates().unwrap().in_evaluations.unwrap();
        let found = [limits.depth.into(), limits.epsilon.unwrap().ln().unwrap()];
        for (rate, found) in [&rates.depth, &rates.epsilon.unwrap()].into_iter().zip(found) {
            let ratio = right_side(rate, &[real(budget), 0.into(), 0.into()]).to_f64() / found.to_f64();
            assert!((ratio - 1.0).abs() < error, "{model}: {} is off by a factor of {ratio}", rate.text);
        }
    }
}

#[test]
fn no_rate_is_given_outside_the_cases_that_have_one() {
    for (hmax, model) in [
        ("t", "rule = 'stated'"),
        ("7", "rule = 'stated'"),
        ("ln(t)", "rule = 'stated'"),
        ("sqrt(t)", "rule = 'formula'; depth = 't'"),
        ("sqrt(t)", "rule = 'stated'; factor = 3"),
        ("sqrt(t)", "rule = 'stated'; C = 1; delta = '2^h'"),
        ("sqrt(t)", "rule = 'stated'; C = 1; delta = '1 / (h + 1)'"),
    ] {
        assert_eq!(bounds(model, &setting(3, hmax, 1, ["0", "1"], ["1", "1"])).rates(), None, "{hmax}, {model}");
    }
}
