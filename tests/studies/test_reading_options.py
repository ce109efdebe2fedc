"""A study's lists of names, gene sets and background."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from support.tables import CASES

import mssm_mp
from mssm_mp import InputError


def run_here(made):
    """Store each run's result without starting a cluster."""
    with made.store.locked():
        for run in made.plan:
            result = mssm_mp.solve(run.instance.file.path, **run.solver.options)
            made.store.save(run.identity, run.record() | {"result": result.to_dict()})


def test_a_list_of_names_is_one_choice_and_a_list_of_lists_is_several(study):
    for name in ("enrich_matrix.tsv", "no_description.gmt", "second.gmt"):
        shutil.copy(CASES / name, name)
    Path("all.txt").write_text("".join(f"Qg{i}\n" for i in range(30)))
    made = study("""
        solvers.s.method = "cpgc"
        [instances.a]
        file = "enrich_matrix.tsv"
        drop_rows = ["Qg8", "Qg9"]
        keep_columns = [["sA"], ["sA", "sB"]]
        [report]
        panels = "keep_columns"
        gene_sets = ["no_description.gmt", "second.gmt"]
        background = "all.txt"
    """)
    choices = [(run.solver.options["drop_rows"], run.solver.options["keep_columns"]) for run in made.plan]
    assert choices == [(["Qg8", "Qg9"], ["sA"]), (["Qg8", "Qg9"], ["sA", "sB"])]
    run_here(made)
    assert made.report().objective.tolist() == [12, 20]
    (path,) = Path("out/report").glob("1-*-enriched.tsv")
    assert pd.read_csv(path, sep="\t").enriched.tolist() == [2]


def test_a_generator_s_rows_cannot_be_chosen(study):
    with pytest.raises(InputError, match="top_rows would move"):
        study("instances.a = { generator = 'single', top_rows = 5 }\n[solvers.s]")


@pytest.mark.parametrize("file", ["tenx", "ten*", "tenx/matrix.mtx"])
def test_a_matrix_of_10x_reaches_the_worker_with_its_labels(study, cluster, file):
    shutil.copytree(CASES / "tenx", "tenx")
    text = f"instances.a = {{ file = '{file}', threshold = 6, drop_rows = 'Qc3' }}\n[solvers.s]"
    made = study(text)
    made.run(scheduler=cluster.address)
    (run,) = made.plan
    (found,) = made.store.load(run.identity)["result"]["submatrices"]
    assert (found["row_labels"], found["column_labels"]) == (["Qa1", "Qb2"], ["sB"])

    features = Path("tenx/features.tsv")
    features.write_text(features.read_text().replace("Qa1", "Qz9"))
    assert len(study(text).status().pending) == 1


def test_a_10x_folder_names_its_file_of_biclusters(study):
    shutil.copytree(CASES / "tenx", "cells/tenx")
    Path("tenx.json").write_text("[]")
    (run,) = study("instances.a.file = 'cells/*'\nsolvers.s.biclusters = '{data}.json'").plan
    assert run.files.keys() == {"matrix", "features", "barcodes", "biclusters"}
    assert run.files["biclusters"].path.name == "tenx.json"


@pytest.mark.parametrize(
    ("names", "runs"), [('["Qg1", "Qg2"]', [["Qg1", "Qg2"]]), ('[["Qg1"], ["Qg2"]]', [["Qg1"], ["Qg2"]])]
)
def test_so_is_a_list_of_required_rows(study, names, runs):
    shutil.copy(CASES / "enrich_matrix.tsv", "m.tsv")
    made = study(f'instances.a.file = "m.tsv"\nsolvers.s.require_rows = {names}')
    assert [list(run.solver.options["require_rows"]) for run in made.plan] == runs
