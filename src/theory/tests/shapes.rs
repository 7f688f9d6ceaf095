//! What is read off a formula's shape must be true of its values.

use super::*;
use crate::formula::{Formula, Scope, Snippet};
use crate::number::Fault;
use crate::theory::monotone::NonDecreasing;
use crate::theory::shape::Geometric;

fn formula(text: &str) -> Formula {
    Formula::parse(Snippet::new("test", text), &Scope::new(&["h"])).unwrap()
}

#[test]
fn a_geometric_sequence_is_recognised_and_has_the_values_of_its_formula() {
    for text in [
        "5",
        "3 * 2^-h",
        "2^h + 2^(h + 3)",
        "7 * 3^h - 3^h",
        "2^(h + h / 2 - 1)",
        "6^h / 2^(3 * h)",
        "3^-floor(h / 2) * abs(-2)",
        "3^ceil(h / 2)",
        "3^round(h / 2 + 0.3)",
        "3^mod(h, 2)",
        "sqrt(5 * 3^h)",
        "(2 * 3^h)^1.5",
        "exp(1 - h)",
        "2^ln(5 * 3^h)",
        "2^(h * (3^h / 3^h + 1))",
        "2^(h + 3^h / 3^h)",
    ] {
        let formula = formula(text);
        for residue in 0..2 {
            let sequence = Geometric::along(&formula, 2, residue).expect(text);
            let mut sum = 0.0;
            for q in 0..4 {
                let value: f64 = formula.evaluate(&[f64::from(2 * q + residue)]).unwrap();
                sum += value;
                assert_near(&sequence.at(&q.into()).unwrap(), value);
                assert_near(&sequence.sum((q + 1).into()).unwrap(), sum);
            }
        }
    }
}

#[test]
fn other_sequences_are_not_taken_for_geometric() {
    for text in [
        "h",
        "h + 1",
        "2^h + 3^h",
        "2^h + 1",
        "h * 2^h",
        "2^(h * h)",
        "2^(1 / (h + 1))",
        "2^(2^h)",
        "2^(h + 2^h)",
        "(-2)^(h / 2)",
        "0^h",
        "2^floor(h / 3)",
        "2^round(h / 3)",
        "2^round(h / 2 - 1.5)",
        "2^round(0.5 - h / 2)",
        "floor(1.5^h)",
        "min(2^h, 9)",
        "exp(2^h)",
    ] {
        assert!(Geometric::along(&formula(text), 2, 0).is_none(), "{text}");
    }
}

#[test]
fn the_first_fall_of_a_function_is_found_wherever_it_is() {
    let rise = |text: &str, strides| {
        let formula = formula(text);
        NonDecreasing::of(1.0, strides, |h| formula.evaluate(&[h]), |h| Ok(formula.evaluate(&[Real::from(h)])?))
            .unwrap()
    };
    for edge in (1..40).chain([1000, 123_456_789]) {
        assert_eq!(rise(&format!("-abs(h - {edge})"), 999), NonDecreasing::FallsAfter(edge.into()));
        // One dip between two rising stretches.
        assert_eq!(rise(&format!("min(h, max(h - 2, 2 * {edge} - h))"), 999), NonDecreasing::FallsAfter(edge.into()));
    }
    assert_eq!(rise("max(h, 9 - h / 9) + h", 999), NonDecreasing::Always);
    assert_eq!([NonDecreasing::Always, NonDecreasing::Until(7.0)].map(NonDecreasing::extent), [None, Some(7.into())]);
    let blind =
        |exact: &dyn Fn(u64) -> Real| NonDecreasing::of(1.0, 20, |_| Err(Fault::Undecided), |h| Ok(exact(h))).unwrap();
    assert_eq!(blind(&|h| (h / 3).into()), NonDecreasing::Until(21.0));
    assert_eq!(blind(&|h| Real::between(h.into(), (2 * h).into())), NonDecreasing::Until(1.0));
}
