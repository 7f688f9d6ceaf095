//! A k-d tree whose nodes know the least value of each objective below them.

use std::cmp::Ordering;
use std::ops::Range;

/// A node with at most this many points is a leaf.
const LEAF_SIZE: usize = 8;

/// A balanced tree over a non-empty set of points, built in O(m n log n) time.
pub(crate) struct Tree<T> {
    objectives: usize,
    /// The points, arranged so that those of a node are adjacent.
    points: Vec<T>,
    /// Where each of them stood in the input.
    indices: Vec<usize>,
    /// The lower corner of each node. The children of node i are 2i + 1 and 2i + 2.
    corners: Vec<T>,
    /// For each node but the leaves: the objective that parts its children, and its least value in the second.
    cuts: Vec<(usize, T)>,
}

/// A node, and the places of its points.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    id: usize,
    start: usize,
    end: usize,
}

impl Node {
    /// The two halves, or `None` for a leaf.
    pub(crate) fn children(self) -> Option<[Self; 2]> {
        let Self { id, start, end } = self;
        let middle = start.midpoint(end);
        (end - start > LEAF_SIZE)
            .then_some([Self { id: 2 * id + 1, start, end: middle }, Self { id: 2 * id + 2, start: middle, end }])
    }

    pub(crate) fn places(self) -> Range<usize> {
        self.start..self.end
    }
}

impl<T: Copy + PartialOrd> Tree<T> {
    pub(crate) fn new(points: &[T], objectives: usize) -> Self {
        let count = points.len() / objectives;
        let nodes = 2 * count.div_ceil(LEAF_SIZE).next_power_of_two() - 1;
        let mut keyed: Vec<(T, usize)> = (0..count).map(|index| (points[0], index)).collect();
        let root = Node { id: 0, start: 0, end: count };
        let mut cuts = vec![(0, points[0]); nodes / 2];
        arrange(points, objectives, &mut keyed, &mut cuts, root, 0);
        let indices: Vec<usize> = keyed.into_iter().map(|(_, index)| index).collect();
        let arranged = indices.iter().flat_map(|index| &points[index * objectives..][..objectives]).copied().collect();
        let corners = vec![points[0]; nodes * objectives];
        let mut tree = Self { objectives, points: arranged, indices, corners, cuts };
        tree.find_corners(root);
        tree
    }

    fn find_corners(&mut self, node: Node) {
        node.children().into_iter().flatten().for_each(|child| self.find_corners(child));
        let lesser = |a: T, b: T| if b < a { b } else { a };
        for j in 0..self.objectives {
            self.corners[node.id * self.objectives + j] = match node.children() {
                Some([left, right]) => lesser(self.corner(left)[j], self.corner(right)[j]),
                None => node.places().map(|place| self.point(place)[j]).fold(self.point(node.start)[j], lesser),
            };
        }
    }

    pub(crate) fn root(&self) -> Node {
        Node { id: 0, start: 0, end: self.indices.len() }
    }

    /// The leaf into which `target` would be put.
    pub(crate) fn leaf_around(&self, target: &[T]) -> Node {
        let mut node = self.root();
        while let Some([left, right]) = node.children() {
            let (axis, cut) = self.cuts[node.id];
            node = std::hint::select_unpredictable(target[axis] < cut, left, right);
        }
        node
    }

    pub(crate) fn point(&self, place: usize) -> &[T] {
        &self.points[place * self.objectives..][..self.objectives]
    }

    /// The least value of each objective over the points of `node`.
    pub(crate) fn corner(&self, node: Node) -> &[T] {
        &self.corners[node.id * self.objectives..][..self.objectives]
    }

    /// The input indices of the non-dominated points, the first of equal ones, in no set order.
    pub(super) fn nondominated(&self) -> impl Iterator<Item = usize> {
        // Adjacent points are alike, so what beat one is likely to beat the next.
        let mut winner = 0;
        self.root().places().filter_map(move |place| {
            if !self.beats(winner, place) {
                match self.find_winner(self.root(), place) {
                    Some(found) => winner = found,
                    None => return Some(self.indices[place]),
                }
            }
            None
        })
    }

    /// Whether the point at `a` dominates the one at `b`, or equals it and came first.
    fn beats(&self, a: usize, b: usize) -> bool {
        weakly_dominates(self.point(a), self.point(b))
            && (self.indices[a] < self.indices[b] || self.point(a) != self.point(b))
    }

    fn find_winner(&self, node: Node, place: usize) -> Option<usize> {
        match node.children() {
            None => node.places().find(|&other| self.beats(other, place)),
            Some(children) => children
                .into_iter()
                .filter(|&child| weakly_dominates(self.corner(child), self.point(place)))
                .find_map(|child| self.find_winner(child, place)),
        }
    }
}

/// The order of two values that are not NaN.
pub(crate) fn order<T: PartialOrd + ?Sized>(a: &T, b: &T) -> Ordering {
    if a < b {
        Ordering::Less
    } else if a > b {
        Ordering::Greater
    } else {
        Ordering::Equal
    }
}

/// Looks at every objective, which is faster than a branch that cannot be predicted.
pub(crate) fn weakly_dominates<T: PartialOrd>(a: &[T], b: &[T]) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b))
}

/// Splits the points of `node` at the median of each objective in turn, skipping constant ones.
/// Equal values go by index, so the search meets the first of many equal points at once.
fn arrange<T: Copy + PartialOrd>(
    points: &[T],
    objectives: usize,
    keyed: &mut [(T, usize)],
    cuts: &mut [(usize, T)],
    node: Node,
    axis: usize,
) {
    let Some([left, right]) = node.children() else { return };
    let members = &mut keyed[node.places()];
    let value = |index: usize, axis: usize| points[index * objectives + axis];
    let varies = |&axis: &usize| members[1..].iter().any(|&(_, index)| value(index, axis) != value(members[0].1, axis));
    let axis = (axis..objectives).chain(0..axis).find(varies).unwrap_or(axis);
    members.iter_mut().for_each(|(key, index)| *key = value(*index, axis));
    let (_, median, _) =
        members.select_nth_unstable_by(left.places().len(), |a, b| order(&a.0, &b.0).then(a.1.cmp(&b.1)));
    cuts[node.id] = (axis, median.0);
    for child in [left, right] {
        arrange(points, objectives, keyed, cuts, child, (axis + 1) % objectives);
    }
}
