"""The steps that the methods built on column generation have in common."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import numpy as np

from mssm_mp.colgen.certificate.recorder import ProofRecorder
from mssm_mp.colgen.generation import ColumnGeneration
from mssm_mp.colgen.incumbent import PrimalHeuristic
from mssm_mp.colgen.loop import generate_columns
from mssm_mp.colgen.masters.interface import Master
from mssm_mp.colgen.monitor import StopRequestedError
from mssm_mp.colgen.oriented import OrientedProblem
from mssm_mp.colgen.packing import first_disjoint
from mssm_mp.colgen.policy import Policy
from mssm_mp.colgen.settings import ROOT_BOUND, Preset, Settings
from mssm_mp.colgen.state import NodeState, PricingResult
from mssm_mp.core.budget import Budget
from mssm_mp.core.contracts.duals import Duals
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.methods.cell_prices import bound_by_cell_prices
from mssm_mp.methods.local_search import improve


@contextmanager
def column_generation(
    run: Run, preset: Preset, heuristic: PrimalHeuristic | None = None
) -> Iterator[ColumnGeneration]:
    """Set up column generation. The certificate is saved even if the callback or Ctrl-C ends the run."""
    oriented = OrientedProblem.of(run.problem)
    if oriented.constraints:
        preset = preset.under_constraints()
    settings, path = Settings.of(run.options, preset, oriented), run.options.certificate
    with ExitStack() as files:
        proof = None if path is None else ProofRecorder(oriented, files)
        generation = ColumnGeneration(run, oriented, settings, heuristic, proof)
        try:
            yield generation
        except StopRequestedError:
            run.stats["stopped_by_callback"] = True
        except KeyboardInterrupt:
            run.budget.interrupt()
        generation.monitor.run_ended(generation.pricer.root_bound)
        if proof and path is not None:
            proof.save(path)


def local_search_heuristic(run: Run) -> PrimalHeuristic:
    """Return a heuristic that runs a short local search from each new rounding of the LP."""
    tried: set[frozenset[tuple[bytes, bytes]]] = set()

    def search_from(blocks: list[Block]) -> None:
        key = frozenset(block.key for block in blocks)
        if blocks and key not in tried:
            tried.add(key)
            improve(run, run.budget.part(0.01), effort=0.0005, start=blocks)

    return search_from


def started_master(generation: ColumnGeneration, budget: Budget) -> Master:
    """Return the root's master, with the columns of the start and those of any warm start."""
    if generation.run.problem.constraints and generation.run.options.start is None:
        improve(generation.run, budget.part(0.5), effort=0.01)
    master, warm_start = generation.root_master(), generation.incumbent.blocks
    entered = _add_first_columns(generation, master, generation.pricer.start(budget))
    generation.run.stats["start_columns"] = len(entered)
    master.add(warm_start)
    return master


def _add_first_columns(generation: ColumnGeneration, master: Master, priced: PricingResult) -> list[Block]:
    """Offer those of the columns that do not overlap as an answer. Add them all, and return the new ones."""
    generation.incumbent.offer(first_disjoint(priced.columns, generation.oriented))
    return master.add(priced.columns)


def start_from_cell_prices(generation: ColumnGeneration, master: Master) -> None:
    """Bound the root with the cell cuts, and add the columns that are best at their prices."""
    run = generation.run
    with generation.accounts.timing("start"):
        found = bound_by_cell_prices(run, run.budget)
    duals = Duals(np.ascontiguousarray(generation.oriented.reorient_cells(found.prices)), 0.0)
    generation.pricer.take_root_bound(duals, found.bound)
    if not run.proved and run.budget.left():
        priced = generation.pricer.at_starting_prices(duals, run.budget.part(0.05))
        generation.accounts.credit(priced, master.add(priced.columns))


def solve_root(generation: ColumnGeneration, master: Master, budget: Budget) -> NodeState:
    """Find the best root bound that the time allows, also where exact pricing is too slow."""
    run, pricer = generation.run, generation.pricer
    heaviest = pricer.heaviest(budget.part(0.1))
    generation.accounts.credit(heaviest, _add_first_columns(generation, master, heaviest))
    state = NodeState(master.node, run.bound)
    while budget.left() and not (state.finished or run.proved):
        state = NodeState(master.node, run.bound)
        policy = Policy(generation, state, budget, heuristic_budget=budget.part(0.6))
        generate_columns(generation, master, state, policy)
        # Bounds are slow to come, so all of the time left goes to one, at the most promising prices.
        if not state.finished and state.centre and budget.left():
            pricer.price(state, state.centre.duals, policy.limits_for_last_bound())
    return state


def lagrangian_cover_bound(run: Run, budget: Budget) -> None:
    """Bound a cover by column generation at the root."""
    with column_generation(run, ROOT_BOUND, local_search_heuristic(run)) as generation:
        if not run.proved:
            master = generation.root_master()
            master.add(generation.incumbent.blocks)
            solve_root(generation, master, budget)
