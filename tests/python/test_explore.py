import pickle
import random
import secrets
from fractions import Fraction
from itertools import count

import numpy as np
import pircheck
import pytest
from pircheck import X, check, explore, vector


def chor(demand, side, rng):
    first = sum(X[message] for message in (1, 2, 3) if rng.getrandbits(1))
    return [first, first + X[demand]]


def only_row(queries, **keywords):
    table = explore(
        lambda *_: queries, **{"K": 3, "L": 2, "q": 5, "shuffle": "messages"} | keywords
    )
    return table.rows[0].queries


def test_every_demand_and_side_set_is_explored():
    def cases(**keywords):
        seen = {}
        explore(
            lambda demand, side, _: [seen.setdefault((demand, side), 0)],
            K=3,
            L=1,
            **keywords,
        )
        return list(seen)

    assert cases() == [(1, ()), (2, ()), (3, ())]
    assert cases(M=1) == [
        (1, (2,)),
        (1, (3,)),
        (2, (1,)),
        (2, (3,)),
        (3, (1,)),
        (3, (2,)),
    ]
    assert cases(M=1, D=2, count_from=0) == [
        ((0, 1), (2,)),
        ((0, 2), (1,)),
        ((1, 2), (0,)),
    ]
    assert cases(M=2, shuffle="servers+messages") == [(1, (2, 3))]
    assert cases(cases=[("X1+X2", [3]), (1, "X2+X3")]) == [
        ("X1+X2", (3,)),
        (1, "X2+X3"),
    ]


def test_each_way_to_write_a_query():
    assert only_row(
        [2 * X[1, 2] - X[3, 1] + X[1, 2] * np.int64(5), 0, "a1 + 2b_2", []]
    ) == ("2*X1.2+4*X3.1", "0", "X1.1+2*X2.2", "0")
    assert only_row([X[1, 1] - X[1, 1], sum([]), 5 * X[2, 2]]) == ("0", "0", "0")
    assert only_row([(X[2, 1], "a1"), [X[1, 1]], [0], [0, X[1, 1]]]) == (
        "X2.1 | X1.1",
        "X1.1",
        "0*X1.1",
        "0 | X1.1",
    )


def test_coefficient_vectors():
    matrix = np.array([[0, 1], [0, 0], [7, -1]])
    for same in (
        vector(matrix),
        vector(matrix.tolist()),
        vector(matrix.ravel(), L=2),
        vector(matrix.astype(float)),
    ):
        assert only_row([same]) == ("X1.2+2*X3.1+4*X3.2",)
    assert only_row([vector(np.array([True, False, True]))], L=1) == ("X1.1+X3.1",)
    from_zero = explore(
        lambda *_: [vector([1, 0, 0]) + X[2]],
        K=3,
        L=1,
        count_from=0,
        shuffle="messages",
    )
    assert from_zero.rows[0].queries == ("X1.1+X3.1",)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: None, "must return a list"),
        (lambda: X[1, 1], "must return a list"),
        (lambda: {X[1, 1], X[2, 1]}, "must return a list"),
        (list, "no queries"),
        (lambda: [[0, 1, 1]], "pircheck.vector"),
        (lambda: [X[4, 1]], "messages are 1 to 3"),
        (lambda: [X[1, 0]], "count_from=0"),
        (lambda: [X[1]], "which sub-packet"),
        (lambda: [vector([1, 0, 0, 1, 0, 0])], "its L"),
        (lambda: [vector([[1, 0], [1]])], "L entries"),
        (lambda: [vector([1, "a"], L=2)], "must be an integer"),
        (lambda: [X[1, 1] * 0.5], "must be an integer"),
        (lambda: [X[1, 1] * X[2, 1]], "linear"),
        (lambda: [X[1, 1] + 1], "only 0 can"),
        (lambda: [X[1.5, 1]], "must be an integer"),
        (lambda: ["X9.1"], "no message 9"),
    ],
)
def test_a_bad_query_names_its_cause(make, reason):
    with pytest.raises(pircheck.Error, match=reason):
        explore(lambda *_: make(), K=3, L=2)


@pytest.mark.parametrize(
    ("keywords", "reason"),
    [
        ({"K": 0}, "K must"),
        ({"M": 3}, "M must"),
        ({"q": 6}, "prime power"),
        ({"N": 3}, "N = 3"),
        ({"colude": 2}, "unknown setting"),
        ({"cases": "listed"}, "pairs"),
        ({"stores": 3}, "each server"),
    ],
)
def test_a_bad_keyword_names_its_cause(keywords, reason):
    with pytest.raises(pircheck.Error, match=reason):
        explore(chor, **{"K": 3, "L": 1} | keywords)


