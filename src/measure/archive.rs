//! A growing set of points that tells how far it is from dominating a target.

use std::collections::BTreeMap;

use super::dominance::{Key, filter, tree::Tree};
use super::indicator::least_shift;

pub(crate) enum Archive {
    Staircase(Staircase),
    Forest(Forest),
}

impl Archive {
    pub fn new(objectives: usize) -> Self {
        match objectives {
            2 => Self::Staircase(Staircase::default()),
            _ => Self::Forest(Forest { objectives, trees: Vec::new() }),
        }
    }

    /// Takes in points, row by row.
    pub fn extend(&mut self, values: impl AsRef<[f64]>) {
        let values = values.as_ref();
        match self {
            Self::Staircase(staircase) => values.as_chunks().0.iter().for_each(|&point| staircase.insert(point)),
            Self::Forest(forest) => forest.extend(values.to_vec()),
        }
    }

    /// An upper bound on the least, over the points a, of max_j (a_j − b_j) for the `target` b.
    pub fn shift(&self, target: &[f64]) -> f64 {
        let least = match self {
            Self::Staircase(staircase) => {
                let neighbours = staircase.neighbours(Staircase::place([target[0], target[1]])).into_iter().flatten();
                neighbours.map(|(_, a)| f64::max(a[0] - target[0], a[1] - target[1])).fold(f64::INFINITY, f64::min)
            }
            Self::Forest(forest) => {
                forest.trees.iter().map(|(.., tree)| least_shift(tree, target)).fold(f64::INFINITY, f64::min)
            }
        };
        least.next_up()
    }
}

/// The non-dominated points of two objectives, in the order of a_1 − a_2. Both operations take O(log N).
///
/// Along it a_1 − b_1 rises and a_2 − b_2 falls, and they cross at the place of b. So the least shift is that of a
/// neighbour of b, and so is a point that dominates b. Where rounding misplaces b, the shift is still some point's.
#[derive(Default)]
pub(crate) struct Staircase(BTreeMap<Place, [f64; 2]>);

type Place = (Key<f64>, Key<f64>);

impl Staircase {
    fn place([first, second]: [f64; 2]) -> Place {
        // Two infinite values have no difference, and any place will do for them.
        (Key((first - second).max(f64::NEG_INFINITY)), Key(first))
    }

    fn neighbours(&self, place: Place) -> [Option<(Place, [f64; 2])>; 2] {
        [self.0.range(..place).next_back(), self.0.range(place..).next()].map(|found| found.map(|(at, a)| (*at, *a)))
    }

    fn insert(&mut self, point: [f64; 2]) {
        let (place, covers) = (Self::place(point), |a: [f64; 2], b: [f64; 2]| a[0] <= b[0] && a[1] <= b[1]);
        loop {
            let neighbours = self.neighbours(place).into_iter().flatten();
            if neighbours.clone().any(|(_, other)| covers(other, point)) {
                return;
            }
            let beaten = neighbours.filter(|&(_, other)| covers(point, other));
            if beaten.filter_map(|(at, _)| self.0.remove(&at)).count() == 0 {
                self.0.insert(place, point);
                return;
            }
        }
    }
}

/// The points, in k-d trees of falling size that merge as a binary counter does. A point is moved O(log N) times.
pub(crate) struct Forest {
    objectives: usize,
    /// The number of values that went into each tree, and those of them that are not dominated.
    trees: Vec<(usize, Vec<f64>, Tree<f64>)>,
}

impl Forest {
    fn extend(&mut self, mut values: Vec<f64>) {
        let (m, mut size) = (self.objectives, values.len());
        while let Some((more, earlier, _)) = self.trees.pop_if(|(earlier, ..)| *earlier <= 2 * size) {
            size += more;
            values.extend(earlier);
        }
        if size > 0 {
            let kept: Vec<f64> = filter(&values, m).into_iter().flat_map(|i| &values[i * m..][..m]).copied().collect();
            let tree = Tree::new(&kept, m);
            self.trees.push((size, kept, tree));
        }
    }
}
