//! What the entropies of every private, recoverable scheme obey. `docs/capacity.md` says why.
//!
//! f(a,b,c) is the mean entropy of a coalition's answers, given all messages but a of the demand,
//! b of the side set and c of the interference. f(0,0,0) is 0, and so never has a term.

use std::collections::BTreeMap;

use derive_more::Display;
use itertools::iproduct;
use num_traits::{One, Zero};
use pircheck_internal::{binomial, fraction};
use pircheck_scheme::parts::SecrecyPart;
use pircheck_scheme::{Error, Question, Rational};
use pircheck_verify::CapacityQuestion;

/// The arguments (a, b, c) of f.
pub type Counts = [u32; 3];

/// The three kinds of message, in the order of the arguments of f.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display)]
pub enum MessageKind {
    /// In W.
    #[display("W")]
    Demand,
    /// In S.
    #[display("S")]
    Side,
    /// In neither.
    #[display("I")]
    Interference,
}

pub(crate) const KINDS: [MessageKind; 3] =
    [MessageKind::Demand, MessageKind::Side, MessageKind::Interference];

/// One constraint on f. It prints and reads as its name, such as `submodular(0,1,2;W,I)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display)]
#[non_exhaustive]
pub enum Inequality {
    /// `decoding(a,c;k)`: ρ·f(a,0,c) - f(a-k,0,c) ≥ k.
    #[display("decoding({demanded},{interfering};{decoded})")]
    Decoding {
        /// a.
        demanded: u32,
        /// c.
        interfering: u32,
        /// k.
        decoded: u32,
    },
    /// `privacy(t;a)`: sets of t messages have one mean, whether a or a+1 of them are demanded.
    /// It is an equation, so its weight may be negative.
    #[display("privacy({size};{demanded})")]
    Privacy {
        /// t.
        size: u32,
        /// a.
        demanded: u32,
    },
    /// `monotone(a,b,c;e)`: f(x+e) - f(x) ≥ 0.
    #[display("monotone({},{},{};{_1})", _0[0], _0[1], _0[2])]
    Monotone(Counts, MessageKind),
    /// `submodular(a,b,c;e,e')`: f(x+e) + f(x+e') - f(x+e+e') - f(x) ≥ 0.
    #[display("submodular({},{},{};{},{})", _0[0], _0[1], _0[2], _1[0], _1[1])]
    Submodular(Counts, [MessageKind; 2]),
}

/// An inequality written out: the sum of its terms is at least its constant, or equal to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Statement {
    /// The factor on each value of f. None is 0.
    pub terms: BTreeMap<Counts, Rational>,
    /// The right-hand side.
    pub constant: Rational,
}

/// The values of f for one question, and the constraints on them.
#[derive(Clone, Debug)]
pub struct Entropies {
    /// (D, M, K-D-M).
    all: Counts,
    rho: Rational,
    depends_on_size_alone: bool,
}

impl Entropies {
    /// The entropies of the schemes that answer `question`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if there is no such problem.
    pub fn new(question: &CapacityQuestion) -> Result<Self, Error> {
        question.validate()?;
        let (demands, held) = (question.demands(), question.side_information());
        let asked = Question::default().with_privacy(question.privacy());
        let hides_side = match asked.parts().privacy {
            SecrecyPart::Demand => false,
            SecrecyPart::DemandAndSide => true,
            SecrecyPart::Individual | SecrecyPart::Local | SecrecyPart::Sets => {
                unreachable!("`validate` refuses these")
            }
        };
        Ok(Self {
            all: [demands, held, question.messages() - demands - held],
            rho: question.servers_per_coalition(),
            depends_on_size_alone: held == 0 || hides_side,
        })
    }

    /// Whether the servers can tell no two kinds of message apart, as S is private or empty.
    /// Privacy then says that f depends on a+b+c alone, and has no inequality of its own.
    pub fn depend_on_size_alone(&self) -> bool {
        self.depends_on_size_alone
    }

    /// The arguments that stand for `counts` in a [`Statement`].
    pub fn representative(&self, counts: Counts) -> Counts {
        if !self.depends_on_size_alone {
            return counts;
        }
        let mut left: u32 = counts.iter().sum();
        self.all.map(|most| {
            let taken = most.min(left);
            left -= taken;
            taken
        })
    }

    /// ρ·f(D,M,K-D-M), which no download is under.
    pub fn download(&self) -> Statement {
        self.statement([(self.all, self.rho.clone())], 0)
    }

