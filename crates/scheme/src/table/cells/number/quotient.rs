//! A fraction that is reduced only at the end, and never grows past the limit.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use pircheck_internal::fraction;

use super::too_many_digits;
use crate::Rational;
use crate::table::fault::{Parsed, refuse_if};

/// Room for the longest digits with the largest exponent.
const MAX_BITS: u64 = 133_000;

pub struct Quotient {
    top: BigInt,
    bottom: BigInt,
}

impl Quotient {
    fn new(top: BigInt, bottom: BigInt) -> Parsed<Self> {
        refuse_if(bottom.is_zero(), "the denominator is zero; write a fraction like 1/4")?;
        if top.bits().max(bottom.bits()) > MAX_BITS {
            return Err(too_many_digits());
        }
        Ok(Self { top, bottom })
    }

    pub fn whole(value: impl Into<BigInt>) -> Self {
        Self { top: value.into(), bottom: BigInt::one() }
    }

    /// `digits` times 10 to the `exponent`.
    pub fn decimal(digits: BigInt, exponent: i32) -> Self {
        let scale = || BigInt::from(10).pow(exponent.unsigned_abs());
        match exponent {
            0 => Self::whole(digits),
            1.. => Self::whole(digits * scale()),
            _ => Self { top: digits, bottom: scale() },
        }
    }

    pub fn negated(self) -> Self {
        Self { top: -self.top, ..self }
    }

    pub fn plus(self, other: Self) -> Parsed<Self> {
        Self::new(self.top * &other.bottom + other.top * &self.bottom, self.bottom * other.bottom)
    }

    pub fn times(self, other: Self) -> Parsed<Self> {
        Self::new(self.top * other.top, self.bottom * other.bottom)
    }

    pub fn over(self, other: Self) -> Parsed<Self> {
        Self::new(self.top * other.bottom, self.bottom * other.top)
    }

    pub fn power(self, exponent: i32) -> Parsed<Self> {
        let size = exponent.unsigned_abs();
        let least_bits = self.top.bits().max(self.bottom.bits()) - 1;
        if least_bits * u64::from(size) > MAX_BITS {
            return Err(too_many_digits());
        }
        let (top, bottom) = (self.top.pow(size), self.bottom.pow(size));
        if exponent < 0 { Self::new(bottom, top) } else { Self::new(top, bottom) }
    }

    pub fn reduced(self) -> Rational {
        if self.bottom.is_one() {
            return Rational::from_integer(self.top);
        }
        let is_negative = self.top.is_negative() != self.bottom.is_negative();
        let size = fraction(self.top.into_parts().1, self.bottom.into_parts().1);
        if is_negative { -size } else { size }
    }
}

impl From<&Rational> for Quotient {
    fn from(value: &Rational) -> Self {
        Self { top: value.numer().clone(), bottom: value.denom().clone() }
    }
}
