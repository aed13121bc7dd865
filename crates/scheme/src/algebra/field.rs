//! The finite field GF(q).

use num_integer::Roots;

use crate::Error;

/// GF(q) for a prime power q below 2^64.
///
/// Coefficients are integers modulo the prime. They lie in the prime subfield, and rank does not
/// change under a field extension, so arithmetic modulo the prime decides everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    order: u64,
    characteristic: u64,
}

impl Field {
    /// GF(2).
    pub const BINARY: Self = Self { order: 2, characteristic: 2 };

    /// The field with `order` elements, if there is one.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless `order` is a prime power.
    pub fn new(order: u64) -> Result<Self, Error> {
        let prime_root = |degree| {
            let root = order.nth_root(degree);
            let exact = root.checked_pow(degree) == Some(order);
            (exact && primal_check::miller_rabin(root)).then_some(root)
        };
        let characteristic = (1..64).find_map(prime_root).ok_or_else(|| {
            Error::invalid(format!(
                "q = {order} is not a prime power, so there is no such field; \
                 use 2, 3, 4, 5, 7, 8, 9, ..."
            ))
        })?;
        Ok(Self { order, characteristic })
    }

    /// q.
    pub fn order(self) -> u64 {
        self.order
    }

    /// The prime that q is a power of.
    pub fn characteristic(self) -> u64 {
        self.characteristic
    }

    /// Whether q is itself prime, so that every element is an integer.
    pub fn is_prime(self) -> bool {
        self.order == self.characteristic
    }

    /// The smallest prime field with at least `least` elements.
    pub fn prime_from(least: u32) -> Self {
        let mut prime = u64::from(least);
        while !primal_check::miller_rabin(prime) {
            prime += 1;
        }
        Self { order: prime, characteristic: prime }
    }

    /// a + b, for two residues.
    pub fn add(self, a: u64, b: u64) -> u64 {
        let gap = self.characteristic - b;
        if a >= gap { a - gap } else { a + b }
    }

    /// -a.
    pub fn negate(self, a: u64) -> u64 {
        if a == 0 { 0 } else { self.characteristic - a }
    }

    /// a · b.
    pub fn multiply(self, a: u64, b: u64) -> u64 {
        match (a, b) {
            (1, other) | (other, 1) => other,
            _ if (a | b) >> 32 == 0 => a * b % self.characteristic,
            _ => (u128::from(a) * u128::from(b) % u128::from(self.characteristic)) as u64,
        }
    }

    /// `base` to the power `exponent`.
    pub fn power(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut result = 1;
        while exponent > 0 && base != 1 {
            if exponent & 1 == 1 {
                result = self.multiply(result, base);
            }
            base = self.multiply(base, base);
            exponent >>= 1;
        }
        result
    }

    /// 1 / a, for a residue other than 0.
    pub fn invert(self, a: u64) -> u64 {
        self.power(a, self.characteristic - 2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_prime_powers_are_fields() {
        let orders: Vec<u64> = (0..33).filter(|&q| Field::new(q).is_ok()).collect();
        assert_eq!(orders, [2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19, 23, 25, 27, 29, 31, 32]);
        assert_eq!(Field::new(1 << 63).unwrap().characteristic(), 2);
        assert!(Field::new(u64::MAX).is_err());
        assert!(Field::new(3_215_031_751).is_err(), "a strong pseudoprime");
    }

    #[test]
    fn arithmetic_holds_at_the_largest_prime() {
        let field = Field::new(u64::MAX - 58).unwrap();
        for a in [1, 2, 12345, u64::MAX - 59] {
            assert_eq!(field.multiply(a, field.invert(a)), 1);
            assert_eq!(field.add(a, field.negate(a)), 0);
        }
    }
}
