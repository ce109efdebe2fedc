"""The interfaces to HiGHS, Gurobi and SCIP. All the code that depends on a particular solver is here."""
