//! Fits an axis to its data and chooses its ticks. Only IEEE arithmetic and the `libm` crate are used, so the result
//! is the same on every platform.

use super::label::SUPERSCRIPTS;
use super::{Axis, Label, Scale};

/// On an axis that shows zero, as shares of its length: where zero stands, the break, and where the other values begin.
pub(super) const ZERO_AT: f64 = 0.04;
pub(super) const BREAK_AT: f64 = 0.095;
const VALUES_FROM: f64 = 0.14;
/// Coordinates are held within ± this, so that their differences are finite.
const LARGEST: f64 = 1e300;
/// The room left beyond the data, as a share of their extent.
const PADDING: f64 = 0.04;

/// A labelled place, as a share of the axis's length.
#[derive(Debug)]
pub(super) struct Tick {
    pub at: f64,
    pub label: Label,
}

/// An axis with its range settled.
#[derive(Debug)]
pub(super) struct Ruler {
    pub scale: Scale,
    /// The coordinates at the two edges of the frame.
    pub low: f64,
    pub high: f64,
    pub shows_zero: bool,
    pub ticks: Vec<Tick>,
    pub minor_ticks: Vec<f64>,
    /// The least finite coordinate that is shown: `low`, unless zero takes the foot of the axis.
    least: f64,
}

/// What an axis has to show.
pub(super) struct Extent {
    least: f64,
    greatest: f64,
    has_zero: bool,
}

impl Extent {
    pub(super) const EMPTY: Self = Self { least: LARGEST, greatest: -LARGEST, has_zero: false };

    pub(super) fn include(&mut self, value: f64) {
        if value < self.least {
            if value == f64::NEG_INFINITY {
                self.has_zero = true;
            } else {
                self.least = value.max(-LARGEST);
            }
        }
        if value > self.greatest && value != f64::INFINITY {
            self.greatest = value.min(LARGEST);
        }
    }

    /// A range around the data. On a log axis it holds two powers of ten.
    fn padded(&self, scale: Scale) -> (f64, f64) {
        let (mut low, mut high) = if self.least <= self.greatest { (self.least, self.greatest) } else { (0.0, 1.0) };
        if scale == Scale::Log && high.floor() - low.ceil() < 1.0 {
            (low, high) = (low.floor(), high.ceil());
        }
        if !is_wide(low, high) {
            let least_margin = if scale == Scale::Log || low.abs() < 1e-280 { 1.0 } else { 0.0 };
            let margin = (low.abs() * if scale == Scale::Log { 1e-3 } else { 0.1 }).max(least_margin);
            (low, high) = (low - margin, high + margin);
        }
        (low - PADDING * (high - low), high + PADDING * (high - low))
    }
}

/// Whether doubles can tell enough places apart between the two.
fn is_wide(low: f64, high: f64) -> bool {
    high - low > (1e-12 * low.abs().max(high.abs())).max(1e-290)
}

impl Ruler {
    /// Takes the closest round ticks whose labels fit; `share` is the part of the axis that a label needs.
    pub(super) fn fit(axis: &Axis, extent: &Extent, share: impl Fn(&Label) -> f64) -> Self {
        let given = axis.range.filter(|&(low, high)| -LARGEST <= low && high <= LARGEST && is_wide(low, high));
        let (least, high) = given.unwrap_or_else(|| extent.padded(axis.scale));
        let shows_zero = extent.has_zero && axis.scale == Scale::Log;
        let low = if shows_zero { least - (high - least) * VALUES_FROM / (1.0 - VALUES_FROM) } else { least };
        let mut ruler = Self { scale: axis.scale, low, high, least, shows_zero, ticks: vec![], minor_ticks: vec![] };
        if high.floor() - least.ceil() >= 1.0 && axis.scale == Scale::Log {
            let step = ruler.choose_ticks((least, high), 1.0, |value| (value.get(), power_label(value)), share);
            ruler.minor_ticks = ruler.minor_log_ticks(step);
        } else if axis.scale == Scale::Log {
            let decade = least.floor();
            let range = (libm::exp10(least - decade), libm::exp10(high - decade));
            let tick = |value: Decimal| {
                let exponent = value.exponent.saturating_add(decade as i64);
                (decade + libm::log10(value.get()), Label::from(Decimal { exponent, ..value }.text()))
            };
            ruler.choose_ticks(range, 0.0, tick, share);
        } else {
            let least_step = if axis.whole { 1.0 } else { 0.0 };
            ruler.choose_ticks((least, high), least_step, |value| (value.get(), Label::from(value.text())), share);
        }
        if shows_zero {
            ruler.ticks.insert(0, Tick { at: ZERO_AT, label: "0".into() });
        }
        if axis.bare {
            (ruler.ticks, ruler.minor_ticks) = Default::default();
        }
        if axis.reversed && axis.scale == Scale::Linear {
            (ruler.low, ruler.high, ruler.least) = (high, low, f64::NEG_INFINITY);
            ruler.ticks.reverse();
            ruler.ticks.iter_mut().for_each(|tick| tick.at = 1.0 - tick.at);
        }
        ruler
    }

