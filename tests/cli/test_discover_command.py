"""The `discover` command, as a user runs it."""

import json
import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from support.command import ENVIRONMENT, PROGRAM

from mssm_mp.cli.app import main


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch, rng):
    monkeypatch.chdir(tmp_path)
    values = rng.normal(8, 0.5, (50, 16))
    np.save("noise.npy", values)
    values[:6, :6] += 3
    values[6:10, :6] -= 3
    samples = [f"s{j}" for j in range(16)]
    pd.DataFrame(2**values, ["\x1b[2J", *(f"g{i}" for i in range(1, 50))], samples).to_csv("genes.csv")
    pd.DataFrame({"state": ["ill"] * 6 + ["well"] * 11}, [*samples, "lost"]).to_csv("samples.csv")


@pytest.fixture
def words_of(capfd):
    """Run a command in this process. Return its status, and both streams without their line breaks."""

    def run(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        return ended.value.code, *(" ".join(stream.split()) for stream in capfd.readouterr())

    return run


def test_it_says_what_it_did_and_found(words_of):
    status, out, err = words_of("discover genes.csv --annotations samples.csv")
    assert (status, err) == (0, "warning: 1 sample of the annotations is not in the matrix: 'lost'.")
    for phrase in (
        "Read 50 rows × 16 columns",
        "are taken as intensities. Took log2(value).",
        "10 rows × 6 columns (6 high, 4 low)",
        "columns s0, s1, s2, s3, s4, s5",
        r"\x1b[2J",
        "state = ill: 100% inside, 0% outside",
        "a batch effect passes too",
    ):
        assert phrase in out
    assert out.endswith("1 submatrix passed the test at p ≤ 0.05.")


def test_noise_is_no_error(words_of):
    status, out, err = words_of("discover noise.npy")
    assert (status, err) == (0, "")
    assert "Nothing passed the test" in out


def test_the_json_and_the_tables_of_a_contrast(words_of):
    _, out, _ = words_of(
        "discover genes.csv --annotations samples.csv --contrast state=ill --json --tables t"
    )
    printed = json.loads(out)
    assert (printed["format"], printed["shape"]) == (1, [50, 16])
    assert printed["submatrices"][0]["column_labels"] == [f"s{j}" for j in range(6)]
    assert pd.read_csv("t/samples.tsv", sep="\t").submatrix_1.sum() == 6


def test_enrich_and_report_read_the_file_as_discover_did(words_of, tmp_path):
    pd.read_csv("genes.csv", index_col=0).T.to_csv("turned.csv")
    (tmp_path / "sets.gmt").write_text("moved\tthe markers\t" + "\t".join(f"g{i}" for i in range(1, 12)))
    assert words_of("discover turned.csv --transpose -o found.json")[0] == 0
    assert "9 of 11" in words_of("enrich found.json turned.csv --gene-sets sets.gmt")[1]
    assert words_of("report found.json turned.csv") == (0, "", "Wrote found.html")
    assert "no bound to plot" in words_of("report found.json --convergence a.png")[2]


def test_the_annotations_are_never_overwritten(words_of):
    assert "is an input" in words_of("discover genes.csv --annotations samples.csv -o samples.csv")[2]


def test_solve_says_whether_it_tested_its_answer(words_of):
    line = "solve genes.csv --transform log2-median --threshold 1"
    assert "Optimal is not significant" in words_of(line)[1]
    out = words_of(f"{line} --significance")[1]
    assert "p = 0.02" in out
    assert "not significant" not in out


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals and pseudo-terminals")
def test_a_terminal_shows_a_bar_and_ctrl_c_keeps_what_was_found():
    import pty

    reader, terminal = pty.openpty()
    command = [*PROGRAM, "discover", "genes.csv", "--json", "--shuffles", "1000000"]
    environment = ENVIRONMENT | {"TERM": "xterm", "NO_COLOR": "1", "COLUMNS": "120"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as process:
        os.close(terminal)
        seen = b""
        while b"of 1,000,000" not in seen or b" 0 candidates" in seen[-400:]:
            seen += os.read(reader, 4096)
        process.send_signal(signal.SIGINT)
        printed = json.loads(process.communicate(timeout=60)[0])
    os.close(reader)
    assert (process.returncode, printed["status"]) == (130, "interrupted")
    assert list(range(6)) in [one["columns"] for one in printed["submatrices"] + printed["untested"]]
