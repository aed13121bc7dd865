import json
import math
import pickle
from fractions import Fraction
from pathlib import Path

import pircheck
import pytest
from pircheck import X

LEAKY = "examples/wang-wrong-probabilities.csv"
WANG = {"N": 3, "K": 3, "M": 1}


@pytest.mark.parametrize(
    ("line", "arguments", "keywords"),
    [
        ("check wang -N 3 -K 3 -M 1", ["wang"], WANG),
        (
            "check wang -N 3 -K 3 -M 1 --coalitions 1+2/3 --privacy demand-and-side",
            ["wang"],
            WANG | {"coalitions": [(1, 2), [3]], "privacy": "demand-and-side"},
        ),
        (
            "check wang -N 3 -K 3 -M 1 --probabilities 1/3,2/3",
            ["wang"],
            WANG | {"probabilities": [Fraction(1, 3), "2/3"]},
        ),
        (
            "check chor -N 2 -K 3 --database-privacy",
            ["chor"],
            {"N": 2, "K": 3, "database_privacy": True},
        ),
        (
            "check examples/private-database.csv --database-privacy=false",
            ["examples/private-database.csv"],
            {"database_privacy": False},
        ),
        (
            "check examples/wang-table-1.tex -K 3 -L 2 --shuffle servers+messages+subpackets --let P_0=1/2,P_1=1/2",
            [Path("examples/wang-table-1.tex")],
            {
                "K": 3,
                "L": 2,
                "shuffle": ["servers", "messages", "subpackets"],
                "let": {"P_0": Fraction(1, 2), "P_1": "1/2"},
            },
        ),
        ("bound -N 2 -K 7 -M 2", [], {"N": 2, "K": 7, "M": 2}),
        ("bound -N 2,4 -K 3..5 -M 1", [], {"N": [2, 4], "K": range(3, 6), "M": 1}),
        (
            "optimize -N 2 -K 3 -M 1 --max-ratio 3/2",
            [],
            {"N": 2, "K": 3, "M": 1, "max_ratio": Fraction(3, 2)},
        ),
        ("optimize examples/wang-open-rows.csv", ["examples/wang-open-rows.csv"], {}),
        (
            f"distribution {LEAKY} --server 1,2 --query 0 --query X1.1+X2.1",
            [LEAKY],
            {"server": (1, 2), "query": [0, X[1, 1] + X[2, 1]]},
        ),
    ],
)
def test_to_dict_is_the_json_of_the_command(command, line, arguments, keywords):
    printed = command(*line.split(), "--json")
    result = getattr(pircheck, line.split()[0])(*arguments, **keywords)
    assert result.to_dict() == json.loads(printed.stdout)
    assert result.holds == bool(result) == (printed.returncode == 0)


def test_a_verdict_has_exact_numbers():
    verdict = pircheck.check("wang", **WANG)
    assert (verdict.holds, verdict.private, verdict.recoverable) == (True, True, True)
    assert (verdict.rate, verdict.r_star, verdict.leak, verdict.notes) == (
        Fraction(4, 5),
        Fraction(3, 4),
        None,
        [],
    )
    assert type(verdict.rate) is Fraction

    leaky = pircheck.check(LEAKY)
    assert not leaky
    assert [(case.demand, case.probability) for case in leaky.leak.cases] == [
        (3, Fraction(1, 18)),
        (1, Fraction(1, 36)),
    ]
    assert pircheck.check("wang", **WANG, colluding=2).leakage.worst_ratio == math.inf
    assert pickle.loads(pickle.dumps(leaky)).leak == leaky.leak


def test_numbers_may_be_longer_than_python_prints():
    tiny = Fraction(1, 10**5000)
    verdict = pircheck.check("wang", **WANG, probabilities=[tiny, 1 - tiny])
    assert verdict.rate == 2 / (3 - tiny)


def test_a_scheme_is_a_name_a_path_a_table_or_text(tmp_path, monkeypatch):
    text = Path(LEAKY).read_text()
    for given in (
        LEAKY,
        Path(LEAKY),
        text,
        text.encode("utf-16"),
        pircheck.Table(text),
        pircheck.table(LEAKY),
    ):
        assert pircheck.check(given).leakage.worst_ratio == 2
    monkeypatch.chdir(tmp_path)
    pircheck.Table(text).save("wang")
    assert not pircheck.check(Path("wang")).private
    assert "built-in" in pircheck.check("wang", **WANG).remarks[0]


def test_a_table_reads_back_from_each_format():
    table = pircheck.table("wang", **WANG)
    assert table.rows[1] == (
        1,
        (2,),
        Fraction(1, 2),
        ("X2.1+X3.1", "X1.1+X2.1+X3.1", "X1.2+X2.1+X3.1"),
    )
    for text in table.to_latex(), table.to_markdown(), table.to_csv():
        assert pircheck.Table(text).rows == table.rows


