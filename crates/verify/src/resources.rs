//! What a scheme takes besides its expected download. No verdict depends on this.

use std::collections::BTreeMap;
use std::slice::from_ref;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::One;
use pircheck_internal::{count, fraction, total};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::{
    Budget, Download, Error, LetterKind, Product, Query, Question, Rational, Row, Scheme, Secrecy,
    Setting, StripeBlocks, StripeShuffle, Sum, SumOrder, Symbol,
};

use crate::engines::Driver;
use crate::findings::Costs;
use crate::properties::rate::{download, ranks, sums_sent};
use crate::rows::draws::Draws;
use crate::rows::expectation::expectation;

const JOB: &str = "measuring the costs";

pub fn measure(scheme: &Scheme, question: &Question, budget: &Budget) -> Result<Costs, Error> {
    let (setting, rows, budget) = (scheme.setting(), scheme.rows(), &budget.unwatched());
    let meter = || Meter::new(budget, JOB);
    let coefficients = Coefficients::of(scheme);
    let mean = |of_row: &(dyn Fn(&Row, &Meter) -> Result<Rational, Error> + Sync)| {
        let meter = meter();
        within_limits(expectation(scheme, |row| of_row(&rows[row], &meter)))
    };
    let for_downloads = meter();
    let downloads =
        rows.iter().map(|row| worst_download(&row.queries, setting, question, &for_downloads));
    Ok(Costs {
        worst_download: within_limits(
            downloads.process_results(|each| each.max().unwrap_or_default()),
        )?,
        access: mean(&|row, meter| {
            row.queries.iter().map(|query| coefficients.access(query, meter)).sum()
        })?,
        upload_bits: within_limits(upload_bits(scheme, budget, &meter()))?,
        shared_symbols: mean(&|row, meter| coefficients.shared_rank(row, meter))?,
        storage: storage(setting),
    })
}

/// Nothing for a result that is past a limit.
pub fn within_limits<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(error) if error.is_past_a_limit() => Ok(None),
        result => result.map(Some),
    }
}

/// The largest in any draw.
fn worst_download(
    queries: &[Query],
    setting: &Setting,
    question: &Question,
    meter: &Meter,
) -> Result<Rational, Error> {
    let (draws, silent) = (Draws::in_queries(queries, setting), question.silent());
    if question.download(setting) == Download::Sums || draws.count() == count(1) {
        return download(queries, setting, question, meter);
    }
    let drawn = |draw: &_| ranks(&draws.queries(queries, draw), 1, silent, setting, meter);
    let (most, mut worst) = (sums_sent(queries, silent), Rational::default());
    for draw in draws.samples() {
        if drawn(&draw)? == most {
            return Ok(most);
        }
    }
    draws.mean(queries, JOB, meter, |draw| {
        drawn(draw).inspect(|rank| worst = rank.clone().max(std::mem::take(&mut worst)))
    })?;
    Ok(worst)
}

fn upload_bits(scheme: &Scheme, budget: &Budget, meter: &Meter) -> Result<f64, Error> {
    let (question, servers) =
        (Question::default().with_privacy(Secrecy::Demand), scheme.parameters().servers);
    let driver = Driver::new(scheme, &question, budget);
    if scheme.shuffle_set().servers() {
        return Ok(driver.entropy(1, meter)? * f64::from(servers));
    }
    (1..=servers).map(|server| driver.entropy(server, meter)).sum()
}

fn storage(setting: &Setting) -> Rational {
    let (storage, size) = (setting.storage(), setting.parameters());
    let length = |message| u64::from(setting.length(message));
    let all: u64 = (1..=size.messages).map(length).sum();
    let of_server = |server: u32| {
        let held = |&message: &u32| {
            storage
                .subpackets_held(server, message)
                .map_or(length(message), |held| held.len() as u64)
        };
        let subpackets = storage
            .placement()
            .map_or(all, |lists| lists[server as usize - 1].iter().map(held).sum());
        let symbols =
            storage.code().iter().filter(|row| row[server as usize - 1].is_some()).count();
        BigUint::from(subpackets / u64::from(storage.stripe()))
            * if storage.code().is_empty() { 1 } else { symbols }
    };
    fraction((1..=size.servers).map(of_server).sum::<BigUint>(), all)
}

/// The ranks of parts of queries as matrices, whatever their symbols stand for.
struct Coefficients<'a> {
    scheme: &'a Scheme,
    blocks: StripeBlocks,
    /// The scheme's, without its storage.
    bare: Setting,
}

