"""A document written to a file, in the format that the file's ending names."""

from __future__ import annotations

from pathlib import Path

from symfem.errors import InputError
from symfem.formats.files import write_text
from symfem.report.document import Document
from symfem.report.latex import to_latex


def write_document(document: Document, path: Path, *inputs: Path) -> None:
    """Write a document whole or not at all, and never over one of `inputs`."""
    if path.suffix.lower() != ".tex":
        raise InputError(f"{path}: the output must end in .tex")
    write_text(path, to_latex(document), *inputs)
