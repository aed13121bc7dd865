//! Earlier releases' types and functions, each a thin layer over its successor.

use std::str::FromStr;

use derive_more::Display;
use pircheck_internal::Count;

use crate::catalogue::{Family, Instance, Order, Probabilities};
use crate::symmetry::SymbolShuffles;
use crate::table::{Table, TableWriter};
use crate::{
    Budget, Error, Field, Limits, Pair, Parameters, Query, Request, Row, Scheme, Setting,
    ShuffleSet, StripeBlocks, StripeShuffle, SumOrder,
};

/// Which uniform permutations are in force. It reads and prints as `servers+messages`, or `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display)]
#[display("{}", ShuffleSet::from(*self))]
pub struct Shuffles {
    /// Which server gets which query.
    pub servers: bool,
    /// The rows are given for one (W, S) and carried to the real one by a random renaming.
    pub messages: bool,
    /// The sub-packet numbers of each message, independently.
    pub subpackets: bool,
}

impl Shuffles {
    /// No shuffle.
    pub const NONE: Self = Self { servers: false, messages: false, subpackets: false };
    /// All three.
    pub const ALL: Self = Self { servers: true, messages: true, subpackets: true };

    /// These shuffles and the `others`.
    #[must_use]
    pub fn and(self, others: Self) -> Self {
        ShuffleSet::from(self).and(others.into()).permutations()
    }
}

impl ShuffleSet {
    /// Those that [`Shuffles`] can hold. It has no place for those of later formats.
    pub fn permutations(self) -> Shuffles {
        Shuffles {
            servers: self.servers(),
            messages: self.messages(),
            subpackets: self.stripes() == StripeShuffle::Subpackets,
        }
    }
}

impl From<Shuffles> for ShuffleSet {
    fn from(Shuffles { servers, messages, subpackets }: Shuffles) -> Self {
        let stripes = if subpackets { StripeShuffle::Subpackets } else { StripeShuffle::None };
        Self::default().with_servers(servers).with_messages(messages).with_stripes(stripes)
    }
}

impl FromStr for Shuffles {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let all: ShuffleSet = text.parse()?;
        crate::require(all.is_format_1(), || {
            "only a `ShuffleSet` can hold `positions`, `bases`, `signs` or `shared`".into()
        })?;
        Ok(all.permutations())
    }
}

/// Any rows as a table file. A probability of 0 is written `?`.
pub fn rows_to_csv(parameters: &Parameters, shuffles: Shuffles, rows: &[Row]) -> String {
    TableWriter::new(&Setting::new(*parameters), shuffles.into(), rows).csv()
}

impl Table {
    /// The shuffles of format 1 that are in force. [`Self::shuffle_set`] has them all.
    pub fn shuffles(&self) -> Shuffles {
        self.shuffle_set().permutations()
    }
}

impl Family {
    /// [`Self::instance`], for an order that has only sizes.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the rule that they break.
    pub fn at(&'static self, request: &Request) -> Result<Instance, Error> {
        self.instance(&Order::new(*request)).map_err(Error::flattened)
    }
}

impl Instance {
    /// As [`Order::with_probabilities`].
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if this is not `wang`, or they are not g probabilities that add up to 1.
    pub fn with_probabilities(self, probabilities: &Probabilities) -> Result<Self, Error> {
        self.replacing(probabilities).map_err(Error::flattened)
    }

    /// [`Self::build_within`] these limits.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] past them.
    pub fn build(&self, limits: &Limits) -> Result<Scheme, Error> {
        self.build_within(&Budget::new(*limits)).map_err(Error::flattened)
    }
}

impl Scheme {
    /// [`Self::in_setting`], for replicated servers and constant coefficients.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] names the first rule that the rows break.
    pub fn new(parameters: Parameters, shuffles: Shuffles, rows: Vec<Row>) -> Result<Self, Error> {
        parameters.validate()?;
        Self::in_setting(Setting::new(parameters), shuffles.into(), rows)
    }

    /// The shuffles of format 1 that are in force. [`Self::shuffle_set`] has them all.
    pub fn shuffles(&self) -> Shuffles {
        self.shuffle_set().permutations()
    }

    /// [`Self::outcomes_within`] these limits.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the scheme has no such pair, and [`Error::TooLarge`] past the limits.
    pub fn outcomes(&self, pair: &Pair, limits: &Limits) -> Result<Vec<Row>, Error> {
        self.outcomes_within(pair, &Budget::new(*limits)).map_err(Error::flattened)
    }

    /// [`Self::expanded_within`] these limits.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] past them.
    pub fn expanded(&self, limits: &Limits) -> Result<Self, Error> {
        self.expanded_within(&Budget::new(*limits)).map_err(Error::flattened)
    }
}

/// The permutations or matrices that a shuffle applies to the stripes. It has no place for the blocks,
/// lengths, signs and shared symbols of format 3.
#[derive(Clone, Copy, Debug)]
pub struct StripeGroup {
    shuffles: ShuffleSet,
    stripes: u32,
    symbols_per_stripe: u32,
    field: Field,
    order: SumOrder,
}

impl StripeGroup {
    /// The group that `shuffles` apply in `setting`. It keeps a list's sums in their places.
    pub fn new(setting: &Setting, shuffles: ShuffleSet) -> Self {
        let (stripes, symbols_per_stripe) =
            (setting.stripes(), setting.storage().symbols_per_stripe());
        Self {
            shuffles,
            stripes,
            symbols_per_stripe,
            field: setting.parameters().field,
            order: setting.sum_order(shuffles),
        }
    }

    fn successor(&self) -> SymbolShuffles {
        let Self { shuffles, stripes, symbols_per_stripe, field, order } = *self;
        SymbolShuffles::of_stripes(
            shuffles.parts().stripes,
            StripeBlocks::single(stripes),
            symbols_per_stripe,
            field,
            order,
        )
    }

    /// Whether it leaves every query as it is.
    pub fn is_trivial(&self) -> bool {
        self.successor().is_trivial()
    }

    /// The images of `queries` under a set of generators. Under `bases`, every coefficient must be drawn.
    pub fn neighbours(&self, queries: &[Query]) -> Vec<Vec<Query>> {
        self.successor().neighbours(queries)
    }

    /// An upper bound on the number of images of `queries`, in any draw.
    pub fn orbit_bound(&self, queries: &[Query]) -> Count {
        self.successor().image_bound(queries)
    }
}
