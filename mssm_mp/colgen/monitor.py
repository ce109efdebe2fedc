"""Reports each iteration to the statistics, the log and the user's callback."""

from dataclasses import replace

from mssm_mp.colgen.masters.interface import Master
from mssm_mp.colgen.oriented import OrientedProblem
from mssm_mp.colgen.settings import Settings
from mssm_mp.colgen.state import NodeState, PricingResult
from mssm_mp.core.arrays import Indices
from mssm_mp.core.contracts.iteration import Iteration
from mssm_mp.core.run import Run, log
from mssm_mp.core.submatrix import Block


class StopRequestedError(Exception):
    """The callback asked for the run to end."""


class Monitor:
    def __init__(self, run: Run, oriented: OrientedProblem, settings: Settings) -> None:
        self._run, self._oriented, self._callback = run, oriented, settings.callback
        self._groups: Indices | None = None
        self.iterations = 0
        run.stats.update(iterations=0, master=settings.master, pricing=settings.oracle.name)

    def master_solved(self, master: Master) -> None:
        # New columns will split the groups, and the callback is to see those that gave the duals.
        self._groups = master.groups() if self._callback else None

    def iteration_ended(
        self, master: Master, state: NodeState, priced: PricingResult, entered: list[Block]
    ) -> None:
        run, oriented = self._run, self._oriented
        assert state.solution is not None
        self.iterations += 1
        run.stats.update(iterations=self.iterations, columns=len(master))
        if not master.node.explicit:
            run.stats["master_value"] = state.solution.value
        cells = oriented.reorient_cells(priced.duals.cells).view()
        cells.flags.writeable = False
        iteration = Iteration(
            self.iterations,
            state.number,
            run.budget.elapsed(),
            state.solution.value,
            replace(priced.duals, cells=cells),
            None if self._groups is None else oriented.reorient_cells(self._groups),
            [oriented.reorient(block) for block in entered],
            len(master),
            run.objective,
            run.bound,
        )
        log.info("%s", iteration)
        if self._callback and self._callback(iteration):
            raise StopRequestedError
