"""Each rule has an example in docs/rules.md, which gives the finding shown and no other."""

import json
import re
from pathlib import Path

import pytest
from support import ROOT, moxml, run

PAGE = (ROOT / "docs/rules.md").read_text(encoding="utf-8")
ENTRIES = re.findall(r"^### ([a-z-]+)\n.*?^```(\w+)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
ROWS = re.findall(r"^\| `([a-z-]+)` \| `(.+?)` \| (.+) \|$", PAGE, re.MULTILINE)

FILE = re.compile(r"// (\S+)")
FINDING = re.compile(r"  (?://|<!--) (error|warning): (.*?)(?: -->)?$")
DEFAULT_FILE = {"modelica": "M.mo", "xml": "M.mo.xml"}


@pytest.fixture(autouse=True)
def empty_folder_and_search_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MODELICAPATH", raising=False)
    for home in ("HOME", "APPDATA"):
        monkeypatch.setenv(home, str(tmp_path))


def by_rule(examples):
    return [pytest.param(*example, id=example[0]) for example in examples]


def write_example(language, example):
    """Returns the findings that its comments give, and what to check."""
    files, shown, name = {}, [], DEFAULT_FILE[language]
    for line in example.splitlines():
        if start := FILE.fullmatch(line):
            name = start[1]
            continue
        files.setdefault(name, []).append(FINDING.sub("", line))
        if finding := FINDING.search(line):
            shown.append((name, len(files[name]), *finding.groups()))
    for name, lines in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text("\n".join(lines), encoding="utf-8")
    return shown, name if len(files) == 1 else "."


def check(path, stdin=""):
    return json.loads(run("check", path, "--format", "json", stdin=stdin.encode()).stdout)


@pytest.mark.parametrize(
    ("rule", "language", "example"), by_rule(entry for entry in ENTRIES if entry[1] != "console")
)
def test_an_example_gives_the_finding_in_its_comment(rule, language, example):
    shown, path = write_example(language, example)
    findings = check(path)["findings"]
    assert [finding["rule"] for finding in findings] == [rule]
    assert [(it["file"], it["line"], it["severity"], it["message"]) for it in findings] == shown


@pytest.mark.parametrize(("rule", "body", "message"), by_rule(ROWS))
def test_a_row_gives_its_warning(rule, body, message):
    findings = check("-", f"model M {body} end M;")["findings"]
    found = [(it["rule"], it["severity"], it["message"]) for it in findings]
    assert found == [(rule, "warning", message)]


@pytest.mark.parametrize(
    ("rule", "session"), by_rule((rule, text) for rule, kind, text in ENTRIES if kind == "console")
)
def test_a_session_shows_its_rule(rule, session):
    """test_docs.py runs it, and compares the output."""
    assert re.findall(r"(?:error|warning)\[(.*?)\]", session) == [rule]


def test_the_page_has_every_rule_once():
    log = json.loads(moxml("check", "-", "--format", "sarif", stdin=b"model M end M;"))
    rules = [rule["id"] for rule in log["runs"][0]["tool"]["driver"]["rules"]]
    assert sorted(example[0] for example in ENTRIES + ROWS) == sorted(rules)


def test_the_page_has_every_reason_for_not_knowing():
    section = PAGE.partition("## What cannot be known")[2]
    reasons = check("-", "model M end M;")["references"]["unknown"]
    assert re.findall(r"^\| `(\w+)` \|", section, re.MULTILINE) == list(reasons)
