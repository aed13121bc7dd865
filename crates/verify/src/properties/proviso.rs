//! What a property that holds takes for granted, where its name alone would promise more.

use derive_more::Display;
use pircheck_scheme::parts::SecrecyPart;
use pircheck_scheme::{Question, Scheme, ShuffleSet, SumOrder};

/// A limit to what a verdict says. It prints as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display)]
#[non_exhaustive]
pub enum Proviso {
    /// Some query has several sums, and a server was taken to see only their set.
    #[display("Queries were checked as sets, so their sums must be sent sorted.")]
    SortedSets,
    /// Some query has several sums, and a server was taken to see them as a sorted list.
    #[display(
        "Queries were checked as lists, so their sums must be sent sorted by the messages that they name."
    )]
    SortedLists,
    /// S is part of the secret, but the user holds parts or sums of its messages.
    #[display(
        "S is only the messages that the side information names: it does not cover which sub-packets or sums are cached."
    )]
    SideIsMessages,
    /// Database privacy is about the table's own outcomes.
    #[display("Database privacy is for a user who follows the table.")]
    UserFollowsTable,
    /// So is a budget in its place.
    #[display("The budget on what the user learns is for a user who follows the table.")]
    BudgetFollowsTable,
}

impl Proviso {
    /// Those of a scheme that has every property that `question` asks for.
    pub fn all(scheme: &Scheme, question: &Question) -> Vec<Self> {
        let mut all = Self::on_privacy(scheme, scheme.shuffle_set(), question);
        let question = question.or(scheme.question());
        if question.budget().max_database_leak.is_some() {
            all.push(Self::BudgetFollowsTable);
        } else if question.database_privacy() {
            all.push(Self::UserFollowsTable);
        }
        all
    }

    /// Those on the privacy of the scheme's rows under these `shuffles`.
    pub fn on_privacy(scheme: &Scheme, shuffles: ShuffleSet, question: &Question) -> Vec<Self> {
        let mut provisos = Vec::new();
        let mut queries = scheme.rows().iter().flat_map(|row| &row.queries);
        if !scheme.setting().keeps_order() && queries.any(|query| query.sums().len() > 1) {
            let are_sets = scheme.setting().sum_order(shuffles) == SumOrder::Set;
            provisos.push(if are_sets { Self::SortedSets } else { Self::SortedLists });
        }
        let hides_side = match question.or(scheme.question()).parts().privacy {
            SecrecyPart::DemandAndSide => true,
            SecrecyPart::Demand
            | SecrecyPart::Individual
            | SecrecyPart::Local
            | SecrecyPart::Sets => false,
        };
        if hides_side && scheme.rows_by_pair().keys().any(|pair| pair.held_sums().is_some()) {
            provisos.push(Self::SideIsMessages);
        }
        provisos
    }
}
