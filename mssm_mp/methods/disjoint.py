"""Column generation and branch-and-price, for disjoint submatrices."""

from mssm_mp.colgen.loop import generate_columns
from mssm_mp.colgen.policy import Policy
from mssm_mp.colgen.settings import BRANCH_AND_PRICE, THESIS
from mssm_mp.colgen.state import NodeState
from mssm_mp.colgen.tree import Tree
from mssm_mp.core.run import Run
from mssm_mp.methods import single
from mssm_mp.methods.generation import (
    column_generation,
    local_search_heuristic,
    solve_root,
    start_from_cell_prices,
    started_master,
)
from mssm_mp.methods.large import bound_by_heaviest
from mssm_mp.methods.local_search import MOST_CELLS_TO_PRICE, finding_time, improve, take_every_positive_cell
from mssm_mp.methods.table import COLGEN_OPTIONS

# On a narrower matrix, column generation is quick by itself. On a wider one, the cell cuts are too slow.
_WIDTHS_FOR_CELL_PRICES = range(28, 601)


def colgen(run: Run) -> None:
    """Generate columns at the root, and then solve the integer master on them (thesis §3.2.3)."""
    with column_generation(run, THESIS) as generation:
        master = started_master(generation, run.budget.part(0.25))
        if run.proved:
            return
        # The rest of the time is kept back for the integer master.
        budget, root = run.budget.part(0.8), NodeState(master.node)
        generate_columns(generation, master, root, Policy(generation, root, budget))
        run.cut_short = budget.expired
        if not run.proved and run.budget.left():
            generation.incumbent.offer(master.solve_integer_master(run.budget, run.objective))


def branch_and_price(run: Run) -> None:
    with column_generation(run, BRANCH_AND_PRICE, local_search_heuristic(run)) as generation:
        run.stats["nodes"] = 1
        if take_every_positive_cell(run):
            return
        master = started_master(generation, finding_time(run))
        if _wants_cell_prices(run):
            start_from_cell_prices(generation, master)
        root = solve_root(generation, master, run.budget)
        # Where pricing gives no bound, no node could be pruned, and the tree would list every answer.
        if root.finished and generation.pricer.gives_bounds and not run.proved:
            Tree(generation, master).search(root)


def _wants_cell_prices(run: Run) -> bool:
    """A user who chose the pricing or the master wants to see what those can prove by themselves.

    The cell prices ignore constraints, so under those their bound is seldom worth its time.
    """
    chosen = run.options.given().keys() & {"pricing", "master", "fallback"}
    return (
        not chosen
        and not run.proved
        and run.problem.k > 1
        and not run.problem.constraints
        and min(run.problem.shape) in _WIDTHS_FOR_CELL_PRICES
    )


def auto(run: Run) -> None:
    problem = run.problem
    if problem.weights.size <= MOST_CELLS_TO_PRICE or COLGEN_OPTIONS & run.options.given().keys():
        branch_and_price(run)
    elif problem.k == 1:
        single.exact(run)
    elif not take_every_positive_cell(run):
        improve(run, finding_time(run), effort=0.1)
        bound_by_heaviest(run, run.budget.part(0.5, at_most=0.2 * run.options.seconds))
        improve(run, run.budget)
