//! The captions and other text around the rows, and last whatever the ledger still has open.

use std::collections::HashSet;

use itertools::Itertools;

use super::remarks::{is_for_pircheck, messages_of, places_of, stated_messages};
use super::ruling::{self, OTHER_CASE, Ruling, Stakes};
use super::{Entry, Findings};
use crate::table::caption::{self, Caption, Statement, Subject};
use crate::table::cells::Context;
use crate::table::header::{Header, Heading};
use crate::table::ledger::Mark;
use crate::table::notes::Place;
use crate::table::remark::{Wording, could_be_row};
use crate::table::sheet::{Cell, LineStarts, Nearness, Sheet};

const ABOVE_HEADER: &str = "a row stands above the header; move it below";
const CUT_OFF: &str = "this row is cut off from the table above; remove what stands between them";
const ONE_SERVER: &str = "this puts several columns under one server, but each is read as a server of its \
                          own; write all of a server's sums in one cell";
const MAX_UNCLAIMED: usize = 1000;

pub struct Surroundings<'a> {
    sheet: &'a Sheet<'a>,
    header: &'a Header,
    context: Context<'a>,
    stakes: Stakes,
    demands: HashSet<Vec<u32>>,
    sides: HashSet<Vec<u32>>,
}

impl<'a> Surroundings<'a> {
    pub fn new(
        sheet: &'a Sheet<'a>,
        header: &'a Header,
        context: Context<'a>,
        stakes: Stakes,
    ) -> Self {
        Self { sheet, header, context, stakes, demands: HashSet::new(), sides: HashSet::new() }
    }

