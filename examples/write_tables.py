"""Writes the small, made-up files that the manual's examples read.

genes.tsv has 60 genes and 12 samples. In each group of four samples, 18 genes are higher than in the others.
tissues.csv names each sample's group. pathways.gmt has three gene sets that follow the groups, and one that
does not.
"""

from pathlib import Path

import numpy as np
import pandas as pd

FOLDER = Path(__file__).parent
TISSUES = ["liver", "lung", "skin"]

genes = [f"gene{i + 1}" for i in range(60)]
samples = [f"sample{j + 1}" for j in range(12)]

logarithms = np.random.default_rng(0).normal(6, 0.3, (60, 12))
for group in range(3):
    logarithms[20 * group : 20 * group + 18, 4 * group : 4 * group + 4] += 3 - 0.5 * group
table = pd.DataFrame(2**logarithms, pd.Index(genes, name="gene"), samples)
table.round(1).to_csv(FOLDER / "genes.tsv", sep="\t")

pd.DataFrame({"sample": samples, "tissue": np.repeat(TISSUES, 4)}).to_csv(FOLDER / "tissues.csv", index=False)

sets = {f"{tissue}_pathway": genes[20 * group + 4 : 20 * group + 20] for group, tissue in enumerate(TISSUES)}
sets["unrelated_pathway"] = genes[::4]
lines = ["\t".join([name, "made up", *members]) + "\n" for name, members in sets.items()]
(FOLDER / "pathways.gmt").write_text("".join(lines), "utf-8")
