"""What an audit found, checked and skipped."""

from __future__ import annotations

from dataclasses import dataclass, field

from symfem.errors import shortened


@dataclass(frozen=True)
class Finding:
    """A proved mistake."""

    line: int
    kind: str  # arithmetic, algebra, shape, symmetry or system
    message: str
    computed: str = ""
    printed: str = ""


@dataclass(frozen=True)
class Skipped:
    """Something that could not be checked."""

    line: int
    reason: str
    text: str


@dataclass
class Record:
    """The outcome for one document. What has a finding counts as checked."""

    findings: list[Finding] = field(default_factory=list)
    checked: list[int] = field(default_factory=list)  # a line for each check
    skipped: list[Skipped] = field(default_factory=list)

    def find(self, finding: Finding) -> None:
        """Note a mistake."""
        self.findings.append(finding)
        self.checked.append(finding.line)

    def skip(self, line: int, reason: str, text: str) -> None:
        """Note what was not checked, and why."""
        self.skipped.append(Skipped(line, reason, shortened(" ".join(text.split()), 70)))
