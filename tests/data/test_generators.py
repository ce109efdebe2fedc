import inspect
import json
import pydoc
import re
import tracemalloc

import numpy as np
import pytest
from support.command import run
from support.enumeration import optimum

import mssm_mp
from mssm_mp import InputError
from mssm_mp.data import generate
from mssm_mp.data.generated_files import generate_files
from mssm_mp.data.recipe import DEFAULTS, recipe, table_4_1


def cover_counts(generated):
    counts = np.zeros(generated.values.shape, dtype=int)
    for rows, columns in generated.implants:
        counts[np.ix_(rows, columns)] += 1
    return counts


@pytest.mark.parametrize("generator", DEFAULTS)
def test_the_seed_decides_the_matrix(generator):
    first, again, other = (generate(generator, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.values, again.values)
    assert not np.array_equal(first.values, other.values)
    assert first.implanted_value == pytest.approx(first.values[cover_counts(first) > 0].sum())


@pytest.mark.parametrize(
    ("generator", "parameters", "inside", "outside"),
    [
        ("single", {"p": 0.3}, (1, 1), (-3, 1)),
        ("single", {"implant_mean": 0, "background_mean": -1}, (0, 1), (-1, 1)),
        ("disjoint", {"k": 5, "scenario": 1}, (6, 0), (-1, 0)),
        ("disjoint", {"k": 5, "scenario": 2}, (6, 1), (-1, 0.8)),
        ("disjoint", {"k": 5, "scenario": 3}, (6, 0), (-1, 0)),
        ("disjoint", {"k": 5, "scenario": 4}, (6, 1), (-1, 0.8)),
        ("disjoint", {"k": 5, "scenario": 5}, (2, 2), (-2, 1)),
        ("disjoint", {"k": 5, "scenario": 6}, (1, 0.5), (-1, 1)),
        ("cover", {"k": 4, "overlap": 0.3, "noise": 0.5}, (1, 0.5), (-1, 0.5)),
    ],
)
def test_cells_follow_the_stated_distributions(generator, parameters, inside, outside):
    generated = generate(generator, rows=400, columns=300, **parameters)
    implanted = cover_counts(generated) > 0
    for cells, expected in ((generated.values[implanted], inside), (generated.values[~implanted], outside)):
        assert (cells.mean(), cells.std()) == pytest.approx(expected, abs=0.05)


def test_single_takes_each_line_with_chance_p():
    ((rows, columns),) = generate("single", rows=4000, columns=1000, p=0.05).implants
    assert (len(rows) / 4000, len(columns) / 1000) == pytest.approx((0.05, 0.05), abs=0.02)
    assert generate("single", p=0).implants == []


@pytest.mark.parametrize("scenario", range(1, 7))
def test_disjoint_implants_share_no_cell(scenario):
    generated = generate("disjoint", rows=320, columns=125, k=5, size=0.2, scenario=scenario)
    assert [tuple(map(len, implant)) for implant in generated.implants] == [(12, 5)] * 5
    assert cover_counts(generated).max() == 1


@pytest.mark.parametrize("scenario", [1, 3])
@pytest.mark.parametrize("k", [2, 3, 5])
def test_the_layouts_trap_the_greedy_start(scenario, k):
    """The implants hold every positive cell, but the heaviest single submatrix is none of them."""
    generated = generate("disjoint", rows=4 * k, columns=k, k=k, scenario=scenario)
    assert generated.implanted_value == generated.values.clip(min=0).sum()
    assert optimum(generated.values, max_columns=k) > generated.implanted_value / k


def test_cover_keeps_to_the_overlap_and_sizes_of_table_4_1():
    settings = list(table_4_1())
    assert len({tuple(each.values()) for each in settings}) == 1620
    for each in settings[::37]:
        implants = generate("cover", **each).implants
        assert len(implants) == each["k"]
        for number, (rows, columns) in enumerate(implants):
            assert (len(rows), len(columns)) == pytest.approx(
                (each["implant_rows"], each["implant_columns"]), 0.25
            )
            shared = [np.isin(rows, r).mean() * np.isin(columns, c).mean() for r, c in implants[:number]]
            assert max(shared, default=1) >= each["overlap"]


@pytest.mark.parametrize("overlap", [0, 0.5, 1])
def test_cover_implants_may_fill_the_matrix(overlap):
    generated = generate(
        "cover", rows=30, columns=1, implant_rows=30, implant_columns=1, k=9, overlap=overlap
    )
    assert len(generated.implants) == 9


@pytest.mark.parametrize("positive", [0.2, 0.8])
def test_shifted_has_the_asked_share_of_positive_cells(positive):
    generated = generate("shifted", rows=50, columns=32, k=5, p=0.5, positive=positive)
    assert (generated.values > 0).mean() == pytest.approx(positive)
    assert [tuple(map(len, implant)) for implant in generated.implants] == [(35, 23)] * 5


def test_single_makes_no_second_array():
    tracemalloc.start()
    generated = generate("single", rows=4000, columns=1000, p=0.7)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * generated.values.nbytes


@pytest.mark.parametrize(
    ("generator", "parameters", "message"),
    [
        ("covers", {}, "Did you mean 'cover'"),
        ("single", {"noise": 1}, "has no --noise"),
        ("single", {"p": 2}, "at most 1"),
        ("single", {"row": 5}, "Did you mean 'rows'"),
        ("cover", {"rows": 10}, "does not fit"),
        ("disjoint", {"k": 101}, "do not fit"),
    ],
)
def test_mistakes_are_found_without_a_matrix(generator, parameters, message):
    with pytest.raises(InputError, match=message):
        recipe(generator, **parameters)


def test_a_matrix_past_the_size_limit_is_refused():
    with pytest.raises(InputError, match="limit"):
        generate("single", rows=10**6, columns=10**6)


@pytest.mark.parametrize("ending", ["tsv", "csv", "npy"])
@pytest.mark.parametrize("noise", [0, 1])
def test_files_read_back_exactly(tmp_path, ending, noise):
    path = tmp_path / f"made.{ending}"
    generated = generate_files("cover", path, None, rows=60, columns=55, noise=noise)
    assert np.array_equal(mssm_mp.read(path).values, generated.values)


def test_the_command_prints_the_matrix_and_saves_the_implants(tmp_path):
    done = run(
        "generate", "disjoint", "--rows", 9, "--columns", 6, "-k", 3, "--implants", tmp_path / "i.json"
    )
    expected = generate("disjoint", rows=9, columns=6, k=3)
    assert np.array_equal(np.loadtxt(done.stdout.splitlines()), expected.values)
    saved = json.loads((tmp_path / "i.json").read_text())
    assert [each["rows"] for each in saved["submatrices"]] == [rows.tolist() for rows, _ in expected.implants]
    assert saved["implanted_value"] == 3 * 3 * 2 * 4


def test_help_lists_every_keyword_with_its_defaults():
    text = pydoc.render_doc(generate, renderer=pydoc.plaintext)
    names = {"seed", *(name for own in DEFAULTS.values() for name in own)}
    assert set(inspect.signature(generate).parameters) == {"generator", *names}
    for name in names:
        assert re.search(rf"^ +{name}: .+ Default: -?\d", text, re.MULTILINE), name
    assert "Default: 0.3 for single, 0.2 for shifted." in text
