"""Which parts a run of column generation is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mssm_mp.backends.table import lookup
from mssm_mp.colgen.column_set_master import ColumnSetMaster
from mssm_mp.colgen.first_order_master import FirstOrderMaster
from mssm_mp.colgen.grouped_program import Solver
from mssm_mp.colgen.master import Master
from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.spreading import SPREADS
from mssm_mp.colgen.stabilisation import INTERIOR_POINT, STABILISERS
from mssm_mp.colgen.submatrix_master import SubmatrixMaster
from mssm_mp.core.errors import InputError, unknown
from mssm_mp.core.options import Options
from mssm_mp.core.parts import Part
from mssm_mp.pricing.table import ORACLES, STARTS

FIRST_ORDER = "first-order"
MASTERS: dict[str, Callable[[Rules, Solver], Master]] = {
    "submatrix": SubmatrixMaster,
    "column-set": ColumnSetMaster,
    FIRST_ORDER: lambda rules, _: FirstOrderMaster(rules),
}

THESIS = {
    "master": "submatrix",
    "pricing": "cpgc",
    "start": "greedy",
    "spread": "equal",
    "stabilisation": "none",
}
OUR_BEST = {
    "master": FIRST_ORDER,
    "pricing": "auto",
    "start": "local-search",
    "spread": "proportional",
    "stabilisation": "none",
}


@dataclass(frozen=True)
class Settings:
    master: str
    oracle: Part
    start: Part
    stabiliser: Part
    solver: Solver
    callback: Part | None

    @classmethod
    def of(cls, options: Options, defaults: dict[str, str], rows_limited: bool = False) -> "Settings":
        """Loads and checks every part. `rows_limited` is about the matrix's longer side."""
        chosen: dict[str, Any] = defaults | {
            n: value for n in defaults if (value := getattr(options, n)) is not None
        }
        if not isinstance(chosen["master"], str) or chosen["master"] not in MASTERS:
            raise unknown("master", chosen["master"], MASTERS)
        interior = chosen["stabilisation"] == INTERIOR_POINT
        needs_lp = {
            "--spread": options.spread is not None,
            INTERIOR_POINT: interior,
            "a limit on the longer side": rows_limited,
        }
        if chosen["master"] == FIRST_ORDER and any(needs_lp.values()):
            if options.master is not None:
                reason = next(reason for reason, holds in needs_lp.items() if holds)
                raise InputError(f"--master {FIRST_ORDER} cannot honour {reason}. Use --master column-set.")
            chosen["master"] = "column-set"
        # A back end that only the oracle can use leaves the master to the default one.
        backend = lookup(options.backend)
        master_backend = (
            None
            if chosen["pricing"] == "mip" and not backend.linear
            else lookup(options.backend, "linear").name
        )
        spread = Part.load("spreading rule", chosen["spread"], SPREADS)
        return cls(
            chosen["master"],
            Part.load("pricing oracle", chosen["pricing"], ORACLES),
            Part.load("start", chosen["start"], STARTS),
            Part.load("stabiliser", chosen["stabilisation"], STABILISERS),
            Solver(master_backend, spread, interior, options.workers, options.seed),
            None if options.callback is None else Part.load("callback", options.callback, {}),
        )

    def new_master(self, rules: Rules) -> Master:
        return MASTERS[self.master](rules, self.solver)
