//! Which schemes the orbit engine may take, and which shuffles it may leave to symmetry.

use itertools::Itertools;
use pircheck_scheme::parts::{QuestionParts, SecrecyPart, SettingParts, ShuffleParts, StripePart};
use pircheck_scheme::{Query, Question, Row, Setting, ShuffleSet, Sum, SumOrder};

/// How much of the shuffles is written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// All of them, as the exhaustive engine has it.
    Everything,
    /// Only a `messages` shuffle that the orbit engine's argument does not cover.
    Orbits,
}

/// The shuffles that are listed, and not left to the canonical forms. The engine takes every scheme.
pub fn listed_shuffles(
    setting: &Setting,
    shuffles: ShuffleSet,
    question: &Question,
    depth: Depth,
) -> ShuffleSet {
    let SettingParts {
        parameters: _,
        // These only say which symbols make up a stripe, and which stripes there are.
        storage: _,
        lengths: _,
        // `Draws`, `case_weights` and `sum_order` apply these.
        letters: _,
        lists_its_cases: _,
        prior: _,
        keeps_order: _,
    } = setting.parts();
    let QuestionParts {
        // There are tables for each of these.
        privacy: SecrecyPart::Demand | SecrecyPart::DemandAndSide | SecrecyPart::Individual,
        // `Observers` lists them.
        colluding: _,
        coalitions: _,
        // These are not about privacy.
        silent: _,
        lying: _,
        download: _,
        database_privacy: _,
        secure: _,
    } = question.parts();
    // The dealings are listed. The other shuffles are listed, or left to the canonical forms.
    let ShuffleParts { servers: _, messages: _, stripes } = shuffles.parts();
    let (StripePart::None | StripePart::Positions | StripePart::Subpackets | StripePart::Bases) =
        stripes;
    match depth {
        Depth::Everything => shuffles,
        Depth::Orbits => ShuffleSet::default(),
    }
}

/// Whether renaming acts on the views as they are sent. It reorders a list by what its sums named,
/// which a drawn view no longer shows, unless all name the same.
pub fn renaming_acts_on_views(rows: &[Row], order: SumOrder) -> bool {
    let names_alike = |query: &Query| {
        query.sums().len() <= 1 || query.sums().iter().map(Sum::messages).all_equal()
    };
    matches!(order, SumOrder::Set | SumOrder::Fixed)
        || rows.iter().flat_map(|row| &row.queries).all(names_alike)
}
