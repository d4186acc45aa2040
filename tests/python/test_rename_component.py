"""xslt/rename-component.xslt

In the sources below, `@` stands for a name that must change from `old` to `new`.
"""

import shutil
import sys
from pathlib import Path

import pytest
from lxml import etree
from support import (
    EVERY_ELEMENT,
    PLANT,
    XSLT,
    Terminated,
    compiled_by_libxslt,
    libxslt,
    moxml,
    run,
    to_mo,
    to_xml,
)

SHEET = "rename-component.xslt"
NAMES = {"class": "M", "old": "old", "new": "new"}


def renamed(xslt, source: str, names: dict = NAMES) -> str:
    return to_mo(etree.fromstring(xslt(SHEET, to_xml(source), names).encode()))


def check(xslt, source: str, names: dict = NAMES):
    assert renamed(xslt, source.replace("@", "old"), names) == source.replace("@", "new")


BODIES = {
    "equations": "equation der(@) = -@ + @.x[@]; connect(@.p, a); when @ then reinit(@, 0); end when;",
    "algorithms": "algorithm @ := 1; (@, a) := f(@); while @ loop end while;",
    "declarations": "Real[@] a[@](start=@) = @ if @ annotation (Dialog(enable=@));",
    "external call": 'external "C" @ = old(@, size(@, 1));',
    "later parts": "Real a = b.old + b[@].old[@] + (@).old;",
    "modifiers": "extends B(old=@, a(old=1), old.x=2, w[@]=3); R r(old=1, redeclare Real old=@);",
    "break": "extends B(break old, break connect(old, a));",
    "named arguments": "Real a = f(old=@, g=function h(old=@));",
    "global reference": "Real a = .old + .old.x[@];",
    "function of that name": "Real a = old(@) + @.f(1);",
    "text": 'String s = "old" "old"; // old\n /* old */',
    "loop": "equation for old in 1:@ loop a[old] = old; end for; for i in @ loop @ = i; end for;",
    "loop with several indices": "algorithm for i in @, old in @, j in old loop a := old; end for;",
    "reduction": "Real a = sum(old for old in 1:@, j in @) + sum(@ for i in @);",
    "array constructor": "Real a = {old for i in old, old in @, j in @};",
    "nested class": "model N Real a = @; model O Real b = @; end O; end N; type T = Real[@](min=@);",
    "nested component": "model N Real old = old; model O Real b = old; end O; end N;",
    "nested class of that name": "model N package old end old; Real a = old.x; end N;",
    "nested imports": """model N import A.old; Real a = old; end N;
        model O import old = A.b; Real a = old; end O;
        model P import A.{b, old}; Real a = old; end P;
        model Q import old.bold; Real a = @; end Q;""",
    "nested heir": "model N extends B(old=1); Real a = old; end N;",
    "encapsulated class": "encapsulated model N Real a = old; end N;",
    "constraint": "replaceable model N Real old; end N constrainedby B(k=@);",
    "new name out of the way": "model N Real new = new; end N; R r(new=a.new);",
}


@pytest.mark.parametrize("kind", BODIES)
def test_renames_the_component_and_nothing_else(xslt, kind):
    check(xslt, f"model M\n  parameter Real z,  @ = 1; // kept\n  {BODIES[kind]}\nend M;\n")


def test_renames_a_function_that_is_an_input(xslt):
    check(xslt, "function M input F @; algorithm y := @(1) + g(function @(k=1)); end M;")


def test_leaves_other_classes_alone(xslt):
    source = """package P constant Real old = 1;
        model M Real @; Real a = @ + P.old; end M;
        model N Real old; M m(old=old); end N;
        model NM Real old; end NM; end P;"""
    check(xslt, source)


