//! From LaTeX to the plain text that it prints. Nothing is run, and no other file is opened.

mod commands;
pub mod macros;
pub mod rows;
mod text;
pub mod tokens;

pub use commands::greek_letter;
pub use text::{Printed, Style, UNKNOWN, print, text_of};

use std::ops::Range;

use crate::table::fault::{Fault, Parsed};

/// Groups and environments may nest this deep.
pub const MAX_NESTING: usize = 64;

pub type Checked<T> = Result<T, Refusal>;

/// A fault, and the bytes of the source that have it.
#[derive(Debug)]
pub struct Refusal {
    pub span: Range<usize>,
    pub fault: Fault,
}

impl Refusal {
    pub fn new(span: Range<usize>, fault: impl Into<Fault>) -> Self {
        Self { span, fault: fault.into() }
    }

    pub fn at(token: &tokens::Token<'_>, fault: impl Into<Fault>) -> Self {
        Self::new(token.span(), fault)
    }

    pub fn too_deep(token: &tokens::Token<'_>) -> Self {
        let message = format!("groups nest past the limit of {MAX_NESTING}; close or remove some");
        Self::at(token, Fault::limit(message))
    }
}

/// The text of a CSV or Markdown cell that holds LaTeX.
pub fn text_of_cell(source: &str) -> Parsed<String> {
    text_of(&tokens::of_cell(source)?, Style::Cell).map_err(|refusal| refusal.fault)
}
