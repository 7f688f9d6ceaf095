//! The errata's counterexamples under every reading of the paper, by a twin of Algorithm 3 that shares no code with
//! the library. The problem is f_1 = f_2 on [0, 1], with the minimum 0 at 0. So Ψ = 0, and ε and both losses are the least
//! value found.

use num_rational::Rational64;
use num_traits::Signed;

use crate::common::{Desk, assert_close, real, rows};

/// What Algorithm 3 leaves open.
#[derive(Debug, Clone, Copy)]
struct Reading {
    /// Whether the inner loop's limit is worked out once, when a sweep begins.
    limit_is_fixed: bool,
    /// The t of the first iteration.
    first_t: i64,
}

const MOSOO: Reading = Reading { limit_is_fixed: false, first_t: 1 };
const FIXED: Reading = Reading { limit_is_fixed: true, first_t: 1 };
const READINGS: [Reading; 4] =
    [MOSOO, Reading { limit_is_fixed: false, first_t: 0 }, FIXED, Reading { limit_is_fixed: true, first_t: 0 }];

/// K parts, and hmax = ⌊t^(1/root)⌋.
#[derive(Clone, Copy)]
struct Case {
    k: i64,
    root: u32,
    /// Whether f is min(x, 1/12 + |x − 1/2|), and not x.
    has_notch: bool,
}

/// The cell from index / K^depth to (index + 1) / K^depth.
#[derive(Clone, Copy, PartialEq)]
struct Cell {
    depth: i64,
    index: i64,
}

impl Case {
    fn hmax(self, t: i64) -> i64 {
        num_integer::Roots::nth_root(&t, self.root)
    }

    fn delta(self, depth: i64) -> Rational64 {
        Rational64::new(1, 2 * self.k.pow(depth as u32))
    }

    fn value(self, cell: Cell) -> Rational64 {
        let x = self.delta(cell.depth) * (2 * cell.index + 1);
        if self.has_notch { x.min(Rational64::new(1, 12) + (x - Rational64::new(1, 2)).abs()) } else { x }
    }

    /// The leaves after the iteration that is numbered `last_t`.
    fn leaves(self, reading: Reading, last_t: i64) -> Vec<Cell> {
        let (mut leaves, mut t) = (vec![Cell { depth: 0, index: 0 }], reading.first_t);
        let limit = |leaves: &[Cell], t| self.hmax(t).min(leaves.iter().map(|leaf| leaf.depth).max().unwrap());
        loop {
            let (fixed, mut kept, mut depth) = (limit(&leaves, t), Vec::new(), 0);
            while depth <= if reading.limit_is_fixed { fixed } else { limit(&leaves, t) } {
                kept.extend(leaves.iter().filter(|leaf| leaf.depth == depth));
                let least = kept.iter().map(|&cell| self.value(cell)).min();
                kept.retain(|&cell| Some(self.value(cell)) == least);
                let mut chosen = kept.iter().filter(|cell| cell.depth == depth);
                if let Some(&parent) = chosen.next() {
                    assert!(chosen.next().is_none(), "no two leaves tie");
                    leaves.retain(|&leaf| leaf != parent);
                    leaves
                        .extend((0..self.k).map(|part| Cell { depth: depth + 1, index: self.k * parent.index + part }));
                }
                if t == last_t {
                    return leaves;
                }
                (t, depth) = (t + 1, depth + 1);
            }
        }
    }

    fn loss(self, leaves: &[Cell]) -> Rational64 {
        leaves.iter().map(|&leaf| self.value(leaf)).min().unwrap()
    }

    /// Whether the leaves are as Lemma 1 says that they are at t.
    fn lemma_1(self, t: i64, leaves: &[Cell]) -> bool {
        let near_optimal = |depth| {
            let cells = (0..self.k.pow(depth as u32)).map(|index| Cell { depth, index });
            cells.filter(|&cell| self.value(cell) <= self.delta(depth)).count() as i64
        };
        let claimed = (0..=self.hmax(t)).rev().find(|&h| self.hmax(t) * (0..=h).map(near_optimal).sum::<i64>() <= t);
        claimed < leaves.iter().find(|leaf| leaf.index == 0).map(|optimal| optimal.depth)
    }

    /// min(h(t), hmax(t) + 1), with d = 0.
    fn stated_depth(self, c: Rational64, t: i64) -> i64 {
        let hmax = self.hmax(t);
        ((c.recip() * t / hmax).ceil().to_integer() - 1).min(hmax + 1)
    }

    fn stated_loss(self, c: i64, t: i64) -> Rational64 {
        self.delta(self.stated_depth(c.into(), t))
    }

    fn theorem_1(self, c: i64, t: i64, leaves: &[Cell]) -> bool {
        self.loss(leaves) <= self.stated_loss(c, t)
    }

    fn theorem_2(self, c: i64, t: i64, leaves: &[Cell]) -> bool {
        self.loss(leaves) < self.stated_loss(c, t) * (1 + 2 * c)
    }
}

const THIRDS: Case = Case { k: 3, root: 4, has_notch: false };
const SEVENTHS: Case = Case { k: 7, ..THIRDS };
const SQUARE_ROOT: Case = Case { root: 2, ..THIRDS };

