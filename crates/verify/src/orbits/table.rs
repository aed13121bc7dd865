//! The table of likelihoods, with a line for each class and a cell for each marking.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{One, Zero};
use pircheck_internal::fraction;
use pircheck_scheme::{Error, Scheme};

use super::{Class, Classes, Marking};
use crate::properties::privacy::{Event, Extremes, LikelihoodTable, Witness};

pub struct ClassTable<'a> {
    classes: &'a Classes<'a>,
    lines: Vec<WeighedClass<'a>>,
    whole: Event,
}

struct WeighedClass<'a> {
    class: &'a Class,
    /// From the rarest to the likeliest. The secrets that have no marking share a cell.
    cells: Vec<(Event, Option<&'a Marking>)>,
    total: BigUint,
}

impl<'a> ClassTable<'a> {
    pub fn new(scheme: &Scheme, classes: &'a Classes<'a>) -> Result<Self, Error> {
        let weigh = |class: &'a Class| {
            let mut cells = Vec::new();
            let unmarked = classes.unmarked(class)?;
            if !unmarked.is_zero() {
                cells.push((Event { joint: BigUint::ZERO, prior: unmarked }, None));
            }
            for marking in class.markings() {
                let joint = marking.rows().iter().map(|&row| &scheme.weights()[row]).sum();
                cells.push((Event { joint, prior: marking.secrets().clone() }, Some(marking)));
            }
            cells.sort_by(|(a, _), (b, _)| a.compare_likelihood(b));
            let total = cells.iter().map(|(cell, _)| &cell.joint).sum();
            Ok::<_, Error>(WeighedClass { class, cells, total })
        };
        let whole = Event {
            joint: scheme.denominator() * classes.draws(),
            prior: classes.secret_count().clone(),
        };
        Ok(Self { classes, lines: classes.iter().map(weigh).try_collect()?, whole })
    }
}

impl LikelihoodTable for ClassTable<'_> {
    fn whole(&self) -> Event {
        self.whole.clone()
    }

    fn lines(&self) -> impl Iterator<Item = Extremes> {
        self.lines.iter().enumerate().map(|(line, WeighedClass { cells, total, .. })| Extremes {
            line,
            likeliest: cells[cells.len() - 1].0.clone(),
            rarest: cells[0].0.clone(),
            total: total.clone(),
        })
    }

    fn cells(&self) -> Result<impl Iterator<Item = (Event, BigUint)>, Error> {
        Ok(self
            .lines
            .iter()
            .flat_map(|line| line.cells.iter().map(|(cell, _)| (cell.clone(), line.total.clone()))))
    }

    fn witness(&self, line: usize) -> Result<Witness, Error> {
        let WeighedClass { class, cells, .. } = &self.lines[line];
        let secret = |cell: usize| {
            let secret = match cells[cell].1 {
                Some(marking) => Some(self.classes.secret_in(class, marking)?),
                None => self.classes.impossible_secret(class)?,
            };
            let secret =
                secret.ok_or_else(|| Error::Inconsistent("a cell has no secret".into()))?;
            Ok::<_, Error>((secret, BigUint::one()))
        };
        Ok(Witness {
            queries: class.view().to_vec(),
            views: fraction(self.classes.size_of(class)?, 1u32),
            secrets: [secret(cells.len() - 1)?, secret(0)?],
        })
    }
}
