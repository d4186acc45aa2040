"""Flat equations, held against solutions that are worked out here by other means."""

import json
import math
import operator
import random

import numpy
import pytest
from lxml import etree
from support import CORPUS, DTD, PLANT, ROOT, XSD, moxml

DOMAINS = ROOT / "fixtures/flat/Domains.mo"
OPERATORS = {"mul": operator.mul, "div": operator.truediv, "pow": pow, "gt": operator.gt}
FUNCTIONS = {"sin": math.sin, "cos": math.cos, "max": max}


def flat(path, *models):
    return etree.fromstring(moxml("flatten", path, "--format", "xml", "--model", *models))


class System:
    """Reads flat ModelicaXML. A derivative is a variable of its own."""

    def __init__(self, path, model, *options):
        (self.model,) = flat(path, model, *options)
        self.components = {it.get("ident").strip("'"): it for it in self.model.findall("component")}

    def name(self, reference):
        subscripts = ",".join(it.get("value") for it in reference.iter("integer_literal"))
        return reference.get("ident").strip("'") + (f"[{subscripts}]" if subscripts else "")

    def value(self, node, known):
        operands = lambda parent=node: [self.value(it, known) for it in parent]
        match node.tag:
            case "integer_literal" | "real_literal":
                return float(node.get("value"))
            case "component_reference" if self.name(node) in known:
                return known[self.name(node)]
            case "component_reference":
                (binding,) = self.components[node.get("ident").strip("'")].iter(
                    "modification_equals"
                )
                place = tuple(int(it.get("value")) - 1 for it in node.iter("integer_literal"))
                return numpy.array(self.value(binding[0], known))[place]
            case "array":
                return operands(node[0])
            case "add":
                return sum(operands())
            case "sub":
                *left, right = operands()
                return sum(left) - right
            case "if":
                return self.value(node[1 if self.value(node[0], known) else 2][0], known)
            case "call" if node[0].get("ident") == "der":
                return known[f"der({self.name(node[1][0])})"]
            case "call":
                return FUNCTIONS[node[0].get("ident")](*operands(node[1]))
            case "output_expression_list":
                return operands()[0]
        return OPERATORS[node.tag](*operands())

    def residuals(self, known):
        sides = self.model.findall("equation/equ_equal")
        return numpy.array(
            [self.value(left, known) - self.value(right, known) for left, right in sides]
        )

    def assert_solved_by(self, solution, given):
        """The equations hold, and they leave the solution no freedom."""
        known = solution | given
        at_solution = self.residuals(known)
        assert at_solution == pytest.approx(numpy.zeros(len(solution)), abs=1e-7)
        slopes = [self.residuals(known | {it: known[it] + 1e-3}) - at_solution for it in solution]
        assert numpy.linalg.matrix_rank(slopes) == len(solution)


def items(name, values, around="{}"):
    return {around.format(f"{name}[{index + 1}]"): it for index, it in enumerate(values)}


def pins(name, plus, minus, current):
    return {
        f"{name}.p.v": plus,
        f"{name}.n.v": minus,
        f"{name}.p.i": current,
        f"{name}.n.i": -current,
    }


def two_pin(name, plus, minus, current):
    return pins(name, plus, minus, current) | {f"{name}.v": plus - minus, f"{name}.i": current}


@pytest.mark.parametrize("seed", range(10))
def test_a_network_obeys_nodal_analysis(seed, tmp_path):
    rng = random.Random(seed)
    size = rng.randint(3, 7)
    ends = [(it, (it + 1) % size) for it in range(size)]
    ends += [tuple(rng.sample(range(size), 2)) for _ in range(rng.randint(0, 5))]
    chains = [[rng.randint(1, 9) for _ in range(rng.randint(1, 4))] for _ in ends]
    nodes = [["ground.p", "source.n"], ["source.p"], *([] for _ in range(size - 2))]
    conductances = numpy.zeros((size, size))
    for number, ((plus, minus), chain) in enumerate(zip(ends, chains, strict=True)):
        nodes[plus].append(f"c{number}.p")
        nodes[minus].append(f"c{number}.n")
        conductances[numpy.ix_([plus, minus], [plus, minus])] += numpy.array(
            [[1, -1], [-1, 1]]
        ) / sum(chain)
    parts = "".join(f"Chain c{n}(R={{{', '.join(map(str, it))}}});" for n, it in enumerate(chains))
    pairs = [(it, rng.choice(node[:n])) for node in nodes for n, it in enumerate(node) if n]
    # A connection that closes a loop within a node must change nothing.
    pairs += [(node[0], node[-1]) for node in nodes]
    connects = "".join(f"connect({left}, {right});" for left, right in pairs)
    text = f"model N import Domains.Electric.*; Source source; Ground ground; {parts} equation {connects} end N;"
    (tmp_path / "N.mo").write_text(text)

    supply = 220 * math.sin(2 * math.pi * 50 * 0.003)
    voltages = [0, supply, *numpy.linalg.solve(conductances[2:, 2:], -conductances[2:, 1] * supply)]
    solution = {"ground.p.v": 0, "ground.p.i": 0} | two_pin(
        "source", supply, 0, -conductances[1] @ voltages
    )
    for number, ((plus, minus), chain) in enumerate(zip(ends, chains, strict=True)):
        current = (voltages[plus] - voltages[minus]) / sum(chain)
        solution |= pins(f"c{number}", voltages[plus], voltages[minus], current)
        taps = voltages[plus] - current * numpy.cumsum([0, *chain])
        for index in range(len(chain)):
            solution |= two_pin(f"c{number}.r[{index + 1}]", taps[index], taps[index + 1], current)
    System(tmp_path / "N.mo", "N", "-L", DOMAINS).assert_solved_by(solution, {"time": 0.003})


