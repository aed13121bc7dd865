//! The rules by which a setting, its shuffles, its cases and its queries go together.

use itertools::Itertools;
use num_traits::{One, Signed};
use pircheck_internal::{abbreviated, shortened, total};

use crate::job::error::BrokenRule;
use crate::model::blocks::runs;
use crate::parts::{SettingParts, ShuffleParts, StripePart};
use crate::{
    Demand, Error, LetterKind, Pair, Parameters, Query, Rational, Setting, ShuffleSet,
    StripeBlocks, Sum, Symbol, require,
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
        // A gate. Any order of the sums and list of cases suits the rest.
        let SettingParts {
            parameters,
            storage: _,
            letters: _,
            lists_its_cases: _,
            keeps_order: _,
            lengths,
            prior,
            blocks,
            classes,
        } = self.parts();
        let storage = self.storage();
        // Signs keep every message, stripe and function.
        let ShuffleParts { servers: deals, messages: renames, stripes: _, signs: _, shared } =
            shuffles.parts();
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
                "the `messages` shuffle would rename messages that server {server} stores to ones that it does not, or not alike; drop it, and list every demand"
            );
            return Err(BrokenRule::new(&["shuffle", "demand"], rule));
        }
        lengths.map_or(Ok(()), |lengths| self.validate_lengths(lengths, shuffles))?;
        blocks.map_or(Ok(()), |blocks| self.validate_blocks(blocks))?;
        self.validate_moves(shuffles)?;
        classes.map_or(Ok(()), |classes| self.validate_classes(classes, shuffles))?;
        rule(!shared || self.letters().has(LetterKind::Shared), &["shuffle"], || {
            "the `shared` shuffle permutes shared symbols, and there are none; declare their letter, as in `shared=s`".into()
        })?;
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
        })
    }

    fn validate_blocks(&self, blocks: &[Vec<u32>]) -> Result<(), BrokenRule> {
        let (at, length, stripe) =
            (&["blocks"], self.parameters().subpackets, self.storage().stripe());
        let named = validate_disjoint(blocks, length, at, ["blocks", "sub-packet", "L"])?;
        if let Some(left_out) =
            (1..=length).find(|&subpacket| named.get(subpacket as usize - 1) != Some(&subpacket))
        {
            let rule = format!(
                "sub-packet {left_out} is in no block; the blocks must have each of 1 to L = {length} once"
            );
            return Err(BrokenRule::new(at, rule));
        }
        let are_whole = |block: &Vec<u32>| {
            block
                .chunk_by(|a, b| (a - 1) / stripe == (b - 1) / stripe)
                .all(|run| run.len() == stripe as usize)
        };
        rule(blocks.iter().all(are_whole), at, || {
            format!(
                "a block has a part of a stripe, but the shuffles move whole stripes of {stripe} sub-packets"
            )
        })
    }

    fn validate_classes(
        &self,
        classes: &[Vec<u32>],
        shuffles: ShuffleSet,
    ) -> Result<(), BrokenRule> {
        let at = &["classes"];
        validate_disjoint(classes, self.parameters().messages, at, ["classes", "message", "K"])?;
        let has_one_length =
            |class: &Vec<u32>| class.iter().map(|&member| self.length(member)).all_equal();
        rule(classes.iter().all(has_one_length), at, || {
            "a class has messages of different lengths, so its demand has no one length".into()
        })?;
        rule(!shuffles.messages(), at, || {
            "the `messages` shuffle would rename messages out of their classes; drop it, and list every class".into()
        })
    }

    /// Checks that the shuffle of the stripes keeps each message's length, and what each server holds.
    fn validate_moves(&self, shuffles: ShuffleSet) -> Result<(), BrokenRule> {
        let SettingParts { storage, lengths, .. } = self.parts();
        for (&(_, message), held) in storage.subpackets {
            held.iter()
                .try_for_each(|&number| require_within(message, number, self.length(message)))?;
        }
        let is_one_for_all = match shuffles.parts().stripes {
            StripePart::None => return Ok(()),
            StripePart::Positions => true,
            StripePart::Subpackets | StripePart::Bases => false,
        };
        let (blocks, shuffle) =
            (StripeBlocks::of(self), ShuffleSet::default().with_stripes(shuffles.stripes()));
        // A length cuts no block iff each later stripe's block starts after it.
        let starts = |stripe| blocks.member(blocks.home(stripe).0, 0);
        for &length in lengths.unwrap_or_default().iter().filter(|_| is_one_for_all).unique() {
            let end = length / storage.stripe;
            rule((end..self.stripes()).all(|later| starts(later) >= end), &["lengths"], || {
                format!(
                    "the `positions` shuffle would move sub-packets past the end of a message of length {length}; use `subpackets`, or `blocks` that end there"
                )
            })?;
        }
        for (&(server, message), held) in storage.subpackets {
            let counts = held
                .iter()
                .map(|number| blocks.home(number - 1).0)
                .sorted_unstable()
                .dedup_with_count();
            for (count, block) in counts {
                let size = blocks.size(block, Some(message));
                rule(count == size as usize, &["blocks", "shuffle"], || {
                    let members =
                        (0..size).map(|place| blocks.member(block, place) + 1).collect_vec();
                    format!(
                        "server {server} holds the block {} of message {message} only in part, so the `{shuffle}` shuffle would ask it for what it lacks; give `blocks` that each server holds whole or not at all",
                        shortened(runs(&members).format("+"))
                    )
                })?;
            }
        }
        Ok(())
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
            blocks: _,
            classes,
        } = self.parts();
        let ShuffleParts { servers: deals, messages: _, stripes, signs: _, shared: _ } =
            shuffles.parts();
        if lists_its_cases { pair.validate_cells(parameters) } else { pair.validate(parameters) }?;
        let is_as_set = match pair.wanted() {
            Demand::Class(number, members) => classes
                .and_then(|all| all.get((number as usize).checked_sub(1)?))
                .is_some_and(|class| class[..] == members[..]),
            Demand::Messages(_) | Demand::Functions(_) => classes.is_none(),
        };
        require(is_as_set, || {
            "with `classes`, each demand is one of them; write it as `class 1`".into()
        })?;
        if pair.is_plain() {
            return Ok(());
        }
        let knowers = || pair.knows().iter().map(|&(server, _)| server);
        require(
            knowers().all_unique()
                && knowers().all(|server| (1..=parameters.servers).contains(&server)),
            || {
                format!(
                    "each `knows` cell must be of another server from 1 to N = {}",
                    parameters.servers
                )
            },
        )?;
        require(!deals || pair.knows().is_empty(), || {
            "the `servers` shuffle would deal queries among servers that know different things; drop it, and write each dealing as a row".into()
        })?;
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
        require(matches!(span, Demand::Messages(_) | Demand::Class(..)), || {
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

/// The members of some `sets` in order, if those are different numbers from 1 to `largest`.
fn validate_disjoint(
    sets: &[Vec<u32>],
    largest: u32,
    at: &'static [&'static str],
    [names, member, size]: [&str; 3],
) -> Result<Vec<u32>, BrokenRule> {
    rule(!sets.is_empty() && !sets.iter().any(Vec::is_empty), at, || {
        format!("each of the {names} must have a {member}")
    })?;
    let all = sets.iter().flatten().copied().sorted_unstable().collect_vec();
    if let Some(unknown) = all.iter().find(|number| !(1..=largest).contains(number)) {
        let rule = format!(
            "the {names} have {member} {unknown}, but those count from 1 to {size} = {largest}"
        );
        return Err(BrokenRule::new(at, rule));
    }
    match all.windows(2).find(|two| two[0] == two[1]) {
        Some(two) => Err(BrokenRule::new(
            at,
            format!("the {names} overlap in {member} {}; put it in one", two[0]),
        )),
        None => Ok(all),
    }
}
