"""`symfem example`."""

from __future__ import annotations

import sys
import tomllib
from argparse import Namespace

from symfem.cli import terminal
from symfem.formats.examples import example, examples


def run(arguments: Namespace) -> int:
    """List the bundled problems, or print one."""
    if arguments.name:
        # As bytes, so that a file made by redirection is UTF-8 under any code page.
        sys.stdout.buffer.write(example(arguments.name).read_bytes())
        return 0
    width = max(map(len, examples()))
    for name, path in examples().items():
        terminal.hanging(f"{name:<{width}}  ", tomllib.loads(path.read_text("utf-8"))["title"])
    return 0
