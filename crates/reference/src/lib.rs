//! A checker that is small enough to audit. It lists every outcome of a scheme with its probability
//! as a plain fraction, and applies the definitions to that list.
//!
//! It has no threads, symmetry, meters or shortcuts. From `pircheck-scheme` it takes the parsed
//! scheme, and no algorithm: even the rank is its own. Read `properties/` first, then `outcomes.rs`.
//!
//! ```
//! use pircheck_reference::Reference;
//! use pircheck_scheme::table::{Settings, Table};
//!
//! let text = "# pircheck: K=2 L=1 shuffle=servers+messages\nW,p,DB1,DB2\n1,1/2,a,0\n1,1/2,b,a+b\n";
//! let scheme = Table::read("mine.csv", text.as_bytes(), &Settings::default())?.into_scheme()?;
//!
//! let reference = Reference::new(&scheme, scheme.question());
//! assert_eq!(reference.outcomes.len(), 8);
//! assert!(reference.is_private() && reference.is_recoverable());
//! assert_eq!(reference.rate().map(|rate| rate.to_string()), Some("2/3".into()));
//! # Ok::<(), pircheck_scheme::Error>(())
//! ```

mod algebra;
mod answers;
mod field;
mod outcomes;
mod properties;
mod randomness;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use pircheck_scheme::parts::{
    BudgetParts, QuestionParts, SettingParts, ShuffleParts, StorageParts,
};
use pircheck_scheme::{Parameters, Question, Rational, Scheme, Setting};

pub use algebra::{Form, Span};
pub use answers::Unknown;
pub use field::Field;
pub use outcomes::{Outcome, SentQuery};
pub use properties::{Costs, Joint, Secret, View};

/// A scheme, a question, and every outcome.
pub struct Reference<'a> {
    /// Each outcome that can occur, with its probability. They add up to 1.
    pub outcomes: BTreeMap<Outcome, Rational>,
    size: Parameters,
    setting: &'a Setting,
    field: Field,
    storage: StorageParts<'a>,
    question: QuestionParts<'a>,
    has_random_coefficients: bool,
}

impl<'a> Reference<'a> {
    /// Lists the outcomes, however many they are: the caller must see that they are few enough.
    /// `question` is taken as it is, without the scheme's own.
    pub fn new(scheme: &'a Scheme, question: &'a Question) -> Self {
        // Every field is named, so that a new one does not compile until it has a meaning here.
        let SettingParts {
            parameters,
            storage: storage @ StorageParts { placement: _, subpackets: _, code: _, stripe: _ }, // answers.rs
            letters,
            lists_its_cases: _, // The cases are those of the rows, either way.
            keeps_order: _,     // outcomes.rs
            lengths: _,         // `Setting::length`
            prior: _,           // outcomes.rs
            blocks: _,          // randomness.rs
            classes: _,         // answers.rs
        } = scheme.setting().parts();
        let ShuffleParts { servers: _, messages: _, stripes: _, signs: _, shared: _ } =
            scheme.shuffle_set().parts(); // randomness.rs
        let question @ QuestionParts {
            privacy: _,          // private.rs
            colluding: _,        // private.rs
            coalitions: _,       // private.rs
            silent: _,           // recoverable.rs and rate.rs
            lying: _,            // recoverable.rs
            download: _,         // rate.rs
            database_privacy: _, // database_private.rs
            secure: _,           // secure.rs
            hides: _,            // private.rs
            observer: _,         // private.rs
            budget: BudgetParts { max_ratio: _, max_guessing: _, trust: _, max_database_leak: _ }, // budget.rs
            costs: _, // costs.rs
        } = question.parts();

        Self {
            outcomes: outcomes::every_outcome(scheme),
            size: *parameters,
            setting: scheme.setting(),
            field: Field::of(parameters.field),
            storage,
            question,
            has_random_coefficients: letters.has_coefficients(),
        }
    }

    fn servers(&self) -> RangeInclusive<u32> {
        1..=self.size.servers
    }

    /// The span of `forms` over the scheme's field.
    pub fn span(&self, forms: impl IntoIterator<Item = Form<Unknown>>) -> Span<Unknown> {
        Span::of(forms, &self.field)
    }
}

fn whole(number: usize) -> Rational {
    Rational::from_integer(number.into())
}
