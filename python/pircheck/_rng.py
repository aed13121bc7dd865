"""The `rng` of an explored function: the discrete methods of `random.Random`, along a trail."""

import math
import operator
import random
from collections.abc import Callable, Iterable, MutableSequence, Sequence, Sized
from fractions import Fraction
from itertools import pairwise
from typing import Any, NoReturn, TypeVar

from ._elements import Element
from ._field import Field
from ._numbers import exact
from ._trail import Trail
from ._uniform import Uniform

Item = TypeVar("Item")
Weights = Iterable[int | Fraction]

WHAT_RNG_HAS = "use randrange, randint, choice, choices, sample, shuffle, getrandbits, element, or rng.random() < p"
INSTEAD = {
    "integers": "use rng.randrange for each entry",
    "permutation": "use rng.sample(list(items), len(items))",
    "binomial": "use rng.random() < p for each trial",
    "rand": "use rng.random() < p for each entry",
    "randbytes": "use rng.getrandbits",
    "seed": "take that call out, since every choice is explored",
    "uniform": "use rng.random() < p",
}


class Rng:
    """It stands in for `random.Random`, and makes the choices that `explore` tells it to."""

    __module__ = "pircheck"

    def __init__(self, trail: Trail, field: Field, letters: dict[str, str]) -> None:
        self._trail, self._below = trail, trail.below
        self._field, self._letters = field, letters
        self._kinds_drawn: set[str] = set()
        self._rounded: set[float] = set()

    def randrange(self, start: int, stop: int | None = None, step: int = 1) -> int:
        if stop is None:
            if type(start) is int and start > 0 and step == 1:
                return self._below(start)
            if step != 1:
                raise TypeError("randrange needs a stop where it has a step")
            start, stop = 0, start
        start, stop, step = (
            operator.index(start),
            operator.index(stop),
            operator.index(step),
        )
        ways = -((start - stop) // step) if step else 0
        if ways <= 0:
            raise ValueError(
                f"the range of randrange({start}, {stop}, {step}) is empty"
            )
        return start + step * self._below(ways)

    def randint(self, a: int, b: int) -> int:
        if type(a) is int and type(b) is int and a <= b:
            return a + self._below(b - a + 1)
        return self.randrange(a, b + 1)

    def getrandbits(self, k: int) -> int:
        if k < 0:
            raise ValueError("getrandbits needs a number of bits that is not negative")
        return self._below(1 << operator.index(k))

    def choice(self, seq: Sequence[Item]) -> Item:
        if isinstance(seq, int):
            self._trail.refuse(
                "rng.choice takes a sequence; for a number, use rng.randrange"
            )
        ways = _length(seq)
        if ways == 0:
            raise IndexError("there is nothing to choose from")
        return seq[self._below(ways)]

    def choices(
        self,
        population: Sequence[Item],
        weights: Weights | None = None,
        *,
        cum_weights: Weights | None = None,
        k: int = 1,
    ) -> list[Item]:
        if weights is not None and cum_weights is not None:
            raise TypeError("choices takes weights or cum_weights, but not both")
        if cum_weights is not None:
            whole = [
                total - before
                for before, total in pairwise([0, *self._whole(cum_weights)])
            ]
        elif weights is not None:
            whole = self._whole(weights)
        else:
            return [Rng.choice(self, population) for _ in range(k)]
        if len(whole) != len(population):
            raise ValueError("choices needs one weight for each item")
        if not any(whole) or min(whole) < 0:
            raise ValueError("the weights of choices must not be negative, or all be 0")
        possible = [index for index, weight in enumerate(whole) if weight]
        positive = tuple(filter(None, whole))
        return [population[possible[self._trail.weighted(positive)]] for _ in range(k)]

    def _whole(self, weights: Weights) -> list[int]:
        """Integers in the same proportion."""
        given = [
            weight if type(weight) in (int, Fraction) else self._exact(weight)
            for weight in weights
        ]
        unit = math.lcm(*[weight.denominator for weight in given])
        return [weight.numerator * (unit // weight.denominator) for weight in given]

    def _exact(self, weight: object) -> Fraction:
        fraction = exact(weight)
        if fraction is None:
            self._trail.refuse(
                f"the weight {weight!r} is not exact; give rng.choices integers or Fractions"
            )
        return fraction

    def sample(
        self, population: Sequence[Item], k: int, *, counts: Iterable[int] | None = None
    ) -> list[Item]:
        if not isinstance(population, Sequence):
            raise TypeError(
                "sample needs a sequence; use list(it) for an array, and sorted(it) for a set"
            )
        if counts is not None:
            population = [
                item
                for item, count in zip(population, counts, strict=True)
                for _ in range(count)
            ]
        size = _length(population)
        if not 0 <= k <= size:
            raise ValueError(f"a sample of {k} cannot be taken from {size}")
        # The last of those left fills the place of each one taken.
        filled: dict[int, int] = {}
        sample = []
        for left in range(size, size - k, -1):
            place = self._below(left)
            sample.append(population[filled.get(place, place)])
            filled[place] = filled.get(left - 1, left - 1)
        return sample

    def shuffle(self, x: MutableSequence[Any]) -> None:
        if getattr(x, "ndim", 1) > 1:
            self._trail.refuse(
                "rng.shuffle would overwrite the rows of an array; shuffle list(array)"
            )
        for last in range(len(x) - 1, 0, -1):
            other = self._below(last + 1)
            x[last], x[other] = x[other], x[last]

    def random(self) -> Uniform:
        """A uniform number in [0, 1), which can only be compared with numbers."""
        return Uniform(self._trail, self._rounded)

    def element(self, nonzero: bool = False) -> Element:
        """A uniform element of GF(q), or a uniform one that is not 0. It stays a symbol."""
        kind = "nonzero" if nonzero else "random"
        self._kinds_drawn.add(kind)
        self._trail.elements += 1
        name = self._letters[kind], self._trail.elements
        return Element({(name,): 1}, self._field, self._trail.refuse)

    def __reduce__(self) -> NoReturn:
        self._trail.refuse(
            "rng cannot be copied, as a copy's choices would not be explored; pass rng itself"
        )


def _refusal(name: str) -> Callable[..., NoReturn]:
    def refuse(rng: Rng, *_: Any, **__: Any) -> NoReturn:
        rng._trail.refuse(
            f"rng.{name} cannot be explored; {INSTEAD.get(name, WHAT_RNG_HAS)}"
        )

    return refuse


# A `__getattr__` would do this too, but it slows down every other method.
for _name in {*dir(random.Random), *INSTEAD}:
    if not _name.startswith("_") and not hasattr(Rng, _name):
        setattr(Rng, _name, _refusal(_name))


def _length(items: Sized) -> int:
    """`len` refuses a range of 2^63 or more."""
    if type(items) is range:
        return max(0, -((items.start - items.stop) // items.step))
    return len(items)
