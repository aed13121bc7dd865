//! `plain-rationals N K M [--broken]`: adds up every outcome of the paper's scheme with
//! `BigRational` in a hash map, and says whether it is private. `--broken` makes I uniform.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};
use num_rational::BigRational;
use rayon::prelude::*;

fn whole(value: usize) -> BigRational {
    BigRational::from_integer(value.into())
}

fn choose(n: usize, k: usize) -> usize {
    (0..k).fold(1, |ways, i| ways * (n - i) / (i + 1))
}

/// P(Q = v | W = `demand`) for every v.
fn distribution(
    [servers, messages, held]: [usize; 3],
    law: &[BigRational],
    demand: usize,
) -> HashMap<Vec<u8>, BigRational> {
    let mut table = HashMap::<Vec<u8>, BigRational>::new();
    let mut add = |query: &[u8], probability: &BigRational| match table.get_mut(query) {
        Some(sum) => *sum += probability,
        None => drop(table.insert(query.to_vec(), probability.clone())),
    };
    for side in (0..messages).filter(|&m| m != demand).combinations(held) {
        let rest = (0..messages).filter(|m| *m != demand && !side.contains(m)).collect_vec();
        for (blocks, of_blocks) in law.iter().enumerate() {
            let in_a = rest.len().min(blocks * (held + 1));
            let in_b1 = blocks * (held + 1) - in_a;
            let supports =
                choose(messages - 1, held) * choose(rest.len(), in_a) * choose(held, in_b1);
            let probability =
                of_blocks / whole(supports * (servers - 1).pow((in_a + held) as u32) * servers);
            for (a, b1) in
                iproduct!(rest.iter().combinations(in_a), side.iter().combinations(in_b1))
            {
                for picks in (0..in_a + held).map(|_| 1..servers as u8).multi_cartesian_product() {
                    let mut query = vec![0; messages];
                    a.iter()
                        .copied()
                        .chain(&side)
                        .zip(picks)
                        .for_each(|(&m, pick)| query[m] = pick);
                    for subpacket in 1..servers as u8 {
                        query[demand] = subpacket;
                        add(&query, &probability);
                    }
                    query[demand] = 0;
                    side.iter().filter(|m| !b1.contains(m)).for_each(|&m| query[m] = 0);
                    add(&query, &probability);
                }
            }
        }
    }
    table
}

fn main() {
    let words = std::env::args().skip(1).collect_vec();
    let Some(size) = words.iter().filter_map(|word| word.parse().ok()).collect_array() else {
        return eprintln!("usage: plain-rationals N K M [--broken]");
    };
    let [servers, messages, held]: [usize; 3] = size;
    let broken = words.iter().any(|word| word == "--broken");
    let mut law = vec![whole(1)];
    for k in 1..messages.div_ceil(held + 1) {
        let step = whole(servers - 1) * (whole(messages) / whole(held + 1) - whole(k)) / whole(k);
        law.push(if broken { whole(1) } else { &law[k - 1] * step });
    }
    let total: BigRational = law.iter().sum();
    law.iter_mut().for_each(|probability| *probability /= &total);
    let tables: Vec<_> =
        (0..messages).into_par_iter().map(|w| distribution(size, &law, w)).collect();
    println!("{{\"private\": {}}}", tables.iter().all_equal());
}
