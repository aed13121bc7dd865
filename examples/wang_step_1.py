"""Step 1 of Wang, Heidarzadeh and Sprintson's scheme (arXiv 2401.16628), as a client would run it."""

from fractions import Fraction
from math import prod
from random import Random

import pircheck
from pircheck import Sum, X


def wang(
    demand: int, side: tuple[int, ...], rng: Random, N: int = 3, K: int = 5
) -> list[Sum | int]:
    def one_subpacket_of_each(messages: list[int]) -> Sum | int:
        return sum(X[message, rng.randint(1, N - 1)] for message in messages)

    block = len(side) + 1
    g = -(-K // block)
    weights = [
        (N - 1) ** k * prod((Fraction(K, block) - j) / j for j in range(1, k + 1))
        for k in range(g)
    ]
    [blocks] = rng.choices(range(g), weights)

    interference = [
        message for message in range(1, K + 1) if message not in (demand, *side)
    ]
    if blocks < g - 1:
        padding = []
        interference = rng.sample(interference, blocks * block)
    else:
        padding = rng.sample(side, g * block - K)
    first = one_subpacket_of_each(interference + padding)
    rest = first + one_subpacket_of_each(
        [message for message in side if message not in padding]
    )

    queries = [first, *(rest + X[demand, n] for n in range(1, N))]
    rng.shuffle(queries)
    return queries


if __name__ == "__main__":
    print(pircheck.check(pircheck.explore(wang, K=5, L=2, M=1)))
