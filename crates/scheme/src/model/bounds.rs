//! Published capacities and bounds. They are compared with measured rates, never used for one.

use num_bigint::BigInt;
use num_traits::One;

use crate::Rational;

/// C(N, K) = 1 / (1 + 1/N + ... + 1/N^(K-1)), the capacity without side information
/// (Sun and Jafar). A count of 0 is read as 1.
pub fn capacity(servers: u32, messages: u32) -> Rational {
    let messages = messages.max(1);
    if servers <= 1 {
        return Rational::new(BigInt::one(), messages.into());
    }
    let top = BigInt::from(servers).pow(messages - 1);
    // The denominator is 1 modulo N, so the fraction is in lowest terms.
    let bottom = (&top * servers - 1) / (servers - 1);
    Rational::new_raw(top, bottom)
}

/// R* = C(N, ceil(K / (M+1))), which Li and Gastpar claimed to be an upper bound.
pub fn r_star(servers: u32, messages: u32, side_information: u32) -> Rational {
    capacity(servers, messages.div_ceil(side_information.saturating_add(1)))
}

/// C(N, K-M), the capacity when S must stay private too (Chen, Wang and Jafar).
pub fn private_side_capacity(servers: u32, messages: u32, side_information: u32) -> Rational {
    capacity(servers, messages.saturating_sub(side_information))
}
