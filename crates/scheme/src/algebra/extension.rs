//! The arithmetic of GF(p^m), for m of 2 or more.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::modulus::{LARGEST_CONWAY_FIELD, Modulus};

pub struct Extension {
    pub modulus: Modulus,
    pub is_default: bool,
    /// In a small field, the powers of a primitive element twice over, and each element's logarithm.
    powers: Vec<u16>,
    logarithms: Vec<u16>,
}

/// Each is made once and kept, so that a `Field` can be copied. `None` stands for the default modulus.
type Known = BTreeMap<(u64, u32, Option<u64>), &'static Extension>;
static KNOWN: Mutex<Known> = Mutex::new(BTreeMap::new());

impl Extension {
    /// `rest` is that of an irreducible modulus, if it is not to be the default one.
    pub fn get(prime: u64, degree: u32, rest: Option<u64>) -> &'static Self {
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let default = *known
            .entry((prime, degree, None))
            .or_insert_with(|| Self::keep(Modulus::default_for(prime, degree), true));
        match rest.filter(|&rest| rest != default.modulus.rest) {
            None => default,
            Some(rest) => known
                .entry((prime, degree, Some(rest)))
                .or_insert_with(|| Self::keep(Modulus { prime, degree, rest }, false)),
        }
    }

    fn keep(modulus: Modulus, is_default: bool) -> &'static Self {
        let (order, mut powers, mut logarithms) = (modulus.order(), Vec::new(), Vec::new());
        let mut candidates = (modulus.prime..order).take_while(|_| order <= LARGEST_CONWAY_FIELD);
        if let Some(primitive) = candidates.find(|&element| modulus.is_primitive(element)) {
            logarithms.resize(order as usize, 0);
            let mut power = 1;
            for logarithm in 0..order - 1 {
                powers.push(power as u16);
                logarithms[power as usize] = logarithm as u16;
                power = modulus.multiply(power, primitive);
            }
            powers.extend_from_within(..);
        }
        Box::leak(Box::new(Self { modulus, is_default, powers, logarithms }))
    }

    pub fn multiply(&self, a: u64, b: u64) -> u64 {
        if a == 0 || b == 0 {
            return 0;
        }
        match (self.logarithms.get(a as usize), self.logarithms.get(b as usize)) {
            (Some(&a), Some(&b)) => self.powers[usize::from(a) + usize::from(b)].into(),
            _ => self.modulus.multiply(a, b),
        }
    }
}
