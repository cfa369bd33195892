"""A limit on exact work, counted and not timed, so that a refusal is the same on every machine."""

from __future__ import annotations

from symfem.errors import TooLargeError


def too_large(reason: str) -> TooLargeError:
    """Return the refusal, with the ways out."""
    return TooLargeError(
        f"the exact answer would be too large to use: {reason}. Put in values with --set, solve "
        "with --digits 30 or --numeric, or lift this limit with --no-limit"
    )


class Budget:
    """Work that may still be done, in units of about one product of two terms."""

    def __init__(self, units: float, reason: str) -> None:
        self.left, self._reason = units, reason

    def spend(self, units: float) -> None:
        """Take work that is about to be done, or refuse it."""
        self.foresee(units)
        self.left -= units

    def foresee(self, units: float) -> None:
        """Refuse now if at least this much work lies ahead."""
        if units > self.left:
            self.left = -1
            raise too_large(self._reason)
