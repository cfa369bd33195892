"""Printed equations against the solution that is printed just after them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, product

import sympy as sp
from flint import arb_mat

from symfem.algebra.balls import Ball
from symfem.audit.chains import Chain
from symfem.audit.links import differing
from symfem.audit.precision import TRIALS, Value, number_text, scaled
from symfem.audit.readings import Reading, Readings
from symfem.audit.record import Finding, Record
from symfem.errors import listing
from symfem.notation.labels import grids_in
from symfem.notation.printing import plain
from symfem.notation.tree import Name
from symfem.notation.units import unstated_factors

NEAR = 2  # displays
_MOST_SOLVED = 12  # unknowns, for the right values in a message
Read = tuple[Chain, list[Readings]]
Factors = dict[sp.Symbol, Fraction]  # from each value's unit to that of its system


@dataclass(frozen=True)
class Row:
    """One scalar equation."""

    left: Value
    right: Value
    index: int

    @property
    def symbols(self) -> set[sp.Symbol]:
        """Return its unknowns and its parameters."""
        return self.left.symbols_of(self.index) | self.right.symbols_of(self.index)

    @property
    def residual(self) -> sp.Expr:
        """Return the left side minus the right."""
        return self.left.as_printed(self.index) - self.right.as_printed(self.index)


def assignments(read: Read) -> dict[sp.Symbol, tuple[Reading, int]]:
    """Return the value that a chain gives to each name on its left, as an entry of a side."""
    first, *others = read[1]
    names = first.found[0].unknowns if first.found else []
    for reading in (side.found[0] for side in others if side.found and names):
        value = reading.as_result
        if (
            len(value.matrix) == len(names)
            and not value.symbols & set(names)
            and not reading.unknowns
        ):
            return {name: (reading, index) for index, name in enumerate(names)}
    return {}


def _sides(read: Read) -> list[Reading]:
    """Return the sides that could be read, with F = K u turned round."""
    sides = [side.found[0] for side in read[1] if side.found]
    is_turned = sides and len(grids_in(sides[0].tree)) < 2 == len(grids_in(sides[-1].tree))
    return sides[::-1] if is_turned and not sides[0].unknowns else sides


def _rows(read: Read) -> list[Row]:
    sides = _sides(read)
    if (
        len(sides) < 2
        or len(sides) < len(read[1])
        or sides[0].unknowns
        or sides[0].unit
        or sides[-1].unit
    ):
        return []
    left, right = sides[0].as_data, sides[-1].as_data
    if len(left.matrix) != len(right.matrix) or 1 not in left.matrix.shape or not left.symbols:
        return []
    return [Row(left, right, index) for index in range(len(left.matrix))]


def _unknown_vector(read: Read) -> list[sp.Symbol | None]:
    """Return the name in each entry of the column that a matrix multiplies."""
    grids = grids_in(_sides(read)[0].tree)
    cells = [cell for row in grids[-1].rows for cell in row] if len(grids) == 2 else []
    return [sp.Symbol(cell.name) if isinstance(cell, Name) else None for cell in cells]


def _systems(reads: Sequence[Read]) -> Iterator[tuple[int, list[Row], list[sp.Symbol | None]]]:
    """Yield the place of each system's last chain, its rows, and its unknowns if it shows them."""
    run: list[Row] = []
    for place, read in enumerate(reads):
        rows = _rows(read)
        if len(rows) > 1 and any(column := _unknown_vector(read)):
            yield place, rows, column
        run = [*run, *rows] if len(rows) == 1 else []
        following = reads[place + 1 : place + 2]
        goes_on = following and len(_rows(following[0])) == 1 and not read[0].leads_on
        if run and not (goes_on and following[0][0].display == read[0].display):
            if len(run) > 1 or read[0].leads_on:
                yield place, run, []
            run = []


def check_systems(reads: Sequence[Read], record: Record) -> None:
    """Put each printed solution into the system before it."""
    for place, rows, column in _systems(reads):
        unknowns = set(filter(None, column))
        values: dict[sp.Symbol, tuple[Reading, int]] = {}
        symbols, display = set().union(*(row.symbols for row in rows)), reads[place][0].display
        for read in reads[place + 1 : place + 2 + len(symbols)]:
            if read[0].display > display + NEAR or _rows(read):
                break
            found = {n: v for n, v in assignments(read).items() if n in (unknowns or symbols)}
            values |= {name: value for name, value in found.items() if name not in values}
            display = read[0].display if found else display
        if not values or (unknowns and values.keys() != unknowns):
            continue
        if len(column) == len(rows):
            pairs = zip(rows, column, strict=True)
            rows = [row for row, name in pairs if not _lacks_reaction(row, name, values)] or rows
        if unknowns or (len(values) == len(rows) and all(_is_linear(row, values) for row in rows)):
            _Solution(rows, values, reads[place][0].sides[0].line).judge(record)


def _lacks_reaction(
    row: Row, name: sp.Symbol | None, values: dict[sp.Symbol, tuple[Reading, int]]
) -> bool:
    """Tell whether this is a support's row, in which books leave the load at 0."""
    held = name is None or values[name][0].as_data.matrix[values[name][1]] == 0
    return held and row.right.matrix[row.index] == 0


def _is_linear(row: Row, unknowns: dict[sp.Symbol, tuple[Reading, int]]) -> bool:
    return not any(row.residual.diff(unknown).has(*unknowns) for unknown in unknowns)


