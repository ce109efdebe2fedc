"""What a back end is asked, and what it reports. Each one is a function `solve(job, report) -> Ending`."""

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

# Solvers' defaults of 1e-6, times a big-M constant, would be more than our default gap.
TOLERANCE = 1e-8


@dataclass(frozen=True)
class Settings:
    deadline: float
    """By `time.time`, which two processes share."""
    gap: float
    threads: int
    seed: int
    raw: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, options: Options, seconds: float) -> "Settings":
        # The answer is weighed again, and may lose a little of what the solver thought it had.
        gap = 0.9 * options.gap
        return cls(time.time() + seconds, gap, options.workers, options.seed, _raw(options.solver_options))

    def seconds(self) -> float:
        """What is left now, as a number that every solver takes."""
        return min(max(0.0, self.deadline - time.time()), 1e9)


@dataclass(frozen=True)
class Job:
    program: Program
    settings: Settings
    start: Floats | None = None
    """NaN where the solver is to fill in the value."""


class Ending(Enum):
    OPTIMAL = "optimal"
    TIME_LIMIT = "time limit"
    OTHER_LIMIT = "another limit"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible or unbounded"


@dataclass(frozen=True)
class Progress:
    """The news since the last one: any of a better point, a lower bound, figures, and how it ended."""

    point: Floats | None = None
    bound: float = math.inf
    stats: dict[str, Any] = field(default_factory=dict)
    ending: Ending | None = None


Report = Callable[[Floats | None, float, int], None]
"""Takes a better point or None, the bound, and the nodes so far."""


def typed(name: str, value: Any, like: Any) -> Any:
    """A raw option's value as the type of the solver's own, since the command line gives only text."""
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
