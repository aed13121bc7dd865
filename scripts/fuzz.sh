#!/bin/sh
# Usage: fuzz.sh SECONDS
# Fuzzes each parser, starting from the test cases. It needs cargo-fuzz, but no nightly Rust.
set -eu
mkdir -p fuzz/corpus/tables fuzz/corpus/cells fuzz/corpus/certificates
for sample in tests/cases/printed/* tests/cases/layouts/* tests/cases/misread/* tests/cases/general/* examples/*.tex; do
    # The last byte of an input chooses the settings.
    for bits in 000 007 031 225; do
        { cat "$sample"; printf %b "\\0$bits"; } > "fuzz/corpus/tables/$bits-${sample##*/}"
    done
done
cp tests/stored/format-1/*.json fuzz/corpus/certificates
# Every quoted word of the reader goes into the dictionary, alone and as a LaTeX command.
grep -rhoE '"[A-Za-z*<!>=-]{2,20}"' crates/scheme/src/table | sort -u | sed 'p; s/^"/"\\\\/' > fuzz/corpus/words
for target in tables cells certificates; do
    cargo fuzz run --sanitizer none --debug-assertions "$target" -- \
        -max_total_time="$1" -timeout=10 -max_len=6000 -dict=fuzz/corpus/words
done
