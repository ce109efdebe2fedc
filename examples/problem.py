"""Draws the README's picture: the heaviest submatrix of a 4 × 4 matrix, and the best two."""

from itertools import product
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import mssm_mp

MATRIX = [[3, -4, 4, -2], [-5, 2, -4, 3], [5, -3, -1, -4], [-4, 3, 1, 2]]
COLOURS = ["#f6b26b", "#9fc5e8"]


def draw(axes, k, title):
    result = mssm_mp.solve(MATRIX, k=k)
    colour_of = {
        cell: colour
        for submatrix, colour in zip(result.submatrices, COLOURS, strict=False)
        for cell in product(submatrix.rows, submatrix.columns)
    }
    for i, j in product(range(4), repeat=2):
        colour = colour_of.get((i, j), "white")
        axes.add_patch(Rectangle((j - 0.5, i - 0.5), 1, 1, facecolor=colour, edgecolor="0.6", clip_on=False))
        style = {"weight": "bold"} if (i, j) in colour_of else {"color": "0.35"}
        axes.text(j, i, str(MATRIX[i][j]).replace("-", "−"), ha="center", va="center", size=16, **style)

    weights = " + ".join(f"{submatrix.weight:g}" for submatrix in result.submatrices)
    axes.set_xlabel(f"sum {weights}" + (f" = {result.objective:g}" if k > 1 else ""), size=13)
    axes.set_title(title, size=13)
    axes.set(xlim=(-0.5, 3.5), ylim=(3.5, -0.5), aspect="equal", frame_on=False)
    axes.set_xticks(range(4), list("abcd"))
    axes.set_yticks(range(4), list("1234"))
    axes.tick_params(length=0, labelsize=12, labeltop=True, labelbottom=False)


figure = Figure(figsize=(7, 3.2))
left, right = figure.subplots(1, 2)
draw(left, 1, "The heaviest submatrix")
draw(right, 2, "The best two")
figure.savefig(Path(__file__).parents[1] / "docs" / "images" / "problem.png", dpi=160, bbox_inches="tight")
