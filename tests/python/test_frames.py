"""All of a data frame is read, or the verdict says what was not."""

import pandas as pd
import pircheck
import pytest
from pircheck import X, check, vector

SIZES = {"K": 2, "L": 1}
# The second server is told the demand.
LEAKY = pd.DataFrame({"W": [1, 2], "weight": 1, "Q1": "a|b", "Q2": ["a", "b"]})
PRIVATE = LEAKY.drop(columns="Q2")


@pytest.mark.parametrize(
    "frame",
    [
        LEAKY.set_index("Q2"),
        LEAKY.set_index("Q2", drop=False),
        LEAKY.set_index("Q2", append=True),
        LEAKY.set_index(["W", "Q2"]),
        LEAKY.groupby(["W", "Q1", "Q2"])["weight"].sum(),
    ],
)
def test_a_named_index_is_a_column(frame):
    verdict = check(frame, **SIZES)
    assert (verdict.leak.servers, verdict.notes) == ([2], [])


def test_an_index_that_contradicts_its_column_is_refused():
    with pytest.raises(pircheck.Error, match="several columns"):
        check(PRIVATE.set_index(pd.Index(["a", "b"], name="Q1")), **SIZES)


@pytest.mark.parametrize(
    "frame",
    [
        LEAKY.set_index("Q2").rename_axis(None),
        LEAKY.set_index(["W", "Q2"]).rename_axis(["W", None]),
        PRIVATE.rename_axis("trial"),
    ],
)
def test_any_other_index_gets_a_note(frame):
    assert [note.kind for note in check(frame, **SIZES).notes] == ["passed-over"]
    with pytest.raises(pircheck.Error, match="index .* is not read"):
        check(frame, **SIZES, strict=True)


def test_row_numbers_are_no_part_of_the_scheme():
    for frame in PRIVATE, PRIVATE[::-1], pd.concat([PRIVATE, PRIVATE]):
        assert check(frame, **SIZES, strict=True)


@pytest.mark.parametrize(
    "run",
    [check, pircheck.table, pircheck.distribution, pircheck.optimize, pircheck.sweep],
)
def test_an_integer_outside_the_prime_field_is_refused(run):
    frame = PRIVATE.assign(Q2=[[2, 0], [0, 2]])
    with pytest.raises(pircheck.Error, match=r"element of GF\(4\)"):
        run(frame, **SIZES, q=4, vectors="coefficients")
    assert run(PRIVATE, **SIZES, q=4)


def test_a_vector_with_a_negative_entry_gets_a_note():
    def notes(first):
        frame = PRIVATE.assign(Q2=[vector([2, 0]), first])
        return [(note.line, note.kind) for note in check(frame, **SIZES, q=3).notes]

    assert notes(vector([-1, 0])) == [(3, "reduced")]
    assert notes(-X[1]) == []
