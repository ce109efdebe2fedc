"""Expands a Pyomo expression into its linear and quadratic terms.

Pyomo's `generate_standard_repn` can expand any expression, but it would take most of the time of loading a
model. So this module reads sums of simple terms itself, and passes only the other expressions to Pyomo.
"""

from typing import Any

from pyomo.core.base.var import VarData
from pyomo.core.expr import LinearExpression, MonomialTermExpression, NegationExpression, SumExpression
from pyomo.repn.standard_repn import generate_standard_repn

from mssm_mp.core.errors import InputError

_NUMBERS = (float, int)


class Positions(dict[int, int]):
    """Each variable's position, by its `id`."""

    def __missing__(self, key: int) -> int:
        raise InputError("The model uses a variable that is not part of it. Did it come from another model?")


class Polynomial:
    """The terms of an expression of degree 2 at most. `owner` is the component to name in an error."""

    __slots__ = ("_owner", "_positions", "constant", "factors", "linear", "products")

    def __init__(self, expression: Any, positions: Positions, owner: Any) -> None:
        self._positions, self._owner = positions, owner
        self.constant = 0.0
        self.linear: dict[int, float] = {}
        self.products: list[float] = []
        self.factors: list[int] = []
        """The positions of the two variables of each product."""
        pending = [(1.0, [expression])]
        while pending:
            self._add(*pending.pop(), pending)

    def _add(self, times: float, terms: Any, pending: list[Any]) -> None:
        linear, positions = self.linear, self._positions
        for term in terms:
            kind = term.__class__
            if kind is MonomialTermExpression and (pair := term.args)[0].__class__ in _NUMBERS:
                position = positions[id(pair[1])]
                linear[position] = linear.get(position, 0.0) + times * pair[0]
            elif kind is VarData:
                position = positions[id(term)]
                linear[position] = linear.get(position, 0.0) + times
            elif kind in _NUMBERS:
                self.constant += times * term
            elif kind is LinearExpression or kind is SumExpression:
                pending.append((times, term.args))
            elif kind is NegationExpression:
                pending.append((-times, term.args))
            elif getattr(term, "is_named_expression_type", bool)():
                pending.append((times, term.args))
            else:
                self._add_any(times, term)

    def _add_any(self, times: float, expression: Any) -> None:
        terms = generate_standard_repn(expression, quadratic=True)
        if terms.nonlinear_expr is not None:
            raise InputError(
                f"{self._owner.name} is neither linear nor quadratic, and no back end takes more."
            )
        self.constant += times * terms.constant
        for value, variable in zip(terms.linear_coefs, terms.linear_vars, strict=True):
            position = self._positions[id(variable)]
            self.linear[position] = self.linear.get(position, 0.0) + times * value
        self.products += [times * value for value in terms.quadratic_coefs]
        self.factors += [self._positions[id(variable)] for pair in terms.quadratic_vars for variable in pair]
