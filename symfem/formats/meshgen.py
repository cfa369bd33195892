"""MESHGEN's input, and the deck that it writes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from symfem.errors import InputError, at
from symfem.formats.rows import Cursor, Line
from symfem.mesh.blocks import Board, Place
from symfem.model.blocks import as_floats
from symfem.model.mesh import Mesh
from symfem.notation.values import read_value

_MOST_SPANS = 1000


def meshgen_start(lines: list[Line]) -> int | None:
    """Return the place of the line that gives the nodes per element, or None for other files."""
    rows = [
        (i, line)
        for i, line in enumerate(lines[:10])
        if i and line.values and not line.rest.isalpha()
    ]
    pairs = zip(rows, rows[1:], strict=False)
    return next(
        (i for (i, a), (j, b) in pairs if (len(a.values), len(b.values)) == (1, 3) and j > i + 1),
        None,
    )


def read_meshgen(lines: list[Line]) -> tuple[str, Board]:
    """Return the title and the blocks."""
    start = meshgen_start(lines) or 0
    cursor = Cursor(lines, start)
    nodes = cursor.row("the number of nodes per element", 1).whole(0, "the nodes per element", 3, 4)
    cursor.skip_captions(2)
    sizes = cursor.row("the spans NS and NW and the merged pairs NSJ", 3)
    ns, nw = (sizes.whole(i, name, 1, _MOST_SPANS) for i, name in enumerate(("NS", "NW")))
    board = Board(_spans(cursor, ns, "S", 2), _spans(cursor, nw, "W", 1), {})
    board.element, corners = "t3" if nodes == 3 else "q4", (ns + 1) * (nw + 1)
    for number, line in _closed_list(cursor, "block", "material", 2, ns * nw):
        board.materials[number] = line.whole(1, "the material", 0)
    board.corners = _places(cursor, "corner", corners)
    board.s_midpoints = _places(cursor, "S-side", ns * (nw + 1))
    board.w_midpoints = _places(cursor, "W-side", (ns + 1) * nw)
    cursor.skip_captions(2)
    for pair in range(1, sizes.whole(2, "NSJ", 0, 4 * corners) + 1):
        line = cursor.row(f"merged pair {pair} (number, two corners of each side)", 5)
        board.merges.append(tuple(line.whole(i, "a corner", 1, corners) for i in range(1, 5)))
    cursor.finish()
    return (lines[start - 2].text if start > 1 else ""), board


def _spans(cursor: Cursor, count: int, direction: str, captions: int) -> list[int]:
    cursor.skip_captions(captions)
    divisions: dict[int, int] = {}
    for number in range(1, count + 1):
        line = cursor.row(f"{direction}-span {number} of {count} (number, divisions)", 2)
        if (span := line.whole(0, "the span number", 1, count)) in divisions:
            raise InputError(f"{line.place}: span {span} was already given")
        divisions[span] = line.whole(1, "the number of divisions")
    return [divisions[span] for span in sorted(divisions)]


def _closed_list(
    cursor: Cursor, what: str, columns: str, width: int, most: int
) -> Iterator[tuple[int, Line]]:
    cursor.skip_captions(2)
    expected = f"a {what} (number, {columns}), or the 0 that closes the list,"
    while not ((line := cursor.peek()) and line.values and float(line.values[0]) == 0):
        line = cursor.row(expected, width)
        yield line.whole(0, f"the {what} number", 1, most), line
    cursor.row(expected, 1, width)


def _places(cursor: Cursor, what: str, most: int) -> dict[int, Place]:
    places = {}
    for number, line in _closed_list(cursor, what, "x, y", 3, most):
        with at(line.place):
            places[number] = read_value(line.values[1]), read_value(line.values[2])
    return places


def mesh_deck(title: str, mesh: Mesh) -> str:
    """Return a deck with nodes and elements only, in six digits, as MESHGEN writes it."""
    if len({kind for kind, _, _ in mesh.cells}) > 1:
        raise InputError("a deck holds one type of element, and this mesh has several")
    rows = np.searchsorted(mesh.node_ids, np.concatenate([nodes for _, _, nodes in mesh.cells])) + 1
    rows = rows[np.argsort(np.concatenate([ids for _, ids, _ in mesh.cells]))]
    materials = np.ones(len(rows), dtype=int) if mesh.materials is None else mesh.materials
    places, count = as_floats(mesh.coordinates), rows.shape[1]
    size = places.shape[1]
    return "".join(
        [
            "Mesh written by Symfem, in the form of MESHGEN's "
            f"output\n{' '.join(title.split()) or 'Mesh'}\n",
            f"NN NE NM NDIM NEN NDN\n{len(places)} {len(rows)} {materials.max()} {size} "
            f"{count} {size}\n",
            f"ND NL NMPC\n0 0 0\nNode# {' '.join('XYZ'[:size])}\n",
            numbered_rows("%d" + " %.5e" * size, places + 0.0),
            f"Elem# {' '.join(f'N{n}' for n in range(1, count + 1))} Mat#\n",
            numbered_rows("%d" + " %d" * (count + 1), np.column_stack([rows, materials])),
        ]
    )


def numbered_rows(form: str, table: Any) -> str:
    """Return a line for each row, with its number from 1 in front."""
    numbered = np.column_stack([np.arange(1, len(table) + 1), table])
    parts = np.array_split(numbered, 1 + len(table) // 50_000)
    return "".join((form + "\n") * len(part) % tuple(part.ravel().tolist()) for part in parts)
