"""Usage: storm_peer.py N K M THREADS [--broken]

Decides privacy of the paper's scheme with Storm's exact symbolic engine.

Every (w, v) is an initial state, and the chain tracks only whether the query drawn,
one coordinate a step, equals v. A fair coin either keeps w and wins on a match, or
takes demand 1 and wins on a miss. So P(win) = 1/2 + (P(v|w) - P(v|1))/2, and the
scheme is private iff that is 1/2 everywhere. `--broken` makes I uniform.
"""

import json
import sys
import tempfile
from fractions import Fraction
from itertools import product

import stormpy  # type: ignore


def law_of_i(n: int, k: int, m: int, broken: bool) -> list[Fraction]:
    weights = [Fraction(1)]
    for i in range(1, -(-k // (m + 1))):
        step = (n - 1) * (Fraction(k, m + 1) - i) / i
        weights.append(Fraction(1) if broken else weights[-1] * step)
    return [weight / sum(weights) for weight in weights]


def first_step(n: int, k: int, m: int, law: list[Fraction]) -> str:
    """Draws the coin, I, and which of v1..vN the server gets.

    Then j is the demand's sub-packet, and a, b and h count the interference used, the
    side information used and the side information left out, all still to be placed.
    """
    branches = []
    for coin, i, j in product(("", "&(c'=true)&(w'=1)"), range(len(law)), range(n)):
        a = min(i * (m + 1), k - m - 1)
        b = m if j else i * (m + 1) - a
        p = law[i] / n / 2
        updates = f"(i'=1)&(j'={j})&(a'={a})&(b'={b})&(h'={m - b}){coin}"
        branches.append(f"{p.numerator}.0/{p.denominator}.0:{updates}")
    return f"[] i=0 -> {' + '.join(branches)};"


def coordinate_steps(n: int, k: int, i: int) -> list[str]:
    step = f"(i'={i + 1})"
    miss = f"(i'={k + 2})&(w'=0)&(j'=0)&(a'=0)&(b'=0)&(h'=0)"
    commands = [
        f"[] i={i} & w={i} & v{i}=j -> {step}&(j'=0);",
        f"[] i={i} & w={i} & v{i}!=j -> {miss};",
    ]
    for guard, left in ((f"w<{i}", k - i + 1), (f"w>{i}", k - i)):
        if left:
            head, picks = f"[] i={i} & {guard} & a+b+h<={left} & v{i}", left * (n - 1)
            commands += [
                (
                    f"{head}>0 -> a/{picks}:{step}&(a'=max(a-1,0))"
                    f" + b/{picks}:{step}&(b'=max(b-1,0))"
                    f" + ({picks}-a-b)/{picks}:{miss};"
                ),
                (
                    f"{head}=0 -> h/{left}:{step}&(h'=max(h-1,0))"
                    f" + ({left}-a-b-h)/{left}:{step} + (a+b)/{left}:{miss};"
                ),
            ]
    return commands


def model(n: int, k: int, m: int, broken: bool) -> str:
    lines = ["dtmc", "module pir", f"i:[0..{k + 2}]; c:bool; w:[0..{k}];"]
    lines += [f"j:[0..{n - 1}]; a:[0..{k}]; b:[0..{m}]; h:[0..{m}];"]
    lines += [f"v{i}:[0..{n - 1}];" for i in range(1, k + 1)]
    lines += [first_step(n, k, m, law_of_i(n, k, m, broken))]
    lines += [line for i in range(1, k + 1) for line in coordinate_steps(n, k, i)]
    lines += [f"[] i>{k} -> true;", "endmodule"]
    return "\n".join([*lines, "init i=0 & !c & w>0 & j=0 & a=0 & b=0 & h=0 endinit"])


def main() -> None:
    n, k, m, threads = map(int, sys.argv[1:5])
    with tempfile.NamedTemporaryFile("w", suffix=".pm") as file:
        file.write(model(n, k, m, "--broken" in sys.argv))
        file.flush()
        program = stormpy.parse_prism_program(file.name)
    formula = f"P=? [F<={k + 1} (i={k + 1} & !c) | (i={k + 2} & c)]"
    [win] = stormpy.parse_properties(formula, program)
    exact = stormpy.environments.exact()
    # A larger table than it needs slows Storm down, and a smaller one fills up.
    exact.dd().sylvan().maximal_memory = 512 if k <= 12 else 4096
    exact.dd().sylvan().number_of_threads = threads
    build = stormpy.build_symbolic_model[stormpy.Rational]
    chain = build(program, [win], environment=exact)
    result = stormpy.model_checking(chain, win, environment=exact)
    odds = stormpy.filter_initial_states(result, chain)
    print(json.dumps({"private": str(odds.get_min()) == str(odds.get_max()) == "1/2"}))


if __name__ == "__main__":
    main()
