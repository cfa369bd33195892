"""Floating-point results for all nodes or all elements at once."""

from __future__ import annotations

from typing import Any

import numpy as np

from symfem.analysis.nodal_fit import PREFIX, fitted_field, fitted_words
from symfem.analysis.quantities import scalar_steps
from symfem.analysis.results import FloatResults
from symfem.errors import InputError
from symfem.model.model import Array
from symfem.model.parts import DOFS, REACTIONS, choose


def field(results: FloatResults, word: str) -> Array:
    """Return a quantity for each node or each element, in the order of their ids."""
    model = results.model
    system: Any = results.system
    steps = dict.fromkeys(name for group in model.groups for name in scalar_steps(group))
    fits = [PREFIX + name for name in fitted_words(model)]
    word = choose(word, [*DOFS, *REACTIONS, *steps, *fits], "quantity")
    if word in fits:
        return fitted_field(word.removeprefix(PREFIX), system)
    if word in steps:
        return system.element_results(word)
    dofs = model.dof_table[:, DOFS.index(REACTIONS.get(word, word))]
    if (dofs < 0).all():
        raise InputError(f"no node of this model has {word}")
    values = np.asarray(system.solution[0])
    if word in REACTIONS:
        values = np.zeros(model.size)
        held = np.intersect1d(model.supported, dofs).tolist()
        values[held] = [system.restraint_force(dof) for dof in held]
    return np.where(dofs >= 0, values[dofs], np.nan)


def nodal_fields(results: FloatResults) -> dict[str, Array]:
    """Return the vectors that a viewer shows at the nodes."""
    present = (results.model.dof_table >= 0).any(axis=0)

    def vector(words: Any) -> Array:
        zero = np.zeros(len(results.model.node_ids))
        return np.stack(
            [
                np.nan_to_num(field(results, w)) if has else zero
                for w, has in zip(words, present[:3], strict=False)
            ],
            axis=1,
        )

    fields = {"displacement": vector(DOFS), "reaction": vector(REACTIONS)}
    fields |= {word: field(results, word) for word in ("rot", "Mz") if present[3]}
    return fields | _ids("node", results.model.node_ids)


def element_fields(results: FloatResults) -> dict[str, Array]:
    """Return every scalar result of the elements."""
    words = dict.fromkeys(name for group in results.model.groups for name in scalar_steps(group))
    return {word: field(results, word) for word in words} | _ids(
        "element", results.model.element_ids
    )


def _ids(name: str, ids: Any) -> dict[str, Array]:
    return {name: ids.array()} if ids.numbered else {}
