//! Any text is refused as a certificate, or judged without a panic.

#![no_main]

use libfuzzer_sys::fuzz_target;
use pircheck_optimize::Certificate;
use pircheck_scheme::Budget;

fuzz_target!(|bytes: &[u8]| {
    if let Ok(certificate) = Certificate::from_json(bytes) {
        drop(certificate.judge(&Budget::default().with_work_at_most(10_000_000)));
    }
});
