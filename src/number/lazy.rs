//! Numbers that are known by how they were made, and enclose themselves on demand.

use std::sync::{Mutex, PoisonError};

use super::{Enclosure, Interval};

/// How many enclosures a number keeps. That is one for each precision that a comparison tries.
const KEPT: usize = 8;

/// What an operation needs of the numbers that it is made from.
pub(super) trait Operand {
    /// The number of operations that made it, counting a shared one at each use.
    fn size(&self) -> u32;
    /// Whether the enclosures shrink to a point as the precision grows.
    fn converges(&self) -> bool;
    fn to_interval(&self) -> Interval;
    fn enclose(&self, bits: u64) -> Option<Enclosure>;
    /// True only of equal numbers.
    fn is_same(&self, other: &Self) -> bool;
}

/// How a number was made. Operands are known to lie in the operation's domain.
pub(super) enum Operation<N> {
    Add(N, N),
    Mul(N, N),
    Max(N, N),
    Recip(N),
    Power(N, u64),
    Exp(N),
    Ln(N),
    Sin(N),
    Cos(N),
    Atan(N),
    Pi,
    /// Somewhere from the first to the second; no precision tells more.
    Between(N, N),
    /// Enclosed by a function of the precision.
    Custom(Box<dyn Fn(u64) -> Option<Enclosure> + Send + Sync>),
    /// Made afresh whenever it is needed, and not kept.
    Remade(Box<dyn Fn() -> Option<N> + Send + Sync>),
}

pub(super) struct Lazy<N> {
    pub operation: Operation<N>,
    pub converges: bool,
    pub size: u32,
    /// The latest enclosures and their precisions. Each is reused only at that very precision, so that no
    /// result depends on what was asked before.
    latest: Mutex<Vec<(u64, Enclosure)>>,
}

impl<N: Operand> Lazy<N> {
    pub fn new(operation: Operation<N>) -> Self {
        use Operation::*;
        let operands = match &operation {
            Add(a, b) | Mul(a, b) | Max(a, b) | Between(a, b) => [Some(a), Some(b)],
            Recip(a) | Power(a, _) | Exp(a) | Ln(a) | Sin(a) | Cos(a) | Atan(a) => [Some(a), None],
            Pi | Custom(_) | Remade(_) => [None, None],
        };
        let converges = !matches!(operation, Between(..)) && operands.iter().flatten().all(|a| a.converges());
        let size = operands.iter().flatten().fold(1, |size, a| a.size().saturating_add(size));
        Self { operation, converges, size, latest: Mutex::default() }
    }

    pub fn to_interval(&self) -> Interval {
        use Operation::*;
        match &self.operation {
            Add(a, b) => a.to_interval() + b.to_interval(),
            Mul(a, b) => a.to_interval() * b.to_interval(),
            Max(a, b) => a.to_interval().max(b.to_interval()),
            Recip(a) => Interval::ONE / a.to_interval(),
            Power(a, exponent) => a.to_interval().powi(*exponent),
            Exp(a) => a.to_interval().exp(),
            Ln(a) if a.to_interval().lo().is_normal() && a.to_interval().hi().is_finite() => {
                a.to_interval().ln().unwrap_or(Interval::ALL)
            }
            Sin(a) => a.to_interval().sin(),
            Cos(a) => a.to_interval().cos(),
            Atan(a) => a.to_interval().atan(),
            Pi => Interval::PI,
            Between(a, b) => a.to_interval().hull(b.to_interval()),
            Ln(_) | Custom(_) | Remade(_) => {
                self.enclose(64).map_or(Interval::ALL, |enclosure| enclosure.to_interval())
            }
        }
    }

    pub fn enclose(&self, bits: u64) -> Option<Enclosure> {
        use Operation::*;
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = latest().iter().find(|(known_bits, _)| *known_bits == bits) {
            return Some(known.clone());
        }
        let enclosure = match &self.operation {
            Add(a, b) => a.enclose(bits)?.add(&enclose_beside(b, a, bits)?, bits),
            Mul(a, b) => a.enclose(bits)?.mul(&b.enclose(bits)?, bits),
            Max(a, b) => a.enclose(bits)?.max(&b.enclose(bits)?, bits),
            Recip(a) => a.enclose(bits)?.recip(bits)?,
            Power(a, exponent) => a.enclose(bits)?.powi(*exponent, bits),
            Exp(a) => a.enclose(bits)?.exp(bits)?,
            Ln(a) => a.enclose(bits)?.ln(bits)?,
            Sin(a) => a.enclose(bits)?.sin(bits)?,
            Cos(a) => a.enclose(bits)?.cos(bits)?,
            Atan(a) => a.enclose(bits)?.atan(bits)?,
            Pi => Enclosure::pi(bits)?,
            Between(a, b) => a.enclose(bits)?.hull(&b.enclose(bits)?, bits),
            Custom(enclose) => enclose(bits)?,
            Remade(make) => make()?.enclose(bits)?,
        };
        let mut latest = latest();
        latest.truncate(KEPT - 1);
        latest.reserve_exact(1);
        latest.insert(0, (bits, enclosure.clone()));
        Some(enclosure)
    }

    /// Whether both were made in the same way from equal numbers, which proves them equal.
    pub fn is_same(&self, other: &Self) -> bool {
        use Operation::*;
        match (&self.operation, &other.operation) {
            _ if self.size != other.size || self.size > 20_000 => false,
            (Add(a, b), Add(c, d)) | (Mul(a, b), Mul(c, d)) | (Max(a, b), Max(c, d)) => {
                if a.is_same(c) {
                    b.is_same(d)
                } else {
                    a.is_same(d) && b.is_same(c)
                }
            }
            (Power(a, p), Power(b, q)) => p == q && a.is_same(b),
            (Recip(a), Recip(b)) | (Exp(a), Exp(b)) | (Ln(a), Ln(b)) => a.is_same(b),
            (Sin(a), Sin(b)) | (Cos(a), Cos(b)) | (Atan(a), Atan(b)) => a.is_same(b),
            (Pi, Pi) => true,
            _ => false,
        }
    }
}

/// Encloses `term` for a sum with `other`. Its doubles are enough if it lies below the last bit of the sum,
/// as δ does in Ψ + δ.
fn enclose_beside<N: Operand>(term: &N, other: &N, bits: u64) -> Option<Enclosure> {
    let in_doubles = term.to_interval();
    if in_doubles.abs().hi() < libm::ldexp(other.to_interval().abs().lo(), -(bits.min(4000) as i32) - 8) {
        return Some(Enclosure::from_f64(in_doubles.lo()).hull(&Enclosure::from_f64(in_doubles.hi()), 64));
    }
    term.enclose(bits)
}
