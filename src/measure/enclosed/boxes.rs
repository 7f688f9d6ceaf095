//! A tree of boxes over the domain, grown on demand and shared by every search over the same objectives.

use super::defined::defined_values;
use super::kinks::{Kinks, kinks};
use super::range::{centre, mean_value, slopes};
use super::relaxation::{Planes, Weighting};
use crate::formula::Formula;
use crate::number::Interval;
use crate::problem::Formulas;

/// A side is not cut once it is this small a share of the domain's.
const FINEST: f64 = 1e-19;

/// A box, and what is known of the tree's objectives on it.
pub(super) struct Cell {
    pub sides: Vec<Interval>,
    pub values: Vec<Interval>,
    /// The values at a point of the domain, near the centre, where every objective is certainly defined.
    pub witness: Option<Vec<Interval>>,
    pub planes: Planes,
    /// The weights that were best for the last corner that needed any.
    pub weighting: Option<Weighting>,
    /// How often those weights have failed to rule the box out since new ones last did.
    pub misses: u64,
    /// The coordinate to cut, unless cutting tells no more.
    pub cut: Option<usize>,
    /// Whether every objective of the problem is defined on all of the box.
    total: bool,
    /// Whether an objective of the tree may have a kink in it.
    kinked: bool,
    children: Option<[Option<usize>; 2]>,
}

impl Cell {
    pub fn is_cut(&self) -> bool {
        self.children.is_some()
    }
}

/// For each point of the domain, some leaf holds a point that is no worse in any of the tree's objectives.
///
/// A box is shrunk to a face when all of them rise away from that face, and dropped when a formula is defined
/// nowhere in it.
pub(super) struct Boxes<'a> {
    all: &'a [Formula],
    objectives: Vec<&'a Formula>,
    /// Upper limits on the first objectives of a [lexicographic](Boxes::lexicographic) tree. Any other has none.
    ceilings: Vec<f64>,
    /// Enclosures of the two ends of each side of the domain.
    ends: Vec<[Interval; 2]>,
    pub cells: Vec<Cell>,
    /// The work of making one cell, in the units of [`Work`](super::work::Work).
    pub cost: u64,
    /// How many doubles the planes of the cells hold.
    planes_size: usize,
}

impl<'a> Boxes<'a> {
    /// The root is cell 0. There is no cell if no point has all its values.
    pub fn new(problem: &'a Formulas, objectives: impl IntoIterator<Item = usize>) -> Self {
        Self::lexicographic(problem, objectives, Vec::new())
    }

    /// Covers only a point with the least first objective, then the least second, and so on. Its first objectives are
    /// known to be at most the `ceilings`.
    pub fn lexicographic(
        problem: &'a Formulas,
        objectives: impl IntoIterator<Item = usize>,
        ceilings: Vec<f64>,
    ) -> Self {
        let objectives: Vec<_> = objectives.into_iter().map(|j| &problem.objectives[j]).collect();
        let ends: Vec<_> =
            problem.domain.sides().iter().map(|side| [side.lo.to_interval(), side.hi.to_interval()]).collect();
        let length: usize = objectives.iter().map(|formula| formula.size() + 4).sum();
        let (root, cost) =
            (ends.iter().map(|[lo, hi]| lo.hull(*hi)).collect(), (12 + length * (ends.len() + 2) / 4) as u64);
        let mut boxes =
            Self { all: &problem.objectives, objectives, ceilings, ends, cells: Vec::new(), cost, planes_size: 0 };
        boxes.add(root, false, true);
        boxes
    }

    /// Roughly how many doubles the tree holds.
    pub fn size(&self) -> usize {
        self.cells.len() * (30 + (self.ends.len() + 5) * (self.objectives.len() + 2)) + self.planes_size / 2
    }

