"""Usage: exploring.py CLIENT DIGITS [--plain]

Explores a client that has 10^DIGITS paths, or calls it as often with `random.Random`.
"""

import json
import random
import sys
import time
from fractions import Fraction

import pircheck
from pircheck import Sum, X

DIGITS = int(sys.argv[2])
MESSAGES = range(1, DIGITS + 1)
HALF = Fraction(1, 2)


def distinct_rows(demand: int, _: object, rng: random.Random) -> list[Sum]:
    mask = sum(
        (X[message, rng.randint(1, 10)] for message in MESSAGES), start=0 * X[1, 1]
    )
    return [mask, mask + X[demand, 1]]


def few_rows(demand: int, _: object, rng: random.Random) -> list[Sum]:
    total = sum(rng.randrange(10) for _ in MESSAGES)
    return [X[demand, 1 + total % 10]]


def coins(demand: int, _: object, rng: random.Random) -> list[Sum | int]:
    mask = sum(X[message, 1] for message in MESSAGES if rng.random() < HALF)
    subpackets = rng.choices(range(1, 6), [1, 2, 3, 4, 5], k=DIGITS)
    return [mask, mask + X[demand, max(subpackets)]]


def main() -> None:
    client = {each.__name__: each for each in (distinct_rows, few_rows, coins)}[
        sys.argv[1]
    ]
    started, rows = time.perf_counter(), None
    if "--plain" in sys.argv:
        rng = random.Random()
        for _ in range(10**DIGITS):
            client(1, (), rng)
    else:
        rows = (
            pircheck.explore(client, K=DIGITS, L=10, shuffle="messages").text.count(
                "\n"
            )
            - 2
        )
    print(json.dumps({"seconds": time.perf_counter() - started, "rows": rows}))


if __name__ == "__main__":
    main()
