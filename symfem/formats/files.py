"""The one place where text files are read and written."""

from __future__ import annotations

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from symfem import limits
from symfem.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip


class Text(NamedTuple):
    """A file's text, and the code page that was guessed for it, if one had to be."""

    content: str
    guessed: str | None = None


def read_text(path: Path, most: int = limits.FILE_BYTES) -> Text:
    """Return a file's text with plain line ends, whatever encoding it was saved in."""
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        reason = "this is a folder, not a file" if path.is_dir() else error.strerror
        raise InputError(f"cannot be read: {reason}") from None
    if len(data) > most:
        raise InputError(f"the file is larger than {most // 2**20} MB, the limit")
    return text_of(data)


def text_of(data: bytes) -> Text:
    """Return the text in a file's bytes."""
    text, guessed = _decoded(data)
    text = re.sub(r"\r\n?", "\n", text).lstrip("\ufeff").partition("\x1a")[0].rstrip("\0")
    if "\0" in text:
        raise InputError("this is not a text file")
    return Text(text, guessed)


def _decoded(data: bytes) -> tuple[str, str | None]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:400].count(0) > len(data[:400]) // 5:
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding), None
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(
                f"the file is marked as {encoding}, but is damaged or not text"
            ) from None
    page = _code_page(data)
    return data.decode(page, errors="replace"), page


def _code_page(data: bytes) -> str:
    """Tell Western, Cyrillic and Arabic Windows text apart by their words."""
    words = re.findall(rb"[\x80-\xff]{3,}", data[: 2**20])
    if not words:
        return "cp1252"
    letters = b"".join(words)
    # Cyrillic lower case lies at 0xE0 and above; most Arabic letters lie below it.
    return "cp1251" if 2 * sum(byte >= 0xE0 for byte in letters) > len(letters) else "cp1256"


@contextmanager
def replacing(path: Path, *inputs: Path) -> Iterator[Path]:
    """Give a scratch file that takes the place of `path` only if all goes well."""
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        raise InputError(f"{path}: this is the input file, and it is not overwritten")
    try:
        if path.exists() and not path.is_file() and not path.is_dir():  # a pipe or a device
            yield path
            return
        target = path.resolve()
        scratch = target.with_name(f".{secrets.token_hex(4)}-{target.name[-100:]}")
        try:
            scratch.touch(exist_ok=False)
            yield scratch
            if target.is_file():
                shutil.copymode(target, scratch)
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def write_text(path: Path, text: str, *inputs: Path) -> None:
    """Write a file whole or not at all, and never over one of `inputs`."""
    with replacing(path, *inputs) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace", newline="\n")
