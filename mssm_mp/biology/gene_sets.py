"""Gene sets, from files or from a mapping."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from mssm_mp.biology.gene_names import loose
from mssm_mp.biology.gene_set_files import GeneSet, read_gene_sets
from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike

GeneSetSource = (
    PathLike | Mapping[str, Iterable[str]] | Sequence[PathLike | Mapping[str, Iterable[str]] | GeneSet]
)
"""A file of gene sets, a mapping from each set's name to its genes, or a list of these."""


def parts_of(source: GeneSetSource | None) -> list[object]:
    return list(source) if isinstance(source, list | tuple) else [source]


def as_gene_sets(source: GeneSetSource | None, genes: Iterable[str] = ()) -> list[GeneSet]:
    """Return the sets of all the sources. `genes` are the matrix's, which help to tell the form of a file.

    A set that is given twice counts once. Another set under a name that is taken gets its file's name added.
    """
    known = set(map(loose, genes))
    is_gene = cache(lambda name: loose(name) in known)
    sets: dict[tuple[str, frozenset[str]], GeneSet] = {}
    for part in parts_of(source):
        if isinstance(part, str | os.PathLike):
            taken = {name for name, _ in sets}
            for own in read_gene_sets(part, is_gene):
                name = f"{own.name} ({Path(part).name})" if own.name in taken else own.name
                sets.setdefault((own.name, own.genes), replace(own, name=name))
        else:
            sets |= {(own.name, own.genes): own for own in _from_memory(part)}
    return list(sets.values())


def _from_memory(part: object) -> list[GeneSet]:
    if isinstance(part, GeneSet):
        return [part]
    if isinstance(part, Mapping) and not any(isinstance(genes, str) for genes in part.values()):
        return [GeneSet(str(name), "", frozenset(map(str, genes))) for name, genes in part.items()]
    raise InputError(
        "Gene sets are the path of a file, several paths, or a mapping from each name to a list of genes."
    )
