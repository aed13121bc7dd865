//! The server's role: answer one query.

use std::io::{self, BufRead, Read};

use getset::Getters;

use super::{Error, Layout, Message, xor_into};
use crate::budget::Meter;
use crate::linear::independent_sums;
use crate::{Budget, Parameters, Query, Sum, require};

/// The K messages that every server holds.
#[derive(Clone, Debug, Getters)]
pub struct Database {
    /// What the user must know of the database.
    #[getset(get = "pub")]
    layout: Layout,
    messages: Vec<Message>,
}

impl Database {
    /// Messages 1 to K, padded to the length of the longest.
    ///
    /// # Errors
    ///
    /// If the messages or the field do not suit the parameters.
    pub fn new(parameters: &Parameters, messages: Vec<Message>) -> Result<Self, Error> {
        require(messages.len() == parameters.messages as usize, || {
            format!("there are {} messages, but K = {}", messages.len(), parameters.messages)
        })?;
        let longest = messages.iter().map(|message| message.length).max().unwrap_or(0);
        Ok(Self { layout: Layout::new(parameters, longest)?, messages })
    }
}

/// The sums that get an answer. One that follows from earlier ones gets none.
pub fn answered_sums<'q>(query: &'q Query, layout: &Layout) -> Result<Vec<&'q Sum>, Error> {
    crate::Setting::new(layout.parameters).validate_query(query, None)?;
    let meter = Meter::new(&Budget::default(), "answering");
    Ok(independent_sums(query, layout.parameters.field, &meter)?)
}

/// The answer to `query`, computed as it is read.
///
/// # Errors
///
/// If the query names what the database lacks.
pub fn answer<'a>(query: &'a Query, database: &'a Database) -> Result<Answer<'a>, Error> {
    let sums = answered_sums(query, &database.layout)?;
    Ok(Answer { database, sums, chunks_made: 0, chunk: Vec::new(), scratch: Vec::new(), sent: 0 })
}

/// A stream of bytes: stripe by stripe, one chunk for each sum.
#[derive(Debug)]
pub struct Answer<'a> {
    database: &'a Database,
    sums: Vec<&'a Sum>,
    chunks_made: u64,
    chunk: Vec<u8>,
    scratch: Vec<u8>,
    sent: usize,
}

impl Answer<'_> {
    fn make_chunk(&mut self) -> io::Result<()> {
        let sums = self.sums.len() as u64;
        let index = self.chunks_made.checked_div(sums);
        let Some(stripe) = index.and_then(|index| self.database.layout.stripe(index)) else {
            return Ok(());
        };
        self.chunk.resize(stripe.chunk_bytes, 0);
        self.scratch.resize(stripe.chunk_bytes, 0);
        // Nothing may be sent from a chunk that fails half made.
        self.sent = stripe.chunk_bytes;
        let sum = self.sums[(self.chunks_made % sums) as usize];
        for (position, term) in sum.terms().iter().enumerate() {
            let message = &self.database.messages[term.message as usize - 1];
            let target = if position == 0 { &mut self.chunk } else { &mut self.scratch };
            message.read_chunk(term.message, stripe, term.subpacket, target)?;
            if position > 0 {
                xor_into(&mut self.chunk, &self.scratch);
            }
        }
        self.chunks_made += 1;
        self.sent = 0;
        Ok(())
    }
}

impl BufRead for Answer<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.sent == self.chunk.len() {
            self.make_chunk()?;
        }
        Ok(&self.chunk[self.sent..])
    }

    fn consume(&mut self, amount: usize) {
        self.sent = self.chunk.len().min(self.sent + amount);
    }
}

impl Read for Answer<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}
