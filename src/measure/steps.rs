//! A quantity over the iterations of a run, stored where it changes.

/// A step function of the iteration t. Its first step is at t = 0 or t = 1.
#[derive(Debug, Clone)]
pub struct Steps<T>(Vec<(u64, T)>);

impl<T> Default for Steps<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Steps<T> {
    /// Sets the value from `t` on, which is later than every step so far.
    pub(crate) fn push(&mut self, t: u64, value: T) {
        self.0.push((t, value));
    }

    /// Each iteration at which the value changes, with the new value.
    pub fn changes(&self) -> &[(u64, T)] {
        &self.0
    }

    /// The value after iteration `t`; `None` before the first step.
    pub fn at(&self, t: u64) -> Option<&T> {
        self.0[..self.0.partition_point(|(start, _)| *start <= t)].last().map(|(_, value)| value)
    }

    /// The value at the end of the run.
    pub fn last(&self) -> Option<&T> {
        self.0.last().map(|(_, value)| value)
    }

    /// The same steps, with other values.
    pub(crate) fn map<U>(&self, mut change: impl FnMut(&T) -> U) -> Steps<U> {
        Steps(self.0.iter().map(|(t, value)| (*t, change(value))).collect())
    }

    /// Each iteration from 1 to `last` at which this or `other` changes, with both values.
    pub(crate) fn beside<'a, U>(&'a self, other: &'a Steps<U>, last: u64) -> impl Iterator<Item = (u64, &'a T, &'a U)> {
        let mut times: Vec<u64> =
            self.0.iter().map(|step| step.0).chain(other.0.iter().map(|step| step.0)).map(|t| t.max(1)).collect();
        times.sort();
        times.dedup();
        times.into_iter().take_while(move |&t| t <= last).filter_map(move |t| Some((t, self.at(t)?, other.at(t)?)))
    }
}
