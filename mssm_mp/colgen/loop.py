"""The column generation loop. When to stop, how precisely to solve and how long to take are in `policy`."""

from mssm_mp.colgen.generation import ColumnGeneration
from mssm_mp.colgen.masters.interface import Master, MasterSolution
from mssm_mp.colgen.policy import Policy
from mssm_mp.colgen.state import NodeState, PricingResult


def generate_columns(generation: ColumnGeneration, master: Master, state: NodeState, policy: Policy) -> None:
    """Solve one node's master LP by adding columns of positive reduced cost. The outcome is in `state`."""
    pricer, stabiliser = generation.pricer, generation.stabiliser
    incumbent, monitor = generation.incumbent, generation.monitor

    while not policy.should_stop():
        solution = master.solve_relaxation(policy.master_limits())
        if solution is None:  # Time ran out.
            break
        state.solution = solution
        monitor.master_solved(master)
        incumbent.round_and_improve(master, solution)

        # Pricing gives the columns of positive reduced cost, and the Lagrangian bound.
        duals = stabiliser.duals_to_price(state)
        priced = pricer.price(state, duals, policy.pricing_limits())
        entered = master.add(priced.columns)

        if not entered and (is_misprice(priced, solution) or not priced.solved):
            # Only the master's own duals, priced exactly, can show that no column is left.
            for limits in policy.limits_for_exact_pricing():
                priced = pricer.price(state, solution.duals, limits)
                entered = master.add(priced.columns)
                if entered:
                    break

        monitor.iteration_ended(master, state, priced, entered)
        policy.iteration_ended(priced, entered)


def is_misprice(priced: PricingResult, solution: MasterSolution) -> bool:
    """Tell whether pricing that brought no column had looked at stabilised duals, and not the master's."""
    return priced.duals is not solution.duals
