"""A structure that can move is refused in every arithmetic, and a sound one is not."""

import pytest
from support import truss

import symfem

ARITHMETICS = [{}, {"numeric": True}, {"digits": 15}, {"method": "penalty"}]
ARITHMETICS += [{"numeric": True, "method": "penalty"}]
IN_LINE = {
    "one root": [(1, "sqrt(3)"), (2, "2*sqrt(3)")],
    "dependent roots": [("sqrt(2)", "sqrt(3)"), ("2 + sqrt(2)", "sqrt(6) + sqrt(3)")],
    "nested roots": [("sqrt(2 + sqrt(3))", 1), ("sqrt(2) + sqrt(6)", 2)],
    "hidden angles": [("cos(20 deg)", "sin(20 deg)"), ("1 + cos(40 deg)", "sin(40 deg)")],
}


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
@pytest.mark.parametrize("loads", [{}, {2: {"fy": 1}}])
@pytest.mark.parametrize("points", IN_LINE.values(), ids=IN_LINE)
def test_two_bars_in_line(points, loads, arithmetic):
    problem = truss([(0, 0), *points], [(1, 2), (2, 3)], [1, 3], loads, E=1, A=1)
    with pytest.raises(symfem.MechanismError, match=r"node 2 can move in ux and uy, along \("):
        problem.solve(**arithmetic)


def test_the_direction_is_across_the_bars():
    problem = truss([(0, 0), *IN_LINE["one root"]], [(1, 2), (2, 3)], [1, 3])
    with pytest.raises(symfem.MechanismError, match=r"\(0.866, -0.5\)"):
        problem.solve()


def test_a_symbolic_angle_hides_nothing():
    points = [(0, 0), ("1 + cos(2*a)", "sin(2*a)"), ("3*cos(a)", "3*sin(a)")]
    with pytest.raises(symfem.MechanismError, match="node 2"):
        truss(points, [(1, 2), (2, 3)], [1, 3]).solve()


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_a_flat_truss_in_space_names_the_nodes_and_uz(arithmetic):
    points = [(0, 0, 0), (4, 0, 0), (1, 3, 0), (3, 3, 0)]
    problem = truss(points, [(1, 3), (2, 3), (2, 4), (3, 4)], [1, 2], E=1, A=1)
    with pytest.raises(symfem.MechanismError, match=r"nodes 3 and 4 can move in uz\."):
        problem.solve(**arithmetic)


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_a_roller_that_slides_across_its_bar(arithmetic):
    problem = truss([(0, 0), (1, "sqrt(3)")], [(1, 2)], [1], E=1, A=1)
    problem.add_support(2, roller="150 deg")
    with pytest.raises(symfem.MechanismError, match="node 2"):
        problem.solve(**arithmetic)


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_no_supports_and_a_forgotten_node(arithmetic):
    with pytest.raises(symfem.MechanismError, match="no supports"):
        truss([0, 1], [(1, 2)], E=1, A=1).solve(**arithmetic)
    with pytest.raises(symfem.MechanismError, match="node 3 can move in ux"):
        truss([0, 1, 2], [(1, 2)], [1], E=1, A=1).solve(**arithmetic)


@pytest.mark.parametrize("arithmetic", ARITHMETICS[:3])
def test_a_very_shallow_arch_is_no_mechanism(arithmetic):
    points = [(0, 0), (1, "1e-5"), (2, 0)]
    problem = truss(points, [(1, 2), (2, 3)], [1, 3], {2: {"fy": -1}}, E=1, A=1)
    assert float(problem.solve(**arithmetic)["uy[2]"]) == pytest.approx(-0.5e10, rel=1e-8)
