"""Cheng–Church, xMOTIFs and Plaid for chapter-5.toml, from biclustlib.

biclustlib is under the GPL, and is no dependency of mssm-mp. Without R it installs only like this:

    pip install --no-deps biclustlib==0.0.13 bottleneck
"""

import random

import numpy as np


def cheng_church(values, k, seed, **parameters):
    """As in the thesis, the values are scaled by 100. The threshold is the authors' 300."""
    return _run("ChengChurchAlgorithm", 100 * values, k, seed, {"msr_threshold": 300} | parameters)


def xmotifs(values, k, seed, levels=10, **parameters):
    """As in the thesis, the values fall into ten equal intervals."""
    edges = np.linspace(values.min(), values.max(), levels + 1)[1:-1]
    return _run("ConservedGeneExpressionMotifs", np.digitize(values, edges), k, seed, parameters)


def plaid(values, k, seed, **parameters):
    """As in the thesis, a layer must fit better than those of shuffled matrices."""
    return _run("Plaid", values, k, seed, {"significance_tests": 3} | parameters)


def _run(name, values, k, seed, parameters):
    # biclustlib uses an alias that NumPy has dropped, and the global generators. A run has its own process.
    vars(np).setdefault("int", int)
    random.seed(seed)
    np.random.seed(seed)
    from biclustlib import algorithms

    found = getattr(algorithms, name)(num_biclusters=k, **parameters).run(values)
    return [(bicluster.rows, bicluster.cols) for bicluster in found.biclusters]
