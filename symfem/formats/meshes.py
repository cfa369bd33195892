"""Meshes in and results out, through meshio."""

from __future__ import annotations

import contextlib
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from symfem.analysis.fields import element_fields, nodal_fields
from symfem.analysis.results import FloatResults
from symfem.elements import family_named
from symfem.errors import InputError, at
from symfem.formats.files import replacing
from symfem.model.blocks import as_floats
from symfem.model.mesh import Mesh, Part

_PLANE = {"triangle": "t3", "triangle6": "t6", "triangle10": "t10", "quad": "q4"}
_CELLS = {kind: cell for cell, kind in _PLANE.items()}


@contextlib.contextmanager
def _as_input_error(action: str) -> Iterator[None]:
    """meshio prints its complaints, may call sys.exit, and lets any error of a parser through."""
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            yield
    except OSError as error:
        raise InputError(f"cannot be {action}: {error.strerror or error}") from None
    except (Exception, SystemExit) as error:
        reason = "" if isinstance(error, SystemExit) else str(error)[:200]
        raise InputError(
            f"cannot be {action} as a mesh ({reason or 'damaged, or of another kind'})"
        ) from None


def read_mesh(path: Path, member: str = "bar") -> Mesh:
    """Return the mesh in a file. One with no plane cells has members of the type `member`."""
    with at(str(path)):
        with _as_input_error("read"):
            raw = meshio.gmsh.read(path) if path.suffix.lower() == ".msh" else meshio.read(path)
        top = max((block.dim for block in raw.cells), default=0)
        kinds = _PLANE if top > 1 else {"line": member}
        main = [(number, block) for number, block in enumerate(raw.cells) if block.dim == top]
        if other := [block.type for _, block in main if block.type not in kinds] or ["no"] * (
            not main
        ):
            raise InputError(f"it has {other[0]} cells; Symfem takes {', '.join(_PLANE)} and line")
        used = np.unique(np.concatenate([block.data.ravel() for _, block in main]))
        points = raw.points[used]
        if points.shape[1] == 3 and (points[:, 2] == points[0, 2]).all():
            points = points[:, :2]
        elif points.shape[1] == 3 and top > 1:
            raise InputError("plane elements must lie in a plane of constant z")
    starts = np.cumsum([1] + [len(block.data) for _, block in main])
    ids = {number: np.arange(*starts[place : place + 2]) for place, (number, _) in enumerate(main)}
    cells = [(kinds[block.type], ids[number], block.data + 1) for number, block in main]
    parts = {name: _part(raw, rows, ids) for name, rows in _named_cells(raw)}
    parts |= {
        name: Part(np.asarray(nodes) + 1)
        for name, nodes in raw.point_sets.items()
        if name not in parts
    }
    return Mesh(used + 1, points, cells, parts)


def _named_cells(raw: Any) -> Iterator[tuple[str, list[Any]]]:
    """Yield each group's rows in each block. Gmsh 4 has sets, and Gmsh 2 only tags."""
    for name, rows in raw.cell_sets.items():
        if not name.startswith("gmsh:"):
            yield name, [np.array([] if row is None else row, dtype=int) for row in rows]
    for name, (tag, dimension) in (
        raw.field_data.items() if "gmsh:physical" in raw.cell_data else ()
    ):
        if name not in raw.cell_sets:
            pairs = zip(raw.cell_data["gmsh:physical"], raw.cells, strict=True)
            yield name, [np.flatnonzero((tags == tag) & (b.dim == dimension)) for tags, b in pairs]


def _part(raw: Any, rows: list[Any], ids: dict[int, Any]) -> Part:
    blocks = [
        (n, block.data[own] + 1, block.dim)
        for n, (block, own) in enumerate(zip(raw.cells, rows, strict=True))
        if len(own)
    ]
    sides = [nodes[:, :2] for n, nodes, dimension in blocks if dimension == 1 and n not in ids]
    elements = [ids[n][rows[n]] for n, _, _ in blocks if n in ids]
    nodes = np.unique(
        np.concatenate([nodes.ravel() for _, nodes, _ in blocks] or [np.zeros(0, int)])
    )
    return Part(
        nodes,
        np.concatenate(sides) if sides else None,
        np.concatenate(elements) if elements else None,
    )


def write_results(results: FloatResults, path: Path, *inputs: Path) -> None:
    """Write the mesh with its displacements, reactions and element results."""
    model = results.model
    cells = [_cells(group.family.name, group.nodes) for group in model.groups]
    fields = element_fields(results)
    by_group = {name: [values[g.elements] for g in model.groups] for name, values in fields.items()}
    _write(
        path,
        (*inputs, *results.problem._other_files),
        model.coordinates,
        cells,
        point_data=nodal_fields(results),
        cell_data=by_group,
    )


def write_mesh(mesh: Mesh, path: Path, form: str | None, *inputs: Path) -> None:
    """Write a mesh in the format that `form`, or else the file's ending, names."""
    cells = [_cells(kind, nodes - 1) for kind, _, nodes in mesh.cells]
    data = {} if mesh.materials is None else {"material": [mesh.materials.astype(np.int32)]}
    if data and path.suffix.lower() == ".msh":
        data = dict.fromkeys(("gmsh:physical", "gmsh:geometrical"), data["material"])
    _write(path, inputs, as_floats(mesh.coordinates), cells, form, cell_data=data)


def _cells(kind: str, nodes: Any) -> tuple[str, Any]:
    sides = family_named(kind).sides
    if kind in _CELLS or not sides:
        return _CELLS.get(kind, "line"), nodes
    return "polygon", nodes[:, [node for side in sides for node in side[:-1]]]


def _write(
    path: Path,
    inputs: tuple[Path, ...],
    places: Any,
    cells: list[Any],
    form: str | None = None,
    **data: Any,
) -> None:
    points = np.zeros((len(places), 3))
    points[:, : places.shape[1]] = places
    if path.suffix.lower() in (".vtu", ".vtk"):
        cells = [
            ("VTK_LAGRANGE_TRIANGLE" if kind == "triangle10" else kind, rows)
            for kind, rows in cells
        ]
    options = {"file_format": "gmsh22", "binary": False} if path.suffix.lower() == ".msh" else {}
    options = {"file_format": form} if form else options
    if path.suffix.lower() in (".xdmf", ".xmf", ".node", ".ele") or form in ("xdmf", "tetgen"):
        raise InputError(
            f"{path}: this format is a pair of files, which cannot be replaced as one; use .vtu"
        )
    with replacing(path, *inputs) as scratch, at(str(path)), _as_input_error("written"):
        meshio.write(scratch, meshio.Mesh(points, cells, **data), **options)
