"""Other biclustering algorithms, to compare with.

A rival is a function of (values, k, seed) and its own keywords. It returns (rows, columns) pairs, best first.
"""

RIVALS = {name: f"{__name__}.{name}:{name}" for name in ("isa", "qubic", "spectral")}
