"""Column generation and branch-and-price, for disjoint submatrices."""

from mssm_mp import engine
from mssm_mp.colgen.loop import Style
from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.settings import OUR_BEST, THESIS, Settings
from mssm_mp.colgen.space import Space
from mssm_mp.colgen.tree import Tree
from mssm_mp.core.run import Run
from mssm_mp.methods.generation import generating, our_style, solve_root
from mssm_mp.methods.local_search import MOST_CELLS_TO_PRICE, finding_time, improve, take_every_positive_cell
from mssm_mp.methods.table import PART_OPTIONS


def colgen(run: Run) -> None:
    """§3.2.3 of the thesis."""
    space = Space.of(run.problem)
    settings = Settings.of(run.options, THESIS, space.rows_limited)
    # Up to p columns at iteration p.
    with generating(run, space, settings, Style(columns=lambda iteration: iteration)) as generation:
        master = settings.new_master(Rules(space))
        master.add(generation.price_at_zero(settings.start, run.budget.part(0.25), wants_bound=False))
        if run.proved:
            return
        # The rest of the time is kept back for the integer master.
        generating_time = run.budget.part(0.8)
        outcome = generation.converge(master, generating_time)
        run.stats["converged"] = outcome.converged
        run.cut_short = generating_time.expired
        if not run.proved and run.budget.left():
            generation.offer(master.best_answer(run.budget, run.objective))


def branch_and_price(run: Run) -> None:
    space = Space.of(run.problem)
    settings = Settings.of(run.options, OUR_BEST, space.rows_limited)
    with generating(run, space, settings, our_style(run, tailing=0.1)) as generation:
        run.stats["nodes"] = 1
        if take_every_positive_cell(run):
            return
        first = generation.price_at_zero(settings.start, finding_time(run), wants_bound=False)
        master, root = solve_root(generation, run.budget, first)
        if root.converged and not run.proved:
            Tree(generation, master).search(root)


def auto(run: Run) -> None:
    problem = run.problem
    if problem.weights.size <= MOST_CELLS_TO_PRICE or PART_OPTIONS & run.options.given().keys():
        branch_and_price(run)
    elif not take_every_positive_cell(run):
        search = engine.Search.of(run, budget=run.budget.part(0.2 if problem.k > 1 else 1))
        found = engine.single("exact", problem.weights, search)
        run.offer(found.blocks)
        run.tighten(problem.k * found.bound)
        improve(run, run.budget)
