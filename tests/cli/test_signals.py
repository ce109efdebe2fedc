"""Each command that can run long is stopped by each signal, at a random moment.

Set the environment variable SIGNAL_ROUNDS to try more moments.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.command import ENVIRONMENT, PROGRAM
from support.stopping import stopped

import mssm_mp

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"]
SEARCH = "--threads 1 --time-limit 100 -o r.json -o r.tsv"
# Each line, and the CPU seconds within which it is stopped.
COMMANDS = {
    "solve": (f"solve hard.npy -k 3 {SEARCH} --certificate proof.npz", 0.6),
    "solve with a back end": (f"solve hard.npy --method big-m {SEARCH} --solver-log run.log", 0.2),
    "discover": (f"discover hard.npy --shuffles 100000 {SEARCH}", 0.4),
    "compare": (f"compare hard.npy --method cpgc,cp-lns {SEARCH}", 0.4),
    "factorise": ("factorise ones.npy -k 5 --threads 1 --time-limit 100 --left r.tsv", 0.4),
    "verify": ("verify saved.json hard.npy --certificate saved.npz", 0.2),
    "replay": ("replay requests --pricing exact --time-limit 100", 0.3),
    "export": ("export hard.npy --method boolean -o r.lp -o r.mps", 1.0),
    "generate": ("generate cover --rows 600 --output r.npy --implants r.json", 0.1),
    "report": ("report saved.json hard.npy -o r.json -o r.png -o r.html", 0.6),
    "study": ("study study.toml --output study --workers 1", 2.0),
}
STUDY = """
seeds = 100
instances.hard.file = "hard.npy"
solvers.quick = { method = "local-search", time_limit = 0.1 }
"""
ENDS = {".html": b"</html>", ".png": b"IEND\xaeB`\x82", ".lp": b"end", ".mps": b"ENDATA"}


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    np.save(folder / "hard.npy", np.random.default_rng(0).normal(size=(90, 70)))
    np.save(folder / "ones.npy", np.load(folder / "hard.npy") > 0)
    (folder / "study.toml").write_text(STUDY)

    def until_a_request(_):
        if list(folder.glob("requests/*.npz")):
            raise KeyboardInterrupt

    files = {"output": "saved.json", "certificate": "saved.npz", "record_pricing": "requests"}
    paths = {option: folder / name for option, name in files.items()}
    mssm_mp.solve(
        folder / "hard.npy", 2, method="colgen", threads=1, time_limit=1, progress=until_a_request, **paths
    )
    return folder


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def check_whole(path):
    if path.suffix == ".json":
        json.loads(path.read_text())
    elif path.suffix == ".tsv":
        assert path.read_text().endswith("\n")
        pd.read_csv(path, sep="\t")
    elif path.suffix == ".npy":
        np.load(path)
    elif path.suffix == ".npz":
        with zipfile.ZipFile(path) as archive:
            assert archive.testzip() is None
    elif path.name not in ("run.log", ".lock"):
        assert path.read_bytes().rstrip().endswith(ENDS[path.suffix])


@pytest.mark.parametrize("turn", range(int(os.environ.get("SIGNAL_ROUNDS", 1))))
@pytest.mark.parametrize("sent", SIGNALS)
@pytest.mark.parametrize("command", COMMANDS)
def test_the_inputs_are_untouched_and_each_output_is_whole_or_absent(tmp_path, inputs, command, sent, turn):
    line, span = COMMANDS[command]
    folder = Path(shutil.copytree(inputs, tmp_path / "work"))
    moment = np.random.default_rng(zlib.crc32(f"{command} {sent} {turn}".encode())).uniform(0, span)
    status, in_time, errors = stopped(folder, line, getattr(signal, sent), moment)

    before, after = contents(inputs), contents(folder)
    assert {name: after.get(name) for name in before} == before
    for name in after.keys() - before.keys():
        assert "partial" not in name.name
        check_whole(folder / name)
    assert "Traceback" not in errors
    if "--time-limit 100" in line or command == "study":
        assert (in_time, status) == (True, 130), errors
    else:
        # It may have done its work just before the signal came.
        assert status in (0, 130, -getattr(signal, sent)), errors
    if SEARCH in line and (tmp_path / "out.txt").read_text():
        assert {Path("r.json"), Path("r.tsv")} <= after.keys()


@pytest.mark.parametrize("sent", SIGNALS[1:])
@pytest.mark.parametrize("command", ["solve", "discover"])
def test_a_signal_that_comes_twice_keeps_the_answer(tmp_path, inputs, monkeypatch, capfd, command, sent):
    """`timeout` signals the process and then its group."""
    from mssm_mp.cli.app import main
    from mssm_mp.core.budget import Budget

    left, calls = Budget.left, iter(range(10**9))

    def left_and_signal(budget):
        if next(calls) in (3, 4):
            signal.raise_signal(getattr(signal, sent))
        return left(budget)

    monkeypatch.setattr(Budget, "left", left_and_signal)
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "work"))
    before = signal.signal(getattr(signal, sent), signal.SIG_DFL)
    try:
        with pytest.raises(SystemExit, match="130"):
            main(COMMANDS[command][0].split())
    finally:
        assert signal.signal(getattr(signal, sent), before) is signal.SIG_DFL
    assert mssm_mp.load("r.json").status == "interrupted"
    assert "error" not in capfd.readouterr().err


def test_a_ctrl_c_that_a_library_swallows_still_ends_the_next_search():
    from mssm_mp.core.budget import Budget
    from mssm_mp.engine import Search, single

    weights = np.random.default_rng(0).normal(size=(300, 300))
    with Budget().catching_ctrl_c(once_searching=True):
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        with pytest.raises(KeyboardInterrupt):
            single("cpgc", weights, Search(Budget(20)))


def test_a_ctrl_c_in_a_finaliser_prints_nothing_and_is_remembered(monkeypatch):
    from mssm_mp.core.budget import Budget, ending_as_ctrl_c

    class Finalised:
        def __init__(self, deed):
            self.deed = deed

        def __del__(self):
            self.deed()

    reported, whole = [], Budget()
    monkeypatch.setattr(sys, "unraisablehook", lambda lost: reported.append(lost.exc_type))
    with ending_as_ctrl_c(), whole.catching_ctrl_c(once_searching=True):
        Finalised(lambda: signal.raise_signal(signal.SIGINT))
        Finalised(lambda: 1 / 0)
    assert (reported, whole.interrupted) == ([ZeroDivisionError], True)


def test_a_ctrl_c_that_the_writer_swallows_is_no_fault_of_the_model(tmp_path, monkeypatch):
    from mssm_mp import models
    from mssm_mp.core.budget import Budget

    def swallowing(*_):
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        raise RuntimeError("out of sync")

    monkeypatch.setattr("mssm_mp.models.writer._write_mps", swallowing)
    model = models.big_m([[1.0, -1.0]])
    with pytest.raises(KeyboardInterrupt), Budget().catching_ctrl_c(once_searching=True):
        models.write(model, tmp_path / "model.mps")
    assert not any(tmp_path.iterdir())


STARTING = """
import os, signal

