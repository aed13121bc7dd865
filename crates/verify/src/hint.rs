//! Looks for the easiest slip behind a leak: a shuffle left out.

use pircheck_scheme::{Scheme, Shuffles};

use crate::{Engine, Options, verify};

/// A hint is worth about a second.
const MAX_WORK: u64 = 1_000_000_000;

/// One more shuffle with which the scheme is verified private, if that is cheap to find out.
///
/// For `messages`, it is the rows of the scheme's first (W, S) that are private with it.
pub fn missing_shuffle(scheme: &Scheme, options: &Options) -> Option<Shuffles> {
    let mut options = Options { engine: Engine::Auto, ..*options };
    options.limits.work = options.limits.work.min(MAX_WORK);
    // Copying the rows must itself be cheap.
    if scheme.rows().len() as u64 > options.limits.work / 10_000 {
        return None;
    }
    let given = scheme.shuffles();
    let single = |servers, subpackets, messages| Shuffles { servers, messages, subpackets };
    let candidates =
        [single(true, false, false), single(false, true, false), single(false, false, true)];
    candidates.into_iter().find(|added| {
        let shuffles = Shuffles {
            servers: given.servers || added.servers,
            messages: given.messages || added.messages,
            subpackets: given.subpackets || added.subpackets,
        };
        let first = &scheme.rows()[0].pair;
        let rows = scheme.rows().iter().filter(|row| !shuffles.messages || row.pair == *first);
        shuffles != given
            && Scheme::new(*scheme.parameters(), shuffles, rows.cloned().collect())
                .and_then(|shuffled| verify(&shuffled, &options))
                .is_ok_and(|report| report.private())
    })
}
