"""A progress bar on standard error, for a terminal or a notebook."""

from __future__ import annotations

import sys
import time

# A call that is over by then needs no bar.
_SECONDS_BEFORE_SHOWING = 2.0
_SECONDS_BETWEEN_UPDATES = 0.2
_WIDTH = 30


def _is_watched() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel") or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    def __init__(self, wanted: bool | None) -> None:
        """With None, the bar shows only on a long call, and only where a person would see it."""
        self._wanted = wanted
        self._start = time.monotonic()
        self._due = self._start + (0 if wanted else _SECONDS_BEFORE_SHOWING)
        self._shown = ""

    def update(self, events: int, share: float) -> None:
        now = time.monotonic()
        if now < self._due or not (_is_watched() if self._wanted is None else self._wanted):
            return
        self._due = now + _SECONDS_BETWEEN_UPDATES
        left = f", {(now - self._start) * (1 - share) / share:.0f} s left" if 0 < share < 1 else ""
        self._show(f"[{'#' * int(share * _WIDTH):<{_WIDTH}}] {share:4.0%} {events:,} events{left}")

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            self._show("")
            print(end="\r", file=sys.stderr, flush=True)

    def _show(self, line: str) -> None:
        print("\r" + line.ljust(len(self._shown)), end="", file=sys.stderr, flush=True)
        self._shown = line
