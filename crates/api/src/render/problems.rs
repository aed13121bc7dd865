//! The mistakes in a table file, each with its cell underlined, and a command to try.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use pircheck_scheme::table::{Advice, Problem, Problems};

use super::prose::shell_line;

/// A quotation is cut to size already, so this only keeps it from being cut again.
const WIDTH: usize = 1000;

pub fn render(problems: &Problems) -> String {
    let mut text: String =
        problems.list().iter().map(|problem| one(problems.file(), problem)).collect();
    if problems.is_full() {
        text += &format!("Stopped after {} mistakes.\n", problems.list().len());
    }
    text
}

fn one(file: &str, problem: &Problem) -> String {
    let mut group = Group::with_title(Level::ERROR.primary_title(format!("{file}: {problem}")));
    if let Some(quotation) = &problem.quotation {
        let underline = AnnotationKind::Primary.span(quotation.underlined.clone());
        let snippet = Snippet::source(&quotation.text).line_start(quotation.line);
        group = group.element(snippet.annotation(underline));
    }
    Renderer::styled().term_width(WIDTH).render(&[group]) + "\n"
}

/// `command`, with the advised flags added.
pub fn advice(advice: &Advice, mut command: Vec<String>) -> String {
    let end_of_flags = command.iter().position(|word| word == "--").unwrap_or(command.len());
    command.splice(end_of_flags..end_of_flags, advice.flags());
    let mut text = format!("\nThe table suggests this command:\n  {}\n", shell_line(&command));
    if advice.open_demand || !advice.open_names.is_empty() {
        text += "Put your own values for the words in capitals.\n";
    }
    if !advice.decodes {
        text += "No reading was found under which every row decodes: the table may have a misprint, or a \
                 notation that is not known here, such as a sub-packet 0 that stands for none.\n";
    }
    if advice.added.shuffles.is_some() {
        text +=
            "Keep only the shuffles that your protocol applies: the verdict assumes each one.\n";
    }
    text
}
