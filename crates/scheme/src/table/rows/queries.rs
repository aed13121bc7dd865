//! The queries of each row, or of all the lines that make one outcome.

use std::borrow::Cow;
use std::rc::Rc;

use indexmap::IndexMap;
use num_traits::One;
use rustc_hash::FxHashMap;

use super::{Findings, NameUse};
use crate::reading::fault::Parsed;
use crate::spelling::Spelling;
use crate::table::Problem;
use crate::table::cells::Context;
use crate::table::cells::query::{self, Traits, Written};
use crate::table::header::Header;
use crate::table::notes::Place;
use crate::table::sheet::{Cell, Record, Shape};
use crate::{Pair, Query, Rational, Row, Storage, Sum, Symbol};

/// Equal cells share one parsed query, up to this many different ones.
const MAX_REMEMBERED: usize = 1 << 18;
const MAX_SPELLINGS_TRIED: usize = 20;

#[derive(Clone)]
struct Known {
    query: Query,
    /// The sums as they stand, if there are several.
    written: Option<Rc<[Sum]>>,
    traits: Traits,
}

/// The sums that one server has on the lines so far, and the first cell that has one.
#[derive(Clone)]
struct Gathered<'a> {
    sums: Vec<Sum>,
    first: Cell<'a>,
}

pub struct Queries<'a> {
    header: &'a Header,
    context: Context<'a>,
    servers_are_shuffled: bool,
    storage: &'a Storage,
    known: FxHashMap<Cow<'a, str>, Known>,
    /// With one sum to a line: the first line of each (W, S), and what each server has.
    outcomes: IndexMap<Pair, (usize, Vec<Gathered<'a>>)>,
    /// That of the first query that is not empty.
    pub spelling: Option<Spelling>,
}

impl<'a> Queries<'a> {
    pub fn new(
        header: &'a Header,
        context: Context<'a>,
        servers_are_shuffled: bool,
        storage: &'a Storage,
    ) -> Self {
        // A stripe that does not divide L is reported once, and not in each cell.
        let subpackets = context.subpackets.filter(|subpackets| subpackets % storage.stripe() == 0);
        let subpackets = subpackets
            .map(|subpackets| storage.symbols_per_message(subpackets))
            .filter(|_| storage.stripe() == 1 || !storage.code().is_empty());
        let context = Context { subpackets, is_coded: !storage.code().is_empty(), ..context };
        let (known, outcomes) = (FxHashMap::default(), IndexMap::new());
        Self { header, context, servers_are_shuffled, storage, known, outcomes, spelling: None }
    }

