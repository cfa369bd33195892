"""A bar of n segments between two walls: `python n_segment_bar.py 10 [REPORT.tex]`.

The exercise of *The direct method for discrete systems*. Segment i has the stiffness
EA/L = 3/i, and inner node i carries the load 5/i. The notes' figure is lost, so the walls and
the places of the loads are our reading.
"""

import argparse
from fractions import Fraction

import symfem


def segmented_bar(n: int) -> symfem.Problem:
    """Return the bar, with nodes 0 to n."""
    bar = symfem.Problem(f"Bar of {n} segments between two walls")
    for i in range(n + 1):
        bar.add_node(i, i)
    for i in range(1, n + 1):
        bar.add_element(i, "spring", [i - 1, i], k=Fraction(3, i))
    for i in range(1, n):
        bar.add_load(i, fx=Fraction(5, i))
    bar.add_support(0, "fixed")
    bar.add_support(n, "fixed")
    return bar


def main() -> None:
    """Print the displacement of the middle and the two reactions."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("n", type=int, help="the number of segments")
    parser.add_argument("report", nargs="?", help="a file for the worked solution")
    arguments = parser.parse_args()
    if (n := arguments.n) < 1:
        parser.error("n must be at least 1")
    solution = segmented_bar(n).solve()
    middle = (solution[f"ux[{n // 2}]"] + solution[f"ux[{(n + 1) // 2}]"]) / 2
    print("middle        ", middle)
    print("left reaction ", solution["Rx[0]"])
    print("right reaction", solution[f"Rx[{n}]"])
    if arguments.report:
        solution.report(arguments.report)


if __name__ == "__main__":
    main()
