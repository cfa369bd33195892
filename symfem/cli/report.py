"""`symfem report`."""

from __future__ import annotations

from argparse import Namespace

from symfem.cli import terminal
from symfem.cli.common import results_of_file
from symfem.cli.status import showing_progress
from symfem.errors import at
from symfem.formats.output import write_document
from symfem.report.solution import worked_solution
from symfem.verify.judge import Judge


def run(arguments: Namespace) -> int:
    """Write the worked solution."""
    with showing_progress():
        results = results_of_file(arguments)
    with showing_progress(), at(str(arguments.file)):
        document = worked_solution(Judge(results))
    terminal.warn(arguments.file, results.warnings)
    write_document(document, arguments.output, arguments.file)
    terminal.say(f"Wrote {arguments.output}")
    return 0
