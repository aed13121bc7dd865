//! Decides privacy from the masses of the markings, and measures a leak.

use std::cmp::Ordering;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::Zero;
use pircheck_scheme::internal::{fraction, product, total};
use pircheck_scheme::{Error, Rational, Scheme};

use super::{Class, Classes, Marking};
use crate::leakage::{Finding, information, quotient};
use crate::{Case, Leak, Leakage};

/// A marking, and the weight of the rows' views in it.
struct Weighed<'a> {
    marking: &'a Marking,
    mass: BigUint,
}

impl Weighed<'_> {
    /// P(view | secret) is proportional to the mass per secret. This is the ratio of two of them.
    fn over(&self, other: &Self) -> (BigUint, BigUint) {
        (&self.mass * other.marking.secrets(), &other.mass * self.marking.secrets())
    }

    fn compare(&self, other: &Self) -> Ordering {
        let (above, below) = self.over(other);
        above.cmp(&below)
    }
}

struct WeighedClass<'a> {
    class: &'a Class,
    /// From the rarest to the likeliest.
    markings: Vec<Weighed<'a>>,
    mass: BigUint,
    unmarked: BigUint,
}

impl<'a> WeighedClass<'a> {
    fn new(scheme: &Scheme, classes: &Classes, class: &'a Class) -> Result<Self, Error> {
        let weigh = |marking: &'a Marking| Weighed {
            marking,
            mass: marking.rows().iter().map(|&row| &scheme.weights()[row]).sum(),
        };
        let markings = class.markings().iter().map(weigh).sorted_by(Weighed::compare).collect_vec();
        let mass = markings.iter().map(|weighed| &weighed.mass).sum();
        Ok(Self { class, markings, mass, unmarked: classes.unmarked(class)? })
    }

    fn likeliest(&self) -> &Weighed<'a> {
        &self.markings[self.markings.len() - 1]
    }

    /// The largest P(view | secret) over the smallest.
    fn ratio(&self) -> (BigUint, BigUint) {
        match self.unmarked.is_zero() {
            true => self.likeliest().over(&self.markings[0]),
            false => (BigUint::from(1u32), BigUint::ZERO),
        }
    }

    fn information(&self, secrets: &BigUint, whole: &BigUint) -> f64 {
        let scale = whole * secrets;
        let marked = self.markings.iter().map(|Weighed { marking, mass }| {
            information(&(mass * secrets), &(&self.mass * marking.secrets()), &scale)
        });
        let never = (!self.unmarked.is_zero())
            .then(|| information(&BigUint::ZERO, &(&self.mass * &self.unmarked), &scale));
        marked.chain(never).sum()
    }

    fn cases(&self, scheme: &Scheme, classes: &Classes) -> Result<[Case; 2], Error> {
        let case = |Weighed { marking, mass }: &Weighed| -> Result<Case, Error> {
            let drawn = fraction(mass.clone(), scheme.denominator().clone());
            Ok(Case {
                secret: classes.secret_in(self.class, marking)?,
                probability: product(&drawn, &classes.likelihood_per_draw(self.class, marking)?),
                posterior: fraction(mass.clone(), &self.mass * marking.secrets()),
            })
        };
        let rarest = match classes.impossible_secret(self.class)? {
            Some(secret) => {
                Case { secret, probability: Rational::zero(), posterior: Rational::zero() }
            }
            None => case(&self.markings[0])?,
        };
        Ok([case(self.likeliest())?, rarest])
    }
}

pub fn leak(
    scheme: &Scheme,
    classes: &Classes,
    observer: Vec<u32>,
) -> Result<Option<Finding>, Error> {
    let weighed: Vec<_> =
        classes.iter().map(|class| WeighedClass::new(scheme, classes, class)).try_collect()?;
    let whole = scheme.denominator() * classes.draws();
    if weighed.iter().map(|class| &class.mass).sum::<BigUint>() != whole {
        return Err(Error::Inconsistent("the classes do not add up to 1".into()));
    }
    let uneven = weighed.iter().map(|class| (class, class.ratio())).filter(|(_, (a, b))| a != b);
    let worse = |kept: (_, (BigUint, BigUint)), next: (_, (BigUint, BigUint))| {
        if &next.1.0 * &kept.1.1 > &kept.1.0 * &next.1.1 { next } else { kept }
    };
    let Some((worst, (most, least))) = uneven.reduce(worse) else { return Ok(None) };

    let secrets = classes.secret_count();
    let guess =
        |Weighed { marking, mass }: &Weighed| fraction(mass.clone(), marking.secrets().clone());
    let best_guesses = weighed.iter().map(|class| guess(class.likeliest())).collect_vec();
    Ok(Some(Finding {
        leak: Leak {
            servers: observer,
            queries: worst.class.view().to_vec(),
            cases: worst.cases(scheme, classes)?,
            prior: fraction(1u32, secrets.clone()),
        },
        leakage: Leakage {
            worst_ratio: quotient(most, least),
            guessing_factor: product(
                &total(best_guesses.iter())?,
                &fraction(secrets.clone(), whole.clone()),
            ),
            mutual_information_bits: weighed.iter().map(|c| c.information(secrets, &whole)).sum(),
        },
    }))
}
