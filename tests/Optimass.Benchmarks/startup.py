#!/usr/bin/env python3
"""Times short runs of the installed tools: the median wall and CPU time of whole processes.

Install optimass and optimass-host as README.md says, and run this on a quiet machine.
"""
import argparse
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CARDS = Path(__file__).resolve().parents[2] / "cards"


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def find(tool: str, folder: str | None) -> str:
    return os.path.abspath(shutil.which(tool, path=folder) or sys.exit(f"{tool} is not installed. See README.md."))


def measure(command: list[str], home: Path, cold: bool) -> tuple[float, float]:
    cache = home / "cache"
    home.mkdir(exist_ok=True)
    if cold:
        shutil.rmtree(cache, ignore_errors=True)
    wall, cpu = time.perf_counter(), cpu_of_children()
    done = subprocess.run(command, cwd=home, env={**os.environ, "OPTIMASS_CACHE": str(cache)}, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return time.perf_counter() - wall, cpu_of_children() - cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tools", help="the folder that holds the tools; by default the PATH is searched")
    parser.add_argument("--beside", help="the folder of another release's tools, to compare with")
    parser.add_argument("--runs", type=int, default=9, help="how often to time each command")
    options = parser.parse_args()
    optimass, host = "optimass", "optimass-host"
    folders = [options.tools, options.beside] if options.beside else [options.tools]

    with tempfile.TemporaryDirectory() as folder:
        assembly = "TopPair.dll"
        card, events = str(CARDS / "ttbar.card"), str(CARDS / "events" / "ttbar.csv")
        run, one = [optimass, "run", card, events], ["--variables", "M2CC_ab"]
        cases = [
            ("compile, twelve variables", [optimass, "compile", card, "-o", assembly], True),
            ("run, empty cache, twelve variables", run, True),
            ("run, empty cache, one variable", run + one, True),
            ("run, cached, twelve variables", run, False),
            ("run, cached, one variable", run + one, False),
            ("host, twelve variables", [host, assembly, events], False),
            ("host, one variable", [host, assembly, events] + one, False),
            ("optimass --version", [optimass, "--version"], False),
        ]
        print("| ttbar.card, ten events | wall (s) | CPU (s) |" + " times as long as beside |" * (len(folders) - 1))
        print("|---" + "|--:" * (len(folders) + 1) + "|")
        for name, (tool, *arguments), cold in cases:
            # Two runs fill the caches, and are not counted. The releases take turns, so that a slow spell hits both alike.
            commands = [[find(tool, tools), *arguments] for tools in folders]
            turns = [[measure(command, Path(folder, str(i)), cold) for i, command in enumerate(commands)]
                     for _ in range(options.runs + 2)][2:]
            (wall, cpu), *other = ([statistics.median(column) for column in zip(*times)] for times in zip(*turns))
            print(f"| {name} | {wall:.2f} | {cpu:.2f} |" + "".join(f" {wall / then:.2f} |" for then, _ in other), flush=True)


if __name__ == "__main__":
    main()
