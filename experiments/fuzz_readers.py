"""Gives damaged files to the parsers that we wrote. Each must be read, or give an `InputError`.

It also writes random matrices in random dialects, and checks that they read back. An input may take 5 CPU
seconds, and the process 2 GB. The inputs that fail are saved in a new temporary folder. It needs Linux.

Usage: python experiments/fuzz_readers.py [CPU_SECONDS [SEED]]
"""

import io
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.dialects import damaged, pick, random_options, random_table
from support.tables import CASES

from mssm_mp import InputError, MssmWarning, read
from mssm_mp.biology.gene_names import as_genes
from mssm_mp.biology.gene_sets import as_gene_sets

SECONDS_EACH, MEMORY = 5, 2 << 30
OUR_FORMATS = (".tsv", ".csv", ".tab", ".txt", ".cdt", ".res", ".arff", ".soft", ".biom", ".gmt")
MORE_FILES = [
    b"#1.3\n2\t2\t1\t1\nid\tkind\tsA\tsB\ngroup\tna\tx\ty\nQa1\tk\t1\t2\nQb2\tk\t3\t4\n",
    b'!Series_title\t"x"\n!Sample_characteristics_ch1\t"a: 1"\t"a: 2"\n!series_matrix_table_begin\n'
    b'"ID_REF"\t"sA"\t"sB"\n"Qa1"\t1\t2\n!series_matrix_table_end\n',
    b"^DATASET = x\n!subset_description = a\n!subset_sample_id = GSM1\n!subset_type = b\n"
    b"!dataset_table_begin\nID_REF\tIDENTIFIER\tGSM1\tGSM2\n1\tQa1\t1\t2\n!dataset_table_end\n",
    b"@relation r\n@attribute id string\n@attribute sA real\n@attribute class {a,'b c'}\n"
    b"@data\n{0 'Qa1',1 5}\n",
    b'{"rows":[{"id":"Qa1","metadata":{"t":["a"]}}],"columns":[{"id":"sA"}],'
    b'"matrix_type":"sparse","data":[[0,0,1]]}',
    b"gene,chr,start,end,sA,sB,Total,pvalue,class\n"
    b"Qa1,1,5,9,1,2,3,.1,0\nQb2,X,7,8,3,4,7,.2,1\nMean,,,,2,3,5,,\n",
    b"term\tname\tgene\nup\thigh\tQg0\nup\thigh\tQg1\n",
    b"!gaf-version: 2.2\nDB\tX\tQg0\tenables\tGO:1\tPMID:1\n",
]


class TooSlow(BaseException):
    """No handler of errors in a reader can catch this."""


def too_slow(*_):
    raise TooSlow


def reads_back(written):
    matrix = read(io.BytesIO(written.content))
    assert (matrix.row_labels, matrix.column_labels, matrix.annotations) == written[2:]
    np.testing.assert_array_equal(matrix.values, written.values)
    return "read back"


def survives(content, options, scratch):
    scratch.write_bytes(content)
    for reader in (lambda: as_gene_sets(scratch, ["Qg0", "Qg1", "Qg4", "Qa1"]), lambda: as_genes(scratch)):
        with suppress(InputError):
            reader()
    try:
        matrix = read(scratch, **options)
    except InputError:
        return "refused"
    assert matrix.values.size
    assert matrix.shape == (len(matrix.row_labels), len(matrix.column_labels))
    for count, annotations in zip(matrix.shape, (matrix.row_annotations, matrix.annotations), strict=True):
        assert all(len(texts) == count for texts in annotations.values())
    return "read"


def main(seconds=60, seed=0):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGVTALRM, too_slow)
    warnings.simplefilter("error", RuntimeWarning)
    warnings.simplefilter("ignore", MssmWarning)
    rng, outcomes, faults = np.random.default_rng(seed), Counter(), set()
    files = [path.read_bytes() for path in sorted(CASES.iterdir()) if path.suffix in OUR_FORMATS] + MORE_FILES
    folder = Path(tempfile.mkdtemp(prefix="fuzz-readers-"))
    while time.process_time() < seconds:
        written = random_table(rng) if rng.random() < 0.2 else None
        whole = written is not None and rng.random() < 0.5
        content = written.content if written else pick(rng, files)
        content, options = (content, {}) if whole else (damaged(rng, content), random_options(rng))
        signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS_EACH)
        try:
            outcomes[reads_back(written) if whole else survives(content, options, folder / "input")] += 1
        except (Exception, TooSlow) as error:
            outcomes["failed"] += 1
            place = traceback.extract_tb(error.__traceback__)[-1]
            if (fault := (type(error).__name__, Path(place.filename).name, place.lineno)) not in faults:
                faults.add(fault)
                (folder / f"fault-{len(faults)}").write_bytes(content)
                print(folder / f"fault-{len(faults)}", options, *fault, str(error)[:200])
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    print(dict(outcomes))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
