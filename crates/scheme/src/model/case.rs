//! What the user wants, and what the user has.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::span::Span;
use crate::budget::Meter;
use crate::{Budget, Error, Field, Parameters, Sum, Symbol, Term, require};

/// What the user wants.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Demand {
    /// These messages, in order.
    Messages(Vec<u32>),
    /// These sums of whole messages, in order. Not all are single messages.
    Functions(Vec<Sum>),
    /// Any one message outside S of the class with this number and these members, in order.
    Class(u32, Arc<[u32]>),
}

impl Demand {
    /// These messages, in any order.
    pub fn of_messages(messages: impl IntoIterator<Item = u32>) -> Self {
        Self::Messages(messages.into_iter().sorted_unstable().collect())
    }

    /// These sums of whole messages, in any order.
    pub fn of_functions(functions: impl IntoIterator<Item = Sum>) -> Self {
        let functions = functions.into_iter().sorted_unstable().collect_vec();
        single_messages(&functions).map_or(Self::Functions(functions), Self::Messages)
    }

    /// The message, if it is just one.
    pub fn single(&self) -> Option<u32> {
        match self {
            Self::Messages(messages) => messages.iter().copied().exactly_one().ok(),
            Self::Functions(_) | Self::Class(..) => None,
        }
    }

    /// The messages that it names, each once and in order.
    pub fn messages(&self) -> Vec<u32> {
        match self {
            Self::Messages(messages) => messages.clone(),
            Self::Class(_, members) => members.to_vec(),
            Self::Functions(functions) => {
                functions.iter().flat_map(Sum::messages).sorted_unstable().dedup().collect()
            }
        }
    }

    /// Each thing wanted, or of a class each that will do, as a sum of whole messages.
    pub fn functions(&self) -> Vec<Sum> {
        match self {
            Self::Messages(_) | Self::Class(..) => self
                .messages()
                .into_iter()
                .map(|message| Sum::new([Term::new(message, 0)], Field::BINARY))
                .collect(),
            Self::Functions(functions) => functions.clone(),
        }
    }

    /// The one way to write its span, which is what must stay private: the reduced echelon basis.
    #[must_use]
    pub fn span(&self, field: Field) -> Self {
        let Self::Functions(functions) = self else { return self.clone() };
        let meter = Meter::new(&Budget::unlimited(), "reducing a demand");
        let vectors = functions
            .iter()
            .map(|sum| sum.terms().iter().map(|term| (term.message, term.coefficient)).collect());
        let basis =
            Span::of(vectors, field, &meter).and_then(Span::into_reduced).unwrap_or_default();
        let term = |(message, coefficient)| Term { message, subpacket: 0, coefficient };
        Self::of_functions(
            basis.into_iter().map(|vector| Sum::new(vector.into_iter().map(term), field)),
        )
    }

    /// The dimension of its span, in messages.
    pub fn dimension(&self, field: Field) -> usize {
        match self.span(field) {
            Self::Messages(messages) => messages.len(),
            Self::Functions(functions) => functions.len(),
            Self::Class(..) => 1,
        }
    }

    /// The demand after a renaming of the messages.
    #[must_use]
    pub fn renamed(&self, image: impl Fn(u32) -> u32) -> Self {
        match self {
            Self::Messages(messages) => {
                Self::of_messages(messages.iter().map(|&message| image(message)))
            }
            Self::Functions(functions) => Self::of_functions(renamed_sums(functions, image)),
            Self::Class(number, members) => Self::Class(
                *number,
                members.iter().map(|&member| image(member)).sorted_unstable().collect(),
            ),
        }
    }
}

fn renamed_sums(sums: &[Sum], image: impl Fn(u32) -> u32) -> impl Iterator<Item = Sum> {
    sums.iter().map(move |sum| sum.renamed(|message, subpacket| (image(message), subpacket)))
}

/// The messages, if each of `sums` is one whole message.
fn single_messages(sums: &[Sum]) -> Option<Vec<u32>> {
    let single = |sum: &Sum| match (sum.terms(), sum.products()) {
        (&[Term { message, subpacket: 0, coefficient: 1 }], []) => Some(message),
        _ => None,
    };
    sums.iter().map(single).collect()
}

/// As a table's cell has it.
impl fmt::Display for Demand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Messages(messages) => messages.iter().format(" ").fmt(f),
            Self::Functions(functions) => functions.iter().format(" | ").fmt(f),
            Self::Class(number, _) => write!(f, "class {number}"),
        }
    }
}

/// A **case**: a demand W, and side information that names the set S.
///
/// It is **plain** if W is one message, the user holds the messages of S whole, and no server knows of any.
///
/// ```
/// assert_eq!(pircheck_scheme::Pair::new(1, [3, 2]).to_string(), "W=1, S={2,3}");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pair(Arc<Case>);

