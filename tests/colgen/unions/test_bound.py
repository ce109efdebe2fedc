"""The bound for a cover from unions is never below the optimum, and `verify` confirms only a true one."""

from pathlib import Path

import numpy as np
import pytest
from support.enumeration import optimum, subsets
from support.matrices import random_limits, some_are_trivial
from support.whole_problems import random_problem

from mssm_mp import InputError, engine, solve, verify
from mssm_mp.colgen.unions.bound import Multipliers, Unions
from mssm_mp.colgen.unions.descent import Descent
from mssm_mp.colgen.unions.guides import Guide
from mssm_mp.core.budget import Budget
from mssm_mp.core.costs import Costs
from mssm_mp.core.limits import SizeLimits
from mssm_mp.core.problem import Problem
from mssm_mp.engine.unions import all_sets

SAMPLE = Path(__file__).parents[1] / "certificate" / "format-3.npz"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.npz"


def covers(count):
    """Yield covers with costs, penalties, limits and forbidden cells, with the optimum and its rounding."""
    for seed in range(count):
        whole = random_problem(seed, "cover", costs=seed % 3 > 0, linking=False)
        get, shape = whole.keywords.get, whole.weights.shape
        if get("k") == 1:
            continue
        limits = SizeLimits.of(**random_limits(np.random.default_rng(seed), shape) if seed % 2 else {})
        whole.allows = lambda rows, columns, limits=limits: limits.allow(rows.sum(), columns.sum())
        costs = Costs(get("row_costs"), get("column_costs"), get("submatrix_cost", 0.0))
        problem = Problem(whole.weights, "cover", get("k"), limits, get("overlap_penalty", 0.0), costs=costs)
        yield Unions.of(problem), whole.optimum(), whole.rounding


def bound_at(unions, multipliers):
    assert unions.admits(multipliers)
    return unions.bound(
        multipliers, [term.solve(engine.Search()).bound for term in unions.terms(multipliers)]
    )


def tuned(unions, merged, relaxed=0.0, steps=40):
    descent = Descent(unions, merged)
    descent.run([Guide(term, engine.Search(), relaxed) for term in descent.terms()], steps, 3.0, Budget())
    return descent.multipliers


@pytest.mark.parametrize("merged", [False, True], ids=["plain", "merged"])
def test_any_multipliers_bound_a_cover(merged, rng):
    """Tuned multipliers seek out a term that is too low, which random ones would seldom show."""
    close = []
    for number, (unions, best, rounding) in enumerate(covers(48)):
        good = tuned(unions, merged, 0.5 if number % 4 == 0 and not merged else 0.0)
        size = np.abs(unions.columns).mean()
        for noise in (0.0, 0.02, 1.0):
            arrays = (own + noise * size * rng.normal(0, 1, own.shape) for own in good.arrays)
            unions.bring_in_range(multipliers := Multipliers(*arrays, merged))
            assert bound_at(unions, multipliers) >= best - rounding
        close.append(bound_at(unions, good) <= 1.1 * best)
    assert np.mean(close) > 0.4


@pytest.mark.parametrize("merged", [False, True], ids=["plain", "merged"])
@pytest.mark.parametrize("k", [2, 3, 4])
def test_the_bound_is_close_where_the_overlaps_pay(k, merged, rng):
    weights = rng.normal(0.1, 1, (30, {2: 6, 3: 4, 4: 3}[k] + (k == 4)))
    unions, best = Unions.of(Problem(weights, "cover", k)), optimum(weights, k, "cover")
    assert best <= bound_at(unions, tuned(unions, merged, steps=300)) <= 1.03 * best


def test_a_limit_that_no_submatrix_reaches_does_not_bind_the_stacked_rows(rng):
    weights = rng.uniform(1, 2, (12, 4))
    limited, free = (
        Unions.of(Problem(weights, "cover", 2, SizeLimits.of(max_rows=most))) for most in (12, None)
    )
    # Each row then pays in both halves.
    half = weights.T[None] / 2
    multipliers = Multipliers(half, 0 * half, np.zeros((1, 12)), np.zeros(12), merged=False)
    assert bound_at(limited, multipliers) == pytest.approx(bound_at(free, multipliers))


