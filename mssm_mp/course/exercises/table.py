"""The exercises by number. The number before the dot is the notebook's."""

from collections.abc import Callable
from typing import Any

from mssm_mp.course.exercises import decomposition, modelling, toolkit

CHECKS: dict[str, Callable[[Any], None]] = {
    "1.1": modelling.alternation,
    "1.2": modelling.answers_that_do_not_nest,
    "1.3": modelling.few_rows,
    "2.1": modelling.matrix_with_a_gap,
    "2.2": modelling.lean_model,
    "2.3": modelling.valid_inequality,
    "3.1": modelling.trap_for_greedy,
    "3.2": modelling.heavy_cover,
    "3.3": modelling.exclusive_rows,
    "4.1": modelling.bound_with_few_columns,
    "4.2": modelling.row_of_the_big_m_relaxation,
    "4.3": modelling.reduced_cost_fixing,
    "5.1": decomposition.good_prices,
    "5.2": decomposition.dual_model,
    "5.3": decomposition.subgradient,
    "6.1": decomposition.pricing,
    "6.2": decomposition.early_stop,
    "6.3": decomposition.exclusive_rows,
    "7.1": decomposition.refined_groups,
    "7.2": decomposition.price_range,
    "7.3": decomposition.box_stabiliser,
    "8.1": decomposition.balanced_pair,
    "8.2": decomposition.lost_by_column_branching,
    "8.3": decomposition.fractional_row,
    "9.1": toolkit.cheap_bound,
    "9.2": toolkit.good_heuristic,
    "9.3": toolkit.oracle_for_a_tree,
    "10.1": toolkit.square,
    "10.2": toolkit.implication,
    "10.3": toolkit.one_run,
    "11.1": toolkit.shifted_geometric_mean,
    "11.2": toolkit.misleading_profile,
    "11.3": toolkit.primal_integral,
    "12.1": toolkit.p_value,
    "12.2": toolkit.recovery,
    "12.3": toolkit.wine_discovery,
}
