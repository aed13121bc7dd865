"""Usage: python_interface.py RELEASED TODAY

Fails if the package in the folder TODAY lacks a public name of that in RELEASED, or if a
signature no longer takes the released calls.
"""

import sys

import griffe


def main() -> int:
    released, today = (
        griffe.load("pircheck", search_paths=[folder], allow_inspection=False)
        for folder in sys.argv[1:]
    )
    breakages = [
        breakage
        for breakage in griffe.find_breaking_changes(released, today)
        # That is the expression assigned, which is no part of the interface.
        if breakage.kind != griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE
    ]
    for breakage in breakages:
        print(breakage.explain(), file=sys.stderr)
    return 1 if breakages else 0


if __name__ == "__main__":
    sys.exit(main())
