"""The `pircheck` command."""

import signal
import sys

from . import _native
from ._running import launcher


def main() -> None:
    # Python's own handler would wait for the compiled code to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(sys.argv[1:], launcher()))


if __name__ == "__main__":
    main()
