//! GF(q), by schoolbook arithmetic. An element is the number whose digits in base p are the
//! coefficients of a polynomial.

/// The polynomials over GF(prime), modulo one of them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Field {
    prime: u128,
    /// From the constant up, without the leading 1. It is empty if only GF(prime) is in use.
    modulus: Vec<u64>,
}

impl Field {
    /// With the same prime and modulus as the scheme's field.
    pub fn of(field: pircheck_scheme::Field) -> Self {
        let mut modulus = field.modulus().unwrap_or_default();
        modulus.pop();
        Self { prime: field.characteristic().into(), modulus }
    }

    /// The number of elements.
    pub fn size(&self) -> u64 {
        self.prime.pow(self.modulus.len().max(1) as u32) as u64
    }

    fn digits(&self, element: u64) -> impl DoubleEndedIterator<Item = u128> {
        let places = 0..self.modulus.len().max(1) as u32;
        places.map(move |place| u128::from(element) / self.prime.pow(place) % self.prime)
    }

    fn element(&self, digits: impl Iterator<Item = u128>) -> u64 {
        digits
            .zip(0..)
            .map(|(digit, place)| digit % self.prime * self.prime.pow(place))
            .sum::<u128>() as u64
    }

    /// a + b.
    pub fn add(&self, a: u64, b: u64) -> u64 {
        self.element(self.digits(a).zip(self.digits(b)).map(|(a, b)| a + b))
    }

    /// -a.
    pub fn negate(&self, a: u64) -> u64 {
        self.element(self.digits(a).map(|digit| self.prime - digit))
    }

    /// a · b, by Horner's rule in the digits of b.
    pub fn multiply(&self, a: u64, b: u64) -> u64 {
        let scaled = |factor| self.element(self.digits(a).map(|digit| digit * factor));
        self.digits(b)
            .rev()
            .fold(0, |product, digit| self.add(self.times_x(product), scaled(digit)))
    }

    /// The digits move up, and x^m is minus the rest of the modulus.
    fn times_x(&self, a: u64) -> u64 {
        let minus_highest = self.prime - self.digits(a).next_back().unwrap_or(0);
        let moved = [0].into_iter().chain(self.digits(a)).zip(&self.modulus);
        self.element(moved.map(|(digit, &rest)| digit + minus_highest * u128::from(rest)))
    }

    /// 1 / a, which is a^(q-2).
    pub fn invert(&self, a: u64) -> u64 {
        let (mut result, mut square, mut exponent) = (1, a, self.size() - 2);
        while exponent > 0 {
            if exponent % 2 == 1 {
                result = self.multiply(result, square);
            }
            (square, exponent) = (self.multiply(square, square), exponent / 2);
        }
        result
    }
}
