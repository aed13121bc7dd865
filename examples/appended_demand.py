"""A client that leaks: the second server gets a random list with the demand appended to it."""

from random import Random

import pircheck
from pircheck import Sum, X

K = 3


def client(demand: int, side: tuple[int, ...], rng: Random) -> list[Sum | int]:
    # The demand should be drawn like any other message, and then be flipped for one server.
    others = [message for message in range(1, K + 1) if message != demand]
    chosen = [message for message in others if rng.getrandbits(1)]
    return [
        sum(X[message] for message in chosen),
        sum(X[message] for message in [*chosen, demand]),
    ]


if __name__ == "__main__":
    print(pircheck.check(pircheck.explore(client, K=K, L=1)))