class _Solution:
    def __init__(
        self, rows: list[Row], values: dict[sp.Symbol, tuple[Reading, int]], line: int
    ) -> None:
        self.rows, self.values, self.system_line = rows, values, line
        self.readings = [reading for reading, _ in values.values()]
        self.parameters = set().union(*(reading.as_result.symbols for reading in self.readings))

    def _printed(self, trial: int, factors: Factors) -> dict[sp.Symbol, Ball]:
        return {
            name: scaled([reading.as_result.balls(trial)[index]], factors.get(name, 1))[0]
            for name, (reading, index) in self.values.items()
        }

    def _sides(self, row: Row, trial: int, factors: Factors) -> list[Ball]:
        known = self._printed(trial, factors)
        return [
            Value(sp.Matrix([side.matrix[row.index]]), side.printed).balls(trial, known)[0]
            for side in (row.left, row.right)
        ]

    def _misses(self, rows: list[Row], factors: Factors) -> bool:
        """Tell whether the values fail a row, or lie outside the bounds of the true solution."""
        if any(self._fails(row, factors) for row in rows):
            return True
        names = list(self.values)
        if len(rows) != len(names) or not all(_is_linear(row, self.values) for row in rows):
            return False
        equations = sp.Matrix(
            [row.left.matrix[row.index] - row.right.matrix[row.index] for row in rows]
        )
        printed = {
            k: v for row in rows for side in (row.left, row.right) for k, v in side.printed.items()
        }
        slopes = Value(equations.jacobian(names), printed).balls(0)
        loads = Value(-equations.xreplace(dict.fromkeys(names, sp.S.Zero)), printed).balls(0)
        size = len(names)
        bounds = arb_mat(size, size, slopes).solve(arb_mat(size, 1, loads), nonstop=True).entries()
        return bool(differing(bounds, list(self._printed(0, factors).values())))

    def _fails(self, row: Row, factors: Factors) -> bool:
        trials = TRIALS if self.parameters or row.symbols - self.values.keys() else [0]
        return all(differing(*([v] for v in self._sides(row, trial, factors))) for trial in trials)

    def _sign_explains(self, rows: list[Row]) -> bool:
        remarked = [name for name, (reading, _) in self.values.items() if reading.side.has_remark]
        choices = islice(product((Fraction(1), Fraction(-1)), repeat=len(remarked)), 64)
        return any(not self._misses(rows, dict(zip(remarked, c, strict=True))) for c in choices)

    def judge(self, record: Record) -> None:
        side = self.readings[0].side
        # A row with a symbol that the solution lacks, such as a reaction, proves nothing.
        closed = [row for row in self.rows if row.symbols <= self.parameters | self.values.keys()]
        units = {reading.unit for reading in self.readings}
        # A unit may belong to the whole list of values, or stand beside rotations that have none.
        with_unit = [name for name, (reading, _) in self.values.items() if reading.unit]
        factors = (
            dict.fromkeys(names, factor)
            for unit in filter(None, units)
            for factor in unstated_factors(unit)
            for names in (self.values, with_unit)
        )
        everything = set().union(*(row.symbols for row in self.rows))
        doubt = ""
        if not self._misses(closed or self.rows, {}):
            record.checked.append(side.line)
            return
        if not closed or not self.parameters <= everything:
            doubt = "the system and its solution are in different symbols"
        elif all(reading.as_result.matrix.is_zero_matrix for reading in self.readings):
            doubt = "these zeros may be conditions, and not a solution"
        elif self._sign_explains(closed):
            doubt = "the sign may have been replaced by a direction"
        elif len(units - {None}) > 1 or any(not self._misses(closed, f) for f in factors):
            doubt = "the solution may be in another unit than its system"
        if doubt:
            record.skip(side.line, doubt, side.source)
        else:
            record.find(
                self._mistake(
                    next((r for r in closed if self._fails(r, {})), closed[0]), closed, side.line
                )
            )

    def _mistake(self, row: Row, closed: list[Row], line: int) -> Finding:
        printed = listing(
            (f"{n} = {r.as_result.quoted(i)}" for n, (r, i) in self.values.items()), 8
        )
        names, residuals = list(self.values), [each.residual for each in closed]
        right = []
        if (
            len(names) <= _MOST_SOLVED
            and len(self.parameters) <= 4
            and all(_is_linear(each, self.values) for each in closed)
        ):
            right = [s for s in sp.linsolve(residuals, names) if not s.has(*names)]
        if right:
            solved = Value(sp.Matrix(right[0]), {})
            computed = listing((f"{n} = {solved.quoted(i)}" for i, n in enumerate(names)), 8)
            message = (
                f"the system on line {self.system_line} gives {computed}, but {printed} is printed"
            )
            return Finding(line, "system", message, computed, printed)
        number = 1 + (row.index or next(i for i, each in enumerate(self.rows) if each is row))
        if not self._fails(row, {}):
            return Finding(
                line, "system", f"{printed} does not solve the system on line {self.system_line}"
            )
        sides = [number_text(value) for value in self._sides(row, 0, {})]
        detail = (
            ""
            if self.parameters
            else ": its left side gives {}, and its right side is {}".format(*sides)
        )
        message = (
            f"{printed} does not satisfy row {number} of the system on line {self.system_line}"
        )
        return Finding(line, "system", message + detail, plain(row.residual) + " = 0", printed)
