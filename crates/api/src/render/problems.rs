//! The mistakes in a table file, each with its cell underlined, and a command to try.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use pircheck_scheme::table::{Advice, Problem, Problems};

use crate::Voice;

/// A quotation is cut to size already, so this only keeps it from being cut again.
const WIDTH: usize = 1000;

/// The mistakes, each with its cell underlined. Where the table seems to lack settings, `retry`
/// gives the request to suggest, with those of the advice added.
pub fn problems_text(
    problems: &Problems,
    voice: &dyn Voice,
    retry: impl FnOnce(&Advice) -> String,
) -> String {
    let renderer = if voice.has_colour() { Renderer::styled() } else { Renderer::plain() };
    let renderer = renderer.term_width(WIDTH);
    let mut text: String =
        problems.list().iter().map(|problem| one(problems.file(), problem, &renderer)).collect();
    if problems.is_full() {
        text += &format!("Stopped after {} mistakes.\n", problems.list().len());
    }
    text.extend(problems.advice().map(|advice| suggestion(advice, &retry(advice))));
    text
}

fn one(file: &str, problem: &Problem, renderer: &Renderer) -> String {
    let mut group = Group::with_title(Level::ERROR.primary_title(format!("{file}: {problem}")));
    if let Some(quotation) = &problem.quotation {
        let underline = AnnotationKind::Primary.span(quotation.underlined.clone());
        let snippet = Snippet::source(&quotation.text).line_start(quotation.line);
        group = group.element(snippet.annotation(underline));
    }
    renderer.render(&[group]) + "\n"
}

fn suggestion(advice: &Advice, retry: &str) -> String {
    let mut text = format!("\nThe table suggests this command:\n  {retry}\n");
    if advice.open_demand || !advice.open_names.is_empty() {
        text += "Put your own values for the words in capitals.\n";
    }
    if !advice.decodes {
        text += "No reading was found under which every row decodes: the table may have a misprint, or a \
                 notation that is not known here, such as a sub-packet 0 that stands for none.\n";
    }
    if advice.added.side.is_some() {
        text += "The rows decode only with that side set. Drop it if the user holds no message.\n";
    }
    if advice.added.shuffles.is_some() {
        text +=
            "Keep only the shuffles that your protocol applies: the verdict assumes each one.\n";
    }
    text
}
