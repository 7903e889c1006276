"""What people see of the package: the progress bar, the notebook view, and its types in an editor."""

import base64
import io
import re
import sys
from xml.etree import ElementTree

import pytest
from IPython.core.formatters import DisplayFormatter

import optimass
import optimass._progress
from support import attempt


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("stream, delay, progress, shows", [
    (Terminal, 0, None, True), (Terminal, 60, None, False), (io.StringIO, 0, None, False),
    (io.StringIO, 60, True, True), (Terminal, 0, False, False),
])
def test_the_bar_shows_on_long_calls_where_it_is_seen(model, events, monkeypatch, stream, delay, progress, shows):
    monkeypatch.setattr(optimass._progress, "_SECONDS_BEFORE_SHOWING", delay)
    monkeypatch.setattr(sys, "stderr", stream())
    model.run(events, variables="M2CC_ab", progress=progress)
    assert re.fullmatch(r"\r\[#{30}\] 100% 1,000 events\r +\r" if shows else "", sys.stderr.getvalue())


def test_a_notebook_shows_the_decays_and_keeps_the_cards_text_as_text():
    model = optimass.loads("# <script>\nvisible b\ninvisible v\nchain top -> b v\nvariable M { minimize mass(top) }\n")
    page = DisplayFormatter().format(model)[0]["text/html"]
    picture = ElementTree.fromstring(base64.b64decode(re.search(r'base64,([^"]+)', page)[1]))
    assert {"top", "b", "v"} <= {element.text for element in picture.iter()}
    assert "&lt;script&gt;" in page and "<script>" not in page and "<code>M</code>" in page


def test_type_checkers_see_the_annotations(tmp_path):
    (tmp_path / "use.py").write_text("import optimass\noptimass.load('ttbar').run({}, method='minuit')\n")
    assert 'Argument "method" to "run" of "Model" has incompatible type' in attempt(
        sys.executable, "-m", "mypy", "use.py", cwd=tmp_path
    ).stdout
