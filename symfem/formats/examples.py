"""The worked problems that come with the package."""

from __future__ import annotations

from pathlib import Path

from symfem.errors import InputError, shortened, suggest

_PACKAGE = Path(__file__).resolve().parents[1]


def examples() -> dict[str, Path]:
    """Return the bundled problem files by name."""
    # A wheel carries a copy of derivations/; a checkout has only the original.
    folder = next(
        (f for f in (_PACKAGE / "examples", _PACKAGE.parent / "derivations") if f.is_dir()),
        _PACKAGE,
    )
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def example(name: str) -> Path:
    """Return the file of one bundled problem."""
    if (path := examples().get(name.lower().removesuffix(".toml").replace("_", "-"))) is None:
        raise InputError(f"there is no example '{shortened(name)}'; {suggest(name, examples())}")
    return path
