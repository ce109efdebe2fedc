"""What version 0.1.0 wrote opens whole. Never write the files in its folder again with a later version."""

import json
import shutil
from pathlib import Path

import pytest

import mssm_mp
from mssm_mp.studies import run_study

STORED = Path(__file__).parent / "0.1.0"


def holds(whole, part):
    """Whether every key and value of `part` is in `whole`, which may have more keys."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_a_result_opens_whole():
    saved = json.loads((STORED / "result.json").read_text())
    del saved["format"]
    assert holds(mssm_mp.load(STORED / "result.json").to_dict(), saved)


def test_a_certificate_still_confirms_its_result():
    arguments = STORED / "result.json", STORED / "matrix.tsv"
    assert not mssm_mp.verify(*arguments).bound_confirmed
    assert mssm_mp.verify(*arguments, certificate=STORED / "certificate.npz").bound_confirmed


def test_a_half_finished_study_runs_only_what_it_lacks(tmp_path):
    pytest.importorskip("distributed")
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    runs = tmp_path / "store" / "runs"
    before = {path: path.read_bytes() for path in runs.iterdir()}

    table = run_study(tmp_path / "study.toml", tmp_path / "store", workers=1)

    assert (len(before), len(table)) == (6, 12)
    assert "failed" not in set(table.status)
    assert {path.stem for path in runs.iterdir()} == set(table.id)
    # A record holds its own times, so a run that was repeated would differ.
    assert {path: path.read_bytes() for path in before} == before
