"""One printed value beside the truth: all that a verdict or a cause is drawn from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import sympy as sp

from symfem.algebra.balls import Point
from symfem.analysis.names import Name
from symfem.analysis.quantities import Table
from symfem.errors import InputError
from symfem.model.parts import Claim
from symfem.notation.labels import grids_in
from symfem.notation.printing import decimal, plain
from symfem.notation.tree import walk
from symfem.verify.comparison import Comparison, Grade, Values
from symfem.verify.reference import Reference

_LONGEST_FORMULA = 90


@dataclass(eq=False)
class Case:
    """A claim's value, the quantity it is said to be, and the points of comparison."""

    claim: Claim
    name: Name
    reference: Reference
    comparison: Comparison
    table: Table  # the right answer, as expressions

    def __post_init__(self) -> None:
        self.comparison.points = self.points

    @cached_property
    def _coordinates(self) -> set[sp.Symbol]:
        """Return the x and y of a function of position."""
        used = symbols_of([*self.table.entries, *self.comparison.entries])
        return used & self.reference.coordinates_of(self.name)

    @cached_property
    def at_samples(self) -> bool:
        """Tell whether plain numbers are claimed for a formula, and sample values are at hand."""
        needed = self.reference.results.symbols_in(self.name) - self._coordinates
        plain_numbers = not symbols_of(self.comparison.entries) - self._coordinates
        return bool(needed) and plain_numbers and needed <= self.reference.model.samples.keys()

    @cached_property
    def points(self) -> Sequence[Point]:
        """Return where the two are compared."""
        if self._coordinates:
            return self.reference.points_inside(self.name, self.at_samples)
        if self.at_samples:
            return [self.reference.sample_point]
        if not self.reference.results.symbols_in(self.name) | symbols_of(self.comparison.entries):
            return self.reference.points[:1]
        return self.reference.points

    def values_of(self, name: Name) -> Values:
        """Return any quantity at the points."""
        return [self.reference.at(name, point).entries for point in self.points]

    @cached_property
    def truth(self) -> Values:
        """Return the right entries at the points."""
        values = self.values_of(self.name)
        if any(all(row[index] is None for row in values) for index in range(len(values[0]))):
            raise InputError(f"{self.name} has no finite value at the sample values")
        return values

    def grades_against(self, values: Values) -> list[Grade]:
        """Return the grades that the claim would get if `values` were the truth."""

        def scale(point: int, index: int) -> Fraction:
            kind = self.table.kinds[index]
            peers = zip(values[point], self.table.kinds, strict=True)
            own = max(abs(value or Fraction(0)) for value, other in peers if other == kind)
            return (
                own if own and self.table.shape else self.reference.scale(kind, self.points[point])
            )

        return self.comparison.grades(values, scale)

    @cached_property
    def proofs(self) -> list[str | None]:
        """Return for each entry how its equality is shown, or None."""
        alike = [grade == Grade.EXACT for grade in self._by_value]
        if self.at_samples or not all(alike):
            return ["evaluation" if same and not self.at_samples else None for same in alike]
        return self.reference.equality(self.name, self.comparison.entries)

    @cached_property
    def _by_value(self) -> list[Grade]:
        return self.grades_against(self.truth)

    @cached_property
    def grades(self) -> list[Grade]:
        """Return the grade of each entry. Agreement to many digits is not yet equality."""
        has_decimals = self.at_samples or self.comparison.has_decimals
        nearly = Grade.ROUNDED if has_decimals else Grade.CLOSE
        pairs = zip(self._by_value, self.proofs, strict=True)
        return [nearly if grade == Grade.EXACT and not proof else grade for grade, proof in pairs]

    @cached_property
    def grade(self) -> Grade:
        """Return the grade of the worst entry."""
        return max(self.grades, default=Grade.EXACT)

    @cached_property
    def off(self) -> list[int]:
        """Return the entries that earn a close or a wrong verdict."""
        return [
            index for index, grade in enumerate(self.grades) if grade == self.grade > Grade.ROUNDED
        ]

    def is_reproduced_by(self, values: Values, worst: Grade = Grade.ROUNDED) -> bool:
        """Tell whether other values would be printed as the claim is."""
        return self.comparison.might_be(values[0]) and max(self.grades_against(values)) <= worst

    @cached_property
    def is_telling(self) -> bool:
        """Tell whether enough is printed for a match with one of many values to mean something."""
        ranges = [self.comparison.range(0, index) for index in range(len(self.grades))]
        filled = [found for found in ranges if found and found.value]
        if len(filled) != 1:
            return bool(filled)
        return filled[0].high - filled[0].low <= abs(filled[0].value) / 100

    def place(self, index: int) -> list[int]:
        """Return the row and column of an entry, from 1."""
        return [part + 1 for part in divmod(index, (self.table.shape or (1, 1))[1])]

    def as_printed(self, indices: Sequence[int]) -> list[int]:
        """Return where entries stand in the printed matrix, which may be a transpose."""
        height, width = self.table.shape or (1, 1)
        grids = grids_in(self.comparison.printed.tree)
        if len(grids) != 1:
            return []
        kinds = [getattr(node, "kind", "") for node in walk(self.comparison.printed.tree)]
        if kinds.count("transpose") % 2:
            return [index % width * height + index // width for index in indices]
        return list(indices)

    def right(self, index: int) -> str:
        """Return a right entry in words: its formula if short, and its decimal if it has one."""
        value = self.reference.shown(self.name).entries[index]
        unsampled = (
            self.reference.results.symbols_in(self.name) - self.reference.model.samples.keys()
        )
        if value.is_Float and unsampled:
            return "a formula too large to work out"
        return in_words(value, self.reference) + self._unit(index) * (not value.free_symbols)

    def _unit(self, index: int) -> str:
        """Name the problem's unit where the claim has one of its own, which may be another."""
        units = self.reference.model.units
        label = units.label(self.table.kinds[index]) if units else ""
        return f" {label}" if label and self.comparison.printed.unit else ""

    def printed(self, index: int) -> str:
        """Return a printed entry in words, in the problem's units."""
        entry = self.comparison.entries[index]
        if entry.is_Rational and 10**12 % entry.q == 0 or self.comparison.has_decimals:
            number, rest = entry.as_coeff_Mul()
            if number.is_Rational and rest == 1:
                return decimal(Fraction(number.p, number.q), 10) + self._unit(index)
        field = self.reference.model.exact
        short = plain(field.expression(field.number(entry)))
        return short if len(short) <= _LONGEST_FORMULA else "otherwise"


def symbols_of(entries: Sequence[sp.Expr]) -> set[sp.Symbol]:
    """Return the symbols in any of the entries."""
    return set().union(*(entry.free_symbols for entry in entries))


def in_words(value: sp.Expr, reference: Reference) -> str:
    """Return a value for a message."""
    numbers = value.atoms(sp.Number)
    short = all(n.is_Rational for n in numbers) and sum(n.p.bit_length() for n in numbers) < 300
    formula = plain(value) if short else ""
    formula = formula if len(formula) <= _LONGEST_FORMULA else ""
    if value.has(sp.Float) and value.free_symbols:
        formula = plain(value.evalf(7))
    number = reference.results.sampled(value)
    if number is None:
        return formula or "a long formula (see symfem solve)"
    digits = decimal(number, 7)
    if value.free_symbols:
        return f"{formula or 'a long formula'}, or {digits} at the sample values"
    return f"{formula} = {digits}" if formula and formula != digits else digits
