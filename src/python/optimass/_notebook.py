"""How a model shows in a notebook."""

from __future__ import annotations

import base64
from html import escape
from typing import Iterable, Mapping


def view(name: str, picture: str | None, sections: Mapping[str, Iterable[str]], text: str) -> str:
    """The decay picture, a row for each section that has entries, and the card's text folded away."""
    rows = ""
    for title, entries in sections.items():
        if cells := ", ".join(f"<code>{escape(entry)}</code>" for entry in entries):
            rows += f'<tr><th>{title}</th><td style="text-align: left">{cells}</td></tr>'

    # As an image it survives the sanitising of an untrusted notebook, which removes inline SVG.
    heading = f"<b>{escape(name)}</b>"
    if picture is not None:
        data = base64.b64encode(picture.encode()).decode()
        heading = f'<img alt="The decays of {escape(name)}" src="data:image/svg+xml;base64,{data}">'
    return f"<div>{heading}<table>{rows}</table><details><summary>card</summary><pre>{escape(text)}</pre></details></div>"
