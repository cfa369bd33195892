"""A problem from a file of any kind that Symfem reads."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from symfem import limits
from symfem.errors import at
from symfem.formats.files import read_text
from symfem.formats.problem_file import P, read_problem


def load_problem(path: Path, kind: Callable[..., P]) -> P:
    """Return the problem in a file."""
    with at(str(path)):
        text = read_text(path, limits.PROBLEM_FILE_BYTES)
        problem = read_problem(text.content, kind, path.parent)
    problem._origin = str(path)
    if text.guessed:
        problem._warnings.append(f"the file is not UTF-8; its text was read as {text.guessed}")
    return problem
