//! Exactly uniform draws, by rejection.

use std::io;

use num_bigint::BigUint;

/// Where the user's private choices come from.
#[derive(Debug)]
pub struct Randomness {
    /// The state of a SplitMix64 generator, or nothing for the operating system's randomness.
    seeded: Option<u64>,
}

impl Randomness {
    /// The operating system's randomness. On `wasm32-unknown-unknown`, which has none, every draw fails.
    pub fn system() -> Self {
        Self { seeded: None }
    }

    /// A repeatable stream for tests and demonstrations. It gives **no privacy**.
    pub fn seeded(seed: u64) -> Self {
        Self { seeded: Some(seed) }
    }

    fn word(&mut self) -> io::Result<u64> {
        let Some(state) = &mut self.seeded else { return system_word() };
        *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Ok(mixed ^ (mixed >> 31))
    }

    /// A uniform number from 0 to `bound - 1`.
    pub(super) fn below(&mut self, bound: &BigUint) -> io::Result<BigUint> {
        let words = bound.bits().div_ceil(64);
        loop {
            let mut draw = BigUint::ZERO;
            for _ in 0..words {
                draw = (draw << 64u32) + self.word()?;
            }
            draw >>= words * 64 - bound.bits();
            if draw < *bound {
                return Ok(draw);
            }
        }
    }

    /// Fisher and Yates's uniform permutation.
    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) -> io::Result<()> {
        for last in (1..items.len()).rev() {
            items.swap(last, self.index_below(last + 1)?);
        }
        Ok(())
    }

    pub(super) fn index_below(&mut self, bound: usize) -> io::Result<usize> {
        let draw = self.below(&bound.into())?;
        Ok(draw.iter_u64_digits().next().unwrap_or(0) as usize)
    }
}

fn system_word() -> io::Result<u64> {
    #[cfg(all(target_family = "wasm", target_os = "unknown"))]
    return Err(io::Error::new(io::ErrorKind::Unsupported, "there is no system randomness here"));
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    return Ok(getrandom::u64()?);
}
