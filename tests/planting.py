"""Right claims for random problems, and the same claims with a known slip in each.

The slipped values come from solving a changed problem, or from typed-in formulas.
"""

import random
import warnings
from collections import Counter

import numpy as np
from support import problem_of, random_truss, textbook_matrices

import symfem


def printed(value, digits=5):
    array = np.array(value, dtype=float)
    array[np.abs(array) < 1e-11 * np.abs(array).max()] = 0
    if array.ndim == 0:
        return f"{float(array):.{digits - 1}e}" if array else "0"
    return f"[{'; '.join(', '.join(printed(entry, digits) for entry in row) for row in array)}]"


def plate(seed, plane="stress", order=(1, 2, 3)):
    chance = random.Random(seed)
    problem = symfem.Problem()
    corners = [(0, 0), (chance.randint(4, 6), 1), (1, chance.randint(4, 6)), (7, 7)]
    for node, point in enumerate(corners, 1):
        problem.add_node(node, point)
    values = {"E": 210, "nu": chance.choice([0.2, 0.3]), "t": 1.5, "plane": plane}
    problem.add_element(1, "t3", order, **values)
    problem.add_element(2, "t3", [2, 4, 3], **values)
    problem.add_support(1, "pin")
    problem.add_support(3, "pin")
    problem.add_load(4, fx=chance.randint(1, 9), fy=-chance.randint(1, 9))
    return problem


def truss_slips(seed):
    chance, data = random.Random(seed), random_truss(seed)
    data["heating"][0], data["settlement"] = 20, 0
    problem, tip = problem_of(data), len(data["points"])
    right = problem.solve(numeric=True)
    name, bar = f"u{chance.choice('xy')}[{tip}]", chance.randint(1, len(data["members"]))
    yield None, problem, [(name, printed(right[name], chance.randint(2, 8)))]
    yield None, problem, [("K", printed(right["K"], 3)), ("reactions", printed(right["reactions"]))]
    yield "sign", problem, [(name, printed(-right[name]))]
    yield (
        "power-of-ten",
        problem,
        [(name, printed(right[name] * 10.0 ** chance.choice([-3, 1, 6])))],
    )
    yield (
        "factor",
        problem,
        [(f"K[{bar}]", printed(right[f"K[{bar}]"] * chance.choice([2, 0.5, 2**0.5])))],
    )
    yield "factor", problem, [(name, printed(right[name] * chance.choice([2, 0.5, 3])))]
    matrix = right["K"].copy()
    matrix[-1, -1] += matrix.max() / 3
    yield "entries", problem, [("K", printed(matrix))]
    yield "other-quantity", problem, [(f"stress[{bar}]", printed(right[f"strain[{bar}]"]))]
    yield (
        "other-method",
        problem,
        [(name, printed(problem.solve(method="penalty", numeric=True)[name], 9))],
    )
    yield "thermal-term", problem, [("stress[1]", printed(100 * right["strain[1]"]))]
    cold = problem_of(data | {"heating": [0] * len(data["members"])}).solve(numeric=True)
    yield "thermal-term", problem, [("u", printed(cold["u"]))]
    stiffness, load = textbook_matrices(data)
    for cause, moved in (("carried-rounding", right["u"]), ("follows-from", right["u"] * 1.37)):
        short = np.array([[float(printed(value, 3))] for value in moved.ravel()])
        forces = (stiffness @ short - load[:, None])[:4]
        yield cause, problem, [("u", printed(moved, 3)), ("reactions", printed(forces, 6))]
    reduced = right["K_reduced"] + np.eye(len(load) - 4) * 7
    solved = np.linalg.solve(reduced, right["F_reduced"])
    yield (
        "follows-from",
        problem,
        [("K_reduced", printed(reduced, 12)), ("u_reduced", printed(solved))],
    )


def plate_slips(seed):
    chance, problem = random.Random(seed), plate(seed)
    right, name = problem.solve(numeric=True), chance.choice(["sx[1]", "uy[4]", "K[2]", "D[1]"])
    yield None, problem, [(name, printed(right[name], 4)), ("angle[2]", printed(right["angle[2]"]))]
    yield "other-plane", problem, [(name, printed(plate(seed, "strain").solve(numeric=True)[name]))]
    name, order = chance.choice(["K[1]", "B[1]"]), chance.choice([(2, 3, 1), (1, 3, 2), (3, 2, 1)])
    yield "node-order", problem, [(name, printed(plate(seed, order=order)[name]))]
    yield "other-quantity", problem, [("s1[2]", printed(right["von_mises[2]"]))]


def is_visible(problem, name, text):
    """A slip that changes nothing, such as the sign of a zero, is no slip."""
    right = np.array(problem.solve(numeric=True)[name], dtype=float).ravel()
    entries = text.strip("[]").replace(";", ",").split(",")
    steps = [
        10.0 ** (int(e.partition("e")[2]) - len(e.strip(" -").partition("e")[0]) + 2)
        if "e" in e
        else 0
        for e in entries
    ]
    floor = [1e-9 if "e" in entry else 2e-3 * np.abs(right).max() + 1e-9 for entry in entries]
    return (np.abs(np.array(entries, dtype=float) - right) > 0.51 * np.array(steps) + floor).any()


def outcomes(seeds):
    """Yield the planted cause, or None, and the verdict on the last claim."""
    for seed in seeds:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", symfem.SymfemWarning)
            for cause, problem, claims in (*truss_slips(seed), *plate_slips(seed)):
                if cause and not is_visible(problem, *claims[-1]):
                    continue
                claimed = problem._snapshot()
                for claim in claims:
                    claimed.add_claim(*claim)
                verdicts = claimed.solve().verify()
                yield from ((cause, verdict) for verdict in (verdicts[-1:] if cause else verdicts))


if __name__ == "__main__":
    tally = Counter((cause, found.cause == cause) for cause, found in outcomes(range(40)) if cause)
    for cause in sorted({cause for cause, _ in tally}):
        print(f"{cause:17} {tally[cause, True]} of {tally[cause, True] + tally[cause, False]}")
    print(sum(n for (_, named), n in tally.items() if named), "of", tally.total(), "named rightly")
