import subprocess
import sys

import jinja2
import pytest
from support.command import ENVIRONMENT

from mssm_mp.reports.pages.page import FormattedNumber, render_template

NEW_PAGE = """
{% extends "base.html" %}
{% from "macros.html" import figure, table %}
{% block title %}{{ text }}{% endblock %}
{% block content %}{{ table([text, "b", "c"], rows) }}{{ figure("data:,", text) }}{% endblock %}
"""


@pytest.fixture(scope="module")
def render_new_page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    (folder / "new_pages" / "templates").mkdir(parents=True)
    (folder / "new_pages" / "__init__.py").touch()
    (folder / "new_pages" / "templates" / "new.html").write_text(NEW_PAGE)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield lambda **context: render_template("new.html", package="new_pages", **context)


def test_a_new_page_escapes_every_value_once(render_new_page):
    text = '"<b>&\x1b{{ 1 }}'
    html = render_new_page(text=text, rows=[[text]])
    # The title, the heading, two cells, the image's description and its caption.
    assert html.count(r"&#34;&lt;b&gt;&amp;\x1b{{ 1 }}") == 6
    assert "default-src 'none'" in html


def test_a_table_formats_and_aligns_numbers(render_new_page):
    html = render_new_page(text="a", rows=[["x", 12345, FormattedNumber("1 of 2")], ["y", None, None]])
    assert '<td class="text">x</td><td class="number">12,345</td><td class="number">1 of 2</td>' in html
    assert '<td class="text">y</td><td class="number"></td>' in html


def test_a_missing_variable_is_an_error(render_new_page):
    with pytest.raises(jinja2.UndefinedError, match="text"):
        render_new_page(rows=[])


def test_saving_json_loads_neither_jinja2_nor_matplotlib(tmp_path):
    program = (
        "import sys, mssm_mp; mssm_mp.solve([[1, -1]], method='cpgc').save(sys.argv[1]);"
        "assert not {'jinja2', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path / "result.json"], env=ENVIRONMENT, check=True)
