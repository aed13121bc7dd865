#!/usr/bin/env python3
"""Prints a scheme for any N, K and M with M+1 dividing K: a template for your own.

    python3 block_scheme.py 3 6 1 | pircheck check -

The messages form g = K/(M+1) blocks, the first being the demand and the side set.
Every server gets the sum of some of the other blocks. All but one of them also get
the first block, each with its own sub-packet of the demand.
"""

import sys
from math import comb

DECLINE = 77  # Tells `pircheck sweep` to leave this point out.


def main() -> None:
    servers, messages, held = (int(word) for word in sys.argv[1:])
    blocks, left_over = divmod(messages, held + 1)
    if left_over or servers < 2:
        print("this scheme needs N >= 2, and M+1 to divide K", file=sys.stderr)
        sys.exit(DECLINE)

    side = range(2, held + 2)
    print(f"# pircheck: K={messages} L={servers - 1}")
    print("# pircheck: shuffle=servers+messages+subpackets")
    print("demand,side,weight", *(f"server {n + 1}" for n in range(servers)), sep=",")
    for others in range(blocks):
        noise = [f"X{m}.1" for m in range(held + 2, (others + 1) * (held + 1) + 1)]
        mask = [f"X{m}.1" for m in side] + noise
        queries = [noise] + [[f"X1.{part}", *mask] for part in range(1, servers)]
        weight = comb(blocks - 1, others) * (servers - 1) ** others
        cells = ["+".join(terms) or "0" for terms in queries]
        print(1, " ".join(map(str, side)), weight, *cells, sep=",")


if __name__ == "__main__":
    main()
