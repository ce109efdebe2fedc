"""Counts the enriched submatrices of the 17 yeast matrices, against random gene sets of the same sizes.

Usage: python experiments/enrichment.py GO_SLIM.gmt
"""

import sys
from collections import Counter

import numpy as np

import mssm_mp
from mssm_mp.biology.gene_sets import as_gene_sets
from mssm_mp.data.named import data_sets, load


def main(gmt):
    sets = as_gene_sets(gmt)
    genome = sorted(set().union(*(gene_set.genes for gene_set in sets)))
    rng = np.random.default_rng(0)
    random_sets = {s.name: rng.choice(genome, len(s.genes), replace=False) for s in sets}
    total = Counter()
    for data_set in data_sets("yeast"):
        result = mssm_mp.solve(
            load(data_set.name), 10, problem="cover", method="greedy", **data_set.weighting
        )
        counts = {"submatrices": len(result.submatrices)}
        for name, tested in (("enriched", sets), ("by random sets", random_sets)):
            counts[name] = sum(map(bool, mssm_mp.enrich(result, gene_sets=tested).significant))
        print(data_set.name, counts, flush=True)
        total.update(counts)
    print("total", dict(total))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