    /// The share of the axis at which a coordinate lies: outside 0 to 1 if it is out of range, NaN if it has no place.
    pub(super) fn place(&self, value: f64) -> f64 {
        if !value.is_finite() {
            return if self.shows_zero && value == f64::NEG_INFINITY { ZERO_AT } else { f64::NAN };
        }
        // A value below the range must leave the frame, or it could be taken for zero.
        let origin = if value < self.least { self.least } else { self.low };
        ((value - origin) / (self.high - self.low)).clamp(-1e9, 1e9)
    }

    /// Sets ticks at the multiples in `range` of a step of 1, 2 or 5 times a power of ten, and returns the step.
    fn choose_ticks(
        &mut self,
        (low, high): (f64, f64),
        least_step: f64,
        tick: impl Fn(Decimal) -> (f64, Label),
        share: impl Fn(&Label) -> f64,
    ) -> f64 {
        let finest = ((high - low) / 10.0).max(least_step).max(1e-15 * high.abs());
        let first = libm::log10(finest).floor() as i64;
        let steps = (first..first + 3).flat_map(|exponent| [1, 2, 5].map(|digits| Decimal { digits, exponent }));
        let mut chosen = finest;
        for step in steps.filter(|step| step.get() >= finest) {
            let multiples = (low / step.get() - 1e-9).ceil() as i64..=(high / step.get() + 1e-9).floor() as i64;
            let ticks = multiples.map(|multiple| tick(Decimal { digits: multiple * step.digits, ..step }));
            let mut ticks: Vec<_> =
                ticks.map(|(at, label)| Tick { at: self.place(at.clamp(self.least, self.high)), label }).collect();
            let fit = |ticks: &[Tick]| {
                ticks.windows(2).all(|two| two[1].at - two[0].at >= (share(&two[0].label) + share(&two[1].label)) / 2.0)
            };
            if ticks.len() < 2 && self.ticks.len() >= 2 {
                // One tick gives no scale: keep the outermost two of the closer set if they fit.
                self.ticks.drain(1..self.ticks.len() - 1);
                if fit(&self.ticks) {
                    break;
                }
                ticks = self.ticks.drain(..1).collect();
            }
            (self.ticks, chosen) = (ticks, step.get());
            if fit(&self.ticks) {
                break;
            }
        }
        chosen
    }

    /// Ticks at 2 to 9 times each power of ten, or at the unlabelled powers, where there is room for them.
    fn minor_log_ticks(&self, step: f64) -> Vec<f64> {
        let decades = self.high - self.least;
        if decades > 40.0 {
            return Vec::new();
        }
        let multiples = if decades <= 6.0 && step == 1.0 { 1..10 } else { 1..2 };
        let powers = (0..=decades as i32 + 1).map(|above| self.least.floor() + f64::from(above));
        let values = powers.flat_map(|power| multiples.clone().map(move |times| power + libm::log10(f64::from(times))));
        let places = values.filter(|value| (self.least..=self.high).contains(value)).map(|value| self.place(value));
        places.filter(|&at| self.ticks.iter().all(|tick| tick.at != at)).collect()
    }
}

/// digits × 10^exponent, so that a tick's text has no rounding error.
#[derive(Clone, Copy)]
struct Decimal {
    digits: i64,
    exponent: i64,
}

impl Decimal {
    fn get(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }

