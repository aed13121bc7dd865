//! The table of options.

use pircheck_scheme::table::Settings;
use pircheck_scheme::table::options::{self, OptionSpec, ValueKind};

fn samples(option: &OptionSpec) -> Vec<&'static str> {
    match (option.kind, option.name) {
        (ValueKind::Word(words), _) => words.to_vec(),
        (ValueKind::YesOrNo(yes, no), _) => vec![yes, no],
        (ValueKind::Assignments, _) => vec!["i=1"],
        (ValueKind::Letters, _) | (_, "letters" | "generator") => vec!["r"],
        (_, "shuffle") => vec!["servers+bases", "signs+shared"],
        // No list of options has these.
        (_, "rate" | "strict") => vec![],
        _ => vec!["3"],
    }
}

#[test]
fn each_option_shows_the_field_that_it_reads_into_and_no_other() {
    for option in options::all() {
        for text in samples(option) {
            let mut settings = Settings::default();
            option.read_into(&mut settings, text).unwrap();
            let shown = [settings.options(), settings.question.options()].concat();
            assert_eq!(shown, [(option.name, text.to_owned())]);
        }
    }
}
