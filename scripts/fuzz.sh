#!/bin/sh
# Usage: fuzz.sh SECONDS
# Fuzzes the table reader, starting from the test cases. It needs cargo-fuzz, but no nightly Rust.
set -eu
mkdir -p fuzz/corpus/tables
for sample in tests/cases/printed/* examples/*.csv examples/*.tex; do
    # The last byte of an input chooses the settings.
    for bits in 000 007 031; do
        { cat "$sample"; printf %b "\\0$bits"; } > "fuzz/corpus/tables/$bits-${sample##*/}"
    done
done
# Every quoted word of the reader goes into the dictionary, alone and as a LaTeX command.
grep -rhoE '"[A-Za-z*<!>=-]{2,20}"' crates/scheme/src/table | sort -u | sed 'p; s/^"/"\\\\/' > fuzz/corpus/words
cargo fuzz run --sanitizer none --debug-assertions tables -- \
    -max_total_time="$1" -timeout=10 -max_len=6000 -dict=fuzz/corpus/words
