//! What is asked of a scheme.

use std::str::FromStr;

use derive_more::Display;
use derive_setters::Setters;
use itertools::Itertools;
use num_traits::{One, Signed};
use pircheck_internal::{abbreviated, compare, total};

use crate::parts::{BudgetParts, DownloadPart, QuestionParts, SecrecyPart};
use crate::{Error, Parameters, Phrase, Rational, Setting, require};

/// What the servers must not learn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display)]
#[display(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Secrecy {
    /// W.
    #[default]
    Demand,
    /// The pair (W, S).
    DemandAndSide,
    /// For each message on its own, whether it is demanded.
    Individual,
    /// W, among the messages that the server stores.
    Local,
    /// W, among the demands that [`Question::hiding`] lists for the server.
    Sets,
}

impl Secrecy {
    /// Every choice.
    pub const ALL: &[Self] =
        &[Self::Demand, Self::DemandAndSide, Self::Individual, Self::Local, Self::Sets];
}

impl FromStr for Secrecy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = Self::ALL.iter().find(|privacy| privacy.to_string().eq_ignore_ascii_case(text));
        named.copied().ok_or_else(|| {
            Error::invalid(
                "privacy must be `demand`, `demand-and-side`, `individual`, `local` or `sets`",
            )
        })
    }
}

/// What a query costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[display(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Download {
    /// Its rank.
    Rank,
    /// One symbol for each sum sent.
    Sums,
}

/// What is asked of a scheme. The default hides W from each server alone, and all of them answer.
///
/// A part that is left unset gives way to what the scheme's own table asks.
///
/// ```
/// use pircheck_scheme::{Secrecy, Question};
///
/// let question = Question::default().with_colluding(2);
/// assert_eq!((question.privacy(), question.colluding()), (Secrecy::Demand, 2));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Setters)]
#[setters(prefix = "with_", into)]
pub struct Question {
    /// The secret.
    pub(crate) privacy: Option<Secrecy>,
    /// Any T servers may compare their queries.
    pub(crate) colluding: Option<u32>,
    /// These sets of servers may compare their queries too.
    pub(crate) coalitions: Option<Vec<Vec<u32>>>,
    /// Any U servers may send nothing.
    pub(crate) silent: Option<u32>,
    /// Any B servers may send false answers.
    pub(crate) lying: Option<u32>,
    /// What a query costs.
    pub(crate) download: Option<Download>,
    /// Whether the user must learn nothing but the demand.
    pub(crate) database_privacy: Option<bool>,
    /// No X servers may learn anything from what they store.
    pub(crate) secure: Option<u32>,
    /// The leak is allowed up to this worst ratio.
    pub(crate) max_ratio: Option<Rational>,
    /// The leak is allowed up to this guessing factor.
    pub(crate) max_guessing: Option<Rational>,
    /// The user may learn this much beyond the demand, in expectation and over L.
    pub(crate) max_database_leak: Option<Rational>,
    /// Whether to measure the costs other than the download.
    pub(crate) costs: Option<bool>,
    /// A weight for each server's guessing factor. They add up to 1.
    pub(crate) trust: Option<Vec<Rational>>,
    /// Privacy is decided against these servers together, and no others.
    pub(crate) observer: Option<Vec<u32>>,
    #[setters(skip)]
    pub(crate) hides: Option<Vec<Option<Vec<u32>>>>,
}

impl Question {
    /// The secret.
    pub fn privacy(&self) -> Secrecy {
        self.privacy.unwrap_or_default()
    }

    /// Each server must not tell apart the demands of its set, or all if it has none. This sets the
    /// secret to [`Secrecy::Sets`].
    #[must_use]
    pub fn hiding(self, mut sets: Vec<Option<Vec<u32>>>) -> Self {
        sets.iter_mut().flatten().for_each(|demands| demands.sort_unstable());
        Self { privacy: Some(Secrecy::Sets), hides: Some(sets), ..self }
    }

    /// Those sets, if they are the secret.
    pub fn hides(&self) -> Option<&[Option<Vec<u32>>]> {
        self.hides.as_deref().filter(|_| self.privacy() == Secrecy::Sets)
    }

    /// The question with this secret, and nothing else set.
    #[must_use]
    pub fn secret_alone(&self) -> Self {
        Self { privacy: Some(self.privacy()), hides: self.hides.clone(), ..Self::default() }
    }

