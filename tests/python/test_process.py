"""The interpreter stays alive, and in its user's hands."""

import random
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction
from pathlib import Path

import pircheck
import pytest

# Each would run for far longer than the test waits.
ENDLESS = [
    'check("wang", N=2, K=24, M=4, engine="exhaustive", max_work=1e18, max_memory="1TiB")',
    'sweep(command="sleep 1000", timeout=1000, N=2, K=3, M=1)',
]


@pytest.mark.parametrize("call", ENDLESS)
def test_ctrl_c_stops_a_job_and_other_threads_run_meanwhile(call):
    # The timer is a Python thread, so it can only fire if the job has let go of the GIL.
    script = f"""
import signal, threading, pircheck
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
try:
    pircheck.{call}
except KeyboardInterrupt:
    print(pircheck.check("wang", N=3, K=3, M=1).rate)
"""
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True, timeout=120)
        == "4/5\n"
    )


def test_ctrl_c_stops_the_command():
    program = Path(sys.executable).with_name("pircheck")
    with subprocess.Popen([program, "check", "-"], stdin=subprocess.PIPE) as waiting:
        time.sleep(1)
        waiting.send_signal(signal.SIGINT)
        assert waiting.wait(timeout=60) == -signal.SIGINT


def test_a_thread_with_a_small_stack_may_compare_close_fractions():
    low, high = 1, 1
    for _ in range(15_000):
        low, high = high, low + high
    close = [Fraction(low, high), 1 - Fraction(low, high)]
    verdicts = []
    before = threading.stack_size(256 * 1024)
    thread = threading.Thread(
        target=lambda: verdicts.append(
            pircheck.check("wang", N=3, K=3, M=1, probabilities=close)
        )
    )
    thread.start()
    threading.stack_size(before)
    thread.join()
    assert verdicts[0].private is False


def test_no_mangled_table_does_worse_than_raise():
    rng, outcomes = random.Random(1), set()
    samples = [path.read_bytes() for path in sorted(Path("examples").glob("*.csv"))]
    pieces = [
        b"(" * 5000,
        b"9" * 30000,
        b"\\def\\a{\\a}\\a",
        b"\0",
        b"\xff",
        b'"',
        b"1e999999",
        b",",
        b"\n",
        b"",
    ]
    for _ in range(300):
        sample = rng.choice(samples)
        cut = rng.randrange(len(sample))
        try:
            outcomes.add(
                pircheck.check(
                    sample[:cut] + rng.choice(pieces) + sample[cut + 1 :], max_work=1e8
                ).status
            )
        except pircheck.Error as error:
            assert "bug in pircheck" not in str(error)
            outcomes.add("refused")
    assert outcomes == {"verified", "violated", "refused"}
