//! The first ways into this crate, which take [`Options`]. Each is a thin call of its successor.

use derive_more::Display;
use pircheck_scheme::{Budget, Error, Limits, Query, Question, Scheme, Secrecy, Shuffles};

use crate::check::check_in_stages;
use crate::explain::distribution::{Likelihoods, all_views, one_view};
use crate::explain::hint::shuffles_left_out;
use crate::options::Engine;
use crate::report::Report;
use crate::secrets::narrow::Secret;

/// What the servers must not learn, as [`Options`] has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display)]
#[display(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Privacy {
    /// W.
    #[default]
    Demand,
    /// The pair (W, S).
    DemandAndSide,
}

impl From<Privacy> for Secrecy {
    fn from(privacy: Privacy) -> Self {
        match privacy {
            Privacy::Demand => Self::Demand,
            Privacy::DemandAndSide => Self::DemandAndSide,
        }
    }
}

/// Start from the default, and set the fields that differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The engine.
    pub engine: Engine,
    /// The secret.
    pub privacy: Privacy,
    /// T, the number of servers that may compare their queries.
    pub colluding: u32,
    /// The most work and memory to spend.
    pub limits: Limits,
}

impl Options {
    /// What they ask. A value that is the default is left unset.
    pub fn question(&self) -> Question {
        let privacy = (self.privacy != Privacy::Demand).then(|| Secrecy::from(self.privacy));
        let colluding = (self.colluding != 1).then_some(self.colluding);
        Question::default().with_privacy(privacy).with_colluding(colluding)
    }
}

impl Default for Options {
    fn default() -> Self {
        let (engine, privacy, limits) = Default::default();
        Self { engine, privacy, colluding: 1, limits }
    }
}

/// As [`check`](crate::check()).
///
/// # Errors
///
/// [`Error::Invalid`] if the options do not suit the scheme, and [`Error::TooLarge`] past the limits.
pub fn verify(scheme: &Scheme, options: &Options) -> Result<Report, Error> {
    verify_with_progress(scheme, options, &|_, _| {})
}

/// As [`verify`], calling `listener` with the units done and the units expected in deciding privacy.
///
/// # Errors
///
/// As for [`verify`].
pub fn verify_with_progress(
    scheme: &Scheme,
    options: &Options,
    listener: &(dyn Fn(u64, u64) + Sync),
) -> Result<Report, Error> {
    let budget = Budget::new(options.limits).watched_by(listener);
    check_in_stages(scheme, &options.question(), options.engine, &budget, &budget.unwatched())
        .map_err(Error::flattened)
}

/// As [`all_views`].
///
/// # Errors
///
/// As for [`verify`].
pub fn distribution(
    scheme: &Scheme,
    servers: &[u32],
    options: &Options,
) -> Result<Likelihoods, Error> {
    all_views(scheme, servers, &options.question(), &Budget::new(options.limits))
        .map_err(Error::flattened)
}

/// As [`one_view`].
///
/// # Errors
///
/// As for [`verify`].
pub fn likelihoods(
    scheme: &Scheme,
    servers: &[u32],
    queries: &[Query],
    secrets: Option<&[Secret]>,
    options: &Options,
) -> Result<Likelihoods, Error> {
    let budget = Budget::new(options.limits);
    let secrets: Option<Vec<_>> = secrets.map(|secrets| secrets.iter().map(Into::into).collect());
    one_view(scheme, servers, queries, secrets.as_deref(), &options.question(), &budget)
        .map_err(Error::flattened)
}

/// As [`shuffles_left_out`], unless that has `positions` or `bases`.
pub fn missing_shuffle(scheme: &Scheme, options: &Options) -> Option<Shuffles> {
    let added = shuffles_left_out(scheme, &options.question(), &Budget::new(options.limits))?;
    added.is_format_1().then(|| added.permutations())
}
