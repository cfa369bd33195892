"""The equations of a model, one entry at a time: exactly, or in high precision."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from symfem.algebra import solving
from symfem.algebra.arithmetic import Number
from symfem.algebra.elimination import CONSTANT, ConflictError, Elimination, Form
from symfem.algebra.field import Field, UndecidedError
from symfem.algebra.ldl import Rows, SingularError
from symfem.analysis.mechanism import mechanism_error
from symfem.elements.kernels import Kernel, step_kernel
from symfem.errors import InputError, NotDeterminedError, SymfemError, listing
from symfem.model.model import Array, Group, Model

PENALTY_FACTOR = 10_000


class System:
    """Everything is worked out when first asked for, so K can be had without supports."""

    def __init__(self, model: Model, arithmetic: Any, method: str) -> None:
        self.model, self.arithmetic, self.method = model, arithmetic, method
        self.zero = arithmetic.ratio(0, 1)
        self.warnings: list[str] = []
        self.fits: dict[str, Any] = {}  # kept for the nodal fit
        self._displacements: dict[int, Number] = {}

    @cached_property
    def coordinates(self) -> Array:
        """Return the nodes' coordinates in this arithmetic."""
        return np.frompyfunc(self.arithmetic.number, 1, 1)(self.model.coordinates)

    def evaluate(
        self, group: Group, row: int, kernel: Kernel, extra: Mapping[str, Number] | None = None
    ) -> list[Number]:
        """Return a kernel's entries for one element."""
        inputs = dict(extra or {})
        for name in kernel.needs:
            if name not in inputs and name not in kernel.natural:
                inputs[name] = self._input(group, row, name)
        try:
            entries = kernel(self.arithmetic, inputs)
        except SymfemError as error:
            error.places.insert(0, self.model.element_place(group, row))
            raise
        return [self.zero + entry if type(entry) is int else entry for entry in entries]

    def step(self, group: Group, row: int, name: str) -> list[Number]:
        """Return the entries of a named step for one element."""
        return self.evaluate(group, row, step_kernel(group.derivation, name))

    def element_load(self, group: Group, row: int) -> list[Number]:
        """Return the sum of an element's load vectors."""
        vectors = [self.step(group, row, name) for name in group.load_steps]
        return [
            sum((vector[i] for vector in vectors), self.zero) for i in range(group.dofs.shape[1])
        ]

    def _input(self, group: Group, row: int, name: str) -> Number:
        if name in group.values:
            return self.arithmetic.number(group.values[name][row])
        if name in group.coordinate_inputs:
            node, axis = group.coordinate_inputs[name]
            return self.coordinates[group.nodes[row, node], axis]
        if name == "multiplier":
            return self.multiplier(int(group.elements[row]))
        if name in group.family.keys:
            raise self.missing(group, row, name)
        if name in ("x", "y"):
            raise InputError("this quantity takes its point as (x, y)")
        return self.displacement(int(group.dofs[row, int(name[1:]) - 1]))

    def missing(self, group: Group, row: int, name: str) -> InputError:
        """Return the error for a value that an element was not given."""
        place = self.model.element_place(group, row)
        choices = " or ".join(
            f'"{word}"' for word in getattr(group.family.keys[name], "choices", ())
        )
        return InputError(
            f"{place} has no {name}: give {choices or 'it'} in the element or in [defaults]"
        )

    @cached_property
    def stiffness(self) -> Any:
        """Return K."""
        rows: Rows = [{} for _ in range(self.model.size)]
        for group in self.model.groups:
            known: dict[Any, list[Number]] = {}
            for row, (dofs, key) in enumerate(
                zip(group.dofs.tolist(), self._likeness(group), strict=True)
            ):
                if (entries := known.get(key)) is None:
                    entries = known[key] = self.step(group, row, "K")
                for place, i in enumerate(dofs):
                    target, start = rows[i], place * len(dofs)
                    for j, entry in zip(dofs[: place + 1], entries[start:], strict=False):
                        if entry:
                            target[j] = rows[j][i] = target[j] + entry if j in target else entry
        for dof, spring in self.springs.items():
            rows[dof][dof] = rows[dof].get(dof, self.zero) + spring
        return rows

    @cached_property
    def springs(self) -> Form:
        """Return the stiffness of the springs to the ground."""
        return {dof: self.arithmetic.number(k) for dof, k in self.model.springs.items()}

    def _likeness(self, group: Group) -> list[Any]:
        """Return a key for each element; those with one key differ only by a translation."""
        if len(group.nodes) < 8 or group.dofs.shape[1] <= 2:
            return list(range(len(group.nodes)))
        positions = self.coordinates[group.nodes]
        offsets = (positions[:, 1:] - positions[:, :1]).reshape(len(positions), -1)
        needs = step_kernel(group.derivation, "K").needs
        columns = [column for name, column in group.values.items() if name in needs]
        return list(zip(*offsets.T, *columns, strict=True))

    @cached_property
    def load(self) -> Any:
        """Return F: the nodal loads, and those of the elements."""
        load = [self.zero] * self.model.size
        for dof, value in self.model.loads.items():
            load[dof] = self.arithmetic.number(value)
        for group in self.model.groups + self.model.edges:
            for row in range(len(group.nodes) if group.load_steps else 0):
                for dof, entry in zip(group.dofs[row], self.element_load(group, row), strict=True):
                    load[dof] += entry
        return load

    def dense(self, matrix: Any) -> list[list[Number]]:
        """Return a sparse matrix in full."""
        return [[row.get(j, self.zero) for j in range(len(matrix))] for row in matrix]

    @cached_property
    def forms(self) -> list[Form]:
        """Return each restraint as a linear form that must vanish."""
        number = self.arithmetic.number
        return [
            {**{dof: number(c) for dof, c in r.terms.items()}, CONSTANT: -number(r.value)}
            for r in self.model.restraints
        ]

    @cached_property
    def elimination(self) -> Elimination:
        """Return the restraints, solved for the unknowns that they remove."""
        try:
            return Elimination(self.forms, self.arithmetic)
        except ConflictError as conflict:
            labels = dict.fromkeys(self.model.restraints[row].label for row in conflict.rows)
            raise InputError(
                f"{listing(labels)} cannot all hold: they contradict each other"
            ) from None

    @cached_property
    def dependent(self) -> dict[int, Form]:
        """Return each removed unknown as a linear form in the free ones."""
        return self.elimination.dependent

    @cached_property
    def free(self) -> Array:
        """Return the unknowns that elimination leaves."""
        return np.delete(np.arange(self.model.size), np.array(list(self.dependent), dtype=int))

    @cached_property
    def reduced(self) -> tuple[Any, Any]:
        """Return Tᵀ K T and Tᵀ (F − K u₀), where u = T u_reduced + u₀."""
        places = {dof: place for place, dof in enumerate(self.free.tolist())}
        shares = {
            dof: [(places[other], share) for other, share in form.items() if other != CONSTANT]
            for dof, form in self.dependent.items()
        }
        matrix: Rows = [{} for _ in places]
        load = [self.zero] * len(places)
        for i, row in enumerate(self.stiffness):
            if i in places and row.keys() <= places.keys():
                spread, force = {places[j]: entry for j, entry in row.items()}, self.load[i]
            else:
                spread, force = self._reduced_row(row, self.load[i], places, shares)
            for place, share in shares.get(i, [(places.get(i, 0), None)]):
                load[place] += force if share is None else share * force
                target = matrix[place]
                for j, entry in spread.items():
                    term = entry if share is None else share * entry
                    target[j] = target[j] + term if j in target else term
        return matrix, load

    def _reduced_row(
        self, row: Form, force: Number, places: dict[int, int], shares: dict[int, Any]
    ) -> tuple[Form, Number]:
        spread: Form = {}
        for j, entry in row.items():
            for place, share in shares.get(j, [(places.get(j, 0), 1)]):
                spread[place] = spread.get(place, self.zero) + entry * share
            if j in shares and CONSTANT in self.dependent[j]:
                force = force - entry * self.dependent[j][CONSTANT]
        return spread, force

    @cached_property
    def penalty(self) -> Number:
        """Return C: the problem's own, or 10⁴ times the largest diagonal entry of K."""
        if self.model.penalty is not None:
            return self.arithmetic.number(self.model.penalty)
        return PENALTY_FACTOR * self._largest_diagonal()

    def _largest_diagonal(self) -> Number:
        diagonal = {row.get(i, self.zero) for i, row in enumerate(self.stiffness)}
        largest = max(diagonal, key=self.arithmetic.estimate)
        try:
            for entry in diagonal:
                largest = entry if self.arithmetic.sign(largest - entry) < 0 else largest
        except UndecidedError as error:
            raise InputError(
                "the penalty is 10^4 times the largest diagonal entry of K, and which is largest "
                f'depends on the symbols. State it, as in penalty = "C"; or, since {error}'
            ) from None
        return largest

    @cached_property
    def penalised(self) -> tuple[Any, Any]:
        """Return K and F with the energy C/2 × (violation)² of each restraint added."""
        matrix, load = [dict(row) for row in self.stiffness], list(self.load)
        for form in self.forms:
            terms = [(dof, share) for dof, share in form.items() if dof != CONSTANT]
            for i, first in terms:
                load[i] -= self.penalty * first * form[CONSTANT]
                for j, second in terms:
                    matrix[i][j] = matrix[i].get(j, self.zero) + self.penalty * first * second
        return matrix, load

    @cached_property
    def solution(self) -> tuple[Sequence[Number], Number]:
        """Return the displacements as numerators and their common denominator, once checked."""
        by_penalty = self.method == "penalty"
        dependent = self.dependent  # this also finds restraints that contradict each other
        try:
            numerators, denominator = self._solved(
                *(self.penalised if by_penalty else self.reduced)
            )
        except SingularError as singular:
            motions = [m if by_penalty else self._expanded(m, 0) for m in singular.motions]
            sizes = [[float(self.arithmetic.estimate(v)) for v in motion] for motion in motions]
            raise mechanism_error(self.model, np.array(sizes), singular.count) from None
        if dependent and not by_penalty:
            numerators = self._expanded(numerators, denominator)
        self._check(numerators, denominator)
        return numerators, denominator

    def _solved(self, matrix: Any, load: Any) -> tuple[Sequence[Number], Number]:
        return solving.solve(matrix, load, self.arithmetic)

    def _expanded(self, reduced: Sequence[Number], denominator: Number) -> Any:
        full: Any = np.full(self.model.size, self.zero)
        full[self.free] = reduced
        for dof, form in self.dependent.items():
            full[dof] = self._value_of(form, full, denominator)
        return full

    def _value_of(self, form: Form, numerators: Sequence[Number], denominator: Number) -> Number:
        terms = (
            c * (denominator if dof == CONSTANT else numerators[dof]) for dof, c in form.items()
        )
        return sum(terms, self.zero)

    def displacement(self, dof: int) -> Number:
        """Return one displacement."""
        if dof not in self._displacements:
            numerators, denominator = self.solution
            value = numerators[dof]
            self._displacements[dof] = value if denominator == 1 else value / denominator
        return self._displacements[dof]

    def _unbalanced(self, numerators: Sequence[Number], denominator: Number) -> Any:
        """Return (K u − F) × denominator."""
        return [
            sum((entry * numerators[j] for j, entry in row.items()), -force * denominator)
            for row, force in zip(self.stiffness, self.load, strict=True)
        ]

    def _check(self, numerators: Sequence[Number], denominator: Number) -> None:
        """Find the restraints' forces, and prove that nothing else is left unbalanced."""
        numerators, denominator = solving.without_fractions(numerators, denominator)
        unbalanced = self._unbalanced(numerators, denominator)
        violations = [self._value_of(form, numerators, denominator) for form in self.forms]
        if self.method == "penalty":
            weights = {index: -self.penalty * value for index, value in enumerate(violations)}
        else:
            weights = self.elimination.multipliers(unbalanced)
            self._require_zero(violations, "the supports", self._sizes(numerators))
        self._weights, self._weights_over = weights, denominator
        self._spring_forces = {dof: -k * numerators[dof] for dof, k in self.springs.items()}
        for dof, force in self._forces(weights).items():
            unbalanced[dof] -= force
        size = self._force_size(numerators)
        self._require_zero(unbalanced, "the residual K u - F - R", size)
        resultant = self.load_resultant()
        held = self.resultant(self._held())
        totals = [
            a * denominator + b for a, b in zip(resultant.values(), held.values(), strict=True)
        ]
        self._require_zero(totals, "equilibrium", size * (1 + self._sizes(self.coordinates.flat)))

    def _sizes(self, values: Any) -> Number:
        return 0 if isinstance(self.arithmetic, Field) else max(map(abs, values), default=0)

    def _force_size(self, numerators: Sequence[Number]) -> Number:
        entries = (entry for row in self.stiffness for entry in row.values())
        stiffest = self._sizes([self.penalty] if self.method == "penalty" else entries)
        return stiffest * self._sizes(numerators) + self._sizes(self.load)

    def _require_zero(self, values: Any, what: str, size: Number) -> None:
        if isinstance(self.arithmetic, Field):
            fine = all(map(self.arithmetic.is_zero, values))
        else:
            fine = self._sizes(values) <= self.arithmetic.noise * size * self.model.size
        if not fine:
            raise SymfemError(f"the solution failed its own check of {what}, so it is withheld")

    def load_resultant(self) -> dict[str, Number]:
        """Return the resultant of F."""
        return self.resultant(dict(enumerate(self.load)))

    def restraint_resultants(self) -> list[dict[str, Number]]:
        """Return the resultant of what the supports and constraints exert at each unknown."""
        _ = self.solution
        forces = sorted(self._held().items())
        return [self.resultant({dof: force / self._weights_over}) for dof, force in forces]

    def resultant(self, forces: Mapping[int, Number]) -> dict[str, Number]:
        """Return the sums of forces on unknowns, and of their moments about the origin."""
        totals = dict.fromkeys(("Fx", "Fy", "Fz", "Mx", "My", "Mz"), self.zero)
        nodes, columns = self.model.dof_places
        for dof, force in forces.items():
            if not force:
                continue
            axis = int(columns[dof])
            totals["Mz" if axis == 3 else "F" + "xyz"[axis]] += force
            for arm, distance in enumerate(self.coordinates[nodes[dof]] if axis < 3 else ()):
                if arm != axis:
                    turn = 1 if (axis - arm) % 3 == 1 else -1
                    totals["M" + "xyz"[3 - axis - arm]] += turn * distance * force
        return totals

    def _forces(self, weights: Form, supports: bool | None = None) -> Form:
        forces: Form = {}
        for index, weight in weights.items():
            if supports in (None, self.model.restraints[index].is_support):
                for dof, share in self.forms[index].items():
                    if dof != CONSTANT:
                        forces[dof] = forces.get(dof, self.zero) + weight * share
        return forces

    def _held(self, supports: bool | None = None) -> Form:
        """Return the restraints' forces, with those of the ground's springs among the supports'."""
        forces = self._forces(self._weights, supports)
        for dof, force in self._spring_forces.items() if supports is not False else ():
            forces[dof] = forces.get(dof, self.zero) + force
        return forces

    def multiplier(self, place: int) -> Number:
        """Return the force of the constraint that an element brings with it."""
        _ = self.solution
        index, estimate = self.model.ties[place], self.arithmetic.estimate
        shifts = self.elimination.redundancies
        if any(index in shift and abs(estimate(shift[index])) > 1e-9 for shift in shifts):
            raise NotDeterminedError(
                f"the axial force in element {self.model.element_ids[place]} is not determined: "
                "it is rigid, and other rigid restraints hold its length too"
            )
        scale = self.arithmetic.number(self.model.restraints[index].scale)
        return self._weights.get(index, self.zero) / self._weights_over / scale

    def restraint_force(self, dof: int, supports: bool = True) -> Number:
        """Return what the supports, or else the constraints between nodes, exert at an unknown."""
        forces, undetermined = self._restraint_forces[supports]
        if dof in undetermined:
            name, node = self.model.dof_name(dof)
            raise NotDeterminedError(
                f"the reaction along {name} at node {node} is not determined: rigid restraints "
                "hold it more than once, and nothing says how they share the force"
            )
        return forces.get(dof, self.zero) / self._weights_over

    @cached_property
    def _restraint_forces(self) -> dict[bool, tuple[Form, set[int]]]:
        _ = self.solution
        found = {}
        for supports in (True, False):
            shifts = [] if self.method == "penalty" else self.elimination.redundancies
            moved = [self._forces(shift, supports) for shift in shifts]
            undetermined = {
                dof
                for forces in moved
                for dof, force in forces.items()
                if abs(self.arithmetic.estimate(force)) > 1e-9
            }
            found[supports] = self._held(supports), undetermined
        return found
