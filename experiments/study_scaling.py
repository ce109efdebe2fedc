"""Times one study of equal runs on one worker and on two, and the planning of 100,000 runs.

python experiments/study_scaling.py [RUNS] [SECONDS]
"""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

from mssm_mp.studies.run import Study

# CPGC cannot prove this matrix, so every run takes its whole time limit.
EQUAL_RUNS = """
seeds = {runs}
instances.hard = {{ generator = "shifted", rows = 200, columns = 200, positive = 0.4 }}
solvers.cpgc = {{ method = "cpgc", time_limit = {seconds} }}
"""
MANY_RUNS = """
seeds = 25
instances.large = { generator = "single", rows = 10_000, columns = 1_000, seeds = 1_000 }
solvers.all.method = ["cpgc", "cp-lns", "exact", "local-search"]
"""


def whole_command(study, workers):
    """With the start of the cluster and the report."""
    output = study.with_name(f"on-{workers}")
    command = [sys.executable, "-m", "mssm_mp", "study", study, "--output", output, "--workers", str(workers)]
    started = time.monotonic()
    subprocess.run(command, check=True, capture_output=True)
    seconds = time.monotonic() - started
    table = Study(study, output).report()
    assert (table.status == "time_limit").all(), table.status
    print(f"{workers} worker(s): {seconds:.1f} s, with a median of {table.nodes.median():,.0f} nodes a run")
    return seconds


def planning(study):
    started = time.monotonic()
    runs = Study(study, study.with_name("unused")).status().total
    seconds = time.monotonic() - started
    tracemalloc.start()
    Study(study, study.with_name("unused")).status()
    peak = tracemalloc.get_traced_memory()[1]
    print(f"planning {runs:,} runs on matrices of 80 MB: {seconds:.1f} s, and {peak / 1e6:.0f} MB at most")


def main(runs=24, seconds=3):
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder) / "study.toml"
        study.write_text(EQUAL_RUNS.format(runs=runs, seconds=seconds))
        one, two = whole_command(study, 1), whole_command(study, 2)
        print(f"{runs} runs of {seconds} s: two workers take {two / one:.2f} of the time of one")
        study.write_text(MANY_RUNS)
        planning(study)


if __name__ == "__main__":
    main(*sys.argv[1:])
