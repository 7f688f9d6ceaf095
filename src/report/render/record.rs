//! The data of an answer. A real number is held with what is known of it, and is rounded only when it is printed.

use num_bigint::BigInt;

use crate::job::Comparison;
use crate::job::rank::upper_end;
use crate::number::{Rational, Real, Rounding, rational};
use crate::theory::{Equation, Hypothesis};

/// What an [`Answer`](crate::Answer) holds, in the shape of its JSON and with no number rounded.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Record {
    /// Nothing, which is `null` in JSON.
    Null,
    /// Nothing, and JSON leaves the key out.
    Absent,
    /// True or false.
    Flag(bool),
    /// Words, a name or a formula.
    Text(String),
    /// A whole number. Past 64 bits, JSON has it as a string of digits.
    Count(BigInt),
    /// A whole number that may be huge, which JSON always has as a string of digits.
    HugeCount(BigInt),
    /// The number of an objective: from 0 here, and from 1 in JSON.
    Objective(usize),
    /// A rational that is printed exactly.
    Fraction(Rational),
    /// A measured value. One that is only known to lie in a wide range is never printed as one number.
    Measured(Real),
    /// An upper bound, which is rounded up.
    AtMost(Real),
    /// A lower bound, which is rounded down.
    AtLeast(Real),
    /// A value that is printed as its two ends, `lo` and `hi`.
    Enclosure(Real),
    /// An estimate in doubles.
    Estimate(f64),
    /// Some factors or counts, from the least to the most, if there is a most. JSON has `lo` and `hi`.
    Range(Real, Option<Real>),
    /// Several records.
    List(Vec<Record>),
    /// Records by their keys.
    Fields(Vec<(&'static str, Record)>),
}

/// What can be a [`Record`] with no more said. A [`Real`] cannot: it has to be [`measured`], or be a bound.
pub(crate) trait Recorded {
    fn record(&self) -> Record;
}

/// A [`Record::Fields`], from `key: value` pairs whose values are [`Recorded`].
macro_rules! fields {
    ($($key:ident: $value:expr),* $(,)?) => {
        $crate::report::render::record::Record::Fields(vec![
            $((stringify!($key), $crate::report::render::record::Recorded::record(&$value))),*
        ])
    };
}
pub(crate) use fields;

macro_rules! recorded {
    ($($($kind:ty),+ => |$value:ident| $record:expr;)*) => {$($(
        impl Recorded for $kind {
            fn record(&self) -> Record {
                let $value = self;
                $record
            }
        }
    )+)*};
}

recorded! {
    Record => |record| record.clone();
    bool => |flag| Record::Flag(*flag);
    str, String => |text| Record::Text(text.to_owned());
    u32, u64, usize => |count| Record::Count((*count).into());
    BigInt => |count| Record::Count(count.clone());
    Rational => |value| Record::Fraction(value.clone());
    Hypothesis => |hypothesis| hypothesis.name().record();
    Equation => |equation| fields! { text: equation.text, latex: equation.latex };
    Comparison => |at| fields! {
        t: at.t, objective: at.objective.map(Record::Objective), value: measured(&at.value), bound: at_most(&at.bound),
        ratio: measured(&at.ratio()),
    };
}

impl<T: Recorded + ?Sized> Recorded for &T {
    fn record(&self) -> Record {
        T::record(self)
    }
}

impl<T: Recorded> Recorded for Option<T> {
    fn record(&self) -> Record {
        self.as_ref().map_or(Record::Null, T::record)
    }
}

impl<T: Recorded> Recorded for [T] {
    fn record(&self) -> Record {
        list(self)
    }
}

impl<T: Recorded> Recorded for Vec<T> {
    fn record(&self) -> Record {
        list(self)
    }
}

pub(crate) fn list(items: impl IntoIterator<Item: Recorded>) -> Record {
    Record::List(items.into_iter().map(|item| item.record()).collect())
}

pub(crate) fn measured<'a>(value: impl Into<Option<&'a Real>>) -> Record {
    value.into().cloned().map_or(Record::Null, Record::Measured)
}

pub(crate) fn at_most<'a>(bound: impl Into<Option<&'a Real>>) -> Record {
    bound.into().cloned().map_or(Record::Null, Record::AtMost)
}

pub(crate) fn at_least<'a>(bound: impl Into<Option<&'a Real>>) -> Record {
    bound.into().cloned().map_or(Record::Null, Record::AtLeast)
}

