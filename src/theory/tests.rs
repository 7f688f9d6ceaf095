//! The depth rules against loops that follow their definitions word for word.

use std::sync::Arc;

use num_bigint::BigInt;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::clock::Recorded;
use super::derived::Derived;
use super::monotone::least;
use super::*;
use crate::number::{Real, rational};
use crate::problem::Family;
use crate::search::{Algorithm, Split};

mod asymptotics;
mod counts;
mod front;
mod rules;
mod shapes;
mod sharp;
mod sums;

fn real(text: &str) -> Real {
    text.parse().unwrap()
}

pub(super) fn assert_near(found: &Real, expected: f64) {
    assert!((found.to_f64() - expected).abs() <= 1e-11 * expected.abs(), "{found} is not {expected}");
}

fn family(optima: &[&[&str]], alpha: &[&str]) -> Family {
    let numbers = |texts: &[&str]| texts.iter().map(|text| rational::parse(text).unwrap()).collect();
    Family::new(optima.iter().map(|optimum| numbers(optimum)).collect(), numbers(alpha)).unwrap()
}

pub(super) fn setting(k: u64, hmax: &str, n: usize, optima: [&str; 2], alpha: [&str; 2]) -> Setting {
    let number = |text: &str| rational::parse(text).unwrap();
    let family = Family::new(optima.map(|o| vec![number(o); n]).into(), alpha.map(number).into()).unwrap();
    Setting::of_family(&Algorithm::default().with_k(k).unwrap().with_hmax(hmax).unwrap(), &family).unwrap()
}

pub(super) fn bounds(model: &str, setting: &Setting) -> Bounds {
    Bounds::new(&Model::parse("m", &model.replace("; ", "\n")).unwrap(), setting).unwrap()
}

/// ω_j(h) = (j + 1) / (h + 1), with five near-optimal cells at each depth.
struct Harmonic;

impl Derived for Harmonic {
    fn omega(&self, j: usize, depth: &BigInt) -> crate::Result<Real> {
        Ok(Real::ratio(j + 1, depth + 1))
    }

    fn near_optimal_count(&self, _: usize, _: u32, _: &Real) -> crate::Result<BigInt> {
        Ok(5.into())
    }
}

/// A problem of which only Ψ = 1 is known.
pub(super) fn blind() -> Setting {
    Setting::new(&Algorithm::default(), 1, 2).unwrap().with_psi(1.into())
}

pub(super) fn derived() -> Setting {
    Setting { derived: Some(Arc::new(Harmonic)), ..blind() }
}