    /// T.
    pub fn colluding(&self) -> u32 {
        self.colluding.unwrap_or(1)
    }

    /// The coalitions that are named.
    pub fn coalitions(&self) -> &[Vec<u32>] {
        self.coalitions.as_deref().unwrap_or_default()
    }

    /// U.
    pub fn silent(&self) -> u32 {
        self.silent.unwrap_or(0)
    }

    /// B.
    pub fn lying(&self) -> u32 {
        self.lying.unwrap_or(0)
    }

    /// The servers that the user must be able to do without: U + 2B.
    pub fn erasures(&self) -> u32 {
        self.silent().saturating_add(self.lying().saturating_mul(2))
    }

    /// What a query costs. Papers with random coefficients count sums, and the others rank.
    pub fn download(&self, setting: &Setting) -> Download {
        self.download_with(setting.letters())
    }

    pub(crate) fn download_with(&self, letters: &crate::Letters) -> Download {
        let default = if letters.has_coefficients() { Download::Sums } else { Download::Rank };
        self.download.unwrap_or(default)
    }

    /// Whether database privacy is to be decided: it is asked for, or has a budget in its place.
    pub fn database_privacy(&self) -> bool {
        self.database_privacy.unwrap_or(false) || self.max_database_leak.is_some()
    }

    /// X, if secure storage is asked for.
    pub fn secure(&self) -> Option<u32> {
        self.secure
    }

    /// Whether the costs other than the download are asked for.
    pub fn costs(&self) -> bool {
        self.costs.unwrap_or(false)
    }

    /// The servers against which alone privacy is decided, if it is not against all.
    pub fn observer(&self) -> Option<&[u32]> {
        self.observer.as_deref()
    }

    /// The weight of each server's guessing factor, if they have any.
    pub fn trust(&self) -> Option<&[Rational]> {
        self.trust.as_deref()
    }