@pytest.mark.parametrize(
    ("name", "in_p", "in_q"),
    [
        ("M", "@", "@"),
        ("P.M", "@", "old"),
        ("Sub.P.Q.M", "old", "@"),
        ("Lib.Sub.P.M", "@", "old"),
        ("ub.P.M", "old", "old"),
        ("Lib.M", "old", "old"),
    ],
)
def test_class_is_a_trailing_part_of_the_full_name(xslt, name, in_p, in_q):
    source = f"""within Lib.Sub; package P model M Real {in_p}; end M;
        package Q model M Real {in_q}; end M; end Q; end P;"""
    check(xslt, source, NAMES | {"class": name})


def test_quoted_names(xslt):
    names = {"class": "'a b'", "old": "'x\"'", "new": "'y z'"}
    source = "model 'a b' Real {0} = {0}; end 'a b';"
    assert renamed(xslt, source.format(names["old"]), names) == source.format(names["new"])


@pytest.mark.parametrize("path", [EVERY_ELEMENT, PLANT], ids=["program", "bundle"])
def test_a_document_without_the_class_is_unchanged(xslt, path):
    tree = to_xml(path, "--positions", *["--bundle"] * path.is_dir())
    result = etree.fromstring(xslt(SHEET, tree, NAMES | {"class": "Absent"}).encode())
    assert etree.tostring(result, method="c14n") == etree.tostring(tree, method="c14n")


def test_a_class_without_the_component_is_unchanged_and_warns():
    check(libxslt, "model M extends B; Real a = old; end M;")
    assert "`M` declares no component `old`" in str(compiled_by_libxslt(SHEET).error_log)


def test_a_long_class(xslt):
    check(xslt, "model M\n  Real @;\nequation\n" + "  a = @;\n" * 20_000 + "end M;\n")


def stops(xslt, body: str, names: dict, message: str, capfd):
    with pytest.raises(Terminated) as stop:
        xslt(SHEET, to_xml(f"model M Real old; {body} end M;"), names)
    # Saxon prints the message, and libxslt puts it in the error.
    assert message in str(stop.value) + capfd.readouterr().err


@pytest.mark.parametrize("missing", NAMES)
def test_a_missing_parameter_stops_it(xslt, missing, capfd):
    names = {name: value for name, value in NAMES.items() if name != missing}
    stops(xslt, "", names, f"missing: `{missing}`", capfd)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("Real new;", "`new` is already declared in `M`"),
        ("model new end new;", "`new` is already declared in `M`"),
        ("import A.new;", "`new` is already declared in `M`"),
        ("Real a = new;", "`new` already means something else in `M`"),
        ("Real a = sum(old for new in 1:2);", "`new` would be hidden"),
        ("model N Real new = old; end N;", "`new` would be hidden"),
    ],
)
def test_a_clash_stops_it(xslt, body, message, capfd):
    stops(xslt, body, NAMES, message, capfd)


def program(*parameters: str) -> list:
    script = Path(__file__).with_name("run_stylesheet.py")
    return ["--", sys.executable, script, XSLT / SHEET, *parameters]


def test_transform_gives_a_minimal_diff():
    diff = moxml("transform", PLANT, *program("class=Plant.Decay", "old=x", "new=amount")).decode()
    changes = [line for line in diff.splitlines() if line.startswith(("-", "+"))]
    assert changes[0].endswith("Decay.mo")
    assert changes[2:] == [
        "-  Real x(start=1, fixed=true); // falls towards zero",
        "+  Real amount(start=1, fixed=true); // falls towards zero",
        "-  der(x) = -k*x;",
        "+  der(amount) = -k*amount;",
    ]


def test_transform_writes_nothing_after_a_clash(tmp_path):
    path = shutil.copy(PLANT / "Decay.mo", tmp_path)
    done = run("transform", path, "--write", *program("class=Decay", "old=x", "new=k"))
    assert done.returncode != 0
    assert "`k` is already declared in `Plant.Decay`" in done.stderr.decode()
    assert Path(path).read_bytes() == (PLANT / "Decay.mo").read_bytes()