    /// The halves of a cell that are not empty. Adds the cost of making them to `spent`.
    pub fn children(&mut self, cell: usize, spent: &mut u64) -> impl Iterator<Item = usize> + use<> {
        if let (None, Some(i)) = (self.cells[cell].children, self.cells[cell].cut) {
            let (side, Cell { total, kinked, .. }) = (self.cells[cell].sides[i], &self.cells[cell]);
            let (total, kinked) = (*total, *kinked);
            let halves = [Interval::new(side.lo(), side.middle()), Interval::new(side.middle(), side.hi())];
            self.cells[cell].children = Some(halves.map(|half| {
                let mut sides = self.cells[cell].sides.clone();
                sides[i] = half;
                self.add(sides, total, kinked)
            }));
            *spent += if kinked { 4 } else { 2 } * self.cost;
        }
        self.cells[cell].children.into_iter().flatten().flatten()
    }

    /// The coordinate `x`, or an enclosure of the domain's end if `x` may lie beyond it.
    pub fn inside(&self, i: usize, x: f64) -> Interval {
        match self.ends[i] {
            [lo, _] if x < lo.hi() => lo,
            [_, hi] if x > hi.lo() => hi,
            _ => Interval::point(x),
        }
    }

    fn can_cut(&self, i: usize, side: Interval) -> bool {
        let [lo, hi] = self.ends[i];
        let least = (FINEST * (hi.hi() - lo.lo())).max(4.0 * f64::EPSILON * side.abs().hi());
        side.hi() - side.lo() > least && side.hi() > lo.hi() && side.lo() < hi.lo()
    }

    fn add(&mut self, mut sides: Vec<Interval>, total: bool, kinked: bool) -> Option<usize> {
        let total = total || defined_values(self.all, &sides).is_some();
        if !total && self.all.iter().any(|formula| formula.evaluate(&sides).is_err()) {
            return None;
        }
        let found = loop {
            let found: Vec<_> = self.objectives.iter().map(|formula| slopes(formula, &sides)).collect::<Option<_>>()?;
            if !(total && (self.shrink(&mut sides, &found) || self.trim(&mut sides, &found))) {
                break found;
            }
        };
        let centre = centre(&sides);
        let at_centre = defined_values(self.objectives.iter().copied(), &centre);
        let (mut values, mut planes) = (Vec::with_capacity(found.len()), Planes::default());
        for (j, (value, slopes)) in found.iter().enumerate() {
            let at = at_centre.as_ref().map(|at| at[j]);
            values.push(at.map_or(*value, |at| value.meet(mean_value(at, slopes, &sides, &centre))));
            planes.push(at, slopes, &sides, &centre);
        }
        let point: Vec<_> = centre.iter().enumerate().map(|(i, x)| self.inside(i, x.lo())).collect();
        let witness = match () {
            () if !(total && point == centre) && defined_values(self.all, &point).is_none() => None,
            () if point == centre => at_centre,
            () => defined_values(self.objectives.iter().copied(), &point),
        };
        let mut cut = self.choose_cut(&sides, &values, &found, total);
        let kinked = kinked
            && match if total { kinks(&self.objectives, &sides, &centre) } else { Kinks::Unknown } {
                Kinks::Absent => false,
                Kinks::Unknown => true,
                Kinks::Lifted(lifted, variation) => {
                    // A steep penalty would take all the cuts, though the planes need those of the rest as much.
                    let open = (0..sides.len()).filter(|&i| variation[i] > 0.0 && self.can_cut(i, sides[i]));
                    let smooth = open.max_by(|&a, &b| variation[a].total_cmp(&variation[b]));
                    cut = cut.map(|usual| self.less_cut(&sides, usual, smooth));
                    planes = lifted;
                    true
                }
            };
        self.planes_size += planes.size();
        self.cells.push(Cell {
            sides,
            values,
            witness,
            planes,
            weighting: None,
            misses: 0,
            cut,
            total,
            kinked,
            children: None,
        });
        Some(self.cells.len() - 1)
    }

