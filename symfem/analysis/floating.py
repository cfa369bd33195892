"""The same equations in floating point, with each kernel run on whole arrays."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from symfem.algebra.arithmetic import Floating, Number, Precise
from symfem.algebra.elimination import CONSTANT, Form
from symfem.algebra.ldl import SingularError
from symfem.algebra.sparse import Factors, lowest_modes
from symfem.analysis.pattern import assembled
from symfem.analysis.system import System
from symfem.elements.kernels import Kernel, step_kernel
from symfem.errors import InputError, SymfemError
from symfem.model.model import Array, Group, Model
from symfem.progress import doing

_CHUNK = 4096  # elements at a time, so that the kernel's arrays stay in the cache
_SUSPECT = 1e-13  # a smallest scaled eigenvalue below this may be round-off for zero
_UNSTRAINED = 1e-11
_TRUSTED_ERROR = 1e-7
_USELESS_ERROR = 1e-3
_CONDITION_TO_MENTION = 1e11
_WELL_CONDITIONED = 1e-8
_RESCUE_DIGITS, _MOST_RESCUE_WORK = 90, 2e7
_REFINEMENTS = 30
_LARGEST_DENSE = 5000


class _BeyondDoubles(Exception):
    """A model that double precision cannot solve, but that is small enough for more digits."""


def _is_affordable(matrix: Any) -> bool:
    order = reverse_cuthill_mckee(sparse.csr_matrix(matrix), symmetric_mode=True)
    ordered = matrix[order][:, order].tocoo()
    widths = np.zeros(len(order))
    np.maximum.at(widths, ordered.row, ordered.row - ordered.col)
    return bool((widths**2 + 100).sum() < _MOST_RESCUE_WORK)


class FloatSystem(System):
    """A `System` whose matrices are SciPy's and whose vectors are NumPy's."""

    def __init__(self, model: Model, method: str) -> None:
        super().__init__(model, Floating(), method)
        self._rescue: System | None = None

    @cached_property
    def coordinates(self) -> Array:
        return self.model.coordinates

    def in_bulk(
        self, group: Group, name: str, extra: Mapping[str, Any] | None = None
    ) -> Iterator[tuple[slice, Array]]:
        """Yield a step for a run of elements at a time, as entries × elements."""
        kernel = step_kernel(group.derivation, name)
        for start in range(0, len(group.nodes), _CHUNK):
            rows = slice(start, min(start + _CHUNK, len(group.nodes)))
            inputs = dict(extra or {})
            for need in kernel.needs:
                if need not in inputs and need not in kernel.natural:
                    inputs[need] = self._input(group, rows, need)
            with np.errstate(all="ignore"):
                entries = kernel(self.arithmetic, inputs)
            block = np.empty((len(entries), rows.stop - start))
            for index, entry in enumerate(entries):
                block[index] = entry
            if not np.isfinite(block).all():
                row = start + int(np.argwhere(~np.isfinite(block))[0, 1])
                place = self.model.element_place(group, row)
                raise InputError(f"{place}: {name} overflows in floating point; use --digits")
            yield rows, block

    def element_results(self, name: str) -> Array:
        """Return a scalar result of every element, or NaN for an element that has none."""
        results = np.full(len(self.model.element_ids), np.nan)
        for group in self.model.groups:
            derivation = group.derivation
            if name in derivation.steps and not derivation[name].is_Matrix:
                centre = tuple(map(float, derivation.centre))
                results[group.elements] = self.group_results(group, name, centre)
        return results

    def group_results(self, group: Group, name: str, place: Sequence[float]) -> Array:
        """Return a scalar result of a group's elements, at given natural coordinates."""
        at = dict(zip(group.derivation.natural, place, strict=False))
        if group.derivation.steps[name].stage == "result" and len(self.solution) and self._rescue:
            kernel = step_kernel(group.derivation, name)
            return np.array(
                [self.evaluate(group, row, kernel, at)[0] for row in range(len(group.nodes))]
            )
        return np.concatenate([block[0] for _, block in self.in_bulk(group, name, at)])

    def _input(self, group: Group, row: Any, name: str) -> Number:
        if name in group.values:
            return group.values[name][row]
        if name in group.family.keys:
            raise self.missing(group, getattr(row, "start", row), name)
        if name == "multiplier" and isinstance(row, slice):
            return np.array([self.multiplier(place) for place in group.elements[row].tolist()])
        if name in group.coordinate_inputs or name == "multiplier":
            return super()._input(group, row, name)
        return np.asarray(self.solution[0])[group.dofs[row, int(name[1:]) - 1]]

    def _element_matrices(self, normalised: bool) -> Iterator[tuple[Array, Array]]:
        """Yield unknowns and matrices. Normalised, every element is about equally stiff."""
        for group in self.model.groups:
            size = group.dofs.shape[1]
            for rows, block in self.in_bulk(group, "K"):
                if normalised:
                    block /= block[:: size + 1].max(axis=0).clip(min=1e-300)
                yield group.dofs[rows].T, block.reshape(size, size, -1)

    def _assembled(self, normalised: bool) -> Any:
        doing("assembling")
        matrix = assembled(self.model, self._element_matrices(normalised))
        if not self.springs:
            return matrix
        springs = np.sign(self._ground) if normalised else self._ground
        return (matrix + sparse.diags_array(springs)).tocsr()

    @cached_property
    def _ground(self) -> Array:
        """Return the stiffness of the springs to the ground, for every unknown."""
        ground = np.zeros(self.model.size)
        ground[list(self.springs)] = list(self.springs.values())
        return ground

    @cached_property
    def stiffness(self) -> Any:
        return self._assembled(normalised=False)

    @cached_property
    def load(self) -> Any:
        load = np.zeros(self.model.size)
        load[list(self.model.loads)] = [
            self.arithmetic.number(v) for v in self.model.loads.values()
        ]
        load += 0 if self.model.load_array is None else self.model.load_array
        for group in self.model.groups + self.model.edges:
            for name in group.load_steps:
                for rows, block in self.in_bulk(group, name):
                    np.add.at(load, group.dofs[rows].T.ravel(), block.ravel())
        return load

    def dense(self, matrix: Any) -> list[list[Number]]:
        if matrix.shape[0] > _LARGEST_DENSE:
            raise InputError(
                f"a matrix of {matrix.shape[0]} rows is too large to write out in full"
            )
        return list(matrix.toarray())

    def _matrix_of(self, forms: Mapping[int, Form], height: int) -> tuple[Any, Array]:
        """Return linear forms as the rows of a matrix, and their constants."""
        entries = [(i, j, c) for i, form in forms.items() for j, c in form.items() if j != CONSTANT]
        rows, columns, data = np.array(entries, dtype=float).reshape(-1, 3).T
        constants = np.zeros(height)
        constants[list(forms)] = [form.get(CONSTANT, 0.0) for form in forms.values()]
        places = (rows.astype(np.int32), columns.astype(np.int32))
        return sparse.csr_array((data, places), shape=(height, self.model.size)), constants

    @cached_property
    def _transformation(self) -> tuple[Any, Array]:
        """Return T and u₀ of u = T u_reduced + u₀."""
        shares, offset = self._matrix_of(self.dependent, self.model.size)
        return (shares + sparse.eye_array(self.model.size, format="csr"))[:, self.free], offset

    def _restricted(self, matrix: Any) -> Any:
        if all(form.keys() <= {CONSTANT} for form in self.dependent.values()):
            return matrix[self.free][:, self.free]
        return (self._transformation[0].T @ matrix @ self._transformation[0]).tocsr()

    @cached_property
    def reduced(self) -> tuple[Any, Any]:
        basis, offset = self._transformation
        return self._restricted(self.stiffness), basis.T @ (self.load - self.stiffness @ offset)

    def _largest_diagonal(self) -> Number:
        return float(self.stiffness.diagonal().max())

    @cached_property
    def _restraint_rows(self) -> tuple[Any, Array]:
        return self._matrix_of(dict(enumerate(self.forms)), len(self.forms))

    @cached_property
    def penalised(self) -> tuple[Any, Any]:
        rows, constants = self._restraint_rows
        matrix = (self.stiffness + self.penalty * (rows.T @ rows)).tocsr()
        return matrix, self.load - self.penalty * (rows.T @ constants)

    @cached_property
    def solution(self) -> tuple[Sequence[Number], Number]:
        try:
            return super().solution
        except _BeyondDoubles:
            self._rescue = System(self.model, Precise(_RESCUE_DIGITS), self.method)
        numerators, _ = self._rescue.solution
        self.warnings.append(
            "the stiffness matrix is ill-conditioned, so it was solved in higher precision"
        )
        rounded: Array = np.array(numerators, dtype=float)
        return rounded, 1.0

    def evaluate(
        self, group: Group, row: int, kernel: Kernel, extra: Mapping[str, Number] | None = None
    ) -> list[Number]:
        if "q1" in group.derivation.inputs and any(re.fullmatch(r"q\d+", n) for n in kernel.needs):
            _ = self.solution
            if self._rescue:  # a stiff part's strain is lost in rounded displacements
                number = self._rescue.arithmetic.number
                place = {
                    k: v if isinstance(v, sp.Basic) else number(v) for k, v in (extra or {}).items()
                }
                entries = self._rescue.evaluate(group, row, kernel, place)
                return [entry if isinstance(entry, sp.Basic) else float(entry) for entry in entries]
        return super().evaluate(group, row, kernel, extra)

    def restraint_force(self, dof: int, supports: bool = True) -> Number:
        _ = self.solution
        if self._rescue:
            return float(self._rescue.restraint_force(dof, supports))
        return super().restraint_force(dof, supports)

    def _solved(self, matrix: Any, load: Any) -> tuple[Sequence[Number], Number]:
        if not len(load):
            return load, 1.0
        factors = Factors(matrix)
        eigenvalue, _ = lowest_modes(factors, 1, steps=2)
        if eigenvalue < _SUSPECT or factors.shifted or self._has_cancelled(matrix):
            self._refuse_mechanism()
        solution = factors.solve(load)
        if eigenvalue > _WELL_CONDITIONED:
            return solution, 1.0
        solution, error = self._refined(solution, factors)
        doubtful = not error < _TRUSTED_ERROR or eigenvalue < _SUSPECT / 100
        if doubtful and _is_affordable(matrix):
            raise _BeyondDoubles
        advice = "--digits 20 solves it in higher precision"
        if not error < _USELESS_ERROR or eigenvalue < _SUSPECT / 100:
            raise SymfemError(
                f"the model is a mechanism, or too ill-conditioned for floating point; {advice}"
            )
        if error > _TRUSTED_ERROR or eigenvalue < 1 / _CONDITION_TO_MENTION:
            self.warnings.append(
                f"the stiffness matrix is ill-conditioned (about {1 / eigenvalue:.0e}): "
                "displacements "
                f"are good to about {int(-np.log10(max(error, 1e-13)))} digits, forces to "
                f"fewer; {advice}"
            )
        return solution, 1.0

    def _has_cancelled(self, matrix: Any) -> bool:
        """Tell whether a diagonal entry is only round-off beside its node's other stiffness."""
        diagonal = matrix.diagonal()
        return bool(diagonal.min() < _SUSPECT * self.stiffness.diagonal().max())

    def _internal_forces(self, displacements: Array, normalised: bool = False) -> Iterator[Any]:
        """Yield each element's K u and |K||u|, without its translation, which only adds noise."""
        columns = self.model.dof_places[1]
        for dofs, block in self._element_matrices(normalised):
            moved, kinds = displacements[dofs], columns[dofs[:, 0]]
            for kind in set(kinds.tolist()) - {3}:
                moved[kinds == kind] -= moved[np.argmax(kinds == kind)].copy()
            yield (
                dofs,
                np.einsum("ijn,jn->in", block, moved),
                np.einsum("ijn,jn->in", abs(block), abs(moved)),
            )

    def _refuse_mechanism(self) -> None:
        """Look at the geometry alone, so that mixing stiff and soft parts does not matter."""
        matrix = self._restricted(self._assembled(normalised=True))
        eigenvalue, modes = lowest_modes(Factors(matrix, scaled=False), 2, steps=8)
        motion = self._transformation[0] @ modes[0]
        strain = max(np.abs(forces).max() for _, forces, _ in self._internal_forces(motion, True))
        strain = max(strain, np.abs(motion[list(self.springs)]).max(initial=0))
        if eigenvalue < 100 * _SUSPECT and strain <= _UNSTRAINED * np.abs(motion).max():
            full = self.method == "penalty"
            raise SingularError([self._transformation[0] @ m if full else m for m in modes])

    def _refined(self, solution: Array, factors: Factors) -> tuple[Array, float]:
        """Correct a solution by its element-wise residual, and return its relative error."""
        basis, offset = self._transformation
        rows, constants = self._restraint_rows
        by_penalty, error = self.method == "penalty", np.inf
        for _ in range(_REFINEMENTS):
            full = solution if by_penalty else basis @ solution + offset
            residual, noise = self.load - self._ground * full, np.zeros(len(full))
            for dofs, forces, sizes in self._internal_forces(full):
                np.add.at(noise, dofs.ravel(), sizes.ravel() * np.finfo(float).eps)
                np.subtract.at(residual, dofs.ravel(), forces.ravel())
            if by_penalty:
                residual -= self.penalty * (rows.T @ (rows @ full + constants))
            step = factors.solve(residual if by_penalty else basis.T @ residual)
            solution, last = solution + step, error
            error = np.abs(step).max() / max(np.abs(solution).max(), 1e-300)
            if error < 1e-11 or not error < 0.7 * last:
                break
        # The element matrices are rounded too, and no residual can see that.
        noise *= np.random.default_rng(0).choice([-1, 1], len(noise))
        blur = np.abs(factors.solve(noise if by_penalty else basis.T @ noise)).max()
        error = error if error < 1e-11 or np.isinf(last) else max(error, last)
        return solution, float(max(error, blur / max(np.abs(solution).max(), 1e-300)))

    def _unbalanced(self, numerators: Sequence[Number], denominator: Number) -> Any:
        return self.stiffness @ numerators - self.load

    def _sizes(self, values: Any) -> Number:
        return np.abs(np.asarray(values)).max(initial=0.0)

    def _force_size(self, numerators: Sequence[Number]) -> Number:
        stiffest = self.penalty if self.method == "penalty" else 0
        return (stiffest + self._largest_diagonal()) * self._sizes(numerators) + self._sizes(
            self.load
        )

    def load_resultant(self) -> dict[str, Number]:
        nodes, columns = self.model.dof_places
        forces, places = np.zeros((len(self.coordinates), 4)), np.zeros((len(self.coordinates), 3))
        forces[nodes, columns], places[:, : self.model.dimension] = self.load, self.coordinates
        moment = np.cross(places, forces[:, :3]).sum(axis=0) + np.array([0, 0, forces[:, 3].sum()])
        return dict(zip(self.resultant({}), [*forces[:, :3].sum(axis=0), *moment], strict=True))