fn random_bounds(rng: &mut Rng) -> (Model, Bounds) {
    let mut pick = |values: &[&'static str]| *values.choose(rng).unwrap();
    let hmax =
        pick(&["sqrt(t)", "t^(1/3)", "t^0.7", "log2(t)", "t / 40", "3 * ln(t) + 2", "t / ln(t + 2) / 20", "7", "0"]);
    let (optima, alpha) = (
        [(); 2].map(|()| pick(&["0", "1", "0.5", "0.21", "1/3", "5/7"])),
        [(); 2].map(|()| pick(&["1", "1.2", "0.5", "2"])),
    );
    let setting =
        setting(pick(&["2", "3", "4"]).parse().unwrap(), hmax, pick(&["1", "2", "3"]).parse().unwrap(), optima, alpha);
    let rule = pick(&[
        "'stated'",
        "'stated'; factor = 1",
        "'stated'; factor = 'hmax(t / 2) + 1/2'",
        "'proved'",
        "'proved'",
        "'coverage'",
    ]);
    let delta = pick(&[
        "'rho^alpha'",
        "'(2 * rho)^alpha'",
        "['0.97^h', '9 * 0.93^h']",
        "'1 / (h + 1)^2'",
        "'exp(-floor(h / 2) / 40)'",
    ]);
    let count = pick(&["C = 2", "C = [1, 1.5]; d = 0.5", "C = [30, 1]; d = [0, 1]", "C = 1; d = 1", "count = 'exact'"]);
    let model = Model::parse("m", &format!("rule = {rule}; delta = {delta}; {count}").replace("; ", "\n")).unwrap();
    let bounds = Bounds::new(&model, &setting).unwrap();
    (model, bounds)
}

/// ĥ(t) for t = 1, 2, …, `last`, by adding up terms and scanning iterations.
fn naive_depths(rule: Rule, bounds: &Bounds, last: u64) -> Vec<u64> {
    let clock = &bounds.applied.setting().hmax;
    let hmax: Vec<u64> = (0..=last).map(|t| clock.at(&t.max(1).into(), 0, 0).unwrap().try_into().unwrap()).collect();
    let term = |l: usize| {
        let (setting, delta) = (bounds.applied.setting(), |j: usize| bounds.applied.delta()[j].at(&l.into()).unwrap());
        let of = |j: usize| match bounds.applied.cell_counts.near_optimality() {
            _ if rule == Rule::Coverage => BigInt::from(setting.partition.k).pow(l as u32).into(),
            Some(constants) => &constants[j].constant * delta(j).pow(&-&constants[j].dimension).unwrap(),
            None => {
                count::near_optimal_count(setting.family.as_ref().unwrap(), setting.partition, j, l as u32, &delta(j))
                    .unwrap()
                    .into()
            }
        };
        of(0).max(&of(1))
    };
    let mut sums = vec![term(0)];
    while sums.len() as u64 <= hmax[last as usize] && sums[sums.len() - 1].to_interval().lo() < 4e4 {
        sums.push(&sums[sums.len() - 1] + term(sums.len()));
    }
    let tau: Vec<u64> =
        (0..=hmax[last as usize]).map(|h| (1..=last).find(|&t| hmax[t as usize] >= h).unwrap()).collect();
    let depth = |t: u64| {
        let (limit, time) = (hmax[t as usize], Real::from(t));
        let factor = match &bounds.applied.formulas.factor {
            Factor::Formula(formula) if formula.text() == "1" => Real::from(1),
            Factor::Formula(_) => Real::from(hmax[t as usize / 2]) + Real::ratio(1, 2),
            _ => Real::from(limit + u64::from(rule != Rule::Stated)),
        };
        let passed = |(h, sum): &(u64, &Real)| match rule {
            Rule::Stated => (&factor * *sum).order(&time).unwrap().is_lt(),
            _ => (Real::from(tau[*h as usize] - 1) + &factor * *sum).order(&time).unwrap().is_le(),
        };
        let levels: Vec<_> = (0..=limit).zip(&sums).collect();
        if factor.is_zero() { limit + 1 } else { levels.partition_point(passed) as u64 }
    };
    (1..=last).map(depth).collect()
}

#[test]
fn every_depth_and_arrival_agrees_with_a_naive_loop() {
    let mut rng = Rng::seed_from_u64(7);
    let mut arrivals = 0;
    for _ in 0..36 {
        let (model, bounds) = random_bounds(&mut rng);
        let (clock, naive) = (&bounds.applied.setting().hmax, naive_depths(model.rule, &bounds, 10_000));
        let about = format!("{}hmax = {}", model.to_toml(), clock.0.text());
        for (t, expected) in (1u64..).map(BigInt::from).zip(&naive) {
            let depth = model.rule.definition().depth(&bounds.applied, &t, &clock.at(&t, 0, 0).unwrap()).unwrap();
            assert_eq!(depth, (*expected).into(), "t = {t}\n{about}");
        }
        let depth = naive[rng.random_range(0..400)];
        let worst = |depth: u64| Real::largest(&bounds.at_depth(depth).unwrap().loss).unwrap();
        let needed = (0..=depth).find(|&h| worst(h).is_same(&worst(depth))).unwrap();
        if let Some(t) = bounds.arrival(&worst(depth)).unwrap().t().filter(|t| **t < 5000.into()) {
            assert_eq!(
                *t,
                naive.iter().rposition(|&found| found < needed).map_or(1, |lapse| lapse + 2).into(),
                "{about}"
            );
            arrivals += 1;
        }
    }
    assert!(arrivals >= 24, "only {arrivals} arrivals were compared");
}

#[test]
fn counts_agree_with_listing_every_centre() {
    let mut rng = Rng::seed_from_u64(8);
    for _ in 0..150 {
        let (k, n, depth) = (rng.random_range(2..5u32), rng.random_range(1..4), rng.random_range(0..6));
        let optimum: Vec<_> = (0..n).map(|_| rational::ratio(rng.random_range(0..=12), 12)).collect();
        let family = Family::new(vec![optimum.clone()], vec![rational::integer(2)]).unwrap();
        let partition = crate::search::Partition::new(k, n, Split::One).unwrap();
        let reach = rational::ratio(rng.random_range(1..30), [24, 72, 144][rng.random_range(0..3)]);
        let mut cells = vec![vec![(rational::integer(0), rational::integer(1)); n]];
        for level in 0..depth as usize {
            let child = |cell: &Vec<(_, crate::number::Rational)>, part: u32| {
                let (mut child, width) = (cell.clone(), &cell[level % n].1 / BigInt::from(k));
                child[level % n] = (&cell[level % n].0 + &width * BigInt::from(part), width);
                child
            };
            cells = cells.iter().flat_map(|cell| (0..k).map(move |part| child(cell, part))).collect();
        }
        let is_near = |cell: &&Vec<_>| {
            cell.iter()
                .zip(&optimum)
                .all(|((low, width), o)| num_traits::Signed::abs(&(low + width / BigInt::from(2) - o)) <= reach)
        };
        let count = count::near_optimal_count(&family, partition, 0, depth, &(&reach * &reach).into()).unwrap();
        assert_eq!(count, cells.iter().filter(is_near).count().into());
    }
}

#[test]
fn closed_sums_agree_with_adding_the_terms() {
    let mut rng = Rng::seed_from_u64(9);
    for _ in 0..60 {
        let (_, bounds) = random_bounds(&mut rng);
        let (cell_counts, setting) = (&bounds.applied.cell_counts, bounds.applied.setting());
        let mut sum = Real::from(0);
        for depth in 0..230u32 {
            let count = |j: usize| {
                let delta = cell_counts.delta[j].at(&depth.into()).unwrap();
                count::near_optimal_count(setting.family.as_ref().unwrap(), setting.partition, j, depth, &delta)
                    .unwrap()
            };
            sum = sum
                + if matches!(cell_counts.terms, cell_counts::CountSource::Exact) {
                    count(0).max(count(1)).into()
                } else {
                    cell_counts.term(&depth.into()).unwrap()
                };
            if depth % 19 == 0 || (46..50).contains(&depth) {
                assert_eq!(
                    format!("{:.25}", cell_counts.sum(&depth.into()).unwrap() + Real::pi()),
                    format!("{:.25}", &sum + Real::pi())
                );
            }
        }
    }
}

#[test]
fn the_monotone_search_finds_the_edge_from_any_guess() {
    for (end, edge, guess) in
        (0..9).flat_map(|end| (0..11).flat_map(move |edge| (-2..12).map(move |guess| (end, edge, guess))))
    {
        let test = |i: &BigInt| {
            assert!((0.into()..end.into()).contains(i));
            Ok(*i >= edge.into())
        };
        assert_eq!(least(&end.into(), &BigInt::from(guess), test).unwrap(), i32::min(edge, end).into());
    }
}

#[test]
fn each_rule_bounds_epsilon_by_its_formula() {
    // Ψ = 3/4, ρ(2) = 1/18, δ = (1/324, 1/324) and ω = 2ρ.
    let setting = setting(3, "sqrt(t)", 1, ["0", "1"], ["2", "2"]);
    let epsilon = |model: &str| bounds(model, &setting).at_depth(2).unwrap().epsilon.unwrap().brief(9);
    assert_eq!(epsilon("rule = 'stated'; C = 2"), "62/81");
    assert_eq!(epsilon("rule = 'stated'; C = [1, 2]; d = [0.5, 0]; delta = ['rho^2', 'rho']"), "101/36");
    assert_eq!(epsilon("rule = 'formula'; depth = 't'"), "41/54");
    assert_eq!(epsilon("rule = 'proved'"), "31/36");
    // The middle of the front costs (1/2 + ρ)² − (1/2)² = 19/324.
    assert_eq!(epsilon("rule = 'coverage'"), "0.0586419753");
    assert_eq!(epsilon("rule = 'coverage'; omega = '2 * rho'"), "1/9");
    assert_eq!(epsilon("rule = 'coverage'; omega = ['rho', '3 * rho']"), "1/6");
    let blind = Setting::new(&Algorithm::default(), 1, 2).unwrap();
    assert!(bounds("rule = 'proved'; delta = '2^-h'; C = 1", &blind).at(9).unwrap().limits.epsilon.is_none());
    assert!(Bounds::new(&Model::load("stated").unwrap(), &blind).is_err());
}

#[test]
fn the_corrected_rules_need_an_hmax_that_is_known_not_to_fall() {
    let at = |hmax: &str, model: &str, t: &str| {
        let promise = bounds(model, &setting(3, hmax, 1, ["0", "1"], ["1", "1"])).at(real(t).floor().unwrap());
        promise.map(|_| ()).map_err(|error| error.cause().to_owned())
    };
    assert_eq!(at("abs(50 - t)", "rule = 'proved'", "2"), Err("hmax decreases at t = 2".to_owned()));
    assert_eq!(at("min(t, max(3, 2000 - t))", "rule = 'coverage'", "1000"), Ok(()));
    assert_eq!(
        at("min(t, max(3, 2000 - t))", "rule = 'coverage'", "1001"),
        Err("hmax decreases at t = 1001".to_owned())
    );
    assert_eq!(at("abs(50 - t)", "rule = 'stated'", "99"), Ok(()));
    assert_eq!(at("t / ln(t + 2)", "rule = 'proved'", "1e100"), Ok(()));
    assert!(at("t / ln(t + 2)", "rule = 'proved'", "1e400").unwrap_err().contains("only up to"));
    assert!(at("t", "rule = 'stated'; factor = 'recorded'", "5").unwrap_err().contains("validate"));
    assert!(at("t", "rule = 'stated'", "1.1e1000").unwrap_err().contains("10^1000"));
    assert!(
        at("sqrt(t)", "rule = 'stated'; delta = '1 / ln(h + 2)'; C = 1; d = 1", "1e30")
            .unwrap_err()
            .contains("100000 terms")
    );
}

#[test]
fn counts_that_repeat_too_slowly_are_bounded_from_above() {
    let bounds = bounds("rule = 'proved'", &setting(3, "sqrt(t)", 1, ["0.123456789012", "0"], ["1", "1"]));
    let promise = bounds.at(10u64.pow(12)).unwrap();
    // One cell is near-optimal at each depth, and the cap is two.
    let sum = bounds.applied.cell_counts.sum(&promise.limits.depth).unwrap();
    assert_eq!(sum.floor().unwrap(), 2 * (&promise.limits.depth + 1) - 10_002);
    assert!(bounds.working(&promise).unwrap().unwrap().counts_capped);
}

#[test]
fn a_target_that_is_never_promised_says_why() {
    let arrival = |hmax: &str, model: &str| {
        bounds(model, &setting(3, hmax, 1, ["0", "1"], ["1", "1"])).arrival(&real("1e-3")).unwrap()
    };
    for (hmax, model, reason) in [
        ("3", "rule = 'proved'", "needs hmax ≥ 5"),
        ("t", "rule = 'stated'", "still longer than the run"),
        ("sqrt(t)", "rule = 'stated'; delta = '0.1 + 2^-h'", "still above the target"),
        ("sqrt(t)", "rule = 'stated'; delta = '1 + abs(h - 5)'", "rises"),
        ("abs(9 - t)", "rule = 'stated'", "hmax decreases"),
        ("t", "rule = 'formula'; depth = 'min(t, 4)'", "depth 6 is not reached"),
    ] {
        assert!(matches!(arrival(hmax, model), Arrival::Never(found) if found.contains(reason)), "{reason}");
    }
    assert_eq!(arrival("t", "rule = 'formula'; depth = 'hmax(t) / 3'"), Arrival::From(18.into()));
    assert_eq!(arrival("sqrt(t)", "rule = 'stated'"), Arrival::From(37.into()));
    assert!(matches!(arrival("t / ln(t + 2)", "rule = 'proved'"), Arrival::Between(..)));
}

#[test]
fn the_audit_proves_checks_or_finds_a_witness() {
    let findings = |n, alpha, model: &str| {
        let checks = bounds(model, &setting(3, "sqrt(t)", n, ["0.25", "0.5"], [alpha, alpha])).audit(60).unwrap();
        let word = |check: &Check| match &check.finding {
            Finding::Violated(witness) => {
                assert!(witness.value.order(&witness.limit).unwrap().is_gt());
                witness.depth.as_ref().map_or("violated".to_owned(), |depth| format!("at-{depth}"))
            }
            other => other.name().to_owned(),
        };
        checks.iter().map(word).collect::<Vec<_>>().join(" ")
    };
    for (n, alpha, model, expected) in [
        (1, "1", "C = 1; s = 1", "proved proved proved proved"),
        (1, "1", "C = 0.99; s = 1.01", "proved proved at-0 at-0"),
        (2, "1", "C = 2; s = 1", "proved proved at-1 at-1"),
        (2, "1", "C = 3; s = '1/3'", "proved proved proved proved"),
        (1, "1.2", "beta = 1; C = 3; d = '1/6'", "violated proved proved proved"),
        (1, "4", "beta = 0.5; C = 3; d = 1.75", "proved proved proved proved"),
        (1, "2", "beta = 0.99; C = 9; d = 0.1", "violated proved proved at-5"),
        (1, "0.9", "beta = 1", "violated proved proved not-applicable"),
        (1, "1", "delta = '1e9 * rho * 0.999^h'; C = 1e10", "proved at-20713 proved proved"),
        (1, "1", "delta = '1 / (h + 1)^2'; C = 9; s = 0.5", "proved checked at-3 at-5"),
        (1, "1", "delta = '0.6 * (h + 1) * 3^-h'", "proved checked undecided not-applicable"),
        (1, "1", "delta = '0.5 + 1 / (h + 1)'", "proved violated undecided not-applicable"),
        (1, "1", "delta = 'rho * (1 + 3 * (h - 2 * floor(h / 2)))'", "proved at-1 proved not-applicable"),
        (1, "1", "delta = '1'", "proved violated at-6 not-applicable"),
    ] {
        assert_eq!(findings(n, alpha, &format!("rule = 'stated'; {model}")), expected, "{model}");
    }
    assert_eq!(findings(1, "2", "rule = 'proved'; omega = 'rho^2'"), "violated proved proved not-applicable undecided");
}

#[test]
fn suggested_constants_pass_and_better_ones_do_not() {
    let setting = setting(3, "sqrt(t)", 2, ["0.21", "0.21"], ["1.2", "1.2"]);
    for beta in ["1.2", "0.9"] {
        let best = bounds(&format!("rule = 'stated'; beta = {beta}"), &setting).suggest(40).unwrap().remove(0);
        let [c, d, s] = [best.c, best.d, best.s].map(Option::unwrap);
        assert!(d.is_same(&(Real::from(2) * (real(&format!("1/{beta}")) - real("1/1.2")))));
        let passes = |scale: &str| {
            let (delta, c, d, s) = (&best.delta, c.notation(), d.notation(), s.notation());
            let model = format!(
                "rule = 'stated'; beta = {beta}; delta = '{delta}'; C = '{c} * {scale}'; d = '{d}'; s = '{s} / {scale}'"
            );
            bounds(&model, &setting).audit(40).unwrap()[1..]
                .iter()
                .map(|check| check.finding.passes())
                .collect::<Vec<_>>()
        };
        assert_eq!((passes("1"), passes("0.999")), (vec![true; 3], vec![true, false, false]));
    }
}
