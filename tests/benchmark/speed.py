"""Measures moxml against B, the CPU time of `rumoca.format` on the same library."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

CORPUS = Path(os.environ.get("MOXML_CORPUS", Path.home() / ".cache/moxml/corpus"))
ROOT = Path(__file__).resolve().parents[2]
COPIES = 10

# The peer has a process of its own, since a child's peak memory starts from its parent's.
PEER = """
import pathlib, sys, time, rumoca
paths = sorted(pathlib.Path(sys.argv[1]).rglob("*.mo"))
texts = [path.read_text("utf-8-sig", "replace") for path in paths]
start = time.process_time()
for text in texts:
    try:
        rumoca.format(text)
    except Exception:
        pass
print(time.process_time() - start)
"""


@dataclass(frozen=True)
class Cost:
    cpu: float
    wall: float
    megabytes: float


def run(command: Sequence[str | Path]) -> Cost:
    # Or else the writes of the run before would compete with this one.
    os.sync()
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"exit {process.returncode}: {' '.join(map(str, command))}")
    unit = 1 if sys.platform == "darwin" else 1024
    megabytes = usage.ru_maxrss * unit / 1e6
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, megabytes)


def measure(command: Sequence[str | Path], runs: int, output: Path | None = None) -> Cost:
    """The median times and the highest memory. Only the first run's output is at `output`."""
    # Nothing is deleted between runs: ext4 is slow to make files where it has just freed some.
    targets = [["-o", f"{output}{number or ''}"] if output else [] for number in range(runs)]
    costs = [run([*command, *target]) for target in targets]
    return Cost(
        statistics.median(cost.cpu for cost in costs),
        statistics.median(cost.wall for cost in costs),
        max(cost.megabytes for cost in costs),
    )


def show(name: str, cost: Cost, ratio: str, target: str) -> None:
    cores = cost.cpu / cost.wall
    print(f"{name:24}{cost.cpu:7.2f}{ratio:>9}{target:>9}{cores:7.1f}{cost.megabytes:7.0f}")


def conversions(moxml: str, library: Path, scratch: Path, peer: float, runs: int) -> None:
    singles = {}
    source = library
    for command, target in [("to-xml", "B/15"), ("to-mo", "B/8")]:
        singles[command] = cost = measure([moxml, command, source], runs, scratch / command)
        show(command, cost, f"B/{peer / cost.cpu:.1f}", target)
        source = scratch / command
    source = scratch / "copies"
    for number in range(COPIES):
        shutil.copytree(library, source / str(number))
    for command, single in singles.items():
        cost = measure([moxml, command, source], 1, scratch / f"{command}-copies")
        show(f"{command}, {COPIES} copies", cost, f"{cost.cpu / single.cpu:.1f}x", "12x")
        source = scratch / f"{command}-copies"


def meaning(moxml: str, library: Path, model: Path, peer: float, runs: int) -> None:
    others: list[str | Path] = ["-L", library.parent]
    consistency = ",".join(sorted(rule.stem for rule in (ROOT / "ontology/rules").glob("*.rq")))
    everything = "SELECT (COUNT(*) AS ?triples) { ?s ?p ?o }"
    commands: list[tuple[str, list[str | Path], str]] = [
        ("check, language rules", ["check", library, "--ignore", consistency], "B/5"),
        ("check", ["check", library], "B/2"),
        ("check, a small model", ["check", model], "B/40"),
        ("query, a named one", ["query", library, "--named", "unused-classes"], "B/2.5"),
        ("query, every triple", ["query", library, "-e", everything], "B/2.5"),
        ("to-rdf", ["to-rdf", library], ""),
    ]
    for name, arguments, target in commands:
        cost = measure([moxml, *arguments, *others], runs)
        show(name, cost, f"B/{peer / cost.cpu:.1f}", target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", nargs="?", type=Path, default=CORPUS / "msl-4.1.0/Modelica")
    parser.add_argument("--model", type=Path, default=ROOT / "tests/benchmark/Drive.mo")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    if not arguments.library.is_dir():
        sys.exit(f"there is no library at {arguments.library}; see docs/testing.md")
    moxml = os.environ.get("MOXML", "moxml")
    peer = float(subprocess.check_output([sys.executable, "-c", PEER, arguments.library]))
    print(f"B = {peer:.2f} s of CPU\n")
    print(f"{'':24}{'CPU s':>7}{'ratio':>9}{'target':>9}{'cores':>7}{'MB':>7}")
    with tempfile.TemporaryDirectory() as scratch:
        conversions(moxml, arguments.library, Path(scratch), peer, arguments.runs)
    meaning(moxml, arguments.library, arguments.model, peer, arguments.runs)


if __name__ == "__main__":
    main()
