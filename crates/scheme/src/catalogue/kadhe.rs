//! After Kadhe et al.: treat the block sums of partition-and-code as g messages, and fetch the
//! demand's block with a scheme that has no side information.

use pircheck_internal::{HUGE, count};

use super::partition_and_code::Partition;
use super::{Extras, Family, NO_EXTRAS, Subpackets, block_count, sun_jafar, tian};
use crate::{Parameters, ShuffleSet, StripeShuffle};

pub static FAMILY: Family = Family {
    name: "kadhe",
    source: "after Kadhe et al. (arXiv 1709.00112)",
    admits: "N >= 2, K >= 2, 0 <= M <= K-1, L = N^g (default) or N-1",
    rate: "R* = C(N,g)",
    summary: "Block sums as super-messages, fetched by sun-jafar (L = N^g) or tian (L = N-1). \
              At L = N^g it is a variant of the same rate: each message's sub-packets are \
              permuted on their own, not block by block.",
    complete: |parameters, request| {
        let subpackets = match request.subpackets {
            Some(asked) if asked == parameters.servers - 1 => Subpackets(asked, 1),
            _ => Subpackets(parameters.servers, block_count(parameters)),
        };
        subpackets.only(request, "L = N^g or L = N-1")
    },
    published_rate: |design| design.r_star(),
    size: |parameters| {
        let partitions = Partition::count(parameters);
        if !uses_tian(parameters) {
            return (partitions, sun_jafar::row_size(parameters, block_count(parameters)));
        }
        let terms = count(parameters.servers) * count(parameters.messages);
        // Listing the partitions to count their rows must itself be quick.
        if (partitions * count(parameters.messages)).0 > 1 << 26 {
            return (HUGE, terms);
        }
        (Partition::all(parameters).map(|p| tian::row_count(parameters, &p)).sum(), terms)
    },
    rows: |parameters| {
        let partitions = Partition::all(parameters);
        if uses_tian(parameters) {
            let rows = partitions.flat_map(|partition| tian::rows(parameters, &partition));
            return Ok((ShuffleSet::MESSAGES, rows.collect()));
        }
        let rows = partitions.map(|partition| sun_jafar::row(parameters, &partition));
        Ok((ShuffleSet::MESSAGES.with_stripes(StripeShuffle::Subpackets), rows.collect()))
    },
    extras: Extras { uses_side_information: true, ..NO_EXTRAS },
};

fn uses_tian(parameters: &Parameters) -> bool {
    parameters.subpackets == parameters.servers - 1
}
