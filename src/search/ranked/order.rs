//! A sorted list of points that tells at once which of two comes first.

use std::cmp::Ordering;

use crate::number::{Fault, Interval};

/// A block is halved once it has this many points.
const BLOCK: usize = 256;

/// The leader of the points that have no value, which comes after every other.
pub(super) const FAILED: u32 = u32::MAX;

/// One point of each distinct value, its *leader*, in blocks. Points are numbered by age.
#[derive(Default)]
pub(super) struct Order {
    /// An enclosure of each point's value.
    in_doubles: Vec<Interval>,
    /// The block of each leader.
    home: Vec<u32>,
    /// The leaders of each block, ascending. No block is empty.
    blocks: Vec<Vec<u32>>,
    /// The blocks, ascending, and the place of each block in that list.
    ascending: Vec<u32>,
    places: Vec<u32>,
}

impl Order {
    pub fn to_interval(&self, point: u32) -> Interval {
        self.in_doubles[point as usize]
    }

    /// The order of two leaders.
    #[inline]
    pub fn compare(&self, a: u32, b: u32) -> Ordering {
        if a == b || a.max(b) == FAILED {
            return a.cmp(&b);
        }
        self.to_interval(a).compare(self.to_interval(b)).unwrap_or_else(|| {
            match [a, b].map(|leader| self.home[leader as usize] as usize) {
                [first, second] if first != second => self.places[first].cmp(&self.places[second]),
                [block, _] if self.blocks[block].iter().find(|&&member| member == a || member == b) == Some(&a) => {
                    Ordering::Less
                }
                _ => Ordering::Greater,
            }
        })
    }

    /// Adds the next point, whose value lies within `in_doubles`, and gives it and its leader. Where a leader's enclosure
    /// overlaps that, `settle` is given both and says how the new value compares with the leader's.
    pub fn place(
        &mut self,
        in_doubles: Interval,
        mut settle: impl FnMut(u32, Interval) -> Result<Ordering, Fault>,
    ) -> Result<(u32, u32), Fault> {
        // Binary search among `count` leaders. It gives `Ok` with one that ties, or `Err` with the number that are
        // smaller.
        let mut bisect = |count: usize, leader_at: &dyn Fn(usize) -> u32| {
            let (mut low, mut high) = (0, count);
            while low < high {
                let middle = low.midpoint(high);
                let (leader, other) = (leader_at(middle), self.to_interval(leader_at(middle)));
                match in_doubles.compare(other).map_or_else(|| settle(leader, other), Ok)? {
                    Ordering::Less => high = middle,
                    Ordering::Equal => return Ok(Ok(leader)),
                    Ordering::Greater => low = middle + 1,
                }
            }
            Ok::<_, Fault>(Err(low))
        };
        let block_at = |place: usize| &self.blocks[self.ascending[place] as usize];
        let found = match bisect(self.ascending.len(), &|place| block_at(place)[0])? {
            Ok(leader) => Ok(leader),
            Err(0) => Err((0, 0)),
            Err(after) => {
                let rest = &block_at(after - 1)[1..];
                bisect(rest.len(), &|index| rest[index])?.map_err(|smaller| (after - 1, smaller + 1))
            }
        };
        let point = self.add(in_doubles);
        let leader = found.unwrap_or_else(|(place, index)| {
            self.insert(point, place, index);
            point
        });
        Ok((point, leader))
    }

    /// Adds the next point, in no block as yet.
    pub fn add(&mut self, in_doubles: Interval) -> u32 {
        self.in_doubles.push(in_doubles);
        self.home.push(0);
        self.in_doubles.len() as u32 - 1
    }

    /// Puts a new leader at `index` of the block at `place`.
    fn insert(&mut self, leader: u32, place: usize, index: usize) {
        let Some(&block) = self.ascending.get(place) else { return self.add_block(place, vec![leader]) };
        self.home[leader as usize] = block;
        let block = &mut self.blocks[block as usize];
        block.insert(index, leader);
        if block.len() == BLOCK {
            let upper = block.split_off(BLOCK / 2);
            self.add_block(place + 1, upper);
        }
    }

    fn add_block(&mut self, place: usize, leaders: Vec<u32>) {
        let block = self.blocks.len() as u32;
        leaders.iter().for_each(|&leader| self.home[leader as usize] = block);
        self.blocks.push(leaders);
        self.places.iter_mut().for_each(|other| *other += u32::from(*other as usize >= place));
        self.places.push(place as u32);
        self.ascending.insert(place, block);
    }
}
