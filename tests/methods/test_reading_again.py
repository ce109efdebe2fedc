"""Version 0.1.0 wrote these results. Never write them again with a later version."""

from dataclasses import replace
from pathlib import Path

import pytest
from support.tables import CASES

import mssm_mp
from mssm_mp import InputError

STORED = Path(__file__).parent / "misread-by-0.1.0"


@pytest.mark.parametrize(
    ("name", "difference", "flags"),
    [
        ("htseq_summary_rows.tsv", "8 × 3.*now reads as 3 × 3.*'__no_feature'", {"keep_rows": ["*", "__*"]}),
        ("eff_length.tsv", "3 × 3.*now reads as 3 × 2.*'eff_length'", {"label_columns": 2}),
        ("long_triplets.csv", "9 × 1.*now reads as 3 × 3.*Pivoted", {"pivot": "no"}),
    ],
)
def test_verify_explains_a_misread_file(name, difference, flags):
    result = mssm_mp.load(STORED / f"{name}.json")
    with pytest.raises(InputError, match=f"{difference}.*misread.*solve it again"):
        mssm_mp.verify(result, CASES / name)
    assert mssm_mp.verify(result, CASES / name, **flags).objective == result.objective


def test_a_file_that_is_now_refused(tmp_path):
    result = replace(mssm_mp.load(STORED / "eff_length.tsv.json"), source="mixed.csv")
    (tmp_path / "mixed.csv").write_text("gene,a_count,b_count,a_TPM,b_TPM\np,1,2,3,4\n")
    with pytest.raises(InputError, match=r"--keep-columns.*earlier reader.*may have misread"):
        mssm_mp.verify(result, tmp_path / "mixed.csv")


def test_a_result_that_only_lacks_the_names_still_holds():
    result = mssm_mp.load(STORED / "matrix.mtx.json")
    assert mssm_mp.verify(result, CASES / "tenx" / "matrix.mtx").objective == result.objective


def test_a_new_result_blames_the_file():
    result = mssm_mp.solve(CASES / "zero_rows_rbf.tsv", threshold=6, method="cpgc")
    with pytest.raises(InputError, match="Give the file that was solved"):
        mssm_mp.verify(result, CASES / "htseq_summary_rows.tsv")