def test_the_order_and_length_of_a_list_are_seen():
    def demand_first(demand, side, rng):
        return [[X[demand], X[3 - demand]]]

    assert not check(explore(demand_first, K=2, L=1)).private
    assert check(explore(demand_first, K=2, L=1, order="sorted")).private
    assert not check(
        explore(lambda demand, *_: [f"X{demand}, X{3 - demand}"], K=2, L=1)
    ).private
    assert not check(explore(lambda demand, *_: [[0] * (demand - 1)], K=2, L=1)).private


def test_sums_are_compared_in_the_field():
    def never_empty(demand, side, rng):
        mask = sum(X[message] for message in (1, 2) if rng.getrandbits(1))
        return [mask, (mask + X[demand]) or X[demand]]

    assert not check(explore(never_empty, K=2, L=1)).private

    def facts(*_):
        assert X[1] + X[1] + X[1] == 0 == X[1] - X[1, 1]
        assert -X[1] in {2 * X[1]}
        assert X[1] + X[1] != 0
        assert str(4 * X[1] % 3) == "X1"
        assert sorted([X[1] + X[2], X[2], 0, X[1]]) == [0, X[1], X[2], X[1] + X[2]]
        return [0]

    explore(facts, K=2, L=1, q=3)
    assert only_row([X[1, 1] ^ X[2, 1] ^ X[1, 1]], q=2) == ("X2.1",)
    with pytest.raises(pircheck.Error, match="modulo 3, not 2"):
        explore(lambda *_: [X[1] ^ X[2]], K=2, L=1, q=3)


def test_servers_count_from_1_whatever_messages_do():
    table = explore(lambda demand, *_: [0, X[demand]], K=2, L=1, count_from=0)
    assert "server 1,server 2" in table.text
    assert check(table).leak.servers == [2]


def test_an_element_cannot_be_kept_from_an_earlier_call():
    kept = []

    def client(demand, side, rng):
        kept[:] = kept or [rng.element()]
        return [(rng.element() - kept[0]) * X[demand]]

    with pytest.raises(pircheck.Error, match="same choices again"):
        explore(client, K=2, L=1, q=3)


def test_settings_pass_as_keywords():
    assert check(explore(chor, K=3, L=1, claimed_rate=Fraction(4, 7)))
    assert not check(explore(chor, K=3, L=1, claimed_rate=Fraction(1, 2)))
    assert not check(explore(chor, K=3, L=1, coalitions=[(1, 2)])).private

    def masked(demand, side, rng):
        first = vector(rng.element() for _ in range(3)) + pircheck.shared()
        return [first, first + X[demand]]

    assert (
        check(explore(masked, K=3, L=1, q=7, database_privacy=True)).database_private
        is True
    )
    assert (
        check(explore(chor, K=3, L=1, database_privacy=True)).database_private is False
    )


def test_storage_passes_as_keywords():
    def on_a_path(demand, side, rng):
        first, second = rng.element(), rng.element()
        return [
            (first + (demand == 1)) * X[1],
            first * X[1] + second * X[2],
            (second + (demand == 2)) * X[2],
        ]

    assert check(
        explore(on_a_path, K=2, L=1, stores=[[1], [1, 2], [2]])
    ).rate == Fraction(1, 3)
    with pytest.raises(pircheck.Error, match="store"):
        explore(on_a_path, K=2, L=1, stores=[[2], [1, 2], [2]])

    def coded(demand, side, rng):
        mask = rng.element() * X[1, 1] + rng.element() * X[2, 1]
        return [mask + X[demand, 1], mask + X[demand, 1], mask, mask]

    assert check(
        explore(coded, K=2, L=2, q=5, stripe=2, code=["x1", "x2", "x1+x2", "x1-x2"])
    )


@pytest.mark.parametrize("nonzero", [False, True])
def test_an_element_is_a_listed_draw_kept_as_a_symbol(nonzero):
    def client(draw):
        def queries(demand, side, rng):
            a, b = draw(rng), draw(rng)
            return [
                (a**2 - 1) % 3 * X[demand] + X[3],
                X[1] * (1 - a * b) - b * X[2] + X[3],
            ]

        return explore(queries, K=3, L=1, q=3)

    def laws(table):
        return {
            (row.servers[0], row.queries[0]): row.probabilities
            for row in pircheck.distribution(table).rows
        }

    symbolic, listed = (
        client(lambda rng: rng.element(nonzero)),
        client(lambda rng: rng.randrange(nonzero, 3)),
    )
    assert len(symbolic.rows) == 3
    assert (
        {key: law for key, law in laws(symbolic).items() if "X2" in key[1]}
        == {key: law for key, law in laws(listed).items() if "X2" in key[1]}
        != {}
    )
    assert (
        check(symbolic).leakage.guessing_factor == check(listed).leakage.guessing_factor
    )


