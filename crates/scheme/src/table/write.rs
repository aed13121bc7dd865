//! Writes a table file. No cell of this form needs quotes.

use itertools::Itertools;
use num_traits::Zero;

use crate::{Parameters, Row, Scheme, Shuffles};

/// The scheme as a table file.
pub fn to_csv(scheme: &Scheme) -> String {
    rows_to_csv(scheme.parameters(), scheme.shuffles(), scheme.rows())
}

/// Any rows as a table file. A probability of 0 is written `?`.
pub fn rows_to_csv(parameters: &Parameters, shuffles: Shuffles, rows: &[Row]) -> String {
    let Parameters { servers, messages, subpackets, field, .. } = parameters;
    let mut text = format!("# pircheck: K={messages} L={subpackets} q={}", field.order());
    if shuffles != Shuffles::NONE {
        text += &format!(" shuffle={shuffles}");
    }
    let headings = (1..=*servers).map(|server| format!("server {server}")).join(",");
    text += &format!("\ndemand,side,probability,{headings}\n");
    for Row { pair, probability, queries, .. } in rows {
        let probability = if probability.is_zero() { "?".into() } else { probability.to_string() };
        let (side, queries) = (pair.side().iter().format(" "), queries.iter().format(","));
        text += &format!("{},{side},{probability},{queries}\n", pair.demand());
    }
    text
}