pub(crate) fn enclosure<'a>(value: impl Into<Option<&'a Real>>) -> Record {
    value.into().cloned().map_or(Record::Null, Record::Enclosure)
}

pub(crate) fn huge<'a>(count: impl Into<Option<&'a BigInt>>) -> Record {
    count.into().cloned().map_or(Record::Null, Record::HugeCount)
}

/// The value, or if it is null or an empty list no key at all.
pub(crate) fn if_any(value: impl Recorded) -> Record {
    match value.record() {
        Record::Null => Record::Absent,
        Record::List(items) if items.is_empty() => Record::Absent,
        record => record,
    }
}

/// The range of the quotients of these pairs. It has no upper end if a divisor may be 0, and is null if all are.
pub(crate) fn quotients<'a>(pairs: impl IntoIterator<Item = (&'a Real, &'a Real)>) -> Record {
    let (mut least, mut most, mut is_bounded) = (None::<Real>, None::<Real>, true);
    for (top, bottom) in pairs {
        let quotient = top.checked_div(bottom);
        is_bounded &= quotient.is_ok();
        if let Ok(quotient) = quotient.or_else(|_| top.checked_div(&upper_end(bottom))) {
            least = Some(least.map_or(quotient.clone(), |least| least.min(&quotient)));
            most = Some(most.map_or(quotient.clone(), |most| most.max(&quotient)));
        }
    }
    least.map_or(Record::Null, |least| Record::Range(least, most.filter(|_| is_bounded)))
}

/// One end of a [`Record::Range`]. Its whole part is in full below 10^4.
fn end(value: &Real, digits: usize, outward: Rounding) -> String {
    let whole_digits = Some(value.log10() + 1.001).filter(|digits| *digits < 5.0).map_or(0, |digits| digits as usize);
    let is_known = value.is_narrow() && (digits <= 3 || (value - Real::from(1)).is_narrow());
    value.decimal(digits.max(whole_digits), if is_known { Rounding::Nearest } else { outward })
}

impl Record {
    /// The fields of both.
    pub(crate) fn and(self, more: Self) -> Self {
        match (self, more) {
            (Self::Fields(first), Self::Fields(second)) => Self::Fields(first.into_iter().chain(second).collect()),
            (first, _) => first,
        }
    }

    /// What a table shows, with numbers to so many `digits`.
    pub(crate) fn cell(&self, digits: usize) -> String {
        match self {
            Self::Null | Self::Absent | Self::Fields(_) => "-".to_owned(),
            Self::Flag(flag) => if *flag { "yes" } else { "no" }.to_owned(),
            Self::Text(text) => text.clone(),
            Self::Count(count) | Self::HugeCount(count) => count.to_string(),
            Self::Objective(j) => (j + 1).to_string(),
            Self::Fraction(value) => rational::exact_text(value),
            Self::Measured(value) | Self::Enclosure(value) => format!("{value:.digits$}"),
            Self::AtMost(bound) => bound.decimal(digits, Rounding::Up),
            Self::AtLeast(bound) => bound.decimal(digits, Rounding::Down),
            Self::Estimate(value) => {
                Real::from_f64(*value).map_or("-".to_owned(), |value| format!("≈{value:.digits$}"))
            }
            Self::Range(least, most) => {
                let least = end(least, digits, Rounding::Down);
                match most.as_ref().map(|most| end(most, digits, Rounding::Up)) {
                    Some(most) if most == least => least,
                    // "1.7 to 1.8e16" would read as a narrow range.
                    Some(most) if most.contains('e') && !least.contains('e') => format!("{least} to as much as {most}"),
                    Some(most) => format!("{least} to {most}"),
                    None => format!("at least {least}"),
                }
            }
            Self::List(items) => items.iter().map(|item| item.cell(digits)).collect::<Vec<_>>().join(", "),
        }
    }

    /// [`Record::cell`] as a part of a sentence.
    pub(crate) fn words(&self, digits: usize) -> String {
        match self {
            Self::Measured(value) | Self::Enclosure(value) if !value.is_narrow() => {
                format!("between {} and {}", at_least(value).cell(digits), at_most(value).cell(digits))
            }
            Self::List(items) => super::grid::listed(&items.iter().map(|item| item.words(digits)).collect::<Vec<_>>()),
            _ => self.cell(digits),
        }
    }
}
