//! Which secrets go with a class of views, and which never do.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{One, Zero};
use pircheck_internal::{difference, fraction, product};
use pircheck_scheme::symmetry::Renaming;
use pircheck_scheme::{Error, Query, Rational, Scheme};
use rustc_hash::FxHashMap;

use super::{Class, Classes, Marking};
use crate::SecretValue;
use crate::engines::orbits::unfolding::Secrets;
use crate::secrets::roles::{MessageRole, Roles};

const STEPS_TO_RENAME_A_MESSAGE: usize = 20;

impl Classes<'_> {
    fn messages(&self) -> u32 {
        self.unfolding.setting.parameters().messages
    }

    /// The weight of one secret.
    pub(super) fn prior_of(&self, secret: &SecretValue) -> BigUint {
        match &self.unfolding.secrets {
            Secrets::Listed(priors) => priors.get(secret).cloned().unwrap_or_default(),
            Secrets::Renamed(_) => BigUint::one(),
        }
    }

    /// The weight of the secrets under which a view of `class` never occurs.
    ///
    /// # Errors
    ///
    /// [`Error::Inconsistent`] if a self-check fails.
    pub fn unmarked(&self, class: &Class) -> Result<BigUint, Error> {
        let marked: BigUint = class.markings().iter().map(Marking::secrets).sum();
        if marked > self.all_secrets {
            return Err(Error::Inconsistent(
                "a view has more markings than there are secrets".into(),
            ));
        }
        Ok(&self.all_secrets - marked)
    }

    /// A secret that gives [`Class::view`] this marking.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn secret_in(&self, class: &Class, marking: &Marking) -> Result<SecretValue, Error> {
        if let Secrets::Listed(_) = self.unfolding.secrets {
            return Ok(marking.secret.clone());
        }
        let order = |view| self.stabiliser(None).message_order(view);
        let renaming = Renaming::new(
            self.messages(),
            order(&marking.view)?.into_iter().zip(order(class.view())?),
        );
        Ok(marking.secret.renamed(|message| renaming.image(message)))
    }

    /// A secret under which [`Class::view`] never occurs, if there is one.
    ///
    /// Exchanges of two messages lead from any secret to any other. So one such secret is a single
    /// exchange away from a secret that occurs, and by symmetry from one of each marking's.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn impossible_secret(&self, class: &Class) -> Result<Option<SecretValue>, Error> {
        if self.unmarked(class)?.is_zero() {
            return Ok(None);
        }
        let is_impossible = |secret: &SecretValue| {
            Ok::<_, Error>(self.marking_of(class, class.view(), secret)?.is_none())
        };
        if let Secrets::Listed(priors) = &self.unfolding.secrets {
            return priors
                .keys()
                .find_map(|secret| {
                    is_impossible(secret).map(|is| is.then(|| secret.clone())).transpose()
                })
                .transpose();
        }
        for marking in class.markings() {
            let known = self.secret_in(class, marking)?;
            let roles = Roles::of(&known);
            let distinct = self.distinct_messages(class.view(), &roles);
            let named = distinct
                .iter()
                .copied()
                .filter(|&message| roles.role(message) != MessageRole::Other)
                .collect_vec();
            for (a, b) in named.into_iter().cartesian_product(distinct) {
                self.meter
                    .spend(STEPS_TO_RENAME_A_MESSAGE * known.side().map_or(0, <[u32]>::len))?;
                let near = known.renamed(|message| {
                    if message == a {
                        b
                    } else if message == b {
                        a
                    } else {
                        message
                    }
                });
                if is_impossible(&near)? {
                    return Ok(Some(near));
                }
            }
        }
        Err(Error::Inconsistent("a secret is missing from the count, but none was found".into()))
    }

    /// One of each set of messages that have the same role and the same part in `view`.
    fn distinct_messages(&self, view: &[Query], roles: &Roles) -> Vec<u32> {
        let mut parts = FxHashMap::<u32, Vec<_>>::default();
        for (index, sum) in view.iter().flat_map(Query::sums).enumerate() {
            for term in sum.terms() {
                parts.entry(term.message).or_default().push((
                    index,
                    term.subpacket,
                    term.coefficient,
                ));
            }
        }
        (1..=self.messages())
            .unique_by(|&message| (roles.role(message), parts.get(&message)))
            .collect()
    }

    /// P(view | secret), for a `view` of `class`.
    pub(crate) fn likelihood(
        &self,
        scheme: &Scheme,
        class: &Class,
        view: &[Query],
        secret: &SecretValue,
    ) -> Result<Rational, Error> {
        let probability = |portions| {
            fraction(self.mass(portions, scheme.weights()), scheme.denominator().clone())
        };
        if let SecretValue::Message(message, false) = *secret {
            // P(v) is the mean of the two likelihoods, weighted by the chance of being demanded.
            let demanded = SecretValue::Message(message, true);
            let chance = product(
                &fraction(self.prior_of(&demanded), 1u32),
                &self.unfolding.certainty.recip(),
            );
            let overall = product(
                &probability(&class.portions),
                &fraction(1u32, self.size_of(class)? * self.whole_share()),
            );
            let rest = difference(
                &overall,
                &product(&chance, &self.likelihood(scheme, class, view, &demanded)?),
            );
            return Ok(product(&rest, &difference(&Rational::one(), &chance).recip()));
        }
        let Some(at) = self.marking_of(class, view, secret)? else { return Ok(Rational::zero()) };
        let marking = &class.markings()[at];
        Ok(product(&probability(&marking.portions), &self.likelihood_per_share(class, marking)?))
    }
}
