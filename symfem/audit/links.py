"""One link of a chain: do its two sides agree, within their printed digits?"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp
from flint import arb, fmpq

from symfem.algebra.balls import Ball
from symfem.audit.conversions import exact_factor, si_factor
from symfem.audit.precision import TRIALS, Value, only_numbers, value_of
from symfem.audit.readings import Reading, Readings
from symfem.audit.record import Finding
from symfem.errors import InputError, listing
from symfem.notation.angles import ANGLES, INVERSES
from symfem.notation.labels import grids_in
from symfem.notation.meaning import expanded_terms
from symfem.notation.tree import Number, holds, names_in, walk
from symfem.notation.units import ANY_POWER_OF_TEN, unstated_factors
from symfem.verify.digits import only_number

_NEGLIGIBLE = 5e-4  # beside a vector's largest entry, so that it may be printed as 0
_ROUGHLY = 0.1
_MOST_PAIRS = 60
_MOST_OPERATIONS = 150  # of two formulas whose difference is factored


@dataclass(frozen=True)
class Context:
    """What the chain around a link says of it."""

    names_a_result: bool  # name = formula = formula
    solved_for: frozenset[str]  # the names that get a value just after it
    leads_on: bool


def scaled(values: Sequence[Ball], factor: Fraction | int | Ball) -> list[Ball]:
    """Return balls times a factor."""
    by = arb(fmpq(factor.numerator, factor.denominator)) if isinstance(factor, Fraction) else factor
    return [value * by for value in values]


def differing(first: Sequence[Ball], second: Sequence[Ball]) -> list[int]:
    """Return the entries that are proved to differ."""
    return [i for i, (a, b) in enumerate(zip(first, second, strict=True)) if not a.overlaps(b)]


def place_of(index: int, shape: tuple[int, int]) -> str:
    """Return an entry's place, as `3` or `(2, 3)`."""
    return str(index + 1) if 1 in shape else f"({index // shape[1] + 1}, {index % shape[1] + 1})"


def check_link(left: Readings, right: Readings, context: Context) -> Finding | None:
    """Return the mistake, or None if some reading agrees. Refuse what cannot be judged."""
    for side in (left, right):
        if not side.found:
            raise InputError(side.refusal)
    outcomes: list[tuple[bool, Finding | InputError]] = []
    for first, second in _pairs(left.found, right.found)[:_MOST_PAIRS]:
        try:
            if (finding := _Link(first, second, context).finding()) is None:
                return None
            outcomes.append((first.guessed or second.guessed, finding))
        except InputError as error:
            outcomes.append((first.guessed or second.guessed, error))
    sure = [outcome for guessed, outcome in outcomes if not guessed]
    for outcome in (outcome for outcome in sure if isinstance(outcome, InputError)):
        raise outcome
    findings = [outcome for outcome in sure if isinstance(outcome, Finding)]
    of_values = [finding for finding in findings if finding.kind != "shape"]
    if not findings or (not of_values and len(sure) < len(outcomes)):
        raise InputError("it is not clear which rows or columns are labels")
    return (of_values or findings)[0]


def _pairs(left: list[Reading], right: list[Reading]) -> list[tuple[Reading, Reading]]:
    """Return the readings that go together. Sides that fit as printed can only share labels."""
    first, second = left[0], right[0]
    fit = not (first.labels or second.labels)
    fit &= first.as_data.matrix.shape == second.as_data.matrix.shape
    return [
        (a, b)
        for a in left
        for b in right
        if {a.thousands, b.thousands} != {True, False}
        and (not fit or (a.labels, a.as_data.matrix.shape) == (b.labels, b.as_data.matrix.shape))
    ]


Trials = list[tuple[list[Ball], list[Ball]]]  # both sides, at each set of trial values


