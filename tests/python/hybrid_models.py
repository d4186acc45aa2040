"""Seeded hybrid models, as Modelica and as data, and an event-driven simulation in fractions."""

import operator
import random
from dataclasses import dataclass, field
from fractions import Fraction

OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
STATES, FLAGS = ["x", "y"], ["a", "b", "c"]


@dataclass(frozen=True)
class Relation:
    """`sum(factor*name) op limit`, where the limit is a number or the parameter `p`."""

    terms: tuple
    op: str
    limit: object
    lag: int = 0

    def __str__(self):
        left = "0" + "".join(f" + ({factor})*{name}" for name, factor in self.terms)
        return f"{f'delay({left}, {self.lag})' if self.lag else left} {self.op} {self.limit}"

    def excess(self, values):
        limit = values.get(self.limit, self.limit)
        return sum(factor * values[name] for name, factor in self.terms) - limit


@dataclass
class Branch:
    """A `when` or `elsewhen`. Its cause is a relation, an earlier flag, or the ticks."""

    cause: object
    guard: str | None
    value: str
    reinit: int | None


@dataclass
class Model:
    rates: dict
    starts: dict
    whens: dict
    period: int
    relations: list = field(default_factory=list)

    def __str__(self):
        declare = lambda kind, name: (
            f"{kind} {name}(start={str(self.starts[name]).lower()}, fixed=true);"
        )
        lines = ["model M parameter Real p(min=0, max=6) = 3;"]
        lines += [declare("Real", it) for it in [*STATES, "stamp"]]
        lines += [*(declare("Boolean", it) for it in FLAGS), "equation"]
        for name, (flag, on, off) in self.rates.items():
            lines.append(f"der({name}) = if {flag} then {on} else {off};")
        lines.append("when change(a) then stamp = time; end when;")
        for (flag, branches), state in zip(self.whens.items(), [*STATES, None], strict=False):
            for number, it in enumerate(branches):
                cause = f"sample(1, {self.period})" if it.cause == "tick" else it.cause
                lines.append(
                    f"{'elsewhen' if number else 'when'} {cause}"
                    f"{f' and pre({it.guard})' if it.guard else ''} then {flag} = {it.value};"
                    f"{'' if it.reinit is None else f' reinit({state}, {it.reinit});'}"
                )
            lines.append("end when;")
        return "\n".join(lines).replace("*stamp", "*pre(stamp)") + "\nend M;\n"


