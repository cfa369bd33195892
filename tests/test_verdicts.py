"""The five verdicts."""

from functools import cache

import pytest
from support import STEPPED_BAR, example, truss

import symfem


@cache
def solved(name):
    return example(name).solve()


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("21/19·l/AE", "exact"), (r"\frac{21}{19}\frac{l}{AE}", "exact"), ("21l/19AE", "exact"),
        ("21/19 l/(E A)", "exact"), (r"u_3 = \frac{42l}{38EA}", "exact"), ("1.105 l/AE", "rounded"),
        (r"1.1\frac{l}{AE}", "rounded"), ("1.106*l/AE", "close"), ("1.100*l/AE", "close"),
        ("22/19·l/AE", "wrong"), ("21/19*AE/l", "wrong"), ("1.105", "wrong"), ("1*l/AE", "wrong"),
        ("21/19*l/A*E", "wrong"), ("0", "wrong"), ("21/19*l/AE*(1 + l/A/10^6)", "wrong"),
        ("1.1052631578947368421052631578947368421052631578947368421 l/AE", "rounded"),
        ("21/19*L/AE", "unreadable"), (r"\frac{21}{19}\frac{l}{AE", "unreadable"),
        ("", "unreadable"),
        ("21/19 l/A E", "unreadable"), ("[1, 2]", "unreadable"),
    ],
)  # fmt: skip
def test_a_symbolic_scalar(printed, verdict):
    assert solved("stepped-bar").check("ux[3]", printed).verdict == verdict


@pytest.mark.parametrize(
    ("name", "printed", "verdict"),
    [
        ("stress[2]", "-21875", "exact"), ("stress[2]", "-21880", "rounded"),
        ("stress[2]", "-21900", "rounded"), ("stress[2]", "-21879", "close"),
        ("stress[2]", "-20000", "wrong"), ("stress[2]", "21875", "wrong"),
        ("stress[2]", "-2.2e4", "rounded"), ("stress[2]", "-21.875 ksi", "exact"),
        ("Q[3]", r"27.12 \times 10^{-3}", "rounded"), ("Q[3]", r"27.10 \times 10^{-3}", "close"),
        ("Q[3]", "0.03", "rounded"), ("Q[3]", "0", "wrong"), ("Q[3]", "0.0", "wrong"),
        ("R[8]", "0", "exact"), ("R[8]", "-3.8E-13", "close"), ("R[8]", "0.4", "wrong"),
        ("ux[9]", "0", "unreadable"), ("sress[1]", "0", "unreadable"),
        ("u_reduced", "[0.02712, 0.00565, -0.02225]", "rounded"),
        ("u_reduced", "[8/295; 1/177; -21/944]", "exact"),
        ("u_reduced", "[8/295 1/177 21/944]", "wrong"),
        ("u_reduced", "[8/295, 1/177]", "wrong"),
        ("K_reduced", "29.5e6/600*[[15, 0, 0], [0, 22.68, 5.76], [0, 5.76, 24.32]]", "exact"),
        ("K_reduced", "29.5e6/600*[15 0 0; 0 22.7 5.8; 0 5.8 24.3]", "rounded"),
        ("K_reduced", "29.5e6/600*[15 0 0; 0 22.69 5.76; 0 5.76 24.32]", "close"),
        ("K_reduced", "4.92e4*[15 0 0; 0 22.68 5.76; 0 5.76 24.32]", "rounded"),
    ],
)  # fmt: skip
def test_numbers_vectors_and_matrices(name, printed, verdict):
    assert solved("truss-loads").check(name, printed).verdict == verdict


def test_a_printed_zero_is_a_rounding_only_of_something_negligible():
    solution = example("truss-loads").solve(method="penalty")
    assert solution.check("Q[1]", "0").verdict == "rounded"
    assert solution.check("Q[5]", "0").verdict == "wrong"


def test_wrong_entries_are_listed():
    verdict = solved("stepped-bar").check("K_reduced", "AE/l*[5 4; -4 7]")
    assert (verdict.verdict, verdict.entries) == ("wrong", [[1, 2]])


def test_a_formula_that_is_right_only_at_the_sample_values_is_wrong():
    problem = truss([0, "L"], [(1, 2)], [1], {2: {"fx": "P"}})
    for symbol in "LPEA":
        problem.add_sample(symbol, 2)
    solution = problem.solve()
    assert solution.check("ux[2]", "P/A").verdict == "wrong"
    assert solution.check("ux[2]", "1").verdict == "rounded"
    assert solution.check("force[1]", "sqrt(P^2)").verdict == "wrong"


def test_equal_forms_of_roots_and_angles_are_exact():
    problem = truss([(0, 0), ("L*cos(a)", "L*sin(a)"), (1, 1)], [(1, 2), (1, 3)])
    problem.add_support(2, "pin")
    problem.add_support(3, "pin")
    problem.add_load(1, fx=1)
    solution = problem.solve()
    assert solution.check("force[1]", "1/(sqrt(2)*sin(a - pi/4))").verdict == "exact"
    assert solution.check("length[2]", "2/sqrt(2)").verdict == "exact"
    assert solution.check("length[2]", "sqrt(3 + 2*sqrt(2)) - 1").verdict == "exact"


@pytest.mark.parametrize(
    ("claim", "word", "status"),
    [
        ("u₃ = 21/19·l/AE", "exact", 0),
        ("u₃ = 22/19·l/AE", "wrong", 1),
        ("u_3 = x", "unreadable", 2),
    ],
)
def test_the_command_and_its_exit_status(claim, word, status, cli):
    run = cli("verify", STEPPED_BAR, "--claim", claim, "--json")
    assert ([c["verdict"] for c in run.json["claims"]], run.status) == ([word], status)


@pytest.mark.parametrize(("printed", "status"), [("1", 0), ("-36/19", 1)])
def test_expect_turns_the_exit_status_round(printed, status, cli, write):
    claim = f'\n[[claims]]\nof = "Rx[1]"\nprinted = "{printed}"\nexpect = "wrong"\n'
    assert cli("verify", write(STEPPED_BAR.read_text() + claim)).status == status


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        (r"E (Q_2 - Q_1)/L", "exact"),
        (r"E((Q_2 - Q_1)/L - \alpha \Delta T)", "exact"),
        (r"E((Q_2 - Q_1 - \Delta L)/L - \alpha \Delta T)", "exact"),
        (r"E((Q_2 - Q_1)/L + \alpha \Delta T)", "wrong"),
    ],
)
def test_a_general_formula_need_not_hold_loads_that_it_does_not_mention(printed, verdict):
    assert symfem.derive("bar").check("stress", printed).verdict == verdict
