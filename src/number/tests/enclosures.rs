//! Enclosures of any precision: exhaustively on short ends, and against values from Arb.

use super::*;

fn short_enclosures() -> Vec<Enclosure> {
    let ends = [-7, -4, -1, 0, 1, 3, 8];
    let pairs = ends.into_iter().flat_map(|lo| ends.into_iter().filter(move |&hi| lo <= hi).map(move |hi| (lo, hi)));
    let enclosure =
        |(lo, hi): (i32, i32), exponent: i32| Enclosure { lo: lo.into(), hi: hi.into(), exponent: exponent.into() };
    pairs.flat_map(|pair| [-9, 1].map(|exponent| enclosure(pair, exponent))).collect()
}

#[test]
fn arithmetic_on_wide_enclosures_contains_every_corner() {
    let all: Vec<_> = short_enclosures().into_iter().map(|x| (x.to_interval(), x)).collect();
    for ((p, x), (q, y)) in all.iter().flat_map(|x| all.iter().map(move |y| (x, y))) {
        for bits in [2, 30] {
            let found = [x.add(y, bits), x.sub(y, bits), x.mul(y, bits), x.max(y, bits)].map(|z| z.to_interval());
            for (a, b) in [(p.lo(), q.lo()), (p.lo(), q.hi()), (p.hi(), q.lo()), (p.hi(), q.hi())] {
                let exact = [a + b, a - b, a * b, a.max(b)];
                assert!(found.iter().zip(exact).all(|(z, exact)| z.lo() <= exact && exact <= z.hi()), "{x:?} {y:?}");
            }
        }
    }
}

#[test]
fn what_an_enclosure_says_of_itself_is_true_of_both_ends() {
    for x in short_enclosures() {
        let (lo, hi) = ends(&x);
        let (zero, size) = (Rational::zero(), (-&lo).max(hi.clone()));
        assert_eq!(x.sign(), (lo.cmp(&zero) == hi.cmp(&zero)).then(|| lo.cmp(&zero)));
        for power in -10..6 {
            assert_eq!(x.is_below(power.into()), size < rational::integer(2).pow(power), "{x:?} {power}");
        }
        for bits in 0..4 {
            assert!(!x.is_accurate(bits) || lo == hi || (&hi - &lo) * BigInt::from(1 << bits) < size, "{x:?} {bits}");
        }
        for exponent in 0..6 {
            assert_contains(&x.powi(exponent, 3), &lo.pow(exponent as i32));
            assert_contains(&x.powi(exponent, 3), &hi.pow(exponent as i32));
        }
        match x.recip(3) {
            Some(reciprocal) => [lo, hi].iter().for_each(|end| assert_contains(&reciprocal, &end.recip())),
            None => assert!(lo <= zero && zero <= hi),
        }
    }
}

#[test]
fn doubles_contain_an_enclosure_that_is_beyond_their_range() {
    for (mantissa, exponent) in
        [3i64, -3, (1 << 60) + 1].into_iter().flat_map(|m| [-6000, -1130, -1075, 0, 1023, 6000].map(|e| (m, e)))
    {
        let x = Enclosure::point(mantissa, exponent);
        let (range, value) = (x.to_interval(), ends(&x).0);
        assert!(Rational::from_float(range.lo()).map_or(range.lo() < 0.0, |lo| lo <= value), "{x:?}");
        assert!(Rational::from_float(range.hi()).map_or(range.hi() > 0.0, |hi| hi >= value), "{x:?}");
        assert!(if mantissa > 0 { range.lo() >= 0.0 } else { range.hi() <= 0.0 }, "{x:?}");
    }
    let (tiny, huge) = (Enclosure::point(1, -1i64 << 40).to_interval(), Enclosure::point(1, 1i64 << 40).to_interval());
    assert!(
        tiny.lo() == 0.0 && 0.0 < tiny.hi() && tiny.hi() < 1e-320 && huge.lo() > 1e308 && huge.hi() == f64::INFINITY
    );
}

type Function = fn(&Enclosure, u64) -> Option<Enclosure>;