def random_model(seed):
    """Each of the first flags keeps a state between two limits, and the rest is noise."""
    rng, relations = random.Random(seed), []

    def relation(terms, ops, limits):
        lag = rng.choice([1, 2]) if rng.random() < 0.15 and len(terms) == 1 else 0
        limit = "p" if rng.random() < 0.15 else rng.choice(limits)
        relations.append(Relation(terms, rng.choice(ops), limit, lag))
        return relations[-1]

    def noise(index):
        shapes = [(("x", 1), ("y", -1)), (("y", 2),), (("time", 1),), (("time", 1), ("stamp", -1))]
        cause = rng.choice(["tick", *FLAGS[:index], None, None, None])
        cause = cause or relation(rng.choice(shapes), list(OPERATORS), range(1, 6))
        value = rng.choice([f"not pre({FLAGS[index]})", *(f"pre({it})" for it in FLAGS)])
        reinit = rng.choice([None, None, 2, 4]) if index < len(STATES) else None
        return Branch(cause, rng.choice([None, None, *FLAGS]), value, reinit)

    whens = {
        flag: [noise(n) for _ in range(rng.randint(n // 2, 2))] for n, flag in enumerate(FLAGS)
    }
    for flag, state in zip(FLAGS, STATES, strict=False):
        for ops, limits, value in [([">", ">="], [4, 6], "false"), (["<", "<="], [0, 2], "true")]:
            branch = Branch(relation(((state, 1),), ops, limits), None, value, None)
            whens[flag].insert(rng.randint(0, len(whens[flag])), branch)
    rates = {
        it: (on, rng.choice([1, 1, 2]), rng.choice([-1, -2, -1, 0]))
        for it, on in zip(STATES, FLAGS, strict=False)
    }
    starts = {it: rng.randint(2, 4) for it in STATES} | {it: rng.random() < 0.5 for it in FLAGS}
    return Model(rates, starts | {"stamp": 0}, whens, rng.choice([2, 3]), relations)


class Chatter(Exception):
    pass


class Simulation:
    """`states` has every evaluation at an event, and the middle between two events."""

    def __init__(self, model, p):
        self.model, self.states, self.settled = model, [], []
        self.now = {"p": Fraction(p), "time": Fraction(0)} | model.starts
        # The side to which a relation has crossed while its sides are still equal.
        self.crossed = {}
        self.outputs = {it: self.holds(it) for it in model.relations if it.lag}
        self.inputs, self.history, self.next_tick = dict(self.outputs), [], 1
        self.conditions = self.evaluate_conditions(self.now, tick=False)
        self.has_overlap = False
        self.states.append(dict(self.now))

    def holds(self, it):
        return OPERATORS[it.op](it.excess(self.now) or self.crossed.get(it, 0), 0)

    def rate(self, name):
        flag, on, off = self.model.rates.get(name, (None, 0, int(name == "time")))
        return on if self.now.get(flag) else off

    def slope(self, it):
        return sum(factor * self.rate(name) for name, factor in it.terms)

    def condition(self, branch, new, tick):
        it = branch.cause
        if isinstance(it, Relation):
            cause = self.outputs[it] if it.lag else self.holds(it)
        else:
            cause = tick if it == "tick" else new[it]
        return cause and (not branch.guard or self.now[branch.guard])

    def evaluate_conditions(self, new, tick):
        whens = self.model.whens.items()
        return {flag: [self.condition(it, new, tick) for it in all] for flag, all in whens}

    def iterate(self, tick):
        new, jumps, before = dict(self.now), {}, dict(self.conditions)
        for (flag, branches), state in zip(self.model.whens.items(), [*STATES, None], strict=False):
            self.conditions[flag] = [self.condition(it, new, tick) for it in branches]
            edges = zip(branches, before[flag], self.conditions[flag], strict=False)
            for fired in [it for it, old, now in edges if now and not old][:1]:
                scope = {"pre": lambda it: it, "true": True, "false": False} | self.now
                new[flag] = eval(fired.value, scope)
                jumps |= {} if fired.reinit is None else {state: fired.reinit}
        if new["a"] != self.now["a"]:
            new["stamp"] = new["time"]
        self.states.append(dict(new))
        new |= jumps
        changed = {name for name in new if new[name] != self.now[name] or name in jumps}
        return new, changed, bool(changed) or before != self.conditions

    def delay(self, is_late):
        """Notes the changes of the inputs, and says whether there are any."""
        changes = [it for it in self.inputs if self.holds(it) != self.inputs[it]]
        for it in changes:
            time = self.now["time"]
            self.has_overlap |= any(
                own == it and time < at < time + it.lag for at, own, *_ in self.history
            )
            self.inputs[it] = self.holds(it)
            self.history.append((time + it.lag, it, self.inputs[it], is_late))
        return bool(changes)

    def deliver(self, is_late):
        due = [entry for entry in self.history if entry[0] == self.now["time"]]
        firsts = {entry[1]: entry for entry in reversed(due)}.values()
        for entry in (ready := [it for it in firsts if is_late or not it[3]]):
            self.history.remove(entry)
            self.outputs[entry[1]] = entry[2]
        return bool(ready)

    def event(self):
        tick, is_late = self.now["time"] == self.next_tick, False
        self.next_tick += self.model.period * tick
        for _ in range(100):
            delivered = self.deliver(is_late)
            new, changed, goes_on = self.iterate(tick)
            goes_on, tick = self.delay(is_late) or goes_on or delivered or tick, False
            self.now = new
            self.crossed = {
                it: side for it, side in self.crossed.items() if not changed & set(dict(it.terms))
            }
            if goes_on:
                continue
            leaving = [
                it for it in self.model.relations if not it.excess(self.now) and self.slope(it)
            ]
            crossings = {
                it: self.slope(it)
                for it in leaving
                if self.crossed.get(it, 0) * self.slope(it) <= 0
            }
            if not crossings and all(it[0] != self.now["time"] for it in self.history):
                return self.settled.append(dict(self.now))
            self.crossed, is_late = self.crossed | crossings, True
        raise Chatter

    def later(self, duration):
        return self.now | {it: self.now[it] + duration * self.rate(it) for it in [*STATES, "time"]}

    def run(self, until):
        if not self.settled:
            self.event()
        while (time := self.now["time"]) < until:
            zeros = (
                -it.excess(self.now) / Fraction(self.slope(it))
                for it in self.model.relations
                if self.slope(it)
            )
            times = [until, self.next_tick, *(it[0] for it in self.history)]
            duration = min(it for it in [*zeros, *(it - time for it in times)] if it > 0)
            self.states.append(self.later(Fraction(duration) / 2))
            self.crossed = {it: side for it, side in self.crossed.items() if not self.slope(it)}
            self.now = self.later(duration)
            self.event()
        return self
