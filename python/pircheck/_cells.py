"""Turns what an explored function returns into the cells of a row."""

import re
from typing import Any

from ._errors import Error
from ._field import Field
from ._lists import is_list
from ._notes import Notes
from ._numbers import coefficient
from ._sums import WHOLE, Sum, Symbol, term_text

ZERO_SUM = ""
"""A query of one bare sum that is 0. What it means is known only once the whole table is."""
MAX_TERMS_KEPT = 100_000
WRAPPED = re.compile(r"([,;|])[ \t]*\r?\n")
VECTOR_OR_INDICES = re.compile(r"^\[[-\d ,.]*\]|\([-\d ,.]*\)|(?<=_)\{[\w ,+-]*\}")
TERMS_AND_SIGNS = re.compile(
    r"(?:[\w .+*/^$(){}−⊕·∅-]|#(?! *#)|\\(?:oplus|cdot|mathrm|mathbf|emptyset))*"
)


def _is_one_sum(text: str) -> bool:
    """What is not known to be one sum is taken for a list, so that its order is kept."""
    return bool(TERMS_AND_SIGNS.fullmatch(VECTOR_OR_INDICES.sub("#", text)))


class Terms(dict[tuple[Symbol, int], str]):
    """The text of each term, checked and worked out once."""

    def __init__(
        self,
        messages: range,
        subpackets: range,
        field: Field,
        shared_letter: str,
    ) -> None:
        self.messages, self.subpackets = messages, subpackets
        self.field, self.shared_letter = field, shared_letter
        self.has_shared = False

    def __missing__(self, term: tuple[Symbol, int]) -> str:
        symbol, factor = term
        if symbol.is_shared:
            self.has_shared = True
        else:
            symbol = self._checked(symbol)
        if len(self) > MAX_TERMS_KEPT:
            self.clear()
        field = self.field
        factor = field.element(factor) if field.has_integers else factor % field.prime
        self[term] = term_text(factor, symbol.names, symbol.text(self.shared_letter))
        return self[term]

    def _checked(self, symbol: Symbol) -> Symbol:
        if symbol.subpacket == WHOLE:
            if len(self.subpackets) > 1:
                raise Error(
                    f"X[{symbol.number}] does not say which sub-packet; write X[m, j], or give pircheck.vector its L"
                )
            symbol = symbol._replace(subpacket=self.subpackets.start)
        if (
            symbol.number not in self.messages
            or symbol.subpacket not in self.subpackets
        ):
            first = self.messages.start
            advice = (
                "; to count from 0, pass count_from=0"
                if first > min(symbol.number, symbol.subpacket)
                else ""
            )
            raise Error(
                f"there is no X[{symbol.number}, {symbol.subpacket}]: messages are {first} to {self.messages.stop - 1}, "
                f"and sub-packets {first} to {self.subpackets.stop - 1}{advice}"
            )
        return symbol


class Cells:
    """It notes on the way whether the order or the number of a query's sums can tell anything."""

    def __init__(self, terms: Terms, notes: Notes) -> None:
        self.notes = notes
        self.terms, self._text_of_term = terms, terms.__getitem__
        self.has_lists = False
        self.list_of_zero = f"0*X{terms.messages.start}.{terms.subpackets.start}"

    def of_outcome(self, outcome: Any) -> tuple[str, ...]:
        if not is_list(outcome):
            raise Error(
                f"the function must return a list with one query for each server, not {outcome!r:.80}"
            )
        queries = list(outcome)
        row = tuple(
            [
                self._of_sum(query) if type(query) is Sum else self._of_query(query)
                for query in queries
            ]
        )
        if ZERO_SUM in row or "0" in row:
            for server, (query, text) in enumerate(zip(queries, row, strict=True), 1):
                if text == "0":
                    self.notes.observe_empty(server, is_vector=False)
                elif text == ZERO_SUM and query._written and query._written.longest:
                    self.notes.observe_empty(server, is_vector=True)
        return row

    def _of_sum(self, query: Sum) -> str:
        if query._written:
            self.notes.observe(query._written)
        return "".join(
            map(self._text_of_term, sorted(query._terms.items()))
        ).removeprefix("+")

    def _of_query(self, query: Any) -> str:
        if not is_list(query):
            return self._of_part(query)
        sums = [self._of_part(part) or "0" for part in query]
        if len(sums) > 1 or sums == ["0"]:
            self.has_lists = True
        return self.list_of_zero if sums == ["0"] else " | ".join(sums) or "0"

    def _of_part(self, part: Any) -> str:
        if isinstance(part, Sum):
            return self._of_sum(part)
        if isinstance(part, str):
            text = " | ".join(WRAPPED.sub(r"\1 ", part.strip()).splitlines())
            self.has_lists = self.has_lists or not _is_one_sum(text)
            return text or "0"
        if coefficient(part) == 0:
            return "0"
        raise Error(
            f"a query is a sum of pircheck.X[m, j], a list of such sums, a string or 0, but this one has {part!r:.80}; "
            "pircheck.vector makes a sum of a list of coefficients, or with `bits`, of packed bytes"
        )
