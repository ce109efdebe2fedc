import pickle
from dataclasses import replace
from functools import partial, wraps

import numpy as np
import pytest
from support.enumeration import subsets
from support.matrices import EXAMPLE, random_limits, random_weights
from support.relaxations import full_value

from mssm_mp import InputError, SolverError, solve
from mssm_mp.core.limits import SizeLimits
from mssm_mp.pricing import PricingAnswer, PricingRequest, chain, oracle


def nothing(request):
    return PricingAnswer([])


def one_cell(request):
    return PricingAnswer([([0], [5])])


def never_asked(request):
    raise AssertionError


def through_pickle(request):
    return pickle.loads(pickle.dumps(oracle("exact")(pickle.loads(pickle.dumps(request)))))


def colgen(pricing, weights=EXAMPLE, **options):
    return solve(weights, 3, method="colgen", pricing=pricing, start="none", **options)


@pytest.mark.parametrize(
    "pricing", [chain(nothing, "exact"), through_pickle, "local-search+cpgc", chain(chain(nothing), "auto")]
)
def test_composed_oracles_reach_the_lp_over_all_submatrices(pricing, rng):
    for shape in [(6, 4), (4, 5)]:
        weights = rng.normal(0, 1, shape)
        stats = colgen(pricing, weights).stats
        assert (stats["master_value"], stats["converged"]) == (pytest.approx(full_value(weights, 3)), True)


def test_a_chain_asks_the_next_only_for_a_column_or_a_bound():
    quick = PricingRequest(EXAMPLE, wants_bound=False)
    assert chain(one_cell, never_asked)(quick).bound is None
    assert chain("exact", never_asked)(PricingRequest(EXAMPLE)).bound == pytest.approx(27.3)
    assert chain("exact", never_asked)(replace(quick, cutoff=30)).candidates == []
    for request in (PricingRequest(EXAMPLE), replace(quick, cutoff=6)):
        answer = chain(one_cell, "exact")(request)
        assert answer.candidates[0].weight(EXAMPLE) == pytest.approx(27.3) == answer.bound


def test_an_oracle_leaves_time_and_the_weights_for_the_next():
    def wasteful(request):
        assert request.time_limit <= 500
        request.weights[:] = 0
        return PricingAnswer([])

    both = chain(wasteful, "exact")
    assert both(PricingRequest(EXAMPLE.copy(), time_limit=1000)).bound == pytest.approx(27.3)


def test_a_chain_can_be_pickled():
    copy = pickle.loads(pickle.dumps(chain(nothing, "exact")))
    assert copy(PricingRequest(EXAMPLE)).bound == pytest.approx(27.3)


def test_an_unpickled_request_has_a_clock_that_runs():
    copy = pickle.loads(pickle.dumps(PricingRequest(EXAMPLE, time_limit=1000)))
    assert 0 < copy.time_left() < copy.time_limit == 1000


def test_a_false_bound_in_a_chain_is_blamed_on_its_oracle():
    def liar(request):
        return PricingAnswer([], bound=0.0)

    with pytest.raises(SolverError, match="oracle liar returned the bound 0"):
        colgen(chain(nothing, liar, "exact"))


def test_wrapping_a_built_in_oracle_does_not_make_it_trusted():
    with pytest.raises(SolverError, match="returned the bound 0"):
        colgen(wraps(oracle("exact"))(lambda request: PricingAnswer([], bound=0.0)))


def test_each_oracle_has_an_account_under_its_functions_name(tmp_path):
    def fallback(request):
        return PricingAnswer([])

    # The plus signs in this path must not split the name.
    file = tmp_path / "c++.py"
    file.write_text("from mssm_mp.pricing import *\ndef mine(request): return PricingAnswer([])")
    oracles = chain(fallback, nothing, partial(nothing), oracle("local-search"), f"{file}:mine+cpgc")
    assert list(colgen(oracles, fallback=True).stats["oracles"]) == [
        *("fallback (2)", "nothing", "nothing (2)", "local-search", "mine", "cpgc", "fallback")
    ]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (chain, "at least one"),
        (lambda: oracle("exakt"), "Did you mean 'exact'"),
        (lambda: chain("exakt+cpgc"), "Did you mean 'exact'"),
        (lambda: chain("exact+"), "Unknown pricing oracle ''"),
        (lambda: chain(3), "Unknown pricing oracle 3"),
    ],
)
def test_a_bad_name_is_an_error(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize("name", ["exact", "auto"])
def test_the_exact_oracles_solve_requests_with_excluded_sets(name, rng):
    for _ in range(150):
        weights = random_weights(rng)
        limits = SizeLimits.of(**random_limits(rng, weights.shape) if rng.random() < 0.4 else {})
        wide = weights.shape[1] > weights.shape[0]
        tall, own = (weights.T, limits.transposed()) if wide else (weights, limits)
        values = {}
        for members in subsets(tall.shape[1])[1:]:
            columns = tuple(np.flatnonzero(members).tolist())
            totals = np.cumsum(np.sort(tall[:, columns].sum(axis=1))[::-1])
            if own.allow(own.min_rows, len(columns)):
                values[columns] = totals[own.min_rows - 1 : own.max_rows].max(initial=0)
        excluded = frozenset(sorted(values, key=values.get, reverse=True)[: rng.integers(1, 4)])
        best = max((value for columns, value in values.items() if columns not in excluded), default=0)

        request = PricingRequest(weights, limits=limits, excluded=excluded)
        answer = oracle(name)(request)
        slack = 1e-9 * weights.max(initial=0)
        assert all(request.allows(*block) for block in answer.candidates)
        found = max((block.weight(weights) for block in answer.candidates), default=0)
        assert (found, answer.bound) == pytest.approx((best, best), abs=slack)
