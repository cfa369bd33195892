"""The message for a structure that can move without straining."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from symfem.errors import MechanismError, listing
from symfem.model.model import Array, Model
from symfem.model.parts import DOFS

_STILL = 1e-7
_MOST_NODES = 2000
_MOST_KINDS = 6


def mechanism_error(model: Model, motions: Array, count: int | None) -> MechanismError:
    """Name the nodes that move, and how, from two random motions of the mechanism."""
    motions = motions / np.abs(motions).max(axis=1, keepdims=True)
    moving = np.abs(motions).max(axis=0) > _STILL
    nodes = np.unique(model.dof_places[0][moving])
    by_way = defaultdict(list)
    for node in nodes[:_MOST_NODES]:
        dofs = model.dof_table[node]
        columns = [column for column, dof in enumerate(dofs) if dof >= 0 and moving[dof]]
        way = "in " + listing(DOFS[column] for column in columns)
        along = motions[:, [dofs[column] for column in columns if DOFS[column] != "rot"]]
        if along.shape[1] > 1 and np.linalg.matrix_rank(along, tol=_STILL) == 1:
            direction = along[0] / np.linalg.norm(along[0]) * np.sign(along[0, 0])
            way += f", along ({', '.join(f'{part:.3g}' for part in direction)})"
        by_way[way].append(model.node_ids[node])
    ways = list(by_way.items())[:_MOST_KINDS]
    parts = [f"node{'s' * (len(ids) > 1)} {listing(ids)} can move {way}" for way, ids in ways]
    if others := len(nodes) - sum(len(ids) for _, ids in ways):
        parts.append(f"so can {others} more")
    several = f" in {count} independent ways" if count and count > 1 else ""
    advice = "Add supports or members." if model.supported else "It has no supports."
    return MechanismError(f"the structure is a mechanism{several}: {'; '.join(parts)}. {advice}")
