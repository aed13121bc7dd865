//! Which secrets go with a class of views, and which never do.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::Zero;
use pircheck_scheme::symmetry::Renaming;
use pircheck_scheme::{Error, Query, Term};
use rustc_hash::FxHashMap;

use super::canonical::Stabiliser;
use super::classes::{Class, Classes, Marking};
use super::costs::STEPS_TO_RENAME_A_MESSAGE;
use crate::secrets::prior::Secrets;
use crate::secrets::roles::{MessageRole, Roles};
use crate::secrets::value::SecretValue;

impl Classes<'_> {
    fn messages(&self) -> u32 {
        self.unfolding.setting.parameters().messages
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
        if let Secrets::Listed(_) = self.viewpoint.prior.secrets {
            return Ok(marking.secret.clone());
        }
        let order = |view| Stabiliser::new(self.unfolding, None, self.meter).message_order(view);
        let moves = order(&marking.view)?.into_iter().zip(order(class.view())?);
        Ok(marking.secret.renamed(&Renaming::new(self.messages(), moves)))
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
        let mark = |secret: &SecretValue| self.marking_of(class, class.view(), secret);
        if let Secrets::Listed(weights) = &self.viewpoint.prior.secrets {
            for secret in weights.keys() {
                if mark(secret)?.is_none() {
                    return Ok(Some(secret.clone()));
                }
            }
            return Ok(None);
        }
        for marking in class.markings() {
            let known = self.secret_in(class, marking)?;
            let (roles, held) = (Roles::of(&known), known.side().map_or(0, <[u32]>::len));
            let distinct = self.distinct_messages(class.view(), &roles);
            let named =
                distinct.iter().filter(|&&message| roles.role(message) != MessageRole::Other);
            for (&a, &b) in named.cartesian_product(&distinct) {
                self.meter.spend(STEPS_TO_RENAME_A_MESSAGE * held)?;
                let near = known.renamed(&Renaming::new(self.messages(), [(a, b), (b, a)]));
                if mark(&near)?.is_none() {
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
            for &Term { message, subpacket, coefficient } in sum.terms() {
                parts.entry(message).or_default().push((index, subpacket, coefficient));
            }
        }
        (1..=self.messages())
            .unique_by(|&message| (roles.role(message), parts.get(&message)))
            .collect()
    }
}
