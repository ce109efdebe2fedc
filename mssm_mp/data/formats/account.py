"""What the reader understood, gathered as it goes."""

from dataclasses import dataclass, field


@dataclass
class Account:
    facts: list[str] = field(default_factory=list)
    """Phrases about the form, such as "tab-separated"."""
    notes: list[str] = field(default_factory=list)
    """Sentences about what was skipped."""
    doubts: list[str] = field(default_factory=list)
    """The notes that rest on a guess. Each becomes a warning, and names the flag that overrides it."""

    def doubt(self, sentence: str) -> None:
        self.notes.append(sentence)
        self.doubts.append(sentence)

    def skipped(self, kind: str, lines: list[int]) -> None:
        if len(lines) == 1:
            self.notes.append(f"Skipped a {kind} line (line {lines[0]}).")
        elif lines:
            where = ", ".join(map(str, lines[:5])) + (", …" if len(lines) > 5 else "")
            self.notes.append(f"Skipped {len(lines):,} {kind} lines (lines {where}).")


def quoted(text: str, width: int = 40) -> str:
    """Part of a file, short and with no control character, for a message."""
    return repr(text if len(text) <= width else text[: width - 1] + "…")
