"""`inspect`, and the flags for choosing and for gene sets."""

import json

import pytest
from support.tables import CASES, GENES

from mssm_mp.cli.app import main


@pytest.fixture
def call(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(line):
        with pytest.raises(SystemExit) as ended:
            main([word.replace("@", f"{CASES}/") for word in line.split()])
        return ended.value.code, *capsys.readouterr()

    return run


def test_inspect(call):
    status, out, err = call("inspect @class_row.csv --drop-columns sB")
    assert (status, err) == (0, "")
    assert "Read 3 rows × 2 columns" in out
    assert "     sA  sC\nQa1   5   2\nQb2   0   7\nQc3  31   8\n" in out
    assert "Values from 0 to 31: 1 zero, 0 missing" in out
    assert "Label: sick (1), well (1)" in out
    assert "Qa1   5   9   2   6" in call("inspect @zero_rows_rbf.tsv")[1]
    assert call("inspect @protein_groups.txt")[0] == 2


def test_inspect_as_json(call):
    facts = json.loads(call("inspect @htseq_summary_rows.tsv --json")[1])
    assert (facts["format"], facts["shape"], facts["row_labels"]) == (1, [3, 3], GENES)
    assert facts["cells"] == {"lowest": 0, "highest": 31, "zeros": 1, "missing": 0, "infinite": 0}
    assert "__no_feature" in facts["notes"][1]


def test_verify_repeats_the_choice(call):
    choice = "--keep-rows Qa1 --keep-rows Q[bc]* --drop-columns sD --top-rows 2"
    assert call(f"solve @zero_rows_rbf.tsv --threshold 6 {choice} -o result.json")[0] == 0
    status, out, _ = call("verify result.json @zero_rows_rbf.tsv")
    assert (status, "worth 28" in out) == (0, True)


def test_several_gene_sets_and_a_background(call, tmp_path):
    (tmp_path / "all.txt").write_text("".join(f"Qg{i}\n" for i in range(20)))
    call("solve @enrich_matrix.tsv -o result.json")
    flags = (
        "result.json @enrich_matrix.tsv --gene-sets @first.gmt --gene-sets @second.gmt --background all.txt"
    )
    out = " ".join(call(f"enrich {flags}")[1].split())
    assert "4 of 4 0.8 up" in out
    assert "2 gene sets tested. 10 of the background's 20 genes" in out
    assert call(f"report {flags}")[0] == 0
    page = (tmp_path / "result.html").read_text(encoding="utf-8")
    assert "2 gene sets tested" in page
    assert "the given background" in page
    status, _, err = call("enrich result.json @enrich_matrix.tsv --gene-sets @unversioned.gmt")
    assert (status, "Only 0 of the matrix's 10 row names" in err) == (2, True)
