"""No integer that a function sends is reduced or made up in silence."""

import contextlib
import pickle

import numpy as np
import pircheck
import pytest
from pircheck import X, check, explore, vector


def kinds(table):
    return [note.kind for note in check(table).notes]


def shares(send, step=1, q=5):
    """Additive shares, of which the second is left as it comes out."""

    def client(demand, side, rng):
        mask = [rng.randrange(q), rng.randrange(q)]
        moved = [x + step * (m == demand) for m, x in enumerate(mask, 1)]
        return [vector(mask), send(moved)]

    return explore(client, K=2, L=1, q=q)


def by_products(entries):
    return sum(entry * X[m] for m, entry in enumerate(entries, 1))


@pytest.mark.parametrize(
    "send",
    [
        vector,
        by_products,
        lambda entries: by_products(np.array(entries)),
        lambda entries: vector(np.array(entries, dtype=np.uint8)),
        lambda entries: vector(np.array(entries, dtype=float)),
        lambda entries: vector(map(np.int64, entries)),
        lambda entries: vector([[entry] for entry in entries]),
        lambda entries: vector(bytes(entries)),
        lambda entries: [vector(entries)],
        lambda entries: X[1] + vector(entries) - X[1],
        lambda entries: str(vector(entries)),
    ],
)
def test_a_forgotten_remainder_gets_a_note(send):
    assert kinds(shares(send)) == ["reduced"]
    assert kinds(shares(lambda entries: send([x % 5 for x in entries]))) == []


def test_a_negative_entry_gets_a_note():
    [note] = check(shares(vector, step=-1)).notes
    assert note.kind == "reduced"
    assert "down to -1" in note.message
    assert kinds(explore(lambda *_: [vector([1, -1])], K=2, L=1, q=4)) == ["reduced"]


def test_arithmetic_on_sums_is_that_of_the_field():
    assert kinds(shares(lambda entries: vector(entries) % 5, step=-1)) == []
    for q in 3, 9:
        query = 2 * vector([2, 1]) + X[1] + X[1] - 2 * X[2] - X[2]
        assert kinds(explore(lambda *_, sent=query: [sent], K=2, L=1, q=q)) == []


def test_the_note_goes_wherever_the_table_does(tmp_path, command):
    table = shares(vector)
    verdict = check(table)
    [note] = verdict.to_dict()["notes"]
    assert "up to 5 are read modulo 5" in note["message"]
    assert table.text.splitlines()[note["line"] - 1] == "1,,1/25,4*X1.1,0"
    assert "see the note below" in str(verdict)
    assert str(verdict).count(note["message"]) == 1
    assert kinds(pickle.loads(pickle.dumps(table))) == ["reduced"]

    for run in check, pircheck.distribution, pircheck.optimize, pircheck.sweep:
        assert note["message"] in str(run(table))
        with pytest.raises(pircheck.Error, match="modulo 5.*a note is an error"):
            run(table, strict=True)
    with pytest.warns(UserWarning, match="modulo 5"):
        pircheck.table(table)
    with pytest.warns(UserWarning, match="modulo 5"):
        table.to_latex()

    table.save(tmp_path / "saved.csv")
    assert note["message"] in command("check", tmp_path / "saved.csv").stdout
    assert command("check", tmp_path / "saved.csv", "--strict").returncode == 2


def test_a_carried_note_of_an_unknown_kind_is_shown():
    text = shares(vector).text.replace("(reduced)", "(novel)")
    assert kinds(text) == ["passed-over"]


@pytest.mark.parametrize(
    "query",
    [
        lambda: vector([1, 2]),
        lambda: vector(np.array([255, 0], dtype=np.uint8)),
        lambda: vector([1, -2]),
        lambda: X[1] + 2 * X[2],
        lambda: X[1] ^ 3 * X[2],
        lambda: 3 * X[2] % 2,
        lambda: X[1] if 2 * X[1] == 0 else X[2],
        lambda: f"{3 * X[1]}",
        lambda: "X1+3*X2",
    ],
)
@pytest.mark.parametrize("q", [4, 256])
def test_an_integer_outside_the_prime_field_is_refused(query, q):
    with pytest.raises(pircheck.Error, match=rf"not as an element of GF\({q}\)"):
        explore(lambda demand, *_: [query() if demand == 2 else 0], K=2, L=1, q=q)


def test_no_way_round_lets_such_an_integer_in():
    made_before = 2 * X[1]

    def forgiving(*_):
        with contextlib.suppress(pircheck.Error):
            str(made_before)
        return [X[1]]

    for client, keywords in (
        (lambda *_: [made_before], {}),
        (forgiving, {}),
        (lambda *_: [X[1]], {"code": ["3*x1"]}),
        (lambda *_: [X[1]], {"cases": [(1, "X1+3*X2"), (2, "X1+X2")]}),
    ):
        with pytest.raises(pircheck.Error, match=r"GF\(4\)"):
            explore(client, K=2, L=1, q=4, **keywords)


def test_a_table_file_keeps_its_note_at_a_prime_power():
    assert kinds("# pircheck: K=1 L=1 q=4\nW,p,Q1\n1,1,3*a\n") == ["reduced"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (vector([1, 0, 0, 0], L=2), []),
        (vector([1, 0], L=2), ["vector-length"]),
        (vector([[1], [0]]) + X[2, 2], ["vector-length"]),
        (vector([]), ["vector-length"]),
        (vector([1, 0, 0, 0, 0, 0], L=2), ["vector-length"]),
        (vector(b"\1", L=2, bits="little"), []),
        (vector(b"\1\0", L=2, bits="little"), ["vector-length"]),
    ],
)
def test_a_vector_of_another_length_gets_a_note(query, expected):
    assert kinds(explore(lambda *_: [query], K=2, L=2)) == expected


def test_a_vector_under_a_code_has_an_entry_for_each_stored_symbol():
    table = explore(
        lambda *_: [[vector([[1], [0]]), vector([[0], [1]])]] * 2,
        K=2,
        L=2,
        stripe=2,
        code=["x1", "x2"],
    )
    assert kinds(table) == []


@pytest.mark.parametrize("bits", ["little", "big"])
def test_packed_bits_are_unpacked_on_request(bits):
    def packed(**keywords):
        def client(demand, side, rng):
            mask = np.array([rng.getrandbits(1) for _ in range(3)])
            both = mask, mask ^ (np.arange(1, 4) == demand)
            return [
                vector(np.packbits(each, bitorder=bits).tobytes(), **keywords)
                for each in both
            ]

        return check(explore(client, K=3, L=1))

    assert {note.kind for note in packed().notes} == {"reduced", "vector-length"}
    assert packed(bits=bits).holds
    assert packed(bits=bits).notes == []
    with pytest.raises(pircheck.Error, match='"little" or "big"'):
        packed(bits="low")
    with pytest.raises(pircheck.Error, match="0 to 255"):
        vector([256], bits=bits)


def test_a_vector_of_zeros_is_not_taken_for_nothing_in_silence():
    def told_by_silence(zeros):
        return explore(
            lambda demand, *_: [[X[1], X[2]], zeros if demand == 1 else 0], K=2, L=1
        )

    assert kinds(told_by_silence(vector([0, 0]))) == ["vector-length"]
    assert not check(told_by_silence([vector([0, 0])])).private
    assert kinds(explore(lambda *_: [vector([0, 0]), 0], K=2, L=1)) == []
