"""Problems and comparisons that several test files use."""

import random
import re
from pathlib import Path

import numpy as np
import sympy as sp

import symfem

ROOT = Path(__file__).resolve().parents[1]
DERIVATIONS = ROOT / "derivations"
STEPPED_BAR = DERIVATIONS / "stepped-bar.toml"
FUNCTIONS = {"sqrt", "sin", "cos", "tan", "pi", "atan", "atan2", "Abs", "exp", "log"}


def formula(text):
    """Read an expected value with SymPy's own parser, so not with the code under test."""
    names = set(re.findall(r"(?<![\d.])[A-Za-z]\w*", str(text))) - FUNCTIONS
    return sp.sympify(str(text), {name: sp.Symbol(name) for name in names}, rational=True)


def assert_same(found, expected, **at):
    """Compare to 40 digits at three points in (0, 1/2), where angles and ν are admissible."""
    expected = sp.Matrix(expected).applyfunc(formula) if isinstance(expected, list) else expected
    expected = formula(expected) if isinstance(expected, str) else sp.sympify(expected)
    assert not found.has(sp.Float)
    assert getattr(found, "shape", None) == getattr(expected, "shape", None)
    chance = random.Random(1)
    symbols = sorted(found.free_symbols | expected.free_symbols, key=str)
    for _ in range(3 if symbols else 1):
        point = {s: at.get(s.name, sp.Rational(chance.randint(50, 450), 1009)) for s in symbols}
        for a, b in zip(sp.Matrix([found]), sp.Matrix([expected]), strict=True):
            a, b = (value.xreplace(point).evalf(60) for value in (a, b))
            assert abs(a - b) <= 1e-40 * abs(b) + 1e-90, f"{found} is not {expected}"


def assert_printed(value, printed):
    """Compare with a figure printed to seven digits."""
    assert abs(float(value) - printed) <= 6e-7 * abs(printed), f"{float(value)} is not {printed}"


def example(name):
    return symfem.load(DERIVATIONS / f"{name}.toml")


def truss(points, members, pins=(), loads=None, **values):
    """Return bars between points numbered from 1."""
    problem = symfem.Problem()
    for number, point in enumerate(points, 1):
        problem.add_node(number, point)
    for number, ends in enumerate(members, 1):
        problem.add_element(number, "bar", ends, **({"E": "E", "A": "A"} | values))
    for node in pins:
        problem.add_support(node, "pin")
    for node, load in (loads or {}).items():
        problem.add_load(node, **load)
    return problem


def random_truss(seed, dimension=2):
    """Return a stable truss as plain data: each new node hangs from earlier ones."""
    chance = random.Random(seed)
    while True:
        count = dimension + chance.randint(1, 3 if dimension == 2 else 2)
        grid = [tuple(p) for p in np.ndindex((4, 3) if dimension == 2 else (2, 2, 3))]
        points = chance.sample(grid, count)
        members = [
            (other, new)
            for new in range(dimension, count)
            for other in chance.sample(range(new), min(new, dimension + chance.randint(0, 1)))
        ]
        data = {
            "points": points,
            "members": members,
            "areas": [chance.randint(1, 5) for _ in members],
            "heating": [chance.choice([0, 0, 20]) for _ in members],
            "loads": [[chance.randint(-9, 9) for _ in range(dimension)] for _ in points],
            "settlement": chance.choice([0, 1]),
        }
        if np.linalg.cond(textbook_matrices(data)[0][dimension**2 :, dimension**2 :]) < 1e6:
            return data


def problem_of(data, ids=None):
    size = len(data["points"][0])
    ids = ids or list(range(1, len(data["points"]) + 1))
    problem = symfem.Problem()
    for node, point, load in zip(ids, data["points"], data["loads"], strict=True):
        problem.add_node(node, point)
        problem.add_load(node, **dict(zip(("fx", "fy", "fz"), load, strict=False)))
    for number, ((i, j), area, rise) in enumerate(
        zip(data["members"], data["areas"], data["heating"], strict=True), 1
    ):
        problem.add_element(number, "bar", [ids[i], ids[j]], E=100, A=area, alpha="1e-3", dT=rise)
    for node in ids[:size]:
        problem.add_support(node, "pin", ux=data["settlement"] * (node == ids[0]))
    return problem


def textbook_matrices(data):
    """Return K and F from the typed-in formulas (AE/l) v vᵀ and EAαΔT v."""
    points = np.array(data["points"], dtype=float)
    size = points.shape[1]
    stiffness, load = np.zeros((points.size,) * 2), np.array(data["loads"], dtype=float).ravel()
    for (i, j), area, rise in zip(data["members"], data["areas"], data["heating"], strict=True):
        length = np.linalg.norm(points[j] - points[i])
        v = np.zeros(points.size)
        v[size * j : size * j + size] = (points[j] - points[i]) / length
        v[size * i : size * i + size] = (points[i] - points[j]) / length
        stiffness += 100 * area / length * np.outer(v, v)
        load += 100 * area * 1e-3 * rise * v
    return stiffness, load
