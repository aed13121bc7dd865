"""Shares the demand's unit vector among N servers with Shamir's scheme, so that no T learn it."""

import pircheck

N, K, T, q = 3, 20, 2, 2**61 - 1


def shamir(demand: int, side: tuple[int, ...], rng: pircheck.Rng) -> list[pircheck.Sum]:
    polynomials: list[list[pircheck.Element | int]] = [
        [int(message == demand), *(rng.element() for _ in range(T))]
        for message in range(1, K + 1)
    ]

    def share(point: int) -> pircheck.Sum:
        return pircheck.vector(
            sum(c * point**power for power, c in enumerate(polynomial))
            for polynomial in polynomials
        )

    return [share(point) for point in range(1, N + 1)]


if __name__ == "__main__":
    print(pircheck.check(pircheck.explore(shamir, K=K, L=1, q=q, colluding=T)))