def test_all_sets_agrees_with_enumeration(instruction_set, rng):
    for width in (1, 2, 3, 5, 13):
        options, height, scale = (
            int(rng.integers(1, 5)),
            int(rng.integers(1, 70)),
            rng.choice([1e-200, 1, 1e200]),
        )
        cells, rows, columns = (
            scale * rng.normal(0, 1, size) for size in ((options * height, width), options * height, width)
        )
        low, high = sorted(rng.integers(1, width + 1, 2).tolist())
        sets = np.array([own for own in subsets(width) if low <= own.sum() <= high])
        sums = (sets @ cells.T - rows).reshape(len(sets), options, height)
        values = sums.max(axis=1).clip(min=0).sum(axis=1) - sets @ columns + scale
        search = engine.Search(
            limits=SizeLimits.of(None, None, low, high), costs=Costs(rows, columns, -scale), threads=2
        )
        found, best = all_sets(cells, options, search, keep=3), max(values.max(), 0)
        assert best <= found.bound <= best + 1e-4 * scale * height * width
        assert found.blocks[0].columns.tolist() == np.flatnonzero(sets[values.argmax()]).tolist()
        assert all_sets(cells, options, search, cutoff=found.bound).bound == found.bound


def test_a_listing_that_is_stopped_proves_nothing(rng):
    found = all_sets(rng.normal(0, 1, (600, 30)), 2, engine.Search(Budget(0.01)))
    assert (found.complete, found.bound) == (False, np.inf)


@some_are_trivial
@pytest.mark.parametrize("method", ["auto", "colgen"])
def test_no_result_or_certificate_of_a_cover_is_rejected(method, path):
    for seed in range(14):
        whole = random_problem(seed, "cover", costs=seed % 2 > 0, linking=False, rules=True)
        if result := whole.solve(exact=False, method=method, certificate=path):
            given = whole.keywords.get("constraints")
            checked = verify(result, whole.weights, certificate=path, constraints=given)
            assert checked.bound >= whole.optimum() - 1e-7 * checked.bound - whole.rounding
            assert checked.bound_confirmed or result.stats["branched"]
    weights = np.array([[-1, -1], [1, -np.inf]])
    result = solve(weights, 2, problem="cover", method=method, require_rows=[0], certificate=path)
    verify(result, weights, certificate=path)


@pytest.mark.parametrize("shape", [(60, 15), (33, 70)], ids=["merged", "plain"])
def test_auto_uses_its_time_and_its_bound_is_confirmed(shape, path, rng):
    weights = rng.normal(-0.3, 1, shape)
    result = solve(weights, 4, problem="cover", time_limit=1.5, certificate=path, overlap_penalty=0.1)
    assert result.seconds > 0.7
    checked = verify(result, weights, certificate=path)
    assert checked.bound_confirmed or result.stats["branched"]
    assert checked.bound == pytest.approx(result.stats["certified_bound"], rel=1e-6)


def test_colgen_keeps_the_masters_value_and_proves_more(rng):
    weights = rng.normal(-0.3, 1, (40, 7))
    result = solve(weights, 3, problem="cover", method="colgen", master="column-set")
    assert result.bound == result.stats["union_bound"] < 0.99 * result.stats["relaxation"]


def verify_sample(certificate):
    return verify(SAMPLE.with_suffix(".json"), SAMPLE.with_suffix(".tsv"), certificate=certificate)


def test_the_sample_of_format_3_still_holds():
    with np.load(SAMPLE) as archive:
        assert (archive["format"], "union_bounds" in archive) == (3, True)
    assert verify_sample(SAMPLE).bound_confirmed


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda a: a.update(bound=0.99 * a["bound"]), "do not prove"),
        (lambda a: a.update(union_bounds=0.99 * a["union_bounds"]), "do not prove"),
        (lambda a: a.update(union_u=0.9 * a["union_u"]), "do not prove"),
        (lambda a: a["union_b"].fill(0), "do not prove"),
        (lambda a: a["union_bounds"].fill(-1), "bounds are damaged"),
        (lambda a: a.update(union_bounds=a["union_bounds"][1:]), "bounds are damaged"),
        (lambda a: a["union_a"].fill(-1), "outside their range"),
        (lambda a: a["union_u"].fill(-1), "outside their range"),
        (lambda a: a["union_c"].fill(np.nan), "outside their range"),
        (lambda a: a.update(union_merged=False), "another shape"),
        (lambda a: a.pop("union_c"), "is damaged"),
    ],
)
def test_an_altered_certificate_is_refused(change, message, path):
    with np.load(SAMPLE) as archive:
        arrays = dict(archive)
    change(arrays)
    np.savez(path, **arrays)
    with pytest.raises(InputError, match=message):
        verify_sample(path)
