import json
import subprocess
import sys

import numpy as np
import pytest
from support.command import ENVIRONMENT
from support.enumeration import check, optimum
from support.matrices import (
    EXAMPLE,
    EXAMPLE_OPTIMA,
    PUBLIC,
    best_known,
    needs_public,
    random_limits,
    random_weights,
    some_are_trivial,
)

import mssm_mp
from mssm_mp import InputError, MssmWarning, solve
from mssm_mp.methods.table import METHODS

SINGLE = ["auto", "exact", "cpgc", "base-ub", "new-ub", "cp-lns0", "cp-lns"]
PROVING = [("disjoint", "auto"), ("disjoint", "branch-and-price"), ("cover", "auto"), ("cover", "exact")]
HEURISTIC = [("disjoint", m) for m in ("greedy", "local-search", "colgen")] + [
    ("cover", m) for m in ("greedy", "local-search")
]


@pytest.mark.parametrize("method", SINGLE)
def test_the_worked_example_with_one_submatrix(method):
    result = solve(EXAMPLE, method=method)
    assert (result.problem, result.status, result.objective) == ("single", "optimal", pytest.approx(27.3))
    assert (result.submatrices[0].rows, result.submatrices[0].columns) == ([0, 1, 3, 4], [1, 3, 4, 5])
    assert "nodes" in result.stats


@pytest.mark.parametrize("method", ["cp-lns0", "cp-lns"])
def test_a_search_that_restarts_early_proves_nothing(method, rng):
    weights = rng.normal(0, 1, (12, 8))
    whole, restarted = (solve(weights, method=method, node_limit=2000, restart_after=n) for n in (None, 1))
    assert (whole.status, restarted.status) == ("optimal", "finished")
    assert restarted.objective <= whole.bound + 1e-9 < restarted.bound
    with pytest.raises(InputError, match="cannot honour --restart-after"):
        solve(weights, method="cpgc", restart_after=1)


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize(("problem", "method"), [*PROVING, ("cover", "cp-exhaustive")])
def test_the_worked_example_with_several(problem, method, k):
    result = solve(EXAMPLE, k, problem=problem, method=method)
    check(result, EXAMPLE, k, problem)
    assert (result.status, result.objective) == ("optimal", pytest.approx(EXAMPLE_OPTIMA[problem][k]))


@pytest.mark.parametrize(("problem", "method"), PROVING + HEURISTIC)
@some_are_trivial
def test_against_enumeration(problem, method, rng):
    for _ in range(40):
        weights, k = random_weights(rng, 6, 4), int(rng.integers(1, 4))
        rules = random_limits(rng, weights.shape) if method != "exact" and rng.random() < 0.4 else {}
        if problem == "cover" and method != "greedy" and rng.random() < 0.4:
            rules["overlap_penalty"] = float(rng.choice([0.1, 2]) * weights.max(initial=0))
        before = weights.copy()
        result, best = (
            solve(weights, k, problem=problem, method=method, **rules),
            optimum(weights, k, problem, **rules),
        )
        check(result, weights, k, problem, **rules)
        assert result.objective <= best * (1 + 1e-9) <= result.bound * (1 + 1e-8)
        assert result.status == "optimal" or (problem, method) in HEURISTIC
        np.testing.assert_array_equal(weights, before)


def test_a_cover_can_be_worth_more_than_k_times_the_best_submatrix():
    weights = np.array([[1, 1, -9], [1, 1, 1], [-9, 1, 1]], dtype=float)
    for method in ("auto", "greedy", "local-search", "exact"):
        assert solve(weights, 2, problem="cover", method=method).bound >= 7


