#!/bin/sh
# Usage: compat.sh PIRCHECK RELEASED
# Compares the libraries and the binary PIRCHECK with the last release, whose source and build the
# Makefile puts in the folder RELEASED. It needs cargo-semver-checks; `make test` has the part that does not.
set -eu
checkout=$(git rev-parse --show-toplevel)
today=$(realpath "$1")
released=$(realpath "$2")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir "$scratch/desk"
cp -R "$released/source" "$scratch/source"

echo "== The libraries"
for library in scheme verify optimize; do
    cargo semver-checks --manifest-path "$checkout/Cargo.toml" --package "pircheck-$library" \
        --baseline-root "$scratch/source" --release-type minor
done

echo "== The released binary's answers"
cp -R "$scratch/source/examples" "$scratch/desk"
cd "$scratch/desk"
while IFS= read -r line; do
    echo "\$ $line"
    PATH="$released/release:$PATH" sh -c "$line" 2> /dev/null < /dev/null && code=0 || code=$?
    echo "exit $code"
done < "$checkout/tests/stored/released-commands.txt" > "$scratch/answers.txt"
diff "$checkout/tests/stored/released-answers.txt" "$scratch/answers.txt"
cargo test --quiet --manifest-path "$checkout/Cargo.toml" --test product released

echo "== What it stored"
"$released/release/pircheck" table kadhe -N 2 -K 5 -M 1 --format csv > table.csv
"$today" check table.csv
"$today" recheck proof.json
"$today" merge one two --out merged
echo "Today's pircheck keeps the promises of the last release."
