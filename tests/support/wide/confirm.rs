//! The definitions, applied to every outcome, and compared with a report.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};
use num_traits::{ToPrimitive, Zero};
use pircheck_scheme::table::read_view;
use pircheck_scheme::{
    Download, LetterKind, Pair, Query, Question, Rational, Row, Scheme, Secrecy, Sum, Symbol,
};
use pircheck_verify::{Extended, Fact, Leak, Report, SecretValue, Undecodable, Violation};

use super::outcomes::{Outcome, Sent, as_it_stands, every_outcome, prime_of, span_of};
use super::vectors::{Vector, rank};
use crate::support::whole;

/// The random tables have no more noise symbols in a stripe, nor shared symbols, than this.
const MOST_NOISE: usize = 2;

type View = Vec<Vec<Sent>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Hidden {
    Case(BTreeSet<Vector>, Option<BTreeSet<u32>>),
    Message(u32, bool),
}

/// P(secret), and P(view and secret).
#[derive(Default)]
struct Joint {
    priors: BTreeMap<Hidden, Rational>,
    views: BTreeMap<View, BTreeMap<Hidden, Rational>>,
}

impl Joint {
    fn likelihood(&self, view: &View, secret: &Hidden) -> Rational {
        let joint = self.views.get(view).and_then(|line| line.get(secret));
        joint.cloned().unwrap_or_default() / &self.priors[secret]
    }
}

pub struct Reference<'a> {
    scheme: &'a Scheme,
    question: &'a Question,
    outcomes: BTreeMap<Outcome, Rational>,
}

impl<'a> Reference<'a> {
    /// For the scheme's own question, unless it has over `most` outcomes.
    pub fn new(scheme: &'a Scheme, most: usize) -> Option<Self> {
        let outcomes = every_outcome(scheme, most)?;
        assert_eq!(outcomes.values().sum::<Rational>(), whole(1));
        Some(Self { scheme, question: scheme.question(), outcomes })
    }

    fn servers(&self) -> impl Iterator<Item = u32> + Clone + use<> {
        1..=self.scheme.parameters().servers
    }

