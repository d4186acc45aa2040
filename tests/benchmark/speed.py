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
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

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

BUILDER = """
import sys
from modelica_builder.model import Model
basic = "Modelica.Electrical.Analog.Basic"
for row in range(int(sys.argv[3])):
    model = Model(sys.argv[1])
    model.set_name(f"Chua{row}")
    model.set_within_statement("Sweep")
    model.update_component_modification(f"{basic}.Inductor", "L", "L", f"{row + 1}")
    model.update_component_modification(f"{basic}.Resistor", "Ro", "R", f"{row + 1}e-3")
    model.save_as(f"{sys.argv[2]}/Chua{row}.mo")
"""

RECIPE = """
[[step]]
op = "copy"
for_each = "rows.csv"
class = "Modelica.Electrical.Analog.Examples.ChuaCircuit"
as = "Sweep.Chua{n}"
bind = { "L.L" = "{L}", "Ro.R" = "{R}" }
"""

# Each step has 14 equations.
LADDER = """
model Ladder
  import Modelica.Electrical.Analog.{Basic, Sources};
  Basic.Resistor r[STEPS](each R=1);
  Basic.Capacitor c[STEPS](each C=1);
  Sources.ConstantVoltage source(V=1);
  Basic.Ground ground;
equation
  connect(source.n, ground.p);
  connect(source.p, r[1].p);
  connect(r[1:end - 1].n, r[2:end].p);
  connect(r.n, c.p);
  for i in 1:STEPS loop
    connect(c[i].n, ground.p);
  end for;
  FAULT
end Ladder;
"""

# With the values that give large answers in the Standard Library.
QUERIES: dict[str, dict[str, str]] = {
    "ancestors": {"class": "Modelica.Fluid.Pipes.DynamicPipe"},
    "components": {"class": "Modelica.Fluid.Pipes.DynamicPipe"},
    "connected-to": {"class": "Modelica.Electrical.Analog.Basic.Resistor"},
    "descendants": {"class": "Modelica.Icons.Function"},
    "equivalent-classes": {"class": "Modelica.Blocks.Math.Sin"},
    "experiments": {},
    "modifications": {"component": "Modelica.Electrical.Analog.Basic.Resistor.R"},
    "package-dependencies": {"package": "Modelica"},
    "parameters-without-description": {},
    "parameters-without-unit": {},
    "redeclarations": {"class": "Modelica.Fluid.Interfaces.PartialTwoPort"},
    "replacements": {"class": "Modelica.Blocks.Interfaces.SISO"},
    "unused-classes": {},
    "users": {"class": "Modelica.Units.SI.Voltage"},
    "with-parameter": {"name": "m"},
    "with-unit": {"unit": "V"},
}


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
    # These two say with 1 that they have found the fault.
    if process.returncode > (command[1] in ("analyze", "verify")) or process.returncode < 0:
        sys.exit(f"exit {process.returncode}: {' '.join(map(str, command))}")
    unit = 1 if sys.platform == "darwin" else 1024
    megabytes = usage.ru_maxrss * unit / 1e6
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, megabytes)


def measure(command: Sequence[str | Path], runs: int, output: Path | None = None) -> Cost:
    """The median times and the highest memory. Only the first run's output is at `output`."""
    # Nothing is deleted between runs: ext4 is slow to make files where it has just freed some.
    targets = [["-o", f"{output}{number or ''}"] if output else [] for number in range(runs)]
    return typical([run([*command, *target]) for target in targets])


def typical(costs: Sequence[Cost]) -> Cost:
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


def refactorings(moxml: str, library: Path, scratch: Path, peer: float, runs: int) -> None:
    """Each run writes into a copy of its own. The names are among the most used in the library."""
    commands = [
        ("rename, a class", ["rename", "Modelica.Units.SI.Voltage", "Potential"], "B/5"),
        ("rename, a component", ["rename", "Modelica.Blocks.Interfaces.SO.y", "out1"], "B/5"),
        ("rename, a move", ["rename", "Modelica.Blocks.Math", "Modelica.Math.Blocks"], "B/5"),
        ("fmt", ["fmt"], "B/8"),
    ]
    for number, (name, (command, *arguments), target) in enumerate(commands):
        copies = [
            shutil.copytree(library, scratch / f"{number}-{it}/Modelica") for it in range(runs)
        ]
        others = ["-L", str(library.parent)] if arguments else []
        cost = typical([run([moxml, command, it, *arguments, *others, "--write"]) for it in copies])
        show(name, cost, f"B/{peer / cost.cpu:.1f}", target)


def releases(moxml: str, old: Path, new: Path, peer: float, runs: int) -> None:
    cost = measure([moxml, "diff", old, new, "--format", "json", "--fail-on", "never"], runs)
    show("diff", cost, f"B/{peer / cost.cpu:.1f}", "B/5")


