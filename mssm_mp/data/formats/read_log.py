"""Collects what the reader understood about a file, to tell the user afterwards."""

from dataclasses import dataclass, field


@dataclass
class ReadLog:
    facts: list[str] = field(default_factory=list)
    """Phrases about the format, such as "tab-separated"."""
    notes: list[str] = field(default_factory=list)
    """Sentences about what was skipped."""
    warnings: list[str] = field(default_factory=list)
    """The notes that report a guess. Each becomes a warning, and names the flag that overrides the guess."""

    def warn(self, sentence: str) -> None:
        self.notes.append(sentence)
        self.warnings.append(sentence)

    def skipped(self, kind: str, lines: list[int]) -> None:
        if len(lines) == 1:
            self.notes.append(f"Skipped a {kind} line (line {lines[0]}).")
        elif lines:
            where = ", ".join(map(str, lines[:5])) + (", …" if len(lines) > 5 else "")
            self.notes.append(f"Skipped {len(lines):,} {kind} lines (lines {where}).")


def quoted(text: str, width: int = 40) -> str:
    """Quote text from a file for a message: shortened, and with control characters escaped."""
    return repr(text if len(text) <= width else text[: width - 1] + "…")
