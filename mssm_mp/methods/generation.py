"""The steps that the methods built on column generation have in common."""

from collections.abc import Iterator
from contextlib import contextmanager

from mssm_mp.colgen.certificate import Certificate
from mssm_mp.colgen.loop import Generation, Outcome, StopRequestedError, Style
from mssm_mp.colgen.master import Master
from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.settings import OUR_BEST, Settings
from mssm_mp.colgen.space import Space
from mssm_mp.core.budget import Budget
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.methods.local_search import improve

_COLUMNS_AN_ITERATION = 12


@contextmanager
def generating(run: Run, space: Space, settings: Settings, style: Style) -> Iterator[Generation]:
    """However the run ends, the certificate is saved."""
    generation = Generation(run, space, settings, style)
    try:
        yield generation
    except StopRequestedError:
        run.stats["stopped_by_callback"] = True
    except KeyboardInterrupt:
        run.budget.interrupt()
    root = generation.root
    run.stats["root_bound"] = root.bound
    if run.options.certificate is not None:
        Certificate(space.turned_cells(root.duals.cells), root.bound).save(run.options.certificate)


def our_style(run: Run, tailing: float) -> Style:
    tried: set[frozenset[tuple[bytes, bytes]]] = set()

    def polish(blocks: list[Block]) -> None:
        """The primal heuristic: a short local search from each new rounding of the LP."""
        key = frozenset(block.key for block in blocks)
        if blocks and key not in tried:
            tried.add(key)
            improve(run, run.budget.part(0.01), effort=0.0005, start=blocks)

    return Style(lambda _: _COLUMNS_AN_ITERATION, finishes_pricing=True, tailing=tailing, polish=polish)


def solve_root(generation: Generation, budget: Budget, first: list[Block]) -> tuple[Master, Outcome]:
    """The best root bound that the time allows, also where pricing is too hard to solve to the end."""
    run, space = generation.run, generation.space
    first = first + generation.price_at_zero(generation.settings.oracle, budget.part(0.1))
    master = generation.settings.new_master(Rules(space))
    master.add([*map(space.turned, run.blocks), *first])
    outcome = Outcome(run.bound)
    while budget.left() and not (outcome.converged or run.proved):
        outcome = generation.converge(master, budget, run.bound, hurry=budget.part(0.6))
        # Bounds are slow to come, so all of the time left goes to one, at the most promising prices.
        if not outcome.converged and outcome.centre and budget.left():
            generation.price(master.rules, outcome.centre.duals, outcome, budget, wants_bound=True, share=1.0)
    return master, outcome


def bound_by_prices(run: Run, budget: Budget) -> None:
    """For a cover. The master leaves out any limits on rows, which weakens the bound and keeps it true."""
    settings = Settings.of(run.options, OUR_BEST)
    with generating(run, Space.of(run.problem), settings, our_style(run, tailing=0.01)) as generation:
        if not run.proved:
            solve_root(generation, budget, [])
