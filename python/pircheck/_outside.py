"""Watches the global generators, whose draws an exploration cannot follow."""

import importlib
import pickle
import random

from ._errors import Error


class GlobalGenerators:
    def __init__(self) -> None:
        self._readers = {"the `random` module": random.getstate}
        try:
            # It is loaded now, or the function could load it and draw before its state was seen.
            numpy_random = importlib.import_module("numpy.random")
        except ImportError:
            pass
        else:
            self._readers["numpy's global generator"] = lambda: numpy_random.get_state(
                legacy=False
            )
        self._states = self._read()

    def _read(self) -> dict[str, bytes]:
        return {name: pickle.dumps(reader()) for name, reader in self._readers.items()}

    def require_unmoved(self) -> None:
        for name, state in self._read().items():
            if state != self._states[name]:
                raise Error(
                    f"the function drew from {name}, whose draws cannot be explored; draw everything from `rng`"
                )
