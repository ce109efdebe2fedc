"""Checks that a certificate's leaves cover every answer, and works out each leaf's bound again."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mssm_mp.colgen.certificate.file import Certificate, Prices, TreeNode
from mssm_mp.colgen.certificate.rows import best_value_on
from mssm_mp.colgen.lagrangian import lagrangian_bound, price_explicit_sets, pricing_problem
from mssm_mp.colgen.node import Node
from mssm_mp.colgen.oriented import ColumnSet, OrientedProblem
from mssm_mp.colgen.packing import pack_constrained
from mssm_mp.core.budget import Budget
from mssm_mp.core.contracts.duals import Duals
from mssm_mp.core.contracts.oracle import PricingRequest
from mssm_mp.core.errors import InputError
from mssm_mp.core.options import available_cores
from mssm_mp.core.problem import Problem
from mssm_mp.pricing.checked import ask
from mssm_mp.pricing.composition import FALLBACK

# An oracle on a MIP solver states its bounds to about this share.
TOLERANCE = 1e-7


class Proved(NamedTuple):
    bound: float
    leaves: int
    unchecked: int
    """The leaves whose stated bound was neither proved nor refuted. `bound` holds for them too."""


def proved_bound(certificate: Certificate, problem: Problem, budget: Budget) -> Proved:
    """Return the bound that the certificate proves. Raise an `InputError` where a claim in it is false."""
    oriented = OrientedProblem.of(replace(problem, kind="disjoint") if problem.k == 1 else problem)
    # Branching and cuts rest on submatrices that do not overlap.
    require(oriented.caps is None or len(certificate.tree) == 1, "a cover's certificate cannot branch")
    bound, unchecked = 0.0, 0
    leaves = list(_leaves(certificate.tree, oriented))
    for leaf, node in leaves:
        require(leaf.bound <= certificate.bound < math.inf, "a leaf's bound is above the certificate's own")
        claim = leaf.bound * (1 + TOLERANCE / 2)
        node, duals = _checked_prices(certificate.prices(leaf.prices), node, problem.shape)
        own, decided = _leaf_bound(node, duals, claim, budget)
        closed = own <= leaf.bound * (1 + TOLERANCE)
        require(
            closed or not decided, f"the certificate's prices do not prove {leaf.bound:.10g} for this matrix"
        )
        bound, unchecked = max(bound, own), unchecked + (not closed)
    return Proved(bound, len(leaves), unchecked)


def _leaves(tree: Sequence[TreeNode], oriented: OrientedProblem) -> Iterator[tuple[TreeNode, Node]]:
    """Replay the branching from the root. Every answer lies under one of a node's two children."""
    require(tree and tree[0].parent == -1, "the certificate's tree has no root")
    nodes = [Node(oriented)]
    children: list[list[TreeNode]] = [[] for _ in tree]
    for number, entry in enumerate(tree[1:], start=1):
        require(0 <= entry.parent < number, "a node of the certificate comes before its parent")
        _check_set(entry.columns, oriented)
        parent = nodes[entry.parent]
        is_open = parent.free > 0 and entry.columns not in parent.excluded
        require(is_open, "the certificate branches on a set of columns that is decided already")
        nodes.append(parent.children(entry.columns)[0 if entry.fixes else 1])
        children[entry.parent].append(entry)
    for entry, node, own in zip(tree, nodes, children, strict=True):
        both = len(own) == 2 and own[0].columns == own[1].columns and own[0].fixes != own[1].fixes
        require(both if own else entry.prices >= 0, "the certificate's leaves do not cover every case")
        if not own:
            yield entry, node


def _checked_prices(prices: Prices, node: Node, shape: tuple[int, int]) -> tuple[Node, Duals]:
    """Return the node with the cuts that these prices use, and the prices as its duals."""
    oriented = node.oriented
    require(prices.cells.shape == shape, "the certificate is for a matrix of another shape")
    cells = oriented.reorient_cells(prices.cells)
    in_range = all((np.isfinite(part) & (part >= 0)).all() for part in (cells, prices.cuts))
    require(
        in_range and (oriented.caps is None or (cells <= oriented.caps).all()),
        "the certificate has a price outside its range",
    )
    fits = prices.cuts.shape == (len(cells), len(prices.cliques))
    require(fits or not prices.cliques, "the certificate's cuts are damaged")
    for clique in prices.cliques:
        for columns in clique:
            _check_set(columns, oriented)
        overlap = all(set(first) & set(second) for first, second in combinations(clique, 2))
        require(overlap and oriented.caps is None, "the certificate has a cut that is not valid")
    duals = Duals(cells, 0.0, prices.cuts if prices.cliques else None)
    if exclusive := oriented.constraints.exclusive:
        duals = replace(duals, cells=np.zeros_like(cells), lines=cells.sum(axis=int(exclusive == "rows")))
    return replace(node, cliques=prices.cliques), duals


def _leaf_bound(node: Node, duals: Duals, claim: float, budget: Budget) -> tuple[float, bool]:
    """Return a proved bound on the leaf, and whether no more effort could lower it to `claim`."""
    oriented = node.oriented
    explicit = {columns: value for columns, (value, _) in price_explicit_sets(node, duals, budget).items()}
    if not node.free or _excludes_every_set(node):
        by_prices = lagrangian_bound(node, duals, explicit, 0.0)
        if by_prices <= claim:
            return by_prices, True
        by_rows, exact = best_value_on(oriented, node.fixed, budget)
        if oriented.rows_constrained and by_rows > claim:
            by_rows, exact = pack_constrained(oriented, node.fixed, budget)[1], budget.left() > 0
        return min(by_prices, by_rows), exact

    # An explicit set whose MIP ran out of time has only a bound, and a bound refutes nothing.
    in_time = not oriented.constraints.inequalities or budget.left() > 0
    # The claim holds if no other submatrix, less its prices, is heavier than this.
    paid = lagrangian_bound(
        replace(node, oriented=replace(oriented, k=len(node.fixed))), duals, explicit, 0.0
    )
    weights, row_prices, column_prices = pricing_problem(node, duals)
    request = PricingRequest(
        np.ascontiguousarray(weights),
        cutoff=max(claim - paid, 0.0) / node.free,
        limits=oriented.limits,
        threads=available_cores(),
        excluded=node.explicit,
        constraints=oriented.constraints,
        row_prices=row_prices,
        column_prices=column_prices,
        _budget=budget,
    )
    answer = ask(FALLBACK, request)
    found, proved = (lagrangian_bound(node, duals, explicit, u) for u in (answer.best, answer.bound))
    return max(found, proved), found > claim * (1 + TOLERANCE / 2) and in_time


def _excludes_every_set(node: Node) -> bool:
    if node.oriented.constraints:
        return bool(node.excluded) and all(
            map(node.excluded.__contains__, node.oriented.column_sets(node.taken))
        )
    width, limits = node.oriented.weights.shape[1], node.oriented.limits
    sizes = range(limits.min_columns, min(limits.max_columns, width) + 1)
    return sum(len(columns) in sizes for columns in node.excluded) == sum(math.comb(width, s) for s in sizes)


def _check_set(columns: ColumnSet, oriented: OrientedProblem) -> None:
    inside = columns and columns[-1] < oriented.weights.shape[1]
    require(inside, "the certificate names a set of columns that is not in the matrix")


def require(holds: object, otherwise: str) -> None:
    """Raise the error with which `verify` refuses a result, unless `holds` is true."""
    if not holds:
        raise InputError(f"The result does not hold: {otherwise}.")
