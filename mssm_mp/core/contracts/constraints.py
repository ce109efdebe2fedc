"""What the option `constraints` may hold."""

from collections.abc import Callable
from typing import Any

ConstraintFunction = Callable[[Any], object]
"""Adds linear constraints, and any variables of its own, to a Pyomo block that stands for one submatrix.

The block has the binary variables `row[i]` and `column[j]`, by position in the matrix as it was read. It also
has `row_named(name)`, `column_named(name)`, `row_labels` and `column_labels`. The function is called once.
"""
