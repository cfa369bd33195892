"""The bar and truss examples of the lectures, against independently recomputed values."""

import subprocess
import sys
from fractions import Fraction

import pytest
import sympy as sp
from support import DERIVATIONS, assert_printed, assert_same, example, truss

import symfem

EXACT = {
    "stepped-bar": {
        "ux[3]": "21*l/(19*A*E)", "ux[4]": "12*l/(19*A*E)", "Rx[1]": "-36/19", "Rx[2]": "-21/19",
        "force[1]": "36/19", "force[2]": "36/19", "force[3]": "-21/19",
    },
    "two-bar-truss": {
        "ux[3]": "(10 + 20*sqrt(2))*l/(A*E)", "uy[3]": "-10*l/(A*E)", "Rx[1]": "0", "Ry[1]": "10",
        "Rx[2]": "-10", "Ry[2]": "-10", "strain[1]": "-10/(A*E)", "stress[1]": "-10/A",
        "force[1]": "-10", "elongation[2]": "20*l/(A*E)", "strain[2]": "10*sqrt(2)/(A*E)",
        "stress[2]": "10*sqrt(2)/A", "force[2]": "10*sqrt(2)",
    },
}  # fmt: skip
NAMES = [
    *(f"Q[{i}]" for i in range(1, 9)),
    *(f"stress[{e}]" for e in range(1, 5)),
    *(f"R[{i}]" for i in (1, 2, 4, 7, 8)),
]
ELIMINATION = {
    "truss-loads": "0 0 8/295 0 1/177 -21/944 0 0 20000 -21875 -15625/3 12500/3 "
    "-47500/3 3125 21875 -12500/3 0",
    "truss-heating": "0 0 0 0 8/2025 11/900 0 0 0 59000/27 -295000/81 236000/81 "
    "236000/81 59000/27 -59000/27 -236000/81 0",
    "truss-settlement": "0 0 8/295 -3/25 143/4425 -3003/23600 0 0 20000 -7125 -89375/3 71500/3 "
    "11500/3 17875 7125 -71500/3 0",
}
PENALTY = {
    "truss-loads": "1.324113e-06 -2.613754e-07 0.02711997 -1.829392e-06 0.005650704 -0.02224723 "
    "3.485005e-07 0 20000 -21874.65 -5208.921 4167.137 -15832.86 3125.353 21874.65 -4167.137 0",
    "truss-heating": "-2.43652e-07 -1.82739e-07 -2.43652e-07 1.82739e-07 0.003950655 0.01222234 "
    "2.43652e-07 0 0 2185.071 -3641.786 2913.428 2913.428 2185.071 -2185.071 -2913.428 0",
    "truss-settlement": "-3.205297e-07 -1.494858e-06 0.02711832 -0.1200006 0.03231749 -0.1272469 "
    "1.993143e-06 0 20000 -7125.49 -29790.85 23832.68 3832.68 17874.51 7125.49 -23832.68 0",
}


@pytest.mark.parametrize("name", EXACT)
def test_direct_method_examples_by_elimination(name):
    solution = example(name).solve()
    for quantity, expected in EXACT[name].items():
        assert_same(solution[quantity], expected)


@pytest.mark.parametrize("name", EXACT)
def test_direct_method_examples_are_the_limit_of_the_penalty_method(name, write):
    text = 'penalty = "C"\n' + (DERIVATIONS / f"{name}.toml").read_text()
    solution = symfem.load(write(text)).solve(method="penalty")
    for quantity, expected in EXACT[name].items():
        small = sp.Symbol("small")
        limit = sp.cancel(solution[quantity].subs("C", 1 / small)).subs(small, 0)
        assert_same(limit, expected)


@pytest.mark.parametrize("name", ELIMINATION)
def test_truss_examples_by_elimination(name):
    solution = example(name).solve(method="elimination")
    assert [solution[n] for n in NAMES] == [sp.Rational(v) for v in ELIMINATION[name].split()]


@pytest.mark.parametrize("arithmetic", [{}, {"digits": 20}, {"numeric": True}])
@pytest.mark.parametrize("name", PENALTY)
def test_truss_examples_by_penalty(name, arithmetic, write):
    text = (DERIVATIONS / f"{name}.toml").read_text().replace('"1/150000"', "6.6667E-6")
    solution = symfem.load(write(text)).solve(method="penalty", **arithmetic)
    assert float(solution["penalty"]) == pytest.approx(35872000000 / 3)
    for quantity, printed in zip(NAMES, map(float, PENALTY[name].split()), strict=True):
        if printed or "numeric" not in arithmetic:
            assert_printed(solution[quantity], printed)


