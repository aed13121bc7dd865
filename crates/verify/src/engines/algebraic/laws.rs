//! The law of one observer's view under each secret.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use pircheck_internal::{count, fraction};
use pircheck_scheme::budget::Cost;
use pircheck_scheme::symmetry::{
    Renaming, StripeGroup, bytes_to_store_case, fewest_images, orbit, steps_to_rename,
};
use pircheck_scheme::{
    Demand, Error, Pair, Query, Question, Rational, Scheme, Secrecy, case_weights,
};
use rustc_hash::FxBuildHasher;

use super::mixture::Mixture;
use super::piece::{Piece, Space};
use crate::secrets::roles::Roles;
use crate::{Observers, SecretValue};

const BYTES_PER_ENTRY: usize = 64;

/// A view, and two secrets with their priors and the view's likelihood under each.
pub type Difference = (Vec<Query>, [(SecretValue, Rational, Rational); 2]);

pub struct Laws<'a> {
    scheme: &'a Scheme,
    privacy: Secrecy,
    space: &'a Space<'a>,
    /// The law under each case that has rows, before any renaming.
    given: IndexMap<Pair, Mixture>,
}

impl<'a> Laws<'a> {
    pub fn new(
        scheme: &'a Scheme,
        question: &Question,
        observer: &[u32],
        space: &'a Space<'a>,
    ) -> Result<Self, Error> {
        let observers =
            Observers::new(question, scheme.parameters().servers, scheme.shuffle_set().servers());
        let stripes = StripeGroup::new(scheme.setting(), scheme.shuffle_set());
        let views = observers.views_per_row(observer.len() as u32);
        let mut given = IndexMap::<Pair, Mixture>::new();
        for row in scheme.rows() {
            let law = given.entry(row.pair.clone()).or_default();
            for view in observers.views(&row.queries, observer) {
                let size = stripes.orbit_bound(&view) * steps_to_rename(&view);
                Cost { work: size, memory: size }
                    .within(space.meter.budget(), "listing the permutations of the stripes")?;
                let images = orbit(view, |view| stripes.neighbours(view)).collect_vec();
                let weight = &row.probability * fraction(1u32, (views * count(images.len())).0);
                images.iter().try_for_each(|image| {
                    space.piece(image).map(|piece| law.add(piece, weight.clone()))
                })?;
            }
        }
        Ok(Self { scheme, privacy: question.privacy(), space, given })
    }

    fn messages(&self) -> u32 {
        self.scheme.parameters().messages
    }

    fn all_renamings(&self) -> Vec<Renaming> {
        Renaming::generators(self.messages(), &(1..=self.messages()).collect_vec())
    }

    fn is_kept(&self, law: &Mixture, renamings: &[Renaming]) -> Result<bool, Error> {
        let mut kept = renamings.iter().map(|renaming| law.is_kept_by(renaming, self.space));
        kept.find(|is_kept| !matches!(is_kept, Ok(true))).unwrap_or(Ok(true))
    }

    /// Each image of `piece` and its case under the group that `renamings` generate. The case moves
    /// only if there is one.
    fn orbit(
        &self,
        piece: &Piece,
        pair: Option<&Pair>,
        renamings: &[Renaming],
    ) -> Result<IndexSet<(Piece, Option<Pair>), FxBuildHasher>, Error> {
        let case_bytes = pair.map_or(count(0), |pair| count(3) * bytes_to_store_case(pair));
        let each = count(piece.coset.entries() + 10) * count(BYTES_PER_ENTRY) + case_bytes;
        if let Some(pair) = pair {
            let size = fewest_images(pair, &[], self.messages()) * each;
            Cost { work: size, memory: size }
                .within(self.space.meter.budget(), "listing the renamings")?;
        }
        let mut found = IndexSet::from_iter([(piece.clone(), pair.cloned())]);
        let mut next = 0;
        while let Some((known, case)) = found.get_index(next).cloned() {
            for renaming in renamings {
                let case =
                    case.as_ref().map(|pair| pair.renamed(|message| renaming.image(message)));
                found.insert((self.space.renamed(&known, renaming)?, case));
            }
            self.space.meter.spend(case_bytes)?;
            self.space.meter.hold(count(found.len()) * each)?;
            next += 1;
        }
        Ok(found)
    }

    /// Under the `messages` shuffle, the rows' secret and its law, if the secret is a choice of roles.
    /// The law is the rows', averaged over the renamings that keep the secret.
    fn of_own_secret(&self) -> Result<Option<(SecretValue, Mixture)>, Error> {
        let (pair, rows) = (&self.scheme.rows()[0].pair, &self.given[0]);
        if !self.scheme.shuffle_set().messages()
            || self.privacy == Secrecy::Individual
            || !matches!(pair.wanted(), Demand::Messages(_))
        {
            return Ok(None);
        }
        let secret = SecretValue::all_of(pair, self.privacy, self.space.field).remove(0);
        let keeping = Roles::of(&secret)
            .members(self.messages())
            .map(|members| Renaming::generators(self.messages(), &members))
            .concat();
        if self.is_kept(rows, &keeping)? {
            return Ok(Some((secret, rows.clone())));
        }
        let mut law = Mixture::default();
        for (piece, weight) in rows.iter() {
            let images = self.orbit(piece, None, &keeping)?;
            let share = weight * fraction(1u32, images.len());
            images.into_iter().for_each(|(image, _)| law.add(image, share.clone()));
        }
        Ok(Some((secret, law)))
    }

