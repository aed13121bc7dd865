//! What is optimised, and the prices that prove a bound.

use num_traits::One;
use pircheck_scheme::internal::{Cost, Count, HUGE, choose, count, require, steps};
use pircheck_scheme::table::Table;
use pircheck_scheme::{Error, Field, Limits, Parameters, Query, Rational, Shuffles};
use pircheck_verify::internal::Question;
use pircheck_verify::{Options, Secret};

use crate::subspace::{MAX_COORDINATES, subspace_count};

/// The search over outcomes recurses once for each server.
const MAX_SERVERS: u32 = 100;

/// The schemes to choose among.
#[derive(Clone, Debug)]
pub enum Candidates {
    /// Any probabilities for the open rows of a table.
    Rows(Box<Table>),
    /// Every GF(2)-linear scheme whose queries have at most `sums` sums.
    Class { parameters: Parameters, sums: u32 },
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub candidates: Candidates,
    pub question: Question,
    /// The largest P(v | secret) / P(v | other secret) allowed.
    pub max_ratio: Rational,
}

/// A view that some servers may have, and a price on its probability under each of some secrets.
#[derive(Clone, Debug)]
pub struct Condition {
    pub servers: Vec<u32>,
    pub queries: Vec<Query>,
    pub prices: Vec<(Secret, Rational)>,
}

impl Problem {
    pub fn new(
        candidates: Candidates,
        max_ratio: &Rational,
        options: &Options,
    ) -> Result<Self, Error> {
        require(*max_ratio >= Rational::one(), || {
            format!("--max-ratio is e^epsilon, so it must be at least 1, not {max_ratio}")
        })?;
        let question = match &candidates {
            Candidates::Rows(table) => {
                Question::new(table.parameters(), table.shuffles(), options)?
            }
            Candidates::Class { parameters, sums } => {
                parameters.validate()?;
                require(*sums >= 1, || "--sums must be at least 1".into())?;
                require(parameters.field == Field::BINARY && options.colluding == 1, || {
                    "the search over all schemes is for q = 2 and no collusion; for other cases, \
                     give a table of rows"
                        .into()
                })?;
                Question::new(parameters, Shuffles::ALL, options)?
            }
        };
        Ok(Self { candidates, question, max_ratio: max_ratio.clone() })
    }

    /// The options with which a candidate is verified.
    pub fn options(&self, limits: &Limits) -> Options {
        let mut options = Options::default();
        (options.privacy, options.colluding) = (self.question.privacy, self.question.colluding);
        options.limits = *limits;
        options
    }
}

/// Refuses a class whose queries, or whose outcomes up to symmetry, are too many to list.
pub fn check_class_size(parameters: &Parameters, sums: u32, limits: &Limits) -> Result<(), Error> {
    let Parameters { servers, messages, side_information, subpackets, .. } = *parameters;
    let coordinates = |messages: u32| messages.saturating_mul(subpackets);
    let queries = subspace_count(coordinates(messages), sums);
    let unknown_parts = subspace_count(coordinates(messages - side_information), sums);

    let factorial = |n: u32| (1..=n.min(40)).map(count).product::<Count>();
    let symmetries = factorial(messages - side_information - 1)
        * factorial(subpackets).pow(messages - side_information);
    let others = u32::try_from((unknown_parts + count(servers) - count(2)).0).unwrap_or(u32::MAX);
    let outcomes = (unknown_parts / symmetries + count(1)) * choose(others, servers - 1);

    let cost =
        Cost { work: queries * count(6000) + outcomes * count(200), memory: queries * count(400) };
    let job = format!("this class, of {} possible queries,", about(queries));
    cost.within(limits, &job)?;
    match coordinates(messages) <= MAX_COORDINATES && servers <= MAX_SERVERS {
        true => Ok(()),
        false => Err(Error::TooLarge(format!(
            "{job} is past the fixed limits of K * L <= {MAX_COORDINATES} and N <= {MAX_SERVERS}"
        ))),
    }
}

fn about(size: Count) -> String {
    let steps = steps(size.0);
    if size == HUGE { format!("more than {steps}") } else { steps }
}
