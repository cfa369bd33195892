"""Printed entries against true values, at several points and digit by digit."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import cache

import sympy as sp

from symfem.algebra.balls import Point, value_at
from symfem.notation.meaning import Meaning, exactly
from symfem.notation.printed import Printed
from symfem.notation.tree import Number
from symfem.verify.digits import Slack, only_number, slacks

Values = Sequence[Sequence[Fraction | None]]  # for each point, each entry
Scale = Callable[[int, int], Fraction]  # the size of an entry's kind, by point and entry

_SAME = Fraction(1, 10**45)
_NEGLIGIBLE = Fraction(1, 1000)
_ROUND_OFF = Fraction(1, 10**8)


class Grade(IntEnum):
    """How well an entry agrees; the worst entry gives the verdict."""

    EXACT = 0
    ROUNDED = 1
    CLOSE = 2
    WRONG = 3


@dataclass(frozen=True)
class Range:
    """A printed value, and the least and the most that would be printed so."""

    value: Fraction
    low: Fraction
    high: Fraction

    def holds(self, truth: Fraction) -> bool:
        """Tell whether a true value rounds to this one. A tie may go either way."""
        margin = _SAME * abs(truth)
        return self.low - margin <= truth <= self.high + margin


class Comparison:
    """One printed value, ready to be held against the truth or against a suspected slip."""

    def __init__(
        self,
        printed: Printed,
        symbols: Mapping[str, sp.Expr],
        factors: Sequence[sp.Expr],
        tolerance: Fraction,
        degree: sp.Expr,
    ) -> None:
        self.printed, self.tolerance = printed, tolerance
        self._own, self._common = slacks(printed.tree, tolerance)
        dummies = {number: sp.Dummy() for number in [*self._own, *self._common]}
        self._literals = {dummy: number for number, dummy in dummies.items()}
        self._as_printed = {dummy: exactly(number) for dummy, number in self._literals.items()}

        def entries(literal: Callable[[Number], sp.Expr]) -> list[sp.Expr]:
            value = Meaning(printed.text, symbols, literal, degree)(printed.tree)
            flat = list(value) if value.is_Matrix else [value]
            return [entry * factor for entry, factor in zip(flat, factors, strict=True)]

        self.entries = entries(exactly)
        self._soft = entries(lambda number: dummies.get(number) or exactly(number))
        self.has_decimals = any(not number.whole for number in dummies)
        self._lone_factor = only_number(printed.tree) in self._common
        self.points: Sequence[Point] = ()
        self.range = cache(self._range)

    def might_be(self, values: Sequence[Fraction | None]) -> bool:
        """Tell quickly whether values at the first point are anywhere near what is printed."""
        if len(values) != len(self.entries):
            return False
        floor = _NEGLIGIBLE * max((abs(value) for value in values if value), default=Fraction(0))
        for index, value in enumerate(values):
            printed = self.range(0, index)
            if not (printed and value and (printed.value or len(values) > 1)):
                continue
            if abs(printed.value - value) > max(floor, abs(printed.value) * Fraction(51, 100)):
                return False
        return True

    def grades(self, truth: Values, scale: Scale) -> list[Grade]:
        """Return the grade of each entry."""
        grades = [self._grade(index, truth, scale) for index in range(len(self.entries))]
        off = sum(grade > Grade.ROUNDED for grade in grades)
        filled = sum(entry != 0 for entry in self.entries)
        if (
            self._common
            and (2 * off > filled or self._lone_factor)
            and self._fits_rounded_factor(truth, grades)
        ):
            return [min(grade, Grade.ROUNDED) for grade in grades]
        return grades

    def _range(self, point: int, index: int, kind: str = "own") -> Range | None:
        at = self.points[point]
        if (value := value_at(self.entries[index], at)) is None:
            return None
        soft, low, high = self._soft[index], value, value
        dummies = soft.free_symbols & self._literals.keys()
        for dummy in dummies:
            number = self._literals[dummy]
            if not (slack := self._slacks(kind).get(number)):
                continue
            shifts = [Fraction(0)]
            for moved in (number.value - slack, number.value + slack):
                literals = {other: self._as_printed[other] for other in dummies}
                literals[dummy] = sp.Rational(*moved.as_integer_ratio())
                found = value_at(soft.xreplace(literals), at)
                shifts.append(Fraction(0) if found is None else found - value)
            low, high = low + min(shifts), high + max(shifts)
        return Range(value, low, high)

    def _slacks(self, kind: str) -> Slack:
        if kind == "tolerance":
            return {number: self.tolerance * number.value for number in self._own}
        return self._own if kind == "own" else self._common

    def _grade(self, index: int, truth: Values, scale: Scale) -> Grade:
        worst = Grade.EXACT
        for point, row in enumerate(truth):
            printed, right = self.range(point, index), row[index]
            if right is None:
                continue
            if printed is None:
                return Grade.WRONG
            if printed.value == right or abs(printed.value - right) <= _SAME * abs(right):
                continue
            if printed.value == 0:
                negligible = abs(right) <= _NEGLIGIBLE * scale(point, index)
                to_its_digits = printed.holds(right) or self._is_bare_zero(index)
                grade = (
                    (Grade.ROUNDED if to_its_digits else Grade.CLOSE) if negligible else Grade.WRONG
                )
            elif right == 0:
                tiny = abs(printed.value) <= _ROUND_OFF * scale(point, index)
                grade = Grade.CLOSE if tiny else Grade.WRONG
            elif printed.holds(right):
                grade = Grade.ROUNDED
            else:
                grade = Grade.CLOSE if self._is_close(point, index, truth) else Grade.WRONG
            if grade == Grade.WRONG:
                return grade
            worst = max(worst, grade)
        return worst

    def _is_bare_zero(self, index: int) -> bool:
        dummies = self._soft[index].free_symbols & self._literals.keys()
        return all(self._literals[d].whole for d in dummies if not self._literals[d].value)

    def _is_close(self, point: int, index: int, truth: Values) -> bool:
        """A formula of another form is not close, however near it comes at some points."""
        pairs = [(self.range(p, index), row[index]) for p, row in enumerate(truth)]
        ratios = [printed.value / right for printed, right in pairs if printed and right]
        if max(ratios) - min(ratios) <= 100 * _SAME:
            return abs(ratios[0] - 1) <= self.tolerance
        # The terms of a sum cancel at some points, so each of its numbers gets the tolerance.
        loose = self.range(point, index, "tolerance")
        return loose is not None and loose.holds(truth[point][index] or Fraction(0))

    def _fits_rounded_factor(self, truth: Values, grades: list[Grade]) -> bool:
        """Tell whether one value of the factor, within its own rounding, explains every entry."""
        for point, row in enumerate(truth):
            least, most = Fraction(0), Fraction(10**9)
            for index, right in enumerate(row):
                own, common = self.range(point, index), self.range(point, index, "common")
                if own is None or common is None or not right or not own.value:
                    if grades[index] > Grade.ROUNDED:
                        return False
                    continue
                if own.low * own.high <= 0:
                    return False
                for ends in (
                    (common.low / own.value, common.high / own.value),
                    (right / own.low, right / own.high),
                ):
                    least, most = max(least, min(ends)), min(most, max(ends))
            if least > most * (1 + _SAME):
                return False
        return True
