//! The problem that a scheme solves: its sizes and field, its storage, and its randomness.

use std::sync::Arc;

use derive_setters::Setters;
use getset::{CopyGetters, Getters, WithSetters};
use pircheck_internal::compare;

use crate::parts::SettingParts;
use crate::{Demand, Letters, Parameters, Rational, ShuffleSet, Storage, StripeShuffle, SumOrder};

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
    /// The sub-packets of each message, unless all have L.
    lengths: Option<Arc<[u32]>>,
    prior: Option<Arc<[Rational]>>,
    /// The sub-packets of each block, in order, unless one block has them all.
    blocks: Option<Arc<[Vec<u32>]>>,
    classes: Option<Arc<[Vec<u32>]>>,
}

impl Setting {
    /// Replicated servers, constant coefficients, and every case of its sizes.
    pub fn new(parameters: Parameters) -> Self {
        let (storage, letters, lengths, prior, blocks, classes) = Default::default();
        Self {
            parameters,
            storage,
            letters,
            lists_its_cases: false,
            keeps_order: false,
            lengths,
            prior,
            blocks,
            classes,
        }
    }

    /// Gives each message its own number of sub-packets. The largest must be L.
    #[must_use]
    pub fn with_lengths(self, lengths: Option<&[u32]>) -> Self {
        let Parameters { messages, subpackets, .. } = self.parameters;
        let is_default = |lengths: &&[u32]| {
            lengths.len() == messages as usize && lengths.iter().all(|&length| length == subpackets)
        };
        Self { lengths: lengths.filter(|lengths| !is_default(lengths)).map(Arc::from), ..self }
    }

    /// Gives each demand its probability, in the order of [`Demand`]. By default they are equal.
    #[must_use]
    pub fn with_prior(self, prior: Option<&[Rational]>) -> Self {
        Self { prior: prior.map(Arc::from), ..self }
    }

    /// Parts the sub-packets 1 to L into blocks. The shuffles of the stripes act within each.
    #[must_use]
    pub fn with_blocks(self, mut blocks: Option<Vec<Vec<u32>>>) -> Self {
        blocks.iter_mut().flatten().for_each(|block| block.sort_unstable());
        let is_default = |blocks: &Vec<Vec<u32>>| matches!(&blocks[..], [only] if only.iter().copied().eq(1..=self.parameters.subpackets));
        Self { blocks: blocks.filter(|blocks| !is_default(blocks)).map(Arc::from), ..self }
    }

    /// Sorts some messages into classes. Each demand is then [one of those](Demand::Class).
    #[must_use]
    pub fn with_classes(self, mut classes: Option<Vec<Vec<u32>>>) -> Self {
        classes.iter_mut().flatten().for_each(|class| class.sort_unstable());
        Self { classes: classes.map(Arc::from), ..self }
    }

    /// The demand for each class, if there are any.
    pub fn class_demands(&self) -> impl Iterator<Item = Demand> {
        let classes = self.classes.as_deref().unwrap_or_default();
        classes.iter().zip(1..).map(|(members, number)| Demand::Class(number, members[..].into()))
    }

    /// The sub-packets of `message`.
    pub fn length(&self, message: u32) -> u32 {
        let own = self.lengths.as_ref().and_then(|all| all.get((message as usize).checked_sub(1)?));
        own.copied().unwrap_or(self.parameters.subpackets)
    }

    /// The sub-packets that the user wants. The messages of a sum, or of a class, have one length.
    pub fn demanded_length(&self, demand: &Demand) -> u64 {
        if let Demand::Class(_, members) = demand {
            return self.length(members[0]).into();
        }
        let functions = demand.span(self.parameters.field).functions();
        functions.iter().map(|sum| u64::from(self.length(sum.terms()[0].message))).sum()
    }

    /// The prior, unless the demands are equally likely.
    pub fn uneven_prior(&self) -> Option<&[Rational]> {
        let differs = |two: &[Rational]| compare(&two[0], &two[1]).is_ne();
        self.prior.as_deref().filter(|prior| prior.windows(2).any(differs))
    }

    #[doc(hidden)]
    pub fn parts(&self) -> SettingParts<'_> {
        let Self {
            parameters,
            storage,
            letters,
            lists_its_cases,
            keeps_order,
            lengths,
            prior,
            blocks,
            classes,
        } = self;
        SettingParts {
            parameters,
            storage: storage.parts(),
            letters,
            lists_its_cases: *lists_its_cases,
            keeps_order: *keeps_order,
            lengths: lengths.as_deref(),
            prior: prior.as_deref(),
            blocks: blocks.as_deref(),
            classes: classes.as_deref(),
        }
    }

    /// The same over the whole field, if the user draws from it. All of a message's sub-packets are the message.
    pub(crate) fn completed(mut self, shuffles: ShuffleSet) -> Self {
        if self.letters.has_coefficients() || shuffles.stripes() == StripeShuffle::Bases {
            self.parameters.field = self.parameters.field.whole();
        }
        self.storage = self.storage.without_whole_lists(|message| self.length(message));
        self
    }

    /// The number of stripes in a message.
    pub fn stripes(&self) -> u32 {
        self.parameters.subpackets / self.storage.stripe()
    }

    /// Whether a server sees a set of sums or a list, under these shuffles.
    pub fn sum_order(&self, shuffles: ShuffleSet) -> SumOrder {
        // A gate: this says what a server sees.
        let Self {
            parameters: _,
            storage: _,
            letters,
            lists_its_cases: _,
            keeps_order,
            lengths: _,
            prior: _,
            blocks: _,
            classes: _,
        } = self;
        SumOrder::under(letters, shuffles, *keeps_order)
    }
}
