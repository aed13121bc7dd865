//! Counts for estimates. They stick at the largest value, which is past every limit.

use std::num::Saturating;

use num_integer::Integer;

/// A count that saturates.
pub type Count = Saturating<u128>;

/// Stands for any count of 2^128 - 1 or more.
pub const HUGE: Count = Saturating(u128::MAX);

/// `n` as a count.
pub fn count(n: impl TryInto<u128>) -> Count {
    n.try_into().map_or(HUGE, Saturating)
}

/// `base` to the power `exponent`.
pub fn power(base: u32, exponent: u32) -> Count {
    count(base).pow(exponent)
}

/// The number of `k`-subsets of `n` things.
pub fn choose(n: u32, k: u32) -> Count {
    if k > n {
        return count(0);
    }
    let mut ways = 1u128;
    for i in 0..k.min(n - k) {
        let divisor = u128::from(i + 1);
        let common = ways.gcd(&divisor);
        match (ways / common).checked_mul(u128::from(n - i) / (divisor / common)) {
            Some(next) => ways = next,
            None => return HUGE,
        }
    }
    count(ways)
}

/// The ways to put groups of identical things into `places` places, one thing a place.
pub fn placements(places: u32, groups: impl IntoIterator<Item = u32>) -> Count {
    let mut free = places;
    groups.into_iter().fold(count(1), |ways, size| {
        let here = choose(free, size);
        free = free.saturating_sub(size);
        ways * here
    })
}

/// A large count, to two digits.
pub fn approximately(count: u128) -> String {
    if count < 1_000_000 { count.to_string() } else { format!("{:.1e}", count as f64) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::binomial;

    #[test]
    fn choose_is_exact_until_it_saturates() {
        for n in [0, 1, 7, 64, 131, 132, 200] {
            for k in 0..=n + 1 {
                assert_eq!(choose(n, k), count(binomial(n, k)), "{n} choose {k}");
            }
        }
        assert_eq!(choose(200, 100), HUGE);
    }
}
