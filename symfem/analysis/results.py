"""The results of a problem: exact, in floating point, or to a number of digits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
import sympy as sp

from symfem import limits
from symfem.algebra.arithmetic import Precise
from symfem.algebra.balls import Point, value_at
from symfem.analysis.names import Name, parse_name
from symfem.analysis.quantities import Table, look_up, spelled
from symfem.analysis.system import System
from symfem.errors import InputError, SymfemError, listing
from symfem.model.building import build
from symfem.model.model import Model
from symfem.model.parts import METHODS, choose
from symfem.model.problem import Statement
from symfem.model.symbols import all_relations, relation_text

_MOST_DOUBLINGS = 4


class Results:
    """Exact results. Nothing is solved until a quantity needs it."""

    def __init__(
        self,
        problem: Statement,
        values: Mapping[sp.Symbol, sp.Expr] | None = None,
        method: str | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.problem = problem._snapshot()
        self.values, self.options = dict(values or {}), dict(options or {})
        self.method = choose(method or problem._method, METHODS, "method")
        self.model = self._model()
        self._expressions: dict[Name, Table] = {}

    def _model(self) -> Model:
        return build(self.problem, self.values, options=self.options)

    @cached_property
    def system(self) -> System:
        """Return the equations."""
        return System(self.model, self.model.exact, self.method)

    def exact(self) -> Results:
        """Return the exact results of the same problem."""
        if type(self) is Results:
            return self
        return Results(self.problem, self.values, self.method, self.options)

    def rounded(self, value: sp.Expr) -> sp.Expr:
        """Return a result with no more digits than were asked for."""
        return value

    def solve(self) -> None:
        """Solve now, so that a mechanism is refused now."""
        _ = self.system.solution

    def name(self, text: str | Name) -> Name:
        """Return the quantity that a text names."""
        return text if isinstance(text, Name) else spelled(parse_name(text, self.model), self.model)

    def expressions(self, text: str | Name) -> Table:
        """Return a quantity as SymPy expressions."""
        name = self.name(text)
        if name not in self._expressions:
            self._expressions[name] = self.exported(partial(look_up, name), str(name))
        return self._expressions[name]

    def exported(self, find: Callable[[System], Table], name: str = "a result") -> Table:
        """Return what `find` takes from the equations, as results."""
        table = find(self.system)
        if table.shape is None:
            return table.map(self.model.exact.expression)
        forms = {entry: self.model.exact.expression(entry) for entry in set(table.entries)}
        return table.map(forms.__getitem__)

    def decimals(self, text: str | Name) -> Table:
        """Return a quantity at the sample values: None where a symbol has none."""
        return self.expressions(text).map(self.sampled)

    def sampled(self, value: Any) -> Fraction | None:
        """Return one result at the sample values."""
        if not isinstance(value, sp.Basic):
            return Fraction(value)
        if value.is_Float:
            value = sp.Rational(value)
        if not value.free_symbols <= self.model.samples.keys() or value.has(sp.Float):
            return None
        return value_at(value, self.model.samples, 30)

    def at(self, name: Name, point: Point) -> Table:
        """Return a quantity at given values of all its symbols, to sixty digits."""
        return look_up(name, self.system).map(lambda entry: self.model.exact.value_at(entry, point))

    @property
    def assumptions(self) -> list[str]:
        """Return what the answers rely on."""
        return [*map(relation_text, all_relations(self.model.assumptions)), *self.model.notes]

    @property
    def warnings(self) -> list[str]:
        """Return what deserves a look."""
        return self.model.warnings + self.system.warnings


class _NumericResults(Results):
    """Results at the sample values."""

    floating = False

    def _model(self) -> Model:
        model = build(
            self.problem, self.problem._samples | self.values, self.floating, self.options
        )
        if missing := model.unvalued:
            raise InputError(
                f"a numeric solve needs a value for {listing(missing, 20)}: "
                f"give each in [symbols], or as in --set {missing[0]}=1"
            )
        return model


class FloatResults(_NumericResults):
    """Results in double precision."""

    floating = True

    @cached_property
    def system(self) -> System:
        from symfem.analysis.floating import FloatSystem

        return FloatSystem(self.model, self.method)

    def exported(self, find: Callable[[System], Table], name: str = "a result") -> Table:
        with np.errstate(all="ignore"):
            table = find(self.system)
        table = table.map(lambda v: sp.expand(v) if isinstance(v, sp.Basic) else float(v) + 0.0)
        if not all(np.isfinite(v) for v in table.entries if isinstance(v, float)):
            raise InputError(f"{name} overflows in floating point; use --digits")
        return table


class PreciseResults(_NumericResults):
    """Results to a number of digits. Each is confirmed by a second solve with twice as many."""

    def __init__(self, problem: Statement, digits: int, *arguments: Any, **keywords: Any) -> None:
        if not (isinstance(digits, int) and 1 <= digits <= limits.DECIMAL_DIGITS):
            raise InputError(f"digits is a whole number from 1 to {limits.DECIMAL_DIGITS}")
        super().__init__(problem, *arguments, **keywords)
        self.digits = digits
        self._systems: dict[int, System] = {}

    @cached_property
    def system(self) -> System:
        return self._system(1)

    def rounded(self, value: sp.Expr) -> sp.Expr:
        return value.xreplace({n: sp.Float(n, self.digits) for n in value.atoms(sp.Float)})

    def _system(self, level: int) -> System:
        if level not in self._systems:
            working = (self.digits + 30 + 3 * self._spread) * 2**level
            self._systems[level] = System(self.model, Precise(working), self.method)
        return self._systems[level]

    @cached_property
    def _spread(self) -> int:
        """Return the most digits in any value, which bounds how close to singular it can be."""
        columns = [
            self.model.coordinates,
            *(c for g in self.model.groups for c in g.values.values()),
        ]
        values = {value for column in columns if column.dtype == object for value in column.flat}
        numbers = set().union(*(v.atoms(sp.Rational) for v in {*values, self.model.penalty} if v))
        return max((max(abs(n.p), n.q).bit_length() for n in numbers), default=60) // 3

    def exported(self, find: Callable[[System], Table], name: str = "a result") -> Table:
        for level in range(_MOST_DOUBLINGS):
            coarse, fine = (find(self._system(level + step)) for step in (0, 1))
            entries = [
                self._agreed(a, b, level) for a, b in zip(coarse.entries, fine.entries, strict=True)
            ]
            if not any(entry is None for entry in entries):
                return Table(entries, fine.shape, fine.kinds, fine.labels)
        raise SymfemError(f"{name} does not settle as the precision rises, so it is withheld")

    def _agreed(self, coarse: Any, fine: Any, level: int) -> sp.Expr | None:
        if isinstance(fine, sp.Basic):  # a function of position: confirm each coefficient
            first, second = (sp.expand(value).as_coefficients_dict() for value in (coarse, fine))
            number = self._system(level + 1).arithmetic.context.mpf
            terms = {
                t: self._agreed(number(first.get(t, 0)), number(c), level)
                for t, c in second.items()
            }
            if any(value is None for value in terms.values()):
                return None
            return sp.Add(*(term * value for term, value in terms.items()))
        # Round-off for a true zero shrinks with the precision; a true value stays.
        if not fine or abs(fine) < abs(coarse) * self._system(level).arithmetic.noise:
            return sp.S.Zero
        if abs(fine - coarse) * 10 ** (self.digits + 10) <= abs(fine):
            return sp.Float(fine, self.digits + 10)
        return None

    def at(self, name: Name, point: Point) -> Table:
        return self.expressions(name).map(lambda v: value_at(_rationalised(v), point))


def _rationalised(value: sp.Expr) -> sp.Expr:
    return value.xreplace({number: sp.Rational(number) for number in value.atoms(sp.Float)})


def results_of(
    problem: Statement, numeric: bool = False, digits: int | None = None, **keywords: Any
) -> Results:
    """Return exact results, or those in floating point, or those to a number of digits."""
    if numeric and digits is not None:
        raise InputError("choose floating point or a number of digits, not both")
    if digits is not None:
        return PreciseResults(problem, digits, **keywords)
    return (FloatResults if numeric else Results)(problem, **keywords)
