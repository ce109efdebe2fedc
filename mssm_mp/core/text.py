"""Makes users' text safe to show, and numbers easy to read."""

import re
from decimal import Decimal

# Control characters, line separators, overrides of the writing direction, and invalid code points.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: object, width: int | None = None) -> str:
    """Return one line that cannot move a terminal's cursor or recolour it, cut to `width` characters."""
    shown = _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))
    return shown if width is None or len(shown) <= width else shown[: width - 1] + "…"


def amount(value: float) -> str:
    return f"{value + 0.0:,.7g}" if abs(value) < 1e7 or abs(value) >= 1e12 else f"{value:,.0f}"


def percent(share: float) -> str:
    """Write a share as a percentage, to three digits and never with an exponent."""
    return f"{Decimal(f'{100 * share:.3g}'):f}%"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
