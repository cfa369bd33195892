"""Linear constraints, solved for some unknowns in terms of the rest."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from symfem.algebra.arithmetic import Arithmetic, Number

CONSTANT = -1  # the key of the constant term in a linear form
Form = dict[int, Number]


class ConflictError(Exception):
    """Constraints that cannot all hold. `rows` are their indices."""

    def __init__(self, rows: list[int]) -> None:
        super().__init__("conflicting constraints")
        self.rows = rows


@dataclass
class _Solved:
    form: Form  # unknown + form = 0, in unknowns that stay free
    source: Form  # the combination of the given constraints that says so


class Elimination:
    """Gauss–Jordan on constraints `Σ form[i]·x[i] + form[CONSTANT] = 0`.

    Each is solved for the first unknown it names, as a person would.
    """

    def __init__(self, constraints: Sequence[Form], arithmetic: Arithmetic) -> None:
        self._arithmetic = arithmetic
        self._solved: dict[int, _Solved] = {}
        self._users: dict[int, set[int]] = defaultdict(set)
        self.redundancies: list[Form] = []  # combinations of constraints that say 0 = 0
        for index, constraint in enumerate(constraints):
            self._add(index, constraint)

    @property
    def dependent(self) -> dict[int, Form]:
        """Return each eliminated unknown as a linear form in the others."""
        return {
            unknown: {key: -value for key, value in solved.form.items()}
            for unknown, solved in self._solved.items()
        }

    def multipliers(self, residual: Mapping[int, Number] | Sequence[Number]) -> Form:
        """Return weights for which Σ weight · constraint is the residual."""
        weights: Form = {}
        for unknown, solved in self._solved.items():
            for index, share in solved.source.items():
                weights[index] = weights.get(index, 0) + share * residual[unknown]
        return weights

    def _add(self, index: int, constraint: Form) -> None:
        one = self._arithmetic.ratio(1, 1)
        form = {k: value for k, value in constraint.items() if not self._arithmetic.is_zero(value)}
        new = _Solved(form, {index: one})
        for unknown in [key for key in form if key in self._solved]:
            self._substitute(new, unknown)
        unknowns = [key for key in form if key != CONSTANT]
        if not unknowns:
            if form:
                raise ConflictError(sorted(new.source))
            self.redundancies.append(new.source)
            return
        unknown = self._pivot(form, unknowns)
        scale = one / form.pop(unknown)
        for part in (form, new.source):
            part.update({key: value * scale for key, value in part.items()})
        self._solved[unknown] = new
        users = [
            user for user in self._users.pop(unknown, ()) if unknown in self._solved[user].form
        ]
        for user in users:
            self._substitute(self._solved[user], unknown)
        for key in form.keys() - {CONSTANT}:
            self._users[key].update([unknown, *users])

    def _pivot(self, form: Form, unknowns: list[int]) -> int:
        if len(unknowns) == 1:
            return unknowns[0]
        sizes = {key: abs(self._arithmetic.estimate(form[key])) for key in unknowns}
        return next(key for key in unknowns if 1000 * sizes[key] >= max(sizes.values()))

    def _substitute(self, target: _Solved, unknown: int) -> None:
        weight, solved = target.form.pop(unknown), self._solved[unknown]
        for into, taken in ((target.form, solved.form), (target.source, solved.source)):
            for key, value in taken.items():
                into[key] = self._arithmetic.total([into.get(key, 0), -weight * value])
                if not into[key]:
                    del into[key]
