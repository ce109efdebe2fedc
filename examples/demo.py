"""Groups of tumours that are high in the same measurements, in the Wisconsin breast-cancer table.

The table is by Wolberg, Street and Mangasarian, and ships inside scikit-learn.
"""

import sys
from pathlib import Path

from sklearn.datasets import load_breast_cancer

import mssm_mp

table = load_breast_cancer(as_frame=True)
# Transforms work along rows, so the measurements, which have different units, are the rows.
result = mssm_mp.solve(table.data.T, k=3, transform="zscore", percentile=80, time_limit=10)
malignant = (table.target == 0).to_numpy()

print(
    f"{len(malignant)} breast tumours, {malignant.mean():.0%} of them malignant, with 30 measurements each."
)
print("The diagnosis takes no part in the search.\n")
for number, submatrix in enumerate(result.submatrices, start=1):
    measurements, tumours = submatrix.shape
    share = malignant[submatrix.columns].mean()
    print(f"Submatrix {number}, weight {submatrix.weight:,.1f}: {tumours} tumours, {share:.0%} malignant")
    more = f" and {measurements - 4} more" if measurements > 4 else ""
    print(f"  high in {', '.join(submatrix.row_labels[:4])}{more}")
print(f"\nTogether {result.objective:,.1f}. No three disjoint ones are worth more than {result.bound:,.1f}.")
print(f"Status: {result.status}, after {result.seconds:.1f} s.\n")
print("Now try this command, and then put your own file in the place of examples/genes.tsv:")
print(f"  {Path(sys.executable).with_name('mssm-mp')} discover examples/genes.tsv --output report.html")
