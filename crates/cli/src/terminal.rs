//! Results go to standard output; remarks go to standard error.

use std::ffi::OsString;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use pircheck_api::{Invocation, Plain, Response, Voice, problems_text};
use pircheck_scheme::table::Advice;
use pircheck_scheme::{Error, Vocabulary};

use crate::status::{Failure, Status};
use crate::{Host, Program};

/// A reader that has left is no failure: the exit code still gives the verdict.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut output = anstream::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

fn remark(status: Status, label: &str, message: &str) {
    for line in message.lines() {
        // There is nowhere left to report a failure of standard error.
        let _ = writeln!(anstream::stderr(), "{}: {line}", Terminal.paint(status, label));
    }
}

/// The command's words and colours. Printing takes the colours off again where they are not wanted.
struct Terminal;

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

/// The host of the command itself.
pub struct Console<'a> {
    pub program: &'a Program,
}

impl Host for Console<'_> {
    fn voice(&self) -> &dyn Voice {
        &Terminal
    }

    fn program(&self) -> &Program {
        self.program
    }

    fn note(&self, message: &str) {
        remark(Status::Undecided, "note", message);
    }

    fn deliver(&self, response: &dyn Response, as_json: bool) -> Result<(), Failure> {
        print(&if as_json { format!("{:#}\n", response.json()) } else { response.text(&Terminal) })
    }
}

/// Tells why the command with these `words` stopped, and gives its exit code.
pub fn complain(failure: &Failure, words: &[OsString]) -> u8 {
    let status = failure.status();
    let label = if status == Status::Undecided { "undecided" } else { "error" };
    match failure {
        Failure::Usage(error) => drop(error.print()),
        Failure::Library(Error::Table(problems), request) => {
            let own = ["pircheck".into()]
                .into_iter()
                .chain(words.iter().map(|word| word.to_string_lossy().into()));
            let command = request.as_ref().map_or_else(|| own.collect(), Plain::words);
            let text = problems_text(problems, &Terminal, |advice| with_advice(command, advice));
            let _ = write!(anstream::stderr(), "{text}");
        }
        Failure::Library(error, _) => remark(status, label, &error.worded(&Terminal)),
        Failure::Other(_, message) => remark(status, label, message),
    }
    status.code()
}

fn with_advice(mut command: Vec<String>, advice: &Advice) -> String {
    let end_of_flags = command.iter().position(|word| word == "--").unwrap_or(command.len());
    command.splice(end_of_flags..end_of_flags, advice.flags());
    Plain::shell_line(&command)
}