/// Many rows share one.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Case {
    demand: u32,
    side: Vec<u32>,
    wide: Option<WideCase>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct WideCase {
    demand: Demand,
    /// What the user holds, unless that is the messages of S.
    held: Option<Vec<Sum>>,
    /// Each server that knows of some messages in S, with those. All are in order.
    knows: Vec<(u32, Vec<u32>)>,
}

impl Pair {
    /// A plain case. The order of `side` does not matter.
    pub fn new(demand: u32, side: impl IntoIterator<Item = u32>) -> Self {
        Self(Case { demand, side: side.into_iter().sorted_unstable().collect(), wide: None }.into())
    }

    fn wide(wide: WideCase, side: impl IntoIterator<Item = u32>) -> Self {
        let demand = wide.demand.messages().first().copied().unwrap_or(0);
        let side = side.into_iter().sorted_unstable().collect();
        Self(Case { demand, side, wide: Some(wide) }.into())
    }

    /// Any demand, for a user who holds the messages of `side`.
    pub fn wanting(demand: Demand, side: impl IntoIterator<Item = u32>) -> Self {
        match demand.single() {
            Some(message) => Self::new(message, side),
            None => Self::wide(WideCase { demand, held: None, knows: Vec::new() }, side),
        }
    }

    /// Any demand, for a user who holds these sums: of whole messages, of sub-packets, or of shared symbols.
    pub fn holding(demand: Demand, held: impl IntoIterator<Item = Sum>) -> Self {
        let held = held.into_iter().map(Sum::without_mentions).sorted_unstable().collect_vec();
        if let Some(side) = single_messages(&held) {
            return Self::wanting(demand, side);
        }
        let named = held.iter().flat_map(Sum::messages).unique().collect_vec();
        Self::wide(WideCase { demand, held: Some(held), knows: Vec::new() }, named)
    }

    /// The same case, in which each of these servers knows that its messages are in S.
    #[must_use]
    pub fn known(self, knows: impl IntoIterator<Item = (u32, Vec<u32>)>) -> Self {
        let mut knows =
            knows.into_iter().filter(|(_, messages)| !messages.is_empty()).collect_vec();
        knows.iter_mut().for_each(|(_, messages)| messages.sort_unstable());
        knows.sort_unstable();
        match (self.held_sums(), knows.is_empty()) {
            _ if knows == self.knows() => self,
            (None, true) => Self::wanting(self.wanted(), self.side().to_vec()),
            (held, _) => {
                let wide = WideCase { demand: self.wanted(), held: held.map(<[_]>::to_vec), knows };
                Self::wide(wide, self.side().to_vec())
            }
        }
    }

    /// Each server that knows of some messages in S, with those.
    pub fn knows(&self) -> &[(u32, Vec<u32>)] {
        self.0.wide.as_ref().map_or(&[], |wide| &wide.knows)
    }

    /// The messages that `server` knows to be in S, in order.
    pub fn known_to(&self, server: u32) -> &[u32] {
        let at = self.knows().binary_search_by_key(&server, |&(knower, _)| knower);
        at.map_or(&[], |at| &self.knows()[at].1)
    }

    /// W, or the first message that it names.
    pub fn demand(&self) -> u32 {
        self.0.demand
    }

    /// W, in full.
    pub fn wanted(&self) -> Demand {
        let plain = || Demand::Messages(vec![self.0.demand]);
        self.0.wide.as_ref().map_or_else(plain, |wide| wide.demand.clone())
    }

    /// S, in increasing order.
    pub fn side(&self) -> &[u32] {
        &self.0.side
    }

    /// The sums that the user holds, unless those are just the messages of S.
    pub fn held_sums(&self) -> Option<&[Sum]> {
        self.0.wide.as_ref()?.held.as_deref()
    }

    /// Whether the user holds a sum of shared symbols.
    pub fn holds_shared_symbols(&self) -> bool {
        self.held_sums().into_iter().flatten().any(|sum| sum.messages().is_empty())
    }

    /// Whether W is one message, the user holds the messages of S whole, and no server knows of any.
    pub fn is_plain(&self) -> bool {
        self.0.wide.is_none()
    }

    /// Whether `message` is in S.
    pub fn holds(&self, message: u32) -> bool {
        self.0.side.binary_search(&message).is_ok()
    }

    /// The messages that are neither [`Self::demand`] nor in S.
    pub fn interference(&self, messages: u32) -> impl Iterator<Item = u32> {
        (1..=messages).filter(|&message| message != self.0.demand && !self.holds(message))
    }

    /// The case after a renaming of the messages.
    #[must_use]
    pub fn renamed(&self, image: impl Fn(u32) -> u32) -> Self {
        let demand = self.wanted().renamed(&image);
        let images =
            |messages: &[u32]| messages.iter().map(|&message| image(message)).collect_vec();
        let renamed = match self.held_sums() {
            Some(held) => Self::holding(demand, renamed_sums(held, &image)),
            None => Self::wanting(demand, images(&self.0.side)),
        };
        renamed.known(self.knows().iter().map(|(server, known)| (*server, images(known))))
    }

