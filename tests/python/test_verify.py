"""`verify` and `to-hytech` against a simulation that shares no code with them."""

import json
import os
import random
import re
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import pytest
from hybrid_models import FLAGS, OPERATORS, STATES, Chatter, Relation, Simulation, random_model
from hytech import Network
from support import ROOT, run

SEEDS = range(int(os.environ.get("MOXML_CASES", "120")))
VALUES = [Fraction(it, 2) for it in range(13)]
HORIZON = 40


@pytest.fixture
def ask(tmp_path):
    def ask(command, model, *options):
        (tmp_path / "M.mo").write_text(str(model))
        return run(command, tmp_path / "M.mo", "--model", "M", *options)

    return ask


def answer(ask, model, *options):
    done = ask("verify", model, "--format", "json", "--bound", "300", *options)
    result = json.loads(done.stdout)
    assert done.returncode == {"holds": 0, "violated": 1, "unknown": 3}[result["status"]]
    return result


def simulated(model, p, until=HORIZON):
    try:
        return Simulation(model, p).run(until)
    except Chatter:
        return None


def random_property(seed):
    """Its limit is one that no relation of the model has, so it never meets a crossing."""
    rng = random.Random(seed)
    relation = Relation(
        (("x", 1), ("y", rng.choice([1, 2, -2]))), rng.choice(["<", "<="]), rng.randint(5, 19)
    )
    flag = rng.choice(FLAGS)
    return (
        f"{relation} or {flag}",
        lambda it: OPERATORS[relation.op](relation.excess(it), 0) or it[flag],
    )


def is_met(condition, p):
    exact = re.sub(r"\d+", r"Fraction(\g<0>)", condition or "False")
    return eval(exact, {"Fraction": Fraction, "true": True, "p": p})


def test_a_simulation_stays_in_the_ranges_and_reaches_their_ends(ask):
    directions = [(1, 0), (0, 1), (1, 1), (1, -1), (2, -3)]
    options = [
        word
        for x, y in directions
        for word in ("--range", f"({x})*x + ({y})*y + (if c then 7 else 0)")
    ]
    outcomes = Counter()
    for seed in SEEDS:
        result = answer(ask, model := random_model(seed), *options)
        rules = {it["rule"] for it in result["findings"]}
        outcomes.update(rules or ["complete"])
        if "bound" in rules:
            continue
        run = simulated(model, 3, 4 * result["regions"] + HORIZON)
        if not result["complete"]:
            assert not run or run.has_overlap, seed
            continue
        for (x, y), range in zip(directions, result["ranges"], strict=False):
            values = [x * it["x"] + y * it["y"] + 7 * it["c"] for it in run.states]
            for end, sign in [(range["min"], -1), (range["max"], 1)]:
                if end:
                    gap = sign * Fraction(end["exact"]) - max(sign * it for it in values)
                    assert gap == 0 if end["attained"] else gap > 0, seed
    assert outcomes["complete"] > len(SEEDS) / 2, outcomes


def test_each_counterexample_replays_and_the_condition_is_that_of_the_simulations(ask):
    statuses = Counter()
    for seed in SEEDS:
        (text, is_safe), model = random_property(seed), random_model(seed)
        result = answer(ask, model, "--always", text, "--free", "p")
        statuses[result["status"]] += 1
        if example := result["counterexample"]:
            p = Fraction(example["parameters"]["p"])
            assert is_met(result["fails_if"], p), seed
            run = Simulation(model, p)
            for step in example["trace"]:
                values = {
                    name: it if isinstance(it, bool) else Fraction(it)
                    for name, it in step["values"].items()
                }
                values["time"] = Fraction(step["time"])
                try:
                    run.run(values["time"])
                except Chatter:
                    assert step is example["trace"][-1], seed
                assert any(values.items() <= it.items() for it in run.states), seed
            assert not is_safe(values), seed
        for p in VALUES:
            if not is_met(result["fails_if"], p) and not is_met(result["unknown_if"], p):
                assert all(map(is_safe, simulated(model, p).states)), (seed, p)
    assert min(statuses["holds"], statuses["violated"]) > len(SEEDS) / 10, statuses


def test_the_condition_agrees_with_each_single_value(ask):
    for seed in SEEDS[::4]:
        text, model = random_property(seed)[0], random_model(seed)
        result = answer(ask, model, "--always", text, "--free", "p")
        for p in [it for it in VALUES[::3] if not is_met(result["unknown_if"], it)]:
            single = answer(
                ask, str(model).replace("max=6) = 3", f"max=6) = {p}"), "--always", text
            )
            assert (single["status"] == "violated") == is_met(result["fails_if"], p), (seed, p)


def test_the_automata_for_hytech_run_as_the_model_does(ask):
    translated = 0
    for seed in SEEDS:
        (text, is_safe), model, is_free = random_property(seed), random_model(seed), seed % 2
        options = ["--always", text, *["--free", "p"] * is_free]
        if not answer(ask, model, *options, "--range", "x")["complete"]:
            continue
        done = ask("to-hytech", model, *options)
        assert done.returncode == 0, seed
        translated += 1
        for p in VALUES[::4] if is_free else [3]:
            network, run = (
                Network(done.stdout.decode(), {"p": Fraction(p)}),
                simulated(model, p, 20),
            )
            for before, after in pairwise(run.settled):
                network.advance(after["time"] - before["time"])
                assert [network.values[it] for it in STATES] == [after[it] for it in STATES], seed
                assert network.is_avoided() or is_safe(after), seed
                assert not network.is_avoided() or not all(map(is_safe, run.states)), seed
    assert translated > len(SEEDS) / 3


@pytest.mark.parametrize("alpha", ["0", "1", "59/4", "591/40", "25", "195/7", "40"])
def test_the_components_of_the_crossing_run_together(alpha):
    options = ["--model", "Railroad.Crossing", "--free", "controller.alpha"]
    text = run("to-hytech", ROOT / "fixtures/hybrid", *options).stdout.decode()
    network = Network(text, {"controller_alpha": Fraction(alpha)})
    assert list(network.labels) == ["train", "controller", "gate"]
    network.advance(Fraction(1000, 45) + Fraction(990, 40))
    assert network.is_avoided() == (Fraction(alpha) > Fraction(59, 4))
    network.advance(Fraction(100))
    assert network.values["gate_angle"] == 90
