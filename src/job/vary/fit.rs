//! Straight lines through points, by least squares. A fit describes the points, and proves nothing.

/// How a positive quantity y depends on x.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Law {
    /// y is proportional to x^slope.
    Power,
    /// ln(1 / y) is proportional to x^slope.
    Exponential,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Fit {
    pub law: Law,
    pub slope: f64,
    /// The number of points that it goes by.
    pub points: usize,
}

/// The slope of the nearest line, and the share of the variance of y that it leaves.
fn line(points: &[(f64, f64)]) -> Option<(f64, f64)> {
    let mean = |term: &dyn Fn(&(f64, f64)) -> f64| points.iter().map(term).sum::<f64>() / points.len() as f64;
    let (x0, y0) = (mean(&|(x, _)| *x), mean(&|(_, y)| *y));
    let (xx, yy) = (mean(&|(x, _)| (x - x0) * (x - x0)), mean(&|(_, y)| (y - y0) * (y - y0)));
    let xy = mean(&|(x, y)| (x - x0) * (y - y0));
    let has_two_places = points.iter().any(|(x, _)| *x != points[0].0);
    (has_two_places && (xy / xx).is_finite()).then(|| (xy / xx, 1.0 - xy * xy / (xx * yy)))
}

impl Fit {
    /// From the decimal logarithms of x and y. Points that have none are left out.
    ///
    /// It is a power, unless y falls by over `STEEP` decades for each decade of x, and the other law fits better.
    pub fn of(points: impl Iterator<Item = (f64, f64)>) -> Option<Self> {
        const STEEP: f64 = 4.0;
        let points: Vec<_> = points.filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        let below_one: Vec<_> = points.iter().filter(|(_, y)| *y < 0.0).map(|(x, y)| (*x, libm::log10(-y))).collect();
        let power = line(&points);
        let is_better = |&(_, left): &(f64, f64)| {
            power.is_none_or(|(slope, power_left)| slope < -STEEP && (left < power_left || below_one.len() == 2))
        };
        match line(&below_one).filter(is_better) {
            Some((slope, _)) => Some(Self { law: Law::Exponential, slope, points: below_one.len() }),
            None => power.map(|(slope, _)| Self { law: Law::Power, slope, points: points.len() }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_law_is_found_with_its_slope() {
        let fit = |y: fn(f64) -> f64| {
            let fit = Fit::of([2.0, 3.0, 4.0, 6.0].into_iter().map(|x| (x, y(x))))?;
            Some((fit.law, (fit.slope * 1e6).round() / 1e6, fit.points))
        };
        assert_eq!(fit(|x| 1.0 - 0.9 * x), Some((Law::Power, -0.9, 4)));
        assert_eq!(fit(|x| 1.0 - 6.0 * x), Some((Law::Power, -6.0, 4)));
        assert_eq!(fit(|x| -3.0 * libm::exp10(x / 2.0)), Some((Law::Exponential, 0.5, 4)));
        assert_eq!(fit(|x| if x < 5.0 { -2.0 } else { f64::NEG_INFINITY }), Some((Law::Power, 0.0, 3)));
        assert_eq!(fit(|x| if x < 3.0 { -2.0 } else { f64::NAN }), None);
    }
}
