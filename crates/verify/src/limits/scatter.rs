//! Numbers that look random, and are the same in every run.

/// The SplitMix64 mixer. It only picks where to look, for a witness or a sample of the work.
pub fn scatter(seed: u64, index: u64) -> u64 {
    let mut value = (seed << 32 ^ index).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
