import numpy as np
import pytest
from support.enumeration import optimum
from support.matrices import random_limits, random_weights
from support.thin_blocks import thin_blocks

from mssm_mp.core.budget import Budget
from mssm_mp.core.limits import SizeLimits
from mssm_mp.core.problem import Problem
from mssm_mp.core.submatrix import Block
from mssm_mp.engine import Search, multi

# Each has more than two million cells, so the threads keep no copy of the matrix.
CASES = {
    "tall": {"shape": (4000, 601), "block": (60, 30)},
    "wide": {"shape": (601, 4000), "block": (30, 60)},
    "square": {"shape": (1500, 1500), "block": (25, 25)},
    "few columns": {"shape": (4000, 601), "block": (300, 5), "level": -2, "raised": 4},
    "low background": {"shape": (4000, 601), "block": (40, 20), "level": -50, "raised": 51},
    "faint": {"shape": (4000, 601), "block": (300, 50), "level": -0.5, "raised": 1},
    "forbidden": {"shape": (4000, 601), "block": (60, 30), "forbidden": 0.2},
}


def searched(problem, method=None):
    """The value after the start of the search and one window, which takes no clock to end."""
    method = method or ("ranked_search" if problem.k == 1 else "iterated_local_search")
    search = Search(limits=problem.limits, node_limit=60 if method == "ranked_search" else 1)
    blocks = [block for block in multi(method, problem, search).blocks if not block.empty]
    assert problem.fault(blocks) is None
    return problem.value(blocks)


@pytest.mark.parametrize("case", CASES)
def test_the_heaviest_thin_blocks_are_found(case, rng):
    weights, blocks = thin_blocks(rng, **CASES[case])
    for kind, k in (("single", 1), ("disjoint", 3), ("disjoint", 6), ("cover", 6)):
        problem = Problem(weights, kind, k)
        assert searched(problem) >= 0.999 * problem.value(blocks[:k])


def test_any_memory_layout_and_scale_will_do(instruction_set, rng):
    weights, blocks = thin_blocks(rng, **CASES["tall"])
    implanted = Problem(weights, "disjoint", 6).value(blocks)
    assert searched(Problem(weights.T, "disjoint", 6)) >= 0.999 * implanted
    assert searched(Problem(weights * 1e-60, "disjoint", 6)) >= 0.999e-60 * implanted


def test_overlapping_blocks_are_covered_or_cut_apart(rng):
    weights, blocks = thin_blocks(rng, (4000, 601), (150, 50), share_rows=True)
    assert Problem(weights, "disjoint", 6).fault(blocks)
    for penalty in (0, 0.5):
        cover = Problem(weights, "cover", 6, overlap_penalty=penalty)
        assert searched(cover) >= 0.999 * cover.value(blocks)
    taken = np.zeros(len(weights), dtype=bool)
    apart = []
    for rows, columns in blocks:
        apart.append(Block(rows[~taken[rows]], columns))
        taken[rows] = True
    disjoint = Problem(weights, "disjoint", 6)
    assert searched(disjoint) >= 0.999 * disjoint.value(apart)


@pytest.mark.parametrize(
    "limits", [{"max_rows": 40}, {"max_columns": 20}, {"min_rows": 50, "min_columns": 25}]
)
def test_thin_blocks_are_cut_to_the_size_limits(limits, rng):
    weights, blocks = thin_blocks(rng, **CASES["tall"])
    limits = SizeLimits.of(**limits)
    allowed = [Block(rows[: limits.max_rows], columns[: limits.max_columns]) for rows, columns in blocks]
    for k in (1, 6):
        problem = Problem(weights, "disjoint", k, limits)
        assert searched(problem) >= 0.999 * problem.value(allowed[:k])


def test_forbidden_cells_inside_a_block_cost_only_their_rows(rng):
    weights, blocks = thin_blocks(rng, **CASES["tall"])
    weights[rng.random(weights.shape) < 0.005] = -np.inf
    clean = [Block(b.rows[np.isfinite(weights[b.cells]).all(axis=1)], b.columns) for b in blocks]
    problem = Problem(weights, "disjoint", 6)
    assert searched(problem) >= 0.999 * problem.value(clean)


def test_there_is_an_answer_even_with_no_time(rng):
    weights, _ = thin_blocks(rng, **CASES["tall"])
    problem = Problem(weights, "disjoint", 6)
    assert problem.value(multi("iterated_local_search", problem, Search(Budget(0))).blocks) > 0


@pytest.mark.parametrize("kind", ["disjoint", "cover"])
def test_ranked_climbs_keep_every_rule_on_awkward_matrices(kind, rng):
    reached = 0
    for _ in range(100):
        weights, k = random_weights(rng, 5, 4), int(rng.integers(1, 3))
        limits = random_limits(rng, weights.shape) if rng.random() < 0.5 else {}
        penalty = float(rng.choice([0, 0.3]) * weights.max(initial=0)) if kind == "cover" else 0.0
        problem = Problem(weights, kind, k, SizeLimits.of(**limits), penalty)
        value, best = searched(problem, "ranked_search"), optimum(weights, k, kind, penalty, **limits)
        assert 0 <= value <= best * (1 + 1e-9)
        reached += value >= best * (1 - 1e-6)
    assert reached >= 70
