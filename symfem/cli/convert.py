"""`symfem convert`."""

from __future__ import annotations

from argparse import Namespace

from symfem.analysis.results import FloatResults
from symfem.cli import terminal
from symfem.cli.common import results_of_file
from symfem.cli.status import showing_progress
from symfem.errors import at
from symfem.formats.output import ending


def run(arguments: Namespace) -> int:
    """Write a problem's results for a viewer."""
    from symfem.formats.meshes import write_results

    ending(arguments.output, (".vtu", ".vtk"))
    with showing_progress():
        results = results_of_file(arguments)
        assert isinstance(results, FloatResults)
        with at(str(arguments.file)):
            results.solve()
        write_results(results, arguments.output, arguments.file)
    terminal.warn(arguments.file, results.warnings)
    terminal.say(f"Wrote {arguments.output}")
    return 0
