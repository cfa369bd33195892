"""Arrays in and out, meshes, and floating point on slender and ill-matched models."""

import os
import pty
import signal
import subprocess
import sys
import warnings

import numpy as np
import pytest

import symfem


def ladder(bays, moduli=1.0, dropped=(), angle=0.3):
    """Return a determinate cantilever truss of square bays, turned so that nothing is exact."""
    problem, turn = symfem.Problem(), np.exp(1j * angle)
    places = (np.arange(bays + 1)[:, None] + [0, 1j]).ravel() * turn
    ids = problem.add_nodes(np.column_stack([places.real, places.imag]))
    bars = (2 * np.arange(bays)[:, None, None] + [[0, 2], [1, 3], [2, 3], [0, 3]]).reshape(-1, 2)
    keep = np.delete(np.arange(len(bars)), list(dropped))
    problem.add_elements("bar", ids[bars[keep]], E=np.broadcast_to(moduli, len(bars))[keep], A=1)
    problem.add_supports(ids[:2], "pin")
    problem.add_loads(ids[-1:], fx=[np.sin(angle)], fy=[-np.cos(angle)])
    return problem


def tip_by_unit_load(bays, moduli):
    left = np.arange(bays, 0, -1.0)
    forces = np.column_stack([left - 1, left, np.arange(bays) < bays - 1, np.full(bays, 2**0.5)])
    return (forces.ravel() ** 2 * np.tile([1, 1, 1, 2**0.5], bays) / moduli).sum()


@pytest.mark.parametrize(("bays", "contrast"), [(3, 1), (3, 1e12), (50, 1e6), (1000, 1), (3000, 1)])
def test_slender_and_ill_matched_models_are_solved(bays, contrast):
    moduli = np.where(np.arange(4 * bays) % 3, 1.0, contrast)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        solution = ladder(bays, moduli).solve(numeric=True)
    down = solution.array("ux")[-1] * np.sin(0.3) - solution.array("uy")[-1] * np.cos(0.3)
    assert down == pytest.approx(tip_by_unit_load(bays, moduli), rel=1e-6)
    assert any("ill-conditioned" in str(w.message) for w in caught) == (bays * contrast > 3)


@pytest.mark.filterwarnings("ignore:.*ill-conditioned")
def test_a_contrast_beyond_double_precision_is_still_solved():
    moduli = np.where(np.arange(12) % 3, 1.0, 1e19)
    solution = ladder(3, moduli).solve(numeric=True)
    down = solution["ux[8]"] * np.sin(0.3) - solution["uy[8]"] * np.cos(0.3)
    assert down == pytest.approx(tip_by_unit_load(3, moduli), rel=1e-9)
    assert solution["force[2]"] == pytest.approx(3, rel=1e-9)


@pytest.mark.parametrize("contrast", [1, 1e9])
@pytest.mark.parametrize("bays", [2, 40, 1000, 5000])
def test_a_missing_diagonal_is_found_at_every_size(bays, contrast):
    moduli = np.where(np.arange(4 * bays) % 3, 1.0, contrast)
    with pytest.raises(symfem.MechanismError, match="can move"):
        ladder(bays, moduli, dropped=[4 * (bays // 2) + 3]).solve(numeric=True)


def test_arrays_give_the_same_exact_answer_as_single_parts():
    problem = symfem.Problem()
    problem.add_node(1, 0)
    ids = problem.add_nodes([0.1, 0.3])
    problem.add_elements("bar", [[1, ids[0]], ids], E="E", A=[2, 0.5])
    problem.add_support(1, "fixed")
    problem.add_loads(ids, fx="P")
    assert str(problem.solve()["ux[3]"]) == "P/(2*E)"
    solution = problem.solve({"E": 1, "P": 1})
    assert solution.array("force").tolist() == pytest.approx([2, 1])
    assert (solution.node_ids.tolist(), solution.array("Rx").round(9).tolist()) == (
        [1, 2, 3],
        [-2, 0, 0],
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda p: p.add_nodes([[0, np.nan]]), "not finite"),
        (lambda p: p.add_nodes([[5, 5]], ids=[2]), "node 2: this id is used twice"),
        (lambda p: p.add_elements("bar", [[0, 1]], E=1, A=1), "no node 0"),
        (lambda p: p.add_elements("bar", [[1.5, 2]], E=1, A=1), "whole numbers"),
        (
            lambda p: p.add_elements("bar", [[1, 3], [2, 3]], E=[1, -1], A=1),
            "element 6: E must be positive",
        ),
        (lambda p: p.add_elements("bar", [[1, 3]], E=[1, 1], A=1), "2 values for 1"),
        (lambda p: p.add_elements("bar", [[3, 3]], E=1, A=1), "zero length"),
        (lambda p: p.add_loads([3], fz=1), "fz does not exist"),
    ],
)
def test_bad_arrays(change, message):
    problem = ladder(1)
    with pytest.raises(symfem.InputError, match=message):
        change(problem)
        problem.solve(numeric=True)


def test_progress_shows_on_a_terminal_and_ctrl_c_stops_the_work(write):
    nodes = "\n".join(f"{i} = [{i // 2 * 7 + i % 5}, {i % 2 * 20 + i % 7}]" for i in range(60))
    bars = [(i, i + step) for i in range(59) for step in (1, 2, 3) if i + step < 60]
    elements = "\n".join(f"{n} = {list(ends)}" for n, ends in enumerate(bars))
    text = f'[nodes]\n{nodes}\n[defaults]\ntype = "bar"\nE = 1\nA = 1\n[elements]\n{elements}\n'
    problem = write(text + '[supports]\n0 = "pin"\n1 = "pin"\n[loads]\n59 = { fy = 1 }')
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "symfem", "solve", problem, "--no-limit"]
    with subprocess.Popen(command, stderr=theirs) as work:
        os.close(theirs)
        seen = b""
        while b"eliminating unknown" not in seen:
            seen += os.read(ours, 4096)
        work.send_signal(signal.SIGINT)
        assert work.wait(timeout=120) == -signal.SIGINT
    assert b"Traceback" not in seen
