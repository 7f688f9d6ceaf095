//! Products of rational powers of integers, such as 2^(−6/5) · 3^(−18/5). Equality is decided exactly.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::enclosure::rational_interval;
use super::{Enclosure, Fault, Interval, MAGNITUDE_LIMIT, Rational, rational};

/// A power that is rational is multiplied out when it has at most this many bits.
pub(super) const EXPANSION_LIMIT: u64 = 4096;

/// `coefficient · Π base^exponent`, not zero.
///
/// The bases are above 1 and pairwise coprime, and no exponent is zero. Such powers are multiplicatively
/// independent, so their product is 1 only when there are none: no factoring is needed.
#[derive(Debug, Clone)]
pub(super) struct Product {
    pub coefficient: Rational,
    pub factors: Vec<(BigInt, Rational)>,
}

impl Product {
    pub fn from_rational(coefficient: Rational) -> Self {
        Self { coefficient, factors: Vec::new() }
    }

    /// Multiplies by `base^exponent`, splitting bases at their common divisors to keep them coprime.
    fn insert(&mut self, base: BigInt, exponent: Rational) {
        if base.is_one() || exponent.is_zero() {
            return;
        }
        let shared = self.factors.iter().enumerate().find_map(|(index, (other, _))| {
            Some((index, rational::gcd(&base, other))).filter(|(_, common)| !common.is_one())
        });
        let Some((index, common)) = shared else { return self.factors.push((base, exponent)) };
        let (other, other_exponent) = self.factors.swap_remove(index);
        let mut common_exponent = Rational::zero();
        for (mut base, exponent) in [(base, exponent), (other, other_exponent)] {
            let mut times = 0;
            while !base.is_one() {
                let (quotient, rest) = base.div_rem(&common);
                if !rest.is_zero() {
                    break;
                }
                (base, times) = (quotient, times + 1);
            }
            common_exponent = rational::add(&common_exponent, &rational::mul(&exponent, &rational::integer(times)));
            self.insert(base, exponent);
        }
        self.insert(common, common_exponent);
    }

    /// Moves the powers that are rational, and short enough, into the coefficient.
    fn simplified(mut self) -> Self {
        let coefficient = &mut self.coefficient;
        self.factors.retain(|(base, exponent)| match rational_power(base, exponent) {
            Some(power) if rational::bits(coefficient) <= 4 * EXPANSION_LIMIT => {
                *coefficient = rational::mul(coefficient, &power);
                false
            }
            _ => true,
        });
        self
    }

    pub fn mul(mut self, other: &Self) -> Self {
        self.coefficient = rational::mul(&self.coefficient, &other.coefficient);
        for (base, exponent) in &other.factors {
            self.insert(base.clone(), exponent.clone());
        }
        self.simplified()
    }

    pub fn recip(&self) -> Self {
        let factors = self.factors.iter().map(|(base, exponent)| (base.clone(), -exponent)).collect();
        Self { coefficient: self.coefficient.recip(), factors }
    }

    /// The absolute value, with the coefficient turned into factors.
    fn factored(mut self) -> Self {
        let (top, bottom) = std::mem::replace(&mut self.coefficient, Rational::one()).into_raw();
        self.insert(top.abs(), Rational::one());
        self.insert(bottom, -Rational::one());
        self
    }

    /// A non-zero power of the absolute value.
    pub fn pow(self, power: &Rational) -> Result<Self, Fault> {
        let mut result = self.factored();
        for (_, exponent) in &mut result.factors {
            *exponent = rational::mul(exponent, power);
            if rational::bits(exponent) > MAGNITUDE_LIMIT {
                return Err(Fault::TooLarge);
            }
        }
        Ok(result.simplified())
    }

    pub fn equals(&self, other: &Self) -> bool {
        let quotient = other.recip().mul(self);
        quotient.coefficient.is_positive() && quotient.factored().factors.is_empty()
    }

    pub fn to_interval(&self) -> Interval {
        let powers = self.factors.iter().map(|(base, exponent)| {
            rational_interval(&rational::integer(base.clone()))
                .pow(rational_interval(exponent))
                .unwrap_or(Interval::NON_NEGATIVE)
        });
        powers.fold(rational_interval(&self.coefficient), |product, power| product * power)
    }

    pub fn enclose(&self, bits: u64) -> Option<Enclosure> {
        let powers = match &self.factors[..] {
            [(base, exponent)] if *exponent == rational::ratio(1, 2) => {
                let shift = (bits + 2).saturating_sub(base.bits() / 2);
                let lo = (base << (2 * shift)).sqrt();
                Enclosure { hi: &lo + 1u32, lo, exponent: -BigInt::from(shift) }
            }
            _ => self.logarithm(bits)?.0.exp(bits)?,
        };
        Some(self.with_coefficient(powers, bits))
    }

    fn with_coefficient(&self, powers: Enclosure, bits: u64) -> Enclosure {
        if self.coefficient.is_one() {
            return powers;
        }
        powers.mul(&Enclosure::from_rational(&self.coefficient, bits + 2), bits)
    }

    /// The logarithm of the factors to about 2^−bits, and the number of binary places that it has.
    fn logarithm(&self, bits: u64) -> Option<(Enclosure, u64)> {
        let sizes = self.factors.iter().map(|(_, power)| power.numer().bits().saturating_sub(power.denom().bits()));
        let places = (bits + sizes.max().unwrap_or(0) + 16).next_multiple_of(64);
        let mut sum = Enclosure::point(0, -BigInt::from(places));
        for (base, exponent) in &self.factors {
            sum.add_multiple(&*Enclosure::ln_fixed(base, places)?, exponent);
        }
        Some((sum, places))
    }

    /// `(x, k)` for a value of x · 10^k, where x is near the coefficient. It takes one exponential.
    pub fn enclose_in_tens(&self, bits: u64) -> Option<(Enclosure, BigInt)> {
        let (mut rest, places) = self.logarithm(bits)?;
        let ln10 = Enclosure::ln_fixed(&10.into(), places)?;
        let tens = &rest.lo / &ln10.lo;
        rest.add_multiple(&ln10, &rational::integer(-&tens));
        Some((self.with_coefficient(rest.exp(bits)?, bits), tens))
    }

    /// The logarithm of a positive product in doubles, which orders values far outside their range.
    pub fn logarithm_interval(&self) -> Option<Interval> {
        let term = |(base, exponent): &(BigInt, Rational)| {
            Some(rational_interval(&rational::integer(base.clone())).ln().ok()? * rational_interval(exponent))
        };
        let start = rational_interval(Some(&self.coefficient).filter(|value| value.is_positive())?).ln().ok()?;
        self.factors.iter().try_fold(start, |sum, factor| Some(sum + term(factor)?))
    }
}

/// `base^exponent`, if it is rational and within [`EXPANSION_LIMIT`].
fn rational_power(base: &BigInt, exponent: &Rational) -> Option<Rational> {
    let (power, degree) = (exponent.numer().magnitude().to_u32()?, exponent.denom().to_u32()?);
    if u64::from(degree) >= base.bits() || base.bits() * u64::from(power) > EXPANSION_LIMIT * u64::from(degree) {
        return None;
    }
    let root = base.nth_root(degree);
    let magnitude = (root.pow(degree) == *base).then(|| rational::integer(root.pow(power)))?;
    Some(if exponent.is_negative() { magnitude.recip() } else { magnitude })
}
