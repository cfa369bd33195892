"""Springs and bars against closed forms."""

import numpy as np
import pytest
import sympy as sp
from support import assert_same, formula, problem_of, random_truss, textbook_matrices, truss

import symfem

ARITHMETICS = [{}, {"numeric": True}, {"digits": 20}]


def test_an_undeclared_length_gives_no_absolute_value():
    solution = truss([0, "L"], [(1, 2)], [1], {2: {"fx": "P"}}).solve()
    assert solution["ux[2]"] == formula("P*L/(E*A)")
    assert solution.assumptions == ["A > 0", "E > 0", "L > 0"]


def test_an_undecided_length_is_refused_with_the_line_to_add():
    problem = truss([0, "d", "L"], [(1, 2), (2, 3)], [1, 3], {2: {"fx": "P"}})
    with pytest.raises(symfem.InputError, match=r'element 2.*assume = \["d < L"\]'):
        problem.solve()
    problem.assume("d < L")
    assert_same(problem.solve()["Rx[3]"], "-P*d/L")
    assert "d < L" in problem.solve().assumptions


@pytest.mark.parametrize(
    ("points", "assumed", "length"),
    [
        (["a", "L"], ["a < b", "b < L"], "L - a"),
        (["a", "L - a"], ["a < L/2"], "L - 2*a"),
        (["a", "L"], ["L < a"], "a - L"),
        (["a + b", "2*L"], ["a < L", "b < L"], "2*L - a - b"),
        (["a", "sqrt(a^2 + h^2)"], [], "sqrt(a**2 + h**2) - a"),
        (["L*cos(t)", "L"], [], "L - L*cos(t)"),
        (["L", "sqrt(2)*L + a"], [], "sqrt(2)*L + a - L"),
        (["a", 10], ["0 < a < 10"], "10 - a"),
        (["n*L", "L"], ["n < 1"], "L - n*L"),
        (["a*b", "a*L"], ["b < L"], "a*L - a*b"),
        ([0, "a"], ["a < 0"], "-a"),
    ],
)
def test_signs_that_follow_from_the_assumptions(points, assumed, length):
    problem = truss(points, [(1, 2)])
    problem.assume(*assumed)
    assert sp.expand(problem["length[1]"] - formula(length)) == 0


def test_assumptions_that_contradict_each_other_are_refused():
    problem = truss(["a", "L"], [(1, 2)])
    problem.assume("a < L", "L < a")
    with pytest.raises(symfem.InputError, match="obey all of"):
        problem["K"]


def test_sample_values_must_obey_the_assumptions():
    problem = truss(["a", "L"], [(1, 2)])
    problem.assume("a < L")
    problem.add_sample("a", 3)
    problem.add_sample("L", 2)
    with pytest.raises(symfem.InputError, match="breaks the assumption a < L"):
        problem["K"]


def test_no_float_leaks_and_a_determinate_truss_holds_no_material():
    problem = truss([(0, 0), (2, 0), (1, 1)], [(1, 2), (1, 3), (2, 3)], [1], {3: {"fy": -1.0}})
    problem.add_support(2, uy=0)
    solution = problem.solve()
    assert [solution[f"force[{e}]"] for e in (1, 2, 3)] == [sp.S.Half, *[-sp.sqrt(2) / 2] * 2]
    solution = problem.solve({"A": ".33", "E": "12E-6"})
    assert not any(solution[name].has(sp.Float) for name in solution)


def test_a_determinate_truss_with_roots_in_its_coordinates_gives_short_forces():
    points = [(0, 0), ("2*l", 0), ("l", "sqrt(3)*l"), ("3*l", "sqrt(3)*l"), ("4*l", 0)]
    members = [(1, 2), (1, 3), (2, 3), (3, 4), (2, 4), (2, 5), (4, 5)]
    problem = truss(points, members, [1], {2: {"fy": "-P"}})
    problem.add_support(5, uy=0)
    assert problem.solve()["force[2]"] == formula("-sqrt(3)*P/3")


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_a_load_along_an_inclined_roller(arithmetic):
    problem = truss([(0, 0), (1, 0)], [(1, 2)], [1], {2: {"fx": 10}}, E=1, A=1)
    problem.add_support(2, roller="45 deg")
    solution = problem.solve(**arithmetic)
    found = [float(solution[name]) for name in ("force[1]", "Rx[1]", "Rx[2]", "Ry[2]", "uy[2]")]
    assert found == pytest.approx([10, -10, 0, 0, 10], abs=1e-12)


@pytest.mark.parametrize("angle", ["theta", "20 deg", "110 deg", "theta deg", "atan(3/4)"])
def test_a_roller_at_any_angle_takes_what_statics_says(angle):
    problem = truss([(0, 0), ("L", 0)], [(1, 2)], [1], {2: {"fy": "-P"}})
    problem.add_support(2, roller=angle)
    solution = problem.solve()
    slope = f"tan({angle.replace(' deg', '*pi/180')})"
    assert_same(solution["Rx[2]"], f"-P*{slope}")
    assert_same(solution["force[1]"], f"-P*{slope}")
    assert_same(solution["Ry[2]"], "P")


def test_a_load_on_a_support_counts_in_its_reaction():
    loads = {2: {"fx": 14}, 1: {"fy": "-P"}}
    problem = truss([(0, 0), (2, 0), (1, 1)], [(1, 2), (1, 3), (2, 3)], [1], loads)
    problem.add_support(2, uy=0)
    solution = problem.solve()
    assert (solution["Rx[1]"], solution["Ry[1]"], solution["Ry[2]"]) == (-14, sp.Symbol("P"), 0)


