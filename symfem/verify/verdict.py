"""What is said of a claim."""

from __future__ import annotations

from dataclasses import dataclass, field

from symfem.model.parts import Claim
from symfem.verify.case import Case


@dataclass(frozen=True)
class Verdict:
    """The judgement of one printed result."""

    verdict: str  # exact, rounded, close, wrong or unreadable
    message: str
    claim: Claim = field(repr=False)
    cause: str | None = None
    entries: list[list[int]] = field(default_factory=list)  # [row, column], from 1
    explanation: str = field(default="", repr=False)  # the cause, in a sentence
    _case: Case | None = field(default=None, repr=False, compare=False)

    @property
    def of(self) -> str:
        """Return the quantity that was claimed."""
        return self.claim.of

    def __str__(self) -> str:
        cause = f" ({self.cause})" if self.cause else ""
        return f"{self.of}: {self.verdict}{cause}. {self.message}"


def exit_status(verdicts: list[Verdict]) -> int:
    """Return 2 if a claim is unreadable, 1 if one is wrong or not as expected, and else 0."""
    unexpected = [v for v in verdicts if v.verdict != v.claim.expect]
    if any(verdict.verdict == "unreadable" for verdict in unexpected):
        return 2
    return int(any(v.claim.expect or v.verdict == "wrong" for v in unexpected))
