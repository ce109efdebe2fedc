"""Gene sets, from a GMT file or from a mapping."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike
from mssm_mp.data.formats.decoding import decode_labels, lines_of
from mssm_mp.data.formats.read_log import ReadLog
from mssm_mp.data.formats.source import opened

GeneSetSource = PathLike | Mapping[str, Iterable[str]] | list["GeneSet"]


@dataclass(frozen=True)
class GeneSet:
    name: str
    description: str
    genes: frozenset[str]


def as_gene_sets(source: GeneSetSource | None) -> list[GeneSet]:
    if isinstance(source, str | os.PathLike):
        return _read_gmt(source)
    if isinstance(source, Mapping) and not any(isinstance(genes, str) for genes in source.values()):
        return [GeneSet(str(name), "", frozenset(map(str, genes))) for name, genes in source.items()]
    if isinstance(source, list) and all(isinstance(item, GeneSet) for item in source):
        return source
    raise InputError(
        "Gene sets are the path of a GMT file, or a mapping from each set's name to a list of genes."
    )


def _read_gmt(path: PathLike) -> list[GeneSet]:
    log = ReadLog()
    with opened(path) as source:
        lines = decode_labels([line for _, line in lines_of(source, None, log)], log)
    sets = []
    for number, line in enumerate(lines, start=1):
        cells = [cell.strip().strip('"') for cell in line.split("\t")]
        if not any(cells) or cells[0].startswith("#"):
            continue
        if len(cells) < 2:
            raise InputError(
                f"{path}, line {number}: a GMT line holds a name, a description and the genes, between tabs."
            )
        sets.append(GeneSet(cells[0], cells[1], frozenset(filter(None, cells[2:]))))
    if not sets:
        raise InputError(f"{path} holds no gene sets.")
    return sets
