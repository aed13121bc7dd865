//! The rules by which a setting, its shuffles, its cases and its queries go together.

use itertools::Itertools;
use num_traits::{One, Signed};
use pircheck_internal::{abbreviated, total};

use crate::job::error::BrokenRule;
use crate::parts::{SettingParts, ShuffleParts, StripePart};
use crate::{
    Error, LetterKind, Pair, Parameters, Query, Rational, Setting, ShuffleSet, Sum, Symbol, require,
};

/// A rule that is shown at the first of these `settings` that a table has.
fn rule(
    holds: bool,
    settings: &'static [&'static str],
    message: impl FnOnce() -> String,
) -> Result<(), BrokenRule> {
    if holds { Ok(()) } else { Err(BrokenRule::new(settings, message())) }
}

impl Setting {
    /// Checks that the sizes, the storage and the shuffles go together.
    pub(crate) fn validate(&self, shuffles: ShuffleSet) -> Result<(), BrokenRule> {
        // A gate. Any order of the sums, list of cases and shuffle of the stripes suits the rest.
        let SettingParts {
            parameters,
            storage: _,
            letters: _,
            lists_its_cases: _,
            keeps_order: _,
            lengths,
            prior,
        } = self.parts();
        let storage = self.storage();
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
        lengths.map_or(Ok(()), |lengths| self.validate_lengths(lengths, shuffles))?;
        prior.map_or(Ok(()), validate_prior)?;
        rule(!renames || self.uneven_prior().is_none(), &["prior"], || {
            "the `messages` shuffle makes all demands equally likely; drop it, and list every demand".into()
        })
    }

    fn validate_lengths(&self, lengths: &[u32], shuffles: ShuffleSet) -> Result<(), BrokenRule> {
        let Parameters { messages, subpackets, .. } = *self.parameters();
        let (at, stripe) = (&["lengths"], self.storage().stripe());
        rule(lengths.len() == messages as usize, at, || {
            format!(
                "there are {} lengths for K = {messages} messages; give one for each",
                lengths.len()
            )
        })?;
        rule(!lengths.contains(&0) && lengths.iter().max() == Some(&subpackets), at, || {
            format!("each length must be at least 1, and the largest must be L = {subpackets}")
        })?;
        rule(lengths.iter().all(|length| length % stripe == 0), at, || {
            format!("stripe = {stripe} does not divide every length; make each a multiple of it")
        })?;
        rule(!shuffles.messages(), at, || {
            "the `messages` shuffle would rename messages to ones of another length; drop it, and list every demand".into()
        })?;
        rule(shuffles.parts().stripes != StripePart::Positions, at, || {
            "the `positions` shuffle would move sub-packets past the end of a shorter message; use `subpackets`".into()
        })
    }

    /// Checks that `pair` exists, and that the shuffles keep the functions that it wants and holds.
    pub(crate) fn validate_case(&self, pair: &Pair, shuffles: ShuffleSet) -> Result<(), Error> {
        // A gate. The storage and the order bear only on queries, `validate_names` has the letters, and
        // `check_cases` the prior.
        let SettingParts {
            parameters,
            storage: _,
            letters: _,
            lists_its_cases,
            keeps_order: _,
            lengths,
            prior: _,
        } = self.parts();
        let ShuffleParts { servers: _, messages: _, stripes } = shuffles.parts();
        if lists_its_cases { pair.validate_cells(parameters) } else { pair.validate(parameters) }?;
        if pair.is_plain() {
            return Ok(());
        }
        pair.held_sums().into_iter().flatten().try_for_each(|sum| self.validate_names(sum))?;
        if lengths.is_some() {
            let wanted = pair.wanted().span(parameters.field).functions();
            wanted
                .iter()
                .chain(pair.held_sums().unwrap_or_default())
                .try_for_each(|sum| self.validate_case_sum(sum))?;
        }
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

    /// A sum that is wanted or held must have all its terms at each position.
    fn validate_case_sum(&self, sum: &Sum) -> Result<(), Error> {
        let mut whole_lengths = Vec::new();
        for (_, _, symbol) in sum.parts() {
            match symbol {
                Symbol::Stored(message, 0) => whole_lengths.push(self.length(message)),
                Symbol::Stored(message, number) => {
                    require_within(message, number, self.length(message))?
                }
                Symbol::Shared(_) => {}
            }
        }
        require(whole_lengths.iter().all_equal(), || {
            format!(
                "{sum} adds up whole messages of different lengths; write sums of their sub-packets"
            )
        })
    }

    /// Checks that every symbol and name in `query` exists, and with a `server`, that it is stored there.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the first that is not.
    pub fn validate_query(&self, query: &Query, server: Option<u32>) -> Result<(), Error> {
        let size = self.parameters();
        let (numbers, is_replicated) =
            (self.storage().symbols_per_message(size.subpackets), self.storage().is_replicated());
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
                if constant != 0 && self.length(message) < size.subpackets {
                    require_within(
                        message,
                        number,
                        self.storage().symbols_per_message(self.length(message)),
                    )?;
                }
                if let Some(server) = server.filter(|_| !is_replicated && constant != 0) {
                    self.storage().require_stored(server, message, number)?;
                }
            }
            self.validate_names(sum)?;
        }
        Ok(())
    }

    fn validate_names(&self, sum: &Sum) -> Result<(), Error> {
        for product in sum.products() {
            let is_coefficient = |letter| {
                self.letters().kind_of(letter).is_some_and(|kind| kind != LetterKind::Shared)
            };
            let has_symbol = match product.symbol {
                Symbol::Shared(name) => {
                    self.letters().kind_of(name.letter()) == Some(LetterKind::Shared)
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

/// Checks that a message which has `length` numbers has this one.
pub fn require_within(message: u32, number: u32, length: u32) -> Result<(), Error> {
    require(number <= length, || {
        format!(
            "there is no X{message}.{number}: message {message} ends at X{message}.{length}; correct the index or `lengths`"
        )
    })
}

fn validate_prior(prior: &[Rational]) -> Result<(), BrokenRule> {
    rule(prior.iter().all(Signed::is_positive), &["prior"], || {
        "each prior must be positive; leave out the rows of a demand that never occurs, and say `cases=listed`".into()
    })?;
    let sum = total(prior.iter()).map_err(Error::from)?;
    rule(sum.is_one(), &["prior"], || {
        format!(
            "the prior adds up to {}, not 1; correct it, as exact fractions such as 1/3",
            abbreviated(&sum)
        )
    })
}
