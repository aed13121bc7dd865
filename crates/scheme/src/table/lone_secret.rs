//! The note on a table that leaves no server anything to learn.

use itertools::Itertools;

use super::Problem;
use super::rows::Draft;
use crate::model::families::hidden_demands;
use crate::parts::SecrecyPart;
use crate::{CaseFamily, NoteKind, Pair, Question, Setting, ShuffleSet};

/// A note, if no family of cases has two secrets.
pub fn note(
    draft: &Draft,
    setting: &Setting,
    shuffles: ShuffleSet,
    question: &Question,
) -> Option<Problem> {
    let occurring = draft.entries.iter().filter(|entry| entry.can_occur());
    let cases = || occurring.clone().map(|entry| &entry.row.pair).dedup();
    let hides_side = match question.parts().privacy {
        SecrecyPart::DemandAndSide => true,
        SecrecyPart::Demand | SecrecyPart::Individual | SecrecyPart::Local | SecrecyPart::Sets => {
            false
        }
    };
    let secret = |case: &Pair| {
        (case.wanted().span(setting.parameters().field), hides_side.then(|| case.side().to_vec()))
    };
    let message = if CaseFamily::are_several(question, cases()) {
        let cases = cases().unique().collect_vec();
        let has_two_secrets = |server| {
            if shuffles.messages() {
                return renamings_have_two_secrets(cases[0], server, setting, question);
            }
            let families = CaseFamily::all_of(&[server], setting, question, cases.iter().copied());
            let secrets = |family: &CaseFamily| {
                cases.iter().filter(|case| family.has(case)).map(|case| secret(case)).all_equal()
            };
            !families.iter().all(secrets)
        };
        let is_checked =
            |server: &u32| question.observer().is_none_or(|observer| observer.contains(server));
        if (1..=setting.parameters().servers).filter(is_checked).any(has_two_secrets) {
            return None;
        }
        "no server that is checked has two secrets to tell apart, so nothing could leak".into()
    } else {
        let may_be_alone = (setting.lists_its_cases() || setting.parts().classes.is_some())
            && !shuffles.messages();
        let (demand, _) = may_be_alone.then(|| cases().map(secret).all_equal_value().ok())??;
        format!(
            "every row has the demand {demand}, so a server has no other to tell it from; list the other cases"
        )
    };
    Some(Problem::new(draft.entries[0].row.line, message).noted(NoteKind::OneSecret))
}

/// Some renaming puts any two demands outside what `server` knows to be held, if there is room.
fn renamings_have_two_secrets(
    case: &Pair,
    server: u32,
    setting: &Setting,
    question: &Question,
) -> bool {
    let unknown = setting.parameters().messages as usize - case.known_to(server).len();
    let has_room = unknown > case.wanted().dimension(setting.parameters().field);
    has_room && hidden_demands(server, setting, question).is_none_or(|demands| demands.len() > 1)
}
