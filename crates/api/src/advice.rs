//! Completes the reader's advice with the shuffles, which only a check can tell.

use pircheck_scheme::table::{Advice, Settings, Table};
use pircheck_scheme::{Budget, Question, Scheme, ShuffleSet, Shuffles};
use pircheck_verify::{Engine, check, shuffles_left_out};

/// Advice is worth about a second.
const MAX_WORK: u64 = 1_000_000_000;
const MAX_BYTES: usize = 1 << 22;

/// Where nobody has named the shuffles, the advice gets the fewest under which the rows are
/// private. If that cannot be tried it gets them all, since no shuffle makes a scheme leak.
pub fn with_shuffles(mut advice: Advice, bytes: &[u8], given: &Settings) -> Advice {
    if !advice.open_shuffles {
        return advice;
    }
    let mut settings = advice.applied_to(given);
    settings.strict = false;
    let read = (bytes.len() <= MAX_BYTES)
        .then(|| Table::read("", bytes, &settings).and_then(Table::into_scheme));
    let needed = read.and_then(|scheme| fewest_shuffles(&scheme.ok()?));
    let shuffles = match needed {
        Some(shuffles) => Some(shuffles).filter(|&shuffles| shuffles != ShuffleSet::default()),
        None => advice.added.shuffles.map(|_| Shuffles::ALL.into()),
    };
    advice.added.set_shuffles(shuffles);
    advice
}

fn fewest_shuffles(scheme: &Scheme) -> Option<ShuffleSet> {
    let (question, budget) = (Question::default(), Budget::default().with_work_at_most(MAX_WORK));
    if check(scheme, &question, Engine::Auto, &budget).ok()?.private() {
        return Some(scheme.shuffle_set());
    }
    // Adding `messages` would drop the rows of every (W, S) but one.
    let added = shuffles_left_out(scheme, &question, &budget)
        .filter(|added| !added.messages() && added.is_format_1());
    Some(scheme.shuffle_set().and(added.unwrap_or_default()))
}
