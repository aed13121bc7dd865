//! Which schemes the algebraic engine may take.

use pircheck_scheme::parts::{QuestionParts, SecrecyPart, SettingParts, ShuffleParts, StripePart};
use pircheck_scheme::symmetry::SymbolShuffles;
use pircheck_scheme::{Query, Question, Scheme, Sum};

use crate::rows::draws::is_affine;

fn sums(scheme: &Scheme) -> impl Iterator<Item = &Sum> {
    scheme.rows().iter().flat_map(|row| &row.queries).flat_map(Query::sums)
}

/// What keeps a view from being uniform on a coset, if anything does.
pub fn obstacle(scheme: &Scheme, question: &Question) -> Option<&'static str> {
    let SettingParts {
        // `is_affine` reads these.
        letters: _,
        parameters: _,
        // These only say which symbols make up a stripe, and which stripes are moved together.
        storage: _,
        lengths: _,
        blocks: _,
        // `case_weights` and `sum_order` apply these.
        lists_its_cases: _,
        prior: _,
        keeps_order: _,
        // A class is a demand like any other.
        classes: _,
    } = scheme.setting().parts();
    let QuestionParts {
        // `Laws` compares the values of each of these.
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
    // Dealing and renaming take cosets to cosets, and so do signs and permutations of symbols.
    let ShuffleParts { servers: _, messages: _, stripes, signs: _, shared: _ } =
        scheme.shuffle_set().parts();
    let has_matrices = match stripes {
        StripePart::None | StripePart::Positions | StripePart::Subpackets => false,
        StripePart::Bases => !SymbolShuffles::of(scheme).keeps_the_stripes(),
    };
    if has_matrices {
        return Some("the `bases` shuffle");
    }
    let are_affine = sums(scheme).all(|sum| is_affine(sum, scheme.setting()));
    (!are_affine).then_some("products of random names, or `nonzero` ones")
}

/// Whether it applies, and there are draws that it would spare.
pub fn is_preferred(scheme: &Scheme, question: &Question) -> bool {
    scheme.setting().letters().has_coefficients()
        && sums(scheme).any(|sum| sum.names().next().is_some())
        && obstacle(scheme, question).is_none()
}