    /// Every case, with its weight and its law.
    fn of_cases(&self) -> Result<Vec<(Pair, u64, Mixture)>, Error> {
        if !self.scheme.shuffle_set().messages() {
            let weights = case_weights(self.given.keys(), self.scheme.setting())?;
            return Ok(self
                .given
                .iter()
                .map(|(pair, law)| (pair.clone(), weights[pair], law.clone()))
                .collect());
        }
        let (mut cases, renamings) = (IndexMap::<Pair, Mixture>::new(), self.all_renamings());
        for (piece, weight) in self.given[0].iter() {
            let images = self.orbit(piece, Some(&self.scheme.rows()[0].pair), &renamings)?;
            let share = weight
                * fraction(images.iter().map(|(_, pair)| pair).unique().count(), images.len());
            for (image, pair) in images {
                pair.into_iter().for_each(|pair| {
                    cases.entry(pair).or_default().add(image.clone(), share.clone())
                });
            }
        }
        Ok(cases.into_iter().map(|(pair, law)| (pair, 1, law)).collect())
    }

    /// Every secret in order, with its prior and its law.
    pub fn of_secrets(&self) -> Result<Vec<(SecretValue, Rational, Mixture)>, Error> {
        let cases = self.of_cases()?;
        let true_of = cases
            .iter()
            .map(|(pair, ..)| SecretValue::all_of(pair, self.privacy, self.space.field))
            .collect_vec();
        let mut members = IndexMap::<SecretValue, Vec<usize>>::new();
        for (case, secrets) in true_of.iter().enumerate() {
            secrets.iter().for_each(|secret| members.entry(secret.clone()).or_default().push(case));
        }
        if self.privacy == Secrecy::Individual {
            members.retain(|_, with| with.len() < cases.len());
            for (secret, with) in members.clone() {
                let without =
                    (0..cases.len()).filter(|case| with.binary_search(case).is_err()).collect();
                members.insert(SecretValue::Message(secret.demanded()[0], false), without);
            }
        }
        members.sort_unstable_keys();

        let whole: u64 = cases.iter().map(|&(_, weight, _)| weight).sum();
        let mixed = members.into_iter().map(|(secret, members)| {
            let own: u64 = members.iter().map(|&case| cases[case].1).sum();
            let mut law = Mixture::default();
            for (_, weight, part) in members.iter().map(|&case| &cases[case]) {
                self.space.meter.spend(
                    part.iter()
                        .map(|(piece, _)| BYTES_PER_ENTRY * (piece.coset.entries() + 10))
                        .sum::<usize>(),
                )?;
                law.add_all(part, &fraction(*weight, own));
            }
            Ok((secret, fraction(own, whole), law))
        });
        mixed.collect()
    }

    /// P(view | secret) for each of `secrets`.
    pub fn likelihoods(
        &self,
        view: &[Query],
        secrets: &[SecretValue],
    ) -> Result<Vec<Rational>, Error> {
        let unknown = |secret| Error::invalid(format!("{secret} is no secret of this scheme"));
        if let Some((own, law)) = self.of_own_secret()? {
            let under = |secret| {
                let renaming = Roles::of(&own)
                    .renaming_to(&Roles::of(secret), self.messages())
                    .ok_or_else(|| unknown(secret))?;
                law.renamed(&renaming, self.space)?.probability(view, self.space)
            };
            return secrets.iter().map(under).collect();
        }
        let laws = self.of_secrets()?;
        let under = |secret| {
            laws.iter()
                .find(|(known, ..)| known == secret)
                .ok_or_else(|| unknown(secret))?
                .2
                .probability(view, self.space)
        };
        secrets.iter().map(under).collect()
    }

    /// Two secrets whose laws differ, or nothing if the observer learns nothing.
    pub fn difference(&self) -> Result<Option<Difference>, Error> {
        if self.scheme.shuffle_set().messages()
            && self.is_kept(&self.given[0], &self.all_renamings())?
        {
            return Ok(None);
        }
        if let Some((own, law)) = self.of_own_secret()? {
            // With the renamings that keep the secret, these exchanges generate them all.
            let roles = Roles::of(&own);
            let firsts = roles
                .members(self.messages())
                .into_iter()
                .filter_map(|members| members.first().copied());
            let exchanges = firsts
                .tuple_windows()
                .map(|(a, b)| Renaming::new(self.messages(), [(a, b), (b, a)]))
                .collect_vec();
            let prior = fraction(1u32, roles.secret_count(self.messages()));
            for exchange in &exchanges {
                let other = (
                    own.renamed(|message| exchange.image(message)),
                    prior.clone(),
                    law.renamed(exchange, self.space)?,
                );
                if let Some(found) =
                    self.compare(&(own.clone(), prior.clone(), law.clone()), &other)?
                {
                    return Ok(Some(found));
                }
            }
            if self.is_kept(&law, &exchanges)? {
                return Ok(None);
            }
        }
        let laws = self.of_secrets()?;
        // Under individual privacy the two values for one message are neighbours, and only they must agree.
        let step = if self.privacy == Secrecy::Individual { 2 } else { 1 };
        laws.windows(2)
            .step_by(step)
            .find_map(|two| self.compare(&two[0], &two[1]).transpose())
            .transpose()
    }

    fn compare(
        &self,
        one: &(SecretValue, Rational, Mixture),
        other: &(SecretValue, Rational, Mixture),
    ) -> Result<Option<Difference>, Error> {
        let Some(view) = one.2.differing_view(&other.2, self.space)? else { return Ok(None) };
        let side = |(secret, prior, law): &(SecretValue, Rational, Mixture)| {
            Ok::<_, Error>((secret.clone(), prior.clone(), law.probability(&view, self.space)?))
        };
        let sides = [side(one)?, side(other)?];
        Ok(Some((view, sides)))
    }
}
