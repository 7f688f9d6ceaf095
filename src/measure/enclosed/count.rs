//! An upper bound on the number of cells of a regular grid whose centre has a small value.

use std::collections::BinaryHeap;

use num_bigint::BigInt;

use super::range::range;
use crate::formula::Formula;
use crate::number::Interval;
use crate::problem::Domain;

/// The work of one count, in operations of the formula.
const COUNT_WORK: usize = 1_000_000;

/// How one side of the domain is divided.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Grid {
    /// At most 2^53.
    pub cells: u64,
    /// Whether a cell counts if any of its points may have a small value, and not only its centre.
    pub whole: bool,
}

/// At least the number of cells in which `formula` is at most `level`. Blocks of cells are halved, the largest
/// first, until each is decided or the work is spent. Those that are left count in full.
pub(crate) fn count_below(formula: &Formula, domain: &Domain, grid: &[Grid], level: f64) -> BigInt {
    let used: Vec<usize> = (0..grid.len()).filter(|i| formula.uses(&format!("x{}", i + 1))).collect();
    let ends: Vec<_> = domain.sides().iter().map(|side| (side.lo.rough(), (&side.hi - &side.lo).rough())).collect();
    let hull = |i: usize, (start, end): (u64, u64)| {
        let inset = if grid[i].whole { 0.0 } else { 0.5 };
        let places = Interval::new(start as f64 + inset, end as f64 - inset);
        ends[i].0 + ends[i].1 * (places / Interval::point(grid[i].cells as f64))
    };
    let size = |block: &[(u64, u64)]| block.iter().map(|(start, end)| BigInt::from(end - start)).product::<BigInt>();
    let all: Vec<(u64, u64)> = grid.iter().map(|side| (0, side.cells)).collect();
    let (mut queue, mut count) = (BinaryHeap::from([(size(&all), all)]), BigInt::ZERO);
    for _ in 0..(COUNT_WORK / ((formula.size() + 4) * (grid.len() + 1))).max(1) {
        let Some((cells, block)) = queue.pop() else { break };
        let sides: Vec<Interval> = block.iter().enumerate().map(|(i, &part)| hull(i, part)).collect();
        let Some(values) = range(formula, &sides).filter(|values| values.lo <= level) else { continue };
        let share = |i: usize| (block[i].1 - block[i].0) as f64 / grid[i].cells as f64;
        let open = used.iter().copied().filter(|&i| block[i].1 - block[i].0 > 1 && values.hi > level);
        let Some(i) = open.max_by(|&a, &b| share(a).total_cmp(&share(b))) else {
            count += cells;
            continue;
        };
        let middle = block[i].0.midpoint(block[i].1);
        for half in [(block[i].0, middle), (middle, block[i].1)] {
            let part = [&block[..i], &[half], &block[i + 1..]].concat();
            queue.push((size(&part), part));
        }
    }
    queue.into_iter().fold(count, |count, (cells, _)| count + cells)
}