def flat_models(moxml: str, library: Path, scratch: Path, peer: float, runs: int) -> None:
    for name, model, target in [
        ("flatten, a filter", "Electrical.Analog.Examples.CauerLowPassAnalog", "B/20"),
        ("flatten, an engine", "Mechanics.MultiBody.Examples.Loops.EngineV6", "B/2"),
    ]:
        command: list[str | Path] = [moxml, "flatten", library, "--model", f"Modelica.{model}"]
        cost = measure([*command, "-L", library.parent], runs)
        show(name, cost, f"B/{peer / cost.cpu:.1f}", target)

    def ladder(command: str, equations: int, fault: str, *options: str) -> Cost:
        file = scratch / "Ladder.mo"
        file.write_text(LADDER.replace("STEPS", str(equations // 14)).replace("FAULT", fault))
        arguments: list[str | Path] = [file, "--model", "Ladder", "-L", library.parent]
        return measure([moxml, command, *arguments, *options], runs)

    small, large = (ladder("flatten", it, "") for it in (10_000, 100_000))
    show("flatten, 10,000", small, "", "")
    show("flatten, 100,000", large, f"{large.cpu / small.cpu:.1f}x", "12x")
    # `analyze` flattens first, so its own share is what it takes beyond that.
    flattening = ladder("flatten", 100_000, "", "--format", "json").cpu
    for name, fault in [("", ""), (", fault", "c[1].v = 1;")]:
        cost = ladder("analyze", 100_000, fault)
        show(f"analyze, 100,000{name}", cost, f"{cost.cpu / flattening - 1:.2f}x", "1x")


def proofs(moxml: str, peer: float, runs: int) -> None:
    for name, question in [
        ("verify, the tank", ["Tank", "--range", "level"]),
        ("verify, the crossing", ["Railroad.Crossing", "--free", "controller.alpha"]),
    ]:
        cost = measure([moxml, "verify", ROOT / "fixtures/hybrid", "--model", *question], runs)
        show(name, cost, f"B/{peer / cost.cpu:.0f}", "B/50")


def named_queries(moxml: str, library: Path, peer: float, runs: int) -> None:
    """The slowest on a loaded store. One query has one thread, so its time is its CPU."""
    command = [moxml, "serve", str(library), "-L", str(library.parent), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            url = server.stdout.readline().strip()
            times = {name: answer_time(url, name, runs) for name in QUERIES}
        finally:
            server.kill()
    name, seconds = max(times.items(), key=lambda item: item[1])
    print(
        f"{'named queries, loaded':24}{seconds:7.2f}{f'B/{peer / seconds:.1f}':>9}{'B/20':>9}  {name}"
    )


def answer_time(url: str, name: str, runs: int) -> float:
    address = f"{url}sparql?{urlencode({'named': name, **QUERIES[name]})}"
    opener = build_opener(ProxyHandler({}))
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        opener.open(address).read()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def variants(moxml: str, library: Path, scratch: Path, count: int) -> None:
    """Both read the model, give it a new name and two new values, and write it."""
    model = library / "Electrical/Analog/Examples/ChuaCircuit.mo"
    (scratch / "peer").mkdir()
    peer = run([sys.executable, "-c", BUILDER, model, scratch / "peer", str(count)])
    print(f"\nmodelica-builder, {count} variants: {peer.cpu:.2f} s of CPU\n")
    costs = []
    for rows in (count, count * COPIES):
        table = "".join(f"{row},{row + 1},{row + 1}e-3\n" for row in range(rows))
        (scratch / "rows.csv").write_text(f"n,L,R\n{table}")
        (scratch / "sweep.toml").write_text(RECIPE)
        command: list[str | Path] = [moxml, "compose", scratch / "sweep.toml", "-L", library.parent]
        costs.append(measure(command, 3, scratch / f"variants-{rows}-"))
    show(f"compose, {count}", costs[0], f"1/{peer.cpu / costs[0].cpu:.0f}", "1/20")
    show(f"compose, {count * COPIES}", costs[1], f"{costs[1].cpu / costs[0].cpu:.1f}x", "12x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", nargs="?", type=Path, default=CORPUS / "msl-4.1.0/Modelica")
    parser.add_argument("--before", type=Path, default=CORPUS / "msl-4.0.0/Modelica")
    parser.add_argument("--model", type=Path, default=ROOT / "tests/benchmark/Drive.mo")
    parser.add_argument("--variants", type=int, default=1000)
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
        proofs(moxml, peer, arguments.runs)
        # These name classes of the Standard Library.
        if arguments.library.name == "Modelica":
            named_queries(moxml, arguments.library, peer, arguments.runs)
            refactorings(moxml, arguments.library, Path(scratch), peer, arguments.runs)
            releases(moxml, arguments.before, arguments.library, peer, arguments.runs)
            flat_models(moxml, arguments.library, Path(scratch), peer, arguments.runs)
            variants(moxml, arguments.library, Path(scratch), arguments.variants)


if __name__ == "__main__":
    main()
