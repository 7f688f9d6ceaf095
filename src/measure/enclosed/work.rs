//! The limits on branch and bound. They count operations and not time, so that results repeat.

/// The work that the ε of one run may take, in the units of [`Work`].
pub(super) const WORK_LIMIT: u64 = 40_000_000;

/// The most doubles that the trees of boxes keep from one search to the next.
pub(super) const MEMORY_LIMIT: usize = 30_000_000;

/// What is left of the work limit. A unit is about one look at a box that is already made.
pub(super) struct Work(u64);

impl Work {
    /// What a search may still spend once the limit is used up.
    const LEAST: u64 = 300;

    pub fn new(limit: u64) -> Self {
        Self(limit)
    }

    /// What the next search may spend: a share of the rest, so that no single one starves the others.
    pub fn allowance(&self) -> u64 {
        (self.0 / 8).max(Self::LEAST)
    }

    pub fn covers(&self, units: u64) -> bool {
        self.0 >= units
    }

    /// Lets `search` spend one part in `parts` of what is left.
    pub fn share<T>(&mut self, parts: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let mut share = Self(self.0 / parts);
        self.0 -= share.0;
        let found = search(&mut share);
        self.0 += share.0;
        found
    }

    pub fn spend(&mut self, units: u64) {
        self.0 = self.0.saturating_sub(units);
    }
}
