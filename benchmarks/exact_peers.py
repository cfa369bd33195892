"""SymPy's linsolve and Maxima on the exact workloads, from matrices typed in here."""

import re
import subprocess
import time
from collections import defaultdict
from typing import Any

import sympy as sp
from workloads import Workload

POINT = {"E": 3, "A": 5, "P": 7, "H": 2, "a": 4, "h": 3, "l": 2, "A1": 2, "A2": 3, "A3": 5}
POINT |= {"theta": sp.Rational(1, 2), "nu": sp.Rational(1, 4)}


def at_point(answer: sp.Expr) -> float:
    """Return an answer at fixed values of the symbols."""
    return float(
        answer.xreplace({s: sp.sympify(POINT[s.name]) for s in answer.free_symbols}).evalf(30)
    )


def element_matrix(kind: str, points: list[sp.Matrix], values: dict[str, Any]) -> sp.Matrix:
    """Return the textbook stiffness matrix."""
    if kind == "spring":
        return values["k"] * sp.Matrix([[1, -1], [-1, 1]])
    if kind == "bar":
        chord = points[1] - points[0]
        along = sp.Matrix([-chord, chord])
        return (
            values["E"] * values["A"] / sp.sqrt(sp.factor(chord.dot(chord))) ** 3 * along * along.T
        )
    sides = [points[(i + 2) % 3] - points[(i + 1) % 3] for i in range(3)]
    twice_area = sides[0][0] * sides[1][1] - sides[0][1] * sides[1][0]
    strain = sp.Matrix.hstack(*(sp.Matrix([[-dy, 0], [0, dx], [dx, -dy]]) for dx, dy in sides))
    nu = values["nu"]
    material = sp.Matrix([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    return (strain.T * material * strain).expand() * values["E"] / (1 - nu**2) / (2 * twice_area)


def equations(workload: Workload) -> tuple[list[sp.Expr], list[sp.Symbol], sp.Symbol]:
    """Return the reduced equations, their unknowns, and the unknown at the tip."""
    size = len(workload.nodes[0])
    free = [
        (n, axis)
        for n in range(len(workload.nodes))
        if n not in workload.pinned
        for axis in range(size)
    ]
    unknowns = {dof: sp.Symbol(f"u{index}") for index, dof in enumerate(free)}
    rows: dict[Any, dict[Any, Any]] = defaultdict(lambda: defaultdict(int))
    for kind, nodes, values in workload.elements:
        matrix = element_matrix(kind, [sp.Matrix(workload.nodes[n]) for n in nodes], values)
        dofs = [(n, axis) for n in nodes for axis in range(size)]
        for (i, j), entry in matrix.todok().items():
            if dofs[j] in unknowns:
                rows[dofs[i]][unknowns[dofs[j]]] += entry
    system = [
        sp.Add(*(k * u for u, k in rows[dof].items())) - workload.loads.get(dof, 0) for dof in free
    ]
    return system, list(unknowns.values()), unknowns[workload.tip]


def by_linsolve(workload: Workload, started: Any) -> dict[str, float]:
    """Time the solve alone; assembly is not counted against the peer."""
    system, unknowns, tip = equations(workload)
    started()
    start = time.perf_counter()
    (solution,) = sp.linsolve(system, unknowns)
    return {
        "seconds": time.perf_counter() - start,
        "value": at_point(solution[unknowns.index(tip)]),
    }


def by_maxima(workload: Workload, started: Any) -> dict[str, float]:
    """Time Maxima's linsolve by its own clock."""
    system, unknowns, tip = equations(workload)
    values = ", ".join(f"{name} = {value}" for name, value in POINT.items())
    script = (
        f"display2d: false$ algebraic: true$ fpprec: 60$ eqs: {system}$ t0: elapsed_real_time()$\n"
        f"sol: linsolve(eqs, {unknowns})$ t1: elapsed_real_time()$\n"
        f'print("RESULT", t1 - t0, float(bfloat(subst([{values}], subst(sol, {tip})))))$\n'
    ).replace("**", "^")
    started()
    run = subprocess.run(
        ["maxima", "--very-quiet"], input=script, capture_output=True, text=True, check=True
    )
    found = re.search(r"RESULT (\S+) (-? ?\S+)", run.stdout)
    if found is None:
        raise RuntimeError(run.stdout[-300:])
    return {"seconds": float(found[1]), "value": float(found[2].replace(" ", ""))}
