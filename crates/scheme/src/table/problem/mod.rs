//! Mistakes in a table file, each with its place.

pub(super) mod advice;

use std::fmt;
use std::ops::Range;

use itertools::Itertools;

use super::fault::{Cause, Fault, excerpt};
use crate::{Note, NoteKind};
use advice::Advice;

/// Reading stops after this many different ones.
const MAX_PROBLEMS: usize = 20;
/// A quotation shows this many characters of a cell, and of the line on each side of it.
const QUOTED_WIDTH: usize = 70;

/// One mistake, or one note.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The line, unless the mistake is one of the whole file.
    pub line: Option<usize>,
    /// The column's heading and the start of the cell.
    pub cell: Option<(String, String)>,
    /// The cause and the fix.
    pub message: String,
    /// The part of the file that has it.
    pub quotation: Option<Quotation>,
    /// How often the same mistake comes again, and the last line on which it does.
    pub repeats: Option<(usize, usize)>,
    /// Its kind, if it is a note.
    pub note: Option<NoteKind>,
    pub(crate) cause: Cause,
    span: Option<Range<usize>>,
}

/// One line of a file, cut to a width that can be read, with a part to underline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quotation {
    /// The line's number.
    pub line: usize,
    /// Its text, without control characters.
    pub text: String,
    /// The bytes of `text` to underline.
    pub underlined: Range<usize>,
}

impl Problem {
    pub(crate) fn new(line: impl Into<Option<usize>>, fault: impl Into<Fault>) -> Self {
        let Fault { cause, message } = fault.into();
        let line = line.into();
        Self {
            line,
            cell: None,
            message,
            quotation: None,
            repeats: None,
            note: None,
            cause,
            span: None,
        }
    }

    pub(crate) fn naming(self, heading: &str, text: &str) -> Self {
        Self { cell: Some((excerpt(heading), excerpt(text))), ..self }
    }

    pub(crate) fn at(self, span: Range<usize>) -> Self {
        Self { span: Some(span), ..self }
    }

    pub(crate) fn noted(self, kind: NoteKind) -> Self {
        Self { note: Some(kind), ..self }
    }

    pub(crate) fn repeated_on(&mut self, line: Option<usize>) {
        let times = self.repeats.map_or(0, |(times, _)| times);
        self.repeats = line.map(|line| (times + 1, line));
    }

    /// Fills in the quotation from the file's text.
    pub(crate) fn quote_from(&mut self, text: &str) {
        self.quotation = self.span.clone().and_then(|span| Quotation::new(text, span));
    }

    /// What a verdict carries of a note.
    pub(crate) fn to_note(&self) -> Option<Note> {
        let cell = self.cell.iter().map(|(column, text)| format!("{column} `{text}`: ")).join("");
        Some(Note::new(self.line?, self.note?, format!("{cell}{}{}", self.message, self.again())))
    }

    fn again(&self) -> String {
        match self.repeats {
            None => String::new(),
            Some((1, line)) => format!(" (and once more, on line {line})"),
            Some((times, line)) => format!(" (and {times} more times, up to line {line})"),
        }
    }

    /// Two mistakes are the same if their messages differ only in numbers and quoted text.
    fn wording(&self) -> impl Iterator<Item = char> {
        let unquoted = self.message.split('`').step_by(2);
        unquoted.flat_map(str::chars).filter(|character| character.is_alphabetic())
    }

    fn is_repeated_by(&self, other: &Self) -> bool {
        self.line.is_some()
            && self.note == other.note
            && self.wording().eq(other.wording())
            && self.has_the_subject_of(other)
    }

    /// Each unknown command, heading or setting needs a fix of its own, so each is named.
    fn has_the_subject_of(&self, other: &Self) -> bool {
        let text = |problem: &Self| problem.cell.clone().map(|(_, text)| text);
        match self.cause {
            Cause::Unknown => self.message == other.message && text(self) == text(other),
            Cause::UnknownCommand => self.message == other.message,
            _ => true,
        }
    }
}

impl Quotation {
    fn new(text: &str, span: Range<usize>) -> Option<Self> {
        let (before, rest) = text.split_at_checked(span.start)?;
        let rest = rest.split('\n').next()?;
        let (inside, after) = rest.split_at_checked(span.len().min(rest.len()))?;
        let line = 1 + before.matches('\n').count();
        let before = before.rsplit('\n').next()?;

        let visible = |character: char| if character.is_control() { ' ' } else { character };
        let start_of =
            |part: &str| part.chars().take(QUOTED_WIDTH).map(visible).collect::<String>();
        let dots = |part: &str| if part.chars().nth(QUOTED_WIDTH).is_some() { "..." } else { "" };
        let mut quoted = dots(before).to_owned();
        quoted.extend(before.chars().tail(QUOTED_WIDTH).map(visible));
        let start = quoted.len();
        quoted.extend([&start_of(inside), dots(inside)]);
        let underlined = start..quoted.len();
        quoted.extend([&start_of(after), dots(after)]);
        Some(Self { line, text: quoted, underlined })
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.line, &self.cell) {
            (Some(line), Some((column, text))) => write!(f, "line {line}, {column} `{text}`: ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            (None, _) => {}
        }
        write!(f, "{}{}", self.message, self.again())
    }
}

/// The mistakes found in one file. It prints one to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problems {
    file: String,
    list: Vec<Problem>,
    advice: Option<Box<Advice>>,
}

impl Problems {
    pub(crate) fn new(file: &str) -> Self {
        Self { file: file.into(), list: Vec::new(), advice: None }
    }

    /// The name under which the file was read.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The mistakes, at most twenty. One that repeats is listed once.
    pub fn list(&self) -> &[Problem] {
        &self.list
    }

    /// Settings to add, where the table seems to lack some.
    pub fn advice(&self) -> Option<&Advice> {
        self.advice.as_deref()
    }

    /// Whether reading stopped before the end, as there were so many mistakes.
    pub fn is_full(&self) -> bool {
        self.list.len() >= MAX_PROBLEMS
    }

    /// Whether nothing is known to be wrong with the file, except that it is past a limit.
    pub fn are_all_limits(&self) -> bool {
        self.list.iter().all(|problem| problem.cause == Cause::Limit)
    }

    pub(crate) fn push(&mut self, problem: Problem) {
        match self.list.iter().position(|earlier| earlier.is_repeated_by(&problem)) {
            Some(earlier) => self.list[earlier].repeated_on(problem.line),
            None if self.is_full() => {}
            None => self.list.push(problem),
        }
    }

    /// The value, or else nothing and one more problem.
    pub(crate) fn take<T>(&mut self, result: Result<T, impl Into<Box<Problem>>>) -> Option<T> {
        result.map_err(|problem| self.push(*problem.into())).ok()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub(crate) fn has(&self, cause: &Cause) -> bool {
        self.list.iter().any(|problem| problem.cause == *cause)
    }

    /// Sets the advice, as a caller may who can complete it.
    pub fn advise(&mut self, advice: Advice) {
        self.advice = Some(Box::new(advice));
    }

    pub(crate) fn quote_from(&mut self, text: &str) {
        self.list.iter_mut().for_each(|problem| problem.quote_from(text));
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = self.list.iter().map(ToString::to_string).collect_vec();
        if self.is_full() {
            lines.push(format!("stopped after {MAX_PROBLEMS} mistakes"));
        }
        lines
            .extend(self.advice().map(|advice| format!("try adding {}", advice.flags().join(" "))));
        write!(f, "{}", lines.iter().map(|line| format!("{}: {line}", self.file)).format("\n"))
    }
}
