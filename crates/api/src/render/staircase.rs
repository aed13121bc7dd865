//! R* along one of N, K and M, at as few values as draw it right at every whole value.

use itertools::Itertools;
use num_traits::ToPrimitive;
use pircheck_scheme::bounds;

/// A change in rate that is under a tenth of a pixel in any figure.
const INVISIBLE: f64 = 1e-6;
/// With two servers or more, further blocks of M+1 messages change R* by less than 2^-64.
const MAX_BLOCKS: u32 = 64;

/// R* at each of `sizes`, which are [N, K, M] in order along `axis`, and at its steps between them.
pub fn corners(sizes: &[[u32; 3]], axis: usize) -> Vec<(u32, f64)> {
    let Some(&first) = sizes.first() else { return Vec::new() };
    let corner_at = |value| {
        let mut size = first;
        size[axis] = value;
        (value, drawn_r_star(size))
    };
    let mut pending =
        sizes.iter().rev().map(|size| size[axis]).dedup().map(corner_at).collect_vec();
    let mut corners = Vec::from_iter(pending.pop());
    while let (Some(&from), Some(&to)) = (corners.last(), pending.last()) {
        // R* is monotone in each parameter, so it has no step between two values at which it is level.
        if from.0.abs_diff(to.0) <= 1 || (to.1 - from.1).abs() < INVISIBLE {
            corners.extend(pending.pop());
        } else {
            pending.push(corner_at(from.0.midpoint(to.0)));
        }
    }
    corners
}

/// The exact value can have millions of digits, which a float would drop anyway.
fn drawn_r_star([servers, messages, held]: [u32; 3]) -> f64 {
    let messages = match servers {
        ..=1 => messages,
        _ => messages.min(held.saturating_add(1).saturating_mul(MAX_BLOCKS)),
    };
    bounds::r_star(servers, messages, held).to_f64().unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_widest_ranges_take_few_corners() {
        for (ends, axis) in [
            ([[2, 1_000_000, 0], [10_000, 1_000_000, 0]], 0),
            ([[2, 3, 2], [2, 1_000_000, 2]], 1),
            ([[1, 1, 0], [1, 1_000_000, 0]], 1),
            ([[1, 1_000_000, 0], [1, 1_000_000, 999_999]], 2),
        ] {
            assert!(corners(&ends, axis).len() < 20_000, "{ends:?}");
        }
    }
}