    /// The side information, as a table's cell has it.
    pub fn side_cell(&self) -> String {
        self.held_sums()
            .map_or_else(|| self.0.side.iter().join(" "), |held| held.iter().join(" | "))
    }

    /// Names the first rule that the pair breaks.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] with that rule.
    pub fn validate(&self, parameters: &Parameters) -> Result<(), Error> {
        self.validate_cells(parameters)?;
        let (size, held) = (self.0.side.len(), parameters.side_information);
        require(size == held as usize, || {
            format!(
                "this side set has size {size}, but all must have size M = {held}, unless the table says `cases=listed`"
            )
        })
    }

    /// As [`Self::validate`], for a side set of any size.
    pub(crate) fn validate_cells(&self, parameters: &Parameters) -> Result<(), Error> {
        let (wanted, messages) = (self.wanted(), parameters.messages);
        let named = wanted.messages();
        for &message in self.0.side.iter().chain(&named) {
            require((1..=messages).contains(&message), || {
                format!("there is no message {message}: messages count from 1 to K = {messages}")
            })?;
        }
        require(self.0.side.windows(2).all(|two| two[0] != two[1]), || {
            "the side set names a message twice; list each once".into()
        })?;
        require(!named.is_empty(), || "the demand is empty; name what the user wants".into())?;
        for (server, known) in self.knows() {
            require(
                known.iter().all_unique() && known.iter().all(|&message| self.holds(message)),
                || {
                    format!(
                        "server {server} can know only of messages in the side set, each once; correct its `knows` cell"
                    )
                },
            )?;
        }
        match &wanted {
            Demand::Class(_, members) => {
                require(!members.iter().all(|&member| self.holds(member)), || {
                    format!(
                        "the side set has every message of {wanted}, so none is left to want; take the row out"
                    )
                })?
            }
            Demand::Messages(demanded) => {
                require(demanded.iter().all_unique(), || {
                    "the demand names a message twice; list each once".into()
                })?;
                for &message in demanded {
                    require(!self.holds(message) || self.held_sums().is_some(), || {
                        format!("the demand {message} is inside its own side set; take it out")
                    })?;
                }
            }
            Demand::Functions(functions) => {
                let is_whole = |sum: &Sum| {
                    !sum.is_zero()
                        && sum.products().is_empty()
                        && sum.terms().iter().all(|term| term.subpacket == 0)
                };
                require(functions.iter().all(is_whole), || {
                    "each part of a demand must be a sum of whole messages that is not 0, such as X1+X2, with no random name".into()
                })?;
            }
        }
        self.held_sums().into_iter().flatten().try_for_each(|sum| validate_held(sum, parameters))
    }
}

impl Parameters {
    /// Every (W, S) with this demand, in order.
    pub fn pairs_with(&self, demand: u32) -> impl Iterator<Item = Pair> + use<> {
        let others = (1..=self.messages).filter(move |&message| message != demand);
        others.combinations(self.side_information as usize).map(move |side| Pair::new(demand, side))
    }

    /// Every (W, S), in order.
    pub fn pairs(&self) -> impl Iterator<Item = Pair> + use<> {
        let parameters = *self;
        (1..=self.messages).flat_map(move |demand| parameters.pairs_with(demand))
    }

    /// W = 1 and S = {2, ..., M+1}.
    pub fn first_pair(&self) -> Pair {
        Pair::new(1, 2..=self.side_information + 1)
    }
}

fn validate_held(sum: &Sum, parameters: &Parameters) -> Result<(), Error> {
    let kinds = sum.parts().map(|(_, _, symbol)| match symbol {
        Symbol::Stored(_, 0) => Ok("whole messages"),
        Symbol::Stored(_, number) if number <= parameters.subpackets => Ok("sub-packets"),
        Symbol::Shared(_) => Ok("shared symbols"),
        Symbol::Stored(..) => Err(Error::invalid(format!(
            "the user cannot hold {symbol}; side information is made of the messages' sub-packets"
        ))),
    });
    let kinds: Vec<&str> = kinds.try_collect()?;
    require(!sum.is_zero(), || "a sum of the side information is 0; remove it".into())?;
    require(kinds.iter().all_equal(), || {
        let mixed = kinds.iter().sorted().rev().dedup().take(2).join(" with ");
        format!("{sum} mixes {mixed}; write one or the other")
    })
}

impl fmt::Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.wanted() {
            Demand::Messages(messages) if messages.len() > 1 => {
                write!(f, "W={{{}}}", messages.iter().format(","))
            }
            wanted => write!(f, "W={wanted}"),
        }?;
        match self.held_sums() {
            Some(_) => write!(f, ", holding {}", self.side_cell()),
            None => write!(f, ", S={{{}}}", self.0.side.iter().format(",")),
        }?;
        self.knows().iter().try_for_each(|(server, known)| {
            write!(f, ", server {server} knows {{{}}}", known.iter().format(","))
        })
    }
}
