//! Writes a table file. No cell of this form needs quotes.

use itertools::Itertools;
use num_traits::Zero;

use crate::{Parameters, Rational, Row, Scheme, Shuffles};

/// The scheme as a table file, with the rate that it claims.
pub fn to_csv(scheme: &Scheme) -> String {
    claiming_csv(scheme.parameters(), scheme.shuffles(), scheme.claimed_rate(), scheme.rows())
}

/// Any rows as a table file. A probability of 0 is written `?`.
pub fn rows_to_csv(parameters: &Parameters, shuffles: Shuffles, rows: &[Row]) -> String {
    claiming_csv(parameters, shuffles, None, rows)
}

/// A settings line without its comment mark: `pircheck: K=3 L=2 q=2`.
pub fn settings_text(
    parameters: &Parameters,
    shuffles: Shuffles,
    rate: Option<&Rational>,
) -> String {
    let Parameters { messages, subpackets, field, .. } = parameters;
    let mut text = format!("pircheck: K={messages} L={subpackets} q={}", field.order());
    if shuffles != Shuffles::NONE {
        text += &format!(" shuffle={shuffles}");
    }
    if let Some(rate) = rate {
        text += &format!(" rate={rate}");
    }
    text
}

/// As [`rows_to_csv`], with a claimed rate.
pub fn claiming_csv(
    parameters: &Parameters,
    shuffles: Shuffles,
    rate: Option<&Rational>,
    rows: &[Row],
) -> String {
    let mut text = format!("# {}", settings_text(parameters, shuffles, rate));
    let headings = (1..=parameters.servers).map(|server| format!("server {server}")).join(",");
    text += &format!("\ndemand,side,probability,{headings}\n");
    for Row { pair, probability, queries, .. } in rows {
        let probability = if probability.is_zero() { "?".into() } else { probability.to_string() };
        let (side, queries) = (pair.side().iter().format(" "), queries.iter().format(","));
        text += &format!("{},{side},{probability},{queries}\n", pair.demand());
    }
    text
}
