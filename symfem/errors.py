"""The errors and the warning that Symfem raises on purpose."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class SymfemError(Exception):
    """Any refusal. The message names the place and the cause."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
        self.places: list[str] = []

    def __str__(self) -> str:
        return ": ".join([*self.places, self.reason])


class InputError(SymfemError, ValueError):
    """A file, a value or a name that cannot be used."""


class MechanismError(SymfemError):
    """The structure can move without straining, so it has no unique solution."""


class TooLargeError(SymfemError):
    """The exact answer would be too large to use."""


class NotDeterminedError(InputError):
    """The problem does not fix this quantity, though it may fix the others."""


class SymfemWarning(UserWarning):
    """The answer stands, but something about the problem deserves a look."""


@contextmanager
def at(place: str | None) -> Iterator[None]:
    """Put `place` in front of any Symfem error raised inside."""
    try:
        yield
    except SymfemError as error:
        if place and place not in error.places:
            error.places.insert(0, place)
        raise


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return the end of an error message: the nearest choice, or else all of them."""
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1, cutoff=0.5)
    listed = ", ".join(by_lower.values())
    if nearest:
        return f"did you mean '{by_lower[nearest[0]]}'? (known: {listed})"
    return f"known: {listed or 'none'}"


def listing(items: Iterable[object], most: int = 8) -> str:
    """Return '1, 2 and 3', cut short after `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def shortened(text: object, most: int = 60) -> str:
    """Return a user's text on one line, short enough to quote in a message."""
    line = "".join(c if c.isprintable() else " " for c in str(text)[: most + 1])
    return line if len(line) <= most else line[: most - 3] + "..."