if __name__ == "__main__":
    from mssm_mp.remote.cluster import connect

    with connect(None, 1) as client:
        print(client.submit(abs, -3).result())
else:
    os.kill(os.getpid(), signal.SIGINT)
"""


def test_a_worker_ignores_ctrl_c_while_it_starts(tmp_path):
    pytest.importorskip("distributed")
    (tmp_path / "start.py").write_text(STARTING)
    command = [sys.executable, "start.py"]
    done = subprocess.run(
        command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True, timeout=120, check=False
    )
    assert (done.stdout, done.stderr) == ("3\n", "")


def test_a_terminal_that_is_closed_costs_no_file(tmp_path, inputs):
    import pty

    reader, terminal = pty.openpty()
    command = [*PROGRAM, "solve", inputs / "hard.npy", "-k", "3", *SEARCH.split()]
    streams = {"stdout": terminal, "stderr": terminal, "env": ENVIRONMENT | {"TERM": "xterm"}}
    # The tests themselves may run under nohup.
    hang_up = lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=hang_up, **streams) as process:
        os.close(terminal)
        seen = b""
        while b"s left" not in seen:
            seen += os.read(reader, 4096)
        os.close(reader)
        process.send_signal(signal.SIGHUP)
    assert (process.returncode, mssm_mp.load(tmp_path / "r.json").status) == (130, "interrupted")
