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

/// Of the shuffles of symbols, those that are listed, and those that are left to the canonical forms.
/// The engine takes every scheme.
pub fn listed_and_symmetric(
    setting: &Setting,
    shuffles: ShuffleSet,
    question: &Question,
    depth: Depth,
) -> [ShuffleSet; 2] {
    let SettingParts {
        parameters,
        // These only say which symbols make up a stripe, and which stripes are moved together.
        storage: _,
        lengths: _,
        blocks: _,
        // `Draws`, `case_weights` and `sum_order` apply these.
        letters: _,
        lists_its_cases: _,
        prior: _,
        keeps_order: _,
        // A class is a demand like any other.
        classes: _,
    } = setting.parts();
    let QuestionParts {
        // There are tables for each of these.
        privacy:
            SecrecyPart::Demand
            | SecrecyPart::DemandAndSide
            | SecrecyPart::Individual
            | SecrecyPart::Local
            | SecrecyPart::Sets,
        // `CaseFamily` applies it.
        hides: _,
        // `Observers` lists them.
        colluding: _,
        coalitions: _,
        observer: _,
        // These are not about privacy.
        silent: _,
        lying: _,
        download: _,
        database_privacy: _,
        secure: _,
        costs: _,
        // It is compared with what the engine measures.
        budget: _,
    } = question.parts();
    // The dealings are listed, and `representative` decides on the renamings.
    let ShuffleParts { servers: _, messages: _, stripes, signs, shared } = shuffles.parts();
    let (none, signs) = (ShuffleSet::default(), signs && parameters.field.characteristic() != 2);
    let of_stripes = none.with_stripes(shuffles.stripes());
    match (depth, stripes) {
        (Depth::Everything, _) => [shuffles, none],
        (Depth::Orbits, StripePart::None | StripePart::Positions) => {
            [none, of_stripes.with_signs(signs).with_shared(shared)]
        }
        // Signs that messages share, and then a permutation for each message, do not form a group.
        (Depth::Orbits, StripePart::Subpackets) => {
            [none.with_signs(signs), of_stripes.with_shared(shared)]
        }
        // A uniform matrix times any signs is a uniform matrix. Only a graph can leave shared symbols unnamed.
        (Depth::Orbits, StripePart::Bases) => [none.with_shared(shared), of_stripes],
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
