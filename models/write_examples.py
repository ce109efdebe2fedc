"""Writes each formulation's example.lp again. Run it after changing a builder."""

from pathlib import Path

import mssm_mp
from mssm_mp import models

HERE = Path(__file__).parent
LISTED = [([0, 1, 3, 4], [1, 3, 4, 5]), ([2, 5], [2, 3]), ([0, 1, 2, 4, 5], [3]), ([1, 2], [1, 3])]


def write_examples(folder: Path) -> None:
    matrix = mssm_mp.read(HERE / "example.tsv")
    for model in (
        models.boolean(matrix),
        models.big_m(matrix),
        models.disjoint_mip(matrix, k=2),
        models.cover_mip(matrix, k=2),
        models.cover_miqcp(matrix, k=2),
        models.set_packing(matrix, LISTED, k=2),
    ):
        (folder / model.name).mkdir(exist_ok=True)
        models.write(model, folder / model.name / "example.lp")


if __name__ == "__main__":
    write_examples(HERE)
