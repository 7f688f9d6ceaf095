//! Numbers, verdicts and iterations as the lesson prints them.

use serde::{Serialize, Serializer};

use crate::job::Verdict;
use crate::measure::Steps;
use crate::number::{Real, Rounding};
use crate::search::Iteration;

/// A real number that is serialised as a decimal string.
#[derive(Debug, Clone)]
pub(crate) struct Printed {
    pub value: Real,
    digits: usize,
    rounding: Rounding,
}

impl Printed {
    pub fn rounded_to(&self, digits: usize) -> String {
        self.value.decimal(digits, self.rounding)
    }
}

impl std::fmt::Display for Printed {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.rounded_to(self.digits))
    }
}

impl Serialize for Printed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A point of a picture.
pub(crate) type PrintedPair = [Printed; 2];

/// A step function: each iteration at which it changes, with the new value.
pub(crate) type PrintedSteps = Vec<(u64, Printed)>;

/// A number of significant digits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Digits(pub usize);

impl Digits {
    /// A measured value.
    pub fn nearest(self, value: &Real) -> Printed {
        Printed { value: value.clone(), digits: self.0, rounding: Rounding::Nearest }
    }

    /// An upper bound, rounded up.
    pub fn upper(self, value: &Real) -> Printed {
        Printed { rounding: Rounding::Up, ..self.nearest(value) }
    }

    /// A lower bound, rounded down.
    pub fn lower(self, value: &Real) -> Printed {
        Printed { rounding: Rounding::Down, ..self.nearest(value) }
    }

    pub fn pair(self, x: &Real, y: &Real) -> PrintedPair {
        [self.nearest(x), self.nearest(y)]
    }

    /// A measure along a run.
    pub fn measure(self, steps: &Steps<Real>) -> PrintedSteps {
        steps.changes().iter().map(|(t, value)| (*t, self.nearest(value))).collect()
    }

    /// The bound that `pick` takes from each step.
    pub fn bound<T>(self, steps: &Steps<T>, pick: impl Fn(&T) -> Option<&Real>) -> PrintedSteps {
        steps.changes().iter().filter_map(|(t, limits)| Some((*t, self.upper(pick(limits)?)))).collect()
    }
}

/// A verdict, under the names that it has in `summary.json`.
#[derive(Debug, Serialize)]
pub(crate) struct PrintedVerdict {
    verdict: &'static str,
    first_violation: Option<u64>,
}

impl From<&Verdict> for PrintedVerdict {
    fn from(verdict: &Verdict) -> Self {
        Self { verdict: verdict.name(), first_violation: verdict.violation().map(|first| first.t) }
    }
}

/// Where a sweep is at one iteration.
#[derive(Serialize)]
pub(super) struct SweepPosition {
    pub t: u64,
    depth: u32,
    hmax: u64,
    expanded: u32,
}

impl SweepPosition {
    pub fn all(iterations: &[Iteration]) -> Vec<Self> {
        let moment = |(t, &Iteration { depth, hmax, expanded, .. })| Self { t, depth, hmax, expanded };
        (1..).zip(iterations).map(moment).collect()
    }
}