    /// `later_captions` are those of the tables that were joined to the first.
    pub fn judge(
        mut self,
        entries: &[Entry],
        later_captions: &[Cell<'_>],
        findings: &mut Findings<'_>,
    ) {
        let captions = self.sheet.captions.iter().chain(later_captions);
        let nearby = self.sheet.nearby.iter().map(|(_, cell)| cell);
        if captions.clone().chain(nearby).any(|cell| !findings.settled.contains(&cell.span.start)) {
            for pair in entries.iter().map(|entry| &entry.row.pair).dedup() {
                self.demands.insert(messages_of(pair, Subject::Demand));
                self.sides.insert(messages_of(pair, Subject::Side));
            }
        }
        for cell in captions {
            self.judge_one(None, cell, findings);
        }
        for (nearness, cell) in &self.sheet.nearby {
            self.judge_one(Some(*nearness), cell, findings);
        }
        if findings.problems.is_empty() && findings.survey.is_complete() {
            self.show_unclaimed(findings);
        }
    }

    /// A caption has no `nearness`.
    fn judge_one(&self, nearness: Option<Nearness>, cell: &Cell<'_>, findings: &mut Findings<'_>) {
        if findings.settled.contains(&cell.span.start) {
            return;
        }
        let is_comment = nearness == Some(Nearness::Comment);
        if caption::is_our_own(&cell.text) || (is_comment && is_for_pircheck(&cell.text)) {
            return findings.ledger.claim(cell.span.clone(), Mark::Decoration);
        }
        let heading = match nearness {
            None => "caption",
            Some(Nearness::Comment) => "comment",
            Some(Nearness::Printed | Nearness::Prose) => "text",
        };
        let place = Place { heading, cell };
        match self.as_a_row(cell) {
            Some(_) if is_comment => return findings.leave_out_row(cell),
            Some(refused) => return findings.carry_out(refused, place, ""),
            None => {}
        }

        let bare = cell.text.trim_matches(|c| self.sheet.syntax.separators.contains(c));
        if nearness.is_none() && self.header.servers.len() > 1 && Heading::is_one_server(bare) {
            return findings.carry_out(Ruling::Refused(ONE_SERVER), place, "");
        }

        let caption = Caption::read(&cell.text);
        let (used, unused): (Vec<_>, Vec<_>) =
            caption.statements.iter().partition(|statement| self.is_borne_out(&caption, statement));
        let rest = caption.without(&used);
        let wording = Wording::of(&rest);
        let may_be_merged = self.stakes.merges && !self.stakes.has_case_columns;
        let is_its_own = !self.sheet.shares_its_captions;
        let is_lost = |statement: &&Statement| {
            let column = match statement.subject {
                Subject::Demand => self.header.demand,
                Subject::Side => self.header.side,
            };
            column.is_none() && stated_messages(&caption, statement, &self.context).is_some()
        };
        let ruling = match nearness {
            None if may_be_merged && is_its_own && unused.iter().any(is_lost) => {
                Ruling::Refused(OTHER_CASE)
            }
            None => match self.stakes.in_caption(&wording, is_its_own) {
                Ruling::Decoration if !unused.is_empty() && is_its_own => Ruling::Shown,
                Ruling::Decoration if may_be_merged && self.names_other_demands(&wording) => {
                    Ruling::Shown
                }
                Ruling::Decoration if self.may_be_for_one_server(&wording) => Ruling::Shown,
                other => other,
            },
            Some(Nearness::Printed) => self.stakes.beside_rows(&wording),
            // A paper may keep an old title in a comment, which matters only where lines merge.
            Some(_) if !unused.is_empty() && wording.is_bare() && !may_be_merged => {
                Ruling::Decoration
            }
            Some(_) => ruling::at_a_distance(&wording),
        };
        if nearness == Some(Nearness::Prose) && ruling == Ruling::Decoration {
            return findings.ledger.claim(cell.span.clone(), Mark::Outside);
        }
        findings.carry_out(ruling, place, &rest);
        for bytes in places_of(&caption, &used, cell, self.sheet.text) {
            findings.ledger.claim(bytes, Mark::Used);
        }
    }

    fn as_a_row(&self, cell: &Cell<'_>) -> Option<Ruling> {
        let is_above = cell.span.start < self.sheet.header.span().start;
        could_be_row(&cell.text, self.sheet.syntax.separators, self.header.columns_read())
            .then_some(Ruling::Refused(if is_above { ABOVE_HEADER } else { CUT_OFF }))
    }

    fn is_borne_out(&self, caption: &Caption, statement: &Statement) -> bool {
        let occurring = match statement.subject {
            Subject::Demand => &self.demands,
            Subject::Side => &self.sides,
        };
        stated_messages(caption, statement, &self.context)
            .is_some_and(|stated| occurring.contains(&stated))
    }

    fn names_other_demands(&self, wording: &Wording) -> bool {
        let occurs =
            |message| self.demands.iter().chain(&self.sides).any(|set| set.contains(&message));
        let mut named =
            wording.messages().take(10).filter_map(|index| self.context.message(index).ok());
        self.demands.len() == 1 && (wording.has_several_demands() || !named.all(occurs))
    }

    /// `Query 1` and `Query 2` are two servers, but under `Queries to server 1` they may not be.
    fn may_be_for_one_server(&self, wording: &Wording) -> bool {
        let is_server = |&column: &usize| {
            let name = self.header.names[column].to_lowercase();
            ["serv", "database", "db"].iter().any(|word| name.contains(word))
        };
        self.header.servers.len() > 1
            && wording.names_one_server()
            && !self.header.servers.iter().any(is_server)
    }

    /// No format should leave any, but if one does, it is not lost.
    fn show_unclaimed(&self, findings: &mut Findings<'_>) {
        let text = self.sheet.text;
        let pieces = findings.ledger.unclaimed(text).take(MAX_UNCLAIMED).collect_vec();
        if pieces.is_empty() {
            return;
        }
        let starts = LineStarts::of(text);
        for bytes in pieces {
            let cell = Cell::new(
                String::from_utf8_lossy(&text.as_bytes()[bytes.clone()]),
                starts.line_of(bytes.start),
                bytes,
            );
            let ruling = self.as_a_row(&cell).unwrap_or(Ruling::Shown);
            findings.carry_out(ruling, Place { heading: "text", cell: &cell }, &cell.text);
        }
    }
}
