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
from symfem.formats.gmsh import read_gmsh
from symfem.model.blocks import Array, as_floats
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
        raw, node_ids = _read(path)
        top = max((block.dim for block in raw.cells), default=0)
        kinds = _PLANE if top > 1 else {"line": member}
        main = {number: block for number, block in enumerate(raw.cells) if block.dim == top}
        if other := [b.type for b in main.values() if b.type not in kinds] or ["no"] * (not main):
            raise InputError(f"it has {other[0]} cells; Symfem takes {', '.join(_PLANE)} and line")
        used = np.unique(np.concatenate([block.data.ravel() for block in main.values()]))
        used = used[np.argsort(node_ids[used])]
        points = raw.points[used]
        if points.shape[1] == 3 and (points[:, 2] == points[0, 2]).all():
            points = points[:, :2]
        elif points.shape[1] == 3 and top > 1:
            raise InputError("plane elements must lie in a plane of constant z")
    numbered, firsts = _element_ids([block.data for block in main.values()])
    ids = dict(zip(main, numbered, strict=True))
    cells = [
        (kinds[block.type], own[is_first], node_ids[block.data[is_first]])
        for block, own, is_first in zip(main.values(), numbered, firsts, strict=True)
        if is_first.any()
    ]
    parts = {name: Part(node_ids[np.asarray(rows, int)]) for name, rows in raw.point_sets.items()}
    parts |= {name: _part(raw, node_ids, rows, ids) for name, rows in raw.cell_sets.items()}
    return Mesh(node_ids[used], points, cells, parts)


def _read(path: Path) -> tuple[Any, Array]:
    """Return meshio's mesh, and the id of each of its points."""
    with _as_input_error("read"):
        if path.suffix.lower() == ".msh":
            raw, node_ids = read_gmsh(path)
        else:
            raw = meshio.read(path)
            node_ids = np.arange(1, len(raw.points) + 1)
    if any(((block.data < 0) | (block.data >= len(node_ids))).any() for block in raw.cells):
        raise InputError("a cell names a node that the file does not have")
    ordered = np.sort(node_ids)
    if len(twice := ordered[1:][np.diff(ordered) == 0]):
        raise InputError(f"node {twice[0]} is given twice")
    return raw, node_ids


def _element_ids(blocks: list[Array]) -> tuple[list[Array], list[Array]]:
    """Return each cell's id from 1, and whether this is where it is first listed.

    Gmsh 2 lists a cell once for each of its groups.
    """
    starts = np.cumsum([0, *map(len, blocks)])
    nodes = np.full((starts[-1], max(block.shape[1] for block in blocks)), -1)
    for start, block in zip(starts, blocks, strict=False):
        nodes[start : start + len(block), : block.shape[1]] = np.sort(block, axis=1)
    order = np.lexsort(nodes.T)
    differs = np.append(True, np.diff(nodes[order], axis=0).any(axis=1))
    first = np.empty(len(nodes), dtype=int)
    first[order] = order[differs][np.cumsum(differs) - 1]
    is_first = first == np.arange(len(nodes))
    return np.split(np.cumsum(is_first)[first], starts[1:-1]), np.split(is_first, starts[1:-1])


def _part(raw: Any, node_ids: Array, rows: list[Any], ids: dict[int, Array]) -> Part:
    # An Abaqus set has no rows for the blocks that come after it.
    blocks = [
        (n, node_ids[block.data[own]], block.dim)
        for n, (block, own) in enumerate(zip(raw.cells, rows, strict=False))
        if own is not None and len(own)
    ]
    sides = [nodes[:, :2] for n, nodes, dimension in blocks if dimension == 1 and n not in ids]
    elements = [ids[n][rows[n]] for n, _, _ in blocks if n in ids]
    nodes = np.unique(
        np.concatenate([nodes.ravel() for _, nodes, _ in blocks] or [np.zeros(0, int)])
    )
    return Part(
        nodes,
        np.unique(np.sort(np.concatenate(sides), axis=1), axis=0) if sides else None,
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
