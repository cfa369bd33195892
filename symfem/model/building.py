"""From a problem as stated to a checked model."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from symfem.algebra.arithmetic import Floating
from symfem.algebra.field import Field
from symfem.elements.derivation import AXES, TRANSLATIONS
from symfem.elements.family import Family, Key, Variant
from symfem.errors import InputError, SymfemError, at, listing, suggest
from symfem.model import geometry
from symfem.model.edges import edge_groups
from symfem.model.model import Array, Group, Ids, Model
from symfem.model.parts import DOFS, Id
from symfem.model.problem import Statement
from symfem.model.restraints import Holds
from symfem.model.sides import Sides, angle_warnings
from symfem.model.symbols import Symbols, all_relations, holds, relation_text, resolved
from symfem.notation.printing import plain


def build(
    problem: Statement,
    values: Mapping[sp.Symbol, sp.Expr] | None = None,
    floating: bool = False,
    options: Mapping[str, Any] | None = None,
) -> Model:
    """Return the model, with `values` put in for symbols and `options` overriding the elements'."""
    if not problem._nodes or not problem._elements:
        raise InputError(f"the problem has no {'elements' if problem._nodes else 'nodes'}")
    symbols = Symbols(values or {})
    node_ids, element_ids = (
        Ids(list(problem._nodes), "node"),
        Ids(list(problem._elements), "element"),
    )
    coordinates = _coordinates(problem, node_ids, symbols)
    groups = _groups(problem, node_ids, element_ids, coordinates.shape[1], symbols, options or {})
    held = Holds(problem, symbols)
    assumptions = symbols.assumptions(problem._relations, problem._read.callers)
    if floating and not symbols.remaining:
        coordinates = floats(coordinates)
        for group in groups:
            group.values = {name: floats(column) for name, column in group.values.items()}
    model = Model(
        node_ids, element_ids, coordinates, assumptions, Field(assumptions), problem._read.units
    )
    model.given, model.penalty = symbols.given, held.penalty
    model.unvalued = sorted(symbols.remaining, key=str)
    model.groups = [part for group in groups for part in geometry.by_shape(group, model)]
    _number_unknowns(model)
    model.restraints, model.loads = held.restraints(model), held.nodal_loads(model)
    model.samples = _samples(problem, model)
    sides = Sides(model)
    sides.refuse_hanging_nodes()
    model.edges = list(edge_groups(held.edge_loads, model, sides))
    for group in model.edges:
        group.dofs = dofs_of(group, model)
    model.warnings += angle_warnings(model)
    model.warnings += problem._warnings + symbols.warnings() + _unused(problem, symbols)
    return model


def floats(values: Array) -> Array:
    """Return an array of exact numbers in floating point."""
    if values.dtype != object:
        return values
    number = Floating().number
    known = {id(value): value for value in values.flat}
    converted = {key: number(value) for key, value in known.items()}
    return np.array([converted[id(value)] for value in values.flat]).reshape(values.shape)


def _coordinates(problem: Statement, ids: Ids, symbols: Symbols) -> Array:
    first = problem._nodes[ids[0]]
    coordinates = np.empty((len(ids), len(first)), dtype=object)
    for index, node in enumerate(ids):
        position = problem._nodes[node]
        try:
            if len(position) != len(first):
                raise InputError(
                    f"it has {len(position)} coordinates, but node {ids[0]} has {len(first)}"
                )
            for axis, value in enumerate(position):
                coordinates[index, axis] = symbols.take(value, positive=True)
        except SymfemError as error:
            error.places.insert(0, f"node {node}")
            raise
    return coordinates


def _groups(
    problem: Statement,
    node_ids: Ids,
    element_ids: Ids,
    dimension: int,
    symbols: Symbols,
    overrides: Mapping[str, Any],
) -> list[Group]:
    alike: dict[Any, list[Id]] = defaultdict(list)
    for name in element_ids:
        element = problem._elements[name]
        alike[element.family, element.options, tuple(element.values)].append(name)
    groups = []
    for (family, options, given), names in alike.items():
        elements = [problem._elements[name] for name in names]
        nodes = node_ids.find([element.nodes for element in elements])
        for row, column in np.argwhere(nodes < 0)[:1]:
            with at(f"element {names[row]}"):
                node_ids.index(elements[row].nodes[column])
        variant = Variant(dimension, options=tuple((k, overrides.get(k, v)) for k, v in options))
        with at(f"element {names[0]}"):
            keys = _input_keys(family, dimension, given)
        columns = {}
        for name, key in keys.items():
            if name in given:
                column = [element.values[name] for element in elements]
                columns[name] = _checked_column(column, name, key, variant, names, symbols)
            elif not key.required:
                columns[name] = np.full(len(names), sp.S.Zero, dtype=object)
        groups.append(Group(family, variant, element_ids.find(names), nodes, columns))
    return groups


