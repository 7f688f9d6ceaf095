//! The exponential's inner loop, in fixed point on machine words, with no allocation between steps.

use num_bigint::{BigInt, BigUint};

/// `exp(r)` for `0 ≤ r < 0.7`, in units of `2^−places`: a lower bound, and how much it may lack.
///
/// The series is summed at `r / 2^s` and squared `s` times, always rounding down. Each of its `N` terms
/// lacks less than 2 units, and so does its tail. A squaring multiplies what is lacking by twice the
/// value and adds a unit, and the values multiply to less than 2.02: in all below `2^s (8N + 16)` units.
pub(super) fn exp_fixed(r: &BigInt, places: u64) -> (BigInt, u64) {
    let halvings = places.isqrt();
    // A number is `words` words of fraction, least first, and one of integer part.
    let words = (places + halvings).div_ceil(64) as usize;
    let spare = 64 * words as u64 - places;
    let mut r = (r.magnitude() << (spare - halvings)).to_u64_digits();
    r.resize(words + 1, 0);
    // With a length that is known when it is compiled, the loops unroll. These serve up to about 60 digits.
    let terms = match words {
        2 => replace_by_exp(&mut r[..3], &mut [0; 12], halvings),
        3 => replace_by_exp(&mut r[..4], &mut [0; 16], halvings),
        4 => replace_by_exp(&mut r[..5], &mut [0; 20], halvings),
        _ => replace_by_exp(&mut r, &mut vec![0; 4 * (words + 1)], halvings),
    };
    let sum = BigUint::new(r.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect());
    ((sum >> spare).into(), 8 * terms + 17)
}

/// Replaces `r` by `exp(r · 2^halvings)`, and gives the number of terms. `scratch` is four numbers of zeros.
#[inline(always)]
fn replace_by_exp(r: &mut [u64], scratch: &mut [u64], halvings: u64) -> u64 {
    let words = r.len() - 1;
    let (term, rest) = scratch.split_at_mut(r.len());
    let (sum, product) = rest.split_at_mut(r.len());
    let mut terms = 1;
    term.copy_from_slice(r);
    sum[words] = 1;
    while term.iter().any(|&word| word != 0) {
        add(sum, term);
        terms += 1;
        multiply(term, r, product);
        term.copy_from_slice(&product[words..=2 * words]);
        divide(term, terms);
    }
    for _ in 0..halvings {
        multiply(sum, sum, product);
        sum.copy_from_slice(&product[words..=2 * words]);
    }
    r.copy_from_slice(sum);
    terms
}

#[inline(always)]
fn add(sum: &mut [u64], term: &[u64]) {
    let mut carry = 0;
    for (word, &other) in sum.iter_mut().zip(term) {
        let total = u128::from(*word) + u128::from(other) + carry;
        (*word, carry) = (total as u64, total >> 64);
    }
}

#[inline(always)]
fn multiply(a: &[u64], b: &[u64], product: &mut [u64]) {
    product.fill(0);
    for (place, &factor) in a.iter().enumerate() {
        if factor == 0 {
            continue;
        }
        let mut carry = 0;
        for (word, &other) in product[place..].iter_mut().zip(b) {
            let total = u128::from(factor) * u128::from(other) + u128::from(*word) + carry;
            (*word, carry) = (total as u64, total >> 64);
        }
        product[place + b.len()] = carry as u64;
    }
}

/// Rounds down.
#[inline(always)]
fn divide(number: &mut [u64], divisor: u64) {
    let mut rest = 0;
    for word in number.iter_mut().rev().skip_while(|word| **word == 0) {
        let part = u128::from(rest) << 64 | u128::from(*word);
        *word = (part / u128::from(divisor)) as u64;
        rest = (part as u64).wrapping_sub(word.wrapping_mul(divisor));
    }
}
