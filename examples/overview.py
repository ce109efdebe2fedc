"""Draws a picture for the manual: three disjoint submatrices in scikit-learn's table of wines."""

from pathlib import Path

import pandas as pd
from sklearn.datasets import load_wine

import mssm_mp
from mssm_mp.reports import heat_map_figure

wine = load_wine()
measurements = [name.replace("_of_diluted_wines", "").replace("_", " ") for name in wine.feature_names]
table = pd.DataFrame(wine.data.T, measurements, [f"cultivar {number + 1}" for number in wine.target])

figure = heat_map_figure(mssm_mp.solve(table, k=3, transform="zscore", threshold=0.25))
figure.set_size_inches(8, 4)
figure.axes[0].set(xlabel=f"{table.shape[1]} wines", ylabel=f"{table.shape[0]} measurements")
figure.savefig(Path(__file__).parents[1] / "docs" / "images" / "overview.png", dpi=150)