    fn rank<'v>(&self, vectors: impl IntoIterator<Item = &'v Vector>) -> usize {
        rank(vectors, prime_of(self.scheme))
    }

    /// A form has the sub-packets first, then each stripe's noise, then the shared symbols.
    fn data_length(&self) -> usize {
        (self.scheme.parameters().messages * self.scheme.parameters().subpackets) as usize
    }

    /// What `server` sends for `sum`; or with no server, a sum of sub-packets itself.
    fn form(&self, server: Option<u32>, sum: &Sent) -> Vector {
        let (storage, data) = (self.scheme.setting().storage(), self.data_length());
        let (width, subpackets) =
            (storage.code().len(), self.scheme.parameters().subpackets as usize);
        let mut form = vec![0; data + (data + 1) * MOST_NOISE];
        for (symbol, value) in sum {
            let (first, number) = match *symbol {
                Symbol::Stored(message, number) => {
                    ((message as usize - 1) * subpackets, number as usize - 1)
                }
                Symbol::Shared(name) => (data + data * MOST_NOISE, name.indices()[0] as usize - 1),
            };
            let Some(server) = server.filter(|_| width > 0 && first < data) else {
                form[first + number] += value;
                continue;
            };
            let stripe = first + number / width * storage.stripe() as usize;
            for stored in storage.code()[number % width][server as usize - 1].iter() {
                stored
                    .data
                    .iter()
                    .for_each(|&(at, factor)| form[stripe + at as usize - 1] += value * factor);
                stored.noise.iter().for_each(|&(at, factor)| {
                    form[data + stripe * MOST_NOISE + at as usize - 1] += value * factor
                });
            }
        }
        form.into_iter().map(|entry| entry % prime_of(self.scheme)).collect()
    }

    fn answers(&self, outcome: &Outcome, server: u32) -> Vec<Vector> {
        outcome.queries[server as usize - 1]
            .iter()
            .map(|sum| self.form(Some(server), sum))
            .collect()
    }

    /// The side information, and the answers of all servers but the `unheard`.
    fn known(&self, outcome: &Outcome, unheard: &[u32]) -> Vec<Vector> {
        let heard = self.servers().filter(|server| !unheard.contains(server));
        let held = outcome.held.iter().map(|sum| self.form(None, sum));
        heard.flat_map(|server| self.answers(outcome, server)).chain(held).collect()
    }

    fn demanded(&self, outcome: &Outcome) -> Vec<Vector> {
        let parts = iproduct!(&outcome.demand, 1..=self.scheme.parameters().subpackets);
        let sum = |(function, subpacket): (&Vector, u32)| {
            (1..).map(|message| Symbol::Stored(message, subpacket)).zip(function.clone()).collect()
        };
        parts.map(|part| self.form(None, &sum(part))).collect()
    }

    fn spans(&self, known: &[Vector], others: &[Vector]) -> bool {
        self.rank(known) == self.rank(known.iter().chain(others))
    }

    /// The dimension of the combinations that have no noise.
    fn noise_free_rank(&self, forms: &[Vector]) -> usize {
        self.rank(forms)
            - self.rank(&forms.iter().map(|form| form[self.data_length()..].to_vec()).collect_vec())
    }

    fn decodes(&self, outcome: &Outcome) -> bool {
        let mut sets = self
            .servers()
            .combinations((self.question.silent() + 2 * self.question.lying()) as usize);
        sets.all(|unheard| self.spans(&self.known(outcome, &unheard), &self.demanded(outcome)))
    }

    fn allowed(&self, outcome: &Outcome) -> Vec<Vector> {
        [self.demanded(outcome), self.known(outcome, &self.servers().collect_vec())].concat()
    }

    fn hides_the_database(&self, outcome: &Outcome) -> bool {
        let allowed = self.allowed(outcome);
        self.noise_free_rank(&[self.known(outcome, &[]), allowed.clone()].concat())
            == self.rank(&allowed)
    }

    fn stored(&self, servers: &[u32]) -> Vec<Vector> {
        let (size, storage) = (self.scheme.parameters(), self.scheme.setting().storage());
        let numbers = 1..=self.scheme.setting().stripes() * storage.code().len().max(1) as u32;
        let symbols = iproduct!(servers.iter().copied(), 1..=size.messages, numbers);
        let held = symbols.filter(|(server, message, _)| {
            storage.placement().is_none_or(|lists| lists[*server as usize - 1].contains(message))
        });
        held.map(|(server, message, number)| {
            self.form(Some(server), &Sent::from([(Symbol::Stored(message, number), 1)]))
        })
        .collect()
    }

    fn rate(&self) -> Extended {
        let letters = self.scheme.setting().letters();
        let is_drawn = letters.has(LetterKind::Random) || letters.has(LetterKind::Nonzero);
        let asked = self.question.options().into_iter().find(|(name, _)| *name == "download");
        let counts_sums = asked.map_or(is_drawn, |(_, unit)| unit == Download::Sums.to_string());
        let (mut wanted, mut download) = (Rational::zero(), Rational::zero());
        for (outcome, probability) in &self.outcomes {
            let answers = self.servers().map(|server| self.answers(outcome, server));
            let costs =
                answers.map(|forms| if counts_sums { forms.len() } else { self.rank(&forms) });
            download +=
                probability * whole(costs.sorted().skip(self.question.silent() as usize).sum());
            wanted += probability * whole(self.rank(&self.demanded(outcome)));
        }
        over(&wanted, &download)
    }

    fn observers(&self) -> Vec<Vec<u32>> {
        let sets = self.servers().combinations(self.question.colluding() as usize);
        sets.chain(self.question.coalitions().to_vec()).collect()
    }

    /// Under individual privacy there is one for each message, and otherwise one in all.
    fn joints(&self, observer: &[u32]) -> Vec<Joint> {
        let privacy = self.question.privacy();
        let joint = |message: u32| {
            let mut joint = Joint::default();
            for (outcome, probability) in &self.outcomes {
                let secret = match privacy {
                    Secrecy::Individual => Hidden::Message(
                        message,
                        outcome.demand.iter().any(|function| function[message as usize - 1] != 0),
                    ),
                    _ => Hidden::Case(
                        outcome.demand.clone(),
                        (privacy == Secrecy::DemandAndSide).then(|| outcome.side.clone()),
                    ),
                };
                let view = observer
                    .iter()
                    .map(|&server| outcome.queries[server as usize - 1].clone())
                    .collect();
                *joint.priors.entry(secret.clone()).or_default() += probability;
                *joint.views.entry(view).or_default().entry(secret).or_default() += probability;
            }
            joint
        };
        (1..=if privacy == Secrecy::Individual { self.scheme.parameters().messages } else { 1 })
            .map(joint)
            .collect()
    }

    /// The worst ratio, guessing factor and mutual information.
    fn leakage(&self) -> (Extended, Rational, f64) {
        let mut worst = (Extended::from(whole(1)), whole(1), 0f64);
        for joint in self.observers().iter().flat_map(|observer| self.joints(observer)) {
            let (mut guessing, mut bits) = (Rational::zero(), 0.0);
            for (view, line) in &joint.views {
                let likelihoods = joint.priors.keys().map(|secret| joint.likelihood(view, secret));
                let (least, most) = likelihoods.minmax().into_option().unwrap();
                worst.0 = worst.0.max(over(&most, &least));
                guessing += most;
                let overall: Rational = line.values().sum();
                for (secret, both) in line {
                    bits += both.to_f64().unwrap()
                        * (joint.likelihood(view, secret) / &overall).to_f64().unwrap().log2();
                }
            }
            worst = (worst.0, worst.1.max(guessing), worst.2.max(bits));
        }
        worst
    }

    fn hidden(&self, secret: &SecretValue) -> Hidden {
        let unmoved = (1..=self.scheme.parameters().messages).collect_vec();
        let span = |demand| span_of(demand, &unmoved, prime_of(self.scheme));
        match secret {
            SecretValue::Demand(demand) => Hidden::Case(span(demand), None),
            SecretValue::Case(demand, side) => {
                Hidden::Case(span(demand), Some(side.iter().copied().collect()))
            }
            SecretValue::Message(message, is_demanded) => Hidden::Message(*message, *is_demanded),
            other => panic!("{other}"),
        }
    }

    fn outcome(&self, pair: &Pair, queries: &[Query]) -> Outcome {
        as_it_stands(self.scheme, &Row::new(pair.clone(), whole(1), queries.to_vec()))
    }

    /// P(queries | secret), P(secret) and P(secret | queries).
    pub fn probabilities(
        &self,
        observer: &[u32],
        queries: &[Query],
        secret: &SecretValue,
    ) -> [Rational; 3] {
        let (secret, view) =
            (self.hidden(secret), self.outcome(&Pair::new(1, []), queries).queries);
        let joint = self
            .joints(observer)
            .into_iter()
            .find(|joint| joint.priors.contains_key(&secret))
            .unwrap();
        let (likelihood, prior) = (joint.likelihood(&view, &secret), joint.priors[&secret].clone());
        let posterior = &likelihood * &prior / joint.views[&view].values().sum::<Rational>();
        [likelihood, prior, posterior]
    }

    pub fn view_count(&self, observer: &[u32]) -> usize {
        self.joints(observer)[0].views.len()
    }

    /// Checks every verdict, measure and witness of each report.
    pub fn confirm(&self, reports: &[Report]) {
        let ((ratio, guessing, bits), rate) = (self.leakage(), self.rate());
        let failure: Rational = self
            .outcomes
            .iter()
            .filter(|(outcome, _)| !self.decodes(outcome))
            .map(|(_, p)| p)
            .sum();
        let mut expected =
            vec![("private", ratio == whole(1).into()), ("recoverable", failure.is_zero())];
        if self.question.database_privacy() {
            expected.push((
                "database_private",
                self.outcomes.keys().all(|outcome| self.hides_the_database(outcome)),
            ));
        }
        if let Some(size) = self.question.secure() {
            let mut sets = self.servers().combinations(size as usize);
            expected
                .push(("secure", sets.all(|set| self.noise_free_rank(&self.stored(&set)) == 0)));
        }
        for report in reports {
            let verdicts = report
                .verdicts
                .iter()
                .map(|verdict| (verdict.property.name, verdict.violation.is_none()));
            assert_eq!(
                (&verdicts.collect_vec(), &report.rate),
                (&expected, &rate),
                "{}",
                report.engine
            );
            let leakage = &report.leakage;
            if leakage.is_complete {
                assert_eq!((&leakage.worst_ratio, &leakage.guessing_factor), (&ratio, &guessing));
                assert!((leakage.mutual_information_bits - bits).abs() < 1e-9, "{report:?}");
            }
            report.leak.iter().for_each(|leak| self.confirm_leak(leak, &leakage.worst_ratio));
            report.undecodable.iter().for_each(|outcome| self.confirm_loss(outcome, &failure));
            for (property, violation) in report.violations() {
                self.confirm_learnt(property.name, violation);
            }
        }
    }

    fn confirm_leak(&self, leak: &Leak, ratio: &Extended) {
        assert!(self.observers().iter().any(|observer| observer.iter().sorted().eq(&leak.servers)));
        for case in &leak.cases {
            let [likelihood, prior, posterior] =
                self.probabilities(&leak.servers, &leak.queries, &case.value);
            assert_eq!((&case.probability, &case.prior), (&likelihood, &prior), "{leak:?}");
            assert!(!leak.has_posteriors || case.posterior == posterior, "{leak:?}");
        }
        assert!(leak.cases[0].probability > leak.cases[1].probability);
        assert_eq!(&over(&leak.cases[0].probability, &leak.cases[1].probability), ratio);
    }

    fn sum_as_form(&self, sum: &Sum) -> Vector {
        self.form(None, &sum.parts().map(|(value, _, symbol)| (symbol, value)).collect())
    }

    fn confirm_loss(&self, witness: &Undecodable, failure: &Rational) {
        let (outcome, lost) =
            (self.outcome(&witness.pair, &witness.queries), [self.sum_as_form(&witness.lost)]);
        let occurs =
            |known: &Outcome| known.queries == outcome.queries && known.demand == outcome.demand;
        assert!(self.outcomes.keys().any(occurs), "{witness:?}");
        assert_eq!(
            witness.unheard.len() as u32,
            self.question.silent() + 2 * self.question.lying()
        );
        assert!(self.spans(&self.demanded(&outcome), &lost));
        assert!(!self.spans(&self.known(&outcome, &witness.unheard), &lost), "{witness:?}");
        assert!(
            witness.probability.as_ref().is_none_or(|probability| probability == failure),
            "{witness:?}"
        );
    }

    /// The combination that a witness names can be worked out, and should not be.
    fn confirm_learnt(&self, property: &str, violation: &Violation) {
        let facts: BTreeMap<_, _> = violation.facts.iter().cloned().collect();
        let Some(Fact::Text(learnt)) = facts.get("learnt") else {
            return assert!(["private", "recoverable"].contains(&property));
        };
        let replicated = pircheck_scheme::Setting::new(*self.scheme.parameters());
        let (query, _) =
            read_view(learnt, &replicated, Default::default(), &[], &Default::default()).unwrap();
        let learnt = [self.sum_as_form(&query.sums()[0])];
        if let Some(Fact::Numbers(servers)) = facts.get("servers") {
            assert_eq!(Some(servers.len() as u32), self.question.secure());
            return assert!(self.spans(&self.stored(servers), &learnt), "{violation:?}");
        }
        let tells = |outcome| {
            self.spans(&self.known(outcome, &[]), &learnt)
                && !self.spans(&self.allowed(outcome), &learnt)
        };
        assert!(self.outcomes.keys().any(tells), "{violation:?}");
    }
}

fn over(above: &Rational, below: &Rational) -> Extended {
    if below.is_zero() { Extended::Infinite } else { (above / below).into() }
}
