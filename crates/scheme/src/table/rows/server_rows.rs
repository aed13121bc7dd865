//! The rows that say something of each server. They are read first, since they say what a query may name.

use itertools::Itertools;

use super::{Findings, NameUse};
use crate::table::Problem;
use crate::table::cells::formula::{self, CODE_DATA, CODE_NOISE, Dialect};
use crate::table::cells::holdings::{self, Holdings};
use crate::table::cells::{Context, RowWord, message_set, number, plain};
use crate::table::fault::{Parsed, refuse_if};
use crate::table::header::Header;
use crate::table::ledger::Mark;
use crate::table::notes::{Notes, Place};
use crate::table::sheet::{Body, Record, Role};
use crate::{CodeSymbol, NoteKind, Question, Storage, Term};

const MAX_LISTED_SUBPACKETS: u32 = 10_000_000;

#[derive(Default)]
pub struct ServerRows {
    pub storage: Storage,
    /// That of the first row about storage.
    pub first_line: Option<usize>,
    /// What the rows ask, and the line of the first of those.
    pub question: Question,
    pub question_line: Option<usize>,
    /// Whether a cell was refused, so that no query can be said to name what is not stored.
    pub has_mistakes: bool,
}

/// The word in the demand column, if `record` is such a row.
pub fn word_of(record: &Record<'_>, header: &Header) -> Option<RowWord> {
    RowWord::read(&record.cells.get(header.demand?).filter(|_| record.role == Role::Row)?.text)
}

/// Records that cannot be cut into cells are left for the reading of the rows.
pub fn read(
    body: &Body<'_>,
    header: &Header,
    stripe: Option<u32>,
    context: &Context<'_>,
    findings: &mut Findings<'_>,
) -> ServerRows {
    let may_have_any = match body {
        Body::Delimited(rows) => RowWord::may_be_in(rows.text()),
        Body::Listed(_) => true,
    };
    let (mut stored, mut code) = (ServerRows::default(), Vec::new());
    let mut parts = Parts::default();
    for record in may_have_any.then(|| body.records()).into_iter().flatten().flatten() {
        parts.pass(&record, header);
        let Some(kind) = word_of(&record, header) else { continue };
        match parts.repeats(kind, &record) {
            Some(true) => {
                record
                    .filled()
                    .for_each(|(_, cell)| findings.ledger.claim(cell.span.clone(), Mark::Used));
                continue;
            }
            Some(false) => {
                let cause = "an earlier part of the table has another such row; all parts are one scheme, so write the same in each";
                findings.problems.push(Problem::new(record.line, cause).at(record.span()));
                stored.has_mistakes = true;
                continue;
            }
            None => {}
        }
        let blank = record.whole().blank_after();
        let place = |column: usize| Place {
            heading: &header.names[column],
            cell: record.cells.get(column).unwrap_or(&blank),
        };
        for column in header.case_columns().chain(header.probability) {
            let cause = "this kind of row has cells only for the servers; leave this blank";
            let is_sound = Some(column) == header.demand || is_blank(&place(column).cell.text);
            taken(is_sound.then_some(()).ok_or(cause.into()), place(column), findings);
        }
        let servers = header.servers.iter().map(|&column| place(column));
        let (line, is_again) = match kind {
            RowWord::Code => (&mut stored.first_line, false),
            RowWord::Stores => (&mut stored.first_line, stored.storage.placement().is_some()),
            RowWord::Hides => (&mut stored.question_line, stored.question.hides.is_some()),
            RowWord::Trust => (&mut stored.question_line, stored.question.trust.is_some()),
        };
        line.get_or_insert(record.line);
        match kind {
            _ if is_again => {
                let cause =
                    "there is such a row already; put all that it says of a server in one cell";
                findings.problems.push(Problem::new(record.line, cause).at(record.span()));
                stored.has_mistakes = true;
            }
            RowWord::Code => {
                let symbol = |place| {
                    let symbol =
                        code_symbol(place, stripe.unwrap_or(1), context, &mut findings.notes);
                    taken(symbol, place, findings)
                };
                let symbols = servers.map(symbol).collect_vec();
                stored.has_mistakes |= symbols.contains(&None);
                code.push(symbols.into_iter().map(Option::flatten).collect());
            }
            RowWord::Trust => {
                let weight = |place: Place<'_>| {
                    findings.take(
                        number::parse(&place.cell.text, context.names),
                        place,
                        NameUse::Number,
                    )
                };
                stored.question.trust =
                    Some(servers.map(weight).map(Option::unwrap_or_default).collect());
            }
            RowWord::Stores => stored.read_holdings(servers, context, findings),
            RowWord::Hides => {
                let hidden = |place: Place<'_>| {
                    taken(hidden_demands(&place.cell.text, context), place, findings)
                };
                stored.question =
                    stored.question.hiding(servers.map(hidden).map(Option::flatten).collect());
            }
        }
    }
    if !code.is_empty() || stripe.is_some_and(|stripe| stripe > 1) {
        stored.storage = stored.storage.with_code(stripe.unwrap_or(1), code);
    }
    stored
}

