"""The formulations as Pyomo models. Build one here, add constraints, and pass it to `mssm_mp.solve_model`."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