    /// The leakage that is allowed. A weighted sum over all servers cannot be asked of one observer.
    #[doc(hidden)]
    pub fn budget(&self) -> BudgetParts<'_> {
        let is_left_out = self.observer.is_some() && self.trust.is_some();
        BudgetParts {
            max_ratio: self.max_ratio.as_ref(),
            max_guessing: self.max_guessing.as_ref().filter(|_| !is_left_out),
            trust: self.trust().filter(|_| !is_left_out),
            max_database_leak: self.max_database_leak.as_ref(),
        }
    }

    /// Whether privacy is asked against several servers together.
    pub fn has_coalitions(&self) -> bool {
        match self.observer() {
            Some(servers) => servers.len() > 1,
            None => self.colluding() > 1 || self.coalitions().iter().any(|set| set.len() > 1),
        }
    }

    #[doc(hidden)]
    pub fn parts(&self) -> QuestionParts<'_> {
        let Self {
            privacy,
            colluding,
            ref coalitions,
            silent,
            lying,
            download,
            database_privacy: _,
            secure,
            hides: _,
            max_ratio: _,
            max_guessing: _,
            max_database_leak: _,
            trust: _,
            costs: _,
            observer: _,
        } = *self;
        QuestionParts {
            privacy: match privacy.unwrap_or_default() {
                Secrecy::Demand => SecrecyPart::Demand,
                Secrecy::DemandAndSide => SecrecyPart::DemandAndSide,
                Secrecy::Individual => SecrecyPart::Individual,
                Secrecy::Local => SecrecyPart::Local,
                Secrecy::Sets => SecrecyPart::Sets,
            },
            colluding: colluding.unwrap_or(1),
            coalitions: coalitions.as_deref().unwrap_or_default(),
            silent: silent.unwrap_or(0),
            lying: lying.unwrap_or(0),
            download: download.map(|download| match download {
                Download::Rank => DownloadPart::Rank,
                Download::Sums => DownloadPart::Sums,
            }),
            database_privacy: self.database_privacy(),
            secure,
            hides: self.hides(),
            budget: self.budget(),
            costs: self.costs(),
            observer: self.observer(),
        }
    }

    /// This question, with the parts that it leaves unset taken from `other`.
    #[must_use]
    pub fn or(&self, other: &Self) -> Self {
        Self {
            privacy: self.privacy.or(other.privacy),
            colluding: self.colluding.or(other.colluding),
            coalitions: self.coalitions.as_ref().or(other.coalitions.as_ref()).cloned(),
            silent: self.silent.or(other.silent),
            lying: self.lying.or(other.lying),
            download: self.download.or(other.download),
            database_privacy: self.database_privacy.or(other.database_privacy),
            secure: self.secure.or(other.secure),
            max_ratio: self.max_ratio.as_ref().or(other.max_ratio.as_ref()).cloned(),
            max_guessing: self.max_guessing.as_ref().or(other.max_guessing.as_ref()).cloned(),
            max_database_leak: self
                .max_database_leak
                .as_ref()
                .or(other.max_database_leak.as_ref())
                .cloned(),
            trust: self.trust.as_ref().or(other.trust.as_ref()).cloned(),
            observer: self.observer.as_ref().or(other.observer.as_ref()).cloned(),
            hides: self.hides.as_ref().or(other.hides.as_ref()).cloned(),
            costs: self.costs.or(other.costs),
        }
    }

    /// Checks that it can be asked at this size.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if it names more servers than there are.
    pub fn validate(&self, parameters: &Parameters) -> Result<(), Error> {
        let (colluding, coalitions, secure) = (self.colluding(), self.coalitions(), self.secure);
        let servers = parameters.servers;
        let refuse = |option, rule: String| Err(Error::BadOption(Phrase::about(option).then(rule)));
        if !(1..=servers).contains(&colluding) {
            return refuse(
                "colluding",
                format!(" must be from 1 to N = {servers}, not {colluding}"),
            );
        }
        let is_sound = |set: &Vec<u32>| {
            !set.is_empty()
                && set.iter().all_unique()
                && set.iter().all(|server| (1..=servers).contains(server))
        };
        if !coalitions.iter().all(is_sound) {
            return refuse(
                "coalitions",
                format!(" must name different servers from 1 to N = {servers} in each set"),
            );
        }
        if !self.observer.iter().all(is_sound) {
            return refuse(
                "server",
                format!(" must name different servers from 1 to N = {servers}"),
            );
        }
        self.validate_budget(servers)?;
        if self.erasures() >= servers {
            let rule =
                format!(" leave no server to decode from: U + 2B must be under N = {servers}");
            return Err(Error::BadOption(
                Phrase::about("silent").then(" and ").option("lying").then(rule),
            ));
        }
        if secure.is_some_and(|secure| secure > servers) {
            return refuse("secure", format!(" must be at most N = {servers}"));
        }
        let is_sound = |demands: &Vec<u32>| {
            !demands.is_empty()
                && demands.is_sorted_by(|a, b| a < b)
                && demands.iter().all(|demand| (1..=parameters.messages).contains(demand))
        };
        let hides = self
            .hides()
            .into_iter()
            .all(|sets| sets.len() == servers as usize && sets.iter().flatten().all(is_sound));
        require(hides, || {
            format!(
                "each of N = {servers} servers must have different demands from 1 to K = {} to hide",
                parameters.messages
            )
        })
    }

    fn validate_budget(&self, servers: u32) -> Result<(), Error> {
        let BudgetParts { max_ratio, max_guessing, trust, max_database_leak } = self.budget();
        let (zero, one) = (Rational::default(), Rational::one());
        for (option, value, least, meaning) in [
            ("max-ratio", max_ratio, &one, "e^epsilon"),
            ("max-guessing", max_guessing, &one, "2^(maximal leakage)"),
            ("max-database-leak", max_database_leak, &zero, "a dimension over L"),
        ] {
            if let Some(value) = value.filter(|value| compare(value, least).is_lt()) {
                let rule = format!(
                    " is {meaning}, so it must be at least {least}, not {}",
                    abbreviated(value)
                );
                return Err(Error::BadOption(Phrase::about(option).then(rule)));
            }
        }
        let Some(trust) = trust else { return Ok(()) };
        require(trust.len() == servers as usize && !trust.iter().any(Signed::is_negative), || {
            format!(
                "the `trust` row must have a weight of at least 0 for each of N = {servers} servers"
            )
        })?;
        let sum = total(trust.iter())?;
        require(sum.is_one(), || {
            format!("the weights of the `trust` row add up to {}, not 1", abbreviated(&sum))
        })?;
        require(!self.has_coalitions(), || {
            "a `trust` row weighs single servers, and has no weight for a coalition; take it out, or check the servers one by one".into()
        })
    }
}
