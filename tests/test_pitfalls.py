"""Faults of other tools that no other test file covers."""

import pytest
import sympy as sp
from support import assert_same, truss

import symfem


@pytest.mark.parametrize("name", ["N", "S", "Q", "beta", "gamma", "lambda", "I", "E", "O"])
def test_names_are_not_taken_for_constants(name):
    problem = truss([[0], [1]], [[1, 2]], [1], {2: {"fx": name}}, E="(E*I)**2", A=1)
    answer = problem.solve()["ux[2]"] * (sp.Symbol("E") * sp.Symbol("I")) ** 2
    assert answer == sp.Symbol(name)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"\frac{E}{t(1-\nu^2)}", "E/(t*(1 - nu**2))"),
        ("b d E", "b*d*E"),
        ("F_{AB}", "F_AB"),
        ("x_{ik} - x_{ki}", "x_ik - x_ki"),
        ("2.1E5", "210000"),
        ("L - l", "L - l"),
    ],
)
def test_letters_have_no_powers_of_their_own(typed, meant):
    solution = truss([[0], [1]], [[1, 2]], [1], {2: {"fx": typed}}).solve()
    assert_same(solution["force[1]"], meant)
    assert solution.check("force[1]", typed).verdict == "exact"


@pytest.mark.parametrize("typed", ["(3-9) (5-15", r"10 - 20\sqrt{2} +"])
def test_no_input_is_dropped(typed):
    with pytest.raises(symfem.InputError, match=r"\n +\^"):
        truss([[0], [1]], [[1, 2]], [1], {2: {"fx": typed}})


def test_a_couple_at_mid_span_is_balanced():
    problem = symfem.Problem()
    for node, place in enumerate([0, 2.5, 5], 1):
        problem.add_node(node, place)
    problem.add_elements("beam", [[1, 2], [3, 2]], E="E", I="I")
    problem.add_supports([1, 3], uy=0)
    problem.add_load(2, mz=10)
    assert list(problem.solve()["reactions"]) == [2, -2]
