//! Which questions have a meaning for which rows.

use std::collections::BTreeSet;

use itertools::Itertools;
use pircheck_scheme::parts::{QuestionParts, SecrecyPart};
use pircheck_scheme::{CaseFamily, Demand, Error, Phrase, Question, Row, Setting, ShuffleSet};

fn refuse_if(is_wrong: bool, reason: impl FnOnce() -> Phrase) -> Result<(), Error> {
    if is_wrong { Err(Error::BadOption(reason())) } else { Ok(()) }
}

/// Checks that `question` can be asked of these rows.
///
/// # Errors
///
/// [`Error::BadOption`] or [`Error::Invalid`] says why it cannot.
pub fn validate_question(
    setting: &Setting,
    shuffles: ShuffleSet,
    rows: &[Row],
    question: &Question,
) -> Result<(), Error> {
    question.validate(setting.parameters())?;
    let QuestionParts {
        privacy,
        hides,
        budget,
        lying,
        database_privacy,
        // `has_coalitions` reads these.
        colluding: _,
        coalitions: _,
        observer: _,
        // These suit any rows.
        silent: _,
        download: _,
        secure: _,
        costs: _,
    } = question.parts();
    let cases = || rows.iter().map(|row| &row.pair).filter(|case| !case.is_plain());
    let demands = || cases().map(|case| case.wanted().span(setting.parameters().field));
    let secret = || match hides {
        Some(_) => Phrase::new("a `hides` row"),
        None => Phrase::default().option_set_to("privacy", question.privacy()),
    };
    match privacy {
        SecrecyPart::Demand | SecrecyPart::DemandAndSide => {}
        SecrecyPart::Individual => {
            refuse_if(!demands().all(|demand| matches!(demand, Demand::Messages(_))), || {
                secret().then(" asks whether each message is demanded, so every demand must be of messages, and not of sums or a class")
            })?
        }
        SecrecyPart::Local | SecrecyPart::Sets => {
            refuse_if(!demands().all(|demand| demand.single().is_some()), || {
                secret().then(" gives each server some messages to confuse, so every demand must be one message")
            })?
        }
    }
    refuse_if(question.has_coalitions() && CaseFamily::are_several(question, cases()), || {
        let cause = if cases().any(|case| !case.knows().is_empty()) {
            Phrase::new("a `knows` column")
        } else {
            secret()
        };
        cause.then(" gives each server a secret of its own, and none to a coalition; check the servers one by one")
    })?;
    if let Some(sets) = hides.filter(|_| !shuffles.messages()) {
        let listed: BTreeSet<u32> = rows.iter().map(|row| row.pair.demand()).dedup().collect();
        if let Some(absent) =
            sets.iter().flatten().flatten().find(|demand| !listed.contains(demand))
        {
            return Err(Error::invalid(format!(
                "the `hides` row has the demand {absent}, but no row is for it; add those, or take it out"
            )));
        }
    }
    let has_classes = setting.parts().classes.is_some();
    refuse_if(has_classes && lying > 0, || {
        Phrase::about("lying")
            .then(" needs one message that any N-U-2B servers agree on, but any of a class will do")
    })?;
    refuse_if(has_classes && database_privacy, || {
        Phrase::about(if budget.max_database_leak.is_some() {
            "max-database-leak"
        } else {
            "database-privacy"
        })
        .then(" needs to know what the user may learn, but a class leaves that open")
    })
}
