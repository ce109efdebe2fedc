"""The interfaces to the solvers. All the code that depends on a particular solver is here."""
