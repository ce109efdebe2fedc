"""The best answer found so far, and the rounding that looks for a better one."""

from collections.abc import Callable

from mssm_mp.colgen.accounts import Accounts
from mssm_mp.colgen.masters.interface import Master, MasterSolution
from mssm_mp.colgen.oriented import OrientedProblem
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block

PrimalHeuristic = Callable[[list[Block]], None]
"""Tries to improve on a rounded solution, which is oriented as the matrix was read."""


class Incumbent:
    """The run's answer, as the masters see it: with the shorter side of the matrix as its columns."""

    def __init__(
        self, run: Run, oriented: OrientedProblem, heuristic: PrimalHeuristic | None, accounts: Accounts
    ) -> None:
        self._run, self._oriented, self._heuristic, self._accounts = run, oriented, heuristic, accounts

    @property
    def blocks(self) -> list[Block]:
        return [self._oriented.reorient(block) for block in self._run.blocks]

    @property
    def cutoff(self) -> float:
        """A node whose bound is no higher than this can be pruned."""
        return self._run.objective * (1 + max(0.9 * self._run.options.gap, 1e-12))

    def offer(self, blocks: list[Block]) -> None:
        problem, answer = self._run.problem, map(self._oriented.reorient, blocks)
        # A cover's master chooses its rows with no regard to the constraints.
        relaxed = problem.may_overlap and self._oriented.rows_constrained
        self._run.offer(problem.feasible_part(answer) if relaxed else answer)

    def round_and_improve(self, master: Master, solution: MasterSolution) -> None:
        with self._accounts.timing("heuristic"):
            blocks = master.round(solution)
            self.offer(blocks)
            if self._heuristic:
                self._heuristic([self._oriented.reorient(block) for block in blocks if not block.empty])
