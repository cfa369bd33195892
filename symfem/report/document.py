"""The document tree. A `str` is always plain text; only `Math` holds LaTeX, which is our own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from symfem.report.figures.drawing import Drawing


@dataclass(frozen=True)
class Math:
    """Maths inside a line of text."""

    latex: str


@dataclass(frozen=True)
class Strong:
    """Text that must catch the eye."""

    text: str


Inline = str | Math | Strong
Text = Sequence[Inline]


@dataclass(frozen=True)
class Matrix:
    """Cells of LaTeX, with the degrees of freedom of its rows and columns."""

    cells: Sequence[Sequence[str]]
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()


Piece = str | Matrix  # of a displayed formula; here a str is LaTeX


@dataclass(frozen=True)
class Heading:
    """The title of a section, or with level 2 of a part of one."""

    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    """Running text."""

    text: Text


@dataclass(frozen=True)
class Equation:
    """A numbered formula, already broken into lines that fit. Lines start after `left`."""

    left: str
    lines: Sequence[Sequence[Piece]]


@dataclass(frozen=True)
class Table:
    """Rows under a header; it may run over several pages."""

    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]


@dataclass(frozen=True)
class Figure:
    """A numbered drawing."""

    drawing: Drawing
    caption: Text


Block = Heading | Paragraph | Equation | Table | Figure


@dataclass
class Document:
    """A title and a run of blocks."""

    title: str
    subtitle: str = ""
    blocks: list[Block] = field(default_factory=list)


def prose(template: str, *inserts: Any) -> list[Inline]:
    """Return our own sentence, with `$maths$` in it, and each `%s` replaced by plain text."""
    waiting = iter(inserts)
    pieces: list[Inline] = []
    for part in filter(None, re.split(r"(\$[^$]+\$|%s)", template)):
        if part == "%s":
            insert = next(waiting)
            pieces.append(insert if isinstance(insert, Math | Strong) else str(insert))
        else:
            pieces.append(Math(part[1:-1]) if part[0] == "$" else part)
    return pieces


def say(template: str, *inserts: Any) -> Paragraph:
    """Return a paragraph, as `prose` makes it."""
    return Paragraph(prose(template, *inserts))
