//! P(view | secret), from the masses of a class and its markings.

use num_bigint::BigUint;
use num_traits::{One, Zero};
use pircheck_internal::{Count, count, difference, fraction, product};
use pircheck_scheme::{Error, Query, Rational, Scheme};

use super::classes::{Class, Classes, Marking};
use crate::leakage::information::{bits, entropy};
use crate::secrets::value::SecretValue;

impl Classes<'_> {
    /// The number of views in `class`. Under `bases`, a block of rank r has r independent vectors.
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn size_of(&self, class: &Class) -> Result<BigUint, Error> {
        let order = BigUint::from(self.unfolding.setting.parameters().field.order());
        let vectors = || {
            class
                .ranks
                .iter()
                .flat_map(|&(rank, stripes)| (0..rank).map(move |earlier| (earlier, stripes)))
        };
        let entries: Count = vectors().map(|(_, stripes)| count(stripes)).sum();
        self.meter.spend((entries * count(order.bits()) / count(64)).pow(2))?;
        let choices = vectors().map(|(earlier, stripes)| order.pow(stripes) - order.pow(earlier));
        Ok(class.orbit.value(self.meter)? * choices.product::<BigUint>())
    }

    /// That of the view, in bits. Each view must have one secret.
    pub(crate) fn entropy(&self, scheme: &Scheme) -> Result<f64, Error> {
        let whole = scheme.denominator() * &self.whole_share;
        let of_class = |class: &Class| {
            let masses = class
                .markings()
                .iter()
                .map(|marking| self.mass(&marking.portions, scheme.weights()));
            Ok(entropy(&masses.sum(), &whole, bits(&self.size_of(class)?)))
        };
        self.iter().map(of_class).sum()
    }

    /// P(view | secret) in `marking` is this times the rows' probabilities, times their [`Self::shares`].
    ///
    /// # Errors
    ///
    /// Whatever stops the meter.
    pub fn likelihood_per_share(
        &self,
        class: &Class,
        marking: &Marking,
    ) -> Result<Rational, Error> {
        let members = self.size_of(class)? * marking.secrets();
        Ok(product(&self.likelihood_per_mass(), &fraction(1u32, members)))
    }

    /// The same, for all views of a class together, and for a marking of weight 1.
    pub fn likelihood_per_mass(&self) -> Rational {
        product(&self.viewpoint.prior.certainty, &fraction(1u32, self.whole_share.clone()))
    }

    /// Puts P(view | secret) in `row`, for a `view` of `class` and each of `secrets` that is of this family.
    pub(crate) fn fill_in(
        &self,
        row: &mut [Rational],
        scheme: &Scheme,
        class: &Class,
        view: &[Query],
        secrets: &[SecretValue],
    ) -> Result<(), Error> {
        let mass = |portions| {
            fraction(self.mass(portions, scheme.weights()), scheme.denominator().clone())
        };
        // Secrets with the same marking share their probability, which can be slow to work out.
        let mut known = vec![None; class.markings().len()];
        let mut marked = |secret: &SecretValue| -> Result<Rational, Error> {
            let Some(at) = self.marking_of(class, view, secret)? else {
                return Ok(Rational::zero());
            };
            if known[at].is_none() {
                let marking = &class.markings()[at];
                let per_share = self.likelihood_per_share(class, marking)?;
                known[at] = Some(product(&mass(&marking.portions), &per_share));
            }
            Ok(known[at].clone().unwrap_or_default())
        };
        let mut under = |secret: &SecretValue| {
            let Some(demanded) = secret.negated() else { return marked(secret) };
            // P(v) = p·P(v | m in W) + (1 - p)·P(v | m not in W), where p = P(m in W).
            let p = self.viewpoint.prior.probability(&demanded);
            let per_share = fraction(1u32, self.size_of(class)? * &self.whole_share);
            let overall = product(&mass(&class.portions), &per_share);
            let rest = difference(&overall, &product(&p, &marked(&demanded)?));
            Ok(product(&rest, &difference(&Rational::one(), &p).recip()))
        };
        for (entry, secret) in
            row.iter_mut().zip(secrets).filter(|(_, secret)| self.are_about(secret))
        {
            *entry = under(secret)?;
        }
        Ok(())
    }
}
