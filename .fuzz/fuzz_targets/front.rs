//! Reads a front, and checks the filter and ε against their definitions. An input is a byte that chooses the
//! options, and the file.
#![no_main]

use std::hint::black_box;

use libfuzzer_sys::fuzz_target;
use mosoo::{BigRational, FrontReader, PointSet, Rounding};

/// The most values on which the definitions are worked out.
const NAIVE_LIMIT: usize = 24;

fuzz_target!(|input: &[u8]| {
    let [options, contents @ ..] = input else { return };
    match reader(options.wrapping_sub(b'0')).parse("front", contents) {
        Ok(file) => check(&file.sets()[0], &file.union()),
        Err(error) => drop(black_box(error.to_string())),
    }
});

fn reader(options: u8) -> FrontReader {
    let reader = match options % 8 {
        1 => FrontReader::new().columns(["2-3"]),
        2 => FrontReader::new().columns(["f2", "f1"]).maximize(["f1"]),
        3 => FrontReader::new().set_column("1"),
        4 => FrontReader::new().set_column("run").maximize_all(),
        _ => FrontReader::new(),
    };
    let yes = options & 8 == 0;
    match options / 16 % 4 {
        1 => reader.split_sets(yes),
        2 => reader.decimal_comma(yes),
        3 => reader.numbered_header(yes),
        _ => reader,
    }
}

fn check(set: &PointSet, reference: &PointSet) {
    black_box(set.conflict_dimension().decimal(12, Rounding::Nearest));
    let (kept, epsilon) = (set.nondominated(), set.additive_epsilon(reference).unwrap());
    if reference.point_count() * reference.objectives() > NAIVE_LIMIT {
        return;
    }
    let (points, targets) = (exact(set), exact(reference));
    let gap = |point: &[BigRational], target: &[BigRational]| point.iter().zip(target).map(|(a, b)| a - b).max();
    let naive = targets.iter().map(|target| points.iter().map(|point| gap(point, target)).min()).max();
    assert_eq!(epsilon.as_rational(), naive.flatten().flatten().as_ref());
    for point in &points {
        let dominated = points.iter().any(|other| other != point && other.iter().zip(point).all(|(a, b)| a <= b));
        assert_eq!(kept.iter().any(|&index| points[index] == *point), !dominated);
    }
}

fn exact(set: &PointSet) -> Vec<Vec<BigRational>> {
    set.points().map(|point| point.iter().map(|value| value.as_rational().unwrap().clone()).collect()).collect()
}
