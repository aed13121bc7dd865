"""A container is read with its order and its values, or refused."""

from collections import UserDict
from fractions import Fraction
from itertools import combinations
from types import MappingProxyType

import numpy as np
import pandas as pd
import pircheck
import pytest
from pircheck import X, check, explore, vector


def two_shares(demand, side, rng):
    mask = sum(X[message] for message in (1, 2) if rng.getrandbits(1))
    return [mask, mask + X[demand], 0]


@pytest.mark.parametrize(
    "pair",
    [[1, 2], (1, 2), {1, 2}, range(1, 3), np.array([1, 2]), ["1", "2"], [(1, 2), 3]],
)
def test_a_flat_list_of_servers_is_one_coalition(pair):
    table = explore(two_shares, K=2, L=1)
    assert check(table, coalitions=pair).leak.servers == [1, 2]
    assert not check(explore(two_shares, K=2, L=1, coalitions=pair)).private


@pytest.mark.parametrize("apart", [[[1], [2]], [(1, 3), (2, 3)], ["1+3", "2"], [1], []])
def test_coalitions_that_are_listed_apart_stay_apart(apart):
    assert check(explore(two_shares, K=2, L=1), coalitions=apart).private


@pytest.mark.parametrize(
    ("keywords", "reason"),
    [
        ({"coalitions": [[(1, 2), (3,)]]}, "list within a list"),
        ({"server": [(1, 2), (3,)]}, "list within a list"),
        ({"server": 1, "query": [[[0, 0], [0, 0]]]}, "list within a list"),
        ({"probabilities": {Fraction(1, 3), Fraction(2, 3)}}, "a set has none"),
        ({"server": 1, "query": {"X1.1", "X2.1"}}, "a set has none"),
        ({"server": pd.DataFrame({1: [2]})}, "`server` cannot be"),
    ],
)
def test_a_keyword_is_not_flattened_or_reordered(keywords, reason):
    with pytest.raises(pircheck.Error, match=reason):
        pircheck.distribution("wang", N=3, K=3, M=1, **keywords)


@pytest.mark.parametrize(
    ("keywords", "reason"),
    [
        ({"stores": {1: [1, 2], 2: [1, 2], 3: [1]}}, "each server"),
        ({"stores": {(1, 2), (2, 1), (1,)}}, "each server"),
        ({"code": {"x1", "2*x1", "3*x1"}}, "each server"),
        ({"cases": [(1, {2: 3})]}, "given as a list"),
        ({"colluding": "0 1"}, "a setting is"),
        ({"download": "rank#", "colluding": 2}, "would end the settings"),
    ],
)
def test_a_setting_is_not_cut_or_reordered(keywords, reason):
    with pytest.raises(pircheck.Error, match=reason):
        explore(two_shares, K=2, L=1, **keywords)


@pytest.mark.parametrize("mapping", [dict, UserDict, MappingProxyType])
def test_a_mapping_is_not_read_as_its_keys(mapping):
    for client in (
        lambda demand, *_: mapping({0: X[demand]}),
        lambda demand, *_: [mapping({X[1]: demand, X[2]: 0})],
        lambda demand, *_: [vector(mapping({0: demand, 1: 0}))],
    ):
        with pytest.raises(pircheck.Error, match="list"):
            explore(client, K=2, L=1)


def test_a_frame_of_coefficients_is_not_read_as_its_labels():
    def unit_matrix(demand, side, rng):
        return [vector(pd.DataFrame([[demand == 1], [demand == 2]]))]

    assert not check(explore(unit_matrix, K=2, L=1)).private


@pytest.mark.parametrize("shuffle", ["none", "messages"])
@pytest.mark.parametrize(
    ("form", "sums"),
    [
        ("[{}, {}]", ("a", "b")),
        ("({}; {})", ("X1", "X2")),
        ("{{{}, {}}}", ("X_{1,1}", "X_{2,1}")),
        ("{{{}, {}}}", ("10", "01")),
        ("['{}', '{}']", ("a", "b")),
        ("[{} {}]", ("[1 0]", "[0 1]")),
        ("{} {}", ("[1 0]", "[0 1]")),
        ("{}+∅ {}", ("[1 0]", "[0 1]")),
        ("[{},\n{}]", ("[1, 0]", "[0, 1]")),
    ],
)
def test_a_string_keeps_the_order_of_its_sums(form, sums, shuffle):
    def demand_first(demand, side, rng):
        return [form.format(sums[demand - 1], sums[2 - demand])]

    assert not check(explore(demand_first, K=2, L=1, shuffle=shuffle)).private
    assert check(explore(demand_first, K=2, L=1, shuffle=shuffle, order="sorted"))


@pytest.mark.parametrize("text", ["2*(a + b)", "[1, 1]", r"X_{1,1} \oplus W_2(1)"])
def test_a_string_of_one_sum_is_no_list(text):
    assert "order=" not in explore(lambda *_: [text], K=2, L=1).text


def test_an_iterator_is_not_used_up():
    for pairs in combinations((1, 2, 3), 2), [map(int, "12")]:
        assert not check(explore(two_shares, K=2, L=1, coalitions=pairs)).private

    def printed(pairs):
        table = explore(two_shares, K=2, L=1)
        return str(pircheck.distribution(table, server=pairs, format="csv"))

    assert printed(iter([1, 2])) == printed([1, 2])
