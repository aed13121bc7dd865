//! What a row's answers, side information and demand are, as linear forms.
//!
//! A form is over the unknowns times the monomials in the random names. With no name left, there is
//! only the monomial 1, and these are the forms themselves.

use std::cell::RefCell;

use indexmap::IndexSet;
use itertools::iproduct;
use pircheck_scheme::linear::{SparseVector, sparse_vector};
use pircheck_scheme::{Field, Pair, RandomName, Setting, Sum, Symbol, Term, Unknown};
use rustc_hash::FxBuildHasher;

use crate::rows::extent::is_whole;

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

    /// The sums that the user holds. A sum of whole messages gives one at each of `positions`.
    pub fn held(&self, pair: &'a Pair, positions: &[u32]) -> impl Iterator<Item = LinearForm> {
        pair.held_sums().unwrap_or_default().iter().flat_map(move |sum| {
            let is_whole = is_whole(sum);
            let copies = if is_whole { positions } else { &[1] };
            copies.iter().map(move |&copy| {
                let entries = sum.parts().filter_map(|(constant, names, symbol)| match symbol {
                    Symbol::Stored(message, number) => Some((
                        (
                            Unknown::Data(message, if is_whole { copy } else { number }),
                            self.number_of(names),
                        ),
                        constant,
                    )),
                    Symbol::Shared(_) => None,
                });
                sparse_vector(entries, self.field())
            })
        })
    }
}

/// Each of the `functions` that are wanted, at each of `positions`.
pub fn demanded(functions: &[Sum], positions: &[u32]) -> impl Iterator<Item = LinearForm> {
    iproduct!(functions, positions).map(|(function, &position)| {
        let entry = |term: &Term| ((Unknown::Data(term.message, position), 0), term.coefficient);
        function.terms().iter().map(entry).collect()
    })
}

/// `form` without the messages that the user holds whole, and so can subtract in any draw.
pub fn unknown_part(mut form: LinearForm, pair: &Pair) -> LinearForm {
    if pair.held_sums().is_none() && !pair.side().is_empty() {
        form.retain(|((unknown, _), _)| !matches!(unknown, Unknown::Data(message, _) if pair.holds(*message)));
    }
    form
}

/// The data of a form that has no random name, as a sum of sub-packets.
pub fn as_sum(form: &LinearForm, field: Field) -> Sum {
    let terms = form.iter().filter_map(|&((unknown, _), coefficient)| match unknown {
        Unknown::Data(message, subpacket) => Some(Term { message, subpacket, coefficient }),
        _ => None,
    });
    Sum::new(terms, field)
}
