//! The problem that a scheme solves: its sizes and field, its storage, and its randomness.

use derive_setters::Setters;
use getset::{CopyGetters, Getters, WithSetters};

use crate::job::error::BrokenRule;
use crate::parts::{SettingParts, ShuffleParts, StripePart};
use crate::{
    Error, LetterKind, Letters, Pair, Parameters, Query, ShuffleSet, Storage, StripeShuffle, Sum,
    SumOrder, Symbol, require,
};

/// Everything about a scheme but its rows and shuffles.
///
/// ```
/// use pircheck_scheme::{Field, LetterKind, Letters, Parameters, Setting, Storage};
///
/// let size = Parameters { servers: 3, messages: 3, side_information: 0, subpackets: 1, field: Field::BINARY };
/// let triangle = Storage::default().with_placement(vec![vec![1, 3], vec![1, 2], vec![2, 3]]);
/// let setting = Setting::new(size).with_storage(triangle).with_letters(Letters::default().with('r', LetterKind::Random));
/// assert!(!setting.storage().holds(1, 2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, CopyGetters, Getters, WithSetters, Setters)]
#[setters(prefix = "with_", generate = false)]
pub struct Setting {
    /// N, K, M, L and the field. M is the size of the largest S.
    #[getset(get = "pub")]
    parameters: Parameters,
    /// What the servers store.
    #[getset(get = "pub", set_with = "pub")]
    storage: Storage,
    /// The letters of random names.
    #[getset(get = "pub", set_with = "pub")]
    letters: Letters,
    /// Whether the cases that have rows are all that there are.
    #[getset(get_copy = "pub")]
    /// Whether the cases that have rows are all that there are.
    #[setters(generate, rename = "with_listed_cases")]
    lists_its_cases: bool,
    /// Whether the sums of a query are sent in the order written.
    #[getset(get_copy = "pub")]
    /// Whether the sums of a query are sent in the order written, and not sorted first.
    #[setters(generate, rename = "with_written_order")]
    keeps_order: bool,
}

impl Setting {
    /// Replicated servers, constant coefficients, and every case of its sizes.
    pub fn new(parameters: Parameters) -> Self {
        let (storage, letters) = Default::default();
        Self { parameters, storage, letters, lists_its_cases: false, keeps_order: false }
    }

