"""A progress bar on standard error."""

import sys
import time

PATIENCE_SECONDS = 0.5
SECONDS_BETWEEN_REDRAWS = 0.1
BAR_WIDTH = 30
LINE_WIDTH = 79


class ProgressBar:
    def __init__(self, wanted: bool | None) -> None:
        is_watched = "ipykernel" in sys.modules or (
            sys.stderr is not None and sys.stderr.isatty()
        )
        self._is_on = is_watched if wanted is None else wanted
        self._started = time.monotonic()
        self._next_redraw = self._started + (0 if wanted else PATIENCE_SECONDS)
        self._is_drawn = False

    def show(self, paths: int, share_done: float) -> None:
        now = time.monotonic()
        if not self._is_on or now < self._next_redraw:
            return
        self._next_redraw, self._is_drawn = now + SECONDS_BETWEEN_REDRAWS, True
        bar = ("#" * int(share_done * BAR_WIDTH)).ljust(BAR_WIDTH, "-")
        seconds_left = (now - self._started) * (1 / max(share_done, 1e-9) - 1)
        self._draw(
            f"{bar} {share_done:4.0%}, {paths:,} paths, about {seconds_left:,.0f} s left"
        )

    def clear(self) -> None:
        if self._is_drawn:
            self._draw("")

    @staticmethod
    def _draw(line: str) -> None:
        print(f"\r{line:{LINE_WIDTH}}\r", end="", file=sys.stderr, flush=True)
