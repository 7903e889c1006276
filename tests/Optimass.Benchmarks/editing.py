#!/usr/bin/env python3
"""Times the language server on a card of 100 lines or more: from sending an edit or a request to reading its answer.

Install optimass as README.md says, and run this on a quiet machine.
"""
import argparse
import json
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any

URI = "file:///benchmark.card"
TYPED = "    output w_mass = mass(w1), spread = abs(pt(b1 + l1) - pt(b2 + l2)) / sqrt(mass2(t1) + m_w^2)"


def card_around_cursor() -> tuple[str, str]:
    """The twelve variables of ttbar.card behind a selection, and a thirteenth that is being typed."""
    selection = "collection Jet\n" + "".join(
        f"let jets{i} = [j for j in Jet if pt(j) > {20 + i} GeV and abs(eta(j)) < 2.4]\n"
        f"select any(j.btag > 0 for j in jets{i}[:4])\n" for i in range(8))
    library = (Path(__file__).resolve().parents[2] / "cards" / "ttbar.card").read_text()
    return f"{selection}{library}\nvariable Typed {{\n    parents t1 t2\n", "\n}\n"


class Server:
    def __init__(self, command: str) -> None:
        self.process = subprocess.Popen([command, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def time(self, method: str, params: dict[str, Any], request: bool = True) -> float:
        """The milliseconds until the next message, which is the response or the diagnostics."""
        assert self.process.stdin and self.process.stdout
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **({"id": 1} if request else {})}).encode()
        start = time.perf_counter()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()
        length = int(self.process.stdout.readline().split(b":")[1])
        while self.process.stdout.readline().strip():
            pass
        answer = json.loads(self.process.stdout.read(length))
        assert "error" not in answer, answer
        return 1000 * (time.perf_counter() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--optimass", default="optimass", help="the command, if it is not on the PATH")
    server = Server(parser.parse_args().optimass)
    before, after = card_around_cursor()
    line, document = before.count("\n"), {"uri": URI}

    start = server.time("initialize", {"capabilities": {}})
    start += server.time("textDocument/didOpen", {"textDocument": {**document, "text": before + after}}, request=False)
    times: dict[str, list[float]] = {"diagnostics": [], "completion": [], "hover on the variable": [], "formatting": []}
    for length in range(1, len(TYPED) + 1):
        change = {"textDocument": document, "contentChanges": [{"text": before + TYPED[:length] + after}]}
        cursor = {"textDocument": document, "position": {"line": line, "character": length}}
        heading = {"textDocument": document, "position": {"line": line - 2, "character": 10}}
        times["diagnostics"].append(server.time("textDocument/didChange", change, request=False))
        times["completion"].append(server.time("textDocument/completion", cursor))
        times["hover on the variable"].append(server.time("textDocument/hover", heading))
        times["formatting"].append(server.time("textDocument/formatting", {"textDocument": document}))
    server.process.communicate()

    print(f"From the start to the first diagnostics: {start:.0f} ms\n")
    print(f"| {line + 2} lines, {len(TYPED)} keystrokes | median (ms) | 95% (ms) | slowest (ms) |\n|---|--:|--:|--:|")
    for name, taken in times.items():
        print(f"| {name} | {statistics.median(taken):.1f} | {statistics.quantiles(taken, n=20)[-1]:.1f} | {max(taken):.0f} |")


if __name__ == "__main__":
    main()
