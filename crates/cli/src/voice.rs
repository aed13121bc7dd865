//! The command's words and colours.

use anstyle::{AnsiColor, Style};
use pircheck_api::{Invocation, Plain, Status, Voice};
use pircheck_scheme::Vocabulary;

/// Printing takes the colours off again where they are not wanted.
pub struct Terminal;

impl Vocabulary for Terminal {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        Plain.option(name, value)
    }
}

impl Voice for Terminal {
    fn paint(&self, status: Status, text: &str) -> String {
        let colour = match status {
            Status::Holds => AnsiColor::Green,
            Status::Undecided => AnsiColor::Yellow,
            Status::BadInput | Status::Violated => AnsiColor::Red,
        };
        let style = Style::new().bold().fg_color(Some(colour.into()));
        format!("{style}{text}{style:#}")
    }

    fn has_colour(&self) -> bool {
        true
    }

    fn invocation(&self, invocation: &Invocation) -> String {
        Plain.invocation(invocation)
    }
}
