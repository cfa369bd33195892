"""The true values that claims are held against."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy as sp

from symfem.algebra.balls import Point
from symfem.analysis.names import Name
from symfem.analysis.nodal_fit import PREFIX
from symfem.analysis.points import is_function, variable
from symfem.analysis.quantities import EDGE_NAMES, Table, scalar_steps
from symfem.analysis.results import Results
from symfem.elements.derivation import Step
from symfem.errors import SymfemError
from symfem.model.parts import DOFS, REACTIONS
from symfem.notation.names import products_of
from symfem.verify.places import inside

# Near 1, and then over five decades, so that each term of a sum gets its turn to dominate.
_SPREADS = (0.5, 0.5, 1.5, 1.5, 2.5, 2.5, 2.5, 2.5)
_MOST_PEERS = 60
_SYSTEM_VECTORS = {"displacement": ("u",), "force": ("F", "reactions")}
_SYSTEM_VECTORS |= {"rotation": ("u",), "moment": ("F", "reactions")}


class Reference:
    """A problem's results at test points, by one method."""

    def __init__(self, results: Results) -> None:
        self.results, self.model = results, results.model
        self._tables: dict[tuple[Name, int], Table] = {}
        self._inside: dict[object, list[Point]] = {}
        self.replays: dict[Any, Any] = {}  # changed calculations, kept for the next claim
        self._scales: dict[tuple[str | None, int], Fraction] = {}

    @cached_property
    def symbols(self) -> dict[str, sp.Expr]:
        """Return what each name in a claim stands for."""
        known = {symbol.name: symbol for symbol in self.model.assumptions.symbols}
        known |= {symbol.name: value for symbol, value in self.model.given.items()}
        # A problem in the one symbol AE also knows EA.
        pairs = [name for name in known if len(name) == 2 and name.isalpha() and name.isupper()]
        return {n[::-1]: known[n] for n in pairs if not products_of(n[::-1], known)} | known

    def steps_of(self, name: Name) -> Mapping[str, Step]:
        """Return the steps of the element that a quantity belongs to, if it belongs to one."""
        if (
            name.index is None
            or name.word in (*DOFS, *REACTIONS, "Q", "R", *EDGE_NAMES)
            or name.word.startswith(PREFIX)
        ):
            return {}
        return self.model.element(self.model.element_ids.index(name.index))[0].derivation.steps

    def coordinates_of(self, name: Name) -> set[sp.Symbol]:
        """Return the x and y of a quantity that is a function of position."""
        step = self.steps_of(name).get(name.word)
        if step is None or (name.point and not name.point.startswith("piece")):
            return set()
        group, _ = self.model.element(self.model.element_ids.index(name.index or 0))
        axes = "xy" if group.family.sides else "x"
        is_function_of_x = is_function(group.derivation, step) or bool(step.diagram)
        return {variable(axis, self.model) for axis in axes} if is_function_of_x else set()

    def points_inside(self, name: Name, at_samples: bool) -> list[Point]:
        """Return the points at which a function is compared over its element."""
        key = (name.index, name.point, at_samples)
        if key not in self._inside:
            points = [self.sample_point] if at_samples else self.points
            self._inside[key] = inside(name, self.model, points)
        return self._inside[key]

    def symbols_for(self, name: Name) -> dict[str, sp.Expr]:
        """Return the names in a claim about one quantity: a function adds its coordinates."""
        entries = self.results.expressions(name).entries
        own = {symbol.name: symbol for entry in entries for symbol in entry.free_symbols}
        own |= {symbol.name: symbol for symbol in self.coordinates_of(name)}
        steps = self.steps_of(name)
        if name.word in ("N", "N_matrix", "B") and "natural" in steps:
            xi, eta = self.results.expressions(Name("natural", name.index)).entries
            own |= {s.name: s for s in xi.free_symbols | eta.free_symbols} | {"xi": xi, "eta": eta}
        return own | self.symbols

    @cached_property
    def points(self) -> list[Point]:
        """Return values of the symbols at which two formulas are compared."""
        return [self.model.assumptions.point(100 + i, s) for i, s in enumerate(_SPREADS)]

    @cached_property
    def sample_point(self) -> Point:
        """Return the problem's own sample values, and any values for symbols that have none."""
        return self.model.drawn_point()

    def at(self, name: Name, point: Point) -> Table:
        """Return a quantity at a point. The points must outlive this object's use."""
        key = (name, id(point))
        if key not in self._tables:
            self._tables[key] = self.results.at(name, point)
        return self._tables[key]

    def shown(self, name: Name) -> Table:
        """Return a quantity in the form in which it is quoted."""
        return self.results.expressions(name)

    def equality(self, name: Name, entries: list[sp.Expr]) -> list[str | None]:
        """Return for each entry how it is shown equal to the truth, or None if it differs."""
        field = self.model.exact
        ways: list[str | None] = []
        for entry, right in zip(entries, self.results.expressions(name).entries, strict=True):
            if right.has(sp.Float):  # they agree to 45 digits at every point
                ways.append("evaluation")
                continue
            if entry.has(sp.Abs) and entry.free_symbols & self.coordinates_of(name):
                ways.append("evaluation")  # |L − x| is settled only inside the element
                continue
            difference: Any = 0 if entry == right else field.number(entry) - field.number(right)
            if field.generators.reduced(field.ring.parts(difference)[0]).is_zero():
                ways.append("algebra")
            else:
                ways.append("evaluation" if field.is_zero(difference) else None)
        return ways

    def scale(self, kind: str | None, point: Point) -> Fraction:
        """Return the size of the problem's largest results of one kind."""
        if (kind, id(point)) not in self._scales:
            size = max(self._sizes(kind, point), default=Fraction(0))
            if not size and kind == "stress":  # heated and free: the stresses cancel
                moduli = self.at(Name("D", self.model.element_ids[0]), point).entries
                size = self.scale("strain", point) * max(abs(value or 0) for value in moduli)
            self._scales[kind, id(point)] = size
        return self._scales[kind, id(point)]

    def _sizes(self, kind: str | None, point: Point) -> list[Fraction]:
        names = [Name(word) for word in _SYSTEM_VECTORS.get(kind or "", ())]
        ids = self.model.element_ids
        for place in range(0, len(ids), 1 + len(ids) // _MOST_PEERS):
            group, _ = self.model.element(place)
            words = [w for w in scalar_steps(group) if group.derivation.steps[w].kind == kind]
            names += [Name(word, ids[place]) for word in words[:3]]
        sizes = []
        for name in names:
            try:
                table = self.at(name, point)
            except SymfemError:  # an element's matrix can be claimed without a solution
                continue
            pairs = zip(table.entries, table.kinds, strict=True)
            sizes += [abs(value or Fraction(0)) for value, its_kind in pairs if its_kind == kind]
        return sizes