#[test]
fn the_robust_cases_fail_under_every_reading() {
    for reading in READINGS {
        for read_at in [624, 625, 626] {
            let [thirds, sevenths] = [THIRDS, SEVENTHS].map(|case| case.leaves(reading, read_at));
            assert!(!THIRDS.lemma_1(625, &thirds), "{reading:?} at {read_at}");
            assert!((2..=20).all(|c| !THIRDS.theorem_1(c, 625, &thirds)), "{reading:?} at {read_at}");
            assert!((2..=3).all(|c| !SEVENTHS.theorem_2(c, 625, &sevenths)), "{reading:?} at {read_at}");
        }
    }
}

#[test]
fn the_claims_for_625_are_met_when_the_errata_say() {
    for (reading, met_at) in READINGS.into_iter().zip([629, 627, 633, 634]) {
        for t in [met_at - 1, met_at] {
            let [thirds, sevenths] = [THIRDS, SEVENTHS].map(|case| case.leaves(reading, t));
            let met = [
                THIRDS.lemma_1(625, &thirds),
                THIRDS.theorem_1(2, 625, &thirds),
                SEVENTHS.theorem_2(2, 625, &sevenths),
            ];
            assert_eq!(met, [t == met_at; 3], "{reading:?} at {t}");
        }
    }
}

#[test]
fn the_short_cases_vanish_one_iteration_later() {
    let [thirds, sevenths] = [3, 7].map(|k| Case { k, root: 3, ..THIRDS });
    for delay in [0, 1] {
        let met = [
            thirds.lemma_1(8, &thirds.leaves(MOSOO, 8 + delay)),
            thirds.theorem_1(2, 27, &thirds.leaves(MOSOO, 27 + delay)),
            sevenths.theorem_2(2, 27, &sevenths.leaves(MOSOO, 27 + delay)),
        ];
        assert_eq!(met, [delay == 1; 3]);
    }
}

#[test]
fn with_the_square_root_lemma_1_fails_only_briefly_at_t_3() {
    let notch = Case { has_notch: true, ..SQUARE_ROOT };
    for (reading, met_at) in READINGS.into_iter().zip([4, 3, 5, 4]) {
        let met = [met_at - 1, met_at].map(|t| notch.lemma_1(3, &notch.leaves(reading, t)));
        assert_eq!(met, [false, true], "{reading:?}");
    }
}

#[test]
fn with_the_square_root_and_a_fixed_limit_the_claims_can_fail() {
    let (case, c) = (SQUARE_ROOT, Rational64::new(101, 100));
    let lemma_1_fails = |reading| (1..=21).filter(|&t| !case.lemma_1(t, &case.leaves(reading, t))).collect::<Vec<_>>();
    let theorem_1_fails =
        |reading| (1..=60).find(|&t| case.loss(&case.leaves(reading, t)) > case.delta(case.stated_depth(c, t)));
    assert_eq!((lemma_1_fails(MOSOO), theorem_1_fails(MOSOO)), (vec![], None));
    assert_eq!((lemma_1_fails(FIXED), theorem_1_fails(FIXED)), (vec![2, 12, 20, 21], Some(21)));
}

/// The walk of Theorem W, with the ranks 0 at the root and ⌊C⌋ − 1 below it, is never behind the paper's depth. A greater C with
/// the same ranks claims less, and one past 80 claims nothing.
#[test]
fn with_a_fixed_limit_theorem_1_still_holds_to_6000_if_c_is_at_least_1_2() {
    let case = SQUARE_ROOT;
    let first_lag = |c: Rational64| {
        let (mut depth, mut limit, mut height, mut walk, mut waited) = (0, 0, 0, 0, 0);
        (1..=6000).find(|&t| {
            if depth > limit {
                (depth, limit) = (0, case.hmax(t).min(height));
            }
            if depth == walk {
                (walk, waited) =
                    if walk > 0 && waited < c.to_integer() - 1 { (walk, waited + 1) } else { (walk + 1, 0) };
            }
            (depth, height) = (depth + 1, height.max(depth + 1));
            walk < case.stated_depth(c, t)
        })
    };
    assert_eq!(first_lag(Rational64::new(101, 100)), Some(21));
    for c in (2..=80).map(Rational64::from).chain([Rational64::new(6, 5)]) {
        assert_eq!(first_lag(c), None, "C = {c}");
    }
}

#[test]
fn the_robust_studies_agree_with_the_twin() {
    let desk = Desk::new();
    for (study, case, loss, bound) in
        [("counterexample-robust", THIRDS, 486, 1458), ("counterexample-robust-theorem2", SEVENTHS, 33614, 235_298)]
    {
        desk.run(0, &["validate", study, "--samples", "0", "--digits", "20", "--out", "."]);
        let trace = desk.read("corner.csv");
        for (t, row) in (1..).zip(rows(&trace)).filter(|(t, _)| (623..=630).contains(t)) {
            let (found, claimed) = (case.loss(&case.leaves(MOSOO, t)), case.stated_loss(2, t));
            let columns =
                [("loss_1", found), ("epsilon", found), ("stated_loss_1", claimed), ("stated_epsilon", claimed * 5)];
            for (column, value) in columns {
                assert_close(&real(row[column]), &real(&value.to_string()), 18);
            }
            let is_the_erratum = [found, claimed] == [loss, bound].map(|parts| Rational64::new(1, parts));
            assert_eq!(is_the_erratum, (625..=628).contains(&t), "{study} at {t}");
        }
    }
}
