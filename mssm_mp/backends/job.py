"""The input and output of a back end. Each back end is a function `solve(job, report) -> Termination`."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from mssm_mp.backends.program import Program
from mssm_mp.core.arrays import Floats
from mssm_mp.core.errors import InputError
from mssm_mp.core.options import Options

# The solvers' default tolerance is 1e-6. Multiplied by a big-M constant, it would exceed our default gap.
TOLERANCE = 1e-8


@dataclass(frozen=True)
class Settings:
    deadline: float
    """A value of `time.time`, because that clock is the same in every process."""
    gap: float
    threads: int
    seed: int
    raw: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, options: Options, seconds: float) -> "Settings":
        # We recompute the objective, and it may be a little lower than the solver's. So ask for a smaller
        # gap.
        gap = 0.9 * options.gap
        return cls(time.time() + seconds, gap, options.workers, options.seed, _raw(options.solver_options))

    def seconds(self) -> float:
        """Return the seconds that are left, capped at a number that every solver accepts."""
        return min(max(0.0, self.deadline - time.time()), 1e9)


@dataclass(frozen=True)
class Job:
    program: Program
    settings: Settings
    start: Floats | None = None
    """A warm start, with NaN for each variable whose value the solver should choose."""


class Termination(Enum):
    """The solver's termination status."""

    OPTIMAL = "optimal"
    TIME_LIMIT = "time limit"
    OTHER_LIMIT = "another limit"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible or unbounded"


@dataclass(frozen=True)
class Progress:
    """An update from the solver. It may hold a new incumbent, a bound, statistics or the final status."""

    point: Floats | None = None
    bound: float = math.inf
    stats: dict[str, Any] = field(default_factory=dict)
    termination: Termination | None = None


Report = Callable[[Floats | None, float, int], None]
"""A back end calls this with a new incumbent or None, the dual bound, and the number of nodes so far."""


def typed(name: str, value: Any, like: Any) -> Any:
    """Convert the value of a solver option to the type of `like`. The command line gives only text."""
    words = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}
    try:
        if isinstance(like, bool):
            return words[str(value).lower()]
        if isinstance(like, int) and float(value) != int(float(value)):
            raise ValueError(value)
        return int(float(value)) if isinstance(like, int) else type(like)(value)
    except (KeyError, OverflowError, TypeError, ValueError):
        raise refused(name, value) from None


def refused(name: str, value: Any) -> InputError:
    return InputError(
        f"The solver option {name} cannot be {value!r}. See the solver's manual for its values."
    )


def no_such_option(solver: str, name: str) -> InputError:
    return InputError(f"{solver} has no option {name!r}. Each solver has its own names: see its manual.")


def _raw(options: Any) -> dict[str, Any]:
    if isinstance(options, Mapping):
        return {str(name): value for name, value in options.items()}
    pairs = options if isinstance(options, list | tuple) else [] if options is None else [options]
    for pair in pairs:
        if not isinstance(pair, str) or "=" not in pair:
            raise InputError(f"A solver option is written NAME=VALUE, not {pair!r}.")
    return {name.strip(): value.strip() for name, _, value in (pair.partition("=") for pair in pairs)}
