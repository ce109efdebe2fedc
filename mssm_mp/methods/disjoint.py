"""Column generation and branch-and-price, for disjoint submatrices."""

from dataclasses import replace

from mssm_mp import engine
from mssm_mp.colgen.loop import generate_columns
from mssm_mp.colgen.policy import Policy
from mssm_mp.colgen.settings import BRANCH_AND_PRICE, THESIS
from mssm_mp.colgen.state import NodeState
from mssm_mp.colgen.tree import Tree
from mssm_mp.core.run import Run
from mssm_mp.methods.generation import column_generation, local_search_heuristic, solve_root, started_master
from mssm_mp.methods.local_search import MOST_CELLS_TO_PRICE, finding_time, improve, take_every_positive_cell
from mssm_mp.methods.table import COLGEN_OPTIONS
from mssm_mp.methods.tree_search import tree_search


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
        root = solve_root(generation, master, run.budget)
        # Where pricing gives no bound, no node could be pruned, and the tree would list every answer.
        if root.finished and generation.pricer.gives_bounds and not run.proved:
            Tree(generation, master).search(root)


def auto(run: Run) -> None:
    problem = run.problem
    if problem.weights.size <= MOST_CELLS_TO_PRICE or COLGEN_OPTIONS & run.options.given().keys():
        branch_and_price(run)
    elif not take_every_positive_cell(run):
        search = replace(tree_search(run), budget=run.budget.part(0.2 if problem.k > 1 else 1), report=None)
        found = engine.single("exact", problem.weights, search)
        run.offer(found.blocks)
        run.tighten(problem.k * found.bound)
        run.stats["nodes"] = found.nodes
        improve(run, run.budget)
