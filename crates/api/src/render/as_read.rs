//! The table that a verdict is about, where its file has another layout or spelling.

use itertools::Itertools;
use pircheck_internal::counted;
use pircheck_scheme::Scheme;

use super::rows::Layout;
use super::sheet::{self, Format, Shown};

const MAX_ROWS: usize = 8;
const MAX_SERVERS: usize = 6;
const MAX_CELL_WIDTH: usize = 60;

pub fn paragraph(scheme: &Scheme) -> Option<String> {
    if !scheme.is_respelled() {
        return None;
    }
    let (rows, servers) = (scheme.rows(), scheme.parameters().servers as usize);
    let shown = servers.min(MAX_SERVERS);
    let headings = (1..=shown).map(|server| format!("server {server}"));
    let layout = Layout::new(scheme.setting(), scheme.question(), rows);
    let mut header = layout.case_headings();
    let first = header.len();
    header.extend(headings.chain(["probability".into()]).map(Shown::Text));
    let mut lines = vec![header];
    for mut row in layout.server_rows().into_iter().take(MAX_ROWS) {
        row.drain(first + shown..first + servers);
        lines.push(row);
    }
    for row in rows.iter().take(MAX_ROWS) {
        let queries = row.queries[..shown].iter().map(Shown::text);
        let probability = Shown::Fraction(row.probability.clone());
        lines.push(
            layout.case_cells(&row.pair).into_iter().chain(queries).chain([probability]).collect(),
        );
    }
    let table =
        sheet::render(lines.iter().map(|line| line.iter().map(cut_short).collect()), Format::Text);
    let left_out =
        [(rows.len().saturating_sub(MAX_ROWS), "more row"), (servers - shown, "more server")];
    let left_out =
        left_out.iter().filter(|(count, _)| *count > 0).map(|&(count, noun)| counted(count, noun));
    let more = Some(left_out.format(" and ").to_string()).filter(|more| !more.is_empty());
    let lines = table.lines().map(String::from).chain(more.map(|more| format!("... and {more}")));
    Some(format!("The table as read:\n{}", lines.map(|line| format!("  {line}\n")).join("")))
}

fn cut_short(cell: &Shown) -> Shown {
    let text = cell.render(Format::Text);
    match text.char_indices().nth(MAX_CELL_WIDTH) {
        Some((end, _)) => Shown::Text(format!("{} ...", text[..end].trim_end())),
        None => Shown::Text(text),
    }
}
