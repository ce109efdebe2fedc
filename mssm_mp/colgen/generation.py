"""The parts of one run of column generation, which all the nodes of its tree share."""

from mssm_mp.colgen.incumbent import Incumbent, PrimalHeuristic
from mssm_mp.colgen.monitor import Monitor
from mssm_mp.colgen.oriented import OrientedProblem
from mssm_mp.colgen.pricer import Pricer
from mssm_mp.colgen.settings import Settings
from mssm_mp.colgen.stabilisation import Stabilisation
from mssm_mp.core.run import Run


class ColumnGeneration:
    def __init__(
        self,
        run: Run,
        oriented: OrientedProblem,
        settings: Settings,
        heuristic: PrimalHeuristic | None = None,
    ) -> None:
        self.run, self.oriented, self.settings = run, oriented, settings
        self.seconds = run.budget.left()
        """The time that the run had left when column generation began."""
        self.pricer = Pricer(run, oriented, settings)
        self.stabiliser = Stabilisation(settings.stabiliser, oriented)
        self.incumbent = Incumbent(run, oriented, heuristic)
        self.monitor = Monitor(run, oriented, settings)
