//! The points and values of a search in doubles, while an iteration's tries are under way.

use super::{DoubleCentres, Partition, Probe, Search, Spot, Tries};
use crate::Result;
use crate::problem::Domain;

pub(crate) struct Doubles {
    /// Each point, where it was last tried.
    pub points: DoubleCentres,
    /// m, or 0 until a try has given values.
    pub objectives: usize,
    /// The new points of the iteration: the first, their origins, and their values. Those of a failure are infinite.
    first: u32,
    probes: Vec<Probe>,
    values: Vec<f64>,
}

impl Doubles {
    pub fn new(domain: &Domain, partition: Partition) -> Result<Self> {
        let points = DoubleCentres::new(domain, partition)?;
        Ok(Self { points, objectives: 0, first: 0, probes: Vec::new(), values: Vec::new() })
    }

    /// Begins an iteration with these new points, from `first` on.
    pub fn begin(&mut self, first: u32, probes: &[Probe]) {
        self.points.extend(probes);
        self.first = first;
        probes.clone_into(&mut self.probes);
    }

    /// Where `point` is tried at `spot`.
    #[inline]
    pub fn place(&mut self, point: u32, spot: Spot) -> &[f64] {
        if spot != Spot::Centre {
            self.points.shift(point, self.probes[(point - self.first) as usize], spot);
        }
        self.points.centre(point)
    }

    /// Takes the finite values of `point`, of which every point has as many.
    #[inline]
    pub fn set(&mut self, point: u32, row: &[f64]) {
        self.objectives = row.len();
        self.values.resize(self.probes.len() * row.len(), f64::INFINITY);
        self.values[(point - self.first) as usize * row.len()..][..row.len()].copy_from_slice(row);
    }

    /// Ends the iteration. While every evaluation has failed, the number of objectives is unknown, and the search takes
    /// it to be 1.
    pub fn tell(&mut self, search: &mut Search<f64>, tries: &Tries) {
        let m = self.objectives.max(1);
        search.widen(m, f64::INFINITY);
        self.values.resize(self.probes.len() * m, f64::INFINITY);
        search.tell_tried(self.values.drain(..), tries, |_| f64::INFINITY);
    }
}
