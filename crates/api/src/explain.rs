//! A table's source, with each part marked by what the reader made of it.

use itertools::Itertools;
use pircheck_scheme::table::{MarkedLine, Reading, State};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::{Response, Status, Voice};

/// How a table was read, whether or not it was accepted.
#[derive(Clone, Debug)]
pub struct Explanation(pub(crate) Reading);

impl Explanation {
    /// The parts of the source.
    pub fn reading(&self) -> &Reading {
        &self.0
    }
}

impl Response for Explanation {
    /// It is no verdict, and so has nothing that fails.
    fn status(&self) -> Status {
        Status::Holds
    }

    fn json(&self) -> Value {
        let parts = self.0.parts().iter().map(|part| {
            json!({"start": part.bytes.start, "end": part.bytes.end, "state": part.state.to_string()})
        });
        json!({"reading": parts.collect_vec()})
    }

    fn text(&self, voice: &dyn Voice) -> String {
        let Some(last) = self.0.lines().last() else { return String::new() };
        let width = last.number.to_string().len();
        let legend = [State::Used, State::Decoration, State::PassedOver]
            .map(|state| format!("{} {state}", mark(state)));
        let lines = self.0.lines().iter().map(|line| marked(line, width, voice)).join("");
        format!("The source, marked as it was read ({}):\n{lines}", legend.join(", "))
    }
}

fn mark(state: State) -> &'static str {
    match state {
        State::Used => "=",
        State::Decoration => ".",
        _ => "!",
    }
}

/// The line, and under it the marks.
fn marked(line: &MarkedLine, width: usize, voice: &dyn Voice) -> String {
    let (mut source, mut marks) = (String::new(), String::new());
    for (text, state) in &line.pieces {
        let text = text.replace(char::is_control, " ");
        let state = state.filter(|_| !text.trim().is_empty());
        let under = state.map_or(" ", mark).repeat(text.width());
        source += &text;
        marks += &match state {
            None | Some(State::Decoration) => under,
            Some(state) => voice.paint(Status::of(state == State::Used), &under),
        };
    }
    format!(
        "{:width$} | {}\n{:width$} | {}\n",
        line.number,
        source.trim_end(),
        "",
        marks.trim_end()
    )
}
