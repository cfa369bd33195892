"""The Python interface."""

import numpy as np
import pytest
import sympy as sp
from support import example, truss

import symfem


def test_the_callers_symbols_come_back():
    e, a, length = sp.symbols("E A_1 l", positive=True)
    load = sp.Dummy("P")
    solution = truss([0, length], [(1, 2)], [1], {2: {"fx": load}}, E=e, A=0.5 * a).solve()
    assert solution["ux[2]"] == 2 * load * length / (e * a)
    assert solution["ux[2]"].subs(e, 200) == load * length / (100 * a)
    assert solution.check("ux[2]", "2Pl/(E A1)").verdict == "exact"


def test_two_symbols_of_one_name_are_refused():
    with pytest.raises(symfem.InputError, match="both called a"):
        truss([sp.Symbol("a"), sp.Symbol("a", positive=True)], [(1, 2)])


def test_lambdify_takes_arrays():
    solution = example("stepped-bar").solve()
    lengths = np.linspace(1, 2, 40_000).reshape(2, -1)
    found = solution.lambdify("ux[3]")(A=2.0, E=5, l=lengths)
    assert found == pytest.approx(21 / 19 * lengths / 10)
    assert solution.lambdify("Rx[1]")(l=lengths).shape == lengths.shape
    assert solution.lambdify("K_reduced")(A=1, E=1, l=[1, 2])[1].tolist() == [[2.5, -2], [-2, 3.5]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A": 1, "E": 1}, "needed for l"),
        ({"A": 1, "E": 1, "L": 1}, "did you mean 'l'"),
        ({"A": 1, "E": 1, "l": [1, -1]}, "assumes l > 0"),
    ],
)
def test_lambdify_refuses_values_that_would_mislead(arguments, message):
    with pytest.raises(symfem.InputError, match=message):
        example("stepped-bar").solve().lambdify("ux[3]")(**arguments)


def test_digits_are_all_right():
    solution = example("two-bar-truss").solve({"A": 1, "E": 1, "l": 1}, digits=60)
    assert str(solution["ux[3]"]) == str(sp.N(10 + 20 * sp.sqrt(2), 60))
    assert solution["Rx[1]"] == 0


def test_a_solution_is_not_changed_by_later_additions():
    problem = truss([0, 1], [(1, 2)], [1], {2: {"fx": 1}}, E=1, A=1)
    first = problem.solve(numeric=True)
    problem.add_load(2, fx=1)
    assert (first["ux[2]"], problem.solve()["ux[2]"]) == (1.0, 2)
    assert first.check("ux[2]", 1).verdict == "exact"


def test_the_public_names_are_those_listed():
    assert all(hasattr(symfem, name) for name in symfem.__all__)
    assert dir(symfem) == sorted(symfem.__all__)