/// Arguments that are doubles, and the values that Arb gives there.
const KNOWN: [(Function, f64, &str); 22] = [
    (Enclosure::exp, -700.5, "5.98019611863979120641210733049510004798077289264143028991014e-305"),
    (Enclosure::exp, -3.0, "0.0497870683678639429793424156500617766316995921884232155676277"),
    (Enclosure::exp, -0.25, "0.778800783071404868245170266978320647296772290426141474241317"),
    (Enclosure::exp, 9.313225746154785e-10, "1.00000000093132257504915938475383403479204698449934477019333"),
    (Enclosure::exp, 0.6875, "1.98873746958229183111747734964692536684825517641057232628439"),
    (Enclosure::exp, 1.0, "2.71828182845904523536028747135266249775724709369995957496697"),
    (Enclosure::exp, 41.5, "1054923577702081418.45053917116614965996600398392039735186922"),
    (Enclosure::ln, 9.094947017729282e-13, "-27.7258872223978123766892848583270627230200053744102101648272"),
    (Enclosure::ln, 0.5, "-0.693147180559945309417232121458176568075500134360255254120680"),
    (Enclosure::ln, 1.5, "0.405465108108164381978013115464349136571990423462494197614014"),
    (Enclosure::ln, 2.0, "0.693147180559945309417232121458176568075500134360255254120680"),
    (Enclosure::ln, 3.0, "1.09861228866810969139524523692252570464749055782274945173469"),
    (Enclosure::ln, 1000.0, "6.90775527898213705205397436405309262280330446588631892809998"),
    (Enclosure::ln, 1e+22, "50.6568720458690050483958120030560125672242327498330054727332"),
    (Enclosure::sin, -2.5, "-0.598472144103956494051854702186162271703597171577223573302627"),
    (Enclosure::sin, 0.125, "0.124674733385227689957442708712108467587834905641679257885515"),
    (Enclosure::sin, 1000000.0, "-0.349993502171292952117652486780771469061406605328716273857059"),
    (Enclosure::cos, 1.0, "0.540302305868139717400936607442976603732310420617922227670097"),
    (Enclosure::cos, 4.0, "-0.653643620863611914639168183097750381424133596646218247007010"),
    (Enclosure::atan, -0.25, "-0.244978663126864154172082481211275810914144098381184067127376"),
    (Enclosure::atan, 1.0, "0.785398163397448309615660845819875721049292349843776455243736"),
    (Enclosure::atan, 50.0, "1.55079899282174608617056849473815495414935150100104442658158"),
];

#[test]
fn functions_contain_the_known_values_tightly_at_every_precision() {
    for (function, argument, value) in KNOWN {
        for bits in (4..130).step_by(5) {
            let found = function(&Enclosure::from_f64(argument), bits).unwrap();
            assert_contains(&found, &rational::parse(value).unwrap());
            assert!(found.is_accurate(bits - 4), "{value} at {bits} bits");
        }
    }
}

#[test]
fn functions_of_a_range_contain_the_known_values_at_its_ends() {
    for (function, argument, value) in KNOWN {
        let point = Enclosure::from_f64(argument);
        for shift in [1, 2, 5, 12, 23, 26, 40] {
            for other in [
                point.add(&point.clone().times_power_of_two(-shift), 99),
                point.sub(&point.clone().times_power_of_two(-shift), 99),
            ] {
                assert_contains(&function(&point.hull(&other, 99), 64).unwrap(), &rational::parse(value).unwrap());
            }
        }
    }
}

#[test]
fn square_roots_contain_their_value_at_every_precision() {
    for (base, bits) in [2, 3, 10, 1_000_003].into_iter().flat_map(|base| (4..70).map(move |bits| (base, bits))) {
        let (lo, hi) = ends(&Real::from(base).sqrt().unwrap().enclose(bits).unwrap());
        assert!(lo.pow(2) < rational::integer(base) && rational::integer(base) < hi.pow(2), "√{base} at {bits} bits");
    }
}

#[test]
fn the_exponential_keeps_the_margin_that_its_proof_needs() {
    // The series of exp(2^−50) to 80 places has N = 2 terms. It may lack 8N + 17 units, and 5 more for the
    // unit that the reduced argument is rounded to.
    let found = Enclosure::point(1, -50).exp(64).unwrap();
    assert!(found.exponent == (-80).into() && found.hi - found.lo >= 38.into());
}
