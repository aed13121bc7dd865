//! The secrets of a scheme, and how likely each is before any query is seen.

use indexmap::IndexMap;
use num_bigint::BigUint;
use num_traits::One;
use pircheck_internal::{difference, fraction, product};
use pircheck_scheme::parts::SettingParts;
use pircheck_scheme::{CaseFamily, Demand, Pair, Question, Rational, Secrecy, Setting, ShuffleSet};

use super::roles::{Roles, renamed_secrets};
use super::value::{SecretValue, is_individual};

pub struct Prior {
    pub secrets: Secrets,
    /// The weight that has probability 1. Under individual privacy the secrets' weights add up to more.
    pub certainty: Rational,
    pub is_individual: bool,
    messages: u32,
}

/// Under individual privacy, only those that say that a message is demanded.
pub enum Secrets {
    /// Every renaming of this one, each of weight 1.
    Renamed(SecretValue),
    /// In order, each with its weight.
    Listed(IndexMap<SecretValue, BigUint>),
}

/// A secret of the rows' case, if all secrets are its renamings and are equally likely.
/// This is the gate of every argument from the symmetry of the messages.
pub fn representative(
    pair: &Pair,
    setting: &Setting,
    shuffles: ShuffleSet,
    privacy: Secrecy,
) -> Option<SecretValue> {
    // None of these makes one renaming of a case likelier than another: the `messages` shuffle is
    // allowed only with equal priors and lengths, and no classes.
    let SettingParts {
        parameters,
        storage: _,
        letters: _,
        lists_its_cases: _,
        keeps_order: _,
        lengths: _,
        prior: _,
        blocks: _,
        classes: _,
    } = setting.parts();
    // A renaming would take one family of cases to another.
    let has_one_family =
        !CaseFamily::are_several(&Question::default().with_privacy(privacy), [pair].into_iter());
    let is_by_roles =
        shuffles.messages() && has_one_family && matches!(pair.wanted(), Demand::Messages(_));
    is_by_roles.then(|| SecretValue::all_of(pair, privacy, parameters.field).remove(0))
}

impl Prior {
    /// The prior of a `pair` that has a [`representative`].
    pub fn uniform(pair: &Pair, setting: &Setting, privacy: Secrecy) -> Self {
        let messages = setting.parameters().messages;
        let own = SecretValue::all_of(pair, privacy, setting.parameters().field);
        Self {
            certainty: fraction(Roles::of(&own[0]).secret_count(messages), own.len()),
            secrets: Secrets::Renamed(own[0].clone()),
            is_individual: is_individual(privacy),
            messages,
        }
    }

    /// The prior of these cases, each with its weight.
    pub fn listed<'a>(
        cases: impl IntoIterator<Item = (&'a Pair, u64)>,
        setting: &Setting,
        privacy: Secrecy,
    ) -> Self {
        let (mut weights, mut whole) = (IndexMap::new(), BigUint::ZERO);
        for (pair, weight) in cases {
            whole += weight;
            for secret in SecretValue::all_of(pair, privacy, setting.parameters().field) {
                *weights.entry(secret).or_default() += weight;
            }
        }
        weights.sort_unstable_keys();
        Self {
            secrets: Secrets::Listed(weights),
            certainty: fraction(whole, 1u32),
            is_individual: is_individual(privacy),
            messages: setting.parameters().messages,
        }
    }

    /// The weight of one of [`Self::secrets`].
    pub fn weight(&self, secret: &SecretValue) -> BigUint {
        match &self.secrets {
            Secrets::Listed(weights) => weights.get(secret).cloned().unwrap_or_default(),
            Secrets::Renamed(_) => BigUint::one(),
        }
    }

    /// P(secret), for any of [`Self::values`].
    pub fn probability(&self, secret: &SecretValue) -> Rational {
        match secret.negated() {
            Some(demanded) => difference(&Rational::one(), &self.probability(&demanded)),
            None => product(&fraction(self.weight(secret), 1u32), &self.certainty.recip()),
        }
    }

    /// Every value, in order. Under individual privacy each message has two, "in W" and then
    /// "not in W", unless it is always or never demanded and so has nothing to hide.
    pub fn values(&self) -> Vec<SecretValue> {
        let secrets = match &self.secrets {
            Secrets::Listed(weights) => weights.keys().cloned().collect(),
            Secrets::Renamed(secret) => renamed_secrets(secret, self.messages),
        };
        if !self.is_individual {
            return secrets;
        }
        let uncertain = secrets.iter().filter(|secret| !self.probability(secret).is_one());
        let both = |message| [true, false].map(|is_in| SecretValue::Message(message, is_in));
        uncertain.flat_map(SecretValue::demanded).flat_map(both).collect()
    }
}
