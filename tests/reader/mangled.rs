//! Random edits to tables of every format: each is refused with a place, or read as a valid scheme.

use pircheck_scheme::Error;
use pircheck_scheme::table::{Settings, Table, to_csv};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::random::seeded;
use crate::support::{case, read};

const FRAGMENTS: &str = "\
, ; \t \n \r \" ' # { } [ ] ( ) e e99999 - + | / . ? = % _ ^ * & $ ` 0 p X é ⊕ \u{feff} 4294967296 \
99999999999999999999999 \\ \\\\ \\frac \\hline \\begin{array}{c} \\end{tabular} \\def\\X{\\X} \\iffalse \\fi \
\\multirow{2}{*}{1} \\multicolumn{2}{c}{W=2} \\makecell{ \\verb <!-- --> <br> ** ---";

/// Each sample with the settings that it lacks.
fn samples() -> Vec<(String, Settings)> {
    let mut printed = Settings::default();
    printed.shuffles = Some("messages".parse().unwrap());
    let sized = |messages, subpackets| {
        let mut settings = printed.clone();
        (settings.parameters.messages, settings.parameters.subpackets) =
            (Some(messages), Some(subpackets));
        settings
    };
    let mut paper = sized(3, 2);
    (paper.table, paper.names) =
        (Some("tab:2".parse().unwrap()), "P0=1/2,P1=1/2,i=1,j=2,k=3".parse().unwrap());
    let mut sums = sized(2, 4);
    (sums.demand, sums.lines) = (Some(1), Some("sums".parse().unwrap()));
    let aligned = "  W   p DB1   DB2\n0 1 0.5   0     a\n1 1 0.5   b a + b\n".to_owned();
    let mut samples = vec![
        (case("printed/paper.tex"), paper),
        (case("printed/sum-per-line.tex"), sums),
        (case("printed/tabular.tex"), sized(2, 1)),
        (case("printed/pipes.md"), sized(2, 1)),
        (aligned, sized(2, 1)),
    ];
    let complete = ["wang-two-rows.csv", "sun-jafar-2-2.csv", "mds-field-5.csv"];
    samples.extend(complete.map(|name| (case(name), Settings::default())));
    samples
}

#[test]
fn every_sample_is_read_before_it_is_mangled() {
    for (text, settings) in samples() {
        Table::read("t", text.as_bytes(), &settings).unwrap();
    }
}

proptest! {
    #![proptest_config(seeded(6000))]

    #[test]
    fn mangled_text_is_refused_with_a_place_or_read_as_a_valid_scheme(
        (text, settings) in select(samples()),
        is_bare in prop::bool::weighted(0.1),
        edits in prop::collection::vec((any::<Index>(), 0..4usize, select(FRAGMENTS.split(' ').collect::<Vec<_>>())), 1..5),
    ) {
        let mut bytes = text.into_bytes();
        for (place, removed, fragment) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..(start + removed).min(bytes.len()), fragment.bytes());
        }
        let settings = if is_bare { Settings::default() } else { settings };
        match Table::read("t", &bytes, &settings).and_then(Table::into_scheme) {
            Ok(scheme) => prop_assert_eq!(to_csv(&read(to_csv(&scheme))), to_csv(&scheme)),
            Err(Error::Table(problems)) => {
                prop_assert!(!problems.list().is_empty());
                for quotation in problems.list().iter().filter_map(|problem| problem.quotation.as_ref()) {
                    prop_assert!(quotation.text.get(quotation.underlined.clone()).is_some());
                }
            }
            Err(other) => prop_assert!(false, "{}", other),
        }
    }
}
