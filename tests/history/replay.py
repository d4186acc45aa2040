"""Replays the merges in git histories with `git merge-file` and with `$MOXML merge`.

The figures go to standard output, and each clean merge that the audit doubts to standard error.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from audit import doubts
from cases import Case, blobs, cases

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
from modelica_tokens import tokens

FIGURES = {
    "files": "Files that both sides changed",
    "absent": "  left out, since a blob is absent",
    "git": "Clean with git",
    "git as committed": "  equal to the committed result",
    "moxml": "Clean with moxml",
    "moxml as committed": "  equal to the committed result",
    "doubted": "  where the audit has doubts",
    "git conflict": "Conflicts of git",
    "resolved": "  clean with moxml",
    "resolved as committed": "    equal to the committed result",
    "only git": "Clean with git, but not with moxml",
}


def same_tokens(result: bytes, committed: bytes | None) -> bool:
    def spelt(source: bytes) -> list[str]:
        return tokens(source.replace(b"\r\n", b"\n"))

    try:
        return committed is not None and (result == committed or spelt(result) == spelt(committed))
    except ValueError:
        return False


def merge_both_ways(base: bytes, ours: bytes, theirs: bytes) -> tuple[bytes | None, bytes | None]:
    """The results of git and of moxml, or None for a conflict."""
    with tempfile.TemporaryDirectory() as folder:
        b, o, t, out = (Path(folder, f"{name}.mo") for name in ("base", "ours", "theirs", "out"))
        for path, source in ((b, base), (o, ours), (t, theirs)):
            path.write_bytes(source)
        git = subprocess.run(["git", "merge-file", "-p", o, b, t], capture_output=True, check=False)
        program = os.environ.get("MOXML", "moxml")
        moxml = subprocess.run(
            [program, "merge", b, o, t, "-o", out], capture_output=True, check=False
        )
        if moxml.returncode not in (0, 1):
            raise RuntimeError(moxml.stderr.decode(errors="replace"))
        return (
            git.stdout if git.returncode == 0 else None,
            out.read_bytes() if moxml.returncode == 0 else None,
        )


def replay(repository: Path, case: Case) -> list[str]:
    """The figures that this case counts towards."""
    names = [case.base, case.ours, case.theirs, case.committed or "0" * 40]
    base, ours, theirs, committed = blobs(repository, names)
    if base is None or ours is None or theirs is None:
        return ["files", "absent"]
    git, moxml = merge_both_ways(base, ours, theirs)
    found = doubts(base, ours, theirs, moxml) if moxml is not None else []
    if found:
        like_git = " (git has the same tokens)" if moxml and same_tokens(moxml, git) else ""
        print(f"{case.commit[:10]} {case.path}{like_git}: {'; '.join(found[:4])}", file=sys.stderr)
    as_committed = moxml is not None and same_tokens(moxml, committed)
    counts = {
        "files": True,
        "git": git is not None,
        "git as committed": git is not None and same_tokens(git, committed),
        "moxml": moxml is not None,
        "moxml as committed": as_committed,
        "doubted": bool(found),
        "git conflict": git is None,
        "resolved": git is None and moxml is not None,
        "resolved as committed": git is None and as_committed,
        "only git": git is not None and moxml is None,
    }
    return [figure for figure, counted in counts.items() if counted]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", nargs="+", type=Path, metavar="GIT_DIR")
    parser.add_argument("--sample", type=int, metavar="N", help="replay N files of each history")
    parser.add_argument("--seed", type=int, default=0, help="chooses the sample")
    arguments = parser.parse_args()

    for repository in arguments.repositories:
        chosen = list(cases(repository))
        if not chosen:
            parser.error(f"{repository} has no merge in which both sides changed a Modelica file")
        if arguments.sample is not None and arguments.sample < len(chosen):
            chosen = random.Random(arguments.seed).sample(chosen, arguments.sample)
        totals = Counter(figure for case in chosen for figure in replay(repository, case))
        print(repository)
        for figure, label in FIGURES.items():
            print(f"  {label:<40}{totals[figure]:>6}")


if __name__ == "__main__":
    main()