def test_elements_do_not_clash_with_the_names_in_a_string():
    table = explore(
        lambda demand, _, rng: [f"r1*X1+{rng.element() + 1}*X2"],
        K=2,
        L=1,
        q=5,
        random="r",
    )
    assert check(table).private
    assert set(pircheck.distribution(table).rows[0].probabilities) == {Fraction(1, 25)}


def test_a_zero_vector_beside_elements_is_a_draw_like_any_other():
    def client(demand, side, rng):
        return [vector([rng.element() if demand == 1 else rng.randrange(3), 0])]

    assert check(explore(client, K=2, L=1, q=3)).private


@pytest.mark.parametrize(
    ("bit", "reason"),
    [
        (lambda: random.getrandbits(1), "`random` module"),
        (lambda: random.random() < 1e-30, "`random` module"),
        (lambda: np.random.rand() < 1e-30, "numpy"),
        (lambda: secrets.randbelow(2), "same choices again"),
        (lambda: np.random.default_rng().integers(2), "same choices again"),
        ((call == 25 for call in count()).__next__, "same choices again"),
    ],
)
def test_randomness_from_elsewhere_is_an_error(bit, reason):
    with pytest.raises(pircheck.Error, match=reason):
        explore(lambda demand, *_: [X[demand], X[1] if bit() else 0], K=3, L=1)


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, late: rng.randrange(2 + late),
        lambda rng, late: rng.choices("ab", [1, 1 + late]),
        lambda rng, late: late or rng.randrange(2),
        lambda rng, late: late and rng.randrange(2),
        lambda rng, late: rng.randrange(2) if late else rng.choices("ab", [1, 2]),
    ],
)
def test_a_replay_must_ask_for_the_same_choices(draw):
    calls = count()

    def client(demand, side, rng):
        draw(rng, next(calls) >= 5)
        return [0]

    with pytest.raises(pircheck.Error, match="same choices again"):
        explore(client, K=1, L=1)


def test_the_function_cannot_swallow_a_refusal():
    def client(demand, side, rng):
        try:
            return [X[1] if rng.gauss(0, 1) > 0 else X[demand]]
        except pircheck.Error:
            return [X[1]]

    with pytest.raises(pircheck.Error, match="rng.gauss"):
        explore(client, K=2, L=1)


def test_an_endless_or_huge_tree_is_undecided(capsys):
    def until_content(demand, side, rng):
        while rng.getrandbits(1):
            pass
        return [0]

    with pytest.raises(pircheck.Undecided, match="max_choices = 50"):
        explore(until_content, K=2, L=1, max_choices=50)
    with pytest.raises(pircheck.Undecided, match="rng.element"):
        explore(lambda demand, _, rng: [rng.choice(range(2**64)) * X[1]], K=2, L=1)
    with pytest.raises(pircheck.Undecided, match='shuffle="messages"'):
        explore(chor, K=1000, L=1, M=500)
    assert explore(chor, K=3, L=1, max_paths=24).rows
    with pytest.raises(pircheck.Undecided, match="max_paths = 23"):
        explore(chor, K=3, L=1, max_paths=23)
    with pytest.raises(pircheck.Undecided, match=r"about 1.0e\+12 paths"):
        explore(
            lambda demand, _, rng: [0 * rng.randrange(10**6) * rng.randrange(10**6)],
            K=1,
            L=1,
            progress=True,
        )
    assert "1,000 paths, about" in capsys.readouterr().err


def test_a_leak_comes_with_its_choices():
    def rarely_plain(demand, side, rng):
        order = [1, 2, 3]
        rng.shuffle(order)
        if order == [3, 1, 2] and rng.random() < Fraction(1, 10**30) and demand == 2:
            return [X[2] + X[3]]
        return [X[1] + X[2] + X[3]]

    table = explore(rarely_plain, K=3, L=1)
    verdict = check(table)
    origin = verdict.leak.origin
    assert (origin.demand, list(origin.queries)) == (2, verdict.leak.queries)
    assert [(choice.call, choice.result) for choice in origin.choices] == [
        ("shuffle([1, 2, 3])", "[3, 1, 2]"),
        ("random()", f"a number between 0 and 1/{10**30}"),
    ]
    assert (
        f"test_explore.py:{rarely_plain.__code__.co_firstlineno + 2}: rng.shuffle"
        in str(verdict)
    )
    assert check(pickle.loads(pickle.dumps(table))).leak.origin is None


def test_no_choices_are_told_of_a_function_that_has_changed():
    sent = [X[1], X[2]]
    table = explore(lambda demand, *_: [sent[demand - 1]], K=2, L=1)
    assert check(table).leak.origin
    sent.reverse()
    assert check(table).leak.origin is None
