"""Writes private tables with no two rows alike, and one sum in each query."""

from itertools import product
from pathlib import Path


def long_sums(path: Path, rows: int) -> None:
    """Two demands, so each query stands only twice. It decodes nothing."""
    with path.open("w") as file:
        file.write("# pircheck: K=2 L=21\ndemand,weight,server 1,server 2\n")
        for demand in 1, 2:
            for subset in range(1, rows // 2 + 1):
                terms = "+".join(f"a{i + 1}" for i in range(21) if subset >> i & 1)
                file.write(f"{demand},{subset % 7 + 1},{terms},b1+{terms}\n")


def as_explored(path: Path, messages: int) -> None:
    """As `explore` writes them: three servers add 0, 1 or 2 to the demand's entry of a uniform vector."""
    vectors = list(product(range(3), repeat=messages))
    with path.open("w") as file:
        file.write(
            f"# pircheck: K={messages} L=2\ndemand,side,probability,server 1,server 2,server 3\n"
        )
        for demand, vector in product(range(messages), vectors):
            queries = []
            for shift in range(3):
                entries = [
                    *vector[:demand],
                    (vector[demand] + shift) % 3,
                    *vector[demand + 1 :],
                ]
                queries.append(
                    "+".join(f"X{m + 1}.{j}" for m, j in enumerate(entries) if j) or "0"
                )
            file.write(f"{demand + 1},,1/{len(vectors)},{','.join(queries)}\n")
