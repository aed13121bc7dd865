//! The definitions, computed the slow way: every permutation of every shuffle, in plain fractions.
//! It shares no logic with the product.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};
use num_traits::{ToPrimitive, Zero};
use pircheck_scheme::{Pair, Parameters, Query, Rational, Scheme};
use pircheck_verify::{Extended, Options, Privacy, Report, Secret};

use super::whole;

/// A set of sums, each a set of (message, sub-packet, coefficient).
pub type Plain = BTreeSet<BTreeSet<(u32, u32, u64)>>;
pub type Law = BTreeMap<Vec<Plain>, Rational>;

pub fn plain(query: &Query) -> Plain {
    let sums = query.sums().iter();
    sums.map(|sum| sum.terms().iter().map(|t| (t.message, t.subpacket, t.coefficient)).collect())
        .collect()
}

fn orders(size: u32, shuffled: bool) -> Vec<Vec<u32>> {
    (1..=size).permutations(size as usize).take(if shuffled { usize::MAX } else { 1 }).collect()
}

pub struct Naive {
    parameters: Parameters,
    /// The distribution of (v1, ..., vN) under each pair.
    pub laws: BTreeMap<Pair, Law>,
}

impl Naive {
    pub fn new(scheme: &Scheme) -> Self {
        let (parameters, shuffles) = (*scheme.parameters(), scheme.shuffles());
        let renamings = orders(parameters.messages, shuffles.messages);
        let numberings =
            (0..parameters.messages).map(|_| orders(parameters.subpackets, shuffles.subpackets));
        let numberings = numberings.multi_cartesian_product().collect_vec();
        let dealings = orders(parameters.servers, shuffles.servers);
        let mut laws = BTreeMap::<Pair, Law>::new();
        for (row, renaming) in iproduct!(scheme.rows(), &renamings) {
            let name = |message: u32| renaming[message as usize - 1];
            let pair = Pair::new(name(row.pair.demand()), row.pair.side().iter().map(|&m| name(m)));
            let law = laws.entry(pair).or_default();
            for numbering in &numberings {
                let term = |&(m, s, c): &(u32, u32, u64)| {
                    (name(m), numbering[m as usize - 1][s as usize - 1], c)
                };
                let query =
                    |query| plain(query).iter().map(|sum| sum.iter().map(term).collect()).collect();
                let queries: Vec<Plain> = row.queries.iter().map(query).collect();
                for dealing in &dealings {
                    let dealt = dealing.iter().map(|&server| queries[server as usize - 1].clone());
                    *law.entry(dealt.collect()).or_default() += &row.probability;
                }
            }
        }
        for law in laws.values_mut() {
            let total: Rational = law.values().sum();
            law.values_mut().for_each(|probability| *probability /= &total);
        }
        Self { parameters, laws }
    }

    /// For each view of `servers`, its probability under each secret.
    pub fn table(
        &self,
        servers: &[u32],
        privacy: Privacy,
    ) -> BTreeMap<Vec<Plain>, BTreeMap<Secret, Rational>> {
        let secret = |pair: &Pair| match privacy {
            Privacy::Demand => Secret::Demand(pair.demand()),
            _ => Secret::Pair(pair.clone()),
        };
        let zeros: BTreeMap<_, _> =
            self.laws.keys().map(|pair| (secret(pair), Rational::zero())).collect();
        let pairs_per_secret = whole(self.laws.len() / zeros.len());
        let mut table = BTreeMap::new();
        for (pair, law) in &self.laws {
            for (outcome, probability) in law {
                let view =
                    servers.iter().map(|&server| outcome[server as usize - 1].clone()).collect();
                let row = table.entry(view).or_insert_with(|| zeros.clone());
                *row.get_mut(&secret(pair)).unwrap() += probability / &pairs_per_secret;
            }
        }
        table
    }

