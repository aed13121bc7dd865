//! Confirms the best scheme of a class in a setting. It uses no symmetry, and the reference checker's algebra.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use num_traits::Zero;
use pircheck_internal::{abbreviated, compare, count, equal, fraction};
use pircheck_reference::{Field, Form, Span};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::table::{Settings, read_query};
use pircheck_scheme::{Budget, Error, Pair, Query, Rational, Scheme, Setting, ShuffleSet, require};
use pircheck_verify::{Engine, check};

use super::facts::Facts;
use super::{confirm_groups, indices};
use crate::certificate::{SearchCertificate, signed};
use crate::recheck::{Flaw, Stop, steps_to_add};
use crate::{CapacitySetting, SearchClass};

const STEPS_PER_SPAN: usize = 3000;
const BYTES_PER_SPAN: usize = 3000;

/// A message and its sub-packet.
type Subpacket = (u32, u32);
/// Some servers, and the number of each one's span.
type View = (Vec<usize>, Vec<usize>);

pub fn prove(
    certificate: &SearchCertificate,
    stated: &CapacitySetting,
    class: &SearchClass,
    rate: &Rational,
    budget: &Budget,
) -> Result<(), Stop> {
    let (setting, meter) = (stated.for_search(class)?, Meter::new(budget, "rechecking"));
    match certificate.scheme()? {
        Some(scheme) => confirm_scheme(&scheme, stated, &setting, class, rate, budget)?,
        None if rate.is_zero() => {}
        None => return Err(Flaw::Unpaired.into()),
    }
    let facts = Facts::new(stated, &meter)?;
    let search = Search::new(&facts, &setting, class, &meter)?;
    let prices = search.prices(certificate)?;

    let (mut floor, mut wanted) = (Rational::zero(), Rational::zero());
    for ((case, probability), prices) in facts.cases.iter().zip(&facts.probabilities).zip(&prices) {
        // If some case has no outcome that decodes, there is no scheme.
        let Some(least) = search.cheapest(case, &(rate * probability), prices)? else {
            return Ok(());
        };
        floor += least;
        wanted += probability * fraction(setting.demanded_length(&case.wanted()), 1u32);
    }
    match compare(&floor, &wanted).is_ge() {
        true => Ok(()),
        false => Err(Flaw::LowFloor { floor, wanted }.into()),
    }
}

pub fn statement(setting: &CapacitySetting, class: &SearchClass, rate: &Rational) -> String {
    let class = class.in_words(setting);
    match rate.is_zero() {
        true => format!("none of {class} is private and recoverable at {setting}"),
        false => format!("among {class}, {} is the best rate at {setting}", abbreviated(rate)),
    }
}

fn confirm_scheme(
    scheme: &Scheme,
    stated: &CapacitySetting,
    setting: &Setting,
    class: &SearchClass,
    rate: &Rational,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut queries = scheme.rows().iter().flat_map(|row| &row.queries);
    let is_candidate = scheme.setting() == setting
        && scheme.shuffle_set() == ShuffleSet::default()
        && scheme.rows_by_pair().keys().eq(stated.cases())
        && queries.all(|query| class.sums.is_none_or(|most| query.sums().len() <= most as usize));
    if !is_candidate {
        return Err(Flaw::NotACandidate.into());
    }
    let asked = scheme.clone().asking(stated.question().clone());
    let report = check(&asked, asked.question(), Engine::Auto, budget)?;
    if let Some((property, _)) = report.violations().next() {
        return Err(Flaw::SchemeFails(property).into());
    }
    match report.achieved_rate().is_some_and(|measured| equal(measured, rate)) {
        true => Ok(()),
        false => Err(Flaw::WrongRate { measured: report.rate, stated: rate.clone() }.into()),
    }
}

struct Search<'a> {
    facts: &'a Facts<'a>,
    setting: &'a Setting,
    field: Field,
    /// For each server, every span that it may be asked for, in order.
    spans: Vec<Vec<Span<Subpacket>>>,
    meter: &'a Meter<'a>,
}

impl<'a> Search<'a> {
    fn new(
        facts: &'a Facts,
        setting: &'a Setting,
        class: &SearchClass,
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let mut search =
            Self { facts, setting, field: Field::of(class.field), spans: Vec::new(), meter };
        for server in 1..=facts.servers as u32 {
            let messages = (1..=setting.parameters().messages)
                .filter(|&message| setting.storage().holds(server, message));
            let stored = messages
                .flat_map(|message| (1..=setting.length(message)).map(move |at| (message, at)))
                .collect_vec();
            search.spans.push(search.all_spans(&stored, class.sums.unwrap_or(u32::MAX))?);
        }
        Ok(search)
    }

    /// Each span is one of a dimension less, with one more vector.
    fn all_spans(&self, stored: &[Subpacket], sums: u32) -> Result<Vec<Span<Subpacket>>, Error> {
        let vector_count = count(self.field.size()).pow(stored.len() as u32);
        self.meter.hold(vector_count * count(BYTES_PER_SPAN))?;
        let coefficients = stored.iter().map(|_| 0..self.field.size()).multi_cartesian_product();
        let vector = |values: Vec<u64>| {
            stored.iter().copied().zip(values).filter(|term| term.1 != 0).collect()
        };
        let vectors: Vec<Form<Subpacket>> = coefficients.map(vector).collect();

        let mut all = BTreeSet::from([Span::of([], &self.field)]);
        for dimension in 0..stored.len().min(sums as usize) {
            for span in all.iter().filter(|span| span.rank() == dimension).cloned().collect_vec() {
                self.meter.spend(vector_count * count(STEPS_PER_SPAN))?;
                self.meter.hold(all.len() * BYTES_PER_SPAN)?;
                all.extend(
                    vectors
                        .iter()
                        .map(|vector| Span::of(span.basis().chain([vector]).cloned(), &self.field)),
                );
            }
        }
        Ok(all.into_iter().collect())
    }

