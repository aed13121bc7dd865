//! What a row's answers, side information and demand are, as linear forms.
//!
//! A form is over the unknowns times the monomials in the random names. With no name left, there is
//! only the monomial 1, and these are the forms themselves.

use std::cell::RefCell;
use std::collections::HashMap;

use indexmap::IndexSet;
use itertools::Itertools;
use pircheck_scheme::linear::{SparseVector, sparse_vector};
use pircheck_scheme::parts::{SettingParts, StorageParts};
use pircheck_scheme::{Field, Pair, Query, RandomName, Row, Setting, Sum, Symbol, Term, Unknown};
use rustc_hash::FxBuildHasher;

use super::extent::is_whole;

/// An unknown, and the number of a monomial. The monomial 1 has the number 0.
pub type Coordinate = (Unknown, usize);
pub type LinearForm = SparseVector<Coordinate>;

pub struct Meaning<'a> {
    setting: &'a Setting,
    monomials: RefCell<IndexSet<&'a [RandomName], FxBuildHasher>>,
}

impl<'a> Meaning<'a> {
    pub fn new(setting: &'a Setting) -> Self {
        Self { setting, monomials: RefCell::new(IndexSet::from_iter([&[][..]])) }
    }

    pub fn field(&self) -> Field {
        self.setting.parameters().field
    }

    fn number_of(&self, names: &'a [RandomName]) -> usize {
        if names.is_empty() { 0 } else { self.monomials.borrow_mut().insert_full(names).0 }
    }

    /// What `server` sends for `sum`, through its storage.
    pub fn answer(&self, server: u32, sum: &'a Sum) -> LinearForm {
        let mut entries = Vec::new();
        for (constant, names, symbol) in sum.parts().filter(|&(constant, ..)| constant != 0) {
            let monomial = self.number_of(names);
            self.setting.storage().for_each_unknown(server, symbol, |unknown, value| {
                entries.push(((unknown, monomial), self.field().multiply(constant, value)));
            });
        }
        sparse_vector(entries, self.field())
    }

    /// What each server sends in `row`, without the messages that the user holds whole.
    pub fn answers(&self, row: &'a Row) -> Vec<Vec<LinearForm>> {
        let of_server = |(query, server): (&'a Query, u32)| {
            let forms = query.sums().iter().map(|sum| self.answer(server, sum));
            forms.map(|form| unknown_part(form, &row.pair)).collect()
        };
        row.queries.iter().zip(1..).map(of_server).collect()
    }

    /// The sums that the user holds. A sum of whole messages gives one at each of `positions`.
    pub fn held(&self, pair: &'a Pair, positions: &[u32]) -> impl Iterator<Item = LinearForm> {
        pair.held_sums().unwrap_or_default().iter().flat_map(move |sum| {
            let is_whole = is_whole(sum);
            let copies = if is_whole { positions_of(sum, positions, self.setting) } else { &[1] };
            copies.iter().map(move |&copy| {
                let entries = sum.parts().map(|(constant, names, symbol)| {
                    let unknown = match symbol {
                        Symbol::Stored(message, number) => {
                            Unknown::Data(message, if is_whole { copy } else { number })
                        }
                        Symbol::Shared(name) => Unknown::Shared(name),
                    };
                    ((unknown, self.number_of(names)), constant)
                });
                sparse_vector(entries, self.field())
            })
        })
    }
}

/// Whether each sum of `queries` is its own linear form. This is the gate of the shortcuts that
/// decode and take ranks without a [`Meaning`].
pub fn answers_are_as_written(queries: &[Query], setting: &Setting) -> bool {
    stores_subpackets(setting) && queries.iter().all(Query::is_plain)
}

/// Whether each stored symbol is the sub-packet of the same number.
pub fn stores_subpackets(setting: &Setting) -> bool {
    let SettingParts {
        // No server is asked for what it lacks, and only a code has stripes.
        storage: StorageParts { code, placement: _, subpackets: _, stripe: _ },
        // A query that uses a letter is not plain.
        letters: _,
        // These do not change what a symbol is.
        parameters: _,
        lists_its_cases: _,
        lengths: _,
        prior: _,
        blocks: _,
        classes: _,
        keeps_order: _,
    } = setting.parts();
    code.is_empty()
}

/// The sums of whole messages that the user wants. Those of a reduced basis each have one length.
pub fn wanted_functions(pair: &Pair, setting: &Setting) -> Vec<Sum> {
    match setting.parts().lengths {
        Some(_) => pair.wanted().span(setting.parameters().field).functions(),
        None => pair.wanted().functions(),
    }
}

/// Each of the `functions` that are wanted, at each of `positions`.
pub fn demanded(
    functions: &[Sum],
    positions: &[u32],
    setting: &Setting,
) -> impl Iterator<Item = LinearForm> {
    functions.iter().flat_map(move |function| {
        positions_of(function, positions, setting).iter().map(move |&position| {
            let entry =
                |term: &Term| ((Unknown::Data(term.message, position), 0), term.coefficient);
            function.terms().iter().map(entry).collect()
        })
    })
}

/// Those of `positions` that a sum of whole messages has.
fn positions_of<'p>(sum: &Sum, positions: &'p [u32], setting: &Setting) -> &'p [u32] {
    let message = sum.parts().find_map(|(_, _, symbol)| symbol.message());
    let length = message.map_or(0, |message| setting.length(message));
    &positions[..positions.partition_point(|&position| position <= length)]
}

/// `form` without the messages that the user holds whole, and so can subtract in any draw.
pub fn unknown_part(mut form: LinearForm, pair: &Pair) -> LinearForm {
    if pair.held_sums().is_none() && !pair.side().is_empty() {
        form.retain(|((unknown, _), _)| !matches!(unknown, Unknown::Data(message, _) if pair.holds(*message)));
    }
    form
}

/// Whether the first unknown of `form` is data. Noise sorts before data, so it then has no noise.
pub fn leads_with_data(form: &LinearForm) -> bool {
    matches!(form[0], ((Unknown::Data(..), _), _))
}

/// The parts of `form` that multiply each monomial, by the monomial's number.
pub fn by_monomial(form: &LinearForm) -> HashMap<usize, LinearForm> {
    let entries =
        form.iter().map(|&((unknown, monomial), value)| (monomial, ((unknown, 0), value)));
    entries.into_group_map()
}

/// The data of a form that has no random name, as a sum of sub-packets.
pub fn as_sum(form: &LinearForm, field: Field) -> Sum {
    let terms = form.iter().filter_map(|&((unknown, _), coefficient)| match unknown {
        Unknown::Data(message, subpacket) => Some(Term { message, subpacket, coefficient }),
        _ => None,
    });
    Sum::new(terms, field)
}
