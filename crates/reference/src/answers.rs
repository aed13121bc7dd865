//! Answers, side information and demands, as linear forms in the data and the noise.

use pircheck_scheme::{RandomName, Symbol};

use crate::algebra::{Form, Span, add_term};
use crate::{Outcome, Reference};

/// An independent, uniform symbol. The data come last, as `without_noise` needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the fields' names say it")]
pub enum Unknown {
    /// Noise that the servers share.
    Shared(RandomName),
    /// The noise of a code.
    Noise { message: u32, stripe: u32, index: u32 },
    /// A sub-packet.
    Data { message: u32, subpacket: u32 },
}

/// A basis of the combinations in `span` that have no noise. Noise is eliminated first, so those are
/// spanned by the basis vectors that have none.
pub fn without_noise(span: &Span<Unknown>) -> impl Iterator<Item = &Form<Unknown>> {
    span.basis().filter(|form| form.keys().all(|unknown| matches!(unknown, Unknown::Data { .. })))
}

/// A sum of the sub-packets themselves, and of shared symbols.
fn uncoded(sum: &Form<Symbol>) -> Form<Unknown> {
    let unknown = |symbol| match symbol {
        Symbol::Stored(message, subpacket) => Unknown::Data { message, subpacket },
        Symbol::Shared(name) => Unknown::Shared(name),
    };
    sum.iter().map(|(&symbol, &coefficient)| (unknown(symbol), coefficient)).collect()
}

impl Reference<'_> {
    /// What `server` has under the name `symbol`, if anything.
    fn stored_symbol(&self, server: u32, symbol: Symbol) -> Option<Form<Unknown>> {
        let holds = |message, number| {
            self.storage.placement.is_none_or(|lists| lists[server as usize - 1].contains(&message))
                && self
                    .storage
                    .subpackets
                    .get(&(server, message))
                    .is_none_or(|held| held.contains(&number))
        };
        let (code, server) = (self.storage.code, server as usize - 1);
        match symbol {
            Symbol::Stored(message, number) if !holds(message, number) => None,
            Symbol::Stored(message, number) if !code.is_empty() => {
                let (stripe, row) =
                    ((number - 1) / code.len() as u32, (number as usize - 1) % code.len());
                let stored = code[row][server].as_ref()?;
                let data = stored.data.iter().map(|&(index, coefficient)| {
                    (
                        Unknown::Data { message, subpacket: stripe * self.storage.stripe + index },
                        coefficient,
                    )
                });
                let noise = stored.noise.iter().map(|&(index, coefficient)| {
                    (Unknown::Noise { message, stripe, index }, coefficient)
                });
                let mut form = Form::new();
                data.chain(noise).for_each(|(unknown, coefficient)| {
                    add_term(&mut form, unknown, coefficient, &self.field)
                });
                Some(form)
            }
            Symbol::Stored(..) | Symbol::Shared(_) => Some(uncoded(&Form::from([(symbol, 1)]))),
        }
    }

    /// All that `server` stores of the messages.
    pub fn stored(&self, server: u32) -> Vec<Form<Unknown>> {
        let of_message = |message| {
            let stripes = self.setting.length(message) / self.storage.stripe;
            let numbers = 1..=stripes * self.storage.code.len().max(1) as u32;
            numbers.filter_map(move |number| {
                self.stored_symbol(server, Symbol::Stored(message, number))
            })
        };
        (1..=self.size.messages).flat_map(of_message).collect()
    }

    /// What `server` sends back: one form for each sum of its query.
    pub fn answers(&self, outcome: &Outcome, server: u32) -> Vec<Form<Unknown>> {
        let answer = |sum: &Form<Symbol>| {
            let mut answer = Form::new();
            for (&symbol, &coefficient) in sum {
                for (unknown, entry) in self.stored_symbol(server, symbol).unwrap_or_default() {
                    add_term(
                        &mut answer,
                        unknown,
                        self.field.multiply(coefficient, entry),
                        &self.field,
                    );
                }
            }
            answer
        };
        outcome.queries[server as usize - 1].iter().map(answer).collect()
    }

    /// The side information, and the answers of `servers`.
    pub fn known(
        &self,
        outcome: &Outcome,
        servers: impl IntoIterator<Item = u32>,
    ) -> Vec<Form<Unknown>> {
        let answers = servers.into_iter().flat_map(|server| self.answers(outcome, server));
        outcome.held.iter().map(uncoded).chain(answers).collect()
    }

    /// What the user may decode, of which any one will do: the whole demand, or each message of the
    /// class that is outside S. Each is some functions, at each sub-packet.
    pub fn targets(&self, outcome: &Outcome) -> Vec<Vec<Form<Unknown>>> {
        let at_each_subpacket = |function: &Form<u32>| {
            let length = function.keys().map(|&message| self.setting.length(message)).max();
            let at = |subpacket| {
                function
                    .iter()
                    .map(|(&message, &value)| (Unknown::Data { message, subpacket }, value))
                    .collect()
            };
            (1..=length.unwrap_or(0)).map(at).collect::<Vec<Form<Unknown>>>()
        };
        let is_new =
            |member: &&Form<u32>| !member.keys().any(|message| outcome.side.contains(message));
        match self.setting.parts().classes {
            Some(_) => outcome.demand.basis().filter(is_new).map(at_each_subpacket).collect(),
            None => vec![outcome.demand.basis().flat_map(at_each_subpacket).collect()],
        }
    }
}