    /// "0.25", "−3000" or "2.5×10⁻⁷".
    fn text(self) -> String {
        if self.digits == 0 {
            return "0".to_owned();
        }
        let sign = if self.digits < 0 { "−" } else { "" };
        let digits = self.digits.unsigned_abs().to_string();
        let order = self.exponent.saturating_add(digits.len() as i64 - 1);
        if (-4..6).contains(&order) {
            return format!("{sign}{}", self.get().abs());
        }
        let power: String = order.to_string().chars().map(superscript).collect();
        match digits.trim_end_matches('0').split_at(1) {
            ("1", "") => format!("{sign}10{power}"),
            (first, "") => format!("{sign}{first}×10{power}"),
            (first, rest) => format!("{sign}{first}.{rest}×10{power}"),
        }
    }
}

fn superscript(c: char) -> char {
    SUPERSCRIPTS[c.to_digit(10).unwrap_or(10) as usize]
}

fn power_label(exponent: Decimal) -> Label {
    Label::markup(&format!("10^{{{}}}", exponent.text()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ruler(axis: Axis, values: &[f64]) -> Ruler {
        let mut extent = Extent::EMPTY;
        values.iter().for_each(|&value| extent.include(value));
        Ruler::fit(&axis, &extent, |_| 0.15)
    }

    fn labels(axis: Axis, values: &[f64]) -> String {
        ruler(axis, values).ticks.iter().map(|tick| tick.label.to_string()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_exact() {
        assert_eq!(labels(Axis::linear(""), &[0.0, 0.7]), "0 0.2 0.4 0.6");
        assert_eq!(labels(Axis::linear("").range(-1.0, 1.0), &[]), "−1 −0.5 0 0.5 1");
        assert_eq!(labels(Axis::linear(""), &[1e-7, 2e-7]), "10⁻⁷ 1.2×10⁻⁷ 1.4×10⁻⁷ 1.6×10⁻⁷ 1.8×10⁻⁷ 2×10⁻⁷");
        assert_eq!(labels(Axis::log(""), &[0.0, 2.2]), "10^0 10^1 10^2");
        assert_eq!(labels(Axis::log(""), &[-400.0, -1.0, f64::NEG_INFINITY]), "0 10^−400 10^−300 10^−200 10^−100 10^0");
        assert!(labels(Axis::log(""), &[-1e14, 0.0]).starts_with("10^−10¹⁴ 10^−8×10¹³"));
        assert_eq!(labels(Axis::log("").range(1.29, 1.7), &[]), "20 30 40 50");
    }

    #[test]
    fn an_axis_can_be_reversed_or_bare() {
        let axis = Axis { reversed: true, ..Axis::linear("").whole().range(0.0, 4.0) };
        let reversed = ruler(axis.clone(), &[]);
        assert_eq!([1.0, -4.0, 8.0].map(|value| reversed.place(value)), [0.75, 2.0, -1.0]);
        assert_eq!((reversed.ticks[1].at, reversed.ticks[1].label.to_string()), (0.25, "3".to_owned()));
        assert_eq!(labels(Axis { bare: true, ..axis }, &[]), "");
    }

    #[test]
    fn only_zero_stands_on_the_zero_row() {
        let ruler = ruler(Axis::log("").range(-10.0, 0.0), &[f64::NEG_INFINITY]);
        assert_eq!(ruler.place(f64::NEG_INFINITY), ZERO_AT);
        assert!(ruler.place(-10.0) > BREAK_AT && ruler.place(-11.0) < 0.0);
    }

    #[test]
    fn any_two_values_get_a_place_and_ticks() {
        let values = [0.0, 1.0, 1.0 + 1e-15, 1.0 + 1e-11, -0.3, 5e-324, 1e-285, -400.0, -1e14, 1e17, 1e299, -1e299];
        for (a, b) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
            for axis in [Axis::linear(""), Axis::log(""), Axis::log("").range(f64::NAN, 1.0)] {
                let ruler = ruler(axis, &[a, b, f64::NAN, f64::INFINITY]);
                assert!([a, b].iter().all(|&value| (0.0..=1.0).contains(&ruler.place(value))), "{a} {b} {ruler:?}");
                assert!((2..=11).contains(&ruler.ticks.len()), "{a} {b} {ruler:?}");
            }
        }
    }
}
