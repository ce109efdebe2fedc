"""Reads the bound and the node count from the logs of CBC and GLPK, while they run.

Pyomo gives no bound for a search that GLPK did not finish. For CBC it gives one that is rounded to the nearest,
and it calls a search finished that ended at a gap. The solvers minimise here, so a bound is a lower bound.
"""

import io
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

from mssm_mp.backends.job import Termination

_NUMBER = r"([-+]?\d[\d.]*(?:e[-+]?\d+)?)"


class Log(io.TextIOBase):
    """A text stream that takes the solver's output. It calls `on_line` after it has read each line."""

    def __init__(self, options: Mapping[str, Any], on_line: Callable[["Log"], None]) -> None:
        self._options, self._on_line = options, on_line
        self._unfinished = ""
        self.bound = -math.inf
        self.nodes: int | None = None
        self.termination: Termination | None = None
        """Set where the log tells more than Pyomo does."""
        self.complaint: str | None = None
        """A line in which the solver rejects an option."""

    def write(self, text: str) -> int:
        *lines, self._unfinished = (self._unfinished + text).split("\n")
        for line in lines:
            self._read(line.strip())
            self._on_line(self)
        return len(text)

    def bound_at_optimum(self, value: float) -> float:
        """Return the bound that is proved when Pyomo says that an answer of this value is optimal."""
        return value

    def _read(self, line: str) -> None:
        raise NotImplementedError

    def _take(self, printed: str, digits: int, nodes: int) -> None:
        """Take a bound that was rounded to this many digits. The true one may be a little lower."""
        bound = float(printed)
        self.bound, self.nodes = bound - abs(bound) * 10.0 ** (1 - digits), nodes


class CbcLog(Log):
    _left_root = _searched_all = _stopped_at_gap = False

    def bound_at_optimum(self, value: float) -> float:
        slack = self._largest_option("inc")
        if self._stopped_at_gap or not self._searched_all:
            ratio = self._largest_option("ratio")
            # CBC's gap is a share of the value or of the bound, whichever is larger in size.
            slack += max(
                self._largest_option("allow"), abs(value) * ratio / (1 - ratio) if ratio < 1 else math.inf
            )
        return max(self.bound, value - slack)

    def _largest_option(self, prefix: str) -> float:
        """CBC takes any abbreviation of an option's name, so one option may be there twice."""
        values = [value for name, value in self._options.items() if name.lower().startswith(prefix)]
        return max(map(float, values), default=0.0)

    def _read(self, line: str) -> None:
        self._searched_all |= line.startswith("Cbc0001I")
        self._stopped_at_gap |= line.startswith("Cbc0011I")
        # CBC may start again on a smaller problem, whose progress it prints in the same way. So only the first
        # root and the final summary are read.
        if found := re.match(f"Continuous objective value is {_NUMBER}", line):
            self._take(found[1], 6, 0)
        elif (found := re.match(f"Cbc0013I At root node.* to {_NUMBER} in", line)) and not self._left_root:
            self._left_root = True
            self._take(found[1], 8, 0)
        elif found := re.match(f"Lower bound: +{_NUMBER}", line):
            # It has three decimals, and the count of nodes follows it.
            self.bound, self.nodes = max(self.bound, float(found[1]) - 1e-3), None
        elif found := re.match(r"Enumerated nodes: +(\d+)", line):
            self.nodes = int(found[1])
        elif re.match(r"No match for|Short match for|Multiple matches for|.* was provided for", line):
            self.complaint = self.complaint or line


class GlpkLog(Log):
    _last_lp = None

    def _read(self, line: str) -> None:
        if found := re.match(rf"\* *\d+: obj = +{_NUMBER}", line):
            self._last_lp = found[1]
        elif line == "Integer optimization begins..." and self._last_lp:
            self._take(self._last_lp, 10, 0)
        elif found := re.match(
            rf"\+ *\d+: (?:mip =|>>>>>) .*>= +(?:{_NUMBER}|tree is empty).*\((\d+); (\d+)\)", line
        ):
            nodes = int(found[2]) + int(found[3])
            if found[1]:
                self._take(found[1], 10, nodes)
            self.nodes = nodes
        elif line.startswith("TIME LIMIT EXCEEDED"):
            self.termination = Termination.TIME_LIMIT
        elif line.startswith("RELATIVE MIP GAP TOLERANCE REACHED"):
            self.termination = Termination.OPTIMAL
        elif re.search("HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", line):
            self.termination = Termination.INFEASIBLE
        elif re.search("HAS UNBOUNDED (PRIMAL )?SOLUTION|HAS NO DUAL FEASIBLE SOLUTION", line):
            self.termination = Termination.INFEASIBLE_OR_UNBOUNDED
        elif re.match("Invalid |.* not specified", line):
            self.complaint = self.complaint or line
