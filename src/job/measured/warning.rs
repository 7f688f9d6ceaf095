//! What a reader must know before relying on the measures of a run.

use std::fmt;

use crate::measure::enclosed::{Unpinned, tight};
use crate::measure::sampled::MISSED_SHARE;
use crate::number::{Interval, Real};

/// A measure that is enclosed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    Loss { objective: usize },
    Epsilon,
    Psi,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Warning {
    /// An enclosure is right, but at some iteration wider than the tolerance. Every such one has this warning.
    TooWide { quantity: Quantity, width: f64, tolerance: f64, unpinned: Option<Unpinned> },
    /// The samples missed the front, so the estimate of Ψ is far below Ψ. The bounds on ε rest on that estimate.
    LowEstimate { estimate: f64, psi: Interval },
    /// The samples that stand in for the front missed it: the run beats them by this much.
    SamplesBeaten { by: f64 },
}

impl Warning {
    /// For the widest of `values`, if it is past the tolerance. A value that is missing has no bound.
    pub fn too_wide<'a>(
        quantity: Quantity,
        values: impl IntoIterator<Item = Option<&'a Real>>,
        tolerance: f64,
    ) -> Option<Self> {
        let enclosures = values.into_iter().filter(|value| !value.is_some_and(Real::converges));
        let width =
            enclosures.map(|value| value.map_or(f64::INFINITY, |value| tight(value).width())).fold(0.0, f64::max);
        (width > tolerance).then_some(Self::TooWide { quantity, width, tolerance, unpinned: None })
    }

    /// Names the minimiser that keeps Ψ too wide, if one does.
    pub fn caused_by(mut self, minimiser: Option<Unpinned>) -> Self {
        if let Self::TooWide { unpinned, .. } = &mut self {
            *unpinned = minimiser;
        }
        self
    }

    pub fn low_estimate(psi: &Real, estimate: f64, tolerance: f64) -> Option<Self> {
        let psi = tight(psi);
        (psi.lo() - estimate > tolerance.max(MISSED_SHARE * psi.lo())).then_some(Self::LowEstimate { estimate, psi })
    }
}

/// Three significant digits.
fn brief(value: f64) -> String {
    Real::from_f64(value).map_or_else(|| value.to_string(), |value| format!("{value:.3}"))
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::TooWide { quantity, width, tolerance, unpinned } => {
                let name = match quantity {
                    Quantity::Loss { objective } => format!("the loss of objective {}", objective + 1),
                    Quantity::Epsilon => "ε".to_owned(),
                    Quantity::Psi => "Ψ".to_owned(),
                };
                write!(f, "the enclosure of {name} is up to {width:.1e} wide, past the tolerance of {tolerance:e}: ")?;
                match unpinned {
                    Some(Unpinned { minimised, objective, values }) => {
                        let known = match values.width() {
                            width if width < values.abs().lo() / 10.0 => format!("within {width:.1e}"),
                            _ => format!("lie in {}", values.brief()),
                        };
                        let [minimised, objective] = [minimised + 1, objective + 1];
                        write!(f, "the minimiser of objective {minimised} could not be pinned down, ")?;
                        write!(f, "so the value of objective {objective} there is only known to {known}")
                    }
                    None => write!(f, "the work limit, a jump in a formula or the precision of doubles stopped it"),
                }
            }
            Self::LowEstimate { estimate, psi } => write!(
                f,
                "the samples missed the front: they estimate Ψ as {}, and it lies in {}. The bounds on ε use the estimate",
                brief(estimate),
                psi.brief()
            ),
            Self::SamplesBeaten { by } => write!(
                f,
                "the samples missed the front: the run beats them by {}, so the estimates of the loss, ε and Ψ say little",
                brief(by)
            ),
        }
    }
}