    /// ρ = N/T.
    pub fn servers_per_coalition(&self) -> &Rational {
        &self.rho
    }

    /// (D, M, K-D-M), the largest arguments of f.
    pub fn largest(&self) -> Counts {
        self.all
    }

    /// Every inequality, each with what it states.
    pub fn inequalities(&self) -> impl Iterator<Item = (Inequality, Statement)> {
        let [demands, held, others] = self.all;
        let points = move || iproduct!(0..=demands, 0..=held, 0..=others).map(Counts::from);
        let monotone = iproduct!(points(), KINDS).map(|(at, step)| Inequality::Monotone(at, step));
        let submodular = iproduct!(points(), KINDS, KINDS)
            .map(|(at, first, second)| Inequality::Submodular(at, [first, second]));
        let decoding = iproduct!(1..=demands, 0..=others, 1..=demands)
            .map(|(a, c, k)| Inequality::Decoding { demanded: a, interfering: c, decoded: k });
        let privacy = iproduct!(1..=demands + held + others, 0..demands)
            .map(|(size, demanded)| Inequality::Privacy { size, demanded });

        let names = monotone.chain(submodular).chain(decoding).chain(privacy);
        names.filter_map(|name| Some((name, self.state(name)?)))
    }

    /// What `inequality` states, unless this question has none of that name.
    pub fn state(&self, inequality: Inequality) -> Option<Statement> {
        let (one, minus_one) = (Rational::one, || -Rational::one());
        match inequality {
            Inequality::Monotone(at, step) => {
                Some(self.statement([(self.step(at, step)?, one()), (at, minus_one())], 0))
            }
            Inequality::Submodular(at, [first, second]) if first <= second => {
                let (with_first, with_second) = (self.step(at, first)?, self.step(at, second)?);
                let with_both = self.step(with_first, second)?;
                let added = [with_first, with_second].map(|counts| (counts, one()));
                let taken = [with_both, at].map(|counts| (counts, minus_one()));
                Some(self.statement(added.into_iter().chain(taken), 0))
            }
            Inequality::Decoding { demanded, interfering, decoded } if decoded >= 1 => {
                let before = self.in_range([demanded, 0, interfering])?;
                let after = [demanded.checked_sub(decoded)?, 0, interfering];
                Some(self.statement([(before, self.rho.clone()), (after, minus_one())], decoded))
            }
            Inequality::Privacy { size, demanded } if !self.depends_on_size_alone => {
                let more = self.mean(size, demanded.checked_add(1)?)?;
                let fewer = self.mean(size, demanded)?.into_iter().map(|(at, share)| (at, -share));
                Some(self.statement(more.into_iter().chain(fewer), 0))
            }
            _ => None,
        }
    }

    fn in_range(&self, counts: Counts) -> Option<Counts> {
        counts.iter().zip(self.all).all(|(&count, most)| count <= most).then_some(counts)
    }

    fn step(&self, mut counts: Counts, kind: MessageKind) -> Option<Counts> {
        counts[kind as usize] = counts[kind as usize].checked_add(1)?;
        self.in_range(counts)
    }

    /// The mean of f over the sets of `size` messages of which `demanded` are in W, if there are any.
    fn mean(&self, size: u32, demanded: u32) -> Option<Vec<(Counts, Rational)>> {
        let [demands, held, others] = self.all;
        let rest = size.checked_sub(demanded)?;
        if demanded > demands || rest > held + others {
            return None;
        }
        let sets = binomial(held + others, rest);
        let share = |side: u32| {
            let ways = binomial(held, side) * binomial(others, rest - side);
            ([demanded, side, rest - side], fraction(ways, sets.clone()))
        };
        Some((rest.saturating_sub(others)..=rest.min(held)).map(share).collect())
    }

    fn statement(
        &self,
        terms: impl IntoIterator<Item = (Counts, Rational)>,
        constant: u32,
    ) -> Statement {
        let mut merged = BTreeMap::<Counts, Rational>::new();
        for (counts, factor) in terms {
            *merged.entry(self.representative(counts)).or_default() += factor;
        }
        merged.retain(|counts, factor| *counts != [0; 3] && !factor.is_zero());
        Statement { terms: merged, constant: fraction(constant, 1u32) }
    }
}

impl Inequality {
    /// Whether it holds with equality, so that it may be added with either sign.
    pub fn is_equation(self) -> bool {
        matches!(self, Self::Privacy { .. })
    }
}
