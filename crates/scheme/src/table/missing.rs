//! One error for all the settings that a table lacks.

use itertools::Itertools;

use super::header::Header;
use super::rows::Draft;
use super::{Problem, Settings};
use crate::table::fault::{Cause, Fault, list_names};

pub fn report(
    draft: &Draft,
    header: &Header,
    settings: &Settings,
    example: &str,
) -> Option<Problem> {
    let survey = &draft.survey;
    let mut missing = Vec::new();
    let sizes = [
        ("K", "messages", settings.parameters.messages),
        ("L", "sub-packets in a message", settings.parameters.subpackets),
    ];
    for (name, counted, _) in sizes.into_iter().filter(|(_, _, value)| value.is_none()) {
        missing.push(format!("{name} is not set: give the number of {counted} with -{name}, or in a line such as `{example}`"));
    }
    if survey.lacks_demand {
        missing.push(
            "there is no `demand` column: give W with --demand, and any side set with --side"
                .into(),
        );
    } else if survey.lacks_side {
        missing.push("there is no `side` column, but M is not 0: give S with --side".into());
    }
    if lacks_lines(draft, header, settings) {
        missing.push(
            "there is no `probability` column: pass --lines sums if the lines make one outcome, a sum \
             to a line, or --lines outcomes if they are equally likely outcomes"
                .into(),
        );
    }
    let names = survey.index_names.union(&survey.number_names).collect_vec();
    if !names.is_empty() {
        let listed = list_names(names);
        missing.push(format!(
            "there is no value for {listed}: give each with --let, or write a number"
        ));
    }
    if !missing.is_empty() && lacks_other_pairs(draft, settings) {
        missing.push(
            "the rows are for one (W, S): list the others, or have the `messages` shuffle carry the rows to them"
                .into(),
        );
    }
    let message = match &missing[..] {
        [] => return None,
        [only] => only.clone(),
        _ => format!("{} things are missing:\n  - {}", missing.len(), missing.join("\n  - ")),
    };
    Some(Problem::new(header.line, Fault::because(Cause::Missing, message)).at(header.span.clone()))
}

pub fn lacks_lines(draft: &Draft, header: &Header, settings: &Settings) -> bool {
    header.probability.is_none() && settings.lines.is_none() && draft.survey.lines > 1
}

/// Whether the rows are for one (W, S), and nothing stands for the others.
pub fn lacks_other_pairs(draft: &Draft, settings: &Settings) -> bool {
    !settings.shuffle_set().unwrap_or_default().messages()
        && settings.lists_its_cases != Some(true)
        // The `messages` shuffle would be refused with these.
        && settings.classes.is_none() && settings.lengths.is_none() && settings.prior.is_none()
        && settings.parameters.messages != Some(1)
        && draft.survey.lines > 0
        && draft.entries.iter().map(|entry| &entry.row.pair).all_equal()
}
