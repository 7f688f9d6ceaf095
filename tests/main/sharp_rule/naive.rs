//! The schedule and the walk, by their definitions. The crate's unit tests use this file too.

/// The depth of each iteration for odd K and sweeps from the root, and whether it begins a sweep.
pub fn naive_schedule(hmax: impl Fn(u64) -> u64, last: u64) -> Vec<(u64, bool)> {
    let mut depth = 0;
    let visit = |t| {
        depth = if t > 1 && depth < hmax(t) { depth + 1 } else { 0 };
        (depth, depth == 0)
    };
    (1..=last).map(visit).collect()
}

/// The walk's depth after each of the `visits`, with t = 0 first.
pub fn naive_walk(visits: &[(u64, bool)], rank: impl Fn(u64) -> u64) -> Vec<u64> {
    let (mut depths, mut reached, mut waited) = (vec![0], 0, 0);
    for &(depth, begins_sweep) in visits {
        if begins_sweep && depth > reached {
            (reached, waited) = (depth, 0);
        }
        if depth == reached {
            (reached, waited) = if waited < rank(depth) { (reached, waited + 1) } else { (reached + 1, 0) };
        }
        depths.push(reached);
    }
    depths
}
