"""Supports, constraints and nodal loads, in terms of the numbered unknowns."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import sympy as sp

from symfem.errors import InputError, SymfemError, at, shortened
from symfem.model.blocks import as_exact, as_floats, repeated
from symfem.model.model import Model, Restraint
from symfem.model.parts import DOFS, LOADS, SPRINGS, Constraint, EdgeLoad, Id, Support
from symfem.model.problem import Statement
from symfem.model.symbols import Symbols

_MOST_SINGLE_LOADS = 2000


class Holds:
    """Takes the values first, since the assumptions need them before anything is numbered."""

    def __init__(self, problem: Statement, symbols: Symbols) -> None:
        self._take = take = symbols.take
        self._problem = problem
        self.penalty = None
        if problem._penalty is not None:
            self.penalty = take(problem._penalty, positive=True)
            symbols.require(sp.Gt(self.penalty, 0, evaluate=False), "penalty must be positive")
        for node, support in problem._supports.items():
            with at(f"support at node {node}"):
                for value in [*support.prescribed.values(), *_roller(support)]:
                    take(value)
                for key, value in support.springs.items():
                    stiffness = sp.Gt(take(value, positive=True), 0, evaluate=False)
                    symbols.require(stiffness, f"{key} must be positive")
        for number, constraint in enumerate(problem._constraints, 1):
            with at(f"constraint {number}"):
                for value in [*constraint.terms.values(), constraint.constant]:
                    take(value)
        self.edge_loads = []
        for number, load in enumerate(problem._edge_loads, 1):
            with at(f"edge load {number}"):
                values = {name: take(value) for name, value in load.values.items()}
                self.edge_loads.append(EdgeLoad(load.nodes, values))
        for node, loads in problem._loads.items():
            for value in loads.values():
                if not value.is_Rational:
                    with at(f"load at node {node}"):
                        take(value)

        for _, _, value in problem._load_blocks:
            if isinstance(value, sp.Expr):
                take(value)

    def add_load_arrays(self, model: Model) -> None:
        """Add the loads that came as arrays. A large floating-point model keeps them so."""
        for ids, key, given in self._problem._load_blocks:
            values = repeated(self._take(given), len(ids)) if isinstance(given, sp.Expr) else given
            nodes = model.node_ids.find(ids)
            dofs = np.where(nodes < 0, -1, model.dof_table[nodes, DOFS.index(LOADS[key])])
            for node in ids[dofs < 0][:1].tolist():
                with at(f"load at node {node}"):
                    model.dof(node, LOADS[key], key)
            if (
                model.coordinates.dtype != object
                and not model.unvalued
                and len(ids) > _MOST_SINGLE_LOADS
            ):
                before = 0 if model.load_array is None else model.load_array
                model.load_array = before + np.bincount(dofs, as_floats(values), model.size)
            else:
                for dof, value in zip(dofs.tolist(), as_exact(values), strict=True):
                    model.loads[dof] = model.loads.get(dof, 0) + value

    def restraints(self, model: Model) -> list[Restraint]:
        """Return the supports in the order of their unknowns, and then the constraints."""
        restraints: list[Restraint] = []
        for node, support in self._problem._supports.items():
            with at(f"support at node {node}"):
                restraints += self._of_support(node, support, model)
        restraints.sort(key=lambda restraint: (len(restraint.terms), min(restraint.terms)))
        for number, constraint in enumerate(self._problem._constraints, 1):
            label = f"constraint {number} ({shortened(constraint.text)})"
            with at(label):
                restraints.append(self._of_constraint(constraint, label, model))
        return restraints

    def springs(self, model: Model) -> dict[int, sp.Expr]:
        """Return the stiffness of each spring to the ground."""
        springs = {}
        for node, support in self._problem._supports.items():
            with at(f"support at node {node}"):
                for key, value in support.springs.items():
                    springs[model.dof(node, SPRINGS[key], key)] = self._take(value)
        return springs

    def nodal_loads(self, model: Model) -> dict[int, sp.Expr]:
        """Return the load on each unknown that has one."""
        loads = {}
        for node, components in self._problem._loads.items():
            try:
                model.node_ids.index(node)
                for key, value in components.items():
                    if value != 0:
                        loads[model.dof(node, LOADS[key], key)] = self._take(value)
            except SymfemError as error:
                error.places.insert(0, f"load at node {node}")
                raise
        return loads

    def _of_support(self, node: Id, support: Support, model: Model) -> Iterator[Restraint]:
        label = f"the support at node {node}"
        row = model.dof_table[model.node_ids.index(node)]
        present = [name for name, dof in zip(DOFS, row, strict=True) if dof >= 0]
        only_hinges = row[DOFS.index("rot")] < 0 and any(
            dict(group.variant.options).get("hinges") for group in model.groups
        )
        for name, value in support.displacements(present).items():
            if name == "rot" and value == 0 and only_hinges:
                continue
            yield Restraint({model.dof(node, name): sp.S.One}, self._take(value), label)
        if support.roller is not None:
            if model.dimension != 2:
                raise InputError("an inclined roller needs a plane model; use [[constraints]]")
            sine, cosine = map(self._take, _roller(support))
            terms = {model.dof(node, "uy"): -cosine, model.dof(node, "ux"): sine}
            yield Restraint(terms, sp.S.Zero, label)

    def _of_constraint(self, constraint: Constraint, label: str, model: Model) -> Restraint:
        terms: dict[int, sp.Expr] = {}
        for (name, index), coefficient in constraint.terms.items():
            dof = model.numbered_dof(index) if name == "Q" else model.dof(index, name)
            terms[dof] = terms.get(dof, 0) + self._take(coefficient)
        # A constraint on one node ties it to the ground, as a roller does.
        one_node = len({model.dof_name(dof)[1] for dof in terms}) == 1
        return Restraint(terms, -self._take(constraint.constant), label, one_node)


def _roller(support: Support) -> tuple[sp.Expr, ...]:
    return () if support.roller is None else (sp.sin(support.roller), sp.cos(support.roller))
