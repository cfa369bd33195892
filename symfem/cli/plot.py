"""`symfem plot`."""

from __future__ import annotations

from argparse import Namespace

from symfem.cli import terminal
from symfem.cli.common import results_of_file
from symfem.cli.status import showing_progress
from symfem.errors import TooLargeError, at
from symfem.formats.output import PICTURES, ending, write_picture
from symfem.report.plots import figure_named


def run(arguments: Namespace) -> int:
    """Write one figure."""
    ending(arguments.output, PICTURES)
    with showing_progress():
        try:
            results = results_of_file(arguments)
        except TooLargeError:
            results = results_of_file(Namespace(**vars(arguments), numeric=True))
        with at(str(arguments.file)):
            drawing = figure_named(results, arguments.show)
        write_picture(drawing, arguments.output, arguments.file)
    terminal.warn(arguments.file, results.warnings)
    terminal.say(f"Wrote {arguments.output}")
    return 0
