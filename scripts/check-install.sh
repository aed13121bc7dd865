#!/bin/sh
# Installs the committed pircheck in both ways that a user can, and runs the main job with each.
set -eu
checkout=$(git rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export CARGO_TARGET_DIR="$scratch/target"
git clone --quiet "$checkout" clone

main_job() {
    mkdir "$1/job"
    make --silent -C "$1/job" -f "$scratch/clone/Makefile" verify PIRCHECK="$scratch/$1/bin/pircheck"
    diff -r -x optimality.csv clone/results "$1/job/results"
    echo "Installed $1: $("$1/bin/pircheck" --version) reproduces results/."
}

cargo install --quiet --locked --git "file://$checkout" --root from-git pircheck
main_job from-git

# The libraries are in no registry, so the unpacked packages stand in for them.
(cd clone && cargo package --quiet --workspace --locked --no-verify)
mkdir packages
for package in target/package/*.crate; do tar -xzf "$package" -C packages; done
for package in packages/*; do test -s "$package/LICENSE-MIT" && test -s "$package/LICENSE-APACHE"; done
set --
for library in internal scheme verify optimize api; do
    set -- "$@" --config "patch.crates-io.pircheck-$library.path='$(echo "$scratch/packages/pircheck-$library"-*)'"
done
cargo install --quiet --path packages/pircheck-[0-9]* --root from-packages "$@"
main_job from-packages
