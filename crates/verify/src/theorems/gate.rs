//! Which schemes the bounds speak of. A report says "optimal" or "refuted" only past this gate.

use pircheck_scheme::parts::{QuestionParts, SecrecyPart, SettingParts, StorageParts};
use pircheck_scheme::{LetterKind, Question, Scheme};

use super::question::CapacityQuestion;

/// The question that the bounds answer, unless the scheme or the question is outside their model.
/// They hold however the user draws the queries, so no shuffle matters.
pub fn capacity_question(scheme: &Scheme, question: &Question) -> Option<CapacityQuestion> {
    let SettingParts {
        parameters,
        storage: StorageParts { placement, subpackets, code, stripe },
        letters,
        // `demand_count` asks whether the cases are all of them.
        lists_its_cases: _,
        // The bounds hold for any form of query.
        keeps_order: _,
        blocks: _,
        lengths,
        // `demand_count` takes no class.
        classes: _,
        // `uneven_prior` reads it.
        prior: _,
    } = scheme.setting().parts();
    let QuestionParts {
        privacy,
        colluding,
        coalitions,
        silent,
        lying,
        observer,
        budget,
        // Only `Sets` has it.
        hides: _,
        // Neither count is less than the entropy of the answers.
        download: _,
        // One more property can only lower the best rate.
        database_privacy: _,
        secure: _,
        // It asks nothing of the scheme.
        costs: _,
    } = question.parts();

    let is_replicated =
        placement.is_none() && subpackets.is_empty() && code.is_empty() && stripe == 1;
    let is_drawn_by_user = |kind| matches!(kind, LetterKind::Random | LetterKind::Nonzero);
    let servers_draw =
        LetterKind::ALL.iter().any(|&kind| letters.has(kind) && !is_drawn_by_user(kind));
    let hides_the_demand = match privacy {
        SecrecyPart::Demand | SecrecyPart::DemandAndSide => true,
        SecrecyPart::Individual | SecrecyPart::Local | SecrecyPart::Sets => false,
    };
    let hides_from_all = observer.is_none() && !budget.replaces_privacy();
    let all_answer = silent == 0 && lying == 0;
    let are_alike = lengths.is_none() && scheme.setting().uneven_prior().is_none();
    if !is_replicated
        || !are_alike
        || servers_draw
        || !hides_the_demand
        || !hides_from_all
        || !coalitions.is_empty()
        || !all_answer
    {
        return None;
    }
    let sized =
        CapacityQuestion::new(parameters.servers, parameters.messages, parameters.side_information);
    let asked = sized.with_colluding(colluding).with_privacy(question.privacy());
    Some(asked.with_demands(scheme.demand_count()?))
}