    pub fn rank<'a>(&self, sums: impl Iterator<Item = &'a BTreeSet<(u32, u32, u64)>>) -> usize {
        let prime = u128::from(self.parameters.field.characteristic());
        let columns =
            iproduct!(1..=self.parameters.messages, 1..=self.parameters.subpackets).collect_vec();
        let dense = |sum: &BTreeSet<(u32, u32, u64)>| {
            let entry =
                |column| sum.iter().find(|t| (t.0, t.1) == column).map_or(0, |t| u128::from(t.2));
            columns.iter().copied().map(entry).collect_vec()
        };
        let mut rows = sums.map(dense).collect_vec();
        let pivots = (0..columns.len()).filter(|&column| {
            let Some(at) = rows.iter().position(|row| row[column] != 0) else { return false };
            let pivot = rows.swap_remove(at);
            for row in &mut rows {
                let factor = prime - row[column];
                row.iter_mut().zip(&pivot).for_each(|(a, b)| {
                    *a = (*a * pivot[column] % prime + factor * b % prime) % prime
                });
            }
            true
        });
        pivots.count()
    }

    pub fn yields(&self, pair: &Pair, outcome: &[Plain], subpacket: u32) -> bool {
        let unit = |(message, subpacket)| BTreeSet::from([(message, subpacket, 1)]);
        let held = iproduct!(pair.side().iter().copied(), 1..=self.parameters.subpackets)
            .map(unit)
            .collect_vec();
        let known = || outcome.iter().flatten().chain(&held);
        self.rank(known()) == self.rank(known().chain([&unit((pair.demand(), subpacket))]))
    }

    fn outcomes(&self) -> impl Iterator<Item = (&Pair, &Vec<Plain>, &Rational)> {
        self.laws
            .iter()
            .flat_map(|(pair, law)| law.iter().map(move |(outcome, p)| (pair, outcome, p)))
    }

    pub fn recoverable(&self) -> bool {
        let parts = 1..=self.parameters.subpackets;
        self.outcomes()
            .all(|(pair, outcome, _)| parts.clone().all(|part| self.yields(pair, outcome, part)))
    }

    pub fn rate(&self) -> Extended {
        let download =
            |outcome: &Vec<Plain>| whole(outcome.iter().map(|query| self.rank(query.iter())).sum());
        let total: Rational = self.outcomes().map(|(_, outcome, p)| p * download(outcome)).sum();
        over(&whole(self.laws.len() * self.parameters.subpackets as usize), &total)
    }

    /// The worst ratio, guessing factor and mutual information over all coalitions.
    pub fn leakage(&self, options: &Options) -> (Extended, Rational, f64) {
        let mut worst = (Extended::from(whole(1)), whole(1), 0f64);
        for servers in (1..=self.parameters.servers).combinations(options.colluding as usize) {
            let (mut guessing, mut bits) = (Rational::zero(), 0.0);
            for row in self.table(&servers, options.privacy).values() {
                let (least, most) = row.values().minmax().into_option().unwrap();
                worst.0 = worst.0.max(over(most, least));
                guessing += most;
                let mean = row.values().sum::<Rational>() / whole(row.len());
                let term =
                    |p: &Rational| p.to_f64().unwrap() * (p / &mean).to_f64().unwrap().log2();
                bits +=
                    row.values().filter(|p| !p.is_zero()).map(term).sum::<f64>() / row.len() as f64;
            }
            worst = (worst.0, worst.1.max(guessing), worst.2.max(bits));
        }
        worst
    }

    /// Checks every verdict, measure and witness of each report.
    pub fn confirm(&self, reports: &[Report], options: &Options) {
        let ((ratio, guessing, bits), recoverable, rate) =
            (self.leakage(options), self.recoverable(), self.rate());
        for report in reports {
            assert_eq!(report.private(), ratio == whole(1).into(), "{report:?}");
            assert_eq!((report.recoverable(), &report.rate), (recoverable, &rate));
            assert_eq!(
                (&report.leakage.worst_ratio, &report.leakage.guessing_factor),
                (&ratio, &guessing)
            );
            assert!((report.leakage.mutual_information_bits - bits).abs() < 1e-9, "{report:?}");
            self.confirm_witnesses(report, options);
        }
    }

    fn confirm_witnesses(&self, report: &Report, options: &Options) {
        if let Some(leak) = &report.leak {
            assert_eq!(leak.servers.len(), options.colluding as usize);
            let table = self.table(&leak.servers, options.privacy);
            let row = &table[&leak.queries.iter().map(plain).collect_vec()];
            for case in &leak.cases {
                assert_eq!(case.probability, row[&case.secret], "{leak:?}");
                assert_eq!(case.posterior, &case.probability / row.values().sum::<Rational>());
            }
            assert_eq!(
                over(&leak.cases[0].probability, &leak.cases[1].probability),
                report.leakage.worst_ratio
            );
            assert_eq!(leak.prior, whole(row.len()).recip());
        }
        if let Some(failure) = &report.undecodable {
            let outcome = failure.queries.iter().map(plain).collect_vec();
            assert!(self.laws[&failure.pair].contains_key(&outcome));
            assert!(!self.yields(&failure.pair, &outcome, failure.subpacket));
        }
    }
}

fn over(a: &Rational, b: &Rational) -> Extended {
    if b.is_zero() { Extended::Infinite } else { (a / b).into() }
}
