"""The options that choose the parts of column generation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from mssm_mp.core.options.declaration import OptionGroup, option

if TYPE_CHECKING:
    from mssm_mp.core.contracts.duals import Spread, Stabiliser
    from mssm_mp.core.contracts.iteration import Callback
    from mssm_mp.core.contracts.oracle import Oracle
    from mssm_mp.core.files import PathLike


@dataclass(frozen=True)
class ColgenOptions(OptionGroup):
    pricing: str | Oracle | None = option(
        None, str, "The pricing oracle: a built-in name, module:name or file.py:name.", code=True, axis=True
    )
    master: str | None = option(None, str, "The master problem: submatrix, column-set or first-order.")
    start: str | Oracle | None = option(
        None, str, "The first columns: greedy, local-search or none.", code=True
    )
    spread: str | Spread | None = option(
        None, str, "How a group's dual reaches its cells: equal, proportional or none.", code=True
    )
    stabilisation: str | Stabiliser | None = option(
        None, str, "Dual stabilisation: none, smoothing or interior-point.", code=True
    )
    certificate: PathLike | None = option(None, str, "Save the prices behind the bound here.", in_study=False)
    callback: Callback | None = option(
        None, None, "A function that sees each iteration of column generation.", in_study=False
    )
