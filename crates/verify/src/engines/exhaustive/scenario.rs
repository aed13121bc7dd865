//! The first model, which the tuned layouts and the search over all schemes rely on: one demand,
//! a plain side set, and every set of T servers.

use itertools::Either;
use pircheck_internal::{Count, count};
use pircheck_scheme::parts::{QuestionParts, SecrecyPart, ShuffleParts, StripePart};
use pircheck_scheme::{
    Demand, Error, Pair, Parameters, Question, Scheme, Secrecy, Shuffles, require,
};

use crate::secrets::narrow::Secret;
use crate::secrets::observers::Observers;
use crate::secrets::value::{SecretValue, secrecy_part};

/// A question of the first model, and everything about a scheme but its rows.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scenario {
    /// N, K, M, L and the field.
    pub parameters: Parameters,
    /// The shuffles in force.
    pub shuffles: Shuffles,
    /// The secret.
    pub privacy: Secrecy,
    /// T.
    pub colluding: u32,
}

impl Scenario {
    /// The scenario in which `question` is asked of rows with these sizes and shuffles.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if it cannot be asked of them.
    pub fn new(
        parameters: &Parameters,
        shuffles: Shuffles,
        question: &Question,
    ) -> Result<Self, Error> {
        question.validate(parameters)?;
        require(Self::can_ask(question), || {
            "coalitions, and secrets other than W and (W, S), need a table of rows".into()
        })?;
        Ok(Self {
            parameters: *parameters,
            shuffles,
            privacy: question.privacy(),
            colluding: question
                .observer()
                .map_or(question.colluding(), |servers| servers.len() as u32),
        })
    }

    fn can_ask(question: &Question) -> bool {
        let QuestionParts {
            privacy,
            coalitions,
            // Only `Sets` has it.
            hides: _,
            // A scenario has their size.
            colluding: _,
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
        match privacy {
            SecrecyPart::Demand | SecrecyPart::DemandAndSide => coalitions.is_empty(),
            SecrecyPart::Individual | SecrecyPart::Local | SecrecyPart::Sets => false,
        }
    }

    /// The scenario of `scheme`, unless it or the question is outside the first model.
    /// `wider_feature` is the gate of the setting.
    pub(crate) fn about(scheme: &Scheme, question: &Question) -> Option<Self> {
        let ShuffleParts { servers, messages, stripes, signs, shared } =
            scheme.shuffle_set().parts();
        let subpackets = match stripes {
            _ if signs || shared => return None,
            StripePart::None => false,
            StripePart::Subpackets => true,
            StripePart::Positions | StripePart::Bases => return None,
        };
        let shuffles = Shuffles { servers, messages, subpackets };
        let scenario = Self::new(scheme.parameters(), shuffles, question).ok()?;
        scheme.wider_feature().is_none().then_some(scenario)
    }

    pub(crate) fn observers(&self) -> Observers {
        let question = Question::default().with_colluding(self.colluding);
        Observers::new(&question, self.parameters.servers, self.shuffles.servers)
    }

    pub(crate) fn views_per_row(&self) -> Count {
        self.observers().views_per_row(self.colluding)
    }

    fn hides_side(&self) -> bool {
        match secrecy_part(self.privacy) {
            SecrecyPart::Demand => false,
            // `new` refuses the others, and to hide (W, S) is to hide those too.
            SecrecyPart::DemandAndSide
            | SecrecyPart::Individual
            | SecrecyPart::Local
            | SecrecyPart::Sets => true,
        }
    }

    /// Every secret, in order. They may be too many to hold.
    pub(crate) fn values(&self) -> impl Iterator<Item = SecretValue> + Send + use<> {
        if self.hides_side() {
            let value = |pair: Pair| SecretValue::Case(pair.wanted(), pair.side().to_vec());
            return Either::Left(self.parameters.pairs().map(value));
        }
        let value = |message| SecretValue::Demand(Demand::of_messages([message]));
        Either::Right((1..=self.parameters.messages).map(value))
    }

    /// Every secret, in order.
    pub fn secrets(&self) -> impl Iterator<Item = Secret> + Send + use<> {
        self.values().map(|value| value.narrowed())
    }

    /// The number of secrets.
    pub fn secret_count(&self) -> Count {
        if self.hides_side() {
            self.parameters.pair_count()
        } else {
            count(self.parameters.messages)
        }
    }

    /// The equally likely pairs of a user with this secret.
    pub(crate) fn pairs_under(&self, secret: &SecretValue) -> impl Iterator<Item = Pair> + use<> {
        let demand = secret.demanded()[0];
        match secret.side() {
            None => Either::Left(self.parameters.pairs_with(demand)),
            Some(side) => Either::Right([Pair::new(demand, side.iter().copied())].into_iter()),
        }
    }
}
