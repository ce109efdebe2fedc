"""Every output, for ordinary results and awkward ones."""

import base64
import csv
import json
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from support.matrices import EXAMPLE

import mssm_mp
from mssm_mp import InputError
from mssm_mp.reports import report

SAMPLE = Path(__file__).with_name("result-format-1.json")
ROWS = ["<script>alert(1)</script>", "=1+1", r"$\broken{$", "遺伝子", "\x1b[31mred", "-1.5"]
COLUMNS = ['"><img src=x>', "@SUM(A1)", "a&b", "Печень", "_hidden", "+x"]
AWKWARD = pd.DataFrame(EXAMPLE, ROWS, COLUMNS)


@pytest.fixture(scope="module")
def result():
    return mssm_mp.solve(AWKWARD, k=3, method="greedy")


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data

    def figures(self):
        encoded = [source.partition(",")[2] for source in self.sources if "svg" in source[:20]]
        return [svg_text(base64.b64decode(figure)) for figure in encoded]


def svg_text(content):
    return [text.strip() for text in ElementTree.fromstring(content).itertext()]


def test_json_comes_back_whole(result, tmp_path):
    result.save(tmp_path / "result.JSON")
    assert mssm_mp.load(tmp_path / "result.JSON") == result
    assert [path.name for path in tmp_path.iterdir()] == ["result.JSON"]


def test_format_1_is_still_read_and_written(result, tmp_path):
    stored = json.loads(SAMPLE.read_text())
    assert mssm_mp.load(SAMPLE).submatrices[0].row_labels == ["g1", "g2", "g4", "g5"]
    assert set(stored) <= set(result.to_dict())
    assert set(stored["submatrices"][0]) <= set(result.to_dict()["submatrices"][0])
    redrawn = report(SAMPLE, EXAMPLE, output=tmp_path / "members.csv")
    assert redrawn.objective == pytest.approx(38.3)
    np.testing.assert_array_equal(redrawn._weights, EXAMPLE)


@pytest.mark.parametrize(("ending", "separator"), [("csv", ","), ("tsv", "\t")])
def test_the_table_lists_every_member_and_holds_no_formula(result, ending, separator, tmp_path):
    result.save(tmp_path / f"members.{ending}")
    with (tmp_path / f"members.{ending}").open(encoding="utf-8-sig", newline="") as file:
        lines = list(csv.DictReader(file, delimiter=separator))
    for number, submatrix in enumerate(result.submatrices, start=1):
        own = [line for line in lines if line["submatrix"] == str(number)]
        assert [int(line["index"]) for line in own if line["axis"] == "row"] == submatrix.rows
        assert [int(line["index"]) for line in own if line["axis"] == "column"] == submatrix.columns
        assert {float(line["weight"]) for line in own} == {submatrix.weight}
    assert {"'=1+1", "'@SUM(A1)", "'+x", "-1.5", "遺伝子"} <= {line["label"] for line in lines}


def test_labels_stay_text_in_the_report_and_its_plots(result, tmp_path):
    result.save(tmp_path / "report.html")
    for markup in ((tmp_path / "report.html").read_text(encoding="utf-8"), result._repr_html_()):
        page = Page(markup)
        assert "script" not in page.tags
        assert all(source.startswith("data:") for source in page.sources)
        assert "\x1b" not in markup
        assert {"=1+1", r"$\broken{$", "遺伝子", r"\x1b[31mred", "a&b", "Печень"} <= set(page.figures()[0])
    text = Page((tmp_path / "report.html").read_text(encoding="utf-8")).text
    assert all(phrase in text for phrase in (ROWS[0], "遺伝子", "--method", "greedy", "share no cell"))


def tall():
    values = np.full((60_000, 4), -1.0)
    values[::20_000, :2] = 5
    return values


@pytest.mark.filterwarnings("ignore::mssm_mp.MssmWarning")
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning:matplotlib")
@pytest.mark.parametrize(
    "make",
    [lambda: np.zeros((3, 3)), lambda: [[1, -np.inf, np.nan, 2e-9]], tall],
    ids=["empty", "row", "tall"],
)
def test_extreme_shapes_are_drawn(make, tmp_path):
    found = mssm_mp.solve(make(), method="cpgc", output=[tmp_path / "a.html", tmp_path / "a.png"])
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    page = Page((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert "Proved optimal" in page.text
    assert f"Best answer: {found.objective:g}" in page.figures()[1]
    assert (tmp_path / "a.html").stat().st_size < 500_000


def test_a_loaded_result_draws_what_it_can(tmp_path):
    report(SAMPLE, output=tmp_path / "map.svg", convergence=tmp_path / "search.pdf")
    assert {"Mean weight", "g1", "s2"} <= set(svg_text((tmp_path / "map.svg").read_bytes()))
    assert (tmp_path / "search.pdf").read_bytes().startswith(b"%PDF")


def test_the_wrong_matrix_is_noticed(tmp_path):
    with pytest.raises(InputError, match=r"weighs 27\.3 in the result"):
        report(SAMPLE, EXAMPLE[::-1])
    with pytest.raises(InputError, match="shape"):
        report(SAMPLE, EXAMPLE[1:])
    (tmp_path / "damaged.json").write_text(json.dumps(json.loads(SAMPLE.read_text()) | {"shape": [2, 2]}))
    with pytest.raises(InputError, match="damaged"):
        report(tmp_path / "damaged.json")


def test_a_failed_write_keeps_the_old_file(result, tmp_path, monkeypatch):
    def write_half(path, text, **_):
        path.write_bytes(text[:9].encode())
        raise OSError(28, "No space left on device")

    (tmp_path / "result.json").write_text("old")
    monkeypatch.setattr(Path, "write_text", write_half)
    with pytest.raises(InputError, match="No space"):
        result.save(tmp_path / "result.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_report_opens_in_a_browser_with_a_clean_console(result, tmp_path):
    result.save(tmp_path / "report.html")
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--enable-logging=stderr", "--dump-dom"]
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = [
        "chromium",
        *flags,
        *offline,
        f"--user-data-dir={tmp_path}",
        (tmp_path / "report.html").as_uri(),
    ]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    assert "遺伝子" in shown.stdout
    assert not re.findall(r".*:CONSOLE.*", shown.stderr)


def test_a_character_that_no_font_has_is_a_warning_for_a_png_alone(tmp_path, recwarn):
    found = mssm_mp.solve(pd.DataFrame([[1, -1]], ["\U0010fffd"]), output=tmp_path / "a.svg")
    assert not [warning for warning in recwarn if issubclass(warning.category, UserWarning)]
    with pytest.warns(mssm_mp.MssmWarning, match="No installed font"):
        found.save(tmp_path / "a.png")