def _input_keys(family: Family, dimension: int, given: tuple[str, ...]) -> dict[str, Key]:
    if dimension not in family.dimensions:
        wanted = " or ".join(map(str, family.dimensions))
        raise InputError(f"a {family.name} needs nodes with {wanted} coordinates, not {dimension}")
    keys = {}
    for name, key in family.keys.items():
        if isinstance(key, Key) and key.per_axis:
            keys.update({f"{name}_{axis}": key for axis in AXES[:dimension]})
            if sum(f"{name}_{axis}" in given for axis in AXES) not in (0, dimension):
                raise InputError(f"{name} needs one entry for each axis, {dimension} here")
        elif isinstance(key, Key):
            keys[name] = key
    return keys


def _checked_column(
    values: list[sp.Expr], name: str, key: Key, variant: Variant, ids: list[Id], symbols: Symbols
) -> Array:
    column, checked = np.empty(len(values), dtype=object), {}
    for row, value in enumerate(values):
        if value.is_Rational and not key.bounds and (value.p > 0 or not key.positive):
            column[row] = value
            continue
        if value not in checked:
            place = f"element {ids[row]}: {name}"
            with at(place):
                checked[value] = new = symbols.take(value, key.positive)
            if key.positive and new.is_number and not holds(sp.Gt(new, 0, evaluate=False), {}):
                raise InputError(f"{place} must be positive, not {plain(new)}")
            stand_in = sp.Symbol(name)
            bounds = key.bounds(stand_in, variant) if key.bounds else []
            for bound in [sp.Gt(stand_in, 0)] * key.positive + bounds:
                why = f"{place} is out of range: {relation_text(bound)} must hold"
                symbols.require(bound.func(new, bound.rhs, evaluate=False), why)
        column[row] = checked[value]
    return column


def _number_unknowns(model: Model) -> None:
    present = np.zeros((len(model.node_ids), len(DOFS)), dtype=bool)
    for group in model.groups:
        for node, names in enumerate(group.derivation.node_dofs):
            for name in names:
                present[group.nodes[:, node], DOFS.index(name)] = True
    # A node that nothing touches can still move, so that it is reported and not dropped.
    translations = present.any(axis=0) & np.isin(DOFS, TRANSLATIONS)
    present[~present.any(axis=1)] = translations
    numbers = np.cumsum(present, dtype=np.int32).reshape(present.shape) - 1
    model.dof_table = np.where(present, numbers, np.int32(-1))
    for group in model.groups:
        group.dofs = dofs_of(group, model)


def dofs_of(group: Group, model: Model) -> Array:
    """Return the unknowns of a group's elements, a row for each."""
    columns = [
        model.dof_table[group.nodes[:, node], DOFS.index(name)]
        for node, names in enumerate(group.derivation.node_dofs)
        for name in names
    ]
    return np.stack(columns, axis=1)


def _samples(problem: Statement, model: Model) -> dict[sp.Symbol, sp.Expr]:
    with at("symbols"):
        values = resolved({**problem._samples, **model.given})
        samples = {
            s: value for s, value in values.items() if s not in model.given and value.is_number
        }
        for relation in all_relations(model.assumptions):
            if relation.free_symbols <= samples.keys() and not holds(relation, samples):
                raise InputError(
                    f"the value of {listing(sorted(relation.free_symbols, key=str))} breaks the "
                    f"assumption {relation_text(relation)}, on which the exact answer rests"
                )
    return samples


def _unused(problem: Statement, symbols: Symbols) -> list[str]:
    names = sorted(map(str, symbols.named))
    values = [*symbols.given.values(), *problem._samples.values()]
    used = symbols.named.union(*(value.free_symbols for value in values))
    return [
        f"a value is given for {symbol}, which is no symbol of this problem; "
        + suggest(symbol.name, names)
        for symbol in {**problem._samples, **symbols.given}
        if symbol not in used
    ]
