"""Tests whether a gene set is over-represented in some rows of a matrix, with the hypergeometric test."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse, stats

from mssm_mp.biology.gene_sets import GeneSet

ALPHA = 0.05
# If a smaller share of the rows is in any set, the two files probably use different kinds of gene names.
_FEW_MATCH = 0.2


@dataclass(frozen=True)
class Term:
    """One gene set, tested in one submatrix."""

    name: str
    description: str
    overlap: int
    set_size: int
    """How many of the set's genes are in the matrix."""
    expected: float
    p_value: float
    q_value: float
    """The p-value after the Benjamini–Hochberg correction over every set that has a gene in the matrix."""
    genes: list[str]


class Background:
    """A matrix's genes and the sets that they are in. Rows with the same name count as one gene."""

    def __init__(self, row_labels: Sequence[str], gene_sets: Sequence[GeneSet]) -> None:
        self.genes, self._gene_of_row = np.unique(np.array(row_labels, dtype=object), return_inverse=True)
        exact = self._members(gene_sets, fold=False)
        # Some gene names differ only in case. So case is ignored only if that more than doubles the matches.
        folded = self._members(gene_sets, fold=True)
        self.ignores_case = len(set().union(*folded)) > 2 * len(set().union(*exact))
        members = folded if self.ignores_case else exact
        self.sets = [gene_set for gene_set, found in zip(gene_sets, members, strict=True) if found]
        self.matched = len(set().union(*members))
        self._sizes = np.array([len(found) for found in members if found], dtype=np.int64)
        indices = np.array([gene for found in members for gene in sorted(found)], dtype=np.int64)
        self._membership = sparse.csr_array(
            (np.ones(len(indices), dtype=np.int64), indices, np.append(0, np.cumsum(self._sizes))),
            shape=(len(self.sets), len(self.genes)),
        )
        self._example = next((min(gene_set.genes) for gene_set in gene_sets if gene_set.genes), "")

    @property
    def warnings(self) -> list[str]:
        if self.matched >= _FEW_MATCH * len(self.genes):
            return ["Gene names were matched without regard to case."] if self.ignores_case else []
        row_name = self.genes[len(self.genes) // 2]
        return [
            f"Only {self.matched:,} of the matrix's {len(self.genes):,} row names match a gene in the sets. "
            f"Rows are named like {row_name!r}, and the sets' genes like {self._example!r}: "
            "check the species, the kind of name, and that genes are rows (--transpose, --row-labels)."
        ]

    def test(self, rows: Iterable[int]) -> list[Term]:
        """Test the sets that share a gene with these rows, and return the most significant first."""
        if not self.sets:
            return []
        chosen = np.zeros(len(self.genes), dtype=bool)
        chosen[self._gene_of_row[list(rows)]] = True
        drawn = int(chosen.sum())
        overlaps = self._membership @ chosen
        p_values = stats.hypergeom.sf(overlaps - 1, len(self.genes), self._sizes, drawn).clip(0, 1)
        q_values = np.atleast_1d(stats.false_discovery_control(p_values))
        members = np.split(self._membership.indices, self._membership.indptr[1:-1])
        return [
            Term(
                self.sets[s].name,
                self.sets[s].description,
                int(overlaps[s]),
                int(self._sizes[s]),
                int(self._sizes[s]) * drawn / len(self.genes),
                float(p_values[s]),
                float(q_values[s]),
                self.genes[members[s][chosen[members[s]]]].tolist(),
            )
            for s in np.argsort(p_values, kind="stable")
            if overlaps[s]
        ]

    def _members(self, gene_sets: Sequence[GeneSet], fold: bool) -> list[set[int]]:
        key = str.casefold if fold else str
        place = {key(gene): position for position, gene in enumerate(self.genes)}
        return [{place[name] for name in map(key, gene_set.genes) if name in place} for gene_set in gene_sets]