/// Each table that is joined, each block of columns and each page may have these rows again.
#[derive(Default)]
struct Parts {
    /// The cells of such rows in earlier parts, and in this one.
    earlier: Vec<(RowWord, Vec<String>)>,
    current: Vec<(RowWord, Vec<String>)>,
}

impl Parts {
    fn pass(&mut self, record: &Record<'_>, header: &Header) {
        if record.role == Role::Seam || record.cells.iter().map(|cell| &cell.text).eq(&header.names)
        {
            let is_new =
                |(kind, _): &(RowWord, _)| self.earlier.iter().all(|(known, _)| known != kind);
            let new = self.current.drain(..).filter(is_new).collect_vec();
            self.earlier.extend(new);
        }
    }

    /// Whether `record` is the same as its like in an earlier part, if such a part has rows of this kind.
    fn repeats(&mut self, kind: RowWord, record: &Record<'_>) -> Option<bool> {
        let cells = record.cells.iter().map(|cell| cell.text.replace(' ', "")).collect_vec();
        let mut earlier = self.earlier.iter().filter(|(known, _)| *known == kind).peekable();
        let place = || self.current.iter().filter(|(known, _)| *known == kind).count();
        let is_same = earlier
            .peek()
            .is_some()
            .then(|| earlier.nth(place()).is_some_and(|(_, own)| *own == cells));
        self.current.push((kind, cells));
        is_same
    }
}

impl ServerRows {
    fn read_holdings<'a>(
        &mut self,
        cells: impl Iterator<Item = Place<'a>>,
        context: &Context<'_>,
        findings: &mut Findings<'_>,
    ) {
        let (mut storage, mut placement) = (std::mem::take(&mut self.storage), Vec::new());
        let mut room = MAX_LISTED_SUBPACKETS;
        for (place, server) in cells.zip(1..) {
            let held =
                taken(holdings::parse(&place.cell.text, context, &mut room), place, findings);
            if context.is_local && message_set::may_be_a_range(&place.cell.text) {
                findings.notes.add_doubt(
                    NoteKind::PassedOver,
                    place,
                    "this is read as one message, and not as all up to it",
                );
            }
            self.has_mistakes |= held.is_none();
            placement.push(held.iter().flat_map(Holdings::keys).copied().collect());
            for (message, subpackets) in held.into_iter().flatten() {
                let Some(subpackets) = subpackets else { continue };
                findings.allowance.hold(size_of_val(&subpackets[..]));
                storage = storage.with_subpackets(server, message, subpackets);
            }
        }
        self.storage = storage.with_placement(placement);
    }
}

/// The demands of a `hides` cell, unless it says all.
fn hidden_demands(text: &str, context: &Context<'_>) -> Parsed<Option<Vec<u32>>> {
    if plain(text)?.trim_matches(['{', '}']).eq_ignore_ascii_case("all") {
        return Ok(None);
    }
    let usage = "write the demands that this server must not tell apart, like `1 2`, or `all`";
    let demands = message_set::parse(text, context)?;
    refuse_if(
        demands.is_empty(),
        &format!("this is blank; {usage}; one demand alone hides nothing"),
    )?;
    refuse_if(!demands.iter().all_unique(), "this names a demand twice; list each once")?;
    Ok(Some(demands))
}

fn taken<T>(result: Parsed<T>, place: Place<'_>, findings: &mut Findings<'_>) -> Option<T> {
    let placed = result.map_err(|fault| Problem::in_cell(place.heading, place.cell, fault));
    findings
        .problems
        .take(placed)
        .inspect(|_| findings.ledger.claim(place.cell.span.clone(), Mark::Used))
}

fn is_blank(text: &str) -> bool {
    plain(text).is_ok_and(|text| {
        matches!(&*text, "" | "-" | "--" | "∅" | "{}")
            || text.eq_ignore_ascii_case("nan")
            || text == "NA"
    })
}

fn code_symbol(
    place: Place<'_>,
    stripe: u32,
    context: &Context<'_>,
    notes: &mut Notes,
) -> Parsed<Option<CodeSymbol>> {
    if is_blank(&place.cell.text) {
        return Ok(None);
    }
    let mut written = formula::parse(&plain(&place.cell.text)?, context, Dialect::Code(stripe))?;
    let [sum] = &written.sums[..] else {
        return Err(
            "a `code` cell is one sum; give each symbol of a stripe a row of its own".into()
        );
    };
    written.traits.repeated_term = None;
    notes.observe_terms(&written.traits, place);
    let entries = |kind| {
        sum.terms()
            .iter()
            .filter(move |term| term.message == kind)
            .map(|term: &Term| (term.subpacket, term.coefficient))
    };
    Ok(Some(CodeSymbol::new(entries(CODE_DATA), entries(CODE_NOISE))))
}
