"""Finds the files that both parents of a merge commit changed."""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    """One file of one merge. The versions are the names of blobs."""

    commit: str
    path: str
    base: str
    ours: str
    theirs: str
    committed: str | None


def git(repository: Path, *arguments: str, stdin: bytes = b"") -> bytes:
    # A partial clone would otherwise go to the network for each blob that it lacks.
    environment = {**os.environ, "GIT_NO_LAZY_FETCH": "1"}
    command = ["git", "-C", str(repository), *arguments]
    return subprocess.run(
        command, input=stdin, capture_output=True, check=False, env=environment
    ).stdout


def modified(repository: Path, old: str, new: str) -> dict[str, tuple[str, str]]:
    """The old and the new blob of each Modelica file that was changed in place."""
    listing = git(repository, "diff-tree", "-r", "-z", "--diff-filter=M", old, new)
    fields = listing.decode(errors="replace").split("\0")
    return {
        path: (change.split()[2], change.split()[3])
        for change, path in zip(fields[::2], fields[1::2], strict=False)
        if path.endswith(".mo")
    }


def cases(repository: Path) -> Iterator[Case]:
    """Each distinct triple of base, ours and theirs in which all three differ."""
    seen = set()
    merges = git(repository, "rev-list", "--all", "--parents", "--merges", "--max-parents=2")
    for commit, first, second in map(str.split, merges.decode().splitlines()):
        bases = git(repository, "merge-base", "--all", first, second).decode().split()
        # With several bases, git merges against one that it makes up and does not store.
        if len(bases) != 1 or bases[0] in (first, second):
            continue
        ours, theirs = (modified(repository, bases[0], side) for side in (first, second))
        for path in sorted(ours.keys() & theirs.keys()):
            triple = (*ours[path], theirs[path][1])
            if len(set(triple)) == 3 and triple not in seen:
                seen.add(triple)
                found = git(repository, "rev-parse", "--verify", "--quiet", f"{commit}:{path}")
                yield Case(commit, path, *triple, found.decode().strip() or None)


def blobs(repository: Path, names: list[str]) -> list[bytes | None]:
    """The contents of blobs, and None for those that the repository lacks."""
    output = git(repository, "cat-file", "--batch", stdin="\n".join(names).encode())
    found: list[bytes | None] = []
    for _ in names:
        header, _, output = output.partition(b"\n")
        if b" blob " in header:
            size = int(header.split()[2])
            found.append(output[:size])
            output = output[size + 1 :]
        else:
            found.append(None)
    return found