impl<'a> Coefficients<'a> {
    fn of(scheme: &'a Scheme) -> Self {
        let bare =
            Setting::new(*scheme.parameters()).with_letters(scheme.setting().letters().clone());
        Self { scheme, blocks: StripeBlocks::of(scheme.setting()), bare }
    }

    fn query(&self, sums: impl IntoIterator<Item = Vec<Product>>) -> Query {
        let sums = sums
            .into_iter()
            .map(|products| Sum::of_products(products, self.bare.parameters().field));
        Query::arranged(sums, SumOrder::Fixed)
    }

    fn mean_rank(&self, query: &Query, meter: &Meter) -> Result<Rational, Error> {
        download(
            from_ref(query),
            &self.bare,
            &Question::default().with_download(Download::Rank),
            meter,
        )
    }

    fn shared_rank(&self, row: &Row, meter: &Meter) -> Result<Rational, Error> {
        let shared = |sum: &Sum| {
            sum.products()
                .iter()
                .filter(|product| product.symbol.shared().is_some())
                .cloned()
                .collect_vec()
        };
        let parts =
            row.queries.iter().flat_map(Query::sums).map(shared).filter(|part| !part.is_empty());
        Ok(self.mean_rank(&self.query(parts.unique()), meter)?
            * fraction(1u32, self.bare.parameters().subpackets))
    }

    /// The expected number of stored symbols that have a coefficient other than 0 in some sum.
    fn access(&self, query: &Query, meter: &Meter) -> Result<Rational, Error> {
        let (storage, mixes) = (
            self.scheme.setting().storage(),
            self.scheme.shuffle_set().stripes() == StripeShuffle::Bases,
        );
        // Symbols that a matrix mixes are taken together. Each has a column, with an entry for each sum.
        let mut groups = BTreeMap::<_, BTreeMap<u32, Vec<Product>>>::new();
        for (sum, place) in query.sums().iter().zip(1..) {
            for (constant, names, symbol) in sum.parts().filter(|&(constant, ..)| constant != 0) {
                let Symbol::Stored(message, number) = symbol else { continue };
                let (stripe, row) = storage.locate(number);
                let group = (message, row, if mixes { self.blocks.home(stripe).0 } else { stripe });
                let entry = Product::new(constant, names.iter().copied(), Symbol::Stored(1, place));
                groups.entry(group).or_default().entry(stripe).or_default().push(entry);
            }
        }
        let read = groups.into_iter().map(|((message, _, block), columns)| {
            let columns = self.query(columns.into_values());
            match mixes {
                true => {
                    self.read_under_bases(&columns, self.blocks.size(block, Some(message)), meter)
                }
                false if self.is_never_zero(&columns.sums()[0]) => Ok(Rational::one()),
                false => self.mean_rank(&columns, meter),
            }
        });
        Ok(total(read.collect::<Result<Vec<_>, Error>>()?.iter())?)
    }

    /// Whether some entry of `column` is one product with no name that may be 0.
    fn is_never_zero(&self, column: &Sum) -> bool {
        let is_unit = |letter| self.bare.letters().kind_of(letter) == Some(LetterKind::Nonzero);
        let entries = column.parts().into_group_map_by(|&(_, _, symbol)| symbol);
        entries.values().any(|entry| matches!(entry[..], [(_, names, _)] if names.iter().all(|name| is_unit(name.letter()))))
    }

    /// Each column of a uniform invertible matrix is a uniform vector other than 0. So where the
    /// coefficients have rank r, it is in their kernel with probability (q^(s-r) - 1) / (q^s - 1).
    fn read_under_bases(
        &self,
        columns: &Query,
        stripes: u32,
        meter: &Meter,
    ) -> Result<Rational, Error> {
        let (columns, order) =
            (from_ref(columns), BigUint::from(self.bare.parameters().field.order()));
        let draws = Draws::in_queries(columns, &self.bare);
        draws.mean(columns, JOB, meter, |draw| {
            meter.spend((count(stripes) * count(order.bits()) / count(16)).pow(2))?;
            let rank = ranks(&draws.queries(columns, draw), 1, 0, &self.bare, meter)?.to_integer();
            let (all, kernel) =
                (order.pow(stripes), order.pow(stripes - u32::try_from(rank).unwrap_or(stripes)));
            Ok(fraction((&all - kernel) * stripes, all - 1u32))
        })
    }
}
