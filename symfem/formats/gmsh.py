"""Gmsh files. meshio reads the cells, but drops the nodes' numbers and misses parts of groups."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from symfem.errors import InputError
from symfem.formats.files import text_of
from symfem.model.blocks import Array

Tag = tuple[int, int]  # a dimension, and a number within it
_GROUP = re.compile(r'^[ \t]*(\d)[ \t]+(\d+)[ \t]+"?(.*?)"?[ \t]*$', re.MULTILINE)
_HEADER = re.compile(rb"\$MeshFormat\s+(\S+) +([01]) +([48])")


def read_gmsh(path: Path) -> tuple[Any, Array]:
    """Return meshio's mesh with the physical groups as its cell sets, and each point's number."""
    file = _File(path)
    raw = file.through_meshio()
    entities = file.groups_of_entities()
    raw.cell_sets = {}
    for name, groups in file.named_groups().items():
        if file.has_entities:
            members = {entity for entity, own in entities.items() if own & groups}
            raw.cell_sets[name] = _cells_tagged(raw, "gmsh:geometrical", members)
        else:
            raw.cell_sets[name] = _cells_tagged(raw, "gmsh:physical", groups)
    return raw, file.node_numbers(len(raw.points))


def _cells_tagged(raw: Any, kind: str, tags: set[Tag]) -> list[Array]:
    """Return the rows of each block that carry one of the tags."""
    return [
        np.flatnonzero(np.isin(own, [tag for dimension, tag in tags if dimension == block.dim]))
        for block, own in zip(raw.cells, raw.cell_data[kind], strict=True)
    ]


class _File:
    def __init__(self, path: Path) -> None:
        self.data = path.read_bytes()
        header = _HEADER.search(self.data)
        self.is_binary = bool(header and header[2] == b"1")
        if not self.is_binary:
            self.data = text_of(self.data).content.strip().encode() + b"\n"
            header = _HEADER.search(self.data)
        if header is None:
            raise InputError("it has no $MeshFormat line; save it in Gmsh's format 4.1 or 2.2")
        self.has_entities, self.size = header[1] == b"4.1", f"u{int(header[3])}"
        if not (self.has_entities or header[1].startswith(b"2")):
            raise InputError("save it in Gmsh's format 4.1 or 2.2")
        if self.section("PartitionedEntities"):
            raise InputError("it is partitioned; save it whole")

    def section(self, name: str) -> bytes:
        """Return what stands between `$name` and `$Endname`."""
        start = re.search(rb"\n\$%b[ \t]*\n" % name.encode(), self.data)
        if start is None:
            return b""
        if (end := self.data.find(f"$End{name}".encode(), start.end())) < 0:
            raise InputError(f"it ends before $End{name}")
        return self.data[start.end() : end]

    def through_meshio(self) -> Any:
        # meshio fails on an entity that is in no group, so it is not shown the entities.
        data = self.data.replace(b"\n$Entities", b"\n$Skipped", 1)
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, "mesh.msh")
            copy.write_bytes(data.replace(b"$EndEntities", b"$EndSkipped", 1))
            return meshio.gmsh.read(copy)

    def named_groups(self) -> dict[str, set[Tag]]:
        """Return the groups of each name. A curve and a point may share one."""
        groups: dict[str, set[Tag]] = {}
        text = self.section("PhysicalNames").decode(errors="replace")
        for dimension, tag, name in _GROUP.findall(text):
            groups.setdefault(name, set()).add((int(dimension), int(tag)))
        return groups

    def groups_of_entities(self) -> dict[Tag, set[Tag]]:
        """Return the groups that each point, curve and surface is in."""
        if not self.has_entities or not (section := self.section("Entities")):
            return {}
        numbers, found = _Numbers(section, self.is_binary), {}
        for dimension, count in enumerate(numbers.take(self.size, 4)):
            for _ in range(count):
                (tag,) = numbers.take("i4", 1)
                numbers.take("f8", 6 if dimension else 3)
                groups = numbers.take("i4", *numbers.take(self.size, 1))
                # A group that takes a curve in reverse has a minus sign here.
                found[dimension, int(tag)] = {(dimension, abs(int(group))) for group in groups}
                if dimension:
                    numbers.take("i4", *numbers.take(self.size, 1))
        return found

    def node_numbers(self, count: int) -> Array:
        """Return the nodes' own numbers, in the order of the file."""
        if self.is_binary and not self.has_entities:
            return np.arange(1, count + 1)  # meshio refuses any others
        numbers = _Numbers(self.section("Nodes"), self.is_binary)
        if not self.has_entities:
            return numbers.take("f8", 1 + 4 * count)[1::4].astype(np.int64)
        blocks = []
        for _ in range(numbers.take(self.size, 4)[0]):
            numbers.take("i4", 3)
            blocks.append(numbers.take(self.size, *numbers.take(self.size, 1)))
            numbers.take("f8", 3 * len(blocks[-1]))
        return np.concatenate(blocks).astype(np.int64)


class _Numbers:
    """The numbers of a section, taken in turn from text or from bytes."""

    def __init__(self, section: bytes, is_binary: bool) -> None:
        self.is_binary = is_binary
        self.rest = np.frombuffer(section, "u1") if is_binary else np.fromstring(section, sep=" ")

    def take(self, kind: str, count: int) -> Array:
        length = int(count) * (np.dtype(kind).itemsize if self.is_binary else 1)
        if length > len(self.rest):
            raise InputError("a section is shorter than its counts say")
        taken, self.rest = self.rest[:length], self.rest[length:]
        return taken.view(kind) if self.is_binary else taken.astype(kind)
