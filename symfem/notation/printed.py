"""A result as a book prints it: with its name, labels, unit and equation number around it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy as sp

from symfem.notation import labels
from symfem.notation.labels import Shape
from symfem.notation.lexer import Token, is_latex, lex, top_level
from symfem.notation.meaning import Meaning
from symfem.notation.parser import parse
from symfem.notation.second_reader import confirm
from symfem.notation.tree import Node, UnreadableError, holds, holds_grid
from symfem.notation.units import Unit, split_unit
from symfem.notation.words import resolve_words

_SCRIPTS = r"[_^] (?:\{[^}]*\}|\S+)|(?<=\w) \[ \w+ \]"
_SYSTEMS = ("aligned", "align", "equation", "gathered", "gather", "split", "displaymath")


@dataclass(frozen=True)
class Printed:
    """One value of a claim."""

    text: str
    tree: Node
    unit: Unit | None
    shape: Shape | None  # None for a scalar
    entry_units: tuple[Unit | None, ...] = ()  # if each entry has its own

    def fits(self, shape: Shape | None) -> bool:
        """Tell whether this has the given shape. A vector may stand or lie."""
        mine, wanted = self.shape or (1, 1), shape or (1, 1)
        return mine == wanted or (1 in wanted and mine == wanted[::-1])


def read_printed(
    text: str,
    symbols: Mapping[str, sp.Expr],
    shapes: Sequence[Shape | None],
    row_labels: Sequence[int] = (),
    second_opinion: bool = True,
) -> list[Printed]:
    """Return the values in a claim: one, or one for each side of `21/19 = 1.105`.

    Commas and spaces can separate entries or not, so the reading that has one of the expected
    `shapes` is taken. If none has, the plainest reading is returned for the caller to reject.
    """
    values = _best_reading(text, symbols, shapes, row_labels)
    for value in values if second_opinion and is_latex(text) else ():
        confirm(value.tree, text)
    return values


def _best_reading(
    text: str,
    symbols: Mapping[str, sp.Expr],
    shapes: Sequence[Shape | None],
    row_labels: Sequence[int],
) -> list[Printed]:
    errors: list[UnreadableError] = []
    misfit: list[Printed] = []
    for spaces, comma in ((False, False), (False, True), (True, False), (True, True)):
        if (comma and not set(text) & set(", ")) or (spaces and "\\begin" in text):
            continue
        try:
            values = [
                _value(side, text, symbols, shapes, row_labels, spaces)
                for side in _sides(lex(text, comma), text, symbols)
            ]
        except UnreadableError as error:
            errors.append(error)
            continue
        if all(any(map(value.fits, shapes)) for value in values):
            return values
        if not any(value.shape is None for value in values) and list(shapes) != [None]:
            misfit = max(misfit, values, key=lambda found: sum(sum(v.shape or ()) for v in found))
        elif not misfit and not errors and (values[0].shape is None or is_latex(text)):
            misfit = values
    if misfit and not any("could mark" in error.why for error in errors):
        return misfit
    fallback = UnreadableError("one value is expected here, not a list", text, (0, len(text)))
    raise max(errors, key=lambda e: ("could mark" in e.why, e.span[0]), default=fallback)


def trimmed(tokens: list[Token]) -> list[Token]:
    """Return a formula without its equation number, end punctuation and outer box."""
    for _ in range(20):
        before = len(tokens)
        while tokens and tokens[-1].is_sign("quad", ".", ",", ";", "\n", "\\\\", "&"):
            tokens = tokens[:-1]
        while tokens and tokens[0].is_sign("quad", "=>", "\n", "&"):
            tokens = tokens[1:]
        outside = [index for index, _ in top_level(tokens)]
        if len(outside) >= 4 and tokens[-1].is_sign(")") and tokens[outside[-3]].is_sign("quad"):
            tokens = tokens[: outside[-3]]
        elif outside == [0, 1, len(tokens) - 1] and tokens[0].text in ("boxed", "underline"):
            tokens = tokens[2:-1]
        elif outside == [0, len(tokens) - 1] and tokens[0].text in _SYSTEMS:
            tokens = tokens[1:-1]
        if len(tokens) == before:
            break
    return tokens


def _sides(tokens: list[Token], text: str, symbols: Mapping[str, sp.Expr]) -> list[list[Token]]:
    tokens = trimmed(tokens)
    cuts = [index for index, token in top_level(tokens) if token.is_sign("=", "~=")]
    sides = [tokens[start + 1 : end] for start, end in pairwise([-1, *cuts, len(tokens)])]
    if len(sides) > 1 and _is_name(sides[0], text, symbols):
        sides = sides[1:]
    return [trimmed(side) for side in sides]


def _is_name(tokens: list[Token], text: str, symbols: Mapping[str, sp.Expr]) -> bool:
    """Tell whether what stands before the first equals sign only names the quantity."""
    bare = re.sub(_SCRIPTS, "", " ".join(token.text for token in tokens))
    if re.search(r"(?<!\w)\d|[-+*/]|frac\b", bare):
        return False
    try:
        names = [t.text for t in resolve_words(list(tokens), text, symbols) if t.kind == "name"]
    except UnreadableError:
        return True
    return len(names) <= 1 or any(name not in symbols and name != "pi" for name in names)


def _without_entry_units(
    tokens: list[Token], text: str, symbols: Mapping[str, sp.Expr]
) -> tuple[list[Token], dict[int, Unit]]:
    """Take the unit off each entry of a matrix, and return those by where the entry ends."""
    kept: list[Token] = []
    units: dict[int, Unit] = {}
    start = 0
    for token in tokens:
        if token.kind == "end" or token.is_sign(";", ",", "&", "\\\\", "\n", "]", "\\}"):
            kept[start:], unit = split_unit(kept[start:], text, symbols)
            units |= {kept[-1].span[1]: unit} if unit else {}
            start = len(kept) + 1
        kept.append(token)
    return kept, units


def _entry_units(tree: Node, units: dict[int, Unit], text: str) -> tuple[Unit | None, ...]:
    if not units:
        return ()
    grids = labels.grids_in(tree)
    cells = [cell for grid in grids for row in grid.rows for cell in row if cell]
    each = tuple(units.get(cell.span[1]) for cell in cells)
    is_vector = len(grids) == 1 and len(cells) in (len(grids[0].rows), len(grids[0].rows[0]))
    bare = [cell for cell, unit in zip(cells, each, strict=True) if not unit]
    is_plain = all(getattr(c, "value", 1) == 0 or holds(c, "radians", "degrees") for c in bare)
    if not (is_vector and is_plain and len(cells) - len(bare) == len(units)):
        why = "give one unit after the matrix, or one for each entry of a vector"
        raise UnreadableError(why, text, tree.span)
    return each


def _value(
    tokens: list[Token],
    text: str,
    symbols: Mapping[str, sp.Expr],
    shapes: Sequence[Shape | None],
    row_labels: Sequence[int],
    spaces: bool,
) -> Printed:
    tokens, unit = split_unit(tokens, text, symbols)
    tokens, units = (tokens, {}) if unit else _without_entry_units(tokens, text, symbols)
    tree = parse(resolve_words(tokens, text, symbols), text, spaces)
    tree = labels.without_outer_labels(tree, symbols)
    if holds_grid(tree) and len(grids := labels.grids_in(tree)) == 1:
        wanted = [way for shape in shapes if shape for way in (shape, shape[::-1])]
        for shape in wanted:
            ways = labels.without_inner_labels(grids[0], shape, symbols, row_labels)
            if len(ways) > 1 and grids[0] not in ways:
                raise UnreadableError("either side could hold the labels", text, grids[0].span)
            if ways:
                tree = labels.with_grid(tree, grids[0] if grids[0] in ways else ways[0])
                break
    value: Any = Meaning(text, symbols)(tree)
    return Printed(
        text, tree, unit, value.shape if value.is_Matrix else None, _entry_units(tree, units, text)
    )