@pytest.mark.parametrize("problem", ["disjoint", "cover"])
def test_greedy_takes_the_best_of_what_is_left(problem, rng):
    for _ in range(30):
        weights = rng.normal(-0.1, 1, (9, 6))
        left, total = weights.copy(), 0.0
        for _ in range(3):
            for submatrix in solve(left, method="exact").submatrices:
                total += submatrix.weight
                left[np.ix_(submatrix.rows, submatrix.columns)] = 0 if problem == "cover" else -np.inf
        assert solve(weights, 3, problem=problem, method="greedy").objective == pytest.approx(total)


@pytest.mark.parametrize("method", ["auto", "local-search", "cp-lns", "exact"])
def test_no_line_of_a_cover_is_idle(method, rng):
    for _ in range(15):
        weights = rng.integers(-2, 3, (6, 5)).astype(float)
        result = solve(weights, 3, problem="cover", method=method, time_limit=0.2)
        counts = np.zeros(weights.shape)
        cells = [np.ix_(submatrix.rows, submatrix.columns) for submatrix in result.submatrices]
        for own in cells:
            counts[own] += 1
        for own in cells:
            alone = np.where(counts[own] == 1, weights[own], 0)
            assert min(alone.sum(axis=0).min(), alone.sum(axis=1).min()) > 0


@pytest.mark.parametrize(("problem", "method"), PROVING)
def test_with_k_at_the_shorter_side_every_positive_cell_is_taken(problem, method, rng):
    weights = rng.normal(0, 1, (12, 300))
    result = solve(weights, 12, problem=problem, method=method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(weights.clip(min=0).sum()))
    assert result.stats.get("iterations", 0) == 0


@pytest.mark.parametrize("scale", [1e-6, 1e9])
@pytest.mark.parametrize(("problem", "method"), PROVING + HEURISTIC)
def test_answers_do_not_depend_on_scale(problem, method, scale):
    plain, scaled = (solve(EXAMPLE * own, 2, problem=problem, method=method) for own in (1, scale))
    assert (scaled.objective / scale, scaled.status) == (pytest.approx(plain.objective), plain.status)


@pytest.mark.parametrize("seconds", [0, 0.02, 0.3])
@pytest.mark.parametrize(
    ("problem", "method"), [*PROVING, *HEURISTIC, ("cover", "cp-lns"), ("cover", "cp-exhaustive")]
)
def test_any_time_limit_leaves_an_answer_and_a_true_bound(problem, method, seconds, hard):
    weights, known = hard
    result = solve(weights, 3, problem=problem, method=method, time_limit=seconds)
    check(result, weights, 3, problem)
    assert result.bound >= known
    assert result.status == "time_limit"
    assert [point.objective for point in result.trace] == sorted(point.objective for point in result.trace)
    assert [point.bound for point in result.trace] == sorted(
        (point.bound for point in result.trace), reverse=True
    )


@pytest.fixture(scope="module")
def hard():
    weights = np.random.default_rng(1).normal(-0.1, 1, (300, 60))
    return weights, solve(weights, 3, method="local-search", time_limit=1).objective


