//! The notes of a verdict: where the table checked is not quite the table typed.

use pircheck_scheme::Note;
use serde_json::{Value, json};

/// What a verdict's first sentence ends with, before its full stop.
pub fn pointer(notes: &[Note]) -> String {
    match notes.len() {
        0 => String::new(),
        1 => "; see the note below".into(),
        count => format!("; see the {count} notes below"),
    }
}

pub fn paragraph(notes: &[Note]) -> Option<String> {
    let lines: String = notes.iter().map(|note| format!("  {note}\n")).collect();
    (!notes.is_empty()).then(|| format!("Notes on how the table was read:\n{lines}"))
}

pub fn json(notes: &[Note]) -> Value {
    let fields = |note: &Note| json!({"line": note.line, "kind": note.kind.to_string(), "message": note.message});
    notes.iter().map(fields).collect()
}

/// For a response whose text is data, and has no place for a table's notes.
pub fn remarks(name: &str, notes: &[Note]) -> Vec<String> {
    notes.iter().map(|note| format!("{name}: {note}")).collect()
}
