"""Runs the input of HyTech, for automata that have one run for each value of their parameter."""

import itertools
import re
from fractions import Fraction

RELATION = re.compile(r" (<=|>=|<|>|=) ")


def value(text, values):
    total = Fraction(0)
    for sign, term in re.findall(r"(^-?| [-+] )((?:(?! [-+] ).)+)", text.strip()):
        product = Fraction(-1 if "-" in sign else 1)
        for word in term.split():
            product *= Fraction(word) if word[0].isdigit() else values[word]
        total += product
    return total


def atoms(text):
    return [RELATION.split(it) for it in text.split(" & ") if it != "True"]


def holds(text, values):
    signs = {"<=": "<=", ">=": "=>", "<": "<", ">": ">", "=": "="}
    excess = lambda left, right: value(left, values) - value(right, values)
    sign = lambda it: "<" if it < 0 else ">" if it else "="
    return all(sign(excess(left, right)) in signs[op] for left, op, right in atoms(text))


class Network:
    def __init__(self, text, parameters):
        kinds = re.findall(r"^  (.*) : (analog|clock|discrete|parameter);", text, re.MULTILINE)
        self.kinds = {name: kind for names, kind in kinds for name in names.split(", ")}
        self.labels, self.locations = {}, {}
        for name, labels, body in re.findall(
            r"(?s)automaton (\w+)\n  synclabs: (.*?);(.*?)\nend\n", text
        ):
            self.labels[name] = labels.split(", ")
            for location, invariant, rates, edges in re.findall(
                r"loc (\w+): while (.*) wait \{(.*)\}((?:\n    when .*)*)", body
            ):
                edges = re.findall(
                    r"when (.*?)(?: sync (\w+))?(?: do \{(.*)\})? goto (\w+);", edges
                )
                self.locations[name, location] = (
                    invariant,
                    dict(re.findall(r"d(\w+) = ([^,]+)", rates)),
                    edges,
                )
        self.avoid = self.region("avoid", text)
        (start,) = [
            it for it in (self.start(*it, parameters) for it in self.region("init_reg", text)) if it
        ]
        self.places, self.values = start

    def region(self, name, text):
        pieces = re.search(rf"(?s)\n{name} := (.*?);", text)[1].split("\n  | ")
        split = lambda piece: (
            dict(re.findall(r"loc\[(\w+)\] = (\w+)", piece)),
            " & ".join(it for it in piece.split(" & ") if not it.startswith("loc[")) or "True",
        )
        return [split(it.strip("()")) for it in pieces if it != "False"]

    def start(self, places, constraints, parameters):
        # What has no start value must not matter.
        values = {name: Fraction(977) for name in self.kinds} | parameters
        for left, op, right in atoms(constraints):
            name, *others = left.split(" + ")
            if op == "=" and name in values and name not in parameters:
                values[name] = value(right, values) - sum(value(it, values) for it in others)
        return holds(constraints, values) and (places, values)

    def is_avoided(self):
        return any(
            it.items() <= self.places.items() and holds(rest, self.values)
            for it, rest in self.avoid
        )

    def later(self, duration):
        rates = {name: int(kind == "clock") for name, kind in self.kinds.items()}
        for place in self.places.items():
            rates |= self.locations[place][1]
        return {
            name: it + duration * Fraction(rates.get(name, 0)) for name, it in self.values.items()
        }

    def time_left(self, most):
        then = self.later(1)
        for place in self.places.items():
            assert holds(self.locations[place][0], self.values)
            for left, _, right in atoms(self.locations[place][0]):
                now, soon = (value(left, it) - value(right, it) for it in (self.values, then))
                most = min(most, now / (now - soon))
        return most

    def successors(self):
        enabled = {
            name: [it for it in self.locations[name, place][2] if holds(it[0], self.values)]
            for name, place in self.places.items()
        }
        steps = [[(name, it)] for name, edges in enabled.items() for it in edges if not it[1]]
        for label in {it[1] for edges in enabled.values() for it in edges if it[1]}:
            sharing = [name for name in enabled if label in self.labels[name]]
            steps += itertools.product(
                *([(name, it) for it in enabled[name] if it[1] == label] for name in sharing)
            )
        for step in steps:
            resets = [pair for _, it in step for pair in re.findall(r"(\w+)' = ([^,]+)", it[2])]
            values = self.values | {name: value(it, self.values) for name, it in resets}
            yield self.places | {name: it[3] for name, it in step}, values

    def advance(self, duration):
        """Takes every edge on the way, of which there must be one at each boundary and none elsewhere."""
        while duration:
            step = self.time_left(duration + 1)
            assert step > 0
            for share in (min(step, duration) / 2,) * 2:
                assert not list(self.successors())
                self.values = self.later(share)
            if step <= duration:
                first, *others = self.successors()
                assert all(it == first for it in others)
                self.places, self.values = first
            duration -= min(step, duration)