def test_assembled_and_reduced_matrices():
    bar = example("stepped-bar").solve()
    pattern = sp.Matrix([[3, 0, 0, -3], [0, 1, -1, 0], [0, -1, 5, -4], [-3, 0, -4, 7]])
    a, e, length = sp.symbols("A E l")
    assert bar["K"] == a * e / length * pattern
    assert bar["K_reduced"] == a * e / length * pattern[2:, 2:]
    reduced = sp.Matrix([[1500, 0, 0], [0, 2268, 576], [0, 576, 2432]]) * 295000 / 600
    assert example("truss-loads")["K_reduced"] == reduced
    thermal = sp.Matrix([-8, -6, 0, -10, 8, 16, 0, 0]) * 2950 / 3
    assert example("truss-heating")["F"] == thermal


def test_rotation_identities():
    problem = truss([(0, 0), ("l*cos(phi)", "l*sin(phi)")], [(1, 2)])
    c, s, k = sp.cos(sp.Symbol("phi")), sp.sin(sp.Symbol("phi")), sp.sympify("1")
    k *= sp.Symbol("A") * sp.Symbol("E") / sp.Symbol("l")
    rotation, v = problem["T[1]"], sp.Matrix([c, s, -c, -s])
    assert_same(rotation, sp.diag(*[sp.Matrix([[c, s], [-s, c]])] * 2))
    assert_same(problem["L[1]"], sp.Matrix([[c, s, 0, 0], [0, 0, c, s]]))
    local = sp.Matrix([1, 0, -1, 0])
    assert_same(problem["K[1]"], rotation.T * k * local * local.T * rotation)
    assert_same(problem["K[1]"], k * v * v.T)


@pytest.mark.parametrize(
    ("n", "expected"),
    [(2, "10/9 -10/3 -5/3"), (4, "43/12 -83/12 -9/4"), (10, "99985/5544 -64811/5544 -27/11")],
)
def test_the_n_segment_script(n, expected):
    command = [sys.executable, DERIVATIONS / "n_segment_bar.py", str(n)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert [line.split()[-1] for line in lines] == expected.split()


@pytest.mark.parametrize(
    ("reading", "n", "middle", "left"),
    [
        ("B", 2, "5/9", "-5/3"), ("B", 4, "9/4", "-47/12"), ("B", 10, "78985/5544", "-42131/5544"),
        ("C", 2, "5/2", "-15/2"), ("C", 4, "85/12", "-125/12"), ("C", 10, "16535/504", "-7381/504"),
    ],
)  # fmt: skip
def test_the_other_readings_of_the_exercise(reading, n, middle, left):
    bar = symfem.Problem()
    bar.add_node(0, 0)
    bar.add_support(0, "fixed")
    for i in range(1, n + 1):
        bar.add_node(i, i)
        bar.add_element(i, "spring", [i - 1, i], k=Fraction(3, i))
        if reading == "C" or i < n:
            bar.add_load(i, fx=Fraction(5, i + (reading == "B")))
    if reading == "B":
        bar.add_support(n, "fixed")
    solution = bar.solve()
    assert (str(solution[f"ux[{n // 2}]"]), str(solution["Rx[0]"])) == (middle, left)


def test_every_claim_in_the_derivations_gets_its_expected_verdict(cli):
    run = cli("verify", DERIVATIONS, "--json")
    assert run.status == 0
    for claim in run.json["claims"]:
        assert claim["verdict"] in ([claim["expect"]] if claim["expect"] else ["exact", "rounded"])


@pytest.mark.parametrize("pattern", ["spring-*", "bar-*", "truss-*", "truss3d-*"])
def test_published_cases_verify(pattern, shared, cli):
    run = cli("verify", *sorted((shared / "cases").glob(pattern)), "--json")
    assert run.status == 0
    # The tower's figures are a program's doubles, so their last digits are round-off.
    allowed = {"exact", "rounded"} | ({"close"} if pattern == "truss3d-*" else set())
    assert {claim["verdict"] for claim in run.json["claims"]} <= allowed
    assert run.json["claims"]