def test_notes_are_never_dropped():
    text = "W,p,Q1\n1,1,a|b\n2,1,b|a\n"
    assert [note.kind for note in pircheck.check(text, K=2, L=1).notes] == ["order"]
    with pytest.warns(UserWarning, match="another order"):
        pircheck.table(text, K=2, L=1)
    with pytest.raises(pircheck.Error, match="another order"):
        pircheck.check(text, K=2, L=1, strict=True)


def test_results_are_readable_and_speak_python():
    verdict = pircheck.check("wang", **WANG, probabilities="uniform", colluding=2)
    assert repr(verdict).startswith("wang is NOT private")
    [call] = [
        line for line in str(verdict).splitlines() if "pircheck.distribution(" in line
    ]
    assert {case.probability for case in verdict.leak.cases} <= set(
        eval(call).rows[0].probabilities
    )
    page = pircheck.check(pircheck.Table(Path(LEAKY).read_text(), "<i>"))._repr_html_()
    assert "<b>&lt;i&gt; is NOT private" in page


def test_the_best_table_asks_the_question_that_it_was_found_for():
    optimum = pircheck.optimize(N=2, K=3, M=1, privacy="demand-and-side")
    assert pircheck.check(optimum.table).privacy == "demand-and-side"


def test_certificates_are_rechecked(tmp_path):
    optimum = pircheck.optimize(N=2, K=3, M=1, certificate=tmp_path / "proof.json")
    assert pircheck.check(optimum.table).rate == optimum.rate == Fraction(3, 4)
    assert pircheck.recheck(optimum.certificate).confirmed
    assert pircheck.recheck(tmp_path / "proof.json").confirmed

    proved = pircheck.bound(N=2, K=4, M=1, proof=True, format="latex")
    assert proved.capacity == Fraction(2, 3)
    assert "\\begin{" in str(proved)
    assert pircheck.recheck(proved.certificate)
    assert not pircheck.recheck(
        proved.certificate.replace('"upper_bound": "2/3"', '"upper_bound": "1/2"')
    )


def test_a_sweep_gives_and_writes_its_reports(tmp_path, command):
    swept = pircheck.sweep("wang", N=2, K=range(3, 5), M=1, out=tmp_path / "ours")
    assert [(point.K, point.private, point.rate) for point in swept.verification] == [
        (3, True, Fraction(3, 4)),
        (4, True, Fraction(2, 3)),
    ]
    printed = command(
        "sweep", "wang", "-N2", "-K3..4", "-M1", "--json", "--out", tmp_path / "theirs"
    )
    assert swept.to_dict() == json.loads(printed.stdout)
    assert (tmp_path / "ours/converse.csv").read_text() == (
        tmp_path / "theirs/converse.csv"
    ).read_text()
    assert not pircheck.sweep(pircheck.table(LEAKY))
    assert (
        pircheck.sweep(
            command="python3 examples/block_scheme.py {N} {K} {M}", N=2, K=4, M=1
        )
        .verification[0]
        .private
    )


def test_a_limit_raises_undecided():
    with pytest.raises(pircheck.Undecided, match="`max_work` is") as caught:
        pircheck.check("wang", N=4, K=20, M=2, engine="exhaustive")
    assert isinstance(caught.value, pircheck.Error)
    assert (caught.value.result.holds, caught.value.result.private) == (False, None)

    with pytest.raises(pircheck.Undecided, match='engine="orbits"') as caught:
        pircheck.sweep("wang", N=2, K=[3, 40], M=1, engine="exhaustive")
    assert [point.status for point in caught.value.result.verification] == [
        "verified",
        "undecided",
    ]


@pytest.mark.parametrize(
    ("scheme", "keywords", "reason"),
    [
        ("wong", {}, "did you mean `wang`"),
        ("wang", {"N": 3, "K": 3}, "needs `M`"),
        ("wang", WANG | {"colude": 2}, "did you mean `colluding`"),
        ("wang", WANG | {"engine": "fast"}, '"orbits"'),
        ("wang", WANG | {"N": -3}, "`N` cannot be `-3`"),
        ("wang", WANG | {"probabilities": [0.5, 0.5]}, "must be exact"),
        ("wang", WANG | {"help": True}, "no keyword `help`"),
        ("wang", WANG | {"privacy": object()}, "`privacy` cannot be"),
        ("no-such.csv", {}, "cannot read no-such.csv"),
        ("--help", {}, "no scheme"),
        ("\ud800\0", {}, "."),
        ("W,p,Q1\n1,1,a|b\n2,1,a|b\n", {}, "K=2, L=1"),
        (print, {}, "pircheck.explore"),
    ],
)
def test_bad_input_names_its_cause(scheme, keywords, reason):
    with pytest.raises(pircheck.Error, match=reason) as caught:
        pircheck.check(scheme, **keywords)
    assert not isinstance(caught.value, pircheck.Undecided)


def test_the_installed_command_has_the_exit_codes(command):
    assert command("--version").stdout == f"pircheck {pircheck.__version__}\n"
    assert command("check", "-", input=Path(LEAKY).read_text()).returncode == 1
    assert command("check", "wong").returncode == 2
    assert command("check", "wang", "-N3", "-K3", "-M1", "--max-work=1").returncode == 3
