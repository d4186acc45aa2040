import pickle
from fractions import Fraction

import moxml
import pytest

HYBRID = "fixtures/hybrid"


def test_numbers_are_exact():
    result = moxml.verify(HYBRID, "Tank", "level < 11.25", ranges=["level/8", "-level"])
    assert not result and result.is_complete
    assert result.ranges["level/8"] == moxml.Range(Fraction(1, 8), Fraction(3, 2), True, True)
    last = result.counterexample.trace[-1]
    assert (last.time, last.values) == (
        Fraction(41, 4),
        {"level": Fraction(45, 4), "filling": True},
    )
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_free_parameter_gives_a_condition():
    result = moxml.verify(HYBRID, "Railroad.Crossing", free="controller.alpha")
    assert result.fails_if == "controller.alpha > 59/4"
    assert result.counterexample.parameters["controller.alpha"] > Fraction(59, 4)
    assert result.counterexample.trace[1].events[0][0].name == "Railroad.mo"


def test_unsaved_edits_are_seen():
    library = moxml.load(HYBRID)
    assert moxml.verify(library, library["Tank"], "level > 0")
    library["Tank"].hook("lag").bind(2.5)
    assert moxml.verify(library, "Tank", "level > 0").status == "violated"
    assert "wait1 <= 5/2" in moxml.to_hytech(library, "Tank")
    assert moxml.to_hytech(library, "Tank", dot=True).startswith("digraph")


def test_what_has_no_answer():
    assert moxml.verify(HYBRID, "Tank", "level > 0", bound=2).status == "unknown"
    assert moxml.verify("fixtures/Plant", "Plant.Decay", "x > 0").findings[0].rule == "varying-rate"
    with pytest.raises(moxml.SourceError, match="not piecewise constant"):
        moxml.to_hytech("fixtures/Plant", "Plant.Decay")
    with pytest.raises(moxml.UnknownNameError):
        moxml.verify(HYBRID, "Tnk", "true")
    with pytest.raises(moxml.Error, match="levl"):
        moxml.verify(HYBRID, "Tank", "levl > 0")
