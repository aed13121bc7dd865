//! Any bytes are refused with a reason, or read as a scheme that survives writing and reading.

#![no_main]

use libfuzzer_sys::fuzz_target;
use pircheck_scheme::Budget;
use pircheck_scheme::table::{Lines, Reading, Settings, Table, Vectors, to_csv};

/// The bits of one byte choose the settings that a caller gives.
fn settings(bits: u8) -> Settings {
    let bit = |position: u8| bits >> position & 1 == 1;
    let mut settings = Settings::default();
    if bit(0) {
        (settings.parameters.messages, settings.parameters.subpackets) = (Some(3), Some(4));
        settings.shuffles = "messages".parse().ok();
    }
    if bit(1) {
        settings.names = "P0=1/2,P1=1/2,p=1/3,i=1,j=2,k=3".parse().unwrap();
    }
    settings.table = bit(2).then(|| if bit(7) { "1,2" } else { "2" }.parse().unwrap());
    settings.superscript = bit(7).then(|| "message".parse().unwrap());
    settings.demand = bit(3).then_some(1);
    settings.lines = bit(4).then_some(Lines::Sums);
    settings.counts_from_zero = bit(5).then_some(true);
    settings.vectors = bit(6).then_some(Vectors::Coefficients);
    settings
}

fuzz_target!(|input: &[u8]| {
    let Some((&bits, bytes)) = input.split_last() else { return };
    let reading = Reading::of(bytes, &settings(bits), &Budget::default()).unwrap();
    let edges = reading.parts().iter().flat_map(|part| [part.bytes.start, part.bytes.end]);
    assert!(edges.chain([bytes.len()]).is_sorted());
    match Table::read("fuzzed", bytes, &settings(bits)).and_then(Table::into_scheme) {
        Ok(scheme) => {
            let written = to_csv(&scheme);
            match Table::read("written", written.as_bytes(), &Settings::default()) {
                Ok(again) => assert_eq!(again.to_csv(), written),
                // A short exponent can stand for more digits than a file may have.
                Err(error) => assert!(error.to_string().contains("limit"), "{error}"),
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
