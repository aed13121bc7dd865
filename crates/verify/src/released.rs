//! The first ways into this crate, which take [`Options`]. Each is a thin call of its successor.

use crate::check::check_in_stages;
use pircheck_scheme::{Budget, Error, Query, Scheme, Shuffles};

use crate::{Likelihoods, Options, Report, Secret, all_views, one_view, shuffles_left_out};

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
