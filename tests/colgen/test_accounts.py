import numpy as np
import pytest
from support.enumeration import optimum
from support.matrices import EXAMPLE
from support.relaxations import full_value

from mssm_mp import InputError, load, reports, solve
from mssm_mp.pricing import PricingAnswer, chain
from mssm_mp.reports.figures.style import render


def nothing(request):
    return PricingAnswer([])


def best_column(request):
    w = request.weights
    j = int(w.clip(min=0).sum(axis=0).argmax())
    return PricingAnswer([((w[:, j] > 0).nonzero()[0], [j])])


def run(method, **options):
    return solve(EXAMPLE, 3, method=method, **{"start": "none"} | options)


@pytest.mark.parametrize(("method", "fallback"), [("branch-and-price", None), ("colgen", True)])
def test_the_fallback_gets_the_credit_for_an_oracle_that_finds_nothing(method, fallback):
    result = run(method, pricing=nothing, fallback=fallback)
    idle, helper = result.stats["oracles"]["nothing"], result.stats["oracles"]["fallback"]
    assert result.stats["start_columns"] == 0
    assert result.stats["root_bound"] == pytest.approx(full_value(EXAMPLE, 3), rel=1e-2)
    assert idle["columns"] == 0 < helper["columns"]
    assert idle["calls"] == helper["calls"] > 0


@pytest.mark.parametrize(("method", "fallback"), [("branch-and-price", False), ("colgen", None)])
def test_with_no_fallback_such_an_oracle_gets_nowhere(method, fallback):
    result = run(method, pricing=nothing, fallback=fallback)
    assert (result.status, result.objective, result.stats["converged"]) == ("finished", 0, False)
    assert list(result.stats["oracles"]) == ["nothing"]
    started = run(method, pricing=nothing, fallback=fallback, start="greedy").stats
    assert (started["start_columns"], started["oracles"]["nothing"]["columns"]) == (3, 0)
    assert started["converged"] is False


@pytest.mark.parametrize("master", ["submatrix", "column-set", "first-order"])
def test_each_accepted_column_is_credited_once_and_the_times_add_up(master):
    seen = []
    result = run("colgen", pricing=chain(best_column, "exact"), master=master, callback=seen.append)
    stats, accounts = result.stats, result.stats["oracles"].values()
    assert all(own["columns"] > 0 for own in accounts)
    assert sum(own["columns"] for own in accounts) == sum(len(iteration.columns) for iteration in seen)
    assert 0 < sum(own["seconds"] for own in accounts) <= stats["pricing_seconds"]
    parts = [stats[f"{name}_seconds"] for name in ("start", "master", "pricing", "heuristic")]
    assert min(parts) > 0
    assert sum(parts) <= result.seconds
    assert stats["root_iterations"]["master_value"] == [iteration.master_value for iteration in seen]


@pytest.mark.parametrize("master", ["submatrix", "column-set", "first-order"])
def test_converged_needs_a_proof(master, rng):
    for _ in range(3):
        weights = rng.normal(0, 1, (6, 5))
        value, options = full_value(weights, 2), {"method": "colgen", "master": master, "start": "none"}
        assert solve(weights, 2, **options).stats["converged"] is True
        for unproved in ({"pricing": "local-search"}, {"callback": lambda iteration: True}):
            assert solve(weights, 2, **options, **unproved).stats["converged"] is False
        for early in ({"gap": 0.3}, {"method": "branch-and-price"}):
            stats = solve(weights, 2, **options | early).stats
            assert not stats["converged"] or stats["root_bound"] == pytest.approx(value, rel=1e-5)
            assert not stats["converged"] or stats["master_value"] >= value * (1 - 1e-5)


@pytest.fixture(scope="module")
def branched():
    weights = np.random.default_rng(1).normal(0.2, 1, (5, 14))
    weights[0, 0] = -np.inf
    result = solve(weights, 2, method="branch-and-price")
    assert result.objective == pytest.approx(optimum(weights, 2))
    assert result.stats["nodes"] > 1
    return result


def test_the_tree_is_saved_and_drawn(branched, tmp_path):
    branched.save(tmp_path / "result.json")
    saved = load(tmp_path / "result.json")
    assert saved.stats == branched.stats
    tree = saved.stats["tree"]
    assert [node["node"] for node in tree] == list(range(saved.stats["nodes"]))
    for node in tree[1:]:
        assert tree[node["parent"]]["outcome"] == "branched"
        assert node["bound"] <= tree[node["parent"]]["bound"]
    (axes,) = reports.tree_figure(saved).axes
    points = [tuple(point) for line in axes.lines for point in line.get_xydata()]
    assert len(set(points)) == len(tree)
    assert sum(len(edges.get_segments()) for edges in axes.collections) == len(tree) - 1


def test_the_figures_draw_each_run(branched):
    runs = [run("colgen", stabilisation=name) for name in ("none", "smoothing")]
    figure = reports.iterations_figure([*runs, solve(EXAMPLE)])
    labels = [text.get_text() for text in figure.legends[1].texts]
    assert labels == ["stabilisation none", "stabilisation smoothing"]
    assert list(figure.axes[0].lines[0].get_ydata()) == runs[0].stats["root_iterations"]["master_value"]
    bars = reports.time_split_figure({"a $ sign": branched}).axes[0].patches
    assert sum(bar.get_width() for bar in bars) == pytest.approx(branched.seconds)
    # One of these runs has no bound, and the other no iteration.
    for bare in (run("colgen", pricing=nothing), solve(EXAMPLE, 6)):
        assert render(reports.iterations_figure(bare))
    for draw in (reports.iterations_figure, reports.time_split_figure, reports.tree_figure):
        with pytest.raises(InputError, match="needs a result of"):
            draw(solve(EXAMPLE))


def test_the_report_shows_the_accounts_with_names_as_text(tmp_path):
    run("branch-and-price", pricing=lambda request: PricingAnswer([]), output=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(words in page for words in (">&lt;lambda&gt;<", ">fallback<", "Time: start", "converged"))