    #[doc(hidden)]
    pub fn parts(&self) -> SettingParts<'_> {
        let Self { ref parameters, ref storage, ref letters, lists_its_cases, keeps_order } = *self;
        SettingParts { parameters, storage: storage.parts(), letters, lists_its_cases, keeps_order }
    }

    /// The same over the whole field, if the user draws from it.
    pub(crate) fn completed(mut self, shuffles: ShuffleSet) -> Self {
        if self.letters.has_coefficients() || shuffles.stripes() == StripeShuffle::Bases {
            self.parameters.field = self.parameters.field.whole();
        }
        self
    }

    /// The number of stripes in a message.
    pub fn stripes(&self) -> u32 {
        self.parameters.subpackets / self.storage.stripe()
    }

    /// Whether a server sees a set of sums or a list, under these shuffles.
    pub fn sum_order(&self, shuffles: ShuffleSet) -> SumOrder {
        // A gate: this says what a server sees.
        let Self { parameters: _, storage: _, letters, lists_its_cases: _, keeps_order } = self;
        SumOrder::under(letters, shuffles, *keeps_order)
    }

    /// Checks that the sizes, the storage and the shuffles go together.
    pub(crate) fn validate(&self, shuffles: ShuffleSet) -> Result<(), BrokenRule> {
        // A gate. Any order of the sums, list of cases and shuffle of the stripes suits the rest.
        let Self { parameters, storage, letters: _, lists_its_cases: _, keeps_order: _ } = self;
        let ShuffleParts { servers: deals, messages: renames, stripes: _ } = shuffles.parts();
        let Parameters { servers, messages, side_information, subpackets: _, field: _ } =
            *parameters;

        // Side information in parts or sums may name every message.
        let side_information = if side_information == messages { 0 } else { side_information };
        Parameters { side_information, ..*parameters }.validate()?;
        storage.validate(parameters)?;
        if deals && let Some(other) = storage.server_unlike_the_first(servers) {
            let rule = format!(
                "the `servers` shuffle would deal queries among servers 1 and {other}, which store different things; drop it, and write each dealing as a row"
            );
            return Err(BrokenRule::new(&["shuffle"], rule));
        }
        if renames && let Some(server) = storage.server_with_a_proper_subset(messages) {
            let rule = format!(
                "the `messages` shuffle would rename messages that server {server} stores to ones that it does not; drop it, and list every demand"
            );
            return Err(BrokenRule::new(&["shuffle", "demand"], rule));
        }
        Ok(())
    }

    /// Checks that `pair` exists, and that the shuffles keep the functions that it wants and holds.
    pub(crate) fn validate_case(&self, pair: &Pair, shuffles: ShuffleSet) -> Result<(), Error> {
        // A gate. The storage and the order bear only on queries, and `validate_names` has the letters.
        let Self { parameters, storage: _, letters: _, lists_its_cases, keeps_order: _ } = self;
        let ShuffleParts { servers: _, messages: _, stripes } = shuffles.parts();
        if *lists_its_cases { pair.validate_cells(parameters) } else { pair.validate(parameters) }?;
        if pair.is_plain() {
            return Ok(());
        }
        pair.held_sums().into_iter().flatten().try_for_each(|sum| self.validate_names(sum))?;
        let moves_apart = match stripes {
            StripePart::Subpackets => self.stripes() > 1,
            StripePart::Bases => self.stripes() > 1 || parameters.field.order() > 2,
            StripePart::None | StripePart::Positions => false,
        };
        if !moves_apart {
            return Ok(());
        }
        let refusal = |consequence: String| {
            let shuffle = ShuffleSet::default().with_stripes(shuffles.stripes());
            format!(
                "the `{shuffle}` shuffle moves each message on its own, so the user would {consequence}; use `positions`"
            )
        };
        let span = pair.wanted().span(parameters.field);
        require(matches!(span, crate::Demand::Messages(_)), || {
            refusal(format!("decode another function than {}", pair.wanted()))
        })?;
        let mixes_whole_messages = |sum: &&Sum| {
            sum.messages().len() > 1
                && sum.parts().all(|(_, _, symbol)| matches!(symbol, Symbol::Stored(_, 0)))
        };
        match pair.held_sums().into_iter().flatten().find(mixes_whole_messages) {
            Some(sum) => {
                Err(Error::invalid(refusal(format!("need to hold another function than {sum}"))))
            }
            None => Ok(()),
        }
    }

    /// Checks that every symbol and name in `query` exists, and with a `server`, that it is stored there.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the first that is not.
    pub fn validate_query(&self, query: &Query, server: Option<u32>) -> Result<(), Error> {
        let size = &self.parameters;
        let (numbers, is_replicated) =
            (self.storage.symbols_per_message(size.subpackets), self.storage.is_replicated());
        for sum in query.sums() {
            for (constant, _, symbol) in sum.parts() {
                let Symbol::Stored(message, number) = symbol else { continue };
                let exists = (1..=size.messages).contains(&message)
                    && (1..=numbers).contains(&number)
                    && constant < size.field.element_count();
                require(exists, || {
                    format!(
                        "there is no term {} at {size}",
                        crate::Term { message, subpacket: number, coefficient: constant }
                    )
                })?;
                if let Some(server) = server.filter(|_| !is_replicated && constant != 0) {
                    self.storage.require_stored(server, message, number)?;
                }
            }
            self.validate_names(sum)?;
        }
        Ok(())
    }

    fn validate_names(&self, sum: &Sum) -> Result<(), Error> {
        for product in sum.products() {
            let is_coefficient = |letter| {
                self.letters.kind_of(letter).is_some_and(|kind| kind != LetterKind::Shared)
            };
            let has_symbol = match product.symbol {
                Symbol::Shared(name) => {
                    self.letters.kind_of(name.letter()) == Some(LetterKind::Shared)
                }
                Symbol::Stored(..) => true,
            };
            require(
                has_symbol && product.names.iter().all(|name| is_coefficient(name.letter())),
                || format!("{sum} has a name whose letter is not declared as such"),
            )?;
        }
        Ok(())
    }
}
