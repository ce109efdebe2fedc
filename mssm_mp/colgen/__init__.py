"""Column generation and branch-and-price. These names are what a user's own parts see."""

from mssm_mp.colgen.duals import Duals
from mssm_mp.colgen.iteration import Iteration
from mssm_mp.colgen.spreading import Spread
from mssm_mp.colgen.stabilisation import Stabiliser

__all__ = ["Duals", "Iteration", "Spread", "Stabiliser"]