    /// For each case, what each view adds to the priced sum.
    fn prices(
        &self,
        certificate: &SearchCertificate,
    ) -> Result<Vec<BTreeMap<View, Rational>>, Error> {
        let mut prices = vec![BTreeMap::<View, Rational>::new(); self.facts.cases.len()];
        for stored in &certificate.prices {
            let (servers, price) = (indices(&stored.servers), signed(&stored.price)?);
            let shares = confirm_groups(self.facts, &servers, &stored.groups)?;
            require(stored.queries.len() == servers.len(), || {
                "a price needs one query for each of its servers".into()
            })?;
            let numbers = servers.iter().zip(&stored.queries).map(|(&server, text)| {
                let span = self
                    .span_of(&read_query(text, self.setting.parameters(), &Settings::default())?.0);
                let number = self.spans[server].binary_search(&span);
                number.map_err(|_| {
                    Error::invalid(format!("server {} cannot be asked for {text}", server + 1))
                })
            });
            let view = (servers.clone(), numbers.try_collect::<_, Vec<_>, _>()?);
            for (case, share) in shares {
                let total = prices[case].entry(view.clone()).or_default();
                self.meter.spend(steps_to_add(total, &price))?;
                *total += share * &price;
            }
        }
        Ok(prices)
    }

    fn span_of(&self, query: &Query) -> Span<Subpacket> {
        let forms = query.sums().iter().map(|sum| {
            sum.terms()
                .iter()
                .map(|term| ((term.message, term.subpacket), term.coefficient))
                .collect()
        });
        Span::of(forms, &self.field)
    }

    /// The least cost of an outcome that decodes `case`, if any does.
    ///
    /// The servers are taken in turn. All that matters of the answers so far is their span without the
    /// side information, and of that only the part in messages that are wanted or that a later server holds.
    fn cheapest(
        &self,
        case: &Pair,
        price_of_download: &Rational,
        prices: &BTreeMap<View, Rational>,
    ) -> Result<Option<Rational>, Error> {
        let (servers, wanted) = (self.facts.servers, case.wanted().messages());
        // A span's pivots are its least variables. So those that stop mattering first are eliminated first.
        let last_turn = |message: u32| match wanted.contains(&message) {
            true => servers,
            false => (0..servers)
                .rfind(|&server| self.setting.storage().holds(server as u32 + 1, message))
                .unwrap_or(0),
        };
        let unknown_part = |form: &Form<Subpacket>| -> Form<(usize, Subpacket)> {
            let terms = form.iter().filter(|((message, _), _)| !case.holds(*message));
            terms.map(|(&subpacket, &value)| ((last_turn(subpacket.0), subpacket), value)).collect()
        };

        // A state is that part, and the choices that a coalition with a later server will see.
        let mut states =
            BTreeMap::from([((Span::of([], &self.field), vec![0; servers]), Rational::zero())]);
        for (server, spans) in self.spans.iter().enumerate() {
            let observers = || self.facts.observers.keys();
            let is_needed = |earlier: usize| {
                observers().any(|all| all.contains(&earlier) && all.last() > Some(&server))
            };
            let needed = (0..servers).map(is_needed).collect_vec();
            let answers =
                spans.iter().map(|span| span.basis().map(unknown_part).collect_vec()).collect_vec();
            let mut reached = BTreeMap::new();
            for (((known, kept), before), (choice, answer)) in
                states.iter().cartesian_product(answers.iter().enumerate())
            {
                self.meter
                    .spend(count(STEPS_PER_SPAN) + steps_to_add(before, price_of_download))?;
                self.meter.hold(reached.len() * BYTES_PER_SPAN)?;
                let mut choices = kept.clone();
                choices[server] = choice;
                let views = observers().filter(|all| all.last() == Some(&server));
                let seen = views.filter_map(|all| {
                    prices.get(&(all.clone(), all.iter().map(|&member| choices[member]).collect()))
                });
                let cost = seen.fold(
                    before + price_of_download * fraction(answer.len(), 1u32),
                    |cost, price| cost + price,
                );

                let wider = Span::of(known.basis().chain(answer).cloned(), &self.field);
                let part = wider
                    .basis()
                    .filter(|form| form.keys().all(|(turn, _)| *turn > server))
                    .cloned();
                choices
                    .iter_mut()
                    .zip(&needed)
                    .filter(|(_, needed)| !**needed)
                    .for_each(|(choice, _)| *choice = 0);
                let least = reached
                    .entry((Span::of(part, &self.field), choices))
                    .or_insert_with(|| cost.clone());
                if compare(&cost, least).is_lt() {
                    *least = cost;
                }
            }
            states = reached;
        }
        let decoding = states.into_iter().filter(|((span, _), _)| {
            span.rank() as u64 == self.setting.demanded_length(&case.wanted())
        });
        Ok(decoding.map(|(_, cost)| cost).min_by(compare))
    }
}
