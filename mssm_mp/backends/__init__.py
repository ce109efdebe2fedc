"""HiGHS, Gurobi and SCIP: the only code that knows a solver's name or quirks."""
