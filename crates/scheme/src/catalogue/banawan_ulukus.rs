//! After Banawan and Ulukus (arXiv 1702.01739): D demands at once, where D is at least half of K.

use itertools::Itertools;
use num_traits::One;
use pircheck_internal::{choose, count, fraction};

use super::{Design, Extras, Family, NO_EXTRAS, Subpackets, field_from};
use crate::{Demand, Pair, Query, Rational, Row, ShuffleSet, StripeShuffle, Sum, Term, require};

pub static FAMILY: Family = Family {
    name: "banawan-ulukus",
    source: "after Banawan and Ulukus (arXiv 1702.01739)",
    admits: "N >= 2, K >= 2, K/2 <= D <= K (default the least), M = 0, L = N^2, q >= K",
    rate: "1 / (1 + (K-D)/(D N))",
    summary: "One symbol of every message, then D parities for each other server. The parities' \
              coefficients go with the messages' own numbers, so every demand is listed.",
    complete: |design, request| {
        let (messages, demands) = (design.messages, design.demands);
        require(design.side_information == 0, || "needs M = 0".into())?;
        require((messages.div_ceil(2)..=messages).contains(&demands), || {
            format!("needs K/2 <= D <= K, but K = {messages} and D = {demands}")
        })?;
        let field = field_from(request, messages, "for K different coefficients")?;
        Ok((Subpackets(design.servers, 2).only(request, "L = N^2")?.0, field))
    },
    published_rate: |design| {
        let wanted = u64::from(design.demands) * u64::from(design.servers);
        fraction(wanted, wanted + u64::from(design.messages - design.demands))
    },
    size: |design| {
        let terms = count(design.servers).pow(2) * count(design.demands + 3);
        (choose(design.messages, design.demands), terms * count(design.messages))
    },
    rows: |design| {
        let demands = (1..=design.messages).combinations(design.demands as usize);
        let rows = demands.map(|wanted| row(design, wanted)).collect();
        Ok((ShuffleSet::default().with_stripes(StripeShuffle::Subpackets), rows))
    },
    extras: Extras { takes: &["D"], has_long_rate: false, ..NO_EXTRAS },
};

fn row(design: &Design, wanted: Vec<u32>) -> Row {
    let (field, servers) = (design.field, design.servers);
    let mut fresh = servers;
    let query = |server: u32| {
        let single = |message| Sum::new([Term::new(message, server)], field);
        let mut sums = (1..=design.messages).map(single).collect_vec();
        for other in (1..=servers).filter(|&other| other != server) {
            fresh += 1;
            sums.extend((0..design.demands).map(|degree| {
                let term = |message: u32| Term {
                    message,
                    subpacket: if wanted.contains(&message) { fresh } else { other },
                    coefficient: design.power(message, degree),
                };
                Sum::new((1..=design.messages).map(term), field)
            }));
        }
        Query::new(sums)
    };
    let queries = (1..=servers).map(query).collect();
    Row::new(Pair::wanting(Demand::of_messages(wanted), []), Rational::one(), queries)
}
