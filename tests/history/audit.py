"""Checks that a merge holds the changes of both sides, with nothing of moxml's own code.

A file is read as a list of words: its tokens, with strings and comments cut at white space.
"""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
from modelica_tokens import _TOKEN, decode

PHRASE = 3
_HUNK = re.compile(rb"^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@", re.MULTILINE)

Phrase = tuple[str, ...]


def words(source: bytes) -> list[str]:
    pieces = (match[0].replace('"', ' " ') for match in _TOKEN.finditer(decode(source)))
    return " ".join(pieces).split()


def phrases(text: list[str]) -> list[Phrase]:
    return list(zip(*(text[start:] for start in range(PHRASE)), strict=False))


def hunks(old: list[str], new: list[str]) -> list[tuple[range, range]]:
    """The words of `old` that git's diff replaces, each with their replacement in `new`."""

    def span(start: bytes, length: bytes) -> range:
        count = int(length or 1)
        first = int(start) - (count > 0)
        return range(first, first + count)

    with tempfile.TemporaryDirectory() as folder:
        for name, text in (("old", old), ("new", new)):
            Path(folder, name).write_text("\n".join(text) + "\n", "utf-8")
        command = ["git", "diff", "--no-index", "--no-ext-diff", "--no-color", "-U0", "old", "new"]
        diff = subprocess.run(command, cwd=folder, capture_output=True, check=False).stdout
    return [(span(a, b), span(c, d)) for a, b, c, d in _HUNK.findall(diff)]


@dataclass
class Change:
    """What one side did to the base."""

    base: list[str]
    side: list[str]

    def __post_init__(self) -> None:
        self.hunks = hunks(self.base, self.side)
        self.added = Counter(self.side[at] for _, new in self.hunks for at in new)
        self.removed = Counter(self.base[at] for old, _ in self.hunks for at in old)
        self.vicinity = {
            at for old, _ in self.hunks for at in range(old.start - PHRASE, old.stop + PHRASE)
        }


def miscounted_words(ours: Change, theirs: Change, result: list[str]) -> list[str]:
    """Each word must occur as often as both changes make it, less what the two can share."""
    surplus = Counter(ours.side) + Counter(theirs.side)
    surplus.subtract(ours.base)
    surplus.subtract(result)
    added, removed = ours.added & theirs.added, ours.removed & theirs.removed
    return [word for word, count in surplus.items() if not -removed[word] <= count <= added[word]]


def lost_phrases(change: Change, other: Change, result: list[str]) -> list[Phrase]:
    """Each new run of words must be there, unless the other side changed something beside it."""
    known = {*phrases(change.base), *phrases(result)}
    return [
        phrase
        for old, new in change.hunks
        if other.vicinity.isdisjoint(range(old.start, old.stop + 1))
        for phrase in phrases(change.side[max(new.start - PHRASE + 1, 0) : new.stop + PHRASE - 1])
        if phrase not in known
    ]


def doubts(base: bytes, ours: bytes, theirs: bytes, result: bytes) -> list[str]:
    """What suggests that a change is missing from `result`, or that it has one of its own."""
    old, merged = words(base), words(result)
    first, second = Change(old, words(ours)), Change(old, words(theirs))
    lost = lost_phrases(first, second, merged) + lost_phrases(second, first, merged)
    miscounted = miscounted_words(first, second, merged)
    return [f"count of {word}" for word in miscounted] + [f"lost {' '.join(it)}" for it in lost]
