"""The secrets, budgets and shuffles of format 3, as keywords."""

from fractions import Fraction
from pathlib import Path

import pircheck
import pytest
from pircheck import X, check, explore

CASES = Path(__file__).parent.parent / "cases" / "format-3"


def test_a_budget_and_the_costs_are_keywords_and_their_results_are_fractions():
    verdict = check(
        CASES / "trusted-servers.csv", max_guessing=Fraction(21, 20), costs=True
    )
    assert verdict and verdict.within_budget and not verdict.private
    assert verdict.leakage.weighted_guessing_factor == Fraction(21, 20)
    assert verdict.leakage.observers[0].guessing_factor == Fraction(3, 2)
    assert (verdict.costs.worst_download, verdict.costs.storage) == (3, 3)
    assert check(CASES / "trusted-servers.csv", server=3).private
    assert pircheck.optimize(
        CASES / "trusted-servers-open.csv", max_guessing="21/20"
    ).rate == Fraction(6, 7)
    with pytest.raises(pircheck.Undecided) as stopped:
        check(CASES / "blocks.csv", engine="reference")
    assert stopped.value.result.rate == Fraction(2, 3)


def test_a_server_may_hide_only_some_demands():
    def client(demand, side, rng):
        return [[X[1], X[2]] if demand < 3 else 0, X[3]]

    sizes = {"K": 3, "L": 1}
    assert check(explore(client, **sizes, hides=[[1, 2], "all"]))
    assert check(explore(client, **sizes, stores=[[1, 2], [2, 3]], privacy="local"))
    assert not check(explore(client, **sizes, hides=["all", "all"]))
    weighted = explore(
        client, **sizes, trust=[Fraction(1, 4), "3/4"], max_guessing="5/4"
    )
    assert check(weighted) and not check(weighted, max_guessing="6/5")
    assert len(weighted.rows) == 3


def test_the_demand_may_be_a_class():
    def client(demand, side, rng):
        return [[X[m] for m in (1, 2) if len(side) < 2 or m not in side] + [X[3], X[4]]]

    table = explore(client, K=4, L=1, M=1, classes=[[1, 2], range(3, 5)])
    assert [row.demand for row in table.rows] == ["class 1"] * 4 + ["class 2"] * 4
    assert check(table).rate == Fraction(1, 4)


def test_each_server_may_know_of_a_message_that_is_held():
    def client(demand, side, rng):
        return [X[demand, 1] + X[side[1], 1], X[demand, 2] + X[side[0], 1]]

    sizes = {"K": 3, "L": 2, "M": 2, "shuffle": "subpackets"}
    table = explore(client, **sizes, knows=[[0], [1]])
    assert table.knows[:2] == [{1: (2,), 2: (3,)}, {1: (3,), 2: (2,)}]
    assert check(table) and len(table.rows) == 6
    assert not check(explore(client, **sizes, knows=[[1], [0]])).private


def test_lengths_a_prior_blocks_and_parts_of_messages_are_keywords():
    def client(demand, side, rng):
        return [[X[1, 1], X[2, 1]], X[1, 2]]

    table = explore(
        client,
        K=2,
        L=2,
        lengths=[2, 1],
        prior=[Fraction(3, 4), "1/4"],
        blocks=[[1], [2]],
        shuffle="subpackets",
        stores=[["X1.1", 2], "X1.2..2"],
    )
    assert check(table).rate == Fraction(7, 12)
