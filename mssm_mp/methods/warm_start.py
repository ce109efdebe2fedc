"""Turns an earlier result into the first incumbent of a run."""

import math
import os
from collections.abc import Iterable
from numbers import Integral

from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike
from mssm_mp.core.problem import Problem
from mssm_mp.core.result import Result, load
from mssm_mp.core.submatrix import Block, Submatrix
from mssm_mp.core.text import counted


def as_result(given: Result | PathLike) -> Result:
    if isinstance(given, Result):
        return given
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"warm_start takes a Result or the path of one, not {type(given).__name__}.")
    return load(given)


def blocks_of(result: Result, problem: Problem) -> list[Block]:
    """Return the result's submatrices, the heaviest first. They may break the problem's rules."""
    if result.shape != problem.shape:
        sizes = (" × ".join(map(str, shape)) for shape in (result.shape, problem.shape))
        raise InputError("The warm start is for a matrix of {}, and this one is {}.".format(*sizes))
    return [block for one in result.submatrices if not (block := _block(one, problem)).empty]


def usable_blocks(result: Result, problem: Problem) -> tuple[list[Block], list[str]]:
    """Return the result's submatrices if they are feasible. Otherwise return some that are, and a warning.

    Those are taken heaviest first, each unless it breaks a rule together with the ones before it.
    """
    blocks = blocks_of(result, problem)
    fault = _fault(problem, blocks)
    if not fault:
        return blocks, []
    kept: list[Block] = []
    for block in sorted(blocks, key=lambda block: -block.weight(problem.weights)):
        if (
            len(kept) < problem.k
            and block.weight(problem.weights) > 0
            and not _fault(problem, [*kept, block])
        ):
            kept.append(block)
    total = counted(len(blocks), "submatrix", "submatrices")
    return kept, [f"The warm start does not fit this problem: {fault}. Kept {len(kept)} of its {total}."]


def _block(submatrix: Submatrix, problem: Problem) -> Block:
    for positions, size in zip((submatrix.rows, submatrix.columns), problem.shape, strict=True):
        listed = isinstance(positions, Iterable)
        if not listed or not all(isinstance(at, Integral) and 0 <= int(at) < size for at in positions):
            raise InputError("The warm start is damaged: a row or a column is no position in the matrix.")
    return Block.of(submatrix.rows, submatrix.columns)


def _fault(problem: Problem, blocks: list[Block]) -> str | None:
    return problem.fault(blocks) or (
        "it holds a forbidden cell" if problem.value(blocks) == -math.inf else None
    )
