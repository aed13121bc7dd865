//! A certificate holds its table as it was read, so the notes on that reading go with it, as
//! comment lines of the table.

use pircheck_scheme::{Note, NoteKind};

const MARK: &str = "# note on line ";

pub fn write(note: &Note) -> String {
    format!("{MARK}{} ({}): {}", note.line, note.kind, note.message.replace('\n', " "))
}

pub fn read(line: &str) -> Option<Note> {
    let (line, rest) = line.strip_prefix(MARK)?.split_once(" (")?;
    let (kind, message) = rest.split_once("): ")?;
    let kind = NoteKind::ALL.iter().find(|known| known.to_string() == kind)?;
    Some(Note::new(line.parse().ok()?, *kind, message.replace(char::is_control, " ")))
}
