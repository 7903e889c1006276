"""What a call returns, and what it has to say."""

from __future__ import annotations

import html
from typing import Any, Callable, Dict, List, NamedTuple

from ._errors import InvalidEventWarning


class Cut(NamedTuple):
    """A ``select`` as the card has it, and the number of events that pass it and all before it."""

    select: str
    events: int


class CutFlow(List[Cut]):
    """All the events, and then those that remain after each ``select``. It prints as a table."""

    __module__ = "optimass"

    def __str__(self) -> str:
        width = max((len(str(cut.events)) for cut in self), default=0)
        return "\n".join(f"{cut.events:>{width}}  {cut.select}" for cut in self)

    def _repr_html_(self) -> str:
        rows = "".join(f"<tr><td><code>{html.escape(cut.select)}</code></td><td>{cut.events}</td></tr>" for cut in self)
        return f"<table><tr><th>select</th><th>events</th></tr>{rows}</table>"


class Results(Dict[str, Any]):
    """A dict of arrays, named like the columns of a result file."""

    __module__ = "optimass"

    cut_flow: CutFlow


def cut_flow(report: dict[str, Any]) -> CutFlow:
    return CutFlow([Cut("all events", report["events"]), *(Cut(cut["text"], cut["remaining"]) for cut in report["cut_flow"])])


def warnings_of(report: dict[str, Any], event_of: Callable[[int], int] | None = None) -> list[Warning]:
    """With `event_of`, the rows of the report are combinations, and it finds the event of one."""
    found: list[Warning] = [UserWarning(note) for note in report["notes"]]
    if invalid := report["invalid"]:
        row = report["first_invalid"]
        rows, first = ("events", f"event {row}") if event_of is None else ("combinations", f"in event {event_of(row)}")
        count = f"{invalid} of {report['events']} {rows} {'is' if invalid == 1 else 'are'} invalid"
        found.append(InvalidEventWarning(f"{count}. The first is {first}. {report['first_fault']}"))
    return found