def test_a_rod_conducts_heat():
    temperatures = [340, 331, 312, 305]
    flows = -2 * numpy.diff([350, *temperatures, 290])
    solution = items("Q", flows) | items("T", -numpy.diff(flows) / 1.5, "der({})")
    System(DOMAINS, "Domains.Rod").assert_solved_by(solution, items("T", temperatures))


def test_a_top_obeys_eulers_equations():
    inertia, spin = numpy.array([[1, 0.5, 0], [0.5, 2, 0], [0, 0, 3]]), numpy.array([0.3, -1.1, 2])
    momentum = inertia @ spin
    change = numpy.linalg.solve(inertia, [0, 0, 1] - numpy.cross(spin, momentum))
    solution = (
        items("L", momentum) | items("w", change, "der({})") | {"energy": spin @ momentum / 2}
    )
    solution |= items("turn", numpy.cross(momentum, spin))
    System(DOMAINS, "Domains.Top").assert_solved_by(solution, items("w", spin))


def test_a_grid_has_its_complex_currents():
    loads = [10 + 5j, 4 - 3j]
    voltage = 230 / (1 + 0.5 * sum(1 / it for it in loads))
    currents = [voltage / it for it in loads]
    phasors = {
        "feeder.p.v": voltage,
        "feeder.p.i": -sum(currents),
        "squares": sum(it * it for it in currents),
    }
    phasors |= items("loads", [voltage] * 2, "{}.p.v") | items("loads", currents, "{}.p.i")
    solution = {f"{name}.re": it.real for name, it in phasors.items()}
    solution |= {f"{name}.im": it.imag for name, it in phasors.items()}
    System(DOMAINS, "Domains.Alternating.Grid").assert_solved_by(solution, {})


def test_streams_mix_by_their_flows():
    ports = {
        "feeds[1].port": (-1, 100),
        "feeds[2].port": (-3, 300),
        "station.inlet": (4, 7),
        "station.drain.port": (4, 7),
    }
    solution = {"station.drain.h": (1 * 100 + 3 * 300) / 4}
    for port, (flow, enthalpy) in ports.items():
        solution |= {f"{port}.p": 1e5, f"{port}.m": flow, f"{port}.h": enthalpy}
    System(DOMAINS, "Domains.Fluid.Mixer").assert_solved_by(solution, {})


def assert_valid_with_origins(document):
    XSD.assertValid(document)
    assert DTD.validate(document), DTD.error_log
    members = document.xpath("/*/definition/*[self::equation or self::algorithm]")
    members += document.xpath("/*/definition/component[not(@variability='constant')]")
    assert members and all(json.loads(it.get("info"))["line"] > 0 for it in members)


def test_the_xml_is_valid_and_leads_to_the_source():
    document = flat(PLANT, "Plant.Examples.LevelControl", "Plant.Decay")
    assert_valid_with_origins(document)
    origins = [json.loads(it) for it in document.xpath("/*/definition[1]/equation/@info")]
    (balance,) = (
        it for it in origins if it["class"] == "Plant.Components.Tank" and it["line"] == 15
    )
    with open(balance["file"]) as file:
        line = file.readlines()[14]
    assert (
        line[balance["column"] - 1 : balance["end_column"] - 1]
        == "area*der(level) = inlet.q + outlet.q"
    )
    assert balance["instance"] == "tank"
    assert [it["line"] for it in origins[-1]["connects"]] == [14]


def test_the_xml_of_real_models_is_valid():
    if not (CORPUS / "msl-4.0.0").is_dir():
        pytest.skip("the corpus has no msl-4.0.0")
    models = [
        "Fluid.Examples.DrumBoiler.DrumBoiler",
        "Electrical.Digital.Examples.RAM",
        "Mechanics.MultiBody.Examples.Loops.Fourbar1",
    ]
    assert_valid_with_origins(flat(CORPUS / "msl-4.0.0", *(f"Modelica.{it}" for it in models)))
