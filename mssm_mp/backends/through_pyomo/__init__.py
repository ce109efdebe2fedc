"""The back end for any solver that Pyomo can call."""