    /// The monotonicity test. Says whether it changed the box.
    fn shrink(&self, sides: &mut [Interval], found: &[(Interval, Vec<Interval>)]) -> bool {
        let mut changed = false;
        for (i, side) in sides.iter_mut().enumerate() {
            let leads_down = |sign: f64| {
                let mut least = found.iter().map(|(_, slopes)| (slopes[i] * Interval::point(sign)).lo());
                match least.find(|&slope| slope != 0.0) {
                    // In lexicographic order the later objectives may fall, as long as they cannot jump at the face.
                    Some(first) if !self.ceilings.is_empty() => {
                        first > 0.0 && least.all(|slope| slope > f64::NEG_INFINITY)
                    }
                    Some(first) => first > 0.0 && least.all(|slope| slope >= 0.0),
                    None => true,
                }
            };
            let face = [(1.0, side.lo()), (-1.0, side.hi())].into_iter().find(|&(sign, _)| leads_down(sign));
            if let Some((_, face)) = face.filter(|_| self.can_cut(i, *side)) {
                let face = self.inside(i, face);
                changed |= face.width() < side.width();
                *side = if face.width() < side.width() { face } else { *side };
            }
        }
        changed
    }

    /// Cuts off most of one side, if an objective rises so steeply along it that the rest is past its ceiling.
    /// Says whether it did.
    fn trim(&self, sides: &mut [Interval], found: &[(Interval, Vec<Interval>)]) -> bool {
        for ((value, slopes), &ceiling) in found.iter().zip(&self.ceilings) {
            let room = Interval::new(0.0, Interval::new(value.lo().min(ceiling), ceiling).width());
            for (i, side) in sides.iter_mut().enumerate().filter(|(i, _)| !slopes[*i].contains(0.0)) {
                let face = if slopes[i].lo() > 0.0 { side.lo() } else { side.hi() };
                let kept = (Interval::point(face) + room / slopes[i]).meet(*side);
                if self.can_cut(i, *side) && kept.width() < side.width() / 2.0 {
                    *side = kept;
                    return true;
                }
            }
        }
        false
    }

    /// The share of the domain's side `i` that the box has.
    fn share(&self, sides: &[Interval], i: usize) -> f64 {
        sides[i].width() / (self.ends[i][1].hi() - self.ends[i][0].lo())
    }

    /// The coordinate `other` if it is cut less than `usual`.
    fn less_cut(&self, sides: &[Interval], usual: usize, other: Option<usize>) -> usize {
        other.filter(|&i| self.share(sides, i) > self.share(sides, usual)).unwrap_or(usual)
    }

    /// The coordinate along which the objectives vary most. A tie goes to the side that is cut least.
    fn choose_cut(
        &self,
        sides: &[Interval],
        values: &[Interval],
        found: &[(Interval, Vec<Interval>)],
        total: bool,
    ) -> Option<usize> {
        let open = || (0..sides.len()).filter(|&i| self.can_cut(i, sides[i]));
        let share = |i: usize| self.share(sides, i);
        let widest = open().map(share).fold(0.0, f64::max);
        let variation = |i: usize, j: usize| match found[j].1[i].abs().hi() * sides[i].width() {
            smear if smear.is_finite() && smear <= 64.0 * values[j].width() => smear.min(values[j].width()),
            // Near a pole the slope says nothing of the size, so see what this coordinate does on its own.
            _ => {
                let mut line = centre(sides);
                line[i] = sides[i];
                let alone = self.objectives[j].evaluate(&line).map_or(0.0, Interval::width).min(values[j].width());
                alone.max(values[j].width() * (share(i) / widest / 16.0))
            }
        };
        let best_for = |objectives: usize| {
            let score = |i| if total { (0..objectives).map(|j| variation(i, j)).fold(0.0, f64::max) } else { 1.0 };
            let scored = open().map(|i| (score(i), share(i), i)).filter(|(score, ..)| *score > 0.0);
            scored.max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(.., i)| i)
        };
        // An objective under a ceiling is nearly flat there, and would never get the cuts that rule a box out.
        let may_exceed = values.iter().zip(&self.ceilings).any(|(value, &ceiling)| value.hi() > ceiling);
        let (usual, ruling_out) =
            (best_for(values.len())?, may_exceed.then(|| best_for(self.ceilings.len())).flatten());
        Some(self.less_cut(sides, usual, ruling_out))
    }
}
