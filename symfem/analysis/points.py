"""The point inside an element at which a quantity is wanted."""

from __future__ import annotations

import re
from typing import Any

import sympy as sp

from symfem.algebra.arithmetic import Number
from symfem.algebra.field import Field
from symfem.analysis.names import Name
from symfem.analysis.system import System
from symfem.elements.kernels import step_kernel
from symfem.errors import at
from symfem.model.model import Group, Model
from symfem.notation.values import read_value


def variable(name: str, model: Model) -> sp.Symbol:
    """Return the symbol of a coordinate: `x`, or `x_e` if the problem has its own `x`."""
    taken = sp.Symbol(name) in model.assumptions.symbols or sp.Symbol(name) in model.given
    return sp.Symbol(f"{name}_e" if taken else name)


def inputs_at(name: Name, group: Group, row: int, system: System) -> dict[str, Number]:
    """Return the natural coordinates: of the named point, or symbols that make a function."""
    derivation = group.derivation
    step, natural = derivation.steps[name.word], derivation.natural
    if step.rule or not set(natural) & set(step_kernel(derivation, name.word).needs):
        return {}
    if name.point is None:
        return {axis: _as_number(variable(axis, system.model), system) for axis in natural}
    with at(str(name)):
        text = re.sub(r"^\((.*)\)$|^\w+\s*=", r"\1", name.point.strip())
        value = read_value(text, "length", system.model.units).xreplace(system.model.given)
        return {natural[0]: _as_number(value, system)}


def _as_number(value: sp.Expr, system: System) -> Any:
    """Return a value for a kernel. Beside floats, a symbol simply stays a SymPy symbol."""
    if value.free_symbols and not isinstance(system.arithmetic, Field):
        return value
    return system.arithmetic.number(value)