class _Link:
    def __init__(self, first: Reading, second: Reading, context: Context) -> None:
        self.first, self.second, self.context = first, second, context
        self.start, self.end = (
            None if grids_in(side.tree) else only_number(side.tree) for side in (first, second)
        )
        self.results = only_numbers(second.tree)
        self.left: Value = first.as_data
        if self.start and self.end and self.start.step == self.end.step:
            is_copy = first.unit == second.unit and not (
                second.side.approximate or second.side.is_concluded
            )
            self.left = value_of(first.tree, first.side.text, {}) if is_copy else first.as_result
        elif self.start:
            self.left = first.as_result
        elif self.end or any(not number.whole for number in self.results):
            self.left = first.as_measured(3)
        self.right: Value = second.as_result
        self.symbols = self.left.symbols | self.right.symbols

    def finding(self) -> Finding | None:
        left, right = self.left.matrix, self.right.matrix
        same_symbols = self.left.symbols == self.right.symbols or (
            names_in(self.first.tree) == names_in(self.second.tree)
        )
        if left.shape != right.shape and not (1 in left.shape and left.shape == right.shape[::-1]):
            self._require_same_shape(same_symbols)
            shapes = ["{}×{}".format(*matrix.shape) for matrix in (left, right)]
            message = "the left side is {}, but the right side is {}".format(*shapes)
            return Finding(self.second.side.line, "shape", message, *shapes)
        factor, others = self._factors()
        trials = [
            (self.left.balls(t), self.right.balls(t)) for t in (TRIALS if self.symbols else [0])
        ]
        trials = [(a, b) for a, b in trials if all(value.is_finite() for value in a + b)]
        if not trials:
            raise InputError("its value is not bounded by its printed digits")
        off = [set(self._off(a, scaled(b, factor))) for a, b in trials]
        if not any(off):
            return None
        if not same_symbols:
            raise InputError("its sides are in different symbols")
        if not (always := sorted(set.intersection(*off))):
            raise InputError("it holds for some values of its symbols")
        if any(not any(self._off(a, scaled(b, other)) for a, b in trials) for other in others):
            raise InputError("it holds if the unit changes between its sides")
        if len(left) == 1:
            self._require_no_convention(trials[0][0][0], scaled(trials[0][1], factor)[0])
        if self.second.side.approximate and not self.results:
            self._require_far_apart(trials, factor)
        if self.symbols:
            self._require_rewriting(always, trials)
        return self._mistake(always, factor)

    def _require_same_shape(self, same_symbols: bool) -> None:
        """Refuse where one side may stand for a larger or a smaller matrix."""
        left, right = self.left.matrix, self.right.matrix
        spelled_out = all(
            names_in(side.tree) == set().union(*map(names_in, grids_in(side.tree)))
            for side in (self.first, self.second)
        )
        is_system = (
            spelled_out and max(len(grids_in(s.tree)) for s in (self.first, self.second)) > 1
        )
        if not (same_symbols or is_system) or 1 in (len(left), len(right)):
            raise InputError("its sides have different shapes and symbols")
        if self.second.side.is_concluded:
            raise InputError("rows may have been struck out or added")
        is_sum = getattr(self.first.tree, "kind", "") == "add"
        if is_sum and left.rows < right.rows and right.cols in (1, right.rows):
            raise InputError("it may show an assembly")

    def _require_no_convention(self, left: Ball, right: Ball) -> None:
        """Refuse what an engineer may mean: a magnitude, a chosen size, another branch."""
        side, tree = self.second.side, self.first.tree
        if (side.has_remark or self.start) and left.overlaps(-right) and right > 0:
            raise InputError("the sign may have been replaced by a direction")
        if holds(tree, *INVERSES):
            for angle in (right, right * arb.pi() / 180):
                gaps = [angle - left, *[angle + left] * holds(tree, "asin", "acos")]
                if any((2 * gap / arb.pi()).contains_integer() for gap in gaps):
                    raise InputError("it may take another branch of the inverse function")
        if not (self.end and self.end.whole) or self.symbols:
            return
        given, chosen = left.mid(), right.mid()
        is_choice = self.start and not self.start.whole and (side.approximate or side.is_concluded)
        if is_choice and 0 < given < chosen + 1 and (chosen < given + 1 or chosen < 1.25 * given):
            raise InputError("it may be a size chosen by rounding up or down")
        largest = max((part.value for part in walk(tree) if isinstance(part, Number)), default=0)
        size = abs(left) if self.end.value else arb(int(largest))
        if abs(given - chosen) < size / 100 and self.first.as_measured(2).balls(0)[0].overlaps(
            right
        ):
            raise InputError("its numbers of two digits may be rounded ones")

    def _require_far_apart(self, trials: Trials, factor: Fraction) -> None:
        """Refuse a formula that is said to be near another, and is."""
        for first, second in trials:
            pairs = zip(first, scaled(second, factor), strict=True)
            if not any(abs(a - b) > abs(a) * _ROUGHLY for a, b in pairs):
                raise InputError("it is an approximation by another formula")

    def _off(self, first: list[Ball], second: list[Ball]) -> list[int]:
        rough = self.second.side.approximate
        floor = arb(0)
        if len(first) == 1 and not self.symbols:
            floor = arb(0.5 if rough else 1e-6 * bool(self.left.printed))
        elif rough or any(not p[0].is_Integer for p in self.right.printed.values()):
            floor = max(abs(value).upper() for value in first) * _NEGLIGIBLE
        return [
            i
            for i in differing(first, second)
            if not (second[i].is_zero() and abs(first[i]) < floor)
        ]

    def _factors(self) -> tuple[Fraction, Iterable[Fraction | Ball]]:
        """Return what turns the right side into the left side's unit, and what else might."""
        first, second = self.first, self.second
        others: list[Fraction | Ball] = []
        if holds(first.tree, *ANGLES) or holds(second.tree, *ANGLES):
            others += [arb.pi() / 180, 180 / arb.pi()]
        if first.has_inner_units or second.has_inner_units:
            if not all(side.has_inner_units or side.unit for side in (first, second)):
                raise InputError("only one side has units")
            sizes = [si_factor(side.unit) if side.unit else Fraction(1) for side in (first, second)]
            return sizes[1] / sizes[0], [sizes[1] / sizes[0] * ten for ten in ANY_POWER_OF_TEN]
        if first.unit and second.unit:
            return exact_factor(first.unit, second.unit), others
        for side, other in ((first, second), (second, first)):
            letter = side.unit.text if side.unit and side.side.tokens[-1].kind != "text" else ""
            if len(letter) == 1 and (other.as_data.symbols or only_number(other.tree)):
                raise InputError(f"{letter} may be a unit or a symbol")
        unit = first.unit or second.unit
        return Fraction(1), [*others, *(unstated_factors(unit) if unit else ())]

    def _require_rewriting(self, off: list[int], trials: Trials) -> None:
        """Refuse what may be a definition, a condition or an equation to be solved."""
        context, doubt = self.context, InputError("it may be an equation, and not a rewriting")
        if self.first.unknowns or self.second.unknowns or context.leads_on:
            raise doubt
        if context.solved_for & {symbol.name for symbol in self.symbols}:
            raise doubt
        rooted = any(
            part.has(sp.Abs)
            or any(
                not power.exp.is_Integer and power.base.free_symbols for power in part.atoms(sp.Pow)
            )
            for part in (self.left.as_printed(off[0]), self.right.as_printed(off[0]))
        )
        if rooted and all(abs(a[i]).overlaps(abs(b[i])) for a, b in trials for i in off):
            raise InputError("it holds for other signs of its symbols")
        if (
            any(self.left.symbols_of(i) != self.right.symbols_of(i) for i in off)
            and len(self.left.matrix) > 1
        ):
            raise doubt
        filled = sum(entry != 0 for entry in self.left.matrix)
        if 2 * len(off) < filled or all(map(self._is_proportional, off)):
            return
        if self.second.side.approximate and not self.results:
            raise InputError("it is an approximation by another formula")
        if not (context.names_a_result and all(map(self._has_no_useful_solution, off))):
            raise doubt

    def _has_no_useful_solution(self, index: int) -> bool:
        """As an equation, it could only say that a symbol is 0 or 1, or that its own value is."""
        first, second = self.left.as_printed(index), self.right.as_printed(index)
        if first == 0 or sp.count_ops([first, second]) > _MOST_OPERATIONS:
            return False
        if expanded_terms(first) * expanded_terms(second) > _MOST_OPERATIONS**2:
            return False
        ratio = sp.factor(second / first)
        if len(self.symbols) > 1 and (
            ratio.as_base_exp()[0].is_Symbol or sp.factor(first * second) == 1
        ):
            return True
        top = sp.numer(sp.factor(1 - ratio))
        return not any(part.free_symbols for part in top.atoms(sp.Add))

    def _is_proportional(self, index: int) -> bool:
        """An equation between two multiples of one formula would only say that it is zero."""
        first, second = (
            Value(sp.Matrix([v.as_printed(index)]), {}) for v in (self.left, self.right)
        )
        ratios = [first.balls(trial)[0] / second.balls(trial)[0] for trial in TRIALS]
        return first.matrix[0] != 0 and all(r.is_finite() and r.overlaps(ratios[0]) for r in ratios)

    def _mistake(self, off: list[int], factor: Fraction) -> Finding:
        shape, shown = self.left.matrix.shape, off[:4]
        converted = Value(self.left.matrix / sp.Rational(factor), self.left.printed)
        unit = f" {self.second.unit.text}" if self.second.unit else ""
        values = [converted, self.right]
        if self.end and holds(self.second.tree, "degrees") and holds(self.first.tree, *ANGLES):
            values, unit = [Value(v.matrix * 180 / sp.pi, v.printed) for v in values], " degrees"
        computed, printed = (", ".join(map(value.quoted, shown)) + unit for value in values)
        places = listing((place_of(index, shape) for index in shown), 4)
        where = f"in {'entries' if len(shown) > 1 else 'entry'} {places} " * (shape != (1, 1))
        more = f"; {len(off) - 4} more entries differ" * (len(off) > 4)
        message = f"{where}the left side gives {computed}, but {printed} is printed{more}"
        kind = "algebra" if self.symbols else "arithmetic"
        return Finding(self.second.side.line, kind, message, computed, printed)