@pytest.mark.parametrize("ends", [(1, 2), (2, 1)])
def test_heating_misfit_body_force_and_settlement_in_either_direction(ends):
    problem = truss([0, "L"], [ends], [1], alpha="alpha", dT="T", misfit="e", body=["w"])
    problem.add_support(2, ux="d")
    solution = problem.solve()
    force = "E*A*((d - e)/L - alpha*T)"
    assert_same(solution["force[1]"], force)
    assert_same(solution["Rx[2]"], f"{force} - w*A*L/2")
    assert_same(solution["strain[1]"], "d/L")


def test_a_body_force_across_a_bar_goes_to_its_ends():
    problem = truss([(0, 0, 0), (2, 3, 6)], [(1, 2)], body=[0, 0, "-w"])
    assert_same(problem["F[1]"], ["0", "0", "-7*w*A/2"] * 2)


def test_the_three_bar_hanger_with_three_areas():
    problem = symfem.Problem()
    problem.add_node("tip", 0, 0)
    for number, x in enumerate(["-l*tan(theta)", 0, "l*tan(theta)"], 1):
        problem.add_node(number, x, "l")
        problem.add_support(number, "pin")
        problem.add_element(number, "bar", [number, "tip"], E="E", A="A2" if x == 0 else "A_1")
    problem.add_load("tip", fx="H", fy="-P")
    solution = problem.solve()
    assert solution["Q[2]"] == formula("-P*l/(E*(2*A1*cos(theta)**3 + A2))")
    assert_same(solution["ux[tip]"], "H*l/(2*E*A1*sin(theta)**2*cos(theta))")


@pytest.mark.parametrize("method", ["elimination", "penalty"])
def test_a_lever_between_two_springs(method):
    problem = symfem.Problem(penalty=10**30)
    for node in range(1, 5):
        problem.add_node(node, node)
    problem.add_element(1, "spring", [1, 2], k=3)
    problem.add_element(2, "spring", [3, 4], k=5)
    problem.add_support(1, "fixed")
    problem.add_support(3, "fixed")
    problem.add_constraint("ux[2] - 2*ux[4] = 1")
    problem.add_load(4, fx=23)
    solution = problem.solve(method=method)
    # Least energy of 3(2u + 1)²/2 + 5u²/2 − 23u is at u = 1.
    found = [float(solution[name]) for name in ("ux[4]", "ux[2]", "Rx[1]", "Rx[3]")]
    assert found == pytest.approx([1, 3, -9, -5], rel=1e-25)
    assert [float(f) for f in solution["constraint_forces"]] == pytest.approx([0, 9, 0, -18])


def test_a_constraint_on_a_supported_node_stays_out_of_its_reaction():
    problem = truss([0, 1, 2], [(1, 2), (2, 3)], [1], {3: {"fx": 6}}, E=1, A=1)
    problem.add_constraint("ux[2] = ux[1]")
    problem.add_constraint("2 Q[2] - 2*Q[1] = 0")
    solution = problem.solve()
    assert (solution["Rx[1]"], solution["force[1]"], solution["ux[3]"]) == (-6, 0, 6)


def test_reactions_that_rigid_restraints_leave_open_are_refused():
    problem = truss([0, 1, 2], [(1, 2), (2, 3)], [1, 3], {2: {"fx": 6}})
    problem.add_constraint("ux[3] = ux[1]")
    with pytest.raises(symfem.InputError, match="not determined"):
        problem.solve()["Rx[1]"]


def test_a_penalty_that_depends_on_the_symbols_is_not_guessed():
    problem = symfem.Problem()
    for node in range(4):
        problem.add_node(node, node)
    for number in (1, 2, 3):
        problem.add_element(number, "spring", [number - 1, number], k=f"k{number}")
    problem.add_support(0, "fixed")
    with pytest.raises(symfem.InputError, match='penalty = "C"'):
        problem.solve(method="penalty")


@pytest.mark.parametrize("seed", range(12))
def test_random_trusses_agree_with_the_textbook_formulas(seed):
    data = random_truss(seed, dimension=2 + seed % 2)
    held = len(data["points"][0]) ** 2
    stiffness, load = textbook_matrices(data)
    expected = np.zeros(len(load))
    expected[0] = data["settlement"]
    right = load[held:] - stiffness[held:] @ expected
    expected[held:] = np.linalg.solve(stiffness[held:, held:], right)
    for arithmetic in ARITHMETICS:
        solution = problem_of(data).solve(**arithmetic)
        for name, value in (("u", expected), ("reactions", (stiffness @ expected - load)[:held])):
            found = np.array(solution[name], dtype=float).ravel()
            assert found == pytest.approx(value, rel=1e-8, abs=1e-8)
    exact = problem_of(data).solve()
    assert exact["K"].is_symmetric()
    assert_same(
        sum(exact["reactions"][:: len(data["points"][0])]), -sum(f[0] for f in data["loads"])
    )


@pytest.mark.parametrize("seed", range(4))
def test_renumbering_and_reversing_change_nothing(seed):
    data = random_truss(seed)
    ids = [7 * (9 - i) for i in range(len(data["points"]))]
    flipped = data | {"members": [ends[::-1] for ends in data["members"]]}
    first, second = problem_of(data).solve(), problem_of(flipped, ids).solve()
    for number, node in enumerate(ids, 1):
        assert_same(second[f"uy[{node}]"], first[f"uy[{number}]"])
    assert_same(second["force[1]"], first["force[1]"])
