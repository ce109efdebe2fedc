"""The parts of one run of column generation, which all the nodes of its tree share."""

from mssm_mp.colgen.accounts import Accounts
from mssm_mp.colgen.certificate.recorder import ProofRecorder
from mssm_mp.colgen.incumbent import Incumbent, PrimalHeuristic
from mssm_mp.colgen.masters.interface import Master
from mssm_mp.colgen.monitor import Monitor
from mssm_mp.colgen.node import Node
from mssm_mp.colgen.oriented import OrientedProblem
from mssm_mp.colgen.pricer import Pricer
from mssm_mp.colgen.settings import Settings
from mssm_mp.colgen.stabilisation import Stabilisation
from mssm_mp.colgen.timed_master import TimedMaster
from mssm_mp.core.run import Run


class ColumnGeneration:
    def __init__(
        self,
        run: Run,
        oriented: OrientedProblem,
        settings: Settings,
        heuristic: PrimalHeuristic | None = None,
        proof: ProofRecorder | None = None,
    ) -> None:
        self.run, self.oriented, self.settings = run, oriented, settings
        self.seconds = run.budget.left()
        """The time that the run had left when column generation began."""
        self.accounts = Accounts(run.stats, settings.oracles.stages)
        self.proof = proof
        """There is one only where a certificate is to be saved."""
        self.pricer = Pricer(run, oriented, settings, self.accounts, proof)
        self.stabiliser = Stabilisation(settings.stabiliser, oriented)
        self.incumbent = Incumbent(run, oriented, heuristic, self.accounts)
        self.monitor = Monitor(run, oriented, settings, self.accounts)

    def root_master(self) -> Master:
        """Return a master for the root, with no columns."""
        return TimedMaster(self.accounts, self.settings.new_master, Node(self.oriented))
