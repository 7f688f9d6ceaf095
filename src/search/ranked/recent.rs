//! A cache of bounded size.

use std::collections::HashMap;

/// What was lately stored or asked for, by point. When the newer half is full, the older one is dropped.
pub(super) struct Recent<T> {
    /// Each entry with its bytes.
    newer: HashMap<u32, (T, usize)>,
    older: HashMap<u32, (T, usize)>,
    newer_bytes: usize,
    most_bytes: usize,
}

impl<T: Clone> Recent<T> {
    pub fn new(most_bytes: usize) -> Self {
        Self { newer: HashMap::new(), older: HashMap::new(), newer_bytes: 0, most_bytes }
    }

    pub fn get(&mut self, point: u32) -> Option<T> {
        if let Some((value, _)) = self.newer.get(&point) {
            return Some(value.clone());
        }
        let (value, bytes) = self.older.remove(&point)?;
        self.insert(point, value.clone(), bytes);
        Some(value)
    }

    pub fn insert(&mut self, point: u32, value: T, bytes: usize) {
        if self.newer_bytes + bytes > self.most_bytes / 2 {
            (self.older, self.newer_bytes) = (std::mem::take(&mut self.newer), 0);
        }
        self.newer_bytes += bytes;
        self.newer.insert(point, (value, bytes));
    }
}
