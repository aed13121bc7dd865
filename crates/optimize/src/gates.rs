//! What each search admits. A certificate's problem is built the same way, so it meets the same gates.

use itertools::Itertools;
use pircheck_scheme::parts::{
    BudgetParts, DownloadPart, QuestionParts, SecrecyPart, SettingParts, ShuffleParts,
    StorageParts, StripePart,
};
use pircheck_scheme::table::Table;
use pircheck_scheme::{Error, Field, Parameters, Phrase, Question, require};

/// Privacy and the download must both be linear in the rows' probabilities.
pub fn admit_rows(table: &Table, question: &Question) -> Result<(), Error> {
    // The verifier's classes of views and costs of rows take each of these into account.
    let SettingParts {
        parameters,
        storage,
        letters: _,
        lists_its_cases: _,
        keeps_order: _,
        lengths: _,
        prior: _,
        blocks: _,
        classes: _,
    } = table.setting().parts();
    let StorageParts { placement: _, subpackets: _, code: _, stripe: _ } = storage;
    let ShuffleParts { servers: _, messages: _, stripes, signs: _, shared: _ } =
        table.shuffle_set().parts();
    let (StripePart::None | StripePart::Positions | StripePart::Subpackets | StripePart::Bases) =
        stripes;
    let QuestionParts {
        privacy,
        colluding: _,
        coalitions: _,
        silent: _,
        lying: _,
        download: None | Some(DownloadPart::Rank | DownloadPart::Sums),
        database_privacy: _,
        secure: _,
        hides: _,
        // Each has constraints of its own.
        budget:
            budget @ BudgetParts { max_ratio: _, max_guessing: _, trust: _, max_database_leak: _ },
        costs: _,
        observer,
    } = question.parts();
    require(observer.is_none(), || {
        "probabilities are found against all servers, and not one alone".into()
    })?;

    let cases = table.rows().iter().map(|row| &row.pair).dedup();
    let mut sizes = cases.map(|pair| pair.wanted().dimension(parameters.field));
    match privacy {
        SecrecyPart::Demand
        | SecrecyPart::DemandAndSide
        | SecrecyPart::Local
        | SecrecyPart::Sets => Ok(()),
        SecrecyPart::Individual if budget.max_guessing.is_some() => Err(Error::BadOption(
            Phrase::about("max-guessing").then(" cannot be optimized for under individual privacy"),
        )),
        SecrecyPart::Individual => require(sizes.all_equal(), || {
            "probabilities cannot be found for individual privacy with demands of different sizes"
                .into()
        }),
    }
}

/// A class is of GF(2)-linear schemes that hide W or (W, S) from each server. Nothing else may be asked.
pub fn admit_class(parameters: &Parameters, question: &Question) -> Result<(), Error> {
    // Those passed over are refused below if they are set at all, even to their defaults.
    let QuestionParts {
        privacy,
        colluding,
        coalitions: _,
        silent: _,
        lying: _,
        download: _,
        database_privacy: _,
        secure: _,
        hides: _,
        budget,
        costs: _,
        observer,
    } = question.parts();
    require(parameters.field == Field::BINARY && colluding == 1, || {
        "the search over all schemes is for q = 2 and no collusion; for other cases, give a table of rows, or ask for the general `search`".into()
    })?;
    let is_admitted = match privacy {
        SecrecyPart::Demand | SecrecyPart::DemandAndSide => {
            rest_of(question).options().is_empty() && budget.trust.is_none() && observer.is_none()
        }
        SecrecyPart::Individual | SecrecyPart::Local | SecrecyPart::Sets => false,
    };
    require(is_admitted, || {
        "the search over all schemes hides W or (W, S) from servers that all answer; for other questions, give a table of rows, or ask for the general `search`".into()
    })
}

/// The question without what a certificate has apart or does not need: the name of the secret, T, the ratio and the costs.
pub fn rest_of(question: &Question) -> Question {
    // The sets of a `hides` row are written only with their name.
    question
        .clone()
        .with_privacy(question.hides().map(|_| question.privacy()))
        .with_colluding(None)
        .with_max_ratio(None)
        .with_costs(None)
}