    pub fn of_row(&mut self, cells: &[Cell<'a>], findings: &mut Findings<'_>) -> Vec<Query> {
        let header = self.header;
        let queries = header.servers.iter().enumerate().map(|(server, &column)| {
            let Some(known) = self.read(server, &cells[column], findings) else {
                return Query::default();
            };
            if let Some(written) = &known.written {
                let place = Place { heading: &header.names[column], cell: &cells[column] };
                findings.notes.observe_sums(
                    written,
                    &known.query,
                    self.context.order,
                    self.observer(server),
                    place,
                );
            }
            known.query
        });
        queries.collect()
    }

    /// Adds a line's sums to the outcome of `pair`.
    pub fn add_line(
        &mut self,
        pair: Option<Pair>,
        record: &Record<'a>,
        findings: &mut Findings<'_>,
    ) {
        let servers = &self.header.servers;
        let outcome = pair.map(|pair| {
            let nothing = |&column: &usize| Gathered {
                sums: Vec::new(),
                first: record.cells[column].clone(),
            };
            let entry = self.outcomes.entry(pair);
            let index = entry.index();
            entry.or_insert_with(|| (record.line, servers.iter().map(nothing).collect()));
            index
        });
        for (server, &column) in servers.iter().enumerate() {
            let cell = &record.cells[column];
            let (Some(known), Some(outcome)) = (self.read(server, cell, findings), outcome) else {
                continue;
            };
            let sums = known.written.as_deref().unwrap_or(known.query.sums());
            let gathered = &mut self.outcomes[outcome].1[server];
            if gathered.sums.is_empty() {
                gathered.first = cell.clone();
            } else if known.traits.starts_with_sign {
                let cause = "this starts with a sign, so it may go on from the line above; put the \
                             whole sum in one cell, or this one in brackets";
                findings.problems.push(Problem::in_cell(&self.header.names[column], cell, cause));
            }
            // A cell stretched over several lines of one outcome is still written once.
            let is_again = cell.shape == Shape::Stretched && gathered.sums.ends_with(sums);
            if !is_again {
                gathered.sums.extend_from_slice(sums);
            }
        }
    }

    /// One row for each (W, S) that [`Self::add_line`] was given.
    pub fn merged_rows(&self, findings: &mut Findings<'_>) -> Vec<Row> {
        let mut rows = Vec::new();
        for (pair, (line, gathered)) in &self.outcomes {
            let mut queries = Vec::new();
            for (server, Gathered { sums, first }) in gathered.iter().enumerate() {
                let query = Query::arranged(sums.iter().cloned(), self.context.order);
                let heading = format!("{} from", self.header.names[self.header.servers[server]]);
                let place = Place { heading: &heading, cell: first };
                findings.notes.observe_sums(
                    sums,
                    &query,
                    self.context.order,
                    self.observer(server),
                    place,
                );
                queries.push(query);
            }
            rows.push(Row {
                pair: pair.clone(),
                probability: Rational::one(),
                queries,
                line: Some(*line),
            });
        }
        rows
    }

    /// Servers count from 0 here.
    fn require_stored(&self, server: usize, query: &Query) -> Parsed<()> {
        let parts =
            query.sums().iter().filter(|_| !self.storage.is_replicated()).flat_map(Sum::parts);
        for (constant, _, symbol) in parts {
            if let (1.., Symbol::Stored(message, number)) = (constant, symbol) {
                self.storage.require_stored(server as u32 + 1, message, number)?;
            }
        }
        Ok(())
    }

    /// Under the `servers` shuffle, any server may get the query of any column.
    fn observer(&self, server: usize) -> usize {
        if self.servers_are_shuffled { 0 } else { server }
    }

    fn read(
        &mut self,
        server: usize,
        cell: &Cell<'a>,
        findings: &mut Findings<'_>,
    ) -> Option<Known> {
        let place = Place { heading: &self.header.names[self.header.servers[server]], cell };
        let parsed = self
            .parse(&cell.text)
            .and_then(|known| self.require_stored(server, &known.query).map(|()| known));
        let known = findings.take(parsed, place, NameUse::Index)?;
        findings.notes.observe_terms(&known.traits, place);
        let survey = &mut findings.survey;
        survey.vector_length = survey.vector_length.max(known.traits.vector_length);
        survey.largest_coefficient =
            survey.largest_coefficient.max(known.traits.largest_coefficient);
        survey.has_minus |= known.traits.has_minus;
        Some(known)
    }

    #[expect(clippy::ptr_arg, reason = "a borrowed cell is remembered without a copy")]
    fn parse(&mut self, text: &Cow<'a, str>) -> Parsed<Known> {
        if let Some(known) = self.known.get(text) {
            return Ok(known.clone());
        }
        let Written { sums, traits } = query::parse(text, &self.context)?;
        let written = (sums.len() > 1).then(|| sums.as_slice().into());
        let known = Known { query: Query::arranged(sums, self.context.order), written, traits };
        if self.spelling.is_none()
            && self.known.len() < MAX_SPELLINGS_TRIED
            && !known.query.sums().is_empty()
        {
            self.spelling = query::spelling(text, &known.query, &self.context);
        }
        if self.known.len() < MAX_REMEMBERED {
            self.known.insert(text.clone(), known.clone());
        }
        Ok(known)
    }
}