@pytest.mark.parametrize(
    "options", [{}, {"method": "cpgc"}, {"k": 3}, {"k": 3, "method": "greedy"}, {"k": 3, "method": "colgen"}]
)
def test_patience_ends_a_run(options, rng):
    result = solve(rng.normal(-0.05, 1, (200, 150)), patience=0.05, time_limit=float("inf"), **options)
    assert result.status == "finished"
    assert result.objective > 0
    assert json.loads(result.to_json())["options"]["time_limit"] == "inf"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "-k must be at least 1"),
        ({"k": 2.5}, "whole number"),
        ({"time_limit": float("nan")}, "finite"),
        ({"time_limt": 1}, "Did you mean 'time_limit'"),
        ({"method": "cpcg"}, "Did you mean 'cpgc'"),
        ({"method": "cpgc", "k": 2}, "Use -k 1"),
        ({"method": "miqcp", "k": 2}, "--problem cover"),
        ({"method": "cpgc", "backend": "highs"}, "cannot honour --backend. Use --method boolean or big-m"),
        ({"method": "new-ub", "min_rows": 2}, "cannot honour --min-rows. Use --method auto or exact"),
        ({"k": 2, "overlap_penalty": 1}, "--problem cover"),
        ({"k": 2, "method": "greedy", "pricing": "cpgc"}, "cannot honour --pricing. Use --method auto"),
        ({"min_rows": 4, "max_rows": 3}, "is above"),
        ({"min_columns": 7}, "has 6 columns"),
        ({"k": 2, "certificate": "no/such/folder/c.npz"}, "does not exist"),
        ({"node_limit": 0}, "--node-limit must be at least 1"),
        ({"k": 2, "method": "colgen", "node_limit": 5}, "cannot honour --node-limit. Use --method auto"),
        ({"k": 2, "method": "colgen", "branching": "weighted"}, "Use --method auto or branch-and-price"),
        ({"k": 2, "branching": "most-fractionel"}, "Did you mean 'most-fractional'"),
        ({"k": 2, "fallback": "no"}, "must be True or False"),
        ({"warm_start": 3}, "takes a Result or the path of one"),
        ({"warm_start": "no-such-result.json"}, "Cannot read"),
    ],
)
def test_bad_options_name_the_cause(options, message):
    with pytest.raises(InputError, match=message):
        solve(EXAMPLE, **options)


def test_a_result_can_be_run_again_from_its_options():
    result = solve(EXAMPLE, 2, percentile=60, method="colgen", max_rows=3, seed=4)
    assert solve(EXAMPLE, **json.loads(result.to_json())["options"]).submatrices == result.submatrices
    assert result.versions["mssm-mp"] == mssm_mp.__version__


@needs_public
@pytest.mark.parametrize("method", ["cpgc", "exact"])
def test_the_yeast_optima_are_proved(method):
    for file, known in best_known().items():
        if file.startswith("yeast"):
            result = solve(PUBLIC / file, percentile=75, method=method)
            assert (result.status, result.objective) == ("optimal", pytest.approx(float(known["single"])))


@needs_public
def test_four_disjoint_submatrices_of_a_yeast_matrix_are_proved():
    file = PUBLIC / "yeast/01_alpha_factor.csv"
    assert solve(file, 4, percentile=75, method="greedy").objective == pytest.approx(855.67)
    result = solve(file, 4, percentile=75)
    assert (result.status, result.objective) == ("optimal", pytest.approx(921.59))


EVERY_METHOD = [(problem, method) for problem, methods in METHODS.items() for method in methods]
WITHOUT_A_TREE = ("local-search", "colgen")
MODELS = ("boolean", "big-m", "mip", "miqcp")


@pytest.fixture(scope="module")
def good_answers():
    weights = np.random.default_rng(3).normal(-0.1, 1, (24, 12))
    return weights, {
        problem: solve(weights, 1 if problem == "single" else 3, problem=problem, method="local-search")
        for problem in METHODS
    }


@pytest.mark.parametrize(("problem", "method"), EVERY_METHOD)
def test_the_answer_is_never_worse_than_the_warm_start(problem, method, good_answers):
    if method == "miqcp":
        pytest.importorskip("pyscipopt")
    weights, start = good_answers[0], good_answers[1][problem]
    result = solve(weights, start.k, problem=problem, method=method, warm_start=start, time_limit=0.02)
    check(result, weights, start.k, problem)
    assert result.objective >= start.objective * (1 - 1e-10)
    assert result.trace[1].objective == pytest.approx(start.objective)
    assert [text for text in result.warnings if "LP was not solved" not in text] == []


@pytest.mark.parametrize(("problem", "method"), [*PROVING, *(("single", method) for method in SINGLE)])
def test_a_poor_warm_start_does_not_hide_the_optimum(problem, method, rng):
    for _ in range(8):
        weights, k = random_weights(rng, 6, 4), 1 if problem == "single" else 2
        start = solve(weights, max_rows=1)
        result = solve(weights, k, problem=problem, method=method, warm_start=start)
        best = optimum(weights, k, problem)
        assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-6))


