//! What is optimised, and the prices that prove a bound.

use std::borrow::Cow;

use getset::Getters;
use num_traits::One;
use pircheck_internal::{Count, HUGE, approximately, choose, compare, count};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::parts::SecrecyPart;
use pircheck_scheme::table::Table;
use pircheck_scheme::{
    Budget, Error, Parameters, Phrase, Query, Question, Rational, Row, Setting, ShuffleSet,
    Shuffles,
};
use pircheck_verify::{Secret, SecretValue};

use crate::gates;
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

/// The schemes to choose among, and the privacy that the best must have.
///
/// ```
/// use pircheck_optimize::Optimization;
/// use pircheck_scheme::table::{Settings, Table};
/// use pircheck_scheme::{Budget, Question};
///
/// let text = "# pircheck: K=2 L=1 shuffle=servers+messages\nW,p,DB1,DB2\n1,?,a,0\n1,?,b,a+b\n";
/// let table = Table::read("open.csv", text.as_bytes(), &Settings::default())?;
/// let optimum = Optimization::of_rows(table, &Question::default())?.solve(&Budget::default())?;
/// assert_eq!(optimum.probabilities[0].to_string(), "1/2");
/// # Ok::<(), pircheck_scheme::Error>(())
/// ```
#[derive(Clone, Debug, Getters)]
pub struct Optimization {
    pub(crate) candidates: Candidates,
    /// What is asked of them.
    #[getset(get = "pub")]
    pub(crate) question: Question,
    /// The largest P(v | secret) / P(v | other secret) allowed, unless the question has a budget of guessing and none of the ratio.
    #[getset(get = "pub")]
    pub(crate) max_ratio: Rational,
}

/// The prices that prove a bound.
#[derive(Default)]
pub struct Dual {
    pub conditions: Vec<Condition>,
    /// That of the budget on what the user learns of the database.
    pub database_price: Rational,
}

/// A view that some servers may have, and a price on its probability under each of some secrets.
#[derive(Clone, Debug)]
pub struct Condition {
    pub servers: Vec<u32>,
    pub queries: Vec<Query>,
    pub prices: Vec<(SecretValue, Rational)>,
}

/// Queries that must be as likely under each of some secrets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The servers that see them.
    pub servers: Vec<u32>,
    /// One query for each of those servers.
    pub queries: Vec<Query>,
    /// Each secret, and P(queries | secret) as a factor on the probability of each row, by index.
    pub cases: Vec<(Secret, Vec<(usize, Rational)>)>,
    /// The secrets of those, in full.
    pub values: Vec<SecretValue>,
}

impl Optimization {
    /// The probabilities for the open rows of `table` that make it private at the highest rate.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if the question does not suit the table.
    pub fn of_rows(table: Table, question: &Question) -> Result<Self, Error> {
        let question = question.or(table.question());
        question.validate(table.parameters())?;
        gates::admit_rows(&table, &question)?;
        let candidates = Candidates::Rows(table.into());
        Self::new(candidates, question)
    }

    /// The best of all GF(2)-linear schemes of this size with at most `sums` sums in an answer.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] or [`Error::BadOption`] if there is no such class, or it cannot be searched.
    pub fn of_class(parameters: Parameters, sums: u32, question: &Question) -> Result<Self, Error> {
        parameters.validate()?;
        if sums == 0 {
            return Err(Error::BadOption(Phrase::about("sums").then(" must be at least 1")));
        }
        gates::admit_class(&parameters, question)?;
        let candidates = Candidates::Class { parameters, sums };
        Self::new(candidates, question.clone())
    }

    fn new(candidates: Candidates, question: Question) -> Result<Self, Error> {
        let max_ratio = question.budget().max_ratio.cloned();
        let problem = Self { candidates, question, max_ratio: Rational::one() };
        max_ratio.iter().try_fold(problem, Self::with_max_ratio)
    }

    /// The largest likelihood ratio allowed, if any is too large.
    pub fn ratio_limit(&self) -> Option<&Rational> {
        let budget = self.question.budget();
        (budget.max_ratio.is_some() || budget.max_guessing.is_none()).then_some(&self.max_ratio)
    }

    /// Whether only a private scheme will do.
    pub fn needs_privacy(&self) -> bool {
        self.ratio_limit()
            .into_iter()
            .chain(self.question.budget().max_guessing)
            .any(Rational::is_one)
    }

    /// Allows a likelihood ratio up to `max_ratio`. The default, 1, is perfect privacy.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if it is under 1.
    pub fn with_max_ratio(self, max_ratio: &Rational) -> Result<Self, Error> {
        let refuse = |rule: &str| Err(Error::BadOption(Phrase::about("max-ratio").then(rule)));
        if compare(max_ratio, &Rational::one()).is_lt() {
            return refuse(&format!(" is e^epsilon, so it must be at least 1, not {max_ratio}"));
        }
        match self.question.parts().privacy {
            SecrecyPart::Individual if !max_ratio.is_one() => {
                refuse(" must be 1 for individual privacy")
            }
            SecrecyPart::Demand
            | SecrecyPart::DemandAndSide
            | SecrecyPart::Individual
            | SecrecyPart::Local
            | SecrecyPart::Sets => {
                // Beside no other budget it stays out of the question, so that the best scheme's table keeps its format.
                let stated = self.question.budget().is_set().then(|| max_ratio.clone());
                Ok(Self {
                    max_ratio: max_ratio.clone(),
                    question: self.question.with_max_ratio(stated),
                    ..self
                })
            }
        }
    }

    /// The table, if its rows are the candidates.
    pub fn table(&self) -> Option<&Table> {
        match &self.candidates {
            Candidates::Rows(table) => Some(table),
            Candidates::Class { .. } => None,
        }
    }

    /// The most sums in an answer, if all schemes of a size are the candidates.
    pub fn sums(&self) -> Option<u32> {
        match self.candidates {
            Candidates::Rows(_) => None,
            Candidates::Class { sums, .. } => Some(sums),
        }
    }

    /// The candidates' size.
    pub fn parameters(&self) -> &Parameters {
        match &self.candidates {
            Candidates::Rows(table) => table.parameters(),
            Candidates::Class { parameters, .. } => parameters,
        }
    }

    /// The candidates' setting, their shuffles, and rows with the cases that they have.
    pub(crate) fn frame(&self) -> (Setting, ShuffleSet, Cow<'_, [Row]>) {
        match &self.candidates {
            Candidates::Rows(table) => {
                (table.setting().clone(), table.shuffle_set(), table.rows().into())
            }
            Candidates::Class { parameters, .. } => {
                let row = Row::new(parameters.first_pair(), Rational::one(), Vec::new());
                (Setting::new(*parameters), Shuffles::ALL.into(), vec![row].into())
            }
        }
    }
}

/// Refuses a class whose queries, or whose outcomes up to symmetry, are too many to list.
pub fn check_class_size(parameters: &Parameters, sums: u32, budget: &Budget) -> Result<(), Error> {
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
    let or_more = if queries == HUGE { "more than " } else { "" };
    let job = format!("this class, of {or_more}{} possible queries,", approximately(queries.0));
    cost.within(budget, &job)?;
    if coordinates(messages) > MAX_COORDINATES || servers > MAX_SERVERS {
        let limits = format!("K * L <= {MAX_COORDINATES} and N <= {MAX_SERVERS}");
        return Err(Error::TooLarge(format!("{job} is past the fixed limits of {limits}")));
    }
    Ok(())
}
