#!/bin/sh
# Builds the Python package into a virtual environment of its own, and runs its tests.
set -eu
python=${PYTHON:-python3}
venv=${CARGO_TARGET_DIR:-target}/test-venv

if ! "$python" -c 'import sys, venv, ensurepip; sys.exit(sys.version_info < (3, 10))' 2> /dev/null; then
    echo "The Python package was NOT tested: \`$python\` is not Python 3.10 or later with venv." >&2
    exit 0
fi
if ! cmp -s tests/python/requirements.txt "$venv/requirements.txt"; then
    "$python" -m venv --clear "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check -r tests/python/requirements.txt
    cp tests/python/requirements.txt "$venv"
fi
. "$venv/bin/activate"
maturin develop --quiet --locked
pytest --quiet "$@"