def test_a_saved_warm_start_enters_the_master(tmp_path):
    start = solve(EXAMPLE, 2, output=tmp_path / "start.json")
    result = solve(EXAMPLE, 2, method="colgen", start="none", warm_start=tmp_path / "start.json")
    assert result.stats["root_iterations"]["master_value"][0] == pytest.approx(start.objective)


@pytest.mark.parametrize(
    ("weights", "options", "reason", "kept"),
    [
        (np.diag([3.0, 2, 1]), {"k": 2}, "there are 3 submatrices, and K is 2", 5),
        (np.diag([1.0, 2, 3]), {"k": 1}, "there are 3 submatrices, and K is 1", 3),
        (np.diag([3.0, 2, 1]), {"k": 3, "min_rows": 2}, "outside the size limits", 0),
        (np.diag([-np.inf, 2, 1]), {"k": 3}, "forbidden cell", 3),
    ],
)
@some_are_trivial
def test_the_heaviest_part_of_a_warm_start_that_fits_is_kept(weights, options, reason, kept):
    start = solve(np.diag([3.0, 2, 1]), 3, max_rows=1, max_columns=1)
    with pytest.warns(MssmWarning, match=reason):
        result = solve(weights, warm_start=start, method="local-search", time_limit=0, **options)
    assert reason in result.warnings[-1]
    assert kept in [point.objective for point in result.trace[:2]]


def test_a_cover_is_no_disjoint_warm_start():
    with pytest.warns(MssmWarning, match="share a cell. Kept 1 of its 2"):
        check(solve(EXAMPLE, 2, warm_start=solve(EXAMPLE, 2, problem="cover")), EXAMPLE, 2)


def test_a_warm_start_for_another_matrix_is_an_error(tmp_path):
    start = solve(EXAMPLE)
    with pytest.raises(InputError, match="for a matrix of 6 × 6, and this one is 5 × 6"):
        solve(EXAMPLE[1:], warm_start=start)
    (tmp_path / "bad.json").write_text(start.to_json().replace('"rows": [0,', '"rows": [-1,'))
    with pytest.raises(InputError, match="damaged"):
        solve(EXAMPLE, warm_start=tmp_path / "bad.json")


@pytest.mark.parametrize("limit", [2, 50])
@pytest.mark.parametrize(
    ("problem", "method"),
    [pair for pair in EVERY_METHOD if pair[1] not in WITHOUT_A_TREE + MODELS and pair not in PROVING[:2]],
)
def test_the_engines_trees_stop_at_the_node_limit(problem, method, limit, hard_and_small):
    weights, known = hard_and_small
    k = 1 if problem == "single" else 3
    result = solve(weights, k, problem=problem, method=method, node_limit=limit, threads=2, time_limit=600)
    check(result, weights, k, problem)
    assert 0 < result.stats["nodes"] <= limit
    assert result.bound >= known
    assert result.status == "optimal" or (result.status, result.stats["stopped_by_node_limit"]) == (
        "finished",
        True,
    )


@pytest.fixture(scope="module")
def hard_and_small():
    weights = np.random.default_rng(3).normal(-0.1, 1, (60, 15))
    return weights, solve(weights).objective


@pytest.mark.parametrize("problem", ["disjoint", "cover"])
def test_the_slow_imports_come_before_the_clock_starts(problem, tmp_path):
    code = (
        "import sys, mssm_mp\n"
        "seen = []\n"
        "watch = lambda point: seen.append('mssm_mp.colgen.loop' in sys.modules)\n"
        f"mssm_mp.solve([[1, -2, 1], [-2, 1, 1], [1, 1, -2]], 2, problem='{problem}', progress=watch)\n"
        "assert seen[0]\n"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=ENVIRONMENT, check=True)
