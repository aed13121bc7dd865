//! Any text is refused as a cell or an option, or read as one that survives writing and reading.

#![no_main]

use libfuzzer_sys::fuzz_target;
use pircheck_scheme::table::{Names, Settings, read_demand, read_number, read_query};
use pircheck_scheme::{Field, Parameters, Question, ShuffleSet};

fuzz_target!(|text: &str| {
    let field = Field::new(5).unwrap();
    let size = Parameters { servers: 2, messages: 3, side_information: 0, subpackets: 2, field };
    let query = |text: &str| read_query(text, &size, &Settings::default()).map(|(query, _)| query);
    if let Ok(read) = query(text) {
        assert_eq!(query(&read.to_string()).unwrap(), read);
    }
    if let Ok(read) = read_demand(text, &size) {
        assert_eq!(read_demand(&read.to_string(), &size).unwrap().span(field), read.span(field));
    }
    if let Ok(read) = text.parse::<ShuffleSet>() {
        assert_eq!(read.to_string().parse::<ShuffleSet>().unwrap(), read);
    }
    drop((read_number(text), text.parse::<Names>()));
    Question::OPTIONS.iter().for_each(|name| drop(Question::default().with_option(name, text)));
});
